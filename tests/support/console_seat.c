#include "support/console_seat.h"

struct terminal *console_seat_start(struct simulator *radio, const char *keymap,
                                    const struct terminal_options *options)
{
    *radio = simulator_start("pegasus", NULL);
    struct terminal *terminal = terminal_start(
        WORDS(RIGCON, "-r", "pegasus", "-p", radio->port, "--keymap", keymap), options);
    terminal_wait(terminal, "tune, or type");
    return terminal;
}
