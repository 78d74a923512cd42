/* The state behind the cluster's commands: it logs in, decides which spots go into the map, and
 * tells the operator how the connection fares. */
#ifndef COMMAND_CMD_CMD_CLUSTER_FEED_H
#define COMMAND_CMD_CMD_CLUSTER_FEED_H

#include "command/cmd/cmd_spots.h"
#include "spots/cluster_client.h"
#include "spots/skimmer_tally.h"

struct cluster_feed {
    struct shell *shell;
    struct spots *spots;
    struct contest_log *contest_log;
    struct watch watch;

    char node[CLUSTER_NAME_SIZE]; /* the last that was named */
    bool configured;              /* the config file wants a log-in */
    int64_t suffix;               /* 0 for none */
    char password[CLUSTER_SENT_LIMIT + 1];
    char password_node[CLUSTER_NAME_SIZE]; /* that it belongs to; empty until the next log-in */
    int64_t skimmers;
    bool beacons;

    struct cluster_login login;
    struct cluster_client client;
    int64_t start_by_us; /* while the log-in waits for the call file; otherwise 0 */
    struct skimmer_tally tally;
    uint64_t received;
    uint64_t logins;
    uint32_t told_failures;    /* since the last log-in */
    const struct call *asker;  /* the script's `cluster` that waits for the log-in, or NULL */
    const struct call *sender; /* the `cluster send` that waits for its answer, or NULL */
};

struct cluster_feed *cluster_feed_create(struct shell *shell);
void cluster_feed_destroy(struct cluster_feed *cluster);

/* Remembers a checked name without logging in. A password that has no node yet becomes its own. */
void cluster_feed_name_node(struct cluster_feed *cluster, const char *node);

/* Begins to log in, unless it is online at that node with the same call. */
bool cluster_feed_log_in(struct cluster_feed *cluster, const char *node, struct error *error);
void cluster_feed_leave(struct cluster_feed *cluster);

/* Whether it is online, or trying to be. */
bool cluster_feed_is_on(const struct cluster_feed *cluster);

/* Whether the node is about to hang up because the operator has told it to. */
bool cluster_feed_is_saying_farewell(const struct cluster_feed *cluster);

#endif
