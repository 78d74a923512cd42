#include "port/ssh/edge_player.h"

#include <string.h>

/* Each edge may move the lag this much, which follows two clocks as they drift apart. */
#define SLEW_US 50

void edge_player_note_clock(struct edge_player *player, int64_t console_us, int64_t now_us)
{
    player->transits_us[player->transit_count++ % EDGE_PLAYER_TRANSITS] = now_us - console_us;
}

static int64_t quickest_transit_us(const struct edge_player *player)
{
    int64_t quickest_us = player->transits_us[0];
    for (size_t i = 1; i < player->transit_count && i < EDGE_PLAYER_TRANSITS; i++) {
        quickest_us = min_i64(quickest_us, player->transits_us[i]);
    }
    return quickest_us;
}

int64_t edge_player_held_us(const struct edge_player *player, int64_t console_us, int64_t now_us)
{
    return now_us - console_us - quickest_transit_us(player);
}

bool edge_player_add(struct edge_player *player, const struct frame_edge *edge, int64_t now_us)
{
    int64_t wanted_us = quickest_transit_us(player) + EDGE_PLAYER_DELAY_US;
    player->lag_us = player->playing
                         ? clamp_i64(wanted_us, player->lag_us - SLEW_US, player->lag_us + SLEW_US)
                         : wanted_us;
    player->playing = true;
    int64_t wait_us = edge->timing.due_us + player->lag_us - now_us;
    if (wait_us < 0 || wait_us > FLOW_STALL_US || player->count == EDGE_PLAYER_CAPACITY) {
        return false;
    }
    player->edges[player->count++] = *edge;
    return true;
}

int64_t edge_player_next_us(const struct edge_player *player)
{
    int64_t edge_us = player->count > 0 ? player->edges[0].timing.due_us + player->lag_us : NEVER;
    return player->down ? min_i64(edge_us, player->up_us + player->lag_us) : edge_us;
}

enum edge_player_step edge_player_take(struct edge_player *player, int64_t now_us,
                                       struct frame_edge *edge)
{
    if (now_us < edge_player_next_us(player)) {
        return EDGE_PLAYER_WAIT;
    }
    if (player->count == 0) {
        return EDGE_PLAYER_LATE;
    }
    *edge = player->edges[0];
    int64_t late_us = now_us - (edge->timing.due_us + player->lag_us);
    if (late_us < 0 || late_us > edge->timing.tolerance_us) {
        return EDGE_PLAYER_LATE;
    }
    memmove(player->edges, player->edges + 1, --player->count * sizeof *edge);
    player->down = edge->timing.length_us > 0;
    player->up_us = edge->timing.due_us + edge->timing.length_us;
    return EDGE_PLAYER_PLAY;
}

void edge_player_stop(struct edge_player *player)
{
    player->count = 0;
    player->playing = player->down = false;
}
