/* One run of rigcon, from the flags to the exit status. */
#ifndef APP_RUN_H
#define APP_RUN_H

#include "app/flags.h"

/* Runs a console, a server or a script, and returns the exit status. */
int run_program(const struct flags *flags);

#endif
