/* The keying lines of station/wiring.h: opened, watched, and opened again. For wiring.c only. */
#ifndef STATION_WIRING_LINES_H
#define STATION_WIRING_LINES_H

#include "station/wiring.h"

bool wiring_set_line(struct wiring *wiring, enum line_role role, bool asserted,
                     struct error *error);

/* Does nothing before `lines_us`. Returns when to call it again. */
int64_t wiring_check_lines(struct wiring *wiring, int64_t now_us);

void wiring_close_lines(struct wiring *wiring);

#endif
