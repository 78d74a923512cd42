/* A keying line: DTR or RTS of a serial port, named as DEVICE:dtr or DEVICE:rts. The key line, the
 * PTT line and the radio's port may share one device. */
#ifndef PORT_SERIAL_KEY_LINE_H
#define PORT_SERIAL_KEY_LINE_H

#include "guard/guard.h"

struct key_line;

/* Checks only the form of the name. */
bool key_line_check_name(const char *name, struct error *error);

/* Opens the device, drops DTR and RTS first thing, and hands the line to the guard. */
struct key_line *key_line_open(struct guard *guard, const char *name, struct error *error);

/* Dropping it drops the unused line of its device too. Fails when the adapter has gone; close the
 * line then. */
bool key_line_set(struct key_line *line, bool asserted, struct error *error);

/* Whether the adapter is still there. Changes nothing. */
bool key_line_present(struct key_line *line);

/* Only while no line is meant to be high: reads back those of its device, and drops any that
 * another program has raised. Returns whether there is something new to `report`. */
bool key_line_clear_stray(struct key_line *line, struct error *report);

/* Drops the line first. */
void key_line_close(struct key_line *line);

#endif
