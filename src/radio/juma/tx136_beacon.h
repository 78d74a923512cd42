/* All that a TX136 or TX500 does with text. It has no key-down command: the host can only store a
 * text, start it and stop it. */
#ifndef RADIO_JUMA_TX136_BEACON_H
#define RADIO_JUMA_TX136_BEACON_H

#include "radio/radio.h"

/* OP_GET_TEXT, OP_SET_TEXT, OP_SAVE_TEXT, OP_START_BEACON, OP_SEND_MORSE and OP_RESTORE. */
enum progress tx136_beacon_advance(struct radio *radio, struct radio_op *op, struct exchange *out);

#endif
