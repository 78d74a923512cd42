/* A hash table of what has been worked, stations and multipliers alike, and where. */
#ifndef CONTEST_SCORE_WORKED_TABLE_H
#define CONTEST_SCORE_WORKED_TABLE_H

#include "log/callsign.h"

struct worked_key {
    struct call_sign word;
    uint32_t kind; /* the owner's; words of different kinds are apart */
};

struct worked_entry {
    struct worked_key key;
    uint64_t slots; /* the owner's bits; 0 marks a free place */
};

/* All zeros is an empty one. */
struct worked_table {
    struct worked_entry *entries;
    size_t capacity; /* a power of two, or 0 */
    size_t count;
};

/* Makes room for that many entries in all, so that adding them cannot fail. False if memory is
 * short. */
bool worked_table_reserve(struct worked_table *table, size_t count);

/* Returns 0 for what has not been worked. */
uint64_t worked_table_get(const struct worked_table *table, const struct worked_key *key);

/* There must be room. */
void worked_table_add(struct worked_table *table, const struct worked_key *key, uint64_t slots);

void worked_table_free(struct worked_table *table);

#endif
