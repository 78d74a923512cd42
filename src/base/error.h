/* A failure on its way up to a frontend: its kind, and whole sentences giving cause and remedy. */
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
    uint32_t id; /* new with each error_set; a copy keeps it, even with text put around it */
};

void error_set(struct error *error, enum failure kind, const char *format, ...) PRINTF_LIKE(3);

/* error_set as an expression that is false, for `return FAIL(...)`. */
#define FAIL(...) (error_set(__VA_ARGS__), false)

/* Sets FAIL_NO_MEMORY and returns false. The caller that knows the file puts its name in front. */
bool error_no_memory(struct error *error);

/* Puts context, such as "FILE:LINE: ", in front of the text. */
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2);

/* Puts a space and another sentence after the text. */
void error_append(struct error *error, const char *sentence);

/* Whether both tell of the same failure, because one is a copy of the other. */
bool error_is_same(const struct error *error, const struct error *other);

/* 0, 1, 2 or 3, as rigcon(1) lists them. */
int error_exit_status(enum failure kind);

#endif
