/* What commands have in common: failing, reading the radio, and printing. */
#ifndef COMMAND_CALL_H
#define COMMAND_CALL_H

#include "command/shell.h"

enum async_status call_fail(struct call *call, enum failure kind, const char *format, ...)
    PRINTF_LIKE(3);

/* Fails with the command's usage. */
enum async_status call_misused(struct call *call);

/* ASYNC_DONE or ASYNC_FAILED, for a function that has filled in the call's error. */
enum async_status call_result(bool good);

/* The words from `first` on, joined by spaces. It lives in the call's `text`. */
const char *call_joined(struct call *call, size_t first);

/* Reads the first word as on or off; no word at all means on. */
bool call_switch(struct call *call, bool *on);

/* The time to give station_ask for a setting: a console trusts its polls, a script asks anew. */
int64_t call_since(const struct call *call);

/* Submits `op` the first time, then waits for it; the results are in the call's `job.op`. Release
 * the job before using this for another. */
enum async_status call_job(struct call *call, const struct radio_op *op);

/* Prints a value under the command's name: bare in a script, {"name":value} with --json, and with
 * name and unit in a console. */
enum async_status call_number(struct call *call, const char *number, const char *unit);
enum async_status call_word(struct call *call, const char *word);

/* Prints one line of output, whatever the format. */
void call_print(struct call *call, const char *format, ...) PRINTF_LIKE(2);

/* Says what was done. It goes to the screen, or to standard error. */
void call_say(struct call *call, enum notice_level level, const char *format, ...) PRINTF_LIKE(3);

/* Several named values: a "name value" line each, or with --json one object. */
void call_field(struct call *call, struct buf *record, const char *name, const char *value,
                bool is_number);
void call_print_record(struct call *call, struct buf *record);

#endif
