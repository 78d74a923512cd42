/* What a driver is. It does no I/O and reads no clock: the station gives it one operation at a
 * time, the driver turns that into exchanges on the wire, and it decodes whatever comes back. */
#ifndef RADIO_RADIO_H
#define RADIO_RADIO_H

#include "base/buf.h"
#include "base/error.h"
#include "radio/control.h"

#define RADIO_TEXT_SIZE 512

enum op_kind {
    /* Identifies the radio, fills `firmware` and adjusts `caps`; sends no set before that. A
     * stateless radio is then programmed from `values`. The driver's state, past its
     * `lasting_size`, is zeroed before each one. It asks only what every script needs, and gives up
     * within 7 s. `value` is 1 when the radio has just announced a restart. */
    OP_CONNECT,
    OP_CLOSE, /* the last operation; `value` is 1 when a console is leaving, 0 for a script */
    OP_GET,   /* reports `control`, and whatever else the reply holds */
    OP_SET,   /* `control` to `value`; the station reads it back */
    OP_KEY,   /* `value` is an enum ptt_source */
    OP_UNKEY, /* ends every kind of transmission; the station confirms it by reading CTL_PTT */

    OP_GET_TEXT,     /* the stored beacon text, into the radio's `text` */
    OP_SET_TEXT,     /* `text`, which has passed inspect_text; compared by read-back */
    OP_SAVE_TEXT,    /* to EEPROM */
    OP_START_BEACON, /* `value` rounds, or BEACON_CONTINUOUS */
    OP_SEND_MORSE,   /* `symbols`; lowers `symbol_count` to the number that it took */
    OP_RESTORE, /* puts back what the last two changed; `value` is 1 if they ran to their end */

    OP_RESTART,       /* the station connects afresh when it is done */
    OP_SWAP_VFO,      /* on a radio that can only toggle; never repeated */
    OP_TUNER,         /* `value` is an enum tuner_move */
    OP_INFO,          /* lines about the radio, into `report` */
    OP_DUMP_SETTINGS, /* "label: value" lines, into `report` */
    OP_STORE_CHANNEL, /* the radio's own memory number `value` */
    OP_RECALL_CHANNEL,
    OP_READ_CHANNEL,    /* number `value`, into `channel` */
    OP_WRITE_CHANNEL,   /* number `value`, from `channel` */
    OP_COMMIT_CHANNELS, /* to flash; never repeated */
};

/* Whose audio a key-down is for. */
enum ptt_source { PTT_SOURCE_ANY, PTT_SOURCE_MIC, PTT_SOURCE_DATA };

enum tuner_move {
    TUNER_BYPASS,
    TUNER_TUNE,
    TUNER_C_UP,
    TUNER_C_DOWN,
    TUNER_L_UP,
    TUNER_L_DOWN,
    TUNER_HIGH_Z,
    TUNER_LOW_Z,
};

/* One of the radio's own memories. */
struct radio_channel {
    bool used;
    bool split;
    bool skip;
    bool tone_on;
    int tone_tenths_hz;
    int filter_hz; /* as the table lists it, never doubled for AM; 0 where the radio keeps none */
    int cw_filter_hz;
    struct {
        int64_t freq_hz;
        enum mode mode;
        int shift_hz;
    } vfo[2]; /* the current one, then the other */
};

/* A character for a radio that makes its own Morse. */
struct radio_symbol {
    char text[8]; /* "A", " " or a prosign such as "<AR>"; upper case */
    int wpm_tenths;
};

enum outcome {
    OUTCOME_FIRST,    /* nothing has been sent yet */
    OUTCOME_DONE,     /* written, and answered if an answer was awaited */
    OUTCOME_REJECTED, /* the radio said no */
    OUTCOME_GARBLED,
    OUTCOME_SILENT,
};

struct radio_op {
    enum op_kind kind;
    enum control control;
    int64_t value;
    const char *text;
    const struct radio_symbol *symbols;
    size_t symbol_count;
    struct radio_channel channel;
    struct buf report;
    bool checks_link; /* an OP_GET that only asks whether the radio answers: give up early */

    int step; /* these two are the driver's, and start at 0 */
    int tries;
    enum outcome outcome; /* of the last exchange */
    const uint8_t *held;  /* what `decode` had left unused when it ended; dropped afterwards, */
    size_t held_length;   /* if the exchange was AWAIT_QUIET or went unanswered */
    struct error error;
};

enum await {
    AWAIT_NOTHING,
    AWAIT_REPLY, /* until `decode` calls radio_answer, or the time-out */
    AWAIT_QUIET, /* until radio_answer, or `quiet_ms` after the latest byte; silent if none came */
};

struct exchange {
    uint8_t bytes[RADIO_TEXT_SIZE]; /* whole frames; may be empty, just to wait */
    size_t length;
    enum await await;
    size_t reply_length; /* expected; its wire time is added to the time-out */
    int timeout_ms;      /* the radio's own delay; the station adds wire time and round trip */
    int quiet_ms;
    int pause_ms;       /* the line stays idle this long afterwards, except for an unkey */
    bool may_be_silent; /* a probe: silence is no sign of a lost link */
    bool aside;         /* asks something else while the last exchange's reply is still awaited */
    const char *what;   /* for the trace, such as "S-meter query"; may be NULL */
    /* The control that it asks about, where that is only a step of the operation; else CTL_COUNT.
     * If the answer keeps failing, that control is withdrawn and the operation runs anew: it then
     * leaves the step out (see radio_can_read), or the station fails it. */
    enum control query;
};

enum progress {
    OP_SEND, /* run this exchange and call again */
    OP_DONE,
    /* No usable reply. The station asks the `witnesses` whether the link or the operation is at
     * fault, and may run it anew if that is safe. FAIL_UNREACHABLE counts as this, and so does
     * FAIL_REFUSED of an OP_GET. */
    OP_RETRY,
    OP_FAILED, /* `error` is set */
};

enum radio_event_kind {
    EVENT_VALUE,     /* `control` is `value` */
    EVENT_ANSWER,    /* ends the exchange; `value` is an enum outcome */
    EVENT_RESTARTED, /* an unasked banner: nothing more is sent before OP_CONNECT */
    EVENT_NOTICE,    /* `text`, for the operator */
    EVENT_ALARM,     /* likewise, and any transmission is over */
    EVENT_KNOB,      /* a remote knob moved `value` steps */
    EVENT_KEYPAD,    /* a remote key was pressed: a digit, '.', '\r' or enum keypad_key */
};

enum keypad_key { KEYPAD_F1 = 256, KEYPAD_F2, KEYPAD_F3 };

struct radio_event {
    enum radio_event_kind kind;
    enum control control;
    int64_t value;
    const char *text;
};

enum cw_method {
    CW_NONE,   /* only a keying line will do */
    CW_EDGES,  /* OP_KEY and OP_UNKEY, both in `overlap_ops`, are fast enough to send Morse */
    CW_STORED, /* OP_SEND_MORSE, one piece at a time, each until CTL_PTT falls; then OP_RESTORE */
    CW_QUEUED, /* OP_SEND_MORSE appends to a queue in the radio, whose end cannot be read */
};

struct freq_range {
    int64_t low_hz;
    int64_t high_hz;
};

struct radio_caps {
    char title[32]; /* "Pegasus" */
    int baud;       /* the default; 0 when the protocol has no serial line */
    bool baud_fixed;
    bool rts_cts;
    bool dtr; /* held high */

    /* CTL_PTT always has CAN_GET. With CAN_ESTIMATE, it only repeats what the radio was told. */
    struct control_caps controls[CTL_COUNT];
    enum control witnesses[2]; /* read by different queries, which show that the radio is there */
    uint32_t modes;            /* BIT(enum mode) */
    uint32_t tx_modes;         /* likewise */
    uint32_t mic_modes;        /* further ones in which only its microphone may key it */
    int am_filter_factor;      /* filters are this many times wider in AM; 0 means 1 */

    uint32_t ops; /* BIT(enum op_kind); connect, close, get, set and unkey go without saying */
    /* Operations that may be written while a reply is outstanding. Each is one AWAIT_NOTHING
     * exchange and leaves the decoder's expectations alone. */
    uint32_t overlap_ops;
    uint32_t service_ops; /* run without OP_CONNECT, and check for themselves what answers */

    bool stateless;       /* keeps nothing: the host's saved settings stand in for its own */
    bool acknowledges;    /* a set that is done has been received */
    bool far_end_retries; /* a server repeats each query itself, and holds up an unkey meanwhile */
    bool tuner_keys;      /* TUNER_TUNE makes its own carrier */
    bool split_vfo_unknown; /* in split, either VFO may be the one that transmits */
    enum mode carrier_mode; /* OP_KEY gives a steady carrier in it; MODE_UNKNOWN if in none */
    enum cw_method cw_method;
    int beacon_rounds; /* most that OP_START_BEACON takes */
    int first_channel;
    int channel_count;
    int firmware_version; /* the driver's own number, for its questions about texts */
    int64_t reference_hz; /* nominal reference that the operator can calibrate; 0 for none */

    /* Unkeys with no help from replies, even after part of another frame. For the guard. */
    const char *panic;
    size_t panic_length;
};

/* What a beacon text will do. */
struct text_facts {
    int64_t round_ms;     /* 0 if it cannot be told */
    int64_t freqs_hz[64]; /* those that its escapes move to */
    size_t freq_count;
};

struct radio;

struct radio_driver {
    const char *name; /* "argonaut-v" */
    const char *summary;
    const char *silence_remedy; /* "Check that ...", for a radio that does not answer */
    size_t state_size;
    size_t lasting_size; /* this much of its beginning outlasts a new OP_CONNECT */

    /* Fills zeroed `caps` with what holds before the radio has answered. */
    void (*describe)(struct radio_caps *caps);

    /* Called with OUTCOME_FIRST and then after each exchange; `out` is empty. The station may
     * abandon an operation at any point to unkey, and then starts the next from the beginning. */
    enum progress (*advance)(struct radio *radio, struct radio_op *op, struct exchange *out);

    /* Takes one frame, or some noise, from the front and emits its events. Returns the bytes used,
     * or 0 if it needs more. The station drops the oldest bytes of more than 4 KiB held back. */
    size_t (*decode)(struct radio *radio, const uint8_t *bytes, size_t length);

    /* Optional. Sets that were written may never have left: forget what the radio is taken to have.
     */
    void (*sets_lost)(struct radio *radio);

    /* Optional. Corrects the usual emission of `mode`, given in Hz relative to the dial. */
    void (*emission)(const struct radio *radio, enum mode mode, struct freq_range *offsets);

    /* With OP_SET_TEXT. Checks length, characters and escapes; the station checks the bands. This,
     * `emission` and `knows_symbol` are given a copy of the radio that holds only `caps`,
     * `firmware` and `values`, since they may be asked on another machine. */
    bool (*inspect_text)(const struct radio *radio, const char *text, struct text_facts *facts,
                         struct error *error);

    /* With OP_SEND_MORSE. Whether the radio has a code for a struct radio_symbol's text. */
    bool (*knows_symbol)(const struct radio *radio, const char *text);

    /* With OP_WRITE_CHANNEL. Whether the radio can hold this record exactly. */
    bool (*inspect_channel)(const struct radio_channel *channel, struct error *error);
};

struct radio {
    const struct radio_driver *driver;
    struct radio_caps caps;     /* as `describe` left it before each OP_CONNECT; may then change */
    void *state;                /* `state_size` bytes, the driver's own */
    const int64_t *values;      /* the station's, by enum control, with queued sets already in */
    bool withdrawn[CTL_COUNT];  /* the station's: queries that it has given up on for now */
    char firmware[64];          /* "1.134" */
    char text[RADIO_TEXT_SIZE]; /* the stored beacon text as last read, in UTF-8 */
    void (*emit)(void *context, const struct radio_event *event);
    void *context;
};

void radio_open(struct radio *radio, const struct radio_driver *driver, const int64_t *values,
                void (*emit)(void *context, const struct radio_event *event), void *context);

/* Forgets all that was learnt, ready for OP_CONNECT. */
void radio_reset(struct radio *radio);
void radio_close(struct radio *radio);

/* Whether the radio itself has the control, as opposed to one that the station provides. */
bool radio_has(const struct radio *radio, enum control control);

/* Whether the radio can be asked for the control, and has not been failing to answer. */
bool radio_can_read(const struct radio *radio, enum control control);

/* For drivers: shorthands that emit one event. */
void radio_report(struct radio *radio, enum control control, int64_t value);
void radio_answer(struct radio *radio, enum outcome outcome);
void radio_signal(struct radio *radio, enum radio_event_kind kind, int64_t value);
void radio_tell(struct radio *radio, enum radio_event_kind kind, const char *text);

#endif
