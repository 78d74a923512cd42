/* One simulated radio on a made-up clock, spoken to in literal bytes. */
#ifndef SUPPORT_SIM_PROBE_H
#define SUPPORT_SIM_PROBE_H

#include "sim/sim.h"

#define sim_probe_test(test) cmocka_unit_test_teardown(test, sim_probe_close)

/* These take string literals, which may hold NUL. Each lets the line fall quiet. */
#define SEND(bytes) sim_probe_send(bytes, sizeof(bytes) - 1)
#define EXPECT(bytes) sim_probe_expect(bytes, sizeof(bytes) - 1, __FILE__, __LINE__)
#define EXCHANGE(sent, expected) (SEND(sent), EXPECT(expected))

#define assert_state(name, value) assert_int_equal(sim_probe_get(name), value)

struct sim_probe {
    struct sim *sim;
    int64_t now_us;
    struct buf heard; /* from the radio since the last EXPECT */
    struct buf log;
    struct buf reply; /* to the last control line */
};

extern struct sim_probe sim_probe;

/* Replaces the radio with a new one that has no noise or fading. The clock starts at 0. */
void sim_probe_open(const char *radio);
int sim_probe_close(void **state);

/* Runs a control line, which must succeed, and returns its output. */
const char *sim_probe_command(const char *format, ...) PRINTF_LIKE(1);

int64_t sim_probe_get(const char *name);

/* Lets time pass, from one deadline to the next. */
void sim_probe_wait_us(int64_t length_us);

/* Sends, and waits until nothing has happened on the line for 50 ms. */
void sim_probe_send(const void *bytes, size_t length);

/* Checks and forgets all that the radio has sent. */
void sim_probe_expect(const void *bytes, size_t length, const char *file, int line);

#endif
