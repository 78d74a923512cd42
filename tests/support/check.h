/* cmocka with the headers that it needs, and assertions on text. */
#ifndef SUPPORT_CHECK_H
#define SUPPORT_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* cmocka does not tell the static analyser that a failed assertion never returns. */
#ifdef __clang_analyzer__
#undef assert_true
#undef assert_false
#undef assert_non_null
#undef fail
#define assert_true(condition) ((condition) ? (void)0 : abort())
#define assert_false(condition) assert_true(!(condition))
#define assert_non_null(pointer) assert_true((pointer) != NULL)
#define fail() abort()
#endif

#define assert_contains(text, part) check_contains(text, part, 1, __FILE__, __LINE__)
#define assert_lacks(text, part) check_contains(text, part, 0, __FILE__, __LINE__)

static inline void check_contains(const char *text, const char *part, int wanted, const char *file,
                                  int line)
{
    if ((strstr(text, part) != NULL) != wanted) {
        print_error("\"%s\" %s be in:\n%s\n", part, wanted ? "should" : "should not", text);
        _fail(file, line);
    }
}

#endif
