/* PTT, the tuner and Morse through a rigctld. */
#ifndef RADIO_HAMLIB_KEYING_H
#define RADIO_HAMLIB_KEYING_H

#include "radio/hamlib/hamlib_link.h"

/* As a driver's `advance`, for those operations and a get of CTL_PTT. Fails any other. */
enum progress keying_advance(struct radio *radio, struct radio_op *op, struct exchange *out);

/* As a driver's `knows_symbol`. */
bool keying_knows_symbol(const struct radio *radio, const char *text);

#endif
