#include "radio/juma/tx136_link.h"

#include <string.h>

#include "base/number.h"

enum { QUERY_TRIES = 3, NUMBER_REPLY = 10, LEAST_CARRIER_TENTHS_W = 5, LONGEST_LINE = 300 };

/* The short waits add up to TX136_REPLY_MS. A single lost reply is taken for noise on the line. */
enum { SHORT_WAITS = 4, LOST_IN_AN_OUTAGE = 2, ANSWERS_AFTER_SILENCE = 3 };

const int32_t tx136_powers_w[4] = {4, 15, 35, 60};
const int32_t tx136_preamps_db[3] = {0, 10, 20};

_Static_assert(OPERATE_STANDBY == 0 && OPERATE_ON == 1 && OPERATE_TUNE == 2,
               "these go on the wire as they are, after \"=O\"");
_Static_assert(KEYER_DOT_PRIORITY == 0 && KEYER_IAMBIC_A == 1 && KEYER_IAMBIC_B == 2 &&
                   KEYER_STRAIGHT == 3 && KEYER_BEACON == 4,
               "these go on the wire as they are, after \"=K\"");

struct field {
    const char *letters;
    const int32_t *values; /* if not NULL, what each number stands for */
    int64_t low;
    int64_t high;
    enum control control;
    int digits; /* that a set must have */
};

static const struct field fields[] = {
    {"F", NULL, 100000, 600000, CTL_FREQ_A, 6},
    {"O", NULL, 0, OPERATE_TUNE, CTL_OPERATE, 1},
    {"K", NULL, 0, 4, CTL_KEYER_TYPE, 1},
    {"S", NULL, 1, 999, CTL_WPM, 3},
    {"P", tx136_powers_w, 0, 3, CTL_POWER, 1},
    {"A", tx136_preamps_db, 0, 2, CTL_PREAMP, 1},
    {"X", NULL, 0, 1, CTL_SPARE, 1},
    {"C", NULL, 0, 1, CTL_CONVERTER, 1},
    {"IP", NULL, -9999, 9999, CTL_FORWARD, 0},
    {"IS", NULL, -9999, SWR_LIMIT, CTL_SWR, 0},
    {"IB", NULL, -9999, 9999, CTL_SUPPLY, 0},
    {"ID", NULL, -9999, 9999, CTL_DRAIN, 0},
    {"B", NULL, -1, 99, CTL_BEACON, 0},
    {"T", NULL, 0, 1, CTL_PTT, 0},
    {"G", NULL, 0, 99, CTL_COUNT, 0},
    {"Q", NULL, 0, 9, CTL_COUNT, 0},
};

static const struct field *field_of(enum control control)
{
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (fields[i].control == control) {
            return &fields[i];
        }
    }
    return NULL;
}

/* Returns NULL for the queries that are answered with text. */
static const struct field *field_asked(const char *letters)
{
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (strcmp(fields[i].letters, letters) == 0) {
            return &fields[i];
        }
    }
    return NULL;
}

enum tx136_firmware tx136_link_firmware(const struct radio_caps *caps)
{
    enum { FIRST_UNEXAMINED = 105, FIRST_REDEFINED = 109 };
    int version = caps->firmware_version;
    if (version >= FIRST_REDEFINED) {
        return TX136_REDEFINED;
    }
    return version >= FIRST_UNEXAMINED || version == TX136_VERSION_UNKNOWN ? TX136_UNEXAMINED
                                                                           : TX136_ORIGINAL;
}

const char *tx136_link_letters(enum control control)
{
    const struct field *field = field_of(control);
    return field ? field->letters : NULL;
}

int64_t tx136_link_number(enum control control, int64_t value)
{
    const struct field *field = field_of(control);
    if (field && field->values) {
        return (int64_t)caps_nearest(field->values, (size_t)field->high + 1, value);
    }
    return value;
}

/* One or two stray bytes would make the command vanish, so a CR goes first. */
void tx136_link_add_set(struct radio *radio, struct exchange *out, enum control control,
                        int64_t number)
{
    struct tx136_link *link = radio->state;
    const struct field *field = field_of(control);
    if (control == CTL_OPERATE) {
        link->operating = number != OPERATE_STANDBY;
        link->stopping = link->stopping && !link->operating;
    }
    if (field) {
        exchange_printf(out, "\r=%s%0*lld\r", field->letters, field->digits, (long long)number);
    }
}

static enum progress await_reply(const struct tx136_link *link, struct exchange *out,
                                 const char *what)
{
    return exchange_await(out, field_asked(link->asked) ? NUMBER_REPLY : TX136_TEXT_SIZE,
                          link->running ? TX136_REPLY_MS / SHORT_WAITS : TX136_REPLY_MS, what);
}

enum progress tx136_link_ask(struct radio *radio, struct exchange *out, const char *letters)
{
    struct tx136_link *link = radio->state;
    link->asked = letters;
    link->awaiting = true;
    link->short_waits = 0;
    exchange_printf(out, "?%s\r", letters);
    return await_reply(link, out, NULL);
}

bool tx136_link_extend_wait(struct radio *radio, const struct radio_op *op, struct exchange *out)
{
    struct tx136_link *link = radio->state;
    if (op->outcome != OUTCOME_SILENT || !link->running) {
        return false;
    }
    if (++link->short_waits >= SHORT_WAITS) {
        return false;
    }
    link->prompt_answers = 0;
    link->owed++;
    exchange_add_text(out, link->asked[0] == 'F' ? "?B\r" : "?F\r");
    out->aside = true;
    await_reply(link, out, "is it there?");
    return true;
}

/* A transmitter that loses power says nothing of it, and may resume by itself with its stored text.
 * It differs from one that is busy in never answering what it was asked meanwhile. Late replies
 * come in order, so they have all come once a few more queries have been answered. */
static void watch_for_outage(struct radio *radio)
{
    struct tx136_link *link = radio->state;
    if (link->owed == 0 || ++link->prompt_answers < ANSWERS_AFTER_SILENCE) {
        return;
    }
    bool lost_power = link->running && link->owed >= LOST_IN_AN_OUTAGE;
    link->owed = 0;
    if (lost_power) {
        radio_tell(radio, EVENT_ALARM,
                   "The transmitter was deaf for a moment, as after a loss of power, and may have "
                   "started again by itself. Check its supply.");
    }
}

enum progress tx136_link_ask_rounds(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    return tx136_link_ask(radio, out, "B");
}

enum progress tx136_link_ask_key(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    const struct tx136_link *link = radio->state;
    if (link->rounds != 0) {
        return OP_DONE;
    }
    return tx136_link_ask(radio, out, link->firmware == TX136_ORIGINAL ? "T" : "IP");
}

enum progress tx136_link_ask_mode(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    struct tx136_link *link = radio->state;
    link->number = TX136_MODE_CW;
    return link->firmware == TX136_REDEFINED ? tx136_link_ask(radio, out, "G") : OP_DONE;
}

enum progress tx136_link_run_once(exchange_stage *const *stages, struct radio *radio,
                                  struct radio_op *op, struct exchange *out)
{
    const struct tx136_link *link = radio->state;
    if (exchange_failed(op) && ++op->tries < QUERY_TRIES) {
        return tx136_link_ask(radio, out, link->asked);
    }
    enum progress progress = exchange_run(stages, radio, op, out);
    op->tries = 0;
    return progress;
}

/* An alarm is not reported; it only forces standby. */
static void watch_for_alarm(struct radio *radio, int64_t state)
{
    struct tx136_link *link = radio->state;
    bool fell = link->operating && state == OPERATE_STANDBY;
    link->operating = state != OPERATE_STANDBY && !link->stopping;
    link->alarmed = fell || (link->alarmed && !link->operating);
    if (fell) {
        radio_tell(radio, EVENT_ALARM,
                   "The transmitter went to standby by itself: possible alarm for SWR or current. "
                   "Check the panel and the antenna; OPER clears an alarm.");
    }
}

/* Returns the recent peak. That also bridges the gaps of hand keying on firmware that shows the key
 * in no other way, but must not delay the end of our own transmission. */
static int64_t take_power(struct radio *radio, int64_t tenths_w)
{
    struct tx136_link *link = radio->state;
    int64_t peak = tenths_w;
    for (size_t i = COUNT_OF(link->powers) - 1; i > 0; i--) {
        link->powers[i] = radio->values[CTL_PTT] ? link->powers[i - 1] : 0;
        peak = max_i64(peak, link->powers[i]);
    }
    link->powers[0] = tenths_w;
    if (link->firmware != TX136_ORIGINAL) {
        bool ours = link->stopping || link->running;
        link->keyed = (ours ? tenths_w : peak) >= LEAST_CARRIER_TENTHS_W;
    }
    return peak;
}

static void take_number(struct radio *radio, const struct field *field, int64_t number)
{
    struct tx136_link *link = radio->state;
    struct tx136_saved *saved = &link->saved[field->control];
    int64_t value = field->values ? field->values[number] : max_i64(number, 0);
    if (saved->wanted && !saved->held) {
        *saved = (struct tx136_saved){.wanted = true, .held = true, .number = number};
    }
    switch (field->control) {
    case CTL_BEACON:
        link->rounds = number;
        return;
    case CTL_PTT:
        link->keyed = number;
        return;
    case CTL_FORWARD:
        value = take_power(radio, value);
        break;
    case CTL_OPERATE:
        watch_for_alarm(radio, number);
        break;
    case CTL_WPM:
        if (link->sending_morse && saved->held) {
            value = saved->number; /* The operator's speed is shown, not that of the message. */
        }
        break;
    default:
        break;
    }
    radio_report(radio, field->control, value);
}

static bool take_reply(struct radio *radio, const char *data)
{
    struct tx136_link *link = radio->state;
    const struct field *field = field_asked(link->asked);
    if (!field) {
        size_t length = strlen(data);
        if (length < sizeof link->text) {
            memcpy(link->text, data, length + 1);
        }
        return length < sizeof link->text;
    }
    if (field->control == CTL_BEACON && strcmp(data, "C") == 0) {
        data = "-1";
    }
    if (!number_parse_int(data, field->low, field->high, &link->number)) {
        return false;
    }
    if (field->control != CTL_COUNT) {
        take_number(radio, field, link->number);
    }
    return true;
}

size_t tx136_link_decode(struct radio *radio, const uint8_t *bytes, size_t length)
{
    struct tx136_link *link = radio->state;
    if (link->identity.listening) {
        return identify_decode(radio, &link->identity, bytes, length);
    }
    char line[LONGEST_LINE + 1];
    size_t used = 0;
    size_t kept = 0;
    for (; used < length && bytes[used] != CR && bytes[used] != '\n'; used++) {
        if (used == LONGEST_LINE) {
            return 1;
        }
        if (bytes[used] != 0 && (kept > 0 || bytes[used] == '=')) {
            line[kept++] = (char)bytes[used];
        }
    }
    if (used == length) {
        return 0;
    }
    line[kept] = '\0';
    if (link->awaiting && kept > 0 && strncmp(line + 1, link->asked, strlen(link->asked)) == 0) {
        link->awaiting = false;
        bool good = take_reply(radio, line + 1 + strlen(link->asked));
        watch_for_outage(radio);
        radio_answer(radio, good ? OUTCOME_DONE : OUTCOME_GARBLED);
    } else if (kept > 1 && (line[1] == 'F' || line[1] == 'B') && link->owed > 0) {
        link->owed--;
    }
    return used + 1;
}
