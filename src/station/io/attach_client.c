#include "station/io/attach_client.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "base/fd_ops.h"
#include "base/text.h"
#include "port/ssh/ssh_link.h"
#include "station/internal.h"
#include "station/io/attach_server.h"
#include "station/io/station_folder.h"
#include "station/remote/mirror_link.h"
#include "station/station.h"

#define GREETING_US (8 * US_PER_S)
#define RETRY_US (500 * US_PER_MS)
/* A server may ban a client whose logins keep failing, so those slow down. */
#define RETRY_STEP_US (2 * US_PER_S)
#define LONGEST_RETRY_US (30 * US_PER_S)

struct attach_client {
    struct station_io *io;
    struct mirror *mirror;
    char host[256];
    struct watch turn;
    struct watch socket;  /* to a station on this machine */
    struct ssh_link *ssh; /* to one on `host` */
    struct reaper reaper;
    struct station_claim claim;
    bool may_prompt; /* for the next attempt only */
    int failed_attempts;
    int64_t open_us;      /* when to make a link, or when the present one was begun */
    struct error failure; /* to be acted on in the next turn */
};

static void take_bytes(void *context, const void *bytes, size_t length, int64_t now_us)
{
    struct attach_client *client = context;
    struct error why;
    station_clock(client->io->station, now_us);
    if (client->failure.kind == FAIL_NONE &&
        !mirror_link_receive(client->mirror, bytes, length, &why)) {
        client->failure = why;
    }
    client->may_prompt &= client->mirror->stage == MIRROR_GREETING;
    if (client->mirror->stage == MIRROR_LIVE) {
        client->failed_attempts = 0;
    }
}

static void take_ssh_end(void *context)
{
    struct attach_client *client = context;
    if (client->failure.kind == FAIL_NONE) {
        ssh_link_explain_end(client->ssh, client->mirror->stage != MIRROR_GREETING,
                             &client->failure);
    }
}

/* While the link is down, each attempt's words come as the cause of its failure. */
static void take_ssh_line(void *context, const char *text)
{
    static const char far_rigcon[] = "rigcon: ";
    const struct attach_client *client = context;
    if (client->mirror->stage < MIRROR_STATE_AWAITED && !client->may_prompt) {
        return;
    }
    struct error line;
    if (text_starts(text, far_rigcon)) {
        error_set(&line, FAIL_NONE, "On %s: %s", client->host, text + strlen(far_rigcon));
        text = line.text;
    }
    report_to_host(client->io->station, NOTICE_WARNING, text);
}

static void take_trace(void *context, int64_t time_us, const char *entry)
{
    station_io_write_trace(context, time_us, entry);
}

static void wake_socket(void *context, short revents, int64_t now_us)
{
    (void)revents;
    struct attach_client *client = context;
    char bytes[16384];
    ssize_t length = read(client->socket.fd, bytes, sizeof bytes);
    if (length > 0) {
        take_bytes(client, bytes, (size_t)length, now_us);
    } else if ((length == 0 || (errno != EAGAIN && errno != EINTR)) &&
               client->failure.kind == FAIL_NONE) {
        error_set(&client->failure, FAIL_UNREACHABLE,
                  "The station has gone. Check that its rigcon is still running.");
    }
}

static void flush(struct attach_client *client)
{
    struct buf *out = &client->mirror->out;
    if (client->ssh) {
        ssh_link_send(client->ssh, out);
    } else if (client->socket.fd >= 0 && out->length > 0) {
        ssize_t written = fd_ops_write(client->socket.fd, true, out->data, out->length);
        buf_consume(out, written < 0 ? out->length : (size_t)written);
    }
    client->socket.events = out->length > 0 ? POLLIN | POLLOUT : POLLIN;
}

/* A console of a far station leads to that station, by a login of this one's own. */
static bool pick_local(struct attach_client *client, struct error *error)
{
    struct mirror *mirror = client->mirror;
    struct station_listing listing;
    if (!station_folder_pick(&mirror->hello, !client->io->station->state.route.attached, &listing,
                             error)) {
        error->kind = error->kind == FAIL_USAGE ? FAIL_USAGE : FAIL_UNREACHABLE;
        return false;
    }
    if (!*listing.host) {
        client->socket.fd = station_folder_connect(listing.name, error);
        return client->socket.fd >= 0;
    }
    text_copy(client->host, sizeof client->host, listing.host);
    text_copy(mirror->host, sizeof mirror->host, listing.host);
    protocol_put_setting(&mirror->hello, "station", listing.name);
    return true;
}

static void open_link(struct attach_client *client, int64_t now_us)
{
    const struct ssh_listener listener = {client, take_bytes, take_ssh_line, take_ssh_end};
    struct error why;
    bool good = *client->host || pick_local(client, &why);
    if (good && *client->host) {
        client->ssh = ssh_link_open(client->io->loop, client->host, "--relay", client->may_prompt,
                                    &listener, &why);
        good = client->ssh != NULL;
    }
    client->open_us = now_us;
    mirror_link_opened(client->mirror);
    if (!good) {
        client->failure = why;
    }
}

static void close_link(struct attach_client *client, bool has_failed)
{
    if (client->ssh) {
        pid_t pid = ssh_link_close(client->ssh, has_failed);
        if (pid != 0) {
            reaper_add(&client->reaper, pid);
        }
    }
    if (client->socket.fd >= 0) {
        close(client->socket.fd);
    }
    client->ssh = NULL;
    client->socket.fd = -1;
}

static void lose_link(struct attach_client *client, int64_t now_us)
{
    struct error why = client->failure;
    int64_t step_us = *client->host ? RETRY_STEP_US : 0;
    client->failure = (struct error){0};
    close_link(client, true);
    mirror_link_lost(client->mirror, &why);
    client->may_prompt = false;
    client->open_us =
        now_us + min_i64(RETRY_US + step_us * client->failed_attempts, LONGEST_RETRY_US);
    client->failed_attempts += client->failed_attempts < INT16_MAX;
    loop_again(client->io->loop);
}

static void reconnect_now(struct attach_client *client, int64_t now_us)
{
    error_set(&client->failure, FAIL_UNREACHABLE, "Reconnecting to %s.",
              mirror_state_name(client->mirror).text);
    lose_link(client, now_us);
    client->mirror->reconnect_wanted = false;
    client->mirror->hello.may_start = *client->host != '\0';
    client->may_prompt = true;
    client->open_us = now_us;
}

/* Returns when it must look again. */
static int64_t follow_link(struct attach_client *client, int64_t now_us)
{
    struct mirror *mirror = client->mirror;
    bool has_tried = client->io->station->state.link.trouble.kind != FAIL_NONE;
    bool wanted =
        mirror->leaving == LEAVING_NO && (client->io->station->state.route.attached || !has_tried);
    if (mirror->stage == MIRROR_DOWN && wanted && now_us >= client->open_us) {
        open_link(client, now_us);
    }
    if (mirror->stage == MIRROR_DOWN) {
        return wanted ? client->open_us : NEVER;
    }
    /* With the terminal, the user may be typing a password. */
    if (mirror->stage != MIRROR_GREETING || (client->ssh && ssh_link_has_terminal(client->ssh))) {
        return NEVER;
    }
    if (now_us >= client->open_us + GREETING_US && client->failure.kind == FAIL_NONE) {
        error_set(&client->failure, FAIL_UNREACHABLE, "No answer from %s. Check %s.",
                  *client->host ? client->host : "the station",
                  *client->host ? "the host and the network, and that its login asks nothing"
                                : "that its rigcon is not suspended");
    }
    return client->open_us + GREETING_US;
}

static void prepare(void *context, int64_t now_us)
{
    struct attach_client *client = context;
    struct station *station = client->io->station;
    uint64_t revision = station->state.revision;
    struct error why;
    station_clock(station, now_us);
    if (client->mirror->reconnect_wanted) {
        reconnect_now(client, now_us);
    }
    int64_t link_us = follow_link(client, now_us);
    int64_t due_us = NEVER;
    if (client->failure.kind == FAIL_NONE && !mirror_link_tick(client->mirror, &due_us, &why)) {
        client->failure = why;
    }
    flush(client);
    if (client->failure.kind != FAIL_NONE) {
        lose_link(client, now_us);
    }
    client->turn.deadline_us = min_i64(link_us, due_us);
    if (station->state.revision != revision) {
        loop_again(client->io->loop);
    }
}

struct attach_client *attach_client_open(struct station_io *io, const char *host,
                                         const struct hello *hello)
{
    struct attach_client *client = must_alloc(sizeof *client);
    struct hello whole = *hello;
    uint32_t random = 0;
    char name[CONSOLE_NAME_SIZE];
    bool is_random = getrandom(&random, sizeof random, GRND_NONBLOCK) == sizeof random;
    whole.token = (int64_t)getpid() << 32 | (is_random ? random : (uint32_t)clock_now_us());
    whole.may_start = *host != '\0';
    attach_server_own_name(name, sizeof name);
    text_format(whole.name, sizeof whole.name, "%s%s", name, hello->scripted ? " (script)" : "");
    station_io_retire(io);
    *client = (struct attach_client){
        .io = io,
        .mirror = mirror_create(io->station, host, &whole),
        .may_prompt = true,
        .turn = {.fd = -1, .rank = RANK_RADIO, .context = client, .prepare = prepare},
        .socket = {.fd = -1, .deadline_us = NEVER, .context = client, .wake = wake_socket},
    };
    client->mirror->trace = take_trace;
    client->mirror->trace_context = io;
    text_copy(client->host, sizeof client->host, host);
    reaper_open(&client->reaper, io->loop);
    loop_add(io->loop, &client->turn);
    loop_add(io->loop, &client->socket);
    return client;
}

enum async_status attach_client_first_link(const struct attach_client *client, struct error *error)
{
    const struct station_state *state = &client->io->station->state;
    if (state->route.attached) {
        return ASYNC_DONE;
    }
    *error = state->link.trouble;
    return error->kind == FAIL_NONE ? ASYNC_WAIT : ASYNC_FAILED;
}

void attach_client_list(struct attach_client *client)
{
    const struct station_state *state = &client->io->station->state;
    struct station_listing listing = {.simulated = state->sharing.simulated};
    struct error ignored; /* --remote reaches the same station without it. */
    text_copy(listing.name, sizeof listing.name, state->sharing.name);
    text_copy(listing.radio, sizeof listing.radio, state->radio.driver->name);
    text_copy(listing.port, sizeof listing.port, state->link.port_name);
    text_copy(listing.host, sizeof listing.host, client->host);
    if (*client->host && station_folder_check_name(listing.name, &ignored)) {
        station_folder_claim(&client->claim, &listing, false, &ignored);
    }
}

bool attach_client_prompting(const struct attach_client *client)
{
    return client->may_prompt && *client->host;
}

void attach_client_close(struct attach_client *client)
{
    station_folder_release(&client->claim);
    close_link(client, client->mirror->stage != MIRROR_LIVE ||
                           client->io->station->state.route.stalled_since_us != 0);
    reaper_close(&client->reaper);
    loop_remove(client->io->loop, &client->turn);
    loop_remove(client->io->loop, &client->socket);
    mirror_destroy(client->mirror);
    free(client);
}
