#include "radio/identify.h"

#include <string.h>

#include "base/text.h"
#include "radio/exchange.h"

enum { GAP_MS = 10, USUAL_ANSWER = 15, LONGEST_ANSWER = 44, YAESU_TOP_HZ = 30000000 };

/* In a pattern '#' is a digit, and '$' the end of the line. The first that fits decides. */
static const struct {
    const char *pattern;
    enum identity_kind kind;
} patterns[] = {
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
#define AMPLIFIER_MODE                                                                             \
    "A JUMA TRX-2 is sending band messages for its amplifier (port mode JUMA TRX2). " CAT_REMEDY

#define ANY_TENTEC "-r pegasus, -r jupiter or -r argonaut-v"
#define ANY_TX136 "-r tx136 or -r tx500"

struct kind_info {
    int hint_rank;          /* a hint replaces one of the same or a lower rank */
    bool is_answer;         /* it ends the wait, and replaces any hint or earlier answer */
    bool settles;           /* see identify_settled */
    const char *wrong_mode; /* the whole message, for a radio whose port is in another mode; */
    const char *who;        /* otherwise the radio, and the flag that drives it */
    const char *flag;
};

#define ANSWER .is_answer = true, .settles = true

static const struct kind_info kinds[] = {
    [IDENTITY_NOTHING] = {.hint_rank = 0},
    [IDENTITY_NOISE] = {.hint_rank = 1},
    [IDENTITY_REFUSAL] = {.hint_rank = 2, .who = "A Ten-Tec radio", .flag = ANY_TENTEC},
    [IDENTITY_AMPLIFIER_MODE] = {.hint_rank = 3, .settles = true, .wrong_mode = AMPLIFIER_MODE},
    [IDENTITY_MENU] = {.hint_rank = 4, .settles = true, .wrong_mode = TERMINAL_MODE},
    [IDENTITY_COMMAND_TABLE] = {.hint_rank = 5, .settles = true, .wrong_mode = TEST_MODE},
    [IDENTITY_TERMINAL_MODE] = {ANSWER, .wrong_mode = TERMINAL_MODE},
    [IDENTITY_TEST_MODE] = {ANSWER, .wrong_mode = TEST_MODE},
    [IDENTITY_MONITOR] = {ANSWER, .who = "A Ten-Tec Pegasus", .flag = "-r pegasus"},
    [IDENTITY_STARTED] = {.is_answer = true, .who = "A Ten-Tec radio", .flag = ANY_TENTEC},
    [IDENTITY_PEGASUS] = {ANSWER, .who = "A Ten-Tec Pegasus", .flag = "-r pegasus"},
    [IDENTITY_JUPITER] = {ANSWER, .who = "A Ten-Tec Jupiter", .flag = "-r jupiter"},
    [IDENTITY_ARGONAUT] = {ANSWER, .who = "A Ten-Tec Argonaut V", .flag = "-r argonaut-v"},
    [IDENTITY_KENWOOD] = {ANSWER, .who = "A JUMA TRX-2 in Kenwood CAT mode",
                          .flag = "-r trx2-kenwood"},
    [IDENTITY_YAESU] = {ANSWER, .who = "A JUMA TRX-2 in Yaesu CAT mode", .flag = "-r trx2-yaesu"},
    [IDENTITY_TX136] = {ANSWER, .who = "A JUMA TX136", .flag = "-r tx136"},
    [IDENTITY_TX500] = {ANSWER, .who = "A JUMA TX500", .flag = "-r tx500"},
    [IDENTITY_TX_TWO_BAND] = {ANSWER, .who = "A two-band JUMA TX136/TX500", .flag = ANY_TX136},
    [IDENTITY_TX_UNKNOWN] = {ANSWER, .who = "A JUMA TX136 or TX500", .flag = ANY_TX136},
    [IDENTITY_FOREIGN] = {ANSWER, .who = "Another model", .flag = "-r hamlib with a rigctld"},
};

static bool matches_at(const char *text, const char *pattern)
{
    for (; *pattern && *pattern != '$'; pattern++, text++) {
        bool matches =
            *pattern == '#' ? text_is_digit(*text) : text_upper(*text) == text_upper(*pattern);
        if (!matches) {
            return false;
        }
    }
    return *pattern != '$' || *text == '\0';
}

static enum identity_kind classify(const char *line)
{
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        for (const char *at = line; *at; at++) {
            if (matches_at(at, patterns[i].pattern)) {
                return patterns[i].kind;
            }
        }
    }
    return strcmp(line, "Z") == 0 ? IDENTITY_REFUSAL : IDENTITY_NOISE;
}

static bool is_answer(enum identity_kind kind)
{
    return kinds[kind].is_answer;
}

static bool replaces(enum identity_kind kind, enum identity_kind earlier)
{
    if (is_answer(kind)) {
        return true;
    }
    return !is_answer(earlier) && kinds[kind].hint_rank >= kinds[earlier].hint_rank;
}

/* Returns whether it ends the wait. */
static bool note(struct identity *identity, enum identity_kind kind, const char *line)
{
    if (replaces(kind, identity->kind)) {
        identity->kind = kind;
        text_copy(identity->answer, sizeof identity->answer, line);
    }
    return is_answer(kind) || (kind == IDENTITY_REFUSAL && identity->refusal_ends_wait);
}

static bool end_line(struct identity *identity)
{
    identity->line[identity->line_length] = '\0';
    identity->line_length = 0;
    const char *line = text_trim(identity->line);
    return *line && note(identity, classify(line), line);
}

static bool hear_byte(struct identity *identity, uint8_t byte)
{
    int64_t hz;
    if (identity->count < sizeof identity->first) {
        identity->first[identity->count] = byte;
    }
    if (++identity->count == sizeof identity->first && identify_yaesu_hz(identity->first, &hz)) {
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

enum progress identify_ask(struct identity *identity, struct exchange *out, const char *probe,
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

/* The pause matters: joined to a probe and heard at the wrong baud rate, the byte could key a TRX-2
 * in Yaesu mode. */
enum progress identify_clear_line(struct identity *identity, struct exchange *out, const char *byte)
{
    identity->listening = true;
    exchange_add_text(out, byte);
    out->pause_ms = GAP_MS;
    return exchange_tell(out, "clear the line");
}

size_t identify_hear(struct identity *identity, const uint8_t *bytes, size_t length, bool *ended)
{
    size_t used = 0;
    *ended = false;
    while (used < length && !*ended) {
        *ended = hear_byte(identity, bytes[used++]);
    }
    return used;
}

size_t identify_decode(struct radio *radio, struct identity *identity, const uint8_t *bytes,
                       size_t length)
{
    bool ended;
    size_t used = identify_hear(identity, bytes, length, &ended);
    if (ended) {
        radio_answer(radio, OUTCOME_DONE);
    }
    return used;
}

bool identify_settled(const struct identity *identity)
{
    return kinds[identity->kind].settles;
}

bool identify_yaesu_hz(const uint8_t *reply, int64_t *hz)
{
    *hz = 0;
    for (int i = 0; i < 8; i++) {
        int digit = i % 2 == 0 ? reply[i / 2] >> 4 : reply[i / 2] & 0x0F;
        if (digit > 9) {
            return false;
        }
        *hz = (*hz + digit) * 10;
    }
    return *hz <= YAESU_TOP_HZ;
}

enum progress identify_refuse(const struct radio *radio, struct identity *identity,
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
    if (kinds[kind].wrong_mode) {
        return OP_FAIL(op, FAIL_UNREACHABLE, "%s", kinds[kind].wrong_mode);
    }
    char quote[LONGEST_ANSWER + 8] = "";
    if (identity->answer[0]) {
        text_format(quote, sizeof quote, " (\"%.*s\")", LONGEST_ANSWER, identity->answer);
    }
    return OP_FAIL(op, FAIL_UNREACHABLE, "%s answered%s, where -r %s was given. Use %s.",
                   kinds[kind].who, quote, radio->driver->name, kinds[kind].flag);
}
