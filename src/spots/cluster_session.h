/* The dialogue with a cluster node over one connection: logging in, spots, and the answers to
 * commands. It does no I/O and is given the time. */
#ifndef SPOTS_CLUSTER_SESSION_H
#define SPOTS_CLUSTER_SESSION_H

#include "spots/spot_line.h"
#include "spots/telnet.h"

#define CLUSTER_LINE_SIZE 256
#define CLUSTER_SENT_LIMIT 200   /* bytes in a command or a password */
#define CLUSTER_ANSWER_LIMIT 200 /* lines */

/* What a node is told at each log-in. */
struct cluster_login {
    char call[CALL_SIZE + 3]; /* with its suffix */
    char password[CLUSTER_SENT_LIMIT + 1];
    struct buf commands; /* each ends in LF */
};

enum cluster_phase {
    CLUSTER_AWAITS_QUESTION,
    CLUSTER_AWAITS_WELCOME,
    CLUSTER_PRESUMED_IN, /* the node has not objected, nor shown a prompt or a spot */
    CLUSTER_LOGGED_IN,
};

enum cluster_question { CLUSTER_ASKS_NOTHING, CLUSTER_ASKS_CALL, CLUSTER_ASKS_PASSWORD };

struct cluster_session {
    /* The caller fills these in, leaves the rest zero, and calls cluster_session_start. */
    const struct cluster_login *login;
    void *context;
    void (*spotted)(void *context, const struct spot_report *report);

    struct buf unsent;    /* the caller sends these bytes, and consumes them */
    struct error failure; /* once it is set, the caller hangs up */
    enum cluster_phase phase;
    struct buf answer;   /* the lines since the last command, each ended by LF */
    size_t answer_lines; /* those beyond the limit too */

    struct telnet telnet;
    char line[CLUSTER_LINE_SIZE];
    size_t length;
    bool overlong;
    enum cluster_question question; /* that has been asked and not answered */
    int64_t question_pause_us;
    bool question_stands; /* even if more text follows */
    bool gave_password;
    bool gave_commands;
    bool greeted; /* there has been text since the last answer of the log-in */
    bool probed;
    char last_words[CLUSTER_LINE_SIZE]; /* the latest line, unless a spot or a prompt followed */
    int64_t started_us;
    int64_t heard_us;
    int64_t sent_us;
    int64_t answer_ends_us;
};

void cluster_session_start(struct cluster_session *session, int64_t now_us);
void cluster_session_receive(struct cluster_session *session, const uint8_t *bytes, size_t length,
                             int64_t now_us, int64_t now_utc_s);

/* Call it after receiving, and at the time that it returns. */
int64_t cluster_session_tick(struct cluster_session *session, int64_t now_us);

/* Whether the text can be sent as one line. The message does not quote it. */
bool cluster_session_check_text(const char *text, struct error *error);

/* Sends a checked line, once logged in. Its answer is whole at `answer_ends_us`, which moves on
 * while the node is talking. */
void cluster_session_send(struct cluster_session *session, const char *text, int64_t now_us);

/* Sets `failure` for a connection that has ended. `cause` is an errno, or 0 if the node closed it.
 * FAIL_REFUSED means that another attempt would be no use, or would do harm. */
void cluster_session_lost(struct cluster_session *session, int cause);

void cluster_session_free(struct cluster_session *session);

#endif
