/* Correcting and deleting earlier contacts in the entry's fields. It needs an open log. */
#ifndef CONTEST_ENTRY_ENTRY_EDIT_H
#define CONTEST_ENTRY_ENTRY_EDIT_H

#include "contest/entry/operating.h"

/* Moves the fields to an earlier (negative) or later contact, or past the last back to the new. */
bool entry_edit_move(struct operating *op, int64_t by, struct error *error);

bool entry_edit_save(struct operating *op, struct error *error);

/* The first call asks, and the second deletes the contact in the fields, or else the last. */
bool entry_edit_delete(struct operating *op, struct error *error);

/* Whether the contact has moved or gone, or the log has been closed. */
bool entry_edit_is_stale(const struct operating *op);

#endif
