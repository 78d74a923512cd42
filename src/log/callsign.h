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

/* Whether it has a prefix, a digit and a suffix, as G0X has and G0, 0XX and 5NN have not. */
bool calls_is_complete(const char *text);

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

/* How a known call fits what is typed, the likeliest first. */
enum likeness { LIKE_SAME, LIKE_BEGINS, LIKE_CONTAINS, LIKE_ONE_OFF };

struct likely_call {
    struct call_sign sign;
    enum likeness likeness;
    size_t list; /* the first that has it */
};

struct likely_calls {
    struct likely_call calls[MATCH_LIMIT];
    size_t count;
};

/* The calls of several lists that fit `part` best. Of those that fit alike, one from an earlier
 * list comes first, and then the shorter. */
void calls_rank(const struct calls *const *lists, size_t list_count, const char *part,
                struct likely_calls *likely);

/* Adds the calls of a MASTER.SCP file. `text` is cut up in place. */
bool calls_read_list(struct calls *calls, char *text, struct error *error);

#endif
