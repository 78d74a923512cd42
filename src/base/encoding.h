/* Turns text as people save it into clean UTF-8. */
#ifndef BASE_ENCODING_H
#define BASE_ENCODING_H

#include "base/buf.h"
#include "base/error.h"

enum encoding { ENCODING_UTF8, ENCODING_UTF16LE, ENCODING_UTF16BE, ENCODING_WINDOWS_1252 };

/* By byte-order mark, else by the zeros of UTF-16, else UTF-8 if it is valid, else Windows-1252.
 * `*mark_length` is the length of the byte-order mark. */
enum encoding encoding_detect(const void *bytes, size_t length, size_t *mark_length);

/* Appends the text as UTF-8, without its byte-order mark and with its line endings as they are.
 * Fails, naming the cause, on what is not text (a workbook, an archive, NUL bytes), or that
 * memory cannot hold. */
bool encoding_to_utf8(const void *bytes, size_t length, struct buf *out, struct error *error);

/* Makes every line ending LF and every no-break space a space, and drops a final Ctrl-Z. */
void encoding_tidy(struct buf *text);

#endif
