/* Reads the rows of a table as memories, and notes what it had to guess or leave out. */
#ifndef MEMORY_MEMORY_ROW_H
#define MEMORY_MEMORY_ROW_H

#include "memory/memory_columns.h"
#include "memory/memory_kept.h"
#include "memory/memory_parse.h"

/* Cells of one kind: how many, and the first. */
struct cell_tally {
    size_t count;
    int line;
    struct short_text text;
};

/* Set the first three members. The rest start as zeros. */
struct memory_rows {
    const struct csv_reader *csv;
    struct error *error;
    struct unit_clues clues;

    struct memory memory; /* of the current row, without its texts */
    struct memory_kept kept;
    enum memory_column blamed; /* for the last failure */

    struct cell_tally omitted[MEMORY_COLUMN_COUNT];
    struct cell_tally without_unit[UNIT_COUNT]; /* frequencies, by the unit that they were given */
    struct cell_tally guessed[UNIT_COUNT];      /* those of them that could have had another */
};

/* The parts of a row, in the order to read them, up to a NULL. Each can be read even if another
 * has failed. */
extern bool (*const memory_row_parts[])(struct memory_rows *rows);

/* Empties `memory` and `kept` for the next row. */
void memory_row_begin(struct memory_rows *rows);

void memory_row_tally(struct cell_tally *tally, int line, const char *text);

/* Appends "'TEXT' on line 2 and 3 more". */
void memory_row_describe_tally(const struct cell_tally *tally, struct buf *out);

/* The rest is for the parts. */
const char *memory_row_cell(const struct memory_rows *rows, enum memory_column column);

/* Passes `good` on, having said where it was not. */
bool memory_row_check(struct memory_rows *rows, enum memory_column column, bool good);

/* Fails with "'CELL' is not WANTED". */
bool memory_row_refuse(struct memory_rows *rows, enum memory_column column, const char *wanted);

/* Notes that the cell, unless it is empty, is lost. The row is still read. */
void memory_row_omit(struct memory_rows *rows, enum memory_column column);

/* Keeps the cell for export, or else omits it. Returns whether it is kept. */
bool memory_row_keep(struct memory_rows *rows, enum memory_column column, enum kept_cell which);

/* The part in memory_row_tone.c. */
bool memory_row_read_tone(struct memory_rows *rows);

#endif
