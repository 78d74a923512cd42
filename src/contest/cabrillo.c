#include "contest/cabrillo.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { TAG_CONTEST, TAG_MODE, LINE_WIDTH = 75 };

const struct cabrillo_tag cabrillo_tags[CABRILLO_TAG_COUNT] = {
    [TAG_CONTEST] = {"CONTEST", NULL, 32, 1, NULL},
    [TAG_MODE] = {"CATEGORY-MODE", "CW SSB RTTY FM DIGI MIXED", 0, 1, NULL},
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
    return &header->values[cabrillo_find(name, &(struct error){0}) - cabrillo_tags];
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
    if (!*value || tag->lines == 1) {
        buf_free(lines);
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
    }
}

static const char *category_mode(const struct logbook *book)
{
    static const char *const names[] = {
        [CONTACT_NO_MODE] = "", [CONTACT_CW] = "CW",     [CONTACT_PHONE] = "SSB",
        [CONTACT_FM] = "FM",    [CONTACT_RTTY] = "RTTY", [CONTACT_DATA] = "DIGI",
    };
    for (size_t i = 1; i < book->count; i++) {
        if (book->rows[i].contact.mode != book->rows[0].contact.mode) {
            return "MIXED";
        }
    }
    return book->count > 0 ? names[book->rows[0].contact.mode] : "";
}

struct exporter {
    const struct contest *contest;
    const struct cabrillo_entrant *entrant;
    const struct logbook *book;
    struct call_sign callsign;
    struct buf *out;
    const char *lacking; /* the first thing that the contact lacks, as 'log edit' names it */
    bool lacks_own_exchange;
};

static void add_header(const struct exporter *exporter, const struct cabrillo *header)
{
    char contest[sizeof exporter->contest->name];
    const char *named = exporter->contest->cabrillo;
    text_copy(contest, sizeof contest, *named ? named : exporter->contest->name);
    calls_make_upper(contest);
    buf_printf(exporter->out, "START-OF-LOG: 3.0\nCALLSIGN: %s\n", exporter->callsign.text);
    for (size_t i = 0; i < CABRILLO_TAG_COUNT; i++) {
        const char *usual = i == TAG_MODE ? category_mode(exporter->book) : cabrillo_tags[i].usual;
        const char *lines = header->values[i].data;
        if (!lines) {
            lines = i == TAG_CONTEST ? contest : usual;
        }
        while (lines && *lines) {
            int length = (int)strcspn(lines, "\n");
            buf_printf(exporter->out, "%s: %.*s\n", cabrillo_tags[i].name, length, lines);
            lines += length + (lines[length] != '\0');
        }
    }
    buf_add_text(exporter->out, "CREATED-BY: rigcon " RIGCON_VERSION "\n");
}

/* Whatever a foreign record holds, it stays on its line and is plain ASCII. */
static void add_column(struct exporter *exporter, const char *what, int width, const char *value)
{
    struct buf safe = {0};
    text_add_safe(&safe, value, true);
    if (*value) {
        calls_make_upper(safe.data);
    } else if (!exporter->lacking) {
        exporter->lacking = what;
    }
    buf_printf(exporter->out, " %*s", width, buf_text(&safe));
    buf_free(&safe);
}

static struct short_text frequency_of(const struct contact *contact)
{
    static const char *const names[][2] = {
        {"6m", "50"},    {"4m", "70"},    {"2m", "144"},    {"1.25m", "222"},
        {"70cm", "432"}, {"33cm", "902"}, {"23cm", "1.2G"}, {"13cm", "2.3G"},
    };
    struct short_text name = {""};
    struct freq_range edges = {0};
    if (contact->band) {
        band_edges(contact->band, REGION_ANY, &edges);
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            if (text_equal(names[i][0], contact->band->name)) {
                text_copy(name.text, sizeof name.text, names[i][1]);
            }
        }
    }
    int64_t hz = contact->freq_hz ? contact->freq_hz : edges.low_hz;
    return *name.text || hz == 0 ? name : number_text(hz / 1000, 0);
}

static void add_sent(struct exporter *exporter, struct adif_span record,
                     const struct contact *contact)
{
    const struct contest *contest = exporter->contest;
    for (size_t i = 0; i < contest->sent_count; i++) {
        if (contest->sent[i] == SENT_SERIAL) {
            add_column(exporter, "my-serial", -6,
                       contact->serial ? contact_serial_text(contact->serial).text : "");
        } else if (contest->sent[i] == SENT_REPORT) {
            struct adif_value report = adif_get(record, "RST_SENT");
            add_column(exporter, "my-report", -3,
                       *report.text ? report.text : contact_usual_report(contact->mode));
        } else {
            struct adif_value sent = adif_get(record, "STX_STRING");
            const char *exchange = *sent.text ? sent.text : exporter->entrant->exchange;
            exporter->lacks_own_exchange = !*exchange && !exporter->lacking;
            add_column(exporter, "my-exchange", -6, exchange);
        }
    }
}

static void add_received(struct exporter *exporter, struct adif_span record,
                         const struct contact *contact)
{
    const struct contest *contest = exporter->contest;
    struct received received = contest_read(contest, record);
    contest_fill_reports(contest, contact->mode, &received);
    for (size_t i = 0; i < contest->field_count; i++) {
        const struct contest_field *field = &contest->fields[i];
        if (!field->optional || text_equal(field->adif, "RST_RCVD")) {
            add_column(exporter, field->label, field->kind == FIELD_REPORT ? -3 : -6,
                       contest_shown(field, received.values[i].text).text);
        }
    }
}

static void add_contact(struct exporter *exporter, size_t index)
{
    const struct contact *contact = &exporter->book->rows[index].contact;
    struct adif_span record = logbook_record(exporter->book, index);
    struct buf *out = exporter->out;
    buf_add_text(out, "QSO:");
    add_column(exporter, "freq", 5, frequency_of(contact).text);
    add_column(exporter, "mode", -2, contact_mode_code(contact->mode));
    add_column(exporter, "time", 0, contact_time_text(contact->utc_s, "%Y-%m-%d %H%M").text);
    add_column(exporter, "", -13, exporter->callsign.text);
    add_sent(exporter, record, contact);
    add_column(exporter, "call", -13, exporter->book->calls.signs[index].text);
    add_received(exporter, record, contact);
    while (out->data[out->length - 1] == ' ') {
        buf_truncate(out, out->length - 1);
    }
    buf_add_char(out, '\n');
}

static int by_time(const void *a, const void *b, void *context)
{
    const struct logbook_row *rows = context;
    size_t first = *(const size_t *)a;
    size_t second = *(const size_t *)b;
    int64_t gap_s = rows[first].contact.utc_s - rows[second].contact.utc_s;
    return (int)clamp_i64(gap_s ? gap_s : (int64_t)first - (int64_t)second, -1, 1);
}

static bool add_contacts(struct exporter *exporter, struct error *error)
{
    const struct logbook *book = exporter->book;
    size_t *order = must_resize(NULL, book->count + 1, sizeof *order);
    for (size_t i = 0; i < book->count; i++) {
        order[i] = i;
    }
    qsort_r(order, book->count, sizeof *order, by_time, book->rows);
    for (size_t i = 0; i < book->count && !exporter->lacking; i++) {
        add_contact(exporter, order[i]);
        if (exporter->lacking) {
            const char *for_all =
                exporter->lacks_own_exchange ? ", or for all with 'exchange TEXT'" : "";
            error_set(error, FAIL_INVALID,
                      "Contact %zu (%s) has no usable %s. Give it with 'log edit %zu %s VALUE'%s.",
                      order[i] + 1, book->calls.signs[order[i]].text, exporter->lacking,
                      order[i] + 1, exporter->lacking, for_all);
        }
    }
    free(order);
    return !exporter->lacking;
}

bool cabrillo_export(const struct cabrillo *header, const struct contest *contest,
                     const struct cabrillo_entrant *entrant, const struct logbook *book,
                     struct buf *out, struct error *error)
{
    struct exporter exporter = {contest, entrant, book, calls_fold(entrant->callsign), out, NULL};
    if (!*entrant->callsign && book->count > 0) {
        calls_parse(adif_get(logbook_record(book, book->count - 1), "STATION_CALLSIGN").text,
                    &exporter.callsign, error);
    }
    if (!*exporter.callsign.text) {
        return FAIL(error, FAIL_INVALID, "Cabrillo needs your call. Give it with 'callsign CALL'.");
    }
    add_header(&exporter, header);
    bool whole = add_contacts(&exporter, error);
    buf_add_text(out, "END-OF-LOG:\n");
    return whole;
}
