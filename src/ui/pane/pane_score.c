/* The score by band, and a plot of the contacts in each hour. */
#include <string.h>

#include "base/fingerprint.h"
#include "base/text.h"
#include "contest/score/contest_score.h"
#include "contest/score/multiplier_table.h"
#include "ui/pane/panes.h"
#include "ui/pane/plot.h"
#include "ui/pane/shown_score.h"

enum {
    HOUR_S = 3600,
    LEAST_HOURS = 8,
    MOST_HOURS = 48,
    BAND_WIDTH = 5,
    SCALE_WIDTH = 5,
    LEAST_PLOT_ROWS = 4,
    LEAST_PLOT_WIDTH = 30,
    ROWS_BESIDES_BANDS = 3, /* the heading, the total and the sum */
};

struct count_column {
    const char *heading;
    int64_t counts[BAND_COUNT];
    int64_t total;
    int width;
};

struct band_counts {
    struct count_column columns[MODE_GROUP_COUNT + 2 + MULTIPLIER_LIMIT];
    size_t count;
    int width;
};

enum counted { COUNT_CONTACTS, COUNT_DUPLICATES, COUNT_POINTS, COUNT_FIRST_MULTIPLIER };

static int64_t count_in(const struct tally *tally, size_t what)
{
    const int64_t counts[] = {tally->contacts, tally->duplicates, tally->points};
    return what < COUNT_FIRST_MULTIPLIER ? counts[what]
                                         : tally->multipliers[what - COUNT_FIRST_MULTIPLIER];
}

static void add_column(struct band_counts *table, const struct score_totals *totals,
                       const char *heading, size_t what, uint32_t modes)
{
    struct count_column *column = &table->columns[table->count++];
    *column = (struct count_column){heading};
    for (size_t band = 0; band <= SCORE_NO_BAND; band++) {
        int64_t count = 0;
        for (enum mode_group mode = 0; mode < MODE_GROUP_COUNT; mode++) {
            count += modes & BIT(mode) ? count_in(&totals->tallies[band][mode], what) : 0;
        }
        if (band < BAND_COUNT) {
            column->counts[band] = count;
        }
        column->total += count;
    }
    column->width = 1 + (int)max_i64((int64_t)strlen(heading),
                                     (int64_t)strlen(number_text(column->total, 0).text));
    table->width += column->width;
}

/* With `detailed`, also the duplicates, and the contacts of each mode where there are several. */
static void fill_counts(struct band_counts *table, const struct contest_log *contest_log,
                        bool detailed)
{
    static const char *const mode_headings[MODE_GROUP_COUNT] = {"CW", "Phone", "Data"};
    const struct contest *contest = &contest_log->contest;
    const struct score_totals *totals = &contest_log->score.totals;
    struct entrant entrant = contest_score_entrant(contest_log);
    table->count = 0;
    table->width = 1 + BAND_WIDTH;
    if (detailed && contest->mode == CONTACT_NO_MODE) {
        for (enum mode_group mode = 0; mode < MODE_GROUP_COUNT; mode++) {
            if (multiplier_table_modes(contest, totals) & BIT(mode)) {
                add_column(table, totals, mode_headings[mode], COUNT_CONTACTS, BIT(mode));
            }
        }
    } else {
        add_column(table, totals, "QSOs", COUNT_CONTACTS, UINT32_MAX);
    }
    if (detailed) {
        add_column(table, totals, "Dupes", COUNT_DUPLICATES, UINT32_MAX);
    }
    add_column(table, totals, "Points", COUNT_POINTS, UINT32_MAX);
    for (size_t i = 0; i < contest->scoring.multiplier_count; i++) {
        if (totals->all.multipliers[i] > 0 || multiplier_list_applies(&entrant, i)) {
            add_column(table, totals, contest->scoring.multipliers[i].name,
                       COUNT_FIRST_MULTIPLIER + i, UINT32_MAX);
        }
    }
}

/* The contest's bands and any other with a contact. Where rows are short, those with the fewest
 * contacts go, but not the radio's. */
static uint32_t bands_to_show(const struct contest_log *contest_log, const struct band *here,
                              int rows)
{
    const struct score_totals *totals = &contest_log->score.totals;
    uint32_t bands = multiplier_table_bands(&contest_log->contest, totals);
    int64_t contacts[BAND_COUNT] = {0};
    for (size_t band = 0; band < BAND_COUNT; band++) {
        for (enum mode_group mode = 0; mode < MODE_GROUP_COUNT; mode++) {
            contacts[band] += totals->tallies[band][mode].contacts;
        }
        bands |= contacts[band] > 0 ? BIT(band) : 0;
        contacts[band] = &band_table[band] == here ? INT64_MAX : contacts[band];
    }
    while (bands != 0 && __builtin_popcount(bands) > rows) {
        size_t least = (size_t)__builtin_ctz(bands);
        for (size_t band = least; band < BAND_COUNT; band++) {
            least = (bands & BIT(band)) && contacts[band] <= contacts[least] ? band : least;
        }
        bands &= ~BIT(least);
    }
    return bands;
}

enum { HEADING_ROW = BAND_COUNT, TOTAL_ROW };

/* `which` is a band's index, or one of the two above. */
static void draw_counts(const struct band_counts *table, struct area area, int row, size_t which,
                        enum style style)
{
    int spare = (int)clamp_i64((area.width - 1 - table->width) / (int)table->count, 0, 2);
    const char *name = which == HEADING_ROW ? "Band" : "Total";
    int left = area_print(area, row, 1, style, "%-*s", BAND_WIDTH,
                          which < BAND_COUNT ? band_table[which].name : name);
    for (size_t i = 0; i < table->count; i++) {
        const struct count_column *column = &table->columns[i];
        int64_t count = which < BAND_COUNT ? column->counts[which] : column->total;
        left = area_print(area, row, left, style, "%*s", column->width + spare,
                          which == HEADING_ROW ? column->heading : number_text(count, 0).text);
    }
}

/* Returns the rows that it took. */
static int draw_table(const struct contest_state *state, const struct band_counts *table,
                      struct area area)
{
    const struct band *here = contest_log_now(&state->contest_log, 0).band;
    uint32_t bands = bands_to_show(&state->contest_log, here, area.height - ROWS_BESIDES_BANDS);
    int row = 0;
    draw_counts(table, area, row++, HEADING_ROW, STYLE_FAINT);
    for (size_t band = 0; band < BAND_COUNT; band++) {
        if (bands & BIT(band)) {
            bool is_here = &band_table[band] == here;
            area_repeat(area, row, 0, STYLE_ACCENT, 0x25B8, '>', is_here);
            draw_counts(table, area, row++, band, is_here ? STYLE_ACCENT : STYLE_PLAIN);
        }
    }
    draw_counts(table, area, row++, TOTAL_ROW, STYLE_STRONG);
    area_print(area, row++, 1, STYLE_ACCENT, "%s", shown_score_sum(state, false).text);
    return row;
}

/* Contacts in each UTC hour, the latest first. */
struct hourly_counts {
    int64_t last_hour; /* since 1970 */
    int counts[MOST_HOURS];
    int span; /* hours back to the earliest of those contacts */
};

/* The pane's state. Counting goes through the whole log, which is too much for every key. */
struct kept_rate {
    struct hourly_counts hours;
    uint64_t made_from; /* a hash of the log's state and the hour */
};

/* It ends with this hour, or for a log that has been left for half a day, with its last contact. */
static struct hourly_counts count_hours(const struct logbook *book)
{
    struct hourly_counts hours = {contact_now_s() / HOUR_S};
    int64_t logged_hour = book->count ? book->rows[book->count - 1].contact.utc_s / HOUR_S : 0;
    if (logged_hour > 0 && hours.last_hour - logged_hour > 12) {
        hours.last_hour = logged_hour;
    }
    for (size_t i = 0; i < book->count; i++) {
        int64_t back = hours.last_hour - book->rows[i].contact.utc_s / HOUR_S;
        if (back >= 0 && back < MOST_HOURS) {
            hours.counts[back]++;
            hours.span = (int)max_i64(hours.span, back + 1);
        }
    }
    return hours;
}

static void draw_rate(const struct pane_view *view, struct area area)
{
    const struct hourly_counts hours = ((const struct kept_rate *)view->state)->hours;
    struct area bars =
        area_part(area, 1, SCALE_WIDTH, area.height - 2, area.width - SCALE_WIDTH - 1);
    struct area axis = area_part(area, area.height - 1, SCALE_WIDTH, 1, bars.width);
    int step = (int)clamp_i64(bars.width / max_i64(hours.span, LEAST_HOURS), 1, 4);
    int shown = (int)min_i64(bars.width / step, MOST_HOURS);
    int labelled_every = step > 2 ? 1 : 6 / step;
    int best = 0;
    for (int back = 0; back < MOST_HOURS; back++) {
        best = (int)max_i64(best, hours.counts[back]);
    }
    const struct plot plot = {.top = max_i64((best + 9) / 10 * 10, 10), .coarse = view->slow};
    struct short_text top = number_text(plot.top, 0);
    int column = area_print(area, 0, 1, STYLE_FAINT, "QSOs by UTC hour");
    area_print(area, 0, column + 2, STYLE_PLAIN, "best %d", best);
    plot_scale(&plot, area_part(area, 1, 0, bars.height, SCALE_WIDTH),
               (const struct plot_label[]){{plot.top, top.text}, {0}});
    area_repeat(axis, 0, 0, STYLE_FAINT, 0x2500, '-', shown * step);
    for (int back = 0; back < shown; back++) {
        int left = (shown - 1 - back) * step;
        int hour = (int)((hours.last_hour - back) % 24);
        for (int i = 0; hours.counts[back] > 0 && i < step - (step > 2); i++) {
            plot_bar(&plot, bars, left + i, hours.counts[back], back ? STYLE_GOOD : STYLE_ACCENT);
        }
        if (hour % labelled_every == 0 && left + 2 <= axis.width) {
            area_print(axis, 0, left, STYLE_PLAIN, "%02d", hour);
        }
    }
}

static void draw(const struct pane_view *view, struct area area)
{
    const struct contest_state *state = shown_score_contest(view->shell);
    struct band_counts table;
    if (shown_score_draw_absence(state, area)) {
        return;
    }
    fill_counts(&table, &state->contest_log, true);
    if (table.width > area.width) {
        fill_counts(&table, &state->contest_log, false);
    }
    int table_width = (int)max_i64(table.width + (int)table.count + 1,
                                   (int64_t)strlen(shown_score_sum(state, false).text) + 2);
    bool side_by_side = area.width >= table_width + LEAST_PLOT_WIDTH;
    int rows = draw_table(
        state, &table, area_part(area, 0, 0, area.height, side_by_side ? table_width : area.width));
    struct area plot = side_by_side ? area_part(area, 0, table_width, area.height, area.width)
                                    : area_part(area, rows, 0, area.height, area.width);
    if (plot.height >= LEAST_PLOT_ROWS) {
        draw_rate(view, plot);
    }
}

static void update(const struct pane_call *call, struct area area)
{
    (void)area;
    struct kept_rate *rate = call->state;
    const struct contest_state *state = shown_score_contest(call->shell);
    uint64_t now =
        fingerprint_add(shown_score_revision(&call->view), (uint64_t)(contact_now_s() / HOUR_S));
    shown_score_update(call);
    if (shown_score_has_log(state) && rate->made_from != now) {
        *rate = (struct kept_rate){count_hours(&state->contest_log.log->book), now};
    }
}

static bool applies(const struct shell *shell)
{
    return shown_score_contest(shell)->contest_log.contest.scoring.has_points;
}

static const struct feature feature = {"Screen", .state_size = sizeof(struct kept_rate)};

const struct pane score_pane = {
    .name = "score",
    .title = "Score",
    .hint = "Esc: back",
    .feature = &feature,
    .tall = true,
    .serves = &contest_pane,
    .draw = draw,
    .update = update,
    .revision = shown_score_revision,
    .is_idle = shown_score_is_idle,
    .applies = applies,
};
