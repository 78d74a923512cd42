#include "app/demo_spots.h"

#include <string.h>

#include "base/text.h"
#include "sim/band.h"

enum { SPLIT_EVERY = 5, SPLIT_CW_HZ = 2000, SPLIT_PHONE_HZ = 5000 };

/* The signals take these in turn, so neighbours are on different continents. */
static const char *const prefixes[] = {"DL1", "JA1", "PY2", "W6",  "ZS6", "G4",  "VK2",
                                       "VE3", "OH2", "LU1", "BY1", "EA8", "ZL1", "DL2",
                                       "K1",  "CN8", "I2",  "JA2", "KH6"};

/* Broadcasts are not spotted, nor are the digital signals, which a sweep then finds as unknown. */
static bool is_spotted(const struct sim_signal *signal)
{
    return band_at(signal->hz) && signal->hz != 10136000 && signal->hz != 14074000;
}

static struct spot spot_of(const struct sim_signal *signal, size_t index)
{
    struct spot spot = {.freq_hz = signal->hz, .source = SPOT_DEMO, .mode = CONTACT_PHONE};
    if (signal->mode == SIM_CW || signal->mode == SIM_FM) {
        spot.mode = signal->mode == SIM_CW ? CONTACT_CW : CONTACT_FM;
    }
    text_format(spot.call.text, sizeof spot.call.text, "%sXZ%c",
                prefixes[index % COUNT_OF(prefixes)], 'A' + (int)(index % 26));
    text_copy(spot.spotter.text, sizeof spot.spotter.text, "N0CALL");
    int64_t up_hz = spot.mode == CONTACT_CW ? SPLIT_CW_HZ : SPLIT_PHONE_HZ;
    if (index % SPLIT_EVERY == 3 && band_at(signal->hz + up_hz + 3000)) {
        spot.listens_hz = signal->hz + up_hz;
        text_format(spot.comment, sizeof spot.comment, "up %d", (int)(up_hz / 1000));
    }
    return spot;
}

void demo_spots_renew(struct spot_map *map, int64_t now_utc_s)
{
    enum { AGES = 8 };
    size_t count = 0;
    const struct sim_signal *signals = sim_band_signals(&count);
    int64_t life_s = spot_map_life_s(map);
    for (size_t i = 0; i < count; i++) {
        struct spot spot = spot_of(&signals[i], i);
        const struct spot *there = spot_map_nearest(map, spot.freq_hz, SPOT_SAME_HZ);
        bool is_fading = there && strcmp(there->call.text, spot.call.text) == 0 &&
                         now_utc_s - there->heard_utc_s > life_s * 9 / 10;
        if (is_spotted(&signals[i]) && (!there || is_fading)) {
            /* They begin at different ages, so that the fading shows from the start. */
            spot.heard_utc_s = now_utc_s - (there ? 0 : life_s * (int64_t)(i * 3 % AGES) / 10);
            spot_map_add(map, &spot);
        }
    }
}
