#include "contest/score/contest_score.h"

#include <string.h>

#include "base/text.h"
#include "contest/reference/call_parts.h"

/* That many take well under this time. */
#define CONTACTS_PER_TURN 100
#define TURN_US US_PER_MS

struct entrant contest_score_entrant(const struct contest_log *contest_log)
{
    const struct score_basis *basis = &contest_log->score_basis;
    return (struct entrant){&contest_log->contest, &contest_log->lookup.countries, basis->call.text,
                            basis->exchange, basis->power};
}

/* Without a `callsign`, the entrant is the station of the last contact. */
static struct score_basis basis_of(const struct contest_log *contest_log)
{
    const struct logbook *book = &contest_log->log->book;
    const struct buf *power = cabrillo_value(&contest_log->header, "CATEGORY-POWER");
    struct score_basis basis = {
        .log = contest_log->openings,
        .rules = contest_log->rules_loaded,
        .countries = contest_log->lookup.countries_loaded,
        .call = contest_log->callsign,
    };
    if (!*basis.call.text && book->count > 0) {
        basis.call = contact_own_call(logbook_record(book, book->count - 1));
    }
    text_copy(basis.exchange, sizeof basis.exchange, contest_log->exchange);
    text_format(basis.power, sizeof basis.power, "%.*s", (int)strcspn(buf_text(power), "\n"),
                buf_text(power));
    return basis;
}

static bool is_same(const struct score_basis *a, const struct score_basis *b)
{
    return a->log == b->log && a->rules == b->rules && a->countries == b->countries &&
           strcmp(a->call.text, b->call.text) == 0 && strcmp(a->exchange, b->exchange) == 0 &&
           strcmp(a->power, b->power) == 0;
}

enum score_lack contest_score_lack(const struct entrant *entrant)
{
    const struct scoring_rules *scoring = &entrant->contest->scoring;
    if (scoring->needs_countries && entrant->countries->count == 0) {
        return SCORE_LACKS_COUNTRIES;
    }
    if (scoring->needs_own_call && !*entrant->call) {
        return SCORE_LACKS_CALL;
    }
    bool placed = !scoring->needs_own_call ||
                  country_find(entrant->countries, scoring->country_list, entrant->call) ||
                  call_parts_split(entrant->call).maritime;
    return placed ? SCORE_LACKS_NOTHING : SCORE_LACKS_OWN_COUNTRY;
}

static bool has_what_rules_need(const struct entrant *entrant, struct error *error)
{
    const char *name = entrant->contest->name;
    switch (contest_score_lack(entrant)) {
    case SCORE_LACKS_COUNTRIES:
        return FAIL(error, FAIL_MISSING,
                    "Scoring %s needs a country file. Install hamradio-files, or give "
                    "'country-file FILE'.",
                    name);
    case SCORE_LACKS_CALL:
        return FAIL(error, FAIL_INVALID,
                    "Scoring %s needs your call. Give it with 'callsign CALL'.", name);
    case SCORE_LACKS_OWN_COUNTRY:
        return FAIL(error, FAIL_INVALID,
                    "Scoring %s needs your country, and the country file has none for %s. Check "
                    "'callsign', or give a newer 'country-file'.",
                    name, entrant->call);
    case SCORE_LACKS_NOTHING:
        break;
    }
    return true;
}

enum async_status contest_score_update(struct contest_log *contest_log, struct loop *loop,
                                       struct error *error)
{
    struct score *score = &contest_log->score;
    enum async_status status = ASYNC_DONE;
    if (contest_log->contest.scoring.needs_countries) {
        status = reference_files_need(&contest_log->lookup, REFERENCE_COUNTRIES, loop, error);
    }
    struct score_basis basis = basis_of(contest_log);
    if (!is_same(&basis, &contest_log->score_basis)) {
        if (basis.log != contest_log->score_basis.log ||
            basis.rules != contest_log->score_basis.rules) {
            score->totals = (struct score_totals){0};
        }
        contest_log->score_basis = basis;
        score_restart(score);
    }
    struct entrant entrant = contest_score_entrant(contest_log);
    if (status != ASYNC_DONE) {
        return status;
    }
    if (!score->current && !has_what_rules_need(&entrant, error)) {
        return ASYNC_FAILED;
    }
    /* With no time before a keyer edge it still notices a change, and goes on after the edge. */
    bool has_time = loop_has_time(loop, TURN_US, clock_now_us());
    if (score_advance(score, &entrant, &contest_log->log->book, has_time ? CONTACTS_PER_TURN : 0)) {
        if (has_time) {
            loop_again(loop);
        }
        return ASYNC_WAIT;
    }
    if (score->out_of_memory) {
        error_no_memory(error);
        error_prefix(error, "Cannot score %s: ", contest_log->log->path.text);
        return ASYNC_FAILED;
    }
    return ASYNC_DONE;
}
