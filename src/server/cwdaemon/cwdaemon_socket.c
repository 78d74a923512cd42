#include "server/cwdaemon/cwdaemon_socket.h"

#include <string.h>
#include <unistd.h>

enum { DATAGRAMS_PER_TURN = 16 };

/* Some senders use a new port for every datagram. */
#define ANNOUNCE_GAP_US (60 * US_PER_S)

static void reply(void *context, const struct address *peer, const char *text)
{
    const struct cwdaemon_socket *postbox = context;
    sendto(postbox->watch.fd, text, strlen(text), 0, &peer->as.any, peer->length);
}

static void note_sender(struct cwdaemon_socket *postbox, const struct address *peer, int64_t now_us)
{
    struct client_tx *hub = postbox->daemon.sender.hub;
    if (address_equal(&postbox->peer, peer)) {
        return;
    }
    if (postbox->peer.length == 0 || now_us - postbox->announced_us >= ANNOUNCE_GAP_US) {
        postbox->announced_us = now_us;
        station_notice(hub->station, NOTICE_STATUS, "Client %s is using cwdaemon.",
                       address_text(peer).text);
    }
    postbox->peer = *peer;
    postbox->since_us = now_us;
}

static void receive(struct cwdaemon_socket *postbox, int64_t now_us)
{
    char bytes[CLIENT_TX_LINE_LIMIT + 1];
    struct address peer = {.length = sizeof peer.as};
    ssize_t length =
        recvfrom(postbox->watch.fd, bytes, sizeof bytes, 0, &peer.as.any, &peer.length);
    postbox->readable = length >= 0;
    if (postbox->readable) {
        station_clock(postbox->daemon.sender.hub->station, now_us);
        note_sender(postbox, &peer, now_us);
        cwdaemon_receive(&postbox->daemon, &peer, bytes, (size_t)length);
        loop_again(postbox->loop);
    }
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)now_us;
    ((struct cwdaemon_socket *)context)->readable |= revents != 0;
}

static void prepare(void *context, int64_t now_us)
{
    struct cwdaemon_socket *postbox = context;
    cwdaemon_tick(&postbox->daemon);
    bool has_time = loop_has_time(postbox->loop, CLIENT_TX_SLICE_US, now_us);
    for (int i = 0; i < DATAGRAMS_PER_TURN && postbox->readable && has_time; i++) {
        receive(postbox, now_us);
        now_us = clock_now_us();
        has_time = loop_has_time(postbox->loop, CLIENT_TX_SLICE_US, now_us);
    }
    postbox->watch.events = has_time ? POLLIN : 0;
}

void cwdaemon_socket_open(struct cwdaemon_socket *postbox, struct loop *loop, struct client_tx *hub,
                          int fd)
{
    *postbox = (struct cwdaemon_socket){
        .loop = loop,
        .watch = {.fd = fd, .events = POLLIN, .deadline_us = NEVER, .rank = RANK_OUTPUT},
    };
    postbox->watch.context = postbox;
    postbox->watch.wake = wake;
    postbox->watch.prepare = prepare;
    cwdaemon_open(&postbox->daemon, hub, reply, postbox);
    loop_add(loop, &postbox->watch);
}

void cwdaemon_socket_close(struct cwdaemon_socket *postbox)
{
    if (postbox->loop) {
        cwdaemon_close(&postbox->daemon);
        loop_remove(postbox->loop, &postbox->watch);
        close(postbox->watch.fd);
    }
    *postbox = (struct cwdaemon_socket){0};
}
