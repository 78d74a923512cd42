/* The `log` commands. Their context is a struct contest_state. */
#ifndef COMMAND_CMD_CMD_LOG_H
#define COMMAND_CMD_CMD_LOG_H

#include "command/cmd/cmd_contest.h"

/* Loads the rules and opens the log if that has not been done. */
enum async_status cmd_log_prepare(struct contest_state *state, struct error *error);

/* The same for a call, and with `radio` also waits for the frequency and the mode. */
enum async_status cmd_log_ready(struct call *call, bool radio);

/* For a call that has added a contact while no other was on its way: waits until it is in the file.
 */
enum async_status cmd_log_await_contact(struct call *call);
void cmd_log_abandon_contact(struct call *call);

enum async_status cmd_log_show(struct call *call);
enum async_status cmd_log_open(struct call *call);
enum async_status cmd_log_add(struct call *call);
enum async_status cmd_log_list(struct call *call);
enum async_status cmd_log_edit(struct call *call);
enum async_status cmd_log_delete(struct call *call);
enum async_status cmd_log_serial(struct call *call);
void cmd_log_abandon_open(struct call *call);
void cmd_log_abandon_change(struct call *call);
void cmd_log_complete_edit(struct completion *completion);

enum async_status cmd_log_import(struct call *call);
void cmd_log_abandon_import(struct call *call);

/* Call once a turn. Finishes an import that its command has left while it was being written. */
void cmd_log_tend_import(struct contest_state *state);
void cmd_log_free_import(struct contest_state *state);

enum async_status cmd_log_export(struct call *call);

#endif
