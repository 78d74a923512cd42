/* The score as the contest's panes show it. After an edit the log is scored anew over several turns
 * of the loop; meanwhile they show what is kept here, so that nothing blinks. */
#ifndef UI_PANE_SHOWN_SCORE_H
#define UI_PANE_SHOWN_SCORE_H

#include "command/cmd/cmd_contest.h"
#include "ui/pane/pane.h"

#define SHOWN_ROW_LIMIT 256

struct shown_row {
    uint32_t text_at; /* tells the contact, even after a deletion has moved it */
    struct scored_row scored;
};

struct shown_score {
    uint64_t log; /* these two are the loadings that the rest belongs to */
    uint64_t rules;
    struct call_sign call; /* that `appraisal` is of; empty if there is none */
    struct appraisal appraisal;
    struct shown_row rows[SHOWN_ROW_LIMIT]; /* those around the ones in view */
    size_t first_row;
    size_t row_count;
};

/* The state of the contest's commands, for a pane that has a state of its own. */
const struct contest_state *shown_score_contest(const struct shell *shell);

bool shown_score_has_log(const struct contest_state *state);

/* Whether the call field holds the call of a new contact, and not a frequency or a mode. */
bool shown_score_has_call(const struct operating *op);

/* Whether every contact of the log is scored. */
bool shown_score_is_current(const struct contest_state *state);

/* Whether the totals are fit to show, though they may be those from before an edit. */
bool shown_score_has_totals(const struct contest_state *state);

/* For the `update` of each of the contest's panes. It also asks for the log and the reference
 * files, once the operator has shown a wish for them. */
void shown_score_update(const struct pane_call *call);

/* For their `revision` and `is_idle`. */
uint64_t shown_score_revision(const struct pane_view *view);
bool shown_score_is_idle(const struct pane_view *view);

/* What the contact that is being typed would bring, and what a logged one has; or NULL. */
const struct appraisal *shown_score_appraisal(const struct shell *shell);
const struct scored_row *shown_score_row(const struct shell *shell, size_t index);

/* "1,234 x 56 = 69,104", or with `brief` as short as it can be. */
struct short_text shown_score_sum(const struct contest_state *state, bool brief);

/* "20" for 20m, and "70cm" as it is. */
struct short_text shown_score_band_name(const struct band *band);

/* If there are no totals, says why in the whole area, and returns true. */
bool shown_score_draw_absence(const struct contest_state *state, struct area area);

/* Holds the struct shown_score that the panes share. */
extern const struct feature shown_score_feature;

#endif
