#include "server/wsjtx/cmd_wsjtx.h"

#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/text.h"
#include "command/runner.h"
#include "server/address.h"
#include "server/wsjtx/wsjtx_queue.h"

/* Reading a datagram and searching a large log take no longer. */
#define WORK_US (2 * US_PER_MS)
/* A flood of bad datagrams must not fill the screen. */
#define WARNING_GAP_US (10 * US_PER_S)
/* More than a socket usually holds, but a flood cannot keep the port open. */
#define READ_AT_CLOSING 500

struct wsjtx {
    struct shell *shell;
    struct address address;
    struct watch watch;
    bool readable;
    bool heard;         /* anything in its protocol, since the port was opened */
    bool heard_foreign; /* likewise anything else */
    int64_t quiet_until_us;
    struct wsjtx_queue queue;
};

static void take_datagram(struct wsjtx *wsjtx, const uint8_t *bytes, size_t length, int64_t now_us)
{
    struct station *station = wsjtx->shell->station;
    struct wsjtx_contact logged;
    struct error error;
    enum wsjtx_result result = wsjtx_message_read(bytes, length, &logged, &error);
    if (result == WSJTX_FOREIGN && !wsjtx->heard_foreign) {
        station_notice(station, NOTICE_WARNING,
                       "What arrives on %s is not in WSJT-X's protocol. In its Reporting settings, "
                       "give this port to 'UDP Server', not to the secondary one.",
                       address_text(&wsjtx->address).text);
    } else if (result != WSJTX_FOREIGN && !wsjtx->heard) {
        station_notice(station, NOTICE_STATUS, "WSJT-X is reporting.");
    }
    wsjtx->heard |= result != WSJTX_FOREIGN;
    wsjtx->heard_foreign |= result == WSJTX_FOREIGN;
    bool failed = result == WSJTX_BAD ||
                  (result == WSJTX_CONTACT && !wsjtx_queue_add(&wsjtx->queue, &logged, &error));
    if (failed && now_us >= wsjtx->quiet_until_us) {
        wsjtx->quiet_until_us = now_us + WARNING_GAP_US;
        station_notice(station, NOTICE_WARNING,
                       "A contact from WSJT-X is not logged. %s It is in WSJT-X's own log, for "
                       "'log import'.",
                       error.text);
    }
}

/* Returns whether there was one. */
static bool read_datagram(struct wsjtx *wsjtx, int64_t now_us)
{
    uint8_t bytes[WSJTX_DATAGRAM_LIMIT + 1];
    ssize_t length = recv(wsjtx->watch.fd, bytes, sizeof bytes, MSG_DONTWAIT);
    if (length >= 0) {
        take_datagram(wsjtx, bytes, (size_t)length, now_us);
    }
    return length >= 0;
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)now_us;
    ((struct wsjtx *)context)->readable |= revents != 0;
}

static void prepare(void *context, int64_t now_us)
{
    struct wsjtx *wsjtx = context;
    bool has_time = loop_has_time(wsjtx->shell->loop, WORK_US, now_us);
    wsjtx->watch.events = has_time ? POLLIN : 0;
    if (!has_time) {
        return;
    }
    if (wsjtx->readable) {
        wsjtx->readable = false;
        read_datagram(wsjtx, now_us);
    }
    wsjtx->watch.deadline_us = wsjtx_queue_tick(
        &wsjtx->queue, table_context(&wsjtx->shell->table, &contest_feature), now_us);
}

/* Contacts that have arrived, or are waiting for the log, still get there. */
static void close_port(struct wsjtx *wsjtx)
{
    if (wsjtx->watch.fd >= 0) {
        for (int i = 0; i < READ_AT_CLOSING && read_datagram(wsjtx, clock_now_us()); i++) {
        }
        close(wsjtx->watch.fd);
        loop_again(wsjtx->shell->loop);
    }
    wsjtx->watch.fd = -1;
    wsjtx->readable = wsjtx->heard = wsjtx->heard_foreign = false;
}

/* If the new address cannot be had, the port stays where it is. */
static bool open_port(struct wsjtx *wsjtx, const struct address *address, struct error *error)
{
    struct shell *shell = wsjtx->shell;
    int fd = address_bind(address, SOCK_DGRAM, error);
    if (fd < 0) {
        return false;
    }
    if (!address_is_loopback(address)) {
        station_notice(shell->station, NOTICE_WARNING,
                       "WSJT-X's protocol has no authentication: anyone who can reach %s can add "
                       "contacts to the log.",
                       address_text(address).text);
    }
    close_port(wsjtx);
    wsjtx->watch.fd = fd;
    loop_remove(shell->loop, &wsjtx->watch);
    loop_add(shell->loop, &wsjtx->watch);
    station_notice(shell->station, NOTICE_STATUS, "Taking contacts from WSJT-X on %s.",
                   address_text(address).text);
    return true;
}

/* From the config file it is only an address, so that a passing script does not take the port. */
static enum async_status run_wsjtx(struct call *call)
{
    struct wsjtx *wsjtx = call->context;
    struct address wanted = {0};
    if (call->count == 0) {
        return call_word(call, wsjtx->address.length ? address_text(&wsjtx->address).text : "off");
    }
    if (text_equal(call->words[0], "off")) {
        close_port(wsjtx);
    } else if (!address_parse(call->words[0], &wanted, &call->error)) {
        return ASYNC_FAILED;
    }
    bool is_open = wsjtx->watch.fd >= 0 && address_equal(&wsjtx->address, &wanted);
    if (wanted.length && !is_open && call->runner->mode != RUN_LOAD &&
        !open_port(wsjtx, &wanted, &call->error)) {
        return ASYNC_FAILED;
    }
    wsjtx->address = wanted;
    return ASYNC_DONE;
}

static void *create(struct shell *shell)
{
    struct wsjtx *wsjtx = must_alloc(sizeof *wsjtx);
    wsjtx->shell = shell;
    wsjtx->watch = (struct watch){.fd = -1,
                                  .deadline_us = NEVER,
                                  .rank = RANK_OUTPUT,
                                  .context = wsjtx,
                                  .wake = wake,
                                  .prepare = prepare};
    return wsjtx;
}

static bool start(void *context, struct error *error)
{
    struct wsjtx *wsjtx = context;
    return !wsjtx->address.length || wsjtx->watch.fd >= 0 ||
           open_port(wsjtx, &wsjtx->address, error);
}

static bool destroy(void *context, struct error *error)
{
    struct wsjtx *wsjtx = context;
    close_port(wsjtx);
    loop_remove(wsjtx->shell->loop, &wsjtx->watch);
    wsjtx_queue_flush(&wsjtx->queue, table_context(&wsjtx->shell->table, &contest_feature));
    bool good = wsjtx_queue_free(&wsjtx->queue, error);
    free(wsjtx);
    return good;
}

static const struct command commands[] = {
    {"wsjtx", "[[ADDRESS:]PORT|off]", "Take WSJT-X's logged contacts into the open log", 0, 1,
     IS_SETTING, .run = run_wsjtx},
};

const struct feature wsjtx_feature = {
    .title = "Other programs' contacts",
    .commands = commands,
    .count = COUNT_OF(commands),
    .create = create,
    .start = start,
    .destroy = destroy,
};
