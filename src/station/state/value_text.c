/* The values of controls as scripts print and type them. */
#include <string.h>

#include "base/text.h"
#include "radio/frequency.h"
#include "station/questions.h"

enum { NARROWEST_HZ = 20 };

struct short_text values_text(enum control control, int64_t value)
{
    const struct control_info *info = &control_table[control];
    for (int64_t i = 0; info->words && info->words[i]; i++) {
        if (i == value) {
            struct short_text word;
            text_copy(word.text, sizeof word.text, info->words[i]);
            return word;
        }
    }
    return info->group == GROUP_METER ? number_text(value, info->decimals)
                                      : number_brief(value, info->decimals);
}

static bool parse_word(const char *const *words, const char *text, int64_t *value)
{
    int matches = 0;
    for (int64_t i = 0; words[i]; i++) {
        if (text_equal(words[i], text)) {
            *value = i;
            return true;
        }
        if (*text && text_starts(words[i], text)) {
            *value = i;
            matches++;
        }
    }
    return matches == 1 || (text_equal(words[0], "off") && number_parse_int(text, 0, 1, value));
}

bool values_parse(enum control control, const char *text, int64_t *value)
{
    const struct control_info *info = &control_table[control];
    if (control_is_mode(control)) {
        *value = control_mode_by_name(text);
        return *value != MODE_UNKNOWN;
    }
    if (info->words) {
        return parse_word(info->words, text, value);
    }
    bool width = control == CTL_FILTER || control == CTL_TX_FILTER;
    if (width && strpbrk(text, ".,") && number_parse(text, 3, value) &&
        *value < NARROWEST_HZ * 1000) {
        return true; /* "2.4" can only be kilohertz. */
    }
    if (text_equal(info->unit, "Hz")) {
        return frequency_parse_span(text, value);
    }
    const char *end = number_scan(text, info->decimals, value);
    return end && (!*end || text_equal(end + strspn(end, " "), info->unit));
}

struct short_text values_smeter_text(int64_t level)
{
    struct short_text out;
    int over_db = (int)divide_rounded((level - 900) * 6, 100);
    if (over_db > 0) {
        text_format(out.text, sizeof out.text, "S9+%d", over_db);
    } else {
        text_format(out.text, sizeof out.text, "S%s",
                    number_brief(divide_rounded(min_i64(level, 900), 10), 1).text);
    }
    return out;
}
