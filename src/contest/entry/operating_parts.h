/* What the files behind operating.h ask of each other. */
#ifndef CONTEST_ENTRY_OPERATING_PARTS_H
#define CONTEST_ENTRY_OPERATING_PARTS_H

#include "contest/entry/operating.h"

/* operating_send.c. */

/* A message that Esc cut short has not been said. */
void operating_notice_stops(struct operating *op);

/* Keeps the text of these messages until a contact has reached the file, and then sends it. */
void operating_hold_message(struct operating *op, const char *const *names, const struct buf *text);
bool operating_send_held_message(struct operating *op, struct error *error);

/* Whether the call of an answer has yet to go out in full. */
bool operating_is_sending_call(const struct operating *op);

/* Has what was added to that call follow it on the air, if there is still time. */
void operating_extend_call(struct operating *op);

/* operating_fields.c. */

/* Ends the word that is being typed, before the entry is sent or logged. */
void operating_end_typing(struct operating *op);

/* The entry as it will be once the offered call has been taken. */
struct entry operating_entry_with_offer(const struct operating *op);

/* See entry_warning_of. */
struct entry_warning operating_warning_of(const struct operating *op, const struct entry *entry,
                                          int unfinished);

/* For operating_tick. */
void operating_update_fields(struct operating *op);

/* operating_dial.c. */

void operating_mark_run_frequency(struct operating *op);

/* Goes to the frequency or mode in the call field. */
bool operating_tune(struct operating *op, struct error *error);

void operating_clear_rit(struct operating *op);

#endif
