#include "ui/pane/pane_contest.h"

#include <string.h>

#include "base/fingerprint.h"
#include "base/text.h"
#include "contest/entry/entry_edit.h"
#include "contest/entry/expected_exchange.h"
#include "ui/pane/panes.h"
#include "ui/pane/phrases.h"
#include "ui/pane/shown_score.h"
#include "ui/terminal/paragraph.h"

enum { ROWS_FOR_MATCHES = 6, ROWS_FOR_ADVICE = 8, ROWS_FOR_NEEDS = 10, PAGE_CONTACTS = 10 };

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
    } else if (operating_has_offer(op) && op->style == OPERATING_SEARCH) {
        buf_add_text(out, "Enter takes it too");
    } else if (*op->entry.call.text) {
        buf_add_text(out, step.logs ? "Enter logs" : "Enter moves on");
    } else {
        buf_add_text(out, "Type a call, or a frequency");
    }
    if (!keyer_can_send(op->contest_log->station) &&
        contest_log_now(op->contest_log, 0).mode == CONTACT_CW) {
        buf_add_text(out, " (CW on this radio needs --key-port or --winkeyer)");
    }
    buf_free(&text);
}

static void draw_advice(const struct contest_state *state, struct area area)
{
    const struct operating *op = &state->op;
    struct buf text = {0};
    struct entry_warning warning = operating_warning(op);
    if (warning.kind != WARNING_NONE && !operating_next_step(op).tunes) {
        struct phrases row = {0};
        phrases_add(&row, 1, STYLE_WARNING, "%s", warning.text);
        phrases_add(&row, 0, STYLE_FAINT, "%s", *warning.nearest.text ? "Ctrl-F takes it" : "");
        phrases_draw(&row, area);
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
            bool is_shown = *entry_text(&op->entry, op->entry.at);
            area_print(area, 0, column + 3, STYLE_FAINT, "Space %s %s",
                       is_shown ? "confirms" : "takes", guess.text);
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

/* The rows under the fields: one to four. What they say of keys holds only in focus. */
static void draw_checks(const struct pane_view *view, struct area area)
{
    const struct contest_state *state = view->state;
    struct area first = area_part(area, 0, 0, 1, area.width);
    struct area last = area_part(area, area.height - 1, 0, 1, area.width);
    if (state->op.revisit.active) {
        if (view->focused) {
            draw_edit_advice(&state->op.revisit, first);
        }
        return;
    }
    bool is_call = shown_score_has_call(&state->op);
    if (is_call) {
        bool with_needs = area.height > 3;
        int column = pane_contest_station(view, first, !with_needs);
        if (with_needs) {
            pane_contest_needs(view, area_part(area, 1, 0, 1, area.width));
        }
        draw_matches(state, area_part(area, (area.height > 1) + with_needs, 0, 1, area.width),
                     area.height > 1 ? 0 : column + 1);
    }
    bool has_offer = operating_has_offer(&state->op);
    if (has_offer) {
        pane_contest_offer(view, first);
    }
    if (area.height > 1 + has_offer) {
        pane_contest_neighbours(view, area_part(area, area.height - 2, 0, 1, area.width));
    }
    if (view->focused && (is_call ? area.height > 2 : area.height > has_offer)) {
        draw_advice(state, last);
    }
}

static void draw_why_no_log(const struct error *trouble, struct area area)
{
    const char *text = trouble->kind == FAIL_NONE ? "Opening the log..." : trouble->text;
    paragraph_draw(area_part(area, 0, 1, area.height, area.width - 2), 0,
                   trouble->kind == FAIL_NONE ? STYLE_FAINT : STYLE_BAD, text);
}

static int check_rows(const struct contest_state *state, struct area area)
{
    return 1 + (area.height >= ROWS_FOR_MATCHES) + (area.height >= ROWS_FOR_ADVICE) +
           (area.height >= ROWS_FOR_NEEDS && state->contest_log.contest.scoring.has_points);
}

static int input_rows(const struct shell *shell, struct area area)
{
    return 1 + check_rows(shown_score_contest(shell), area);
}

static void update(const struct pane_call *call, struct area area)
{
    (void)area;
    shown_score_update(call);
    pane_contest_update_spots(call);
}

static void draw(const struct pane_view *view, struct area area)
{
    const struct contest_state *state = view->state;
    if (!state->pane_wants) {
        paragraph_draw(area_part(area, 0, 1, area.height, area.width - 2), 0, STYLE_FAINT,
                       "'contest NAME' starts a contest, and 'pane contest' opens the log.");
        return;
    }
    if (!shown_score_has_log(state)) {
        draw_why_no_log(&state->trouble, area);
        if (view->has_cursor) {
            area_place_cursor(area, 0, 0);
        }
        return;
    }
    int checks = check_rows(state, area);
    pane_contest_status(view, area_part(area, 0, 0, 1, area.width));
    pane_contest_table(view, area_part(area, 1, 0, area.height - 1 - checks, area.width));
    draw_checks(view, area_part(area, area.height - checks, 0, checks, area.width));
}

static uint64_t revision(const struct pane_view *view)
{
    const struct contest_state *state = view->state;
    uint64_t hash = fingerprint_add(shown_score_revision(view), state->op.auto_cq.left > 0);
    hash =
        fingerprint_add(fingerprint_add(hash, state->op.style), pane_contest_spots_revision(view));
    return fingerprint_add(hash, (uint64_t)state->op.entry.at + state->op.expected_from);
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
    } else if (contacts[where] && shown_score_has_log(state) &&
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
    return text_equal(line, "entry enter") && shown_score_has_log(state) &&
           link_ready(view->station) &&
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
    .brief_hint = ": command",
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
    .input_rows = input_rows,
};
