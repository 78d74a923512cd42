/* What the three Ten-Tec radios have in common. */
#ifndef RADIO_TENTEC_TENTEC_H
#define RADIO_TENTEC_TENTEC_H

#include "radio/caps.h"
#include "radio/exchange.h"
#include "radio/identify.h"

#define TENTEC_MODES (BIT(MODE_AM) | BIT(MODE_USB) | BIT(MODE_LSB) | BIT(MODE_CW) | BIT(MODE_FM))
#define TENTEC_RESTART_MS 8000 /* no document gives a time, so it is generous */
#define TENTEC_VERSION_TRIES 3
#define TENTEC_SMETER_TOP 1900
#define TENTEC_LEAST_FORWARD 5 /* below this byte, the SWR bridge gives no usable reading */

/* What a decoder of one kind of frame returns, other than the frame's length. */
enum { NEED_MORE = 0, NO_FRAME = -1 };

/* A query "?" letter, whose reply is the letter, a fixed number of bytes and CR. */
struct tentec_query {
    char letter;
    size_t data_length;
    const char *what;
    bool (*report)(struct radio *radio, const uint8_t *data); /* false: impossible data */
};

/* The lists end with a letter of 0. Returns NULL if the letter is not there. */
const struct tentec_query *tentec_find(const struct tentec_query *queries, int letter);

uint8_t tentec_mode_code(int64_t mode);
enum mode tentec_mode(uint8_t code);
/* The digit for an enum agc, on the Pegasus and the Jupiter. */
uint8_t tentec_agc_code(int64_t agc);

/* High byte first. */
int64_t tentec_number(const uint8_t *bytes, size_t length);
int64_t tentec_signed(const uint8_t *two_bytes);

/* A level as a byte, stepping over CR, which not every firmware takes as data. */
uint8_t tentec_level_byte(int64_t level);
uint8_t tentec_percent_byte(int64_t percent, int full_scale);

/* From the SWR bridge's two voltages; 0 when there is too little power. */
int64_t tentec_swr(int64_t forward, int64_t reflected);

/* Replies that the Jupiter and the Argonaut V give alike. */
bool tentec_report_freq_a(struct radio *radio, const uint8_t *data);
bool tentec_report_freq_b(struct radio *radio, const uint8_t *data);
bool tentec_report_modes(struct radio *radio, const uint8_t *data);
bool tentec_report_pbt(struct radio *radio, const uint8_t *data);
bool tentec_report_att(struct radio *radio, const uint8_t *data);
bool tentec_report_split(struct radio *radio, const uint8_t *data);

/* Reports the S-meter from 256ths of an S-unit. One that is far off the scale, or negative, is no
 * reading and gives 0. */
void tentec_report_smeter(struct radio *radio, int64_t reading);

/* Zeroes the transmit meters. */
void tentec_report_no_power(struct radio *radio);

/* Adds the data of "*A", "*B", "*P" or "*M", which the Jupiter and the Argonaut V take alike.
 * `modes` is the data of the last "?M". Returns false for an OP_SET of any other control. */
bool tentec_add_common_set(struct exchange *out, const struct radio_op *op, const uint8_t *modes);

/* Decodes a start-up banner. No reply will follow one, so it clears `awaited`. */
int tentec_decode_banner(struct radio *radio, char *awaited, const uint8_t *bytes, size_t length);

/* OP_RESTART: sends `frame` and waits for the banner. */
enum progress tentec_restart(struct identity *identity, const struct radio_op *op,
                             struct exchange *out, const char *frame);

/* Takes the firmware version from "VER 1134", and returns it in thousandths. */
int64_t tentec_take_version(struct radio *radio, struct identity *identity);

#endif
