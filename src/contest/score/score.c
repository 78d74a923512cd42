#include "contest/score/score.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "contest/logged_exchange.h"

/* What has been worked has one bit for each slot: a band in a group of modes. */
#define SLOTS_PER_MODE (SCORE_NO_BAND + 1)
#define BANDS_OF_A_MODE ((UINT64_C(1) << SLOTS_PER_MODE) - 1)

_Static_assert((SLOTS_PER_MODE * MODE_GROUP_COUNT) <= 64, "every slot needs a bit");

static size_t band_place(const struct contact *contact)
{
    return contact->band ? (size_t)(contact->band - band_table) : SCORE_NO_BAND;
}

static uint64_t slot_of(const struct contact *contact)
{
    return UINT64_C(1) << (contest_mode_group(contact->mode) * SLOTS_PER_MODE +
                           band_place(contact));
}

static uint32_t bands_in_mode(uint64_t slots, enum mode_group mode)
{
    return (uint32_t)(slots >> (mode * SLOTS_PER_MODE) & BANDS_OF_A_MODE);
}

/* The bands on which something that was worked in these slots would not count again in this mode.
 */
static uint32_t used_bands(uint64_t slots, enum count_scope scope, enum mode_group mode)
{
    uint32_t bands = 0;
    for (enum mode_group other = 0; other < MODE_GROUP_COUNT; other++) {
        bands |= other == mode || !(scope & SCOPE_MODE) ? bands_in_mode(slots, other) : 0;
    }
    return bands != 0 && !(scope & SCOPE_BAND) ? UINT32_MAX : bands;
}

uint32_t score_bands(const struct contest *contest)
{
    return contest->scoring.bands ? contest->scoring.bands : BIT(BAND_COUNT) - 1;
}

/* Where a station counts anew on another day or from another place, those go into the kind. */
static struct worked_key station_key(const struct contact_facts *facts)
{
    const struct contest *contest = facts->entrant->contest;
    struct worked_key key = {facts->call};
    key.kind = contest->dupe_daily ? (uint32_t)(facts->contact.utc_s / S_PER_DAY) : 0;
    for (size_t i = 0; i < contest->field_count; i++) {
        const char *at = contest->dupe_fields & BIT(i) ? facts->received.values[i].text : "";
        for (; *at; at++) {
            key.kind = key.kind * 131 + (uint8_t)*at;
        }
    }
    return key;
}

static enum standing standing_of(const struct contact_facts *facts, uint32_t used)
{
    const struct contest *contest = facts->entrant->contest;
    const struct contact *contact = &facts->contact;
    if (contact->unclaimed) {
        return STANDING_UNCLAIMED;
    }
    if (contest->scoring.bands && !(contest->scoring.bands & BIT(band_place(contact)))) {
        return STANDING_WRONG_BAND;
    }
    if (!contest_has_mode(contest, contact->mode)) {
        return STANDING_WRONG_MODE;
    }
    return used & BIT(band_place(contact)) ? STANDING_DUPLICATE : STANDING_COUNTS;
}

struct appraisal score_appraise(const struct score *score, const struct contact_facts *facts)
{
    const struct contest *contest = facts->entrant->contest;
    enum mode_group mode = contest_mode_group(facts->contact.mode);
    struct worked_key station = station_key(facts);
    uint64_t slots = contest->dupe == DUPE_NEVER ? 0 : worked_table_get(&score->stations, &station);
    uint32_t used = used_bands(slots, contest_dupe_scope(contest), mode);
    struct appraisal appraisal = {.standing = standing_of(facts, used),
                                  .needed_bands = score_bands(contest) & ~used};
    bool counts = appraisal.standing == STANDING_COUNTS;
    appraisal.points = counts ? contact_facts_value(facts, RULE_POINTS, 0) : 0;
    for (size_t i = 0; i < contest->scoring.multiplier_count; i++) {
        struct worked_key key = {contact_facts_multiplier(facts, i), (uint32_t)i};
        if (*key.word.text) {
            used = used_bands(worked_table_get(&score->multipliers, &key),
                              contest->scoring.multipliers[i].scope, mode);
            appraisal.multipliers[i].value = key.word;
            appraisal.multipliers[i].is_new = counts && !(used & BIT(band_place(&facts->contact)));
            appraisal.multipliers[i].needed_bands = score_bands(contest) & ~used;
        }
    }
    return appraisal;
}

static void add_to_tally(struct tally *tally, const struct scored_row *row)
{
    tally->contacts++;
    tally->duplicates += row->standing == STANDING_DUPLICATE;
    tally->unscored += row->standing > STANDING_DUPLICATE;
    tally->points += row->points;
    for (size_t i = 0; i < MULTIPLIER_LIMIT; i++) {
        tally->multipliers[i] += (row->new_multipliers & BIT(i)) != 0;
    }
}

static void earn_bonuses(struct score *score, const struct contact_facts *facts)
{
    const struct scoring_rules *scoring = &facts->entrant->contest->scoring;
    for (size_t i = 0; i < scoring->count; i++) {
        const struct scoring_rule *rule = &scoring->rules[i];
        uint64_t bit = UINT64_C(1) << i;
        if (rule->kind == RULE_BONUS && !(score->bonuses_earned & bit) &&
            contact_facts_fit(facts, &rule->condition)) {
            score->bonuses_earned |= bit;
            score->running.bonus += rule->value;
        }
    }
}

static void add_contact(struct score *score, const struct contact_facts *facts)
{
    const struct contact *contact = &facts->contact;
    struct appraisal appraisal = score_appraise(score, facts);
    struct scored_row row = {(uint16_t)appraisal.points, (uint8_t)appraisal.standing};
    if (appraisal.standing == STANDING_COUNTS) {
        struct worked_key station = station_key(facts);
        worked_table_add(&score->stations, &station, slot_of(contact));
        earn_bonuses(score, facts);
    }
    for (size_t i = 0; appraisal.standing == STANDING_COUNTS && i < MULTIPLIER_LIMIT; i++) {
        struct worked_key key = {appraisal.multipliers[i].value, (uint32_t)i};
        if (*key.word.text) {
            worked_table_add(&score->multipliers, &key, slot_of(contact));
            row.new_multipliers |= (uint8_t)(appraisal.multipliers[i].is_new << i);
        }
    }
    score->rows[score->count++] = row;
    add_to_tally(&score->running.all, &row);
    add_to_tally(&score->running.tallies[band_place(contact)][contest_mode_group(contact->mode)],
                 &row);
}

/* The entrant as a record has it: a contact counts by the call and exchange it was made with. */
struct logged_entrant {
    struct entrant entrant;
    struct adif_value call;
    struct adif_value exchange;
    struct contact_facts facts;
};

static void add_row(struct score *score, const struct entrant *usual, const struct logbook *book,
                    struct logged_entrant *logged)
{
    struct logged_exchange exchange;
    struct adif_span record = logbook_record(book, score->count);
    logged_exchange_read(usual->contest, record, &exchange);
    struct adif_value call = exchange.own_call;
    logged->exchange = exchange.sent;
    if (!*logged->exchange.text && !*usual->exchange) {
        logged->exchange = contest_read_station(usual->contest, record);
    }
    logged->entrant.exchange = *logged->exchange.text ? logged->exchange.text : usual->exchange;
    score->running.without_own_exchange += !*logged->entrant.exchange;
    calls_make_upper(call.text);
    if (strcmp(call.text, logged->call.text) != 0) {
        logged->call = call;
        logged->entrant.call = *call.text ? logged->call.text : usual->call;
        contact_facts_begin(&logged->facts, &logged->entrant);
    }
    contact_facts_take(&logged->facts, book->calls.signs[score->count].text,
                       &book->rows[score->count].contact, &exchange.received);
    add_contact(score, &logged->facts);
}

static bool add_rows(struct score *score, const struct entrant *entrant, const struct logbook *book,
                     size_t end)
{
    struct scored_row *rows =
        try_grow(score->rows, book->count + 1, &score->capacity, sizeof *rows);
    score->rows = rows ? rows : score->rows;
    if (!rows || !worked_table_reserve(&score->stations, book->count)) {
        return false;
    }
    struct logged_entrant logged = {*entrant};
    contact_facts_begin(&logged.facts, &logged.entrant);
    while (score->count < end) {
        if (!worked_table_reserve(&score->multipliers,
                                  score->multipliers.count + MULTIPLIER_LIMIT)) {
            return false;
        }
        add_row(score, entrant, book, &logged);
    }
    return true;
}

static void conclude(struct score *score, const struct entrant *entrant)
{
    const struct scoring_rules *scoring = &entrant->contest->scoring;
    struct score_totals *totals = &score->totals;
    struct contact_facts facts;
    contact_facts_begin(&facts, entrant);
    *totals = score->running;
    totals->factor = contact_facts_value(&facts, RULE_FACTOR, 1);
    for (size_t i = 0; i < scoring->multiplier_count; i++) {
        totals->multipliers += totals->all.multipliers[i];
    }
    bool has_multipliers = scoring->multiplier_count > 0;
    totals->score =
        totals->all.points * (has_multipliers ? totals->multipliers : 1) * totals->factor +
        totals->bonus;
    totals->multipliers = has_multipliers ? totals->multipliers : totals->factor;
    score->current = true;
    score->revision++;
}

void score_restart(struct score *score)
{
    worked_table_free(&score->stations);
    worked_table_free(&score->multipliers);
    score->running = (struct score_totals){0};
    score->count = score->bonuses_earned = 0;
    score->current = score->out_of_memory = false;
}

bool score_advance(struct score *score, const struct entrant *entrant, const struct logbook *book,
                   size_t most)
{
    if (score->book_changes != book->changes || score->count > book->count) {
        score_restart(score);
        score->book_changes = book->changes;
    }
    if ((score->current && score->count == book->count) || score->out_of_memory) {
        return false;
    }
    size_t end = book->count - score->count > most ? score->count + most : book->count;
    score->current = false;
    score->out_of_memory = !add_rows(score, entrant, book, end);
    if (score->count == book->count && !score->out_of_memory) {
        conclude(score, entrant);
    }
    return !score->current && !score->out_of_memory;
}

void score_free(struct score *score)
{
    score_restart(score);
    free(score->rows);
    *score = (struct score){0};
}

struct multiplier_status score_multiplier_status(const struct score *score, size_t multiplier,
                                                 const char *value)
{
    struct worked_key key = {calls_fold(value), (uint32_t)multiplier};
    struct multiplier_status status = {key.word};
    uint64_t slots = worked_table_get(&score->multipliers, &key);
    for (enum mode_group mode = 0; mode < MODE_GROUP_COUNT; mode++) {
        status.bands[mode] = bands_in_mode(slots, mode);
    }
    return status;
}
