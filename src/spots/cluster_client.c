#include "spots/cluster_client.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include "base/fd_ops.h"
#include "base/text.h"

/* How long one turn of the loop reads spots, and the room that this needs before a keyer edge. */
#define READING_US 50
#define TURN_US (2 * US_PER_MS)
/* Looking up a name takes a fork. */
#define FORK_US (15 * US_PER_MS)
/* A busy node is read in batches, so that the loop does not turn for every spot. */
#define REST_US (50 * US_PER_MS)
/* Long enough for a key to reach the radio and the screen. */
#define YIELD_US (3 * US_PER_MS)

enum { READ_SIZE = 128 };

static bool parse_name(const char *name, struct tcp_target *target)
{
    char prefixed[CLUSTER_NAME_SIZE];
    return text_format(prefixed, sizeof prefixed, ":%s", name) &&
           tcp_connect_parse(prefixed, target);
}

bool cluster_client_check_name(const char *name, struct error *error)
{
    struct tcp_target target;
    return parse_name(name, &target) ||
           FAIL(error, FAIL_INVALID,
                "'%.80s' is not a cluster node. Write HOST:PORT, such as cluster.example:7300 or "
                "[::1]:7300.",
                name);
}

static bool is_connected(const struct cluster_client *client)
{
    return client->state >= CLUSTER_LOGGING_IN;
}

static void hang_up(struct cluster_client *client)
{
    tcp_connect_cancel(&client->connecting);
    if (is_connected(client)) {
        fd_ops_discard_input(client->fd);
        close(client->fd);
    }
    client->watch.fd = -1;
}

static void fail(struct cluster_client *client, const struct error *why, bool dismissed)
{
    int64_t now_us = clock_now_us();
    int64_t lasted_us = is_connected(client) ? now_us - client->session.started_us : 0;
    int64_t pause_us = cluster_backoff_next(&client->backoff, lasted_us, dismissed);
    hang_up(client);
    client->trouble = *why;
    if (pause_us == NEVER && why->kind != FAIL_REFUSED) {
        error_set(&client->trouble, FAIL_REFUSED,
                  "The node hung up %d times in a row. If %s is logged in elsewhere, give each its "
                  "own 'cluster suffix'.",
                  CLUSTER_DISMISSAL_LIMIT, client->login->call);
    }
    bool gives_up = client->trouble.kind == FAIL_REFUSED;
    client->state = gives_up ? CLUSTER_OFF : CLUSTER_WAITING;
    client->retry_us = gives_up ? NEVER : now_us + pause_us;
    client->listener.failed(client->listener.context);
    loop_again(client->loop);
}

/* A path that has died is then noticed in about a minute and a half, even on a quiet node. */
static void keep_alive(int fd)
{
    setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPIDLE, &(int){60}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPINTVL, &(int){10}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPCNT, &(int){3}, sizeof(int));
}

static void connected(void *context, int fd, const struct error *why)
{
    struct cluster_client *client = context;
    if (fd < 0) {
        fail(client, why, false);
        return;
    }
    keep_alive(fd);
    client->fd = fd;
    client->state = CLUSTER_LOGGING_IN;
    cluster_session_free(&client->session);
    client->session = (struct cluster_session){.login = client->login,
                                               .context = client->listener.context,
                                               .spotted = client->listener.spotted};
    cluster_session_start(&client->session, clock_now_us());
}

static void start_connecting(struct cluster_client *client)
{
    struct error error;
    client->state = CLUSTER_CONNECTING;
    client->connecting = (struct tcp_connect){
        .loop = client->loop, .name = client->name, .context = client, .done = connected};
    parse_name(client->name, &client->connecting.target);
    if (!tcp_connect_start(&client->connecting, &error)) {
        fail(client, &error, false);
    }
}

static void notice_login(struct cluster_client *client)
{
    if (client->state == CLUSTER_LOGGING_IN && client->session.phase >= CLUSTER_PRESUMED_IN) {
        client->state = CLUSTER_ONLINE;
        client->trouble.kind = FAIL_NONE;
        client->listener.logged_in(client->listener.context);
        loop_again(client->loop);
    }
}

/* A failure is left for the next read to find, after what the node said last. */
static void flush(struct cluster_client *client)
{
    struct buf *unsent = &client->session.unsent;
    if (unsent->length > 0) {
        ssize_t written = fd_ops_write(client->fd, true, unsent->data, unsent->length);
        buf_consume(unsent, written < 0 ? unsent->length : (size_t)written);
    }
}

static void wake(void *context, short revents, int64_t now_us)
{
    struct cluster_client *client = context;
    if (!is_connected(client) || revents == 0 || now_us < client->rests_until_us ||
        !loop_has_time(client->loop, TURN_US, now_us)) {
        return;
    }
    uint8_t bytes[READ_SIZE];
    ssize_t length = 0;
    do {
        length = read(client->fd, bytes, sizeof bytes);
        if (length > 0) {
            cluster_session_receive(&client->session, bytes, (size_t)length, now_us,
                                    contact_now_s());
            notice_login(client);
        }
    } while (length > 0 && clock_now_us() < now_us + READING_US);
    int cause = length < 0 ? errno : 0;
    if (cause == EAGAIN || cause == EINTR) {
        client->rests_until_us = client->state == CLUSTER_ONLINE ? now_us + REST_US : 0;
    } else if (length <= 0) {
        cluster_session_lost(&client->session, cause);
        fail(client, &client->session.failure,
             client->state == CLUSTER_ONLINE && (cause == 0 || cause == ECONNRESET));
    }
}

static void tend_session(struct cluster_client *client, int64_t now_us)
{
    struct cluster_session *session = &client->session;
    int64_t due_us = cluster_session_tick(session, now_us);
    flush(client);
    notice_login(client);
    if (session->failure.kind != FAIL_NONE) {
        fail(client, &session->failure, false);
        return;
    }
    bool rests = now_us < client->rests_until_us;
    client->watch.fd = rests ? -1 : client->fd;
    client->watch.events = session->unsent.length > 0 ? POLLIN | POLLOUT : POLLIN;
    client->watch.deadline_us = rests ? min_i64(due_us, client->rests_until_us) : due_us;
}

/* What is put off here is taken up when the loop turns at the keyer's edge. */
static void prepare(void *context, int64_t now_us)
{
    struct cluster_client *client = context;
    client->watch.fd = -1;
    client->watch.deadline_us = NEVER;
    if (client->state == CLUSTER_WAITING && now_us < client->retry_us) {
        client->watch.deadline_us = client->retry_us;
    } else if (client->state == CLUSTER_WAITING && loop_has_time(client->loop, FORK_US, now_us)) {
        start_connecting(client);
    } else if (is_connected(client) && loop_has_time(client->loop, TURN_US, now_us)) {
        tend_session(client, now_us);
    }
}

void cluster_client_stop(struct cluster_client *client)
{
    hang_up(client);
    cluster_session_free(&client->session);
    loop_remove(client->loop, &client->watch);
    client->state = CLUSTER_OFF;
    client->trouble.kind = FAIL_NONE;
}

void cluster_client_start(struct cluster_client *client, const char *name)
{
    cluster_client_stop(client);
    text_copy(client->name, sizeof client->name, name);
    client->state = CLUSTER_WAITING;
    client->retry_us = 0;
    client->backoff = (struct cluster_backoff){0};
    client->watch = (struct watch){.fd = -1,
                                   .deadline_us = NEVER,
                                   .rank = RANK_OUTPUT,
                                   .context = client,
                                   .wake = wake,
                                   .prepare = prepare};
    loop_add(client->loop, &client->watch);
    loop_again(client->loop);
}

void cluster_client_yield(struct cluster_client *client, int64_t now_us)
{
    client->rests_until_us = max_i64(client->rests_until_us, now_us + YIELD_US);
}

void cluster_client_send(struct cluster_client *client, const char *text, int64_t now_us)
{
    cluster_session_send(&client->session, text, now_us);
    flush(client);
}
