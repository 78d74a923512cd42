/* The CW messages of a contest, by name and style of operating, and the macros in them. */
#ifndef CONTEST_MESSAGE_H
#define CONTEST_MESSAGE_H

#include "base/buf.h"
#include "base/error.h"

enum tactic { TACTIC_RUN, TACTIC_SEARCH, TACTIC_COUNT };

extern const char *const message_tactic_names[]; /* NULL-ended */

struct message {
    char name[24];
    char *texts[TACTIC_COUNT]; /* NULL where it is not set */
};

/* All zeros is an empty set. */
struct messages {
    struct message *list;
    size_t count;
    size_t capacity;
};

enum macro {
    MACRO_MYCALL,
    MACRO_CALL,
    MACRO_REPORT,
    MACRO_SERIAL,
    MACRO_EXCHANGE,
    MACRO_SENT,
    MACRO_COUNT
};

/* Checks the macros and the Morse, so that a mistake shows before the contest does. */
bool message_set(struct messages *messages, enum tactic tactic, const char *name, const char *text,
                 struct error *error);

/* NULL if it is not set. */
const char *message_find(const struct messages *messages, enum tactic tactic, const char *name);

void message_add_usual(struct messages *messages);

/* Copies every message of `from` over those of `to`. */
void message_merge(struct messages *to, const struct messages *from);
void message_free(struct messages *messages);

/* Appends `text` with each {macro} replaced. One whose value is NULL is refused with its remedy. */
bool message_expand(const char *text, const char *const values[MACRO_COUNT], struct buf *out,
                    struct error *error);

/* Appends Morse text as it will sound, without its marks. */
bool message_spell(const char *text, const char *cut_digits, struct buf *out, struct error *error);

#endif
