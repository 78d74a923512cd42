#include "ui/panel/filters.h"

#include <stdlib.h>
#include <string.h>

enum { LABEL_WIDTH = 7, PICTURE_WIDTH = 24, LARGEST_PICTURE = 60, MOST_WIDTHS = 65 };

/* The widths that are shown: the table, with the one in use if the radio takes unlisted ones. */
struct widths {
    int64_t hz[MOST_WIDTHS];
    int count;
    int in_use;
};

/* The same in every mode, so that the table does not move. */
static int cell_width(const struct station *station)
{
    const struct control_caps *radio = &station_caps(station)->controls[CTL_FILTER];
    int64_t widest_hz = radio->can & CAN_UNLISTED ? radio->values[radio->value_count - 1]
                                                  : controls_of(station, CTL_FILTER).max;
    return 1 + (int)strlen(number_text(widest_hz, 0).text);
}

/* The most widths that any mode has, so that the table keeps its height. */
static int most_widths(const struct station *station)
{
    const struct control_caps *radio = &station_caps(station)->controls[CTL_FILTER];
    int64_t most = radio->by_mode ? 0 : (int64_t)radio->value_count;
    for (enum mode mode = 0; radio->by_mode && mode < MODE_UNKNOWN; mode++) {
        most = max_i64(most, (int64_t)radio->by_mode[mode].count);
    }
    return (int)most + ((radio->can & CAN_UNLISTED) != 0);
}

static int per_row(const struct station *station, int width)
{
    return (int)max_i64((width - LABEL_WIDTH - 1) / cell_width(station), 1);
}

int filters_rows(const struct station *station, int width)
{
    struct control_caps caps = controls_of(station, CTL_FILTER);
    int cells =
        most_widths(station) + (PICTURE_WIDTH + cell_width(station) - 1) / cell_width(station);
    return caps.can ? (cells + per_row(station, width) - 1) / per_row(station, width) : 0;
}

/* In AM and FM the passband lies on both sides of the carrier. */
static bool is_centred(const struct station *station)
{
    enum mode_class class = tuning_class(tuning_mode(station));
    return class == CLASS_AM || class == CLASS_FM;
}

/* Where the filter lies in the audio, as far as the controls tell. */
static struct freq_range passband(const struct station *station)
{
    const int64_t *values = station_state(station)->values.now;
    enum mode_class class = tuning_class(tuning_mode(station));
    int64_t half_hz = values[CTL_FILTER] / 2;
    int64_t centre_hz = half_hz + 200;
    if (class == CLASS_CW) {
        centre_hz =
            max_i64(controls_has(station, CTL_PITCH) ? values[CTL_PITCH] : 700, half_hz + 300);
    }
    centre_hz = is_centred(station) ? 0 : centre_hz + values[CTL_PBT];
    return (struct freq_range){centre_hz - half_hz, centre_hz + half_hz};
}

static void draw_picture(const struct panel_view *view, struct area area)
{
    struct freq_range band = passband(view->station);
    bool centred = is_centred(view->station);
    int top_khz = (int)max_i64(centred ? 5 : 3, (band.high_hz + 1199) / 1000);
    int low_khz = centred ? -top_khz : 0;
    int left = area_print(area, 0, 0, STYLE_FAINT, "%d ", low_khz);
    int width = (int)min_i64(area.width - left - 7, LARGEST_PICTURE);
    int64_t cell_hz = (top_khz - low_khz) * 1000 / max_i64(width, 1);
    enum style style = panel_view_style(view, CTL_FILTER, STYLE_ACCENT);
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

static struct widths widths_of(const struct station *station)
{
    struct control_caps caps = controls_of(station, CTL_FILTER);
    struct widths widths = {.count = (int)min_i64((int64_t)caps.value_count, MOST_WIDTHS - 1)};
    int64_t in_use_hz = station_value(station, CTL_FILTER);
    for (int i = 0; i < widths.count; i++) {
        widths.hz[i] = controls_choice(station, CTL_FILTER, (size_t)i);
        widths.in_use += widths.hz[i] < in_use_hz;
    }
    int64_t *place = &widths.hz[widths.in_use];
    if ((caps.can & CAN_UNLISTED) && in_use_hz > 0 && *place != in_use_hz) {
        memmove(place + 1, place, (size_t)(widths.count++ - widths.in_use) * sizeof *place);
        *place = in_use_hz;
    }
    widths.in_use = (int)clamp_i64(widths.in_use, 0, max_i64(widths.count - 1, 0));
    return widths;
}

void filters_draw(const struct panel_view *view, struct area area)
{
    const struct station *station = view->station;
    struct widths widths = widths_of(station);
    int count = widths.count;
    int across = per_row(station, area.width);
    int cell = cell_width(station);
    int in_use = widths.in_use;
    int shown = (int)min_i64(count, across * area.height);
    int first = (int)clamp_i64(in_use - shown / 2, 0, count - shown);
    bool known = station_knows(station, CTL_FILTER);
    area_print(area, 0, 1, STYLE_FAINT, "Filter");
    for (int i = 0; i < shown; i++) {
        area_print(area, i / across, LABEL_WIDTH + i % across * cell, STYLE_FAINT, "%*s", cell,
                   number_text(widths.hz[first + i], 0).text);
    }
    if (known) {
        struct short_text width = number_text(station_value(station, CTL_FILTER), 0);
        int at = in_use - first;
        int end = LABEL_WIDTH + (at % across + 1) * cell;
        area_print(area, at / across, end - 1 - (int)strlen(width.text),
                   panel_view_style(view, CTL_FILTER, STYLE_SELECTED), "[%s]", width.text);
    }
    int left = LABEL_WIDTH + (int)max_i64(shown % across, shown == 0) * cell + 3;
    if (known && area.width - left < PICTURE_WIDTH - 3) {
        shown += across;
        left = LABEL_WIDTH + 1;
    }
    if (known) {
        draw_picture(view, area_part(area, shown / across, left, 1, area.width - left));
    }
}

void filters_draw_settings(const struct panel_view *view, struct area area)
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
        struct short_text value = panel_view_value(view->station, control);
        if (!controls_has(view->station, control)) {
            continue;
        }
        if (column + (int)(strlen(shown[i].label) + strlen(value.text)) >= area.width - 1) {
            return;
        }
        column = area_print(area, 0, column, STYLE_FAINT, "%s ", shown[i].label);
        column = 2 + area_print(area, 0, column, panel_view_style(view, control, STYLE_PLAIN), "%s",
                                value.text);
    }
}
