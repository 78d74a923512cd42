/* What the files of the Argonaut V's driver share. */
#ifndef RADIO_TENTEC_ARGONAUT_H
#define RADIO_TENTEC_ARGONAUT_H

#include "radio/tentec/argonaut_link.h"

#define ARGONAUT_FULL_SCALE_TENTHS_W 300
#define ARGONAUT_TOP_WPM 40

struct argonaut {
    struct argonaut_link link;
    uint8_t modes[2]; /* these four as last read */
    uint8_t selection[2];
    uint8_t forward;
    uint8_t reflected;
    uint8_t earlier_forward;
    bool keyed;                                  /* by "#1", with no "#0" since */
    bool was_keyed;                              /* at any time on this connection */
    uint8_t blanker[ARGONAUT_LINK_LONG_BLANKER]; /* as last read */
    size_t blanker_length;                       /* 0 until it has been read */
    bool blanker_forms_differ;                   /* "*K" takes the other form than "?K" gives */
    bool lacks_agc_query;
    bool lacks_status; /* "?C" came with firmware 1.07 */
};

extern const struct control_caps argonaut_controls[CTL_COUNT];
/* The letter of each control's query and set, or 0. */
extern const char argonaut_letters[CTL_COUNT];
extern const struct tentec_query argonaut_queries[];

/* Sends the query that has this letter. */
enum progress argonaut_ask(struct radio *radio, struct exchange *out, char letter);

/* As a driver's `advance`: for OP_GET, for OP_SET, for the four operations on one memory, and for
 * OP_COMMIT_CHANNELS. */
enum progress argonaut_get(struct radio *radio, struct radio_op *op, struct exchange *out);
enum progress argonaut_set(struct radio *radio, struct radio_op *op, struct exchange *out);
enum progress argonaut_use_memory(struct radio *radio, struct radio_op *op, struct exchange *out);
enum progress argonaut_commit_memories(struct radio *radio, struct radio_op *op,
                                       struct exchange *out);

#endif
