/* The keying lines of station/io/station_io.h: opened, watched, and opened again.  */
#ifndef STATION_IO_KEY_LINES_H
#define STATION_IO_KEY_LINES_H

#include "station/io/station_io.h"

bool key_lines_set(struct station_io *io, enum line_role role, bool asserted, struct error *error);

/* Does nothing before `lines_us`. Returns when to call it again. */
int64_t key_lines_check(struct station_io *io, int64_t now_us);

/* An empty name removes the line. It is opened with the port. */
bool key_lines_name(struct station_io *io, enum line_role role, const char *name,
                    struct error *error);

void key_lines_close(struct station_io *io);

#endif
