#include "port/serial/adapter_id.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

/* From a terminal's device up to the USB device: at most a port and an interface lie between. */
#define USB_LEVELS 3

struct known_name {
    struct known_name *next;
    char *name;
    struct adapter_id identity;
    bool is_keying_port; /* it has been opened as a keying port */
    bool refused;
};

static struct known_name *known_names;

struct attribute {
    char text[72];
};

static FILE *open_attribute(const char *terminal, int levels_up, const char *name)
{
    char path[PATH_MAX];
    text_format(path, sizeof path, "/sys/class/tty/%s/device/%.*s%s", terminal,
                levels_up * (int)strlen("../"), "../../", name);
    return fopen(path, "re");
}

/* How far above the terminal's device the USB device is, or -1. Further up lies a hub. */
static int find_usb_device(const char *terminal)
{
    for (int levels_up = 0; levels_up < USB_LEVELS; levels_up++) {
        FILE *file = open_attribute(terminal, levels_up, "idVendor");
        if (file) {
            fclose(file);
            return levels_up;
        }
    }
    return -1;
}

/* Empty if there is no such file. */
static struct attribute read_attribute(const char *terminal, int levels_up, const char *name)
{
    struct attribute value = {""};
    FILE *file = open_attribute(terminal, levels_up, name);
    if (file) {
        value.text[fread(value.text, 1, sizeof value.text - 1, file)] = '\0';
        value.text[strcspn(value.text, "\n")] = '\0';
        fclose(file);
    }
    return value;
}

/* Whole production runs of adapters share these. */
static bool is_own_serial_number(const char *serial)
{
    static const char *const shared[] = {"", "0", "0001", "00000000", "A50285BI"};
    for (size_t i = 0; i < COUNT_OF(shared); i++) {
        if (strcmp(serial, shared[i]) == 0) {
            return false;
        }
    }
    return true;
}

struct adapter_id adapter_id_of(const struct device_node *node)
{
    const char *terminal = node->path + (text_starts(node->path, "/dev/") ? strlen("/dev/") : 0);
    int usb = find_usb_device(terminal);
    if (usb < 1) {
        return device_node_is_pty(node) ? (struct adapter_id){""}
                                        : adapter_id_from(terminal, strlen(terminal));
    }
    struct attribute serial = read_attribute(terminal, usb, "serial");
    struct attribute port = read_attribute(terminal, 0, "port_number");
    struct buf text = {0};
    buf_printf(&text, "usb-%s-%s-", read_attribute(terminal, usb, "idVendor").text,
               read_attribute(terminal, usb, "idProduct").text);
    if (is_own_serial_number(serial.text)) {
        buf_add_text(&text, serial.text);
    } else {
        buf_printf(&text, "at-%s-%s", read_attribute(terminal, usb, "busnum").text,
                   read_attribute(terminal, usb, "devpath").text);
    }
    buf_printf(&text, "-if%s", read_attribute(terminal, usb - 1, "bInterfaceNumber").text);
    if (port.text[0] != '\0' && strcmp(port.text, "0") != 0) {
        buf_printf(&text, "-port%s", port.text);
    }
    struct adapter_id identity = adapter_id_from(text.data, text.length);
    buf_free(&text);
    return identity;
}

struct adapter_id adapter_id_from(const void *bytes, size_t length)
{
    struct adapter_id identity = {""};
    for (size_t i = 0; i < length && i < sizeof identity.text - 1; i++) {
        char c = ((const char *)bytes)[i];
        bool plain = text_is_letter(c) || text_is_digit(c) || c == '-' || c == '.';
        identity.text[i] = (char)(plain ? c : '_');
    }
    return identity;
}

static struct known_name *find(const char *name)
{
    struct known_name *known = known_names;
    while (known && strcmp(known->name, name) != 0) {
        known = known->next;
    }
    return known;
}

void adapter_id_remember(const char *name, const struct adapter_id *identity)
{
    struct known_name *known = find(name);
    if (!known) {
        known = must_alloc(sizeof *known);
        *known = (struct known_name){.next = known_names, .name = must_copy(name)};
        known_names = known;
    }
    known->identity = *identity;
    known->refused = false;
}

struct adapter_id adapter_id_recall(const char *name)
{
    const struct known_name *known = find(name);
    return known ? known->identity : (struct adapter_id){""};
}

void adapter_id_note_keying(const char *name)
{
    struct known_name *known = find(name);
    if (known) {
        known->is_keying_port = true;
    }
}

/* The name under which this adapter was opened in the other role, as a keying port or not. */
static const char *name_in_other_role(const struct adapter_id *identity, bool is_keying_port)
{
    for (const struct known_name *known = known_names; known; known = known->next) {
        if (known->is_keying_port != is_keying_port && identity->text[0] != '\0' &&
            strcmp(known->identity.text, identity->text) == 0) {
            return known->name;
        }
    }
    return NULL;
}

bool adapter_id_check(const char *name, const struct adapter_id *identity, bool raises_lines,
                      struct error *error)
{
    const struct known_name *known = find(name);
    struct adapter_id before = adapter_id_recall(name);
    bool first = before.text[0] == '\0';
    if (strcmp(before.text, identity->text) == 0 || (first && !raises_lines)) {
        return true;
    }
    /* 'reconnect' cannot accept this case, since the lines raised for a radio would key. */
    bool is_keying_port = !raises_lines && known && known->is_keying_port;
    const char *owner = name_in_other_role(identity, is_keying_port);
    if (owner) {
        return FAIL(error, FAIL_UNREACHABLE,
                    "%s is now another adapter, so it is not opened: the one that was %s. Plug the "
                    "adapters in again in their first order, or start rigcon with their new names. "
                    "Names in /dev/serial/by-id do not change.",
                    name, owner);
    }
    if (first) {
        return true;
    }
    adapter_id_note_refusal(name);
    return FAIL(error, FAIL_UNREACHABLE,
                "%s is now another adapter, so it is not opened: %s, not %s. Plug the adapters in "
                "again in their first order, or type 'reconnect' to accept this one. Names in "
                "/dev/serial/by-id do not change.",
                name, identity->text[0] ? identity->text : "a pseudo-terminal", before.text);
}

void adapter_id_note_refusal(const char *name)
{
    struct known_name *known = find(name);
    if (known) {
        known->refused = true;
    }
}

bool adapter_id_was_refused(const char *name)
{
    const struct known_name *known = find(name);
    return known && known->refused;
}

void adapter_id_accept_refused(void)
{
    for (struct known_name *known = known_names; known; known = known->next) {
        if (known->refused) {
            adapter_id_remember(known->name, &(struct adapter_id){""});
        }
    }
}
