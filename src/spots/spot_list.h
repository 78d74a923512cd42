/* A copy of a part of the band map, which holds still while the map changes. */
#ifndef SPOTS_SPOT_LIST_H
#define SPOTS_SPOT_LIST_H

#include "spots/pounce.h"

/* In order of frequency. All zeros is an empty one. */
struct spot_list {
    struct spot *spots;
    size_t count;
    size_t capacity;
};

/* The stations in the range. A peak of the last sweep that is none of them has a spot with no call.
 */
void spot_list_take_band(struct spot_list *list, const struct pounce *pounce,
                         struct freq_range range);

/* Adds some more of the stations that can be worked and are worth at least `least`, from `*from_hz`
 * up, and moves that on. Returns whether it has come to the end. */
bool spot_list_add_needed(struct spot_list *list, struct pounce *pounce, enum spot_worth least,
                          int64_t *from_hz);

/* The first index at or above `hz`; the count if there is none. */
size_t spot_list_first_from(const struct spot_list *list, int64_t hz);

/* The index of that call on that frequency; the count if it is not there. */
size_t spot_list_find(const struct spot_list *list, const struct spot *spot);

void spot_list_free(struct spot_list *list);

#endif
