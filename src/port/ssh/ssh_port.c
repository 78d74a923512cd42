/* A port named ssh:HOST:DEVICE: the console's end of the protocol in bridge_protocol.h. */
#include <limits.h>
#include <string.h>

#include "base/text.h"
#include "guard/guard_slot.h"
#include "port/host_name.h"
#include "port/serial/adapter_id.h"
#include "port/ssh/bridge_protocol.h"
#include "port/ssh/ssh_link.h"
#include "port/transport.h"

#define GREETING_US (8 * US_PER_S)
/* After a gap this long between frames, what was held up may take a moment more to come. */
#define GAP_US (FRAME_PING_US + 150 * US_PER_MS)
#define BACKLOG_US (200 * US_PER_MS)

struct ssh_port {
    struct host_name host;
    const char *device;
    struct ssh_link *link;
    struct watch silence; /* only a deadline */
    bool greeted;
    bool extended; /* the bridge takes such frames */
    int64_t backlog_until_us;
    struct buf in;
    struct buf out;
};

static bool check_name(const char *name, struct error *error)
{
    struct host_name host;
    const char *device = host_name_split(name, &host);
    if (!device || strlen(device) >= PATH_MAX) {
        return FAIL(error, FAIL_USAGE,
                    "\"%.200s\" is not an SSH port. Write ssh:HOST:DEVICE, such as "
                    "ssh:shack:/dev/ttyUSB0.",
                    name);
    }
    return ssh_check_host(host.text, error);
}

static void give_up(struct port *port, const struct error *why)
{
    struct ssh_port *remote = port->state;
    loop_remove(port->loop, &remote->silence);
    ssh_link_hang_up(remote->link); /* If the bridge can still hear, it unkeys. */
    port_fail(port, why);
}

static void flush(struct ssh_port *remote)
{
    ssh_link_send(remote->link, &remote->out);
}

static void send_frame(struct port *port, enum frame_type type, const void *payload, size_t length)
{
    struct ssh_port *remote = port->state;
    frame_add(&remote->out, type, payload, length);
    flush(remote);
}

static void write_data(struct port *port, const uint8_t *bytes, size_t length)
{
    send_frame(port, FRAME_DATA, bytes, length);
}

static void write_keying(struct port *port, const uint8_t *bytes, size_t length,
                         const struct port_edge *edge)
{
    struct buf payload = {0};
    frame_add_time(&payload, edge ? edge->due_us : clock_now_us());
    if (edge) {
        frame_add_time(&payload, edge->length_us);
        frame_add_time(&payload, edge->tolerance_us);
    }
    buf_add(&payload, bytes, length);
    send_frame(port, edge ? FRAME_EDGE : FRAME_KEY, payload.data, payload.length);
    buf_free(&payload);
}

static void add_clock(struct ssh_port *remote)
{
    if (remote->extended) {
        struct buf payload = {0};
        frame_add_time(&payload, clock_now_us());
        frame_add(&remote->out, FRAME_CLOCK, payload.data, payload.length);
        buf_free(&payload);
    }
}

static void send_extended(struct port *port, enum frame_type type)
{
    const struct ssh_port *remote = port->state;
    if (remote->extended) {
        send_frame(port, type, NULL, 0);
    }
}

/* Only the bridge can tell whether something is lost, and does so with FRAME_LOST. */
static bool discard(struct port *port)
{
    send_extended(port, FRAME_DISCARD);
    return false;
}

static void write_unkey(struct port *port, const uint8_t *bytes, size_t length)
{
    const struct ssh_port *remote = port->state;
    send_frame(port, remote->extended ? FRAME_UNKEY : FRAME_DATA, bytes, length);
}

static void identified(struct port *port)
{
    send_extended(port, FRAME_IDENTIFIED);
}

static void arm(struct port *port)
{
    send_frame(port, FRAME_ARM, port->panic.bytes, port->panic.length);
}

static bool drained(const struct port *port)
{
    const struct ssh_port *remote = port->state;
    return ssh_link_drained(remote->link);
}

static bool fail_as_bridge_said(const struct ssh_port *remote, const struct frame *frame,
                                struct error *why)
{
    struct buf sent = {0};
    struct buf safe = {0};
    buf_add(&sent, frame->payload, frame->length);
    text_add_safe(&safe, buf_text(&sent), false);
    error_set(why, frame->type == FRAME_BUSY ? FAIL_BUSY : FAIL_UNREACHABLE, "On %s: %s",
              remote->host.text, buf_text(&safe));
    buf_free(&sent);
    buf_free(&safe);
    return false;
}

static void take_opened(struct port *port, const struct frame *frame, int64_t now_us)
{
    struct ssh_port *remote = port->state;
    remote->extended = frame->length > 0 && frame->payload[0] == FRAME_TAKES_EXTENDED;
    if (remote->extended) {
        struct adapter_id identity = adapter_id_from(frame->payload + 1, frame->length - 1);
        adapter_id_remember(port->name, &identity);
    }
    port->flow.known = true;
    port->flow.timed = remote->extended;
    port->flow.working_us = now_us;
    add_clock(remote);
    flush(remote);
    port_opened(port);
}

static void note_arrival(struct port *port, int64_t now_us)
{
    struct ssh_port *remote = port->state;
    struct port_flow *flow = &port->flow;
    /* Two gaps in a row count as one, or a link with nothing but gaps would never catch up. */
    if (now_us - flow->heard_us >= GAP_US && flow->received_us == flow->heard_us) {
        remote->backlog_until_us = now_us + BACKLOG_US;
    }
    flow->heard_us = now_us;
    if (now_us >= remote->backlog_until_us) {
        flow->received_us = now_us;
    }
    if (!remote->extended) {
        /* Such a bridge confirms nothing, but would have reported a stall by now. */
        flow->delivered_us = flow->received_us - FRAME_STALL_US - port->round_trip_us;
        flow->working_us = now_us;
    }
}

static bool garbled(const struct ssh_port *remote, struct error *why)
{
    return FAIL(why, FAIL_UNREACHABLE,
                "The link to %s is garbled. Check that nothing started by the login there goes on "
                "printing.",
                remote->host.text);
}

static bool handle_frame(struct port *port, const struct frame *frame, int64_t now_us,
                         struct error *why)
{
    struct ssh_port *remote = port->state;
    struct frame rest = *frame;
    switch (frame->type) {
    case FRAME_DATA:
        port_deliver(port, frame->payload, frame->length, now_us);
        return true;
    case FRAME_OPENED:
        take_opened(port, frame, now_us);
        return true;
    case FRAME_LOST:
        if (port->announced && port->listener.lost) {
            port->listener.lost(port->listener.context, now_us);
        }
        return true;
    case FRAME_CHANGED:
        adapter_id_note_refusal(port->name);
        return true;
    case FRAME_REFUSED:
        if (port->announced && port->listener.refused) {
            port->listener.refused(port->listener.context, now_us);
        }
        return true;
    case FRAME_ECHO:
        port->flow.working_us = now_us;
        return frame_take_time(&rest, &port->flow.delivered_us) || garbled(remote, why);
    case FRAME_PLAYED:
        return frame_take_time(&rest, &port->flow.played_us) || garbled(remote, why);
    case FRAME_PING:
        frame_add(&remote->out, FRAME_PONG, NULL, 0);
        add_clock(remote);
        flush(remote);
        return true;
    case FRAME_STALLED:
        send_frame(port, FRAME_RESUME, NULL, 0);
        arm(port); /* The bridge dropped any change of that too. */
        if (port->announced) {
            port->listener.interrupted(port->listener.context, now_us);
        }
        return true;
    case FRAME_BUSY:
    case FRAME_FAILED:
        return fail_as_bridge_said(remote, frame, why);
    default:
        return garbled(remote, why);
    }
}

static bool find_greeting(struct port *port, struct error *why)
{
    struct ssh_port *remote = port->state;
    const size_t length = strlen(FRAME_GREETING);
    struct buf *in = &remote->in;
    /* One byte short, so that the version is there too. */
    const char *found = memmem(in->data, in->length - 1, FRAME_GREETING, length);
    if (!found) {
        buf_consume(in, in->length > length ? in->length - length : 0);
        return true;
    }
    if (found[length] != FRAME_VERSION) {
        return FAIL(why, FAIL_UNREACHABLE,
                    "The rigcon on %s speaks another version of the bridge protocol. Install the "
                    "same release at both ends.",
                    remote->host.text);
    }
    buf_consume(in, (size_t)(found - in->data) + length + 1);
    remote->greeted = true;
    /* Each link has a new bridge, so this end is the one that remembers. */
    struct adapter_id identity = adapter_id_recall(port->name);
    if (identity.text[0] != '\0') {
        frame_add(&remote->out, FRAME_PONG, identity.text, strlen(identity.text));
    }
    frame_add_open(&remote->out, remote->device, &port->settings);
    port->asked_us = clock_now_us();
    flush(remote);
    return true;
}

static bool handle_input(struct port *port, int64_t now_us, struct error *why)
{
    struct ssh_port *remote = port->state;
    if (!remote->greeted && !find_greeting(port, why)) {
        return false;
    }
    if (!remote->greeted) {
        return true;
    }
    remote->silence.deadline_us = now_us + FRAME_DEAD_US;
    note_arrival(port, now_us);
    size_t offset = 0;
    for (struct frame frame; frame_next(&remote->in, &offset, &frame);) {
        if (!handle_frame(port, &frame, now_us, why)) {
            return false;
        }
    }
    buf_consume(&remote->in, offset);
    return true;
}

static void take_bytes(void *context, const void *bytes, size_t length, int64_t now_us)
{
    struct port *port = context;
    struct ssh_port *remote = port->state;
    struct error why;
    buf_add(&remote->in, bytes, length);
    if (!handle_input(port, now_us, &why)) {
        give_up(port, &why);
    }
}

static void take_notice(void *context, const char *line)
{
    const struct port *port = context;
    port->listener.notice(port->listener.context, line);
}

static void take_end(void *context)
{
    struct port *port = context;
    const struct ssh_port *remote = port->state;
    struct error why;
    ssh_link_explain_end(remote->link, remote->greeted, &why);
    give_up(port, &why);
}

static void wake_in_silence(void *context, short revents, int64_t now_us)
{
    (void)revents;
    (void)now_us;
    struct port *port = context;
    const struct ssh_port *remote = port->state;
    struct error why;
    error_set(&why, FAIL_UNREACHABLE,
              remote->greeted ? "The link to %s has gone silent. Check the network."
                              : "No answer from %s through ssh. Check the host and the network.",
              remote->host.text);
    give_up(port, &why);
}

static bool open_remote(struct port *port, struct error *error)
{
    struct ssh_port *remote = port->state;
    const struct ssh_listener listener = {port, take_bytes, take_notice, take_end};
    remote->device = host_name_split(port->name, &remote->host);
    remote->link = ssh_link_open(port->loop, remote->host.text, "--bridge",
                                 port->settings.may_prompt, &listener, error);
    if (!remote->link) {
        return false;
    }
    /* With the terminal, the user may be typing a password. */
    int64_t deadline_us =
        ssh_link_has_terminal(remote->link) ? NEVER : clock_now_us() + GREETING_US;
    remote->silence = (struct watch){
        .fd = -1, .deadline_us = deadline_us, .context = port, .wake = wake_in_silence};
    /* After the link's own watches, so that what came while this process stood still is read
     * first. */
    loop_add(port->loop, &remote->silence);
    return true;
}

/* A working ssh ends when the bridge does, and the bridge unkeys by itself if it is still armed. */
static void close_remote(struct port *port)
{
    struct ssh_port *remote = port->state;
    loop_remove(port->loop, &remote->silence);
    pid_t pid = ssh_link_close(remote->link, !port->opened || port->failure.kind != FAIL_NONE);
    if (pid != 0) {
        guard_adopt(port->guard, pid);
    }
    buf_free(&remote->in);
    buf_free(&remote->out);
}

const struct transport ssh_transport = {
    .prefix = "ssh:",
    .state_size = sizeof(struct ssh_port),
    .check_name = check_name,
    .open = open_remote,
    .write = write_data,
    .write_keying = write_keying,
    .arm = arm,
    .drained = drained,
    .discard = discard,
    .write_unkey = write_unkey,
    .identified = identified,
    .far_end_unkeys = true,
    .close = close_remote,
};
