/* Folds several values into one number, by which a cache or a screen notices that any has changed.
 */
#ifndef BASE_FINGERPRINT_H
#define BASE_FINGERPRINT_H

#include <stdint.h>

/* `hash` may be a small count too. It is spread first, or two counts that rise together could
 * cancel. */
static inline uint64_t fingerprint_add(uint64_t hash, uint64_t value)
{
    const uint64_t prime = UINT64_C(0x100000001B3);
    return (((hash + 1) * prime) ^ value) * prime;
}

static inline uint64_t fingerprint_add_text(uint64_t hash, const char *text)
{
    for (; *text; text++) {
        hash = fingerprint_add(hash, (uint8_t)*text);
    }
    return hash;
}

#endif
