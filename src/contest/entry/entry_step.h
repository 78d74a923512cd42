/* What Enter does next with the contact that is being typed. */
#ifndef CONTEST_ENTRY_ENTRY_STEP_H
#define CONTEST_ENTRY_ENTRY_STEP_H

#include "contest/entry/cw_message.h"
#include "contest/entry/entry.h"

/* In this order. */
struct entry_step {
    struct error refusal; /* unless FAIL_NONE, it only moves the cursor */
    bool warns;           /* the refusal is only a warning, which a second press passes */
    bool tunes;           /* to the frequency or the mode in the call field */
    bool logs;
    const char *messages[3]; /* NULL-ended */
    int move_to;
};

/* With `sends` false, as on phone, Enter only moves on and logs. */
struct entry_step entry_step_next(const struct entry *entry, const struct contest *contest,
                                  enum operating_style style, bool sends);

/* The steps of two other keys, whatever has been sent: call and exchange; thanks and log. */
struct entry_step entry_step_answer(const struct entry *entry, const struct contest *contest,
                                    bool sends);
struct entry_step entry_step_thank(const struct entry *entry, const struct contest *contest,
                                   enum operating_style style, bool sends);

/* Takes note of a message, whichever key sent it. Returns the `said` bits that it added. */
unsigned entry_step_note(struct entry *entry, const struct contest *contest, const char *message);

#endif
