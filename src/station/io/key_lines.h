/* The keying lines of station/io/station_io.h: opened, watched, and opened again. For wiring.c
 * only. */
#ifndef STATION_IO_KEY_LINES_H
#define STATION_IO_KEY_LINES_H

#include "station/io/station_io.h"

bool wiring_set_line(struct station_io *io, enum line_role role, bool asserted,
                     struct error *error);

/* Does nothing before `lines_us`. Returns when to call it again. */
int64_t wiring_check_lines(struct station_io *io, int64_t now_us);

void wiring_close_lines(struct station_io *io);

#endif
