/* Counts the different skimmers that have lately reported a call on a frequency. One alone has
 * often miscopied it. The memory is fixed: in a flood the oldest reports are forgotten. */
#ifndef SPOTS_SKIMMER_TALLY_H
#define SPOTS_SKIMMER_TALLY_H

#include "spots/spot_map.h"

#define SKIMMER_TALLY_MOST 4

/* All zeros is an empty one. */
struct skimmer_tally {
    struct skimmer_entry *entries;
};

/* Adds the report, and returns the count with it, up to SKIMMER_TALLY_MOST. */
int skimmer_tally_add(struct skimmer_tally *tally, const struct spot *spot);

void skimmer_tally_free(struct skimmer_tally *tally);

#endif
