/* The bridge's queue of Morse edges. Each carries the time at which it was due on the console's
 * clock, and is played a fixed delay later, which takes out the network's jitter. It does no I/O.
 */
#ifndef PORT_SSH_EDGE_PLAYER_H
#define PORT_SSH_EDGE_PLAYER_H

#include "port/ssh/bridge_protocol.h"

/* How long after the quickest way through the network an edge is played. */
#define EDGE_PLAYER_DELAY_US (200 * US_PER_MS)
#define EDGE_PLAYER_CAPACITY 64
/* These span more than FRAME_DEAD_US, so that no stall can have held them all up. */
#define EDGE_PLAYER_TRANSITS 32

/* All zeros is an empty one. */
struct edge_player {
    /* This clock less the console's, as its latest FRAME_CLOCKs arrived. */
    int64_t transits_us[EDGE_PLAYER_TRANSITS];
    size_t transit_count; /* ever */

    struct frame_edge edges[EDGE_PLAYER_CAPACITY];
    size_t count;
    bool playing;   /* a message has begun */
    int64_t lag_us; /* added to an edge's time, it gives the time to play it */
    bool down;
    int64_t up_us; /* while `down`: when the key-up is due, on the console's clock */
};

enum edge_player_step { EDGE_PLAYER_WAIT, EDGE_PLAYER_PLAY, EDGE_PLAYER_LATE };

void edge_player_note_clock(struct edge_player *player, int64_t console_us, int64_t now_us);

/* How much longer than the quickest a frame has taken. The clock must have been noted. */
int64_t edge_player_held_us(const struct edge_player *player, int64_t console_us, int64_t now_us);

/* Returns false if the edge cannot be played at its time. The clock must have been noted. */
bool edge_player_add(struct edge_player *player, const struct frame_edge *edge, int64_t now_us);

/* When edge_player_take has something to say, or NEVER. */
int64_t edge_player_next_us(const struct edge_player *player);

/* Fills `edge` for EDGE_PLAYER_PLAY. After EDGE_PLAYER_LATE the key may be down. */
enum edge_player_step edge_player_take(struct edge_player *player, int64_t now_us,
                                       struct frame_edge *edge);

/* Ends the message, and drops what is left of it. */
void edge_player_stop(struct edge_player *player);

#endif
