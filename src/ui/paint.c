#include "ui/paint.h"

#include "base/fingerprint.h"
#include "ui/input/command_line.h"
#include "ui/pane/panes.h"
#include "ui/panel/dial.h"
#include "ui/panel/filters.h"
#include "ui/panel/header.h"
#include "ui/panel/meters.h"
#include "ui/terminal/paragraph.h"
#include "ui/tiles.h"
#include "ui/title_bars.h"

#define FRAME_US (25 * US_PER_MS)
#define OVERDUE_US (150 * US_PER_MS)
#define OWN_CHANGE_US (1 * US_PER_S)
/* No frame starts this close to a keyer edge. */
#define FRAME_WORK_US (3 * US_PER_MS)

enum { MOST_NOTE_ROWS = 4 };

static bool is_overdue(const struct console *console, int64_t now_us)
{
    return console->pending_us != NEVER && now_us - console->pending_us >= OVERDUE_US;
}

static struct panel_view panel_view_of(const struct console *console, int64_t now_us)
{
    return (struct panel_view){
        .shell = console->shell,
        .station = console->shell->station,
        .readings = &console->shown_readings,
        .now_us = now_us,
        .slow = console->display.rate_bps > 0,
        .overdue = is_overdue(console, now_us),
    };
}

static void mix(uint64_t *hash, int64_t value)
{
    *hash = fingerprint_add(*hash, (uint64_t)value);
}

static uint64_t settings_fingerprint(const struct console *console, int64_t now_us)
{
    const struct station *station = console->shell->station;
    bool overdue = is_overdue(console, now_us);
    uint64_t hash = 1;
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (control_is(control, TRAIT_READING)) {
            continue;
        }
        const struct slot *slot = &station_state(station)->values.slots[control];
        mix(&hash, station_value(station, control));
        mix(&hash, station_knows(station, control));
        mix(&hash, slot->delivered);
        mix(&hash, overdue && slot->state != SLOT_SETTLED);
    }
    return hash;
}

/* Covers what must be shown at once, even on a slow line. */
static uint64_t urgent_fingerprint(const struct station *station)
{
    uint64_t hash = 1;
    mix(&hash, transmit_on_air(station));
    mix(&hash, keyer_busy(station));
    mix(&hash, link_ready(station));
    mix(&hash, station_state(station)->route.stalled_since_us != 0);
    mix(&hash, station_state(station)->tx.phase);
    mix(&hash, station_state(station)->tx.forced.kind);
    for (const char *at = keypad_entry(station); *at; at++) {
        mix(&hash, *at);
    }
    return hash;
}

static struct area inset(struct area area)
{
    return area_part(area, 0, 1, area.height, area.width - 1);
}

/* While the messages are out of view, the newest message takes the legend's place for a while. */
static void draw_flash(const struct console *console, int64_t now_us)
{
    const struct shown_message *newest = pane_messages_back(console->messages, 0);
    struct area legend = console->layout.areas[ZONE_LEGEND];
    bool in_view = console->layout.tile_count > 1 || console->pane == &messages_pane ||
                   console->answer.shown_rows > 0;
    if (!newest || in_view || now_us >= console->flash_until_us) {
        return;
    }
    int rows = (int)min_i64(paragraph_rows(inset(legend), newest->text), MOST_NOTE_ROWS - 1);
    struct area area =
        area_part(area_whole(legend.canvas), legend.top + 1 - rows, 0, rows, legend.width);
    area_clear(area);
    paragraph_draw(inset(area), 0, newest->style, newest->text);
}

static void draw_legend(const struct console *console, int64_t now_us)
{
    struct contexts contexts = console_state_contexts(console, true);
    area_clear(console->layout.areas[ZONE_LEGEND]);
    legend_draw(console->shell, &contexts, console->layout.areas[ZONE_LEGEND]);
    draw_flash(console, now_us);
}

static void draw_panel(const struct panel_view *view, const struct layout *layout)
{
    const struct area *areas = layout->areas;
    header_draw(view, areas[ZONE_HEADER]);
    dial_draw(view, areas[ZONE_DIAL]);
    meters_draw(view, areas[ZONE_METERS]);
    if (areas[ZONE_FILTERS].height > 0) {
        filters_draw(view, areas[ZONE_FILTERS]);
    }
    filters_draw_settings(view, areas[ZONE_SETTINGS]);
}

static void paint_command_line(struct area area, const char *prompt)
{
    command_line_scroll(area, prompt);
    command_line_draw(area, prompt);
}

static void paint_too_small(const struct panel_view *view, struct area whole)
{
    struct area last_row = area_part(whole, whole.height - 1, 0, whole.height > 1, whole.width);
    header_draw(view, area_part(whole, 0, 0, 1, whole.width));
    dial_draw(view, area_part(whole, 1, 0, 1, whole.width));
    paragraph_draw(whole, 2, STYLE_WARNING, "Make the terminal at least 40x10.");
    area_clear(last_row);
    paint_command_line(last_row, "> ");
}

/* Decides where everything goes, and which panes are in view. */
static void arrange(struct console *console, const char *alert)
{
    const struct station *station = console->shell->station;
    struct area whole = area_whole(&console->canvas);
    const struct form *form =
        arrangement_form(tiles_arrangement(console), whole.width, whole.height);
    bool tiled = arrangement_tile_count(form) > 1;
    int width = layout_panel_width(form, whole.width);
    int alert_rows = *alert ? paragraph_rows(inset(area_part(whole, 0, 0, 1, width)), alert) : 0;
    /* On a slow line, the tiles' bars take the time that the huge digits would. */
    bool saves_bytes = tiled && console_state_saves_bytes(console);
    console->form = form;
    console->layout = layout_make(&(struct layout_request){
        .screen = whole,
        .form = form,
        .filter_rows = filters_rows(station, width),
        .alert_rows = (int)min_i64(alert_rows, MOST_NOTE_ROWS),
        .large_dial_fits = width >= dial_width(station, DIAL_LARGE_ROWS),
        .huge_dial_fits = width >= dial_width(station, DIAL_HUGE_ROWS) && !saves_bytes,
        .tall_pane = console->pane->tall,
    });
    size_t messages = arrangement_tile_of(form, &messages_pane);
    console->message_rows = tiled ? console->layout.tiles[messages].body.height : 0;
    if (console->long_answer) {
        layout_enlarge(&console->layout, form, messages);
    }
    tiles_choose(console);
}

static void paint_all(struct console *console, int64_t now_us)
{
    struct panel_view view = panel_view_of(console, now_us);
    struct area whole = area_whole(&console->canvas);
    area_clear(whole);
    area_mark_echo(whole);
    if (whole.width < LAYOUT_LEAST_WIDTH || whole.height < LAYOUT_LEAST_HEIGHT) {
        console->layout = (struct layout){0};
        paint_too_small(&view, whole);
        return;
    }
    struct buf alert = {0};
    header_alert(view.station, &alert);
    arrange(console, buf_text(&alert));
    const struct area *areas = console->layout.areas;
    draw_panel(&view, &console->layout);
    paragraph_draw(inset(areas[ZONE_ALERT]), 0, STYLE_BAD, buf_text(&alert));
    buf_free(&alert);
    title_bars_draw(console);
    if (console_state_editing(console)) {
        paint_command_line(areas[ZONE_PROMPT], console->prompting ? " :" : " > ");
    } else {
        area_place_cursor(areas[ZONE_PROMPT], 0, 1);
    }
    tiles_paint_all(console, now_us);
    answer_paint(console);
    draw_legend(console, now_us);
}

/* Draws what may be left out when the line is busy: the meters, and a pane that has changed. */
static void paint_optional(struct console *console, int64_t now_us)
{
    console->shown_readings = console->readings;
    console->meters_dirty = false;
    console->dirty |= console->stale;
    console->frame_us = now_us + FRAME_US;
    struct panel_view view = panel_view_of(console, now_us);
    struct area meters = console->layout.areas[ZONE_METERS];
    if (meters.height == 0 || console->dirty) {
        return;
    }
    area_clear(meters);
    meters_draw(&view, meters);
    if (tiles_changed(console)) {
        tiles_paint_changed(console, now_us);
        draw_legend(console, now_us);
    }
    answer_paint(console);
}

static void notice_changes(struct console *console, int64_t now_us)
{
    const struct station *station = console->shell->station;
    bool may_be_overdue = console->pending_us != NEVER;
    if (station_state(station)->revision != console->revision || may_be_overdue ||
        now_us >= meter_history_due_us(&console->readings, station)) {
        console->revision = station_state(station)->revision;
        console->pending_us =
            values_pending(station) ? min_i64(console->pending_us, now_us) : NEVER;
        uint64_t settings = settings_fingerprint(console, now_us);
        uint64_t urgent = urgent_fingerprint(station);
        console->stale |= settings != console->settings_fingerprint;
        bool urgent_change = urgent != console->urgent_fingerprint;
        console->dirty |= urgent_change;
        console->settings_fingerprint = settings;
        console->urgent_fingerprint = urgent;
        console->meters_dirty |= meter_history_take(&console->readings, station, now_us) ||
                                 station_state(station)->keyer.passed != console->morse_revision;
        console->morse_revision = station_state(station)->keyer.passed;
        if (urgent_change) {
            console->shown_readings = console->readings;
        }
    }
    console->meters_dirty |= tiles_changed(console);
    if (now_us >= console->tick_us) {
        console->stale = true;
        console->dirty |= transmit_busy(station); /* for the countdown */
        console->tick_us = now_us + US_PER_S - clock_utc_us() % US_PER_S;
    }
    /* A scan or a client can tune faster than a slow line can show. Only the operator's own changes
     * are drawn at once there. */
    bool own =
        now_us - console->key_us < OWN_CHANGE_US && !values_borrowed(station, BORROWER_STEPPER);
    console->dirty |= console->stale && (own || !console->display.rate_bps);
    console->meters_dirty |= console->stale && !console->dirty;
}

int64_t paint_update(struct console *console, int64_t now_us)
{
    struct display *display = &console->display;
    notice_changes(console, now_us);
    if (!loop_has_time(console->shell->loop, FRAME_WORK_US, now_us)) {
        return NEVER;
    }
    int64_t optional_us = max_i64(display_optional_us(display), console->frame_us);
    bool optional = console->meters_dirty && now_us >= optional_us;
    if (optional) {
        paint_optional(console, now_us);
    }
    if (console->dirty) {
        paint_all(console, now_us);
    }
    int64_t next_us = min_i64(console->tick_us,
                              meter_history_due_us(&console->readings, console->shell->station));
    if (optional || console->dirty || display->behind) {
        console->stale &= !console->dirty;
        console->dirty = false;
        next_us = min_i64(next_us, display_update(display, &console->canvas, now_us));
    }
    if (console->meters_dirty) {
        next_us = min_i64(next_us, max_i64(display_optional_us(display), console->frame_us));
    }
    if (console->pending_us != NEVER && !is_overdue(console, now_us)) {
        next_us = min_i64(next_us, console->pending_us + OVERDUE_US);
    }
    return next_us;
}
