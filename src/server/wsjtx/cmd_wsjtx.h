/* The `wsjtx` command, and the UDP port on which it hears of logged contacts. Nothing is ever sent
 * back, and no message reaches the radio. */
#ifndef SERVER_WSJTX_CMD_WSJTX_H
#define SERVER_WSJTX_CMD_WSJTX_H

#include "command/command.h"

extern const struct feature wsjtx_feature;

#endif
