/* The CW messages of a contest, by name and style of operating, and the macros in them. */
#ifndef CONTEST_ENTRY_CW_MESSAGE_H
#define CONTEST_ENTRY_CW_MESSAGE_H

#include "base/buf.h"
#include "base/error.h"

enum operating_style { OPERATING_RUN, OPERATING_SEARCH, OPERATING_COUNT };

extern const char *const cw_message_style_names[]; /* NULL-ended */

#define CW_MESSAGE_NAME_SIZE 24

struct cw_message {
    char name[CW_MESSAGE_NAME_SIZE];
    char *texts[OPERATING_COUNT]; /* NULL where it is not set */
};

/* All zeros is an empty set. */
struct messages {
    struct cw_message *list;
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
    MACRO_EXCHANGE_1, /* its words, one by one */
    MACRO_EXCHANGE_2,
    MACRO_EXCHANGE_3,
    MACRO_COUNT
};

/* Checks the macros and the Morse, so that a mistake shows before the contest does. */
bool cw_message_set(struct messages *messages, enum operating_style style, const char *name,
                    const char *text, struct error *error);

/* NULL if it is not set. */
const char *cw_message_find(const struct messages *messages, enum operating_style style,
                            const char *name);

void cw_message_add_usual(struct messages *messages);

/* Copies every message of `from` over those of `to`. */
void cw_message_merge(struct messages *to, const struct messages *from);
void cw_message_free(struct messages *messages);

/* Appends `text` with each {macro} replaced. One whose value is NULL is refused with its remedy. */
bool cw_message_expand(const char *text, const char *const values[MACRO_COUNT], struct buf *out,
                       struct error *error);

/* Appends Morse text as it will sound, without its marks. */
bool cw_message_spell(const char *text, const char *cut_digits, struct buf *out,
                      struct error *error);

#endif
