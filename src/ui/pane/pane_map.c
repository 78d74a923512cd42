#include "ui/pane/pane_map.h"

#include <stdlib.h>

#include "base/fingerprint.h"
#include "base/text.h"
#include "command/cmd/cmd_pounce.h"
#include "spots/hop.h"
#include "spots/spot_list.h"
#include "spots/spot_signal.h"
#include "ui/pane/panes.h"
#include "ui/pane/phrases.h"
#include "ui/pane/refresh_pace.h"
#include "ui/pane/shown_score.h"
#include "ui/terminal/paragraph.h"

/* After a move of the cursor, the list takes in no spots for this long. */
#define HOLD_US (3 * US_PER_S)
#define DRAFT_WORK_US US_PER_MS

/* The station that the operator has picked. Without one, the view follows the dial. */
struct selection {
    bool active;
    struct spot spot;
    int row; /* on the screen, where it stays whatever comes and goes around it */
    int64_t moved_us;
    int64_t dial_hz; /* tuning ends it */
};

struct map_listing {
    struct shell *shell;
    struct watch watch;
    bool shows_needed; /* those on all bands, and not the dial's band */
    struct spot_list list;
    struct refresh_pace pace;
    uint64_t own_changes; /* when the list was taken */
    uint64_t lists_taken;

    bool drafting; /* the needed stations are being found, a few on each turn of the loop */
    struct spot_list draft;
    int64_t draft_from_hz;

    struct selection selection;
    int64_t top_hz; /* of the first row in view */
    struct map_row *rows;
    int row_count;
    int64_t above; /* the rows that are out of view */
    int64_t below;
};

/* The dial's place in the list. Unless it is on a station, it has a row of its own before `index`.
 */
struct dial_place {
    int64_t index;
    bool has_row;
};

static bool has_multipliers(const struct pounce *pounce)
{
    const struct contest_log *contest_log = pounce->op->contest_log;
    return contest_log->log && contest_log->contest.scoring.multiplier_count > 0;
}

/* Changes with what the operator does, which is shown at once. */
static uint64_t own_changes_of(const struct pane_view *view)
{
    const struct map_listing *listing = view->state;
    const struct pounce *pounce = cmd_pounce_state(view->shell);
    uint64_t hash = fingerprint_add(pounce->map->edits, listing->shows_needed);
    if (listing->shows_needed) {
        return fingerprint_add(hash, spot_worth_revision(pounce->op->contest_log));
    }
    hash = fingerprint_add(hash, station_state(view->station)->sweep.stepper.running);
    return fingerprint_add(hash, (uint64_t)hop_range(view->station).low_hz);
}

static uint64_t sources_revision(const struct pane_view *view)
{
    return cmd_pounce_state(view->shell)->map->revision +
           station_state(view->station)->sweep.revision;
}

static bool is_refresh_due(const struct pane_view *view, int64_t now_us)
{
    const struct map_listing *listing = view->state;
    bool held = listing->selection.active && now_us - listing->selection.moved_us < HOLD_US;
    return own_changes_of(view) != listing->own_changes ||
           (!held && !listing->drafting &&
            refresh_pace_is_due(&listing->pace, sources_revision(view), now_us));
}

static void go_on_drafting(struct map_listing *listing)
{
    struct pounce *pounce = cmd_pounce_state(listing->shell);
    enum spot_worth least = has_multipliers(pounce) ? WORTH_MULTIPLIER : WORTH_NEW;
    if (spot_list_add_needed(&listing->draft, pounce, least, &listing->draft_from_hz)) {
        struct spot_list old = listing->list;
        listing->list = listing->draft;
        listing->draft = old;
        listing->drafting = false;
        listing->lists_taken++;
    }
    loop_again(listing->shell->loop);
}

static void prepare(void *context, int64_t now_us)
{
    struct map_listing *listing = context;
    if (listing->drafting && loop_has_time(listing->shell->loop, DRAFT_WORK_US, now_us)) {
        go_on_drafting(listing);
    }
}

static void refresh(const struct pane_call *call)
{
    struct map_listing *listing = call->state;
    listing->own_changes = own_changes_of(&call->view);
    refresh_pace_note(&listing->pace, sources_revision(&call->view), call->view.slow, call->now_us);
    listing->drafting = listing->shows_needed;
    if (listing->shows_needed) {
        listing->draft.count = 0;
        listing->draft_from_hz = 0;
        go_on_drafting(listing);
    } else {
        spot_list_take_band(&listing->list, cmd_pounce_state(call->shell),
                            hop_range(call->view.station));
    }
}

static struct dial_place dial_place_of(const struct pane_view *view)
{
    const struct spot_list *list = &((const struct map_listing *)view->state)->list;
    const struct spot *here = &cmd_pounce_state(view->shell)->here;
    struct spot peak = {.freq_hz = pounce_dial_hz(view->station)};
    size_t index = spot_list_find(list, *here->call.text ? here : &peak);
    if (index < list->count) {
        return (struct dial_place){(int64_t)index, false};
    }
    return (struct dial_place){(int64_t)spot_list_first_from(list, peak.freq_hz), true};
}

/* A position counts the dial's row too. */
static int64_t position_of(int64_t index, struct dial_place dial)
{
    return index + (dial.has_row && index >= dial.index);
}

/* If the selected station has gone, its neighbour takes its place. The list must not be empty. */
static int64_t selected_index(const struct map_listing *listing)
{
    const struct spot_list *list = &listing->list;
    size_t index = spot_list_find(list, &listing->selection.spot);
    if (index == list->count) {
        index = spot_list_first_from(list, listing->selection.spot.freq_hz);
    }
    return min_i64((int64_t)index, (int64_t)list->count - 1);
}

/* The rows stay where they are until the dial comes near their end, since moving them all is hard
 * to follow and costs a frame of the whole pane. */
static int64_t choose_top(const struct pane_call *call, struct dial_place dial)
{
    struct map_listing *listing = call->state;
    struct selection *selection = &listing->selection;
    int rows = listing->row_count;
    if (selection->active) {
        int64_t index = selected_index(listing);
        selection->spot = listing->list.spots[index];
        selection->row = (int)clamp_i64(selection->row, 0, rows - 1);
        return position_of(index, dial) - selection->row;
    }
    int64_t top = (int64_t)spot_list_first_from(&listing->list, listing->top_hz);
    int margin = call->view.slow ? 1 : (int)max_i64(rows / 4, 1);
    if (dial.index < top + margin || dial.index >= top + rows - margin) {
        top = dial.index - rows / 2;
    }
    return clamp_i64(top, 0, max_i64((int64_t)listing->list.count + dial.has_row - rows, 0));
}

static struct map_row row_at(const struct pane_call *call, struct dial_place dial, int64_t position)
{
    const struct map_listing *listing = call->state;
    const struct sweep *sweep = spot_signal_sweep(call->view.station);
    int64_t index = position - (dial.has_row && position > dial.index);
    if (dial.has_row && position == dial.index) {
        int64_t hz = pounce_dial_hz(call->view.station);
        return (struct map_row){
            hz ? MAP_ROW_DIAL : MAP_ROW_BLANK, {.freq_hz = hz}, .tuned_in = true};
    }
    if (index < 0 || index >= (int64_t)listing->list.count) {
        return (struct map_row){MAP_ROW_BLANK};
    }
    struct map_row row = {MAP_ROW_SPOT, listing->list.spots[index],
                          .tuned_in = position == dial.index};
    row.level = sweep ? spot_signal_level(sweep, &row.spot) : SWEEP_UNREAD;
    if (*row.spot.call.text) {
        row.verdict = pounce_verdict(cmd_pounce_state(call->shell), &row.spot);
    }
    return row;
}

static void update(const struct pane_call *call, struct area area)
{
    struct map_listing *listing = call->state;
    struct selection *selection = &listing->selection;
    if (call->view.focused || *shown_score_contest(call->shell)->log_path.text) {
        cmd_pounce_want_log(call->shell);
    }
    if (is_refresh_due(&call->view, call->now_us)) {
        refresh(call);
    }
    selection->active &= call->view.focused && listing->list.count > 0 &&
                         selection->dial_hz == pounce_dial_hz(call->view.station);
    listing->row_count = (int)max_i64(area.height - 1, 1);
    listing->rows = must_resize(listing->rows, (size_t)listing->row_count, sizeof *listing->rows);

    struct dial_place dial = dial_place_of(&call->view);
    int64_t top = choose_top(call, dial);
    for (int i = 0; i < listing->row_count; i++) {
        listing->rows[i] = row_at(call, dial, top + i);
        listing->rows[i].selected = selection->active && i == selection->row;
    }
    listing->top_hz = listing->rows[0].spot.freq_hz;
    listing->above = top;
    listing->below = (int64_t)listing->list.count + dial.has_row - top - listing->row_count;
}

/* The two views stand side by side, as the keys that change between them do. */
static void draw_heading(const struct pane_view *view, struct area area)
{
    const struct map_listing *listing = view->state;
    const struct band *band = band_at(pounce_dial_hz(view->station));
    const char *names[] = {band ? band->name : "Here", "Needed"};
    struct phrases row = {0};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        bool shown = i == listing->shows_needed;
        phrases_add(&row, 2, shown ? STYLE_ACCENT : STYLE_FAINT, shown ? "[%s]" : " %s ", names[i]);
    }
    phrases_add(&row, -1, STYLE_FAINT, "%s", view->focused ? "Left/Right: view  Enter: tune" : "");
    row.at_right = true;
    if (listing->above > 0) {
        phrases_add(&row, 0, STYLE_FAINT, "%d lower", (int)listing->above);
    }
    if (listing->below > 0) {
        phrases_add(&row, 0, STYLE_FAINT, "%d higher", (int)listing->below);
    }
    phrases_draw(&row, area);
}

static const char *why_empty(const struct pane_view *view)
{
    const struct map_listing *listing = view->state;
    if (!listing->shows_needed) {
        return "No stations here yet. 'spot CALL' marks one, as does a call that is logged, or "
               "typed and tuned away from. 'cluster HOST:PORT' brings those of others.";
    }
    if (listing->drafting) {
        return "Looking...";
    }
    return has_multipliers(cmd_pounce_state(view->shell))
               ? "No new multiplier is spotted on any band."
               : "No new station is spotted on any band.";
}

static void draw(const struct pane_view *view, struct area area)
{
    const struct map_listing *listing = view->state;
    draw_heading(view, area_part(area, 0, 0, 1, area.width));
    pane_map_rows(view, listing->rows, area_part(area, 1, 0, listing->row_count, area.width));
    if (listing->list.count == 0) {
        paragraph_draw(area_part(area, 2, 1, area.height, area.width - 2), 0, STYLE_FAINT,
                       why_empty(view));
    }
}

static uint64_t revision(const struct pane_view *view)
{
    const struct map_listing *listing = view->state;
    const struct pounce *pounce = cmd_pounce_state(view->shell);
    uint64_t hash = fingerprint_add(listing->lists_taken, is_refresh_due(view, clock_now_us()));
    return fingerprint_add(hash, spot_worth_revision(pounce->op->contest_log));
}

static bool came_from_contest(const struct pane_view *view)
{
    for (const char *const *name = view->key_contexts.names; *name; name++) {
        if (text_equal(*name, contest_pane.name)) {
            return true;
        }
    }
    return false;
}

static void go_to_selection(const struct pane_call *call)
{
    struct selection *selection = &((struct map_listing *)call->state)->selection;
    struct error error;
    if (selection->active &&
        !hop_to(cmd_pounce_state(call->shell), &selection->spot, contact_now_s(), &error)) {
        shell_notice(call->shell, NOTICE_ERROR, error.text);
        return;
    }
    selection->active = false;
    if (came_from_contest(&call->view)) {
        shell_show(call->shell, contest_pane.name);
    }
}

static void select_by(const struct pane_call *call, int rows)
{
    struct map_listing *listing = call->state;
    struct dial_place dial = dial_place_of(&call->view);
    bool active = listing->selection.active;
    int64_t from = active ? selected_index(listing) : dial.index;
    int64_t top = active ? position_of(from, dial) - listing->selection.row : listing->above;
    int64_t index = from + rows - (!active && dial.has_row && rows > 0);
    index = clamp_i64(index, 0, (int64_t)listing->list.count - 1);
    int64_t position = position_of(index, dial);
    int64_t last_row = listing->row_count - 1;
    int64_t row = position - top;
    if (call->view.slow && (row < 0 || row > last_row)) {
        /* Half a page at a time, since every row is sent anew. */
        int64_t end = (int64_t)listing->list.count + dial.has_row;
        row = position - clamp_i64(position - last_row / 2, 0, max_i64(end - 1 - last_row, 0));
    }
    listing->selection =
        (struct selection){true, listing->list.spots[index], (int)clamp_i64(row, 0, last_row),
                           call->now_us, pounce_dial_hz(call->view.station)};
}

static void move(const struct pane_call *call, enum move where)
{
    struct map_listing *listing = call->state;
    if (where == MOVE_SELECT) {
        go_to_selection(call);
    } else if (where == MOVE_LEFT || where == MOVE_RIGHT) {
        if (listing->shows_needed != (where == MOVE_RIGHT)) {
            listing->shows_needed = where == MOVE_RIGHT;
            listing->selection.active = false;
            listing->list.count = 0;
            refresh(call);
        }
    } else {
        if (own_changes_of(&call->view) != listing->own_changes) {
            refresh(call); /* Keys have come faster than the screen is drawn. */
        }
        if (listing->list.count > 0) {
            select_by(call, pane_move_rows(where, listing->row_count));
        }
    }
}

static bool has_spots(const struct shell *shell)
{
    return cmd_pounce_state(shell)->map->count > 0;
}

static bool applies(const struct shell *shell)
{
    return has_spots(shell) || shown_score_contest(shell)->chosen;
}

static bool is_idle(const struct pane_view *view)
{
    return !applies(view->shell);
}

static void *create(struct shell *shell)
{
    struct map_listing *listing = must_alloc(sizeof *listing);
    listing->shell = shell;
    listing->watch =
        (struct watch){.fd = -1, .deadline_us = NEVER, .context = listing, .prepare = prepare};
    loop_add(shell->loop, &listing->watch);
    return listing;
}

static bool destroy(void *context, struct error *error)
{
    struct map_listing *listing = context;
    (void)error;
    loop_remove(listing->shell->loop, &listing->watch);
    spot_list_free(&listing->list);
    spot_list_free(&listing->draft);
    free(listing->rows);
    free(listing);
    return true;
}

static const struct feature feature = {"Screen", .create = create, .destroy = destroy};

const struct pane map_pane = {
    .name = "map",
    .title = "Map",
    .hint = "Arrows choose, Enter tunes",
    .brief_hint = "Esc: back",
    .feature = &feature,
    .tall = true,
    .serves = &contest_pane,
    .draw = draw,
    .update = update,
    .revision = revision,
    .move = move,
    .is_idle = is_idle,
    .applies = applies,
};
