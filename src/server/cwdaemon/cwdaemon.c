#include "server/cwdaemon/cwdaemon.h"

#include <string.h>

#include "base/text.h"

enum { ESC = 0x1B, SLOWEST_WPM = 5, FASTEST_WPM = 60, RESET_WPM = 24, WPM_PER_MARK = 2 };
enum { STANDARD_WEIGHT = 50, LONGEST_LEAD_MS = 50 };

/* `plain` has the same code, for a radio that makes its own Morse and lacks the prosign. */
static const struct {
    char mark;
    const char *prosign;
    const char *plain;
} prosigns[] = {
    {'*', "<AR>", "+"}, {'=', "<BT>", "="}, {'<', "<SK>", ""}, {'(', "<KN>", "("},
    {'!', "<SN>", ""},  {'&', "<AS>", "&"}, {'>', "<BK>", ""},
};

static struct station *station_of(const struct cwdaemon *daemon)
{
    return daemon->client.shared->station;
}

void cwdaemon_open(struct cwdaemon *daemon, struct client_tx *shared, cwdaemon_reply *reply,
                   void *context)
{
    *daemon = (struct cwdaemon){
        .client = client_tx_admit(shared, "cwdaemon"), .reply = reply, .context = context};
}

static void warn_operator(const struct cwdaemon *daemon, const char *text)
{
    client_tx_warn(daemon->client.shared, daemon->client.owner.name, text);
}

static void settle_echo(const struct cwdaemon *daemon, struct cwdaemon_echo *echo, bool keyed)
{
    if (echo->text.length > 0) {
        daemon->reply(daemon->context, &echo->peer, keyed ? echo->text.data : "break\r\n");
    }
    buf_free(&echo->text);
}

void cwdaemon_tick(struct cwdaemon *daemon)
{
    const struct station *station = station_of(daemon);
    if (client_tx_watch(&daemon->client)) {
        daemon->added_wpm = 0;
    }
    size_t kept = 0;
    for (size_t i = 0; i < daemon->echo_count; i++) {
        struct cwdaemon_echo *echo = &daemon->echoes[i];
        if (station_state(station)->keyer.passed >= echo->due) {
            settle_echo(daemon, echo, client_tx_cuts(daemon->client.shared) == echo->cuts);
        } else {
            daemon->echoes[kept++] = *echo;
        }
    }
    daemon->echo_count = kept;
}

/* Takes over the echo's text. */
static void await_echo(struct cwdaemon *daemon, struct cwdaemon_echo *echo, bool queued)
{
    if (queued && echo->text.length > 0 && daemon->echo_count < CWDAEMON_ECHO_LIMIT) {
        echo->due = station_state(station_of(daemon))->keyer.queued;
        echo->cuts = client_tx_cuts(daemon->client.shared);
        daemon->echoes[daemon->echo_count++] = *echo;
        echo->text = (struct buf){0};
    }
    settle_echo(daemon, echo, false);
}

static bool can_send(const struct station *station, const char *text)
{
    struct morse_style style = {0};
    struct morse_symbol symbol;
    struct error ignored;
    if (morse_next(&text, &style, &symbol, &ignored) != MORSE_SYMBOL) {
        return false;
    }
    return keyer_backend_knows(station, &symbol);
}

/* Appends the next character, unless it has no code. */
static bool add_character(const struct station *station, const char **text, struct buf *out)
{
    char character[8] = "";
    const char *start = *text;
    text_next_char(text);
    memcpy(character, start, (size_t)(*text - start));
    const char *spelling = character;
    for (size_t i = 0; i < COUNT_OF(prosigns); i++) {
        if (prosigns[i].mark == *start) {
            bool known = can_send(station, prosigns[i].prosign);
            spelling = known ? prosigns[i].prosign : prosigns[i].plain;
        }
    }
    bool sendable = can_send(station, spelling);
    buf_add_text(out, sendable ? spelling : "");
    return sendable;
}

/* Into the keyer's syntax. */
static void translate(struct cwdaemon *daemon, const char *text, struct buf *out)
{
    const struct station *station = station_of(daemon);
    int64_t base_wpm =
        clamp_i64(station_state(station)->values.now[CTL_WPM] / 10, SLOWEST_WPM, FASTEST_WPM);
    int64_t marked_wpm =
        client_tx_continues(&daemon->client) ? station_state(station)->keyer.added_wpm : 0;
    while (*text) {
        if (*text == '+' || *text == '-') {
            daemon->added_wpm += *text++ == '+' ? WPM_PER_MARK : -WPM_PER_MARK;
            daemon->added_wpm =
                clamp_i64(daemon->added_wpm, SLOWEST_WPM - base_wpm, FASTEST_WPM - base_wpm);
        } else if (*text == '~') {
            daemon->gap_due = true;
            text++;
        } else if (marked_wpm != daemon->added_wpm) {
            int64_t most = FASTEST_WPM - SLOWEST_WPM;
            int64_t change = clamp_i64(daemon->added_wpm - marked_wpm, -most, most);
            buf_printf(out, "<%+d>", (int)change);
            marked_wpm += change;
        } else if (add_character(station, &text, out) && daemon->gap_due) {
            buf_add_text(out, "<gap>");
            daemon->gap_due = false;
        }
    }
}

static void send_text(struct cwdaemon *daemon, const struct address *peer, struct buf *text)
{
    struct cwdaemon_echo echo = {.peer = *peer};
    if (text->data[text->length - 1] == '^') {
        buf_truncate(text, text->length - 1);
        buf_printf(&echo.text, "%s\r\n", text->data);
    }
    struct buf morse = {0};
    struct error error;
    int64_t before_wpm = daemon->added_wpm;
    translate(daemon, text->data, &morse);
    bool queued = client_tx_send(&daemon->client, buf_text(&morse), &error);
    buf_free(&morse);
    daemon->added_wpm = queued ? daemon->added_wpm : before_wpm;
    await_echo(daemon, &daemon->armed, queued);
    await_echo(daemon, &echo, queued);
}

static void set(const struct cwdaemon *daemon, enum control control, int64_t value)
{
    struct station *station = station_of(daemon);
    struct control_caps caps = controls_of(station, control);
    struct error error;
    if ((caps.can & CAN_SET) &&
        !station_set(station, control, clamp_i64(value, caps.min, caps.max), &error)) {
        warn_operator(daemon, error.text);
    }
}

static void set_speed(struct cwdaemon *daemon, int64_t wpm)
{
    daemon->added_wpm = 0;
    set(daemon, CTL_WPM, wpm * 10);
}

static void set_weight(struct cwdaemon *daemon, int64_t weight)
{
    set(daemon, CTL_WEIGHT, STANDARD_WEIGHT + divide_rounded(weight, 2));
}

static void set_audio_source(struct cwdaemon *daemon, int64_t sound_card)
{
    set(daemon, CTL_MIC_SOURCE, sound_card);
}

/* The operator's own lead may be protecting an amplifier, so a client can only lengthen it. */
static void set_lead(struct cwdaemon *daemon, int64_t ms)
{
    struct station *station = station_of(daemon);
    int64_t lead_us = min_i64(ms, LONGEST_LEAD_MS) * US_PER_MS;
    if (lead_us > station_state(station)->options.ptt_lead_us) {
        struct error ignored; /* A longer lead is never refused. */
        station_set_option(station, STATION_PTT_LEAD_US, lead_us, &ignored);
    }
    daemon->uses_ptt = ms > 0;
}

static bool is_sending(const struct cwdaemon *daemon, enum tx_kind kind)
{
    return client_tx_is_sending(&daemon->client) &&
           station_state(station_of(daemon))->tx.request.kind == kind;
}

/* In CW, a PTT that is itself a carrier, or that shuts out the keyer, would spoil the message. */
static bool ptt_suits(const struct station *station)
{
    return tuning_class(tuning_mode(station)) != CLASS_CW || keyer_backend_suits_ptt(station);
}

static void set_ptt(struct cwdaemon *daemon, int64_t on)
{
    struct error error;
    if (on && daemon->uses_ptt && ptt_suits(station_of(daemon))) {
        client_tx_key(&daemon->client, (struct tx_request){.kind = TX_PTT}, &error);
    } else if (!on && is_sending(daemon, TX_PTT)) {
        client_tx_unkey(&daemon->client);
    }
}

static void tune(struct cwdaemon *daemon, int64_t seconds)
{
    struct error error;
    struct tx_request request = {.kind = TX_TUNE, .duration_us = seconds * US_PER_S};
    if (seconds > 0) {
        client_tx_key(&daemon->client, request, &error);
    } else if (is_sending(daemon, TX_TUNE)) {
        client_tx_unkey(&daemon->client);
    }
}

static void forget_message(struct cwdaemon *daemon)
{
    daemon->added_wpm = 0;
    daemon->gap_due = false;
    settle_echo(daemon, &daemon->armed, false);
}

static void abort_message(struct cwdaemon *daemon)
{
    if (!daemon->word_mode || !is_sending(daemon, TX_CW)) {
        client_tx_unkey(&daemon->client);
        forget_message(daemon);
    }
}

static void reset(struct cwdaemon *daemon)
{
    if (client_tx_is_sending(&daemon->client)) {
        client_tx_unkey(&daemon->client);
    }
    forget_message(daemon);
    daemon->word_mode = daemon->uses_ptt = false;
    set_speed(daemon, RESET_WPM);
    set_weight(daemon, 0);
}

static const struct {
    char letter;
    int low;
    int high;
    void (*run)(struct cwdaemon *daemon, int64_t value);
} numeric_controls[] = {
    {'2', SLOWEST_WPM, FASTEST_WPM, set_speed},
    {'7', -50, 50, set_weight},
    {'a', 0, 1, set_ptt},
    {'b', 0, 1, set_audio_source},
    {'c', 0, INT32_MAX, tune},
    {'d', 0, INT32_MAX, set_lead},
};

/* The rest are for the original's sound card and parallel port, or would end the server. */
static void control(struct cwdaemon *daemon, const struct address *peer, char letter, char *rest)
{
    if (letter == '0') {
        reset(daemon);
    } else if (letter == '4') {
        abort_message(daemon);
    } else if (letter == '6') {
        daemon->word_mode = true;
    } else if (letter == 'h') {
        buf_truncate(&daemon->armed.text, 0);
        buf_printf(&daemon->armed.text, "h%s\r\n", rest);
        daemon->armed.peer = *peer;
    }
    for (size_t i = 0; i < COUNT_OF(numeric_controls); i++) {
        int64_t value = 0;
        if (numeric_controls[i].letter == letter &&
            number_parse_int(text_trim(rest), numeric_controls[i].low, numeric_controls[i].high,
                             &value)) {
            numeric_controls[i].run(daemon, value);
        }
    }
}

void cwdaemon_receive(struct cwdaemon *daemon, const struct address *peer, const void *bytes,
                      size_t length)
{
    const char *start = bytes;
    cwdaemon_tick(daemon);
    if (length > CLIENT_TX_LINE_LIMIT) {
        warn_operator(daemon, "A datagram is longer than the limit of 4096 bytes (4 KiB).");
        return;
    }
    length = strnlen(start, length);
    while (length > 0 && (start[length - 1] == '\n' || start[length - 1] == '\r')) {
        length--;
    }
    struct buf text = {0};
    buf_add(&text, start, length);
    if (length > 1 && *start == ESC) {
        control(daemon, peer, text.data[1], text.data + 2);
    } else if (length > 0 && *start != ESC) {
        send_text(daemon, peer, &text);
    }
    buf_free(&text);
    cwdaemon_tick(daemon);
}

void cwdaemon_close(struct cwdaemon *daemon)
{
    if (client_tx_is_sending(&daemon->client)) {
        client_tx_unkey(&daemon->client);
    }
    forget_message(daemon);
    for (size_t i = 0; i < daemon->echo_count; i++) {
        settle_echo(daemon, &daemon->echoes[i], false);
    }
    daemon->echo_count = 0;
}
