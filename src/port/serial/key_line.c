#include "port/serial/key_line.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "base/fd_ops.h"
#include "base/text.h"
#include "guard/guard_slot.h"
#include "port/serial/device.h"
#include "port/transport.h"

struct key_line {
    struct guard *guard;
    struct device *device;
    char *device_name;
    int mask;
    int guard_slot;
};

/* By-id names hold colons of their own, so it is the last one that counts. */
static int mask_of(const char *name)
{
    const char *colon = strrchr(name, ':');
    if (!colon || colon == name) {
        return 0;
    }
    if (text_equal(colon, ":dtr")) {
        return TIOCM_DTR;
    }
    return text_equal(colon, ":rts") ? TIOCM_RTS : 0;
}

bool key_line_check_name(const char *name, struct error *error)
{
    if (mask_of(name) == 0) {
        return FAIL(error, FAIL_USAGE,
                    "\"%s\" is not a keying line. Write DEVICE:dtr or DEVICE:rts, such as "
                    "/dev/ttyUSB1:dtr.",
                    name);
    }
    return port_is_device(name) ||
           FAIL(error, FAIL_USAGE,
                "\"%s\" is not on this machine. A keying line needs a local serial port.", name);
}

static bool attach(struct key_line *line, struct error *error)
{
    line->device = device_open_line(line->device_name, line->mask, error);
    if (!line->device) {
        return false;
    }
    line->guard_slot = guard_slot_open(line->guard, device_fd(line->device), line->mask, error);
    if (line->guard_slot < 0) {
        device_close_line(line->device, line->mask);
    }
    return line->guard_slot >= 0;
}

struct key_line *key_line_open(struct guard *guard, const char *name, struct error *error)
{
    if (!key_line_check_name(name, error)) {
        return NULL;
    }
    struct key_line *line = must_alloc(sizeof *line);
    *line =
        (struct key_line){.guard = guard, .device_name = must_copy(name), .mask = mask_of(name)};
    line->device_name[strlen(name) - strlen(":dtr")] = '\0';
    if (!attach(line, error)) {
        free(line->device_name);
        free(line);
        return NULL;
    }
    return line;
}

bool key_line_set(struct key_line *line, bool asserted, struct error *error)
{
    if (asserted) {
        guard_slot_arm(line->guard, line->guard_slot, true);
    }
    int mask = line->mask | (asserted ? 0 : device_spare_lines(line->device));
    if (!fd_ops_set_lines(device_fd(line->device), mask, asserted)) {
        return FAIL(error, FAIL_UNREACHABLE,
                    "The keying port %s has gone (%s). Check its adapter and cable.",
                    line->device_name, strerror(errno));
    }
    if (!asserted) {
        guard_slot_arm(line->guard, line->guard_slot, false);
    }
    return true;
}

bool key_line_present(struct key_line *line)
{
    return device_present(line->device);
}

bool key_line_clear_stray(struct key_line *line, struct error *report)
{
    return device_clear_stray_lines(line->device, true, line->device_name, report);
}

void key_line_close(struct key_line *line)
{
    fd_ops_set_lines(device_fd(line->device), line->mask, false);
    device_close_line(line->device, line->mask);
    guard_slot_close(line->guard, line->guard_slot);
    free(line->device_name);
    free(line);
}
