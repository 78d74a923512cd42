#include "radio/juma/tx136_text.h"

#include <string.h>

#include "base/text.h"

enum {
    ORIGINAL_LIMIT = 237, /* one fewer than the manual says */
    REDEFINED_STORED_LIMIT = 255,
    REDEFINED_MESSAGE_LIMIT = 160,
    FIRST_WITH_DELIMITERS = 103, /* earlier firmware takes '=' and '?' for a new command */
    USUAL_SPEED = 200,
    TOP_SPEED = 500,
    DOT_US = 12000000, /* at a tenth of a word a minute */
};

/* Every character that the radio sends, by its length in dots with the gap after it. */
static const struct {
    int dots;
    const char *characters;
} lengths[] = {
    {4, "E"},
    {6, " IT"},
    {8, "ANS"},
    {10, "DHMRU"},
    {12, "BFGKLVW5"},
    {14, "COPXZ46&\xC4\xDC"},
    {16, "JQY37+/=#\xD6"},
    {18, "28\"-?*!(\xC5"},
    {20, "19$.:;@_"},
    {22, "0'),"},
};

struct escape {
    char letter;
    int digits;
    int low;
    int high;
    unsigned firmwares; /* BIT(enum tx136_firmware) */
    const char *meaning;
};

#define EVERY_FIRMWARE (BIT(TX136_ORIGINAL) | BIT(TX136_REDEFINED))

/* Mode 9 runs a script, which may go to frequencies that nobody has checked. */
static const struct escape escapes[] = {
    {'P', 1, 0, 3, EVERY_FIRMWARE, "a power level"},
    {'S', 3, 1, TOP_SPEED, EVERY_FIRMWARE, "a speed in tenths of wpm"},
    {'F', 6, 0, 0, EVERY_FIRMWARE, "a frequency in Hz"},
    {'X', 1, 0, 1, BIT(TX136_ORIGINAL), "the spare output"},
    {'G', 1, 0, 8, BIT(TX136_REDEFINED), "a mode"},
    {'D', 3, 1, 120, BIT(TX136_REDEFINED), "a dot time in seconds"},
    {'R', 2, 1, 50, BIT(TX136_REDEFINED), "a shift in tenths of Hz"},
    {'C', 0, 0, 0, BIT(TX136_REDEFINED), "a carrier"},
};

/* How far the inspection of a text has come. */
struct inspection {
    const struct radio *radio;
    const char *at;
    int64_t speed;
    int64_t round_us;
    bool untimed;
    struct text_facts *facts;
};

size_t tx136_text_message_limit(const struct radio_caps *caps)
{
    return tx136_link_firmware(caps) == TX136_REDEFINED ? REDEFINED_MESSAGE_LIMIT : ORIGINAL_LIMIT;
}

static uint32_t upper(uint32_t code)
{
    bool lower = (code >= 'a' && code <= 'z') || (code >= 0xE0 && code <= 0xFE);
    return lower ? code - ('a' - 'A') : code;
}

/* Returns 0 for a character that this firmware cannot send. */
static int dots_of(const struct radio_caps *caps, uint32_t code)
{
    bool early = caps->firmware_version > 0 && caps->firmware_version < FIRST_WITH_DELIMITERS;
    uint32_t highest = tx136_link_firmware(caps) == TX136_REDEFINED ? 0x7F : 0xFF;
    bool is_delimiter = code == '=' || code == '?';
    if (code == 0 || code > highest || (early && is_delimiter)) {
        return 0;
    }
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        if (strchr(lengths[i].characters, (int)upper(code))) {
            return lengths[i].dots;
        }
    }
    return 0;
}

static const struct escape *find_escape(const struct radio_caps *caps, char letter)
{
    for (size_t i = 0; i < COUNT_OF(escapes); i++) {
        if (escapes[i].letter == text_upper(letter) &&
            escapes[i].firmwares & BIT(tx136_link_firmware(caps))) {
            return &escapes[i];
        }
    }
    return NULL;
}

static void set_speed(struct inspection *inspection, int64_t speed)
{
    const struct radio_caps *caps = &inspection->radio->caps;
    inspection->speed =
        tx136_link_firmware(caps) == TX136_REDEFINED ? max_i64(speed / 10 * 10, 10) : speed;
}

static void apply_escape(struct inspection *inspection, char letter, int64_t value)
{
    struct text_facts *facts = inspection->facts;
    if (letter == 'S') {
        set_speed(inspection, value);
    } else if (letter == 'F' && facts->freq_count < COUNT_OF(facts->freqs_hz)) {
        facts->freqs_hz[facts->freq_count++] = value;
    } else if (letter == 'C' || (letter == 'G' && value != TX136_MODE_CW)) {
        inspection->untimed = true;
    }
}

/* Too few digits would swallow the text after them, and too large a number would be clamped. */
static bool read_escape(struct inspection *inspection, struct error *error)
{
    const struct radio_caps *caps = &inspection->radio->caps;
    const struct control_caps *dial = &inspection->radio->caps.controls[CTL_FREQ_A];
    const char *start = inspection->at;
    const struct escape *escape = find_escape(caps, start[1]);
    if (!escape) {
        bool plain = start[1] > ' ' && start[1] < 0x7F;
        return FAIL(error, FAIL_INVALID, "\"%.*s\" is no escape. This firmware has %s.",
                    plain ? 2 : 1, start,
                    tx136_link_firmware(caps) == TX136_REDEFINED
                        ? "\\Pn, \\Snnn, \\Fnnnnnn, \\Gn, \\Dnnn, \\Rnn and \\C"
                        : "\\Pn, \\Snnn, \\Fnnnnnn and \\Xn");
    }
    int64_t low = escape->letter == 'F' ? dial->min : escape->low;
    int64_t high = escape->letter == 'F' ? dial->max : escape->high;
    int64_t value = 0;
    int digits = 0;
    for (inspection->at += 2; digits < escape->digits && text_is_digit(*inspection->at); digits++) {
        value = value * 10 + *inspection->at++ - '0';
    }
    if (digits < escape->digits || value < low || value > high) {
        return FAIL(error, FAIL_INVALID, "\"%.*s\" needs %s, written as %0*lld to %lld.",
                    2 + digits, start, escape->meaning, escape->digits, (long long)low,
                    (long long)high);
    }
    apply_escape(inspection, escape->letter, value);
    return true;
}

static bool read_character(struct inspection *inspection, struct error *error)
{
    const struct radio *radio = inspection->radio;
    const struct radio_caps *caps = &radio->caps;
    const char *start = inspection->at;
    uint32_t code = text_next_char(&inspection->at);
    int dots = dots_of(caps, code);
    if (dots == 0 && (code < ' ' || code == TEXT_INVALID || (code >= 0x7F && code <= 0xA0))) {
        return FAIL(error, FAIL_INVALID, "The text holds the byte 0x%02X, which has no Morse code.",
                    (uint8_t)inspection->at[-1]);
    }
    if (dots == 0) {
        return FAIL(error, FAIL_INVALID,
                    "Firmware %s of the %s cannot send \"%.*s\". It takes letters, digits, common "
                    "punctuation, and # * & ! ( for the prosigns AR, SK, AS, KA and KN.",
                    radio->firmware, radio->caps.title, (int)(inspection->at - start), start);
    }
    char next = text_upper(*inspection->at);
    if (tx136_link_firmware(caps) == TX136_REDEFINED && code == '#' &&
        (next == 'C' || next == 'L')) {
        inspection->untimed = true; /* it becomes the call or the locator */
    }
    inspection->round_us += dots * (int64_t)DOT_US / inspection->speed;
    return true;
}

bool tx136_text_inspect(const struct radio *radio, const char *text, struct text_facts *facts,
                        struct error *error)
{
    const struct radio_caps *caps = &radio->caps;
    size_t limit =
        tx136_link_firmware(caps) == TX136_REDEFINED ? REDEFINED_STORED_LIMIT : ORIGINAL_LIMIT;
    size_t length = 0;
    for (const char *at = text; *at; length++) {
        text_next_char(&at);
    }
    if (length > limit) {
        return FAIL(error, FAIL_INVALID, "The text has %zu characters, and the %s keeps %zu.",
                    length, radio->caps.title, limit);
    }
    if (text[strspn(text, " ")] == '\0') {
        return FAIL(error, FAIL_INVALID, "The beacon text is empty. Give one with 'beacon text'.");
    }
    *facts = (struct text_facts){0};
    struct inspection inspection = {.radio = radio, .at = text, .facts = facts};
    set_speed(&inspection, radio->values[CTL_WPM] > 0 ? radio->values[CTL_WPM] : USUAL_SPEED);
    while (*inspection.at) {
        bool valid = *inspection.at == '\\' ? read_escape(&inspection, error)
                                            : read_character(&inspection, error);
        if (!valid) {
            return false;
        }
    }
    facts->round_ms = inspection.untimed ? 0 : divide_rounded(inspection.round_us, 1000);
    return true;
}

/* Returns 0 if there is none. AR is written '+', since '#' can begin a macro. */
static uint32_t symbol_code(const struct radio_caps *caps, const char *text)
{
    static const struct {
        const char *text;
        uint32_t code;
    } prosigns[] = {
        {"<AR>", '+'}, {"<SK>", '*'}, {"<VA>", '*'}, {"<AS>", '&'},
        {"<KA>", '!'}, {"<CT>", '!'}, {"<KN>", '('}, {"<BT>", '='},
    };
    for (size_t i = 0; i < COUNT_OF(prosigns); i++) {
        if (strcmp(text, prosigns[i].text) == 0) {
            return dots_of(caps, prosigns[i].code) ? prosigns[i].code : 0;
        }
    }
    uint32_t code = *text ? text_next_char(&text) : 0;
    bool prosign = code == '#' || code == '*' || code == '!';
    return !*text && !prosign && dots_of(caps, code) ? upper(code) : 0;
}

bool tx136_text_knows_symbol(const struct radio *radio, const char *text)
{
    return symbol_code(&radio->caps, text) != 0;
}

void tx136_text_to_wire(const struct radio_caps *caps, const char *text, char *wire)
{
    size_t length = 0;
    while (*text && length < TX136_TEXT_SIZE - 1) {
        uint32_t code = text_next_char(&text);
        bool keeps_case = tx136_link_firmware(caps) != TX136_REDEFINED && code < 0x80;
        if (code < ' ' || code > 0xFF) {
            code = ' ';
        }
        wire[length++] = (char)(keeps_case ? code : upper(code));
    }
    wire[length] = '\0';
}

void tx136_text_from_wire(const char *wire, char *text, size_t size)
{
    struct buf utf8 = {0};
    for (; *wire; wire++) {
        text_add_char(&utf8, (uint8_t)*wire);
    }
    text_copy(text, size, buf_text(&utf8));
    buf_free(&utf8);
}

bool tx136_text_has_escape(const char *text, char letter)
{
    return text_contains(text, (char[]){'\\', letter, '\0'});
}

size_t tx136_text_from_symbols(const struct radio_caps *caps, const struct radio_symbol *symbols,
                               size_t count, int64_t speed, char *wire)
{
    size_t length = 0;
    size_t word_length = 0; /* these two up to the last space */
    size_t word_count = 0;
    size_t taken = 0;
    for (; taken < count; taken++) {
        char piece[8] = "";
        int64_t wanted = clamp_i64(symbols[taken].wpm_tenths, 1, TOP_SPEED);
        uint32_t code = symbol_code(caps, symbols[taken].text);
        if (wanted != speed) {
            text_format(piece, sizeof piece, "\\S%03d", (int)wanted);
        }
        speed = wanted;
        piece[strlen(piece)] = (char)(code ? code : ' ');
        if (code == ' ' && length > 0) {
            word_length = length;
            word_count = taken + 1;
        }
        if (length + strlen(piece) > tx136_text_message_limit(caps)) {
            break;
        }
        length = (size_t)(stpcpy(wire + length, piece) - wire);
    }
    /* Writing the next piece takes about as long as the space that is left out. */
    bool cut = taken < count && word_count > 0;
    wire[cut ? word_length : length] = '\0';
    return cut ? word_count : taken;
}
