/* A console on a simulated Pegasus, for a terminal_test. */
#ifndef SUPPORT_CONSOLE_SEAT_H
#define SUPPORT_CONSOLE_SEAT_H

#include "support/simulator.h"
#include "support/terminal.h"

/* Starts a new simulator in `radio`, and returns once the console has connected to it. */
struct terminal *console_seat_start(struct simulator *radio, const char *keymap,
                                    const struct terminal_options *options);

#endif
