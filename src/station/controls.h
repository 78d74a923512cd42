/* What the station can do with each control: the radio's capability table, plus what the host
 * adds to it. */
#ifndef STATION_CONTROLS_H
#define STATION_CONTROLS_H

#include "base/buf.h"
#include "base/error.h"
#include "radio/control.h"

struct station;

/* With `min`, `max` and `step` always filled in, and the present mode's `values`. */
struct control_caps controls_of(const struct station *station, enum control control);

bool controls_has(const struct station *station, enum control control);

/* Fails by name when the radio lacks the control. */
bool controls_require(const struct station *station, enum control control, struct error *error);

/* The index'th value of a control whose `values` is a list; filters are scaled for the mode. */
int64_t controls_choice(const struct station *station, enum control control, size_t index);

/* Rounds `*value` as the radio would, or refuses it with the range. */
bool controls_fit(const struct station *station, enum control control, int64_t *value,
                  struct error *error);

/* The value `count` notches up or down from `from`, held to the range. */
int64_t controls_nudge(const struct station *station, enum control control, int64_t from,
                       int64_t count);

/* Whether the control can take this one of its words. */
bool controls_has_word(const struct station *station, enum control control, int64_t value);

/* Appends what can be set, such as "0 to 100 %" or "slow, medium or fast". */
void controls_describe(const struct station *station, enum control control, struct buf *out);

/* The control's unit on this radio: an uncalibrated meter reads in percent of its scale. */
const char *controls_unit(const struct station *station, enum control control);

#endif
