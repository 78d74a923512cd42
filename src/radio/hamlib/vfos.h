/* Frequency, mode, filter, VFO and split through a rigctld. */
#ifndef RADIO_HAMLIB_VFOS_H
#define RADIO_HAMLIB_VFOS_H

#include "radio/hamlib/hamlib_link.h"

/* For OP_CONNECT: proves that the radio answers, and learns which VFO it is on. */
exchange_stage vfos_ask_all;
exchange_stage vfos_take_all;
exchange_stage vfos_check_mode_reply;

/* Whether the control is one of those five, and the stages of a get or a set of one that is. */
bool vfos_handles(enum control control);
exchange_stage *const *vfos_stages(const struct radio_op *op);

#endif
