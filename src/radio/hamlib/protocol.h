/* Commands to a rigctld and their replies. All are sent in the extended form, whose replies name
 * their command and end in RPRT. Replies come in order, and those still owed for earlier exchanges
 * are counted off, so that a late one is never taken for another's. */
#ifndef RADIO_HAMLIB_PROTOCOL_H
#define RADIO_HAMLIB_PROTOCOL_H

#include "radio/hamlib/profile.h"

enum { PROTOCOL_COMMANDS = 5, PROTOCOL_VALUES = 2, PROTOCOL_OWED = 64 };

/* How a reply begins. */
struct protocol_heading {
    const char *name;
    char mark[24]; /* the last argument, which the heading must echo; or "" */
};

struct protocol_reply {
    struct protocol_heading heading;
    int code; /* RPRT_TIMEOUT until one comes, and if it is passed over */
    char values[PROTOCOL_VALUES][40];
    size_t value_count; /* of those that came, which may be more than are kept */
};

/* All zeros means that no reply is expected. */
struct protocol {
    struct protocol_reply replies[PROTOCOL_COMMANDS]; /* of the present exchange */
    size_t count;
    size_t answered;
    bool inside;             /* the next reply's heading has come */
    struct profile *profile; /* takes the lines in place of `values` */

    struct protocol_heading
        owed[PROTOCOL_OWED]; /* for exchanges that were given up, oldest first */
    size_t owed_count;
};

/* Starts an exchange, whether or not the last one was answered. */
void protocol_begin(struct protocol *protocol);

/* Appends "+\NAME", then `vfo` and `arguments` unless they are NULL. `mark` may be NULL too. */
void protocol_ask(struct protocol *protocol, struct exchange *out, const char *name,
                  const char *vfo, const char *arguments, const char *mark);

/* For a command that the caller has spelt itself. */
void protocol_expect(struct protocol *protocol, const char *name, const char *mark);

/* Whether the code says that the radio will never do this. */
bool protocol_is_lacking(int code);

/* Whether the code says that the rigctld had no usable answer from the radio. */
bool protocol_is_unanswered(int code);

/* As a driver's `decode`. */
size_t protocol_decode(struct protocol *protocol, struct radio *radio, const uint8_t *bytes,
                       size_t length);

#endif
