#include "ui/panel/meters.h"

#include <string.h>

#include "base/text.h"
#include "station/station.h"

enum { LABEL_WIDTH = 5, S9 = 900, S_FULL = 1900, SWR_FULL = 500, WIDE = 72 };

struct bar {
    int64_t value;
    int64_t full;
    int64_t peak;      /* 0 for none */
    int64_t warn_from; /* the part above is drawn as a warning */
    enum style style;
};

static void draw_bar(const struct panel_view *view, struct area area, struct bar bar)
{
    int64_t full = max_i64(bar.full, 1);
    int eighths = (int)(clamp_i64(bar.value, 0, full) * area.width * 8 / full);
    int peak = (int)((clamp_i64(bar.peak, 0, full) * area.width - 1) / full);
    if (view->slow || area.canvas->ascii) {
        eighths = (eighths + 4) / 8 * 8;
    }
    for (int column = 0; column < area.width; column++) {
        int lit = (int)clamp_i64(eighths - column * 8, 0, 8);
        bool high = bar.warn_from && column * full >= bar.warn_from * area.width;
        enum style style = high && !view->slow ? STYLE_WARNING : bar.style;
        style = link_lively(view->station) ? style : STYLE_UNSURE;
        if (lit > 0) {
            area_repeat(area, 0, column, style, (uint32_t)(0x2590 - lit), '#', 1);
        } else if (column == peak && bar.peak > 0) {
            area_repeat(area, 0, column, STYLE_STRONG, 0x2502, '|', 1);
        } else {
            area_repeat(area, 0, column, STYLE_FAINT, 0xB7, '.', 1);
        }
    }
}

/* A label, a bar, and `text_width` columns for the figure after it. */
static void draw_meter(const struct panel_view *view, struct area area, const char *label,
                       struct bar bar, const char *figure, int text_width)
{
    int width = area.width - LABEL_WIDTH - text_width - 1;
    enum style style = bar.style == STYLE_BAD ? STYLE_BAD : STYLE_STRONG;
    area_print(area, 0, 1, STYLE_FAINT, "%s", label);
    draw_bar(view, area_part(area, 0, LABEL_WIDTH, 1, width), bar);
    area_print(area, 0, LABEL_WIDTH + width + 1, link_lively(view->station) ? style : STYLE_UNSURE,
               "%s", figure);
}

static const char *estimate_mark(const struct station *station, enum control control)
{
    return controls_of(station, control).can & CAN_ESTIMATE ? "~" : "";
}

/* What stands in a meter's figure while there is no reading. */
static const char *no_figure(const struct station *station, enum control control)
{
    return station_state(station)->radio.withdrawn[control] ? "-" : "";
}

static void draw_history(const struct panel_view *view, struct area area)
{
    int count = (int)min_i64(area.width, METER_HISTORY_LENGTH);
    const int16_t *history = view->readings->history + METER_HISTORY_LENGTH - count;
    for (int i = 0; i < count && !view->slow; i++) {
        int level = (int)clamp_i64(history[i] / 200, 0, 7);
        if (history[i] > 0) {
            area_repeat(area, 0, i, STYLE_GOOD, (uint32_t)(0x2581 + level), "_.,-=+*#"[level], 1);
        }
    }
}

static void draw_scale(struct area area)
{
    static const struct {
        int at;
        const char *text;
    } marks[] = {{100, "1"}, {300, "3"},    {500, "5"},    {700, "7"},
                 {900, "9"}, {1233, "+20"}, {1567, "+40"}, {1900, "+60"}};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        int column = (marks[i].at * area.width - 1) / S_FULL - (int)strlen(marks[i].text) / 2;
        area_print(area, 0, (int)min_i64(column, area.width - 3), STYLE_FAINT, "%s", marks[i].text);
    }
}

static void draw_signal(const struct panel_view *view, struct area area)
{
    enum { FIGURE_WIDTH = 7 };
    const struct meter_history *readings = view->readings;
    const char *mark = estimate_mark(view->station, CTL_SMETER);
    int64_t level = readings->signal_figure;
    int over_db = (int)divide_rounded((level - S9) * 6, 100);
    int width = area.width < WIDE ? area.width : area.width * 5 / 8 + 1;
    char figure[16];
    text_copy(figure, sizeof figure, no_figure(view->station, CTL_SMETER));
    if (readings->known[CTL_SMETER]) {
        text_format(figure, sizeof figure, "%s%s", mark, values_smeter_text(level).text);
    }
    draw_meter(view, area_part(area, 0, 0, 1, width), "S",
               (struct bar){readings->values[CTL_SMETER], S_FULL, readings->signal_peak.value, S9,
                            STYLE_GOOD},
               figure, FIGURE_WIDTH);
    draw_scale(area_part(area, 1, LABEL_WIDTH, 1, width - LABEL_WIDTH - FIGURE_WIDTH - 1));
    if (readings->known[CTL_SMETER] && !view->slow) {
        area_print(area, 0, width, STYLE_FAINT, "~%d dBm", over_db - 73);
    }
    if (readings->known[CTL_DSP_LEVEL] && !view->slow && width < area.width) {
        area_print(area, 1, width, STYLE_FAINT, "DSP %s",
                   values_text(CTL_DSP_LEVEL, readings->dsp_figure).text);
    }
    draw_history(view, area_part(area, 0, width + 10, 1, area.width - width - 11));
}

static void draw_level(const struct panel_view *view, struct area area, enum control control,
                       enum style style)
{
    const struct station *station = view->station;
    const struct meter_history *readings = view->readings;
    if (!controls_has(station, control)) {
        return;
    }
    struct control_caps caps = controls_of(station, control);
    int64_t peak = control == CTL_FORWARD ? readings->forward_peak.value : 0;
    int64_t shown = max_i64(readings->values[control], peak);
    char figure[16];
    text_copy(figure, sizeof figure, no_figure(station, control));
    if (readings->known[control] && (caps.can & CAN_RELATIVE)) {
        text_format(figure, sizeof figure, "%d%%", (int)divide_rounded(shown, 10));
    } else if (readings->known[control] && control == CTL_ALC) {
        text_format(figure, sizeof figure, "%d%%", (int)shown);
    } else if (readings->known[control]) {
        text_format(figure, sizeof figure, "%s%s %s", estimate_mark(station, control),
                    values_text(control, shown).text, controls_unit(station, control));
    }
    const char *label = control_table[control].label;
    if (strlen(label) >= LABEL_WIDTH) {
        label = control == CTL_SUPPLY ? "DC" : "PA";
    }
    draw_meter(view, area, label, (struct bar){readings->values[control], caps.max, peak, 0, style},
               figure, 9);
}

static void draw_swr(const struct panel_view *view, struct area area)
{
    const struct station *station = view->station;
    int64_t swr = view->readings->last_swr;
    char figure[16];
    text_copy(figure, sizeof figure, no_figure(station, CTL_SWR));
    if (swr > 0) {
        text_format(figure, sizeof figure, "%s%s", estimate_mark(station, CTL_SWR),
                    number_text(divide_rounded(swr, 10), 1).text);
    }
    if (controls_has(station, CTL_SWR)) {
        enum style style = swr > station_state(station)->options.swr_limit ? STYLE_BAD : STYLE_GOOD;
        draw_meter(view, area, "SWR", (struct bar){swr - 100, SWR_FULL - 100, 0, 100, style},
                   figure, 5);
    } else if (view->readings->values[CTL_HIGH_SWR]) {
        area_print(area, 0, 1, STYLE_BAD, "HIGH SWR");
    }
}

/* What has been sent runs off to the left, and the character now sounding is highlighted. */
static void draw_morse(const struct panel_view *view, struct area area)
{
    const struct keyer *keyer = &station_state(view->station)->keyer;
    struct area text = area_part(area, 0, LABEL_WIDTH, 1, area.width - LABEL_WIDTH - 1);
    size_t first = keyer->at;
    size_t jump = (size_t)max_i64(text.width / 2, 1);
    first -= view->slow ? first % jump : (size_t)min_i64((int64_t)first, (int64_t)jump);
    area_print(area, 0, 1, STYLE_FAINT, "CW");
    int column = 0;
    for (size_t i = first; i < keyer->count && column < text.width; i++) {
        enum style style = i == keyer->at ? STYLE_SELECTED : STYLE_STRONG;
        column = area_print(text, 0, column, i < keyer->at ? STYLE_FAINT : style, "%s",
                            keyer->symbols[i].text);
    }
}

static void draw_power(const struct panel_view *view, struct area area)
{
    const struct station *station = view->station;
    int split = area.width < WIDE ? area.width / 2 + 3 : area.width * 5 / 8 + 3;
    struct area left = area_part(area, 0, 0, area.height, split);
    struct area right = area_part(area, 0, split - 2, area.height, area.width);
    enum control second = controls_has(station, CTL_ALC) ? CTL_ALC : CTL_REFLECTED;
    if (second == CTL_ALC && area.height == 1 && area.width >= WIDE) {
        int half = split / 2 + 2;
        draw_level(view, area_part(left, 0, 0, 1, half), CTL_FORWARD, STYLE_ACCENT);
        draw_level(view, area_part(left, 0, half - 2, 1, split), CTL_ALC, STYLE_WARNING);
    } else {
        draw_level(view, left, CTL_FORWARD, STYLE_ACCENT);
        draw_level(view, area_part(left, 1, 0, 1, left.width), second, STYLE_WARNING);
    }
    draw_swr(view, right);
    if (keyer_busy(station) && area.height > 1) {
        draw_morse(view,
                   area_part(controls_has(station, second) ? right : area, 1, 0, 1, area.width));
    } else if (keyer_busy(station)) {
        area_clear(area_part(left, 0, 0, 1, split - 2));
        draw_morse(view, area_part(left, 0, 0, 1, split - 1));
    }
}

static void draw_supply(const struct panel_view *view, struct area area)
{
    bool stacked = area.height > 1;
    int width = area.width < WIDE ? area.width : area.width * 5 / 8 + 3;
    width = stacked ? width : area.width / 2;
    draw_level(view, area_part(area, 0, 0, 1, width), CTL_SUPPLY, STYLE_GOOD);
    draw_level(view, area_part(area, stacked, stacked ? 0 : width, 1, width), CTL_DRAIN,
               STYLE_GOOD);
}

void meters_draw(const struct panel_view *view, struct area area)
{
    int power_rows = area.height == 1 ? transmit_on_air(view->station) : area.height / 2;
    struct area upper = area_part(area, 0, 0, area.height - power_rows, area.width);
    if (controls_has(view->station, CTL_SMETER)) {
        draw_signal(view, upper);
    } else {
        draw_supply(view, upper);
    }
    draw_power(view, area_part(area, upper.height, 0, power_rows, area.width));
}
