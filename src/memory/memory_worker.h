/* Does disk work in a child for callers that ask again and again until it is done, one at a time.
 */
#ifndef MEMORY_MEMORY_WORKER_H
#define MEMORY_MEMORY_WORKER_H

#include "base/child.h"
#include "station/station.h"

struct errand {
    child_work *work;
    void *context; /* need only last for the call that starts the child */
    bool vital;    /* it is finished even if the program ends; otherwise it dies with it */
};

/* Set `loop`, and optionally `ended` and `context`; the rest starts as zeros. */
struct memory_worker {
    struct loop *loop;
    child_done *ended; /* hears every outcome first, even one whose owner has gone */
    void *context;
    const void *owner;
    struct child child;
    struct errand errand;
    pid_t parent;
    struct buf result; /* without `ended`: that of the last errand */
    struct error error;
};

/* Starts the errand once the worker is free and the keyer can spare a moment. `owner` tells the
 * callers apart. */
enum async_status memory_worker_run(struct memory_worker *worker, const void *owner,
                                    struct errand errand, struct error *error);

/* The owner will not ask again. Its errand runs on. */
void memory_worker_forget(struct memory_worker *worker, const void *owner);

void memory_worker_close(struct memory_worker *worker);

#endif
