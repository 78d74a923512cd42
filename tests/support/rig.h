/* A station wired to a simulator on a simulated clock. No descriptor is opened and nothing sleeps.
 */
#ifndef SUPPORT_RIG_H
#define SUPPORT_RIG_H

#include "sim/sim.h"
#include "station/host.h"
#include "station/internal.h"

struct rig_edge {
    int64_t at_us;
    bool down;
};

struct rig {
    struct station station;
    struct sim *sim;
    int64_t now_us;
    struct buf sent;    /* every byte written; a test may truncate it */
    struct buf notices; /* a line each; likewise */
    struct buf log;     /* the simulator's, once rig_keep_log has been called */
    bool armed;
    bool frozen; /* set it to play a guard that has tripped */
    bool cut;    /* bytes vanish, both ways */
    bool lines[LINE_COUNT];
    struct rig_edge edges[LINE_COUNT][512];
    size_t edge_count[LINE_COUNT];

    /* After rig_add_winkeyer. */
    struct sim *winkeyer;
    struct buf winkeyer_sent;
    struct buf winkeyer_log;
    bool winkeyer_armed;
};

/* The driver and the simulator may be of different radios. The port is open, but nothing is sent
 * before time passes, so there is room to set options and switches. */
__attribute__((returns_nonnull)) struct rig *rig_create(const char *driver, const char *simulator);

/* rig_create for one radio, then rig_connect. */
__attribute__((returns_nonnull)) struct rig *rig_start(const char *radio);

/* rig_create with control lines for the simulator, separated by ';', as a console that has run for
 * 15 s. */
__attribute__((returns_nonnull)) struct rig *rig_console(const char *radio, const char *settings);
void rig_destroy(struct rig *rig);

/* Names a WinKeyer, and opens its port to a simulator with these control lines, separated by ';'.
 * No time passes. */
void rig_add_winkeyer(struct rig *rig, const char *name, const char *settings);

/* As rig_command and rig_get. The command's output lasts until the next call. */
const char *rig_winkeyer_command(struct rig *rig, const char *line);
int64_t rig_winkeyer_get(const struct rig *rig, const char *name);

void rig_keep_log(struct rig *rig);

/* Lets time pass until the next thing happens, but not beyond `limit_us`. */
void rig_step(struct rig *rig, int64_t limit_us);
void rig_run_ms(struct rig *rig, int64_t ms);

/* These let time pass, for at most a simulated minute. */
bool rig_connect(struct rig *rig); /* false: see station.state.link.trouble */
bool rig_settle(struct rig *rig);  /* false if the station had a failure meanwhile */
bool rig_set(struct rig *rig, enum control control,
             int64_t value);                             /* false: see station.state.failure */
int64_t rig_read(struct rig *rig, enum control control); /* asks anew; must succeed */
bool rig_job(struct rig *rig, struct job *job, const struct radio_op *op);
bool rig_transmit(struct rig *rig,
                  struct tx_request request); /* false: see station.state.failure */

/* A control line for the simulator, and a value from it. Both must succeed. */
void rig_command(struct rig *rig, const char *format, ...) PRINTF_LIKE(2);
int64_t rig_get(const struct rig *rig, const char *name);

/* How many notices so far hold the text. */
int rig_notices_with(const struct rig *rig, const char *text);

/* Takes leave of the radio as rigcon does when it ends. */
void rig_leave(struct rig *rig);

/* Whether the simulator is keyed, or running a beacon. */
bool rig_on_air(const struct rig *rig);

#endif
