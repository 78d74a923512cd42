/* Tells a held key from a tapped one, for keys that transmit. A terminal sends no key release, only
 * the key again and again, so a press that follows another closely is judged a moment later. */
#ifndef UI_REPEAT_H
#define UI_REPEAT_H

#include "base/clock.h"
#include "command/keymap.h"

enum repeat_verdict {
    REPEAT_IGNORE,
    REPEAT_RUN,
    REPEAT_UNKEY, /* a flurry of presses: too short for a held key, and no way to start sending */
};

/* All zeros is a fresh one. */
struct repeat {
    char key[KEY_NAME_SIZE];
    int64_t last_us;
    int64_t burst_us; /* when the presses that await judgement began; 0 if there are none */
    int burst;
    int chain; /* presses and bursts that have followed one another closely */
    bool held;
};

/* For a key that keys until it is pressed again. */
enum repeat_verdict repeat_press(struct repeat *repeat, const char *key, int64_t now_us);
enum repeat_verdict repeat_judge(struct repeat *repeat, int64_t now_us);
int64_t repeat_deadline_us(const struct repeat *repeat);

/* After a stop: presses that still await judgement can no longer key. */
void repeat_disarm(struct repeat *repeat);

/* For a key that sends a message: whether this press is auto-repeat. Pressing twice is not. */
bool repeat_is_automatic(struct repeat *repeat, const char *key, int64_t now_us);

#endif
