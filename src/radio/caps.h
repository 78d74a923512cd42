/* For drivers: shorthands for the rows of a capability table. */
#ifndef RADIO_CAPS_H
#define RADIO_CAPS_H

#include "radio/control.h"

#define CAN_BOTH (CAN_SET | CAN_GET)

#define SWR_LIMIT 9999 /* the highest reading, in hundredths */

/* The fields of a control that takes only the values in an ascending array. */
#define CAPS_LIST(array, lowest, highest)                                                          \
    .values = (array), .value_count = COUNT_OF(array), .min = (lowest), .max = (highest)

/* The position of the value nearest to `wanted`. */
static inline size_t caps_nearest(const int32_t *values, size_t count, int64_t wanted)
{
    size_t at = 0;
    while (at + 1 < count && wanted - values[at] > values[at + 1] - wanted) {
        at++;
    }
    return at;
}

#endif
