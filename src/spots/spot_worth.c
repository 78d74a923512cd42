#include "spots/spot_worth.h"

#include <stdlib.h>
#include <string.h>

#include "base/fingerprint.h"
#include "base/text.h"
#include "contest/entry/expected_exchange.h"
#include "contest/score/contest_score.h"

/* The table is emptied when it has MOST_KEPT, which is more than the map holds. */
enum { TABLE_SIZE = 16384, MOST_KEPT = 3 * SPOT_LIMIT, MOST_CONTACTS_COMPARED = 32 };

_Static_assert(MOST_KEPT < TABLE_SIZE * 4 / 5, "raise TABLE_SIZE");

const char *const spot_worth_names[] = {"multiplier", "new", "worked", "none", NULL};

struct kept_verdict {
    struct call_sign call; /* empty in a free place */
    uint8_t band;
    uint8_t mode;
    uint32_t contacts; /* that the log had */
    uint64_t basis;
    struct spot_verdict verdict;
};

/* Between these parts of a band either is found, by the region and the weekend's contest. */
static const struct {
    int32_t low_khz;
    int32_t high_khz;
    enum contact_mode mode;
} band_plan[] = {
    {1800, 1830, CONTACT_CW},      {1880, 2000, CONTACT_PHONE},   {3500, 3570, CONTACT_CW},
    {3620, 4000, CONTACT_PHONE},   {7000, 7040, CONTACT_CW},      {7125, 7300, CONTACT_PHONE},
    {10100, 10130, CONTACT_CW},    {14000, 14070, CONTACT_CW},    {14150, 14350, CONTACT_PHONE},
    {18068, 18095, CONTACT_CW},    {18111, 18168, CONTACT_PHONE}, {21000, 21070, CONTACT_CW},
    {21200, 21450, CONTACT_PHONE}, {24890, 24915, CONTACT_CW},    {24931, 24990, CONTACT_PHONE},
    {28000, 28070, CONTACT_CW},    {28300, 29000, CONTACT_PHONE}, {50000, 50100, CONTACT_CW},
};

enum contact_mode spot_worth_mode(const struct contest_log *contest_log, const struct spot *spot)
{
    if (spot->mode != CONTACT_NO_MODE) {
        return spot->mode;
    }
    int64_t khz = spot->freq_hz / 1000;
    for (size_t i = 0; i < COUNT_OF(band_plan); i++) {
        if (khz >= band_plan[i].low_khz && khz < band_plan[i].high_khz) {
            return band_plan[i].mode;
        }
    }
    return contest_log->contest.mode != CONTACT_NO_MODE
               ? contest_log->contest.mode
               : contact_mode_of(tuning_mode(contest_log->station));
}

static bool is_scored(const struct contest_log *contest_log)
{
    const struct score *score = &contest_log->score;
    const struct logbook *book = &contest_log->log->book;
    return contest_log->contest.scoring.has_points && score->current &&
           score->count == book->count && score->book_changes == book->changes &&
           contest_log->score_basis.log == contest_log->openings &&
           contest_log->score_basis.rules == contest_log->rules_loaded;
}

/* Changes with all that a verdict depends on, except for contacts that are added. */
static uint64_t basis_of(const struct contest_log *contest_log)
{
    const struct score_basis *scored = &contest_log->score_basis;
    uint64_t hash = fingerprint_add(contest_log->openings, contest_log->rules_loaded);
    hash = fingerprint_add(fingerprint_add(hash, contest_log->log->book.changes),
                           is_scored(contest_log));
    hash = fingerprint_add(fingerprint_add(hash, scored->countries),
                           contest_log->lookup.histories_loaded);
    hash = fingerprint_add_text(fingerprint_add_text(hash, scored->call.text), scored->exchange);
    return fingerprint_add(
        hash, contest_log->contest.dupe_daily ? (uint64_t)contact_now_s() / S_PER_DAY : 0);
}

uint64_t spot_worth_revision(const struct contest_log *contest_log)
{
    uint64_t hash = fingerprint_add_text(0, contest_log->callsign.text);
    return contest_log->log ? fingerprint_add(fingerprint_add(hash, basis_of(contest_log)),
                                              contest_log->log->book.count)
                            : hash;
}

static struct spot_verdict verdict_of(const struct appraisal *appraisal)
{
    struct spot_verdict verdict = {WORTH_NEW};
    if (appraisal->standing != STANDING_COUNTS) {
        verdict.worth = appraisal->standing == STANDING_DUPLICATE ? WORTH_WORKED : WORTH_NOTHING;
    }
    for (size_t i = 0; i < MULTIPLIER_LIMIT; i++) {
        if (appraisal->multipliers[i].is_new) {
            size_t used = strlen(verdict.multipliers);
            text_format(verdict.multipliers + used, sizeof verdict.multipliers - used, "%s%s",
                        used > 0 ? " " : "", appraisal->multipliers[i].value.text);
            verdict.multiplier_count++;
            verdict.worth = WORTH_MULTIPLIER;
        }
    }
    return verdict;
}

/* Everyday logging has no duplicates, but the operator still wants to know who is in the log. */
static bool is_in_log(const struct logbook *book, const char *call, const struct contact *contact)
{
    for (size_t index = book->count; calls_previous(&book->calls, call, &index);) {
        const struct contact *earlier = &book->rows[index].contact;
        if (earlier->band == contact->band &&
            contest_mode_group(earlier->mode) == contest_mode_group(contact->mode)) {
            return true;
        }
    }
    return false;
}

static struct spot_verdict judge(const struct contest_log *contest_log, const char *call,
                                 struct contact contact)
{
    const struct logbook *book = &contest_log->log->book;
    struct received likely = expected_exchange_of(contest_log, call).likely;
    contact.utc_s = contact_now_s();
    if (!is_scored(contest_log)) {
        size_t index = book->count;
        bool worked = contest_log->contest.dupe == DUPE_NEVER
                          ? is_in_log(book, call, &contact)
                          : contest_log_find_dupe(book, &contest_log->contest, call, &contact,
                                                  &likely, &index);
        return (struct spot_verdict){worked ? WORTH_WORKED : WORTH_NEW};
    }
    struct entrant entrant = contest_score_entrant(contest_log);
    struct contact_facts facts;
    contact_facts_begin(&facts, &entrant);
    contact_facts_take(&facts, call, &contact, &likely);
    struct appraisal appraisal = score_appraise(&contest_log->score, &facts);
    return verdict_of(&appraisal);
}

/* The place that has this station, or else a free one. */
static struct kept_verdict *place_of(struct spot_verdicts *verdicts, const struct kept_verdict *key)
{
    if (!verdicts->table || verdicts->count >= MOST_KEPT) {
        free(verdicts->table);
        verdicts->table = must_alloc(TABLE_SIZE * sizeof *verdicts->table);
        verdicts->count = 0;
    }
    uint64_t hash = fingerprint_add_text(fingerprint_add(key->band, key->mode), key->call.text);
    for (size_t at = (hash * UINT64_C(0x9E3779B97F4A7C15)) >> 32;; at++) {
        struct kept_verdict *kept = &verdicts->table[at % TABLE_SIZE];
        if (!*kept->call.text || (kept->band == key->band && kept->mode == key->mode &&
                                  strcmp(kept->call.text, key->call.text) == 0)) {
            return kept;
        }
    }
}

/* A new contact can take any multiplier, but changes nothing else about another station. */
static bool outlasts_new_contacts(const struct kept_verdict *kept, const struct logbook *book)
{
    if (kept->contacts == book->count) {
        return true;
    }
    if (kept->verdict.worth == WORTH_MULTIPLIER ||
        book->count - kept->contacts > MOST_CONTACTS_COMPARED) {
        return false;
    }
    for (size_t i = kept->contacts; i < book->count; i++) {
        if (strcmp(book->calls.signs[i].text, kept->call.text) == 0) {
            return false;
        }
    }
    return true;
}

/* The score of this log is being brought up to date, which takes a few turns of the loop. */
static bool awaits_score(const struct contest_log *contest_log)
{
    return contest_log->contest.scoring.has_points && !is_scored(contest_log) &&
           contest_log->score.totals.factor != 0 &&
           contest_log->score_basis.log == contest_log->openings &&
           contest_log->score_basis.rules == contest_log->rules_loaded &&
           contest_log->score.count < contest_log->log->book.count && contest_log->score.count > 0;
}

struct spot_verdict spot_worth_of(struct spot_verdicts *verdicts,
                                  const struct contest_log *contest_log, const struct spot *spot)
{
    if (strcmp(spot->call.text, contest_log->callsign.text) == 0) {
        return (struct spot_verdict){WORTH_NOTHING};
    }
    if (!contest_log->log) {
        return (struct spot_verdict){WORTH_NEW};
    }
    const struct logbook *book = &contest_log->log->book;
    const struct band *band = band_at(spot->freq_hz);
    struct contact contact = {
        .freq_hz = spot->freq_hz, .band = band, .mode = spot_worth_mode(contest_log, spot)};
    if (!verdicts) {
        return judge(contest_log, spot->call.text, contact);
    }
    struct kept_verdict fresh = {spot->call, (uint8_t)(band ? band - band_table : BAND_COUNT),
                                 (uint8_t)contact.mode, (uint32_t)book->count,
                                 basis_of(contest_log)};
    struct kept_verdict *kept = place_of(verdicts, &fresh);
    bool is_kept = *kept->call.text != '\0';
    if (is_kept && kept->basis == fresh.basis && outlasts_new_contacts(kept, book)) {
        kept->contacts = fresh.contacts;
    } else if (!is_kept || !awaits_score(contest_log)) {
        fresh.verdict = judge(contest_log, spot->call.text, contact);
        *kept = fresh;
        verdicts->count += !is_kept;
        verdicts->judged++;
    }
    return kept->verdict;
}

void spot_worth_free(struct spot_verdicts *verdicts)
{
    free(verdicts->table);
    *verdicts = (struct spot_verdicts){0};
}
