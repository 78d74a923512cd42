/* Getting a transmitter off and knowing that it is: the guard's arming, the keying lines, and an
 * unkey that is repeated until the radio confirms it. */
#ifndef STATION_TRANSMIT_UNKEY_H
#define STATION_TRANSMIT_UNKEY_H

#include "station/questions.h"

enum unkey_state {
    UNKEY_NONE,
    UNKEY_WANTED,
    UNKEY_SENDING,
    UNKEY_SENT,     /* to be confirmed by reading CTL_PTT */
    UNKEY_AGAIN,    /* the radio is still keyed */
    UNKEY_IF_KEYED, /* read CTL_PTT, and unkey only if it is on */
};

struct unkey {
    enum unkey_state state;
    bool has_shown_transmit; /* until a reading has, its "receiving" proves nothing */
    bool armed;
    bool lines[LINE_COUNT];
    int tries;
    uint64_t after_serial; /* only later operations can confirm it */
    int64_t again_us;
    bool blind_sent;

    /* What is put back once the radio is silent. */
    bool loan_out;
    bool restore_due;
    bool ran_to_end;
};

/* Drops the lines now, and has the scheduler send the unkey before anything else. */
void unkey_request(struct station *station);

/* Reads CTL_PTT, and unkeys only if it is on. */
void unkey_if_keyed(struct station *station);

/* The transmission has ended without an unkey: by the radio's own doing, or on the lines alone. */
void unkey_not_needed(struct station *station);

/* A line that fails ends the transmission. */
void unkey_set_line(struct station *station, enum line_role role, bool asserted);

/* Stops the WinKeyer too. */
void unkey_drop_lines(struct station *station);

/* Has the guard armed exactly while there is something to unkey. */
void unkey_update_guard(struct station *station);

/* Before an attempt to reconnect: sends the panic bytes to a radio that may still be keyed.
 * Returns whether it did; the attempt then waits for the line to fall quiet. */
bool unkey_blind(struct station *station);

/* Whether an unkey, or the putting back of settings after it, is still to be done. */
bool unkey_pending(const struct station *station);

bool unkey_wanted(const struct station *station);
bool unkey_wants_read(const struct station *station);

/* Sets wait until a transmission of ours is known to be over: they may lead out of the band. */
bool unkey_holds_sets(const struct station *station);

int64_t unkey_tick(struct station *station);
void unkey_ptt_reported(struct station *station, bool keyed);
void unkey_port_opened(struct station *station);
void unkey_op_started(struct station *station, const struct radio_op *op);
void unkey_op_ended(struct station *station, const struct radio_op *op, bool done);
void unkey_op_unanswered(struct station *station, const struct radio_op *op);

#endif
