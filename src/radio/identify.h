/* Works out what is on the port from the answers to a driver's opening probes, so that a driver
 * knows its own radio and can name any other. */
#ifndef RADIO_IDENTIFY_H
#define RADIO_IDENTIFY_H

#include "radio/radio.h"

enum identity_kind {
    /* Hints, which count only when nothing better has come by the time-out. */
    IDENTITY_NOTHING,
    IDENTITY_NOISE,
    IDENTITY_REFUSAL, /* a Ten-Tec radio's "Z" */
    IDENTITY_AMPLIFIER_MODE,
    IDENTITY_MENU,
    IDENTITY_COMMAND_TABLE,

    /* Answers, which end the wait. The table in identify.c says which kind is which. */
    IDENTITY_TERMINAL_MODE,
    IDENTITY_TEST_MODE,
    IDENTITY_MONITOR, /* "DSP START" */
    IDENTITY_STARTED, /* "RADIO START" */
    IDENTITY_PEGASUS,
    IDENTITY_JUPITER,
    IDENTITY_ARGONAUT,
    IDENTITY_KENWOOD,
    IDENTITY_YAESU,
    IDENTITY_TX136,
    IDENTITY_TX500,
    IDENTITY_TX_TWO_BAND,
    IDENTITY_TX_UNKNOWN,
    IDENTITY_FOREIGN, /* a model that rigcon has no driver for */
};

struct identity {
    bool listening; /* the driver's decoder hands everything to identify_hear */
    bool refusal_ends_wait;
    enum identity_kind kind;
    char answer[96]; /* the line that gave `kind`, in printable ASCII */
    char line[96];
    size_t line_length;
    uint8_t first[5]; /* since the last probe */
    size_t count;
};

/* Sends a probe and listens. The hints so far are kept; an earlier answer is not. */
enum progress identify_ask(struct identity *identity, struct exchange *out, const char *probe,
                           int timeout_ms);

/* Sends a lone byte that ends whatever command the radio has half received, and listens. */
enum progress identify_clear_line(struct identity *identity, struct exchange *out,
                                  const char *byte);

/* Takes bytes up to the end of the first answer. Returns how many, and whether there was one. */
size_t identify_hear(struct identity *identity, const uint8_t *bytes, size_t length, bool *ended);

/* identify_hear as a decoder: an answer ends the exchange. */
size_t identify_decode(struct radio *radio, struct identity *identity, const uint8_t *bytes,
                       size_t length);

/* Whether it is known what is there, so that further probes would be useless or unsafe. */
bool identify_settled(const struct identity *identity);

/* Reads the frequency from a five-byte Yaesu reply, if it is one that a TRX-2 can give. */
bool identify_yaesu_hz(const uint8_t *reply, int64_t *hz);

/* Fails with a message that says what answered, if anything did, and what to do. */
enum progress identify_refuse(const struct radio *radio, struct identity *identity,
                              struct radio_op *op);

#endif
