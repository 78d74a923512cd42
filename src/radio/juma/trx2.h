/* What the TRX-2's two CAT drivers share: the radio itself, the search for what else might be on
 * the port, and Test mode. */
#ifndef RADIO_JUMA_TRX2_H
#define RADIO_JUMA_TRX2_H

#include "radio/caps.h"
#include "radio/exchange.h"
#include "radio/identify.h"

#define TRX2_CHANNEL_COUNT 26
#define TRX2_YAESU_POLL "\xFF\xFF\xFF\xFF\x03"
#define TRX2_YAESU_ROUNDS 5
#define TRX2_YAESU_MS 300 /* a pause that may clear part of a frame, and the wait after a probe */
#define TRX2_SMETER_TOP 1567 /* S9+40 dB */
#define TRX2_DIAL CAN_BOTH, .min = 30000, .max = 30000000

#define TRX2_REMEDY(mode)                                                                          \
    "Check that it is on, that its panel has RS-232 = " mode " and the baud rate of -b (9600 "     \
    "unless given), and that -r names the radio on this port."

/* The first member of either driver's state. */
struct trx2 {
    struct identity identity;
    bool in_cat_mode;
    bool dumping; /* the decoder leaves all input where it is */
    int probes;   /* how many trx2_search has sent */
    bool has_channels;
    struct radio_channel channels[TRX2_CHANNEL_COUNT];
};

void trx2_describe(struct radio_caps *caps);
void trx2_emission(const struct radio *radio, enum mode mode, struct freq_range *offsets);

/* LSB, USB and CW are 0 to 2, as in the Yaesu protocol. The Kenwood protocol adds 1. */
int trx2_mode_code(int64_t mode);
enum mode trx2_mode(int64_t code);

/* The S-meter, from a reading with S9 at `nine` and S9+40 dB at `top`. */
int64_t trx2_smeter(int64_t reading, int64_t nine, int64_t top);

/* Once a driver's own probe has failed: tries the other protocols of the JUMA and Ten-Tec radios,
 * by probes that are harmless in all of them. Ends in OP_FAILED, or in OP_RETRY if `own` turns up
 * after all. */
enum progress trx2_search(struct radio *radio, struct radio_op *op, struct exchange *out,
                          enum identity_kind own);

/* OP_DUMP_SETTINGS and OP_READ_CHANNEL. */
enum progress trx2_service(struct radio *radio, struct radio_op *op, struct exchange *out);

#endif
