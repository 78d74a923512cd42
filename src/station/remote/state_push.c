#include "station/remote/state_push.h"

#include <string.h>

#include "base/text.h"
#include "station/consoles.h"
#include "station/internal.h"

/* With its beats unconfirmed for this long, a console is sent nothing but beats. */
#define BEHIND_US (1300 * US_PER_MS)
/* A beat that is nearly due goes with a message, and saves a packet. */
#define EARLY_BEAT_US (100 * US_PER_MS)

#define NOTICE_BACKLOG 32768
#define TRACE_BACKLOG 4096

void state_push_event(struct attachment *attachment, enum part part, struct buf *fields)
{
    record_add(&attachment->events, part, fields);
    buf_free(fields);
    attachment->urgent |= part != PART_TRACE;
}

void state_push_notice(struct attachment *attachment, enum notice_level level, const char *text)
{
    if (attachment->greeted && !attachment->ended && attachment->events.length < NOTICE_BACKLOG) {
        struct buf fields = {0};
        struct codec codec = {.out = &fields};
        struct error notice;
        text_copy(notice.text, sizeof notice.text, text);
        codec_number(&codec, level, 0, NOTICE_FAILURE);
        codec_text(&codec, notice.text, sizeof notice.text);
        state_push_event(attachment, PART_NOTICE, &fields);
    }
}

void state_push_trace(struct attachment *attachment, int64_t time_us, const char *entry)
{
    if (!attachment->hello.tracing || attachment->ended) {
        return;
    }
    if (attachment->events.length > TRACE_BACKLOG) {
        attachment->skipped_trace_lines++;
        return;
    }
    struct buf fields = {0};
    struct buf text = {0};
    struct codec codec = {.out = &fields};
    buf_add_text(&text, entry);
    codec_number(&codec, time_us - attachment->beat.start_us, 0, CODEC_LONGEST_US);
    codec_long_text(&codec, &text, SENT_TEXT_LIMIT);
    codec_size(&codec, &attachment->skipped_trace_lines, INT32_MAX);
    attachment->skipped_trace_lines = 0;
    state_push_event(attachment, PART_TRACE, &fields);
    buf_free(&text);
}

uint64_t state_push_interruptions(const struct attachment *attachment)
{
    const struct station_state *state = &attachment->station->state;
    return state->tx.stops - attachment->own_stops +
           consoles_failures(attachment->station, attachment->id) + attachment->refusals;
}

static void take_snapshot(const struct attachment *attachment, struct snapshot *snapshot)
{
    const struct station *station = attachment->station;
    struct station_state *state = &snapshot->state;
    *state = station->state;
    state->tx.stops -= attachment->own_stops;
    state->tx.serial =
        state->tx.request.owner.console == attachment->id ? attachment->tx_serial : 0;
    state->failures = consoles_failures(station, attachment->id);
    /* It changes with every query, and only explains a radio that is not ready. */
    state->link.heard &= state->link.state != LINK_READY;
    state->sharing.own_id = attachment->id;
    text_copy(state->keypad.entry, sizeof state->keypad.entry, keypad_entry(station));
    snapshot->served = attachment->served;
    snapshot->refusals = attachment->refusals;
    snapshot->reply_overdue = state->now_us > state->link.overdue_us;
    snapshot->host_options = options_of_host(station);
    snapshot->tuning = station->tuning;
    snapshot->for_operator = station->tx.for_operator;
    snapshot->scan_at = station->scanner.at;
    snapshot->lists = NULL;
}

/* Appends the parts from `first` to before `end` that differ from those last sent. A console's
 * snapshot begins as zeros, and a record's last zeros go without saying. */
static void add_changed_parts(struct attachment *attachment, struct snapshot *snapshot,
                              unsigned first, unsigned end, struct buf *out)
{
    struct buf fields = {0};
    struct codec codec = {.out = &fields, .epoch_us = attachment->beat.start_us};
    for (unsigned part = first; part < end; part++) {
        struct buf *sent = &attachment->parts[part];
        buf_truncate(&fields, 0);
        if (!snapshot_code_part(&codec, snapshot, part)) {
            continue;
        }
        while (fields.length > 0 && fields.data[fields.length - 1] == 0) {
            buf_truncate(&fields, fields.length - 1);
        }
        bool is_unsent_value = !sent->data && part >= PART_FIRST_VALUE && part < PART_FIRST_CAPS;
        bool is_needless =
            is_unsent_value &&
            !controls_has(attachment->station, (enum control)(part - PART_FIRST_VALUE));
        bool is_same = !is_unsent_value && fields.length == sent->length &&
                       memcmp(buf_text(&fields), buf_text(sent), fields.length) == 0;
        if (!is_needless && !is_same) {
            buf_truncate(sent, 0);
            buf_add(sent, buf_text(&fields), fields.length);
            record_add(out, part, &fields);
        }
    }
    buf_free(&fields);
}

/* Returns when to try again, if something may have been held back. */
static int64_t add_state(struct attachment *attachment, struct buf *message)
{
    int64_t now_us = attachment->station->state.now_us;
    int64_t allowed_us = attachment->pushed_us + attachment->beat.spacing_us;
    struct snapshot snapshot;
    take_snapshot(attachment, &snapshot);
    add_changed_parts(attachment, &snapshot, PART_TRANSMIT, PART_TRANSMIT + 1, message);
    if (now_us < allowed_us && !attachment->urgent && message->length == 0) {
        return allowed_us;
    }
    add_changed_parts(attachment, &snapshot, PART_PROGRESS, PART_END, message);
    series_add_changes(&attachment->series, &attachment->station->state, message);
    buf_add(message, buf_text(&attachment->events), attachment->events.length);
    buf_truncate(&attachment->events, 0);
    attachment->urgent = false;
    int64_t overdue_us = snapshot.state.link.overdue_us;
    return snapshot.reply_overdue || overdue_us == NEVER ? NEVER : overdue_us + 1;
}

int64_t state_push(struct attachment *attachment)
{
    struct heartbeat *beat = &attachment->beat;
    int64_t now_us = attachment->station->state.now_us;
    if (!attachment->greeted || attachment->ended) {
        return NEVER;
    }
    bool is_first = attachment->pushed_us == 0;
    bool behind = attachment->out.length > 0 || heartbeat_unconfirmed_us(beat, now_us) > BEHIND_US;
    struct buf message = {0};
    int64_t due_us = behind && !is_first ? NEVER : add_state(attachment, &message);
    int64_t early_us = message.length > 0 ? EARLY_BEAT_US : 0;
    if (is_first || now_us >= beat->sent_us + HEARTBEAT_US - early_us) {
        heartbeat_add(beat, &attachment->out, now_us);
    }
    if (message.length > 0) {
        attachment->pushed_us = now_us;
        record_add(&attachment->out, MESSAGE_STATE, &message);
    }
    buf_free(&message);
    return min_i64(due_us, beat->sent_us + HEARTBEAT_US);
}
