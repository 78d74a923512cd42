#include "base/util.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *checked(void *block)
{
    if (!block) {
        fputs("rigcon: out of memory\n", stderr);
        abort();
    }
    return block;
}

void *must_alloc(size_t size)
{
    return checked(calloc(1, size ? size : 1));
}

void *must_resize(void *block, size_t count, size_t size)
{
    return checked(reallocarray(block, count ? count : 1, size));
}

char *must_copy(const char *text)
{
    return checked(strdup(text));
}

void *must_grow(void *block, size_t count, size_t *capacity, size_t size)
{
    if (count < *capacity) {
        return block;
    }
    *capacity = count < 8 ? 16 : count * 2;
    return must_resize(block, *capacity, size);
}
