/* Applies the flags and the config file. A flag wins over the config's command of the same name. */
#ifndef APP_CONFIG_H
#define APP_CONFIG_H

#include "app/flags.h"
#include "command/runner.h"

/* The config's settings take effect at once. Its other commands are queued: those that need the
 * radio on `radio_later`, the rest on `later`. */
bool config_apply(struct shell *shell, const struct flags *flags, struct runner *later,
                  struct runner *radio_later, struct error *error);

#endif
