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

#define GOODBYE_US (500 * US_PER_MS)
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

static void drop(struct connection *client)
{
    struct listener *server = client->server;
    const struct session *session = &client->session;
    if (session->fault) {
        char who[sizeof session->sender.owner.name + 16];
        text_format(who, sizeof who, "Dropped %s", session->sender.owner.name);
        client_tx_complain(server->hub, who, session->fault);
    }
    station_notice(server->hub->station, NOTICE_STATUS, "Client %s has left.",
                   session->sender.owner.name);
    session_close(&client->session);
    loop_remove(server->loop, &client->watch);
    close(client->fd);
    size_t kept = 0;
    for (size_t i = 0; i < server->count; i++) {
        if (server->clients[i] != client) {
            server->clients[kept++] = server->clients[i];
        }
    }
    server->count = kept;
    loop_again(server->loop);
    free(client);
}

static bool has_room(const struct connection *client)
{
    return !client->session.ended && client->session.input.length < SESSION_INPUT_LIMIT;
}

static bool would_block(void)
{
    return errno == EAGAIN || errno == EINTR;
}

static void receive(struct connection *client)
{
    char bytes[READ_SIZE];
    ssize_t length = recv(client->fd, bytes, sizeof bytes, 0);
    client->readable = false;
    if (length > 0) {
        session_feed(&client->session, bytes, (size_t)length);
    } else if (length == 0 || !would_block()) {
        client->hung_up = true;
        session_end_input(&client->session);
    }
}

static void send_output(struct connection *client)
{
    struct buf *output = &client->session.output;
    ssize_t sent =
        output->length ? send(client->fd, output->data, output->length, MSG_NOSIGNAL) : 0;
    if (sent > 0) {
        buf_consume(output, (size_t)sent);
    } else if (sent < 0 && !would_block()) {
        client->hung_up = true; /* Its goodbye may still be among the input. */
        buf_truncate(output, 0);
    }
}

/* A client may not hold the transmitter while its unkey could not be heard, or will never come. */
static bool is_out_of_touch(struct connection *client, int64_t now_us)
{
    struct session *session = &client->session;
    if (!client_tx_is_sending(&session->sender) || session->sender.phase != PHASE_ON) {
        client->drop_us = NEVER;
        return false;
    }
    bool clogged = !has_room(client) && client->state == RIGCTLD_WAITING;
    if (!client->hung_up && !clogged) {
        client->drop_us = NEVER;
    } else if (client->drop_us == NEVER) {
        client->drop_us = now_us + GOODBYE_US;
    }
    if (now_us >= client->drop_us && !client->hung_up) {
        session->fault = "It has over 64 KiB of commands waiting while it transmits.";
    }
    return now_us >= client->drop_us;
}

static void serve(struct connection *client, int64_t now_us)
{
    struct session *session = &client->session;
    struct station *station = client->server->hub->station;
    uint64_t revision = station_state(station)->revision;
    station_clock(station, now_us);
    if ((client->readable || client->hung_up) && has_room(client)) {
        receive(client);
    }
    client->state = session_run(session);
    bool stalled = session->output.length >= SESSION_OUTPUT_LIMIT;
    send_output(client);
    bool finished =
        client->state == RIGCTLD_OVER && (session->output.length == 0 || session->fault);
    if (finished || is_out_of_touch(client, now_us)) {
        drop(client);
        return;
    }
    /* The station has already had this turn, and needs another for whatever it was just asked. */
    if (client->state == RIGCTLD_BUSY || station_state(station)->revision != revision ||
        session->asked_radio || (stalled && session->output.length < SESSION_OUTPUT_LIMIT) ||
        (client->hung_up && has_room(client))) {
        loop_again(client->server->loop);
    }
}

static void client_woke(void *context, short revents, int64_t now_us)
{
    struct connection *client = context;
    client->readable |= (revents & POLLIN) != 0;
    client->hung_up |= (revents & (POLLRDHUP | POLLHUP | POLLERR)) != 0;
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
    client_tx_complain(server->hub, name, why);
}

static void admit(struct listener *server, int fd, const char *name, int64_t now_us)
{
    for (size_t i = 0; i < COUNT_OF(socket_options); i++) {
        setsockopt(fd, socket_options[i].level, socket_options[i].name, &socket_options[i].value,
                   sizeof(int));
    }
    struct connection *client = must_alloc(sizeof *client);
    *client = (struct connection){
        .server = server,
        .watch = {.fd = fd, .deadline_us = NEVER, .context = client, .wake = client_woke},
        .fd = fd,
        .drop_us = NEVER,
        .since_us = now_us,
    };
    session_open(&client->session, server->hub, name);
    loop_add(server->loop, &client->watch);
    server->clients[server->count++] = client;
    station_notice(server->hub->station, NOTICE_STATUS, "Client %s has connected.", name);
}

static void accept_one(struct listener *server, int64_t now_us)
{
    struct address peer = {.length = sizeof peer.as};
    int fd = accept4(server->watch.fd, &peer.as.any, &peer.length, SOCK_NONBLOCK | SOCK_CLOEXEC);
    station_clock(server->hub->station, now_us);
    if (fd >= 0 && server->count < LISTENER_CLIENT_LIMIT) {
        admit(server, fd, address_text(&peer).text, now_us);
    } else if (fd >= 0) {
        refuse(server, fd, address_text(&peer).text);
    } else if (!would_block() && errno != ECONNABORTED) {
        client_tx_complain(server->hub, "Cannot take a client", strerror(errno));
        server->accept_us = now_us + ACCEPT_REST_US;
    }
}

static void listener_woke(void *context, short revents, int64_t now_us)
{
    (void)now_us;
    ((struct listener *)context)->knocked |= revents != 0;
}

/* With `resting`, a keyer edge is near: it ends the wait, and nothing else needs to. */
static void arm(struct connection *client, bool resting)
{
    struct watch *watch = &client->watch;
    int reading = client->hung_up ? 0 : POLLRDHUP | (has_room(client) ? POLLIN : 0);
    bool over = client->state == RIGCTLD_OVER;
    watch->events = (short)((over ? 0 : reading) | (client->session.output.length ? POLLOUT : 0));
    watch->fd = watch->events && !resting ? client->fd : -1;
    watch->deadline_us =
        resting || over ? NEVER : min_i64(session_deadline(&client->session), client->drop_us);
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
        server->next += server->count == count;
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
    if (server->knocked && !resting) {
        server->knocked = false;
        accept_one(server, now_us);
    }
    for (size_t i = 0; i < server->count; i++) {
        arm(server->clients[i], resting);
    }
    bool accepting = now_us >= server->accept_us;
    server->watch.events = accepting && !resting ? POLLIN : 0;
    server->watch.deadline_us = accepting ? NEVER : server->accept_us;
}

void listener_open(struct listener *server, struct loop *loop, struct client_tx *hub, int fd)
{
    *server = (struct listener){
        .loop = loop,
        .hub = hub,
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
