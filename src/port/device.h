/* An open and locked serial device. The radio's port and the keying lines share it, because a
 * second open would raise DTR and RTS, and so key the transmitter. */
#ifndef PORT_DEVICE_H
#define PORT_DEVICE_H

#include "port/port.h"

struct device;

/* For the radio's bytes: 8N1, raw, with stale input dropped. */
struct device *device_open_radio(const char *name, const struct port_settings *settings,
                                 struct error *error);
void device_close_radio(struct device *device);

/* For keying by `line`, which is TIOCM_DTR or TIOCM_RTS and starts low. */
struct device *device_open_line(const char *name, int line, struct error *error);
void device_close_line(struct device *device, int line);

int device_fd(const struct device *device);

/* False once the adapter has been pulled. */
bool device_present(const struct device *device);

#endif
