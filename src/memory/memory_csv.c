#include "memory/memory_csv.h"

#include <stdlib.h>
#include <string.h>

#include "base/encoding.h"
#include "base/text.h"
#include "memory/memory_column_check.h"
#include "memory/memory_row.h"

/* One pass over a table. */
struct import {
    struct memory_rows rows;
    struct memory_list *list;
    bool own; /* it is the list's own file, from which nothing may be left out */
    struct buf text;
    int *lines; /* where each number was seen */
    struct cell_tally totals;
};

/* Takes one of memory_csv_write's tags off the end of the comment. */
static bool take_tag(struct memory *memory, char *comment)
{
    char *tag = strrchr(comment, '[');
    char *end = tag ? strchr(tag, ']') : NULL;
    char *value = tag ? strchr(tag, ' ') : NULL;
    if (!end || !value || value > end || end[1 + strspn(end + 1, " ")]) {
        return false;
    }
    *end = '\0';
    int64_t width = 0;
    uint8_t mode = 0;
    if (text_starts(tag, "[filter ") && number_parse_int(value + 1, 1, INT32_MAX, &width)) {
        memory->filter_hz = memory->filter_hz ? memory->filter_hz : (int32_t)width;
    } else if (text_starts(tag, "[mode ") && memory_mode_by_name(value + 1, &mode)) {
        /* If the Mode column has been changed since, that stands. */
        bool current = text_equal(memory_modes[mode].chirp, memory_modes[memory->mode].name);
        memory->mode = current ? mode : memory->mode;
    } else {
        *end = ']';
        return false;
    }
    *tag = '\0';
    return true;
}

static uint32_t read_text(struct import *import, enum memory_column column)
{
    buf_truncate(&import->text, 0);
    csv_take_text(&import->text, memory_row_cell(&import->rows, column));
    for (int tags = 0; column == COLUMN_COMMENT && tags < 2; tags++) {
        take_tag(&import->rows.memory, import->text.data);
    }
    return memory_keep_text(import->list, import->text.data);
}

static bool claim_number(struct import *import)
{
    struct memory_rows *rows = &import->rows;
    int32_t number = rows->memory.number;
    if (number == MEMORY_UNNUMBERED) {
        return true;
    }
    if (import->lines[number]) {
        error_set(rows->error, FAIL_INVALID,
                  "%d is on line %d too. Give one of them another number.", number,
                  import->lines[number]);
        return memory_row_check(rows, COLUMN_NUMBER, false);
    }
    import->lines[number] = rows->csv->line;
    return true;
}

static bool read_row(struct import *import)
{
    struct memory_rows *rows = &import->rows;
    const char *total = import->own ? NULL : memory_columns_total(rows->csv);
    if (total) {
        memory_row_tally(&import->totals, rows->csv->line, total);
        return true;
    }
    if (memory_columns_unused(rows->csv)) {
        return true;
    }
    memory_row_begin(rows);
    for (size_t i = 0; memory_row_parts[i]; i++) {
        if (!memory_row_parts[i](rows)) {
            return false;
        }
    }
    rows->memory.name_at = read_text(import, COLUMN_NAME);
    rows->memory.comment_at = read_text(import, COLUMN_COMMENT);
    rows->memory.kept_at = memory_kept_store(import->list, &rows->kept);
    memory_append(import->list, &rows->memory);
    return claim_number(import);
}

static const char *heading_of(const struct csv_reader *csv, enum memory_column column)
{
    return csv_heading_at(csv, (size_t)csv->places[column]);
}

/* A unit is worth stating if another would have done, or if the column seems to mix MHz and kHz. */
static void remark_on_units(const struct memory_rows *rows, struct buf *remarks)
{
    bool mixed = rows->without_unit[UNIT_MHZ].count && rows->without_unit[UNIT_KHZ].count;
    size_t before = remarks->length;
    for (enum freq_unit unit = 0; unit < UNIT_COUNT; unit++) {
        const struct cell_tally *tally =
            mixed && !rows->guessed[unit].count ? &rows->without_unit[unit] : &rows->guessed[unit];
        if (tally->count > 0) {
            buf_printf(remarks, " Taken as %s: ", memory_parse_unit_names[unit]);
            memory_row_describe_tally(tally, remarks);
            buf_add_char(remarks, '.');
        }
    }
    if (remarks->length > before) {
        buf_add_text(remarks, " If that is wrong, add the unit to the heading.");
    }
}

static void remark(const struct import *import, struct buf *remarks)
{
    const struct memory_rows *rows = &import->rows;
    remark_on_units(rows, remarks);
    if (import->totals.count > 0) {
        buf_add_text(remarks, " Left out as a total: ");
        memory_row_describe_tally(&import->totals, remarks);
        buf_add_char(remarks, '.');
    }
    for (enum memory_column column = 0; column < MEMORY_COLUMN_COUNT; column++) {
        if (rows->omitted[column].count > 0) {
            buf_printf(remarks, " Not kept: %.40s ", heading_of(rows->csv, column));
            memory_row_describe_tally(&rows->omitted[column], remarks);
            buf_add_char(remarks, '.');
        }
    }
    struct buf unknown = {0};
    csv_list_unknown(rows->csv, &unknown);
    if (unknown.length > 0) {
        buf_printf(remarks, " Columns not used: %.200s.", unknown.data);
    }
    buf_free(&unknown);
}

/* `*blamed` is the column of the cell that failed, or else the frequency's. */
static bool read_rows(struct csv_reader *csv, bool own, struct memory_list *list,
                      struct buf *remarks, enum memory_column *blamed, struct error *error)
{
    struct import import = {
        .rows = {csv,
                 error,
                 {csv, COLUMN_FREQ, memory_columns_hold_memory, memory_columns_are_chirps(csv)},
                 .blamed = COLUMN_FREQ},
        .list = list,
        .own = own,
        .lines = must_alloc((MEMORY_LAST_NUMBER + 1) * sizeof *import.lines),
    };
    enum csv_step step = CSV_BAD;
    do {
        step = csv_next(csv, error);
    } while (step == CSV_ROW && read_row(&import));
    if (step == CSV_END) {
        remark(&import, remarks);
    } else {
        memory_free(list);
    }
    *blamed = import.rows.blamed;
    free(import.lines);
    buf_free(&import.text);
    return step == CSV_END;
}

/* The headings are doubted only when the table cannot be read by them. */
static bool read_table(struct csv_reader *csv, bool own, struct memory_list *list,
                       struct buf *remarks, struct error *error)
{
    enum memory_column blamed = COLUMN_FREQ;
    while (!read_rows(csv, own, list, remarks, &blamed, error)) {
        if (own || memory_columns_are_chirps(csv)) {
            return false;
        }
        if (!memory_column_check_set_aside(csv, remarks)) {
            if (blamed != COLUMN_FREQ && csv_has(csv, blamed)) {
                error_set(error, error->kind, "%s If '%.40s' means something else, rename it.",
                          error->text, heading_of(csv, blamed));
            }
            return false;
        }
    }
    return true;
}

static bool read_bytes(const void *bytes, size_t length, bool own, struct memory_list *list,
                       struct buf *remarks, struct error *error)
{
    struct buf text = {0};
    struct csv_reader csv = {0};
    size_t mark_length = 0;
    size_t before = remarks->length;
    bool good = csv_decode(bytes, length, &text, error) &&
                csv_open(&csv, &text, memory_columns, MEMORY_COLUMN_COUNT, error) &&
                read_table(&csv, own, list, remarks, error);
    csv_close(&csv);
    buf_free(&text);
    if (!good) {
        buf_truncate(remarks, before);
    } else if (encoding_detect(bytes, length, &mark_length) == ENCODING_WINDOWS_1252) {
        buf_add_text(remarks,
                     " It was read as Windows-1252; if names look wrong, save it as UTF-8.");
    }
    return good;
}

bool memory_csv_read(const void *bytes, size_t length, struct memory_list *list,
                     struct buf *remarks, struct error *error)
{
    return read_bytes(bytes, length, false, list, remarks, error);
}

bool memory_csv_read_own(const void *bytes, size_t length, struct memory_list *list,
                         struct error *error)
{
    struct buf remarks = {0};
    bool good = read_bytes(bytes, length, true, list, &remarks, error);
    buf_free(&remarks);
    return good;
}
