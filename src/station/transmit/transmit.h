/* The transmission under way, and every way in which it ends. tx_gate.h begins one. */
#ifndef STATION_TRANSMIT_TRANSMIT_H
#define STATION_TRANSMIT_TRANSMIT_H

#include "station/request.h"

/* The private half of struct transmit. */
struct tx_work {
    int64_t asked_us;
    int64_t keyed_us;
    bool for_operator;  /* the operator started it, or added to a client's */
    bool by_command;    /* it uses OP_KEY */
    bool prepared;      /* the carrier is set up, or the beacon text is read */
    bool permit_sent;   /* since the radio last connected */
    bool piece_running; /* the radio is sending a stored message */
    bool dial_resent;
    bool tuner_started;
    bool seen_on;
    int64_t round_us;
    int high_swr_count;
    int silences;          /* readings in a row that show no transmission */
    uint64_t after_serial; /* only operations later than this one know of the last edge */
    int64_t check_us;      /* when to read CTL_PTT for a confirmation */
    struct job job;
};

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

/* The state's `tx.settled`, and station_settled, as they are in the middle of a turn. */
bool transmit_settled(const struct station *station);
bool transmit_all_settled(const struct station *station);

/* False, and the transmission is ended, if the guard has had to unkey since the last call. */
bool transmit_may_key(struct station *station);

/* Whether PTT is held around the Morse. */
bool transmit_frames_cw(const struct station *station);
void transmit_keyer_ended(struct station *station);

void transmit_alarm(struct station *station, const char *text);
void transmit_status_lost(struct station *station);
void transmit_set_failed(struct station *station);
void transmit_link_lost(struct station *station, const struct error *why);
void transmit_radio_restarted(struct station *station, const struct error *why);

/* Goes back to idle without unkeying. */
void transmit_clear(struct station *station);

/* Ends it early, as a station failure. One that never keyed needs no unkey. */
void transmit_cut_short(struct station *station, const struct error *why);

/* It has come to its end, and the radio is known to be silent or needs no unkey. */
void transmit_ran_out(struct station *station);

#endif
