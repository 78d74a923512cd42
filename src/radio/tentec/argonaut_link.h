/* The Argonaut V's 1200 baud link: one command at a time, each ended by "G" or refused by "Z". */
#ifndef RADIO_TENTEC_ARGONAUT_LINK_H
#define RADIO_TENTEC_ARGONAUT_LINK_H

#include "radio/tentec/argonaut_channel.h"
#include "radio/tentec/tentec.h"

#define ARGONAUT_LINK_REPLY_MS 2000

/* The guide gives the blanker one data byte in its example, and this many in its format line. */
#define ARGONAUT_LINK_LONG_BLANKER 3

/* The first member of the driver's state. */
struct argonaut_link {
    struct identity identity;
    char awaited;                /* the letter of the outstanding query, 'G' for a command, or 0 */
    bool lacks_ack;              /* this firmware sends no "G" */
    bool ack_optional;           /* silence is a good answer to the outstanding command */
    size_t data_length;          /* of the last reply to a query */
    bool draining;               /* what arrives is the rest of something that went wrong */
    enum outcome failed_outcome; /* of the exchange that is being drained */
    int asked_channel;
    struct radio_channel channel; /* the reply to "?@" */
};

/* Ends the frame in `out` with CR and awaits its "G". */
enum progress argonaut_link_command(struct radio *radio, struct exchange *out, const char *what);

/* The same for a command that may draw no "G". */
enum progress argonaut_link_quiet_command(struct radio *radio, struct exchange *out,
                                          const char *what);

enum progress argonaut_link_ask(struct radio *radio, struct exchange *out,
                                const struct tentec_query *query);
enum progress argonaut_link_ask_channel(struct radio *radio, struct exchange *out, int number);

/* Ends the last exchange. Silence is success after a command that need draw no "G". */
void argonaut_link_end_exchange(struct radio *radio, struct radio_op *op);

/* As exchange_run, but it lets the line fall quiet after a failed exchange. A "Z" may come from a
 * stray byte, so with `repeatable` the stages run once more. If the refusal stands the result is
 * OP_FAILED with FAIL_REFUSED. */
enum progress argonaut_link_run(exchange_stage *const *stages, bool repeatable, struct radio *radio,
                                struct radio_op *op, struct exchange *out);

/* Whether argonaut_link_run ended in such a refusal. */
bool argonaut_link_was_refused(enum progress progress, const struct radio_op *op);

size_t argonaut_link_decode(struct radio *radio, const struct tentec_query *queries,
                            const uint8_t *bytes, size_t length);

#endif
