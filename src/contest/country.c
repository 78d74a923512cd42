#include "contest/country.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

enum { HEAD_NAME, HEAD_CQ, HEAD_ITU, HEAD_CONTINENT, HEAD_COUNT = 8 };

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
    *country = (struct country){parts[HEAD_NAME], "", (int)cq_zone, (int)itu_zone};
    text_copy(country->continent, sizeof country->continent, parts[HEAD_CONTINENT]);
    *rest = line;
    return good;
}

static void read_zone(const char *prefix, char opener, int *zone)
{
    const char *at = strchr(prefix, opener);
    int64_t value = 0;
    if (at && number_scan(at + 1, 0, &value) && value > 0 && value <= 99) {
        *zone = (int)value;
    }
}

/* Returns false if memory is short. */
static bool add_prefix(struct countries *countries, char *text, struct country country)
{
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
    text[strcspn(text, "([{<~")] = '\0';
    calls_make_upper(text);
    prefixes[countries->count++] = (struct country_prefix){text, country};
    return true;
}

/* `country` has no name between the ';' that ends one and the head of the next. */
static enum failure read_line(struct countries *countries, char *line, struct country *country)
{
    line = text_trim(line);
    if (!*line || *line == '#') {
        return FAIL_NONE;
    }
    if ((!country->name && !read_head(line, country, &line)) || strchr(line, ':')) {
        return FAIL_INVALID;
    }
    bool last = strchr(line, ';');
    char *rest = NULL;
    for (char *word = strtok_r(line, ",; \t", &rest); word; word = strtok_r(NULL, ",; \t", &rest)) {
        if (!add_prefix(countries, word, *country)) {
            return FAIL_NO_MEMORY;
        }
    }
    country->name = last ? NULL : country->name;
    return FAIL_NONE;
}

static int compare(const void *a, const void *b)
{
    return strcmp(((const struct country_prefix *)a)->text,
                  ((const struct country_prefix *)b)->text);
}

bool country_parse(struct countries *countries, const char *text, struct error *error)
{
    struct country country = {0};
    char *rest = countries->storage = strdup(text);
    countries->storage_size = strlen(text) + 1;
    int number = 0;
    enum failure failure = rest ? FAIL_NONE : FAIL_NO_MEMORY;
    for (char *line; failure == FAIL_NONE && (line = text_next_line(&rest)); number++) {
        failure = read_line(countries, line, &country);
    }
    if (failure == FAIL_NO_MEMORY) {
        country_free(countries);
        return error_no_memory(error);
    }
    if (failure != FAIL_NONE || countries->count == 0 || country.name) {
        country_free(countries);
        return FAIL(error, FAIL_INVALID,
                    "Line %d is not as in cty.dat, where a country has eight fields that end in "
                    "':' and then prefixes that end in ';'. Fetch the file again.",
                    number > 0 ? number : 1);
    }
    qsort(countries->prefixes, countries->count, sizeof *countries->prefixes, compare);
    return true;
}

static const struct country *look_up(const struct countries *countries, const char *text)
{
    const struct country_prefix key = {.text = text};
    const struct country_prefix *found =
        bsearch(&key, countries->prefixes, countries->count, sizeof key, compare);
    return found ? &found->country : NULL;
}

static const struct country *by_whole_call(const struct countries *countries, const char *call)
{
    char key[CALL_SIZE + 1];
    text_format(key, sizeof key, "=%s", call);
    return look_up(countries, key);
}

static const struct country *by_prefix(const struct countries *countries, char *call)
{
    size_t length = strlen(call);
    /* Only KG4 calls with two more letters are in Guantanamo Bay. */
    if (text_starts(call, "KG4") && length != 3 && length != 5) {
        length = 2;
    }
    const struct country *country = NULL;
    for (; length > 0 && !country; length--) {
        call[length] = '\0';
        country = look_up(countries, call);
    }
    return country;
}

static bool says_no_place(const char *suffix)
{
    return (text_is_letter(suffix[0]) && !suffix[1] && !strchr("FGIKNW", suffix[0])) ||
           text_equal(suffix, "QRP") || text_equal(suffix, "LH");
}

static void change_district(char *call, char digit)
{
    for (size_t i = strlen(call); i-- > 1;) {
        if (text_is_digit(call[i])) {
            call[i] = digit;
            return;
        }
    }
}

const struct country *country_find(const struct countries *countries, const char *call)
{
    const struct country *country = countries->count ? by_whole_call(countries, call) : NULL;
    if (country || countries->count == 0) {
        return country;
    }
    struct call_sign copy = calls_fold(call);
    char *rest = copy.text;
    char *place = strsep(&rest, "/");
    for (char *part; (part = strsep(&rest, "/"));) {
        if (text_equal(part, "MM") || text_equal(part, "AM")) {
            return NULL;
        }
        if (text_is_digit(part[0]) && !part[1]) {
            change_district(place, part[0]);
        } else if (*part && !says_no_place(part) && strlen(part) < strlen(place)) {
            place = part;
        }
    }
    country = by_whole_call(countries, place);
    return country ? country : by_prefix(countries, place);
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
