#include "port/serial/device.h"

#include <errno.h>
#include <libserialport.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "base/fd_ops.h"
#include "guard/handshake.h"
#include "port/serial/adapter_id.h"

#define BOTH_LINES (TIOCM_DTR | TIOCM_RTS)

struct device {
    struct device *next;
    dev_t number;
    /* NULL for a pseudo-terminal, which libserialport cannot open, and for a keying port, which it
     * could only open a second time. */
    struct sp_port *serial;
    int fd;
    bool is_pty;
    bool has_lines;
    bool stray_stuck;      /* a stray line would not drop at the last check */
    bool restores_latency; /* we turned low latency on, and turn it off at the close */
    bool has_radio;
    int radio_lines; /* masks of modem lines: those that the radio's handshake needs, */
    int key_lines;   /* and those that key */
};

static struct device *open_devices;

static const char *line_names(int lines)
{
    if (lines == BOTH_LINES) {
        return "DTR and RTS";
    }
    return lines == TIOCM_DTR ? "DTR" : "RTS";
}

int device_fd(const struct device *device)
{
    return device->fd;
}

bool device_present(const struct device *device)
{
    struct termios modes;
    return tcgetattr(device->fd, &modes) == 0;
}

bool device_has_lines(const struct device *device)
{
    return device->has_lines;
}

int device_spare_lines(const struct device *device)
{
    return device->has_lines ? BOTH_LINES & ~(device->radio_lines | device->key_lines) : 0;
}

static bool drop_and_verify(int fd, int mask)
{
    int lines = 0;
    return fd_ops_set_lines(fd, mask, false) && ioctl(fd, TIOCMGET, &lines) == 0 &&
           (lines & mask) == 0;
}

bool device_clear_stray_lines(struct device *device, bool keying_too, const char *name,
                              struct error *report)
{
    int idle = device_spare_lines(device) | (keying_too ? device->key_lines : 0);
    int lines = 0;
    if (idle == 0 || ioctl(device->fd, TIOCMGET, &lines) != 0) {
        return false;
    }
    int stray = lines & idle;
    bool is_new = stray != 0 && !device->stray_stuck;
    device->stray_stuck = stray != 0 && !drop_and_verify(device->fd, stray);
    if (is_new) {
        error_set(report, FAIL_REFUSED,
                  "Something else raised %s of %s, which can key a transmitter. %s Keep other "
                  "programs, such as stty and ModemManager, away from that port.",
                  line_names(stray), name,
                  device->stray_stuck ? "IT WILL NOT DROP: pull the adapter." : "Dropped again.");
    }
    return is_new;
}

void device_raise_radio_lines(const struct device *device, bool raised)
{
    fd_ops_set_lines(device->fd, device->radio_lines, raised);
}

static void unlock(const struct device *device)
{
    ioctl(device->fd, TIOCNXCL);
    flock(device->fd, LOCK_UN); /* A close would not do it: the guard has a copy. */
}

static void close_if_unused(struct device *device)
{
    if (device->has_radio || device->key_lines != 0) {
        return;
    }
    for (struct device **link = &open_devices; *link; link = &(*link)->next) {
        if (*link == device) {
            *link = device->next;
            break;
        }
    }
    unlock(device);
    if (device->serial) {
        sp_close(device->serial);
        sp_free_port(device->serial);
    } else {
        close(device->fd);
    }
    free(device);
}

static struct device *find_open(dev_t number)
{
    for (struct device *device = open_devices; device; device = device->next) {
        if (device->number == number && device_present(device)) {
            return device;
        }
        if (device->number == number) {
            unlock(device); /* It has hung up, and its lock must not block the replugged device. */
        }
    }
    return NULL;
}

/* sp_open changes settings, so the lock is first proved on `probe_fd`. It is then let go, since
 * libserialport takes it for itself from version 0.1.2 on. The lines are dropped only after the
 * second open, which would raise them again. */
static bool open_serial(struct device *device, const struct device_node *node, int probe_fd,
                        struct error *error)
{
    flock(probe_fd, LOCK_UN);
    if (sp_open(device->serial, SP_MODE_READ_WRITE) != SP_OK) {
        return device_node_error(node, errno, error);
    }
    sp_get_port_handle(device->serial, &device->fd);
    if (flock(device->fd, LOCK_EX | LOCK_NB) != 0) {
        device_node_error(node, errno, error);
        sp_close(device->serial);
        return false;
    }
    return true;
}

/* HUPCL has the kernel drop the lines even if the guard dies with us. With VMIN, a read of nothing
 * always means a hang-up. */
static void make_raw(int fd)
{
    struct termios modes;
    if (tcgetattr(fd, &modes) == 0) {
        cfmakeraw(&modes);
        modes.c_iflag &= ~(tcflag_t)(IXOFF | IXANY);
        modes.c_cflag |= CLOCAL | CREAD | HUPCL;
        modes.c_cc[VMIN] = 1;
        tcsetattr(fd, TCSANOW, &modes);
    }
}

static bool open_node(struct device *device, const struct device_node *node, bool for_keying,
                      struct error *error)
{
    struct sp_port *serial = NULL;
    device->has_lines = sp_get_port_by_name(node->path, &serial) == SP_OK;
    if (!device->has_lines) {
        if (!device_node_is_pty(node)) {
            return device_node_error(node, ENOTTY, error);
        }
        device->fd = device_node_lock(node, false, error);
        return device->fd >= 0;
    }
    int fd = device_node_lock(node, true, error);
    if (fd < 0 || for_keying) {
        sp_free_port(serial);
        device->fd = fd;
        return fd >= 0;
    }
    device->serial = serial;
    bool opened = open_serial(device, node, fd, error);
    close(fd);
    if (!opened) {
        sp_free_port(serial);
    }
    return opened;
}

/* Opening has raised both lines. The second drop is for an adapter whose handshake held RTS. */
static void prepare_new_device(struct device *device, int spare_lines)
{
    if (device->has_lines) {
        device->has_lines = fd_ops_set_lines(device->fd, spare_lines, false);
        handshake_set(device->fd, false);
        fd_ops_set_lines(device->fd, spare_lines, false);
        ioctl(device->fd, TIOCEXCL);
    }
    make_raw(device->fd);
}

/* A device that was not open yet gets all but `radio_lines` dropped first thing. */
static struct device *acquire(const char *name, int radio_lines, bool for_keying,
                              struct error *error)
{
    struct device_node node;
    if (!device_node_find(&node, name, error)) {
        return NULL;
    }
    struct adapter_id identity = adapter_id_of(&node);
    if (!adapter_id_check(name, &identity, radio_lines != 0, error)) {
        return NULL;
    }
    struct device *device = find_open(node.status.st_rdev);
    if (!device) {
        device = must_alloc(sizeof *device);
        if (!open_node(device, &node, for_keying, error)) {
            free(device);
            return NULL;
        }
        prepare_new_device(device, BOTH_LINES & ~radio_lines);
        device->number = node.status.st_rdev;
        device->is_pty = device_node_is_pty(&node);
        device->next = open_devices;
        open_devices = device;
    }
    adapter_id_remember(name, &identity);
    return device;
}

/* Without it an FTDI adapter keeps what it has received for up to 16 ms. Returns whether that
 * changed anything. */
static bool set_low_latency(int fd, bool on)
{
    struct serial_struct details = {0};
    if (ioctl(fd, TIOCGSERIAL, &details) != 0 ||
        ((details.flags & (int)ASYNC_LOW_LATENCY) != 0) == on) {
        return false;
    }
    details.flags ^= (int)ASYNC_LOW_LATENCY;
    return ioctl(fd, TIOCSSERIAL, &details) == 0;
}

static bool configure_serial(const struct device *device, const struct port_settings *settings)
{
    struct sp_port_config *config = NULL;
    if (sp_new_config(&config) != SP_OK) {
        return false;
    }
    if (settings->baud > 0) {
        sp_set_config_baudrate(config, settings->baud);
    }
    sp_set_config_bits(config, 8);
    sp_set_config_parity(config, SP_PARITY_NONE);
    sp_set_config_stopbits(config, settings->two_stop_bits ? 2 : 1);
    sp_set_config_xon_xoff(config, SP_XONXOFF_DISABLED);
    if (settings->dtr) {
        sp_set_config_dtr(config, SP_DTR_ON);
    }
    if (settings->rts_cts) {
        sp_set_config_rts(config, SP_RTS_ON);
    }
    /* libserialport 0.1.1 accepts SP_FLOWCONTROL_RTSCTS but leaves CRTSCTS off. */
    handshake_set(device->fd, false);
    bool done = sp_set_config(device->serial, config) == SP_OK;
    sp_free_config(config);
    if (done) {
        handshake_set(device->fd, settings->rts_cts);
    }
    return done;
}

/* A pseudo-terminal has no speed, but the program on its other side can read what was asked for. */
static bool configure_termios(const struct device *device, const struct port_settings *settings)
{
    struct termios modes;
    if (tcgetattr(device->fd, &modes) != 0) {
        return false;
    }
    modes.c_cflag &= ~(tcflag_t)(CSTOPB | CRTSCTS);
    modes.c_cflag |= settings->rts_cts ? CRTSCTS : 0;
    modes.c_cflag |= settings->two_stop_bits ? CSTOPB : 0;
    if (settings->baud > 0) {
        cfsetspeed(&modes, (speed_t)settings->baud); /* glibc takes the standard rates as numbers */
    }
    return tcsetattr(device->fd, TCSANOW, &modes) == 0;
}

static bool lines_agree(const char *name, int radio_lines, int key_lines, struct error *error)
{
    int both = radio_lines & key_lines;
    return both == 0 || FAIL(error, FAIL_USAGE,
                             "%s of %s cannot key: the radio needs that line for its handshake. "
                             "Key from a second serial port.",
                             line_names(both), name);
}

static bool attach_radio(struct device *device, const char *name, int lines,
                         const struct port_settings *settings, struct error *error)
{
    if (device->has_radio) {
        return FAIL(error, FAIL_BUSY, "%s is already open for a radio.", name);
    }
    if (!lines_agree(name, lines, device->key_lines, error)) {
        return false;
    }
    bool configured =
        device->serial ? configure_serial(device, settings) : configure_termios(device, settings);
    if (!configured) {
        return FAIL(error, FAIL_UNREACHABLE,
                    "Cannot set %s to %d baud, 8N%d: %s. Check the rate, or try another adapter.",
                    name, settings->baud, settings->two_stop_bits ? 2 : 1, strerror(errno));
    }
    /* Linux raises both lines when the speed was 0 before. */
    fd_ops_set_lines(device->fd, BOTH_LINES & ~(lines | device->key_lines), false);
    fd_ops_set_lines(device->fd, lines, true);
    device->restores_latency = set_low_latency(device->fd, true);
    tcflush(device->fd, TCIFLUSH);
    device->has_radio = true;
    device->radio_lines = lines;
    return true;
}

struct device *device_open_radio(const char *name, const struct port_settings *settings,
                                 struct error *error)
{
    int lines = (settings->dtr ? TIOCM_DTR : 0) | (settings->rts_cts ? TIOCM_RTS : 0);
    struct device *device = acquire(name, lines, false, error);
    if (device && !attach_radio(device, name, lines, settings, error)) {
        close_if_unused(device);
        return NULL;
    }
    return device;
}

void device_close_radio(struct device *device)
{
    if (device->has_lines) {
        handshake_override(device->fd); /* Or the last close would wait for CTS. */
    }
    if (device->restores_latency) {
        set_low_latency(device->fd, false);
    }
    device->has_radio = false;
    device->radio_lines = 0;
    close_if_unused(device);
}

static bool attach_line(struct device *device, const char *name, int line, struct error *error)
{
    if (!device->has_lines) {
        return FAIL(error, FAIL_UNREACHABLE,
                    "%s is a %s, which has no DTR or RTS. Key from a serial port.", name,
                    device->is_pty ? "pseudo-terminal" : "plain terminal");
    }
    if (device->key_lines & line) {
        return FAIL(error, FAIL_USAGE,
                    "%s of %s is already a keying line. Put the key on one line and PTT on the "
                    "other.",
                    line_names(line), name);
    }
    if (!lines_agree(name, device->radio_lines, line, error)) {
        return false;
    }
    if (line == TIOCM_RTS) {
        handshake_set(device->fd, false); /* A radio whose port is now closed may have had it on. */
    }
    fd_ops_set_lines(device->fd, line, false);
    device->key_lines |= line;
    adapter_id_note_keying(name);
    return true;
}

struct device *device_open_line(const char *name, int line, struct error *error)
{
    struct device *device = acquire(name, 0, true, error);
    if (device && !attach_line(device, name, line, error)) {
        close_if_unused(device);
        return NULL;
    }
    return device;
}

void device_close_line(struct device *device, int line)
{
    device->key_lines &= ~line;
    close_if_unused(device);
}
