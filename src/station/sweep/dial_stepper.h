/* What scans and sweeps share: borrowing settings, stepping the dial and reading the S-meter. A
 * station runs one scan or one sweep at a time. */
#ifndef STATION_SWEEP_DIAL_STEPPER_H
#define STATION_SWEEP_DIAL_STEPPER_H

#include "station/questions.h"

struct dial_stepper {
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

/* values_read of every setting that a scan or sweep may borrow. */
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
 * frequency. */
void dial_stepper_end(struct dial_stepper *stepper, struct station *station, bool stay);

/* Tells frontends how it has ended. */
void dial_stepper_tell_end(const struct dial_stepper *stepper, enum stepper_result result,
                           struct stepper_status *status);

#endif
