/* How a get or a set of a frequency, mode or filter reaches its VFO through a rigctld. */
#ifndef RADIO_HAMLIB_ROUTE_H
#define RADIO_HAMLIB_ROUTE_H

#include "radio/hamlib/hamlib_link.h"

enum route {
    ROUTE_RECEIVER, /* it is the one in use */
    ROUTE_NAME,     /* in VFO mode, which may be switched on for just that command */
    ROUTE_SPLIT,    /* by the commands for the transmit side */
    ROUTE_SELECT,   /* by selecting it for a moment */
};

enum vfo route_vfo(const struct hamlib_link *link, const struct radio_op *op);
enum route route_of(const struct radio *radio, const struct radio_op *op);

/* Whether the other VFO's frequency, or else its mode, can be read without selecting that VFO. */
bool route_reads_other_directly(const struct hamlib_link *link, bool freq);

/* Two stages that go before the first route_send of an operation. */
exchange_stage route_try_set_vfo;
exchange_stage route_note_set_vfo;

/* Sends the operation's query; or with `arguments`, its set. */
enum progress route_send(struct radio *radio, struct radio_op *op, struct exchange *out,
                         const char *arguments);

/* The reply to that, among those of the exchange. */
const struct protocol_reply *route_reply(const struct hamlib_link *link);

/* As hamlib_link_judge_query, for the whole exchange. */
enum progress route_judge(struct radio *radio, struct radio_op *op, size_t values);

#endif
