#include "ui/pane/peak_labels.h"

#include <stdlib.h>
#include <string.h>

#include "base/fingerprint.h"
#include "base/text.h"
#include "command/cmd/cmd_pounce.h"
#include "spots/spot_signal.h"

/* Keeps the list in order, and drops the weakest from a full one. */
static void insert(struct peak_labels *labels, struct peak_label label)
{
    size_t at = labels->count < PEAK_LABEL_LIMIT ? labels->count++ : PEAK_LABEL_LIMIT - 1;
    for (; at > 0 && labels->list[at - 1].level < label.level; at--) {
        labels->list[at] = labels->list[at - 1];
    }
    labels->list[at] = label;
}

void peak_labels_update(struct peak_labels *labels, const struct pane_call *call, const bool *peaks)
{
    struct pounce *pounce = cmd_pounce_state(call->shell);
    const struct sweep *sweep = spot_signal_sweep(call->view.station);
    if (!sweep) {
        labels->count = 0;
        return;
    }
    uint64_t own_changes =
        fingerprint_add(pounce->map->edits, spot_worth_revision(pounce->op->contest_log));
    for (size_t i = 0; i < sweep->plan.grid.count; i++) {
        own_changes = peaks[i] ? fingerprint_add(own_changes, i) : own_changes;
    }
    if (own_changes == labels->own_changes &&
        !refresh_pace_is_due(&labels->pace, pounce->map->revision, call->now_us)) {
        return;
    }
    labels->own_changes = own_changes;
    refresh_pace_note(&labels->pace, pounce->map->revision, call->view.slow, call->now_us);
    labels->count = 0;
    for (size_t i = 0; i < sweep->plan.grid.count; i++) {
        bool has_place = labels->count < PEAK_LABEL_LIMIT ||
                         sweep->levels[i] > labels->list[PEAK_LABEL_LIMIT - 1].level;
        const struct spot *spot =
            peaks[i] && has_place ? spot_signal_at(pounce->map, sweep, i) : NULL;
        if (spot) {
            insert(labels, (struct peak_label){i, sweep->levels[i], spot->call,
                                               pounce_verdict(pounce, spot).worth});
        }
    }
}

static bool is_of_a_call(uint32_t character)
{
    return character < 0x80 && (text_is_letter((char)character) || text_is_digit((char)character));
}

/* Whether the label would cover nothing, and touch no other. */
static bool has_room(struct area area, int row, int left, int width)
{
    for (int column = left; column < left + width; column++) {
        if (area_character(area, row, column) != ' ') {
            return false;
        }
    }
    return !is_of_a_call(area_character(area, row, left - 1)) &&
           !is_of_a_call(area_character(area, row, left + width));
}

/* Returns where the label can begin in this row so that it stands over the column, or else beside
 * what fills it; -1 if it cannot. */
static int find_left(struct area area, int row, int column, int width, bool is_filled)
{
    int to_right = column + is_filled;
    int to_left = column + 1 - is_filled - width;
    if (has_room(area, row, to_right, width)) {
        return to_right;
    }
    return has_room(area, row, to_left, width) ? to_left : -1;
}

/* A label that has to stand higher has a dotted line down to its peak. */
static void draw_label(const struct peak_label *label, struct area area, int peak_row, int column)
{
    static const enum style styles[] = {[WORTH_MULTIPLIER] = STYLE_NEW,
                                        [WORTH_NEW] = STYLE_STRONG,
                                        [WORTH_WORKED] = STYLE_FAINT,
                                        [WORTH_NOTHING] = STYLE_FAINT};
    int lowest = (int)max_i64(peak_row, 0);
    bool is_filled = area_character(area, lowest, column) != ' ';
    for (int row = lowest; row >= 0 && !is_of_a_call(area_character(area, row, column)); row--) {
        int left = find_left(area, row, column, (int)strlen(label->call.text), is_filled);
        if (left >= 0) {
            area_print(area, row, left, styles[label->worth], "%s", label->call.text);
            while (!is_filled && ++row <= lowest) {
                area_repeat(area, row, column, STYLE_FAINT, 0x250A, '!', 1);
            }
            return;
        }
    }
}

static int by_falling_frequency(const void *a, const void *b)
{
    return (int)((const struct peak_label *)b)->index - (int)((const struct peak_label *)a)->index;
}

/* Labels run to the right, so taken from the right each can pass over those before it. */
void peak_labels_draw(const struct peak_labels *labels, const struct plot *plot,
                      const int16_t *levels, struct area area)
{
    struct peak_labels sorted = *labels;
    qsort(sorted.list, sorted.count, sizeof *sorted.list, by_falling_frequency);
    for (size_t i = 0; i < sorted.count; i++) {
        int column = plot_column(plot, area, sorted.list[i].index);
        int bar_rows = plot_bar_rows(plot, area, plot_level(plot, area, levels, column));
        draw_label(&sorted.list[i], area, area.height - 1 - bar_rows, column);
    }
}

const char *peak_labels_call_at(const struct peak_labels *labels, size_t index)
{
    for (size_t i = 0; i < labels->count; i++) {
        if (labels->list[i].index == index) {
            return labels->list[i].call.text;
        }
    }
    return "";
}
