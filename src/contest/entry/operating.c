#include "contest/entry/operating.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "contest/entry/auto_cq.h"
#include "contest/entry/entry_edit.h"
#include "contest/entry/operating_parts.h"

/* Further than this from where we called, it is another station. */
#define SAME_STATION_HZ 500
/* After this long the operator no longer expects Enter to transmit. */
#define DISK_PATIENCE_US (2 * US_PER_S)

void operating_init(struct operating *op, struct contest_log *contest_log)
{
    *op = (struct operating){
        .contest_log = contest_log,
        .entry = ENTRY_EMPTY,
        .wiped = {.entry = ENTRY_EMPTY},
        .enter_sends = true,
        .auto_cq = {.pause_us = 3 * US_PER_S},
    };
}

void operating_forget_unsaved(struct operating *op)
{
    operating_drop_message(op);
    free(op->unsaved.entries);
    op->unsaved = (struct unsaved_contacts){0};
}

static bool can_send(const struct operating *op)
{
    const struct station *station = op->contest_log->station;
    return !op->revisit.active && link_ready(station) && !station_state(station)->options.no_tx &&
           keyer_can_send(station) && contest_log_now(op->contest_log, 0).mode == CONTACT_CW;
}

static struct entry_step refusing(int move_to)
{
    return (struct entry_step){.move_to = move_to};
}

static void refuse_to_call_dupe(const struct operating *op, const struct entry *entry,
                                struct entry_step *step)
{
    const struct contest_log *contest_log = op->contest_log;
    struct contact now = contest_log_now(contest_log, contact_now_s());
    size_t index = contest_log->log->book.count;
    if (op->attended && *entry->call.text && step->messages[0] &&
        text_equal(step->messages[0], "my-call") &&
        contest_log_find_dupe(&contest_log->log->book, &contest_log->contest, entry->call.text,
                              &now, &entry->received, &index)) {
        *step = refusing(entry->at);
        error_set(&step->refusal, FAIL_REFUSED,
                  "%s is a dupe, so Enter does not call it. Esc wipes it.", entry->call.text);
    }
}

static void stop_at_unlisted_value(const struct operating *op, const struct entry *entry,
                                   struct entry_step *step)
{
    if (!step->logs || entry->warned) {
        return;
    }
    struct entry_warning warning = operating_warning_of(op, entry, AT_CALL);
    if (warning.kind == WARNING_UNLISTED) {
        *step = refusing(warning.field);
        step->warns = true;
        error_set(&step->refusal, FAIL_INVALID, "%s", warning.text);
    }
}

static bool enter_takes_offer(const struct operating *op, enum operating_key key)
{
    return key == PRESS_ENTER && op->style == OPERATING_SEARCH && operating_has_offer(op);
}

/* The key that takes a call can at most send ours, even if that was sent before. */
static struct entry_step step_with_offer(const struct operating *op)
{
    struct entry entry = operating_entry_with_offer(op);
    entry.said = 0;
    struct entry_step step = entry_step_next(&entry, &op->contest_log->contest, op->style,
                                             op->enter_sends && can_send(op));
    step.logs = false;
    refuse_to_call_dupe(op, &entry, &step);
    return step;
}

static struct entry_step step_of(const struct operating *op, enum operating_key key)
{
    const struct contest *contest = &op->contest_log->contest;
    struct entry entry = operating_sorted_entry(op);
    if (enter_takes_offer(op, key)) {
        return step_with_offer(op);
    }
    if (key == PRESS_ANSWER) {
        return entry_step_answer(&entry, contest, can_send(op));
    }
    struct entry_step step =
        key == PRESS_THANK
            ? entry_step_thank(&entry, contest, op->style, can_send(op))
            : entry_step_next(&entry, contest, op->style, op->enter_sends && can_send(op));
    refuse_to_call_dupe(op, &entry, &step);
    stop_at_unlisted_value(op, &entry, &step);
    return step;
}

struct entry_step operating_next_step(const struct operating *op)
{
    return step_of(op, PRESS_ENTER);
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
        operating_mark_run_frequency(op);
    }
    entry_warning_tell(op->contest_log, call.text, &received);
    if (!contest_log_add(op->contest_log, &call, &received, utc_s, error)) {
        return false;
    }
    keep_unsaved(op);
    op->unsaved.ends_run_contact |= op->attended && op->style == OPERATING_RUN;
    return true;
}

bool operating_log(struct operating *op, int64_t utc_s, struct error *error)
{
    operating_follow_dial(op);
    operating_end_typing(op);
    bool good = op->revisit.active ? entry_edit_save(op, error) : add_contact(op, utc_s, error);
    if (good) {
        operating_begin_anew(op);
    }
    return good;
}

/* The message is made first, while the serial number is still this contact's, but sent last: the
 * other station is thanked only for a contact that is in the file. */
static bool log_and_send(struct operating *op, const char *const *names, int64_t utc_s,
                         struct error *error)
{
    struct buf text = {0};
    bool good = operating_compose(op, names, &text, error) && operating_log(op, utc_s, error);
    if (good) {
        operating_hold_message(op, names, &text);
    }
    buf_free(&text);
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
    op->wiped.entry = ENTRY_EMPTY;
    operating_cancel(op);
    op->entry = unsaved->entries[first];
    if (first + 1 < unsaved->count) {
        op->wiped.entry = unsaved->entries[first + 1];
    }
    op->wiped.lost = true;
}

enum async_status operating_finish_logging(struct operating *op, struct error *error)
{
    operating_notice_stops(op);
    warn_if_overdue(op);
    enum async_status status = contest_log_added(op->contest_log, error);
    if (status == ASYNC_WAIT || op->unsaved.count == 0) {
        return status;
    }
    if (status == ASYNC_FAILED) {
        operating_drop_message(op);
        bring_back_lost(op);
    } else if (!operating_send_held_message(op, error)) {
        error_prefix(error, "Logged, but not sent: ");
        status = ASYNC_FAILED;
    }
    /* After the thanks are queued, since a key-down waits for the sets before it. */
    if (status == ASYNC_DONE && op->unsaved.ends_run_contact) {
        operating_clear_rit(op);
    }
    operating_forget_unsaved(op);
    return status;
}

static void forget_calls_made_elsewhere(struct operating *op)
{
    if (op->entry.said && op->style == OPERATING_SEARCH &&
        llabs(tuning_freq(op->contest_log->station) - op->said_on_hz) > SAME_STATION_HZ) {
        op->entry.said = 0;
    }
}

bool operating_press(struct operating *op, enum operating_key key, int64_t utc_s,
                     struct error *error)
{
    if (op->revisit.active && key != PRESS_ANSWER) {
        return operating_log(op, utc_s, error);
    }
    operating_notice_stops(op);
    operating_follow_dial(op);
    forget_calls_made_elsewhere(op);
    operating_end_typing(op);
    struct entry_step step = step_of(op, key);
    if (enter_takes_offer(op, key) && step.refusal.kind == FAIL_NONE) {
        op->entry = operating_entry_with_offer(op);
    }
    if (step.tunes) {
        return operating_tune(op, error);
    }
    if (step.logs) {
        return log_and_send(op, step.messages, utc_s, error);
    }
    bool refused = step.refusal.kind != FAIL_NONE;
    if (!refused && !operating_play(op, step.messages, error)) {
        return false;
    }
    if (step.move_to != op->entry.at) {
        entry_arrive(&op->entry, step.move_to);
        op->entry.moved_by_enter = !refused && step.move_to != AT_CALL;
    } else if (step.move_to == AT_CALL && strchr(op->entry.call.text, '?')) {
        entry_arrive(&op->entry, AT_CALL);
    }
    *error = step.refusal;
    if (step.warns) {
        op->entry.warned = true;
        error_set(error, FAIL_INVALID, "%s Press again to log it as it is.", step.refusal.text);
    }
    return !refused;
}

int64_t operating_tick(struct operating *op, int64_t now_us)
{
    operating_notice_stops(op);
    if (op->revisit.active && entry_edit_is_stale(op)) {
        operating_begin_anew(op);
    }
    operating_follow_dial(op);
    forget_calls_made_elsewhere(op);
    operating_update_fields(op);
    return op->auto_cq.left > 0 ? auto_cq_tick(op, now_us) : NEVER;
}
