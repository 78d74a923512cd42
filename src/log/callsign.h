/* Call signs, and lists of them that are quick to search while one is typed. */
#ifndef LOG_CALLSIGN_H
#define LOG_CALLSIGN_H

#include "base/buf.h"
#include "base/error.h"

#define CALL_SIZE 20
#define MATCH_LIMIT 24

struct call_sign {
    char text[CALL_SIZE]; /* upper case */
};

/* All zeros is an empty list. */
struct calls {
    struct call_sign *signs;
    uint64_t *traits; /* of each: a bit for every character and every two neighbours */
    size_t count;
    size_t sign_capacity;
    size_t trait_capacity;
};

struct matches {
    struct call_sign signs[MATCH_LIMIT];
    size_t count;
};

void calls_make_upper(char *text);

/* In upper case and cut to fit, but not checked. */
struct call_sign calls_fold(const char *text);

bool calls_parse(const char *text, struct call_sign *sign, struct error *error);

/* Makes room for one more, so that calls_put cannot abort. False if memory is short. */
bool calls_make_room(struct calls *calls);

/* With `index` equal to the count, adds one. */
void calls_put(struct calls *calls, size_t index, const struct call_sign *sign);
void calls_remove(struct calls *calls, size_t index);
void calls_free(struct calls *calls);

/* A list as buffers, for another process of this program. Both move the memory, and leave their
 * source empty. */
#define CALLS_PARTS 2
void calls_pack(struct calls *calls, struct buf parts[CALLS_PARTS]);
void calls_unpack(struct calls *calls, struct buf parts[CALLS_PARTS]);

/* Moves `*index` back to the previous entry that is `call`. Start it at the count. */
bool calls_previous(const struct calls *calls, const char *call, size_t *index);

/* Adds the entries that contain `part`, while there is room, unless they are there already. A '?'
 * in it stands for any one character. */
void calls_match(const struct calls *calls, const char *part, struct matches *matches);

/* Adds the calls of a MASTER.SCP file. `text` is cut up in place. */
bool calls_read_list(struct calls *calls, char *text, struct error *error);

#endif
