/* A headless rigcon beside a scratch_test, and clients of it on the loopback interface. Anything
 * that goes wrong fails the test. */
#ifndef SUPPORT_CLIENT_H
#define SUPPORT_CLIENT_H

#include "support/scratch.h"
#include "support/simulator.h"

struct client_server {
    struct simulator radio;
    struct process *rigcon;
    int port; /* for both rigctld and cwdaemon */
};

/* Returns once the radio is connected. `settings` are the simulator's, and may be NULL. */
struct client_server client_serve(const char *radio, const char *const *settings);

/* Each returns a connected socket, which the test closes. */
int client_connect(int port);
int client_connect_udp(int port);

void client_send(int fd, const char *text);

/* Reads that many lines, or up to the connection's end. The text lasts until the teardown. */
const char *client_read(int fd, int lines);

/* Sends, and checks the reply. */
#define client_expect(fd, text, reply)                                                             \
    assert_string_equal(client_ask(fd, text, client_count_lines(reply)), reply)

const char *client_ask(int fd, const char *text, int lines);
int client_count_lines(const char *text);

/* Asks again and again until the one-line reply is this. */
void client_await(int fd, const char *text, const char *reply);

#endif
