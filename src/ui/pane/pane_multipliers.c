/* The multipliers of each kind: on which bands each is worked, or those missing where the radio is.
 */
#include <stdlib.h>
#include <string.h>

#include "base/fingerprint.h"
#include "base/text.h"
#include "contest/score/contest_score.h"
#include "contest/score/multiplier_table.h"
#include "ui/pane/panes.h"
#include "ui/pane/phrases.h"
#include "ui/pane/shown_score.h"

enum { WORKED_MARK = 0x25A0, MISSING_MARK = 0xB7, MARGIN = 1 };

struct listing {
    struct multiplier_table table;
    uint64_t revision; /* of the score that the table was made from */
    uint64_t rules;
    bool only_missing;
    int top; /* the first row in view, among those of all kinds */
    int page_rows;
    int kind_tops[MULTIPLIER_LIMIT]; /* the row of each heading */
    int name_widths[MULTIPLIER_LIMIT];
    int row_count;
    struct call_sign marked[MULTIPLIER_LIMIT]; /* those of the call being typed, by kind */
    bool marks_due;                            /* they are out of date */
};

/* One kind, as it fits the area. */
struct grid_shape {
    const struct multiplier_sheet *sheet;
    const struct multiplier_slot *here; /* where the radio is, or NULL */
    bool only_missing;
    int name_width;
    int cell_width; /* with the gap after it */
    int columns;
    int rows; /* with the heading */
};

static bool starts_mode(const struct multiplier_sheet *sheet, size_t slot)
{
    return slot == 0 ||
           (sheet->slots[slot].band && sheet->slots[slot].mode != sheet->slots[slot - 1].mode);
}

static struct grid_shape shape_of(const struct pane_view *view, size_t kind, int width)
{
    const struct listing *listing = view->state;
    const struct multiplier_sheet *sheet = &listing->table.sheets[kind];
    struct contact now = contest_log_now(&shown_score_contest(view->shell)->contest_log, 0);
    struct grid_shape shape = {sheet, multiplier_table_slot_of(sheet, &now)};
    shape.only_missing = listing->only_missing && shape.here;
    shape.name_width = listing->name_widths[kind];
    int gap = shape.only_missing ? 1 : 2;
    shape.cell_width = shape.name_width + gap;
    for (size_t i = 0; !shape.only_missing && i < sheet->slot_count; i++) {
        shape.cell_width += starts_mode(sheet, i) ? 2 : 1;
    }
    int count = (int)(sheet->list.count - (shape.only_missing ? shape.here->worked : 0));
    shape.columns = (int)max_i64((width - MARGIN + gap) / shape.cell_width, 1);
    shape.rows = 1 + (count + shape.columns - 1) / shape.columns;
    return shape;
}

static int longest_value(const struct multiplier_list *list)
{
    int64_t width = 0;
    for (size_t i = 0; i < list->count; i++) {
        width = max_i64(width, (int64_t)strlen(list->items[i].value.text));
    }
    return (int)width;
}

/* Turning a page costs more than all else that a key draws, so it waits for the next frame. */
static void follow_entry(const struct pane_call *call)
{
    struct listing *listing = call->state;
    const struct appraisal *appraisal = call->view.slow ? NULL : shown_score_appraisal(call->shell);
    bool differs = false;
    for (size_t i = 0; i < MULTIPLIER_LIMIT; i++) {
        struct call_sign typed =
            appraisal ? appraisal->multipliers[i].value : (struct call_sign){""};
        if (listing->marks_due) {
            listing->marked[i] = typed;
        }
        differs |= strcmp(listing->marked[i].text, typed.text) != 0;
    }
    listing->marks_due = differs;
    if (differs) {
        loop_again(call->shell->loop);
    }
}

static void update(const struct pane_call *call, struct area area)
{
    struct listing *listing = call->state;
    const struct contest_state *state = shown_score_contest(call->shell);
    const struct contest_log *contest_log = &state->contest_log;
    shown_score_update(call);
    follow_entry(call);
    if (listing->rules != contest_log->rules_loaded) {
        listing->rules = contest_log->rules_loaded;
        listing->table.count = 0;
        listing->top = 0;
    }
    if (shown_score_is_current(state) && listing->revision != contest_log->score.revision) {
        struct entrant entrant = contest_score_entrant(contest_log);
        multiplier_table_fill(&listing->table, &contest_log->score, &entrant);
        listing->revision = contest_log->score.revision;
        for (size_t i = 0; i < listing->table.count; i++) {
            listing->name_widths[i] = longest_value(&listing->table.sheets[i].list);
        }
    }
    listing->row_count = 0;
    for (size_t i = 0; i < listing->table.count; i++) {
        listing->kind_tops[i] = listing->row_count;
        listing->row_count += shape_of(&call->view, i, area.width).rows;
    }
    listing->page_rows = area.height - 1; /* The last row explains the others. */
    listing->top =
        (int)clamp_i64(listing->top, 0, max_i64(listing->row_count - listing->page_rows, 0));
}

static void draw_heading(const struct grid_shape *shape, struct area area)
{
    const struct multiplier_sheet *sheet = shape->sheet;
    struct phrases row = {0};
    size_t total = 0;
    for (size_t i = 0; i < sheet->slot_count; i++) {
        total += sheet->slots[i].worked;
    }
    phrases_add(&row, 2, STYLE_ACCENT, "%s", sheet->kind.name);
    if (shape->here) {
        struct short_text name = multiplier_table_slot_name(shape->here);
        size_t missing = sheet->list.count - shape->here->worked;
        phrases_add(&row, 1, STYLE_STRONG, "%s%s%zu worked%s%s%s", name.text,
                    *name.text ? ": " : "", shape->here->worked, missing ? ", " : "",
                    missing ? number_text((int64_t)missing, 0).text : "",
                    missing ? " missing" : "");
    }
    if (sheet->slot_count > 1 || !shape->here) {
        row.at_right = true;
        phrases_add(&row, 0, STYLE_FAINT, "%zu in all", total);
    }
    phrases_draw(&row, area);
}

static void draw_cell(const struct grid_shape *shape, const struct multiplier_status *status,
                      bool is_typed, struct area cell)
{
    const struct multiplier_sheet *sheet = shape->sheet;
    bool missing = shape->here && !multiplier_table_is_worked(status, shape->here);
    enum style style = missing && !shape->only_missing ? STYLE_STRONG : STYLE_PLAIN;
    area_print(cell, 0, 0, is_typed ? STYLE_SELECTED : style, "%s", status->value.text);
    int column = shape->name_width;
    for (size_t i = 0; !shape->only_missing && i < sheet->slot_count; i++) {
        bool worked = multiplier_table_is_worked(status, &sheet->slots[i]);
        style = worked ? STYLE_GOOD : STYLE_FAINT;
        if (&sheet->slots[i] == shape->here && sheet->slot_count > 1) {
            style = STYLE_ACCENT;
        }
        column = area_repeat(cell, 0, column + starts_mode(sheet, i), style,
                             worked ? WORKED_MARK : MISSING_MARK, worked ? '#' : '.', 1);
    }
}

static bool is_listed(const struct grid_shape *shape, const struct multiplier_status *status)
{
    return !shape->only_missing || !multiplier_table_is_worked(status, shape->here);
}

/* Among the rows under the heading; -1 if the value is not listed. */
static int row_of(const struct grid_shape *shape, const char *value)
{
    int place = 0;
    for (size_t i = 0; i < shape->sheet->list.count; i++) {
        const struct multiplier_status *status = &shape->sheet->list.items[i];
        if (is_listed(shape, status) && strcmp(status->value.text, value) == 0) {
            return place / shape->columns;
        }
        place += is_listed(shape, status);
    }
    return -1;
}

/* The heading belongs at row `top`, and stays in view while any of its kind is. Beside the log, a
 * kind that runs off the bottom turns to the page that has the station being typed. */
static void draw_kind(const struct pane_view *view, const struct grid_shape *shape,
                      struct area area, int top)
{
    const struct multiplier_sheet *sheet = shape->sheet;
    const char *typed = ((const struct listing *)view->state)->marked[sheet->index].text;
    int heading_row = (int)max_i64(top, 0);
    if (top + shape->rows <= 0 || top >= area.height) {
        return;
    }
    draw_heading(shape, area_part(area, heading_row, 0, 1, area.width));
    int page_rows = area.height - heading_row - 1;
    int typed_row = view->focused || !*typed ? -1 : row_of(shape, typed);
    if (typed_row >= 0 && page_rows > 0 && top + shape->rows > area.height) {
        top = heading_row - typed_row / page_rows * page_rows;
    }
    int place = 0;
    for (size_t i = 0; i < sheet->list.count; i++) {
        const struct multiplier_status *status = &sheet->list.items[i];
        if (!is_listed(shape, status)) {
            continue;
        }
        int row = top + 1 + place / shape->columns;
        int left = MARGIN + place++ % shape->columns * shape->cell_width;
        if (row >= area.height) {
            break;
        }
        if (row > heading_row) {
            draw_cell(shape, status, strcmp(status->value.text, typed) == 0,
                      area_part(area, row, left, 1, shape->cell_width));
        }
    }
}

/* Names the marks of a cell in their order, with the radio's in brackets. */
static void add_slot_names(struct buf *out, const struct grid_shape *shape)
{
    const struct multiplier_sheet *sheet = shape->sheet;
    for (size_t i = 0; i < sheet->slot_count && sheet->slot_count > 1; i++) {
        const struct multiplier_slot *slot = &sheet->slots[i];
        struct short_text name =
            slot->band ? shown_score_band_name(slot->band) : multiplier_table_slot_name(slot);
        if (slot->band && slot->mode != MODE_GROUP_COUNT && starts_mode(sheet, i)) {
            buf_printf(out, " %s:", contest_mode_group_names[slot->mode]);
        }
        buf_printf(out, slot == shape->here ? " [%s]" : " %s", name.text);
    }
}

static void draw_footer(const struct pane_view *view, struct area area)
{
    const struct listing *listing = view->state;
    size_t kind = 0;
    while (kind + 1 < listing->table.count && listing->kind_tops[kind + 1] <= listing->top) {
        kind++;
    }
    struct grid_shape shape = shape_of(view, kind, area.width);
    struct phrases row = {0};
    struct buf key = {0};
    if (shape.only_missing) {
        buf_add_text(&key, "Only those missing");
    } else {
        buf_add_text(&key, area.canvas->ascii ? "# worked" : "\xE2\x96\xA0 worked");
        add_slot_names(&key, &shape);
    }
    phrases_add(&row, 1, STYLE_FAINT, "%s", key.data);
    buf_free(&key);
    int below = listing->row_count - listing->top - listing->page_rows;
    row.at_right = true;
    if (view->focused) {
        phrases_add(&row, -1, STYLE_FAINT, "Space: %s", listing->only_missing ? "all" : "missing");
    }
    if (below > 0) {
        phrases_add(&row, 0, STYLE_FAINT, "%d more", below);
    }
    phrases_draw(&row, area);
}

static void draw(const struct pane_view *view, struct area area)
{
    const struct listing *listing = view->state;
    const struct contest_state *state = shown_score_contest(view->shell);
    if (shown_score_draw_absence(state, area)) {
        return;
    }
    if (listing->table.count == 0) {
        area_print(area, 0, MARGIN, STYLE_FAINT, "This contest has no multipliers.");
        return;
    }
    struct area list = area_part(area, 0, 0, listing->page_rows, area.width);
    for (size_t i = 0; i < listing->table.count; i++) {
        struct grid_shape shape = shape_of(view, i, area.width);
        draw_kind(view, &shape, list, listing->kind_tops[i] - listing->top);
    }
    draw_footer(view, area_part(area, listing->page_rows, 0, 1, area.width));
}

static uint64_t revision(const struct pane_view *view)
{
    const struct listing *listing = view->state;
    return fingerprint_add(shown_score_revision(view),
                           listing->marks_due ? (uint64_t)clock_now_us() : 0);
}

static void move(const struct pane_call *call, enum move where)
{
    struct listing *listing = call->state;
    int top = listing->top;
    listing->top += pane_move_rows(where, listing->page_rows);
    for (size_t i = 0; i < listing->table.count; i++) {
        int kind_top = listing->kind_tops[i];
        if ((where == MOVE_LEFT && kind_top < top) ||
            (where == MOVE_RIGHT && kind_top > top && listing->top == top)) {
            listing->top = kind_top;
        }
    }
    listing->top = (int)clamp_i64(listing->top, 0, listing->row_count);
    if (where == MOVE_SELECT) {
        listing->only_missing = !listing->only_missing;
        listing->top = 0;
    }
}

static bool applies(const struct shell *shell)
{
    return shown_score_contest(shell)->contest_log.contest.scoring.multiplier_count > 0;
}

static bool destroy(void *context, struct error *error)
{
    (void)error;
    multiplier_table_free(&((struct listing *)context)->table);
    free(context);
    return true;
}

static const struct feature feature = {"Screen", .state_size = sizeof(struct listing),
                                       .destroy = destroy};

const struct pane multipliers_pane = {
    .name = "multipliers",
    .title = "Mults",
    .hint = "Esc: back",
    .feature = &feature,
    .tall = true,
    .serves = &contest_pane,
    .draw = draw,
    .update = update,
    .revision = revision,
    .move = move,
    .is_idle = shown_score_is_idle,
    .applies = applies,
};
