#include "memory/memory_column_check.h"

#include "base/text.h"
#include "memory/memory_row.h"

struct column_count {
    size_t filled;
    struct cell_tally words; /* cells that could not be read, and are not mere figures */
};

static bool has_letter(const char *text)
{
    while (*text && !text_is_letter(*text) && (uint8_t)*text < 0x80) {
        text++;
    }
    return *text;
}

/* An offset such as "600 kHz" is one, even where its direction is missing. */
static bool is_word(enum memory_column column, const char *text)
{
    int64_t hz = 0;
    return has_letter(text) &&
           !(column == COLUMN_OFFSET && memory_parse_shift(text, "", &hz, &(struct error){0}));
}

static void count_row(struct memory_rows *rows, struct column_count *counts)
{
    memory_row_begin(rows);
    for (enum memory_column column = 0; column < MEMORY_COLUMN_COUNT; column++) {
        counts[column].filled += !memory_parse_is_none(memory_row_cell(rows, column));
    }
    for (size_t i = 0; memory_row_parts[i]; i++) {
        const char *misfit = memory_row_parts[i](rows) ? "" : memory_row_cell(rows, rows->blamed);
        if (is_word(rows->blamed, misfit)) {
            memory_row_tally(&counts[rows->blamed].words, rows->csv->line, misfit);
        }
    }
}

/* One odd cell, or some among good ones, may be a slip that the user should hear of. But no slip
 * turns a number into a town, and the channels of some services are 6, 7A, 16 and 22A. */
static bool means_something_else(enum memory_column column, const struct column_count *count)
{
    size_t words = count->words.count;
    if (column == COLUMN_NUMBER) {
        return words > 1 ? words * 4 >= count->filled : words == 1 && count->filled == 1;
    }
    return words > 1 && words >= count->filled;
}

/* What stood where the numbers should be tells the memories apart, so it is worth keeping. */
static const char *reuse(struct csv_reader *csv, int place)
{
    if (!csv_has(csv, COLUMN_NAME)) {
        csv->places[COLUMN_NAME] = place;
        return ", and was taken as the name";
    }
    if (!csv_has(csv, COLUMN_COMMENT)) {
        csv->places[COLUMN_COMMENT] = place;
        return ", and was taken as the comment";
    }
    return "";
}

bool memory_column_check_set_aside(struct csv_reader *csv, struct buf *remarks)
{
    struct column_count counts[MEMORY_COLUMN_COUNT] = {0};
    struct error ignored;
    struct memory_rows rows = {csv, &ignored, {csv, COLUMN_FREQ, memory_columns_hold_memory}};
    csv_rewind(csv);
    while (csv_next(csv, &ignored) == CSV_ROW) {
        if (memory_columns_hold_memory(csv)) {
            count_row(&rows, counts);
        }
    }
    csv_rewind(csv);
    bool any = false;
    for (enum memory_column column = 0; column < MEMORY_COLUMN_COUNT; column++) {
        const struct cell_tally *words = &counts[column].words;
        int place = csv->places[column];
        if (means_something_else(column, &counts[column]) && csv_set_aside(csv, column)) {
            buf_printf(remarks, " '%.40s' means something else here (",
                       csv_heading_at(csv, (size_t)place));
            memory_row_describe_tally(words, remarks);
            buf_printf(remarks, ")%s.", column == COLUMN_NUMBER ? reuse(csv, place) : "");
            any = true;
        }
    }
    return any;
}
