/* The settings of the contest in progress, as the commands that would make them again. */
#ifndef APP_CONTEST_RECORD_H
#define APP_CONTEST_RECORD_H

#include "command/cmd/cmd_contest.h"

/* Whether the console is in a contest, and not just keeping an everyday log. */
bool contest_record_is_in_contest(const struct contest_state *state);

/* Appends a line for each setting that has been given. Paths are made absolute with `folder`. */
void contest_record_write(const struct contest_state *state, const char *folder, struct buf *out);

/* Appends a line for the open log if none was named, since the contest's own file is another after
 * New Year. */
void contest_record_write_own_log(const struct contest_state *state, const char *folder,
                                  struct buf *out);

/* Whether a record has lines of this command, `log serial` aside. Other settings could open ports
 * or lift the limits on transmitting. */
bool contest_record_may_hold(const char *command);

/* How a record's line for the same setting as this statement begins, such as "cabrillo NAME ". */
void contest_record_key(const struct call *call, struct buf *key);

/* The line of the record that begins so, or NULL. It ends at a line feed. */
const char *contest_record_find(const char *record, const char *key);

#endif
