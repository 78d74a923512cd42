#include "base/number.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

#define LARGEST INT64_C(100000000000000000)

static bool push_digit(int64_t *value, char digit)
{
    *value = *value * 10 + (digit - '0');
    return *value <= LARGEST;
}

const char *number_scan(const char *text, int decimals, int64_t *value)
{
    bool negative = *text == '-';
    text += negative || *text == '+';
    const char *start = text;
    int64_t sum = 0;
    for (; text_is_digit(*text); text++) {
        if (!push_digit(&sum, *text)) {
            return NULL;
        }
    }
    if ((*text == '.' || *text == ',') && text_is_digit(text[1])) {
        text++;
    }
    for (int i = 0; i < decimals; i++) {
        if (!push_digit(&sum, (char)(text_is_digit(*text) ? *text++ : '0'))) {
            return NULL;
        }
    }
    sum += text_is_digit(*text) && *text >= '5';
    while (text_is_digit(*text)) {
        text++;
    }
    *value = negative ? -sum : sum;
    return text > start ? text : NULL;
}

bool number_parse(const char *text, int decimals, int64_t *value)
{
    const char *end = number_scan(text, decimals, value);
    return end && !*end;
}

bool number_parse_int(const char *text, int64_t low, int64_t high, int64_t *value)
{
    return !strpbrk(text, ".,") && number_parse(text, 0, value) && *value >= low && *value <= high;
}

struct short_text number_text(int64_t value, int decimals)
{
    struct short_text out;
    uint64_t size = value < 0 ? -(uint64_t)value : (uint64_t)value;
    int length = snprintf(out.text, sizeof out.text, "%s%0*" PRIu64, value < 0 ? "-" : "",
                          (int)clamp_i64(decimals, 0, 18) + 1, size);
    if (decimals > 0) {
        char *point = out.text + length - decimals;
        memmove(point + 1, point, (size_t)decimals + 1);
        *point = '.';
    }
    return out;
}

struct short_text number_brief(int64_t value, int decimals)
{
    while (decimals > 0 && value % 10 == 0) {
        value /= 10;
        decimals--;
    }
    return number_text(value, decimals);
}

struct short_text number_dial(int64_t hz)
{
    if (hz < 1000000) {
        return number_text(hz, 3);
    }
    struct short_text out;
    snprintf(out.text, sizeof out.text, "%" PRId64 ".%03d.%03d", hz / 1000000,
             (int)(hz / 1000 % 1000), (int)(hz % 1000));
    return out;
}
