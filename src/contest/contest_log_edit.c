#include "contest/contest_log_edit.h"

#include <string.h>

#include "base/text.h"
#include "radio/frequency.h"

/* A record on its way to being changed. */
struct edit {
    const struct contest *contest;
    struct buf record;
    struct contact contact;
    const char *value;
    struct error *error;
};

static struct edit begin_edit(const struct contest_log *contest_log, size_t index,
                              struct error *error)
{
    struct adif_span old = logbook_record(&contest_log->log->book, index);
    struct edit edit = {.contest = &contest_log->contest,
                        .contact = contest_log->log->book.rows[index].contact,
                        .error = error};
    buf_add(&edit.record, old.at, (size_t)(old.end - old.at));
    return edit;
}

static bool end_edit(struct contest_log *contest_log, size_t index, struct edit *edit, bool good)
{
    const struct contact_listener *listener = &contest_log->listener;
    struct call_sign from = contest_log->log->book.calls.signs[index];
    struct call_sign to = calls_fold(adif_get(adif_span_of(&edit->record), "CALL").text);
    good = good && logfile_change(contest_log->log, index, &edit->record, edit->error);
    if (good && listener->renamed && strcmp(from.text, to.text) != 0) {
        listener->renamed(listener->context, &edit->contact, &from, &to);
    }
    buf_free(&edit->record);
    return good;
}

bool contest_log_correct(struct contest_log *contest_log, size_t index,
                         const struct call_sign *call, const struct received *received,
                         struct error *error)
{
    struct edit edit = begin_edit(contest_log, index, error);
    if (strcmp(call->text, contest_log->log->book.calls.signs[index].text) != 0) {
        contact_set(&edit.record, "CALL", call->text);
    }
    return end_edit(contest_log, index, &edit,
                    contest_write(&contest_log->contest, received, contest_log->log->book.encoding,
                                  &edit.record, error));
}

static bool unusable(const struct edit *edit, const char *wanted)
{
    return FAIL(edit->error, FAIL_INVALID, "'%s' is not %s.", edit->value, wanted);
}

static bool edit_call(struct edit *edit)
{
    struct call_sign call;
    if (!calls_parse(edit->value, &call, edit->error)) {
        return false;
    }
    contact_set(&edit->record, "CALL", call.text);
    return true;
}

static bool edit_freq(struct edit *edit)
{
    static const struct freq_range any = {100000, INT64_C(2500000000)};
    int64_t hz = 0;
    if (!frequency_parse(edit->value, any, &hz, edit->error)) {
        return false;
    }
    contact_move_freq(&edit->record, &edit->contact, hz);
    return true;
}

static bool edit_mode(struct edit *edit)
{
    bool by_band = text_equal(edit->value, "ssb");
    enum mode mode =
        by_band ? band_sideband(edit->contact.freq_hz) : control_mode_by_name(edit->value);
    contact_set_mode(&edit->record, mode);
    return mode != MODE_UNKNOWN || unusable(edit, "a mode such as CW, SSB or RTTY");
}

/* Takes a time, or a date and a time. */
static bool edit_time(struct edit *edit)
{
    const char *space = strchr(edit->value, ' ');
    struct adif_value day = adif_get(adif_span_of(&edit->record), "QSO_DATE");
    int64_t day_s = 0;
    int64_t time_s = 0;
    if (space) {
        text_format(day.text, sizeof day.text, "%.*s", (int)(space - edit->value), edit->value);
    }
    if (!contact_parse_day(day.text, &day_s) ||
        !contact_parse_time(space ? space + 1 : edit->value, &time_s)) {
        return unusable(edit, "a UTC time such as 14:32 or 2026-12-20 14:32");
    }
    contact_move_time(&edit->record, &edit->contact, day_s + time_s);
    return true;
}

static bool edit_own(struct edit *edit, const struct contest_field *field)
{
    struct adif_value value;
    if (!contest_check(field, edit->value, &value, edit->error)) {
        return false;
    }
    contact_set(&edit->record, field->adif, value.text);
    return true;
}

/* Another logger's STX_STRING may repeat the report and the serial number, and would contradict a
 * correction of either. */
static void separate_sent(struct edit *edit)
{
    const struct contest *contest = edit->contest;
    struct adif_value sent = contest_read_sent(contest, adif_span_of(&edit->record));
    bool sends_serial = contest_sends(contest, SENT_SERIAL);
    if (!*sent.text || !contest_is_made_of(sent.text, " /-.")) {
        return;
    }
    if (sends_serial && edit->contact.serial) {
        contact_set(&edit->record, "STX", number_text(edit->contact.serial, 0).text);
    }
    if (contest_sends(contest, SENT_EXCHANGE)) {
        contact_set(&edit->record, "STX_STRING", sent.text);
    } else if (sends_serial && !sent.text[strspn(sent.text, "0123456789")]) {
        contact_set(&edit->record, "STX_STRING", "");
    }
}

static bool edit_my_report(struct edit *edit)
{
    separate_sent(edit);
    return edit_own(edit, &(struct contest_field){"my-report", FIELD_REPORT, "RST_SENT", false});
}

static bool edit_my_serial(struct edit *edit)
{
    separate_sent(edit);
    return edit_own(edit, &(struct contest_field){"my-serial", FIELD_SERIAL, "STX", false});
}

static bool edit_my_exchange(struct edit *edit)
{
    char exchange[EXCHANGE_SIZE];
    if (!contest_parse_own(edit->value, exchange, edit->error)) {
        return false;
    }
    separate_sent(edit);
    if (edit->contest->extra_count == 0) {
        contact_set(&edit->record, "STX_STRING", exchange);
    }
    contest_write_own(edit->contest, exchange, &edit->record);
    return true;
}

static bool edit_claimed(struct edit *edit)
{
    bool unclaimed = text_equal(edit->value, "no") || text_equal(edit->value, "off");
    contact_set(&edit->record, ADIF_UNCLAIMED, unclaimed ? "Y" : "");
    return unclaimed || text_equal(edit->value, "yes") || text_equal(edit->value, "on") ||
           unusable(edit, "yes or no");
}

static const struct {
    const char *name;
    bool (*apply)(struct edit *edit);
} editors[] = {
    {"call", edit_call},
    {"freq", edit_freq},
    {"mode", edit_mode},
    {"time", edit_time},
    {"my-report", edit_my_report},
    {"my-serial", edit_my_serial},
    {"my-exchange", edit_my_exchange},
    {"claimed", edit_claimed},
};

const char *contest_log_editable(size_t index)
{
    return index < COUNT_OF(editors) ? editors[index].name : NULL;
}

static bool apply(const struct contest_log *contest_log, const char *what, struct edit *edit)
{
    const struct contest *contest = &contest_log->contest;
    struct buf names = {0};
    for (size_t i = 0; i < COUNT_OF(editors); i++) {
        if (text_equal(editors[i].name, what)) {
            return editors[i].apply(edit);
        }
    }
    for (size_t i = 0; i < contest->field_count; i++) {
        if (text_equal(contest->fields[i].label, what)) {
            struct received received = contest_read(contest, adif_span_of(&edit->record));
            return contest_check(&contest->fields[i], edit->value, &received.values[i],
                                 edit->error) &&
                   contest_write(contest, &received, contest_log->log->book.encoding, &edit->record,
                                 edit->error);
        }
    }
    for (size_t i = 0; i < contest->field_count; i++) {
        buf_printf(&names, " %s", contest->fields[i].label);
    }
    for (size_t i = 0; i < COUNT_OF(editors); i++) {
        buf_printf(&names, " %s", editors[i].name);
    }
    error_set(edit->error, FAIL_INVALID, "A contact has no '%s'. Use one of:%s.", what, names.data);
    buf_free(&names);
    return false;
}

bool contest_log_edit(struct contest_log *contest_log, size_t index, const char *what,
                      const char *value, struct error *error)
{
    struct edit edit = begin_edit(contest_log, index, error);
    edit.value = value;
    return end_edit(contest_log, index, &edit, apply(contest_log, what, &edit));
}

bool contest_log_delete(struct contest_log *contest_log, size_t index, struct error *error)
{
    struct buf line = {0};
    contest_log_describe(contest_log, index, &line);
    bool good = logfile_change(contest_log->log, index, &(struct buf){0}, error);
    if (good) {
        station_notice(contest_log->station, NOTICE_STATUS, "Deleting %s", line.data);
    }
    buf_free(&line);
    return good;
}
