/* The line protocol of the JUMA TX136 and TX500, the LF transmitters: "?X" is answered by "=X...",
 * and "=X..." by nothing. */
#ifndef RADIO_JUMA_TX136_LINK_H
#define RADIO_JUMA_TX136_LINK_H

#include "radio/caps.h"
#include "radio/exchange.h"
#include "radio/identify.h"

#define TX136_REPLY_MS 1000
#define TX136_TEXT_SIZE 256
#define TX136_VERSION_UNKNOWN (-1) /* a `firmware_version` is otherwise in hundredths */
#define TX136_MODE_CW 0
#define TX136_MODE_REMOTE 10

/* The same letters mean other things from one to the next. */
enum tx136_firmware {
    TX136_ORIGINAL,   /* up to 1.04 */
    TX136_UNEXAMINED, /* 1.05 to 1.08, and any whose number cannot be read */
    TX136_REDEFINED,  /* from 1.09: "=E" takes a text, "?T" is not PTT, "?M" gets no reply */
};

/* A setting that a transmission will change, as it was on the wire before. */
struct tx136_saved {
    bool wanted;
    bool held;
    int64_t number;
    int restore_tries; /* attempts to put it back */
};

struct tx136_link {
    /* These first members outlast a lost link: what must be put back, and a text not yet sent. */
    struct tx136_saved saved[CTL_COUNT];
    char message[TX136_TEXT_SIZE];
    bool message_held;
    bool sending_morse; /* the RAM message and the speed are in use for OP_SEND_MORSE */
    bool speed_changed;
    bool text_in_host; /* the radio has not got the text that was set */

    struct identity identity;
    enum tx136_firmware firmware;
    bool two_band;

    bool awaiting;
    const char *asked;          /* the letters of the last query */
    int short_waits;            /* for its reply; see tx136_link_extend_wait */
    int owed;                   /* replies to the queries that those have sent */
    int prompt_answers;         /* since the last of those */
    int64_t number;             /* of the last reply */
    char text[TX136_TEXT_SIZE]; /* likewise, in Latin-1 */
    int64_t rounds;             /* by the last "?B" */
    int64_t powers[5];          /* the last few, since it is near 0 between elements */
    bool keyed;                 /* by the last "?T", or the power that "?IP" showed */

    bool operating; /* out of standby, so finding it in standby means an alarm */
    bool alarmed;
    bool stopping;                  /* a stop has been sent and not yet seen to have worked */
    bool running;                   /* a start likewise, and not yet seen to end */
    bool stored_start;              /* the start is a counted one, not "=BT" */
    char outgoing[TX136_TEXT_SIZE]; /* the text being written */
};

extern const int32_t tx136_powers_w[4];
extern const int32_t tx136_preamps_db[3];

enum tx136_firmware tx136_link_firmware(const struct radio_caps *caps);

/* The letters that ask for a control, or NULL. */
const char *tx136_link_letters(enum control control);

/* The number that stands for a control's value on the wire. */
int64_t tx136_link_number(enum control control, int64_t value);

void tx136_link_add_set(struct radio *radio, struct exchange *out, enum control control,
                        int64_t number);

/* Ends the exchange with a query. */
enum progress tx136_link_ask(struct radio *radio, struct exchange *out, const char *letters);

/* While a text of ours is going out, the wait for a reply is cut into short ones, each with another
 * query, so that a loss of power shows as several of those lost. Returns whether it has made such
 * an exchange. */
bool tx136_link_extend_wait(struct radio *radio, const struct radio_op *op, struct exchange *out);

/* Stages: "?B"; and whatever shows the key, unless a beacon is running. */
enum progress tx136_link_ask_rounds(struct radio *radio, struct radio_op *op, struct exchange *out);
enum progress tx136_link_ask_key(struct radio *radio, struct radio_op *op, struct exchange *out);

/* A stage: "?G", on firmware that has modes; otherwise `number` becomes TX136_MODE_CW. */
enum progress tx136_link_ask_mode(struct radio *radio, struct radio_op *op, struct exchange *out);

/* As exchange_run, for an operation that must not start again: it repeats a lost query only. */
enum progress tx136_link_run_once(exchange_stage *const *stages, struct radio *radio,
                                  struct radio_op *op, struct exchange *out);

size_t tx136_link_decode(struct radio *radio, const uint8_t *bytes, size_t length);

#endif
