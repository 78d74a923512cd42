/* A picture of a band, point by point: of the signals in it, or of the antenna's SWR across it. */
#ifndef SCAN_SWEEP_H
#define SCAN_SWEEP_H

#include "scan/dial_stepper.h"

#define SWEEP_UNREAD (-1)
#define SWEEP_HISTORY 48

struct sweep;

/* What differs between the kinds of sweep. */
struct sweep_kind {
    enum control meter;
    size_t most_points;
    /* Fills the grid; a step of 0 asks for the usual one. Sets nothing. */
    bool (*lay_out)(const struct station *station, struct freq_range range, int64_t step_hz,
                    struct grid *grid, struct error *error);
    /* Borrows what it needs and goes to the first point. */
    bool (*begin)(struct sweep *sweep, struct station *station);
    enum dial_stepper_event (*step)(struct sweep *sweep, struct station *station);
};

extern const struct sweep_kind sweep_scope;
extern const struct sweep_kind sweep_swr;

struct sweep_plan {
    const struct sweep_kind *kind;
    struct grid grid;
    int64_t passes; /* or DIAL_STEPPER_ENDLESS */
    int64_t settle_us;
};

enum carrier { CARRIER_TUNING, CARRIER_KEYING, CARRIER_ON, CARRIER_ENDING };

/* All zeros is one that has never run. The readings outlast its end. */
struct sweep {
    struct dial_stepper stepper;
    struct sweep_plan plan;
    int16_t *levels;   /* the newest reading at each point, or SWEEP_UNREAD */
    int16_t *history;  /* the last SWEEP_HISTORY passes */
    int64_t passes;    /* complete */
    size_t at;         /* the point being read */
    size_t done;       /* points read in this pass */
    uint64_t revision; /* grows with every change, from one sweep to the next too */
    uint64_t serial;   /* counts sweeps */

    int64_t offset_hz;    /* of the scope: from the dial to the middle of the passband */
    int voice_side;       /* 1 if the operator was in USB, -1 in LSB */
    bool overridden;      /* the radio has been keyed under it */
    enum carrier carrier; /* of an SWR sweep */
    uint64_t tx_serial;
    size_t first_at;
};

/* The smallest round step that crosses `span_hz` in at most that many. */
int64_t sweep_round_step(int64_t span_hz, int64_t steps);

/* After dial_stepper_read. On failure the survey's `error` is set. */
bool sweep_start(struct sweep *sweep, struct station *station, const struct sweep_plan *plan);

/* STEPPER_NEWS tells of a complete pass. However it ends, the settings are put back. */
enum dial_stepper_event sweep_step(struct sweep *sweep, struct station *station);

void sweep_stop(struct sweep *sweep, struct station *station);
void sweep_free(struct sweep *sweep);

/* The readings of a complete pass, counted from 0; NULL unless it is among those kept. */
const int16_t *sweep_pass(const struct sweep *sweep, int64_t pass);

/* Sets `marks[i]`, of which there is one for each point, where a signal peaks or the SWR is lowest.
 * Returns the strongest of them, or the count of points if there is none. */
size_t sweep_mark(const struct sweep *sweep, bool *marks);

/* Where the dial must be for the point: for a signal, in the operator's mode. */
int64_t sweep_dial_hz(const struct sweep *sweep, size_t index);

/* For the kinds. */
void sweep_record(struct sweep *sweep, int64_t level);
void sweep_close_pass(struct sweep *sweep);
bool sweep_fill_grid(const struct sweep_kind *kind, struct freq_range range, int64_t step_hz,
                     struct grid *grid, struct error *error);

/* Whether the radio can give a carrier and report its SWR. */
bool sweep_swr_possible(const struct station *station);

/* Whether the transmit rules would let an SWR sweep begin now. */
bool sweep_swr_allowed(const struct station *station, struct error *error);

#endif
