#include "server/rigctld/listener.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "radio/hamlib/names.h"
#include "server/address.h"

enum { READ_SIZE = 16 * 1024 };

#define QUIT_PATIENCE_US (500 * US_PER_MS)
#define ACCEPT_REST_US (200 * US_PER_MS)
/* The screen and the radio get their turn at least this often. */
#define TURN_US (1 * US_PER_MS)

static const struct {
    int level;
    int name;
    int value;
} socket_options[] = {
    {IPPROTO_TCP, TCP_NODELAY, 1},
    /* A client whose machine dies says nothing. These notice within about ten seconds. */
    {SOL_SOCKET, SO_KEEPALIVE, 1},
    {IPPROTO_TCP, TCP_KEEPIDLE, 4},
    {IPPROTO_TCP, TCP_KEEPINTVL, 2},
    {IPPROTO_TCP, TCP_USER_TIMEOUT, 10000},
    /* What waits in the kernel cannot be searched for an unkey. */
    {SOL_SOCKET, SO_RCVBUF, (int)SESSION_INPUT_LIMIT},
};

static void drop(struct connection *connection)
{
    struct listener *server = connection->server;
    const struct session *session = &connection->session;
    if (session->fault) {
        char who[sizeof session->client.owner.name + 16];
        text_format(who, sizeof who, "Dropped %s", session->client.owner.name);
        client_tx_warn(server->shared, who, session->fault);
    }
    station_notice(server->shared->station, NOTICE_STATUS, "Client %s has left.",
                   session->client.owner.name);
    session_close(&connection->session);
    loop_remove(server->loop, &connection->watch);
    close(connection->fd);
    size_t kept = 0;
    for (size_t i = 0; i < server->count; i++) {
        if (server->clients[i] != connection) {
            server->clients[kept++] = server->clients[i];
        }
    }
    server->count = kept;
    loop_again(server->loop);
    free(connection);
}

static bool has_room(const struct connection *connection)
{
    return !connection->session.ended && connection->session.input.length < SESSION_INPUT_LIMIT;
}

static bool would_block(void)
{
    return errno == EAGAIN || errno == EINTR;
}

static void receive(struct connection *connection)
{
    char bytes[READ_SIZE];
    ssize_t length = recv(connection->fd, bytes, sizeof bytes, 0);
    connection->readable = false;
    if (length > 0) {
        session_feed(&connection->session, bytes, (size_t)length);
    } else if (length == 0 || !would_block()) {
        connection->hung_up = true;
        session_end_input(&connection->session);
    }
}

static void send_output(struct connection *connection)
{
    struct buf *output = &connection->session.output;
    ssize_t sent =
        output->length ? send(connection->fd, output->data, output->length, MSG_NOSIGNAL) : 0;
    if (sent > 0) {
        buf_consume(output, (size_t)sent);
    } else if (sent < 0 && !would_block()) {
        connection->hung_up = true; /* Its q may still be among the input. */
        buf_truncate(output, 0);
    }
}

/* A client may not hold the transmitter while its unkey could not be heard, or will never come. */
static bool is_out_of_touch(struct connection *connection, int64_t now_us)
{
    struct session *session = &connection->session;
    if (!client_tx_is_sending(&session->client) || session->client.phase != PHASE_ON) {
        connection->drop_us = NEVER;
        return false;
    }
    bool backed_up = !has_room(connection) && connection->state == SESSION_WAITING;
    if (!connection->hung_up && !backed_up) {
        connection->drop_us = NEVER;
    } else if (connection->drop_us == NEVER) {
        connection->drop_us = now_us + QUIT_PATIENCE_US;
    }
    if (now_us >= connection->drop_us && !connection->hung_up) {
        session->fault = "It has over 64 KiB of commands waiting while it transmits.";
    }
    return now_us >= connection->drop_us;
}

static void serve(struct connection *connection, int64_t now_us)
{
    struct session *session = &connection->session;
    struct station *station = connection->server->shared->station;
    uint64_t revision = station_state(station)->revision;
    station_clock(station, now_us);
    if ((connection->readable || connection->hung_up) && has_room(connection)) {
        receive(connection);
    }
    connection->state = session_run(session);
    bool stalled = session->output.length >= SESSION_OUTPUT_LIMIT;
    send_output(connection);
    bool finished =
        connection->state == SESSION_OVER && (session->output.length == 0 || session->fault);
    if (finished || is_out_of_touch(connection, now_us)) {
        drop(connection);
        return;
    }
    /* The station has already had this turn, and needs another for whatever it was just asked. */
    if (connection->state == SESSION_BUSY || station_state(station)->revision != revision ||
        session->asked_radio || (stalled && session->output.length < SESSION_OUTPUT_LIMIT) ||
        (connection->hung_up && has_room(connection))) {
        loop_again(connection->server->loop);
    }
}

static void client_woke(void *context, short revents, int64_t now_us)
{
    struct connection *connection = context;
    connection->readable |= (revents & POLLIN) != 0;
    connection->hung_up |= (revents & (POLLRDHUP | POLLHUP | POLLERR)) != 0;
    (void)now_us;
}

static void refuse(struct listener *server, int fd, const char *name)
{
    char why[64];
    char reply[sizeof why + 16];
    text_format(why, sizeof why, "The limit of %d clients is reached.", LISTENER_CLIENT_LIMIT);
    text_format(reply, sizeof reply, "RPRT %d\n# %s\n", RPRT_LIMIT, why);
    send(fd, reply, strlen(reply), MSG_NOSIGNAL);
    close(fd);
    client_tx_warn(server->shared, name, why);
}

static void admit(struct listener *server, int fd, const char *name, int64_t now_us)
{
    for (size_t i = 0; i < COUNT_OF(socket_options); i++) {
        setsockopt(fd, socket_options[i].level, socket_options[i].name, &socket_options[i].value,
                   sizeof(int));
    }
    struct connection *connection = must_alloc(sizeof *connection);
    *connection = (struct connection){
        .server = server,
        .watch = {.fd = fd, .deadline_us = NEVER, .context = connection, .wake = client_woke},
        .fd = fd,
        .drop_us = NEVER,
        .since_us = now_us,
    };
    session_open(&connection->session, server->shared, name);
    loop_add(server->loop, &connection->watch);
    server->clients[server->count++] = connection;
    station_notice(server->shared->station, NOTICE_STATUS, "Client %s has connected.", name);
}

static void accept_one(struct listener *server, int64_t now_us)
{
    struct address peer = {.length = sizeof peer.as};
    int fd = accept4(server->watch.fd, &peer.as.any, &peer.length, SOCK_NONBLOCK | SOCK_CLOEXEC);
    station_clock(server->shared->station, now_us);
    if (fd >= 0 && server->count < LISTENER_CLIENT_LIMIT) {
        admit(server, fd, address_text(&peer).text, now_us);
    } else if (fd >= 0) {
        refuse(server, fd, address_text(&peer).text);
    } else if (!would_block() && errno != ECONNABORTED) {
        client_tx_warn(server->shared, "Cannot take a client", strerror(errno));
        server->accept_us = now_us + ACCEPT_REST_US;
    }
}

static void listener_woke(void *context, short revents, int64_t now_us)
{
    (void)now_us;
    ((struct listener *)context)->client_waits |= revents != 0;
}

/* With `resting`, a keyer edge is near: it ends the wait, and nothing else needs to. */
static void arm(struct connection *connection, bool resting)
{
    struct watch *watch = &connection->watch;
    int reading = connection->hung_up ? 0 : POLLRDHUP | (has_room(connection) ? POLLIN : 0);
    bool over = connection->state == SESSION_OVER;
    watch->events =
        (short)((over ? 0 : reading) | (connection->session.output.length ? POLLOUT : 0));
    watch->fd = watch->events && !resting ? connection->fd : -1;
    watch->deadline_us = resting || over
                             ? NEVER
                             : min_i64(session_deadline(&connection->session), connection->drop_us);
}

/* Returns whether every client has had its turn. */
static bool serve_all(struct listener *server, int64_t start_us)
{
    for (size_t left = server->count; left > 0 && server->count > 0; left--) {
        int64_t now_us = clock_now_us();
        if (!loop_has_time(server->loop, CLIENT_TX_SLICE_US, now_us) ||
            now_us - start_us > TURN_US) {
            return false;
        }
        size_t count = server->count;
        server->next %= count;
        serve(server->clients[server->next], now_us);
        if (server->count == count) { /* Otherwise the next has moved into the place of this one. */
            server->next++;
        }
    }
    return true;
}

/* All the work is done here, after the station's turn, when the next edge is known. */
static void prepare(void *context, int64_t now_us)
{
    struct listener *server = context;
    bool all = serve_all(server, now_us);
    now_us = clock_now_us();
    bool resting = !loop_has_time(server->loop, CLIENT_TX_SLICE_US, now_us);
    if (!all && !resting) {
        loop_again(server->loop);
    }
    if (server->client_waits && !resting) {
        server->client_waits = false;
        accept_one(server, now_us);
    }
    for (size_t i = 0; i < server->count; i++) {
        arm(server->clients[i], resting);
    }
    bool accepting = now_us >= server->accept_us;
    server->watch.events = accepting && !resting ? POLLIN : 0;
    server->watch.deadline_us = accepting ? NEVER : server->accept_us;
}

void listener_open(struct listener *server, struct loop *loop, struct client_tx *shared, int fd)
{
    *server = (struct listener){
        .loop = loop,
        .shared = shared,
        .watch = {.fd = fd,
                  .events = POLLIN,
                  .deadline_us = NEVER,
                  .rank = RANK_OUTPUT,
                  .context = server,
                  .wake = listener_woke,
                  .prepare = prepare},
    };
    loop_add(loop, &server->watch);
}

void listener_close(struct listener *server)
{
    for (size_t left = server->count; left > 0; left--) {
        drop(server->clients[left - 1]);
    }
    if (server->loop) {
        loop_remove(server->loop, &server->watch);
        close(server->watch.fd);
    }
    *server = (struct listener){0};
}
