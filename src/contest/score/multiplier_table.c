#include "contest/score/multiplier_table.h"

#include "base/text.h"

uint32_t multiplier_table_bands(const struct contest *contest, const struct score_totals *totals)
{
    static const char *const usual[] = {"160m", "80m", "40m", "20m", "15m", "10m"};
    if (contest->scoring.bands) {
        return contest->scoring.bands;
    }
    uint32_t bands = 0;
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        bands |= BIT(band_by_name(usual[i]) - band_table);
    }
    for (size_t band = 0; band < BAND_COUNT; band++) {
        for (enum mode_group mode = 0; mode < MODE_GROUP_COUNT; mode++) {
            bands |= totals->tallies[band][mode].contacts > 0 ? BIT(band) : 0;
        }
    }
    return bands;
}

uint32_t multiplier_table_modes(const struct contest *contest, const struct score_totals *totals)
{
    if (contest->mode != CONTACT_NO_MODE) {
        return BIT(contest_mode_group(contest->mode));
    }
    if (contest->mode_groups) {
        return contest->mode_groups;
    }
    uint32_t modes = BIT(MODES_CW) | BIT(MODES_PHONE);
    for (size_t band = 0; band <= SCORE_NO_BAND; band++) {
        modes |= totals->tallies[band][MODES_DIGITAL].contacts > 0 ? BIT(MODES_DIGITAL) : 0;
    }
    return modes;
}

bool multiplier_table_is_worked(const struct multiplier_status *status,
                                const struct multiplier_slot *slot)
{
    uint32_t bands = 0;
    for (enum mode_group mode = 0; mode < MODE_GROUP_COUNT; mode++) {
        bands |= slot->mode == mode || slot->mode == MODE_GROUP_COUNT ? status->bands[mode] : 0;
    }
    return (bands & (slot->band ? BIT(slot->band - band_table) : UINT32_MAX)) != 0;
}

static void add_slot(struct multiplier_sheet *sheet, const struct band *band, enum mode_group mode)
{
    struct multiplier_slot *slot = &sheet->slots[sheet->slot_count++];
    *slot = (struct multiplier_slot){band, mode};
    for (size_t i = 0; i < sheet->list.count; i++) {
        slot->worked += multiplier_table_is_worked(&sheet->list.items[i], slot);
    }
}

static void add_slots_of_mode(struct multiplier_sheet *sheet, uint32_t bands, enum mode_group mode)
{
    if (!(sheet->kind.scope & SCOPE_BAND)) {
        add_slot(sheet, NULL, mode);
        return;
    }
    for (size_t band = 0; band < BAND_COUNT; band++) {
        if (bands & BIT(band)) {
            add_slot(sheet, &band_table[band], mode);
        }
    }
}

void multiplier_table_fill(struct multiplier_table *table, const struct score *score,
                           const struct entrant *entrant)
{
    const struct contest *contest = entrant->contest;
    uint32_t bands = multiplier_table_bands(contest, &score->totals);
    uint32_t modes = multiplier_table_modes(contest, &score->totals);
    table->count = 0;
    for (size_t i = 0; i < contest->scoring.multiplier_count; i++) {
        if (score->totals.all.multipliers[i] == 0 && !multiplier_list_applies(entrant, i)) {
            continue;
        }
        struct multiplier_sheet *sheet = &table->sheets[table->count++];
        sheet->index = i;
        sheet->kind = contest->scoring.multipliers[i];
        sheet->slot_count = 0;
        multiplier_list_fill(&sheet->list, score, entrant, i);
        if (!(sheet->kind.scope & SCOPE_MODE)) {
            add_slots_of_mode(sheet, bands, MODE_GROUP_COUNT);
            continue;
        }
        for (enum mode_group mode = 0; mode < MODE_GROUP_COUNT; mode++) {
            if (modes & BIT(mode)) {
                add_slots_of_mode(sheet, bands, mode);
            }
        }
    }
}

void multiplier_table_free(struct multiplier_table *table)
{
    for (size_t i = 0; i < MULTIPLIER_LIMIT; i++) {
        multiplier_list_free(&table->sheets[i].list);
    }
    table->count = 0;
}

const struct multiplier_slot *multiplier_table_slot_of(const struct multiplier_sheet *sheet,
                                                       const struct contact *contact)
{
    for (size_t i = 0; i < sheet->slot_count; i++) {
        const struct multiplier_slot *slot = &sheet->slots[i];
        if ((!slot->band || slot->band == contact->band) &&
            (slot->mode == MODE_GROUP_COUNT || slot->mode == contest_mode_group(contact->mode))) {
            return slot;
        }
    }
    return NULL;
}

struct short_text multiplier_table_slot_name(const struct multiplier_slot *slot)
{
    struct short_text name;
    bool has_mode = slot->mode != MODE_GROUP_COUNT;
    text_format(name.text, sizeof name.text, "%s%s%s", slot->band ? slot->band->name : "",
                slot->band && has_mode ? " " : "",
                has_mode ? contest_mode_group_names[slot->mode] : "");
    return name;
}
