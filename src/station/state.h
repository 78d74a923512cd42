/* What a frontend can know of a station: its state, and the questions that are answered from the
 * state alone. Frontends get this through station/station.h, and never write to it.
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

enum line_role { LINE_KEY, LINE_PTT, LINE_COUNT };

struct station_options {
    enum region region;
    bool band_guard;
    bool no_tx;
    int64_t tx_timeout_us;
    int64_t swr_limit; /* hundredths */
    int64_t ptt_lead_us;
    int64_t ptt_tail_us;
    bool has_line[LINE_COUNT];
    char cut_digits[12];     /* those that <cut> shortens */
    bool polls_continuously; /* a console or server: poll all the time, not only while keyed */
};

/* The radio. */

#define RADIO_FACTS_LISTS 8
#define RADIO_FACTS_TEXT_RULES_SIZE 4096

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
    /* A copy of the state of a driver that has inspect_text, for the questions about texts. */
    _Alignas(int64_t) uint8_t text_rules[RADIO_FACTS_TEXT_RULES_SIZE];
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

enum keyer_backend {
    WAY_NONE,
    WAY_LINE,   /* DTR or RTS */
    WAY_EDGES,  /* the radio's key-down and key-up commands */
    WAY_STORED, /* the radio's stored message, a piece at a time */
    WAY_QUEUED, /* a queue of text in the radio */
};

struct keyer {
    struct morse_symbol *symbols; /* those before `at` have been sent, and stay to be shown */
    size_t count;
    size_t at;
    uint64_t queued; /* symbols ever queued */
    uint64_t passed; /* symbols ever sent or dropped; a message is over when this reaches the
                      * `queued` that it left */
    int added_wpm;   /* by the speed marks, at the end of the latest text */
    bool running;
};

/* A remote keypad. */
struct keypad {
    char entry[16]; /* the digits keyed so far */
    int64_t key_us;
};

struct station_state {
    struct radio_facts radio;
    struct station_options options;
    int64_t now_us; /* of the latest call that was given the time */
    struct values values;
    struct link link;
    struct transmit tx;
    struct keyer keyer;
    struct keypad keypad;
    struct scan_status scan;
    struct sweep sweep;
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

/* How things stand: state/status.c. */

/* "Pegasus", or "radio" when none is chosen. */
const char *station_title(const struct station *station);

bool station_can(const struct station *station, enum op_kind kind);

/* Whether the operation needs only an open port, and no identified radio. */
bool job_is_service(const struct station *station, enum op_kind kind);

/* Whether that value has been read or set. */
bool station_knows(const struct station *station, enum control control);

/* Whether a set of it is on its way to the radio. */
bool station_is_setting(const struct station *station, enum control control);

/* Whether every set, key-down and unkey asked for so far has been confirmed, or has failed. */
bool station_settled(const struct station *station);

/* Whether any set is queued or unconfirmed. */
bool values_pending(const struct station *station);

bool values_borrowed(const struct station *station, enum borrower borrower);

/* The value as it would be with every loan returned. */
int64_t values_own(const struct station *station, enum control control);

/* Whether the control is withdrawn, and has not been set or reported by other means since. Never
 * true of CTL_PTT, which is then presumed. */
bool withdrawal_hides(const struct station *station, enum control control);

bool link_ready(const struct station *station);

/* Whether it is ready and the radio is answering in good time. */
bool link_lively(const struct station *station);

/* Fails, with the cause, unless the link is ready. */
bool link_require(const struct station *station, struct error *error);

void link_explain_silence(const struct station *station, struct error *error);

/* Whether a transmission of ours has got as far as its key-down, and has not been ended. */
bool transmit_keyed(const struct station *station);

/* Whether a transmission of ours is asked for, under way or not yet wound up. */
bool transmit_busy(const struct station *station);

/* Whether the radio is, or may be, transmitting, whoever keyed it. */
bool transmit_on_air(const struct station *station);

/* Either of those. */
bool transmit_active(const struct station *station);

/* Refuses what must wait until neither holds. */
bool transmit_require_silence(const struct station *station, struct error *error);

/* Whether the dial has been, or is about to be, moved for a transmission and is not yet put back.
 * Tuning now would move the signal, and be undone after the unkey. */
bool transmit_holds_dial(const struct station *station);

/* Whether a message is waiting or going out. */
bool keyer_busy(const struct station *station);

/* The frequency being keyed in, or "" when there is none. */
const char *keypad_entry(const struct station *station);

/* Values as text: state/value_text.c. */

/* As scripts print it: "USB", "on", "7.50", "14025000". */
struct short_text values_text(enum control control, int64_t value);

/* A word, an unambiguous start of one, or a number with or without its unit. No range check. */
bool values_parse(enum control control, const char *text, int64_t *value);

/* An S-meter reading as "S7.5" or "S9+20". */
struct short_text dial_stepper_level_text(int64_t level);

/* The VFOs, modes and bands: state/vfo.c. */

enum mode_class tuning_class(enum mode mode);

/* The filter that suits the mode, before rounding to the radio's table. */
int64_t tuning_usual_filter(enum mode mode);

/* The controls behind `freq` and `mode`. They depend on CTL_VFO: see station_ask_tuning. */
enum control tuning_freq_control(const struct station *station);

enum control tuning_mode_control(const struct station *station);

/* Whether the radio has a split, and it is on in `values`: the station's, or a changed copy. */
bool tuning_in_split(const struct station *station, const int64_t *values);

/* Those of the VFO that transmits, by `values`. Without a CTL_FREQ_B, split cannot be followed. */
enum control tuning_tx_freq_control(const struct station *station, const int64_t *values);

enum control tuning_tx_mode_control(const struct station *station, const int64_t *values);

/* "freq" or "mode" for the controls of the VFO in use; otherwise the control's own name. */
const char *tuning_command_name(const struct station *station, enum control control);

int64_t tuning_freq(const struct station *station);

/* CW on a radio that has no modes; MODE_UNKNOWN before the radio has said. */
enum mode tuning_mode(const struct station *station);

struct freq_range tuning_range(const struct station *station);
bool tuning_covers(const struct station *station, const struct band *band);

/* The next band above (1) or below (-1) that the radio covers, going round; NULL if none. */
const struct band *tuning_next_band(const struct station *station, int direction);

bool tuning_require_unlocked(const struct station *station, struct error *error);

/* Refuses while the dial is locked or the radio is transmitting. */
bool tuning_may_step(const struct station *station, struct error *error);

/* What can be done with each control, by the radio or by the host for it: state/controls.c. */

/* With `min`, `max` and `step` always filled in, and the present mode's `values`. */
struct control_caps controls_of(const struct station *station, enum control control);

bool controls_has(const struct station *station, enum control control);

/* Fails by name when the radio lacks the control. */
bool controls_require(const struct station *station, enum control control, struct error *error);

/* The index'th value of a control whose `values` is a list; filters are scaled for the mode. */
int64_t controls_choice(const struct station *station, enum control control, size_t index);

/* Rounds `*value` as the radio would, or refuses it with the range. */
bool controls_fit(const struct station *station, enum control control, int64_t *value,
                  struct error *error);

/* The value `count` notches up or down from `from`, held to the range. */
int64_t controls_nudge(const struct station *station, enum control control, int64_t from,
                       int64_t count);

/* Whether the control can take this one of its words. */
bool controls_has_word(const struct station *station, enum control control, int64_t value);

/* Appends what can be set, such as "0 to 100 %" or "slow, medium or fast". */
void controls_describe(const struct station *station, enum control control, struct buf *out);

/* The control's unit on this radio: an uncalibrated meter reads in percent of its scale. */
const char *controls_unit(const struct station *station, enum control control);

/* Whether the link is up and the radio has confirmed the value. */
bool values_confirmed(const struct station *station, enum control control);

/* cw/morse.c. */

/* Reads up to and including the next symbol, and advances `*text`. */
enum morse_result morse_next(const char **text, struct morse_style *style,
                             struct morse_symbol *symbol, struct error *error);

/* The ways of sending Morse: cw/keyer_backend.c. */

enum keyer_backend keyer_backend(const struct station *station);

/* Whether the back end in use can send the symbol. */
bool keyer_backend_knows(const struct station *station, const struct morse_symbol *symbol);

/* Whether PTT can be held around Morse without being a carrier or shutting out the keyer. */
bool keyer_backend_suits_ptt(const struct station *station);

/* What the radio would put on the air: transmit/emission.c. */

/* The mode in which the radio would transmit. */
enum mode emission_mode(const struct station *station, const int64_t *values);

/* Has the driver check a beacon text, and say what it will do. */
bool emission_inspect_text(const struct station *station, const char *text,
                           struct text_facts *facts, struct error *error);

/* The same, and checks every frequency that the text moves to against the bands. */
bool emission_check_text(const struct station *station, const char *text, struct text_facts *facts,
                         struct error *error);

/* Whether there is a means of keying, by command or by a line: transmit/tx_rules.c. */
bool tx_rules_can_ptt(const struct station *station);
bool tx_rules_can_tune(const struct station *station);

#endif
