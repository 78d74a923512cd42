#include "port/ssh/bridge.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/signals.h"
#include "base/write_queue.h"
#include "port/serial/adapter_id.h"
#include "port/ssh/bridge_protocol.h"
#include "port/ssh/edge_player.h"
#include "port/transport.h"

#define BACKLOG_LIMIT (256 * 1024)
#define FINAL_OUTPUT_US (300 * US_PER_MS)

struct bridge {
    struct loop loop;
    struct guard *guard;
    struct port *port;
    struct watch input; /* its deadline is the next ping */
    struct watch timer; /* for silence, edges, and the rounds of an unkey */
    struct write_queue output;
    struct buf in;
    int64_t heard_us;
    struct adapter_id expected; /* of the device */
    struct edge_player player;
    bool refusing; /* keying has come late, and the console has yet to unkey */
    bool stalled;
    uint64_t pings;
    uint64_t pongs;
    uint64_t fresh_pong; /* what comes before this pong may have sat out a stall */
    int rounds_left;
    int64_t round_us;
    bool ending;
    int status;
};

static void send_frame(struct bridge *bridge, enum frame_type type, const void *payload,
                       size_t length)
{
    struct buf frame = {0};
    frame_add(&frame, type, payload, length);
    write_queue_write(&bridge->output, frame.data, frame.length);
    buf_free(&frame);
}

static void send_time(struct bridge *bridge, enum frame_type type, int64_t time_us)
{
    struct buf payload = {0};
    frame_add_time(&payload, time_us);
    send_frame(bridge, type, payload.data, payload.length);
    buf_free(&payload);
}

static void send_round(struct bridge *bridge, int64_t now_us)
{
    port_unkey(bridge->port);
    bridge->rounds_left--;
    bridge->round_us = now_us + PANIC_GAP_US;
}

static bool is_armed(const struct bridge *bridge)
{
    return bridge->port && bridge->port->panic.length > 0;
}

static bool knows_clock(const struct bridge *bridge)
{
    return bridge->player.transit_count > 0;
}

static void start_unkey(struct bridge *bridge, int64_t now_us)
{
    edge_player_stop(&bridge->player);
    if (is_armed(bridge)) {
        bridge->rounds_left = PANIC_ROUNDS;
        send_round(bridge, now_us);
    }
}

static void declare_stall(struct bridge *bridge, int64_t now_us)
{
    bridge->stalled = true;
    bridge->fresh_pong = 0; /* FRAME_RESUME marks what is fresh. */
    start_unkey(bridge, now_us);
    send_frame(bridge, FRAME_STALLED, NULL, 0);
}

static void end(struct bridge *bridge, int64_t now_us)
{
    if (!bridge->ending) {
        bridge->ending = true;
        loop_remove(&bridge->loop, &bridge->input);
        start_unkey(bridge, now_us);
    }
}

static void fail(void *context, const struct error *why, int64_t now_us)
{
    struct bridge *bridge = context;
    send_frame(bridge, why->kind == FAIL_BUSY ? FRAME_BUSY : FRAME_FAILED, why->text,
               strlen(why->text));
    bridge->status = error_exit_status(why->kind);
    end(bridge, now_us);
}

static void opened(void *context, int64_t now_us)
{
    (void)now_us;
    struct bridge *bridge = context;
    struct buf payload = {0};
    buf_printf(&payload, "%c%s", FRAME_TAKES_EXTENDED, adapter_id_recall(bridge->port->name).text);
    send_frame(bridge, FRAME_OPENED, payload.data, payload.length);
    buf_free(&payload);
}

/* ssh carries it to the console, which shows it. */
static void notice(void *context, const char *text)
{
    (void)context;
    if (poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, 0) > 0) {
        fprintf(stderr, "%s\n", text);
    }
}

static void received(void *context, const uint8_t *bytes, size_t length, int64_t now_us)
{
    (void)now_us;
    struct bridge *bridge = context;
    if (!bridge->stalled && !bridge->ending && bridge->output.pending.length < BACKLOG_LIMIT) {
        send_frame(bridge, FRAME_DATA, bytes, length);
    }
}

static bool garbled(struct error *why)
{
    return FAIL(why, FAIL_UNREACHABLE,
                "The bridge cannot understand its input. Check that no login script reads it.");
}

static bool open_device(struct bridge *bridge, const struct frame *frame, struct error *why)
{
    const struct port_listener listener = {.context = bridge,
                                           .opened = opened,
                                           .received = received,
                                           .failed = fail,
                                           .notice = notice};
    struct port_settings settings;
    struct buf device = {0};
    if (bridge->port || !frame_read_open(frame, &device, &settings)) {
        return garbled(why);
    }
    if (port_is_device(device.data)) {
        adapter_id_remember(device.data, &bridge->expected);
        bridge->port =
            port_open(&bridge->loop, bridge->guard, device.data, &settings, &listener, why);
        if (adapter_id_was_refused(device.data)) {
            send_frame(bridge, FRAME_CHANGED, NULL, 0);
        }
    } else {
        error_set(why, FAIL_USAGE, "\"%s\" is not a device. The bridge opens only serial ports.",
                  device.data);
    }
    buf_free(&device);
    return bridge->port != NULL;
}

/* After a loss the radio may be part-way through a frame, which the panic bytes end. */
static void discard(struct bridge *bridge)
{
    if (port_discard(bridge->port)) {
        port_unkey(bridge->port);
        send_frame(bridge, FRAME_LOST, NULL, 0);
    }
}

static void refuse(struct bridge *bridge)
{
    bridge->refusing = true;
    edge_player_stop(&bridge->player);
    send_frame(bridge, FRAME_REFUSED, NULL, 0);
    discard(bridge);
    port_unkey(bridge->port);
}

static void play_edges(struct bridge *bridge, int64_t now_us)
{
    struct frame_edge edge;
    enum edge_player_step step;
    while ((step = edge_player_take(&bridge->player, now_us, &edge)) == EDGE_PLAYER_PLAY) {
        port_write(bridge->port, edge.bytes, edge.length);
        if (edge_player_next_us(&bridge->player) == NEVER) {
            send_time(bridge, FRAME_PLAYED, edge.timing.due_us);
        }
    }
    if (step == EDGE_PLAYER_LATE) {
        refuse(bridge);
    }
}

static bool takes_keying(const struct bridge *bridge)
{
    return !bridge->stalled && !bridge->refusing;
}

/* These four return false if the frame is malformed or out of place. */
static bool take_arm(struct bridge *bridge, const struct frame *frame, int64_t now_us)
{
    if (frame->length > sizeof bridge->port->panic.bytes) {
        return false;
    }
    if (frame->length == 0) {
        bridge->refusing = false;
        edge_player_stop(&bridge->player);
    } else if (!knows_clock(bridge) && bridge->pongs < bridge->fresh_pong) {
        declare_stall(bridge, now_us); /* A key-down of unknown age may follow, as mere data. */
    }
    if (!bridge->stalled) {
        port_arm(bridge->port, frame->payload, frame->length);
    }
    return true;
}

static bool take_clock(struct bridge *bridge, struct frame frame, int64_t now_us)
{
    int64_t console_us = 0;
    if (!frame_take_time(&frame, &console_us)) {
        return false;
    }
    edge_player_note_clock(&bridge->player, console_us, now_us);
    send_time(bridge, FRAME_ECHO, console_us);
    return true;
}

static bool take_key(struct bridge *bridge, struct frame frame, int64_t now_us)
{
    int64_t console_us = 0;
    if (!knows_clock(bridge) || !frame_take_time(&frame, &console_us)) {
        return false;
    }
    if (!takes_keying(bridge)) {
        return true;
    }
    if (edge_player_held_us(&bridge->player, console_us, now_us) >= FLOW_HELD_UP_US) {
        refuse(bridge);
    } else {
        port_write(bridge->port, frame.payload, frame.length);
    }
    return true;
}

static bool take_edge(struct bridge *bridge, const struct frame *frame, int64_t now_us)
{
    struct frame_edge edge;
    if (!knows_clock(bridge) || !frame_read_edge(frame, &edge)) {
        return false;
    }
    /* Without the panic bytes, nothing could end a key-down whose key-up does not come. */
    if (takes_keying(bridge) &&
        (!is_armed(bridge) || !edge_player_add(&bridge->player, &edge, now_us))) {
        refuse(bridge);
    }
    return true;
}

static bool handle_port_frame(struct bridge *bridge, const struct frame *frame, int64_t now_us,
                              struct error *why)
{
    switch (frame->type) {
    case FRAME_DATA:
        if (!bridge->stalled) {
            port_write(bridge->port, frame->payload, frame->length);
        }
        return true;
    case FRAME_CLOCK:
        return take_clock(bridge, *frame, now_us) || garbled(why);
    case FRAME_KEY:
        return take_key(bridge, *frame, now_us) || garbled(why);
    case FRAME_EDGE:
        return take_edge(bridge, frame, now_us) || garbled(why);
    case FRAME_ARM:
        return take_arm(bridge, frame, now_us) || garbled(why);
    case FRAME_DISCARD:
        discard(bridge);
        return true;
    case FRAME_UNKEY:
        bridge->refusing = false;
        edge_player_stop(&bridge->player);
        discard(bridge);
        port_write_unkey(bridge->port, frame->payload, frame->length);
        return true;
    case FRAME_IDENTIFIED:
        port_identified(bridge->port);
        return true;
    default:
        return garbled(why);
    }
}

static bool handle_frame(struct bridge *bridge, const struct frame *frame, int64_t now_us,
                         struct error *why)
{
    if (frame->type == FRAME_PONG && frame->length > 0) {
        bridge->expected = adapter_id_from(frame->payload, frame->length);
    } else if (frame->type == FRAME_PONG) {
        bridge->pongs++;
    }
    if (frame->type == FRAME_OPEN || frame->type == FRAME_PONG || frame->type == FRAME_RESUME) {
        bridge->heard_us = now_us;
        if (frame->type == FRAME_RESUME) {
            bridge->stalled = false;
        }
        return frame->type == FRAME_OPEN ? open_device(bridge, frame, why) : true;
    }
    return bridge->port ? handle_port_frame(bridge, frame, now_us, why) : garbled(why);
}

/* Otherwise nothing can be keyed, and what a stall holds up may as well arrive late. */
static bool minds_a_stall(const struct bridge *bridge)
{
    return is_armed(bridge) && !bridge->stalled;
}

/* Runs before any input is obeyed, because this process may itself have been frozen. */
static void check_link(struct bridge *bridge, int64_t now_us)
{
    int64_t silence_us = now_us - bridge->heard_us;
    bool tripped = guard_tripped(bridge->guard);
    if (bridge->ending) {
        return;
    }
    if (silence_us >= FRAME_DEAD_US || bridge->output.error != 0) {
        end(bridge, now_us); /* The console may be back by another link, and need the device. */
    } else if (minds_a_stall(bridge) && (tripped || silence_us >= FRAME_STALL_US)) {
        declare_stall(bridge, now_us);
    } else if (silence_us >= FRAME_STALL_US && !bridge->stalled) {
        bridge->fresh_pong = bridge->pings + 1;
    }
}

static void read_input(struct bridge *bridge, int64_t now_us)
{
    char bytes[16384];
    ssize_t length = read(STDIN_FILENO, bytes, sizeof bytes);
    if (length <= 0) {
        if (length == 0 || (errno != EAGAIN && errno != EINTR)) {
            end(bridge, now_us);
        }
        return;
    }
    buf_add(&bridge->in, bytes, (size_t)length);
    size_t offset = 0;
    struct error why;
    for (struct frame frame; !bridge->ending && frame_next(&bridge->in, &offset, &frame);) {
        if (!handle_frame(bridge, &frame, now_us, &why)) {
            fail(bridge, &why, now_us);
        }
    }
    buf_consume(&bridge->in, offset);
}

static void wake_input(void *context, short revents, int64_t now_us)
{
    struct bridge *bridge = context;
    check_link(bridge, now_us);
    if (revents != 0 && !bridge->ending) {
        read_input(bridge, now_us);
    }
    if (bridge->input.deadline_us == NEVER && !bridge->ending) {
        send_frame(bridge, FRAME_PING, NULL, 0);
        bridge->pings++;
        bridge->input.deadline_us = now_us + FRAME_PING_US;
    }
}

static void wake_timer(void *context, short revents, int64_t now_us)
{
    (void)revents;
    struct bridge *bridge = context;
    check_link(bridge, now_us);
    play_edges(bridge, now_us);
    if (bridge->rounds_left > 0 && now_us >= bridge->round_us) {
        send_round(bridge, now_us);
    }
}

static void set_timer(void *context, int64_t now_us)
{
    (void)now_us;
    struct bridge *bridge = context;
    if (bridge->rounds_left > 0) {
        bridge->timer.deadline_us = bridge->round_us;
    } else {
        bridge->timer.deadline_us =
            bridge->heard_us + (minds_a_stall(bridge) ? FRAME_STALL_US : FRAME_DEAD_US);
    }
    int64_t edge_us = edge_player_next_us(&bridge->player);
    bridge->timer.deadline_us = min_i64(bridge->timer.deadline_us, edge_us);
    bridge->loop.edge_us = edge_us == NEVER ? 0 : edge_us;
}

static void on_signal(void *context, int number, int64_t now_us)
{
    if (number != SIGCONT && number != SIGWINCH) {
        end(context, now_us);
    }
}

static void serve(struct bridge *bridge)
{
    bridge->heard_us = clock_now_us();
    bridge->input =
        (struct watch){.fd = STDIN_FILENO, .events = POLLIN, .context = bridge, .wake = wake_input};
    bridge->timer =
        (struct watch){.fd = -1, .context = bridge, .wake = wake_timer, .prepare = set_timer};
    loop_add(&bridge->loop, &bridge->input);
    loop_add(&bridge->loop, &bridge->timer);
    write_queue_open(&bridge->output, &bridge->loop, STDOUT_FILENO);
    write_queue_write(&bridge->output, FRAME_GREETING, strlen(FRAME_GREETING));
    write_queue_write(&bridge->output, &(char){FRAME_VERSION}, 1);
    while (!bridge->ending || bridge->rounds_left > 0) {
        loop_turn(&bridge->loop);
    }
    if (bridge->port) {
        port_arm(bridge->port, NULL, 0); /* Its rounds have been sent. */
        port_close(bridge->port);
    }
    write_queue_drain(&bridge->output, FINAL_OUTPUT_US);
    write_queue_close(&bridge->output);
    buf_free(&bridge->in);
}

static bool start(struct bridge *bridge, struct error *error)
{
    if (isatty(STDIN_FILENO)) {
        return FAIL(error, FAIL_USAGE,
                    "--bridge is the far end of an ssh: port, and is not for a terminal. On your "
                    "own machine, run rigcon with -p ssh:HOST:DEVICE.");
    }
    if (!signals_catch(&bridge->loop, on_signal, bridge, error)) {
        return false;
    }
    bridge->guard = guard_start(&bridge->loop, error);
    return bridge->guard != NULL;
}

int bridge_run(void)
{
    struct bridge bridge = {0};
    struct error error;
    if (start(&bridge, &error)) {
        serve(&bridge);
        guard_stop(bridge.guard);
    } else {
        fprintf(stderr, "rigcon: %s\n", error.text);
        bridge.status = error_exit_status(error.kind);
    }
    loop_free(&bridge.loop);
    return bridge.status;
}
