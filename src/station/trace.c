#include "station/trace.h"

#include "base/text.h"
#include "station/internal.h"

enum { LONGEST_LINE_BYTES = 64 };

static const char *const op_names[] = {
    [OP_CONNECT] = "connect",
    [OP_CLOSE] = "close",
    [OP_GET] = "read",
    [OP_SET] = "set",
    [OP_KEY] = "key",
    [OP_UNKEY] = "unkey",
    [OP_GET_TEXT] = "read the beacon text",
    [OP_SET_TEXT] = "set the beacon text",
    [OP_SAVE_TEXT] = "save the beacon text",
    [OP_START_BEACON] = "start the beacon",
    [OP_SEND_MORSE] = "send Morse",
    [OP_RESTORE] = "restore settings",
    [OP_RESTART] = "restart",
    [OP_SWAP_VFO] = "swap VFOs",
    [OP_TUNER] = "tuner",
    [OP_INFO] = "read information",
    [OP_DUMP_SETTINGS] = "read settings",
    [OP_STORE_CHANNEL] = "store a channel",
    [OP_RECALL_CHANNEL] = "recall a channel",
    [OP_READ_CHANNEL] = "read a channel",
    [OP_WRITE_CHANNEL] = "write a channel",
    [OP_COMMIT_CHANNELS] = "commit channels",
};

void trace_flush(struct station *station)
{
    struct buf *bytes = &station->untraced;
    if (station->hooks.trace && bytes->length > 0) {
        station->hooks.trace(station->hooks.context, TRACE_RECEIVED, (const uint8_t *)bytes->data,
                             bytes->length, NULL);
    }
    buf_truncate(bytes, 0);
}

void trace_received(struct station *station, const uint8_t *bytes, size_t length)
{
    if (station->untraced.length >= LONGEST_LINE_BYTES) {
        trace_flush(station);
    }
    if (station->hooks.trace) {
        buf_add(&station->untraced, bytes, length);
    }
}

void trace_bytes(struct station *station, enum trace_kind kind, const uint8_t *bytes, size_t length,
                 const char *meaning)
{
    trace_flush(station);
    if (station->hooks.trace) {
        station->hooks.trace(station->hooks.context, kind, bytes, length, meaning);
    }
}

void trace_text(struct station *station, const char *text)
{
    trace_bytes(station, TRACE_EVENT, NULL, 0, text);
}

void trace_sent(struct station *station, const struct radio_op *op, const struct exchange *sent)
{
    if (!station->hooks.trace) {
        return;
    }
    struct buf meaning = {0};
    buf_add_text(&meaning, op_names[op->kind]);
    if (op->kind == OP_GET || op->kind == OP_SET) {
        buf_printf(&meaning, " %s", control_table[op->control].name);
    }
    if (op->kind == OP_SET) {
        buf_printf(&meaning, " %s", values_text(op->control, op->value).text);
    }
    if (sent->what) {
        buf_printf(&meaning, ": %s", sent->what);
    }
    trace_bytes(station, TRACE_SENT, sent->bytes, sent->length, meaning.data);
    buf_free(&meaning);
}

void trace_event(struct station *station, const struct radio_event *event)
{
    if (!station->hooks.trace) {
        return;
    }
    char text[96] = "";
    trace_flush(station);
    if (event->kind == EVENT_VALUE) {
        text_format(text, sizeof text, "%s is %s", control_table[event->control].name,
                    values_text(event->control, event->value).text);
    } else if (event->kind == EVENT_ANSWER && event->value != OUTCOME_DONE) {
        text_copy(text, sizeof text, event->value == OUTCOME_REJECTED ? "rejected" : "garbled");
    } else if (event->kind == EVENT_KNOB || event->kind == EVENT_KEYPAD) {
        text_format(text, sizeof text, "remote %s %d", event->kind == EVENT_KNOB ? "knob" : "key",
                    (int)event->value);
    }
    if (text[0]) {
        trace_text(station, text);
    }
}

void trace_format_time(struct buf *out, int64_t elapsed_us)
{
    buf_printf(out, "%12s ", number_text(elapsed_us, 6).text);
}

void trace_format(struct buf *out, enum trace_kind kind, const uint8_t *bytes, size_t length,
                  const char *meaning)
{
    static const char signs[] = {[TRACE_SENT] = '>', [TRACE_RECEIVED] = '<', [TRACE_EVENT] = '='};
    buf_add_char(out, signs[kind]);
    for (size_t i = 0; i < length; i++) {
        buf_printf(out, " %02X", bytes[i]);
    }
    if (length > 0) {
        buf_add_text(out, "  |");
        for (size_t i = 0; i < length; i++) {
            buf_add_char(out, (char)(bytes[i] >= ' ' && bytes[i] <= '~' ? bytes[i] : '.'));
        }
        buf_add_text(out, meaning ? "| " : "|");
    }
    if (meaning) {
        buf_add_char(out, ' ');
        text_add_safe(out, meaning, false);
    }
    buf_add_char(out, '\n');
}
