/* Small things that every layer uses. */
#ifndef BASE_UTIL_H
#define BASE_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define BIT(number) (UINT32_C(1) << (number))
#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

static inline int64_t min_i64(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t max_i64(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t clamp_i64(int64_t value, int64_t low, int64_t high)
{
    return min_i64(max_i64(value, low), high);
}

/* Divides by a positive number and rounds halves away from zero. */
static inline int64_t divide_rounded(int64_t value, int64_t by)
{
    return (value + (value < 0 ? -by : by) / 2) / by;
}

/* These abort when memory runs out; the guard process then unkeys the radio. */
__attribute__((returns_nonnull)) void *must_alloc(size_t size); /* zero-filled */
__attribute__((returns_nonnull)) void *must_resize(void *block, size_t count, size_t size);
__attribute__((returns_nonnull)) char *must_copy(const char *text);

/* Returns `block` with room for one more item than `count`, doubling `*capacity` as needed. */
__attribute__((returns_nonnull)) void *must_grow(void *block, size_t count, size_t *capacity,
                                                 size_t size);

/* Ends the program as the functions above do, after calling the hook, if one is set. */
_Noreturn void out_of_memory(void);
void out_of_memory_set_hook(void (*hook)(void));

/* For whatever grows with a user's file. Returns `block` with room for `wanted` items, or NULL with
 * `block` and `*capacity` as they were. A large block is refused unless a margin stays free, so
 * that the small allocations which abort cannot fail because of it. */
void *try_grow(void *block, size_t wanted, size_t *capacity, size_t size);

/* For new memory that is about to be filled: has the system provide its pages in one go, which is
 * much faster than a fault for each. In the loop, give it only a small piece at a time. */
void prepare_pages(void *bytes, size_t length);

/* Whether that many more bytes could be had now, with the same margin. */
bool can_allocate(size_t bytes);

#endif
