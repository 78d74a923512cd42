#include "radio/tentec/argonaut_channel.h"

#include <stdlib.h>

#include "base/number.h"
#include "radio/tentec/tentec.h"

/* Places in the record, and in the part of it that each VFO has. */
enum {
    AT_USED = 0,
    AT_SPLIT = 1,
    AT_SKIP = 2,
    AT_FILTER = 3,
    AT_CW_FILTER = 4,
    AT_TONE_ON = 5,
    AT_TONE = 6,
    AT_VFOS = 7,
};
enum { AT_MODE = 0, AT_FREQ = 1, AT_SHIFT = 5, VFO_SIZE = 6 };

enum { SHIFT_HZ = 100000, NO_SHIFT = 2, LAST_SHIFT = 4 };

const int32_t argonaut_filters_hz[37] = {
    200,  250,  300,  350,  400,  450,  500,  550,  600,  650,  700,  750,  800,
    850,  900,  950,  1000, 1100, 1200, 1300, 1400, 1500, 1600, 1700, 1800, 1900,
    2000, 2100, 2200, 2300, 2400, 2500, 2600, 2700, 2800, 2900, 3000,
};

/* Eight of the usual fifty are missing. */
static const int32_t tones_tenths_hz[] = {
    670,  693,  719,  744,  770,  797,  825,  854,  885,  915,  948,  974,  1000, 1035,
    1072, 1109, 1148, 1188, 1230, 1273, 1318, 1365, 1413, 1462, 1514, 1567, 1622, 1679,
    1738, 1799, 1862, 1928, 2035, 2065, 2107, 2181, 2257, 2291, 2336, 2418, 2503, 2541,
};

uint8_t argonaut_channel_filter_code(int64_t hz)
{
    return (uint8_t)caps_nearest(argonaut_filters_hz, COUNT_OF(argonaut_filters_hz), hz);
}

static uint8_t tone_code(int64_t tenths_hz)
{
    return (uint8_t)caps_nearest(tones_tenths_hz, COUNT_OF(tones_tenths_hz), tenths_hz);
}

static bool inspect_filter(int hz, struct error *error)
{
    int nearest = argonaut_filters_hz[argonaut_channel_filter_code(hz)];
    return nearest == hz ||
           FAIL(error, FAIL_INVALID, "The Argonaut V has no %d Hz filter; the nearest is %d Hz.",
                hz, nearest);
}

static bool inspect_vfo(int64_t hz, enum mode mode, int shift_hz, struct error *error)
{
    if (hz < ARGONAUT_LOWEST_HZ || hz > ARGONAUT_HIGHEST_HZ) {
        return FAIL(error, FAIL_INVALID, "The Argonaut V tunes from 0.5 to 30 MHz, not to %s MHz.",
                    number_brief(hz, 6).text);
    }
    if (!(TENTEC_MODES & BIT(mode))) {
        return FAIL(error, FAIL_INVALID, "The Argonaut V has AM, USB, LSB, CW and FM, not %s.",
                    control_mode_name(mode));
    }
    if (shift_hz != 0 && abs(shift_hz) != SHIFT_HZ) {
        return FAIL(error, FAIL_INVALID,
                    "The Argonaut V shifts by 100 kHz up or down, or not at all; not by %s kHz.",
                    number_brief(shift_hz, 3).text);
    }
    return true;
}

bool argonaut_channel_inspect(const struct radio_channel *channel, struct error *error)
{
    if (!channel->used) {
        return true;
    }
    int tone = tones_tenths_hz[tone_code(channel->tone_tenths_hz)];
    if (tone != channel->tone_tenths_hz) {
        return FAIL(error, FAIL_INVALID, "The Argonaut V has no %s Hz tone; the nearest is %s Hz.",
                    number_text(channel->tone_tenths_hz, 1).text, number_text(tone, 1).text);
    }
    for (size_t i = 0; i < COUNT_OF(channel->vfo); i++) {
        /* Without split the other VFO is never recalled, and may never have been filled. */
        bool blank = i > 0 && !channel->split && channel->vfo[i].freq_hz == 0;
        if (!inspect_vfo(blank ? ARGONAUT_LOWEST_HZ : channel->vfo[i].freq_hz, channel->vfo[i].mode,
                         channel->vfo[i].shift_hz, error)) {
            return false;
        }
    }
    return inspect_filter(channel->filter_hz, error) &&
           inspect_filter(channel->cw_filter_hz, error);
}

void argonaut_channel_encode(const struct radio_channel *channel, struct exchange *out)
{
    static const struct radio_channel empty = {
        .filter_hz = 2400,
        .cw_filter_hz = 600,
        .vfo = {{14000000, MODE_USB, 0}, {14000000, MODE_USB, 0}},
    };
    channel = channel->used ? channel : &empty;
    exchange_add_byte(out, channel->used);
    exchange_add_byte(out, channel->split);
    exchange_add_byte(out, channel->skip);
    exchange_add_byte(out, argonaut_channel_filter_code(channel->filter_hz));
    exchange_add_byte(out, argonaut_channel_filter_code(channel->cw_filter_hz));
    exchange_add_byte(out, channel->tone_on);
    exchange_add_byte(out, tone_code(channel->tone_tenths_hz));
    for (size_t i = 0; i < COUNT_OF(channel->vfo); i++) {
        exchange_add_byte(out, tentec_mode_code(channel->vfo[i].mode));
        exchange_add_number(out, channel->vfo[i].freq_hz, 4);
        exchange_add_byte(out, NO_SHIFT + channel->vfo[i].shift_hz / SHIFT_HZ);
    }
}

bool argonaut_channel_decode(const uint8_t *record, struct radio_channel *channel)
{
    *channel = (struct radio_channel){0};
    if (record[AT_USED] == 0) {
        return true;
    }
    if ((record[AT_USED] | record[AT_SPLIT] | record[AT_SKIP] | record[AT_TONE_ON]) > 1 ||
        record[AT_FILTER] >= COUNT_OF(argonaut_filters_hz) ||
        record[AT_CW_FILTER] >= COUNT_OF(argonaut_filters_hz) ||
        record[AT_TONE] >= COUNT_OF(tones_tenths_hz)) {
        return false;
    }
    channel->used = true;
    channel->split = record[AT_SPLIT];
    channel->skip = record[AT_SKIP];
    channel->filter_hz = argonaut_filters_hz[record[AT_FILTER]];
    channel->cw_filter_hz = argonaut_filters_hz[record[AT_CW_FILTER]];
    channel->tone_on = record[AT_TONE_ON];
    channel->tone_tenths_hz = tones_tenths_hz[record[AT_TONE]];
    for (size_t i = 0; i < COUNT_OF(channel->vfo); i++) {
        const uint8_t *vfo = record + AT_VFOS + i * VFO_SIZE;
        channel->vfo[i].mode = tentec_mode(vfo[AT_MODE]);
        channel->vfo[i].freq_hz = tentec_number(vfo + AT_FREQ, 4);
        channel->vfo[i].shift_hz = (int)clamp_i64(vfo[AT_SHIFT] - NO_SHIFT, -1, 1) * SHIFT_HZ;
        if (channel->vfo[i].mode == MODE_UNKNOWN || vfo[AT_SHIFT] > LAST_SHIFT) {
            return false;
        }
    }
    return true;
}
