/* A station's state as one attached console is told it, cut into parts. The station sends a part
 * whenever it has changed. */
#ifndef STATION_REMOTE_SNAPSHOT_H
#define STATION_REMOTE_SNAPSHOT_H

#include "station/options.h"
#include "station/remote/codec.h"
#include "station/tuning.h"

/* The types of the records in a MESSAGE_STATE. */
enum part {
    PART_PROGRESS = 1,
    PART_RADIO,
    PART_BEACON_TEXT,
    PART_OPTIONS,
    PART_LINK,
    PART_TRANSMIT,
    PART_FAILURE,
    PART_KEYER,
    PART_KEYPAD,
    PART_SCAN,
    PART_SWEEP,
    PART_SHARING,
    PART_TUNING,

    /* Changes to the state's arrays: see series.h. */
    PART_SYMBOLS = 16,
    PART_LEVELS,
    PART_PASS,
    PART_FIND,

    /* Things that have happened. */
    PART_NOTICE = 24,
    PART_REFUSAL,
    PART_ANSWER,
    PART_JOB,
    PART_TRACE,

    PART_FIRST_VALUE = 32, /* plus the enum control, as is the next */
    PART_FIRST_CAPS = 256,
    PART_END = PART_FIRST_CAPS + CTL_COUNT,
};

/* What the capabilities of a snapshot that is read point to. */
struct snapshot_lists {
    struct control_list values[CTL_COUNT];
    struct control_list by_mode[MODE_UNKNOWN + 1];
};

struct snapshot {
    /* `tx.stops` leaves out the console's own, and `tx.serial` is the console's number for its own
     * transmission, or 0. The options that a console can choose are those of `host_options`. */
    struct station_state state;
    uint64_t served;   /* requests of this console */
    uint64_t refusals; /* among those */
    bool reply_overdue;
    struct option_choices host_options;

    /* The private facts that a console needs to foresee what a request will do. */
    struct tuning tuning;
    bool for_operator;
    size_t scan_at;

    struct snapshot_lists *lists; /* only for reading */
};

/* Writes or reads one part. Returns false if the type is not that of a part of the snapshot. */
bool snapshot_code_part(struct codec *codec, struct snapshot *snapshot, unsigned part);

/* Counts what must keep a key-down from going ahead if the console had not yet heard of it. */
uint64_t snapshot_interruptions(const struct snapshot *snapshot);

/* These also occur in requests. */
void snapshot_code_tx_request(struct codec *codec, struct tx_request *request);
void snapshot_code_sweep_plan(struct codec *codec, struct sweep_plan *plan);
void snapshot_code_grid(struct codec *codec, struct grid *grid, size_t most_points);

#endif
