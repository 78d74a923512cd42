#include "station/cw/keyer.h"

#include <string.h>

#include "base/text.h"
#include "station/internal.h"
#include "station/link/job.h"
#include "station/link/wire.h"
#include "station/transmit/transmit.h"
#include "station/transmit/unkey.h"

enum { LETTER_GAP_DOTS = 3, WORD_GAP_DOTS = 7, EXTRA_GAP_DOTS = 2 };

static void set_line(struct station *station, bool down)
{
    unkey_set_line(station, LINE_KEY, down);
}

static void send_edge(struct station *station, bool down)
{
    const struct keyer_work *keyer = &station->keyer;
    wire_write_edge(station, &(struct port_edge){.due_us = keyer->edge_us,
                                                 .length_us = down ? keyer->mark_us : 0,
                                                 .tolerance_us = keyer->dot_us / 2});
}

static void queue_text(struct station *station, const struct radio_symbol *symbols, size_t count)
{
    job_queue(station, &station->tx.job,
              &(struct radio_op){.kind = OP_SEND_MORSE, .symbols = symbols, .symbol_count = count});
}

/* What each back end does. keyer_backend.c has its traits. */
static const struct {
    void (*set_key)(struct station *station, bool down);
    /* With `takes_text`. It answers through keyer_piece_taken. */
    void (*send_piece)(struct station *station, const struct radio_symbol *symbols, size_t count);
} actions[] = {
    [BACKEND_LINE] = {.set_key = set_line},
    [BACKEND_EDGES] = {.set_key = send_edge},
    [BACKEND_STORED] = {.send_piece = queue_text},
    [BACKEND_QUEUED] = {.send_piece = queue_text},
    [BACKEND_WINKEYER] = {0}, /* winkeyer_feed.c plays it */
};

static const struct keyer_traits *traits(const struct station *station)
{
    return &keyer_backends[station->keyer.backend];
}

static void set_key(struct station *station, bool down)
{
    station->keyer.down = down;
    if (actions[station->keyer.backend].set_key) {
        actions[station->keyer.backend].set_key(station, down);
    }
}

static int64_t speed_of(const struct station *station, const struct morse_symbol *symbol)
{
    int64_t tenths = symbol->fixed_wpm ? symbol->fixed_wpm * 10 : station->keyer.wpm_tenths;
    tenths += symbol->added_wpm * 10;
    if (traits(station)->borrows_speed) {
        struct control_caps caps = controls_of(station, CTL_WPM);
        return clamp_i64(tenths, max_i64(caps.min, 1), caps.max);
    }
    return clamp_i64(tenths, KEYER_SLOWEST, KEYER_FASTEST);
}

static int64_t dot_us_of(const struct station *station, const struct morse_symbol *symbol)
{
    return 12 * US_PER_S / speed_of(station, symbol);
}

void keyer_begin(struct station *station, int64_t lead_us)
{
    struct keyer *keyer = &station->state.keyer;
    station->keyer.backend = keyer_backend(station);
    station->keyer.wpm_tenths = station->state.values.now[CTL_WPM];
    station->keyer.speed_changed = false;
    keyer->running = true;
    station->keyer.in_tail = false;
    station->keyer.began_us = station->state.now_us;
    station->keyer.dot_us = dot_us_of(station, &keyer->symbols[keyer->at]);
    if (traits(station)->on_radio_port && station->stall.flow.known) {
        lead_us = max_i64(lead_us, 1); /* so that the link is judged before the first edge */
    }
    bool has_edges = !traits(station)->takes_text && !traits(station)->echoes;
    station->keyer.lead_end_us = station->state.now_us + lead_us;
    station->keyer.edge_us = has_edges ? station->keyer.lead_end_us : NEVER;
}

void keyer_next_symbol(struct station *station)
{
    station->keyer.element = 0;
    station->state.keyer.at++;
    station->state.keyer.passed++;
    station->state.revision++;
}

static int64_t weight_us(const struct station *station, int64_t dot_us)
{
    return dot_us * (station->state.values.now[CTL_WEIGHT] - 50) / 50;
}

/* Each of these two plays one edge, and returns the time to the next. */
static int64_t release(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    const struct morse_symbol *symbol = &keyer->symbols[keyer->at];
    int64_t dot_us = dot_us_of(station, symbol);
    bool last = !symbol->code[++station->keyer.element];
    station->keyer.last_up_us = station->keyer.edge_us;
    if (last) {
        keyer_next_symbol(station);
    }
    set_key(station, false);
    return dot_us * (last ? LETTER_GAP_DOTS : 1) - weight_us(station, dot_us);
}

static int64_t press(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    const struct morse_symbol *symbol = &keyer->symbols[keyer->at];
    int64_t dot_us = dot_us_of(station, symbol);
    if (!symbol->code[0]) {
        bool after_letter = keyer->at > 0 && keyer->symbols[keyer->at - 1].code[0];
        int dots = after_letter ? WORD_GAP_DOTS - LETTER_GAP_DOTS : WORD_GAP_DOTS;
        keyer_next_symbol(station);
        return dot_us * (symbol->text[0] ? dots : EXTRA_GAP_DOTS);
    }
    int64_t length_us = dot_us * (symbol->code[station->keyer.element] == '-' ? 3 : 1);
    station->keyer.dot_us = dot_us;
    station->keyer.mark_us = length_us + weight_us(station, dot_us);
    if (transmit_may_key(station)) {
        set_key(station, true);
    }
    return station->keyer.mark_us;
}

/* Until the last edge is known to have crossed the network in time, the message may yet fail, and
 * the unkey that ends it would cancel edges that the far end still holds. */
static bool edges_on_their_way(const struct station *station)
{
    const struct stall *stall = &station->stall;
    int64_t up_us = station->keyer.last_up_us;
    return traits(station)->on_radio_port && stall->flow.known && up_us > station->keyer.began_us &&
           up_us > (stall->flow.timed ? stall->flow.played_us : stall->answered_us);
}

/* Nothing is left to play just now: waits for the radio, holds PTT for its tail, or ends. */
static void reach_end(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    int64_t tail_end_us = station->keyer.last_up_us + station->state.options.ptt_tail_us;
    if (keyer->at < keyer->count || traits(station)->tells_end) {
        station->keyer.edge_us = NEVER; /* The radio has yet to take, or to finish, a piece. */
    } else if (edges_on_their_way(station)) {
        station->keyer.in_tail = true;
        station->keyer.edge_us = NEVER;
    } else if (transmit_frames_cw(station) && station->state.now_us < tail_end_us) {
        station->keyer.in_tail = true;
        station->keyer.edge_us = tail_end_us;
    } else {
        keyer->running = false;
        transmit_keyer_ended(station);
    }
}

void keyer_play(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    bool edges_arrived = station->keyer.edge_us == NEVER && !edges_on_their_way(station);
    /* A far end that times the edges has room for a delay here, and refuses what is too late. */
    bool keeps_time = traits(station)->on_radio_port && station->stall.flow.timed;
    if (keyer->running && station->keyer.in_tail && (keyer->at < keyer->count || edges_arrived)) {
        station->keyer.in_tail = false;
        station->keyer.edge_us = station->state.now_us;
    }
    while (keyer->running && station->keyer.edge_us <= station->state.now_us) {
        size_t limit = traits(station)->takes_text ? station->keyer.handed : keyer->count;
        if (!station->keyer.down && keyer->at >= limit) {
            reach_end(station);
            continue;
        }
        int64_t length_us = station->keyer.down ? release(station) : press(station);
        /* A small delay is made up for; after a large one, catching up would garble the code. */
        bool stalled =
            !keeps_time && station->state.now_us - station->keyer.edge_us > length_us / 2;
        station->keyer.edge_us =
            (stalled ? station->state.now_us : station->keyer.edge_us) + length_us;
    }
}

int64_t keyer_next_edge(const struct station *station)
{
    return station->state.keyer.running ? station->keyer.edge_us : NEVER;
}

int64_t keyer_wire_edge(const struct station *station)
{
    return traits(station)->on_radio_port ? keyer_next_edge(station) : NEVER;
}

bool keyer_uses_radio_port(const struct station *station)
{
    return station->state.keyer.running && traits(station)->on_radio_port;
}

bool keyer_awaits_piece(const struct station *station)
{
    const struct keyer *keyer = &station->state.keyer;
    return keyer->running && traits(station)->takes_text && keyer->at >= station->keyer.handed &&
           station->keyer.handed < keyer->count;
}

void keyer_hand_over(struct station *station)
{
    const struct keyer *keyer = &station->state.keyer;
    if (!keyer->running || !traits(station)->takes_text || station->keyer.handed == keyer->count) {
        return;
    }
    size_t count = 0;
    for (size_t i = station->keyer.handed; i < keyer->count && count < KEYER_PIECE_LIMIT; i++) {
        const struct morse_symbol *symbol = &keyer->symbols[i];
        struct radio_symbol *out = &station->keyer.piece[count++];
        text_copy(out->text, sizeof out->text, symbol->text[0] ? symbol->text : " ");
        out->wpm_tenths = (int)speed_of(station, symbol);
    }
    station->unkey.restore_due |= traits(station)->borrows_speed;
    station->unkey.ran_to_end = false;
    actions[station->keyer.backend].send_piece(station, station->keyer.piece, count);
}

void keyer_piece_taken(struct station *station, size_t count)
{
    struct keyer *keyer = &station->state.keyer;
    station->keyer.handed =
        (size_t)min_i64((int64_t)(station->keyer.handed + count), (int64_t)keyer->count);
    if (station->keyer.edge_us == NEVER) {
        station->keyer.edge_us =
            station->state.now_us; /* From here the edges only move the display. */
    }
}

void keyer_piece_ended(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    while (keyer->at < station->keyer.handed) {
        keyer_next_symbol(station);
    }
    station->keyer.down = false;
    station->keyer.edge_us = NEVER;
    if (keyer->at == keyer->count) {
        keyer->running = false;
        transmit_keyer_ended(station);
    }
}
