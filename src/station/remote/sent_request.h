/* A request on its way from a console to its station, and the answers that come back. */
#ifndef STATION_REMOTE_SENT_REQUEST_H
#define STATION_REMOTE_SENT_REQUEST_H

#include "station/remote/codec.h"
#include "station/request.h"

#define SENT_TEXT_LIMIT 65536
#define SENT_POINT_LIMIT 100000
#define SENT_JOB_LIMIT 32

/* It owns all that its `request` points to, so it must not be moved. */
struct sent_request {
    struct station_request request;
    uint64_t interruptions; /* if checked: snapshot_interruptions as the console knew it */
    uint64_t tx_serial;     /* if it keys: the console's number for the transmission */
    struct buf text;
    struct tx_request tx;
    struct radio_op op;
    struct scan_plan scan;
    struct scan_point *points;
    struct sweep_plan sweep;
};

/* Each returns one that sent_request_destroy frees. After reading, see whether the codec is bad. */
struct sent_request *sent_request_copy(const struct station_request *request);
struct sent_request *sent_request_read(struct codec *codec);
void sent_request_destroy(struct sent_request *sent);

void sent_request_write(struct codec *codec, struct sent_request *sent);

/* Whether it would key the transmitter, or add to a transmission. */
bool sent_request_keys(const struct station_request *request);

/* Whether it keys, or could let the transmitter key: VOX, for one, or opening a keying port. Such a
 * request is dropped if it is late or has crossed a stop. */
bool sent_request_is_checked(const struct station_request *request);

/* Whether it is meant to end a transmission, whoever began that. */
bool sent_request_stops(const struct station_request *request);

/* Every ask has a number below this, which stands for its verb and for what it asks about. */
#define ASK_KIND_COUNT (10 + CTL_COUNT)

size_t sent_request_ask_kind(const struct station_request *request);
struct station_request sent_request_ask(size_t kind, int64_t since_us);

/* The results of a job that has ended. */
void sent_request_code_results(struct codec *codec, struct radio_op *op);

#endif
