/* What the terminal's terminfo entry says of its keys and modes. Curses must be open. */
#ifndef UI_TERMINAL_TERMINFO_H
#define UI_TERMINAL_TERMINFO_H

#include "ui/terminal/key_decoder.h"

/* NULL if the terminal has no such string. */
const char *terminfo_string(const char *name);

void terminfo_teach_keys(struct key_decoder *keys);

/* Whether the terminal is known to put marks around pasted text. */
bool terminfo_marks_pastes(void);

/* Appends what makes the keys send the sequences of the entry, and the keypad plain digits. */
void terminfo_add_keys_on(struct buf *out);
void terminfo_add_keys_off(struct buf *out);

/* Curses cannot ask a memory file for its size, so it starts with the scroll region of the entry's
 * usual height. On a taller terminal, a line feed there would scroll the screen. */
void terminfo_add_whole_scroll_region(struct buf *out);

/* Appends what leaves the full screen, whatever state drawing was in. */
void terminfo_add_screen_off(struct buf *out);

#endif
