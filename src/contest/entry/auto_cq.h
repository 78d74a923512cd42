/* Repeats the CQ until anything else happens. */
#ifndef CONTEST_ENTRY_AUTO_CQ_H
#define CONTEST_ENTRY_AUTO_CQ_H

#include "contest/entry/operating.h"

/* An operator who has lost the terminal must not go on calling for ever. */
#define AUTO_CQ_LIMIT 100

bool auto_cq_start(struct operating *op, struct error *error);
void auto_cq_key_pressed(struct operating *op);

/* For operating_tick. */
int64_t auto_cq_tick(struct operating *op, int64_t now_us);

#endif
