#include "command/cmd/cmd_score.h"

#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "command/cmd/cmd_log.h"
#include "contest/score/contest_score.h"
#include "contest/score/multiplier_list.h"

/* One band and group of modes that has contacts, or the sum of them all. */
struct score_line {
    const char *band;
    const char *mode;
    const struct tally *tally;
};

struct score_table {
    const struct contest *contest;
    const struct score_totals *totals;
    uint32_t multipliers; /* BIT(index) of those that are shown */
    struct score_line lines[(SCORE_NO_BAND + 1) * MODE_GROUP_COUNT];
    size_t count;
};

static void fill_table(struct score_table *table, const struct contest_log *contest_log)
{
    const struct score_totals *totals = &contest_log->score.totals;
    struct entrant entrant = contest_score_entrant(contest_log);
    *table = (struct score_table){&contest_log->contest, totals};
    for (size_t i = 0; i < table->contest->scoring.multiplier_count; i++) {
        bool shown = totals->all.multipliers[i] > 0 || multiplier_list_applies(&entrant, i);
        table->multipliers |= shown ? BIT(i) : 0;
    }
    for (size_t band = 0; band <= SCORE_NO_BAND; band++) {
        for (enum mode_group mode = 0; mode < MODE_GROUP_COUNT; mode++) {
            const struct tally *tally = &totals->tallies[band][mode];
            if (tally->contacts > 0) {
                table->lines[table->count++] =
                    (struct score_line){band == SCORE_NO_BAND ? "none" : band_table[band].name,
                                        contest_mode_group_names[mode], tally};
            }
        }
    }
}

static void add_json_tally(struct buf *out, const struct score_table *table,
                           const struct tally *tally)
{
    const char *joint = "";
    buf_printf(out,
               "\"contacts\":%" PRId64 ",\"duplicates\":%" PRId64 ",\"unscored\":%" PRId64
               ",\"points\":%" PRId64 ",\"kinds\":{",
               tally->contacts, tally->duplicates, tally->unscored, tally->points);
    for (size_t i = 0; i < MULTIPLIER_LIMIT; i++) {
        if (table->multipliers & BIT(i)) {
            buf_add_text(out, joint);
            text_add_json(out, table->contest->scoring.multipliers[i].name);
            buf_printf(out, ":%" PRId64, tally->multipliers[i]);
            joint = ",";
        }
    }
    buf_add_char(out, '}');
}

static void print_json(struct call *call, const struct score_table *table)
{
    const struct score_totals *totals = table->totals;
    struct buf *out = &call->text;
    buf_add_text(out, "{\"contest\":");
    text_add_json(out, table->contest->name);
    buf_add_char(out, ',');
    add_json_tally(out, table, &totals->all);
    buf_printf(out,
               ",\"multipliers\":%" PRId64 ",\"factor\":%" PRId64 ",\"bonus\":%" PRId64
               ",\"score\":%" PRId64 ",\"bands\":[",
               totals->multipliers, totals->factor, totals->bonus, totals->score);
    for (size_t i = 0; i < table->count; i++) {
        const struct score_line *line = &table->lines[i];
        buf_printf(out, "%s{\"band\":\"%s\",\"mode\":\"%s\",", i ? "," : "", line->band,
                   line->mode);
        add_json_tally(out, table, line->tally);
        buf_add_char(out, '}');
    }
    call_print(call, "%s]}", out->data);
}

/* With no tally it prints the heading. */
static void print_line(struct call *call, const struct score_table *table, struct score_line line)
{
    static const char *const headings[] = {"Contacts", "Dupes", "Points"};
    const struct tally none = {0};
    const struct tally *tally = line.tally ? line.tally : &none;
    const int64_t counts[] = {tally->contacts, tally->duplicates, tally->points};
    struct buf *out = &call->text;
    buf_truncate(out, 0);
    buf_printf(out, "%-5s %-7s", line.band, line.mode);
    for (size_t i = 0; i < COUNT_OF(headings); i++) {
        buf_printf(out, " %8s", line.tally ? number_text(counts[i], 0).text : headings[i]);
    }
    for (size_t i = 0; i < MULTIPLIER_LIMIT; i++) {
        const char *name = table->contest->scoring.multipliers[i].name;
        if (table->multipliers & BIT(i)) {
            buf_printf(out, " %*s", (int)max_i64((int64_t)strlen(name), 7),
                       line.tally ? number_text(tally->multipliers[i], 0).text : name);
        }
    }
    call_print(call, "%s", out->data);
}

static void print_sum(struct call *call, const struct score_table *table)
{
    const struct score_totals *totals = table->totals;
    struct buf *out = &call->text;
    buf_truncate(out, 0);
    buf_printf(out, "Score %" PRId64 " = %" PRId64 " point%s", totals->score, totals->all.points,
               totals->all.points == 1 ? "" : "s");
    if (table->contest->scoring.multiplier_count > 0) {
        buf_printf(out, " x %" PRId64 " multiplier%s", totals->multipliers,
                   totals->multipliers == 1 ? "" : "s");
    }
    if (totals->factor != 1) {
        buf_printf(out, " x %" PRId64, totals->factor);
    }
    if (totals->bonus != 0) {
        buf_printf(out, " + %" PRId64 " bonus", totals->bonus);
    }
    call_print(call, "%s", out->data);
}

static void print_table(struct call *call, const struct score_table *table)
{
    print_line(call, table, (struct score_line){"Band", "Mode"});
    for (size_t i = 0; i < table->count; i++) {
        print_line(call, table, table->lines[i]);
    }
    print_line(call, table, (struct score_line){"Total", "", &table->totals->all});
    if (table->contest->scoring.has_points) {
        print_sum(call, table);
    }
}

static bool asks_for(const struct rule_test *test, enum fact fact)
{
    bool is_same_field = test->fact == FACT_FIELD && !test->among;
    return test->fact == fact || (fact == FACT_MY_EXCHANGE && is_same_field);
}

static bool depends_on(const struct scoring_rules *scoring, enum fact fact)
{
    for (size_t i = 0; i < scoring->count; i++) {
        const struct condition *condition = &scoring->rules[i].condition;
        for (size_t test = 0; test < condition->count; test++) {
            if (asks_for(&condition->tests[test], fact)) {
                return true;
            }
        }
    }
    return false;
}

static void add_advice(struct call *call, const struct contest_log *contest_log)
{
    const struct contest *contest = &contest_log->contest;
    int64_t unscored = contest_log->score.totals.all.unscored;
    if (!contest->scoring.has_points) {
        call_say(
            call, NOTICE_INFO,
            "%s has no 'rule points', so it has no score. Choose a contest with 'contest NAME'.",
            contest->name);
    }
    if (unscored > 0) {
        call_say(call, NOTICE_INFO,
                 "Not scored: %" PRId64 " unclaimed, or not on a band or mode of %s.", unscored,
                 contest->name);
    }
    if (depends_on(&contest->scoring, FACT_MY_EXCHANGE) &&
        contest_log->score.totals.without_own_exchange > 0) {
        call_say(call, NOTICE_WARNING,
                 "The score depends on your own exchange. Give it with 'exchange TEXT'.");
    }
    if (depends_on(&contest->scoring, FACT_MY_POWER) &&
        !*contest_score_entrant(contest_log).power) {
        call_say(call, NOTICE_WARNING,
                 "The score depends on your power. Give it with 'cabrillo power high|low|qrp'.");
    }
}

enum async_status cmd_score_await(struct call *call)
{
    struct contest_log *contest_log = &((struct contest_state *)call->context)->contest_log;
    enum async_status status = cmd_log_ready(call, false);
    if (status == ASYNC_DONE && logfile_changing(contest_log->log)) {
        return ASYNC_WAIT;
    }
    if (status == ASYNC_DONE) {
        status = contest_score_update(contest_log, call->shell->loop, &call->error);
    }
    return status;
}

enum async_status cmd_score_run(struct call *call)
{
    const struct contest_log *contest_log = &((struct contest_state *)call->context)->contest_log;
    enum async_status status = cmd_score_await(call);
    if (status == ASYNC_DONE) {
        struct score_table table;
        fill_table(&table, contest_log);
        (call->shell->json ? print_json : print_table)(call, &table);
        add_advice(call, contest_log);
    }
    return status;
}
