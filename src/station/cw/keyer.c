#include "station/cw/keyer.h"

#include <string.h>

#include "base/text.h"
#include "station/station.h"

enum { SHOWN_SYMBOLS = 256, LETTER_GAP_DOTS = 3, WORD_GAP_DOTS = 7, EXTRA_GAP_DOTS = 2 };

enum keyer_backend keyer_backend(const struct station *station)
{
    static const enum keyer_backend ways[] = {[CW_NONE] = WAY_NONE,
                                              [CW_EDGES] = WAY_EDGES,
                                              [CW_STORED] = WAY_STORED,
                                              [CW_QUEUED] = WAY_QUEUED};
    return station->state.options.has_line[LINE_KEY] ? WAY_LINE
                                                     : ways[station->state.radio.caps.cw_method];
}

static bool radio_makes_morse(enum keyer_backend way)
{
    return way == WAY_STORED || way == WAY_QUEUED;
}

bool keyer_busy(const struct station *station)
{
    return station->state.keyer.running || station->state.keyer.at < station->state.keyer.count;
}

static int64_t speed_of(const struct station *station, const struct morse_symbol *symbol)
{
    const struct keyer *keyer = &station->state.keyer;
    int64_t tenths = symbol->fixed_wpm ? symbol->fixed_wpm * 10 : keyer->wpm_tenths;
    tenths += symbol->added_wpm * 10;
    if (keyer->way == WAY_STORED) {
        struct control_caps caps = controls_of(station, CTL_WPM);
        return clamp_i64(tenths, max_i64(caps.min, 1), caps.max);
    }
    return clamp_i64(tenths, KEYER_SLOWEST, KEYER_FASTEST);
}

static int64_t dot_us_of(const struct station *station, const struct morse_symbol *symbol)
{
    return 12 * US_PER_S / speed_of(station, symbol);
}

static void append(struct keyer *keyer, const struct morse_symbol *symbol)
{
    keyer->symbols = must_grow(keyer->symbols, keyer->count, &keyer->capacity, sizeof *symbol);
    keyer->symbols[keyer->count++] = *symbol;
}

static void forget_old_symbols(struct keyer *keyer)
{
    size_t done =
        radio_makes_morse(keyer->way) && keyer->handed < keyer->at ? keyer->handed : keyer->at;
    if (done > 2 * SHOWN_SYMBOLS) {
        size_t old = done - SHOWN_SYMBOLS;
        memmove(keyer->symbols, keyer->symbols + old,
                (keyer->count - old) * sizeof *keyer->symbols);
        keyer->count -= old;
        keyer->at -= old;
        keyer->handed -= keyer->handed < old ? keyer->handed : old;
    }
}

static bool append_text(struct station *station, const char *text, struct morse_style *style,
                        struct error *error)
{
    struct keyer *keyer = &station->state.keyer;
    const struct radio *radio = &station->state.radio;
    struct morse_symbol symbol;
    enum morse_result result;
    while ((result = morse_next(&text, style, &symbol, error)) == MORSE_SYMBOL) {
        if (radio_makes_morse(keyer_backend(station)) && symbol.code[0] &&
            !radio->driver->knows_symbol(radio, symbol.text)) {
            return FAIL(error, FAIL_INVALID, "The %s has no Morse code for '%s'. Nothing was sent.",
                        station_title(station), symbol.text);
        }
        if (keyer->count - keyer->at >= KEYER_QUEUE_LIMIT) {
            return FAIL(error, FAIL_REFUSED,
                        "The keyer holds at most %d characters. Let it catch up first.",
                        KEYER_QUEUE_LIMIT);
        }
        append(keyer, &symbol);
    }
    return result == MORSE_END;
}

static bool sounds_from(const struct keyer *keyer, size_t first)
{
    while (first < keyer->count && !keyer->symbols[first].code[0]) {
        first++;
    }
    return first < keyer->count;
}

bool keyer_send(struct station *station, const char *text, enum keyer_join join,
                const struct tx_owner *owner, struct error *error)
{
    static const struct morse_symbol space = {.text = " "};
    struct keyer *keyer = &station->state.keyer;
    if (keyer_backend(station) == WAY_NONE) {
        return FAIL(error, FAIL_UNSUPPORTED,
                    "The %s cannot be keyed for CW through its port. Connect DTR or RTS of a "
                    "serial port to its key jack and give --key-port DEVICE:dtr.",
                    station_title(station));
    }
    transmit_may_key(station); /* A freeze empties the queue, so it must be noticed first. */
    bool busy = keyer_busy(station);
    forget_old_symbols(keyer);
    size_t before = keyer->count;
    struct morse_style style = busy && join == JOIN_TIGHT ? keyer->style : (struct morse_style){0};
    style.cut_digits = station->state.options.cut_digits;
    bool parted = join == JOIN_WORD && before > 0 && keyer->symbols[before - 1].code[0];
    if (parted) {
        append(keyer, &space);
    }
    bool good = append_text(station, text, &style, error);
    bool silent = !busy && !sounds_from(keyer, before);
    struct tx_request request = {.kind = TX_CW, .owner = *owner};
    if (!good || (!silent && !transmit_start(station, &request, error))) {
        keyer->count = keyer->count < before ? keyer->count : before;
        return false;
    }
    keyer->queued += keyer->count - before;
    keyer->style = style;
    if (!busy) {
        /* Leading silence is shown, not waited for. */
        while (keyer->at < keyer->count && !keyer->symbols[keyer->at].code[0]) {
            keyer->at++;
            keyer->passed++;
        }
        keyer->handed = keyer->at;
    }
    station->state.revision++;
    return true;
}

bool keyer_unsend(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    bool begun = keyer->down || keyer->element > 0;
    if (keyer->count <= keyer->at + begun || keyer->count <= keyer->handed ||
        station->state.tx.job.state == JOB_QUEUED) {
        return false;
    }
    keyer->count--;
    keyer->passed++;
    station->state.revision++;
    return true;
}

void keyer_speed_set(struct station *station)
{
    station->state.keyer.wpm_tenths = station->state.values.now[CTL_WPM];
    station->state.keyer.speed_changed = true;
}

void keyer_begin(struct station *station, int64_t lead_us)
{
    struct keyer *keyer = &station->state.keyer;
    keyer->way = keyer_backend(station);
    keyer->wpm_tenths = station->state.values.now[CTL_WPM];
    keyer->speed_changed = false;
    keyer->running = true;
    keyer->in_tail = false;
    keyer->edge_us = radio_makes_morse(keyer->way) ? NEVER : station->state.now_us + lead_us;
}

static void set_key(struct station *station, bool down)
{
    struct keyer *keyer = &station->state.keyer;
    keyer->down = down;
    if (keyer->way == WAY_LINE) {
        unkey_set_line(station, LINE_KEY, down);
    } else if (keyer->way == WAY_EDGES) {
        scheduler_interject(station, &(struct radio_op){.kind = down ? OP_KEY : OP_UNKEY});
    }
}

void keyer_abort(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    keyer->count = keyer->handed = keyer->at;
    keyer->passed = keyer->queued;
    keyer->element = 0;
    keyer->running = keyer->down = false;
}

static void next_symbol(struct station *station)
{
    station->state.keyer.element = 0;
    station->state.keyer.at++;
    station->state.keyer.passed++;
    station->state.revision++;
}

static int64_t weight_us(const struct station *station, int64_t dot_us)
{
    return dot_us * (station->state.values.now[CTL_WEIGHT] - 50) / 50;
}

/* Each of these does one thing and returns how long it lasts. */
static int64_t release(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    const struct morse_symbol *symbol = &keyer->symbols[keyer->at];
    int64_t dot_us = dot_us_of(station, symbol);
    bool last = !symbol->code[++keyer->element];
    keyer->last_up_us = keyer->edge_us;
    if (last) {
        next_symbol(station);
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
        next_symbol(station);
        return dot_us * (symbol->text[0] ? dots : EXTRA_GAP_DOTS);
    }
    int64_t length_us = dot_us * (symbol->code[keyer->element] == '-' ? 3 : 1);
    if (transmit_may_key(station)) {
        set_key(station, true);
    }
    return length_us + weight_us(station, dot_us);
}

static void run_dry(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    int64_t tail_end_us = keyer->last_up_us + station->state.options.ptt_tail_us;
    if (keyer->at < keyer->count || keyer->way == WAY_STORED) {
        keyer->edge_us = NEVER; /* The radio has yet to take, or to finish, a piece. */
    } else if (transmit_frames_cw(station) && station->state.now_us < tail_end_us) {
        keyer->in_tail = true;
        keyer->edge_us = tail_end_us;
    } else {
        keyer->running = false;
        transmit_keyer_ended(station);
    }
}

void keyer_play(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    if (keyer->running && keyer->in_tail && keyer->at < keyer->count) {
        keyer->in_tail = false;
        keyer->edge_us = station->state.now_us;
    }
    while (keyer->running && keyer->edge_us <= station->state.now_us) {
        size_t limit = radio_makes_morse(keyer->way) ? keyer->handed : keyer->count;
        if (!keyer->down && keyer->at >= limit) {
            run_dry(station);
            continue;
        }
        int64_t length_us = keyer->down ? release(station) : press(station);
        /* A small delay is made up for; after a large one, catching up would garble the code. */
        bool stalled = station->state.now_us - keyer->edge_us > length_us / 2;
        keyer->edge_us = (stalled ? station->state.now_us : keyer->edge_us) + length_us;
    }
}

int64_t keyer_next_edge(const struct station *station)
{
    return station->state.keyer.running ? station->state.keyer.edge_us : NEVER;
}

int64_t keyer_wire_edge(const struct station *station)
{
    return station->state.keyer.way == WAY_EDGES ? keyer_next_edge(station) : NEVER;
}

bool keyer_next_piece(struct station *station, struct radio_op *op)
{
    struct keyer *keyer = &station->state.keyer;
    if (!keyer->running || !radio_makes_morse(keyer->way) || keyer->handed == keyer->count) {
        return false;
    }
    *op = (struct radio_op){.kind = OP_SEND_MORSE, .symbols = keyer->piece};
    for (size_t i = keyer->handed; i < keyer->count && op->symbol_count < KEYER_PIECE_LIMIT; i++) {
        const struct morse_symbol *symbol = &keyer->symbols[i];
        struct radio_symbol *out = &keyer->piece[op->symbol_count++];
        text_copy(out->text, sizeof out->text, symbol->text[0] ? symbol->text : " ");
        out->wpm_tenths = (int)speed_of(station, symbol);
    }
    return true;
}

void keyer_piece_taken(struct station *station, size_t count)
{
    struct keyer *keyer = &station->state.keyer;
    keyer->handed = (size_t)min_i64((int64_t)(keyer->handed + count), (int64_t)keyer->count);
    if (keyer->edge_us == NEVER) {
        keyer->edge_us = station->state.now_us; /* From here the edges only move the display. */
    }
}

void keyer_piece_ended(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    while (keyer->at < keyer->handed) {
        next_symbol(station);
    }
    keyer->down = false;
    keyer->edge_us = NEVER;
    if (keyer->at == keyer->count) {
        keyer->running = false;
        transmit_keyer_ended(station);
    }
}
