/* The frontend without a screen: values go to standard output and all else to standard error. */
#ifndef APP_TEXT_OUTPUT_H
#define APP_TEXT_OUTPUT_H

#include "base/write_queue.h"
#include "command/shell.h"

struct text_output {
    struct write_queue out;
    struct write_queue err;
    bool ascii;        /* the locale is not UTF-8, so a terminal gets only ASCII */
    bool logging;      /* headless: every notice, with the time */
    bool failures_too; /* no script is left to report them */
};

struct frontend text_output_open(struct text_output *output, struct loop *loop);

/* Waits for a slow reader, at most `patience_us`. Returns the errno that lost output, or 0. */
int text_output_close(struct text_output *output, int64_t patience_us);

#endif
