#include "contest/reference/country.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "contest/reference/call_parts.h"

enum {
    HEAD_NAME,
    HEAD_CQ,
    HEAD_ITU,
    HEAD_CONTINENT,
    HEAD_NORTH,
    HEAD_WEST,
    HEAD_TIME,
    HEAD_PREFIX,
    HEAD_COUNT
};

/* The country whose prefixes are being read. */
struct reading {
    struct country country; /* it has no name before the first */
    bool ended;             /* by a ';' */
    bool has_prefix;
};

/* A place that cannot be read is only of use for headings, and is left at 0. */
static int16_t read_centidegrees(const char *text)
{
    int64_t value = 0;
    return (int16_t)(number_scan(text, 2, &value) && llabs(value) <= 18000 ? value : 0);
}

static bool read_head(char *line, struct country *country, char **rest)
{
    const char *parts[HEAD_COUNT];
    int64_t cq_zone = 0;
    int64_t itu_zone = 0;
    for (size_t i = 0; i < HEAD_COUNT; i++) {
        char *part = strsep(&line, ":");
        if (!line) {
            return false;
        }
        parts[i] = text_trim(part);
    }
    bool good = number_parse_int(parts[HEAD_CQ], 0, 99, &cq_zone) &&
                number_parse_int(parts[HEAD_ITU], 0, 99, &itu_zone);
    bool starred = *parts[HEAD_PREFIX] == '*';
    *country = (struct country){
        .name = parts[HEAD_NAME],
        .starred = starred,
        .cq_zone = (uint8_t)cq_zone,
        .itu_zone = (uint8_t)itu_zone,
        .north_centidegrees = read_centidegrees(parts[HEAD_NORTH]),
        .east_centidegrees = (int16_t)-read_centidegrees(parts[HEAD_WEST]),
    };
    text_copy(country->prefix, sizeof country->prefix, parts[HEAD_PREFIX] + starred);
    text_copy(country->continent, sizeof country->continent, parts[HEAD_CONTINENT]);
    *rest = line;
    return good;
}

static void read_zone(const char *prefix, char opener, uint8_t *zone)
{
    const char *at = strchr(prefix, opener);
    int64_t value = 0;
    if (at && number_scan(at + 1, 0, &value) && value > 0 && value <= 99) {
        *zone = (uint8_t)value;
    }
}

/* Returns false if memory is short. */
static bool add_prefix(struct countries *countries, char *text, struct reading *reading)
{
    struct country country = reading->country;
    struct country_prefix *prefixes =
        try_grow(countries->prefixes, countries->count + 1, &countries->capacity, sizeof *prefixes);
    if (!prefixes) {
        return false;
    }
    countries->prefixes = prefixes;
    const char *continent = strchr(text, '{');
    read_zone(text, '(', &country.cq_zone);
    read_zone(text, '[', &country.itu_zone);
    if (continent) {
        text_copy(country.continent, sizeof country.continent, continent + 1);
    }
    const char *place = strchr(text, '<');
    if (place && strchr(place, '/')) {
        country.north_centidegrees = read_centidegrees(place + 1);
        country.east_centidegrees = (int16_t)-read_centidegrees(strchr(place, '/') + 1);
    }
    text[strcspn(text, "([{<~")] = '\0';
    calls_make_upper(text);
    prefixes[countries->count++] = (struct country_prefix){text, country, !reading->has_prefix};
    reading->has_prefix = true;
    return true;
}

/* In some editions a country's prefixes go on after a ';'. */
static enum failure read_line(struct countries *countries, char *line, struct reading *reading)
{
    line = text_trim(line);
    if (!*line || *line == '#') {
        return FAIL_NONE;
    }
    if (!reading->country.name || (reading->ended && strchr(line, ':'))) {
        reading->has_prefix = false;
        if (!read_head(line, &reading->country, &line)) {
            return FAIL_INVALID;
        }
    }
    if (strchr(line, ':')) {
        return FAIL_INVALID;
    }
    reading->ended = strchr(line, ';');
    char *rest = NULL;
    for (char *word = strtok_r(line, ",; \t", &rest); word; word = strtok_r(NULL, ",; \t", &rest)) {
        if (!add_prefix(countries, word, reading)) {
            return FAIL_NO_MEMORY;
        }
    }
    return FAIL_NONE;
}

/* Of two countries that list one call, the starred one comes first. */
static int compare(const void *a, const void *b)
{
    const struct country_prefix *first = a;
    const struct country_prefix *second = b;
    int order = strcmp(first->text, second->text);
    return order ? order : second->country.starred - first->country.starred;
}

bool country_parse(struct countries *countries, const char *text, struct error *error)
{
    struct reading reading = {0};
    char *rest = countries->storage = strdup(text);
    countries->storage_size = strlen(text) + 1;
    int number = 0;
    enum failure failure = rest ? FAIL_NONE : FAIL_NO_MEMORY;
    for (char *line; failure == FAIL_NONE && (line = text_next_line(&rest)); number++) {
        failure = read_line(countries, line, &reading);
    }
    if (failure == FAIL_NO_MEMORY) {
        country_free(countries);
        return error_no_memory(error);
    }
    if (failure != FAIL_NONE || countries->count == 0 || !reading.ended) {
        country_free(countries);
        return FAIL(error, FAIL_INVALID,
                    "Line %d is not as in cty.dat, where a country has eight fields that end in "
                    "':' and then prefixes that end in ';'. Fetch the file again.",
                    number > 0 ? number : 1);
    }
    qsort(countries->prefixes, countries->count, sizeof *countries->prefixes, compare);
    return true;
}

static const struct country *look_up(const struct countries *countries, enum country_list list,
                                     const char *text)
{
    size_t at = 0;
    for (size_t end = countries->count; at < end;) {
        size_t middle = at + (end - at) / 2;
        if (strcmp(countries->prefixes[middle].text, text) < 0) {
            at = middle + 1;
        } else {
            end = middle;
        }
    }
    for (; at < countries->count && strcmp(countries->prefixes[at].text, text) == 0; at++) {
        if (list == COUNTRIES_CQ || !countries->prefixes[at].country.starred) {
            return &countries->prefixes[at].country;
        }
    }
    return NULL;
}

static const struct country *by_whole_call(const struct countries *countries,
                                           enum country_list list, const char *call)
{
    char key[CALL_SIZE + 1] = "=";
    text_copy(key + 1, CALL_SIZE, call);
    return look_up(countries, list, key);
}

static const struct country *by_prefix(const struct countries *countries, enum country_list list,
                                       struct call_sign call)
{
    size_t length = strlen(call.text);
    /* Only KG4 calls with two more letters are in Guantanamo Bay. */
    if (text_starts(call.text, "KG4") && length != 3 && length != 5) {
        length = 2;
    }
    const struct country *country = NULL;
    for (; length > 0 && !country; length--) {
        call.text[length] = '\0';
        country = look_up(countries, list, call.text);
    }
    return country;
}

static bool is_of_usa(const char *call)
{
    return (*call && strchr("KNW", *call)) || (*call == 'A' && call[1] >= 'A' && call[1] <= 'L');
}

/* A call of a US territory with a district's digit is on the mainland. */
static struct call_sign moved_to_district(struct call_sign call, char district)
{
    if (is_of_usa(call.text)) {
        return (struct call_sign){{(char)(*call.text == 'A' ? 'K' : *call.text), district}};
    }
    call_parts_cut_to_district(&call, district);
    return call;
}

const struct country *country_find(const struct countries *countries, enum country_list list,
                                   const char *call)
{
    const struct country *country = by_whole_call(countries, list, call);
    if (country || !strchr(call, '/')) {
        return country ? country : by_prefix(countries, list, calls_fold(call));
    }
    struct call_parts parts = call_parts_split(call);
    if (parts.maritime || parts.aeronautical) {
        return NULL;
    }
    if (*parts.designator.text) {
        country = by_prefix(countries, list, parts.designator);
    } else if (parts.district) {
        country = by_prefix(countries, list, moved_to_district(parts.home, parts.district));
    }
    /* A suffix that names no country says nothing of the place. */
    country = country ? country : by_whole_call(countries, list, parts.home.text);
    return country ? country : by_prefix(countries, list, parts.home);
}

void country_pack(struct countries *countries, struct buf parts[COUNTRY_PARTS])
{
    uintptr_t address = (uintptr_t)countries->storage;
    parts[0] = buf_wrap(countries->storage, countries->storage_size);
    parts[1] = buf_wrap(countries->prefixes, countries->count * sizeof *countries->prefixes);
    buf_add(&parts[2], &address, sizeof address);
    *countries = (struct countries){0};
}

/* The prefixes still point to where the storage was in the other process. */
void country_unpack(struct countries *countries, struct buf parts[COUNTRY_PARTS])
{
    *countries = (struct countries){.storage_size = parts[0].length,
                                    .count = parts[1].length / sizeof *countries->prefixes};
    countries->capacity = countries->count;
    countries->storage = buf_take(&parts[0]).data;
    countries->prefixes = (void *)buf_take(&parts[1]).data;
    uintptr_t address = 0;
    memcpy(&address, buf_text(&parts[2]), parts[2].length);
    buf_free(&parts[2]);
    for (size_t i = 0; i < countries->count; i++) {
        struct country_prefix *prefix = &countries->prefixes[i];
        prefix->text = countries->storage + ((uintptr_t)prefix->text - address);
        prefix->country.name = countries->storage + ((uintptr_t)prefix->country.name - address);
    }
}

void country_free(struct countries *countries)
{
    free(countries->storage);
    free(countries->prefixes);
    *countries = (struct countries){0};
}
