/* The band map's pane. pane_map.c decides which stations are in view; pane_map_rows.c draws them.
 */
#ifndef UI_PANE_PANE_MAP_H
#define UI_PANE_PANE_MAP_H

#include "spots/spot_worth.h"
#include "ui/pane/pane.h"

enum map_row_kind { MAP_ROW_BLANK, MAP_ROW_DIAL, MAP_ROW_SPOT };

struct map_row {
    enum map_row_kind kind;
    struct spot spot; /* with no call, a peak of the sweep; of the dial, only the frequency */
    struct spot_verdict verdict;
    int64_t level; /* or SWEEP_UNREAD */
    bool tuned_in;
    bool selected;
};

/* Draws one in each row of the area. */
void pane_map_rows(const struct pane_view *view, const struct map_row *rows, struct area area);

/* A station's worth in a word, such as "MULT" or "worked", and the style for it. */
struct short_text pane_map_worth_text(const struct spot_verdict *verdict);
enum style pane_map_worth_style(const struct spot_verdict *verdict);

/* In kHz, with one decimal. */
struct short_text pane_map_freq_text(int64_t hz);

/* Such as "4m" or "2h". */
struct short_text pane_map_age_text(const struct spot *spot);

#endif
