#include "station/memory_csv.h"

#include <stdlib.h>
#include <string.h>

#include "base/encoding.h"
#include "base/text.h"
#include "station/band.h"
#include "station/memory_cell.h"

/* CHIRP wants a valid tone even where none is used. */
enum { IDLE_TONE = 885 };

enum column {
    NUMBER,
    NAME,
    FREQ,
    DUPLEX,
    OFFSET,
    TONE_MODE,
    SENT_TONE,
    SQUELCH_TONE,
    DCS_CODE,
    DCS_POLARITY,
    RX_DCS_CODE,
    CROSS_MODE,
    MODE,
    STEP,
    SKIP,
    POWER,
    COMMENT,
    URCALL,
    RPT1CALL,
    RPT2CALL,
    DVCODE,
    CHIRP_COLUMNS,
    FILTER = CHIRP_COLUMNS,
    TX_FREQ,
};

static const struct csv_column columns[] = {
    [NUMBER] = {"Location|Number|Channel|Memory|Channel Number|No|Nr|Ch|#"},
    [NAME] = {"Name|Channel Name|Label|Station", .free_text = true},
    [FREQ] = {"Frequency|Freq|RX Frequency|RX Freq|Receive Frequency|QRG|MHz|kHz|Hz", true},
    [DUPLEX] = {"Duplex|Offset Direction"},
    [OFFSET] = {"Offset|Shift|Offset Frequency"},
    [TONE_MODE] = {"Tone|Tone Mode"},
    [SENT_TONE] = {"rToneFreq|CTCSS"},
    [SQUELCH_TONE] = {"cToneFreq"},
    [DCS_CODE] = {"DtcsCode"},
    [DCS_POLARITY] = {"DtcsPolarity"},
    [RX_DCS_CODE] = {"RxDtcsCode"},
    [CROSS_MODE] = {"CrossMode"},
    [MODE] = {"Mode|Operating Mode"},
    [STEP] = {"TStep"},
    [SKIP] = {"Skip"},
    [POWER] = {"Power"},
    [COMMENT] = {"Comment|Comments|Notes|Note", .free_text = true},
    [URCALL] = {"URCALL"},
    [RPT1CALL] = {"RPT1CALL"},
    [RPT2CALL] = {"RPT2CALL"},
    [DVCODE] = {"DVCODE"},
    [FILTER] = {"Filter|Bandwidth|Width"},
    [TX_FREQ] = {"TX Frequency|TX Freq|Transmit Frequency|Split"},
};

struct import {
    struct csv_reader csv;
    struct unit_clues clues;
    struct memory_list *list;
    struct memory memory; /* of the current row */
    struct buf text;
    int *lines; /* where each number was seen */
    size_t coded_rows;
    struct error *error;
};

static const char *cell(const struct import *import, enum column column)
{
    return csv_cell(&import->csv, column);
}

/* Passes `good` on, having said where it was not. */
static bool check(struct import *import, enum column column, bool good)
{
    if (!good) {
        csv_blame(&import->csv, column, import->error);
    }
    return good;
}

static bool refuse(struct import *import, enum column column, const char *wanted)
{
    error_set(import->error, FAIL_INVALID, "'%.60s' is not %s.", cell(import, column), wanted);
    return check(import, column, false);
}

static bool read_number(struct import *import)
{
    int64_t number = MEMORY_UNNUMBERED;
    if (*cell(import, NUMBER)) {
        if (!csv_parse_int(cell(import, NUMBER), 0, MEMORY_LAST_NUMBER, &number)) {
            return refuse(import, NUMBER, "a whole number from 0 to 999999");
        }
        if (import->lines[number]) {
            return check(import, NUMBER,
                         FAIL(import->error, FAIL_INVALID,
                              "%d is on line %d too. Give one of them another number.", (int)number,
                              import->lines[number]));
        }
        import->lines[number] = import->csv.line;
    }
    import->memory.number = (int32_t)number;
    return true;
}

static bool read_freq(struct import *import, enum column column, int64_t *hz)
{
    /* CHIRP's Offset stays in MHz whatever is done to the frequencies. */
    const char *const *units = import->csv.units;
    const char *unit = *units[column] || column == OFFSET ? units[column] : units[FREQ];
    return check(import, column,
                 memory_cell_freq(cell(import, column), unit, &import->clues, hz, import->error));
}

static bool read_mode(struct import *import)
{
    const char *name = cell(import, MODE);
    if (text_equal(name, "SSB")) {
        import->memory.mode = memory_mode_of(band_sideband(import->memory.freq_hz));
        return true;
    }
    return memory_cell_is_none(name) || memory_mode_by_name(name, &import->memory.mode) ||
           refuse(import, MODE, "a mode such as LSB, USB, CW, AM, FM, RTTY or DIG");
}

/* `sign` is 0 when only the offset itself can tell the direction. */
static bool read_shift(struct import *import, int sign)
{
    struct memory *memory = &import->memory;
    const char *text = cell(import, OFFSET);
    int64_t hz = 0;
    if (!check(import, OFFSET,
               memory_cell_shift(text, import->csv.units[OFFSET], &hz, import->error))) {
        return false;
    }
    if (sign == 0 && hz > 0 && *text != '+') {
        return refuse(import, OFFSET,
                      "signed, and there is no Duplex column. Put + or - before it");
    }
    memory->duplex_hz = sign ? sign * llabs(hz) : hz;
    memory->duplex = hz ? DUPLEX_SHIFT : DUPLEX_NONE;
    return -memory->duplex_hz < memory->freq_hz ||
           refuse(import, OFFSET, "less than the frequency. Add its unit");
}

static bool read_split(struct import *import, enum column column)
{
    struct memory *memory = &import->memory;
    memory->duplex = DUPLEX_SPLIT;
    bool good = read_freq(import, column, &memory->duplex_hz);
    if (column == TX_FREQ && memory->duplex_hz == memory->freq_hz) {
        memory->duplex = DUPLEX_NONE;
        memory->duplex_hz = 0;
    }
    return good;
}

static bool read_duplex(struct import *import)
{
    const char *word = cell(import, DUPLEX);
    int sign = (text_equal(word, "+") || text_equal(word, "plus")) -
               (text_equal(word, "-") || text_equal(word, "minus") || text_equal(word, "\u2212"));
    if (sign) {
        return read_shift(import, sign);
    }
    if (text_equal(word, "off")) {
        import->memory.duplex = DUPLEX_RECEIVE_ONLY;
        return true;
    }
    if (!memory_cell_is_none(cell(import, TX_FREQ))) {
        return read_split(import, TX_FREQ);
    }
    if (text_equal(word, "split")) {
        return read_split(import, OFFSET);
    }
    if (!csv_has(&import->csv, DUPLEX)) {
        return read_shift(import, 0);
    }
    return memory_cell_is_none(word) || text_equal(word, "simplex") ||
           refuse(import, DUPLEX, "one of +, -, split and off, or empty");
}

static bool read_tone_in(struct import *import, enum column column)
{
    return check(
        import, column,
        memory_cell_tone(cell(import, column), &import->memory.tone_tenths_hz, import->error));
}

static bool read_tone(struct import *import)
{
    const char *word = cell(import, TONE_MODE);
    bool cross = text_equal(word, "Cross");
    bool squelch = text_equal(word, "TSQL");
    if (text_is_digit(*word)) {
        return read_tone_in(import, TONE_MODE);
    }
    if (cross || text_starts(word, "DTCS") || text_equal(word, "DCS") ||
        text_equal(word, "TSQL-R")) {
        import->coded_rows++;
        return !cross || !text_starts(cell(import, CROSS_MODE), "Tone") ||
               read_tone_in(import, SENT_TONE);
    }
    if (!squelch && !text_equal(word, "Tone") && csv_has(&import->csv, TONE_MODE)) {
        return memory_cell_is_none(word) ||
               refuse(import, TONE_MODE, "Tone, TSQL, DTCS, Cross or a tone in Hz");
    }
    bool second = *cell(import, SQUELCH_TONE) && (squelch || !*cell(import, SENT_TONE));
    bool good = read_tone_in(import, second ? SQUELCH_TONE : SENT_TONE);
    import->memory.tone_squelch = squelch && import->memory.tone_tenths_hz;
    return good;
}

static bool read_skip(struct import *import)
{
    const char *word = cell(import, SKIP);
    import->memory.skip = text_equal(word, "S") || text_equal(word, "skip");
    return import->memory.skip || !*word || text_equal(word, "P") ||
           csv_parse_flag(word, &import->memory.skip) ||
           refuse(import, SKIP, "S, P, yes or no, or empty");
}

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

static uint32_t read_text(struct import *import, enum column column)
{
    buf_truncate(&import->text, 0);
    csv_take_text(&import->text, cell(import, column));
    for (int tags = 0; column == COMMENT && tags < 2; tags++) {
        take_tag(&import->memory, import->text.data);
    }
    return memory_keep_text(import->list, import->text.data);
}

/* Some programs list their unused channels too. */
static bool is_unused(const struct import *import)
{
    const char *freq = cell(import, FREQ);
    return !freq[strspn(freq, "0.,")] && !*cell(import, NAME) && (*freq || !*cell(import, MODE)) &&
           (*freq || csv_has(&import->csv, NUMBER));
}

static bool read_row(struct import *import)
{
    struct memory *memory = &import->memory;
    *memory = (struct memory){0};
    if (is_unused(import)) {
        return true;
    }
    if (!read_number(import) || !read_freq(import, FREQ, &memory->freq_hz) || !read_mode(import) ||
        !read_duplex(import) || !read_tone(import) || !read_skip(import) ||
        !check(import, FILTER,
               memory_cell_filter(cell(import, FILTER), import->csv.units[FILTER],
                                  &memory->filter_hz, import->error))) {
        return false;
    }
    memory->name_at = read_text(import, NAME);
    memory->comment_at = read_text(import, COMMENT);
    memory_append(import->list, memory);
    return true;
}

static void remark(const struct import *import, struct buf *remarks)
{
    struct buf unknown = {0};
    csv_list_unknown(&import->csv, &unknown);
    if (unknown.length > 0) {
        buf_printf(remarks, " Columns not used: %.200s.", unknown.data);
    }
    if (import->coded_rows > 0) {
        buf_printf(remarks, " DCS and cross tones are not kept; rows with one: %zu.",
                   import->coded_rows);
    }
    buf_free(&unknown);
}

static bool read_table(const struct buf *text, struct memory_list *list, struct buf *remarks,
                       struct error *error)
{
    struct import import = {.list = list, .error = error};
    enum csv_step step = CSV_BAD;
    if (csv_open(&import.csv, text, columns, COUNT_OF(columns), error)) {
        import.clues = (struct unit_clues){text, &import.csv, FREQ,
                                           .chirp = csv_has(&import.csv, SQUELCH_TONE)};
        import.lines = must_alloc((MEMORY_LAST_NUMBER + 1) * sizeof *import.lines);
        do {
            step = csv_next(&import.csv, error);
        } while (step == CSV_ROW && read_row(&import));
        remark(&import, remarks);
    }
    free(import.lines);
    buf_free(&import.text);
    csv_close(&import.csv);
    return step == CSV_END;
}

bool memory_csv_read(const void *bytes, size_t length, struct memory_list *list,
                     struct buf *remarks, struct error *error)
{
    struct buf text = {0};
    bool good = csv_decode(bytes, length, &text, error) && read_table(&text, list, remarks, error);
    size_t mark_length = 0;
    buf_free(&text);
    if (!good) {
        memory_free(list);
    } else if (encoding_detect(bytes, length, &mark_length) == ENCODING_WINDOWS_1252) {
        buf_add_text(remarks,
                     " It was read as Windows-1252; if names look wrong, save it as UTF-8.");
    }
    return good;
}

static void write_comment(const struct memory_list *list, const struct memory *memory,
                          struct buf *out)
{
    const struct memory_mode *mode = &memory_modes[memory->mode];
    struct buf text = {0};
    buf_add_text(&text, memory_comment(list, memory));
    if (memory->filter_hz) {
        buf_printf(&text, "%s[filter %d]", text.length ? " " : "", memory->filter_hz);
    }
    if (strcmp(mode->name, mode->chirp) != 0) {
        buf_printf(&text, "%s[mode %s]", text.length ? " " : "", mode->name);
    }
    csv_add_text(out, text.data);
    buf_free(&text);
}

void memory_csv_write_row(const struct memory_list *list, const struct memory *memory,
                          struct buf *out)
{
    const char *const duplexes[] = {"", memory->duplex_hz < 0 ? "-" : "+", "split", "off"};
    const char *tone_mode = memory->tone_squelch ? "TSQL" : "Tone";
    struct short_text tone =
        number_text(memory->tone_tenths_hz ? memory->tone_tenths_hz : IDLE_TONE, 1);
    buf_printf(out, "%d,", memory->number);
    csv_add_text(out, memory_name(list, memory));
    buf_printf(out, ",%s,%s,%s,%s,%s,%s,023,NN,023,Tone->Tone,%s,5.00,%s,5.0W,",
               number_text(memory->freq_hz, 6).text, duplexes[memory->duplex],
               number_text(llabs(memory->duplex_hz), 6).text,
               memory->tone_tenths_hz ? tone_mode : "", tone.text, tone.text,
               memory_modes[memory->mode].chirp, memory->skip ? "S" : "");
    write_comment(list, memory, out);
    buf_add_text(out, ",,,,\r\n");
}

void memory_csv_write_header(struct buf *out)
{
    for (enum column column = 0; column < CHIRP_COLUMNS; column++) {
        const char *name = columns[column].names;
        buf_printf(out, "%.*s%s", (int)strcspn(name, "|"), name,
                   column + 1 < CHIRP_COLUMNS ? "," : "\r\n");
    }
}

void memory_csv_write(const struct memory_list *list, struct buf *out)
{
    memory_csv_write_header(out);
    for (size_t i = 0; i < list->count; i++) {
        memory_csv_write_row(list, &list->items[i], out);
    }
}
