#include "contest/score/worked_table.h"

#include <stdlib.h>
#include <string.h>

#define FNV_BASIS UINT32_C(2166136261)
#define FNV_PRIME UINT32_C(16777619)
#define FIRST_CAPACITY 256

/* The entry with this key, or the free place where it belongs. */
static struct worked_entry *place_of(const struct worked_table *table, const struct worked_key *key)
{
    uint32_t hash = FNV_BASIS ^ key->kind;
    for (const char *at = key->word.text; *at; at++) {
        hash = (hash ^ (uint8_t)*at) * FNV_PRIME;
    }
    for (size_t at = hash ^ hash >> 16;; at++) {
        struct worked_entry *entry = &table->entries[at & (table->capacity - 1)];
        if (entry->slots == 0 ||
            (entry->key.kind == key->kind && strcmp(entry->key.word.text, key->word.text) == 0)) {
            return entry;
        }
    }
}

bool worked_table_reserve(struct worked_table *table, size_t count)
{
    struct worked_table larger = {.capacity = table->capacity ? table->capacity : FIRST_CAPACITY};
    while (larger.capacity / 4 * 3 < count) {
        larger.capacity *= 2;
    }
    if (larger.capacity == table->capacity) {
        return true;
    }
    bool fits = can_allocate(larger.capacity * sizeof *larger.entries);
    larger.entries = fits ? calloc(larger.capacity, sizeof *larger.entries) : NULL;
    if (!larger.entries) {
        return false;
    }
    for (size_t i = 0; i < table->capacity; i++) {
        if (table->entries[i].slots != 0) {
            worked_table_add(&larger, &table->entries[i].key, table->entries[i].slots);
        }
    }
    free(table->entries);
    *table = larger;
    return true;
}

uint64_t worked_table_get(const struct worked_table *table, const struct worked_key *key)
{
    return table->capacity ? place_of(table, key)->slots : 0;
}

void worked_table_add(struct worked_table *table, const struct worked_key *key, uint64_t slots)
{
    struct worked_entry *entry = place_of(table, key);
    table->count += entry->slots == 0;
    entry->key = *key;
    entry->slots |= slots;
}

void worked_table_free(struct worked_table *table)
{
    free(table->entries);
    *table = (struct worked_table){0};
}
