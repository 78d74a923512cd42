#include "radio/identity.h"

#include <string.h>

#include "base/text.h"
#include "radio/exchange.h"

enum { GAP_MS = 10, USUAL_ANSWER = 15, LONGEST_ANSWER = 44, YAESU_TOP_HZ = 30000000 };

/* In a pattern '#' is a digit, and '$' the end of the line. The first that fits decides. */
static const struct {
    const char *pattern;
    enum identity_kind kind;
} signs[] = {
    {"DSP START", IDENTITY_MONITOR},
    {"RADIO START", IDENTITY_STARTED},
    {"#-538$", IDENTITY_JUPITER},
    {"#-516$", IDENTITY_ARGONAUT},
    {"#-516G$", IDENTITY_ARGONAUT},
    {"VER ####-###$", IDENTITY_FOREIGN},
    {"VER ####$", IDENTITY_PEGASUS},
    {"VER ###$", IDENTITY_PEGASUS},
    {"ID020;", IDENTITY_KENWOOD},
    {"ID###;", IDENTITY_FOREIGN},
    {"=IIJUMA-TX136,", IDENTITY_TX136},
    {"=IIJUMA-TX500,", IDENTITY_TX500},
    {"=IITX136-500", IDENTITY_TX_TWO_BAND},
    {"=IITX500-136", IDENTITY_TX_TWO_BAND},
    {"=IIUNKNOWN", IDENTITY_TX_UNKNOWN},
    {"=II", IDENTITY_NOISE},
    {"=M", IDENTITY_NOISE}, /* a late beacon text may hold any words */
    {"=E", IDENTITY_NOISE},
    {"=B#", IDENTITY_AMPLIFIER_MODE},
    {"JUMA-TRX2", IDENTITY_TEST_MODE},
    {"SCAF", IDENTITY_TEST_MODE},
    {"JUMA-TX", IDENTITY_TERMINAL_MODE},
    {"beacon", IDENTITY_TERMINAL_MODE},
    {"[COMMAND TABLE]", IDENTITY_COMMAND_TABLE},
    {"copyright", IDENTITY_MENU},
    {"command", IDENTITY_MENU},
    {"menu", IDENTITY_MENU},
};

#define TERMINAL_MODE                                                                              \
    "A JUMA TX136 or TX500 answered in Terminal mode, where single letters transmit and change "   \
    "settings. On its panel, set the port mode to RS232 = TX136/500; then use -r tx136 or "        \
    "-r tx500."
#define CAT_REMEDY                                                                                 \
    "On its panel, hold DISPLAY and set RS-232 to Kenwood CAT for -r trx2-kenwood, or to Yaesu "   \
    "CAT for -r trx2-yaesu."
#define TEST_MODE "A JUMA TRX-2 answered in Test mode, which cannot operate it. " CAT_REMEDY

static const char *const modes[] = {
    [IDENTITY_AMPLIFIER_MODE] = "A JUMA TRX-2 is sending band messages for its amplifier (port "
                                "mode JUMA TRX2). " CAT_REMEDY,
    [IDENTITY_MENU] = TERMINAL_MODE,
    [IDENTITY_COMMAND_TABLE] = TEST_MODE,
    [IDENTITY_TERMINAL_MODE] = TERMINAL_MODE,
    [IDENTITY_TEST_MODE] = TEST_MODE,
    [IDENTITY_FOREIGN] = NULL,
};

#define ANY_TENTEC "-r pegasus, -r jupiter or -r argonaut-v"

static const struct {
    const char *who;
    const char *flag;
} radios[] = {
    [IDENTITY_REFUSAL] = {"A Ten-Tec radio", ANY_TENTEC},
    [IDENTITY_MONITOR] = {"A Ten-Tec Pegasus", "-r pegasus"},
    [IDENTITY_STARTED] = {"A Ten-Tec radio", ANY_TENTEC},
    [IDENTITY_PEGASUS] = {"A Ten-Tec Pegasus", "-r pegasus"},
    [IDENTITY_JUPITER] = {"A Ten-Tec Jupiter", "-r jupiter"},
    [IDENTITY_ARGONAUT] = {"A Ten-Tec Argonaut V", "-r argonaut-v"},
    [IDENTITY_KENWOOD] = {"A JUMA TRX-2 in Kenwood CAT mode", "-r trx2-kenwood"},
    [IDENTITY_YAESU] = {"A JUMA TRX-2 in Yaesu CAT mode", "-r trx2-yaesu"},
    [IDENTITY_TX136] = {"A JUMA TX136", "-r tx136"},
    [IDENTITY_TX500] = {"A JUMA TX500", "-r tx500"},
    [IDENTITY_TX_TWO_BAND] = {"A two-band JUMA TX136/TX500", "-r tx136 or -r tx500"},
    [IDENTITY_TX_UNKNOWN] = {"A JUMA TX136 or TX500", "-r tx136 or -r tx500"},
    [IDENTITY_FOREIGN] = {"Another model", "-r hamlib with a rigctld"},
};

static bool fits_here(const char *text, const char *pattern)
{
    for (; *pattern && *pattern != '$'; pattern++, text++) {
        if (*pattern == '#' ? !text_is_digit(*text) : text_upper(*text) != text_upper(*pattern)) {
            return false;
        }
    }
    return !*pattern || !*text;
}

static enum identity_kind classify(const char *line)
{
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        for (const char *at = line; *at; at++) {
            if (fits_here(at, signs[i].pattern)) {
                return signs[i].kind;
            }
        }
    }
    return strcmp(line, "Z") == 0 ? IDENTITY_REFUSAL : IDENTITY_NOISE;
}

static bool is_answer(enum identity_kind kind)
{
    return kind > IDENTITY_COMMAND_TABLE;
}

/* Returns whether it ends the wait. */
static bool note(struct adapter_id *identity, enum identity_kind kind, const char *line)
{
    if (is_answer(kind) || kind >= identity->kind) {
        identity->kind = kind;
        text_copy(identity->answer, sizeof identity->answer, line);
    }
    return is_answer(kind) || (kind == IDENTITY_REFUSAL && identity->refusal_ends_wait);
}

static bool end_line(struct adapter_id *identity)
{
    identity->line[identity->line_length] = '\0';
    identity->line_length = 0;
    const char *line = text_trim(identity->line);
    return *line && note(identity, classify(line), line);
}

static bool hear_byte(struct adapter_id *identity, uint8_t byte)
{
    int64_t hz;
    if (identity->count < sizeof identity->first) {
        identity->first[identity->count] = byte;
    }
    if (++identity->count == sizeof identity->first && identity_yaesu_hz(identity->first, &hz)) {
        identity->line_length = 0;
        return note(identity, IDENTITY_YAESU, "");
    }
    if (byte == CR || byte == '\n') {
        return end_line(identity);
    }
    if (identity->line_length == sizeof identity->line - 1) {
        /* An answer may follow any amount of noise. */
        memmove(identity->line, identity->line + 1, --identity->line_length);
    }
    identity->line[identity->line_length++] = (char)(byte >= ' ' && byte < 0x7F ? byte : '?');
    return byte == ';' && end_line(identity);
}

enum progress identity_ask(struct adapter_id *identity, struct exchange *out, const char *probe,
                           int timeout_ms)
{
    if (is_answer(identity->kind) || identity->refusal_ends_wait) {
        identity->kind = IDENTITY_NOTHING;
    }
    identity->listening = true;
    identity->count = 0;
    exchange_add_text(out, probe);
    out->may_be_silent = true;
    return exchange_await(out, USUAL_ANSWER, timeout_ms, "identification");
}

/* Run together with a probe and heard at the wrong baud rate, it could key a TRX-2 in Yaesu mode.
 */
enum progress identity_clear_line(struct adapter_id *identity, struct exchange *out,
                                  const char *byte)
{
    identity->listening = true;
    exchange_add_text(out, byte);
    out->pause_ms = GAP_MS;
    return exchange_tell(out, "clear the line");
}

size_t identity_hear(struct adapter_id *identity, const uint8_t *bytes, size_t length, bool *ended)
{
    size_t used = 0;
    *ended = false;
    while (used < length && !*ended) {
        *ended = hear_byte(identity, bytes[used++]);
    }
    return used;
}

size_t identity_decode(struct radio *radio, struct adapter_id *identity, const uint8_t *bytes,
                       size_t length)
{
    bool ended;
    size_t used = identity_hear(identity, bytes, length, &ended);
    if (ended) {
        radio_answer(radio, OUTCOME_DONE);
    }
    return used;
}

bool identity_settled(const struct adapter_id *identity)
{
    return identity->kind >= IDENTITY_AMPLIFIER_MODE && identity->kind != IDENTITY_STARTED;
}

bool identity_yaesu_hz(const uint8_t *reply, int64_t *hz)
{
    *hz = 0;
    for (int i = 0; i < 8; i++) {
        int digit = reply[i / 2] >> (i % 2 ? 0 : 4) & 0x0F;
        if (digit > 9) {
            return false;
        }
        *hz = (*hz + digit) * 10;
    }
    return *hz <= YAESU_TOP_HZ;
}

enum progress identity_refuse(const struct radio *radio, struct adapter_id *identity,
                              struct radio_op *op)
{
    end_line(identity);
    identity->listening = false;
    enum identity_kind kind = identity->kind;
    const char *remedy = radio->driver->silence_remedy;
    if (kind == IDENTITY_NOTHING) {
        return OP_FAIL(op, FAIL_UNREACHABLE, "No reply from the %s. %s", radio->caps.title, remedy);
    }
    if (kind == IDENTITY_NOISE) {
        return OP_FAIL(op, FAIL_UNREACHABLE, "The reply \"%.24s\" is not from the %s. %s",
                       identity->answer, radio->caps.title, remedy);
    }
    if (modes[kind]) {
        return OP_FAIL(op, FAIL_UNREACHABLE, "%s", modes[kind]);
    }
    char quote[LONGEST_ANSWER + 8] = "";
    if (identity->answer[0]) {
        text_format(quote, sizeof quote, " (\"%.*s\")", LONGEST_ANSWER, identity->answer);
    }
    return OP_FAIL(op, FAIL_UNREACHABLE, "%s answered%s, where -r %s was given. Use %s.",
                   radios[kind].who, quote, radio->driver->name, radios[kind].flag);
}
