/* Strings, which are UTF-8 everywhere inside the program. Nothing here depends on the locale. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/buf.h"

#define TEXT_INVALID UINT32_MAX

bool text_is_digit(char c);
bool text_is_letter(char c);
char text_upper(char c);
char text_lower(char c);

/* These ignore the case of ASCII letters. */
bool text_equal(const char *a, const char *b);
bool text_starts(const char *text, const char *prefix);
bool text_contains(const char *text, const char *part);

/* Edits, a swap of neighbours counting as one, that turn `a` into `b`; large for long words. */
int text_distance(const char *a, const char *b);

/* Both always terminate, never cut a character in two, and return whether everything fitted. */
bool text_copy(char *out, size_t size, const char *text);
bool text_format(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3);

/* Cuts white space from both ends, in place. */
char *text_trim(char *text);

/* Returns the next line of `*rest`, cut in place at its LF, or NULL at the end. */
char *text_next_line(char **rest);

/* Reads one character and advances. A malformed byte is skipped and gives TEXT_INVALID. */
uint32_t text_next_char(const char **text);
void text_add_char(struct buf *out, uint32_t code);

/* The character, or what text_add_safe shows in its place. */
uint32_t text_harmless(uint32_t code, bool ascii);

/* Appends text that is safe on a terminal: controls and malformed bytes become '?', tab a space,
 * and with `ascii` so does everything above 7 bits. */
void text_add_safe(struct buf *out, const char *text, bool ascii);

/* Appends a JSON string with its quotes. */
void text_add_json(struct buf *out, const char *text);

#endif
