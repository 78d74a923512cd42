#include "station/cw/winkeyer_protocol.h"

#include <string.h>

#include "base/text.h"

enum {
    SET_SPEED = 0x02,
    SET_WEIGHT = 0x03,
    SET_PTT_TIMES = 0x04,
    SET_KNOB_RANGE = 0x05,
    SET_OUTPUTS = 0x09,
    SET_MODE = 0x0E,
    MERGE = 0x1B,
    QUEUE_SPEED = 0x1C,
};

enum { OUTPUT_PTT = 0x01, OUTPUT_SIDETONE = 0x02, OUTPUT_KEY_1 = 0x04, OUTPUT_KEY_2 = 0x08 };
enum { MODE_TEXT_ECHO = 0x04, MODE_SWAP = 0x08, MODE_PADDLE_SHIFT = 4, MODE_PADDLE_ECHO = 0x40 };
enum { STATUS_XOFF = 0x01, STATUS_BREAK_IN = 0x02, STATUS_BUSY = 0x04, STATUS_BUTTONS = 0x08 };
enum { TAG_MASK = 0xC0, TAG_STATUS = 0xC0, TAG_KNOB = 0x80 };
enum { OLDEST_VERSION = 9, FIRST_WK2_VERSION = 20, NEWEST_VERSION = 49 };
enum { KNOB_SLOWEST_WPM = 10, KNOB_RANGE_WPM = 30 };

#define PTT_STEP_US (10 * US_PER_MS)

#define BYTES(...) (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})

/* The rescue is sent several times, and so meets a closed keyer too. That skips all but the
 * commands that begin with 00, and reads the end of the key-up as one. The second 0A completes it
 * as 00 0A, which only selects the status format that it starts with. The rescue must not open the
 * keyer, which may then hear nothing until it has answered. */
static const struct {
    const uint8_t *bytes;
    size_t length;
} commands[] = {
    [WINKEYER_PROBE] = {BYTES(0x13, 0x13, 0x13, 0x0A, 0x00, 0x04, WINKEYER_TEST_BYTE)},
    [WINKEYER_OPEN] = {BYTES(0x00, 0x02)},
    [WINKEYER_END_SETUP] = {BYTES(0x07, 0x15, 0x00, 0x04, WINKEYER_TEST_BYTE)},
    [WINKEYER_ASK_STATUS] = {BYTES(0x15)},
    [WINKEYER_ABORT] = {BYTES(0x0A)},
    [WINKEYER_CHECK_ABORT] = {BYTES(0x15, 0x00, 0x04, WINKEYER_TEST_BYTE)},
    [WINKEYER_KEY_DOWN] = {BYTES(0x0B, 0x01)},
    [WINKEYER_KEY_UP] = {BYTES(0x0B, 0x00)},
    [WINKEYER_END_SPEED_MARK] = {BYTES(0x1E)},
    [WINKEYER_CLOSE] = {BYTES(0x0A, 0x00, 0x03)},
    [WINKEYER_RESCUE] = {BYTES(0x13, 0x13, 0x13, 0x0A, 0x0B, 0x00, 0x0A, 0x00, 0x03)},
};

void winkeyer_add_command(struct buf *out, enum winkeyer_command command)
{
    buf_add(out, commands[command].bytes, commands[command].length);
}

/* Each setting has its own command, since some WinKeyer 3 firmware drops parts of the one that
 * loads them all. The second mode makes it certain what bit 08 of a status byte means. */
void winkeyer_add_setup(struct buf *out, const struct winkeyer_name *name, int version)
{
    unsigned mode = MODE_TEXT_ECHO | MODE_PADDLE_ECHO | (name->swap ? MODE_SWAP : 0) |
                    (unsigned)name->paddle << MODE_PADDLE_SHIFT;
    winkeyer_add_command(out, WINKEYER_KEY_UP); /* An earlier host may have left it down. */
    if (version >= FIRST_WK2_VERSION) {
        buf_add(out, BYTES(0x00, 0x0B));
    }
    buf_add(out, BYTES(SET_MODE, (uint8_t)mode));
    buf_add(out, BYTES(SET_KNOB_RANGE, KNOB_SLOWEST_WPM, KNOB_RANGE_WPM, 0));
}

static uint8_t ptt_steps(int64_t time_us)
{
    return (uint8_t)((time_us + PTT_STEP_US - 1) / PTT_STEP_US);
}

/* The first WinKeyer has one pin for PTT and sidetone. */
static uint8_t outputs_of(const struct winkeyer_name *name, int version, bool ptt)
{
    bool sidetone = name->sidetone && (version >= FIRST_WK2_VERSION || !ptt);
    return (uint8_t)((name->second_output ? OUTPUT_KEY_2 : OUTPUT_KEY_1) | (ptt ? OUTPUT_PTT : 0) |
                     (sidetone ? OUTPUT_SIDETONE : 0));
}

void winkeyer_add_settings(struct buf *out, const struct winkeyer_name *name, int version,
                           const struct winkeyer_settings *before,
                           const struct winkeyer_settings *wanted)
{
    if (!before || before->wpm != wanted->wpm) {
        buf_add(out, BYTES(SET_SPEED, (uint8_t)wanted->wpm));
    }
    if (!before || before->weight != wanted->weight) {
        buf_add(out, BYTES(SET_WEIGHT, (uint8_t)wanted->weight));
    }
    if (!before || before->lead_us != wanted->lead_us || before->tail_us != wanted->tail_us) {
        buf_add(out, BYTES(SET_PTT_TIMES, ptt_steps(wanted->lead_us), ptt_steps(wanted->tail_us)));
        buf_add(out, BYTES(SET_OUTPUTS, outputs_of(name, version, wanted->lead_us > 0)));
    }
}

void winkeyer_add_speed_mark(struct buf *out, int wpm)
{
    buf_add(out, BYTES(QUEUE_SPEED, (uint8_t)wpm));
}

#define LETTERS_AND_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

/* The letter or digit with that code, or NUL. */
static char character_of(const char *code, size_t length)
{
    for (const char *candidate = LETTERS_AND_DIGITS; *candidate; candidate++) {
        const char *its_code = morse_code_of((uint8_t)*candidate);
        if (strlen(its_code) == length && strncmp(its_code, code, length) == 0) {
            return *candidate;
        }
    }
    return '\0';
}

/* Models disagree on the other signs, so those are made by running two characters together. */
bool winkeyer_spell(const struct morse_symbol *symbol, struct winkeyer_spelling *spelling)
{
    const char *text = symbol->text;
    size_t length = strlen(symbol->code);
    *spelling = (struct winkeyer_spelling){.characters = {text[0]}};
    if (length == 0 || strchr(LETTERS_AND_DIGITS ".,?/=+-", text[0])) {
        spelling->echo_is_sure = length > 0;
        return true;
    }
    if (strlen(text) == strlen("<AR>")) {
        *spelling = (struct winkeyer_spelling){.characters = {text[1], text[2]}};
        return true;
    }
    for (size_t cut = 1; cut < length; cut++) {
        spelling->characters[0] = character_of(symbol->code, cut);
        spelling->characters[1] = character_of(symbol->code + cut, length - cut);
        if (spelling->characters[0] && spelling->characters[1]) {
            return true;
        }
    }
    return false;
}

void winkeyer_add_spelling(struct buf *out, const struct winkeyer_spelling *spelling)
{
    if (!spelling->characters[0]) {
        buf_add_text(out, "||||"); /* Each is half a dot of silence. */
        return;
    }
    if (spelling->characters[1]) {
        buf_add_char(out, MERGE);
    }
    buf_add_text(out, spelling->characters);
}

bool winkeyer_is_version(int byte)
{
    return byte >= OLDEST_VERSION && byte <= NEWEST_VERSION && byte != WINKEYER_TEST_BYTE;
}

struct winkeyer_report winkeyer_decode(uint8_t byte, int version)
{
    if ((byte & TAG_MASK) == TAG_KNOB) {
        return (struct winkeyer_report){.kind = WINKEYER_KNOB,
                                        .value = KNOB_SLOWEST_WPM + (byte & ~TAG_MASK)};
    }
    if ((byte & TAG_MASK) != TAG_STATUS) {
        return (struct winkeyer_report){.kind = WINKEYER_PLAIN, .value = byte};
    }
    /* On the first WinKeyer that bit only says that the key is held down. */
    if ((byte & STATUS_BUTTONS) && version >= FIRST_WK2_VERSION) {
        return (struct winkeyer_report){.kind = WINKEYER_BUTTONS};
    }
    return (struct winkeyer_report){.kind = WINKEYER_STATUS,
                                    .xoff = byte & STATUS_XOFF,
                                    .break_in = byte & STATUS_BREAK_IN,
                                    .busy = byte & (STATUS_BUSY | STATUS_BUTTONS)};
}

static bool take_option(struct winkeyer_name *name, const char *word)
{
    static const char *const paddles[] = {[PADDLE_IAMBIC_B] = "iambic-b",
                                          [PADDLE_IAMBIC_A] = "iambic-a",
                                          [PADDLE_ULTIMATIC] = "ultimatic",
                                          [PADDLE_BUG] = "bug"};
    for (enum winkeyer_paddle paddle = 0; paddle < COUNT_OF(paddles); paddle++) {
        if (text_equal(word, paddles[paddle])) {
            name->paddle = paddle;
            return true;
        }
    }
    if (text_equal(word, "swap")) {
        name->swap = true;
    } else if (text_equal(word, "sidetone")) {
        name->sidetone = true;
    } else if (text_equal(word, "output-2")) {
        name->second_output = true;
    } else if (text_equal(word, "9600")) {
        name->baud = 9600;
    } else {
        return false;
    }
    return true;
}

bool winkeyer_parse_name(const char *text, struct winkeyer_name *name, struct error *error)
{
    *name = (struct winkeyer_name){.baud = 1200};
    text_copy(name->device, sizeof name->device, text);
    char *options = name->device;
    strsep(&options, ",");
    for (const char *word = NULL; (word = strsep(&options, ","));) {
        if (!take_option(name, word)) {
            return FAIL(error, FAIL_USAGE,
                        "'%s' is not an option of the WinKeyer. After the device and a comma, give "
                        "iambic-a, iambic-b, ultimatic, bug, swap, sidetone, output-2 or 9600.",
                        word);
        }
    }
    if (text_starts(text, "tcp:") || text_starts(text, "ssh:")) {
        return FAIL(error, FAIL_USAGE,
                    "\"%s\" is not on this machine. A WinKeyer needs a local serial port; for one "
                    "beside a far radio, use --remote.",
                    text);
    }
    return name->device[0] != '\0' ||
           FAIL(error, FAIL_USAGE, "Name the WinKeyer's device, such as /dev/ttyUSB1.");
}
