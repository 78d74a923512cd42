#include "memory/memory_row.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "radio/band.h"

void memory_row_begin(struct memory_rows *rows)
{
    rows->memory = (struct memory){.number = MEMORY_UNNUMBERED};
    rows->kept = (struct memory_kept){0};
}

void memory_row_tally(struct cell_tally *tally, int line, const char *text)
{
    if (tally->count++ == 0) {
        tally->line = line;
        text_copy(tally->text.text, sizeof tally->text.text, text);
    }
}

void memory_row_describe_tally(const struct cell_tally *tally, struct buf *out)
{
    buf_printf(out, "'%s' on line %d", tally->text.text, tally->line);
    if (tally->count > 1) {
        buf_printf(out, " and %zu more", tally->count - 1);
    }
}

const char *memory_row_cell(const struct memory_rows *rows, enum memory_column column)
{
    return memory_columns_cell(rows->csv, column);
}

bool memory_row_check(struct memory_rows *rows, enum memory_column column, bool good)
{
    if (!good) {
        csv_blame(rows->csv, column, rows->error);
        rows->blamed = column;
    }
    return good;
}

bool memory_row_refuse(struct memory_rows *rows, enum memory_column column, const char *wanted)
{
    error_set(rows->error, FAIL_INVALID, "'%.60s' is not %s.", memory_row_cell(rows, column),
              wanted);
    return memory_row_check(rows, column, false);
}

void memory_row_omit(struct memory_rows *rows, enum memory_column column)
{
    const char *text = memory_row_cell(rows, column);
    if (*text) {
        memory_row_tally(&rows->omitted[column], rows->csv->line, text);
    }
}

static bool is_filled(const struct memory_rows *rows, enum memory_column column)
{
    return !memory_parse_is_none(memory_row_cell(rows, column));
}

bool memory_row_keep(struct memory_rows *rows, enum memory_column column, enum kept_cell which)
{
    bool kept = memory_kept_read(&rows->kept, which, memory_row_cell(rows, column));
    if (!kept && is_filled(rows, column)) {
        memory_row_omit(rows, column);
    }
    return kept;
}

static bool read_number(struct memory_rows *rows)
{
    const char *text = memory_row_cell(rows, COLUMN_NUMBER);
    int64_t number = MEMORY_UNNUMBERED;
    if (*text && !csv_parse_int(text, 0, MEMORY_LAST_NUMBER, &number)) {
        return memory_row_refuse(rows, COLUMN_NUMBER, "a whole number from 0 to 999999");
    }
    rows->memory.number = (int32_t)number;
    return true;
}

static bool parse_freq(struct memory_rows *rows, enum memory_column column, int64_t *hz)
{
    /* CHIRP's Offset stays in MHz whatever is done to the frequencies. */
    const char *const *units = rows->csv->units;
    const char *unit =
        *units[column] || column == COLUMN_OFFSET ? units[column] : units[COLUMN_FREQ];
    return memory_parse_freq(memory_row_cell(rows, column), unit, &rows->clues, hz, rows->error);
}

static bool read_freq_in(struct memory_rows *rows, enum memory_column column, int64_t *hz)
{
    const char *text = memory_row_cell(rows, column);
    if (!memory_row_check(rows, column, parse_freq(rows, column, hz))) {
        return false;
    }
    enum freq_unit unit = rows->clues.taken;
    if (unit != UNIT_COUNT && column == COLUMN_FREQ) {
        memory_row_tally(&rows->without_unit[unit], rows->csv->line, text);
    }
    if (unit != UNIT_COUNT && rows->clues.guessed) {
        memory_row_tally(&rows->guessed[unit], rows->csv->line, text);
    }
    return true;
}

static bool read_freq(struct memory_rows *rows)
{
    return read_freq_in(rows, COLUMN_FREQ, &rows->memory.freq_hz);
}

static bool parse_mode(const char *name, struct memory *memory)
{
    static const char *const other_names[][2] = {
        {"FM Narrow", "NFM"}, {"FM-N", "NFM"},  {"FMN", "NFM"},   {"AM Narrow", "NAM"},
        {"AM-N", "NAM"},      {"Analog", "FM"}, {"D-STAR", "DV"}, {"DSTAR", "DV"},
        {"C4FM", "DN"},       {"Fusion", "DN"}, {"YSF", "DN"},
    };
    if (text_equal(name, "SSB")) {
        memory->mode = memory_mode_of(band_sideband(memory->freq_hz));
        return true;
    }
    if (memory_mode_by_name(name, &memory->mode)) {
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(other_names); i++) {
        if (text_equal(name, other_names[i][0])) {
            return memory_mode_by_name(other_names[i][1], &memory->mode);
        }
    }
    return false;
}

static bool read_mode(struct memory_rows *rows)
{
    return !is_filled(rows, COLUMN_MODE) ||
           parse_mode(memory_row_cell(rows, COLUMN_MODE), &rows->memory) ||
           memory_row_refuse(rows, COLUMN_MODE, "a mode such as LSB, USB, CW, AM, FM, RTTY or DIG");
}

static void set_shift(struct memory *memory, int64_t hz)
{
    memory->duplex_hz = hz;
    memory->duplex = hz ? DUPLEX_SHIFT : DUPLEX_NONE;
}

/* `sign` is 0 when only the offset itself can tell the direction. */
static bool read_shift(struct memory_rows *rows, int sign)
{
    struct memory *memory = &rows->memory;
    const char *text = memory_row_cell(rows, COLUMN_OFFSET);
    int64_t hz = 0;
    if (!memory_row_check(
            rows, COLUMN_OFFSET,
            memory_parse_shift(text, rows->csv->units[COLUMN_OFFSET], &hz, rows->error))) {
        return false;
    }
    if (sign == 0 && hz > 0 && *text != '+') {
        enum mode mode = memory_modes[memory->mode].mode;
        if (mode != MODE_RTTY && mode != MODE_RTTYR) {
            return memory_row_refuse(rows, COLUMN_OFFSET,
                                     "signed, and there is no Duplex column. Put + or - before it");
        }
        memory_row_omit(rows, COLUMN_OFFSET); /* It is the shift between mark and space. */
        return true;
    }
    set_shift(memory, sign ? sign * llabs(hz) : hz);
    return -memory->duplex_hz < memory->freq_hz || memory->freq_hz == 0 ||
           memory_row_refuse(rows, COLUMN_OFFSET, "less than the frequency. Add its unit");
}

static bool read_split(struct memory_rows *rows, enum memory_column column)
{
    struct memory *memory = &rows->memory;
    memory->duplex = DUPLEX_SPLIT;
    bool good = read_freq_in(rows, column, &memory->duplex_hz);
    if (column == COLUMN_TX_FREQ && memory->duplex_hz == memory->freq_hz) {
        set_shift(memory, 0);
    }
    return good;
}

/* A repeater's input lies near its output, or in another amateur band. Anything else under that
 * heading, such as a power, must not become a frequency to transmit on. */
static bool take_input(struct memory_rows *rows, enum memory_column column)
{
    struct memory *memory = &rows->memory;
    int64_t hz = 0;
    if (!is_filled(rows, column)) {
        return false;
    }
    bool good = parse_freq(rows, column, &hz);
    if (good && llabs(hz - memory->freq_hz) < memory->freq_hz / 10) {
        set_shift(memory, hz - memory->freq_hz);
        return true;
    }
    if (good && band_at(hz) && band_at(memory->freq_hz)) {
        memory->duplex = DUPLEX_SPLIT;
        memory->duplex_hz = hz;
        return true;
    }
    memory_row_omit(rows, column);
    return false;
}

static int sign_of(const char *word)
{
    static const char *const words[][2] = {
        {"+", "-"}, {"+", "\u2212"}, {"plus", "minus"}, {"+DUP", "-DUP"}, {"DUP+", "DUP-"}};
    for (size_t i = 0; i < COUNT_OF(words) && *word; i++) {
        if (text_equal(word, words[i][0]) || text_equal(word, words[i][1])) {
            return text_equal(word, words[i][0]) ? 1 : -1;
        }
    }
    return 0;
}

static bool read_duplex(struct memory_rows *rows)
{
    const char *word = memory_row_cell(rows, COLUMN_DUPLEX);
    int sign = sign_of(word);
    if (sign && is_filled(rows, COLUMN_OFFSET)) {
        return read_shift(rows, sign);
    }
    if (sign) {
        if (!take_input(rows, COLUMN_TX_FREQ) && !take_input(rows, COLUMN_INPUT)) {
            memory_row_omit(rows, COLUMN_DUPLEX);
        }
        return true;
    }
    if (text_equal(word, "off")) {
        rows->memory.duplex = DUPLEX_RECEIVE_ONLY;
        return true;
    }
    if (is_filled(rows, COLUMN_TX_FREQ)) {
        return read_split(rows, COLUMN_TX_FREQ);
    }
    if (take_input(rows, COLUMN_INPUT)) {
        return true;
    }
    if (text_equal(word, "split")) {
        return read_split(rows, COLUMN_OFFSET);
    }
    if (!csv_has(rows->csv, COLUMN_DUPLEX)) {
        return read_shift(rows, 0);
    }
    return memory_parse_is_none(word) || text_equal(word, "simplex") ||
           memory_row_refuse(rows, COLUMN_DUPLEX, "one of +, -, split and off, or empty");
}

/* `yes` is what a plain yes in that column makes of `skip`. */
static bool parse_skip(struct memory_rows *rows, enum memory_column column, bool yes)
{
    const char *word = memory_row_cell(rows, column);
    bool flag = false;
    if (csv_parse_flag(word, &flag)) {
        rows->memory.skip = flag == yes;
        return true;
    }
    rows->memory.skip = text_equal(word, "S") || text_equal(word, "skip");
    return rows->memory.skip || !*word || text_equal(word, "scan") ||
           memory_kept_read(&rows->kept, KEPT_PRIORITY, word);
}

static bool read_skip(struct memory_rows *rows)
{
    if (csv_has(rows->csv, COLUMN_SKIP)) {
        return parse_skip(rows, COLUMN_SKIP, true) ||
               memory_row_refuse(rows, COLUMN_SKIP, "S, P, yes or no, or empty");
    }
    enum memory_column column = csv_has(rows->csv, COLUMN_LOCKOUT) ? COLUMN_LOCKOUT : COLUMN_SCAN;
    if (!parse_skip(rows, column, column == COLUMN_LOCKOUT)) {
        memory_row_omit(rows, column);
    }
    return true;
}

static bool read_filter(struct memory_rows *rows)
{
    return memory_row_check(rows, COLUMN_FILTER,
                            memory_parse_filter(memory_row_cell(rows, COLUMN_FILTER),
                                                rows->csv->units[COLUMN_FILTER],
                                                &rows->memory.filter_hz, rows->error));
}

static void keep_step(struct memory_rows *rows)
{
    const char *step = memory_row_cell(rows, COLUMN_STEP);
    const char *unit = rows->csv->units[COLUMN_STEP];
    struct short_text joined;
    bool kept = *unit && text_format(joined.text, sizeof joined.text, "%s%s", step, unit) &&
                memory_kept_read(&rows->kept, KEPT_STEP, joined.text);
    if (!kept && !text_equal(step, "Auto")) {
        memory_row_keep(rows, COLUMN_STEP, KEPT_STEP);
    }
}

static void keep_call(struct memory_rows *rows, enum memory_column column, enum kept_cell which)
{
    struct buf call = {0};
    if (*memory_row_cell(rows, column)) {
        csv_take_text(&call, memory_row_cell(rows, column));
        if (!memory_kept_read(&rows->kept, which, text_trim(call.data))) {
            memory_row_omit(rows, column);
        }
    }
    buf_free(&call);
}

/* No radio here uses these cells, so one that makes no sense is not worth refusing a file for. */
static bool read_kept(struct memory_rows *rows)
{
    keep_step(rows);
    memory_row_keep(rows, COLUMN_POWER, KEPT_POWER);
    keep_call(rows, COLUMN_URCALL, KEPT_URCALL);
    keep_call(rows, COLUMN_RPT1CALL, KEPT_RPT1CALL);
    keep_call(rows, COLUMN_RPT2CALL, KEPT_RPT2CALL);
    memory_row_keep(rows, COLUMN_DVCODE, KEPT_DVCODE);
    return true;
}

bool (*const memory_row_parts[])(struct memory_rows *rows) = {
    read_number, read_freq,   read_mode, read_duplex, memory_row_read_tone,
    read_skip,   read_filter, read_kept, NULL};
