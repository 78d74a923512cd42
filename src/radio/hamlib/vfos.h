/* Frequency, mode, filter, VFO and split through a rigctld. */
#ifndef RADIO_HAMLIB_VFOS_H
#define RADIO_HAMLIB_VFOS_H

#include "radio/hamlib/state.h"

/* For OP_CONNECT: proves that the radio answers, and learns which VFO it is on. */
exchange_stage vfos_ask_all;
exchange_stage vfos_take_all;
exchange_stage vfos_take_proof;

/* The stages of a get or a set of a control up to CTL_FILTER. */
exchange_stage *const *vfos_stages(const struct radio_op *op);

#endif
