/* Tables as people and spreadsheets save them, with the columns found by name. */
#ifndef BASE_CSV_H
#define BASE_CSV_H

#include "base/buf.h"
#include "base/error.h"

#define CSV_COLUMN_LIMIT 32
#define CSV_CELL_LIMIT 256 /* in a row; only empty ones may follow */

struct csv_column {
    /* Its headings, best first, as in "Frequency|Freq". Case, spaces, punctuation, and at the end a
     * unit of frequency or a width such as ":75" are ignored. */
    const char *names;
    bool required;
    bool free_text; /* as the first column, a '#' in it need not start a comment */
};

struct csv_row {
    struct buf text; /* the cells, each ended by a NUL */
    size_t starts[CSV_CELL_LIMIT];
    size_t count;
    size_t filled; /* cells up to the last that is not empty */
};

struct csv_reader {
    const struct csv_column *columns;
    size_t column_count;
    const char *first_row;
    int first_line;
    const char *at;
    const char *end;
    char separator;
    int line; /* where the current row starts */
    int next_line;
    struct csv_row header;
    struct csv_row row;
    int places[CSV_COLUMN_LIMIT];        /* in a row, by column; -1 if the file lacks it */
    const char *units[CSV_COLUMN_LIMIT]; /* "MHz", "kHz", "Hz" or "", from the heading */
    bool set_aside[CSV_CELL_LIMIT];      /* by place */
};

enum csv_step { CSV_ROW, CSV_END, CSV_BAD };

/* Decodes a file's bytes into the empty `text` that csv_open takes. */
bool csv_decode(const void *bytes, size_t length, struct buf *text, struct error *error);

/* Finds the header, below any title, and the separator. `text` must outlive the reader, which must
 * be closed even if this fails. */
bool csv_open(struct csv_reader *reader, const struct buf *text, const struct csv_column *columns,
              size_t count, struct error *error);
void csv_close(struct csv_reader *reader);

/* Passes over empty rows, comments and repeats of the header. */
enum csv_step csv_next(struct csv_reader *reader, struct error *error);

/* Makes the first row the next again. */
void csv_rewind(struct csv_reader *reader);

/* Opens a second reader of the same table and columns, at its first row. */
void csv_open_again(struct csv_reader *again, const struct csv_reader *reader);

/* Stops taking the column from where it was found, in favour of its next best heading, if any.
 * Returns false, and does nothing, if that would lose a required column. */
bool csv_set_aside(struct csv_reader *reader, size_t column);

bool csv_has(const struct csv_reader *reader, size_t column);

/* Without its padding; "" if the row or the file lacks it. */
const char *csv_cell(const struct csv_reader *reader, size_t column);

/* By place in the row, whether or not a column is there. */
const char *csv_cell_at(const struct csv_reader *reader, size_t place);
const char *csv_heading_at(const struct csv_reader *reader, size_t place);

/* Puts the line and the column's heading in front of the error. */
void csv_blame(const struct csv_reader *reader, size_t column, struct error *error);

/* Appends the headings that no column has, joined by commas. */
void csv_list_unknown(const struct csv_reader *reader, struct buf *out);

/* A whole number, which a spreadsheet may have saved as "7.0" or "1,000". */
bool csv_parse_int(const char *cell, int64_t low, int64_t high, int64_t *value);

/* Yes or no, in the usual spellings. */
bool csv_parse_flag(const char *cell, bool *flag);

/* Appends a user's text as a cell, with an apostrophe wherever a spreadsheet could otherwise see a
 * formula begin. csv_take_text takes those apostrophes out again. */
void csv_add_text(struct buf *out, const char *text);
void csv_take_text(struct buf *out, const char *cell);

#endif
