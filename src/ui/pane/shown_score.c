#include "ui/pane/shown_score.h"

#include <string.h>

#include "base/fingerprint.h"
#include "base/text.h"
#include "contest/entry/expected_exchange.h"
#include "contest/score/contest_score.h"
#include "ui/terminal/paragraph.h"

const struct feature shown_score_feature = {"Screen", .state_size = sizeof(struct shown_score)};

const struct contest_state *shown_score_contest(const struct shell *shell)
{
    return table_context(&shell->table, &contest_feature);
}

bool shown_score_has_log(const struct contest_state *state)
{
    return state->contest_log.log && !state->log_outdated;
}

static bool is_of_this_log(const struct contest_state *state)
{
    const struct contest_log *contest_log = &state->contest_log;
    return shown_score_has_log(state) && state->score_trouble.kind == FAIL_NONE &&
           contest_log->score_basis.log == contest_log->openings &&
           contest_log->score_basis.rules == contest_log->rules_loaded;
}

bool shown_score_is_current(const struct contest_state *state)
{
    const struct score *score = &state->contest_log.score;
    return is_of_this_log(state) && score->current &&
           score->count == state->contest_log.log->book.count &&
           score->book_changes == state->contest_log.log->book.changes;
}

bool shown_score_has_totals(const struct contest_state *state)
{
    const struct score *score = &state->contest_log.score;
    return is_of_this_log(state) && state->contest_log.contest.scoring.has_points &&
           (score->current || score->totals.factor != 0);
}

bool shown_score_has_call(const struct operating *op)
{
    enum mode mode = MODE_UNKNOWN;
    return *op->entry.call.text && !op->revisit.active && !entry_holds_frequency(&op->entry) &&
           !entry_holds_mode(&op->entry, &mode);
}

/* A field that is still empty counts as what the station is likely to send. */
static struct appraisal appraise(const struct contest_log *contest_log, const struct entry *entry)
{
    struct entrant entrant = contest_score_entrant(contest_log);
    struct contact now = contest_log_now(contest_log, contact_now_s());
    struct received received = entry->received;
    struct received likely = expected_exchange_of(contest_log, entry->call.text).likely;
    struct contact_facts facts;
    for (size_t i = 0; i < contest_log->contest.field_count; i++) {
        if (!*received.values[i].text) {
            received.values[i] = likely.values[i];
        }
    }
    contact_facts_begin(&facts, &entrant);
    contact_facts_take(&facts, entry->call.text, &now, &received);
    return score_appraise(&contest_log->score, &facts);
}

static void keep_rows(struct shown_score *shown, const struct contest_state *state)
{
    const struct score *score = &state->contest_log.score;
    size_t end = score->count;
    if (state->op.revisit.active && state->op.revisit.index + SHOWN_ROW_LIMIT / 2 < end) {
        end = state->op.revisit.index + SHOWN_ROW_LIMIT / 2;
    }
    shown->row_count = end < SHOWN_ROW_LIMIT ? end : SHOWN_ROW_LIMIT;
    shown->first_row = end - shown->row_count;
    for (size_t i = shown->first_row; i < end; i++) {
        shown->rows[i - shown->first_row] =
            (struct shown_row){state->contest_log.log->book.rows[i].text_at, score->rows[i]};
    }
}

void shown_score_update(const struct pane_call *call)
{
    struct contest_state *state = table_context(&call->shell->table, &contest_feature);
    struct shown_score *shown = table_context(&call->shell->table, &shown_score_feature);
    const struct contest_log *contest_log = &state->contest_log;
    if (!state->pane_wants && (call->view.focused || state->chosen)) {
        state->pane_wants = true;
        loop_again(call->shell->loop);
    }
    if (!shown_score_is_current(state)) {
        return;
    }
    shown->log = contest_log->openings;
    shown->rules = contest_log->rules_loaded;
    shown->call = shown_score_has_call(&state->op) ? state->op.entry.call : (struct call_sign){""};
    if (*shown->call.text) {
        struct entry entry = operating_sorted_entry(&state->op);
        shown->appraisal = appraise(contest_log, &entry);
    }
    keep_rows(shown, state);
}

uint64_t shown_score_revision(const struct pane_view *view)
{
    const struct contest_state *state = shown_score_contest(view->shell);
    uint64_t hash = fingerprint_add(0, state->trouble.kind != FAIL_NONE);
    hash = fingerprint_add(hash, state->score_trouble.kind);
    if (shown_score_has_log(state)) {
        hash = fingerprint_add(hash, state->contest_log.openings);
        hash = fingerprint_add(hash, state->contest_log.log->book.revision);
        hash = fingerprint_add(hash, state->contest_log.score.revision);
    }
    return hash;
}

bool shown_score_is_idle(const struct pane_view *view)
{
    return !shown_score_contest(view->shell)->pane_wants;
}

/* NULL unless what is kept belongs to the log and the rules in use. */
static const struct shown_score *kept(const struct shell *shell)
{
    const struct contest_state *state = shown_score_contest(shell);
    const struct shown_score *shown = table_context(&shell->table, &shown_score_feature);
    return shown_score_has_totals(state) && shown->log == state->contest_log.openings &&
                   shown->rules == state->contest_log.rules_loaded
               ? shown
               : NULL;
}

const struct appraisal *shown_score_appraisal(const struct shell *shell)
{
    const struct shown_score *shown = kept(shell);
    const struct operating *op = &shown_score_contest(shell)->op;
    return shown && shown_score_has_call(op) && strcmp(shown->call.text, op->entry.call.text) == 0
               ? &shown->appraisal
               : NULL;
}

const struct scored_row *shown_score_row(const struct shell *shell, size_t index)
{
    const struct contest_state *state = shown_score_contest(shell);
    const struct shown_score *shown = kept(shell);
    if (!shown) {
        return NULL;
    }
    if (shown_score_is_current(state)) {
        return &state->contest_log.score.rows[index];
    }
    for (size_t i = 0; i < shown->row_count; i++) {
        if (shown->rows[i].text_at == state->contest_log.log->book.rows[index].text_at) {
            return &shown->rows[i].scored;
        }
    }
    /* A corrected contact has another text, but is still in its place. */
    bool is_kept = index >= shown->first_row && index - shown->first_row < shown->row_count;
    return is_kept ? &shown->rows[index - shown->first_row].scored : NULL;
}

static void add_number(struct buf *out, const char *before, int64_t value, bool brief)
{
    struct short_text digits = number_text(value, 0);
    size_t length = strlen(digits.text);
    buf_printf(out, brief || !*before ? "%s" : " %s ", before);
    for (size_t i = 0; i < length; i++) {
        buf_add_text(out, !brief && i > 0 && (length - i) % 3 == 0 ? "," : "");
        buf_add_char(out, digits.text[i]);
    }
}

struct short_text shown_score_sum(const struct contest_state *state, bool brief)
{
    enum { LONGEST_BRIEF = 20 };
    const struct score_totals *totals = &state->contest_log.score.totals;
    bool has_multipliers = state->contest_log.contest.scoring.multiplier_count > 0;
    struct buf text = {0};
    add_number(&text, "", totals->all.points, brief);
    if (has_multipliers) {
        add_number(&text, "x", totals->multipliers, brief);
    }
    if (totals->factor != 1) {
        add_number(&text, "x", totals->factor, brief);
    }
    if (totals->bonus != 0) {
        add_number(&text, "+", totals->bonus, brief);
    }
    add_number(&text, "=", totals->score, brief);
    bool is_only_points = !has_multipliers && totals->score == totals->all.points;
    struct short_text sum;
    if (is_only_points || text.length >= (brief ? LONGEST_BRIEF + 1 : sizeof sum.text)) {
        buf_truncate(&text, 0);
        buf_add_text(&text, "Score ");
        add_number(&text, "", totals->score, brief);
    }
    text_copy(sum.text, sizeof sum.text, text.data);
    buf_free(&text);
    return sum;
}

struct short_text shown_score_band_name(const struct band *band)
{
    struct short_text name;
    int digits = (int)strspn(band->name, "0123456789.");
    bool in_metres = strcmp(band->name + digits, "m") == 0;
    text_format(name.text, sizeof name.text, "%.*s", in_metres ? digits : (int)strlen(band->name),
                band->name);
    return name;
}

bool shown_score_draw_absence(const struct contest_state *state, struct area area)
{
    if (shown_score_has_totals(state)) {
        return false;
    }
    const struct error *trouble =
        shown_score_has_log(state) ? &state->score_trouble : &state->trouble;
    const char *text = trouble->text;
    if (trouble->kind == FAIL_NONE) {
        text = state->pane_wants && state->contest_log.contest.scoring.has_points
                   ? "Scoring the log..."
                   : "There is no score. 'contest NAME' starts a contest that has one.";
    }
    paragraph_draw(area_part(area, 0, 1, area.height, area.width - 2), 0,
                   trouble->kind == FAIL_NONE ? STYLE_FAINT : STYLE_WARNING, text);
    return true;
}
