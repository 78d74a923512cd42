#include "radio/tentec/tentec.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"

enum { WIDEST_PBT_HZ = 8192, HIGHEST_SMETER_READING = 32 * 256 };

static const enum mode modes_by_code[] = {MODE_AM, MODE_USB, MODE_LSB, MODE_CW, MODE_FM};

const struct tentec_query *tentec_find(const struct tentec_query *queries, int letter)
{
    for (; queries->letter; queries++) {
        if (queries->letter == letter) {
            return queries;
        }
    }
    return NULL;
}

uint8_t tentec_mode_code(int64_t mode)
{
    size_t at = COUNT_OF(modes_by_code) - 1;
    while (at > 0 && modes_by_code[at] != mode) {
        at--;
    }
    return (uint8_t)('0' + at);
}

enum mode tentec_mode(uint8_t code)
{
    return code >= '0' && code <= '4' ? modes_by_code[code - '0'] : MODE_UNKNOWN;
}

uint8_t tentec_agc_code(int64_t agc)
{
    if (agc == AGC_SLOW) {
        return '1';
    }
    return agc == AGC_FAST ? '3' : '2';
}

int64_t tentec_number(const uint8_t *bytes, size_t length)
{
    int64_t value = 0;
    for (size_t i = 0; i < length; i++) {
        value = value * 256 + bytes[i];
    }
    return value;
}

int64_t tentec_signed(const uint8_t *two_bytes)
{
    return tentec_number(two_bytes, 2) - (two_bytes[0] & 0x80 ? 0x10000 : 0);
}

uint8_t tentec_level_byte(int64_t level)
{
    return (uint8_t)(level == CR ? CR + 1 : clamp_i64(level, 0, UINT8_MAX));
}

uint8_t tentec_percent_byte(int64_t percent, int full_scale)
{
    return tentec_level_byte(divide_rounded(percent * full_scale, 100));
}

int64_t tentec_swr(int64_t forward, int64_t reflected)
{
    if (forward < TENTEC_LEAST_FORWARD) {
        return 0;
    }
    if (reflected >= forward) {
        return SWR_LIMIT;
    }
    return min_i64(divide_rounded(100 * (forward + reflected), forward - reflected), SWR_LIMIT);
}

/* No range is checked: after a cut-off frame a VFO really can hold any number. */
bool tentec_report_freq_a(struct radio *radio, const uint8_t *data)
{
    radio_report(radio, CTL_FREQ_A, tentec_number(data, 4));
    return true;
}

bool tentec_report_freq_b(struct radio *radio, const uint8_t *data)
{
    radio_report(radio, CTL_FREQ_B, tentec_number(data, 4));
    return true;
}

bool tentec_report_modes(struct radio *radio, const uint8_t *data)
{
    if (!text_is_digit((char)data[0]) || !text_is_digit((char)data[1])) {
        return false;
    }
    radio_report(radio, CTL_MODE_A, tentec_mode(data[0]));
    radio_report(radio, CTL_MODE_B, tentec_mode(data[1]));
    return true;
}

bool tentec_report_pbt(struct radio *radio, const uint8_t *data)
{
    int64_t hz = tentec_signed(data);
    if (hz < -WIDEST_PBT_HZ || hz > WIDEST_PBT_HZ) {
        return false;
    }
    radio_report(radio, CTL_PBT, hz);
    return true;
}

bool tentec_report_att(struct radio *radio, const uint8_t *data)
{
    radio_report(radio, CTL_ATT, data[0] & 1);
    return true;
}

bool tentec_report_split(struct radio *radio, const uint8_t *data)
{
    if (data[0] > 1 && data[0] != '0' && data[0] != '1') {
        return false;
    }
    radio_report(radio, CTL_SPLIT, data[0] & 1);
    return true;
}

void tentec_report_smeter(struct radio *radio, int64_t reading)
{
    radio_report(radio, CTL_SMETER,
                 reading > HIGHEST_SMETER_READING ? 0 : divide_rounded(reading * 100, 256));
}

void tentec_report_no_power(struct radio *radio)
{
    radio_report(radio, CTL_FORWARD, 0);
    radio_report(radio, CTL_REFLECTED, 0);
    radio_report(radio, CTL_SWR, 0);
}

bool tentec_add_common_set(struct exchange *out, const struct radio_op *op, const uint8_t *modes)
{
    if (control_is_freq(op->control)) {
        exchange_add_number(out, op->value, 4);
    } else if (op->control == CTL_PBT) {
        exchange_add_number(out, op->value, 2);
    } else if (control_is_mode(op->control)) {
        uint8_t code = tentec_mode_code(op->value);
        exchange_add_byte(out, op->control == CTL_MODE_A ? code : modes[0]);
        exchange_add_byte(out, op->control == CTL_MODE_B ? code : modes[1]);
    } else {
        return false;
    }
    return true;
}

int tentec_decode_banner(struct radio *radio, char *awaited, const uint8_t *bytes, size_t length)
{
    const char *banner = bytes[0] == 'D' ? "DSP START" : "RADIO START";
    size_t whole = strlen(banner);
    if (memcmp(bytes, banner, length < whole ? length : whole) != 0) {
        return NO_FRAME;
    }
    if (length < whole) {
        return NEED_MORE;
    }
    *awaited = 0;
    radio_signal(radio, EVENT_RESTARTED, 0);
    return (int)whole;
}

enum progress tentec_restart(struct identity *identity, const struct radio_op *op,
                             struct exchange *out, const char *frame)
{
    if (op->outcome != OUTCOME_FIRST) {
        identity->listening = false;
        return OP_DONE; /* with or without the banner: connecting shows whether it is back */
    }
    identify_ask(identity, out, frame, TENTEC_RESTART_MS);
    return exchange_tell(out, "restart");
}

int64_t tentec_take_version(struct radio *radio, struct identity *identity)
{
    const char *label = strstr(identity->answer, "VER ");
    const char *digits = label ? label + strlen("VER ") : "";
    int count = (int)strspn(digits, "0123456789");
    int64_t thousandths = 0;
    if (count > 0) {
        text_format(radio->firmware, sizeof radio->firmware, "%c.%.*s", digits[0], count - 1,
                    digits + 1);
        number_parse(radio->firmware, 3, &thousandths);
    }
    identity->listening = false;
    return thousandths;
}
