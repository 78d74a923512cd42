/* A rigctld client's split: the commands, the frequency of each side, and what is made up for on a
 * radio that cannot split as it was asked to. */
#ifndef SERVER_RIGCTLD_VERBS_SPLIT_H
#define SERVER_RIGCTLD_VERBS_SPLIT_H

#include "server/rigctld/request.h"

/* Whether the radio has a split whose transmit frequency cannot be set. A client in a data mode
 * then gets one by the dial, which moves for each of its transmissions. */
bool verbs_split_needs_dial(const struct station *station);

/* The frequency of either VFO, as this client knows it. */
enum rprt verbs_split_read_freq(struct request *request, enum vfo vfo, int64_t *hz);
enum rprt verbs_split_tune(struct request *request, enum vfo vfo, int64_t hz);

/* Refuses to key on another band that only the client's split, and not its choice, leads to. */
enum rprt verbs_split_allow_keying(struct request *request);

/* Makes sure of what client_vfo_in_split and client_vfo_sending go by. */
enum rprt verbs_split_read(struct request *request);

enum rprt verbs_split_get(struct request *request);
enum rprt verbs_split_set(struct request *request);

#endif
