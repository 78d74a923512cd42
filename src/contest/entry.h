/* The contact that is being typed: its fields, what has been sent, and what Enter does next. */
#ifndef CONTEST_ENTRY_H
#define CONTEST_ENTRY_H

#include "contest/contest_rules.h"
#include "contest/cw_message.h"

/* The place of the call; the exchange's fields count from 0. */
#define AT_CALL (-1)

enum said { SAID_MY_CALL = 1, SAID_EXCHANGE = 2, SAID_THANKS = 4 };

struct entry {
    struct call_sign call;
    struct received received;
    int at;              /* the field with the cursor */
    size_t cursor;       /* in bytes */
    bool moved_by_enter; /* so a Space that follows by habit must not move the cursor again */
    unsigned said;
    struct call_sign call_sent;
};

#define ENTRY_EMPTY ((struct entry){.at = AT_CALL})

/* What Enter does, in this order. */
struct entry_step {
    struct error refusal; /* unless FAIL_NONE, it only moves the cursor */
    bool tunes;
    bool logs;
    const char *messages[3]; /* NULL-ended */
    int move_to;
};

const char *entry_text(const struct entry *entry, int at);
bool entry_is_empty(const struct entry *entry);
bool entry_holds_frequency(const struct entry *entry);

/* Puts the cursor at the end of a field. */
void entry_go(struct entry *entry, int at);
void entry_fill(struct entry *entry, const char *text);

/* The field that Tab (1) or Shift-Tab (-1) leads to; Space also passes over the reports. */
int entry_neighbour(const struct entry *entry, const struct contest *contest, int direction,
                    bool with_reports);

/* Types one character, unless the field has no use or no room for it. */
void entry_type(struct entry *entry, const struct contest *contest, const char *character);

/* By one character, backwards (-1) or forwards (1). */
void entry_move(struct entry *entry, int direction);
void entry_erase(struct entry *entry, int direction);

/* Checks every field. On failure `*at` is the first that is wrong or missing. */
bool entry_check(const struct entry *entry, const struct contest *contest, struct call_sign *call,
                 struct received *received, int *at, struct error *error);

/* With `sends` false, as on phone, Enter only moves on and logs. */
struct entry_step entry_next_step(const struct entry *entry, const struct contest *contest,
                                  enum operating_style style, bool sends);

/* Takes note of a message, whichever key sent it. Returns the `said` bits that it added. */
unsigned entry_note(struct entry *entry, const struct contest *contest, const char *message);

#endif
