#include "base/util.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    SMALL_BYTES = 16 * 1024,
    MARGIN_BYTES = 4 * 1024 * 1024,
    HUGE_PAGES_BYTES = 4 * 1024 * 1024
};

static void (*out_of_memory_hook)(void);

void out_of_memory_set_hook(void (*hook)(void))
{
    out_of_memory_hook = hook;
}

void out_of_memory(void)
{
    if (out_of_memory_hook) {
        out_of_memory_hook();
    }
    fputs("rigcon: out of memory\n", stderr);
    abort();
}

static void *checked(void *block)
{
    if (!block) {
        out_of_memory();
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

/* A mapping that is never touched counts against every limit, and costs no time. */
bool can_allocate(size_t bytes)
{
    if (bytes <= SMALL_BYTES) {
        return true;
    }
    size_t length = bytes + MARGIN_BYTES;
    void *trial = mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return trial != MAP_FAILED && munmap(trial, length) == 0;
}

void prepare_pages(void *bytes, size_t length)
{
    size_t into_page = (uintptr_t)bytes % (size_t)getpagesize();
    char *first_page = (char *)bytes - into_page;
    if (length >= HUGE_PAGES_BYTES) {
        madvise(first_page, into_page + length, MADV_HUGEPAGE);
    }
#ifdef MADV_POPULATE_WRITE
    if (length > SMALL_BYTES) {
        madvise(first_page, into_page + length, MADV_POPULATE_WRITE);
    }
#endif
}

void *try_grow(void *block, size_t wanted, size_t *capacity, size_t size)
{
    if (block && wanted <= *capacity) {
        return block;
    }
    if (wanted > SIZE_MAX / 4 / size) {
        return NULL;
    }
    /* Growing by half keeps appending cheap. When that is too much, a little may still fit. */
    const size_t extras[] = {*capacity / 2 + 16, SMALL_BYTES / size + 1};
    for (size_t i = 0; i < COUNT_OF(extras); i++) {
        size_t count = wanted + extras[i];
        void *grown =
            can_allocate((count - *capacity) * size) ? reallocarray(block, count, size) : NULL;
        if (grown) {
            *capacity = count;
            return grown;
        }
    }
    return NULL;
}
