#include "station/io/station_io.h"

#include <unistd.h>

#include "base/text.h"
#include "port/serial/adapter_id.h"
#include "station/cw/keyer.h"
#include "station/internal.h"
#include "station/io/key_lines.h"
#include "station/io/winkeyer_port.h"
#include "station/link/link.h"
#include "station/link/stall.h"
#include "station/report.h"
#include "station/station.h"
#include "station/trace.h"
#include "station/transmit/transmit.h"

#define REOPEN_US (500 * US_PER_MS)
#define REOPEN_REMOTE_US (2 * US_PER_S)
#define LONGEST_REOPEN_US (30 * US_PER_S)
/* The guard of a run that was killed holds the port for a moment while it unkeys. */
#define BUSY_PATIENCE_US (1500 * US_PER_MS)
#define BUSY_RETRY_US (50 * US_PER_MS)

/* Brings the station's time forward, and ends any transmission if the computer has slept. */
static bool catch_up(struct station_io *io, int64_t now_us)
{
    bool slept = clock_has_slept(&io->asleep_us);
    station_clock(io->station, slept ? clock_now_us() : now_us);
    io->station->stall.flow = io->port ? port_flow(io->port) : (struct port_flow){0};
    if (slept) {
        trace_text(io->station, "the computer has slept");
        winkeyer_link_restart(io->station);
        transmit_break(io->station, "The computer went to sleep.");
        station_publish(io->station);
        io->lines_us = 0; /* The kernel restores the lines as it wakes. */
    }
    return slept;
}

/* Sleep can come between the station's decision and its act, which must then not key. */
static bool slept_unnoticed(const struct station_io *io)
{
    int64_t asleep_us = io->asleep_us;
    return io->station->state.tx.phase != PHASE_IDLE && clock_has_slept(&asleep_us);
}

static void io_write(void *context, const uint8_t *bytes, size_t length)
{
    const struct station_io *io = context;
    if (io->port && length > 0 && !slept_unnoticed(io)) {
        port_write(io->port, bytes, length);
    }
}

static void io_write_keying(void *context, const uint8_t *bytes, size_t length,
                            const struct port_edge *edge)
{
    const struct station_io *io = context;
    if (io->port && !slept_unnoticed(io)) {
        port_write_keying(io->port, bytes, length, edge);
    }
}

static bool io_discard(void *context)
{
    const struct station_io *io = context;
    return io->port && port_discard(io->port);
}

static void io_write_unkey(void *context, const uint8_t *bytes, size_t length)
{
    const struct station_io *io = context;
    if (io->port) {
        port_write_unkey(io->port, bytes, length);
    }
}

static void io_arm(void *context, const uint8_t *panic, size_t length)
{
    const struct station_io *io = context;
    if (io->port) {
        port_arm(io->port, panic, length);
    }
}

static void io_write_winkeyer(void *context, const uint8_t *bytes, size_t length)
{
    const struct station_io *io = context;
    if (io->winkeyer.port && !slept_unnoticed(io)) {
        port_write(io->winkeyer.port, bytes, length);
    }
}

static void io_arm_winkeyer(void *context, bool armed)
{
    winkeyer_port_arm(context, armed);
}

static bool io_was_frozen(void *context)
{
    struct station_io *io = context;
    bool tripped = io->guard && guard_tripped(io->guard);
    /* Sleep trips the guard too, and is the better reason to give. */
    return catch_up(io, io->station->state.now_us) || tripped;
}

static bool io_set_line(void *context, enum line_role role, bool asserted, struct error *error)
{
    struct station_io *io = context;
    return key_lines_set(io, role, asserted && !slept_unnoticed(io), error);
}

void station_io_write_trace(struct station_io *io, int64_t time_us, const char *entry)
{
    struct buf line = {0};
    trace_format_time(&line, time_us - io->start_us);
    buf_add_text(&line, entry);
    trace_file_write(&io->trace, line.data, line.length);
    buf_free(&line);
}

static void io_trace(void *context, enum trace_kind kind, const uint8_t *bytes, size_t length,
                     const char *meaning)
{
    struct station_io *io = context;
    struct buf entry = {0};
    int64_t now_us = clock_now_us();
    trace_format(&entry, kind, bytes, length, meaning);
    station_io_write_trace(io, now_us, entry.data);
    if (io->copy_trace) {
        io->copy_trace(io->copy_context, now_us, entry.data);
    }
    buf_free(&entry);
}

static void port_opened(void *context, int64_t now_us)
{
    struct station_io *io = context;
    io->may_prompt = false;
    io->failed_logins = 0;
    io->station->link.first_trip_us = port_round_trip_us(io->port);
    station_clock(io->station, now_us);
    link_port_opened(io->station);
}

static void port_received(void *context, const uint8_t *bytes, size_t length, int64_t now_us)
{
    struct station_io *io = context;
    catch_up(io, now_us);
    station_receive(io->station, bytes, length);
}

static void tell_station(struct station_io *io, void (*tell)(struct station *), int64_t now_us)
{
    catch_up(io, now_us);
    tell(io->station);
    station_publish(io->station);
}

static void port_interrupted(void *context, int64_t now_us)
{
    tell_station(context, stall_far_end_stalled, now_us);
}

static void port_lost_bytes(void *context, int64_t now_us)
{
    tell_station(context, stall_far_end_lost, now_us);
}

static void port_refused(void *context, int64_t now_us)
{
    tell_station(context, stall_far_end_refused, now_us);
}

/* A server may ban a client whose logins keep failing, so those slow down. */
static int64_t reopen_delay_us(struct station_io *io)
{
    const struct link *link = &io->station->state.link;
    if (port_may_prompt(link->port_name)) {
        return min_i64(REOPEN_REMOTE_US * ++io->failed_logins, LONGEST_REOPEN_US);
    }
    return io->station->link.remote ? REOPEN_REMOTE_US : REOPEN_US;
}

static void port_failed(void *context, const struct error *why, int64_t now_us)
{
    struct station_io *io = context;
    struct station *station = io->station;
    io->port_failed = io->port != NULL;
    if (io->busy_until_us == 0) {
        io->busy_until_us = now_us + BUSY_PATIENCE_US;
    }
    if (why->kind == FAIL_BUSY && now_us < io->busy_until_us) {
        io->open_us = now_us + BUSY_RETRY_US;
        return;
    }
    io->may_prompt = false;
    io->open_us = now_us + reopen_delay_us(io);
    catch_up(io, now_us);
    link_port_closed(station, why);
    station_publish(station);
}

static void port_notice(void *context, const char *text)
{
    const struct station_io *io = context;
    /* While the link is down, each attempt's words come as the cause of its failure. */
    if (io->may_prompt || io->station->state.link.trouble.kind == FAIL_NONE) {
        report_notice(io->station, NOTICE_WARNING, "%s", text);
    }
}

static void close_port(struct station_io *io)
{
    if (io->port) {
        port_close(io->port);
    }
    io->port = NULL;
    io->port_failed = io->identified = false;
}

static void io_reconnect(void *context)
{
    struct station_io *io = context;
    struct error why;
    error_set(&why, FAIL_UNREACHABLE, "Reconnecting to %s.", io->station->state.link.port_name);
    io->station->state.link.trouble = why;
    link_port_closed(io->station, &why);
    station_publish(io->station);
    close_port(io);
    if (io->station->state.winkeyer.trouble.kind != FAIL_NONE) {
        winkeyer_port_close(io);
    }
    io->may_prompt = true;
    io->open_us = io->lines_us = 0;
    adapter_id_accept_refused();
}

static bool io_name_line(void *context, enum line_role role, const char *name, struct error *error)
{
    if (role == LINE_WINKEYER) {
        winkeyer_port_close(context);
        return true;
    }
    return key_lines_name(context, role, name, error);
}

static void open_port(struct station_io *io, int64_t now_us)
{
    struct station *station = io->station;
    const char *name = station->state.link.port_name;
    const struct port_settings settings = {
        .baud = station->state.link.baud,
        .rts_cts = station->state.radio.caps.rts_cts,
        .dtr = station->state.radio.caps.dtr,
        .may_prompt = io->may_prompt,
        .reports_identified = station->state.link.identify,
    };
    const struct port_listener listener = {
        io,          port_opened, port_received,   port_interrupted,
        port_failed, port_notice, port_lost_bytes, port_refused};
    struct error error = {0};
    station->link.remote = text_starts(name, "tcp:") || text_starts(name, "ssh:");
    if (!io->guard) {
        io->guard = guard_start(io->loop, &error);
    }
    /* The radio's port may be a keying port too, which must be opened only once, and as such. */
    if (!settings.rts_cts && !settings.dtr) {
        io->lines_us = 0;
        key_lines_check(io, now_us);
    }
    if (io->guard) {
        io->port = port_open(io->loop, io->guard, name, &settings, &listener, &error);
    }
    if (!io->port) {
        port_failed(io, &error, now_us);
    }
}

static void prepare(void *context, int64_t now_us)
{
    struct station_io *io = context;
    struct station *station = io->station;
    uint64_t revision = station->state.revision;
    catch_up(io, now_us);
    /* A connection can die without a word, and only a new one tells that from a silent radio. */
    if (io->port && station->state.link.state == LINK_OPEN && station->link.failed_attempts > 0 &&
        text_starts(station->state.link.port_name, "tcp:")) {
        struct error why = station->state.link.trouble;
        port_failed(io, &why, now_us);
    }
    if (io->port_failed) {
        close_port(io);
    }
    bool wanted = station->state.link.needed && station->state.link.leaving != LEAVING_DONE;
    if (wanted && !io->port && now_us >= io->open_us) {
        open_port(io, now_us);
    }
    int64_t deadline_us = key_lines_check(io, now_us);
    deadline_us = min_i64(deadline_us, winkeyer_port_check(io, now_us));
    deadline_us = min_i64(deadline_us, station_tick(station, clock_now_us()));
    if (io->port && link_ready(station) && !io->identified) {
        io->identified = true;
        port_identified(io->port);
    }
    io->watch.deadline_us = min_i64(deadline_us, wanted && !io->port ? io->open_us : NEVER);
    int64_t edge_us = keyer_next_edge(station);
    io->loop->edge_us = edge_us == NEVER ? 0 : edge_us;
    if (station->state.revision != revision) {
        loop_again(io->loop);
    }
}

/* Time-outs wait for `prepare`, by when a reply that came just in time has been read. */
static void wake(void *context, short revents, int64_t now_us)
{
    struct station_io *io = context;
    if (revents != 0) {
        clock_clear_wake_alarm(io->watch.fd);
    }
    catch_up(io, now_us);
    keyer_play(io->station);
    station_publish(io->station);
}

void station_io_init(struct station_io *io, struct loop *loop, struct station *station)
{
    *io = (struct station_io){
        .loop = loop,
        .station = station,
        .may_prompt = true,
        .start_us = clock_now_us(),
        .watch = {.fd = clock_open_wake_alarm(),
                  .events = POLLIN,
                  .deadline_us = NEVER,
                  .rank = RANK_RADIO,
                  .context = io,
                  .wake = wake,
                  .prepare = prepare},
    };
    station->hooks = (struct station_hooks){
        .context = io,
        .write = io_write,
        .write_keying = io_write_keying,
        .discard = io_discard,
        .write_unkey = io_write_unkey,
        .arm = io_arm,
        .set_line = io_set_line,
        .write_winkeyer = io_write_winkeyer,
        .arm_winkeyer = io_arm_winkeyer,
        .was_frozen = io_was_frozen,
        .name_line = io_name_line,
        .reconnect = io_reconnect,
    };
    clock_has_slept(&io->asleep_us);
    loop_add(loop, &io->watch);
}

enum async_status station_io_trace(struct station_io *io, const void *owner, const char *path,
                                   bool at_once, struct error *error)
{
    enum async_status status = trace_file_open(&io->trace, io->loop, owner, path, at_once, error);
    if (status == ASYNC_DONE) {
        io->station->hooks.trace = io_trace;
        trace_text(io->station, "rigcon " RIGCON_VERSION);
    }
    return status;
}

void station_io_copy_trace(struct station_io *io, trace_copier *copy, void *context)
{
    io->copy_trace = copy;
    io->copy_context = context;
    io->station->hooks.trace = copy || io->trace.writer ? io_trace : NULL;
}

void station_io_retire(struct station_io *io)
{
    loop_remove(io->loop, &io->watch);
    io->may_prompt = false;
    io->station->hooks = (struct station_hooks){.context = io, .trace = io->station->hooks.trace};
}

bool station_io_prompting(const struct station_io *io)
{
    return io->may_prompt && port_may_prompt(io->station->state.link.port_name);
}

bool station_io_drained(const struct station_io *io)
{
    return !io->port || io->port_failed || port_drained(io->port);
}

void station_io_close(struct station_io *io)
{
    winkeyer_port_close(io);
    key_lines_close(io);
    close_port(io);
    if (io->guard) {
        guard_stop(io->guard);
    }
    if (io->station->hooks.trace) {
        trace_flush(io->station);
        io->station->hooks.trace = NULL;
    }
    trace_file_close(&io->trace);
    loop_remove(io->loop, &io->watch);
    if (io->watch.fd >= 0) {
        close(io->watch.fd);
    }
}
