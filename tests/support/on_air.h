/* Puts each simulated radio on the air through the real binary, for tests of how that ends. */
#ifndef SUPPORT_ON_AIR_H
#define SUPPORT_ON_AIR_H

#include "support/simulator.h"
#include "support/slow_link.h"
#include "support/terminal.h"

struct on_air_radio {
    const char *name;
    const char *settings[2]; /* for the simulator: in a band, and with its own watchdog off */
    const char *endless;     /* commands that transmit until something stops them */
    const char *timed;       /* likewise, but subject to the time-out, which a beacon is not */
    const char *frame;       /* in hex: a command that sets the frequency */
    int baud;
    bool handshake; /* RTS/CTS, and DTR high */
    bool remote;    /* reached with --remote, through an sshd and on_air_link() */
};

/* A test to run once for each radio. Its state is the struct on_air_radio. */
struct on_air_case {
    const char *name;
    void (*test)(void **state);
};

#define ON_AIR_CASE(test)                                                                          \
    {                                                                                              \
#test, test                                                                                \
    }

/* Runs every case on every radio, each as a terminal_test. Returns as main should. */
int on_air_run_matrix(const struct on_air_case *cases, size_t count);

/* The same with `remote` set, so that on_air_simulator starts the sshd too. */
int on_air_run_remote_matrix(const struct on_air_case *cases, size_t count);

const struct on_air_radio *on_air_radio(const char *name);

struct simulator on_air_simulator(const struct on_air_radio *radio);

/* What lies between the console and a `remote` radio. */
const struct slow_link *on_air_link(void);

/* The words that start rigcon on `port`, with these commands if not NULL, until the next call. */
const char *const *on_air_words(const struct on_air_radio *radio, const char *port,
                                const char *commands);

/* Starts a script on `port` that transmits and then waits. Returns once it is on the air. */
struct process *on_air_script(const struct on_air_radio *radio, const struct simulator *simulator,
                              const char *port);

/* Starts the console on `port`, with a screen wide enough that no message is folded. */
struct terminal *on_air_console(const struct on_air_radio *radio, const char *port);

/* Types the commands once the console has connected. Returns once it is on the air. */
void on_air_type(struct terminal *terminal, const struct simulator *simulator,
                 const char *commands);

/* Waits until the console shows that the link is up and nothing is being sent. */
void on_air_await_rest(const struct on_air_radio *radio, struct terminal *terminal);

/* Waits until the radio is unkeyed, with no beacon running, and not by its own watchdog. */
void on_air_await_silence(const struct simulator *simulator);

/* Checks that the radio is unkeyed already, once the bytes on the wire have arrived, and that it
 * has had no forbidden command. */
void on_air_assert_silent(const struct simulator *simulator);

#endif
