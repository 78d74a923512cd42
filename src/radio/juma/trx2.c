#include "radio/juma/trx2.h"

#include <string.h>

#include "base/text.h"
#include "radio/calibrate.h"

enum { TX_FILTER_HZ = 2600, PROBE_MS = 500 };

void trx2_describe(struct radio_caps *caps)
{
    text_copy(caps->title, sizeof caps->title, "TRX-2");
    caps->baud = 9600;
    caps->modes = BIT(MODE_LSB) | BIT(MODE_USB) | BIT(MODE_CW);
    caps->tx_modes = caps->modes;
    caps->service_ops = BIT(OP_DUMP_SETTINGS) | BIT(OP_READ_CHANNEL);
    caps->ops = BIT(OP_KEY) | caps->service_ops;
    caps->overlap_ops = BIT(OP_UNKEY);
    caps->first_channel = 1;
    caps->channel_count = TRX2_CHANNEL_COUNT;
    caps->reference_hz = CALIBRATE_NOMINAL_HZ;
    /* It cannot be read, yet it decides where CW goes out. */
    caps->controls[CTL_PITCH] =
        (struct control_caps){CAN_SET | CAN_HOST, .min = 300, .max = 1100, .initial = 700};
}

void trx2_emission(const struct radio *radio, enum mode mode, struct freq_range *offsets)
{
    if (mode == MODE_USB) {
        *offsets = (struct freq_range){0, TX_FILTER_HZ};
    } else if (mode == MODE_LSB) {
        *offsets = (struct freq_range){-TX_FILTER_HZ, 0};
    } else if (mode == MODE_CW) {
        *offsets = (struct freq_range){-radio->values[CTL_PITCH], 0};
    }
}

int trx2_mode_code(int64_t mode)
{
    if (mode == MODE_LSB) {
        return 0;
    }
    return mode == MODE_CW ? 2 : 1;
}

enum mode trx2_mode(int64_t code)
{
    static const enum mode modes[] = {MODE_LSB, MODE_USB, MODE_CW};
    return code >= 0 && code < (int64_t)COUNT_OF(modes) ? modes[code] : MODE_UNKNOWN;
}

int64_t trx2_smeter(int64_t reading, int64_t nine, int64_t top)
{
    if (reading <= nine) {
        return reading * 900 / nine;
    }
    return 900 +
           divide_rounded((min_i64(reading, top) - nine) * (TRX2_SMETER_TOP - 900), top - nine);
}

enum progress trx2_search(struct radio *radio, struct radio_op *op, struct exchange *out,
                          enum identity_kind own)
{
    /* None of these turns into the Yaesu PTT code when it is heard at the wrong baud rate. The
     * lone bytes clear a half-received command. */
    static const char *const probes[] = {";", "ID;", "\r", "?I\r", "?V\r"};
    struct trx2 *trx2 = radio->state;
    struct identity *identity = &trx2->identity;
    size_t count = COUNT_OF(probes) + (own == IDENTITY_YAESU ? 0 : 2 * TRX2_YAESU_ROUNDS - 1);
    size_t at = (size_t)trx2->probes++;
    if (identity->kind == own) {
        return OP_RETRY;
    }
    if (identify_settled(identity) || at == count) {
        return identify_refuse(radio, identity, op);
    }
    if (at < COUNT_OF(probes)) {
        return strlen(probes[at]) == 1 ? identify_clear_line(identity, out, probes[at])
                                       : identify_ask(identity, out, probes[at], PROBE_MS);
    }
    /* Yaesu polls follow, with a lone byte between them to try each position in a frame. */
    bool polls = (at - COUNT_OF(probes)) % 2 == 0;
    return polls ? identify_ask(identity, out, TRX2_YAESU_POLL, TRX2_YAESU_MS)
                 : identify_clear_line(identity, out, "\xFF");
}
