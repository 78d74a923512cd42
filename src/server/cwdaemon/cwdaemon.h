/* The cwdaemon protocol on the station's keyer: datagrams in and out, and no socket. The time is
 * the station's. As in the original, all senders share one set of settings. */
#ifndef SERVER_CWDAEMON_CWDAEMON_H
#define SERVER_CWDAEMON_CWDAEMON_H

#include "server/address.h"
#include "server/client_tx.h"

#define CWDAEMON_ECHO_LIMIT 16

/* A reply that is owed once a text has been keyed. */
struct cwdaemon_echo {
    struct address peer;
    struct buf text;
    uint64_t due;  /* by the keyer's `passed` */
    uint64_t cuts; /* client_tx_cuts, when the text was queued */
};

typedef void cwdaemon_reply(void *context, const struct address *peer, const char *text);

struct cwdaemon {
    struct tx_client client;
    cwdaemon_reply *reply;
    void *context;
    int64_t added_wpm; /* by '+' and '-' */
    bool gap_due;
    bool word_mode;
    bool uses_ptt;
    struct cwdaemon_echo armed; /* for the next text; its `text` is empty if there is none */
    struct cwdaemon_echo echoes[CWDAEMON_ECHO_LIMIT];
    size_t echo_count;
};

void cwdaemon_open(struct cwdaemon *daemon, struct client_tx *shared, cwdaemon_reply *reply,
                   void *context);
void cwdaemon_receive(struct cwdaemon *daemon, const struct address *peer, const void *bytes,
                      size_t length);

/* Sends the replies that are due. Call it on every turn. */
void cwdaemon_tick(struct cwdaemon *daemon);

/* Unkeys what a client keyed. */
void cwdaemon_close(struct cwdaemon *daemon);

#endif
