/* What the comment of a spot says about the station. */
#ifndef SPOTS_SPOT_COMMENT_H
#define SPOTS_SPOT_COMMENT_H

#include "log/contact.h"

struct spot_comment {
    enum contact_mode mode; /* CONTACT_NO_MODE if it names none */
    int64_t listens_hz;     /* on the band of the spot; or 0 */
    bool beacon;
};

struct spot_comment spot_comment_read(const char *text, int64_t freq_hz);

#endif
