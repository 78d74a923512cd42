/* What a frontend can ask of a station, as data. Every function of station/station.h fills in one
 * struct station_request and gives it to the station's `serve`, and nothing else changes a station
 * on a frontend's behalf. A stand-in for a station in another process replaces only `serve`. */
#ifndef STATION_REQUEST_H
#define STATION_REQUEST_H

#include "station/questions.h"

enum tuning_part { PART_FREQ = 1, PART_MODE = 2, PART_FILTER = 4 };

/* How a text joins one that is still going out. */
enum keyer_join {
    JOIN_WORD,  /* a new message, after a word space */
    JOIN_TIGHT, /* the next piece of the same message */
};

enum notice_level {
    NOTICE_STATUS, /* of interest on a screen or in a server's log, but not in a script */
    NOTICE_INFO,
    NOTICE_WARNING,
    NOTICE_ERROR,
    NOTICE_FAILURE, /* also counted in `failures`, and a script reports it as its own */
};

enum station_option {
    STATION_REGION,
    STATION_BAND_GUARD,
    STATION_NO_TX,
    STATION_TX_TIMEOUT_US,
    STATION_SWR_LIMIT,
    STATION_PTT_LEAD_US,
    STATION_PTT_TAIL_US,
    STATION_OPTION_COUNT
};

#define LONGEST_LINGER_US (US_PER_S * 7 * 24 * 3600)

struct option_range {
    int64_t least;
    int64_t most;
};

extern const struct option_range option_ranges[STATION_OPTION_COUNT];

enum job_state { JOB_IDLE, JOB_QUEUED, JOB_DONE, JOB_FAILED };

/* Lives in its owner, who watches `state` and must call station_release_job. All zeros is an idle
 * one. */
struct job {
    struct radio_op op; /* its results, and its `error`, once the job has ended */
    enum job_state state;
    uint64_t order;
    int misses; /* times that it went unanswered on a working link */
    struct job *next;
};

/* Each is named after its function in station/station.h. */
enum station_verb {
    DO_CONNECT,
    DO_ASK,
    DO_ASK_TUNING,
    DO_ASK_EMISSION,
    DO_SET,
    DO_JUMP,
    DO_GO_TO_BAND,
    DO_COPY_VFO,
    DO_TAKE_FILTER_OF_MODE,
    DO_TRANSMIT,
    DO_RETUNE,
    DO_SEND,
    DO_UNSEND,
    DO_STOP,
    DO_ESCAPE,
    DO_UNKEY,
    DO_FORCE_OFF,
    DO_ASK_STEPPING,
    DO_SCAN,
    DO_STOP_SCAN,
    DO_SWEEP,
    DO_STOP_SWEEP,
    DO_SUBMIT,
    DO_RELEASE_JOB,
    DO_SET_OPTION,
    DO_SET_CUT_DIGITS,
    DO_NAME_LINE,
    DO_SET_LINGER,
    DO_RECONNECT,
    DO_NOTICE,
    DO_FAIL,
    DO_SUSPEND, /* these three are in station/host.h */
    DO_RESUME,
    DO_LEAVE,
};

/* A pointer here is to a string or a record that is read before `serve` returns, unless it says
 * otherwise. */
struct station_request {
    enum station_verb verb;
    int console; /* that asks; CONSOLE_HOST unless the request has come from an attached one */
    enum control control;
    enum station_option option;
    int64_t value; /* the verb's one number, switch or enum */
    int64_t since_us;
    const char *text;
    const struct tx_request *tx;
    const struct radio_op *op; /* its `text` is read until the job has ended */
    const struct scan_plan *scan;
    const struct scan_point *points; /* `value` of them */
    const struct sweep_plan *sweep;  /* its kind is NULL: `control` is the meter that names it */
    struct job *job; /* where the result goes; it identifies the job and carries nothing */
};

/* ASYNC_WAIT is the answer only to the verbs that ask. */
typedef enum async_status station_serve(struct station *station,
                                        const struct station_request *request, struct error *error);

#endif
