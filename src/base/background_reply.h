/* Takes a worker's reply from its socket, piece by piece and without waiting. */
#ifndef BASE_BACKGROUND_REPLY_H
#define BASE_BACKGROUND_REPLY_H

#include "base/background_worker.h"

/* All zeros has received nothing. */
struct background_reply {
    size_t received; /* bytes of the whole reply */
    struct background_header header;
    struct background_verdict verdict;
    struct background_result result;
    bool too_large; /* memory cannot hold the parts, so they are read and dropped */
};

/* Reads until the reply is whole, the socket is empty, or `until_us` has come. It fails when the
 * worker has gone. After ASYNC_DONE the reply is in `outcome`, and `reply` is all zeros again. */
enum async_status background_reply_read(struct background_reply *reply, int socket_fd,
                                        int64_t until_us, struct background_outcome *outcome);

#endif
