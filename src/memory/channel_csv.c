#include "memory/channel_csv.h"

#include "base/text.h"
#include "memory/memory_parse.h"

const char *const channel_csv_names[FIELD_COUNT] = {
    [FIELD_FREQ] = "freq",
    [FIELD_MODE] = "mode",
    [FIELD_SHIFT] = "shift",
    [FIELD_OTHER_FREQ] = "other-freq",
    [FIELD_OTHER_MODE] = "other-mode",
    [FIELD_OTHER_SHIFT] = "other-shift",
    [FIELD_SPLIT] = "split",
    [FIELD_FILTER] = "filter",
    [FIELD_CW_FILTER] = "cw-filter",
    [FIELD_CTCSS] = "ctcss",
    [FIELD_TONE] = "tone",
    [FIELD_SKIP] = "skip",
};

enum { NUMBER_COLUMN = FIELD_COUNT };

/* Those that mean the same in a memory have the headings that an import knows, and no others. */
static const struct csv_column columns[] = {
    [FIELD_FREQ] = {"Frequency (Hz)", true},
    [FIELD_MODE] = {"Mode", true},
    [FIELD_SHIFT] = {"FM Shift (Hz)", true},
    [FIELD_OTHER_FREQ] = {"Other Frequency (Hz)", true},
    [FIELD_OTHER_MODE] = {"Other Mode", true},
    [FIELD_OTHER_SHIFT] = {"Other FM Shift (Hz)", true},
    [FIELD_SPLIT] = {"Split On", true},
    [FIELD_FILTER] = {"Voice Filter (Hz)", true},
    [FIELD_CW_FILTER] = {"CW Filter (Hz)", true},
    [FIELD_CTCSS] = {"CTCSS On", true},
    [FIELD_TONE] = {"CTCSS Tone (Hz)", true},
    [FIELD_SKIP] = {"Skip", true},
    [NUMBER_COLUMN] = {"Channel", true},
};

bool channel_csv_kept(const struct station *station, enum channel_field field)
{
    return field == FIELD_FREQ || field == FIELD_MODE || station_can(station, OP_WRITE_CHANNEL);
}

static size_t vfo_of(enum channel_field field)
{
    return field == FIELD_OTHER_FREQ || field == FIELD_OTHER_MODE || field == FIELD_OTHER_SHIFT ? 1
                                                                                                : 0;
}

static bool is_switch(enum channel_field field)
{
    return field == FIELD_SPLIT || field == FIELD_CTCSS || field == FIELD_SKIP;
}

bool channel_csv_is_number(enum channel_field field)
{
    return !is_switch(field) && field != FIELD_MODE && field != FIELD_OTHER_MODE;
}

static bool *switch_of(struct radio_channel *record, enum channel_field field)
{
    if (field == FIELD_SPLIT) {
        return &record->split;
    }
    return field == FIELD_CTCSS ? &record->tone_on : &record->skip;
}

struct short_text channel_csv_get(const struct radio_channel *record, enum channel_field field)
{
    struct radio_channel copy = *record;
    size_t vfo = vfo_of(field);
    switch (field) {
    case FIELD_FREQ:
    case FIELD_OTHER_FREQ:
        return number_text(record->vfo[vfo].freq_hz, 0);
    case FIELD_MODE:
    case FIELD_OTHER_MODE:
        return values_text(CTL_MODE_A, record->vfo[vfo].mode);
    case FIELD_SHIFT:
    case FIELD_OTHER_SHIFT:
        return number_text(record->vfo[vfo].shift_hz, 0);
    case FIELD_FILTER:
        return number_text(record->filter_hz, 0);
    case FIELD_CW_FILTER:
        return number_text(record->cw_filter_hz, 0);
    case FIELD_TONE:
        return number_text(record->tone_tenths_hz, 1);
    default:
        return values_text(CTL_SPLIT, *switch_of(&copy, field));
    }
}

static bool set_shift(const char *text, const char *unit, int *shift_hz, struct error *error)
{
    int64_t hz = 0;
    bool good = (text_equal(unit, "Hz") && csv_parse_int(text, INT32_MIN, INT32_MAX, &hz)) ||
                memory_parse_shift(text, unit, &hz, error);
    *shift_hz = (int)clamp_i64(hz, -INT32_MAX, INT32_MAX);
    return good;
}

bool channel_csv_set(struct radio_channel *record, enum channel_field field, const char *text,
                     const char *unit, struct error *error)
{
    size_t vfo = vfo_of(field);
    switch (field) {
    case FIELD_FREQ:
    case FIELD_OTHER_FREQ:
        return memory_parse_freq(text, unit, NULL, &record->vfo[vfo].freq_hz, error);
    case FIELD_MODE:
    case FIELD_OTHER_MODE:
        record->vfo[vfo].mode = control_mode_by_name(text);
        return record->vfo[vfo].mode != MODE_UNKNOWN ||
               FAIL(error, FAIL_INVALID, "'%.60s' is not a mode, such as USB or CW.", text);
    case FIELD_SHIFT:
    case FIELD_OTHER_SHIFT:
        return set_shift(text, unit, &record->vfo[vfo].shift_hz, error);
    case FIELD_FILTER:
        return memory_parse_filter(text, unit, &record->filter_hz, error);
    case FIELD_CW_FILTER:
        return memory_parse_filter(text, unit, &record->cw_filter_hz, error);
    case FIELD_TONE:
        return memory_parse_tone(text, &record->tone_tenths_hz, error);
    default:
        return csv_parse_flag(text, switch_of(record, field)) ||
               FAIL(error, FAIL_INVALID, "'%.60s' is not on or off.", text);
    }
}

void channel_csv_write(const struct station *station, const struct channel_set *set,
                       struct buf *out)
{
    for (int i = -1; i < set->count; i++) {
        buf_add_text(out,
                     i < 0 ? columns[NUMBER_COLUMN].names : number_text(set->first + i, 0).text);
        for (enum channel_field field = 0; field < FIELD_COUNT; field++) {
            if (!channel_csv_kept(station, field)) {
                continue;
            }
            buf_add_char(out, ',');
            if (i < 0) {
                buf_add_text(out, columns[field].names);
            } else if (set->records[i].used) {
                buf_add_text(out, channel_csv_get(&set->records[i], field).text);
            }
        }
        buf_add_text(out, "\r\n");
    }
}

/* A row with nothing but its number is an empty channel. */
static bool read_record(const struct csv_reader *csv, struct radio_channel *record,
                        struct error *error)
{
    for (enum channel_field field = 0; field < FIELD_COUNT; field++) {
        record->used |= *csv_cell(csv, field) != '\0';
    }
    for (enum channel_field field = 0; record->used && field < FIELD_COUNT; field++) {
        const char *cell = csv_cell(csv, field);
        if (!*cell) {
            error_set(error, FAIL_INVALID, "The cell is empty. Fill it, or empty them all.");
            csv_blame(csv, field, error);
            return false;
        }
        if (!channel_csv_set(record, field, cell, csv->units[field], error)) {
            csv_blame(csv, field, error);
            return false;
        }
    }
    return true;
}

static bool read_row(const struct station *station, const struct csv_reader *csv,
                     struct channel_set *set, int *lines, struct error *error)
{
    int64_t number = 0;
    int last = set->first + set->count - 1;
    if (!csv_parse_int(csv_cell(csv, NUMBER_COLUMN), set->first, last, &number)) {
        return FAIL(error, FAIL_INVALID, "line %d: The %s has channels %d to %d, not '%.60s'.",
                    csv->line, station_title(station), set->first, last,
                    csv_cell(csv, NUMBER_COLUMN));
    }
    int64_t at = number - set->first;
    if (lines[at]) {
        return FAIL(error, FAIL_INVALID, "line %d: Channel %d is on line %d too. Remove one.",
                    csv->line, (int)number, lines[at]);
    }
    lines[at] = csv->line;
    if (!read_record(csv, &set->records[at], error)) {
        return false;
    }
    if (!station_state(station)->radio.driver->inspect_channel(&set->records[at], error)) {
        error_prefix(error, "line %d: ", csv->line);
        return false;
    }
    return true;
}

static bool read_table(const struct station *station, const struct buf *text,
                       struct channel_set *set, struct error *error)
{
    struct csv_reader csv;
    int lines[CHANNEL_LIMIT] = {0};
    enum csv_step step = CSV_BAD;
    if (csv_open(&csv, text, columns, COUNT_OF(columns), error)) {
        do {
            step = csv_next(&csv, error);
        } while (step == CSV_ROW && read_row(station, &csv, set, lines, error));
    }
    csv_close(&csv);
    for (int i = 0; step == CSV_END && i < set->count; i++) {
        if (!lines[i]) {
            return FAIL(error, FAIL_INVALID,
                        "Channel %d has no row, so the file may be cut short. A row with only the "
                        "number stands for an empty channel.",
                        set->first + i);
        }
    }
    return step == CSV_END;
}

bool channel_csv_read(const struct station *station, const void *bytes, size_t length,
                      struct channel_set *set, struct error *error)
{
    struct buf text = {0};
    channel_all(station, set);
    bool good = csv_decode(bytes, length, &text, error) && read_table(station, &text, set, error);
    buf_free(&text);
    return good;
}
