/* A stand-in for a DX cluster node on the loopback interface, and what each kind of node says. The
 * dialogues are written from descriptions of the servers. Anything that goes wrong fails the test.
 */
#ifndef SUPPORT_CLUSTER_NODE_H
#define SUPPORT_CLUSTER_NODE_H

#include "base/buf.h"

#define CLUSTER_NODE_PASSWORD "open sesame"
#define CLUSTER_NODE_FILTER "set/filter on"

/* For N0CALL-2 with that password and that log-in command. Each ends with JA1BBB on 14025 kHz from
 * two spotters, and then OH2BBB on 7003.1 kHz from two. */
struct cluster_dialogue {
    const char *server;
    struct {
        const char *says; /* NULL after the last; \2 stands for a NUL */
        const char *hears;
    } turns[5];
};

#define CLUSTER_DIALOGUE_COUNT 5
extern const struct cluster_dialogue cluster_dialogues[CLUSTER_DIALOGUE_COUNT];

struct cluster_node {
    int listener;
    int fd;           /* of the client, or -1 */
    const char *name; /* HOST:PORT */
    int port;
};

/* Listens on 127.0.0.1, or on ::1. Without IPv6 the second skips the test. */
struct cluster_node cluster_node_open(void);
struct cluster_node cluster_node_open_ipv6(void);
void cluster_node_close(struct cluster_node *node);

void cluster_node_accept(struct cluster_node *node);
bool cluster_node_is_called_within(const struct cluster_node *node, int ms);
void cluster_node_hang_up(struct cluster_node *node);

void cluster_node_say(const struct cluster_node *node, const char *text);

/* Each byte in a packet of its own, with a pause after it. */
void cluster_node_spell(const struct cluster_node *node, const char *text);

void cluster_node_expect(const struct cluster_node *node, const char *text);

/* Waits until the client hangs up, having sent nothing more. */
void cluster_node_expect_end(struct cluster_node *node);

/* Accepts the client, asks for its call, which must be this, and gives it a prompt. */
void cluster_node_admit(struct cluster_node *node, const char *call);

#endif
