#include "memory/memory_parse.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "radio/band.h"
#include "radio/frequency.h"

enum {
    WIDEST_FILTER_HZ = 1000000,
    LARGEST_STEP_HZ = 10000000,
    LOWEST_TONE = 600,
    HIGHEST_TONE = 2600
};

const char *const memory_parse_unit_names[UNIT_COUNT] = {"MHz", "kHz", "Hz"};

/* A number without a unit is taken to be in the first; one with a unit may be in the second. */
static const struct freq_range likely = {100000, 2500000000};
static const struct freq_range possible = {1000, 300000000000};

bool memory_parse_is_none(const char *cell)
{
    return !*cell || text_equal(cell, "off") || text_equal(cell, "none") || text_equal(cell, "-");
}

/* "7.03E+06" becomes "7030000". */
static struct short_text without_exponent(struct short_text number)
{
    enum { PLACES = 12 };
    int64_t digits = 0;
    int64_t exponent = 0;
    const char *rest = number_scan(number.text, PLACES, &digits);
    bool scientific =
        rest && text_upper(*rest) == 'E' && number_parse_int(rest + 1, -6, PLACES, &exponent);
    return scientific ? number_brief(digits, PLACES - (int)exponent) : number;
}

/* Without the spaces and apostrophes that group digits, and with an ASCII minus. What is too long
 * to be a number comes back empty. */
static struct short_text compact(const char *cell)
{
    struct short_text out = {""};
    size_t length = 0;
    while (*cell) {
        uint32_t code = text_next_char(&cell);
        if (code == ' ' || code == '\'' || code == 0x2009 || code == 0x2019 || code == 0x202F) {
            continue;
        }
        if (length + sizeof "MHz" == sizeof out.text) {
            return (struct short_text){""};
        }
        code = code == 0x2212 ? '-' : code;
        out.text[length++] = (char)(code < 0x80 ? code : '?');
    }
    return without_exponent(out);
}

static bool is_bare(const char *number)
{
    return !number[strspn(number, "+-0123456789.,")];
}

static size_t decimals_of(const char *number)
{
    size_t length = strlen(number);
    size_t count = 0;
    while (count < length && text_is_digit(number[length - 1 - count])) {
        count++;
    }
    return count < length && strchr(".,", number[length - 1 - count]) ? count : 0;
}

static struct short_text with_unit(const char *number, const char *unit)
{
    struct short_text out;
    text_format(out.text, sizeof out.text, "%s%s", number, is_bare(number) ? unit : "");
    return out;
}

static bool parse_in(const char *number, const char *unit, struct freq_range range, int64_t *hz)
{
    struct error ignored;
    return frequency_parse(with_unit(number, unit).text, range, hz, &ignored);
}

struct readings {
    size_t count;
    int64_t hz[UNIT_COUNT];
    enum freq_unit units[UNIT_COUNT];
};

/* The different frequencies that a bare number could be. */
static struct readings read_bare(const char *number)
{
    struct readings found = {0};
    size_t decimals = decimals_of(number);
    /* Six decimals are CHIRP's, and more than three of a kHz would be less than a hertz. */
    if (decimals > 3 && number_parse(number, 6, &found.hz[0]) && found.hz[0] >= possible.low_hz &&
        found.hz[0] <= (decimals == 6 ? possible : likely).high_hz) {
        found.count = 1;
        return found;
    }
    for (enum freq_unit unit = 0; unit < UNIT_COUNT; unit++) {
        int64_t *hz = &found.hz[found.count];
        if (parse_in(number, memory_parse_unit_names[unit], likely, hz) &&
            (found.count == 0 || *hz != hz[-1])) {
            found.units[found.count++] = unit;
        }
    }
    return found;
}

static uint32_t units_of_rows(struct unit_clues *clues)
{
    if (!clues->gathered) {
        struct csv_reader reader;
        struct error ignored; /* The import itself reports a bad row. */
        csv_open_again(&reader, clues->reader);
        while (csv_next(&reader, &ignored) == CSV_ROW) {
            struct short_text number = compact(csv_cell(&reader, clues->column));
            struct readings found =
                is_bare(number.text) ? read_bare(number.text) : (struct readings){0};
            clues->units |=
                found.count == 1 && clues->row_counts(&reader) ? BIT(found.units[0]) : 0;
        }
        csv_close(&reader);
        clues->gathered = true;
    }
    return clues->units;
}

/* Chooses the reading that the other rows and the amateur bands point to, if they agree. `*chosen`
 * is the index of the reading. */
static bool choose(const struct readings *found, struct unit_clues *clues, size_t *chosen)
{
    uint32_t units = clues ? units_of_rows(clues) : 0;
    *chosen = 0;
    if (clues && clues->chirp && (units & ~BIT(UNIT_MHZ)) == 0 && found->units[0] == UNIT_MHZ) {
        return true;
    }
    uint32_t by_rows = 0;
    uint32_t by_band = 0;
    for (size_t i = 0; i < found->count; i++) {
        by_rows |= units & BIT(found->units[i]) ? BIT(i) : 0;
        by_band |= band_at(found->hz[i]) ? BIT(i) : 0;
    }
    uint32_t votes = by_rows && by_band ? by_rows & by_band : by_rows | by_band;
    while (*chosen < found->count && votes != BIT(*chosen)) {
        ++*chosen;
    }
    if (clues) {
        clues->guessed = true;
    }
    return *chosen < found->count;
}

static bool ask_for_unit(const char *cell, const struct readings *found, struct error *error)
{
    struct buf units = {0};
    struct buf headings = {0};
    for (size_t i = 0; i < found->count; i++) {
        const char *unit = memory_parse_unit_names[found->units[i]];
        buf_printf(&units, "%s%s", i ? " or " : "", unit);
        buf_printf(&headings, "%s'Frequency (%s)'", i ? " or " : "", unit);
    }
    error_set(error, FAIL_INVALID,
              "'%s' could be %s. Add the unit to it, or to the heading, as in %s.", cell,
              buf_text(&units), buf_text(&headings));
    buf_free(&units);
    buf_free(&headings);
    return false;
}

static bool not_a_frequency(const char *cell, struct error *error)
{
    return FAIL(error, FAIL_INVALID,
                "'%.60s' is not a frequency. Write it like 7.030, 7030 or 7030 kHz.", cell);
}

static bool read_with_unit(const char *cell, const char *number, const char *unit, int64_t *hz,
                           struct error *error)
{
    if (!parse_in(number, unit, likely, hz) && !parse_in(number, unit, possible, hz)) {
        return not_a_frequency(cell, error);
    }
    bool perhaps_thousands = text_equal(unit, "kHz") && decimals_of(number) == 3 && !band_at(*hz) &&
                             band_at(*hz * 1000) && *hz < 1000000;
    return !perhaps_thousands ||
           FAIL(error, FAIL_INVALID,
                "'%s' could be %s kHz or %s kHz. Write it without a mark for thousands.", cell,
                number_brief(*hz, 3).text, number_text(*hz, 0).text);
}

bool memory_parse_freq(const char *cell, const char *unit, struct unit_clues *clues, int64_t *hz,
                       struct error *error)
{
    struct short_text number = compact(cell);
    if (clues) {
        clues->taken = UNIT_COUNT;
        clues->guessed = false;
    }
    if (*unit || !is_bare(number.text)) {
        return read_with_unit(cell, number.text, unit, hz, error);
    }
    struct readings found = read_bare(number.text);
    if (found.count == 0) {
        return parse_in(number.text, "MHz", (struct freq_range){possible.low_hz, likely.low_hz},
                        hz) ||
               not_a_frequency(cell, error);
    }
    size_t chosen = 0;
    if (found.count > 1 && !choose(&found, clues, &chosen)) {
        return ask_for_unit(cell, &found, error);
    }
    *hz = found.hz[chosen];
    if (clues) {
        clues->taken = found.units[chosen];
    }
    return true;
}

bool memory_parse_shift(const char *cell, const char *unit, int64_t *hz, struct error *error)
{
    struct short_text number = compact(cell);
    int64_t whole = 0;
    *hz = 0;
    if (!*unit && number_scan(number.text, 0, &whole)) {
        bool mhz = llabs(whole) < 50 || decimals_of(number.text) == 6;
        enum freq_unit smaller = llabs(whole) < 50000 ? UNIT_KHZ : UNIT_HZ;
        unit = memory_parse_unit_names[mhz ? UNIT_MHZ : smaller];
    }
    return memory_parse_is_none(cell) ||
           (frequency_parse_span(with_unit(number.text, unit).text, hz) &&
            llabs(*hz) <= possible.high_hz) ||
           FAIL(error, FAIL_INVALID, "'%.60s' is not a shift. Write it like -0.1 or -100 kHz.",
                cell);
}

bool memory_parse_filter(const char *cell, const char *unit, int32_t *hz, struct error *error)
{
    struct short_text number = compact(cell);
    int64_t width = 0;
    bool in_hz = !*unit || text_equal(unit, "Hz");
    bool good = memory_parse_is_none(cell) ||
                (in_hz && csv_parse_int(number.text, 20, WIDEST_FILTER_HZ, &width));
    if (!good && number_scan(number.text, 0, &width)) {
        const char *meant = *unit ? unit : memory_parse_unit_names[width < 20 ? UNIT_KHZ : UNIT_HZ];
        good = frequency_parse_span(with_unit(number.text, meant).text, &width) &&
               (width == 0 || (width >= 20 && width <= WIDEST_FILTER_HZ));
    }
    *hz = good ? (int32_t)width : 0;
    return good || FAIL(error, FAIL_INVALID,
                        "'%.60s' is not a filter width. Write it like 500 or 2.4 kHz.", cell);
}

bool memory_parse_step(const char *cell, int64_t *hz)
{
    return frequency_parse_span(with_unit(compact(cell).text, "kHz").text, hz) && *hz > 0 &&
           *hz <= LARGEST_STEP_HZ;
}

bool memory_parse_tone(const char *cell, int32_t *tenths_hz, struct error *error)
{
    struct short_text number = compact(cell);
    int64_t tone = 0;
    const char *rest = number_scan(number.text, 1, &tone);
    bool good = memory_parse_is_none(cell) ||
                (rest && (!*rest || text_equal(rest, "Hz")) &&
                 (tone == 0 || (tone >= LOWEST_TONE && tone <= HIGHEST_TONE)));
    *tenths_hz = good ? (int32_t)tone : 0;
    return good || FAIL(error, FAIL_INVALID,
                        "'%.60s' is not a CTCSS tone. Give 60 to 260 Hz, such as 88.5.", cell);
}
