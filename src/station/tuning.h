/* Tuning as an operator thinks of it: the VFO in use, bands, sidebands and each mode's filter. */
#ifndef STATION_TUNING_H
#define STATION_TUNING_H

#include "radio/band.h"
#include "station/values.h"

/* Modes that share a filter. */
enum mode_class { CLASS_SSB, CLASS_CW, CLASS_AM, CLASS_FM, CLASS_COUNT };

struct band_memory {
    int64_t freq_hz; /* 0 for a band not yet visited */
    enum mode mode;
    int64_t filter_hz; /* 0 if not known */
};

struct tuning {
    struct band_memory bands[BAND_COUNT];
    int64_t filters_hz[CLASS_COUNT]; /* for a radio that does not remember them; 0 if unused */
};

extern const char *const tuning_class_names[CLASS_COUNT];

enum mode_class tuning_class(enum mode mode);

/* The controls behind `freq` and `mode`. They depend on CTL_VFO: see tuning_read. */
enum control tuning_freq_control(const struct station *station);
enum control tuning_mode_control(const struct station *station);

/* Those of the VFO that transmits, by `values`. Without a CTL_FREQ_B, split cannot be followed. */
enum control tuning_tx_freq_control(const struct station *station, const int64_t *values);
enum control tuning_tx_mode_control(const struct station *station, const int64_t *values);

/* "freq" or "mode" for the controls of the VFO in use; otherwise the control's own name. */
const char *tuning_command_name(const struct station *station, enum control control);

int64_t tuning_freq(const struct station *station);

/* CW on a radio that has no modes; MODE_UNKNOWN before the radio has said. */
enum mode tuning_mode(const struct station *station);

struct freq_range tuning_range(const struct station *station);

enum tuning_part { PART_FREQ = 1, PART_MODE = 2, PART_FILTER = 4 };

/* values_read of the VFO selection and then of those parts that the radio has. Only the
 * frequency is vital: a mode that is not reported is MODE_UNKNOWN, and such a filter 0. */
enum async_status tuning_read(struct station *station, unsigned parts, int64_t since_us,
                              struct error *error);

bool tuning_require_unlocked(const struct station *station, struct error *error);

/* values_set with what an operator expects around it: the dial lock, the memory of the band that
 * is left, and on a stateless radio the filter last used in the new mode. For any control. */
bool tuning_set(struct station *station, enum control control, int64_t value, struct error *error);

/* After a change of mode that has left the filter as it was: keeps that one for the mode `left`,
 * and sets the one last used in the new mode, or its usual one. */
void tuning_take_filter_of_mode(struct station *station, enum mode left);

/* Tunes the VFO in use; on entering another band in SSB, also takes that band's sideband. */
bool tuning_jump(struct station *station, int64_t hz, struct error *error);

/* Goes back to the frequency, mode and filter last used on the band. */
bool tuning_band(struct station *station, const struct band *band, struct error *error);

/* The next band above (1) or below (-1) that the radio covers, going round; NULL if none. */
const struct band *tuning_next_band(const struct station *station, int direction);

bool tuning_covers(const struct station *station, const struct band *band);

/* The filter that suits the mode, before rounding to the radio's table. */
int64_t tuning_usual_filter(enum mode mode);

/* Refuses while the dial is locked or the radio is transmitting. */
bool tuning_may_step(const struct station *station, struct error *error);

#endif
