/* The contest pane's rows of facts: how the entry stands, and what the call being typed is worth.
 */
#include <libgen.h>
#include <string.h>

#include "base/text.h"
#include "contest/score/contest_score.h"
#include "contest/score/multiplier_table.h"
#include "ui/pane/pane_contest.h"
#include "ui/pane/phrases.h"
#include "ui/pane/shown_score.h"

/* What is left out last where a row is too short. */
enum priority { SPARE, MINOR, USEFUL, WANTED, IMPORTANT, VITAL };

static const char *status_word(const struct operating *op)
{
    if (op->revisit.active) {
        return "EDIT";
    }
    if (op->auto_cq.left > 0) {
        return "AUTO-CQ";
    }
    return op->style == OPERATING_RUN ? "RUN" : "S&P";
}

static void add_score(struct phrases *row, const struct contest_state *state, bool narrow)
{
    static const char *const lacks[] = {
        [SCORE_LACKS_NOTHING] = "see 'score'",
        [SCORE_LACKS_COUNTRIES] = "no country file",
        [SCORE_LACKS_CALL] = "no callsign",
        [SCORE_LACKS_OWN_COUNTRY] = "no own country",
    };
    if (shown_score_has_totals(state)) {
        phrases_add(row, VITAL, STYLE_ACCENT, "%s", shown_score_sum(state, narrow).text);
    } else if (state->score_trouble.kind != FAIL_NONE) {
        struct entrant entrant = contest_score_entrant(&state->contest_log);
        phrases_add(row, VITAL, STYLE_WARNING, "No score: %s", lacks[contest_score_lack(&entrant)]);
    }
}

void pane_contest_status(const struct pane_view *view, struct area area)
{
    const struct contest_state *state = view->state;
    const struct contest_log *contest_log = &state->contest_log;
    const struct logbook *book = &contest_log->log->book;
    struct logbook_rate rate = logbook_rate(book, contact_now_s());
    struct path path = contest_log->log->path;
    struct phrases row = {0};
    phrases_add(&row, VITAL, STYLE_SELECTED, " %s ", status_word(&state->op));
    phrases_add(&row, USEFUL, STYLE_ACCENT, "%s", contest_log->contest.name);
    if (state->op.run_hz && state->op.run_hz != tuning_freq(contest_log->station)) {
        phrases_add(&row, WANTED, STYLE_PLAIN, "run %s",
                    contact_place_text(&(struct contact){.freq_hz = state->op.run_hz}).text);
    }
    phrases_add(&row, MINOR, STYLE_PLAIN, "%s", contest_log->callsign.text);
    phrases_add(&row, SPARE, STYLE_FAINT, "%s", basename(path.text));
    row.at_right = true;
    phrases_add(&row, IMPORTANT, STYLE_STRONG, "%zu QSO%s", book->count,
                book->count == 1 ? "" : "s");
    add_score(&row, state, area.width < PHRASES_NARROW);
    phrases_add(&row, WANTED, STYLE_STRONG, "%d/h", rate.last_ten);
    phrases_add(&row, MINOR, STYLE_STRONG, "%d in 60 min", rate.last_hour);
    phrases_draw(&row, area);
}

static void add_earlier_contact(struct phrases *row, const struct contest_state *state)
{
    const struct contest_log *contest_log = &state->contest_log;
    const struct logbook *book = &contest_log->log->book;
    const char *call = state->op.entry.call.text;
    struct contact now = contest_log_now(contest_log, contact_now_s());
    size_t index = book->count;
    bool dupe = contest_log_find_dupe(book, &contest_log->contest, call, &now,
                                      &state->op.entry.received, &index);
    if (!dupe && !calls_previous(&book->calls, call, &index)) {
        return;
    }
    const struct contact *then = &book->rows[index].contact;
    bool recent = now.utc_s - then->utc_s < 2 * S_PER_DAY;
    if (dupe) {
        phrases_add(row, VITAL, STYLE_TRANSMIT, " DUPE ");
    }
    phrases_add(row, dupe ? IMPORTANT : MINOR, dupe ? STYLE_BAD : STYLE_GOOD, "%s#%zu %s %s",
                dupe ? "" : "Worked ", index + 1, then->band ? then->band->name : "",
                contact_time_text(then->utc_s, recent ? "%H:%M" : "%Y-%m-%d").text);
}

static void add_worth(struct phrases *row, const struct scoring_rules *scoring,
                      const struct appraisal *appraisal, bool narrow)
{
    if (appraisal->standing == STANDING_DUPLICATE) {
        return;
    }
    phrases_add(row, IMPORTANT, appraisal->points > 0 ? STYLE_STRONG : STYLE_WARNING, "%d pt%s",
                appraisal->points, appraisal->points == 1 ? "" : "s");
    for (size_t i = 0; i < scoring->multiplier_count; i++) {
        if (appraisal->multipliers[i].is_new) {
            phrases_add(row, VITAL, STYLE_NEW, " NEW %s%s%s ",
                        narrow ? "" : scoring->multipliers[i].name, narrow ? "" : " ",
                        appraisal->multipliers[i].value.text);
        }
    }
}

static struct position position_of(const struct country *country)
{
    return (struct position){country->north_centidegrees / 100.0,
                             country->east_centidegrees / 100.0};
}

/* The station's locator, if the exchange has one. */
static struct locator locator_sent(const struct contest *contest, const struct received *received)
{
    struct locator locator = {""};
    for (size_t i = 0; i < contest->field_count; i++) {
        if (text_equal(contest->fields[i].adif, "GRIDSQUARE")) {
            locator_parse(received->values[i].text, &locator, &(struct error){0});
        }
    }
    return locator;
}

static void add_bearing(struct phrases *row, const struct contest_state *state, bool ascii)
{
    const struct contest_log *contest_log = &state->contest_log;
    const struct country *country = contest_log_country(contest_log, state->op.entry.call.text);
    const struct country *home = contest_log_country(contest_log, contest_log->callsign.text);
    struct locator theirs = locator_sent(&contest_log->contest, &state->op.entry.received);
    bool has_own = *state->locator.text != '\0';
    /* The middle of a country says nothing of the way between two stations in it. */
    bool at_home = home && country && strcmp(home->prefix, country->prefix) == 0;
    if ((!has_own && !home) || (!*theirs.text && !country) ||
        (at_home && !(has_own && *theirs.text))) {
        return;
    }
    struct bearing bearing =
        locator_bearing(has_own ? locator_position(&state->locator) : position_of(home),
                        *theirs.text ? locator_position(&theirs) : position_of(country));
    phrases_add(row, USEFUL, STYLE_PLAIN, "%d%s %d km", bearing.degrees,
                ascii ? " deg" : "\xC2\xB0", bearing.distance_km);
}

int pane_contest_station(const struct pane_view *view, struct area area, bool with_bearing)
{
    const struct contest_state *state = view->state;
    const struct appraisal *appraisal = shown_score_appraisal(view->shell);
    const struct country *country =
        contest_log_country(&state->contest_log, state->op.entry.call.text);
    bool narrow = area.width < PHRASES_NARROW;
    struct phrases row = {0};
    if (appraisal) {
        add_worth(&row, &state->contest_log.contest.scoring, appraisal, narrow);
    }
    add_earlier_contact(&row, state);
    if (country) {
        phrases_add(&row, WANTED, STYLE_PLAIN, "%s", country->name);
    }
    if (country && !narrow) {
        phrases_add(&row, SPARE, STYLE_FAINT, "%s  CQ %d  ITU %d", country->continent,
                    country->cq_zone, country->itu_zone);
    }
    if (with_bearing) {
        add_bearing(&row, state, area.canvas->ascii);
    }
    return phrases_draw(&row, area);
}

static void add_band_names(struct buf *out, uint32_t bands)
{
    for (size_t i = 0; i < BAND_COUNT; i++) {
        if (bands & BIT(i)) {
            buf_printf(out, " %s", shown_score_band_name(&band_table[i]).text);
        }
    }
}

static void add_needed_bands(struct phrases *row, const char *name, uint32_t needed, uint32_t all)
{
    struct buf text = {0};
    needed &= all;
    if (needed == 0 || needed == all) {
        buf_add_text(&text, needed ? " all" : " none");
    } else if (__builtin_popcount(needed) > __builtin_popcount(all & ~needed) + 2) {
        buf_add_text(&text, " all but");
        add_band_names(&text, all & ~needed);
    } else {
        add_band_names(&text, needed);
    }
    phrases_add(row, WANTED, needed ? STYLE_GOOD : STYLE_FAINT, "%s:%s", name, text.data);
    buf_free(&text);
}

static void add_needs(struct phrases *row, const struct contest_log *contest_log,
                      const struct appraisal *appraisal)
{
    const struct scoring_rules *scoring = &contest_log->contest.scoring;
    uint32_t all = multiplier_table_bands(&contest_log->contest, &contest_log->score.totals);
    phrases_add(row, MINOR, STYLE_FAINT, "Need");
    add_needed_bands(row, "Call", appraisal->needed_bands, all);
    for (size_t i = 0; i < scoring->multiplier_count; i++) {
        if (*appraisal->multipliers[i].value.text) {
            add_needed_bands(row, scoring->multipliers[i].name,
                             appraisal->multipliers[i].needed_bands, all);
        }
    }
}

void pane_contest_needs(const struct pane_view *view, struct area area)
{
    const struct contest_state *state = view->state;
    const struct appraisal *appraisal = shown_score_appraisal(view->shell);
    struct phrases row = {0};
    if (appraisal) {
        add_needs(&row, &state->contest_log, appraisal);
    }
    add_bearing(&row, state, area.canvas->ascii);
    phrases_draw(&row, area);
}
