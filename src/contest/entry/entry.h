/* The contact that is being typed: its fields, the cursor, and what has been sent. */
#ifndef CONTEST_ENTRY_ENTRY_H
#define CONTEST_ENTRY_ENTRY_H

#include "contest/entry/exchange_words.h"

/* The place of the call; the exchange's fields count from 0. */
#define AT_CALL (-1)

enum said { SAID_MY_CALL = 1, SAID_EXCHANGE = 2, SAID_THANKS = 4 };

enum word_stage {
    WORD_NONE,    /* what is typed edits the field's value */
    WORD_AWAITED, /* Space or Enter has brought the cursor here */
    WORD_BEGUN,
};

/* A word that is being typed, and may yet turn out to belong in another field. */
struct entry_word {
    enum word_stage stage;
    size_t start;              /* in the call, to which it is appended */
    struct adif_value covered; /* the typed value that it hides in a field of the exchange */
};

struct entry {
    struct call_sign call;
    struct received received;
    int at;              /* the field with the cursor */
    size_t cursor;       /* in bytes */
    bool moved_by_enter; /* so a Space that follows by habit must not move the cursor again */
    unsigned said;
    struct call_sign call_sent;

    unsigned filled;  /* BIT(field) of the values that were not typed; typing replaces them */
    unsigned emptied; /* those that the operator has erased, which are not filled in again */
    bool accepted;    /* the operator has typed in the exchange, if only a Space */
    bool warned;      /* Enter has stopped once at a value that is in no list */

    struct entry_word word;
    struct exchange_words words; /* of an exchange in any order, since a field was last edited */
    unsigned sorted;             /* the fields that those went to */
    bool finishing_call;         /* the cursor has gone back by itself for the rest of the call */
};

#define ENTRY_EMPTY ((struct entry){.at = AT_CALL})

const char *entry_text(const struct entry *entry, int at);
bool entry_is_empty(const struct entry *entry);
bool entry_is_filled_in(const struct entry *entry, int at);

/* What the call field holds, if it is no call. The mode is MODE_UNKNOWN for SSB. */
bool entry_holds_frequency(const struct entry *entry);
bool entry_holds_mode(const struct entry *entry, enum mode *mode);

/* Puts the cursor at the end of a field. */
void entry_go(struct entry *entry, int at);
void entry_fill(struct entry *entry, const char *text);

/* As Space and Enter do: what is typed there is a new word. In a call with a '?', it takes the
 * place of the first. */
void entry_arrive(struct entry *entry, int at);

/* Fills in the fields that hold nothing typed. */
void entry_expect(struct entry *entry, const struct expected_exchange *expected);

/* The field that Tab (1) or Shift-Tab (-1) leads to; Space also passes over the reports. */
int entry_neighbour(const struct entry *entry, const struct contest *contest, int direction,
                    bool with_reports);

/* Types one character, unless the field has no use or no room for it. */
void entry_type(struct entry *entry, const struct expected_exchange *expected,
                const char *character);

/* Ends the word that is being typed, and moves it to the call or to another field if it belongs
 * there. With `stays`, one that suits its field is left in it. */
void entry_end_word(struct entry *entry, const struct expected_exchange *expected, bool stays);

void entry_space(struct entry *entry, const struct expected_exchange *expected);

/* By one character, backwards (-1) or forwards (1). */
void entry_move(struct entry *entry, int direction);
void entry_erase(struct entry *entry, int direction);

void entry_move_to_end(struct entry *entry, int direction);

/* Checks every field. On failure `*at` is the first that is wrong or missing. */
bool entry_check(const struct entry *entry, const struct contest *contest, struct call_sign *call,
                 struct received *received, int *at, struct error *error);

/* The same without the call. On success `*at` is the cursor's field. */
bool entry_check_exchange(const struct entry *entry, const struct contest *contest,
                          struct received *received, int *at, struct error *error);

#endif
