/* A row's CTCSS tones and DCS codes. Programs spread them over their columns in many ways. */
#include <string.h>

#include "base/text.h"
#include "memory/memory_row.h"

static bool is_no_tone(const char *text)
{
    return memory_parse_is_none(text) || text_equal(text, "CSQ") || text_equal(text, "no");
}

static bool is_kept(const struct memory_rows *rows, enum kept_cell which)
{
    return *rows->kept.cells[which].text;
}

/* Repeater lists give a code where a tone could be: D023, D023N, or inverted D023I. */
static bool take_code(struct memory_rows *rows, const char *text)
{
    if (!text_starts(text, "D")) {
        return false;
    }
    const char *digits = text + (text_starts(text, "DCS") ? 3 : 1);
    digits += strspn(digits, " ");
    int length = (int)strspn(digits, "0123456789");
    bool inverted = text_equal(digits + length, "I");
    struct short_text code;
    text_format(code.text, sizeof code.text, "%.*s", length, digits);
    return (!digits[length] || inverted || text_equal(digits + length, "N")) &&
           memory_kept_read(&rows->kept, KEPT_DCS_CODE, code.text) &&
           memory_kept_read(&rows->kept, KEPT_DCS_POLARITY, inverted ? "RR" : "NN") &&
           memory_kept_read(&rows->kept, KEPT_TONE_MODE, "DTCS");
}

static bool parse_tone_or_code(struct memory_rows *rows, enum memory_column column)
{
    const char *text = memory_row_cell(rows, column);
    return is_no_tone(text) || take_code(rows, text) ||
           memory_parse_tone(text, &rows->memory.tone_tenths_hz, rows->error);
}

/* The column of the tone that opens the squelch. A file may have one tone for both ways. */
static enum memory_column squelch_column(const struct memory_rows *rows)
{
    int32_t tenths_hz = 0;
    if (*memory_row_cell(rows, COLUMN_SQUELCH_TONE)) {
        return COLUMN_SQUELCH_TONE;
    }
    memory_parse_tone(memory_row_cell(rows, COLUMN_RX_TONE), &tenths_hz, &(struct error){0});
    return tenths_hz ? COLUMN_RX_TONE : COLUMN_SENT_TONE;
}

/* Whether the row has each tone and code that the kept mode uses. An export would otherwise fill in
 * CHIRP's idle values, as if they were the row's own. */
static bool has_all_it_uses(struct memory_rows *rows, const char *ways)
{
    const char *received = strstr(ways, "->") + 2;
    if (text_equal(received, "DTCS") && !is_kept(rows, KEPT_RX_DCS_CODE) &&
        text_equal(memory_kept_text(&rows->kept, KEPT_TONE_MODE), "Cross")) {
        rows->kept.cells[KEPT_RX_DCS_CODE] = rows->kept.cells[KEPT_DCS_CODE];
    }
    return (!text_starts(ways, "Tone") || is_kept(rows, KEPT_SENT_TONE)) &&
           (!text_starts(ways, "DTCS") || is_kept(rows, KEPT_DCS_CODE)) &&
           (!text_equal(received, "Tone") || is_kept(rows, KEPT_SQUELCH_TONE)) &&
           (!text_equal(received, "DTCS") || is_kept(rows, KEPT_DCS_CODE) ||
            is_kept(rows, KEPT_RX_DCS_CODE));
}

/* The kept tone mode as CHIRP's cross modes are written: what is sent, "->", what is received. */
static const char *ways_of(const struct memory_rows *rows)
{
    static const char *const ways[][2] = {
        {"DTCS", "DTCS->DTCS"}, {"DTCS-R", "->DTCS"}, {"TSQL-R", "->Tone"}};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        if (text_equal(memory_kept_text(&rows->kept, KEPT_TONE_MODE), ways[i][0])) {
            return ways[i][1];
        }
    }
    return memory_kept_text(&rows->kept, KEPT_CROSS_MODE);
}

static void read_kept_mode(struct memory_rows *rows)
{
    struct memory_kept *kept = &rows->kept;
    const char *ways = ways_of(rows);
    bool cross_mode_lost = text_equal(memory_kept_text(kept, KEPT_TONE_MODE), "Cross") &&
                           !is_kept(rows, KEPT_CROSS_MODE);
    memory_kept_read(kept, KEPT_SENT_TONE, memory_row_cell(rows, COLUMN_SENT_TONE));
    memory_kept_read(kept, KEPT_SQUELCH_TONE, memory_row_cell(rows, squelch_column(rows)));
    if (text_starts(ways, "Tone") && !cross_mode_lost) {
        memory_parse_tone(kept->cells[KEPT_SENT_TONE].text, &rows->memory.tone_tenths_hz,
                          &(struct error){0});
    }
    if (cross_mode_lost || !has_all_it_uses(rows, ways)) {
        kept->cells[KEPT_TONE_MODE] = kept->cells[KEPT_SENT_TONE] = kept->cells[KEPT_SQUELCH_TONE] =
            (struct short_text){""};
        memory_row_omit(rows, COLUMN_TONE_MODE);
    }
}

/* Without a mode to say which, a tone or a code is in use wherever there is one. */
static void read_without_mode(struct memory_rows *rows)
{
    if (rows->memory.tone_tenths_hz || is_kept(rows, KEPT_TONE_MODE)) {
        return;
    }
    if (!parse_tone_or_code(rows, COLUMN_ACCESS_TONE)) {
        memory_row_omit(rows, COLUMN_ACCESS_TONE);
    }
    bool code_alone = !rows->memory.tone_tenths_hz && is_kept(rows, KEPT_DCS_CODE) &&
                      !memory_columns_are_chirps(rows->csv);
    if (code_alone) {
        memory_kept_read(&rows->kept, KEPT_TONE_MODE, "DTCS");
    }
}

/* Some programs name a cross mode where CHIRP has "Cross". */
static bool take_cross_mode(struct memory_rows *rows, const char *word)
{
    struct memory_kept named = {0};
    if (!memory_kept_read(&named, KEPT_CROSS_MODE, word)) {
        return false;
    }
    rows->kept.cells[KEPT_CROSS_MODE] = named.cells[KEPT_CROSS_MODE];
    return memory_kept_read(&rows->kept, KEPT_TONE_MODE, "Cross");
}

/* For the modes Tone and TSQL, and for a file without modes. */
static bool read_plain_tone(struct memory_rows *rows, bool squelch)
{
    bool second = squelch || (*memory_row_cell(rows, COLUMN_SQUELCH_TONE) &&
                              !*memory_row_cell(rows, COLUMN_SENT_TONE));
    enum memory_column column = second ? squelch_column(rows) : COLUMN_SENT_TONE;
    if (!memory_row_check(rows, column, parse_tone_or_code(rows, column))) {
        return false;
    }
    if (!csv_has(rows->csv, COLUMN_TONE_MODE)) {
        read_without_mode(rows);
    } else if (!rows->memory.tone_tenths_hz && !is_kept(rows, KEPT_TONE_MODE)) {
        memory_row_omit(rows, COLUMN_TONE_MODE); /* It calls for a tone that is not given. */
    }
    rows->memory.tone_squelch = squelch && rows->memory.tone_tenths_hz;
    return true;
}

/* Beside a Tone column in Hz, a code may stand in the rows that have no tone. CHIRP's idle code
 * says nothing. */
static bool has_code_instead(const struct memory_rows *rows)
{
    return !*memory_row_cell(rows, COLUMN_TONE_MODE) && !csv_has(rows->csv, COLUMN_SENT_TONE) &&
           !text_equal(memory_kept_text(&rows->kept, KEPT_DCS_CODE), "023");
}

bool memory_row_read_tone(struct memory_rows *rows)
{
    const char *word = memory_row_cell(rows, COLUMN_TONE_MODE);
    bool squelch = text_equal(word, "TSQL") || text_equal(word, "T Sql");
    memory_row_keep(rows, COLUMN_DCS_CODE, KEPT_DCS_CODE);
    memory_row_keep(rows, COLUMN_RX_DCS_CODE, KEPT_RX_DCS_CODE);
    memory_row_keep(rows, COLUMN_DCS_POLARITY, KEPT_DCS_POLARITY);
    memory_row_keep(rows, COLUMN_CROSS_MODE, KEPT_CROSS_MODE);
    if (!csv_has(rows->csv, COLUMN_TONE_MODE) || squelch || text_equal(word, "Tone") ||
        text_equal(word, "yes")) {
        return read_plain_tone(rows, squelch);
    }
    if (text_is_digit(*word)) {
        return memory_row_check(rows, COLUMN_TONE_MODE, parse_tone_or_code(rows, COLUMN_TONE_MODE));
    }
    if (has_code_instead(rows)) {
        read_without_mode(rows);
    } else if (memory_kept_read(&rows->kept, KEPT_TONE_MODE, word) || take_cross_mode(rows, word)) {
        read_kept_mode(rows);
    } else if (text_starts(word, "DTCS")) { /* a kind that CHIRP lacks, such as DTCS(T) */
        memory_row_omit(rows, COLUMN_TONE_MODE);
    } else if (!is_no_tone(word) && !take_code(rows, word)) {
        return memory_row_refuse(rows, COLUMN_TONE_MODE, "Tone, TSQL, DTCS, Cross or a tone in Hz");
    }
    return true;
}
