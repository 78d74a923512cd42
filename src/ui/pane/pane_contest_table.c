/* The table of the contest pane: its columns, the logged contacts and the entry fields. */
#include <string.h>

#include "base/text.h"
#include "contest/score/contest_score.h"
#include "ui/pane/pane_contest.h"
#include "ui/pane/shown_score.h"

/* The exchange's fields follow COLUMN_SENT. */
enum {
    COLUMN_NUMBER,
    COLUMN_TIME,
    COLUMN_FREQ,
    COLUMN_MODE,
    COLUMN_CALL,
    COLUMN_SENT,
    COLUMN_FIELD,
    COLUMN_POINTS = COLUMN_FIELD + FIELD_LIMIT,
    COLUMN_NEW,
    COLUMN_COUNTRY,
    COLUMN_COUNT
};

enum {
    NARROW_CALL = 10,
    WIDE_CALL = 13,
    NARROW_FIELD = 4,
    POINTS_WIDTH = 4,
    NEW_WIDTH = 5,
    WIDE_NEW = 7,
    COUNTRY_WIDTH = 12,
    ROWS_FOR_HEADING = 3
};

struct contact_table {
    const struct shell *shell;
    const struct operating *op;
    const struct contest_log *contest_log;
    struct area area;
    struct contact now;
    int widths[COLUMN_COUNT]; /* 0 for a column that is left out */
    int gap;
};

static int spare_width(const struct contact_table *table)
{
    int used = 0;
    for (int column = 0; column < COLUMN_COUNT; column++) {
        used += table->widths[column] ? table->widths[column] + table->gap : 0;
    }
    return table->area.width + table->gap - 1 - used;
}

static void widen(struct contact_table *table, int column, int width)
{
    int before = table->widths[column];
    table->widths[column] = (int)max_i64(width, before);
    if (spare_width(table) < 0) {
        table->widths[column] = before;
    }
}

static struct adif_value next_sent(const struct contest_log *contest_log)
{
    return contest_log_sent_text(contest_log, contest_log->next_serial, contest_log->exchange);
}

/* The fields always; then the rest, the most useful first, as far as it fits. */
static void lay_out(struct contact_table *table)
{
    const struct contest *contest = &table->contest_log->contest;
    const int fields = (int)contest->field_count;
    int sent = (int)strlen(next_sent(table->contest_log).text);
    int number = (int)strlen(number_text((int64_t)table->contest_log->log->book.count + 1, 0).text);
    bool scored = contest->scoring.has_points;
    int multipliers = scored ? (int)contest->scoring.multiplier_count : 0;
    bool roomy = table->area.width >= (scored ? 100 : 72);
    table->gap = roomy && fields <= 2 + table->area.width / 100 * 2 ? 2 : 1;
    table->widths[COLUMN_CALL] = NARROW_CALL;
    for (int i = 0; i < fields; i++) {
        table->widths[COLUMN_FIELD + i] = fields > 4 ? NARROW_FIELD - 1 : NARROW_FIELD;
    }
    widen(table, COLUMN_SENT, sent ? (int)max_i64(sent, 4) : 0);
    widen(table, COLUMN_NUMBER, (int)max_i64(number, 2));
    for (int i = 0; i < fields; i++) {
        const struct contest_field *field = &contest->fields[i];
        widen(table, COLUMN_FIELD + i,
              (int)max_i64(contest_field_width(field) + 1, (int64_t)strlen(field->label)));
    }
    widen(table, COLUMN_TIME, 5);
    widen(table, COLUMN_FREQ,
          (int)max_i64(7, (int64_t)strlen(contact_place_text(&table->now).text)));
    widen(table, COLUMN_POINTS, scored ? POINTS_WIDTH : 0);
    widen(table, COLUMN_NEW, multipliers > 0 ? NEW_WIDTH : 0);
    widen(table, COLUMN_MODE, contest->mode == CONTACT_NO_MODE ? 4 : 0);
    widen(table, COLUMN_CALL, WIDE_CALL);
    widen(table, COLUMN_NEW, multipliers > 1 ? WIDE_NEW : 0);
    widen(table, COLUMN_COUNTRY, table->contest_log->lookup.countries.count ? COUNTRY_WIDTH : 0);
    widen(table, COLUMN_MODE, 4);
    int last =
        contest->fields[fields - 1].kind == FIELD_TEXT ? COLUMN_FIELD + fields - 1 : COLUMN_COUNTRY;
    if (table->widths[last]) {
        widen(table, last, table->widths[last] + spare_width(table));
    }
}

static struct area cell_of(const struct contact_table *table, int row, int column)
{
    int left = 1;
    for (int i = 0; i < column; i++) {
        left += table->widths[i] ? table->widths[i] + table->gap : 0;
    }
    return area_part(table->area, row, left, 1, table->widths[column]);
}

/* Text that is too long for its column ends in a mark. */
static void put(const struct contact_table *table, int row, int column, enum style style,
                const char *text)
{
    bool to_right = column == COLUMN_NUMBER || column == COLUMN_FREQ || column == COLUMN_POINTS;
    struct area cell = cell_of(table, row, column);
    if (area_print(cell, 0, 0, style, "%*s", to_right ? cell.width : 0, text) > cell.width) {
        area_repeat(cell, 0, cell.width - 1, style, 0x2026, '~', 1);
    }
}

static void draw_heading(const struct contact_table *table, int row)
{
    static const char *const titles[] = {"#", "UTC", "kHz", "Mode", "Call", "Sent"};
    const struct contest *contest = &table->contest_log->contest;
    for (int column = 0; column < COLUMN_FIELD + (int)contest->field_count; column++) {
        put(table, row, column, STYLE_FAINT,
            column < COLUMN_FIELD ? titles[column] : contest->fields[column - COLUMN_FIELD].label);
    }
    put(table, row, COLUMN_POINTS, STYLE_FAINT, "Pts");
    put(table, row, COLUMN_NEW, STYLE_FAINT, "New");
    put(table, row, COLUMN_COUNTRY, STYLE_FAINT, "Country");
}

/* The columns that are not typed in. With `index` past the log, those of the coming contact. */
static void draw_facts(const struct contact_table *table, int row, size_t index)
{
    const struct contest_log *contest_log = table->contest_log;
    const struct logbook *book = &contest_log->log->book;
    bool logged = index < book->count;
    const struct contact *contact = logged ? &book->rows[index].contact : &table->now;
    struct adif_value mode =
        logged ? adif_get(logbook_record(book, index), "MODE") : (struct adif_value){""};
    put(table, row, COLUMN_NUMBER, STYLE_FAINT, number_text((int64_t)index + 1, 0).text);
    put(table, row, COLUMN_TIME, STYLE_PLAIN, contact_time_text(contact->utc_s, "%H:%M").text);
    put(table, row, COLUMN_FREQ, STYLE_PLAIN, contact_place_text(contact).text);
    put(table, row, COLUMN_MODE, STYLE_PLAIN,
        logged ? mode.text : contact_mode_name(contest_log_mode(contest_log)));
    put(table, row, COLUMN_SENT, logged ? STYLE_PLAIN : STYLE_ACCENT,
        logged ? contest_log_sent_in(contest_log, index).text : next_sent(contest_log).text);
}

static void draw_new_multipliers(const struct contact_table *table, int row, size_t index,
                                 const struct received *received, uint32_t kinds)
{
    const struct logbook *book = &table->contest_log->log->book;
    struct entrant entrant = contest_score_entrant(table->contest_log);
    struct contact_facts facts;
    struct buf values = {0};
    contact_facts_begin(&facts, &entrant);
    contact_facts_take(&facts, book->calls.signs[index].text, &book->rows[index].contact, received);
    for (size_t i = 0; i < MULTIPLIER_LIMIT; i++) {
        if (kinds & BIT(i)) {
            buf_printf(&values, "%s%s", values.length ? " " : "",
                       contact_facts_multiplier(&facts, i).text);
        }
    }
    put(table, row, COLUMN_NEW, STYLE_GOOD, values.data);
    buf_free(&values);
}

/* A contact that earns nothing has the reason in place of its points. */
static void draw_worth(const struct contact_table *table, int row, size_t index,
                       const struct received *received)
{
    static const char *const reasons[] = {[STANDING_DUPLICATE] = "dupe",
                                          [STANDING_WRONG_BAND] = "band",
                                          [STANDING_WRONG_MODE] = "mode",
                                          [STANDING_UNCLAIMED] = "X"};
    const struct scored_row *scored = shown_score_row(table->shell, index);
    if (!scored) {
        return;
    }
    if (scored->standing != STANDING_COUNTS) {
        put(table, row, COLUMN_POINTS, STYLE_WARNING, reasons[scored->standing]);
        return;
    }
    put(table, row, COLUMN_POINTS, STYLE_PLAIN, number_text(scored->points, 0).text);
    if (scored->new_multipliers) {
        draw_new_multipliers(table, row, index, received, scored->new_multipliers);
    }
}

static void draw_contact(const struct contact_table *table, int row, size_t index)
{
    const struct contest_log *contest_log = table->contest_log;
    const struct logbook *book = &contest_log->log->book;
    const char *call = book->calls.signs[index].text;
    struct received received = contest_read(&contest_log->contest, logbook_record(book, index));
    const struct country *country = contest_log_country(contest_log, call);
    draw_facts(table, row, index);
    put(table, row, COLUMN_CALL, STYLE_STRONG, call);
    for (size_t i = 0; i < contest_log->contest.field_count; i++) {
        put(table, row, COLUMN_FIELD + (int)i, STYLE_PLAIN, received.values[i].text);
    }
    draw_worth(table, row, index, &received);
    put(table, row, COLUMN_COUNTRY, STYLE_FAINT, country ? country->name : "");
    if (table->op->revisit.active && table->op->revisit.index == index) {
        area_restyle(table->area, row, 0, table->area.width, STYLE_SELECTED);
    }
}

/* Text longer than its field slides, so that the cursor stays in sight. */
static void draw_typed(struct area cell, enum style style, const char *text, size_t cursor,
                       bool has_cursor)
{
    struct adif_value before;
    text_format(before.text, sizeof before.text, "%.*s", (int)cursor, text);
    int column = area_text_width(cell, before.text);
    int slide = (int)max_i64(column - cell.width + 1, 0);
    area_print(cell, 0, -slide, style, "%s", text);
    if (has_cursor) {
        area_place_cursor(cell, 0, column - slide);
    }
}

static void draw_field(const struct contact_table *table, int row, int at, bool labelled,
                       bool has_cursor)
{
    const struct entry *entry = &table->op->entry;
    const struct contest_field *field =
        at == AT_CALL ? NULL : &table->contest_log->contest.fields[at];
    struct area cell = cell_of(table, row, field ? COLUMN_FIELD + at : COLUMN_CALL);
    const char *text = entry_text(entry, at);
    area_repeat(cell, 0, 0, STYLE_FIELD, ' ', '_', cell.width);
    if (!*text && field && field->kind == FIELD_REPORT && !table->op->revisit.active) {
        area_print(cell, 0, 0, STYLE_FIELD, "%s", contact_usual_report(table->now.mode));
    } else if (!field && operating_has_offer(table->op)) {
        area_print(cell, 0, 0, STYLE_UNSURE, "(%s)", table->op->offer.call.text);
    } else if (!*text && labelled) {
        area_print(cell, 0, 0, STYLE_FAINT, "%s", field ? field->label : "Call");
    }
    draw_typed(cell, entry_is_filled_in(entry, at) ? STYLE_SELECTED : STYLE_FIELD, text,
               entry->at == at ? entry->cursor : 0, has_cursor && entry->at == at);
}

void pane_contest_table(const struct pane_view *view, struct area area)
{
    const struct contest_state *state = view->state;
    const struct revisit *revisit = &state->op.revisit;
    struct contact_table table = {view->shell, &state->op, &state->contest_log, area,
                                  .now = contest_log_now(&state->contest_log, contact_now_s())};
    int64_t count = (int64_t)state->contest_log.log->book.count;
    bool heading = area.height >= ROWS_FOR_HEADING;
    int entry_row = area.height - 1;
    int rows = entry_row - heading;
    int64_t end = revisit->active
                      ? min_i64(max_i64((int64_t)revisit->index + 1 + rows / 2, rows), count)
                      : count;
    lay_out(&table);
    if (heading) {
        draw_heading(&table, (int)max_i64(rows - end, 0));
    }
    for (int back = 1; back <= rows && back <= end; back++) {
        draw_contact(&table, entry_row - back, (size_t)(end - back));
    }
    area_repeat(area, entry_row, 0, STYLE_ACCENT, 0x25B8, '>', 1);
    draw_facts(&table, entry_row, revisit->active ? revisit->index : (size_t)count);
    for (int at = AT_CALL; at < (int)state->contest_log.contest.field_count; at++) {
        draw_field(&table, entry_row, at, !heading, view->has_cursor);
    }
}
