/* Puts every feature into the command table. */
#ifndef APP_COMMANDS_H
#define APP_COMMANDS_H

#include "command/shell.h"

void commands_register(struct shell *shell);

#endif
