#include "base/locator.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

#define EARTH_RADIUS_KM 6371.0
#define RADIANS_PER_DEGREE (M_PI / 180)

/* Each pair of characters divides the square before it, first eastward and then northward. */
static const struct {
    char first;
    int parts;
} pairs[] = {{'A', 18}, {'0', 10}, {'a', 24}, {'0', 10}};

bool locator_parse(const char *text, struct locator *locator, struct error *error)
{
    struct locator parsed = {""};
    size_t length = strlen(text);
    bool good = length == 4 || length == 6 || length == 8;
    for (size_t i = 0; good && i < length; i++) {
        parsed.text[i] = (i < 2 ? text_upper : text_lower)(text[i]);
        int part = parsed.text[i] - pairs[i / 2].first;
        good = part >= 0 && part < pairs[i / 2].parts;
    }
    if (!good) {
        return FAIL(error, FAIL_INVALID,
                    "'%s' is not a locator. Give 4, 6 or 8 characters, from AA00 to RR99xx99, "
                    "such as FN31 or FN31pr.",
                    text);
    }
    *locator = parsed;
    return true;
}

struct position locator_position(const struct locator *locator)
{
    struct position corner = {-90, -180};
    double height_degrees = 180;
    for (size_t i = 0; i < COUNT_OF(pairs) && locator->text[2 * i]; i++) {
        height_degrees /= pairs[i].parts;
        corner.east_degrees += (locator->text[2 * i] - pairs[i].first) * 2 * height_degrees;
        corner.north_degrees += (locator->text[2 * i + 1] - pairs[i].first) * height_degrees;
    }
    return (struct position){corner.north_degrees + height_degrees / 2,
                             corner.east_degrees + height_degrees};
}

struct bearing locator_bearing(struct position from, struct position to)
{
    double start = from.north_degrees * RADIANS_PER_DEGREE;
    double end = to.north_degrees * RADIANS_PER_DEGREE;
    double across = (to.east_degrees - from.east_degrees) * RADIANS_PER_DEGREE;
    /* Where the far place lies from the earth's centre, in the directions of the near one. */
    double east = cos(end) * sin(across);
    double north = cos(start) * sin(end) - sin(start) * cos(end) * cos(across);
    double up = sin(start) * sin(end) + cos(start) * cos(end) * cos(across);
    return (struct bearing){
        .degrees = (int)(lround(atan2(east, north) / RADIANS_PER_DEGREE) + 360) % 360,
        .distance_km = (int)lround(atan2(hypot(east, north), up) * EARTH_RADIUS_KM),
    };
}
