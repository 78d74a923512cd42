/* Which adapter stands behind a port's name. Linux hands out names such as ttyUSB0 in the order of
 * arrival, so two adapters that drop and return can have each other's. */
#ifndef PORT_SERIAL_ADAPTER_ID_H
#define PORT_SERIAL_ADAPTER_ID_H

#include "port/serial/device_node.h"

/* Such as usb-0403-6001-A6008isP-if00, usb-1a86-7523-at-1-1.2-if00 for an adapter that has no
 * serial number of its own, or ttyS0. Empty if there is none, as for a pseudo-terminal. */
struct adapter_id {
    char text[128];
};

/* Reads /sys, and opens no device. */
struct adapter_id adapter_id_of(const struct device_node *node);

/* Text from a device or from the far end of a link, cut to size and made safe to show. */
struct adapter_id adapter_id_from(const void *bytes, size_t length);

/* The rest keeps, for as long as the process lives, what each name led to when it was opened. */
void adapter_id_remember(const char *name, const struct adapter_id *identity);
struct adapter_id adapter_id_recall(const char *name);

/* Fails, and notes a refusal, if the name has led to another adapter before. It fails without that
 * note, and so for good, if a keying port and a radio's port would get each other's adapter.
 * `raises_lines` says that DTR or RTS is to be held high for a radio. */
bool adapter_id_check(const char *name, const struct adapter_id *identity, bool raises_lines,
                      struct error *error);

void adapter_id_note_keying(const char *name);
void adapter_id_note_refusal(const char *name);
bool adapter_id_was_refused(const char *name);

/* Forgets the names that were refused, so that they can be opened as they are now. */
void adapter_id_accept_refused(void);

#endif
