/* The rigctld commands for frequency, and for operations on the VFOs. */
#ifndef SERVER_RIGCTLD_VERBS_VFO_H
#define SERVER_RIGCTLD_VERBS_VFO_H

#include "server/rigctld/request.h"

/* The masks that \dump_state gives for vfo_op. */
enum verbs_vfo_operation {
    VFO_OP_COPY = 0x1,
    VFO_OP_EXCHANGE = 0x2,
    VFO_OP_TUNE = 0x800,
    VFO_OP_TOGGLE = 0x1000
};

/* Appends names with a space after each. */
void verbs_vfo_list_operations(const struct station *station, struct buf *out);

unsigned verbs_vfo_operations(const struct station *station);

enum rprt verbs_vfo_get_freq(struct request *request);
enum rprt verbs_vfo_set_freq(struct request *request);
enum rprt verbs_vfo_get_both(struct request *request);
enum rprt verbs_vfo_set_both(struct request *request);
enum rprt verbs_vfo_get_info(struct request *request);
enum rprt verbs_vfo_operate(struct request *request);

#endif
