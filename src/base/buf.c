#include "base/buf.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void reserve(struct buf *buf, size_t more)
{
    size_t needed = buf->length + more + 1;
    if (!buf->data || needed > buf->capacity) {
        buf->capacity = needed < 64 ? 128 : needed + needed / 2;
        buf->data = must_resize(buf->data, buf->capacity, 1);
    }
}

bool buf_try_reserve(struct buf *buf, size_t more)
{
    char *data = try_grow(buf->data, buf->length + more + 1, &buf->capacity, 1);
    if (data) {
        buf->data = data;
        data[buf->length] = '\0';
    }
    return data != NULL;
}

void buf_add(struct buf *buf, const void *bytes, size_t length)
{
    reserve(buf, length);
    if (length > 0) {
        memcpy(buf->data + buf->length, bytes, length);
    }
    buf->length += length;
    buf->data[buf->length] = '\0';
}

void buf_add_char(struct buf *buf, char byte)
{
    buf_add(buf, &byte, 1);
}

void buf_add_text(struct buf *buf, const char *text)
{
    buf_add(buf, text, strlen(text));
}

void buf_vprintf(struct buf *buf, const char *format, va_list arguments)
{
    /* Most of what the screen prints is one text, for which vsnprintf is several times slower. */
    if (strcmp(format, "%s") == 0) {
        const char *text = va_arg(arguments, const char *);
        buf_add_text(buf, text ? text : "");
        return;
    }
    va_list again;
    va_copy(again, arguments);
    reserve(buf, 64);
    size_t room = buf->capacity - buf->length;
    int length = vsnprintf(buf->data + buf->length, room, format, arguments);
    if (length > 0 && (size_t)length >= room) {
        reserve(buf, (size_t)length);
        vsnprintf(buf->data + buf->length, (size_t)length + 1, format, again);
    }
    va_end(again);
    buf->length += length > 0 ? (size_t)length : 0;
    buf->data[buf->length] = '\0';
}

void buf_printf(struct buf *buf, const char *format, ...)
{
    BUF_PRINT_ARGUMENTS(buf, format);
}

const char *buf_text(const struct buf *buf)
{
    return buf->data ? buf->data : "";
}

void buf_consume(struct buf *buf, size_t length)
{
    if (length >= buf->length) {
        buf_truncate(buf, 0);
        return;
    }
    buf->length -= length;
    memmove(buf->data, buf->data + length, buf->length + 1);
}

void buf_truncate(struct buf *buf, size_t length)
{
    if (length < buf->length) {
        buf->length = length;
        buf->data[length] = '\0';
    }
}

struct buf buf_take(struct buf *buf)
{
    struct buf taken = *buf;
    *buf = (struct buf){0};
    return taken;
}

struct buf buf_wrap(void *block, size_t length)
{
    return (struct buf){block, length, length};
}

void buf_free(struct buf *buf)
{
    free(buf->data);
    *buf = (struct buf){0};
}
