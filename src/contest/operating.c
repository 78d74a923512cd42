#include "contest/operating.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "contest/auto_cq.h"
#include "contest/entry_edit.h"
#include "contest/expected_exchange.h"
#include "radio/frequency.h"

/* Further than this from where we called, it is another station. */
#define SAME_STATION_HZ 500
/* After this long the operator no longer expects Enter to transmit. */
#define DISK_PATIENCE_US (2 * US_PER_S)

void operating_init(struct operating *op, struct contest_log *contest_log)
{
    *op = (struct operating){
        .contest_log = contest_log,
        .entry = ENTRY_EMPTY,
        .wiped = ENTRY_EMPTY,
        .enter_sends = true,
        .auto_cq = {.pause_us = 3 * US_PER_S},
    };
}

static void mark_run_frequency(struct operating *op)
{
    op->run_hz = tuning_freq(op->contest_log->station);
    op->run_mode = tuning_mode(op->contest_log->station);
}

/* Whom a message is for. With the fields empty it is a repeat for the last contact. */
struct addressee {
    const char *call;
    int32_t serial;
    struct adif_value report;
};

static struct addressee addressee_of(const struct operating *op)
{
    const struct contest_log *contest_log = op->contest_log;
    const struct logbook *book = &contest_log->log->book;
    struct addressee to = {op->entry.call.text, contest_log->next_serial, {"599"}};
    if (op->revisit.active || (!*to.call && book->count > 0)) {
        size_t index = op->revisit.active ? op->revisit.index : book->count - 1;
        to.call = *to.call ? to.call : book->calls.signs[index].text;
        to.serial = book->rows[index].contact.serial;
    }
    for (size_t i = 0; i < contest_log->contest.field_count; i++) {
        if (text_equal(contest_log->contest.fields[i].adif, "RST_SENT") &&
            *entry_text(&op->entry, (int)i)) {
            to.report = op->entry.received.values[i];
        }
    }
    text_format(to.report.text, sizeof to.report.text, "<cut>%s<nocut>", to.report.text);
    return to;
}

/* False if a part has no value. */
static bool join_sent(const struct contest *contest, const char *const *values, struct buf *out)
{
    static const enum macro macros[] = {[SENT_REPORT] = MACRO_REPORT,
                                        [SENT_SERIAL] = MACRO_SERIAL,
                                        [SENT_EXCHANGE] = MACRO_EXCHANGE};
    for (size_t i = 0; i < contest->sent_count; i++) {
        const char *value = values[macros[contest->sent[i]]];
        if (!value) {
            return false;
        }
        buf_printf(out, "%s%s", i > 0 ? " " : "", value);
    }
    return true;
}

bool operating_compose(const struct operating *op, const char *const *names, struct buf *out,
                       struct error *error)
{
    const struct contest_log *contest_log = op->contest_log;
    struct addressee to = addressee_of(op);
    struct short_text serial = contact_serial_text(to.serial);
    struct buf sent = {0};
    const char *values[MACRO_COUNT] = {
        [MACRO_MYCALL] = *contest_log->callsign.text ? contest_log->callsign.text : NULL,
        [MACRO_CALL] = contest_is_made_of(to.call, "/?") ? to.call : NULL,
        [MACRO_REPORT] = to.report.text,
        [MACRO_SERIAL] = serial.text,
        [MACRO_EXCHANGE] = *contest_log->exchange ? contest_log->exchange : NULL,
    };
    values[MACRO_SENT] = join_sent(&contest_log->contest, values, &sent) ? buf_text(&sent) : NULL;
    bool good = true;
    for (; good && *names; names++) {
        const char *text = cw_message_find(&contest_log->messages, op->style, *names);
        buf_add_text(out, out->length > 0 ? " " : "");
        good = text
                   ? cw_message_expand(text, values, out, error)
                   : FAIL(error, FAIL_INVALID, "There is no %s message '%s'. 'message' lists them.",
                          cw_message_style_names[op->style], *names);
    }
    buf_free(&sent);
    return good;
}

static void queue_message(struct operating *op, const struct buf *text)
{
    struct buf *message = &op->unsaved.message;
    if (text->length > 0) {
        buf_printf(message, "%s%s", message->length > 0 ? " " : "", text->data);
    }
}

/* It does not pass a message that is waiting for a contact to reach the file. */
static bool send_text(struct operating *op, const struct buf *text, struct error *error)
{
    if (op->unsaved.message.length > 0) {
        queue_message(op, text);
        return true;
    }
    return text->length == 0 || station_send(op->contest_log->station, text->data, JOIN_WORD,
                                             &(struct tx_owner){0}, error);
}

void operating_drop_message(struct operating *op)
{
    if (op->unsaved.message.length > 0) {
        op->entry.said &= ~op->saying;
    }
    buf_free(&op->unsaved.message);
}

void operating_forget_unsaved(struct operating *op)
{
    operating_drop_message(op);
    free(op->unsaved.entries);
    op->unsaved = (struct unsaved_contacts){0};
}

/* A message that Esc cut short has not been said. */
static void notice_stops(struct operating *op)
{
    const struct station *station = op->contest_log->station;
    if (op->stops != station_state(station)->tx.stops) {
        op->stops = station_state(station)->tx.stops;
        op->entry.said &= ~op->saying;
        op->auto_cq.left = 0;
        operating_drop_message(op);
    }
    if (station_state(station)->keyer.passed >= op->said_by && op->unsaved.message.length == 0) {
        op->saying = 0;
    }
}

bool operating_play(struct operating *op, const char *const *names, struct error *error)
{
    const struct station *station = op->contest_log->station;
    struct buf text = {0};
    notice_stops(op);
    bool good = operating_compose(op, names, &text, error) && send_text(op, &text, error);
    buf_free(&text);
    for (; good && *names; names++) {
        unsigned said = entry_note(&op->entry, &op->contest_log->contest, *names);
        op->saying |= said;
        op->said_by = said ? station_state(station)->keyer.queued : op->said_by;
        op->said_on_hz = tuning_freq(station);
        if (text_equal(*names, "cq")) {
            operating_switch(op, OPERATING_RUN);
            mark_run_frequency(op);
        }
    }
    return good;
}

static bool enter_sends(const struct operating *op)
{
    const struct station *station = op->contest_log->station;
    return op->enter_sends && !op->revisit.active && link_ready(station) &&
           !station_state(station)->options.no_tx && keyer_can_send(station) &&
           contest_log_now(op->contest_log, 0).mode == CONTACT_CW;
}

struct entry_step operating_next_step(const struct operating *op)
{
    return entry_next_step(&op->entry, &op->contest_log->contest, op->style, enter_sends(op));
}

void operating_begin_anew(struct operating *op)
{
    op->entry = op->revisit.active ? op->revisit.waiting : ENTRY_EMPTY;
    op->revisit.active = op->revisit.delete_armed = false;
    op->saying = 0;
}

/* A later contact does not give an earlier one's message more time. */
static void keep_unsaved(struct operating *op)
{
    struct unsaved_contacts *unsaved = &op->unsaved;
    if (unsaved->message.length == 0) {
        unsaved->overdue_us = station_state(op->contest_log->station)->now_us + DISK_PATIENCE_US;
    }
    unsaved->entries =
        must_grow(unsaved->entries, unsaved->count, &unsaved->capacity, sizeof *unsaved->entries);
    unsaved->entries[unsaved->count++] = op->entry;
}

static bool add_contact(struct operating *op, int64_t utc_s, struct error *error)
{
    struct call_sign call;
    struct received received;
    int at = AT_CALL;
    if (!entry_check(&op->entry, &op->contest_log->contest, &call, &received, &at, error)) {
        entry_go(&op->entry, at);
        return false;
    }
    if (op->style == OPERATING_RUN) {
        mark_run_frequency(op);
    }
    if (!contest_log_add(op->contest_log, &call, &received, utc_s, error)) {
        return false;
    }
    keep_unsaved(op);
    return true;
}

bool operating_log(struct operating *op, int64_t utc_s, struct error *error)
{
    bool good = op->revisit.active ? entry_edit_save(op, error) : add_contact(op, utc_s, error);
    if (good) {
        operating_begin_anew(op);
    }
    return good;
}

static bool tune(struct operating *op, struct error *error)
{
    struct station *station = op->contest_log->station;
    int64_t hz = 0;
    if (!frequency_parse(op->entry.call.text, tuning_range(station), &hz, error) ||
        !station_jump(station, hz, error)) {
        return false;
    }
    operating_begin_anew(op);
    return true;
}

/* The message is made first, while the serial number is still this contact's, but sent last: the
 * other station is thanked only for a contact that is in the file. */
static bool log_and_send(struct operating *op, const char *const *names, int64_t utc_s,
                         struct error *error)
{
    struct buf text = {0};
    bool good = operating_compose(op, names, &text, error) && operating_log(op, utc_s, error);
    if (good) {
        queue_message(op, &text);
    }
    buf_free(&text);
    return good;
}

static bool send_due_message(struct operating *op, struct error *error)
{
    struct buf message = buf_take(&op->unsaved.message);
    bool good = send_text(op, &message, error);
    if (message.length > 0) {
        op->said_by = station_state(op->contest_log->station)->keyer.queued;
    }
    buf_free(&message);
    return good;
}

static void warn_if_overdue(struct operating *op)
{
    struct station *station = op->contest_log->station;
    struct unsaved_contacts *unsaved = &op->unsaved;
    if (unsaved->count > 0 && station_state(station)->now_us >= unsaved->overdue_us) {
        station_notice(station, NOTICE_WARNING,
                       "The disk is slow, and %s is not in the file yet.%s",
                       unsaved->entries[unsaved->count - 1].call.text,
                       unsaved->message.length > 0 ? " The message is not sent." : "");
        unsaved->overdue_us = NEVER;
        operating_drop_message(op);
    }
}

/* The first contact that was lost returns to the fields, since the serial number is its own again.
 * The next one, or else what has been typed since, can be brought back as if it had been wiped. */
static void bring_back_lost(struct operating *op)
{
    const struct unsaved_contacts *unsaved = &op->unsaved;
    size_t lost = op->contest_log->log->lost_count;
    size_t first = lost < unsaved->count ? unsaved->count - lost : 0;
    operating_cancel(op);
    op->entry = unsaved->entries[first];
    if (first + 1 < unsaved->count) {
        op->wiped = unsaved->entries[first + 1];
    }
}

enum async_status operating_finish_logging(struct operating *op, struct error *error)
{
    notice_stops(op);
    warn_if_overdue(op);
    enum async_status status = contest_log_added(op->contest_log, error);
    if (status == ASYNC_WAIT || op->unsaved.count == 0) {
        return status;
    }
    if (status == ASYNC_FAILED) {
        operating_drop_message(op);
        bring_back_lost(op);
    } else if (!send_due_message(op, error)) {
        error_prefix(error, "Logged, but not sent: ");
        status = ASYNC_FAILED;
    }
    operating_forget_unsaved(op);
    return status;
}

bool operating_enter(struct operating *op, int64_t utc_s, struct error *error)
{
    if (op->revisit.active) {
        return operating_log(op, utc_s, error);
    }
    notice_stops(op);
    struct entry_step step = operating_next_step(op);
    if (step.tunes) {
        return tune(op, error);
    }
    if (step.logs) {
        return log_and_send(op, step.messages, utc_s, error);
    }
    bool refused = step.refusal.kind != FAIL_NONE;
    if (!refused && !operating_play(op, step.messages, error)) {
        return false;
    }
    if (step.move_to != op->entry.at) {
        entry_go(&op->entry, step.move_to);
        op->entry.moved_by_enter = !refused;
    }
    *error = step.refusal;
    return !refused;
}

static void press_space(struct operating *op)
{
    const struct contest_log *contest_log = op->contest_log;
    struct entry *entry = &op->entry;
    if (entry->at != AT_CALL && contest_log->contest.fields[entry->at].kind == FIELD_TEXT) {
        entry_type(entry, &contest_log->contest, " ");
    } else if (entry->moved_by_enter) {
        entry->moved_by_enter = false;
    } else {
        if (entry->at != AT_CALL && !*entry_text(entry, entry->at) && contest_log->log) {
            entry_fill(
                entry,
                expected_exchange_value(contest_log, entry->call.text, (size_t)entry->at).text);
        }
        entry_go(entry, entry_neighbour(entry, &contest_log->contest, 1, false));
    }
}

void operating_type(struct operating *op, const char *text)
{
    struct station *station = op->contest_log->station;
    /* Someone is answering, and the next CQ has begun over them. */
    if (op->auto_cq.interrupted && keyer_busy(station)) {
        station_stop(station);
    }
    op->auto_cq.interrupted = op->revisit.delete_armed = false;
    op->auto_cq.left = 0;
    while (*text) {
        const char *start = text;
        char character[5];
        text_next_char(&text);
        text_format(character, sizeof character, "%.*s", (int)(text - start), start);
        if (*character == ' ') {
            press_space(op);
        } else {
            entry_type(&op->entry, &op->contest_log->contest, character);
        }
    }
}

void operating_cancel(struct operating *op)
{
    if (!op->revisit.active && !entry_is_empty(&op->entry)) {
        op->wiped = op->entry;
    }
    operating_begin_anew(op);
}

void operating_wipe(struct operating *op)
{
    if (op->revisit.active || !entry_is_empty(&op->entry)) {
        operating_cancel(op);
    } else {
        op->entry = op->wiped;
        op->wiped = ENTRY_EMPTY;
    }
}

void operating_matches(const struct operating *op, struct matches *matches, size_t *worked)
{
    const struct contest_log *contest_log = op->contest_log;
    const char *part = op->entry.call.text;
    bool wanted = strlen(part) >= 2 && !entry_holds_frequency(&op->entry);
    matches->count = 0;
    if (wanted && contest_log->log) {
        calls_match(&contest_log->log->book.calls, part, matches);
    }
    *worked = matches->count;
    if (wanted) {
        calls_match(&contest_log->lookup.calls, part, matches);
    }
}

void operating_switch(struct operating *op, enum operating_style style)
{
    if (op->style == OPERATING_RUN && op->run_hz == 0) {
        mark_run_frequency(op);
    }
    if (style != OPERATING_RUN) {
        op->auto_cq.left = 0;
    }
    op->style = style;
}

bool operating_return(struct operating *op, struct error *error)
{
    struct station *station = op->contest_log->station;
    if (op->run_hz == 0) {
        return FAIL(error, FAIL_REFUSED, "There is no run frequency yet. Call CQ first.");
    }
    if (!station_jump(station, op->run_hz, error) ||
        (tuning_mode(station) != op->run_mode && op->run_mode != MODE_UNKNOWN &&
         !station_set(station, tuning_mode_control(station), op->run_mode, error))) {
        return false;
    }
    op->style = OPERATING_RUN;
    operating_cancel(op);
    return true;
}

int64_t operating_tick(struct operating *op, int64_t now_us)
{
    notice_stops(op);
    if (op->revisit.active && entry_edit_is_stale(op)) {
        operating_begin_anew(op);
    }
    if (op->entry.said && op->style == OPERATING_SEARCH &&
        llabs(tuning_freq(op->contest_log->station) - op->said_on_hz) > SAME_STATION_HZ) {
        op->entry.said = 0;
    }
    if (op->entry.at >= (int)op->contest_log->contest.field_count) {
        entry_go(&op->entry, AT_CALL);
    }
    return op->auto_cq.left > 0 ? auto_cq_tick(op, now_us) : NEVER;
}
