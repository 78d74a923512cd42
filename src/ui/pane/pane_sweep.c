/* The band scope with its waterfall, and the SWR curve. */
#include <stdlib.h>
#include <string.h>

#include "base/fingerprint.h"
#include "base/text.h"
#include "command/cmd/cmd_sweep.h"
#include "ui/pane/panes.h"
#include "ui/pane/peak_labels.h"
#include "ui/pane/plot.h"
#include "ui/terminal/paragraph.h"

enum { SCALE_WIDTH = 5, PROGRESS_WIDTH = 10, WATERFALL_FROM_ROWS = 7, WIDE = 70, PAGES = 10 };

enum { LARGE_CHANGE = 100 }; /* in hundredths of an S-unit */

static const struct plot_label signal_labels[] = {
    {900, "S9"}, {1900, "+60"}, {1567, "+40"}, {1233, "+20"}, {500, "S5"},
    {100, "S1"}, {700, "S7"},   {300, "S3"},   {0, NULL},
};
static const struct plot_label swr_labels[] = {
    {1000, "10"}, {600, "6"},   {400, "4"},   {300, "3"}, {200, "2"},
    {100, "1"},   {150, "1.5"}, {250, "2.5"}, {0, NULL},
};

/* The scale grows in a few large steps, since each redraws the whole plot. */
static const int64_t signal_tops[] = {1233, 1567, 1900};
static const int64_t swr_tops[] = {300, 400, 600, 1000};

struct cursor {
    uint64_t serial; /* of the sweep that the rest is about */
    size_t count;    /* its points; after a new link, a serial can come again */
    bool *marks;
    int16_t *shown; /* the levels; on a slow line they follow only large changes */
    size_t best;
    size_t at;
    bool moved; /* until then it follows the best point */
    size_t top; /* index of the scale */
    struct peak_labels labels;
};

static const struct sweep_state *sweep_state_of(const struct pane_view *view)
{
    return table_context(&view->shell->table, &sweep_feature);
}

static const struct sweep *sweep_of(const struct pane_view *view)
{
    return &station_state(view->station)->sweep;
}

static bool is_swr(const struct sweep *sweep)
{
    return sweep->plan.kind == &sweep_swr;
}

/* Brings the cursor up to date with the readings. */
static struct cursor *update_cursor(const struct pane_call *call, const struct sweep *sweep)
{
    struct cursor *cursor = call->state;
    size_t count = sweep->plan.grid.count;
    if (cursor->serial != sweep->serial || cursor->count != count) {
        *cursor = (struct cursor){.serial = sweep->serial,
                                  .count = count,
                                  .marks = must_resize(cursor->marks, count, sizeof(bool)),
                                  .shown = must_resize(cursor->shown, count, sizeof(int16_t))};
        memcpy(cursor->shown, sweep->levels, count * sizeof(int16_t));
    }
    cursor->best = sweep_mark(sweep, cursor->marks);
    /* After the first pass the cursor stays put, since fading keeps changing the best point. */
    if (!cursor->moved && cursor->best < count) {
        cursor->at = cursor->best;
        cursor->moved = sweep->passes > 0;
    }
    const int64_t *tops = is_swr(sweep) ? swr_tops : signal_tops;
    size_t last = (is_swr(sweep) ? COUNT_OF(swr_tops) : COUNT_OF(signal_tops)) - 1;
    for (size_t i = 0; i < count; i++) {
        if (!call->view.slow || cursor->shown[i] == SWEEP_UNREAD ||
            abs(cursor->shown[i] - sweep->levels[i]) > LARGE_CHANGE) {
            cursor->shown[i] = sweep->levels[i];
        }
        while (cursor->top < last && sweep->levels[i] > tops[cursor->top] + 50) {
            cursor->top++;
        }
    }
    return cursor;
}

static int percent_of(const struct sweep *sweep, bool slow)
{
    int percent = (int)(100 * sweep->done / sweep->plan.grid.count);
    return slow ? percent / PROGRESS_WIDTH * PROGRESS_WIDTH : percent;
}

static int draw_reading(const struct sweep *sweep, const struct cursor *cursor, struct area area)
{
    int64_t level = cursor->shown[cursor->at];
    if (level == SWEEP_UNREAD || (!cursor->moved && cursor->best == sweep->plan.grid.count)) {
        return sweep->stepper.running ? 0 : area_print(area, 0, 1, STYLE_FAINT, "No signal");
    }
    int column = area_print(area, 0, 1, STYLE_STRONG, "%s",
                            number_dial(sweep_dial_hz(sweep, cursor->at)).text);
    if (!is_swr(sweep)) {
        const char *call = peak_labels_call_at(&cursor->labels, cursor->at);
        column =
            area_print(area, 0, column + 1, STYLE_ACCENT, "%-5s", values_smeter_text(level).text);
        return area_print(area, 0, column + (*call != '\0'), STYLE_STRONG, "%s", call);
    }
    return area_print(area, 0, column + 1, STYLE_ACCENT, "SWR %s%s", number_text(level, 2).text,
                      cursor->at == cursor->best ? " min" : "    ");
}

static void draw_status(const struct pane_view *view, const struct sweep *sweep,
                        const struct cursor *cursor, struct area area)
{
    const struct grid *grid = &sweep->plan.grid;
    int used = draw_reading(sweep, cursor, area);
    char state[32] = "";
    int right = area.width - 1;
    if (sweep->stepper.running && !(view->slow && sweep->passes > 0)) {
        right -= PROGRESS_WIDTH + 2;
        plot_progress(area, 0, right--, PROGRESS_WIDTH, percent_of(sweep, view->slow));
    }
    if (sweep->plan.passes != 1) {
        text_format(state, sizeof state, "pass %s",
                    number_text(sweep->passes + sweep->stepper.running, 0).text);
    } else if (!sweep->stepper.running && sweep->passes == 0 && sweep->done < grid->count) {
        text_copy(state, sizeof state, "cut short");
    }
    right -= area_text_width(area, state);
    if (right > used) {
        area_print(area, 0, right, STYLE_FAINT, "%s", state);
    }
    if (area.width >= WIDE) {
        area_print(area, 0, (int)max_i64(used + 1, 27), STYLE_FAINT, "%s-%s kHz by %s",
                   number_brief(grid->low_hz, 3).text,
                   number_brief(grid_hz(grid, grid->count - 1), 3).text,
                   number_brief(grid->step_hz, 3).text);
    }
}

static enum style style_of(const struct pane_view *view, const struct sweep *sweep, int64_t level)
{
    if (view->slow) {
        return STYLE_PLAIN; /* A change of colour costs several characters. */
    }
    if (!is_swr(sweep)) {
        return level > 900 ? STYLE_WARNING : STYLE_GOOD;
    }
    return level <= 200 ? STYLE_GOOD : level <= 300 ? STYLE_WARNING : STYLE_BAD;
}

static int row_above(const struct plot *plot, struct area area, const struct cursor *cursor,
                     int column)
{
    return area.height - 1 -
           plot_bar_rows(plot, area, plot_level(plot, area, cursor->shown, column));
}

static void draw_bars(const struct pane_view *view, const struct sweep *sweep,
                      const struct plot *plot, struct area area)
{
    const struct cursor *cursor = view->state;
    for (int column = 0; column < area.width; column++) {
        int64_t level = plot_level(plot, area, cursor->shown, column);
        plot_bar(plot, area, column, level, style_of(view, sweep, level));
    }
    if (cursor->moved || cursor->best < plot->grid->count) {
        int column = plot_column(plot, area, cursor->at);
        for (int row = row_above(plot, area, cursor, column); row >= 0; row--) {
            area_repeat(area, row, column, STYLE_ACCENT, 0x2502, '|', 1);
        }
    }
    peak_labels_draw(&cursor->labels, plot, cursor->shown, area);
    if (is_swr(sweep) && cursor->best < plot->grid->count) {
        int column = plot_column(plot, area, cursor->best);
        area_repeat(area, row_above(plot, area, cursor, column), column, STYLE_STRONG, 0x25BC, 'v',
                    1);
    }
}

/* The newest pass is at the top. On a slow line nothing scrolls: each pass takes the row of the
 * oldest, and a mark shows which. */
static void draw_waterfall(const struct pane_view *view, const struct sweep *sweep,
                           const struct plot *plot, struct area area)
{
    struct area shades = area_part(area, 0, SCALE_WIDTH, area.height, area.width - SCALE_WIDTH - 1);
    for (int age = 0; age < area.height; age++) {
        int64_t pass = sweep->passes - 1 - age;
        const int16_t *levels = sweep_pass(sweep, pass);
        int row = view->slow ? (int)((pass + area.height) % area.height) : age;
        if (levels) {
            plot_shades(plot, shades, row, levels);
            area_print(area, row, 0, STYLE_FAINT, "%*s", SCALE_WIDTH - 1, age == 0 ? "new" : "");
        }
        area_repeat(area, age, SCALE_WIDTH - 1, STYLE_FAINT, 0x2502, '|', 1);
    }
}

static void draw_sweep(const struct pane_view *view, const struct sweep *sweep, struct area area)
{
    const struct cursor *cursor = view->state;
    bool swr = is_swr(sweep);
    struct plot plot = {&sweep->plan.grid, swr ? 100 : 0,
                        (swr ? swr_tops : signal_tops)[cursor->top], swr, view->slow};
    bool has_waterfall = sweep->plan.passes != 1 && area.height >= WATERFALL_FROM_ROWS;
    int waterfall_rows = has_waterfall ? (area.height - 2) * 2 / 5 : 0;
    int rows = area.height - 2 - waterfall_rows;
    int width = area.width - SCALE_WIDTH - 1;
    struct area axis = area_part(area, rows + 1, SCALE_WIDTH, 1, width);
    draw_status(view, sweep, cursor, area);
    plot_scale(&plot, area_part(area, 1, 0, rows, SCALE_WIDTH), swr ? swr_labels : signal_labels);
    draw_bars(view, sweep, &plot, area_part(area, 1, SCALE_WIDTH, rows, width));
    area_print(area, rows + 1, 1, STYLE_FAINT, "kHz");
    area_repeat(area, rows + 1, SCALE_WIDTH - 1, STYLE_FAINT, has_waterfall ? 0x251C : 0x2514, '+',
                1);
    plot_axis(&plot, axis);
    if (cursor->moved || cursor->best < plot.grid->count) {
        area_restyle(axis, 0, plot_column(&plot, axis, cursor->at), 1, STYLE_SELECTED);
    }
    draw_waterfall(view, sweep, &plot, area_part(area, rows + 2, 0, waterfall_rows, area.width));
}

static void draw_question(const char *question, struct area area)
{
    static const char answer[] = "Type yes to transmit; Esc cancels.";
    struct area above = area_part(area, 0, 0, area.height - 1, area.width);
    int row = paragraph_draw(above, 0, STYLE_WARNING, question);
    area_print(area, (int)min_i64(row + 1, area.height - 1), 0, STYLE_STRONG, answer);
}

static void draw_hints(const struct station *station, struct area area)
{
    const struct {
        bool offered;
        const char *command;
        const char *help;
    } hints[] = {
        {controls_has(station, CTL_SMETER), "sweep", "signals in this band"},
        {controls_has(station, CTL_SMETER), "sweep repeat", "with a waterfall"},
        {sweep_swr_possible(station), "sweep swr", "the antenna's match"},
        {controls_has(station, CTL_SMETER), "sweep span 20k", "close to the dial"},
    };
    int row = 0;
    for (size_t i = 0; i < COUNT_OF(hints); i++) {
        if (hints[i].offered) {
            area_print(area, row, 0, STYLE_STRONG, "%s", hints[i].command);
            area_print(area, row++, 16, STYLE_FAINT, "%s", hints[i].help);
        }
    }
}

static void update(const struct pane_call *call, struct area area)
{
    (void)area;
    const struct sweep_state *sweep_state = sweep_state_of(&call->view);
    if (sweep_of(&call->view)->levels && !*sweep_state->question) {
        struct cursor *cursor = update_cursor(call, sweep_of(&call->view));
        peak_labels_update(&cursor->labels, call, cursor->marks);
    }
}

static void draw(const struct pane_view *view, struct area area)
{
    const struct sweep_state *sweep_state = sweep_state_of(view);
    struct area inner = area_part(area, 0, 1, area.height, area.width - 2);
    if (*sweep_state->question) {
        draw_question(sweep_state->question, inner);
    } else if (sweep_of(view)->levels) {
        draw_sweep(view, sweep_of(view), area);
    } else {
        draw_hints(view->station, inner);
    }
}

/* The next peak that way, going round; where there is none, the next point. */
static size_t hop(const struct sweep *sweep, const struct cursor *cursor, int direction)
{
    int64_t count = (int64_t)sweep->plan.grid.count;
    for (int64_t i = 1; i <= count && !is_swr(sweep); i++) {
        int64_t at = ((int64_t)cursor->at + count + i * direction) % count;
        if (cursor->marks[at]) {
            return (size_t)at;
        }
    }
    return (size_t)clamp_i64((int64_t)cursor->at + direction, 0, count - 1);
}

static void tune_there(const struct pane_call *call, const struct sweep *sweep, size_t index)
{
    char line[64];
    if (is_swr(sweep) && sweep->stepper.running) {
        return;
    }
    text_format(line, sizeof line, "freq %sHz", number_text(sweep_dial_hz(sweep, index), 0).text);
    station_stop_sweep(call->shell->station);
    shell_run(call->shell, line, false);
}

static void move(const struct pane_call *call, enum move move)
{
    struct sweep_state *sweep_state = table_context(&call->shell->table, &sweep_feature);
    const struct sweep *sweep = sweep_of(&call->view);
    if (!sweep->levels || *sweep_state->question) {
        return;
    }
    struct cursor *cursor = update_cursor(call, sweep);
    int64_t count = (int64_t)sweep->plan.grid.count;
    if (move == MOVE_SELECT) {
        if (cursor->moved || cursor->best < (size_t)count) {
            tune_there(call, sweep, cursor->at);
        }
        return;
    }
    if (move == MOVE_LEFT || move == MOVE_RIGHT) {
        cursor->at = hop(sweep, cursor, move == MOVE_RIGHT ? 1 : -1);
    } else {
        /* Up is up in frequency. */
        int64_t points = pane_move_rows(move, (int)count / PAGES + 1);
        points = move == MOVE_HOME || move == MOVE_END ? points : -points;
        cursor->at = (size_t)clamp_i64((int64_t)cursor->at + points, 0, count - 1);
    }
    cursor->moved = true;
}

static uint64_t revision(const struct pane_view *view)
{
    const struct sweep_state *sweep_state = sweep_state_of(view);
    uint64_t hash = fingerprint_add(sweep_of(view)->revision, sweep_state->questions);
    return fingerprint_add(hash, *sweep_state->question != '\0');
}

static bool is_idle(const struct pane_view *view)
{
    const struct sweep_state *sweep_state = sweep_state_of(view);
    return !sweep_of(view)->levels && !*sweep_state->question;
}

static bool offered(const struct station *station)
{
    return controls_has(station, CTL_SMETER) || sweep_swr_possible(station);
}

static bool destroy(void *context, struct error *error)
{
    (void)error;
    struct cursor *cursor = context;
    free(cursor->marks);
    free(cursor->shown);
    free(cursor);
    return true;
}

static const struct feature feature = {"Sweep pane", .state_size = sizeof(struct cursor),
                                       .destroy = destroy};

const struct pane sweep_pane = {
    .name = "sweep",
    .title = "Sweep",
    .hint = "Arrows hop, Enter tunes",
    .brief_hint = "Enter tunes",
    .feature = &feature,
    .tall = true,
    .draw = draw,
    .update = update,
    .revision = revision,
    .move = move,
    .is_idle = is_idle,
    .keeps_tile = true,
    .offered = offered,
};
