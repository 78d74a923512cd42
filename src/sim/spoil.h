/* Makes one chosen command go wrong every time, as on firmware that differs from the documents. */
#ifndef SIM_SPOIL_H
#define SIM_SPOIL_H

#include "sim/sim.h"

#define SIM_SPOIL_WAYS "off|silent|ignored|refused|late|long|short"

enum sim_spoil_way {
    SIM_SPOIL_OFF,
    SIM_SPOIL_SILENT,  /* obeyed, and not answered */
    SIM_SPOIL_IGNORED, /* neither obeyed nor answered */
    SIM_SPOIL_REFUSED, /* answered as an unknown command */
    SIM_SPOIL_LATE,
    SIM_SPOIL_LONG, /* one byte too many in the reply */
    SIM_SPOIL_SHORT,
};

struct sim_spoil {
    enum sim_spoil_way way;
    uint8_t start[8]; /* of the command, or its opcode where that comes last */
    size_t start_length;
    bool matched; /* the frame being handled is that command */
};

/* Notes whether a whole frame from the host is the chosen command. */
void sim_spoil_hear(struct sim *sim, const uint8_t *frame, size_t length);

/* Whether the command being handled is to have no effect. */
bool sim_spoil_ignores(const struct sim *sim);

/* Changes the reply to the command being handled, or holds the radio up before it. */
void sim_spoil_reply(struct sim *sim);

#endif
