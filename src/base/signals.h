/* Delivers signals as calls from the loop. One per process. */
#ifndef BASE_SIGNALS_H
#define BASE_SIGNALS_H

#include "base/error.h"
#include "base/loop.h"

typedef void signals_handler(void *context, int number, int64_t now_us);

/* Catches every signal that would end or stop the process and does not mean a crash, and also
 * SIGCONT and SIGWINCH. SIGPIPE and SIGXFSZ are ignored, so that the write fails instead. */
bool signals_catch(struct loop *loop, signals_handler *handler, void *context, struct error *error);

/* It runs inside a signal handler, so it may call only async-signal-safe functions. */
typedef void signals_crash_handler(void *context);

/* Calls `handler`, or with NULL nothing, when the process crashes, even by a stack overflow. The
 * process then dies of the same signal, as it would have. */
void signals_on_crash(signals_crash_handler *handler, void *context);

/* Lets SIGINT, SIGTERM and SIGHUP end the process again, once nothing is left to protect. */
void signals_release(void);

/* Does now what the signal does by default: ends the process, or stops it until a SIGCONT, which is
 * not delivered as well. */
void signals_obey(int number);

#endif
