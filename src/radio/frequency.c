#include "radio/frequency.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "radio/band.h"

enum { NO_UNIT = -1, BAD_UNIT = -2, LONGEST = 32 };

/* The power of ten that a suffix stands for. */
static int unit_exponent(const char *suffix)
{
    static const struct {
        const char *name;
        int exponent;
    } units[] = {{"", NO_UNIT}, {"hz", 0},  {"k", 3}, {"khz", 3}, {"kc", 3},
                 {"m", 6},      {"mhz", 6}, {"g", 9}, {"ghz", 9}};
    suffix += strspn(suffix, " ");
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (text_equal(units[i].name, suffix)) {
            return units[i].exponent;
        }
    }
    return BAD_UNIT;
}

/* The number read two ways: its last separator as a decimal mark, or as grouping thousands. */
struct number_readings {
    char decimal[LONGEST];
    char grouped[LONGEST]; /* empty unless three digits follow the last separator */
};

static bool read_digits(const char *text, size_t length, struct number_readings *out)
{
    *out = (struct number_readings){0};
    if (length >= LONGEST) {
        return false;
    }
    size_t digits = 0;
    size_t mark = 0;
    int marks = 0;
    for (size_t i = 0; i < length; i++) {
        if (text_is_digit(text[i])) {
            out->grouped[digits++] = text[i];
        } else if (marks++ > 0 && digits - mark != 3) {
            return false;
        } else {
            mark = digits;
        }
    }
    bool fraction = marks > 0 && mark < digits;
    text_format(out->decimal, LONGEST, "%.*s%s%s", (int)(fraction ? mark : digits), out->grouped,
                fraction ? "." : "", fraction ? out->grouped + mark : "");
    if (marks == 0 || digits - mark != 3) {
        out->grouped[0] = '\0';
    }
    return digits > 0;
}

static size_t candidates(const char *number, int unit, struct freq_range range, int64_t found[3])
{
    size_t count = 0;
    for (int exponent = 9; exponent >= 0; exponent -= 3) {
        int64_t hz = 0;
        bool allowed = unit == NO_UNIT ? exponent < 9 : exponent == unit;
        if (allowed && number_parse(number, exponent, &hz) && hz >= range.low_hz &&
            hz <= range.high_hz && (count == 0 || found[count - 1] != hz)) {
            found[count++] = hz;
        }
    }
    return count;
}

bool frequency_is_meant(const char *word)
{
    return text_is_digit(word[0]) || (word[0] == '.' && text_is_digit(word[1]));
}

bool frequency_parse(const char *text, struct freq_range range, int64_t *hz, struct error *error)
{
    size_t length = strspn(text, "0123456789.,");
    int unit = unit_exponent(text + length);
    struct number_readings readings;
    if (unit == BAD_UNIT || !read_digits(text, length, &readings)) {
        return FAIL(error, FAIL_INVALID,
                    "'%s' is not a frequency. Type it like 14025, 14.025 or 14025.5 kHz.", text);
    }
    int64_t found[3];
    size_t count = candidates(readings.decimal, unit, range, found);
    if (count == 0) {
        count = candidates(readings.grouped, unit, range, found);
    }
    if (count == 0) {
        return FAIL(error, FAIL_INVALID, "%s is out of range: give %s to %s kHz.", text,
                    number_brief(range.low_hz, 3).text, number_brief(range.high_hz, 3).text);
    }
    size_t fitting = 0;
    for (size_t i = 0; i < count; i++) {
        if (count == 1 || band_at(found[i])) {
            *hz = found[i];
            fitting++;
        }
    }
    return fitting == 1 ||
           FAIL(error, FAIL_INVALID, "%s could be %s MHz or %s kHz. Add the unit: MHz, kHz or Hz.",
                text, number_brief(found[0], 6).text, number_brief(found[1], 3).text);
}

bool frequency_parse_span(const char *text, int64_t *hz)
{
    const char *end = number_scan(text, 0, hz);
    int unit = end ? unit_exponent(end) : BAD_UNIT;
    return unit != BAD_UNIT && number_scan(text, unit == NO_UNIT ? 0 : unit, hz);
}
