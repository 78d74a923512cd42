/* The reference frequency to enter on a TRX-2's panel, by the two methods of its manual's Annex B.
 * Readings are in hundredths of a hertz. */
#ifndef RADIO_CALIBRATE_H
#define RADIO_CALIBRATE_H

#include "base/error.h"

#define CALIBRATE_NOMINAL_HZ INT64_C(180000000)
#define CALIBRATE_RANGE_HZ 20000 /* that the radio accepts, either way */

struct calibration {
    int64_t reference_hz;
    int64_t mean_centihz;
    int64_t error_centippm; /* of the oscillator, from nominal */
};

/* From a counter on the 30 MHz oscillator. The reference that is stored makes no difference. */
bool calibrate_direct(const int64_t *readings_centihz, size_t count, struct calibration *out,
                      struct error *error);

/* From the beat note of a standard-frequency station on `standard_hz`, heard in LSB with the dial
 * 1000 Hz above it. `stored_hz` is the reference that the radio held meanwhile. */
bool calibrate_beat(int64_t stored_hz, int64_t standard_hz, const int64_t *readings_centihz,
                    size_t count, struct calibration *out, struct error *error);

#endif
