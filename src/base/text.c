#include "base/text.h"

#include <stdio.h>
#include <string.h>

bool text_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

bool text_is_letter(char c)
{
    return text_upper(c) >= 'A' && text_upper(c) <= 'Z';
}

char text_upper(char c)
{
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

char text_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

bool text_starts(const char *text, const char *prefix)
{
    while (*prefix && text_lower(*text) == text_lower(*prefix)) {
        text++;
        prefix++;
    }
    return !*prefix;
}

bool text_equal(const char *a, const char *b)
{
    return text_starts(a, b) && !a[strlen(b)];
}

bool text_contains(const char *text, const char *part)
{
    while (*text && !text_starts(text, part)) {
        text++;
    }
    return *text || !*part;
}

int text_distance(const char *a, const char *b)
{
    enum { LONGEST = 32 };
    size_t rows = strlen(a);
    size_t columns = strlen(b);
    if (rows > LONGEST || columns > LONGEST) {
        return LONGEST;
    }
    int64_t cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (int64_t)(i + j);
                continue;
            }
            char x = text_lower(a[i - 1]);
            char y = text_lower(b[j - 1]);
            cost[i][j] =
                min_i64(min_i64(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + (x != y));
            if (i > 1 && j > 1 && x == text_lower(b[j - 2]) && y == text_lower(a[i - 2])) {
                cost[i][j] = min_i64(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return (int)cost[rows][columns];
}

static bool is_continuation(char c)
{
    return ((uint8_t)c & 0xC0) == 0x80;
}

bool text_copy(char *out, size_t size, const char *text)
{
    size_t length = strnlen(text, size);
    bool fits = length < size;
    if (!fits) {
        length = size - 1;
        while (length > 0 && is_continuation(text[length])) {
            length--;
        }
    }
    memmove(out, text, length);
    out[length] = '\0';
    return fits;
}

bool text_format(char *out, size_t size, const char *format, ...)
{
    struct buf whole = {0};
    BUF_PRINT_ARGUMENTS(&whole, format);
    bool fits = text_copy(out, size, buf_text(&whole));
    buf_free(&whole);
    return fits;
}

char *text_trim(char *text)
{
    static const char blanks[] = " \t\r\n";
    text += strspn(text, blanks);
    size_t length = strlen(text);
    while (length > 0 && strchr(blanks, text[length - 1])) {
        text[--length] = '\0';
    }
    return text;
}

char *text_next_line(char **rest)
{
    return *rest && **rest ? strsep(rest, "\n") : NULL;
}

uint32_t text_next_char(const char **text)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const char *at = (*text)++;
    uint32_t code = (uint8_t)*at;
    if (code < 0x80) {
        return code;
    }
    if (code < 0xC2 || code > 0xF4) {
        return TEXT_INVALID;
    }
    int more = 1 + (code >= 0xE0) + (code >= 0xF0);
    code &= 0x3FU >> more;
    for (int i = 1; i <= more; i++) {
        if (!is_continuation(at[i])) {
            return TEXT_INVALID;
        }
        code = code << 6 | ((uint8_t)at[i] & 0x3FU);
    }
    if (code < least[more] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) {
        return TEXT_INVALID;
    }
    *text += more;
    return code;
}

void text_add_char(struct buf *out, uint32_t code)
{
    static const uint32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    buf_add_char(out, (char)(lead[more] | code >> (6 * more)));
    while (more-- > 0) {
        buf_add_char(out, (char)(0x80 | (code >> (6 * more) & 0x3F)));
    }
}

/* C0 and C1 controls, and the marks that reorder or break a line. */
static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

uint32_t text_harmless(uint32_t code, bool ascii)
{
    if (code == '\t') {
        return ' ';
    }
    return code == TEXT_INVALID || is_control(code) || (ascii && code > 0x7F) ? '?' : code;
}

void text_add_safe(struct buf *out, const char *text, bool ascii)
{
    while (*text) {
        text_add_char(out, text_harmless(text_next_char(&text), ascii));
    }
}

void text_add_json(struct buf *out, const char *text)
{
    buf_add_char(out, '"');
    while (*text) {
        uint32_t code = text_next_char(&text);
        if (code == TEXT_INVALID) {
            buf_add_text(out, "\\ufffd");
        } else if (code == '"' || code == '\\') {
            buf_printf(out, "\\%c", (char)code);
        } else if (code > 0xFFFF) {
            code -= 0x10000;
            buf_printf(out, "\\u%04x\\u%04x", 0xD800 + (code >> 10), 0xDC00 + (code & 0x3FF));
        } else if (code < 0x20 || code > 0x7E) {
            buf_printf(out, "\\u%04x", code);
        } else {
            buf_add_char(out, (char)code);
        }
    }
    buf_add_char(out, '"');
}
