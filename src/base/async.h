/* How far something has got that is asked again on each turn of the loop until it is over. */
#ifndef BASE_ASYNC_H
#define BASE_ASYNC_H

enum async_status {
    ASYNC_DONE,
    ASYNC_WAIT,   /* ask again on a later turn */
    ASYNC_FAILED, /* the error that was passed along is set */
};

#endif
