#include "ui/filters.h"

#include <stdlib.h>
#include <string.h>

enum { LABEL_WIDTH = 7, PICTURE_WIDTH = 24, LARGEST_PICTURE = 60 };

static int cell_width(const struct station *station)
{
    return 1 + (int)strlen(number_text(abilities_of(station, CTL_FILTER).max, 0).text);
}

static int per_row(const struct station *station, int width)
{
    return (int)max_i64((width - LABEL_WIDTH - 1) / cell_width(station), 1);
}

int filters_rows(const struct station *station, int width)
{
    struct control_caps caps = abilities_of(station, CTL_FILTER);
    int cells =
        (int)caps.value_count + (PICTURE_WIDTH + cell_width(station) - 1) / cell_width(station);
    return caps.can ? (cells + per_row(station, width) - 1) / per_row(station, width) : 0;
}

/* Where the filter lies in the audio, as far as the controls tell. */
static struct freq_range passband(const struct station *station)
{
    const int64_t *values = station->values.now;
    enum mode_class class = tuning_class(tuning_mode(station));
    int64_t half_hz = values[CTL_FILTER] / 2;
    int64_t centre_hz = half_hz + 200;
    if (class == CLASS_CW) {
        centre_hz =
            max_i64(abilities_has(station, CTL_PITCH) ? values[CTL_PITCH] : 700, half_hz + 300);
    }
    centre_hz = class >= CLASS_AM ? 0 : centre_hz + values[CTL_PBT];
    return (struct freq_range){centre_hz - half_hz, centre_hz + half_hz};
}

static void draw_picture(const struct scene *scene, struct area area)
{
    struct freq_range band = passband(scene->station);
    bool centred = tuning_class(tuning_mode(scene->station)) >= CLASS_AM;
    int top_khz = (int)max_i64(centred ? 5 : 3, (band.high_hz + 1199) / 1000);
    int low_khz = centred ? -top_khz : 0;
    int left = area_print(area, 0, 0, STYLE_FAINT, "%d ", low_khz);
    int width = (int)min_i64(area.width - left - 7, LARGEST_PICTURE);
    int64_t cell_hz = (top_khz - low_khz) * 1000 / max_i64(width, 1);
    enum style style = scene_style(scene, CTL_FILTER, STYLE_ACCENT);
    for (int i = 0; i < width; i++) {
        int64_t from_hz = low_khz * 1000 + i * cell_hz;
        int64_t inside_hz =
            min_i64(from_hz + cell_hz, band.high_hz) - max_i64(from_hz, band.low_hz);
        int level = (int)clamp_i64((inside_hz * 7 + cell_hz - 1) / cell_hz, 0, 7);
        area_repeat(area, 0, left + i, level ? style : STYLE_FAINT, (uint32_t)(0x2581 + level),
                    "_--==###"[level], 1);
    }
    area_print(area, 0, left + width + 1, STYLE_FAINT, "%d kHz", top_khz);
}

static size_t index_in_use(const struct station *station, size_t count)
{
    size_t index = 0;
    while (index + 1 < count &&
           abilities_choice(station, CTL_FILTER, index) < station->values.now[CTL_FILTER]) {
        index++;
    }
    return index;
}

void filters_draw(const struct scene *scene, struct area area)
{
    const struct station *station = scene->station;
    int count = (int)abilities_of(station, CTL_FILTER).value_count;
    int across = per_row(station, area.width);
    int cell = cell_width(station);
    int in_use = (int)index_in_use(station, (size_t)count);
    int shown = (int)min_i64(count, across * area.height);
    int first = (int)clamp_i64(in_use - shown / 2, 0, count - shown);
    bool known = station->values.slots[CTL_FILTER].known;
    area_print(area, 0, 1, STYLE_FAINT, "Filter");
    for (int i = 0; i < shown; i++) {
        area_print(
            area, i / across, LABEL_WIDTH + i % across * cell, STYLE_FAINT, "%*s", cell,
            number_text(abilities_choice(station, CTL_FILTER, (size_t)first + (size_t)i), 0).text);
    }
    if (known) {
        struct short_text width = number_text(station->values.now[CTL_FILTER], 0);
        int at = in_use - first;
        int end = LABEL_WIDTH + (at % across + 1) * cell;
        area_print(area, at / across, end - 1 - (int)strlen(width.text),
                   scene_style(scene, CTL_FILTER, STYLE_SELECTED), "[%s]", width.text);
    }
    int left = LABEL_WIDTH + (int)max_i64(shown % across, shown == 0) * cell + 3;
    if (known && area.width - left < PICTURE_WIDTH - 3) {
        shown += across;
        left = LABEL_WIDTH + 1;
    }
    if (known) {
        draw_picture(scene, area_part(area, shown / across, left, 1, area.width - left));
    }
}

void filters_draw_settings(const struct scene *scene, struct area area)
{
    static const struct {
        enum control control;
        const char *label;
    } shown[] = {
        {CTL_OPERATE, "State"},
        {CTL_AGC, "AGC"},
        {CTL_ATT, "ATT"},
        {CTL_NB, "NB"},
        {CTL_NR, "NR"},
        {CTL_NOTCH, "Notch"},
        {CTL_VOLUME, "Vol"},
        {CTL_RFGAIN, "RF"},
        {CTL_SQUELCH, "Sql"},
        {CTL_VOX, "VOX"},
        {CTL_KEYER_TYPE, "Keyer"},
        {CTL_PREAMP, "Preamp"},
        {CTL_CONVERTER, "Converter"},
        {CTL_SPARE, "Spare"},
        {CTL_MIC, "Mic"},
        {CTL_PROCESSOR, "Proc"},
        {CTL_RIT_SWITCH, "RIT"},
        {CTL_PITCH, "Pitch"},
    };
    int column = 1;
    for (size_t i = 0; i < COUNT_OF(shown); i++) {
        enum control control = shown[i].control;
        struct short_text value = scene_value(scene->station, control);
        if (!abilities_has(scene->station, control)) {
            continue;
        }
        if (column + (int)(strlen(shown[i].label) + strlen(value.text)) >= area.width - 1) {
            return;
        }
        column = area_print(area, 0, column, STYLE_FAINT, "%s ", shown[i].label);
        column = 2 + area_print(area, 0, column, scene_style(scene, control, STYLE_PLAIN), "%s",
                                value.text);
    }
}
