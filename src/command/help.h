/* Help text, drawn from the command table and the radio's capabilities. */
#ifndef COMMAND_HELP_H
#define COMMAND_HELP_H

#include "command/shell.h"

/* Appends how the command is written on this radio: its name, and its usage or its range. */
void help_synopsis(const struct shell *shell, const struct command *command, struct buf *out);

/* Appends a heading line for each feature, and under it "SYNOPSIS\tHELP" for each command that is
 * offered on this radio. */
void help_list(const struct shell *shell, struct buf *out);

/* Prints what there is to say about one command as a JSON object. */
void help_print_json(struct call *call, const struct table_row *row);

#endif
