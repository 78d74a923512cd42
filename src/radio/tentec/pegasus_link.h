/* The Pegasus's 57600 baud link, which the Jupiter has too: sets get no reply, the meters are the
 * same, and frames from a 302 remote may arrive at any time. */
#ifndef RADIO_TENTEC_PEGASUS_LINK_H
#define RADIO_TENTEC_PEGASUS_LINK_H

#include "radio/tentec/tentec.h"

#define PEGASUS_LINK_REPLY_MS 400
#define PEGASUS_LINK_REMEDY                                                                        \
    "Check that it is on, that the cable is straight through with RTS and CTS wired, and that -r " \
    "names the radio on this port."

/* The first member of either driver's state. */
struct pegasus_link {
    struct identity identity;
    char awaited;          /* the letter of the query that is outstanding, or 0 */
    bool unconfirmed;      /* something was sent since the last reply, so a "Z" may be for that */
    bool refused;          /* and one came */
    bool transmitting;     /* by the last "?S" */
    bool told_to_key;      /* "Q1" was sent last, to a radio whose "?S" may not show it */
    int receive_replies;   /* replies to "?S" since then that were in the receive form */
    bool shows_transmit;   /* the transmit form has been seen */
    int volumes_owed;      /* replies to "?U", which look like keys */
    size_t dsp_length;     /* of a reply to "?X" that has no CR, once one has been seen */
    size_t unended_length; /* of what the last probe left undecoded */
    bool ever_answered[CTL_COUNT]; /* optional queries that have been answered */
};

/* The line settings and the meters. */
void pegasus_link_describe(struct radio_caps *caps);

/* Ends an exchange of frames that get no reply. */
enum progress pegasus_link_tell(struct radio *radio, struct exchange *out, const char *what);

enum progress pegasus_link_ask(struct radio *radio, struct exchange *out, char letter,
                               const char *what);

/* OP_GET by a query that the firmware may lack. One that it refuses is taken out of `caps`. */
enum progress pegasus_link_probe(struct radio *radio, struct radio_op *op, struct exchange *out,
                                 char letter, const char *what);

/* OP_GET of CTL_PTT or a meter. */
enum progress pegasus_link_get_meter(struct radio *radio, struct radio_op *op,
                                     struct exchange *out);

/* A stage: "?S". */
enum progress pegasus_link_ask_status(struct radio *radio, struct radio_op *op,
                                      struct exchange *out);

/* `queries` are the radio's own, beyond the meters. */
size_t pegasus_link_decode(struct radio *radio, const struct tentec_query *queries,
                           const uint8_t *bytes, size_t length);

#endif
