/* A program on a pseudo-terminal, with a model of its screen. Anything that goes wrong fails the
 * test. The program's output is read only inside these calls, so between them the terminal stalls
 * once the kernel's buffer is full. */
#ifndef SUPPORT_TERMINAL_H
#define SUPPORT_TERMINAL_H

#include "support/process.h"
#include "support/scratch.h"

/* A scratch_test whose terminals are closed when it ends. */
#define terminal_test(test) cmocka_unit_test_setup_teardown(test, scratch_setup, terminal_teardown)

/* As xterm sends them. */
#define TERM_ESC "\033"
#define TERM_UP "\033OA"
#define TERM_DOWN "\033OB"
#define TERM_RIGHT "\033OC"
#define TERM_LEFT "\033OD"
#define TERM_PGUP "\033[5~"
#define TERM_PGDN "\033[6~"
#define TERM_F1 "\033OP"
#define TERM_F2 "\033OQ"
#define TERM_F3 "\033OR"
#define TERM_F4 "\033OS"
#define TERM_F5 "\033[15~"
#define TERM_F6 "\033[17~"
#define TERM_F7 "\033[18~"
#define TERM_F8 "\033[19~"
#define TERM_F9 "\033[20~"

/* Zeros give an 80x24 xterm in a UTF-8 locale, on a fast line. */
struct terminal_options {
    int rows;
    int columns;
    const char *type;
    const char *locale;
    unsigned speed;                 /* such as B9600; it is only reported, not paced */
    const char *const *environment; /* "NAME=VALUE" */
};

struct terminal {
    pid_t pid;
    int master;
    bool ended;
    int status;        /* once ended: the exit status, or 128 plus the signal */
    struct buf output; /* every byte so far; a test may truncate it */
    struct buf screen;
    struct VTerm *model;
    struct terminal *next;
};

/* `options` may be NULL. The program leads a session with this as its controlling terminal. */
__attribute__((returns_nonnull)) struct terminal *
terminal_start(const char *const *argv, const struct terminal_options *options);
int terminal_teardown(void **state);

/* All at once. Where the console's burst guard applies, that is a burst: not on the default xterm.
 */
void terminal_type(struct terminal *terminal, const char *bytes);

/* One key, after a pause that parts it from any burst which the screen has already shown. */
void terminal_press(struct terminal *terminal, const char *key);

/* Reads output for this long; with 0, only what is there. */
void terminal_pump(struct terminal *terminal, int ms);

/* The screen now, a line for each row. It lasts until the next call. */
const char *terminal_screen(struct terminal *terminal);

/* One row, without trailing spaces, until the teardown. Negative rows count from the bottom. */
const char *terminal_row(struct terminal *terminal, int row);

bool terminal_is_reverse(const struct terminal *terminal, int row, int column);

/* These wait until the screen holds the text, or no longer does, or a row is exactly this. */
void terminal_wait(struct terminal *terminal, const char *text);
void terminal_wait_gone(struct terminal *terminal, const char *text);
void terminal_wait_row(struct terminal *terminal, int row, const char *text);

void terminal_resize(struct terminal *terminal, int rows, int columns);

/* Stops and restarts output as Ctrl-S and Ctrl-Q do. Keys still get through. */
void terminal_stall(struct terminal *terminal, bool stalled);
void terminal_hang_up(struct terminal *terminal);

/* Waits for the program's end, and returns `status`. */
int terminal_wait_exit(struct terminal *terminal);

#endif
