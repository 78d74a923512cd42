#include "contest/contest_log.h"

#include <string.h>

#include "base/text.h"
#include "station/station.h"

static void release(struct contest_log *contest_log, struct logfile **log)
{
    if (*log) {
        logfile_release(*log);
        (*log)->next = contest_log->released;
        contest_log->released = *log;
        *log = NULL;
    }
}

void contest_log_release(struct contest_log *contest_log)
{
    release(contest_log, &contest_log->log);
    contest_log->adding = false;
}

void contest_log_abandon_opening(struct contest_log *contest_log)
{
    release(contest_log, &contest_log->opening);
}

void contest_log_tick(struct contest_log *contest_log)
{
    for (struct logfile **at = &contest_log->released; *at;) {
        struct logfile *log = *at;
        struct error error;
        if (!logfile_has_ended(log)) {
            at = &log->next;
            continue;
        }
        *at = log->next;
        if (!logfile_close(log, &error)) {
            station_fail(contest_log->station, &error);
        }
    }
}

bool contest_log_close(struct contest_log *contest_log, struct error *error)
{
    bool whole = true;
    contest_log_abandon_opening(contest_log);
    contest_log_release(contest_log);
    while (contest_log->released) {
        struct logfile *log = contest_log->released;
        struct error cause;
        contest_log->released = log->next;
        if (!logfile_close(log, &cause) && whole) {
            *error = cause;
            whole = false;
        }
    }
    return whole;
}

enum async_status contest_log_open(struct contest_log *contest_log, const char *path,
                                   bool make_folder, struct loop *loop, struct error *error)
{
    if (contest_log->opening && contest_log->opening->stage == LOGFILE_OPEN_ALREADY) {
        contest_log_abandon_opening(contest_log);
        contest_log_release(contest_log);
    }
    if (!contest_log->opening) {
        const struct logfile_opening opening = {path, make_folder, contest_log->log,
                                                .after_release = contest_log->released != NULL};
        contest_log->opening = logfile_open(loop, &opening);
    }
    const struct logfile *log = contest_log->opening;
    if (log->stage == LOGFILE_FAILED) {
        *error = log->open_error;
        return ASYNC_FAILED;
    }
    return log->stage == LOGFILE_OPEN ? ASYNC_DONE : ASYNC_WAIT;
}

void contest_log_take_entrant(struct contest_log *contest_log, const struct call_sign *call,
                              const char *exchange)
{
    struct brought_entrant *brought = &contest_log->brought;
    if (!*brought->log.text) {
        brought->log = contest_log->log->path;
        brought->earlier_call = contest_log->callsign;
        text_copy(brought->earlier_exchange, EXCHANGE_SIZE, contest_log->exchange);
    }
    contest_log->callsign = *call->text ? *call : contest_log->callsign;
    contest_parse_own(exchange, contest_log->exchange, &(struct error){0});
    brought->call = contest_log->callsign;
    text_copy(brought->exchange, EXCHANGE_SIZE, contest_log->exchange);
    cabrillo_take_logged(&contest_log->header, &contest_log->log->book);
    cabrillo_prefer_logged(&contest_log->header);
}

/* Another's call must not go into the next log. What the operator has set since then stays. */
static void give_up_brought_entrant(struct contest_log *contest_log)
{
    struct brought_entrant *brought = &contest_log->brought;
    if (!*brought->log.text || strcmp(brought->log.text, contest_log->log->path.text) == 0) {
        return;
    }
    if (strcmp(contest_log->callsign.text, brought->call.text) == 0) {
        contest_log->callsign = brought->earlier_call;
    }
    if (strcmp(contest_log->exchange, brought->exchange) == 0) {
        text_copy(contest_log->exchange, EXCHANGE_SIZE, brought->earlier_exchange);
    }
    cabrillo_restore_settings(&contest_log->header);
    brought->log.text[0] = '\0';
}

void contest_log_use_opened(struct contest_log *contest_log, const char *path)
{
    struct logfile *log = contest_log->opening;
    contest_log_release(contest_log);
    contest_log->opening = NULL;
    contest_log->log = log;
    contest_log->next_serial = log->book.last_serial + 1;
    contest_log->openings++;
    give_up_brought_entrant(contest_log);
    cabrillo_take_logged(&contest_log->header, &log->book);
    if (log->book.remarks.count > 0) {
        station_notice(contest_log->station, NOTICE_WARNING, "%s: %s", path,
                       log->book.remarks.text);
    }
    if (log->torn_bytes > 0 && log->unwritable) {
        station_notice(contest_log->station, NOTICE_WARNING,
                       "The last record of %s is torn. Its %zu bytes are ignored.", path,
                       log->torn_bytes);
    } else if (log->torn_bytes > 0) {
        station_notice(contest_log->station, NOTICE_WARNING,
                       "The last record of %s is torn. Its %zu bytes are set aside in %s.torn "
                       "when the log is next written.",
                       path, log->torn_bytes, log->path.text);
    }
}

static int64_t sending_hz(const struct station *station)
{
    return station_value(station,
                         tuning_tx_freq_control(station, station_state(station)->values.now));
}

enum async_status contest_log_read_radio(const struct contest_log *contest_log, int64_t since_us,
                                         struct error *error)
{
    struct station *station = contest_log->station;
    if (station_state(station)->options.polls_continuously && !link_ready(station) &&
        sending_hz(station) > 0) {
        return ASYNC_DONE;
    }
    enum async_status reading = station_ask_tuning(station, PART_FREQ | PART_MODE, since_us, error);
    return reading == ASYNC_DONE ? station_ask_emission(station, since_us, error) : reading;
}

enum mode contest_log_mode(const struct contest_log *contest_log)
{
    return emission_mode(contest_log->station, station_state(contest_log->station)->values.now);
}

struct contact contest_log_now(const struct contest_log *contest_log, int64_t utc_s)
{
    int64_t hz = sending_hz(contest_log->station);
    return (struct contact){utc_s, hz, band_at(hz), contest_log->next_serial,
                            contact_mode_of(contest_log_mode(contest_log))};
}

static void set_radio(const struct contest_log *contest_log, struct buf *record)
{
    const struct station *station = contest_log->station;
    contact_set_freq(record, sending_hz(station));
    if (tuning_freq(station) != sending_hz(station)) {
        contact_set(record, "FREQ_RX", number_text(tuning_freq(station), 6).text);
    }
    contact_set_mode(record, contest_log_mode(contest_log));
}

static void set_sent(const struct contest_log *contest_log, enum contact_mode mode,
                     struct buf *record)
{
    const struct contest *contest = &contest_log->contest;
    if (contest_sends(contest, SENT_REPORT)) {
        contact_set(record, "RST_SENT", contact_usual_report(mode));
    }
    if (contest_sends(contest, SENT_SERIAL)) {
        contact_set(record, "STX", number_text(contest_log->next_serial, 0).text);
    }
    contest_write_own(contest, contest_log->exchange, record);
}

static void note_assistance(const struct contest_log *contest_log, struct buf *record)
{
    if (contact_now_s() < contest_log->assisted_until_s) {
        contact_set(record, ADIF_ASSISTED, "Y");
    }
}

static void warn_about_contact(const struct contest_log *contest_log, enum contact_mode mode)
{
    struct error error;
    if (!contest_check_mode(&contest_log->contest, mode, &error)) {
        station_notice(contest_log->station, NOTICE_WARNING, "Logged in %s. %s",
                       contact_mode_name(contest_log_mode(contest_log)), error.text);
    }
    if (!link_ready(contest_log->station)) {
        station_notice(contest_log->station, NOTICE_WARNING,
                       "The radio is not connected, so its last frequency and mode were logged.");
    }
    if (contest_sends(&contest_log->contest, SENT_EXCHANGE) && !*contest_log->exchange) {
        station_notice(contest_log->station, NOTICE_WARNING,
                       "Logged without your own exchange. Give it with 'exchange TEXT'.");
    }
}

bool contest_log_add(struct contest_log *contest_log, const struct call_sign *call,
                     const struct received *received, int64_t utc_s, struct error *error)
{
    /* Until contest_log_added has told of a failure, the serial number has not been put back. */
    if (contest_log->log->append_error.kind != FAIL_NONE) {
        *error = contest_log->log->append_error;
        return false;
    }
    enum contact_mode mode = contest_log_now(contest_log, utc_s).mode;
    struct received filled = *received;
    struct buf record = {0};
    buf_add_text(&record, "<EOR>");
    contact_set(&record, "CALL", call->text);
    contact_set_time(&record, utc_s);
    set_radio(contest_log, &record);
    set_sent(contest_log, mode, &record);
    contest_fill_reports(&contest_log->contest, mode, &filled);
    bool good = contest_write(&contest_log->contest, &filled, contest_log->log->book.encoding,
                              &record, error);
    contact_set(&record, "CONTEST_ID", contest_log->contest.cabrillo);
    contact_set(&record, "STATION_CALLSIGN", contest_log->callsign.text);
    note_assistance(contest_log, &record);
    good = good && logfile_append(contest_log->log, &record, error);
    buf_free(&record);
    if (good) {
        contest_log->adding = true;
        contest_log->next_serial += contest_sends(&contest_log->contest, SENT_SERIAL);
        warn_about_contact(contest_log, mode);
    }
    if (good && contest_log->listener.added) {
        contest_log->listener.added(contest_log->listener.context, call, utc_s);
    }
    return good;
}

/* Appends the fields of `from`, except those that `except` has. */
static void copy_fields(const struct contest_log *contest_log, struct adif_span from,
                        struct adif_span except, struct buf *out)
{
    struct adif_field field;
    while (adif_next(&from, &field) == ADIF_FIELD) {
        struct adif_value name;
        text_format(name.text, sizeof name.text, "%.*s", (int)field.name_length, field.name);
        calls_make_upper(name.text);
        if (!*adif_get(except, name.text).text &&
            !adif_add_clean(out, contest_log->log->book.encoding, &field)) {
            station_notice(contest_log->station, NOTICE_WARNING,
                           "The log is not in UTF-8 and cannot hold this contact's %s, which is "
                           "left out. 'log export adif' makes a log that can.",
                           name.text);
        }
    }
}

bool contest_log_add_record(struct contest_log *contest_log, const struct buf *made,
                            struct error *error)
{
    struct buf own = {0};
    struct buf record = {0};
    buf_add_text(&own, "<EOR>");
    contest_write_own(&contest_log->contest, contest_log->exchange, &own);
    contact_set(&own, "CONTEST_ID", contest_log->contest.cabrillo);
    contact_set(&own, "STATION_CALLSIGN", contest_log->callsign.text);
    copy_fields(contest_log, adif_span_of(made), adif_span_of(&(struct buf){0}), &record);
    copy_fields(contest_log, adif_span_of(&own), adif_span_of(made), &record);
    buf_add_text(&record, "<EOR>");
    note_assistance(contest_log, &record);
    bool good = logfile_append(contest_log->log, &record, error);
    contest_log->adding |= good;
    buf_free(&own);
    buf_free(&record);
    return good;
}

enum async_status contest_log_added(struct contest_log *contest_log, struct error *error)
{
    if (!contest_log->adding) {
        return ASYNC_DONE;
    }
    struct logfile *log = contest_log->log;
    if (logfile_appending(log)) {
        return ASYNC_WAIT;
    }
    contest_log->adding = false;
    if (log->append_error.kind != FAIL_NONE) {
        *error = log->append_error;
        log->append_error.kind = FAIL_NONE;
        if (log->first_lost_serial > 0) {
            contest_log->next_serial = log->first_lost_serial;
        }
        return ASYNC_FAILED;
    }
    return ASYNC_DONE;
}

void contest_log_describe(const struct contest_log *contest_log, size_t index, struct buf *out)
{
    const struct logbook *book = &contest_log->log->book;
    const struct contact *contact = &book->rows[index].contact;
    struct adif_span record = logbook_record(book, index);
    struct received received = contest_read(&contest_log->contest, record);
    struct adif_value sent = contest_log_sent_in(contest_log, index);
    buf_printf(out, "%zu %s %s %s %s", index + 1,
               contact_time_text(contact->utc_s, "%Y-%m-%d %H:%M").text,
               contact_place_text(contact).text, adif_get(record, "MODE").text,
               book->calls.signs[index].text);
    if (*sent.text) {
        buf_printf(out, " sent %s", sent.text);
    }
    for (size_t i = 0; i < contest_log->contest.field_count; i++) {
        if (*received.values[i].text) {
            buf_printf(out, " %s %s", contest_log->contest.fields[i].label,
                       received.values[i].text);
        }
    }
    buf_add_text(out, contact->unclaimed ? " (unclaimed)" : "");
}

struct adif_value contest_log_sent_text(const struct contest_log *contest_log, int32_t serial,
                                        const char *exchange)
{
    bool numbered = serial && contest_sends(&contest_log->contest, SENT_SERIAL);
    struct adif_value sent;
    exchange = contest_sends(&contest_log->contest, SENT_EXCHANGE) ? exchange : "";
    text_format(sent.text, sizeof sent.text, "%s%s%s",
                numbered ? contact_serial_text(serial).text : "", numbered && *exchange ? " " : "",
                exchange);
    return sent;
}

struct adif_value contest_log_sent_in(const struct contest_log *contest_log, size_t index)
{
    const struct logbook *book = &contest_log->log->book;
    return contest_log_sent_text(
        contest_log, book->rows[index].contact.serial,
        contest_read_sent(&contest_log->contest, logbook_record(book, index)).text);
}

const struct country *contest_log_country(const struct contest_log *contest_log, const char *call)
{
    return country_find(&contest_log->lookup.countries, contest_log->contest.scoring.country_list,
                        call);
}

static bool is_from_same_place(const struct contest *contest, struct adif_span record,
                               const struct received *received)
{
    if (contest->dupe_fields == 0) {
        return true;
    }
    struct received earlier = contest_read(contest, record);
    for (size_t i = 0; i < contest->field_count; i++) {
        if ((contest->dupe_fields & BIT(i)) &&
            !text_equal(earlier.values[i].text, received->values[i].text)) {
            return false;
        }
    }
    return true;
}

/* A contact that earns nothing does not use the station up. */
static bool can_count(const struct contest *contest, const struct contact *contact)
{
    uint32_t bands = contest->scoring.bands;
    return !contact->unclaimed && contest_has_mode(contest, contact->mode) &&
           (!bands || (contact->band && (bands & BIT(contact->band - band_table))));
}

bool contest_log_find_dupe(const struct logbook *book, const struct contest *contest,
                           const char *call, const struct contact *contact,
                           const struct received *received, size_t *index)
{
    size_t at = *index;
    while (contest->dupe != DUPE_NEVER && calls_previous(&book->calls, call, &at)) {
        const struct contact *earlier = &book->rows[at].contact;
        if (contest_same_slot(contest, contact, earlier) &&
            (can_count(contest, earlier) || !can_count(contest, contact)) &&
            is_from_same_place(contest, logbook_record(book, at), received)) {
            *index = at;
            return true;
        }
    }
    return false;
}
