/* Sets as an operator expects them: with the dial lock, the memory of each band, its sideband, and
 * each mode's filter. */
#ifndef STATION_TUNING_H
#define STATION_TUNING_H

#include "station/questions.h"

struct band_memory {
    int64_t freq_hz; /* 0 for a band not yet visited */
    enum mode mode;
    int64_t filter_hz; /* 0 if not known */
};

struct tuning {
    struct band_memory bands[BAND_COUNT];
    int64_t filters_hz[CLASS_COUNT]; /* for a radio that does not remember them; 0 if unused */
};

/* values_read of the VFO selection and then of those parts that the radio has. Only the
 * frequency is vital: a mode that is not reported is MODE_UNKNOWN, and such a filter 0. */
enum async_status tuning_read(struct station *station, unsigned parts, int64_t since_us,
                              struct error *error);

/* values_set with what an operator expects around it: the dial lock, the memory of the band that
 * is left, and on a stateless radio the filter last used in the new mode. For any control. */
bool tuning_set(struct station *station, enum control control, int64_t value, struct error *error);

/* tuning_set for what a scan or sweep leaves behind. A transmission that waits to move the dial
 * does not refuse it, and comes back to it after the unkey. */
bool tuning_keep(struct station *station, enum control control, int64_t value, struct error *error);

/* After a change of mode that has left the filter as it was: keeps that one for the mode `left`,
 * and sets the one last used in the new mode, or its usual one. */
void tuning_take_filter_of_mode(struct station *station, enum mode left);

/* Tunes the VFO in use; on entering another band in SSB, also takes that band's sideband. */
bool tuning_jump(struct station *station, int64_t hz, struct error *error);

/* Goes back to the frequency, mode and filter last used on the band. */
bool tuning_band(struct station *station, const struct band *band, struct error *error);

/* station_copy_vfo. */
bool tuning_copy_vfo(struct station *station, bool swap, struct error *error);

#endif
