/* The values of a memory as they are written in a table. `unit` is that of the column's heading,
 * or ""; a unit in the cell comes before it. */
#ifndef MEMORY_MEMORY_PARSE_H
#define MEMORY_MEMORY_PARSE_H

#include "base/csv.h"

enum freq_unit { UNIT_MHZ, UNIT_KHZ, UNIT_HZ, UNIT_COUNT };

extern const char *const memory_parse_unit_names[UNIT_COUNT];

/* What a table's other rows say about a number without a unit. Set the first four members. */
struct unit_clues {
    const struct csv_reader *reader;
    size_t column;                                       /* of the frequency */
    bool (*row_counts)(const struct csv_reader *reader); /* whether to count its current row */
    bool chirp; /* it has CHIRP's own columns, so MHz unless the rows say otherwise */
    bool gathered;
    uint32_t units; /* BIT(enum freq_unit) of the rows that leave no doubt */

    /* The unit that the last frequency was given, or UNIT_COUNT if it came with one. */
    enum freq_unit taken;
    bool guessed; /* another unit would have done too */
};

/* `clues` may be NULL. */
bool memory_parse_freq(const char *cell, const char *unit, struct unit_clues *clues, int64_t *hz,
                       struct error *error);

/* Signed. A bare number is MHz if it is under 50 or has six decimals, and kHz up to 50000. */
bool memory_parse_shift(const char *cell, const char *unit, int64_t *hz, struct error *error);

/* A bare number is Hz, or kHz if it is under 20. Empty, "off" and "none" give 0. */
bool memory_parse_filter(const char *cell, const char *unit, int32_t *hz, struct error *error);

/* A tuning step. A bare number is kHz. */
bool memory_parse_step(const char *cell, int64_t *hz);

/* A CTCSS tone; the same words give 0. */
bool memory_parse_tone(const char *cell, int32_t *tenths_hz, struct error *error);

/* Whether the cell is empty, or a word for nothing. */
bool memory_parse_is_none(const char *cell);

#endif
