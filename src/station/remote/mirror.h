/* Makes a station a stand-in for one in another process. Frontends then read a copy of that one's
 * state, and their requests go to it. mirror_link.h has the bytes that come back. */
#ifndef STATION_REMOTE_MIRROR_H
#define STATION_REMOTE_MIRROR_H

#include "station/remote/mirror_state.h"

/* The options that the station has been given so far become this console's own choices. `host` is
 * for messages. No frontend may run before the mirror has first been MIRROR_LIVE. */
struct mirror *mirror_create(struct station *station, const char *host, const struct hello *hello);

/* Just before the station is destroyed. */
void mirror_destroy(struct mirror *mirror);

/* Notices that this process has stood still, and refuses the key-downs that piled up meanwhile. */
void mirror_wake(struct mirror *mirror);

#endif
