/* The memories that the host keeps, which work on every radio. */
#ifndef MEMORY_MEMORY_H
#define MEMORY_MEMORY_H

#include "base/buf.h"
#include "base/error.h"
#include "base/number.h"
#include "radio/control.h"

#define MEMORY_LAST_NUMBER 999999
#define MEMORY_UNNUMBERED (-1)
#define MEMORY_LIMIT_MIB 16

/* A memory keeps the name that its mode came with, whether or not any radio here has it. */
struct memory_mode {
    const char *name;
    const char *chirp; /* the nearest of CHIRP's names */
    enum mode mode;    /* MODE_UNKNOWN if there is none */
};

#define MEMORY_NO_MODE 0

extern const struct memory_mode memory_modes[];

enum memory_duplex { DUPLEX_NONE, DUPLEX_SHIFT, DUPLEX_SPLIT, DUPLEX_RECEIVE_ONLY };

/* Holds no pointer, so that a worker can send a list as it is. */
struct memory {
    int64_t freq_hz;
    int64_t duplex_hz; /* the signed shift, or in split the transmit frequency */
    enum memory_duplex duplex;
    int32_t number;
    int32_t filter_hz;      /* 0 for none */
    int32_t tone_tenths_hz; /* 0 for none */
    uint32_t name_at;       /* in the list's `texts` */
    uint32_t comment_at;
    uint32_t kept_at; /* see memory/memory_kept.h */
    uint8_t mode;     /* in memory_modes */
    bool tone_squelch;
    bool skip;
};

/* All zeros is an empty one. The functions that search it need it in order of number. */
struct memory_list {
    struct memory *items;
    size_t count;
    size_t capacity;
    struct buf texts;
};

struct memory_tally {
    size_t added;
    size_t replaced;
    size_t unchanged;
};

bool memory_mode_by_name(const char *name, uint8_t *mode);
uint8_t memory_mode_of(enum mode mode);

const char *memory_name(const struct memory_list *list, const struct memory *memory);
const char *memory_comment(const struct memory_list *list, const struct memory *memory);

/* Stores a text as one trimmed line without control characters, and returns its place. It must not
 * be one of the list's own. */
uint32_t memory_keep_text(struct memory_list *list, const char *text);

/* The same for a text that the program has made, which is stored as it is. */
uint32_t memory_keep_exactly(struct memory_list *list, const char *text);

void memory_append(struct memory_list *list, const struct memory *memory);
void memory_remove(struct memory_list *list, const struct memory *memory);
void memory_sort(struct memory_list *list);
void memory_free(struct memory_list *list);

/* The memory with that number, or NULL. */
struct memory *memory_at(const struct memory_list *list, int64_t number);

/* By number, else by name, else by the start of one name. Returns NULL with the error set. */
struct memory *memory_find(const struct memory_list *list, const char *wanted, struct error *error);

/* Whether each word of `filter` is in the name or comment, is the number, mode or band, or begins
 * the frequency in kHz or MHz. */
bool memory_matches(const struct memory_list *list, const struct memory *memory,
                    const char *filter);

/* Puts `incoming`, whose numbers differ, into `list`. One without a number is given that of a
 * memory with its name and frequency, or else the lowest that is free. */
bool memory_merge(struct memory_list *list, struct memory_list *incoming,
                  struct memory_tally *tally, struct error *error);

/* Appends "5 'QRP 40' (7030 kHz CW)". */
void memory_describe(const struct memory_list *list, const struct memory *memory, struct buf *out);

/* A list as buffers, for another process of this program. Both move the memory, and leave their
 * source empty. */
#define MEMORY_PARTS 2
void memory_pack(struct memory_list *list, struct buf parts[MEMORY_PARTS]);
void memory_unpack(struct memory_list *list, struct buf parts[MEMORY_PARTS]);

#endif
