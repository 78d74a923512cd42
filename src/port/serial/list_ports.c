/* Lists the machine's serial ports by reading /sys. sp_list_ports would open the built-in ports to
 * see whether they exist, and an open raises DTR and RTS. */
#include <dirent.h>
#include <errno.h>
#include <libserialport.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "port/port.h"

#define CLASS_FOLDER "/sys/class/tty"
#define BY_ID_FOLDER "/dev/serial/by-id"

struct entry {
    char name[NAME_MAX + 1];
};

static bool read_link(const char *path, char target[PATH_MAX])
{
    ssize_t length = readlink(path, target, PATH_MAX - 1);
    target[length > 0 ? length : 0] = '\0';
    return length > 0;
}

/* Consoles have no hardware behind them, and a UART of type 0 is only a placeholder. */
static bool is_serial_port(const char *name)
{
    char path[PATH_MAX];
    char target[PATH_MAX];
    text_format(path, sizeof path, CLASS_FOLDER "/%s/device", name);
    if (!read_link(path, target) && !text_starts(name, "rfcomm")) {
        return false;
    }
    text_format(path, sizeof path, CLASS_FOLDER "/%s/type", name);
    FILE *file = fopen(path, "re");
    if (!file) {
        return true;
    }
    bool fitted = fgetc(file) != '0';
    fclose(file);
    return fitted;
}

static void add_description(struct buf *out, const char *device)
{
    struct sp_port *port = NULL;
    if (sp_get_port_by_name(device, &port) != SP_OK) {
        buf_add_text(out, "serial port");
        return;
    }
    enum sp_transport transport = sp_get_port_transport(port);
    if (transport == SP_TRANSPORT_USB) {
        const char *maker = sp_get_port_usb_manufacturer(port);
        const char *product = sp_get_port_usb_product(port);
        text_add_safe(out, maker ? maker : "USB", true);
        buf_add_char(out, ' ');
        text_add_safe(out, product ? product : "serial adapter", true);
    } else {
        buf_add_text(out, transport == SP_TRANSPORT_BLUETOOTH ? "Bluetooth" : "built-in");
        buf_add_text(out, " serial port");
    }
    sp_free_port(port);
}

static void add_lasting_name(struct buf *out, const char *name)
{
    DIR *folder = opendir(BY_ID_FOLDER);
    if (!folder) {
        return;
    }
    for (const struct dirent *each = readdir(folder); each; each = readdir(folder)) {
        char path[PATH_MAX];
        char target[PATH_MAX];
        text_format(path, sizeof path, BY_ID_FOLDER "/%s", each->d_name);
        if (read_link(path, target) && strcmp(basename(target), name) == 0) {
            buf_add_text(out, "  ");
            text_add_safe(out, path, false);
            break;
        }
    }
    closedir(folder);
}

static int compare_entries(const void *a, const void *b)
{
    return strverscmp(((const struct entry *)a)->name, ((const struct entry *)b)->name);
}

static void add_port(struct buf *out, const char *name)
{
    char device[PATH_MAX];
    text_format(device, sizeof device, "/dev/%s", name);
    buf_printf(out, "%-14s ", device);
    add_description(out, device);
    add_lasting_name(out, name);
    buf_add_char(out, '\n');
}

bool port_list(struct buf *out, struct error *error)
{
    DIR *folder = opendir(CLASS_FOLDER);
    if (!folder) {
        return FAIL(error, FAIL_SYSTEM, "Cannot read " CLASS_FOLDER ": %s. Is /sys mounted?",
                    strerror(errno));
    }
    struct entry *entries = NULL;
    size_t count = 0;
    size_t capacity = 0;
    for (const struct dirent *each = readdir(folder); each; each = readdir(folder)) {
        if (is_serial_port(each->d_name)) {
            entries = must_grow(entries, count, &capacity, sizeof *entries);
            text_copy(entries[count++].name, sizeof entries->name, each->d_name);
        }
    }
    closedir(folder);
    if (count > 0) {
        qsort(entries, count, sizeof *entries, compare_entries);
    }
    for (size_t i = 0; i < count; i++) {
        add_port(out, entries[i].name);
    }
    free(entries);
    return true;
}
