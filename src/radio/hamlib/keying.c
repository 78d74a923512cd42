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
    protocol_ask(peer_begin(radio), out, "get_ptt", peer_any_vfo(radio), NULL, NULL);
    return peer_await(out, "PTT query");
}

static enum progress take_ptt(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct peer *peer = radio->state;
    const struct protocol_reply *reply = &peer->talk.replies[0];
    int64_t ptt = peer->keyed;
    if (peer_is_lacking(reply->code)) {
        radio->caps.controls[CTL_PTT].can |= CAN_ESTIMATE;
    } else {
        enum progress progress = peer_judge(op, reply, 1);
        if (progress != OP_DONE || !number_parse_int(reply->values[0], 0, 3, &ptt)) {
            return progress == OP_DONE ? OP_RETRY : progress;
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
    const struct peer *peer = radio->state;
    bool on_b = (peer->vfo == VFO_B) != peer->split && radio_has(radio, CTL_MODE_B);
    bool data = data_modes & BIT(radio->values[on_b ? CTL_MODE_B : CTL_MODE_A]);
    bool implied = source == PTT_SOURCE_ANY && data && peer->profile.has_data_ptt;
    return numbers[implied ? PTT_SOURCE_DATA : source];
}

static enum progress key(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct peer *peer = radio->state;
    if (peer->profile.lacks_ptt) {
        return OP_FAIL(op, FAIL_UNSUPPORTED,
                       "The rigctld has no PTT. Start it with --ptt-type, or give --ptt-port.");
    }
    const char *argument = ptt_argument(radio, (enum ptt_source)op->value);
    peer->keyed = true;
    protocol_ask(peer_begin(radio), out, "set_ptt", peer_any_vfo(radio), argument, NULL);
    return exchange_await(out, 0, KEYING_MS, "key");
}

/* An old rigctld, or an imitation, may not know the second command, and then sends no reply.
 * In VFO mode, 4.5 would take the next command for its VFO; to others the word is a harmless query.
 */
static enum progress unkey(struct radio *radio, struct exchange *out)
{
    const struct peer *peer = radio->state;
    struct protocol *talk = peer_begin(radio);
    protocol_ask(talk, out, "set_ptt", peer_any_vfo(radio), "0", "0");
    if (peer->morse_stops_left > 0 || !peer->stop_morse_stalls) {
        exchange_printf(out, "+\\stop_morse%s\n", peer_any_vfo(radio) ? " currVFO" : "");
        if (peer->is_hamlib) {
            protocol_expect(talk, "stop_morse", NULL);
        }
    }
    return peer_await(out, "unkey");
}

/* Learns from the part of the exchange that was answered, even if the rest was not. */
static enum progress note_unkey(struct radio *radio, const struct radio_op *op)
{
    struct peer *peer = radio->state;
    const struct protocol_reply *replies = peer->talk.replies;
    if (replies[0].code == RPRT_OK) {
        bool stalled = peer_is_unanswered(replies[1].code);
        peer->keyed = false;
        peer->morse_stops_left =
            stalled && peer->morse_stops_left > 0 ? peer->morse_stops_left - 1 : 0;
        peer->stop_morse_stalls |= stalled;
    }
    return exchange_failed(op) || peer_is_unanswered(replies[1].code) ? OP_RETRY : OP_DONE;
}

static enum progress move_tuner(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    if (op->value == TUNER_TUNE) {
        protocol_ask(peer_begin(radio), out, "vfo_op", peer_any_vfo(radio), "TUNE", NULL);
        return exchange_await(out, 0, KEYING_MS, "tuner start");
    }
    if (op->value != TUNER_BYPASS || !(radio->caps.controls[CTL_TUNER_IN].can & CAN_SET)) {
        return OP_FAIL(op, FAIL_UNSUPPORTED,
                       "The rigctld has no such move for this tuner. 'tuner tune' starts it.");
    }
    protocol_ask(peer_begin(radio), out, "set_func", peer_any_vfo(radio), "TUNER 0", NULL);
    return peer_await(out, "tuner bypass");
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
    return (char)(symbol[0] >= ' ' && symbol[0] <= '~' && !symbol[1] ? symbol[0] : '\0');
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
    protocol_expect(peer_begin(radio), "send_morse", NULL);
    ((struct peer *)radio->state)->morse_stops_left = MORSE_STOP_TRIES;
    return exchange_await(out, 0, KEYING_MS, "Morse");
}

enum progress keying_advance(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const reading[] = {ask_ptt, take_ptt, NULL};
    static exchange_stage *const keying[] = {key, peer_confirm, NULL};
    static exchange_stage *const tuning[] = {move_tuner, peer_confirm, note_tuner, NULL};
    static exchange_stage *const sending[] = {send_morse, peer_confirm, NULL};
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
