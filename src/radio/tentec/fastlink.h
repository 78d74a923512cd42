/* The 57600 baud link of the Pegasus and the Jupiter: sets get no reply, the meters are the same,
 * and frames from a 302 remote may arrive at any time. */
#ifndef RADIO_TENTEC_FASTLINK_H
#define RADIO_TENTEC_FASTLINK_H

#include "radio/tentec/tentec.h"

#define FASTLINK_REPLY_MS 400
#define FASTLINK_REMEDY                                                                            \
    "Check that it is on, that the cable is straight through with RTS and CTS wired, and that -r " \
    "names the radio on this port."

/* The first member of either driver's state. */
struct fastlink {
    struct identity identity;
    char awaited;           /* the letter of the query that is outstanding, or 0 */
    bool unconfirmed;       /* something was sent since the last reply, so a "Z" may be for that */
    bool refused;           /* and one came */
    bool transmitting;      /* by the last "?S" */
    int volumes_owed;       /* replies to "?U", which look like keys */
    size_t dsp_length;      /* of a reply to "?X" that has no CR, once one has been seen */
    bool proven[CTL_COUNT]; /* optional queries that have been answered */
};

/* How one of the two radios differs. */
struct fastlink_dialect {
    const struct tentec_query *queries; /* beyond the meters */
    int64_t (*swr)(int64_t forward, int64_t reflected);
};

/* The line settings and the meters. */
void fastlink_describe(struct radio_caps *caps);

/* Ends an exchange of frames that get no reply. */
enum progress fastlink_tell(struct radio *radio, struct exchange *out, const char *what);

enum progress fastlink_ask(struct radio *radio, struct exchange *out, char letter,
                           const char *what);

/* OP_GET by a query that the firmware may lack. */
enum progress fastlink_probe(struct radio *radio, struct radio_op *op, struct exchange *out,
                             char letter, const char *what);

/* OP_GET of CTL_PTT or a meter. */
enum progress fastlink_get_meter(struct radio *radio, struct radio_op *op, struct exchange *out);

/* A stage: "?S", which both radios always answer. */
enum progress fastlink_ask_status(struct radio *radio, struct radio_op *op, struct exchange *out);

size_t fastlink_decode(struct radio *radio, const struct fastlink_dialect *dialect,
                       const uint8_t *bytes, size_t length);

#endif
