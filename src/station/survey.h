/* What scans and sweeps share: borrowing the radio, stepping its dial and reading its S-meter. */
#ifndef STATION_SURVEY_H
#define STATION_SURVEY_H

#include "station/station.h"

#define SURVEY_ENDLESS 0

/* Evenly spaced frequencies. */
struct grid {
    int64_t low_hz;
    int64_t step_hz;
    size_t count;
};

/* What a step of a scan or a sweep has come to. All but the first two mean that it is over. */
enum survey_event {
    SURVEY_BUSY,
    SURVEY_NEWS, /* a signal is found, or a pass is complete; step again at once */
    SURVEY_DONE,
    SURVEY_STOPPED, /* by the operator, or by something that has been reported already */
    SURVEY_FAILED,  /* `error` is set */
};

struct survey {
    bool running;
    int64_t wake_us; /* when to step again at the latest; any change in the station is a reason */
    struct error error;

    uint64_t stops;
    uint64_t failures;
    enum control dial;
    bool lent[CTL_COUNT];
    int64_t lent_values[CTL_COUNT];
    int64_t settle_us;
    int64_t read_from_us; /* 0 until the radio has confirmed the frequency */
    int64_t last_level;
    int rereads;
};

static inline int64_t grid_hz(const struct grid *grid, size_t index)
{
    return grid->low_hz + (int64_t)index * grid->step_hz;
}

/* The index of the frequency nearest to `hz`. */
size_t survey_nearest(const struct grid *grid, int64_t hz);

/* "S7.5" or "S9+20". */
struct short_text survey_level_text(int64_t level);

/* Refuses while the dial is locked or the radio is transmitting. */
bool survey_may_tune(const struct station *station, struct error *error);

/* values_read of every setting that a survey may borrow. */
enum reading survey_read(struct station *station, int64_t since_us, struct error *error);

/* `settle_us` is the AGC's time after each step; negative for the usual one. */
void survey_begin(struct survey *survey, const struct station *station, int64_t settle_us);

/* Borrows a setting, if the radio has it and it is not so already. */
bool survey_borrow(struct survey *survey, struct station *station, enum control control,
                   int64_t value);

bool survey_tune(struct survey *survey, struct station *station, int64_t hz);

/* Whether someone else has moved the dial. */
bool survey_retuned(const struct survey *survey, const struct station *station);

/* That, or whether there has been a stop or a failure. */
bool survey_interrupted(const struct survey *survey, const struct station *station);

/* The S-meter on the frequency last tuned, once the AGC has settled. */
enum reading survey_level(struct survey *survey, struct station *station, int64_t *level);

/* Gives back what was borrowed, except what someone else has changed since, and with `stay` the
 * frequency. Does nothing unless it is running. */
void survey_end(struct survey *survey, struct station *station, bool stay);

#endif
