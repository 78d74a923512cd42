/* The columns that a table of memories may have, and which of its rows are memories. */
#ifndef MEMORY_MEMORY_COLUMNS_H
#define MEMORY_MEMORY_COLUMNS_H

#include "base/csv.h"

enum memory_column {
    COLUMN_NUMBER,
    COLUMN_NAME,
    COLUMN_FREQ,
    COLUMN_DUPLEX,
    COLUMN_OFFSET,
    COLUMN_TONE_MODE,
    COLUMN_SENT_TONE,
    COLUMN_SQUELCH_TONE,
    COLUMN_DCS_CODE,
    COLUMN_DCS_POLARITY,
    COLUMN_RX_DCS_CODE,
    COLUMN_CROSS_MODE,
    COLUMN_MODE,
    COLUMN_STEP,
    COLUMN_SKIP,
    COLUMN_POWER,
    COLUMN_COMMENT,
    COLUMN_URCALL,
    COLUMN_RPT1CALL,
    COLUMN_RPT2CALL,
    COLUMN_DVCODE,
    COLUMN_FILTER,
    COLUMN_TX_FREQ,
    COLUMN_INPUT,       /* a repeater's */
    COLUMN_ACCESS_TONE, /* a tone or a DCS code, in a list without a tone mode */
    COLUMN_RX_TONE,
    COLUMN_LOCKOUT,
    COLUMN_SCAN,
    MEMORY_COLUMN_COUNT
};

extern const struct csv_column memory_columns[MEMORY_COLUMN_COUNT];

/* Whether the file has CHIRP's own columns, so that each means what it does there. */
bool memory_columns_are_chirps(const struct csv_reader *csv);

/* The current row's cell. */
const char *memory_columns_cell(const struct csv_reader *csv, enum memory_column column);

/* The label, such as "Total", of a row that sums up the others; otherwise NULL. */
const char *memory_columns_total(const struct csv_reader *csv);

/* Some programs list their unused channels too. */
bool memory_columns_unused(const struct csv_reader *csv);

/* Whether the row is neither of those. */
bool memory_columns_hold_memory(const struct csv_reader *csv);

#endif
