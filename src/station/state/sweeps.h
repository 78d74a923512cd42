/* The part of a station's state that tells of scans and sweeps, and the questions that plan them.
 */
#ifndef STATION_STATE_SWEEPS_H
#define STATION_STATE_SWEEPS_H

#include "base/error.h"
#include "radio/radio.h"

struct station;

#define PASSES_ENDLESS 0
#define SCAN_HOLD NEVER
#define SWEEP_UNREAD (-1)
#define SWEEP_HISTORY 48
#define SCAN_FINDS_KEPT 64 /* for a console that hears of them late */

/* Evenly spaced frequencies. */
struct grid {
    int64_t low_hz;
    int64_t step_hz;
    size_t count;
};

enum stepper_result {
    STEPPER_BUSY,
    STEPPER_DONE,
    STEPPER_STOPPED, /* by the operator, or by something that has been reported already */
    STEPPER_FAILED,  /* `error` is set */
};

/* How the latest scan, or the latest sweep, has got on. */
struct stepper_status {
    int console; /* that began it */
    bool running;
    enum stepper_result result;
    struct error error;
};

/* A memory as a scan sees it. */
struct scan_point {
    int64_t freq_hz;
    enum mode mode; /* MODE_UNKNOWN leaves the mode alone */
};

struct scan_plan {
    bool of_memories;
    struct grid grid;           /* of a range */
    int64_t threshold;          /* as CTL_SMETER */
    int64_t pause_us;           /* SCAN_HOLD ends the scan on the first signal */
    int64_t passes;             /* or PASSES_ENDLESS */
    int64_t settle_us;          /* the AGC's time after each step; negative for the usual one */
    bool returns_after_failure; /* of the station; otherwise it stays where it is */
};

struct scan_find {
    int64_t freq_hz;
    int64_t level;
    size_t index; /* in the grid, or among the points */
};

struct scan_status {
    struct stepper_status stepper;
    uint64_t finds;                          /* counts signals, from one scan to the next too */
    struct scan_find found[SCAN_FINDS_KEPT]; /* each at its count, modulo the size */
    bool stayed_on_point; /* a scan of memories has ended on the point `stayed_index` */
    size_t stayed_index;
};

struct sweep_kind {
    enum control meter;
    size_t most_points;
    /* Fills the grid; a step of 0 asks for the usual one. */
    bool (*lay_out)(const struct station *station, struct freq_range range, int64_t step_hz,
                    struct grid *grid, struct error *error);
};

extern const struct sweep_kind sweep_scope; /* the signals in a band */
extern const struct sweep_kind sweep_swr;   /* the antenna's SWR across it */

struct sweep_plan {
    const struct sweep_kind *kind;
    struct grid grid;
    int64_t passes; /* or PASSES_ENDLESS */
    int64_t settle_us;
};

/* All zeros is one that has never run. The readings outlast its end. */
struct sweep {
    struct stepper_status stepper;
    struct sweep_plan plan;
    int16_t *levels;   /* the newest reading at each point, or SWEEP_UNREAD */
    int16_t *history;  /* the last SWEEP_HISTORY passes */
    int64_t passes;    /* complete */
    size_t at;         /* the point being read */
    size_t done;       /* points read in this pass */
    uint64_t revision; /* grows with every change, from one sweep to the next too */
    uint64_t serial;   /* counts sweeps */
    int voice_side;    /* 1 if the operator was in USB, -1 in LSB */
};

static inline int64_t grid_hz(const struct grid *grid, size_t index)
{
    return grid->low_hz + (int64_t)index * grid->step_hz;
}

static inline int16_t *sweep_history_row(const struct sweep *sweep, int64_t pass)
{
    return sweep->history + (size_t)(pass % SWEEP_HISTORY) * sweep->plan.grid.count;
}

/* The index of the frequency nearest to `hz`. */
size_t grid_nearest(const struct grid *grid, int64_t hz);

/* The smallest round step that crosses `span_hz` in at most that many. */
int64_t sweep_round_step(int64_t span_hz, int64_t steps);

/* Whether the radio can give a carrier and report its SWR. */
bool sweep_swr_possible(const struct station *station);

/* Whether the transmit rules would let an SWR sweep begin now. */
bool sweep_swr_allowed(const struct station *station, struct error *error);

#endif
