/* A port that is a serial device or a pseudo-terminal. */
#include "port/device.h"
#include "port/stream.h"

struct serial {
    struct stream stream;
    struct device *device;
};

static bool check_name(const char *name, struct error *error)
{
    return name[0] != '\0' ||
           FAIL(error, FAIL_USAGE,
                "The port's name is empty. Give a device such as /dev/ttyUSB0, tcp:HOST:PORT or "
                "ssh:HOST:DEVICE.");
}

static bool open_device(struct port *port, struct error *error)
{
    struct serial *serial = port->state;
    serial->device = device_open_radio(port->name, &port->settings, error);
    if (serial->device && !stream_start(port, device_fd(serial->device), false, error)) {
        device_close_radio(serial->device);
        return false;
    }
    return serial->device != NULL;
}

static void close_device(struct port *port)
{
    const struct serial *serial = port->state;
    device_close_radio(serial->device);
    stream_stop(port);
}

const struct transport serial_transport = {
    .prefix = "",
    .state_size = sizeof(struct serial),
    .check_name = check_name,
    .open = open_device,
    .write = stream_write,
    .arm = stream_arm,
    .drained = stream_drained,
    .discard = stream_discard,
    .write_unkey = stream_write_unkey,
    .close = close_device,
};
