/* The frames that put a Pegasus into a given state. The radio keeps nothing and cannot be asked,
 * so the host remembers what it sent and sends what differs. */
#ifndef RADIO_TENTEC_PEGASUS_FRAMES_H
#define RADIO_TENTEC_PEGASUS_FRAMES_H

#include "radio/radio.h"

#define PEGASUS_FRAME_COUNT 30

struct pegasus_frame {
    uint8_t bytes[8];
    size_t length; /* 0 until one has been sent */
};

struct pegasus_frames {
    struct pegasus_frame sent[PEGASUS_FRAME_COUNT];
    int64_t pitch_hz;
    bool early; /* the firmware has only the commands of the guide */
};

extern const int32_t pegasus_filters_hz[34]; /* ascending */

/* Adds the frames that `values`, by enum control, make different from those last sent. */
void pegasus_frames_update(struct pegasus_frames *frames, const int64_t *values,
                           struct exchange *out);

/* Whether a control needs one of the commands that came after the guide. */
bool pegasus_frames_is_later(enum control control);

/* How far from the carrier the middle of the transmit filter lies in SSB. */
int64_t pegasus_frames_tone_hz(int64_t tx_filter_hz);

#endif
