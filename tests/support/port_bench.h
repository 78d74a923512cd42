/* A loop, a guard and a port whose listener records what it is told, for tests of src/port. */
#ifndef SUPPORT_PORT_BENCH_H
#define SUPPORT_PORT_BENCH_H

#include <sys/types.h>

#include "port/port.h"

struct port_bench {
    struct loop loop;
    struct guard *guard;
    struct port *port; /* NULL when it is closed, or would not open */
    struct error error;
    int opened; /* how often each callback has come */
    int interrupted;
    int failed;
    struct buf received;
    struct buf notices;
    struct buf wire; /* what port_bench_read has taken from the radio's side */
};

/* As those of scratch.h, with the bench as the state. The second checks that no child is left. */
int port_bench_set_up(void **state);
int port_bench_tear_down(void **state);

#define PORT_BENCH_TEST(test)                                                                      \
    cmocka_unit_test_setup_teardown(test, port_bench_set_up, port_bench_tear_down)

/* Closes the last port, forgets what was recorded and opens another. Returns whether that began
 * well. */
bool port_bench_open(struct port_bench *bench, const char *name,
                     const struct port_settings *settings);
void port_bench_close(struct port_bench *bench);

void port_bench_write(struct port_bench *bench, const char *text);
void port_bench_arm(struct port_bench *bench, const char *panic);

/* Turns the loop once, waiting at most a few milliseconds. Fails the test after `since_us` + 20 s.
 */
void port_bench_turn(struct port_bench *bench, int64_t since_us);

#define port_bench_until(bench, condition)                                                         \
    for (int64_t since_us = clock_now_us(); !(condition);) {                                       \
        port_bench_turn(bench, since_us);                                                          \
    }

/* Keeps the loop turning for a while, to show that something does not happen. */
void port_bench_run(struct port_bench *bench, int64_t duration_us);

/* Adds what `fd` has to `wire`, and returns all of `wire`. Never waits. */
const char *port_bench_read(struct port_bench *bench, int fd);

/* Waits, with the loop standing still, until `wire` is as long as `expected`, and compares them. */
void port_bench_expect(struct port_bench *bench, int fd, const char *expected);

/* A plain pseudo-terminal. Returns the radio's side, which is non-blocking. */
int port_bench_pty(char path[64]);

/* Listens on a loopback address and gives the port's name. Returns -1 if there is no such address.
 */
int port_bench_listen(const char *address, char name[64]);

/* Waits for the bench's port to open, and returns the server's side, which is non-blocking. */
int port_bench_accept(struct port_bench *bench, int listener);

#endif
