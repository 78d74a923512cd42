/* The words after `scan`, `sweep` and `sweep swr`: where, and then options. */
#ifndef COMMAND_CMD_CMD_SWEEP_WORDS_H
#define COMMAND_CMD_CMD_SWEEP_WORDS_H

#include "command/completion.h"

enum sweep_option {
    OPTION_STEP,
    OPTION_SPAN,
    OPTION_SETTLE,
    OPTION_THRESHOLD,
    OPTION_PAUSE,
    OPTION_REPEAT,
    OPTION_HOLD,
    OPTION_MEMORIES,
    OPTION_YES,
    OPTION_COUNT
};

struct sweep_words {
    struct freq_range range; /* by default the band that the dial is in, or 100 kHz around it */
    uint32_t given;          /* BIT(enum sweep_option) */
    /* Hz, microseconds, hundredths of an S-unit or a count; the default where it is not given. */
    int64_t values[OPTION_COUNT];
};

/* After station_ask_tuning. `allowed` is a set like `given`. */
bool cmd_sweep_words_read(struct call *call, uint32_t allowed, struct sweep_words *words);

void cmd_sweep_words_complete(struct completion *completion, uint32_t allowed);

#endif
