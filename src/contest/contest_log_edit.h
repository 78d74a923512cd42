/* Correcting and deleting the contacts of the open log. */
#ifndef CONTEST_CONTEST_LOG_EDIT_H
#define CONTEST_CONTEST_LOG_EDIT_H

#include "contest/contest_log.h"

/* These begin a change: see logfile_change. */
bool contest_log_correct(struct contest_log *contest_log, size_t index,
                         const struct call_sign *call, const struct received *received,
                         struct error *error);
bool contest_log_edit(struct contest_log *contest_log, size_t index, const char *what,
                      const char *value, struct error *error);
bool contest_log_delete(struct contest_log *contest_log, size_t index, struct error *error);

/* What contest_log_edit takes besides the labels of the contest's fields. NULL past the end. */
const char *contest_log_editable(size_t index);

#endif
