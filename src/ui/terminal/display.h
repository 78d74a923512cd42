/* Brings a canvas to the terminal through curses, and never waits for the terminal.
 *
 * Curses blocks when its reader stalls, even on a non-blocking descriptor. So it writes into a
 * memory file, which a write queue drains, and the terminal's modes are set here. On a slow line
 * the changes go out a little at a time, so that an echo is never stuck behind a whole screen. */
#ifndef UI_TERMINAL_DISPLAY_H
#define UI_TERMINAL_DISPLAY_H

#include <stdio.h>
#include <termios.h>

#include "base/write_queue.h"
#include "ui/terminal/key_decoder.h"

struct display {
    struct screen *screen; /* curses' SCREEN */
    FILE *memory;
    struct write_queue output;
    struct termios cooked;
    bool modes_changed; /* `cooked` has yet to be put back */
    bool entered;
    char crash_bytes[256]; /* what gives the screen back; a signal handler cannot ask curses */
    size_t crash_length;
    bool mono;
    int rate_bps; /* 0 for a line that is fast */
    unsigned long attributes[STYLE_COUNT];
    struct canvas shown; /* what curses has been given */
    bool behind;         /* it has not been given all of the last canvas */
    int64_t line_free_us;
    int64_t optional_us; /* when output that can be left out may next be sent */
};

/* Teaches `keys` the terminal's sequences. Leaves the terminal as it is until display_enter. */
bool display_open(struct display *display, struct loop *loop, struct key_decoder *keys,
                  struct error *error);
void display_close(struct display *display);

/* Raw mode and the full screen, and back. Both do nothing when already so. */
void display_enter(struct display *display);
void display_leave(struct display *display);

/* Takes the terminal's size, and starts again from a clear screen. */
void display_reset(struct display *display, struct canvas *canvas, bool mono);

bool display_has_utf8(void);

/* The signal that the terminal's modes gave this key, usually Ctrl-Z or Ctrl-\, or 0. They come as
 * keys, since the kernel would let line noise suspend or end the program. */
int display_key_signal(const struct display *display, const char *bytes);

/* Signals the terminal's foreground job, as the kernel would have. */
void display_send_signal(int number);

/* Whether the terminal is on a serial port of this machine, at whatever rate. */
bool display_is_serial_port(void);

/* The rate of the terminal's own line, or 0 if that is fast or, as on most ptys, means nothing. */
int display_line_rate(void);

/* Sends what differs, as far as the line allows. Returns when to call again, or NEVER. */
int64_t display_update(struct display *display, const struct canvas *canvas, int64_t now_us);

/* When a meter frame may next be drawn: on a slow line, only while all output stays
 * within a fifth of its rate. */
int64_t display_optional_us(const struct display *display);

#endif
