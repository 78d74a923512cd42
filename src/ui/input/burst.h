/* Tells typing from input that comes faster than anyone types: line noise, or a paste without
 * marks.
 *
 * Keys that follow one another within a short gap form a run. A run of one is typing, and so is a
 * held key. Two or three ordinary keys in the middle of typing are fingers that overlap, or a
 * network's clump. Any other run is a burst, and so is whatever follows before a short calm. The
 * first keys of a burst look like typing, so keys queue here until their run shows which it is. */
#ifndef UI_INPUT_BURST_H
#define UI_INPUT_BURST_H

#include "ui/pane/pane.h"

#define BURST_LONGEST_CLUMP 3

enum pace { PACE_UNDECIDED, PACE_TYPED, PACE_BURST };

struct keystroke {
    struct key key;
    char bytes[8]; /* as readline expects it */
};

/* All zeros is a fresh one. */
struct burst {
    int rate_bps; /* of the terminal's line, which spaces the keys of a burst; 0 if it is fast */
    struct keystroke queue[2 * (BURST_LONGEST_CLUMP + 1)]; /* each may be a CR with its LF */
    size_t queued;
    struct keystroke last;
    int64_t last_us;
    int64_t calm_us; /* a key before this still belongs to the last burst */

    int length; /* these describe the current run */
    bool is_burst;
    bool follows_typing;
    bool is_held_key;
    bool has_odd_key;
};

/* Queues a key whose bytes came between these times. Take all that are decided before the next. */
void burst_add(struct burst *burst, const struct keystroke *stroke, int64_t first_us,
               int64_t last_us);

/* The oldest key in the queue, or NULL. */
const struct keystroke *burst_oldest(const struct burst *burst);

/* How the oldest key came. `more_coming` says that the next key has begun to arrive. */
enum pace burst_judge(const struct burst *burst, bool more_coming, int64_t now_us);

struct keystroke burst_take(struct burst *burst);

/* When the queued keys count as typed if nothing follows them, or NEVER. */
int64_t burst_deadline_us(const struct burst *burst);

/* Whether a key at this time would belong to a burst that has begun. */
bool burst_goes_on(const struct burst *burst, int64_t now_us);

/* Drops the queued keys. */
void burst_flush(struct burst *burst);

#endif
