#include "support/slow_link_process.h"

#include <errno.h>
#include <inttypes.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/rng.h"
#include "base/util.h"

enum { MOST_CONNECTIONS = 16, PACKET_BYTES = 1460, OUT = 0, BACK = 1, WAYS = 2 };

/* One without bytes stands for the sender's closing. */
struct packet {
    struct packet *next;
    int64_t due_us;
    size_t length;
    size_t sent;
    char bytes[PACKET_BYTES];
};

/* One direction of one connection. */
struct stream {
    int from;
    int to;
    struct packet *first;
    struct packet *last;
    bool read_to_end;
    bool delivered_to_end;
    bool receiver_full;
};

struct connection {
    bool open;
    struct stream streams[WAYS];
};

/* One direction of the whole link. */
struct way {
    bool stalled;
    int64_t bytes;
    int64_t line_free_us;
    struct rng rng;
};

struct network {
    int listener;
    int server_port;
    bool cut;
    struct slow_link_shape shape;
    struct way ways[WAYS];
    struct connection connections[MOST_CONNECTIONS];
};

static struct sockaddr_in loopback(int port)
{
    return (struct sockaddr_in){.sin_family = AF_INET,
                                .sin_port = htons((uint16_t)port),
                                .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

static void drop_first(struct stream *stream)
{
    struct packet *packet = stream->first;
    stream->first = packet->next;
    free(packet);
}

static void close_connection(struct connection *connection)
{
    for (int way = 0; way < WAYS && connection->open; way++) {
        close(connection->streams[way].from);
        while (connection->streams[way].first) {
            drop_first(&connection->streams[way]);
        }
    }
    connection->open = false;
}

static void accept_client(struct network *network)
{
    struct connection *unused = NULL;
    for (size_t i = 0; i < MOST_CONNECTIONS; i++) {
        unused = network->connections[i].open ? unused : &network->connections[i];
    }
    const struct sockaddr_in address = loopback(network->server_port);
    int client = accept(network->listener, NULL, NULL);
    int server = socket(AF_INET, SOCK_STREAM, 0);
    if (client < 0 || server < 0 || !unused || network->cut ||
        connect(server, (const struct sockaddr *)&address, sizeof address) != 0) {
        close(client);
        close(server);
        return;
    }
    setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    setsockopt(server, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    *unused = (struct connection){true, {[OUT] = {client, server}, [BACK] = {server, client}}};
}

static int64_t arrival_us(const struct slow_link_shape *shape, struct way *way, size_t length)
{
    int64_t jitter_us = shape->jitter_ms * US_PER_MS / 2;
    way->line_free_us =
        max_i64(way->line_free_us, clock_now_us()) + clock_wire_us(length, shape->baud);
    return way->line_free_us + shape->round_trip_ms * US_PER_MS / 2 +
           rng_between(&way->rng, -jitter_us, jitter_us);
}

static void receive(const struct slow_link_shape *shape, struct way *way, struct stream *stream)
{
    struct packet *packet = must_alloc(sizeof *packet);
    ssize_t length = recv(stream->from, packet->bytes, sizeof packet->bytes, 0);
    packet->length = length > 0 ? (size_t)length : 0;
    packet->due_us = arrival_us(shape, way, packet->length);
    way->bytes += (int64_t)packet->length;
    stream->read_to_end = packet->length == 0;
    if (stream->first) {
        stream->last->next = packet;
    } else {
        stream->first = packet;
    }
    stream->last = packet;
}

/* Only the first packet can leave, so one that is late holds up those behind it, as in TCP. */
static void deliver(struct stream *stream)
{
    stream->receiver_full = false;
    while (stream->first && stream->first->due_us <= clock_now_us()) {
        struct packet *packet = stream->first;
        if (packet->length == 0) {
            shutdown(stream->to, SHUT_WR);
            stream->delivered_to_end = true;
        } else {
            ssize_t sent = send(stream->to, packet->bytes + packet->sent,
                                packet->length - packet->sent, MSG_DONTWAIT | MSG_NOSIGNAL);
            packet->sent += sent > 0 ? (size_t)sent : 0;
            bool receiver_gone = sent < 0 && errno != EAGAIN;
            if (packet->sent < packet->length && !receiver_gone) {
                stream->receiver_full = true;
                return;
            }
        }
        drop_first(stream);
    }
}

static void obey(struct network *network, const struct slow_link_order *order)
{
    static const enum slow_link_way flags[WAYS] = {[OUT] = SLOW_LINK_OUT, [BACK] = SLOW_LINK_BACK};
    int64_t bytes = 0;
    for (int i = 0; i < WAYS; i++) {
        struct way *way = &network->ways[i];
        bool named = order->ways & flags[i];
        bytes += named ? way->bytes : 0;
        if (named && (order->verb == SLOW_LINK_STALL || order->verb == SLOW_LINK_RELEASE)) {
            way->stalled = order->verb == SLOW_LINK_STALL;
        } else if (order->verb == SLOW_LINK_RESHAPE) {
            network->shape = order->shape;
            way->rng.state = order->shape.seed * WAYS + (uint64_t)i;
        }
    }
    if (order->verb == SLOW_LINK_CUT || order->verb == SLOW_LINK_RESTORE) {
        network->cut = order->verb == SLOW_LINK_CUT;
    }
    for (size_t i = 0; i < MOST_CONNECTIONS && network->cut; i++) {
        close_connection(&network->connections[i]);
    }
    dprintf(STDOUT_FILENO, "%" PRId64 "\n", bytes);
}

/* A stream waits for its sender, and for its receiver when that is full. */
struct waits {
    struct pollfd orders;
    struct pollfd listener;
    struct pollfd streams[MOST_CONNECTIONS][WAYS][2];
};

static void await_work(const struct network *network, struct waits *waits)
{
    int64_t wake_us = clock_now_us() + US_PER_S;
    waits->orders = (struct pollfd){STDIN_FILENO, POLLIN};
    waits->listener = (struct pollfd){network->listener, POLLIN};
    for (size_t i = 0; i < MOST_CONNECTIONS; i++) {
        for (int way = 0; way < WAYS; way++) {
            const struct stream *stream = &network->connections[i].streams[way];
            bool reading = network->connections[i].open && !stream->read_to_end;
            bool writing = stream->first && !network->ways[way].stalled;
            waits->streams[i][way][0] = (struct pollfd){reading ? stream->from : -1, POLLIN};
            waits->streams[i][way][1] =
                (struct pollfd){writing && stream->receiver_full ? stream->to : -1, POLLOUT};
            if (writing && !stream->receiver_full) {
                wake_us = min_i64(wake_us, stream->first->due_us);
            }
        }
    }
    int64_t wait_us = max_i64(wake_us - clock_now_us(), 0);
    ppoll((struct pollfd *)waits, sizeof *waits / sizeof(struct pollfd),
          &(struct timespec){wait_us / US_PER_S, wait_us % US_PER_S * 1000}, NULL);
}

static void carry(struct network *network, const struct waits *waits)
{
    for (size_t i = 0; i < MOST_CONNECTIONS; i++) {
        struct stream *streams = network->connections[i].streams;
        for (int way = 0; way < WAYS; way++) {
            if (waits->streams[i][way][0].revents) {
                receive(&network->shape, &network->ways[way], &streams[way]);
            }
            if (!network->ways[way].stalled) {
                deliver(&streams[way]);
            }
        }
        if (streams[OUT].delivered_to_end && streams[BACK].delivered_to_end) {
            close_connection(&network->connections[i]);
        }
    }
}

void slow_link_process_run(const void *context)
{
    static struct network network;
    struct sockaddr_in address = loopback(0);
    socklen_t size = sizeof address;
    network.server_port = *(const int *)context;
    network.listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    if (network.listener < 0 || bind(network.listener, (struct sockaddr *)&address, size) != 0 ||
        listen(network.listener, MOST_CONNECTIONS) != 0 ||
        getsockname(network.listener, (struct sockaddr *)&address, &size) != 0) {
        dprintf(STDERR_FILENO, "The slow link cannot listen: %s\n", strerror(errno));
        return;
    }
    prctl(PR_SET_TIMERSLACK, 1);
    dprintf(STDOUT_FILENO, "%d\n", ntohs(address.sin_port));
    for (;;) {
        struct waits waits;
        struct slow_link_order order;
        await_work(&network, &waits);
        carry(&network, &waits);
        if (waits.listener.revents) {
            accept_client(&network);
        }
        if (waits.orders.revents) {
            if (read(STDIN_FILENO, &order, sizeof order) != sizeof order) {
                return;
            }
            obey(&network, &order);
        }
    }
}
