/* What scans and sweeps share: borrowing the radio, stepping its dial and reading its S-meter. */
#ifndef SCAN_DIAL_STEPPER_H
#define SCAN_DIAL_STEPPER_H

#include "station/station.h"

#define DIAL_STEPPER_ENDLESS 0

/* Evenly spaced frequencies. */
struct grid {
    int64_t low_hz;
    int64_t step_hz;
    size_t count;
};

/* What a step of a scan or a sweep has come to. All but the first two mean that it is over. */
enum dial_stepper_event {
    STEPPER_BUSY,
    STEPPER_NEWS, /* a signal is found, or a pass is complete; step again at once */
    STEPPER_DONE,
    STEPPER_STOPPED, /* by the operator, or by something that has been reported already */
    STEPPER_FAILED,  /* `error` is set */
};

struct dial_stepper {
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
size_t dial_stepper_nearest(const struct grid *grid, int64_t hz);

/* "S7.5" or "S9+20". */
struct short_text dial_stepper_level_text(int64_t level);

/* station_ask of every setting that a survey may borrow. */
enum async_status dial_stepper_read(struct station *station, int64_t since_us, struct error *error);

/* `settle_us` is the AGC's time after each step; negative for the usual one. */
void dial_stepper_begin(struct dial_stepper *stepper, const struct station *station,
                        int64_t settle_us);

/* Borrows a setting, if the radio has it and it is not so already. */
bool dial_stepper_borrow(struct dial_stepper *stepper, struct station *station,
                         enum control control, int64_t value);

bool dial_stepper_tune(struct dial_stepper *stepper, struct station *station, int64_t hz);

/* Whether someone else has moved the dial. */
bool dial_stepper_retuned(const struct dial_stepper *stepper, const struct station *station);

/* That, or whether there has been a stop or a failure. */
bool dial_stepper_interrupted(const struct dial_stepper *stepper, const struct station *station);

/* The S-meter on the frequency last tuned, once the AGC has settled. */
enum async_status dial_stepper_level(struct dial_stepper *stepper, struct station *station,
                                     int64_t *level);

/* Gives back what was borrowed, except what someone else has changed since, and with `stay` the
 * frequency. Does nothing unless it is running. */
void dial_stepper_end(struct dial_stepper *stepper, struct station *station, bool stay);

#endif
