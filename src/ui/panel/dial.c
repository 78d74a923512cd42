#include "ui/panel/dial.h"

#include <string.h>

#include "base/text.h"

enum { PANEL_WIDTH = 36, GAP = 3 };

/* Five rows of three dots, an octal digit each, from the top. */
static const uint16_t bitmaps[] = {075557, 026227, 071747, 071717, 055711, 074717,
                                   074757, 071111, 075757, 075717, 000700};

static const char *const segments[][3] = {
    {" _ ", "| |", "|_|"}, {"   ", "  |", "  |"}, {" _ ", " _|", "|_ "}, {" _ ", " _|", " _|"},
    {"   ", "|_|", "  |"}, {" _ ", "|_ ", " _|"}, {" _ ", "|_ ", "|_|"}, {" _ ", "  |", "  |"},
    {" _ ", "|_|", "|_|"}, {" _ ", "|_|", " _|"}, {"   ", " _ ", "   "},
};

static int scale_for(int rows)
{
    return rows >= DIAL_HUGE_ROWS ? 2 : 1;
}

static int digits_width(const char *text, int scale)
{
    int width = 0;
    for (; *text; text++) {
        width += (*text == '.' ? 2 : 4) * scale;
    }
    return width;
}

/* Room is kept for all of HF, so that the digits do not move, and for more only when it is used. */
static struct short_text longest_dial(const struct station *station)
{
    const int64_t *values = station_state(station)->values.now;
    int64_t in_use_hz = max_i64(values[CTL_FREQ_A], values[CTL_FREQ_B]);
    return number_dial(max_i64(in_use_hz, min_i64(tuning_range(station).high_hz, 99999999)));
}

static int widest(const struct station *station, int scale)
{
    return digits_width(longest_dial(station).text, scale);
}

int dial_width(const struct station *station, int rows)
{
    return 1 + widest(station, scale_for(rows)) + GAP - 1 + PANEL_WIDTH;
}

static bool dot(int glyph, int row, int column)
{
    return row < 5 && (bitmaps[glyph] >> ((4 - row) * 3 + 2 - column) & 1);
}

static void draw_digit(struct area area, int left, char digit, int scale, enum style style)
{
    static const uint32_t halves[] = {' ', 0x2580, 0x2584, 0x2588};
    int glyph = digit == '-' ? 10 : digit - '0';
    for (int row = 0; row < (scale == 1 ? 3 : 5); row++) {
        for (int column = 0; column < 3; column++) {
            int lit = scale == 1 ? dot(glyph, 2 * row, column) + 2 * dot(glyph, 2 * row + 1, column)
                                 : 3 * dot(glyph, row, column);
            char plain = (char)(scale == 1 ? segments[glyph][row][column] : " ###"[lit]);
            if (area.canvas->ascii ? plain != ' ' : lit != 0) {
                area_repeat(area, row, left + column * scale, style, halves[lit], plain, scale);
            }
        }
    }
}

/* The index in `text` of the digit that one tuning step changes, or -1. */
static int stepped_digit(const struct station *station, const char *text)
{
    int at = (int)strlen(text) - 1;
    for (int64_t step = station_value(station, CTL_STEP); step >= 10 && at >= 0; step /= 10) {
        at -= at > 0 && text[at - 1] == '.' ? 2 : 1;
    }
    return at;
}

static struct short_text dial_text(const struct station *station, enum control control)
{
    struct short_text text = longest_dial(station);
    if (station_knows(station, control)) {
        return number_dial(station_value(station, control));
    }
    for (char *at = text.text; *at; at++) {
        *at = (char)(*at == '.' ? '.' : '-');
    }
    return text;
}

static void draw_digits(const struct panel_view *view, struct area area, int scale)
{
    const struct station *station = view->station;
    enum control control = tuning_freq_control(station);
    struct short_text text = dial_text(station, control);
    enum style style = panel_view_style(
        view, control, transmit_on_air(station) && !view->slow ? STYLE_BAD : STYLE_ACCENT);
    int marked = stepped_digit(station, text.text);
    int bottom = scale == 1 ? 2 : 4;
    int left = area.width - digits_width(text.text, scale);
    for (int i = 0; text.text[i]; i++) {
        if (text.text[i] == '.') {
            area_repeat(area, bottom, left, style, scale == 1 ? 0x2580 : 0x2588,
                        scale == 1 ? '.' : '#', scale);
            left += 2 * scale;
            continue;
        }
        draw_digit(area, left, text.text[i], scale, style);
        if (i == marked) {
            area_repeat(area, bottom + 1, left, STYLE_MARK, 0x2594, '^', 3 * scale);
        }
        left += 4 * scale;
    }
}

/* "A 14.025.000 CW", padded to `digits` columns of frequency. */
static int draw_vfo(const struct panel_view *view, struct area area, int row, int column,
                    enum control freq, int digits)
{
    const struct station *station = view->station;
    bool in_use = freq == tuning_freq_control(station);
    enum control mode =
        freq == CTL_FREQ_B && controls_has(station, CTL_MODE_B) ? CTL_MODE_B : CTL_MODE_A;
    enum style usual = in_use ? STYLE_STRONG : STYLE_FAINT;
    struct short_text text = dial_text(station, freq);
    if (controls_has(station, CTL_FREQ_B)) {
        column = area_print(area, row, column, in_use ? STYLE_ACCENT : usual, "%c%c ",
                            in_use ? '>' : ' ', freq == CTL_FREQ_A ? 'A' : 'B');
    }
    column = area_print(area, row, column, panel_view_style(view, freq, usual), "%*s", digits,
                        text.text);
    int marked = stepped_digit(station, text.text);
    if (in_use && marked >= 0 && area.height < DIAL_LARGE_ROWS) {
        area_restyle(area, row, column - (int)strlen(text.text) + marked, 1, STYLE_SELECTED);
    }
    if (panel_view_unsure(view, freq) && station_knows(station, freq)) {
        area_print(area, row, column, STYLE_UNSURE, "?");
    }
    if (controls_has(station, mode) && (in_use || controls_has(station, CTL_MODE_B))) {
        column = area_print(area, row, column + 1, panel_view_style(view, mode, usual), "%s",
                            panel_view_value(station, mode).text);
    }
    return column;
}

static int draw_pair(const struct panel_view *view, struct area area, int row, int column,
                     enum control control)
{
    const struct station *station = view->station;
    if (!controls_has(station, control)) {
        return column;
    }
    const char *label = control_table[control].label;
    struct short_text value = panel_view_value(station, control);
    bool offset =
        controls_of(station, control).min < 0 || control == CTL_SPLIT || control == CTL_LOCK;
    enum style usual = offset && station_value(station, control) ? STYLE_WARNING : STYLE_PLAIN;
    if (column + (int)(strlen(label) + 1 + strlen(value.text)) > area.width) {
        return column;
    }
    column = area_print(area, row, column, STYLE_FAINT, "%s ", label);
    return 2 +
           area_print(area, row, column, panel_view_style(view, control, usual), "%s", value.text);
}

static void draw_pairs(const struct panel_view *view, struct area area, int row, int column,
                       const enum control controls[3])
{
    for (size_t i = 0; i < 3; i++) {
        bool idle = controls[i] == CTL_LOCK && !station_value(view->station, CTL_LOCK);
        column = idle ? column : draw_pair(view, area, row, column, controls[i]);
    }
}

static const enum control offsets[] = {CTL_RIT, CTL_XIT, CTL_PBT};

static void draw_panel(const struct panel_view *view, struct area area)
{
    const struct station *station = view->station;
    int digits = (int)strlen(longest_dial(station).text);
    int beside = digits + 11;
    draw_vfo(view, area, 0, 0, CTL_FREQ_A, digits);
    draw_pair(view, area, 0, beside, CTL_STEP);
    if (controls_has(station, CTL_FREQ_B)) {
        draw_vfo(view, area, 1, 0, CTL_FREQ_B, digits);
    }
    draw_pair(view, area, 1, beside, CTL_SPLIT);
    int indent = controls_has(station, CTL_FREQ_B);
    draw_pairs(view, area, 2, indent, offsets);
    const char *entry = keypad_entry(station);
    if (*entry) {
        area_print(area, 3, indent, STYLE_WARNING, "Keypad %s_", entry);
    } else {
        draw_pairs(view, area, 3, indent, (const enum control[]){CTL_LOCK, CTL_POWER, CTL_WPM});
    }
}

static void draw_lines(const struct panel_view *view, struct area area)
{
    const struct station *station = view->station;
    enum control in_use = tuning_freq_control(station);
    int column = draw_vfo(view, area, 0, !controls_has(station, CTL_FREQ_B), in_use, 0) + 1;
    if (*keypad_entry(station)) {
        area_print(area, 0, column + 1, STYLE_WARNING, "Keypad %s_", keypad_entry(station));
        return;
    }
    if (controls_has(station, CTL_FREQ_B)) {
        column =
            draw_vfo(view, area, 0, column, in_use == CTL_FREQ_A ? CTL_FREQ_B : CTL_FREQ_A, 0) + 1;
    }
    if (tuning_in_split(station, station_state(station)->values.now)) {
        column = area_print(area, 0, column, STYLE_WARNING, "split ");
    }
    draw_pair(view, area, area.height - 1, area.height > 1 ? 1 : column + 1, CTL_STEP);
    if (area.height > 1) {
        draw_pairs(view, area, 1, 16, offsets);
    }
}

void dial_draw(const struct panel_view *view, struct area area)
{
    if (area.height < DIAL_LARGE_ROWS) {
        draw_lines(view, area);
        return;
    }
    int scale = scale_for(area.height);
    int width = widest(view->station, scale);
    draw_digits(view, area_part(area, 0, 1, area.height, width), scale);
    draw_panel(view, area_part(area, scale - 1, width + GAP, DIAL_LARGE_ROWS, area.width));
}
