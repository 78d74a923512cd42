/* The host protocol of K1EL's WinKeyer 1 to 3 and its clones, as bytes, and the form of its name.
 */
#ifndef STATION_CW_WINKEYER_PROTOCOL_H
#define STATION_CW_WINKEYER_PROTOCOL_H

#include "station/questions.h"

/* What the echo test carries. It is the no-operation command, so that a keyer which starts up in
 * the middle of the test has no letter to send. */
#define WINKEYER_TEST_BYTE 0x13

enum winkeyer_command {
    WINKEYER_PROBE,      /* ends half a command, empties the buffer, and draws WINKEYER_TEST_BYTE */
    WINKEYER_OPEN,       /* draws the version */
    WINKEYER_END_SETUP,  /* draws the knob's position, the status, and WINKEYER_TEST_BYTE */
    WINKEYER_ASK_STATUS, /* only an open keyer answers */
    WINKEYER_ABORT,
    WINKEYER_CHECK_ABORT, /* draws the status, and then WINKEYER_TEST_BYTE */
    WINKEYER_KEY_DOWN,
    WINKEYER_KEY_UP,
    WINKEYER_END_SPEED_MARK,
    WINKEYER_CLOSE,
    WINKEYER_RESCUE, /* silences and closes it from any state, even the middle of a command */
};

/* What changes while the keyer is open. */
struct winkeyer_settings {
    int wpm;
    int weight;
    int64_t lead_us; /* 0 turns the keyer's PTT output off */
    int64_t tail_us;
};

/* One symbol as the keyer takes it: a character, or two that it runs together. */
struct winkeyer_spelling {
    char characters[3]; /* empty for a bare gap */
    bool echo_is_sure;  /* models differ in whether they echo spaces and prosigns */
};

enum winkeyer_report_kind { WINKEYER_PLAIN, WINKEYER_STATUS, WINKEYER_KNOB, WINKEYER_BUTTONS };

struct winkeyer_report {
    enum winkeyer_report_kind kind;
    int value; /* the byte if it is plain, which is an echo or a reply; the knob's wpm */
    bool xoff;
    bool break_in;
    bool busy;
};

void winkeyer_add_command(struct buf *out, enum winkeyer_command command);

/* What is set once after opening. */
void winkeyer_add_setup(struct buf *out, const struct winkeyer_name *name, int version);

/* The commands that lead from `before` to `wanted`; with NULL, all of them. */
void winkeyer_add_settings(struct buf *out, const struct winkeyer_name *name, int version,
                           const struct winkeyer_settings *before,
                           const struct winkeyer_settings *wanted);

/* A change of speed that waits its turn in the keyer's buffer. */
void winkeyer_add_speed_mark(struct buf *out, int wpm);

/* False if the keyer cannot make the symbol's code. */
bool winkeyer_spell(const struct morse_symbol *symbol, struct winkeyer_spelling *spelling);
void winkeyer_add_spelling(struct buf *out, const struct winkeyer_spelling *spelling);

bool winkeyer_is_version(int byte);

/* `version` is 0 while it is not known. */
struct winkeyer_report winkeyer_decode(uint8_t byte, int version);

#endif
