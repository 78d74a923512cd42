#include "contest/cabrillo/cabrillo.h"

#include <string.h>

#include "base/text.h"

enum { TAG_CONTEST, LINE_WIDTH = 75 };

const struct cabrillo_tag cabrillo_tags[CABRILLO_TAG_COUNT] = {
    [TAG_CONTEST] = {"CONTEST", NULL, 32, 1, NULL},
    {"CATEGORY-MODE", "CW SSB RTTY FM DIGI MIXED", 0, 1, NULL},
    {"CATEGORY-OPERATOR", "SINGLE-OP MULTI-OP CHECKLOG", 0, 1, "SINGLE-OP"},
    {"CATEGORY-ASSISTED", "ASSISTED NON-ASSISTED", 0, 1, NULL},
    {"CATEGORY-BAND", "ALL 160M 80M 40M 20M 15M 10M 6M 4M 2M 222 432 902 1.2G 2.3G", 0, 1, "ALL"},
    {"CATEGORY-POWER", "HIGH LOW QRP", 0, 1, NULL},
    {"CATEGORY-TRANSMITTER", "ONE TWO LIMITED UNLIMITED SWL", 0, 1, "ONE"},
    {"CATEGORY-STATION", NULL, 32, 1, NULL},
    {"CATEGORY-TIME", NULL, 32, 1, NULL},
    {"CATEGORY-OVERLAY", NULL, 32, 1, NULL},
    {"CERTIFICATE", "YES NO", 0, 1, NULL},
    {"CLAIMED-SCORE", NULL, 15, 1, NULL},
    {"LOCATION", NULL, 32, 1, NULL},
    {"GRID-LOCATOR", NULL, 10, 1, NULL},
    {"OPERATORS", NULL, LINE_WIDTH, 1, NULL},
    {"CLUB", NULL, LINE_WIDTH, 1, NULL},
    {"NAME", NULL, LINE_WIDTH, 1, NULL},
    {"EMAIL", NULL, LINE_WIDTH, 1, NULL},
    {"ADDRESS", NULL, 45, 6, NULL},
    {"ADDRESS-CITY", NULL, 45, 1, NULL},
    {"ADDRESS-STATE-PROVINCE", NULL, 45, 1, NULL},
    {"ADDRESS-POSTALCODE", NULL, 45, 1, NULL},
    {"ADDRESS-COUNTRY", NULL, 45, 1, NULL},
    {"OFFTIME", NULL, LINE_WIDTH, 50, NULL},
    {"SOAPBOX", NULL, LINE_WIDTH, 100, NULL},
};

const struct cabrillo_tag *cabrillo_find(const char *name, struct error *error)
{
    char category[48];
    text_format(category, sizeof category, "CATEGORY-%s", name);
    for (const struct cabrillo_tag *tag = cabrillo_tags; tag < cabrillo_tags + CABRILLO_TAG_COUNT;
         tag++) {
        if (text_equal(tag->name, name) || text_equal(tag->name, category)) {
            return tag;
        }
    }
    error_set(error, FAIL_INVALID,
              "'%s' is not a Cabrillo tag that can be set. 'cabrillo' lists them.", name);
    return NULL;
}

const struct buf *cabrillo_value(const struct cabrillo *header, const char *name)
{
    size_t tag = (size_t)(cabrillo_find(name, &(struct error){0}) - cabrillo_tags);
    return header->values[tag].data ? &header->values[tag] : &header->logged[tag];
}

static bool is_choice(const char *choices, const char *value)
{
    size_t length = strlen(value);
    for (const char *at = choices; *at; at += strcspn(at, " "), at += *at == ' ') {
        if (strcspn(at, " ") == length && text_starts(at, value)) {
            return true;
        }
    }
    return false;
}

const struct cabrillo_tag *cabrillo_category_of(const char *value)
{
    for (size_t i = 0; i < CABRILLO_TAG_COUNT; i++) {
        const struct cabrillo_tag *tag = &cabrillo_tags[i];
        if (text_starts(tag->name, "CATEGORY") && tag->choices && is_choice(tag->choices, value)) {
            return tag;
        }
    }
    return NULL;
}

static bool is_keyword(const struct cabrillo_tag *tag)
{
    return tag->choices || tag == &cabrillo_tags[TAG_CONTEST] ||
           text_starts(tag->name, "CATEGORY") || text_equal(tag->name, "LOCATION");
}

static size_t count_of(const char *text, char wanted)
{
    size_t count = 0;
    for (; *text; text++) {
        count += *text == wanted;
    }
    return count;
}

static bool check(const struct cabrillo_tag *tag, const char *value, struct error *error)
{
    if (tag->choices) {
        return is_choice(tag->choices, value) ||
               FAIL(error, FAIL_INVALID, "'%s' is not a value of %s. Use one of: %s.", value,
                    tag->name, tag->choices);
    }
    if (text_equal(tag->name, "CLAIMED-SCORE") && value[strspn(value, "0123456789")]) {
        return FAIL(error, FAIL_INVALID, "'%s' is not a score. Give digits only.", value);
    }
    if (is_keyword(tag) && !contest_is_made_of(value, "-")) {
        return FAIL(error, FAIL_INVALID, "%s takes letters, digits and hyphens, not '%s'.",
                    tag->name, value);
    }
    return (strlen(value) <= tag->width && adif_can_hold(ENCODING_UTF8, value)) ||
           FAIL(error, FAIL_INVALID,
                "A line of %s takes up to %zu printable characters. Shorten '%s'.", tag->name,
                tag->width, value);
}

bool cabrillo_set(struct cabrillo *header, const struct cabrillo_tag *tag, const char *value,
                  struct error *error)
{
    struct buf *lines = &header->values[tag - cabrillo_tags];
    if (*value && !check(tag, value, error)) {
        return false;
    }
    struct buf *logged = &header->logged[tag - cabrillo_tags];
    if (!*value) {
        buf_free(logged);
    }
    if (!*value || tag->lines == 1) {
        buf_free(lines);
    } else if (!lines->data && logged->data) {
        buf_add_text(lines, logged->data);
    }
    if (count_of(buf_text(lines), '\n') == tag->lines) {
        return FAIL(error, FAIL_INVALID, "%s has at most %zu lines. Clear it with 'none'.",
                    tag->name, tag->lines);
    }
    if (*value) {
        buf_printf(lines, "%s\n", value);
    }
    if (*value && is_keyword(tag)) {
        calls_make_upper(lines->data);
    }
    return true;
}

void cabrillo_free(struct cabrillo *header)
{
    for (size_t i = 0; i < CABRILLO_TAG_COUNT; i++) {
        buf_free(&header->values[i]);
        buf_free(&header->logged[i]);
        buf_free(&header->set_aside[i]);
    }
}

static void forget_logged(struct cabrillo *header)
{
    for (size_t i = 0; i < CABRILLO_TAG_COUNT; i++) {
        buf_free(&header->logged[i]);
    }
}

/* Other programs know other values than `check` does, so these are taken as they are. */
static void take_logged_line(struct cabrillo *header, char *line)
{
    const char *name = strsep(&line, ":");
    const struct cabrillo_tag *tag = cabrillo_find(name, &(struct error){0});
    if (text_equal(name, "START-OF-LOG")) {
        forget_logged(header);
    }
    const char *value = line ? text_trim(line) : "";
    if (!tag || !*value) {
        return;
    }
    struct buf *lines = &header->logged[tag - cabrillo_tags];
    size_t count = count_of(buf_text(lines), '\n');
    /* Many operators take several lines. */
    if (count == tag->lines && !text_equal(tag->name, "OPERATORS")) {
        return;
    }
    text_add_safe(lines, value, false);
    buf_add_char(lines, '\n');
    if (is_keyword(tag)) {
        calls_make_upper(lines->data);
    }
}

void cabrillo_take_logged(struct cabrillo *header, const struct logbook *book)
{
    enum { MOST_FIELDS = 2000 };
    struct adif_span rest = logbook_header(book);
    struct adif_field field;
    forget_logged(header);
    for (int i = 0; i < MOST_FIELDS && rest.at < rest.end; i++) {
        if (adif_next(&rest, &field) == ADIF_FIELD && adif_is(&field, ADIF_CABRILLO_LINE)) {
            struct adif_value line = adif_value_of(&field);
            take_logged_line(header, line.text);
        }
    }
}

void cabrillo_prefer_logged(struct cabrillo *header)
{
    for (size_t i = 0; i < CABRILLO_TAG_COUNT; i++) {
        if (header->logged[i].data && header->values[i].data) {
            buf_free(&header->set_aside[i]);
            header->set_aside[i] = buf_take(&header->values[i]);
        }
    }
}

void cabrillo_restore_settings(struct cabrillo *header)
{
    for (size_t i = 0; i < CABRILLO_TAG_COUNT; i++) {
        if (!header->values[i].data && header->set_aside[i].data) {
            header->values[i] = buf_take(&header->set_aside[i]);
        }
        buf_free(&header->set_aside[i]);
    }
}
