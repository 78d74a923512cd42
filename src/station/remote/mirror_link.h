/* An attached console's side of one link to its station. It takes and leaves bytes, and goes by the
 * station's time. When one of these fails, the owner closes the link and calls mirror_link_lost. */
#ifndef STATION_REMOTE_MIRROR_LINK_H
#define STATION_REMOTE_MIRROR_LINK_H

#include "station/remote/mirror.h"

void mirror_link_opened(struct mirror *mirror);
bool mirror_link_receive(struct mirror *mirror, const void *bytes, size_t length,
                         struct error *why);

/* Call it on every turn, after the frontends. It fills `out`, and says when it is next due. */
bool mirror_link_tick(struct mirror *mirror, int64_t *due_us, struct error *why);

/* The requests that were on their way are dropped, and the state shows the link as down. */
void mirror_link_lost(struct mirror *mirror, const struct error *why);

#endif
