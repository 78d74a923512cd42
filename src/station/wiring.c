#include "station/wiring.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "port/serial/adapter_id.h"
#include "station/trace.h"
#include "station/wiring_lines.h"

#define REOPEN_US (500 * US_PER_MS)
#define REOPEN_REMOTE_US (2 * US_PER_S)
#define LONGEST_REOPEN_US (30 * US_PER_S)
/* The guard of a run that was killed holds the port for a moment while it unkeys. */
#define BUSY_PATIENCE_US (1500 * US_PER_MS)
#define BUSY_RETRY_US (50 * US_PER_MS)
#define TRACE_BACKLOG (4 * MIB)

/* Brings the station's time forward, and ends any transmission if the computer has slept. */
static bool catch_up(struct wiring *wiring, int64_t now_us)
{
    bool slept = clock_has_slept(&wiring->asleep_us);
    station_clock(wiring->station, slept ? clock_now_us() : now_us);
    if (slept) {
        trace_text(wiring->station, "the computer has slept");
        transmit_break(wiring->station, "The computer went to sleep.");
        wiring->lines_us = 0; /* The kernel restores the lines as it wakes. */
    }
    return slept;
}

/* Sleep can come between the station's decision and its act, which must then not key. */
static bool slept_unnoticed(const struct wiring *wiring)
{
    int64_t asleep_us = wiring->asleep_us;
    return wiring->station->tx.phase != PHASE_IDLE && clock_has_slept(&asleep_us);
}

static void io_write(void *context, const uint8_t *bytes, size_t length)
{
    const struct wiring *wiring = context;
    if (wiring->port && length > 0 && !slept_unnoticed(wiring)) {
        port_write(wiring->port, bytes, length);
    }
}

static bool io_discard(void *context)
{
    const struct wiring *wiring = context;
    return wiring->port && port_discard(wiring->port);
}

static void io_write_unkey(void *context, const uint8_t *bytes, size_t length)
{
    const struct wiring *wiring = context;
    if (wiring->port) {
        port_write_unkey(wiring->port, bytes, length);
    }
}

static void io_arm(void *context, const uint8_t *panic, size_t length)
{
    const struct wiring *wiring = context;
    if (wiring->port) {
        port_arm(wiring->port, panic, length);
    }
}

static bool io_was_frozen(void *context)
{
    struct wiring *wiring = context;
    bool tripped = wiring->guard && guard_tripped(wiring->guard);
    /* Sleep trips the guard too, and is the better reason to give. */
    return catch_up(wiring, wiring->station->now_us) || tripped;
}

static bool io_set_line(void *context, enum line_role role, bool asserted, struct error *error)
{
    struct wiring *wiring = context;
    return wiring_set_line(wiring, role, asserted && !slept_unnoticed(wiring), error);
}

static void io_trace(void *context, enum trace_kind kind, const uint8_t *bytes, size_t length,
                     const char *meaning)
{
    struct wiring *wiring = context;
    struct buf line = {0};
    if (wiring->trace.pending.length < TRACE_BACKLOG) {
        trace_format(&line, clock_now_us() - wiring->start_us, kind, bytes, length, meaning);
        write_queue_write(&wiring->trace, line.data, line.length);
        buf_free(&line);
    }
}

static void port_opened(void *context, int64_t now_us)
{
    struct wiring *wiring = context;
    wiring->may_prompt = false;
    wiring->failed_logins = 0;
    wiring->station->link.first_trip_us = port_round_trip_us(wiring->port);
    station_clock(wiring->station, now_us);
    link_port_opened(wiring->station);
}

static void port_received(void *context, const uint8_t *bytes, size_t length, int64_t now_us)
{
    struct wiring *wiring = context;
    catch_up(wiring, now_us);
    link_port_received(wiring->station, bytes, length);
}

static void port_interrupted(void *context, int64_t now_us)
{
    struct wiring *wiring = context;
    struct error why;
    error_set(&why, FAIL_UNREACHABLE, "The link to %s stalled, and the far end has unkeyed.",
              wiring->station->link.port_name);
    catch_up(wiring, now_us);
    link_lost(wiring->station, &why);
    link_port_opened(wiring->station);
}

/* Connecting afresh is what puts a radio right that may have missed any set. */
static void port_lost_bytes(void *context, int64_t now_us)
{
    struct wiring *wiring = context;
    struct error why;
    error_set(&why, FAIL_UNREACHABLE,
              "Commands to %s were held up, and the far end has dropped them.",
              wiring->station->link.port_name);
    catch_up(wiring, now_us);
    if (link_ready(wiring->station)) {
        link_lost(wiring->station, &why);
    }
}

/* A server may ban a client whose logins keep failing, so those slow down. */
static int64_t reopen_delay_us(struct wiring *wiring)
{
    const struct link *link = &wiring->station->link;
    if (port_may_prompt(link->port_name)) {
        return min_i64(REOPEN_REMOTE_US * ++wiring->failed_logins, LONGEST_REOPEN_US);
    }
    return link->remote ? REOPEN_REMOTE_US : REOPEN_US;
}

static void port_failed(void *context, const struct error *why, int64_t now_us)
{
    struct wiring *wiring = context;
    struct station *station = wiring->station;
    wiring->port_failed = wiring->port != NULL;
    if (wiring->busy_until_us == 0) {
        wiring->busy_until_us = now_us + BUSY_PATIENCE_US;
    }
    if (why->kind == FAIL_BUSY && now_us < wiring->busy_until_us) {
        wiring->open_us = now_us + BUSY_RETRY_US;
        return;
    }
    wiring->may_prompt = false;
    wiring->open_us = now_us + reopen_delay_us(wiring);
    catch_up(wiring, now_us);
    link_port_closed(station, why);
}

static void port_notice(void *context, const char *text)
{
    const struct wiring *wiring = context;
    /* While the link is down, each attempt's words come as the cause of its failure. */
    if (wiring->may_prompt || wiring->station->link.trouble.kind == FAIL_NONE) {
        station_notice(wiring->station, NOTICE_WARNING, "%s", text);
    }
}

static void close_port(struct wiring *wiring)
{
    if (wiring->port) {
        port_close(wiring->port);
    }
    wiring->port = NULL;
    wiring->port_failed = wiring->identified = false;
}

static void open_port(struct wiring *wiring, int64_t now_us)
{
    struct station *station = wiring->station;
    const char *name = station->link.port_name;
    const struct port_settings settings = {
        .baud = station->link.baud,
        .rts_cts = station->radio.caps.rts_cts,
        .dtr = station->radio.caps.dtr,
        .may_prompt = wiring->may_prompt,
        .reports_identified = station->link.identify,
    };
    const struct port_listener listener = {wiring,           port_opened, port_received,
                                           port_interrupted, port_failed, port_notice,
                                           port_lost_bytes};
    struct error error = {0};
    station->link.remote = text_starts(name, "tcp:") || text_starts(name, "ssh:");
    if (!wiring->guard) {
        wiring->guard = guard_start(wiring->loop, &error);
    }
    /* The radio's port may be a keying port too, which must be opened only once, and as such. */
    if (!settings.rts_cts && !settings.dtr) {
        wiring->lines_us = 0;
        wiring_check_lines(wiring, now_us);
    }
    if (wiring->guard) {
        wiring->port = port_open(wiring->loop, wiring->guard, name, &settings, &listener, &error);
    }
    if (!wiring->port) {
        port_failed(wiring, &error, now_us);
    }
}

static void prepare(void *context, int64_t now_us)
{
    struct wiring *wiring = context;
    struct station *station = wiring->station;
    uint64_t revision = station->revision;
    catch_up(wiring, now_us);
    /* A connection can die without a word, and only a new one tells that from a silent radio. */
    if (wiring->port && station->link.state == LINK_OPEN && station->link.failed_attempts > 0 &&
        text_starts(station->link.port_name, "tcp:")) {
        struct error why = station->link.trouble;
        port_failed(wiring, &why, now_us);
    }
    if (wiring->port_failed) {
        close_port(wiring);
    }
    bool wanted = station->link.needed && station->link.leaving != LEAVING_DONE;
    if (wanted && !wiring->port && now_us >= wiring->open_us) {
        open_port(wiring, now_us);
    }
    int64_t deadline_us = wiring_check_lines(wiring, now_us);
    deadline_us = min_i64(deadline_us, station_tick(station, clock_now_us()));
    if (wiring->port && link_ready(station) && !wiring->identified) {
        wiring->identified = true;
        port_identified(wiring->port);
    }
    wiring->watch.deadline_us =
        min_i64(deadline_us, wanted && !wiring->port ? wiring->open_us : NEVER);
    int64_t edge_us = keyer_next_edge(station);
    wiring->loop->edge_us = edge_us == NEVER ? 0 : edge_us;
    if (station->revision != revision) {
        loop_again(wiring->loop);
    }
}

/* Time-outs wait for `prepare`, by when a reply that came just in time has been read. */
static void wake(void *context, short revents, int64_t now_us)
{
    struct wiring *wiring = context;
    if (revents != 0) {
        clock_clear_wake_alarm(wiring->watch.fd);
    }
    catch_up(wiring, now_us);
    keyer_play(wiring->station);
}

void wiring_init(struct wiring *wiring, struct loop *loop, struct station *station)
{
    *wiring = (struct wiring){
        .loop = loop,
        .station = station,
        .may_prompt = true,
        .start_us = clock_now_us(),
        .watch = {.fd = clock_open_wake_alarm(),
                  .events = POLLIN,
                  .deadline_us = NEVER,
                  .rank = RANK_RADIO,
                  .context = wiring,
                  .wake = wake,
                  .prepare = prepare},
    };
    station->io = (struct station_io){
        .context = wiring,
        .write = io_write,
        .discard = io_discard,
        .write_unkey = io_write_unkey,
        .arm = io_arm,
        .set_line = io_set_line,
        .was_frozen = io_was_frozen,
    };
    clock_has_slept(&wiring->asleep_us);
    loop_add(loop, &wiring->watch);
}

static void close_trace(struct wiring *wiring, int64_t patience_us)
{
    if (wiring->tracing) {
        trace_flush(wiring->station);
        write_queue_drain(&wiring->trace, patience_us);
        write_queue_close(&wiring->trace);
        close(wiring->trace_fd);
    }
    wiring->tracing = false;
    wiring->station->io.trace = NULL;
}

bool wiring_trace(struct wiring *wiring, const char *path, struct error *error)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_APPEND | O_NOCTTY | O_NONBLOCK | O_CLOEXEC, 0666);
    if (fd < 0) {
        file_error(error, "write", path, errno);
        return false;
    }
    close_trace(wiring, 0);
    write_queue_open(&wiring->trace, wiring->loop, fd);
    wiring->trace_fd = fd;
    wiring->tracing = true;
    wiring->station->io.trace = io_trace;
    trace_text(wiring->station, "rigcon " RIGCON_VERSION);
    return true;
}

void wiring_reopen(struct wiring *wiring)
{
    struct error why;
    error_set(&why, FAIL_UNREACHABLE, "Reconnecting to %s.", wiring->station->link.port_name);
    wiring->station->link.trouble = why;
    link_port_closed(wiring->station, &why);
    close_port(wiring);
    wiring->may_prompt = true;
    wiring->open_us = wiring->lines_us = 0;
    adapter_id_accept_refused();
}

bool wiring_prompting(const struct wiring *wiring)
{
    return wiring->may_prompt && port_may_prompt(wiring->station->link.port_name);
}

bool wiring_drained(const struct wiring *wiring)
{
    return !wiring->port || wiring->port_failed || port_drained(wiring->port);
}

void wiring_close(struct wiring *wiring)
{
    wiring_close_lines(wiring);
    close_port(wiring);
    if (wiring->guard) {
        guard_stop(wiring->guard);
    }
    close_trace(wiring, US_PER_S / 2);
    loop_remove(wiring->loop, &wiring->watch);
    if (wiring->watch.fd >= 0) {
        close(wiring->watch.fd);
    }
}
