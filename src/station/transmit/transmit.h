/* The one gate to the transmitter. Keys, commands, CW, tune, beacon and clients all pass here. */
#ifndef STATION_TRANSMIT_TRANSMIT_H
#define STATION_TRANSMIT_TRANSMIT_H

#include "station/link/job.h"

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
    int64_t asked_us;
    int64_t keyed_us;
    int64_t limit_us;    /* when the time-out ends it, or NEVER */
    struct error forced; /* why the last one was cut short; cleared by the next */

    bool for_operator;  /* the operator started it, or added to a client's */
    bool by_command;    /* it uses OP_KEY */
    bool prepared;      /* the carrier is set up, or the beacon text is read */
    bool permit_sent;   /* since the radio last connected */
    bool piece_running; /* the radio is sending a stored message */
    bool dial_resent;
    bool tuner_started;
    bool seen_on;
    int64_t round_us;
    int swr_strikes;
    int silences;          /* readings in a row that show no transmission */
    uint64_t after_serial; /* only operations later than this one know of the last edge */
    int64_t check_us;      /* when to read CTL_PTT for a confirmation */
    struct job job;
    int64_t refuse_until_us;
};

/* Refuses at once what can be judged at once. Otherwise the key-down follows the sets before it,
 * and a later refusal is a station failure. TX_CW is asked for through keyer_send. */
bool transmit_start(struct station *station, const struct tx_request *request, struct error *error);

/* Changes the `freq_hz` of the transmission under way. */
bool transmit_retune(struct station *station, int64_t hz, struct error *error);

/* Unkeys ahead of all queued work, whoever keyed, and repeats that until the radio confirms it. */
void transmit_stop(struct station *station);

/* The same, for a key that also has other uses: a transmitter whose unkey means standby is left
 * alone if it turns out to be silent. */
void transmit_escape(struct station *station);

/* transmit_escape for a client: scripts, scans and copies go on. It counts as a stop only if it
 * cuts short what the operator is sending, so that whatever repeats that does not key again. */
void transmit_unkey(struct station *station);

/* Unkeys without counting as a stop: PTT released, or the end of one carrier in a series. */
void transmit_release(struct station *station);

/* Unkeys as a station failure; the reason stays in `forced`. Does nothing when idle. */
void transmit_force_off(struct station *station, const char *format, ...) PRINTF_LIKE(2);

/* The process is about to stand still, or has. Ends any transmission and whatever repeats, and for
 * a second refuses the requests that have piled up. */
void transmit_break(struct station *station, const char *reason);

/* Whether a transmission of ours is asked for, under way or not yet wound up. */
bool transmit_busy(const struct station *station);

/* Whether the radio is, or may be, transmitting, whoever keyed it. */
bool transmit_on_air(const struct station *station);

/* Either of those. */
bool transmit_active(const struct station *station);

/* Refuses what must wait until neither holds. */
bool transmit_require_silence(const struct station *station, struct error *error);

/* The rest is for station/ itself. */
int64_t transmit_tick(struct station *station);
bool transmit_settled(const struct station *station);
bool transmit_may_key(struct station *station);
bool transmit_frames_cw(const struct station *station);
void transmit_keyer_ended(struct station *station);

void transmit_alarm(struct station *station, const char *text);
void transmit_status_lost(struct station *station);
void transmit_set_failed(struct station *station);
void transmit_link_lost(struct station *station, const struct error *why);
void transmit_radio_restarted(struct station *station, const struct error *why);

/* Back to idle, and nothing else. */
void transmit_clear(struct station *station);

/* Ends it against its owner's wish. One that never keyed needs no unkey. */
void transmit_cut_short(struct station *station, const struct error *why);

/* It has come to its end, and the radio is known to be silent or needs no unkey. */
void transmit_ran_out(struct station *station);

#endif
