/* What was odd about a file that could still be read: the first few things, and a count. */
#ifndef LOG_REMARKS_H
#define LOG_REMARKS_H

#include "base/util.h"

#define REMARKS_SHOWN 3

/* All zeros has none. */
struct remarks {
    size_t count;
    char text[480]; /* sentences that are safe on a terminal */
};

void remarks_add(struct remarks *remarks, const char *format, ...) PRINTF_LIKE(2);

/* Ends the text with the number of those that it leaves out. */
void remarks_finish(struct remarks *remarks);

#endif
