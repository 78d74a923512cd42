/* The TRX-2's Test mode, in which single letters act at once. Only "I", "u" and "U" are sent:
 * others halt the processor or change stored values. */
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "radio/juma/trx2.h"

enum { FIRST_BYTE_MS = 1000, QUIET_MS = 300, LONGEST_DUMP = 1000, TRIES = 3, SETTING_COUNT = 30 };

/* An operation's `step`. */
enum { ASKED_NOTHING = 0, ASKED_HELP, ASKED_DUMP };

#define REMEDY                                                                                     \
    "On its panel, hold DISPLAY and set RS-232 to Test; afterwards set it back to a CAT mode."

/* The dump with NULs dropped and every kind of line ending made LF. */
static void take_text(const struct radio_op *op, struct buf *text)
{
    buf_add_text(text, "");
    for (size_t i = 0; i < op->held_length; i++) {
        uint8_t byte = op->held[i];
        if (byte == CR || byte == '\n') {
            buf_add_char(text, '\n');
        } else if (byte == '\t') {
            buf_add_char(text, ' ');
        } else if (byte != 0) {
            buf_add_char(text, (char)(byte >= ' ' && byte < 0x7F ? byte : '?'));
        }
    }
}

/* A value may hold a second colon; a heading holds none. */
static bool read_settings(char *text, struct buf *report)
{
    size_t count = 0;
    buf_truncate(report, 0);
    for (char *line; (line = text_next_line(&text));) {
        char *colon = strchr(line, ':');
        if (colon) {
            *colon = '\0';
            buf_printf(report, "%s: %s\n", text_trim(line), text_trim(colon + 1));
            count++;
        }
    }
    return count >= SETTING_COUNT / 2 && text_contains(buf_text(report), "Reference");
}

/* "VFO-A: 3.70000 MHz LSB". Returns the channel's place, or -1. */
static int read_channel(const char *line, struct radio_channel *channel)
{
    const char *at = strstr(line, "VFO-");
    if (!at || at[4] < 'A' || at[4] > 'Z' || !strchr(at, ':')) {
        return -1;
    }
    const char *number = strchr(at, ':') + 1;
    *channel = (struct radio_channel){.used = true};
    const char *rest = number_scan(number + strspn(number, " "), 6, &channel->vfo[0].freq_hz);
    if (!rest || !text_starts(rest += strspn(rest, " "), "MHz")) {
        return -1;
    }
    rest += strlen("MHz");
    channel->vfo[0].mode = control_mode_by_name(rest + strspn(rest, " "));
    channel->vfo[1] = channel->vfo[0];
    return at[4] - 'A';
}

static bool read_channels(char *text, struct trx2 *trx2)
{
    uint32_t seen = 0;
    for (char *line; (line = text_next_line(&text));) {
        struct radio_channel channel;
        int at = read_channel(text_trim(line), &channel);
        if (at >= 0) {
            trx2->channels[at] = channel;
            seen |= BIT(at);
        }
    }
    trx2->has_channels = seen == BIT(TRX2_CHANNEL_COUNT) - 1;
    return trx2->has_channels;
}

static enum progress ask(struct trx2 *trx2, struct exchange *out, const char *letter,
                         const char *what)
{
    trx2->dumping = true;
    exchange_add_text(out, letter);
    out->reply_length = LONGEST_DUMP;
    return exchange_await_quiet(out, FIRST_BYTE_MS, QUIET_MS, what);
}

static enum progress ask_dump(struct trx2 *trx2, const struct radio_op *op, struct exchange *out)
{
    return op->kind == OP_DUMP_SETTINGS ? ask(trx2, out, "u", "settings dump")
                                        : ask(trx2, out, "U", "memory dump");
}

static enum progress check_help(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct identity heard = {0};
    bool ended = false;
    identify_hear(&heard, op->held, op->held_length, &ended);
    if (heard.kind == IDENTITY_TEST_MODE || heard.kind == IDENTITY_COMMAND_TABLE) {
        op->step = ASKED_DUMP;
        return ask_dump(radio->state, op, out);
    }
    if (identify_settled(&heard) && heard.kind != IDENTITY_AMPLIFIER_MODE) {
        return identify_refuse(radio, &heard, op);
    }
    return OP_FAIL(op, FAIL_UNREACHABLE, "No TRX-2 answers in Test mode. " REMEDY);
}

static enum progress check_dump(struct trx2 *trx2, struct radio_op *op, struct exchange *out)
{
    struct buf text = {0};
    take_text(op, &text);
    bool whole = op->kind == OP_DUMP_SETTINGS ? read_settings(text.data, &op->report)
                                              : read_channels(text.data, trx2);
    buf_free(&text);
    if (whole) {
        return OP_DONE;
    }
    if (++op->tries < TRIES) {
        return ask_dump(trx2, op, out);
    }
    return OP_FAIL(op, FAIL_UNREACHABLE,
                   "The list from the TRX-2 came incomplete each time. Check the cable, or try a "
                   "lower baud rate.");
}

static enum progress fetch(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct trx2 *trx2 = radio->state;
    if (op->step == ASKED_HELP) {
        return check_help(radio, op, out);
    }
    if (op->step == ASKED_DUMP) {
        return check_dump(trx2, op, out);
    }
    if (op->kind == OP_READ_CHANNEL && op->value > 1 && trx2->has_channels) {
        return OP_DONE;
    }
    op->step = ASKED_HELP;
    return ask(trx2, out, "I", "Test mode help");
}

enum progress trx2_service(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct trx2 *trx2 = radio->state;
    bool channel = op->kind == OP_READ_CHANNEL;
    trx2->dumping = false;
    if (trx2->in_cat_mode) {
        return OP_FAIL(op, FAIL_REFUSED,
                       "The TRX-2 lists its settings and memories only in Test mode. " REMEDY);
    }
    if (channel && !exchange_has_channel(radio, op)) {
        return OP_FAILED;
    }
    enum progress progress = fetch(radio, op, out);
    if (progress == OP_DONE && channel) {
        op->channel = trx2->channels[op->value - 1];
    }
    return progress;
}
