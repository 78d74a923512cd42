#include "contest/cabrillo/cabrillo_export.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "contest/cabrillo/cabrillo_band.h"
#include "contest/logged_exchange.h"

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
    bool has_no_rules; /* the header names a contest, and the rules are those of everyday logging */
    bool has_transmitters; /* so every line needs that column */
};

/* The value of a tag that is not set; NULL or empty for none. */
static const char *usual_value(const struct exporter *exporter, const struct cabrillo_tag *tag,
                               const char *contest)
{
    if (text_equal(tag->name, "CONTEST")) {
        return contest;
    }
    if (text_equal(tag->name, "CATEGORY-MODE")) {
        return category_mode(exporter->book);
    }
    return text_equal(tag->name, "CLAIMED-SCORE") ? exporter->entrant->score : tag->usual;
}

static void add_header(const struct exporter *exporter, const struct cabrillo *header)
{
    char contest[sizeof exporter->contest->name];
    const char *named = exporter->contest->cabrillo;
    text_copy(contest, sizeof contest, *named ? named : exporter->contest->name);
    calls_make_upper(contest);
    buf_printf(exporter->out, "START-OF-LOG: 3.0\nCALLSIGN: %s\n", exporter->callsign.text);
    for (size_t i = 0; i < CABRILLO_TAG_COUNT; i++) {
        const struct cabrillo_tag *tag = &cabrillo_tags[i];
        const char *lines = cabrillo_value(header, tag->name)->data;
        lines = lines ? lines : usual_value(exporter, tag, contest);
        while (lines && *lines) {
            int length = (int)strcspn(lines, "\n");
            buf_printf(exporter->out, "%s: %.*s\n", tag->name, length, lines);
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

static void add_own_exchange(struct exporter *exporter, struct adif_span record, const char *logged)
{
    const char *exchange = *logged ? logged : exporter->entrant->exchange;
    struct adif_value station;
    if (!*exchange) {
        station = contest_read_station(exporter->contest, record);
        exchange = station.text;
    }
    exporter->lacks_own_exchange = !*exchange && !exporter->lacking;
    add_column(exporter, "my-exchange", -6, exchange);
}

static void add_sent(struct exporter *exporter, struct adif_span record,
                     const struct contact *contact, const struct logged_exchange *logged)
{
    const struct contest *contest = exporter->contest;
    const char *report = logged->sent_report.text;
    for (size_t i = 0; i < contest->sent_count; i++) {
        if (contest->sent[i] == SENT_SERIAL) {
            add_column(exporter, "my-serial", -6,
                       contact->serial ? contact_serial_text(contact->serial).text : "");
        } else if (contest->sent[i] == SENT_REPORT) {
            add_column(exporter, "my-report", -3,
                       *report ? report : contact_usual_report(contact->mode));
        } else {
            add_own_exchange(exporter, record, logged->sent.text);
        }
    }
}

static void add_received(struct exporter *exporter, const struct contact *contact,
                         struct received *received)
{
    const struct contest *contest = exporter->contest;
    contest_fill_reports(contest, contact->mode, received);
    for (size_t i = 0; i < contest->field_count; i++) {
        const struct contest_field *field = &contest->fields[i];
        const char *value = received->values[i].text;
        if (contest_has_column(field)) {
            add_column(exporter, field->label, field->kind == FIELD_REPORT ? -3 : -6,
                       *value ? contest_shown(field, value).text : field->placeholder);
        }
    }
}

/* For a contact that was imported without rules, each side's columns are as they were read. */
static void add_columns_as_read(struct exporter *exporter, struct adif_span record,
                                const char *report, const char *string)
{
    const struct adif_value values[] = {adif_get(record, report), adif_get(record, string)};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        if (*values[i].text) {
            add_column(exporter, "", i == 0 ? -3 : -6, values[i].text);
        }
    }
}

static void add_exchanges(struct exporter *exporter, size_t index)
{
    const struct contact *contact = &exporter->book->rows[index].contact;
    const char *call = exporter->book->calls.signs[index].text;
    struct adif_span record = logbook_record(exporter->book, index);
    if (exporter->has_no_rules && *adif_get(record, "SRX_STRING").text) {
        add_columns_as_read(exporter, record, "RST_SENT", "STX_STRING");
        add_column(exporter, "call", -13, call);
        add_columns_as_read(exporter, record, "RST_RCVD", "SRX_STRING");
        return;
    }
    struct logged_exchange logged;
    logged_exchange_read(exporter->contest, record, &logged);
    add_sent(exporter, record, contact, &logged);
    add_column(exporter, "call", -13, call);
    add_received(exporter, contact, &logged.received);
}

static void add_contact(struct exporter *exporter, size_t index)
{
    const struct contact *contact = &exporter->book->rows[index].contact;
    struct adif_span record = logbook_record(exporter->book, index);
    struct adif_value transmitter = adif_get(record, ADIF_TRANSMITTER);
    struct buf *out = exporter->out;
    buf_add_text(out, contact->unclaimed ? "X-QSO:" : "QSO:");
    add_column(exporter, "freq", 5, cabrillo_band_text(contact, record).text);
    add_column(exporter, "mode", -2, contact_mode_code(contact->mode));
    add_column(exporter, "time", 0, contact_time_text(contact->utc_s, "%Y-%m-%d %H%M").text);
    add_column(exporter, "", -13, exporter->callsign.text);
    add_exchanges(exporter, index);
    if (exporter->has_transmitters) {
        add_column(exporter, "", 0, *transmitter.text ? transmitter.text : "0");
    }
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
        exporter.callsign = contact_own_call(logbook_record(book, book->count - 1));
    }
    exporter.has_no_rules =
        text_equal(contest->name, "general") && cabrillo_value(header, "CONTEST")->data;
    for (size_t i = 0; i < book->count && !exporter.has_transmitters; i++) {
        exporter.has_transmitters = *adif_get(logbook_record(book, i), ADIF_TRANSMITTER).text;
    }
    if (!*exporter.callsign.text) {
        return FAIL(error, FAIL_INVALID, "Cabrillo needs your call. Give it with 'callsign CALL'.");
    }
    add_header(&exporter, header);
    bool whole = add_contacts(&exporter, error);
    buf_add_text(out, "END-OF-LOG:\n");
    return whole;
}
