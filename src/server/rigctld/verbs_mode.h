/* The rigctld commands for mode and passband, and the data modes that plain ones stand in for. */
#ifndef SERVER_RIGCTLD_VERBS_MODE_H
#define SERVER_RIGCTLD_VERBS_MODE_H

#include "server/rigctld/request.h"

/* Adds to a set of BIT(enum mode) the data modes that its plain ones stand in for. */
uint32_t verbs_mode_add_stand_ins(uint32_t modes);

/* Appends names with a space after each. */
void verbs_mode_list(const struct station *station, struct buf *out);

/* Whether clients see a data mode on that VFO, and whether it is one that the radio lacks. */
bool verbs_mode_is_data(const struct client_tx *shared, enum vfo vfo);
bool verbs_mode_is_stand_in(const struct client_tx *shared, enum vfo vfo);

/* On a radio whose other VFO has a mode that cannot be read, clients are told that it is the
 * receiver's. In split, this makes that true; while the radio transmits it only sets the shared
 * `mode_share_due`. */
enum rprt verbs_mode_share_in_split(struct request *request);

enum rprt verbs_mode_say(struct request *request, enum vfo vfo, const char *mode_label,
                         const char *width_label);

enum rprt verbs_mode_get(struct request *request);

/* Its words are the request's last two. */
enum rprt verbs_mode_set(struct request *request);

#endif
