/* A port that is a serial device or a pseudo-terminal, and the care of its DTR and RTS. */
#include "base/fd_ops.h"
#include "port/serial/device.h"
#include "port/stream.h"

#define LINE_CHECK_US (500 * US_PER_MS)
/* How long DTR and RTS stay raised for a radio that has not identified itself. They may be wired
 * to a transmitter instead. */
#define SILENT_LIMIT_US (5 * US_PER_S)
#define HEARD_LIMIT_US (10 * US_PER_S)

struct serial {
    struct stream stream;
    struct device *device;
    struct watch lines; /* its deadline is the next check of them */
    bool identified;
    int64_t changed_us; /* when the radio's lines were last raised or dropped */
    bool cts;           /* at the last check */
    bool has_sent;      /* the radio had sent bytes by the last check */
};

static bool check_name(const char *name, struct error *error)
{
    return name[0] != '\0' ||
           FAIL(error, FAIL_USAGE,
                "The port's name is empty. Give a device such as /dev/ttyUSB0, tcp:HOST:PORT or "
                "ssh:HOST:DEVICE.");
}

/* An adapter drives RTS by itself while RTS/CTS is on. */
static void raise_lines(struct port *port, bool raised, int64_t now_us)
{
    struct serial *serial = port->state;
    serial->stream.lines_dropped = !raised;
    serial->changed_us = now_us;
    handshake_set(serial->stream.fd, raised && port->settings.rts_cts);
    device_raise_radio_lines(serial->device, raised);
}

static void identified(struct port *port)
{
    struct serial *serial = port->state;
    serial->identified = true;
    if (serial->stream.lines_dropped) {
        raise_lines(port, true, clock_now_us());
    }
}

/* A radio may not answer without the lines, so they are raised again when it shows itself by
 * raising CTS or by its first bytes. They are never raised just to try, since they may key. */
static void await_radio(struct port *port, int64_t now_us)
{
    struct serial *serial = port->state;
    bool cts = handshake_read_cts(serial->stream.fd) == CTS_HIGH;
    bool has_sent = serial->stream.heard_us != 0;
    bool appeared = (cts && !serial->cts) || (has_sent && !serial->has_sent);
    bool heard = serial->stream.heard_us > serial->changed_us;
    int64_t elapsed_us = now_us - serial->changed_us;
    serial->cts = cts;
    serial->has_sent = has_sent;
    if (serial->stream.lines_dropped && appeared) {
        raise_lines(port, true, now_us);
    } else if (!serial->stream.lines_dropped &&
               elapsed_us >= (heard ? HEARD_LIMIT_US : SILENT_LIMIT_US)) {
        raise_lines(port, false, now_us);
    }
}

static void check_lines(void *context, short revents, int64_t now_us)
{
    (void)revents;
    struct port *port = context;
    struct serial *serial = port->state;
    struct error report;
    if (!port->settings.reports_identified && serial->stream.heard_us != 0) {
        identified(port);
    }
    bool awaiting = !serial->identified && (port->settings.dtr || port->settings.rts_cts);
    if (awaiting) {
        await_radio(port, now_us);
    }
    if (loop_has_time(port->loop, HANDSHAKE_READ_US, now_us) &&
        device_clear_stray_lines(serial->device, false, port->name, &report)) {
        port->listener.notice(port->listener.context, report.text);
    }
    bool has_spare_line = !port->settings.dtr || !port->settings.rts_cts;
    if (awaiting || has_spare_line) {
        serial->lines.deadline_us = now_us + LINE_CHECK_US;
    }
}

static bool open_device(struct port *port, struct error *error)
{
    struct serial *serial = port->state;
    serial->device = device_open_radio(port->name, &port->settings, error);
    if (!serial->device) {
        return false;
    }
    if (!stream_start(port, device_fd(serial->device), false, error)) {
        device_close_radio(serial->device);
        return false;
    }
    serial->changed_us = clock_now_us();
    serial->lines = (struct watch){.fd = -1,
                                   .deadline_us = serial->changed_us + LINE_CHECK_US,
                                   .context = port,
                                   .wake = check_lines};
    if (device_has_lines(serial->device)) {
        loop_add(port->loop, &serial->lines);
    }
    return true;
}

/* Without a probe for the radio, each write is one that the operator has asked for. */
static void write_data(struct port *port, const uint8_t *bytes, size_t length)
{
    struct serial *serial = port->state;
    if (serial->stream.lines_dropped && !port->settings.reports_identified) {
        raise_lines(port, true, clock_now_us());
    }
    stream_write(port, bytes, length);
}

static void write_unkey(struct port *port, const uint8_t *bytes, size_t length)
{
    const struct serial *serial = port->state;
    int spare_lines = device_spare_lines(serial->device);
    stream_write_unkey(port, bytes, length);
    if (spare_lines != 0) {
        fd_ops_set_lines(serial->stream.fd, spare_lines, false);
    }
}

static void close_device(struct port *port)
{
    const struct serial *serial = port->state;
    loop_remove(port->loop, &serial->lines);
    device_close_radio(serial->device);
    stream_stop(port);
}

const struct transport serial_transport = {
    .prefix = "",
    .state_size = sizeof(struct serial),
    .check_name = check_name,
    .open = open_device,
    .write = write_data,
    .arm = stream_arm,
    .drained = stream_drained,
    .discard = stream_discard,
    .write_unkey = write_unkey,
    .identified = identified,
    .close = close_device,
};
