/* --demo: spots of the simulated band's signals, under made-up calls. */
#ifndef APP_DEMO_SPOTS_H
#define APP_DEMO_SPOTS_H

#include "spots/spot_map.h"

/* Spots each station that is not on the map or has nearly faded. A mark of the operator's stays. */
void demo_spots_renew(struct spot_map *map, int64_t now_utc_s);

#endif
