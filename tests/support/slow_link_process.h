/* Between support/slow_link.c and the process that carries the bytes. */
#ifndef SUPPORT_SLOW_LINK_PROCESS_H
#define SUPPORT_SLOW_LINK_PROCESS_H

#include "support/slow_link.h"

enum slow_link_verb {
    SLOW_LINK_RESHAPE,
    SLOW_LINK_STALL,
    SLOW_LINK_RELEASE,
    SLOW_LINK_CUT,
    SLOW_LINK_RESTORE,
    SLOW_LINK_COUNT,
};

/* Written to the process's standard input. It answers each with a line on its standard output,
 * which is the count of bytes for `ways`. */
struct slow_link_order {
    enum slow_link_verb verb;
    enum slow_link_way ways;
    struct slow_link_shape shape;
};

/* `context` is the server's port, as an int. The first line of output is the link's own port. */
void slow_link_process_run(const void *context);

#endif
