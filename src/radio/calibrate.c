#include "radio/calibrate.h"

#include <stdlib.h>

#include "base/number.h"

enum {
    MULTIPLIER = 6, /* from the oscillator to the reference */
    BEAT_CENTIHZ = 100000,
    LOWEST_STANDARD_HZ = 10000,
    HIGHEST_STANDARD_HZ = 30000000,
};

/* What a reading can be at all; it also keeps the arithmetic inside 64 bits. */
struct plausible {
    int64_t low_centihz;
    int64_t high_centihz;
    const char *what;
};

static bool average(const int64_t *readings, size_t count, const struct plausible *range,
                    int64_t *mean, struct error *error)
{
    if (count == 0) {
        return FAIL(error, FAIL_INVALID, "There are no readings. Give at least one; ten is best.");
    }
    int64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        if (readings[i] < range->low_centihz || readings[i] > range->high_centihz) {
            return FAIL(error, FAIL_INVALID, "%s Hz is not a reading of %s. Give it in Hz.",
                        number_brief(readings[i], 2).text, range->what);
        }
        sum += readings[i];
    }
    *mean = divide_rounded(sum, (int64_t)count);
    return true;
}

static bool finish_calibration(int64_t reference_centihz, struct calibration *out,
                               struct error *error)
{
    out->reference_hz = divide_rounded(reference_centihz, 100);
    out->error_centippm = divide_rounded(reference_centihz - 100 * CALIBRATE_NOMINAL_HZ,
                                         CALIBRATE_NOMINAL_HZ / 1000000);
    if (llabs(out->reference_hz - CALIBRATE_NOMINAL_HZ) > CALIBRATE_RANGE_HZ) {
        return FAIL(error, FAIL_INVALID,
                    "The readings give a reference of %s Hz (%s ppm), and the radio takes only "
                    "20 kHz either side of 180 MHz. Check the measurement, then the oscillator.",
                    number_text(out->reference_hz, 0).text,
                    number_text(out->error_centippm, 2).text);
    }
    return true;
}

bool calibrate_direct(const int64_t *readings_centihz, size_t count, struct calibration *out,
                      struct error *error)
{
    static const struct plausible range = {2900000000, 3100000000, "the 30000000 Hz oscillator"};
    return average(readings_centihz, count, &range, &out->mean_centihz, error) &&
           finish_calibration(out->mean_centihz * MULTIPLIER, out, error);
}

bool calibrate_beat(int64_t stored_hz, int64_t standard_hz, const int64_t *readings_centihz,
                    size_t count, struct calibration *out, struct error *error)
{
    static const struct plausible range = {1000, 1000000, "a beat note near 1000 Hz"};
    if (stored_hz < CALIBRATE_NOMINAL_HZ - CALIBRATE_RANGE_HZ ||
        stored_hz > CALIBRATE_NOMINAL_HZ + CALIBRATE_RANGE_HZ) {
        return FAIL(error, FAIL_INVALID,
                    "The radio cannot hold a reference of %s Hz. It takes 179980000 to 180020000.",
                    number_text(stored_hz, 0).text);
    }
    if (standard_hz < LOWEST_STANDARD_HZ || standard_hz > HIGHEST_STANDARD_HZ) {
        return FAIL(error, FAIL_INVALID,
                    "A standard frequency of %s Hz is of no use. Take one from 10 kHz to 30 MHz.",
                    number_text(standard_hz, 0).text);
    }
    if (!average(readings_centihz, count, &range, &out->mean_centihz, error)) {
        return false;
    }
    int64_t offset_centihz =
        divide_rounded(stored_hz * (out->mean_centihz - BEAT_CENTIHZ), standard_hz);
    return finish_calibration(stored_hz * 100 + offset_centihz, out, error);
}
