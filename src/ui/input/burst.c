#include "ui/input/burst.h"

#include <string.h>

#include "base/text.h"

/* A fast typist averages three times this. A USB adapter delivers a burst in pieces 16 ms apart. */
#define GAP_US (30 * US_PER_MS)
#define CALM_US (250 * US_PER_MS)
/* After a longer pause, typing is over. */
#define TYPING_PAUSE_US (2 * US_PER_S)

static int64_t run_end_us(const struct burst *burst)
{
    return burst->last_us + GAP_US + clock_wire_us(1, burst->rate_bps);
}

static bool is_garbage(const struct key *key)
{
    return !key->name[0] && !key->text[0];
}

/* Keys that are common in noise, and that a typist never presses close to another. */
static bool is_odd(const struct key *key)
{
    return text_starts(key->name, "Ctrl-") || text_starts(key->name, "Alt-") ||
           text_equal(key->name, "Esc");
}

static bool is_same(const struct key *a, const struct key *b)
{
    return strcmp(a->name, b->name) == 0 && strcmp(a->text, b->text) == 0;
}

/* Some terminals send CR LF for Enter, and telnet may send CR NUL. */
static bool completes_enter(const struct keystroke *before, const struct keystroke *stroke)
{
    return before->bytes[0] == '\r' &&
           (stroke->bytes[0] == '\n' || text_equal(stroke->key.name, "Ctrl-@"));
}

static void begin_run(struct burst *burst, const struct key *key, int64_t first_us)
{
    burst->follows_typing =
        burst->length > 0 && !burst->is_burst && first_us - burst->last_us < TYPING_PAUSE_US;
    burst->is_held_key = burst->follows_typing && is_same(key, &burst->last.key);
    burst->is_burst = first_us < burst->calm_us;
    burst->has_odd_key = false;
    burst->length = 1;
}

void burst_add(struct burst *burst, const struct keystroke *stroke, int64_t first_us,
               int64_t last_us)
{
    const struct key *key = &stroke->key;
    /* A key that still waits has not been seen to stand alone, however late this one was read. */
    bool in_run = burst->length > 0 && (burst->queued > 0 || first_us < run_end_us(burst));
    if (!in_run || !completes_enter(&burst->last, stroke)) {
        if (!in_run) {
            begin_run(burst, key, first_us);
        } else if (!burst->is_held_key || !is_same(key, &burst->last.key)) {
            burst->is_held_key = false;
            burst->length = (int)min_i64(burst->length + 1, BURST_LONGEST_CLUMP + 1);
        }
        burst->has_odd_key |= is_odd(key);
    }
    bool clump =
        burst->length <= BURST_LONGEST_CLUMP && burst->follows_typing && !burst->has_odd_key;
    if (is_garbage(key) || (burst->length > 1 && !clump)) {
        burst->is_burst = true;
        burst->calm_us = last_us + CALM_US;
    }
    burst->last = *stroke;
    burst->last_us = last_us;
    if (burst->queued < COUNT_OF(burst->queue)) {
        burst->queue[burst->queued++] = *stroke;
    }
}

const struct keystroke *burst_oldest(const struct burst *burst)
{
    return burst->queued > 0 ? &burst->queue[0] : NULL;
}

enum pace burst_judge(const struct burst *burst, bool more_coming, int64_t now_us)
{
    if (burst->is_burst) {
        return PACE_BURST;
    }
    bool repeated =
        burst->is_held_key && burst->queued > 1 && !completes_enter(&burst->queue[0], &burst->last);
    return repeated || (!more_coming && now_us >= run_end_us(burst)) ? PACE_TYPED : PACE_UNDECIDED;
}

struct keystroke burst_take(struct burst *burst)
{
    struct keystroke oldest = burst->queue[0];
    burst->queued--;
    memmove(burst->queue, burst->queue + 1, burst->queued * sizeof oldest);
    return oldest;
}

int64_t burst_deadline_us(const struct burst *burst)
{
    return burst->queued > 0 ? run_end_us(burst) : NEVER;
}

bool burst_goes_on(const struct burst *burst, int64_t now_us)
{
    return now_us < burst->calm_us;
}

void burst_flush(struct burst *burst)
{
    burst->queued = 0;
}
