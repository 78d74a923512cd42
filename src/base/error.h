/* A failure on its way up to a front: its kind, and whole sentences giving cause and remedy. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include "base/util.h"

enum failure {
    FAIL_NONE,
    FAIL_INVALID,     /* a bad value or a malformed file */
    FAIL_UNSUPPORTED, /* this radio cannot do it */
    FAIL_REFUSED,     /* a rule or the radio said no */
    FAIL_SYSTEM,      /* the operating system said no */
    FAIL_MISSING,     /* no such file */
    FAIL_USAGE,       /* the program was started wrongly */
    FAIL_BUSY,        /* another program has the port */
    FAIL_UNREACHABLE, /* no port, no reply, or not the radio that was named */
    FAIL_NO_MEMORY,   /* a file does not fit in the memory that the program may use */
};

struct error {
    enum failure kind;
    char text[512];
};

void error_set(struct error *error, enum failure kind, const char *format, ...) PRINTF_LIKE(3);

/* error_set as an expression that is false, for `return FAIL(...)`. */
#define FAIL(...) (error_set(__VA_ARGS__), false)

/* Sets FAIL_NO_MEMORY and returns false. The caller that knows the file puts its name in front. */
bool error_no_memory(struct error *error);

/* Puts context, such as "FILE:LINE: ", in front of the text. */
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2);

/* 0, 1, 2 or 3, as rigcon(1) lists them. */
int error_exit_status(enum failure kind);

#endif
