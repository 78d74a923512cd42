/* A growing byte buffer. All zeros is an empty one; the contents are always followed by a NUL. */
#ifndef BASE_BUF_H
#define BASE_BUF_H

#include <stdarg.h>

#include "base/util.h"

struct buf {
    char *data; /* NULL until something is added */
    size_t length;
    size_t capacity;
};

void buf_add(struct buf *buf, const void *bytes, size_t length);
void buf_add_char(struct buf *buf, char byte);
void buf_add_text(struct buf *buf, const char *text);
void buf_printf(struct buf *buf, const char *format, ...) PRINTF_LIKE(2);
void buf_vprintf(struct buf *buf, const char *format, va_list arguments);

/* Makes room for `more` bytes, so that adding them cannot abort. False if memory is short. */
bool buf_try_reserve(struct buf *buf, size_t more);

/* Inside a printf-like function: appends its format and the arguments after it. */
#define BUF_PRINT_ARGUMENTS(buf, format)                                                           \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        buf_vprintf(buf, format, arguments);                                                       \
        va_end(arguments);                                                                         \
    } while (0)

/* The contents as a string; never NULL. */
const char *buf_text(const struct buf *buf);

/* Removes `length` bytes from the front. */
void buf_consume(struct buf *buf, size_t length);
void buf_truncate(struct buf *buf, size_t length);

/* Returns the buffer and leaves an empty one in its place. */
struct buf buf_take(struct buf *buf);

/* A buffer that owns `block`, which is from malloc. It has no NUL, so it is only to send and free.
 */
struct buf buf_wrap(void *block, size_t length);

void buf_free(struct buf *buf);

#endif
