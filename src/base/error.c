#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

void error_set(struct error *error, enum failure kind, const char *format, ...)
{
    static uint32_t last_id;
    char text[sizeof error->text]; /* The old text may be one of the arguments. */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    error->kind = kind;
    error->id = ++last_id;
    text_copy(error->text, sizeof error->text, text);
}

bool error_no_memory(struct error *error)
{
    return FAIL(error, FAIL_NO_MEMORY,
                "Out of memory. Free some, raise the limit that 'ulimit -v' shows, or use a "
                "smaller file.");
}

void error_prefix(struct error *error, const char *format, ...)
{
    char prefix[sizeof error->text / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    struct error before = *error;
    text_format(error->text, sizeof error->text, "%s%s", prefix, before.text);
}

void error_append(struct error *error, const char *sentence)
{
    struct error before = *error;
    text_format(error->text, sizeof error->text, "%s %s", before.text, sentence);
}

bool error_is_same(const struct error *error, const struct error *other)
{
    return error->kind != FAIL_NONE && other->kind != FAIL_NONE && error->id == other->id;
}

int error_exit_status(enum failure kind)
{
    switch (kind) {
    case FAIL_NONE:
        return 0;
    case FAIL_USAGE:
        return 2;
    case FAIL_BUSY:
    case FAIL_UNREACHABLE:
        return 3;
    default:
        return 1;
    }
}
