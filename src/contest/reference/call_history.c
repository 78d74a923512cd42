#include "contest/reference/call_history.h"

#include <string.h>

#include "base/text.h"

#define SEPARATORS ",;\t|"

enum { CELL_LIMIT = 64, COLUMN_UNKNOWN = HISTORY_COLUMN_COUNT, COLUMN_CALL };

const char *const call_history_headings[HISTORY_COLUMN_COUNT] = {
    "name",  "loc1", "loc2",  "sect",   "state",   "ck",      "birthdate",
    "exch1", "misc", "power", "cqzone", "ituzone", "usertext"};

/* Unlike in CSV, the headings are optional and may change on any line, and a quote that is never
 * closed is ordinary text. */
struct row {
    char *cells[CELL_LIMIT];
    size_t count;
};

struct reader {
    int columns[CELL_LIMIT]; /* by place in a row */
    size_t column_count;
    bool has_headings;
    int line;
    int first_odd_line;
    size_t odd_rows; /* that have no call */
    bool has_values;
};

/* Spaces and punctuation in a heading do not count. */
static bool is_heading(const char *heading, const char *name)
{
    for (; *heading; heading++) {
        if (text_is_letter(*heading) || text_is_digit(*heading)) {
            if (text_lower(*heading) != *name) {
                return false;
            }
            name++;
        }
    }
    return !*name;
}

enum history_column call_history_column(const char *heading)
{
    enum history_column column = 0;
    while (column < HISTORY_COLUMN_COUNT && !is_heading(heading, call_history_headings[column])) {
        column++;
    }
    return column;
}

/* The quote that closes a cell, or NULL if the cell is not quoted or none does. */
static char *closing_quote(char *cell)
{
    char *closing = *cell == '"' ? strchr(cell + 1, '"') : NULL;
    while (closing && closing[1] == '"') {
        closing = strchr(closing + 2, '"');
    }
    return closing;
}

/* A quote that opens a later row's cell, or that has more text after it, closes nothing. */
static bool ends_cell(const char *quote)
{
    return !strchr(SEPARATORS, quote[-1]) && strchr(SEPARATORS "\n", quote[1]);
}

/* Makes the first row of the text one line, with spaces for the line breaks in its quoted cells.
 * Returns how many there were. */
static int join_row(char *text)
{
    int breaks = 0;
    char *at = text + strspn(text, " ");
    while (*text != '#' && *at && *at != '\n') {
        char *closing = closing_quote(at);
        for (; closing && ends_cell(closing) && at < closing; at++) {
            if (*at == '\n') {
                *at = ' ';
                breaks++;
            }
        }
        at += strcspn(at, SEPARATORS "\n");
        at += strspn(at, SEPARATORS " ");
    }
    return breaks;
}

/* Cuts the next cell from `*rest`, which is NULL after the last. */
static char *take_cell(char **rest, char separator)
{
    char *cell = *rest + strspn(*rest, " ");
    char *closing = closing_quote(cell);
    char *end = strchr(closing ? closing : cell, separator);
    *rest = end ? end + 1 : NULL;
    if (end) {
        *end = '\0';
    }
    if (closing) {
        *closing = '\0';
        cell++;
    }
    return text_trim(cell);
}

static void split(char *line, struct row *row)
{
    const char *first = strpbrk(line, SEPARATORS);
    char separator = *(first ? first : SEPARATORS);
    for (row->count = 0; line && row->count < CELL_LIMIT;) {
        row->cells[row->count++] = take_cell(&line, separator);
    }
}

static int column_of(const char *heading)
{
    bool is_call = is_heading(heading, "call") || is_heading(heading, "callsign");
    return is_call ? COLUMN_CALL : (int)call_history_column(heading);
}

static bool names_call(const struct row *row)
{
    for (size_t i = 0; i < row->count; i++) {
        if (column_of(row->cells[i]) == COLUMN_CALL) {
            return true;
        }
    }
    return false;
}

static bool read_headings(struct reader *reader, const struct row *row, size_t first,
                          struct error *error)
{
    reader->has_headings = true;
    reader->column_count = row->count - first;
    for (size_t i = first; i < row->count; i++) {
        reader->columns[i - first] = column_of(row->cells[i]);
    }
    return names_call(row) ||
           FAIL(error, FAIL_INVALID,
                "line %d: No column is named Call. Write it like !!Order!!,Call,Name,State.",
                reader->line);
}

/* N1MM writes -1 for a check that it does not know, and 0 for such a zone. */
static bool means_unknown(int column, const char *value)
{
    bool is_zone = column == HISTORY_CQ_ZONE || column == HISTORY_ITU_ZONE;
    return strcmp(value, "-1") == 0 || (is_zone && strcmp(value, "0") == 0);
}

static bool keep_row(struct call_history *history, const struct call_sign *call,
                     const struct history_record *record, struct error *error)
{
    uint32_t start = (uint32_t)history->values.length;
    if (history->calls.count == CALL_HISTORY_LIMIT) {
        return FAIL(error, FAIL_INVALID,
                    "A call history holds at most %d calls. Use the file of one contest.",
                    CALL_HISTORY_LIMIT);
    }
    for (enum history_column column = 0; column < HISTORY_COLUMN_COUNT; column++) {
        const char *value = record->values[column] ? record->values[column] : "";
        if (!buf_try_reserve(&history->values, strlen(value) + 1)) {
            return error_no_memory(error);
        }
        buf_add(&history->values, value, strlen(value) + 1);
    }
    if (!calls_make_room(&history->calls) || !buf_try_reserve(&history->starts, sizeof start)) {
        return error_no_memory(error);
    }
    buf_add(&history->starts, &start, sizeof start);
    calls_put(&history->calls, history->calls.count, call);
    return true;
}

static bool read_values(struct reader *reader, const struct row *row, struct call_history *history,
                        struct error *error)
{
    struct history_record record = {0};
    struct call_sign call = {""};
    struct error ignored;
    bool has_values = false;
    for (size_t i = 0; i < row->count && i < reader->column_count; i++) {
        const char *cell = row->cells[i];
        int column = reader->columns[i];
        if (column == COLUMN_CALL && !*call.text && strpbrk(cell, "0123456789")) {
            calls_parse(cell, &call, &ignored);
        } else if (column < COLUMN_UNKNOWN && *cell && !means_unknown(column, cell)) {
            record.values[column] = cell;
            has_values = true;
        }
    }
    if (!*call.text) {
        reader->first_odd_line = reader->odd_rows++ == 0 ? reader->line : reader->first_odd_line;
        return true;
    }
    reader->has_values |= has_values;
    return keep_row(history, &call, &record, error);
}

static bool read_line(struct reader *reader, char *line, struct call_history *history,
                      struct error *error)
{
    struct row row;
    if (!line[strspn(line, SEPARATORS " \"")]) {
        return true;
    }
    split(line, &row);
    const char *first = row.cells[0];
    if (text_equal(first, "!!Order!!")) {
        return read_headings(reader, &row, 1, error);
    }
    if (*first == '#' || text_starts(first, "!!")) {
        return true;
    }
    /* A spreadsheet's plain row of headings does as well. */
    if (history->calls.count == 0 && row.count > 1 && names_call(&row)) {
        return read_headings(reader, &row, 0, error);
    }
    return read_values(reader, &row, history, error);
}

static bool check_whole(const struct reader *reader, const struct call_history *history,
                        struct error *error)
{
    if (reader->odd_rows > history->calls.count + 2 ||
        (reader->odd_rows > 0 && history->calls.count == 0)) {
        return FAIL(error, FAIL_INVALID, "line %d: There is no call %s.", reader->first_odd_line,
                    reader->has_headings
                        ? "in the column named Call. Check the order of the columns"
                        : "at its start. A call history has lines like G0XXX,TOM");
    }
    return reader->has_values ||
           FAIL(error, FAIL_INVALID, "%s",
                history->calls.count == 0
                    ? "It has no calls. A call history has lines like G0XXX,TOM."
                    : "It has only calls. Name columns such as Name, State or Exch1 in an "
                      "!!Order!! line, or give the file to 'call-file'.");
}

bool call_history_parse(struct call_history *history, char *text, struct error *error)
{
    struct reader reader = {.columns = {COLUMN_CALL}, .column_count = 1 + HISTORY_COLUMN_COUNT};
    bool good = true;
    for (int column = 0; column < HISTORY_COLUMN_COUNT; column++) {
        reader.columns[1 + column] = column;
    }
    while (good && text && *text) {
        int breaks = join_row(text);
        reader.line++;
        good = read_line(&reader, text_next_line(&text), history, error);
        reader.line += breaks;
    }
    if (!good || !check_whole(&reader, history, error)) {
        call_history_free(history);
        return false;
    }
    return true;
}

struct history_record call_history_find(const struct call_history *history, const char *call)
{
    struct history_record record;
    for (enum history_column column = 0; column < HISTORY_COLUMN_COUNT; column++) {
        record.values[column] = "";
    }
    for (size_t row = history->calls.count; calls_previous(&history->calls, call, &row);) {
        uint32_t start = 0;
        memcpy(&start, history->starts.data + row * sizeof start, sizeof start);
        const char *value = history->values.data + start;
        for (enum history_column column = 0; column < HISTORY_COLUMN_COUNT; column++) {
            record.values[column] = *record.values[column] ? record.values[column] : value;
            value += strlen(value) + 1;
        }
    }
    return record;
}

void call_history_pack(struct call_history *history, struct buf parts[CALL_HISTORY_PARTS])
{
    calls_pack(&history->calls, parts);
    parts[CALLS_PARTS] = buf_take(&history->starts);
    parts[CALLS_PARTS + 1] = buf_take(&history->values);
}

void call_history_unpack(struct call_history *history, struct buf parts[CALL_HISTORY_PARTS])
{
    calls_unpack(&history->calls, parts);
    history->starts = buf_take(&parts[CALLS_PARTS]);
    history->values = buf_take(&parts[CALLS_PARTS + 1]);
}

void call_history_free(struct call_history *history)
{
    calls_free(&history->calls);
    buf_free(&history->starts);
    buf_free(&history->values);
}
