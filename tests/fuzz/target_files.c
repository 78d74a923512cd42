/* The files that users bring. What is read must come back the same from what we write. */
#include "support/check.h"

#include "fuzz/target.h"

#include "contest/cabrillo/cabrillo_export.h"
#include "contest/log_import.h"
#include "contest/reference/call_history.h"
#include "contest/reference/country.h"
#include "memory/memory_csv.h"

static void write_again(const void *bytes, size_t length, struct buf *out, bool must_read)
{
    struct memory_list read = {0};
    struct memory_list merged = {0};
    struct memory_tally tally = {0};
    struct buf remarks = {0};
    struct error error = {0};
    if (memory_csv_read(bytes, length, &read, &remarks, &error) &&
        memory_merge(&merged, &read, &tally, &error)) {
        memory_csv_write(&merged, out);
    } else if (must_read || !error.text[0]) {
        fail_msg("%s", error.text);
    }
    memory_free(&read);
    memory_free(&merged);
    buf_free(&remarks);
}

void target_csv(const uint8_t *bytes, size_t length)
{
    struct buf first = {0};
    struct buf second = {0};
    write_again(bytes, length, &first, false);
    if (first.length > 0) {
        write_again(first.data, first.length, &second, true);
        assert_string_equal(first.data, second.data);
    }
    buf_free(&first);
    buf_free(&second);
}

static void export_cabrillo(const struct logbook *book)
{
    struct contest contest = {
        .cabrillo = "TEST", .sent = {SENT_REPORT, SENT_SERIAL}, .sent_count = 2};
    struct buf out = {0};
    struct error error;
    assert_true(contest_add_field(&contest, "RST", FIELD_REPORT, NULL, false, &error) &&
                contest_add_field(&contest, "Nr", FIELD_SERIAL, NULL, false, &error));
    if (cabrillo_export(&(struct cabrillo){0}, &contest,
                        &(struct cabrillo_entrant){"N0CALL", "", ""}, book, &out, &error)) {
        size_t contacts = 0;
        for (const char *at = out.data; (at = strstr(at + 1, "QSO: "));) {
            contacts += at[-1] == '\n';
        }
        assert_true(contacts <= book->count);
        assert_contains(out.data, "END-OF-LOG:");
    }
    buf_free(&out);
}

static size_t filled_records(const struct logbook *book)
{
    size_t count = 0;
    for (size_t i = 0; i < book->count; i++) {
        struct adif_span record = logbook_record(book, i);
        struct adif_field field;
        struct buf fields = {0};
        while (adif_next(&record, &field) == ADIF_FIELD) {
            adif_add_clean(&fields, ENCODING_UTF8, &field);
        }
        count += fields.length > 0;
        buf_free(&fields);
    }
    return count;
}

void target_adif(const uint8_t *bytes, size_t length)
{
    struct logbook book = {0};
    struct logbook again = {0};
    struct buf out = {0};
    struct error error;
    if (logbook_parse(&book, (const char *)bytes, length, &error)) {
        assert_true(book.file_length <= length);
        logbook_export(&book, &out);
        if (!logbook_parse(&again, out.data, out.length, &error)) {
            fail_msg("%s", error.text);
        }
        assert_int_equal(filled_records(&again), again.count);
        assert_int_equal(filled_records(&book), again.count);
        export_cabrillo(&book);
    }
    logbook_free(&book);
    logbook_free(&again);
    buf_free(&out);
}

static bool import_into(const struct logbook *log, const struct contest *contest,
                        const uint8_t *bytes, size_t length, struct buf *out,
                        struct import_report *report)
{
    struct import_source source = {0};
    struct log_addition addition = {0};
    struct buf file = {0};
    struct error error;
    buf_add(&file, bytes, length);
    bool good = import_source_take(&source, &file, &error) &&
                log_import(&source, contest, log, &addition, report, &error) && source.is_cabrillo;
    adif_add_header(out, adif_span_of(&addition.header));
    buf_add(out, addition.records.data, addition.records.length);
    import_source_free(&source);
    buf_free(&addition.header);
    buf_free(&addition.records);
    return good;
}

/* Each line of Cabrillo must become one contact, which a second import then knows. */
static void import_twice(const struct contest *contest, const uint8_t *bytes, size_t length)
{
    struct logbook book = {0};
    struct import_report first = {0};
    struct import_report second = {0};
    struct cabrillo header = {0};
    struct buf out = {0};
    struct error error;
    if (import_into(&book, contest, bytes, length, &out, &first)) {
        assert_true(logbook_parse(&book, out.data, out.length, &error));
        assert_int_equal(book.count, first.added);
        assert_true(import_into(&book, contest, bytes, length, &out, &second));
        assert_int_equal(second.added, 0);
        cabrillo_take_logged(&header, &book);
        export_cabrillo(&book);
    }
    cabrillo_free(&header);
    logbook_free(&book);
    buf_free(&out);
}

void target_import(const uint8_t *bytes, size_t length)
{
    struct contest contest = {.sent = {SENT_SERIAL, SENT_EXCHANGE}, .sent_count = 2};
    struct error error;
    assert_true(contest_add_field(&contest, "Nr", FIELD_SERIAL, NULL, false, &error) &&
                contest_add_field(&contest, "Name", FIELD_NAME, NULL, false, &error));
    import_twice(&contest, bytes, length);
    import_twice(NULL, bytes, length);
}

void target_country(const uint8_t *bytes, size_t length)
{
    struct countries countries = {0};
    struct calls calls = {0};
    struct buf text = {0};
    struct error error;
    if (encoding_to_utf8(bytes, length, &text, &error)) {
        encoding_tidy(&text);
        if (!country_parse(&countries, text.data, &error)) {
            assert_int_equal(countries.count, 0);
        }
        for (size_t i = 0; i < countries.count; i++) {
            const struct country *country =
                country_find(&countries, COUNTRIES_CQ, calls_fold(countries.prefixes[i].text).text);
            assert_true(!country || country->name);
        }
        country_find(&countries, COUNTRIES_CQ, calls_fold(text.data).text);
        calls_read_list(&calls, text.data, &error);
    }
    country_free(&countries);
    calls_free(&calls);
    buf_free(&text);
}

void target_history(const uint8_t *bytes, size_t length)
{
    struct call_history history = {0};
    struct buf text = {0};
    struct error error = {0};
    if (encoding_to_utf8(bytes, length, &text, &error)) {
        encoding_tidy(&text);
        bool good = call_history_parse(&history, text.data, &error);
        assert_true(good ? history.calls.count > 0 : history.calls.count == 0 && error.text[0]);
    }
    for (size_t i = 0; i < history.calls.count; i++) {
        const char *call = history.calls.signs[i].text;
        struct history_record record = call_history_find(&history, call);
        struct likely_calls likely;
        for (enum history_column column = 0; column < HISTORY_COLUMN_COUNT; column++) {
            assert_null(strchr(record.values[column], '\n'));
        }
        calls_rank((const struct calls *const[]){&history.calls}, 1, call, &likely);
        assert_string_equal(likely.calls[0].sign.text, call);
    }
    call_history_free(&history);
    buf_free(&text);
}
