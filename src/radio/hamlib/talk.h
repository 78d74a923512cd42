/* Commands to a rigctld and their replies. All are sent in the extended form, whose replies name
 * their command and end in RPRT, so that a late one is never taken for another's. */
#ifndef RADIO_HAMLIB_TALK_H
#define RADIO_HAMLIB_TALK_H

#include "radio/hamlib/profile.h"

enum { TALK_COMMANDS = 3, TALK_VALUES = 2 };

struct talk_reply {
    const char *name;
    const char *mark; /* a word that the heading must echo, or NULL */
    int code;
    char values[TALK_VALUES][40];
    size_t value_count; /* of those that came, which may be more than are kept */
};

/* One exchange. All zeros expects nothing. */
struct talk {
    struct talk_reply replies[TALK_COMMANDS];
    size_t count;
    size_t answered;
    bool inside;             /* the next reply's heading has come */
    struct profile *profile; /* takes the lines in place of `values` */
};

/* Appends "+\NAME", then `vfo` and `arguments` unless they are NULL. A heading is checked against
 * `mark`, which must outlive the exchange. */
void talk_ask(struct talk *talk, struct exchange *out, const char *name, const char *vfo,
              const char *arguments, const char *mark);

/* For a command that the caller has spelt itself. */
void talk_expect(struct talk *talk, const char *name);

/* As a driver's `decode`. */
size_t talk_decode(struct talk *talk, struct radio *radio, const uint8_t *bytes, size_t length);

#endif
