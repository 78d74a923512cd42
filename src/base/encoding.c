#include "base/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

#include "base/text.h"

static bool begins(const void *bytes, size_t length, const char *magic)
{
    return length >= strlen(magic) && memcmp(bytes, magic, strlen(magic)) == 0;
}

/* Of the characters beyond ASCII, read as UTF-8. */
struct utf8_count {
    size_t good;
    size_t bad;
    size_t bad_line; /* of the first bad one */
};

/* Takes eight bytes at a time, since most of a large file is ASCII. */
static size_t ascii_length(const char *bytes, size_t length)
{
    size_t at = 0;
    for (uint64_t word = 0; at + sizeof word <= length; at += sizeof word) {
        memcpy(&word, bytes + at, sizeof word);
        if (word & UINT64_C(0x8080808080808080)) {
            break;
        }
    }
    while (at < length && (uint8_t)bytes[at] < 0x80) {
        at++;
    }
    return at;
}

static size_t line_at(const char *bytes, size_t place)
{
    size_t line = 1;
    for (size_t at = 0; at < place; at++) {
        line += bytes[at] == '\n';
    }
    return line;
}

static struct utf8_count count_utf8(const char *bytes, size_t length)
{
    struct utf8_count count = {0};
    for (size_t at = ascii_length(bytes, length); at < length;
         at += ascii_length(bytes + at, length - at)) {
        char one[5] = "";
        memcpy(one, bytes + at, length - at < 4 ? length - at : 4);
        const char *end = one;
        bool bad = text_next_char(&end) == TEXT_INVALID;
        if (bad && count.bad == 0) {
            count.bad_line = line_at(bytes, at);
        }
        count.bad += bad;
        count.good += !bad;
        at += (size_t)(end - one);
    }
    return count;
}

enum encoding encoding_detect(const void *bytes, size_t length, size_t *mark_length)
{
    static const char *const marks[] = {
        [ENCODING_UTF8] = "\xEF\xBB\xBF",
        [ENCODING_UTF16LE] = "\xFF\xFE",
        [ENCODING_UTF16BE] = "\xFE\xFF",
    };
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (begins(bytes, length, marks[i])) {
            *mark_length = strlen(marks[i]);
            return (enum encoding)i;
        }
    }
    *mark_length = 0;
    const char *text = bytes;
    if (length >= 4 && text[0] && !text[1] && text[2] && !text[3]) {
        return ENCODING_UTF16LE;
    }
    if (length >= 4 && !text[0] && text[1] && !text[2] && text[3]) {
        return ENCODING_UTF16BE;
    }
    return count_utf8(text, length).bad == 0 ? ENCODING_UTF8 : ENCODING_WINDOWS_1252;
}

static bool convert(const char *from, const char *bytes, size_t length, struct buf *out,
                    struct error *error)
{
    iconv_t converter = iconv_open("UTF-8", from);
    if ((intptr_t)converter == -1) {
        return FAIL(error, FAIL_SYSTEM, "This system cannot read %s. Save the file as UTF-8.",
                    from);
    }
    char *in = (char *)bytes;
    bool whole = true;
    while (length > 0 && whole) {
        char piece[16384];
        char *end = piece;
        size_t room = sizeof piece;
        whole = iconv(converter, &in, &length, &end, &room) != (size_t)-1 || errno == E2BIG;
        if (!buf_try_reserve(out, (size_t)(end - piece))) {
            iconv_close(converter);
            return error_no_memory(error);
        }
        buf_add(out, piece, (size_t)(end - piece));
    }
    iconv_close(converter);
    return whole || FAIL(error, FAIL_INVALID,
                         "The text is neither UTF-8 nor %s (at byte %td). Save it as UTF-8.", from,
                         in - bytes);
}

bool encoding_to_utf8(const void *bytes, size_t length, struct buf *out, struct error *error)
{
    static const char *const names[] = {
        [ENCODING_UTF16LE] = "UTF-16LE",
        [ENCODING_UTF16BE] = "UTF-16BE",
        [ENCODING_WINDOWS_1252] = "Windows-1252",
    };
    if (begins(bytes, length, "PK\3\4") || begins(bytes, length, "\xD0\xCF\x11\xE0")) {
        return FAIL(error, FAIL_INVALID,
                    "This is a workbook, document or archive. Save it as CSV or plain text.");
    }
    if (begins(bytes, length, "\x1F\x8B")) {
        return FAIL(error, FAIL_INVALID, "This file is compressed. Unpack it with gunzip first.");
    }
    size_t start = out->length;
    size_t mark = 0;
    enum encoding encoding = encoding_detect(bytes, length, &mark);
    const char *text = length > 0 ? (const char *)bytes + mark : "";
    struct utf8_count count =
        encoding == ENCODING_WINDOWS_1252 ? count_utf8(text, length) : (struct utf8_count){0};
    if (count.good > count.bad) {
        return FAIL(
            error, FAIL_INVALID,
            "This is UTF-8, except for a byte on line %zu. Correct that, and save it as UTF-8.",
            count.bad_line);
    }
    size_t unchanged = encoding == ENCODING_UTF8 ? length - mark : 0;
    if (!buf_try_reserve(out, unchanged)) {
        return error_no_memory(error);
    }
    buf_add(out, text, unchanged);
    if (encoding != ENCODING_UTF8 && !convert(names[encoding], text, length - mark, out, error)) {
        return false;
    }
    return !memchr(out->data + start, '\0', out->length - start) ||
           FAIL(error, FAIL_INVALID, "This is not text: it holds NUL bytes. Save it as UTF-8.");
}

void encoding_tidy(struct buf *text)
{
    size_t kept = 0;
    for (size_t at = 0; at < text->length; at++) {
        char c = text->data[at];
        if (c == '\r') {
            /* CR CR LF is what a second conversion to DOS endings leaves. */
            at += strncmp(text->data + at, "\r\r\n", 3) == 0;
            at += text->data[at + 1] == '\n';
            c = '\n';
        } else if (c == '\xC2' && text->data[at + 1] == '\xA0') {
            at++;
            c = ' ';
        }
        text->data[kept++] = c;
    }
    bool ends_in_ctrl_z = kept > 0 && text->data[kept - 1] == '\x1A';
    buf_truncate(text, ends_in_ctrl_z ? kept - 1 : kept);
}
