/* The rigctld commands for frequency, and for operations on the VFOs. */
#ifndef NET_DIAL_H
#define NET_DIAL_H

#include "net/request.h"

/* The masks that \dump_state gives for dial_operate. */
enum dial_operation {
    DIAL_COPY = 0x1,
    DIAL_EXCHANGE = 0x2,
    DIAL_TUNE = 0x800,
    DIAL_TOGGLE = 0x1000
};

/* Appends names with a space after each. */
void dial_list_operations(const struct station *station, struct buf *out);

unsigned dial_operations(const struct station *station);

enum rprt dial_get_freq(struct request *request);
enum rprt dial_set_freq(struct request *request);
enum rprt dial_get_both(struct request *request);
enum rprt dial_set_both(struct request *request);
enum rprt dial_get_info(struct request *request);
enum rprt dial_operate(struct request *request);

#endif
