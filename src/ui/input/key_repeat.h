/* Tells a held key from a tapped one, for keys that transmit. A terminal sends no key release, only
 * the key again and again, so a press that follows another closely is judged a moment later. */
#ifndef UI_INPUT_KEY_REPEAT_H
#define UI_INPUT_KEY_REPEAT_H

#include "base/clock.h"
#include "command/keymap.h"

enum key_repeat_verdict {
    REPEAT_IGNORE,
    REPEAT_RUN,
    REPEAT_UNKEY, /* a flurry of presses: too short for a held key, and no way to start sending */
};

/* All zeros is a fresh one. */
struct key_repeat {
    char key[KEY_NAME_SIZE];
    int64_t last_us;
    int64_t burst_us; /* when the presses that await judgement began; 0 if there are none */
    int burst;
    int chain; /* presses and bursts that have followed one another closely */
    bool held;
};

/* For a key that keys until it is pressed again. */
enum key_repeat_verdict key_repeat_press(struct key_repeat *repeat, const char *key,
                                         int64_t now_us);
enum key_repeat_verdict key_repeat_judge(struct key_repeat *repeat, int64_t now_us);
int64_t key_repeat_deadline_us(const struct key_repeat *repeat);

/* After a stop: presses that still await judgement can no longer key. */
void key_repeat_disarm(struct key_repeat *repeat);

/* For a key that sends a message: whether this press is auto-repeat. Pressing twice is not. */
bool key_repeat_is_automatic(struct key_repeat *repeat, const char *key, int64_t now_us);

#endif
