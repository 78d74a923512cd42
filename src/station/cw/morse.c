/* Turns text into Morse symbols. */

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "station/questions.h"

/* clang-format off */
static const struct {
    uint32_t character;
    const char *code;
} alphabet[] = {
    {'A', ".-"},     {'B', "-..."},   {'C', "-.-."},   {'D', "-.."},    {'E', "."},
    {'F', "..-."},   {'G', "--."},    {'H', "...."},   {'I', ".."},     {'J', ".---"},
    {'K', "-.-"},    {'L', ".-.."},   {'M', "--"},     {'N', "-."},     {'O', "---"},
    {'P', ".--."},   {'Q', "--.-"},   {'R', ".-."},    {'S', "..."},    {'T', "-"},
    {'U', "..-"},    {'V', "...-"},   {'W', ".--"},    {'X', "-..-"},   {'Y', "-.--"},
    {'Z', "--.."},   {'0', "-----"},  {'1', ".----"},  {'2', "..---"},  {'3', "...--"},
    {'4', "....-"},  {'5', "....."},  {'6', "-...."},  {'7', "--..."},  {'8', "---.."},
    {'9', "----."},  {'.', ".-.-.-"}, {',', "--..--"}, {'?', "..--.."}, {'/', "-..-."},
    {'=', "-...-"},  {'+', ".-.-."},  {'-', "-....-"}, {':', "---..."}, {';', "-.-.-."},
    {'(', "-.--."},  {')', "-.--.-"}, {'"', ".-..-."}, {'@', ".--.-."}, {'\'', ".----."},
    {'!', "-.-.--"}, {'&', ".-..."},  {'_', "..--.-"}, {'$', "...-..-"},
    {0xC4, ".-.-"},  {0xC5, ".--.-"}, {0xC9, "..-.."}, {0xD1, "--.--"}, {0xD6, "---."},
    {0xDC, "..--"},  {' ', ""},
};
/* clang-format on */

const char *morse_code_of(uint32_t character)
{
    for (size_t i = 0; i < COUNT_OF(alphabet); i++) {
        if (alphabet[i].character == character) {
            return alphabet[i].code;
        }
    }
    return NULL;
}

static uint32_t as_sent(uint32_t character, const struct morse_style *style)
{
    static const char cut_forms[] = "TAUV4E6BDN";
    bool latin_lower = character >= 0xE0 && character <= 0xFE;
    if ((character >= 'a' && character <= 'z') || latin_lower) {
        return character - ('a' - 'A');
    }
    if (style->cutting && character >= '0' && character <= '9' &&
        strchr(style->cut_digits, (int)character)) {
        return (uint32_t)cut_forms[character - '0'];
    }
    return character == '\t' ? ' ' : character;
}

static bool read_character(const char **text, const struct morse_style *style,
                           struct morse_symbol *symbol, struct error *error)
{
    const char *start = *text;
    uint32_t character = as_sent(text_next_char(text), style);
    const char *code = morse_code_of(character);
    if (!code) {
        return FAIL(error, FAIL_INVALID, "'%.*s' has no Morse code. Nothing was sent.",
                    (int)(*text - start), start);
    }
    struct buf shown = {0};
    text_add_char(&shown, character);
    text_copy(symbol->text, sizeof symbol->text, shown.data);
    text_copy(symbol->code, sizeof symbol->code, code);
    buf_free(&shown);
    return true;
}

static bool read_prosign(const char *name, struct morse_symbol *symbol)
{
    size_t length = strlen(name);
    if (length < 2 || length > 3) {
        return false;
    }
    symbol->text[0] = '<';
    for (size_t i = 0; i < length; i++) {
        if (!text_is_letter(name[i])) {
            return false;
        }
        symbol->text[i + 1] = text_upper(name[i]);
        size_t used = strlen(symbol->code);
        text_copy(symbol->code + used, sizeof symbol->code - used,
                  morse_code_of((uint8_t)symbol->text[i + 1]));
    }
    symbol->text[length + 1] = '>';
    return true;
}

static bool read_style(const char *name, struct morse_style *style)
{
    int64_t wpm = 0;
    if (text_equal(name, "cut") || text_equal(name, "nocut")) {
        style->cutting = text_equal(name, "cut");
    } else if ((*name == '+' || *name == '-') && number_parse_int(name, -55, 55, &wpm)) {
        style->added_wpm = (int)clamp_i64(style->added_wpm + wpm, -200, 200);
    } else if (text_is_digit(*name) &&
               number_parse_int(name, KEYER_SLOWEST / 10, KEYER_FASTEST / 10, &wpm)) {
        style->fixed_wpm = (int)wpm;
        style->added_wpm = 0;
    } else {
        return false;
    }
    return true;
}

enum morse_result morse_next(const char **text, struct morse_style *style,
                             struct morse_symbol *symbol, struct error *error)
{
    while (**text) {
        *symbol =
            (struct morse_symbol){.fixed_wpm = style->fixed_wpm, .added_wpm = style->added_wpm};
        const char *close = **text == '<' ? strchr(*text, '>') : NULL;
        if (!close) {
            return read_character(text, style, symbol, error) ? MORSE_SYMBOL : MORSE_BAD;
        }
        char name[24];
        text_format(name, sizeof name, "%.*s", (int)(close - *text - 1), *text + 1);
        *text = close + 1;
        if (read_style(name, style)) {
            continue;
        }
        if (text_equal(name, "gap") || read_prosign(name, symbol)) {
            return MORSE_SYMBOL;
        }
        error_set(error, FAIL_INVALID,
                  "'<%s>' is not a prosign such as <AR>, a speed such as <28> or <+4>, <cut>, "
                  "<nocut> or <gap>. Nothing was sent.",
                  name);
        return MORSE_BAD;
    }
    return MORSE_END;
}
