/* rigcon-sim as a process beside a scratch_test. Anything that goes wrong fails the test. */
#ifndef SUPPORT_SIMULATOR_H
#define SUPPORT_SIMULATOR_H

#include "support/process.h"

/* Its members last until the teardown. */
struct simulator {
    struct process *process;
    const char *port; /* the link, for rigcon's --port */
    const char *log_path;
};

struct simulator_edge {
    bool down;
    int64_t paced_us; /* when the radio keyed or unkeyed, on clock_now_us */
    int64_t read_us;  /* when the command's last byte was read from the port */
};

/* Returns when the port is ready. `settings` is NULL or as WORDS("noise=off", "lose=2"). */
struct simulator simulator_start(const char *radio, const char *const *settings);

/* Sends a control line and returns its output, which lasts until the teardown. */
const char *simulator_command(const struct simulator *simulator, const char *format, ...)
    PRINTF_LIKE(2);

/* The value now. Bytes still on the wire have not acted yet: see simulator_settle. */
int64_t simulator_get(const struct simulator *simulator, const char *name);

/* These wait until a value is reached. */
void simulator_wait(const struct simulator *simulator, const char *name, int64_t value);
void simulator_wait_between(const struct simulator *simulator, const char *name, int64_t low,
                            int64_t high);

/* Waits until the radio has had all that was written to the port. */
void simulator_settle(const struct simulator *simulator);

/* The log up to now, until the teardown. */
char *simulator_log(const struct simulator *simulator);

/* Stores the first `size` key edges of the log, and returns how many it has in all. */
size_t simulator_edges(const struct simulator *simulator, struct simulator_edge *edges,
                       size_t size);

#endif
