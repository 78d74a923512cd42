/* A use of each command, for the tests that run them all. */
#ifndef SUPPORT_COMMAND_EXAMPLES_H
#define SUPPORT_COMMAND_EXAMPLES_H

#include "command/shell.h"

/* The files that the examples read, in a folder of the scratch_test in which they are to run. */
void command_examples_write_files(const char *folder);

/* A script of the commands that the shell's radio offers, from row `first` of the table on. Before
 * each comes "echo row N". It lasts until the teardown. */
const char *command_examples_script(const struct shell *shell, size_t first);

#endif
