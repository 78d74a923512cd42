/* Correcting and deleting earlier contacts in the entry's fields. The desk has an open log. */
#ifndef CONTEST_REVISIT_H
#define CONTEST_REVISIT_H

#include "contest/operating.h"

/* Moves the fields to an earlier (negative) or later contact, or past the last back to the new. */
bool revisit_move(struct operating *op, int64_t by, struct error *error);

bool revisit_save(struct operating *op, struct error *error);

/* The first call asks, and the second deletes the contact in the fields, or else the last. */
bool revisit_delete(struct operating *op, struct error *error);

/* Whether the contact has moved or gone, or the log has been closed. */
bool revisit_is_stale(const struct operating *op);

#endif
