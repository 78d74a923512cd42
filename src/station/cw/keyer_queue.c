#include "station/cw/keyer_queue.h"

#include <string.h>

#include "station/internal.h"
#include "station/values.h"

enum { QUEUE_LIMIT = 8192, SHOWN_SYMBOLS = 256 };

static void append(struct station *station, const struct morse_symbol *symbol)
{
    struct keyer *keyer = &station->state.keyer;
    keyer->symbols =
        must_grow(keyer->symbols, keyer->count, &station->keyer.capacity, sizeof *symbol);
    keyer->symbols[keyer->count++] = *symbol;
}

static void forget_old_symbols(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    bool handed_is_behind =
        keyer_backends[station->keyer.backend].takes_text && station->keyer.handed < keyer->at;
    size_t done = handed_is_behind ? station->keyer.handed : keyer->at;
    if (done > 2 * SHOWN_SYMBOLS) {
        size_t old = done - SHOWN_SYMBOLS;
        memmove(keyer->symbols, keyer->symbols + old,
                (keyer->count - old) * sizeof *keyer->symbols);
        keyer->count -= old;
        keyer->at -= old;
        keyer->forgotten += old;
        station->keyer.handed -= station->keyer.handed < old ? station->keyer.handed : old;
    }
}

static bool append_text(struct station *station, const char *text, struct morse_style *style,
                        struct error *error)
{
    struct keyer *keyer = &station->state.keyer;

    struct morse_symbol symbol;
    enum morse_result result;
    while ((result = morse_next(&text, style, &symbol, error)) == MORSE_SYMBOL) {
        if (!keyer_backend_knows(station, &symbol)) {
            const char *title = keyer_backends[keyer_backend(station)].title;
            return FAIL(error, FAIL_INVALID, "The %s has no Morse code for '%s'. Nothing was sent.",
                        title ? title : station_title(station), symbol.text);
        }
        if (keyer->count - keyer->at >= QUEUE_LIMIT) {
            return FAIL(error, FAIL_REFUSED,
                        "The keyer holds at most %d characters. Let it catch up first.",
                        QUEUE_LIMIT);
        }
        append(station, &symbol);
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

bool keyer_queue_add(struct station *station, const char *text, enum keyer_join join,
                     struct keyer_addition *addition, struct error *error)
{
    static const struct morse_symbol space = {.text = " "};
    const struct keyer *keyer = &station->state.keyer;
    bool busy = keyer_busy(station);
    forget_old_symbols(station);
    *addition = (struct keyer_addition){.first = keyer->count, .was_busy = busy};
    if (busy && join == JOIN_TIGHT) {
        addition->style = station->keyer.style;
    }
    addition->style.cut_digits = station->state.options.cut_digits;
    if (join == JOIN_WORD && keyer->count > 0 && keyer->symbols[keyer->count - 1].code[0]) {
        append(station, &space);
    }
    bool good = append_text(station, text, &addition->style, error);
    addition->keys = busy || sounds_from(keyer, addition->first);
    return good;
}

void keyer_queue_drop(struct station *station, const struct keyer_addition *addition)
{
    struct keyer *keyer = &station->state.keyer;
    if (keyer->count > addition->first) {
        keyer->count = addition->first;
    }
}

void keyer_queue_keep(struct station *station, const struct keyer_addition *addition)
{
    struct keyer *keyer = &station->state.keyer;
    keyer->queued += keyer->count - addition->first;
    station->keyer.style = addition->style;
    keyer->added_wpm = addition->style.added_wpm;
    if (!addition->was_busy) {
        /* Leading silence is shown, not waited for. */
        while (keyer->at < keyer->count && !keyer->symbols[keyer->at].code[0]) {
            keyer->at++;
            keyer->passed++;
        }
        station->keyer.handed = keyer->at;
    }
    station->state.revision++;
}

bool keyer_queue_unsend(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    bool begun = station->keyer.down || station->keyer.element > 0;
    size_t first_unbegun = begun ? keyer->at + 1 : keyer->at;
    if (keyer->count <= first_unbegun || keyer->count <= station->keyer.handed ||
        station->tx.job.state == JOB_QUEUED) {
        return false;
    }
    keyer->count--;
    keyer->passed++;
    station->state.revision++;
    return true;
}

void keyer_queue_abort(struct station *station)
{
    struct keyer *keyer = &station->state.keyer;
    keyer->count = station->keyer.handed = keyer->at;
    keyer->passed = keyer->queued;
    station->keyer.element = 0;
    keyer->running = station->keyer.down = false;
}

void keyer_queue_speed_set(struct station *station)
{
    station->keyer.wpm_tenths = station->state.values.now[CTL_WPM];
    station->keyer.speed_changed = true;
}

void keyer_queue_restored(struct station *station)
{
    if (station->keyer.speed_changed && keyer_backends[station->keyer.backend].borrows_speed) {
        station->keyer.speed_changed = false;
        values_queue(station, CTL_WPM, station->keyer.wpm_tenths);
    }
}
