/* A temporary folder for one test. HOME and the XDG variables point inside it, so that neither
 * the test nor a program that it starts sees the user's files. */
#ifndef SUPPORT_SCRATCH_H
#define SUPPORT_SCRATCH_H

#include <stdbool.h>
#include <stddef.h>

/* A cmocka test in a folder of its own, whose child processes are killed when it ends. */
#define scratch_test(test) cmocka_unit_test_setup_teardown(test, scratch_setup, scratch_teardown)

/* Sets HOME to the folder, XDG_CONFIG_HOME, XDG_DATA_HOME, XDG_STATE_HOME, XDG_CACHE_HOME and
 * XDG_RUNTIME_DIR to "config", "data", "state", "cache" and "run" in it, and INPUTRC to /dev/null.
 * Only "run" is made. `state` is not used. */
int scratch_setup(void **state);

/* Ends every process of support/process.h and every station, removes the folder and frees the
 * strings below. */
int scratch_teardown(void **state);

/* A formatted string that lasts until the teardown. */
__attribute__((format(printf, 1, 2), returns_nonnull)) char *scratch_text(const char *format, ...);

/* The whole path for a name in the folder. This and the rest also take a whole path. */
__attribute__((returns_nonnull)) const char *scratch_path(const char *name);

/* These make the folders that lead to the file, and return its whole path. */
const char *scratch_write(const char *name, const char *text);
const char *scratch_write_bytes(const char *name, const void *bytes, size_t length);

/* The contents, until the teardown. The test fails if the file cannot be read. */
__attribute__((returns_nonnull)) char *scratch_read(const char *name);

/* Waits until the first file that matches the glob pattern holds exactly this text. */
void scratch_await_file(const char *pattern, const char *text);

/* True for a dangling symlink too. */
bool scratch_exists(const char *name);

#endif
