/* Every kind of multiplier of a log, with the bands and modes in which each counts anew. It is a
 * copy, so it can still be shown while the log is being scored anew. */
#ifndef CONTEST_SCORE_MULTIPLIER_TABLE_H
#define CONTEST_SCORE_MULTIPLIER_TABLE_H

#include "contest/score/multiplier_list.h"

/* Where a multiplier counts once. */
struct multiplier_slot {
    const struct band *band; /* NULL for any */
    enum mode_group mode;    /* MODE_GROUP_COUNT for any */
    size_t worked;
};

struct multiplier_sheet {
    size_t index; /* among the contest's multipliers */
    struct multiplier_kind kind;
    struct multiplier_list list;
    struct multiplier_slot slots[BAND_COUNT * MODE_GROUP_COUNT]; /* by mode, then by band */
    size_t slot_count;
};

/* All zeros is an empty one. */
struct multiplier_table {
    struct multiplier_sheet sheets[MULTIPLIER_LIMIT]; /* those that this entrant can work */
    size_t count;
};

/* The contest's bands. If its rules name none, the six usual ones and any that have a contact. */
uint32_t multiplier_table_bands(const struct contest *contest, const struct score_totals *totals);

/* BIT(mode group) of the contest's mode; or else of CW, phone, and digital if it has a contact. */
uint32_t multiplier_table_modes(const struct contest *contest, const struct score_totals *totals);

/* The score must be current. */
void multiplier_table_fill(struct multiplier_table *table, const struct score *score,
                           const struct entrant *entrant);
void multiplier_table_free(struct multiplier_table *table);

bool multiplier_table_is_worked(const struct multiplier_status *status,
                                const struct multiplier_slot *slot);

/* The one in which this contact would count, or NULL. */
const struct multiplier_slot *multiplier_table_slot_of(const struct multiplier_sheet *sheet,
                                                       const struct contact *contact);

/* "20m", "cw" or "20m cw"; empty for a multiplier that counts once in the contest. */
struct short_text multiplier_table_slot_name(const struct multiplier_slot *slot);

#endif
