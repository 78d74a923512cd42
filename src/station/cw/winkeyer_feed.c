#include "station/cw/winkeyer_feed.h"

#include "station/cw/keyer.h"
#include "station/cw/keyer_queue.h"
#include "station/cw/winkeyer_link.h"
#include "station/internal.h"
#include "station/report.h"
#include "station/transmit/transmit.h"
#include "station/values.h"

/* K3NG's keyer asks for a pause at 20 bytes, and a symbol with its speed mark takes up to 6. */
enum { MOST_AHEAD = 5, PADDLE_PAUSE_DOTS = 30 };

#define ECHO_PATIENCE_US (1500 * US_PER_MS)
/* For a keyer that has echoed everything to say that it is idle, or has room. */
#define STATUS_PATIENCE_US (3 * US_PER_S)
/* For a byte from the keyer to get here, through a USB adapter. */
#define RETURN_US (100 * US_PER_MS)

static int64_t dot_us_at(int wpm)
{
    return 1200 * US_PER_MS / wpm;
}

/* With the gap after it. */
static int64_t length_us(const struct station *station, size_t index)
{
    const struct morse_symbol *symbol = &station->state.keyer.symbols[index];
    int dots = symbol->text[0] == ' ' ? 4 : 2;
    for (const char *element = symbol->code; *element; element++) {
        dots += *element == '-' ? 4 : 2;
    }
    return dots * dot_us_at(winkeyer_link_wpm_of(station, symbol));
}

static struct winkeyer_spelling spelling_at(const struct station *station, size_t index)
{
    struct winkeyer_spelling spelling;
    winkeyer_spell(&station->state.keyer.symbols[index], &spelling);
    return spelling;
}

static bool holds_text(const struct station *station)
{
    return station->state.keyer.running && station->state.keyer.at < station->keyer.handed;
}

/* The earliest that the keyer can have run out of what it was given. */
static int64_t run_out_us(const struct station *station)
{
    int64_t end_us = station->winkeyer_feed.first_end_us;
    for (size_t i = station->state.keyer.at + 1; i < station->keyer.handed; i++) {
        end_us += length_us(station, i);
    }
    return end_us;
}

/* What can make a symbol end later than was worked out: the keyer's PTT lead, and the line. */
static int64_t leeway_us(const struct station *station)
{
    return station->winkeyer.sent.lead_us + RETURN_US;
}

static void start_first(struct station *station, int64_t start_us)
{
    struct winkeyer_feed *feed = &station->winkeyer_feed;
    int64_t first_us = length_us(station, station->state.keyer.at);
    feed->first_end_us = start_us + first_us;
    /* Some keyers echo before the gap, and so the next echo comes a gap later. */
    feed->overdue_us = start_us + 2 * first_us + leeway_us(station) + ECHO_PATIENCE_US;
    feed->wpm = station->winkeyer.wpm;
    feed->half_echoed = false;
}

/* The symbols up to that one have been sent, and were over at that time. */
static void pass(struct station *station, size_t index, int64_t end_us)
{
    while (station->state.keyer.at <= index) {
        if (station->state.keyer.symbols[station->state.keyer.at].code[0]) {
            station->keyer.last_up_us = station->state.now_us;
        }
        keyer_next_symbol(station);
    }
    if (holds_text(station)) {
        start_first(station, end_us);
    } else {
        station->winkeyer_feed.last_end_us = 0;
    }
}

/* An echo that matches a later symbol makes up for those that were lost before it. */
static void take_echo(struct station *station, int character)
{
    struct winkeyer_feed *feed = &station->winkeyer_feed;
    size_t first = station->state.keyer.at;
    int64_t now_us = station->state.now_us;
    int64_t first_us = length_us(station, first);
    int64_t weight_margin_us = dot_us_at(feed->wpm); /* A light element ends early. */
    bool too_soon = now_us < feed->first_end_us - first_us * 3 / 4 - weight_margin_us;
    if (too_soon && now_us < feed->stale_until_us) {
        feed->stale_until_us = 0;
        return;
    }
    for (size_t i = first; i < station->keyer.handed; i++) {
        struct winkeyer_spelling spelling = spelling_at(station, i);
        bool is_pair = spelling.characters[1] != '\0';
        if (is_pair && character == spelling.characters[0] && !(i == first && feed->half_echoed)) {
            if (i > first) {
                pass(station, i - 1, feed->first_end_us);
            }
            feed->half_echoed = true;
            return;
        }
        if (character != 0 && character == spelling.characters[is_pair]) {
            pass(station, i, now_us);
            return;
        }
    }
}

/* The keyer has emptied its buffer by itself, and an abort would cut into the operator's sending.
 * One is needed only for a key that is held down, or for a symbol that crossed the report. */
static void yield_to_paddle(struct station *station)
{
    struct transmit *tx = &station->state.tx;
    bool was_sending = keyer_busy(station) || station->winkeyer.key_down;
    if (!was_sending && tx->phase != PHASE_IDLE) {
        return; /* PTT that was put on for the paddle, or a transmission without the keyer. */
    }
    if (station->winkeyer.key_down ||
        station->state.now_us < station->winkeyer_feed.text_left_us + RETURN_US) {
        winkeyer_link_stop(station);
    } else {
        winkeyer_link_yield(station);
    }
    tx->stops++;
    station->state.revision++;
    if (!was_sending) {
        return;
    }
    if (tx->request.kind == TX_PTT) {
        keyer_queue_abort(station);
    } else if (tx->phase == PHASE_WAITING) {
        transmit_clear(station);
    } else if (station->tx.by_command) {
        transmit_release(station);
    } else {
        transmit_ran_out(station);
    }
    /* A script that went on would send over the operator. */
    struct error why;
    error_set(&why, FAIL_REFUSED, "The paddle has stopped the transmission.");
    if (station->state.options.polls_continuously) {
        report_notice(station, NOTICE_STATUS, "%s", why.text);
    } else {
        report_failure(station, &why);
    }
}

/* A clone reports the paddle for only a moment, or not at all, so its echo counts as a sign too. */
static void note_paddle(struct station *station, bool interrupts)
{
    struct winkeyer_link *link = &station->winkeyer;
    link->paddle_until_us = station->state.now_us + PADDLE_PAUSE_DOTS * dot_us_at(link->wpm);
    if (interrupts) {
        yield_to_paddle(station);
    }
}

/* The keyer leaves the speed to its host, and reports the knob only when it moves. */
static void take_knob(struct station *station, int wpm)
{
    struct winkeyer_link *link = &station->winkeyer;
    if (wpm == link->knob_wpm) {
        return;
    }
    struct control_caps caps = controls_of(station, CTL_WPM);
    struct error ignored; /* The paddle follows the knob even while the radio is off. */
    link->knob_wpm = wpm;
    link->wpm = (int)min_i64(wpm, KEYER_FASTEST / 10);
    values_set(station, CTL_WPM, clamp_i64(link->wpm * 10, caps.min, caps.max), &ignored);
    link->followed_tenths = station_value(station, CTL_WPM);
}

static void take_character(struct station *station, int character)
{
    const struct winkeyer_link *link = &station->winkeyer;
    bool may_be_ours = link->active || station->state.now_us < station->winkeyer_feed.last_end_us;
    if (holds_text(station) && !link->break_in) {
        take_echo(station, character);
    } else if (character > ' ' && (!may_be_ours || winkeyer_link_paddling(station))) {
        note_paddle(station, !winkeyer_link_paddling(station));
    }
}

void winkeyer_feed_receive(struct station *station, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        bool had_break_in = station->winkeyer.break_in;
        struct winkeyer_report report;
        if (!winkeyer_link_receive(station, bytes[i], &report)) {
            continue;
        }
        if (report.kind == WINKEYER_PLAIN) {
            take_character(station, report.value);
        } else if (report.kind == WINKEYER_KNOB) {
            take_knob(station, report.value);
        } else if (report.break_in) {
            note_paddle(station, !had_break_in);
        }
    }
}

/* Part of the first symbol has gone at the old speed, so each time errs on its safe side. */
static void follow_speed(struct station *station)
{
    struct winkeyer_feed *feed = &station->winkeyer_feed;
    struct winkeyer_feed before = *feed;
    if (feed->wpm != station->winkeyer.wpm) {
        start_first(station, station->state.now_us);
        int64_t left_us = max_i64(before.first_end_us - station->state.now_us, 0);
        feed->first_end_us =
            min_i64(before.first_end_us, station->state.now_us + left_us * before.wpm / feed->wpm);
        feed->overdue_us = max_i64(before.overdue_us, feed->overdue_us);
        feed->half_echoed = before.half_echoed;
    }
}

/* Returns when the first symbol must have been heard of. */
static int64_t await_echo(struct station *station)
{
    const struct winkeyer_feed *feed = &station->winkeyer_feed;
    follow_speed(station);
    bool sure = spelling_at(station, station->state.keyer.at).echo_is_sure;
    int64_t due_us = sure ? feed->overdue_us : feed->first_end_us + leeway_us(station);
    if (station->state.now_us < due_us) {
        return due_us;
    }
    if (sure) {
        struct error why;
        error_set(&why, FAIL_UNREACHABLE,
                  "The WinKeyer on %s has not echoed what it was to send. Check its cable and "
                  "power, and that a clone is built with echo.",
                  station->winkeyer.name.device);
        winkeyer_link_fail(station, &why);
    } else {
        pass(station, station->state.keyer.at, feed->first_end_us);
    }
    return NEVER;
}

/* The status is asked for meanwhile, and so this is called, several times a second. */
static void await_status(struct station *station, const char *what_it_says)
{
    int64_t since_us = max_i64(station->winkeyer_feed.paced_end_us, station->keyer.last_up_us);
    if (station->state.now_us > since_us + leeway_us(station) + STATUS_PATIENCE_US) {
        struct error why;
        error_set(&why, FAIL_UNREACHABLE,
                  "The WinKeyer on %s keeps saying that it is %s. Unplug it and plug it in again.",
                  station->winkeyer.name.device, what_it_says);
        winkeyer_link_fail(station, &why);
    }
}

/* Hands over the next symbol if it is time. Returns when it will be. */
static int64_t hand_over(struct station *station)
{
    struct winkeyer_feed *feed = &station->winkeyer_feed;
    const struct keyer *keyer = &station->state.keyer;
    bool is_first = !holds_text(station);
    int64_t due_us = is_first ? station->keyer.lead_end_us : run_out_us(station) - WINKEYER_LEAD_US;
    if (station->state.now_us < due_us) {
        return due_us;
    }
    struct error why;
    enum async_status status = winkeyer_link_await(station, station->keyer.began_us, &why);
    if (status == ASYNC_FAILED) {
        transmit_cut_short(station, &why);
    } else if (station->winkeyer.xoff && is_first) {
        await_status(station, "full");
        return NEVER;
    }
    if (status != ASYNC_DONE || station->winkeyer.xoff ||
        station->keyer.handed - keyer->at >= MOST_AHEAD || !transmit_may_key(station)) {
        return NEVER;
    }
    feed->paced_end_us = max_i64(feed->paced_end_us, station->state.now_us) +
                         length_us(station, station->keyer.handed);
    winkeyer_link_send(station, &keyer->symbols[station->keyer.handed++]);
    feed->text_left_us = station->winkeyer.free_us;
    if (is_first) {
        start_first(station, feed->text_left_us);
    }
    feed->last_end_us = run_out_us(station) + leeway_us(station);
    station->state.revision++;
    return NEVER;
}

/* Waits until the keyer says that it is idle, and for the tail of its PTT or of ours. */
static int64_t finish(struct station *station)
{
    int64_t tail_end_us = station->keyer.last_up_us + station->state.options.ptt_tail_us;
    if (station->winkeyer.busy && station->winkeyer.active) {
        await_status(station, "busy");
        return NEVER;
    }
    bool has_ptt = station->winkeyer.sent.tail_us > 0 || transmit_frames_cw(station);
    if (has_ptt && station->state.now_us < tail_end_us) {
        return tail_end_us;
    }
    if (!winkeyer_link_stopping(station)) {
        winkeyer_link_ran_out(station);
    }
    station->state.keyer.running = false;
    station->state.revision++;
    transmit_keyer_ended(station);
    return NEVER;
}

int64_t winkeyer_feed_tick(struct station *station)
{
    struct winkeyer_feed *feed = &station->winkeyer_feed;
    const struct keyer *keyer = &station->state.keyer;
    if (!keyer->running || !keyer_backends[station->keyer.backend].echoes) {
        return NEVER;
    }
    if (feed->began_us != station->keyer.began_us) {
        feed->began_us = station->keyer.began_us;
        feed->stale_until_us = feed->last_end_us;
        feed->paced_end_us = feed->began_us;
    }
    int64_t deadline_us = holds_text(station) ? await_echo(station) : NEVER;
    if (keyer->running && station->keyer.handed < keyer->count) {
        return min_i64(deadline_us, hand_over(station));
    }
    return keyer->running && !holds_text(station) ? finish(station) : deadline_us;
}
