/* --attach and --remote: this process uses a station in another. */
#ifndef APP_ATTACHING_H
#define APP_ATTACHING_H

#include "app/flags.h"
#include "command/shell.h"

bool attaching_is_asked(const struct flags *flags);

/* After the flags and the config file. Turns the loop until the station's state has come, or a
 * signal ends the program. */
bool attaching_start(struct shell *shell, const struct flags *flags, bool scripted,
                     struct error *error);

/* If the error is that a station of this user's has the port, adds how to reach that. */
void attaching_suggest(const struct shell *shell, struct error *error);

/* The same advice for a console or server, which would wait for the port. A station that lingers
 * has no screen, so its user may not know of it. */
void attaching_warn_of_station(struct shell *shell);

#endif
