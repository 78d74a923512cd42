/* An open and locked serial device. The radio's port and the keying lines share it, because a
 * second open would raise DTR and RTS, and so key the transmitter. A name that now leads to another
 * adapter than before is refused without being opened. */
#ifndef PORT_SERIAL_DEVICE_H
#define PORT_SERIAL_DEVICE_H

#include "port/port.h"

struct device;

/* For the bytes of a radio or a keyer: 8 bits, no parity, raw, with stale input dropped. */
struct device *device_open_radio(const char *name, const struct port_settings *settings,
                                 struct error *error);
void device_close_radio(struct device *device);

/* For keying by `line`, which is TIOCM_DTR or TIOCM_RTS and starts low. */
struct device *device_open_line(const char *name, int line, struct error *error);
void device_close_line(struct device *device, int line);

int device_fd(const struct device *device);

bool device_has_lines(const struct device *device);

/* The mask of the lines that neither key nor serve the radio. They are kept low, since a
 * transmitter may be wired to them all the same. */
int device_spare_lines(const struct device *device);

/* Reads back the spare lines and, if asked, the keying lines, and drops any that is high. Returns
 * whether there is something new to `report`. It can take a USB round trip. */
bool device_clear_stray_lines(struct device *device, bool keying_too, const char *name,
                              struct error *report);

/* Raises or drops the lines that the radio's settings asked for. */
void device_raise_radio_lines(const struct device *device, bool raised);

/* False once the adapter has been pulled. */
bool device_present(const struct device *device);

#endif
