/* How the station tells the operator, and how a low module tells a higher one without calling it.
 */
#ifndef STATION_REPORT_H
#define STATION_REPORT_H

#include "station/request.h"

/* The only places where the modules' dependencies go round. station.c passes each to its module at
 * once, before report_event returns. */
enum station_event_kind {
    /* The keyer and the radio's inhibit are driven by sets, and follow the setting of `control`. */
    STATION_VALUE_SET,
    /* A transmission sends sets before its key-down, and is dropped when one fails. */
    STATION_SET_FAILED,
    /* A transmission drives the keying lines and the WinKeyer, and ends when one fails. `text` says
       why. */
    STATION_LINE_FAILED,
};

struct station_event {
    enum station_event_kind kind;
    enum control control;
    const char *text;
};

void report_event(struct station *station, const struct station_event *event);

/* For what is no business of the attached consoles. */
void report_to_host(struct station *station, enum notice_level level, const char *text);

void report_notice(struct station *station, enum notice_level level, const char *format, ...)
    PRINTF_LIKE(3);

/* Something has gone wrong after it had been accepted. */
void report_failure(struct station *station, const struct error *error);

/* The same for what only one console had asked for. The others are told, and their scripts go on.
 */
void report_failure_of(struct station *station, int console, const struct error *error);

#endif
