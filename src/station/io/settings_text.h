/* The settings that the host remembers for a radio from one run to the next, as text. */
#ifndef STATION_IO_SETTINGS_TEXT_H
#define STATION_IO_SETTINGS_TEXT_H

#include "station/questions.h"

void settings_text_format(const struct station *station, struct buf *out);

/* Takes every good line of `text`, which is changed in place. Fails with the first bad one, whose
 * number starts the message. Only before the radio is connected. */
bool settings_text_apply(struct station *station, char *text, struct error *error);

#endif
