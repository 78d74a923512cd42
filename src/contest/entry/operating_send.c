/* Composes the contest's messages, and gives them to the keyer. */
#include <string.h>

#include "base/text.h"
#include "contest/entry/operating_parts.h"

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
    char words[EXCHANGE_SIZE];
    char *rest = NULL;
    text_copy(words, sizeof words, contest_log->exchange);
    for (enum macro macro = MACRO_EXCHANGE_1; macro <= MACRO_EXCHANGE_3; macro++) {
        values[macro] = strtok_r(macro == MACRO_EXCHANGE_1 ? words : NULL, " ", &rest);
    }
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

bool operating_send_held_message(struct operating *op, struct error *error)
{
    struct buf message = buf_take(&op->unsaved.message);
    bool good = send_text(op, &message, error);
    if (message.length > 0) {
        op->said_by = station_state(op->contest_log->station)->keyer.queued;
    }
    buf_free(&message);
    return good;
}

void operating_notice_stops(struct operating *op)
{
    const struct station *station = op->contest_log->station;
    if (op->stops != station_state(station)->tx.stops) {
        op->stops = station_state(station)->tx.stops;
        op->entry.said &= ~op->saying;
        op->auto_cq.left = 0;
        op->answer = (struct answer){0};
        operating_drop_message(op);
    }
    if (station_state(station)->keyer.passed >= op->said_by && op->unsaved.message.length == 0) {
        op->saying = 0;
    }
}

/* Too many to keep leave nothing to repeat. */
static void keep_for_repeat(struct operating *op, const char *const *names)
{
    size_t count = 0;
    for (; names[count] && count < REPEAT_LIMIT; count++) {
        text_copy(op->last_messages[count], sizeof op->last_messages[count], names[count]);
    }
    if (count > 0) {
        op->last_count = names[count] ? 0 : count;
    }
}

void operating_hold_message(struct operating *op, const char *const *names, const struct buf *text)
{
    queue_message(op, text);
    keep_for_repeat(op, names);
}

static size_t count_symbols(const struct station *station, const char *text)
{
    struct morse_style style = {.cut_digits = station_state(station)->options.cut_digits};
    struct morse_symbol symbol;
    struct error ignored;
    size_t count = 0;
    while (morse_next(&text, &style, &symbol, &ignored) == MORSE_SYMBOL) {
        count++;
    }
    return count;
}

/* Appends what follows the call in an answer, with the space before it. */
static bool compose_rest(const struct operating *op, struct buf *out, struct error *error)
{
    struct buf exchange = {0};
    bool good = operating_compose(op, (const char *const[]){"exchange", NULL}, &exchange, error);
    buf_printf(out, " %s", buf_text(&exchange));
    buf_free(&exchange);
    return good;
}

static void note_answer(struct operating *op, const char *const *names)
{
    const struct contest_log *contest_log = op->contest_log;
    const char *first = cw_message_find(&contest_log->messages, op->style, "their-call");
    bool is_answer = text_equal(names[0], "their-call") && names[1] &&
                     text_equal(names[1], "exchange") && !names[2] && text_equal(first, "{call}");
    struct buf rest = {0};
    struct error ignored;
    op->answer = (struct answer){0};
    if (is_answer && op->unsaved.message.length == 0 && compose_rest(op, &rest, &ignored)) {
        op->answer = (struct answer){station_state(contest_log->station)->keyer.queued,
                                     count_symbols(contest_log->station, rest.data)};
    }
    buf_free(&rest);
}

bool operating_play(struct operating *op, const char *const *names, struct error *error)
{
    const struct station *station = op->contest_log->station;
    struct buf text = {0};
    operating_notice_stops(op);
    operating_follow_dial(op);
    operating_end_typing(op);
    if (op->left_by_dial && *names && text_equal(*names, "cq")) {
        operating_switch(op, OPERATING_RUN); /* The run moves here, with its own CQ. */
    }
    bool good = operating_compose(op, names, &text, error) && send_text(op, &text, error);
    buf_free(&text);
    if (!good || !*names) {
        return good;
    }
    note_answer(op, names);
    for (const char *const *name = names; *name; name++) {
        unsigned said = entry_step_note(&op->entry, &op->contest_log->contest, *name);
        op->saying |= said;
        op->said_by = said ? station_state(station)->keyer.queued : op->said_by;
        op->said_on_hz = tuning_freq(station);
        if (text_equal(*name, "cq")) {
            operating_switch(op, OPERATING_RUN);
            operating_mark_run_frequency(op);
        }
    }
    keep_for_repeat(op, names);
    return true;
}

bool operating_repeat(struct operating *op, struct error *error)
{
    char kept[REPEAT_LIMIT][CW_MESSAGE_NAME_SIZE];
    const char *names[REPEAT_LIMIT + 1] = {NULL};
    operating_follow_dial(op);
    memcpy(kept, op->last_messages, sizeof kept);
    for (size_t i = 0; i < op->last_count; i++) {
        names[i] = kept[i];
    }
    return op->last_count > 0
               ? operating_play(op, names, error)
               : FAIL(error, FAIL_REFUSED, "There is no message to repeat. Send one first.");
}

bool operating_is_sending_call(const struct operating *op)
{
    const struct keyer *keyer = &station_state(op->contest_log->station)->keyer;
    return op->answer.ends_at > 0 && op->answer.ends_at == keyer->queued &&
           keyer->count - keyer->at > op->answer.rest_length;
}

/* An attached console sees the keyer late, and its requests arrive later still. So that they do not
 * cut into the exchange, the characters of the call that have not begun must outlast that delay. */
static bool has_time_to_extend(const struct operating *op)
{
    enum { DOT_AT_ONE_WPM_US = 1200000 };
    const struct station *station = op->contest_log->station;
    const struct keyer *keyer = &station_state(station)->keyer;
    int64_t dots = 0;
    for (size_t i = keyer->at + 1; i + op->answer.rest_length < keyer->count; i++) {
        for (const char *element = keyer->symbols[i].code; *element; element++) {
            dots += *element == '-' ? 4 : 2;
        }
    }
    int64_t dot_us = DOT_AT_ONE_WPM_US * 10 / max_i64(station_value(station, CTL_WPM), 10);
    return !station_state(station)->route.attached ||
           dots * dot_us >
               station_state(station)->route.round_trip_us + keyer_unsend_margin_us(station);
}

void operating_extend_call(struct operating *op)
{
    struct station *station = op->contest_log->station;
    struct entry *entry = &op->entry;
    size_t sent = strlen(entry->call_sent.text);
    struct buf text = {0};
    struct error error;
    operating_notice_stops(op);
    if (!operating_is_sending_call(op) || !keyer_can_unsend(station, op->answer.rest_length) ||
        !has_time_to_extend(op) || !text_starts(entry->call.text, entry->call_sent.text) ||
        !contest_is_made_of(entry->call.text + sent, "/")) {
        return;
    }
    buf_add_text(&text, entry->call.text + sent);
    if (compose_rest(op, &text, &error) && station_unsend(station)) {
        for (size_t i = 1; i < op->answer.rest_length; i++) {
            station_unsend(station);
        }
        if (station_send(station, text.data, JOIN_TIGHT, &(struct tx_owner){0}, &error)) {
            op->said_by = station_state(station)->keyer.queued;
            entry->call_sent = entry->call;
            note_answer(op, (const char *const[]){"their-call", "exchange", NULL});
        } else {
            entry->said &= ~op->saying;
            station_fail(station, &error);
        }
    }
    buf_free(&text);
}
