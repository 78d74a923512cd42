/* A console in the contest pane, on a simulated Pegasus, for a terminal_test. */
#ifndef SUPPORT_CONTEST_SEAT_H
#define SUPPORT_CONTEST_SEAT_H

#include "support/simulator.h"
#include "support/terminal.h"

#define CTRL_A "\001"
#define CTRL_B "\002"
#define CTRL_D "\004"
#define CTRL_E "\005"
#define CTRL_F "\006"
#define CTRL_R "\022"
#define CTRL_W "\027"
#define CTRL_Y "\031"

extern struct simulator contest_seat_radio;

/* N0CALL on 14025 kHz CW at 40 wpm, logging to test.adi; then `config`, which names a contest. */
struct terminal *contest_seat_start(const char *config, const struct terminal_options *options);

size_t contest_seat_edge_count(void);

/* Types a line at the command line. */
void contest_seat_command(struct terminal *terminal, const char *line);

#endif
