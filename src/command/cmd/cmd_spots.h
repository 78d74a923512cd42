/* The commands of the band map, and the state behind them. */
#ifndef COMMAND_CMD_CMD_SPOTS_H
#define COMMAND_CMD_CMD_SPOTS_H

#include "command/command.h"
#include "spots/spot_file.h"

/* The context of spots_feature. Whoever changes the map need do no more: it expires
 * and is saved from here. */
struct spots {
    struct spot_map map;
    struct shell *shell;
    struct spot_file file;
    struct watch watch;
    /* A script that only logs a contact leaves a mark too, but is not troubled with the file. */
    bool asked_for;
    bool by_script; /* a script has marked or removed, and so fails if that cannot be saved */
    uint64_t swept_revision; /* of the map, when expired spots were last removed */
    int64_t swept_s;
    int64_t next_expiry_s;
};

extern const struct feature spots_feature;

/* Reads the map's file, if that has not begun. Only a console does so unasked, so that a script
 * which has no use for the map starts no worker. */
void cmd_spots_keep(struct spots *spots);

/* The same for a command, which then waits until it is read. It uses the call's `step` and `index`.
 */
enum async_status cmd_spots_await_file(struct call *call);

#endif
