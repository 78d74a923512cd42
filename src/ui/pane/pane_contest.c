#include "ui/pane/pane_contest.h"

#include <libgen.h>
#include <string.h>

#include "base/text.h"
#include "contest/entry_edit.h"
#include "contest/expected_exchange.h"
#include "ui/pane/panes.h"
#include "ui/terminal/paragraph.h"

enum { NARROW = 60, ROWS_FOR_MATCHES = 6, ROWS_FOR_ADVICE = 8, PAGE_CONTACTS = 10 };

/* Draws the text after a gap if all of it fits, and returns the column after it. */
static int add_if_room(struct area area, int column, enum style style, const char *text)
{
    int start = column + (column > 0 && area.width >= NARROW ? 2 : 1);
    return *text && start + area_text_width(area, text) <= area.width
               ? area_print(area, 0, start, style, "%s", text)
               : column;
}

static const char *status_word(const struct operating *op)
{
    if (op->revisit.active) {
        return "EDIT";
    }
    if (op->auto_cq.left > 0) {
        return "AUTO-CQ";
    }
    return op->style == OPERATING_RUN ? "RUN" : "S&P";
}

static void draw_status(const struct contest_state *state, struct area area)
{
    const struct contest_log *contest_log = &state->contest_log;
    const struct logbook *book = &contest_log->log->book;
    struct logbook_rate rate = logbook_rate(book, contact_now_s());
    struct path path = contest_log->log->path;
    char text[80];
    text_format(text, sizeof text, "%zu QSO%s  %d/h", book->count, book->count == 1 ? "" : "s",
                rate.last_ten);
    if (area.width >= NARROW) {
        text_format(text, sizeof text, "%s  %d in 60 min", text, rate.last_hour);
    }
    int left = area.width - 1 - (int)strlen(text);
    area_print(area, 0, left, STYLE_STRONG, "%s", text);
    area = area_part(area, 0, 0, 1, left - 1);
    int column = area_print(area, 0, 1, STYLE_SELECTED, " %s ", status_word(&state->op));
    column = add_if_room(area, column, STYLE_ACCENT, contest_log->contest.name);
    if (state->op.run_hz && state->op.run_hz != tuning_freq(contest_log->station)) {
        text_format(text, sizeof text, "run %s",
                    contact_place_text(&(struct contact){.freq_hz = state->op.run_hz}).text);
        column = add_if_room(area, column, STYLE_PLAIN, text);
    }
    column = add_if_room(area, column, STYLE_PLAIN, contest_log->callsign.text);
    add_if_room(area, column, STYLE_FAINT, basename(path.text));
}

static int draw_dupe(const struct contest_state *state, struct area area)
{
    const struct contest_log *contest_log = &state->contest_log;
    const struct logbook *book = &contest_log->log->book;
    const char *call = state->op.entry.call.text;
    struct contact now = contest_log_now(contest_log, 0);
    size_t index = book->count;
    bool dupe = contest_log_find_dupe(book, &contest_log->contest, call, &now,
                                      &state->op.entry.received, &index);
    if (!dupe && !calls_previous(&book->calls, call, &index)) {
        return 0;
    }
    const struct contact *then = &book->rows[index].contact;
    bool recent = contact_now_s() - then->utc_s < 48 * 3600;
    char text[80];
    text_format(text, sizeof text, "%s#%zu %s %s", dupe ? "" : "Worked ", index + 1,
                then->band ? then->band->name : "",
                contact_time_text(then->utc_s, recent ? "%H:%M" : "%Y-%m-%d").text);
    int column = dupe ? area_print(area, 0, 1, STYLE_TRANSMIT, " DUPE ") : 0;
    return add_if_room(area, column, dupe ? STYLE_BAD : STYLE_GOOD, text);
}

static int draw_country(const struct contest_state *state, struct area area, int column)
{
    const struct country *country =
        contest_log_country(&state->contest_log, state->op.entry.call.text);
    if (!country) {
        return column;
    }
    char zones[48];
    text_format(zones, sizeof zones, "%s  CQ %d  ITU %d", country->continent, country->cq_zone,
                country->itu_zone);
    column = add_if_room(area, column, STYLE_PLAIN, country->name);
    return area.width >= NARROW ? add_if_room(area, column, STYLE_FAINT, zones) : column;
}

/* A call that is in the log has a star, and one that is a character off has a tilde. */
static void draw_matches(const struct contest_state *state, struct area area, int column)
{
    struct likely_calls likely;
    operating_matches(&state->op, &likely);
    for (size_t i = 0; i < likely.count; i++) {
        static const enum style styles[] = {[LIKE_SAME] = STYLE_GOOD, [LIKE_ONE_OFF] = STYLE_FAINT};
        const struct likely_call *call = &likely.calls[i];
        if (column + 3 + (int)strlen(call->sign.text) > area.width) {
            break;
        }
        column = area_print(area, 0, column + 1, styles[call->likeness], "%s%s%s",
                            call->likeness == LIKE_ONE_OFF ? "~" : "", call->sign.text,
                            call->list == MATCHES_IN_LOG ? "*" : "");
    }
}

static void describe_enter(const struct operating *op, struct buf *out)
{
    struct entry_step step = operating_next_step(op);
    struct buf text = {0};
    struct error error;
    if (step.tunes) {
        buf_add_text(out, entry_holds_frequency(&op->entry) ? "Enter tunes" : "Enter changes mode");
    } else if (step.refusal.kind != FAIL_NONE) {
        buf_add_text(out, step.refusal.text);
    } else if (!operating_compose(op, step.messages, &text, &error)) {
        buf_add_text(out, error.text);
    } else if (text.length > 0) {
        buf_add_text(out, step.logs ? "Enter logs and sends  " : "Enter sends  ");
        cw_message_spell(text.data, station_state(op->contest_log->station)->options.cut_digits,
                         out, &error);
    } else if (*op->entry.call.text) {
        buf_add_text(out, step.logs ? "Enter logs" : "Enter moves on");
    } else {
        buf_add_text(out, "Type a call, or a frequency");
    }
    if (!keyer_can_send(op->contest_log->station) &&
        contest_log_now(op->contest_log, 0).mode == CONTACT_CW) {
        buf_add_text(out, " (sending CW on this radio needs --key-port)");
    }
    buf_free(&text);
}

static void draw_advice(const struct contest_state *state, struct area area)
{
    const struct operating *op = &state->op;
    struct buf text = {0};
    struct entry_warning warning = operating_warning(op);
    if (warning.kind != WARNING_NONE && !operating_next_step(op).tunes) {
        int end = area_print(area, 0, 1, STYLE_WARNING, "%s", warning.text);
        add_if_room(area, end, STYLE_FAINT, *warning.nearest.text ? "Ctrl-F takes it" : "");
        return;
    }
    if (op->auto_cq.left > 0) {
        buf_add_text(&text, "Any key ends auto-CQ");
    } else {
        describe_enter(op, &text);
    }
    int column = area_print(area, 0, 1, STYLE_FAINT, "%s", text.data);
    if (op->entry.at != AT_CALL &&
        (!*entry_text(&op->entry, op->entry.at) ||
         (entry_is_filled_in(&op->entry, op->entry.at) && !op->entry.accepted))) {
        struct adif_value guess =
            expected_exchange_value(op->contest_log, op->entry.call.text, (size_t)op->entry.at);
        if (*guess.text) {
            area_print(area, 0, column + 3, STYLE_FAINT, "Space takes %s", guess.text);
        }
    }
    buf_free(&text);
}

static void draw_edit_advice(const struct revisit *revisit, struct area area)
{
    if (revisit->delete_armed) {
        area_print(area, 0, 1, STYLE_BAD, "Delete %s? Same key again, or Esc",
                   revisit->original.call.text);
    } else {
        area_print(area, 0, 1, STYLE_FAINT, "Enter saves, Esc leaves it as it was");
    }
}

/* The rows under the fields: one, two or three. What they say of keys holds only in focus. */
static void draw_checks(const struct pane_view *view, struct area area)
{
    const struct contest_state *state = view->state;
    struct area first = area_part(area, 0, 0, 1, area.width);
    struct area last = area_part(area, area.height - 1, 0, 1, area.width);
    const struct entry *entry = &state->op.entry;
    if (state->op.revisit.active) {
        if (view->focused) {
            draw_edit_advice(&state->op.revisit, first);
        }
        return;
    }
    bool is_call = *entry->call.text && !entry_holds_frequency(entry);
    if (is_call) {
        int column = draw_country(state, first, draw_dupe(state, first));
        draw_matches(state, area_part(area, area.height > 1, 0, 1, area.width),
                     area.height > 1 ? 0 : column + 1);
    }
    if (view->focused && (!is_call || area.height > 2)) {
        draw_advice(state, last);
    }
}

static void draw_why_no_log(const struct error *trouble, struct area area)
{
    const char *text = trouble->kind == FAIL_NONE ? "Opening the log..." : trouble->text;
    paragraph_draw(area_part(area, 0, 1, area.height, area.width - 2), 0,
                   trouble->kind == FAIL_NONE ? STYLE_FAINT : STYLE_BAD, text);
}

static bool has_log(const struct contest_state *state)
{
    return state->contest_log.log && !state->log_outdated;
}

/* Asks for the log and the reference files, once the operator has shown a wish for them. */
static void update(const struct pane_call *call, struct area area)
{
    (void)area;
    struct contest_state *state = call->state;
    if (!state->pane_wants && (call->view.focused || state->chosen)) {
        state->pane_wants = true;
        loop_again(call->shell->loop);
    }
}

static void draw(const struct pane_view *view, struct area area)
{
    const struct contest_state *state = view->state;
    if (!state->pane_wants) {
        paragraph_draw(area_part(area, 0, 1, area.height, area.width - 2), 0, STYLE_FAINT,
                       "'contest NAME' starts a contest, and 'pane contest' opens the log.");
        return;
    }
    if (!has_log(state)) {
        draw_why_no_log(&state->trouble, area);
        if (view->has_cursor) {
            area_place_cursor(area, 0, 0);
        }
        return;
    }
    int checks = 1 + (area.height >= ROWS_FOR_MATCHES) + (area.height >= ROWS_FOR_ADVICE);
    draw_status(state, area_part(area, 0, 0, 1, area.width));
    pane_contest_table(view, area_part(area, 1, 0, area.height - 1 - checks, area.width));
    draw_checks(view, area_part(area, area.height - checks, 0, checks, area.width));
}

static uint64_t revision(const struct pane_view *view)
{
    const struct contest_state *state = view->state;
    uint64_t hash = pane_mix(0, state->trouble.kind != FAIL_NONE);
    hash = pane_mix(hash, state->op.auto_cq.left > 0);
    hash = pane_mix(hash, state->op.style);
    hash = pane_mix(hash, (uint64_t)state->op.entry.at + state->op.expected_from);
    if (has_log(state)) {
        hash = pane_mix(hash, state->contest_log.openings);
        hash = pane_mix(hash, state->contest_log.log->book.revision);
    }
    return hash;
}

static void move(const struct pane_call *call, enum move where)
{
    static const int contacts[MOVE_COUNT] = {[MOVE_UP] = -1,
                                             [MOVE_DOWN] = 1,
                                             [MOVE_PAGE_UP] = -PAGE_CONTACTS,
                                             [MOVE_PAGE_DOWN] = PAGE_CONTACTS};
    struct contest_state *state = call->state;
    struct entry *entry = &state->op.entry;
    struct error error;
    if (where == MOVE_LEFT || where == MOVE_RIGHT) {
        entry_move(entry, where == MOVE_LEFT ? -1 : 1);
    } else if (where == MOVE_HOME || where == MOVE_END) {
        entry_move_to_end(entry, where == MOVE_HOME ? -1 : 1);
    } else if (contacts[where] && has_log(state) &&
               !entry_edit_move(&state->op, contacts[where], &error)) {
        shell_notice(call->shell, NOTICE_WARNING, error.text);
    }
}

static void key(const struct pane_call *call, const struct key *pressed)
{
    struct operating *op = &((struct contest_state *)call->state)->op;
    if (*pressed->text) {
        operating_type(op, pressed->text);
    } else if (text_equal(pressed->name, "Esc") && !op->auto_cq.interrupted) {
        operating_cancel(op);
    }
}

static const char *subcontext(const struct pane_view *view)
{
    return cw_message_style_names[((const struct contest_state *)view->state)->op.style];
}

static bool in_free_text(const struct pane_view *view)
{
    return operating_in_free_text(&((const struct contest_state *)view->state)->op);
}

/* Outside CW, or with a frequency in the call field, Enter only moves on, logs or tunes. */
static bool sends_nothing(const struct pane_view *view, const char *line)
{
    const struct contest_state *state = view->state;
    struct error ignored;
    return text_equal(line, "entry enter") && has_log(state) && link_ready(view->station) &&
           contest_log_read_radio(&state->contest_log, 0, &ignored) == ASYNC_DONE &&
           !operating_next_step(&state->op).messages[0];
}

static bool is_idle(const struct pane_view *view)
{
    const struct contest_state *state = view->state;
    return !state->chosen;
}

const struct pane contest_pane = {
    .name = "contest",
    .title = "Contest",
    .hint = "':' for a command",
    .feature = &contest_pane_feature,
    .tall = true,
    .takes_text = true,
    .draw = draw,
    .update = update,
    .revision = revision,
    .move = move,
    .key = key,
    .subcontexts = cw_message_style_names,
    .subcontext = subcontext,
    .last_context = "fields",
    .in_free_text = in_free_text,
    .sends_nothing = sends_nothing,
    .is_idle = is_idle,
};
