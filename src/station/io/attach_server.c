#include "station/io/attach_server.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/fd_ops.h"
#include "base/text.h"
#include "station/consoles.h"
#include "station/host.h"
#include "station/internal.h"
#include "station/io/station_folder.h"
#include "station/remote/state_push.h"

/* Room for some that are still to be told that the station is full. */
#define PEER_LIMIT (CONSOLE_LIMIT + 8)

/* Telling one console takes no longer, so it does not begin this close to a keyer edge. */
#define PUSH_US 300

/* If accepting fails for want of descriptors, the socket stays readable. */
#define ACCEPT_PAUSE_US (100 * US_PER_MS)

struct peer {
    struct attach_server *server;
    struct watch watch;
    struct attachment *attachment;
};

struct attach_server {
    struct station_io *io;
    struct station *station;
    struct station_claim claim;
    struct watch listening;
    struct watch requests; /* these two have no descriptor: they run before and after the station */
    struct watch pushes;
    struct peer *peers[PEER_LIMIT];
    size_t count;
    int last_id;
    int64_t used_us; /* when it last had a console */
    bool *ending;
};

/* The user database could mean a look-up over the network, which this is not worth. */
void attach_server_own_name(char *name, size_t size)
{
    char host[256] = "";
    const char *user = getenv("USER");
    gethostname(host, sizeof host - 1);
    text_format(name, size, "%.20s%s%.30s", user ? user : "", user ? "@" : "", host);
}

static void flush(struct peer *peer)
{
    struct buf *out = &peer->attachment->out;
    if (out->length > 0) {
        ssize_t written = fd_ops_write(peer->watch.fd, true, out->data, out->length);
        /* After a failure there may still be requests to read, and then comes the end. */
        buf_consume(out, written < 0 ? out->length : (size_t)written);
    }
    peer->watch.events = out->length > 0 ? POLLIN | POLLOUT : POLLIN;
}

/* A console that has made a new link has given up its old one. */
static void drop_older_link(const struct peer *newer)
{
    const struct attach_server *server = newer->server;
    for (size_t i = 0; i < server->count; i++) {
        struct attachment *other = server->peers[i]->attachment;
        if (other != newer->attachment && other->greeted &&
            other->hello.token == newer->attachment->hello.token) {
            attachment_lost(other);
        }
    }
}

static void wake_peer(void *context, short revents, int64_t now_us)
{
    (void)revents;
    struct peer *peer = context;
    bool greeted = peer->attachment->greeted;
    char bytes[4096];
    ssize_t length = read(peer->watch.fd, bytes, sizeof bytes);
    station_clock(peer->server->station, now_us);
    if (length > 0) {
        attachment_receive(peer->attachment, bytes, (size_t)length);
    } else if (length == 0 || (errno != EAGAIN && errno != EINTR)) {
        attachment_lost(peer->attachment);
    }
    if (!greeted && peer->attachment->greeted) {
        drop_older_link(peer);
    }
    flush(peer);
}

static struct peer *add_peer(struct attach_server *server, int fd)
{
    struct peer *peer = must_alloc(sizeof *peer);
    server->last_id = server->last_id % INT32_MAX + 1;
    *peer = (struct peer){
        .server = server,
        .watch = {.fd = fd, .deadline_us = NEVER, .context = peer, .wake = wake_peer},
        .attachment = attachment_create(server->station, server->last_id),
    };
    server->peers[server->count++] = peer;
    loop_add(server->io->loop, &peer->watch);
    flush(peer);
    return peer;
}

static void remove_peer(struct attach_server *server, size_t index)
{
    struct peer *peer = server->peers[index];
    server->peers[index] = server->peers[--server->count];
    flush(peer);
    fd_ops_discard_input(peer->watch.fd);
    close(peer->watch.fd);
    loop_remove(server->io->loop, &peer->watch);
    attachment_destroy(peer->attachment);
    free(peer);
}

static void wake_listening(void *context, short revents, int64_t now_us)
{
    struct attach_server *server = context;
    int fd = server->count < PEER_LIMIT ? station_folder_accept(&server->claim) : -1;
    bool pauses = fd < 0 && revents != 0;
    server->listening.fd = pauses ? -1 : server->claim.socket_fd;
    server->listening.deadline_us = pauses ? now_us + ACCEPT_PAUSE_US : NEVER;
    if (fd >= 0) {
        station_clock(server->station, now_us);
        add_peer(server, fd);
    }
}

static void copy_notice(void *context, enum notice_level level, const char *text)
{
    const struct attach_server *server = context;
    for (size_t i = 0; i < server->count; i++) {
        state_push_notice(server->peers[i]->attachment, level, text);
    }
}

static void copy_trace(void *context, int64_t time_us, const char *entry)
{
    const struct attach_server *server = context;
    for (size_t i = 0; i < server->count; i++) {
        state_push_trace(server->peers[i]->attachment, time_us, entry);
    }
}

static void follow_tracing(struct attach_server *server)
{
    bool wanted = false;
    for (size_t i = 0; i < server->count; i++) {
        wanted |= server->peers[i]->attachment->hello.tracing;
    }
    station_io_copy_trace(server->io, wanted ? copy_trace : NULL, server);
}

/* One whose radio has never answered was most likely started with wrong flags, and would only be
 * in the way of the next attempt. */
static int64_t follow_lingering(struct attach_server *server, int64_t now_us)
{
    const struct station_state *state = &server->station->state;
    bool in_use = false;
    bool quit = false;
    for (size_t i = 0; i < server->count; i++) {
        struct attachment *attachment = server->peers[i]->attachment;
        in_use |= !attachment->left && !attachment->ended;
        quit |= attachment->quit;
        attachment->quit = false;
    }
    if (in_use) {
        server->used_us = now_us;
    }
    if (in_use || !state->sharing.lingers || *server->ending) {
        return NEVER;
    }
    int64_t end_us = server->used_us + state->options.linger_us;
    if (!quit && state->link.was_ready && now_us < end_us) {
        return end_us;
    }
    *server->ending = true;
    attach_server_withdraw(server);
    station_leave(server->station, false); /* At once, so that the console sees it and waits. */
    loop_again(server->io->loop);
    return NEVER;
}

static void prepare_requests(void *context, int64_t now_us)
{
    struct attach_server *server = context;
    int64_t due_us = NEVER;
    station_clock(server->station, now_us);
    for (size_t i = 0; i < server->count; i++) {
        due_us = min_i64(due_us, attachment_tick(server->peers[i]->attachment));
    }
    server->requests.deadline_us = min_i64(due_us, follow_lingering(server, now_us));
    for (size_t i = server->count; i-- > 0;) {
        if (server->peers[i]->attachment->ended) {
            remove_peer(server, i);
        }
    }
    follow_tracing(server);
}

static void prepare_pushes(void *context, int64_t now_us)
{
    struct attach_server *server = context;
    int64_t due_us = NEVER;
    station_clock(server->station, now_us);
    for (size_t i = 0; i < server->count; i++) {
        if (loop_has_time(server->io->loop, PUSH_US, clock_now_us())) {
            due_us = min_i64(due_us, state_push(server->peers[i]->attachment));
            flush(server->peers[i]);
        }
    }
    server->pushes.deadline_us = due_us;
}

static bool claim_name(struct attach_server *server, const struct attach_offer *offer,
                       struct error *error)
{
    struct station_state *state = &server->station->state;
    struct station_listing listing = {.simulated = offer->simulated};
    const char *usual = offer->simulated ? "demo" : state->radio.driver->name;
    text_copy(listing.name, sizeof listing.name, *offer->name ? offer->name : usual);
    text_copy(listing.radio, sizeof listing.radio, state->radio.driver->name);
    text_copy(listing.port, sizeof listing.port, state->link.port_name);
    if (!station_folder_claim(&server->claim, &listing, *offer->name, error)) {
        return false;
    }
    text_copy(state->sharing.name, sizeof state->sharing.name, listing.name);
    state->sharing.simulated = offer->simulated;
    state->sharing.lingers = offer->starter_fd >= 0;
    return true;
}

struct attach_server *attach_server_open(struct station_io *io, const struct attach_offer *offer,
                                         struct error *error)
{
    struct attach_server *server = must_alloc(sizeof *server);
    *server = (struct attach_server){.io = io, .station = io->station, .ending = offer->ending};
    if (!claim_name(server, offer, error)) {
        free(server);
        return NULL;
    }
    char name[CONSOLE_NAME_SIZE];
    attach_server_own_name(name, sizeof name);
    station_clock(server->station, server->used_us = clock_now_us());
    consoles_add(server->station, CONSOLE_HOST, name, error);
    server->station->attached = (struct station_listener){.context = server, .notice = copy_notice};
    const struct watch idle = {.fd = -1, .deadline_us = NEVER, .context = server};
    server->listening = server->requests = server->pushes = idle;
    server->listening.fd = server->claim.socket_fd;
    server->listening.events = POLLIN;
    server->listening.wake = wake_listening;
    server->requests.prepare = prepare_requests;
    server->pushes.prepare = prepare_pushes;
    server->pushes.rank = RANK_OUTPUT;
    loop_add(io->loop, &server->listening);
    loop_add(io->loop, &server->requests);
    loop_add(io->loop, &server->pushes);
    if (offer->starter_fd >= 0) {
        /* Its hello is there already. Reading it now lets its trace begin with the first byte. */
        wake_peer(add_peer(server, offer->starter_fd), POLLIN, server->used_us);
    }
    return server;
}

void attach_server_withdraw(struct attach_server *server)
{
    loop_remove(server->io->loop, &server->listening);
    station_folder_release(&server->claim);
}

void attach_server_close(struct attach_server *server)
{
    struct error why;
    error_set(&why, FAIL_UNREACHABLE, "Station '%s' has ended.",
              server->station->state.sharing.name);
    attach_server_withdraw(server);
    server->station->attached = (struct station_listener){0};
    while (server->count > 0) {
        struct attachment *attachment = server->peers[0]->attachment;
        attachment->urgent = true;
        state_push(attachment);
        attachment_end(attachment, &why, true);
        remove_peer(server, 0);
    }
    follow_tracing(server);
    loop_remove(server->io->loop, &server->requests);
    loop_remove(server->io->loop, &server->pushes);
    free(server);
}
