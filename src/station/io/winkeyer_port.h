/* The WinKeyer's port of station/io/station_io.h: opened, handed to the guard, and opened again. */
#ifndef STATION_IO_WINKEYER_PORT_H
#define STATION_IO_WINKEYER_PORT_H

#include "station/io/station_io.h"

/* Closes a port that has failed, and opens one that is wanted. Returns when to call it again. */
int64_t winkeyer_port_check(struct station_io *io, int64_t now_us);

void winkeyer_port_arm(struct station_io *io, bool armed);

/* Returns the keyer to standalone mode first. It is opened anew for as long as it has a name. */
void winkeyer_port_close(struct station_io *io);

#endif
