#include "server/cwdaemon/cwdaemon_socket.h"

#include <string.h>
#include <unistd.h>

enum { DATAGRAMS_PER_TURN = 16 };

/* Some senders use a new port for every datagram. */
#define ANNOUNCE_GAP_US (60 * US_PER_S)

static void reply(void *context, const struct address *peer, const char *text)
{
    const struct cwdaemon_socket *server = context;
    sendto(server->watch.fd, text, strlen(text), 0, &peer->as.any, peer->length);
}

static void note_sender(struct cwdaemon_socket *server, const struct address *peer, int64_t now_us)
{
    struct client_tx *shared = server->daemon.client.shared;
    if (address_equal(&server->peer, peer)) {
        return;
    }
    if (server->peer.length == 0 || now_us - server->announced_us >= ANNOUNCE_GAP_US) {
        server->announced_us = now_us;
        station_notice(shared->station, NOTICE_STATUS, "Client %s is using cwdaemon.",
                       address_text(peer).text);
    }
    server->peer = *peer;
    server->since_us = now_us;
}

static void receive(struct cwdaemon_socket *server, int64_t now_us)
{
    char bytes[CLIENT_TX_LINE_LIMIT + 1];
    struct address peer = {.length = sizeof peer.as};
    ssize_t length = recvfrom(server->watch.fd, bytes, sizeof bytes, 0, &peer.as.any, &peer.length);
    server->readable = length >= 0;
    if (server->readable) {
        station_clock(server->daemon.client.shared->station, now_us);
        note_sender(server, &peer, now_us);
        cwdaemon_receive(&server->daemon, &peer, bytes, (size_t)length);
        loop_again(server->loop);
    }
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)now_us;
    ((struct cwdaemon_socket *)context)->readable |= revents != 0;
}

static void prepare(void *context, int64_t now_us)
{
    struct cwdaemon_socket *server = context;
    cwdaemon_tick(&server->daemon);
    bool has_time = loop_has_time(server->loop, CLIENT_TX_SLICE_US, now_us);
    for (int i = 0; i < DATAGRAMS_PER_TURN && server->readable && has_time; i++) {
        receive(server, now_us);
        now_us = clock_now_us();
        has_time = loop_has_time(server->loop, CLIENT_TX_SLICE_US, now_us);
    }
    server->watch.events = has_time ? POLLIN : 0;
}

void cwdaemon_socket_open(struct cwdaemon_socket *server, struct loop *loop,
                          struct client_tx *shared, int fd)
{
    *server = (struct cwdaemon_socket){
        .loop = loop,
        .watch = {.fd = fd, .events = POLLIN, .deadline_us = NEVER, .rank = RANK_OUTPUT},
    };
    server->watch.context = server;
    server->watch.wake = wake;
    server->watch.prepare = prepare;
    cwdaemon_open(&server->daemon, shared, reply, server);
    loop_add(loop, &server->watch);
}

void cwdaemon_socket_close(struct cwdaemon_socket *server)
{
    if (server->loop) {
        cwdaemon_close(&server->daemon);
        loop_remove(server->loop, &server->watch);
        close(server->watch.fd);
    }
    *server = (struct cwdaemon_socket){0};
}
