/* A console that works a `remote` radio of support/on_air.h, for tests that part the two. */
#ifndef SUPPORT_FAR_CONSOLE_H
#define SUPPORT_FAR_CONSOLE_H

#include "support/on_air.h"

struct far_console {
    const struct on_air_radio *radio;
    struct simulator simulator;
    struct terminal *terminal;
    int64_t key_downs; /* the radio's count when it last fell silent */
};

/* Each returns once the console shows it: connected and at rest, or on the air. */
struct far_console far_console_at_rest(const struct on_air_radio *radio);
struct far_console far_console_on_air(const struct on_air_radio *radio);

/* Call it straight after the mishap. The radio must fall silent within the station's 1.5 s and a
 * margin for a loaded machine, which is still well before either end gives up the link. */
void far_console_await_silence(struct far_console *far);

/* Waits until the console works the radio again. Nothing may have keyed meanwhile, and a new
 * request must then key. */
void far_console_await_return(struct far_console *far);

#endif
