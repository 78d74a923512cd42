/* What a frontend can know of a station: its state. Frontends get this through
 * station/station.h, and never write to it.
 *
 * The state is plain data. Its pointers lead only to constant tables of the program and to arrays
 * that belong to the state, so a console can keep a copy of the state of a station elsewhere. */
#ifndef STATION_STATE_H
#define STATION_STATE_H

#include "base/async.h"
#include "base/clock.h"
#include "base/number.h"
#include "radio/band.h"
#include "station/state/sweeps.h"

struct station;

/* Options. */

#define LINE_NAME_SIZE 256
#define CUT_DIGITS_SIZE 12

/* What is wired to the radio beside its own port: two modem lines, and a keyer's serial port. */
enum line_role { LINE_KEY, LINE_PTT, LINE_WINKEYER, LINE_COUNT };

struct station_options {
    enum region region;
    bool band_guard;
    bool no_tx;
    int64_t tx_timeout_us;
    int64_t swr_limit; /* hundredths */
    int64_t ptt_lead_us;
    int64_t ptt_tail_us;
    bool has_line[LINE_COUNT];
    char line_names[LINE_COUNT][LINE_NAME_SIZE]; /* empty for none */
    int64_t linger_us; /* how long a station that `lingers` outlasts its last console */
    char cut_digits[CUT_DIGITS_SIZE]; /* those that <cut> shortens */
    bool polls_continuously; /* a console or server: poll all the time, not only while keyed */
};

/* The radio. */

#define RADIO_FACTS_LISTS 8

/* What the driver has found out. */
struct radio_facts {
    const struct radio_driver *driver; /* NULL until one is chosen */
    struct radio_caps caps;
    bool withdrawn[CTL_COUNT]; /* queries that the station has given up on for now */
    char firmware[64];
    char text[RADIO_TEXT_SIZE]; /* the stored beacon text as last read, in UTF-8 */

    /* Lists of values that the driver has read from the radio, for `caps` to point to. */
    struct control_list lists[RADIO_FACTS_LISTS];
    struct control_list lists_by_mode[MODE_UNKNOWN + 1];
};

/* The values of the controls. */

enum slot_state {
    SLOT_SETTLED,
    SLOT_QUEUED,
    SLOT_SENDING,
    SLOT_SENT,     /* awaits its read-back */
    SLOT_CHECKING, /* the read-back is under way */
};

struct slot {
    enum slot_state state;
    bool known;
    bool delivered;  /* the radio has had it since it last connected */
    bool asked;      /* a frontend is waiting to read it */
    bool unreadable; /* the last read failed */
    int64_t before;  /* the value when it was last settled */
    int64_t read_us; /* when the query that last refreshed it was sent; 0 if it is out of date */
};

/* Who has changed settings for a while and will put them back. */
enum borrower { BORROWER_TRANSMIT, BORROWER_STEPPER, BORROWER_COUNT };

struct loan {
    bool held[CTL_COUNT];
    int64_t before[CTL_COUNT];
};

struct values {
    int64_t now[CTL_COUNT]; /* a set shows here at once */
    struct slot slots[CTL_COUNT];
    struct loan loans[BORROWER_COUNT];
    int64_t filter_scale; /* the radio's table times this is `now[CTL_FILTER]`; 0 means 1 */
    uint64_t changes;     /* grows whenever there is something new to save */
};

/* Modes that share a filter. */
enum mode_class { CLASS_SSB, CLASS_CW, CLASS_AM, CLASS_FM, CLASS_COUNT };

/* The link. */

enum link_state {
    LINK_CLOSED,     /* no port */
    LINK_OPEN,       /* a port, and no radio identified on it */
    LINK_CONNECTING, /* OP_CONNECT is under way */
    LINK_READY,
};

enum leaving { LEAVING_NO, LEAVING_UNKEY, LEAVING_CLOSE, LEAVING_DONE };

struct link {
    enum link_state state;
    char port_name[256];
    int baud;
    bool needed;   /* someone wants the port opened */
    bool identify; /* and the radio identified */
    bool was_ready;
    bool heard;           /* any byte has come in answer to the latest operation */
    int64_t overdue_us;   /* after this the awaited reply is late; NEVER if there is none */
    struct error trouble; /* why the link is down; FAIL_NONE while it is up or merely starting */
    enum leaving leaving;
};

/* The transmitter. src/README.md draws its states. */

#define TUNE_LIMIT_US INT64_C(10000000)
#define TUNER_CARRIER_US INT64_C(6000000) /* long enough for an automatic tuner */

enum tx_kind { TX_NONE, TX_PTT, TX_TUNE, TX_CW, TX_BEACON };

enum tx_phase {
    PHASE_IDLE,
    PHASE_WAITING, /* for earlier sets, and for the values that the rules need */
    PHASE_KEYING,  /* the key-down is on its way, or not yet confirmed */
    PHASE_ON,
};

struct tx_owner {
    int id; /* 0 for the operator; a server numbers its clients */
    char name[48];
    int console; /* through which it asked; the station fills this in */
};

struct tx_request {
    enum tx_kind kind;
    struct tx_owner owner;
    enum ptt_source source; /* TX_PTT */
    int64_t freq_hz;        /* TX_PTT: where the dial goes until the unkey; 0 leaves it */
    bool works_tuner;    /* TX_TUNE: starts the antenna tuner, and suspends the SWR limit for it */
    int64_t duration_us; /* TX_TUNE: 0 for the limit */
    bool lowest_power;   /* TX_TUNE */
    int64_t rounds;      /* TX_BEACON: or BEACON_CONTINUOUS */
    bool detach;         /* TX_BEACON: once it runs, leave it to itself */
};

struct transmit {
    enum tx_phase phase;
    struct tx_request request; /* its kind is TX_NONE when idle */
    uint64_t serial;           /* counts transmissions accepted */
    uint64_t stops;            /* counts stops and forced unkeys: whatever repeats must end */
    int64_t limit_us;          /* when the time-out ends it, or NEVER */
    int64_t refuse_until_us;   /* requests are refused for a while after the process stood still */
    struct error forced;       /* why the last one was cut short; cleared by the next */
    bool may_be_keyed;         /* by us; only the radio's word clears it */
    bool unkeying;             /* an unkey awaits its confirmation */
    bool settled;              /* no key-down, unkey or putting back of settings is under way */
    bool tuner_told;           /* the command that starts the antenna tuner has gone out */
};

/* Morse. In a text, <AR> and the like are prosigns, <+4>, <-4> and <28> change the speed, <cut> and
 * <nocut> switch cut numbers, and <gap> adds two dot lengths. */

/* Tenths of a word per minute. */
#define KEYER_SLOWEST 50
#define KEYER_FASTEST 600

struct morse_symbol {
    char text[8];  /* "A", " " or "<AR>"; empty for a bare gap */
    char code[16]; /* dots and dashes; empty for a space or a gap */
    int fixed_wpm; /* 0 to follow the speed setting */
    int added_wpm;
};

/* What the marks read so far have switched. */
struct morse_style {
    int fixed_wpm;
    int added_wpm;
    bool cutting;
    const char *cut_digits;
};

enum morse_result { MORSE_SYMBOL, MORSE_END, MORSE_BAD };

struct keyer {
    struct morse_symbol *symbols; /* those before `at` have been sent, and stay to be shown */
    size_t count;
    size_t at;
    uint64_t forgotten; /* symbols that were once before the first */
    uint64_t queued;    /* symbols ever queued */
    uint64_t passed;    /* symbols ever sent or dropped; a message is over when this reaches the
                         * `queued` that it left */
    int added_wpm;      /* by the speed marks, at the end of the latest text */
    bool running;
    size_t handed_ahead; /* symbols from `at` on that a WinKeyer has, and cannot give back */
};

/* A WinKeyer is given each symbol this long before it needs it. */
#define WINKEYER_LEAD_US (150 * US_PER_MS)

/* In the order of the keyer's own codes. */
enum winkeyer_paddle { PADDLE_IAMBIC_B, PADDLE_IAMBIC_A, PADDLE_ULTIMATIC, PADDLE_BUG };

/* DEVICE[,OPTION...], taken apart. */
struct winkeyer_name {
    char device[LINE_NAME_SIZE];
    int baud;
    enum winkeyer_paddle paddle;
    bool swap;
    bool sidetone;
    bool second_output;
};

struct winkeyer_status {
    int version;          /* such as 23; 0 unless it is open and set up */
    struct error trouble; /* why it is not; FAIL_NONE while it is merely starting */
    bool may_hold_key;    /* from a tune's key-down, which latches, until it has heard the key-up */
};

/* A remote keypad. */
struct keypad {
    char entry[16]; /* the digits keyed so far */
    int64_t key_us;
};

/* The consoles that share the station. Scripts and servers count as consoles. */

#define CONSOLE_HOST 0   /* the id of the program that holds the station */
#define CONSOLE_LIMIT 17 /* with that one */
#define CONSOLE_NAME_SIZE 64
#define STATION_NAME_SIZE 33

struct console_entry {
    int id;
    char name[CONSOLE_NAME_SIZE]; /* "user@host" */
    int64_t since_us;
    uint64_t failures_of_others; /* known only to the station itself */
};

struct sharing {
    char name[STATION_NAME_SIZE]; /* the station's; empty if nothing can attach to it */
    bool simulated;
    bool lingers; /* it was started for --remote, and its host is no console */
    struct console_entry consoles[CONSOLE_LIMIT];
    size_t count;
    int own_id; /* of the console that reads this state */
};

/* How an attached console reaches its station. All zeros in the station itself. */
struct station_route {
    bool attached;
    char host[CONSOLE_NAME_SIZE]; /* empty for this machine */
    int64_t round_trip_us;
    int64_t stalled_since_us; /* 0 while the station is heard */
};

struct station_state {
    struct radio_facts radio;
    struct station_options options;
    int64_t now_us; /* of the latest call that was given the time */
    struct values values;
    struct link link;
    struct transmit tx;
    struct keyer keyer;
    struct winkeyer_status winkeyer;
    struct keypad keypad;
    struct scan_status scan;
    struct sweep sweep;
    struct sharing sharing;
    struct station_route route;
    uint64_t revision;    /* grows with every change that a frontend could show or wait for */
    uint64_t failures;    /* things that went wrong after they had been accepted */
    struct error failure; /* the latest of them */
};

/* Every station begins with its state. */
static inline const struct station_state *station_state(const struct station *station)
{
    return (const struct station_state *)(const void *)station;
}

/* Lets the questions be put to a copy of a state. The result serves for nothing else. */
static inline const struct station *station_of_state(const struct station_state *state)
{
    return (const struct station *)(const void *)state;
}

static inline const struct radio_caps *station_caps(const struct station *station)
{
    return &station_state(station)->radio.caps;
}

/* The value of a control. A set shows here at once. */
static inline int64_t station_value(const struct station *station, enum control control)
{
    return station_state(station)->values.now[control];
}

/* Whether the radio itself has the control, as opposed to one that the station provides. */
static inline bool station_radio_has(const struct station *station, enum control control)
{
    return station_caps(station)->controls[control].can != 0;
}

#endif
