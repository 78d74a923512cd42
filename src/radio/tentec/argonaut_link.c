#include "radio/tentec/argonaut_link.h"

#include <string.h>

enum { QUIET_MS = 200, REFUSAL_WAIT_MS = 100, ACK_LENGTH = 2 };

static enum progress await(struct radio *radio, struct exchange *out, char letter,
                           size_t reply_length, const char *what)
{
    struct argonaut_link *link = radio->state;
    link->awaited = letter;
    link->draining = link->ack_optional = false;
    exchange_add_byte(out, CR);
    return exchange_await(out, reply_length + ACK_LENGTH, ARGONAUT_LINK_REPLY_MS, what);
}

enum progress argonaut_link_quiet_command(struct radio *radio, struct exchange *out,
                                          const char *what)
{
    struct argonaut_link *link = radio->state;
    await(radio, out, 'G', 0, what);
    link->ack_optional = true;
    out->timeout_ms = REFUSAL_WAIT_MS;
    out->may_be_silent = true;
    return OP_SEND;
}

enum progress argonaut_link_command(struct radio *radio, struct exchange *out, const char *what)
{
    const struct argonaut_link *link = radio->state;
    return link->lacks_ack ? argonaut_link_quiet_command(radio, out, what)
                           : await(radio, out, 'G', 0, what);
}

enum progress argonaut_link_ask(struct radio *radio, struct exchange *out,
                                const struct tentec_query *query)
{
    exchange_printf(out, "?%c", query->letter);
    return await(radio, out, query->letter, query->data_length + 2, query->what);
}

enum progress argonaut_link_ask_channel(struct radio *radio, struct exchange *out, int number)
{
    struct argonaut_link *link = radio->state;
    link->asked_channel = number;
    exchange_printf(out, "?@%c", number);
    return await(radio, out, '@', ARGONAUT_CHANNEL_SIZE + 3, "memory query");
}

void argonaut_link_end_exchange(struct radio *radio, struct radio_op *op)
{
    struct argonaut_link *link = radio->state;
    if (op->outcome == OUTCOME_SILENT && link->ack_optional && link->awaited == 'G') {
        op->outcome = OUTCOME_DONE;
    }
    link->awaited = 0;
}

enum progress argonaut_link_run(exchange_stage *const *stages, bool repeatable, struct radio *radio,
                                struct radio_op *op, struct exchange *out)
{
    struct argonaut_link *link = radio->state;
    argonaut_link_end_exchange(radio, op);
    if (op->outcome != OUTCOME_FIRST && link->draining) {
        link->draining = false;
        if (link->failed_outcome != OUTCOME_REJECTED) {
            return OP_RETRY;
        }
        if (!repeatable || op->tries++ > 0) {
            return OP_FAIL(op, FAIL_REFUSED, "The Argonaut V did not recognise the command.");
        }
        op->step = 0;
        op->outcome = OUTCOME_FIRST;
    }
    bool line_is_quiet = op->outcome == OUTCOME_SILENT && op->held_length == 0;
    if (!exchange_failed(op) || line_is_quiet) {
        return exchange_run(stages, radio, op, out);
    }
    link->draining = true;
    link->failed_outcome = op->outcome;
    return exchange_await_quiet(out, QUIET_MS, QUIET_MS, "wait for a quiet line");
}

bool argonaut_link_was_refused(enum progress progress, const struct radio_op *op)
{
    return progress == OP_FAILED && op->error.kind == FAIL_REFUSED;
}

static void answer(struct radio *radio, enum outcome outcome)
{
    struct argonaut_link *link = radio->state;
    link->awaited = 0;
    radio_answer(radio, outcome);
}

/* Whether CR and then "G" CR stand at `at`. Returns the length up to their end. */
static int ended(const struct argonaut_link *link, const uint8_t *bytes, size_t length, size_t at)
{
    size_t whole = at + (link->lacks_ack ? 1 : 1 + ACK_LENGTH);
    if (length < whole) {
        return NEED_MORE;
    }
    return memcmp(bytes + at, "\rG\r", whole - at) == 0 ? (int)whole : NO_FRAME;
}

static int decode_result(struct radio *radio, const uint8_t *bytes, size_t length)
{
    struct argonaut_link *link = radio->state;
    if (length < ACK_LENGTH) {
        return NEED_MORE;
    }
    if (bytes[1] != CR) {
        return NO_FRAME;
    }
    if (bytes[0] == 'G') {
        link->lacks_ack = false;
        radio->caps.acknowledges = true;
    }
    if (bytes[0] == 'Z' && link->awaited) {
        answer(radio, OUTCOME_REJECTED);
    } else if (link->awaited == 'G') {
        answer(radio, OUTCOME_DONE);
    }
    return ACK_LENGTH;
}

/* The record may or may not follow the channel's number. */
static int decode_channel(struct radio *radio, const uint8_t *bytes, size_t length)
{
    struct argonaut_link *link = radio->state;
    size_t start = 1;
    int used = ended(link, bytes, length, start + ARGONAUT_CHANNEL_SIZE);
    if (used == NO_FRAME) {
        start++;
        used = ended(link, bytes, length, start + ARGONAUT_CHANNEL_SIZE);
    }
    if (used <= 0 || link->awaited != '@' || (start > 1 && bytes[1] != link->asked_channel)) {
        return used;
    }
    if (!argonaut_channel_decode(bytes + start, &link->channel)) {
        return NO_FRAME;
    }
    answer(radio, OUTCOME_DONE);
    return used;
}

/* A reply that nobody awaits is late, and may be older than a set: it is passed over. */
static int decode_reply(struct radio *radio, const struct tentec_query *query, const uint8_t *bytes,
                        size_t length, size_t start)
{
    struct argonaut_link *link = radio->state;
    size_t data_length = query->data_length;
    int used = ended(link, bytes, length, start + data_length);
    if (used == NO_FRAME && query->letter == 'K') {
        data_length = ARGONAUT_LINK_LONG_BLANKER;
        used = ended(link, bytes, length, start + data_length);
    }
    if (used > 0 && link->awaited == query->letter) {
        link->data_length = data_length;
        if (!query->report(radio, bytes + start)) {
            return NO_FRAME;
        }
        answer(radio, OUTCOME_DONE);
    }
    return used;
}

/* The guide shows these four replies as a bare byte. */
static bool may_lack_letter(const struct argonaut_link *link, const uint8_t *bytes)
{
    return link->awaited && strchr("FRHY", link->awaited) && !link->lacks_ack && bytes[0] != 'Z' &&
           bytes[0] != CR;
}

static int decode_frame(struct radio *radio, const struct tentec_query *queries,
                        const uint8_t *bytes, size_t length)
{
    const struct argonaut_link *link = radio->state;
    if (bytes[0] == 'G' || bytes[0] == 'Z') {
        return decode_result(radio, bytes, length);
    }
    if (bytes[0] == '@') {
        return decode_channel(radio, bytes, length);
    }
    if (may_lack_letter(link, bytes)) {
        int used = decode_reply(radio, tentec_find(queries, link->awaited), bytes, length, 0);
        if (used != NO_FRAME) {
            return used;
        }
    }
    const struct tentec_query *query = tentec_find(queries, bytes[0]);
    return query ? decode_reply(radio, query, bytes, length, 1) : NO_FRAME;
}

static size_t decode_identity(struct radio *radio, const uint8_t *bytes, size_t length)
{
    struct argonaut_link *link = radio->state;
    bool over;
    size_t used = identify_hear(&link->identity, bytes, length, &over);
    bool acknowledged = strstr(link->identity.answer, "-516G"); /* with no CR between */
    if (over && link->identity.kind == IDENTITY_ARGONAUT && !acknowledged) {
        link->identity.listening = false;
        link->awaited = 'G';
    } else if (over) {
        radio_answer(radio, OUTCOME_DONE);
    }
    return used;
}

size_t argonaut_link_decode(struct radio *radio, const struct tentec_query *queries,
                            const uint8_t *bytes, size_t length)
{
    struct argonaut_link *link = radio->state;
    if (link->identity.listening) {
        return decode_identity(radio, bytes, length);
    }
    int banner = tentec_decode_banner(radio, &link->awaited, bytes, length);
    if (banner != NO_FRAME) {
        return (size_t)banner;
    }
    int used = link->draining ? NO_FRAME : decode_frame(radio, queries, bytes, length);
    if (used != NO_FRAME) {
        return (size_t)used;
    }
    if (link->awaited && bytes[0] == (uint8_t)link->awaited) {
        answer(radio, OUTCOME_GARBLED);
    }
    return 1;
}
