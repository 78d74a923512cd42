#include "ui/input/key_repeat.h"

#include <string.h>

#include "base/text.h"

/* Keyboards start repeating within 660 ms, and then repeat at least ten times a second. */
#define FIRST_REPEAT_US (700 * US_PER_MS)
#define NEXT_REPEAT_US (120 * US_PER_MS)
#define SHORTEST_HOLD_US (150 * US_PER_MS)
/* A link that stalls may put a gap into a held key's repeats. */
#define HELD_GAP_US (2 * US_PER_S)

enum { LONGEST_CHAIN = 3 };

static bool follows(struct key_repeat *repeat, const char *key, int64_t now_us, int64_t within_us)
{
    bool close = strcmp(repeat->key, key) == 0 && now_us - repeat->last_us < within_us;
    if (!close) {
        *repeat = (struct key_repeat){0};
        text_copy(repeat->key, sizeof repeat->key, key);
    }
    repeat->last_us = now_us;
    return close;
}

enum key_repeat_verdict key_repeat_press(struct key_repeat *repeat, const char *key, int64_t now_us)
{
    if (!follows(repeat, key, now_us, repeat->held ? HELD_GAP_US : FIRST_REPEAT_US)) {
        return REPEAT_RUN;
    }
    if (repeat->burst++ == 0) {
        repeat->burst_us = now_us;
    }
    repeat->held |= now_us - repeat->burst_us >= SHORTEST_HOLD_US;
    return REPEAT_IGNORE;
}

int64_t key_repeat_deadline_us(const struct key_repeat *repeat)
{
    return repeat->burst_us ? repeat->last_us + NEXT_REPEAT_US : NEVER;
}

enum key_repeat_verdict key_repeat_judge(struct key_repeat *repeat, int64_t now_us)
{
    if (now_us < key_repeat_deadline_us(repeat)) {
        return REPEAT_IGNORE;
    }
    bool long_burst = repeat->last_us - repeat->burst_us >= SHORTEST_HOLD_US;
    bool tap = repeat->burst == 1 && !repeat->held && ++repeat->chain < LONGEST_CHAIN;
    repeat->burst_us = repeat->burst = 0;
    if (long_burst) {
        return REPEAT_IGNORE;
    }
    return tap ? REPEAT_RUN : REPEAT_UNKEY;
}

void key_repeat_disarm(struct key_repeat *repeat)
{
    if (repeat->burst_us) {
        repeat->chain = LONGEST_CHAIN;
    }
}

bool key_repeat_is_automatic(struct key_repeat *repeat, const char *key, int64_t now_us)
{
    return follows(repeat, key, now_us, NEXT_REPEAT_US) && ++repeat->burst >= 2;
}
