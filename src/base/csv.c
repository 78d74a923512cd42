#include "base/csv.h"

#include <string.h>

#include "base/encoding.h"
#include "base/number.h"
#include "base/text.h"

enum { HEADER_LINES = 100, HEADER_BYTES = 8192, KEY_SIZE = 48, NO_RANK = 1000 };

/* With a single column the first wins, so that a decimal comma does not split it. */
static const char separators[] = ";\t,|";

bool csv_decode(const void *bytes, size_t length, struct buf *text, struct error *error)
{
    if (!encoding_to_utf8(bytes, length, text, error)) {
        return false;
    }
    encoding_tidy(text);
    return true;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\n';
}

static bool at_cell_end(const struct csv_reader *reader)
{
    return reader->at == reader->end || *reader->at == reader->separator || *reader->at == '\n';
}

/* Reads from after the opening quote to after the closing one. */
static bool read_quoted(struct csv_reader *reader, struct buf *out)
{
    while (reader->at < reader->end) {
        char c = *reader->at++;
        if (c == '"' && (reader->at == reader->end || *reader->at != '"')) {
            return true;
        }
        reader->at += c == '"';
        reader->next_line += c == '\n';
        buf_add_char(out, c);
    }
    return false;
}

static void skip_padding(struct csv_reader *reader)
{
    while (!at_cell_end(reader) && is_blank(*reader->at)) {
        reader->at++;
    }
}

/* Returns false for a quote that is not closed, or is closed lines later in mid-cell. */
static bool read_cell(struct csv_reader *reader, struct buf *out)
{
    skip_padding(reader);
    const char *start = reader->at;
    size_t length = out->length;
    int line = reader->next_line;
    if (!at_cell_end(reader) && *reader->at == '"') {
        reader->at++;
        if (!read_quoted(reader, out)) {
            return false;
        }
        skip_padding(reader);
        if (at_cell_end(reader) || reader->next_line != line) {
            return at_cell_end(reader);
        }
        buf_truncate(out, length); /* Typed by hand, as in: "Big" net */
    }
    while (!at_cell_end(reader)) {
        reader->at++;
    }
    buf_add(out, start, (size_t)(reader->at - start));
    return true;
}

static void end_cell(struct csv_row *row, size_t start)
{
    struct buf *text = &row->text;
    while (text->length > start && is_blank(text->data[text->length - 1])) {
        text->length--;
    }
    while (start < text->length && is_blank(text->data[start])) {
        start++;
    }
    if (row->count < CSV_CELL_LIMIT) {
        row->starts[row->count] = start;
    }
    row->count++;
    row->filled = start < text->length ? row->count : row->filled;
    buf_add_char(text, '\0');
}

static bool read_row(struct csv_reader *reader, struct csv_row *row)
{
    buf_truncate(&row->text, 0);
    row->count = row->filled = 0;
    reader->line = reader->next_line;
    for (;;) {
        size_t start = row->text.length;
        if (!read_cell(reader, &row->text)) {
            return false;
        }
        end_cell(row, start);
        if (reader->at == reader->end || *reader->at++ == '\n') {
            reader->next_line++;
            return true;
        }
    }
}

static const char *cell_of(const struct csv_row *row, size_t place)
{
    return place < row->count && place < CSV_CELL_LIMIT ? row->text.data + row->starts[place] : "";
}

static void skip_line(struct csv_reader *reader)
{
    const char *end = memchr(reader->at, '\n', (size_t)(reader->end - reader->at));
    reader->at = end ? end + 1 : reader->end;
    reader->next_line++;
}

/* Reduces a heading to what is compared, and returns the unit that it ended in. */
static const char *make_key(const char *heading, size_t length, char key[KEY_SIZE])
{
    static const char *const units[] = {"MHz", "kHz", "Hz"};
    size_t kept = 0;
    /* The EiBi schedules follow each heading with a colon and the column's width. */
    size_t bare = length;
    while (bare > 0 && text_is_digit(heading[bare - 1])) {
        bare--;
    }
    length = bare > 0 && bare < length && heading[bare - 1] == ':' ? bare - 1 : length;
    for (size_t i = 0; i < length && kept + 1 < KEY_SIZE; i++) {
        if (text_is_letter(heading[i]) || text_is_digit(heading[i]) || heading[i] == '#') {
            key[kept++] = text_lower(heading[i]);
        }
    }
    key[kept] = '\0';
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        size_t size = strlen(units[i]);
        if (kept >= size && text_equal(key + kept - size, units[i])) {
            key[kept > size ? kept - size : kept] = '\0'; /* A unit alone is a name too. */
            return units[i];
        }
    }
    return "";
}

/* Which of the column's names the key is; NO_RANK if none. */
static int rank_of(const struct csv_column *column, const char *key)
{
    int rank = 0;
    for (const char *name = column->names; *name; rank++) {
        char wanted[KEY_SIZE];
        size_t length = strcspn(name, "|");
        make_key(name, length, wanted);
        if (strcmp(key, wanted) == 0) {
            return rank;
        }
        name += length + (name[length] == '|');
    }
    return NO_RANK;
}

/* Lists often have two columns of "Remarks", and taking the first cannot give a wrong value. */
static bool is_harmless_twice(const struct csv_reader *reader, size_t column, int rank)
{
    return reader->columns[column].free_text && rank > 0;
}

/* Finds the column in the header. `*twice` is set to its heading if that is there twice. */
static bool place_column(struct csv_reader *reader, size_t column, const char **twice)
{
    int best = NO_RANK;
    const char *doubled = NULL;
    reader->places[column] = -1;
    reader->units[column] = "";
    for (size_t place = 0; place < reader->header.filled && place < CSV_CELL_LIMIT; place++) {
        char key[KEY_SIZE];
        const char *heading = cell_of(&reader->header, place);
        const char *unit = make_key(heading, strlen(heading), key);
        int rank =
            *key && !reader->set_aside[place] ? rank_of(&reader->columns[column], key) : NO_RANK;
        if (rank < best) {
            best = rank;
            doubled = NULL;
            reader->places[column] = (int)place;
            reader->units[column] = unit;
        } else if (rank == best && rank != NO_RANK && !is_harmless_twice(reader, column, rank)) {
            doubled = heading;
        }
    }
    *twice = doubled ? doubled : *twice;
    return best != NO_RANK;
}

/* Returns how many of the columns the header has. `*twice` is a doubled heading, or NULL. */
static int place_columns(struct csv_reader *reader, const char **twice)
{
    int found = 0;
    *twice = NULL;
    for (size_t column = 0; column < reader->column_count; column++) {
        found += place_column(reader, column, twice);
    }
    return found;
}

struct candidate {
    const char *at;
    int line;
    char separator;
};

/* Takes the candidate as the header, reading no more than a header's worth of a hostile file. */
static int try_header(struct csv_reader *reader, struct candidate candidate, const char **twice)
{
    const char *end = reader->end;
    reader->at = candidate.at;
    reader->next_line = candidate.line;
    reader->separator = candidate.separator;
    reader->end = end - reader->at > HEADER_BYTES ? reader->at + HEADER_BYTES : end;
    if (!read_row(reader, &reader->header)) {
        reader->header.count = reader->header.filled = 0;
    }
    reader->end = end;
    return place_columns(reader, twice);
}

/* The line and separator that give the most known headings. The search ends at the first row of
 * figures after such a line. */
static struct candidate find_header(struct csv_reader *reader)
{
    struct candidate best = {reader->at, 1, ','};
    int most = 0;
    for (int line = 1; line <= HEADER_LINES && reader->at < reader->end; line++) {
        const char *start = reader->at;
        bool headings = false;
        for (const char *separator = separators; *separator; separator++) {
            const char *twice = NULL;
            struct candidate candidate = {start, line, *separator};
            int found = try_header(reader, candidate, &twice);
            headings |= found > 0;
            if (found > most) {
                most = found;
                best = candidate;
            }
        }
        if (most > 1 && !headings && strcspn(start, "0123456789") < strcspn(start, "\n")) {
            break;
        }
        reader->at = start;
        skip_line(reader);
    }
    return best;
}

bool csv_open(struct csv_reader *reader, const struct buf *text, const struct csv_column *columns,
              size_t count, struct error *error)
{
    *reader = (struct csv_reader){.columns = columns, .column_count = count, .at = buf_text(text)};
    reader->end = reader->at + text->length;
    const char *twice = NULL;
    int found = try_header(reader, find_header(reader), &twice);
    reader->first_row = reader->at;
    reader->first_line = reader->next_line;
    if (twice) {
        return FAIL(error, FAIL_INVALID, "line %d: Two columns are headed '%.60s'. Rename one.",
                    reader->line, twice);
    }
    for (size_t column = 0; column < count; column++) {
        const char *name = columns[column].names;
        if (columns[column].required && !csv_has(reader, column)) {
            return FAIL(error, FAIL_INVALID, "line %d: No column is headed '%.*s'. %s",
                        reader->line, (int)strcspn(name, "|"), name,
                        found ? "Add it, or correct its heading."
                              : "The file needs a row of headings above its data.");
        }
    }
    return true;
}

void csv_close(struct csv_reader *reader)
{
    buf_free(&reader->header.text);
    buf_free(&reader->row.text);
}

void csv_rewind(struct csv_reader *reader)
{
    reader->at = reader->first_row;
    reader->next_line = reader->first_line;
}

void csv_open_again(struct csv_reader *again, const struct csv_reader *reader)
{
    *again = *reader;
    again->header.text = again->row.text = (struct buf){0};
    buf_add(&again->header.text, reader->header.text.data, reader->header.text.length);
    csv_rewind(again);
}

bool csv_set_aside(struct csv_reader *reader, size_t column)
{
    const char *twice = NULL;
    int place = reader->places[column];
    if (place < 0) {
        return false;
    }
    reader->set_aside[place] = true;
    if (place_column(reader, column, &twice) || !reader->columns[column].required) {
        return true;
    }
    reader->set_aside[place] = false;
    place_column(reader, column, &twice);
    return false;
}

static bool text_comes_first(const struct csv_reader *reader)
{
    for (size_t column = 0; column < reader->column_count; column++) {
        if (reader->places[column] == 0) {
            return reader->columns[column].free_text;
        }
    }
    return false;
}

/* A spreadsheet's "#N/A" is a value gone wrong, which must not pass as a comment. */
static bool starts_comment(const char *text)
{
    static const char *const faults[] = {"#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"};
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        if (text_starts(text, faults[i])) {
            return false;
        }
    }
    return *text == '#';
}

static bool is_header_again(const struct csv_reader *reader)
{
    size_t place = 0;
    while (place < reader->header.filled &&
           text_equal(cell_of(&reader->row, place), cell_of(&reader->header, place))) {
        place++;
    }
    return place == reader->header.filled;
}

static bool is_data(const struct csv_reader *reader)
{
    const struct csv_row *row = &reader->row;
    bool comment = starts_comment(cell_of(row, 0)) &&
                   (!text_comes_first(reader) || row->count < reader->header.filled);
    return row->filled > 0 && !comment && !is_header_again(reader);
}

enum csv_step csv_next(struct csv_reader *reader, struct error *error)
{
    while (reader->at < reader->end) {
        if (starts_comment(reader->at) && !text_comes_first(reader)) {
            skip_line(reader);
        } else if (!read_row(reader, &reader->row)) {
            error_set(error, FAIL_INVALID,
                      "line %d: A quote is not closed. Close it; inside quotes, write \" as \"\".",
                      reader->line);
            return CSV_BAD;
        } else if (!is_data(reader)) {
            continue;
        } else if (reader->row.filled > reader->header.count) {
            error_set(error, FAIL_INVALID,
                      "line %d: The row has %zu cells, but the header has %zu. Put quotes around "
                      "any cell that holds the separator.",
                      reader->line, reader->row.filled, reader->header.count);
            return CSV_BAD;
        } else {
            return CSV_ROW;
        }
    }
    return CSV_END;
}

bool csv_has(const struct csv_reader *reader, size_t column)
{
    return reader->places[column] >= 0;
}

const char *csv_cell(const struct csv_reader *reader, size_t column)
{
    return csv_has(reader, column) ? cell_of(&reader->row, (size_t)reader->places[column]) : "";
}

const char *csv_cell_at(const struct csv_reader *reader, size_t place)
{
    return cell_of(&reader->row, place);
}

const char *csv_heading_at(const struct csv_reader *reader, size_t place)
{
    return cell_of(&reader->header, place);
}

void csv_blame(const struct csv_reader *reader, size_t column, struct error *error)
{
    const char *name = reader->columns[column].names;
    error_prefix(error, "line %d, %.*s: ", reader->line, (int)strcspn(name, "|"), name);
}

void csv_list_unknown(const struct csv_reader *reader, struct buf *out)
{
    const char *joint = "";
    for (size_t place = 0; place < reader->header.filled; place++) {
        const char *heading = cell_of(&reader->header, place);
        bool known = !*heading;
        for (size_t column = 0; column < reader->column_count; column++) {
            known |= reader->places[column] == (int)place;
        }
        if (!known) {
            buf_printf(out, "%s%s", joint, heading);
            joint = ", ";
        }
    }
}

bool csv_parse_int(const char *cell, int64_t low, int64_t high, int64_t *value)
{
    size_t length = strcspn(cell, "., ");
    const char *rest = cell + length + (cell[length] != '\0');
    if (!cell[length]) {
        return number_parse_int(cell, low, high, value);
    }
    bool grouped = strlen(rest) == 3 && length <= 3 + strspn(cell, "+-") && *cell != '0';
    if (!grouped && rest[strspn(rest, "0")]) {
        return false;
    }
    struct short_text digits;
    return text_format(digits.text, sizeof digits.text, "%.*s%s", (int)length, cell,
                       grouped ? rest : "") &&
           number_parse_int(digits.text, low, high, value);
}

bool csv_parse_flag(const char *cell, bool *flag)
{
    static const struct {
        const char *no;
        const char *yes;
    } words[] = {{"no", "yes"}, {"off", "on"}, {"false", "true"},
                 {"n", "y"},    {"0", "1"},    {"-", "x"}};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (text_equal(words[i].no, cell) || text_equal(words[i].yes, cell)) {
            *flag = text_equal(words[i].yes, cell);
            return true;
        }
    }
    return false;
}

/* A cell begins at the start, and for a spreadsheet set to semicolons also after each of those. */
static bool could_be_formula(const char *text, const char *at)
{
    if (at > text && at[-1] != ';') {
        return false;
    }
    at += strspn(at, "' \"");
    return *at && strchr("=+-@", *at);
}

void csv_add_text(struct buf *out, const char *text)
{
    const char *quote = strpbrk(text, ",;\"\t\n") ? "\"" : "";
    buf_add_text(out, quote);
    for (const char *at = text; *at; at++) {
        if (could_be_formula(text, at)) {
            buf_add_char(out, '\'');
        }
        if (*at == '"') {
            buf_add_char(out, '"');
        }
        buf_add_char(out, *at);
    }
    buf_add_text(out, quote);
}

void csv_take_text(struct buf *out, const char *cell)
{
    buf_add_text(out, "");
    for (const char *at = cell; *at; at++) {
        if (*at != '\'' || !could_be_formula(cell, at)) {
            buf_add_char(out, *at);
        }
    }
}
