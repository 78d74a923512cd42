/* What the console does with a key that came in a burst (ui/input/burst.h): it may stop a
 * transmission, but neither start one nor end the program. */
#ifndef UI_INPUT_BURST_GUARD_H
#define UI_INPUT_BURST_GUARD_H

#include "ui/input/burst.h"

struct console;

/* A typed line that a burst tried to run stays on the command line. */
enum held_line {
    HELD_NONE,
    HELD_AT_ENTER, /* more text of the burst begins a new statement on it */
    HELD_GROWING,
    HELD_WAITING, /* the burst is over: Enter runs the line, and new text replaces it */
};

struct burst_guard {
    bool enabled;     /* the setting */
    bool serial_line; /* noise can reach the terminal's line */
    bool marks_pastes;
    struct burst burst;
    bool in_burst;        /* the key that is being handled */
    bool sending_refused; /* in this burst: Enter, or a character, that is bound to send */
    enum held_line held;
};

/* Queues a key in `burst`. Returns false, and does not, where the guard does not apply. */
bool burst_guard_admit(struct burst_guard *guard, const struct keystroke *stroke, int64_t first_us,
                       int64_t last_us);

/* Whether a burst may not run this binding. */
bool burst_guard_forbids(struct console *console, const struct binding *binding);

/* These return true when they have taken the key or the line, which then must not act. */
bool burst_guard_refuses_key(struct console *console, const char *key);
bool burst_guard_refuses_binding(struct console *console, const struct binding *binding);
bool burst_guard_holds_line(struct console *console, const char *line);
bool burst_guard_takes_pane_key(struct console *console, const struct key *key);

/* Before a key goes to the command line. */
void burst_guard_before_edit(struct console *console, const struct key *key);

#endif
