/* Keeps a connection to a cluster node, and reads it only when the keyer can spare the time. */
#ifndef SPOTS_CLUSTER_CLIENT_H
#define SPOTS_CLUSTER_CLIENT_H

#include "port/tcp_connect.h"
#include "spots/cluster_backoff.h"
#include "spots/cluster_session.h"

#define CLUSTER_NAME_SIZE 272

enum cluster_state {
    CLUSTER_OFF,
    CLUSTER_WAITING, /* for the next attempt */
    CLUSTER_CONNECTING,
    CLUSTER_LOGGING_IN,
    CLUSTER_ONLINE,
};

/* Called from the loop. None may start or stop the client. */
struct cluster_listener {
    void *context;
    void (*spotted)(void *context, const struct spot_report *report);
    void (*logged_in)(void *context);
    /* `trouble` says why. The state is now CLUSTER_WAITING, or CLUSTER_OFF if it has given up. */
    void (*failed)(void *context);
};

/* All zeros is one that is off. */
struct cluster_client {
    /* The caller fills these in. */
    struct loop *loop;
    struct cluster_listener listener;
    const struct cluster_login *login;

    enum cluster_state state;
    char name[CLUSTER_NAME_SIZE]; /* HOST:PORT */
    struct error trouble;         /* FAIL_NONE until an attempt fails, and after a log-in */
    int64_t retry_us;
    struct cluster_session session; /* the latest, which outlasts its connection */

    struct cluster_backoff backoff;
    struct tcp_connect connecting;
    struct watch watch;
    int fd;
    int64_t rests_until_us;
};

/* Checks only the form of HOST:PORT. */
bool cluster_client_check_name(const char *name, struct error *error);

/* Leaves any other node first. The name must have been checked. */
void cluster_client_start(struct cluster_client *client, const char *name);
void cluster_client_stop(struct cluster_client *client);

/* Reads nothing for a moment, because a key has been pressed. */
void cluster_client_yield(struct cluster_client *client, int64_t now_us);

/* As cluster_session_send, while it is online. */
void cluster_client_send(struct cluster_client *client, const char *text, int64_t now_us);

#endif
