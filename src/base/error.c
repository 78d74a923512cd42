#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

void error_set(struct error *error, enum failure kind, const char *format, ...)
{
    char text[sizeof error->text]; /* The old text may be one of the arguments. */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    error->kind = kind;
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
    error_set(error, error->kind, "%s%s", prefix, error->text);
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
