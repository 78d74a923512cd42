/* Going from station to station on the band map. */
#ifndef SPOTS_HOP_H
#define SPOTS_HOP_H

#include "spots/pounce.h"

/* So many stations can be judged between two keys without delaying either. */
#define HOP_JUDGED_AT_ONCE 24

/* The band that the dial is in; outside the bands, what lies near it. */
struct freq_range hop_range(const struct station *station);

/* Whether the radio tunes there and has the mode, and the band guard would let it answer. */
bool hop_can_work(const struct pounce *pounce, const struct spot *spot);

/* Finds the next station above (1) or below (-1) the dial that can be worked and is worth at least
 * `least`. It waits when it has judged its share, and is then to be called again. It fails, with no
 * error, if there is none. */
enum async_status hop_find(struct pounce *pounce, int direction, enum spot_worth least,
                           struct spot *found);

/* Refuses while something is being sent or is about to be, and while the dial is locked. */
bool hop_is_allowed(const struct pounce *pounce, struct error *error);

/* Tunes to the spot, in its mode and out of split. A spot with no call is only a frequency. */
bool hop_to(struct pounce *pounce, const struct spot *spot, int64_t utc_s, struct error *error);

/* Moves the transmitter to where the station that is tuned in listens, or back again. The values of
 * both VFOs must have been asked for. */
bool hop_toggle_split(struct pounce *pounce, struct error *error);

#endif
