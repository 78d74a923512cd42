/* The amateur bands of each region. */
#ifndef RADIO_BAND_H
#define RADIO_BAND_H

#include "radio/radio.h"

enum region { REGION_ANY, REGION_1, REGION_2, REGION_3, REGION_US };

#define BAND_COUNT 20

struct band {
    const char *name; /* as ADIF has it, except for 2200m */
    int64_t cw_hz;    /* where a first visit lands */
    int64_t phone_hz;
    enum mode sideband;
};

extern const struct band band_table[BAND_COUNT];
extern const char *const band_region_names[]; /* by enum region, NULL-ended */

/* The band that holds `hz` in any region, or NULL. */
const struct band *band_at(int64_t hz);

/* Takes "40m", "40" or "70cm". Returns NULL for anything else. */
const struct band *band_by_name(const char *name);

/* The edges of the band in `region`; with REGION_ANY, the widest. False if it has no such band. */
bool band_edges(const struct band *band, enum region region, struct freq_range *edges);

/* Whether all of `range` lies inside one band of `region`. A channel is not a band. */
bool band_allows(enum region region, struct freq_range range);

/* From the USB dial frequency of a US 60 m channel to its centre. */
#define BAND_CHANNEL_HALF_HZ 1500

/* The centre of the channel of `region` that holds `hz`, or 0. */
int64_t band_channel_centre(enum region region, int64_t hz);

/* Whether an emission that fills `range` is USB on the channel's dial frequency, or CW on its
 * centre. */
bool band_channel_allows(int64_t centre_hz, enum mode mode, struct freq_range range);

/* The customary sideband, outside the bands too. */
enum mode band_sideband(int64_t hz);

#endif
