#include "memory/memory_columns.h"

#include <string.h>

#include "base/text.h"
#include "memory/memory.h"

const struct csv_column memory_columns[MEMORY_COLUMN_COUNT] = {
    [COLUMN_NUMBER] = {"Location|Number|Channel|Memory|Channel Number|No|Nr|Ch|#"},
    [COLUMN_NAME] = {"Name|Channel Name|Label|Station|Callsign|Call|Repeater", .free_text = true},
    [COLUMN_FREQ] = {"Frequency|Freq|RX Frequency|RX Freq|Receive Frequency|QRG|MHz|kHz|Hz|"
                     "Output Frequency|Output Freq|Output|Downlink|Frequency in",
                     true},
    [COLUMN_DUPLEX] = {"Duplex|Offset Direction"},
    [COLUMN_OFFSET] = {"Offset|Shift|Offset Frequency"},
    [COLUMN_TONE_MODE] = {"Tone|Tone Mode"},
    [COLUMN_SENT_TONE] = {"rToneFreq|CTCSS"},
    [COLUMN_SQUELCH_TONE] = {"cToneFreq"},
    [COLUMN_DCS_CODE] = {"DtcsCode|DCS"},
    [COLUMN_DCS_POLARITY] = {"DtcsPolarity|DCS Polarity"},
    [COLUMN_RX_DCS_CODE] = {"RxDtcsCode|Rx DCS"},
    [COLUMN_CROSS_MODE] = {"CrossMode"},
    [COLUMN_MODE] = {"Mode|Operating Mode"},
    [COLUMN_STEP] = {"TStep|Step"},
    [COLUMN_SKIP] = {"Skip"},
    [COLUMN_POWER] = {"Power"},
    [COLUMN_COMMENT] = {"Comment|Comments|Notes|Note|Remarks", .free_text = true},
    [COLUMN_URCALL] = {"URCALL|Your Callsign"},
    [COLUMN_RPT1CALL] = {"RPT1CALL|Rpt-1 Callsign"},
    [COLUMN_RPT2CALL] = {"RPT2CALL|Rpt-2 Callsign"},
    [COLUMN_DVCODE] = {"DVCODE|Digital Code"},
    [COLUMN_FILTER] = {"Filter|Bandwidth|Width"},
    [COLUMN_TX_FREQ] = {"TX Frequency|TX Freq|Transmit Frequency|Split"},
    [COLUMN_INPUT] = {"Input Frequency|Input Freq|Input|Uplink"},
    [COLUMN_ACCESS_TONE] = {"Uplink Tone|TX Tone|PL Tone|PL|Encode"},
    [COLUMN_RX_TONE] = {"Rx CTCSS"},
    [COLUMN_LOCKOUT] = {"Lockout"},
    [COLUMN_SCAN] = {"Scan"},
};

_Static_assert(MEMORY_COLUMN_COUNT <= CSV_COLUMN_LIMIT, "A reader must have room for each column.");

bool memory_columns_are_chirps(const struct csv_reader *csv)
{
    return csv_has(csv, COLUMN_SQUELCH_TONE);
}

const char *memory_columns_cell(const struct csv_reader *csv, enum memory_column column)
{
    /* CHIRP leaves three cells out of a D-STAR row, so the later ones are under other headings. */
    static const enum memory_column found_under[][2] = {
        {COLUMN_MODE, COLUMN_RX_DCS_CODE}, {COLUMN_STEP, COLUMN_CROSS_MODE},
        {COLUMN_SKIP, COLUMN_MODE},        {COLUMN_COMMENT, COLUMN_STEP},
        {COLUMN_URCALL, COLUMN_SKIP},      {COLUMN_RPT1CALL, COLUMN_POWER},
        {COLUMN_RPT2CALL, COLUMN_COMMENT}, {COLUMN_DVCODE, COLUMN_URCALL},
    };
    if (strcmp(csv_cell(csv, COLUMN_RX_DCS_CODE), "DV") != 0) {
        return csv_cell(csv, column);
    }
    for (size_t i = 0; i < COUNT_OF(found_under); i++) {
        if (found_under[i][0] == column) {
            return csv_cell(csv, found_under[i][1]);
        }
    }
    bool left_out =
        column == COLUMN_RX_DCS_CODE || column == COLUMN_CROSS_MODE || column == COLUMN_POWER;
    return left_out ? "" : csv_cell(csv, column);
}

/* "Total", "Total:" and "Total (3)" are labels. "Total FM" is a name. */
static bool is_total_label(const char *text)
{
    static const char *const labels[] = {"Total", "Totals", "Subtotal", "Grand total", "Sum"};
    for (size_t i = 0; i < COUNT_OF(labels); i++) {
        if (text_starts(text, labels[i])) {
            const char *rest = text + strlen(labels[i]);
            rest += strspn(rest, " ");
            if (!*rest || *rest == ':' || *rest == '(') {
                return true;
            }
        }
    }
    return false;
}

const char *memory_columns_total(const struct csv_reader *csv)
{
    const char *const places[] = {csv_cell_at(csv, 0), csv_cell(csv, COLUMN_NUMBER),
                                  csv_cell(csv, COLUMN_NAME), csv_cell(csv, COLUMN_FREQ)};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        if (text_is_letter(*places[i]) && is_total_label(places[i])) {
            /* With a mode, it is a memory that has such a name. Every exported row has one. */
            uint8_t mode = 0;
            const char *name = memory_columns_cell(csv, COLUMN_MODE);
            return memory_mode_by_name(name, &mode) || text_equal(name, "SSB") ? NULL : places[i];
        }
    }
    return NULL;
}

bool memory_columns_unused(const struct csv_reader *csv)
{
    const char *freq = csv_cell(csv, COLUMN_FREQ);
    /* RT Systems numbers its rows in a column without a heading. */
    bool numbered = csv_has(csv, COLUMN_NUMBER) || !*csv_heading_at(csv, 0);
    return !freq[strspn(freq, "0.,")] && !*csv_cell(csv, COLUMN_NAME) &&
           (*freq || (numbered && !*csv_cell(csv, COLUMN_MODE)));
}

bool memory_columns_hold_memory(const struct csv_reader *csv)
{
    return !memory_columns_unused(csv) && !memory_columns_total(csv);
}
