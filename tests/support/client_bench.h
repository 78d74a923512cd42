/* Both protocol interpreters on a station and a simulator, on a simulated clock and no socket. */
#ifndef SUPPORT_CLIENT_BENCH_H
#define SUPPORT_CLIENT_BENCH_H

#include "server/cwdaemon/cwdaemon.h"
#include "server/rigctld/session.h"
#include "support/rig.h"

#define client_bench_test(test) cmocka_unit_test_teardown(test, client_bench_close)

/* Sends on the first connection, and checks all that comes back. */
#define DIALOGUE(text, reply) assert_string_equal(client_bench_ask(0, text), reply)
#define ACCEPTED(text) DIALOGUE(text, "RPRT 0\n")
#define ALL_ACCEPTED(text) assert_lacks(client_bench_ask(0, text), "RPRT -")

#define CLIENT_BENCH_TRANSCEIVERS 5

extern const char *const client_bench_transceivers[CLIENT_BENCH_TRANSCEIVERS];

struct client_bench {
    struct rig *rig;
    struct station *station;
    struct client_tx shared;
    struct session sessions[2];
    enum session_state states[2];
    struct cwdaemon daemon;
    struct buf echoes; /* the daemon's replies */
    struct buf text;
};

extern struct client_bench client_bench;

/* Replaces the bench. The radio is asked for but not yet connected. */
void client_bench_create(const char *radio);

/* The same, once the radio is connected and has been polled. */
void client_bench_open(const char *radio);

/* The same, with the radio as a data program least wants it: in CW with a narrow filter on
 * 14025 kHz, and its other VFO in LSB on 3560 kHz. With `on_b` it is VFO B that receives. */
void client_bench_open_in_cw(const char *radio, bool on_b);
int client_bench_close(void **state);

/* Replaces a connection with a new one, as if the client had gone. */
void client_bench_reconnect(size_t client);

void client_bench_run_ms(int64_t ms);
void client_bench_feed(size_t client, const char *text);

/* Lets time pass until all is answered. The reply lasts until the next call here. */
const char *client_bench_ask(size_t client, const char *text);

/* Lets time pass until the station has nothing left to send or to confirm. */
void client_bench_finish(void);

/* Checks that the simulator is keyed there. */
void client_bench_assert_sending(int64_t hz, enum sim_mode mode);

/* Sends T 0, and checks that the simulator is left receiving there. */
void client_bench_unkey(int64_t hz, enum sim_mode mode);

/* What the simulator's key edges spell at that speed, forgetting them. Prosigns read as in
 * station/cw/morse.h, and a gap of the wrong length as '#'. */
const char *client_bench_heard(int wpm);

/* The simulator's key-down and key-up times, alternately. Returns their number. */
size_t client_bench_edges(int64_t *edges_us, size_t size);

#endif
