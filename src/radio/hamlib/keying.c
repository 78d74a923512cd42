#include "radio/hamlib/keying.h"

#include <string.h>

/* Some radios take no more Morse than this at once, and drop the rest in silence. */
enum { PIECE_LENGTH = 20 };

/* Morse may wait for room in the radio, and a key-down for the sets before it. */
enum { KEYING_MS = 7000 };

/* A stop of Morse that draws no answer may have been lost, so the next unkey repeats it. */
enum { MORSE_STOP_TRIES = 2 };

static const struct {
    const char *prosign;
    char character;
} prosigns[] = {{"<AR>", '+'}, {"<BT>", '='}, {"<KN>", '('}, {"<AS>", '&'}};

static enum progress ask_ptt(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    protocol_ask(hamlib_link_begin(radio), out, "get_ptt", hamlib_link_any_vfo(radio), NULL, NULL);
    return hamlib_link_await(out, "PTT query");
}

static enum progress take_ptt(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct hamlib_link *link = radio->state;
    const struct protocol_reply *reply = &link->protocol.replies[0];
    int64_t ptt = link->keyed;
    if (protocol_is_lacking(reply->code)) {
        radio->caps.controls[CTL_PTT].can |= CAN_ESTIMATE;
    } else {
        enum progress progress = hamlib_link_judge(op, reply, 1);
        if (progress != OP_DONE) {
            return progress;
        }
        if (!number_parse_int(reply->values[0], 0, 3, &ptt)) {
            return OP_RETRY;
        }
    }
    radio_report(radio, CTL_PTT, ptt != 0);
    return OP_DONE;
}

/* A radio with two ways of keying would send its microphone in a data mode, unless told. */
static const char *ptt_argument(const struct radio *radio, enum ptt_source source)
{
    static const char *const numbers[] = {
        [PTT_SOURCE_ANY] = "1", [PTT_SOURCE_MIC] = "2", [PTT_SOURCE_DATA] = "3"};
    static const uint32_t data_modes = BIT(MODE_PKTLSB) | BIT(MODE_PKTUSB) | BIT(MODE_PKTFM);
    const struct hamlib_link *link = radio->state;
    bool sends_on_b = (link->vfo == VFO_B) != link->split;
    enum control mode = sends_on_b && radio_has(radio, CTL_MODE_B) ? CTL_MODE_B : CTL_MODE_A;
    bool data = data_modes & BIT(radio->values[mode]);
    bool implied = source == PTT_SOURCE_ANY && data && link->profile.has_data_ptt;
    return numbers[implied ? PTT_SOURCE_DATA : source];
}

static enum progress key(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct hamlib_link *link = radio->state;
    if (link->profile.lacks_ptt) {
        return OP_FAIL(op, FAIL_UNSUPPORTED,
                       "The rigctld has no PTT. Start it with --ptt-type, or give --ptt-port.");
    }
    const char *argument = ptt_argument(radio, (enum ptt_source)op->value);
    link->keyed = true;
    protocol_ask(hamlib_link_begin(radio), out, "set_ptt", hamlib_link_any_vfo(radio), argument,
                 NULL);
    return exchange_await(out, 0, KEYING_MS, "key");
}

/* An old rigctld, or an imitation, may not know the second command, and then sends no reply.
 * In VFO mode, 4.5 would take the next command for its VFO; to others the word is a harmless query.
 */
static enum progress unkey(struct radio *radio, struct exchange *out)
{
    const struct hamlib_link *link = radio->state;
    struct protocol *protocol = hamlib_link_begin(radio);
    protocol_ask(protocol, out, "set_ptt", hamlib_link_any_vfo(radio), "0", "0");
    if (link->morse_stops_left > 0 || !link->stop_morse_stalls) {
        exchange_printf(out, "+\\stop_morse%s\n", hamlib_link_any_vfo(radio) ? " currVFO" : "");
        if (link->is_hamlib) {
            protocol_expect(protocol, "stop_morse", NULL);
        }
    }
    return hamlib_link_await(out, "unkey");
}

/* Learns from the part of the exchange that was answered, even if the rest was not. */
static enum progress note_unkey(struct radio *radio, const struct radio_op *op)
{
    struct hamlib_link *link = radio->state;
    const struct protocol_reply *replies = link->protocol.replies;
    if (replies[0].code == RPRT_OK) {
        bool stalled = protocol_is_unanswered(replies[1].code);
        link->keyed = false;
        if (!stalled) {
            link->morse_stops_left = 0;
        } else if (link->morse_stops_left > 0) {
            link->morse_stops_left--;
        }
        link->stop_morse_stalls |= stalled;
    }
    return exchange_failed(op) || protocol_is_unanswered(replies[1].code) ? OP_RETRY : OP_DONE;
}

static enum progress move_tuner(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    if (op->value == TUNER_TUNE) {
        protocol_ask(hamlib_link_begin(radio), out, "vfo_op", hamlib_link_any_vfo(radio), "TUNE",
                     NULL);
        return exchange_await(out, 0, KEYING_MS, "tuner start");
    }
    if (op->value != TUNER_BYPASS || !(radio->caps.controls[CTL_TUNER_IN].can & CAN_SET)) {
        return OP_FAIL(op, FAIL_UNSUPPORTED,
                       "The rigctld has no such move for this tuner. 'tuner tune' starts it.");
    }
    protocol_ask(hamlib_link_begin(radio), out, "set_func", hamlib_link_any_vfo(radio), "TUNER 0",
                 NULL);
    return hamlib_link_await(out, "tuner bypass");
}

static enum progress note_tuner(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    if (op->value == TUNER_BYPASS) {
        radio_report(radio, CTL_TUNER_IN, 0);
    }
    return OP_DONE;
}

/* Returns '\0' for a symbol that cannot be spelt. */
static char spelling(const char *symbol)
{
    for (size_t i = 0; i < COUNT_OF(prosigns); i++) {
        if (strcmp(prosigns[i].prosign, symbol) == 0) {
            return prosigns[i].character;
        }
    }
    bool is_one_character = symbol[0] >= ' ' && symbol[0] <= '~' && symbol[1] == '\0';
    return (char)(is_one_character ? symbol[0] : '\0');
}

bool keying_knows_symbol(const struct radio *radio, const char *text)
{
    (void)radio;
    return spelling(text) != '\0';
}

/* Versions of rigctld differ on whether a space after the command's letter is text. So there is
 * none, and a piece does not end just before a space. */
static enum progress send_morse(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    size_t count = (size_t)min_i64((int64_t)op->symbol_count, PIECE_LENGTH);
    while (count > 1 && count < op->symbol_count && op->symbols[count].text[0] == ' ') {
        count--;
    }
    op->symbol_count = count;
    exchange_add_text(out, op->symbols[0].text[0] == ' ' ? "+b " : "+b");
    for (size_t i = 0; i < count; i++) {
        exchange_add_byte(out, spelling(op->symbols[i].text));
    }
    exchange_add_byte(out, '\n');
    protocol_expect(hamlib_link_begin(radio), "send_morse", NULL);
    hamlib_link_of(radio)->morse_stops_left = MORSE_STOP_TRIES;
    return exchange_await(out, 0, KEYING_MS, "Morse");
}

enum progress keying_advance(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const reading[] = {ask_ptt, take_ptt, NULL};
    static exchange_stage *const keying[] = {key, hamlib_link_confirm, NULL};
    static exchange_stage *const tuning[] = {move_tuner, hamlib_link_confirm, note_tuner, NULL};
    static exchange_stage *const sending[] = {send_morse, hamlib_link_confirm, NULL};
    switch (op->kind) {
    case OP_GET:
        return op->control == CTL_PTT ? exchange_run(reading, radio, op, out)
                                      : exchange_unsupported(radio, op);
    case OP_KEY:
        return exchange_run(keying, radio, op, out);
    case OP_UNKEY:
        return op->outcome == OUTCOME_FIRST ? unkey(radio, out) : note_unkey(radio, op);
    case OP_TUNER:
        return exchange_run(tuning, radio, op, out);
    case OP_SEND_MORSE:
        return exchange_run(sending, radio, op, out);
    default:
        return exchange_unsupported(radio, op);
    }
}
