/* Copies the radio's own memories, its channels, to and from the host. */
#ifndef MEMORY_CHANNEL_COPY_H
#define MEMORY_CHANNEL_COPY_H

#include "station/station.h"

#define CHANNEL_LIMIT 128

/* A run of channels. */
struct channel_set {
    int first;
    int count;
    struct radio_channel records[CHANNEL_LIMIT];
};

enum channel_task {
    CHANNEL_READ,
    CHANNEL_BACKUP,  /* reads those in use twice, since the wire has no checksum */
    CHANNEL_WRITE,   /* and reads them all back */
    CHANNEL_RESTORE, /* the same, and then commits them to flash */
};

enum channel_stage { STAGE_READING, STAGE_WRITING, STAGE_CHECKING, STAGE_COMMITTING, STAGE_OVER };

/* All zeros is an idle one. Fill `set` before it starts. */
struct channel_copy {
    struct channel_set set;
    enum channel_task task;
    enum channel_stage stage;
    bool running;
    int at;
    int rereads;
    uint64_t stops;
    struct job job;
};

/* Every channel that the radio has, each of them empty. */
void channel_all(const struct station *station, struct channel_set *set);

int channel_count_used(const struct channel_set *set);

/* Asks for the radio to be identified, unless it gives its channels without that. */
enum async_status channel_await_link(struct station *station, struct error *error);

void channel_start(struct channel_copy *copy, const struct station *station,
                   enum channel_task task);

/* Call until it no longer waits. A stop makes it fail. */
enum async_status channel_step(struct channel_copy *copy, struct station *station,
                               struct error *error);

void channel_stop(struct channel_copy *copy, struct station *station);

/* From 0 to 100. */
int channel_percent(const struct channel_copy *copy);

#endif
