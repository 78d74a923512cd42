/* Makes printable ASCII of what a telnet server sends, and declines every option that it raises. */
#ifndef SPOTS_TELNET_H
#define SPOTS_TELNET_H

#include "base/buf.h"

enum telnet_state {
    TELNET_TEXT,
    TELNET_COMMAND,
    TELNET_OPTION,
    TELNET_PARAMETERS,
    TELNET_PARAMETERS_COMMAND,
    TELNET_ESCAPE,
    TELNET_SEQUENCE,
    TELNET_TITLE,
};

/* All zeros is the start of a connection. */
struct telnet {
    enum telnet_state state;
    uint8_t verb;
    size_t skipped; /* of the parameters in progress */
};

/* Returns a printable character, '\n', or 0 for a byte that is neither. Anything above ASCII
 * becomes '?'. What must be sent back is appended to `replies`. */
char telnet_take(struct telnet *telnet, uint8_t byte, struct buf *replies);

#endif
