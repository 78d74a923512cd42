/* The band scope: the S-meter at each step, through a filter as wide as the step. */
#ifndef STATION_SWEEP_SCOPE_H
#define STATION_SWEEP_SCOPE_H

#include "station/questions.h"

struct scope {
    int64_t offset_hz; /* from the dial to the middle of the passband */
    bool overridden;   /* the radio has been keyed under it */
};

/* Borrows what it needs and goes to the first point. */
bool scope_begin(struct sweep *sweep, struct station *station);
enum stepper_result scope_step(struct sweep *sweep, struct station *station);

#endif
