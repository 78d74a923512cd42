/* The rows of the band map: one for each station, and one for the dial. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "command/cmd/cmd_pounce.h"
#include "ui/pane/pane_map.h"

enum {
    LEAST_FREQ_WIDTH = 7,
    NARROW_CALL = 10,
    WIDE_CALL = 13,
    WORTH_WIDTH = 6,
    AGE_WIDTH = 3,
    NARROW_BAR = 3,
    WIDE_BAR = 8,
    LEVEL_WIDTH = 3,
    MULTIPLIERS_WIDTH = 7,
    COUNTRY_WIDTH = 14,
    WIDE = 60,
};

/* As CTL_SMETER reads: S9, and the level at which a bar is full. */
enum { LEVEL_S9 = 900, LEVEL_FULL = 1233 };

/* Where each column begins. Those after the age are left out where they do not fit. */
struct columns {
    int freq_width;
    int call;
    int call_width;
    int worth;
    int age;
    int bar;
    int bar_width; /* 0 without a sweep */
    int notes;
};

struct short_text pane_map_worth_text(const struct spot_verdict *verdict)
{
    static const char *const words[] = {[WORTH_MULTIPLIER] = "MULT",
                                        [WORTH_NEW] = "new",
                                        [WORTH_WORKED] = "worked",
                                        [WORTH_NOTHING] = "-"};
    struct short_text text;
    if (verdict->multiplier_count > 1) {
        text_format(text.text, sizeof text.text, "MULTx%d", verdict->multiplier_count);
    } else {
        text_copy(text.text, sizeof text.text, words[verdict->worth]);
    }
    return text;
}

enum style pane_map_worth_style(const struct spot_verdict *verdict)
{
    if (verdict->worth == WORTH_MULTIPLIER) {
        return STYLE_NEW;
    }
    return verdict->worth == WORTH_NEW ? STYLE_GOOD : STYLE_FAINT;
}

struct short_text pane_map_freq_text(int64_t hz)
{
    return contact_place_text(&(struct contact){.freq_hz = hz});
}

static int64_t age_s(const struct spot *spot)
{
    return max_i64(contact_now_s() - spot->heard_utc_s, 0);
}

struct short_text pane_map_age_text(const struct spot *spot)
{
    struct short_text text;
    int minutes = (int)min_i64(age_s(spot) / 60, 99 * 60);
    text_format(text.text, sizeof text.text, minutes < 100 ? "%dm" : "%dh",
                minutes < 100 ? minutes : minutes / 60);
    return text;
}

/* Bold for the first third of its life, and faint for the last. */
static enum style call_style(const struct pounce *pounce, const struct map_row *row)
{
    static const enum style by_third[] = {STYLE_STRONG, STYLE_PLAIN, STYLE_FAINT};
    if (row->verdict.worth > WORTH_NEW) {
        return STYLE_FAINT;
    }
    return by_third[min_i64(3 * age_s(&row->spot) / spot_map_life_s(pounce->map), 2)];
}

static struct columns columns_for(const struct map_row *rows, struct area area)
{
    bool wide = area.width >= WIDE;
    struct columns columns = {.call_width = wide ? WIDE_CALL : NARROW_CALL};
    int64_t highest_hz = 0;
    for (int i = 0; i < area.height; i++) {
        highest_hz = max_i64(highest_hz, rows[i].spot.freq_hz);
        if (rows[i].kind == MAP_ROW_SPOT && rows[i].level != SWEEP_UNREAD) {
            columns.bar_width = wide ? WIDE_BAR : NARROW_BAR;
        }
    }
    columns.freq_width =
        (int)max_i64(LEAST_FREQ_WIDTH, (int64_t)strlen(pane_map_freq_text(highest_hz).text));
    columns.call = 1 + columns.freq_width + 1;
    columns.worth = columns.call + columns.call_width + 1;
    columns.age = columns.worth + WORTH_WIDTH + 1;
    columns.bar = columns.age + AGE_WIDTH + 1;
    columns.notes = columns.bar + (columns.bar_width ? columns.bar_width + LEVEL_WIDTH + 2 : 0);
    return columns;
}

static void draw_level(const struct pane_view *view, const struct columns *columns, int64_t level,
                       struct area line)
{
    enum { EIGHTHS = 8, FULL_BLOCK = 0x2588, LEVELS_PER_20_DB = 333 };
    int64_t eighths = clamp_i64(level * columns->bar_width * EIGHTHS / LEVEL_FULL, 1,
                                columns->bar_width * EIGHTHS);
    int rest = view->slow || line.canvas->ascii ? 0 : (int)(eighths % EIGHTHS);
    int whole = (int)(rest ? eighths / EIGHTHS : divide_rounded(eighths, EIGHTHS));
    enum style style = level > LEVEL_S9 ? STYLE_WARNING : STYLE_GOOD;
    style = view->slow ? STYLE_PLAIN : style;
    int column = area_repeat(line, 0, columns->bar, style, FULL_BLOCK, '#', whole);
    area_repeat(line, 0, column, style, (uint32_t)(FULL_BLOCK + EIGHTHS - rest), ' ', rest > 0);

    int tens_db = (int)divide_rounded((level - LEVEL_S9) * 2, LEVELS_PER_20_DB);
    column = columns->bar + columns->bar_width + 1;
    if (tens_db > 0) {
        area_print(line, 0, column, STYLE_PLAIN, "+%d0", tens_db);
    } else {
        area_print(line, 0, column, STYLE_PLAIN, "S%d",
                   (int)divide_rounded(min_i64(level, LEVEL_S9), 100));
    }
}

/* Text that is too long for its cell ends in a mark. */
static void put(struct area cell, enum style style, const char *text)
{
    if (area_print(cell, 0, 0, style, "%s", text) > cell.width) {
        area_repeat(cell, 0, cell.width - 1, style, 0x2026, '~', 1);
    }
}

static void draw_split(const struct spot *spot, struct area area)
{
    int64_t offset_hz = spot->listens_hz - spot->freq_hz;
    struct short_text split;
    text_format(split.text, sizeof split.text, "%s %s", offset_hz > 0 ? "up" : "down",
                number_brief(llabs(offset_hz), 3).text);
    if (area.width >= area_text_width(area, split.text)) {
        area_print(area, 0, 0, STYLE_FAINT, "%s", split.text);
    }
}

/* A slow line is spared what a stranger has written, which changes with every report. */
static void draw_notes(const struct pane_view *view, const struct map_row *row, struct area area)
{
    const struct contest_log *contest_log = cmd_pounce_state(view->shell)->op->contest_log;
    const struct spot *spot = &row->spot;
    bool has_multipliers = contest_log->contest.scoring.multiplier_count > 0;
    int column = has_multipliers ? MULTIPLIERS_WIDTH + 1 : 0;
    if (area.width >= area_text_width(area, row->verdict.multipliers)) {
        column = (int)max_i64(
            column, area_print(area, 0, 0, STYLE_GOOD, "%s", row->verdict.multipliers) + 1);
    }
    if (contest_log->lookup.countries.count > 0 && area.width >= column + 2 * COUNTRY_WIDTH &&
        !view->slow) {
        const struct country *country = contest_log_country(contest_log, spot->call.text);
        put(area_part(area, 0, column, 1, COUNTRY_WIDTH), STYLE_FAINT,
            country ? country->name : "");
        column += COUNTRY_WIDTH + 1;
    }
    if (*spot->comment && !view->slow && area.width - column >= COUNTRY_WIDTH) {
        area_print(area, 0, column, STYLE_FAINT, "%s", spot->comment);
    } else if (spot->listens_hz) {
        draw_split(spot, area_part(area, 0, column, 1, area.width));
    }
}

static void draw_station(const struct pane_view *view, const struct columns *columns,
                         const struct map_row *row, struct area line)
{
    enum style style = call_style(cmd_pounce_state(view->shell), row);
    put(area_part(line, 0, columns->call, 1, columns->call_width), style, row->spot.call.text);
    area_print(line, 0, columns->worth, pane_map_worth_style(&row->verdict), "%s",
               pane_map_worth_text(&row->verdict).text);
    area_print(line, 0, columns->age, STYLE_FAINT, "%*s", AGE_WIDTH,
               pane_map_age_text(&row->spot).text);
    draw_notes(view, row, area_part(line, 0, columns->notes, 1, line.width));
}

static void draw_row(const struct pane_view *view, const struct columns *columns,
                     const struct map_row *row, struct area line)
{
    enum { POINTER = 0x25B8, RULE = 0x2500, SHORT_RULE = 4 };
    const struct pounce *pounce = cmd_pounce_state(view->shell);
    area_repeat(line, 0, 0, STYLE_ACCENT, POINTER, '>', row->tuned_in);
    area_print(line, 0, 1, row->tuned_in ? STYLE_ACCENT : STYLE_PLAIN, "%*s", columns->freq_width,
               pane_map_freq_text(row->spot.freq_hz).text);
    if (row->kind == MAP_ROW_DIAL) {
        int column = area_repeat(line, 0, columns->call, STYLE_ACCENT, RULE, '-',
                                 view->slow ? SHORT_RULE : columns->call_width);
        area_print(line, 0, column + 1, STYLE_ACCENT, "%s", pounce_is_running(pounce) ? "run" : "");
        return;
    }
    if (*row->spot.call.text) {
        draw_station(view, columns, row, line);
    } else {
        area_print(line, 0, columns->call, STYLE_PLAIN, "?");
        area_print(line, 0, columns->worth, STYLE_FAINT, "signal");
    }
    if (row->level != SWEEP_UNREAD) {
        draw_level(view, columns, row->level, line);
    }
    if (row->selected) {
        area_restyle(line, 0, 1, columns->worth - 2, STYLE_SELECTED);
    }
}

void pane_map_rows(const struct pane_view *view, const struct map_row *rows, struct area area)
{
    struct columns columns = columns_for(rows, area);
    for (int i = 0; i < area.height; i++) {
        if (rows[i].kind != MAP_ROW_BLANK) {
            draw_row(view, &columns, &rows[i], area_part(area, i, 0, 1, area.width));
        }
    }
}
