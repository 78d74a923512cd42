/* Shows at once what a request will do, so that the screen follows keys and a refusal needs no
 * round trip. It runs the station's own code on the console's copy, which has no port and is never
 * given a turn. The station judges each request again, and has the last word. */
#ifndef STATION_REMOTE_PREDICTION_H
#define STATION_REMOTE_PREDICTION_H

#include "station/remote/snapshot.h"

/* The arrays of the copy that a prediction may change. All zeros is none. */
struct prediction_arrays {
    int16_t *levels;
    int16_t *history;
};

/* Makes `copy` what the snapshot says, but for its time. The snapshot must outlast that. */
void prediction_load(struct station *copy, const struct snapshot *snapshot);

enum async_status prediction_apply(struct station *copy, struct prediction_arrays *arrays,
                                   const struct station_request *request, struct error *error);

/* Takes the snapshot's arrays out of the copy, and frees the others. */
void prediction_free(struct station *copy, struct prediction_arrays *arrays);

#endif
