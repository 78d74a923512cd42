/* Commands that scan and sweep. A call runs for as long as its scan or sweep does. */
#ifndef COMMAND_CMD_CMD_SWEEP_H
#define COMMAND_CMD_CMD_SWEEP_H

#include "command/shell.h"
#include "scan/scan.h"
#include "scan/sweep.h"

/* The feature's context, which the sweep pane shows. */
struct sweep_state {
    struct shell *shell;
    struct scan scan;
    uint64_t questions;      /* counts them */
    const struct call *user; /* the latest takes over */
    struct sweep_plan plan;  /* of the user's sweep */
    char question[256];      /* empty unless an SWR sweep awaits `yes` */
    bool agreed;
};

extern const struct feature sweep_feature;

/* Ends any scan or sweep, and puts the settings back. */
void cmd_sweep_end(struct shell *shell);

/* For cmd_scan.c. Ends whatever else is running and makes the call the user. */
void cmd_sweep_take_over(struct call *call);

#endif
