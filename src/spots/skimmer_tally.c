#include "spots/skimmer_tally.h"

#include <stdlib.h>
#include <string.h>

/* A skimmer repeats a spot after 12 to 15 minutes. */
#define AGREE_S (15 * 60)
#define AGREE_HZ 1000

/* A call's hash picks a group, and the entry is any in it. */
enum { GROUPS = 512, GROUP_SIZE = 8 };

struct skimmer_entry {
    struct call_sign call;
    int count;
    int64_t freq_hz;
    int64_t heard_utc_s;
    uint32_t skimmers[SKIMMER_TALLY_MOST]; /* hashes of their calls */
};

/* FNV-1a. */
static uint32_t hash_of(const struct call_sign *call)
{
    uint32_t hash = 2166136261U;
    for (const char *at = call->text; *at; at++) {
        hash = (hash ^ (uint8_t)*at) * 16777619U;
    }
    return hash;
}

static struct skimmer_entry *entry_for(struct skimmer_entry *group, const struct spot *spot)
{
    struct skimmer_entry *oldest = group;
    for (struct skimmer_entry *entry = group; entry < group + GROUP_SIZE; entry++) {
        if (strcmp(entry->call.text, spot->call.text) == 0 &&
            llabs(entry->freq_hz - spot->freq_hz) <= AGREE_HZ &&
            llabs(entry->heard_utc_s - spot->heard_utc_s) <= AGREE_S) {
            return entry;
        }
        oldest = entry->heard_utc_s < oldest->heard_utc_s ? entry : oldest;
    }
    *oldest = (struct skimmer_entry){.call = spot->call, .freq_hz = spot->freq_hz};
    return oldest;
}

int skimmer_tally_add(struct skimmer_tally *tally, const struct spot *spot)
{
    if (!tally->entries) {
        tally->entries = must_alloc(sizeof *tally->entries * GROUPS * GROUP_SIZE);
    }
    size_t group = hash_of(&spot->call) % GROUPS;
    struct skimmer_entry *entry = entry_for(&tally->entries[group * GROUP_SIZE], spot);
    uint32_t skimmer = hash_of(&spot->spotter);
    bool counted = false;
    for (int i = 0; i < entry->count; i++) {
        counted |= entry->skimmers[i] == skimmer;
    }
    if (!counted && entry->count < SKIMMER_TALLY_MOST) {
        entry->skimmers[entry->count++] = skimmer;
    }
    entry->heard_utc_s = max_i64(entry->heard_utc_s, spot->heard_utc_s);
    return entry->count;
}

void skimmer_tally_free(struct skimmer_tally *tally)
{
    free(tally->entries);
    tally->entries = NULL;
}
