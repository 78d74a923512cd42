#include "radio/juma/tx136_beacon.h"

#include <string.h>

#include "base/text.h"
#include "radio/juma/tx136_text.h"

enum {
    EEPROM_MS = 2000,
    FIRST_WITH_ONCE = 102, /* "=BT" */
    FRAME_ONCE = 0,
    FRAME_ENDLESS = 1,
};

/* In the order of putting back: the state last, since it makes the key live. */
static const struct {
    enum control control;
    char escape; /* that changes it; 0 where every start does */
} changeable[] = {
    {CTL_WPM, 0},     {CTL_POWER, 'P'},    {CTL_FREQ_A, 'F'},
    {CTL_SPARE, 'X'}, {CTL_KEYER_TYPE, 0}, {CTL_OPERATE, 0},
};

static enum progress require_idle(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct tx136_link *link = radio->state;
    if (link->rounds != 0) {
        return OP_FAIL(op, FAIL_REFUSED, "The %s is sending its text. Stop it first.",
                       radio->caps.title);
    }
    return OP_DONE;
}

static enum progress require_unkeyed(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct tx136_link *link = radio->state;
    if (link->keyed || link->sending_morse) {
        return OP_FAIL(op, FAIL_REFUSED, "The %s is transmitting. Try again when it has stopped.",
                       radio->caps.title);
    }
    return OP_DONE;
}

/* The time that a round takes depends on it. */
static enum progress ask_speed(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    return tx136_link_ask(radio, out, "S");
}

static enum progress ask_text(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    struct tx136_link *link = radio->state;
    if (link->message_held) {
        memcpy(link->text, link->message, sizeof link->text);
        return OP_DONE;
    }
    return tx136_link_ask(radio, out, link->firmware == TX136_REDEFINED ? "E" : "M");
}

static enum progress take_text(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    (void)out;
    struct tx136_link *link = radio->state;
    tx136_text_from_wire(link->text, radio->text, sizeof radio->text);
    link->text_in_host = false;
    return OP_DONE;
}

static enum progress write_message(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    const struct tx136_link *link = radio->state;
    if (link->firmware == TX136_REDEFINED) {
        return OP_DONE; /* it cannot be read back, so it goes with the start */
    }
    exchange_printf(out, "\r=M%s\r", link->outgoing);
    return tx136_link_ask(radio, out, "M");
}

static bool text_taken(const struct tx136_link *link)
{
    return strcmp(link->text, link->outgoing) == 0;
}

static enum progress repeat_message(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return text_taken(radio->state) ? OP_DONE : write_message(radio, op, out);
}

static enum progress compare_text(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct tx136_link *link = radio->state;
    if (text_taken(link) || (link->firmware == TX136_REDEFINED && op->kind != OP_SAVE_TEXT)) {
        return OP_DONE;
    }
    return OP_FAIL(op, FAIL_REFUSED,
                   "The %s did not take the text: it reads back differently. Check the cable.",
                   radio->caps.title);
}

static enum progress prepare_text(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct tx136_link *link = radio->state;
    tx136_text_to_wire(&radio->caps, op->text, link->outgoing);
    /* If a message is waiting to be put back, the new text takes its place. */
    memcpy(link->message, link->outgoing, sizeof link->message);

    return write_message(radio, op, out);
}

static enum progress keep_text(struct radio *radio, const struct radio_op *op)
{
    struct tx136_link *link = radio->state;
    tx136_text_to_wire(&radio->caps, op->text, link->outgoing);
    text_copy(radio->text, sizeof radio->text, link->outgoing);
    link->text_in_host = true;
    radio_tell(radio, EVENT_NOTICE,
               "This firmware has its beacon text only in EEPROM, so the new one lasts until "
               "rigcon ends. 'beacon save' stores it.");
    return OP_DONE;
}

/* A bare "=E" erases the text on redefined firmware. */
static enum progress write_eeprom(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct tx136_link *link = radio->state;
    link->outgoing[0] = '\0';
    if (link->firmware == TX136_REDEFINED) {
        tx136_text_to_wire(&radio->caps, radio->text, link->outgoing);
        if (link->outgoing[strspn(link->outgoing, " ")] == '\0') {
            return OP_FAIL(op, FAIL_REFUSED, "An empty text would erase the stored one.");
        }
    }
    exchange_printf(out, "\r=E%s\r", link->outgoing);
    out->pause_ms = EEPROM_MS;
    return exchange_tell(out, "write the text to EEPROM");
}

static enum progress save_text(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const original[] = {
        tx136_link_ask_rounds, require_idle, tx136_link_ask_key, require_unkeyed,
        write_eeprom,          ask_text,     take_text,          NULL};
    static exchange_stage *const redefined[] = {
        tx136_link_ask_rounds, require_idle, tx136_link_ask_key,
        require_unkeyed,       write_eeprom, ask_text,
        compare_text,          take_text,    NULL};
    const struct tx136_link *link = radio->state;
    if (link->firmware == TX136_ORIGINAL) {
        return tx136_link_run_once(original, radio, op, out);
    }
    return link->text_in_host ? tx136_link_run_once(redefined, radio, op, out) : OP_DONE;
}

static enum progress check_rounds(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    int most = radio->caps.beacon_rounds;
    if (op->value == BEACON_CONTINUOUS || (op->value >= 1 && op->value <= most)) {
        return OP_DONE;
    }
    return OP_FAIL(op, FAIL_UNSUPPORTED,
                   "Firmware %s of the %s sends %s or continuously, not %lld rounds.",
                   radio->firmware, radio->caps.title, most > 1 ? "1 to 9 rounds" : "one round",
                   (long long)op->value);
}

static enum progress require_cw(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct tx136_link *link = radio->state;
    if (link->number == TX136_MODE_CW) {
        return OP_DONE;
    }
    return OP_FAIL(op, FAIL_REFUSED,
                   "The %s is in mode %d, in which it would not send this text as Morse. Select CW "
                   "on its panel.",
                   radio->caps.title, (int)link->number);
}

/* On redefined firmware the panel's frame setting decides whether "=B1" ever ends. */
static enum progress ask_frame(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct tx136_link *link = radio->state;
    tx136_text_to_wire(&radio->caps, radio->text, link->outgoing);
    bool fits = strlen(link->outgoing) <= tx136_text_message_limit(&radio->caps);
    link->stored_start = link->firmware != TX136_REDEFINED || op->value != 1 || !fits;
    if (link->firmware != TX136_REDEFINED || !link->stored_start) {
        return OP_DONE;
    }
    if (link->text_in_host) {
        return OP_FAIL(op, FAIL_REFUSED,
                       "Firmware %s sends a text that is not in its EEPROM only once, and only up "
                       "to %zu characters. Use 'beacon save' first.",
                       radio->firmware, tx136_text_message_limit(&radio->caps));
    }
    return tx136_link_ask(radio, out, "Q");
}

static enum progress check_frame(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct tx136_link *link = radio->state;
    bool once = op->value == 1;
    if (link->firmware != TX136_REDEFINED || !link->stored_start ||
        link->number == (once ? FRAME_ONCE : FRAME_ENDLESS)) {
        return OP_DONE;
    }
    return OP_FAIL(op, FAIL_REFUSED,
                   "With frame setting %d the %s would not send this text %s. Set the frame to %s "
                   "on its panel.",
                   (int)link->number, radio->caps.title, once ? "just once" : "continuously",
                   once ? "single play (0)" : "loop (1)");
}

/* Asks for one setting each time and runs again. The decoder saves those marked `wanted`. */
static enum progress save_settings(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct tx136_link *link = radio->state;
    for (size_t i = 0; i < COUNT_OF(changeable); i++) {
        char escape = changeable[i].escape;
        struct tx136_saved *saved = &link->saved[changeable[i].control];
        bool changes =
            !escape || (op->kind == OP_START_BEACON && tx136_text_has_escape(radio->text, escape));
        if (changes && !saved->held) {
            saved->wanted = true;
            op->step--;
            return tx136_link_ask(radio, out, tx136_link_letters(changeable[i].control));
        }
    }
    return OP_DONE;
}

/* A start would do this itself. Done first, it shows whether an alarm holds the radio in standby,
 * and makes any later standby a sign of one. */
static enum progress operate(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    tx136_link_add_set(radio, out, CTL_OPERATE, OPERATE_ON);
    return tx136_link_ask(radio, out, "O");
}

static enum progress check_alarm(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    struct tx136_link *link = radio->state;
    if (link->operating) {
        return OP_DONE;
    }
    if (!link->sending_morse) {
        memset(link->saved, 0, sizeof link->saved);
    }
    return OP_FAIL(
        op, FAIL_REFUSED,
        "The %s will not leave standby: possible alarm. Check the panel; OPER clears it.",
        radio->caps.title);
}

static enum progress ask_message(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct tx136_link *link = radio->state;
    return link->firmware == TX136_ORIGINAL ? ask_text(radio, op, out) : OP_DONE;
}

/* It is read twice, because a garbled copy would be put back in its place. */
static enum progress ask_message_again(struct radio *radio, struct radio_op *op,
                                       struct exchange *out)
{
    struct tx136_link *link = radio->state;
    memcpy(link->outgoing, link->text, sizeof link->outgoing);
    return ask_message(radio, op, out);
}

static enum progress write_morse_message(struct radio *radio, struct radio_op *op,
                                         struct exchange *out)
{
    struct tx136_link *link = radio->state;
    int64_t speed = link->speed_changed ? 0 : link->saved[CTL_WPM].number;
    if (!text_taken(link)) {
        return OP_FAIL(op, FAIL_REFUSED,
                       "The %s gave two different readings of its stored text, so nothing was "
                       "sent. Check the cable.",
                       radio->caps.title);
    }
    memcpy(link->message, link->text, sizeof link->message);
    link->message_held = link->firmware == TX136_ORIGINAL;
    link->sending_morse = true;
    link->stored_start = radio->caps.firmware_version < FIRST_WITH_ONCE;
    op->symbol_count =
        tx136_text_from_symbols(&radio->caps, op->symbols, op->symbol_count, speed, link->outgoing);
    link->speed_changed = link->speed_changed || tx136_text_has_escape(link->outgoing, 'S');
    return write_message(radio, op, out);
}

static enum progress start(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct tx136_link *link = radio->state;
    int64_t rounds =
        op->kind == OP_START_BEACON && link->firmware == TX136_ORIGINAL ? op->value : 1;
    int code = rounds == BEACON_CONTINUOUS ? 'C' : '0' + (int)rounds;
    if (link->firmware == TX136_REDEFINED && !link->stored_start) {
        exchange_printf(out, "\r=M%s", link->outgoing);
    }
    exchange_printf(out, "\r=B%c\r", link->stored_start ? code : 'T');
    link->running = true;
    return tx136_link_ask(radio, out, "B");
}

static enum progress check_start(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct tx136_link *link = radio->state;
    /* After a lost reply, a short text may well be over. */
    if (link->rounds == 0 && op->tries == 0) {
        return OP_FAIL(op, FAIL_REFUSED, "The %s did not start. Check its panel and its key.",
                       radio->caps.title);
    }
    radio_report(radio, CTL_BEACON, link->sending_morse ? 0 : link->rounds);
    radio_report(radio, CTL_PTT, 1);
    return OP_DONE;
}

static enum progress restore_message(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    struct tx136_link *link = radio->state;
    memcpy(link->outgoing, link->message, sizeof link->outgoing);
    memcpy(link->text, link->message, sizeof link->text);
    return link->message_held ? write_message(radio, op, out) : OP_DONE;
}

/* Puts back one setting each time and runs again. Each is sent at most twice. */
static enum progress restore_settings(struct radio *radio, struct radio_op *op,
                                      struct exchange *out)
{
    struct tx136_link *link = radio->state;
    link->sending_morse = false;
    for (size_t i = 0; i < COUNT_OF(changeable); i++) {
        enum control control = changeable[i].control;
        struct tx136_saved *saved = &link->saved[control];
        bool stays = control == CTL_OPERATE && (op->value == 0 || link->alarmed);
        bool restored = saved->restore_tries > 0 && link->number == saved->number;
        if (saved->held && !stays && !restored && saved->restore_tries++ < 2) {
            op->step--;
            tx136_link_add_set(radio, out, control, saved->number);
            return tx136_link_ask(radio, out, tx136_link_letters(control));
        }
        *saved = (struct tx136_saved){0};
    }
    link->speed_changed = false;
    link->message_held = link->message_held && !text_taken(link);
    return OP_DONE;
}

enum progress tx136_beacon_advance(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const get[] = {ask_speed, ask_text, take_text, NULL};
    static exchange_stage *const set[] = {
        tx136_link_ask_rounds, require_idle, prepare_text, repeat_message,
        compare_text,          take_text,    NULL};
    static exchange_stage *const beacon[] = {check_rounds, tx136_link_ask_rounds,
                                             require_idle, tx136_link_ask_mode,
                                             require_cw,   ask_frame,
                                             check_frame,  save_settings,
                                             operate,      check_alarm,
                                             start,        check_start,
                                             NULL};
    static exchange_stage *const morse[] = {tx136_link_ask_rounds,
                                            require_idle,
                                            tx136_link_ask_mode,
                                            require_cw,
                                            save_settings,
                                            operate,
                                            check_alarm,
                                            ask_message,
                                            ask_message_again,
                                            write_morse_message,
                                            repeat_message,
                                            compare_text,
                                            start,
                                            check_start,
                                            NULL};
    static exchange_stage *const restore[] = {restore_message, repeat_message, restore_settings,
                                              compare_text, NULL};
    const struct tx136_link *link = radio->state;
    if (link->firmware == TX136_UNEXAMINED) {
        return OP_FAIL(op, FAIL_UNSUPPORTED,
                       "What the text commands do in firmware %s of the %s is not known, so they "
                       "are not sent. Use v1.04 or 1.15.",
                       radio->firmware, radio->caps.title);
    }
    switch (op->kind) {
    case OP_GET_TEXT:
        return link->text_in_host && link->firmware == TX136_REDEFINED
                   ? OP_DONE
                   : exchange_run(get, radio, op, out);
    case OP_SET_TEXT:
        return link->firmware == TX136_REDEFINED ? keep_text(radio, op)
                                                 : exchange_run(set, radio, op, out);
    case OP_SAVE_TEXT:
        return save_text(radio, op, out);
    case OP_START_BEACON:
        return tx136_link_run_once(beacon, radio, op, out);
    case OP_SEND_MORSE:
        return tx136_link_run_once(morse, radio, op, out);
    default:
        return tx136_link_run_once(restore, radio, op, out);
    }
}
