#include "server/wsjtx/wsjtx_queue.h"

#include <stdlib.h>
#include <string.h>

#include "command/cmd/cmd_log.h"
#include "log/known_contacts.h"

#define RETRY_US (30 * US_PER_S)

bool wsjtx_queue_add(struct wsjtx_queue *queue, struct wsjtx_contact *logged, struct error *error)
{
    if (queue->count == WSJTX_QUEUE_LIMIT) {
        buf_free(&logged->record);
        return FAIL(error, FAIL_BUSY, "%d contacts are waiting for the log already.",
                    WSJTX_QUEUE_LIMIT);
    }
    queue->contacts =
        must_grow(queue->contacts, queue->count, &queue->capacity, sizeof *queue->contacts);
    queue->contacts[queue->count++] = *logged;
    queue->retry_us = 0;
    return true;
}

static void drop_first(struct wsjtx_queue *queue)
{
    buf_free(&queue->contacts[0].record);
    memmove(queue->contacts, queue->contacts + 1, --queue->count * sizeof *queue->contacts);
    queue->writing = false;
    queue->trouble = (struct error){0};
}

static void try_later(struct wsjtx_queue *queue, const struct contest_state *state, int64_t now_us)
{
    queue->writing = false;
    queue->retry_us = now_us + RETRY_US;
    queue->log_opening = state->contest_log.openings;
}

static void tell_of_trouble(struct wsjtx_queue *queue, const struct contest_state *state,
                            const struct error *why)
{
    if (strcmp(why->text, queue->trouble.text) != 0) {
        station_notice(state->shell->station, NOTICE_WARNING,
                       "%s from WSJT-X is kept until it can be logged. %s",
                       queue->contacts[0].call.text, why->text);
    }
    queue->trouble = *why;
}

/* A failed write takes back all that was on its way, so this one never goes behind a typed one. */
static bool log_is_idle(const struct contest_state *state)
{
    return !state->contest_log.adding && state->op.unsaved.count == 0;
}

/* Returns whether there may be more to do at once. */
static bool advance_first(struct wsjtx_queue *queue, struct contest_state *state, int64_t now_us)
{
    const struct wsjtx_contact *first = &queue->contacts[0];
    struct contest_log *contest_log = &state->contest_log;
    struct error error;
    enum async_status status = cmd_log_prepare(state, &error);
    if (status == ASYNC_WAIT || (status == ASYNC_DONE && !log_is_idle(state))) {
        return false;
    }
    if (status == ASYNC_DONE &&
        known_contacts_find(&contest_log->log->book, first->call.text, &first->contact)) {
        station_notice(state->shell->station, NOTICE_STATUS,
                       queue->writing ? "Logged %s from WSJT-X."
                                      : "%s from WSJT-X is in the log already.",
                       first->call.text);
        drop_first(queue);
        return true;
    }
    if (status == ASYNC_DONE && queue->writing) {
        error_set(&error, FAIL_SYSTEM, "It is tried again every %d s.", (int)(RETRY_US / US_PER_S));
    } else if (status == ASYNC_DONE &&
               contest_log_add_record(contest_log, &first->record, &error)) {
        queue->writing = true;
        return true;
    }
    tell_of_trouble(queue, state, &error);
    try_later(queue, state, now_us);
    return false;
}

int64_t wsjtx_queue_tick(struct wsjtx_queue *queue, struct contest_state *state, int64_t now_us)
{
    if (queue->count == 0) {
        return NEVER;
    }
    bool is_due = now_us >= queue->retry_us || queue->log_opening != state->contest_log.openings;
    if (is_due && advance_first(queue, state, now_us)) {
        loop_again(state->shell->loop);
    }
    return now_us < queue->retry_us ? queue->retry_us : NEVER;
}

void wsjtx_queue_flush(struct wsjtx_queue *queue, struct contest_state *state)
{
    struct contest_log *contest_log = &state->contest_log;
    if (!contest_log->log || state->log_outdated || queue->trouble.kind != FAIL_NONE) {
        return;
    }
    while (queue->count > 0) {
        const struct wsjtx_contact *first = &queue->contacts[0];
        if (!known_contacts_find(&contest_log->log->book, first->call.text, &first->contact) &&
            !contest_log_add_record(contest_log, &first->record, &(struct error){0})) {
            queue->writing = false;
            return;
        }
        drop_first(queue);
    }
}

bool wsjtx_queue_free(struct wsjtx_queue *queue, struct error *error)
{
    size_t lost = queue->count - queue->writing;
    for (size_t i = 0; i < queue->count; i++) {
        buf_free(&queue->contacts[i].record);
    }
    free(queue->contacts);
    *queue = (struct wsjtx_queue){0};
    return lost == 0 ||
           FAIL(error, FAIL_SYSTEM,
                "%zu contact%s from WSJT-X did not reach the log. Use 'log import' on its "
                "wsjtx_log.adi.",
                lost, lost == 1 ? "" : "s");
}
