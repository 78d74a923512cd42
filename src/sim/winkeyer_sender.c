/* The simulated WinKeyer's Morse: its buffer, key, PTT, echo and status. */
#include <string.h>

#include "base/text.h"
#include "sim/log.h"
#include "sim/winkeyer.h"

enum { OUTPUT_PTT = 0x01, OUTPUT_KEYS = 0x0C, ECHO_TEXT = 0x04, ECHO_PADDLE = 0x40 };
enum { STATUS = 0xC0, XOFF = 0x01, BREAK_IN = 0x02, BUSY = 0x04, KEY_DOWN = 0x08 };
enum { K3NG_XOFF_ABOVE = 20, K3NG_XON_BELOW = 10 };

/* A dot leads from place n to 2n, and a dash to 2n + 1. */
static void add_code(char *code, size_t size, char character)
{
    static const char tree[] = "**ETIANMSURWDKGOHVF*L*PJBXCYZQ**54*3***2**+****16=/*****7***8*90"
                               "************?********.***********-*****************,";
    const char *found = character == '*' ? NULL : strchr(tree, character);
    char own[8] = "";
    size_t first = sizeof own - 1;
    for (size_t place = found ? (size_t)(found - tree) : 0; place > 1; place /= 2) {
        own[--first] = place % 2 ? '-' : '.';
    }
    text_copy(code + strlen(code), size - strlen(code), own + first);
}

int64_t sim_winkeyer_knob_wpm(const struct sim_winkeyer *keyer)
{
    return keyer->knob_slowest + divide_rounded(keyer->knob_range * keyer->knob_percent, 100);
}

static int64_t dot_us(const struct sim_winkeyer *keyer)
{
    int64_t wpm = keyer->queued_wpm ? keyer->queued_wpm : keyer->wpm;
    return 1200 * US_PER_MS / clamp_i64(wpm ? wpm : sim_winkeyer_knob_wpm(keyer), 5, 99);
}

static int64_t weight_us(const struct sim_winkeyer *keyer)
{
    return dot_us(keyer) * (clamp_i64(keyer->weight, 10, 90) - 50) / 50;
}

static void enter(struct sim *sim, enum sim_winkeyer_phase phase, int64_t length_us)
{
    struct sim_winkeyer *keyer = sim->radio;
    keyer->phase = phase;
    keyer->phase_end_us = sim->now_us + length_us;
}

void sim_winkeyer_report(struct sim *sim, bool asked)
{
    struct sim_winkeyer *keyer = sim->radio;
    size_t above = keyer->k3ng ? K3NG_XOFF_ABOVE : SIM_WINKEYER_BUFFER * 2 / 3;
    size_t below = keyer->k3ng ? K3NG_XON_BELOW : above + 1;
    keyer->xoff = keyer->count > above || (keyer->xoff && keyer->count >= below);
    bool hidden = keyer->k3ng && keyer->paddling;
    uint8_t status = STATUS | (keyer->xoff || keyer->force_xoff ? XOFF : 0) |
                     (keyer->paddling && !hidden ? BREAK_IN : 0) |
                     (keyer->phase != WK_IDLE && !hidden ? BUSY : 0) |
                     (keyer->key_held && !keyer->wk2_mode ? KEY_DOWN : 0);
    if (keyer->host_open && (asked || status != keyer->reported)) {
        sim_model_say(sim, "%c", status);
    }
    keyer->reported = status;
}

static void echo(struct sim *sim)
{
    struct sim_winkeyer *keyer = sim->radio;
    bool wanted = keyer->host_open && (keyer->mode & (keyer->paddling ? ECHO_PADDLE : ECHO_TEXT)) &&
                  keyer->characters[0] && (!keyer->characters[1] || keyer->echo_prosigns);
    if (wanted && !sim_model_fault_occurs(sim, &keyer->lose_echo, "lose-echo")) {
        sim_model_say(sim, "%s", keyer->characters);
    }
    keyer->characters[0] = '\0';
}

static void record(struct sim *sim)
{
    struct sim_winkeyer *keyer = sim->radio;
    char text[8];
    text_format(text, sizeof text, keyer->characters[1] ? "<%s>" : "%s", keyer->characters);
    size_t used = strlen(keyer->sent);
    text_copy(keyer->sent + used, sizeof keyer->sent - used, text);
    sim_log(sim, "%s %s", keyer->paddling ? "paddled" : "sent", text[0] == ' ' ? "space" : text);
}

static uint8_t take(struct sim_winkeyer *keyer)
{
    uint8_t byte = keyer->buffer[0];
    memmove(keyer->buffer, keyer->buffer + 1, --keyer->count);
    return byte;
}

static void start_mark(struct sim *sim)
{
    const struct sim_winkeyer *keyer = sim->radio;
    int dots = keyer->code[keyer->element] == '-' ? 3 : 1;
    enter(sim, WK_MARK, dots * dot_us(keyer) + weight_us(keyer));
}

static void start_character(struct sim *sim, uint8_t byte)
{
    struct sim_winkeyer *keyer = sim->radio;
    keyer->characters[0] = (char)(byte == WK_MERGE ? take(keyer) : byte);
    keyer->characters[1] = (char)(byte == WK_MERGE ? take(keyer) : 0);
    keyer->code[0] = '\0';
    keyer->element = 0;
    for (const char *character = keyer->characters; *character; character++) {
        add_code(keyer->code, sizeof keyer->code, *character);
    }
    if (byte == ' ') {
        record(sim);
        enter(sim, WK_LETTER_GAP, 4 * dot_us(keyer));
    } else if (!keyer->code[0]) {
        keyer->characters[0] = '\0';
        enter(sim, WK_LETTER_GAP, byte == '|' ? dot_us(keyer) / 2 : 0);
    } else if ((keyer->outputs & OUTPUT_PTT) && !keyer->auto_ptt) {
        keyer->auto_ptt = true;
        enter(sim, WK_LEAD, keyer->lead_ms * US_PER_MS);
    } else {
        start_mark(sim);
    }
}

static void start_next(struct sim *sim)
{
    struct sim_winkeyer *keyer = sim->radio;
    keyer->phase = WK_IDLE;
    while (keyer->phase == WK_IDLE && keyer->count > 0) {
        uint8_t byte = take(keyer);
        if (byte == WK_QUEUED_SPEED || byte == WK_END_QUEUED_SPEED) {
            keyer->queued_wpm = byte == WK_QUEUED_SPEED ? take(keyer) : 0;
        } else if (byte == WK_QUEUED_PTT) {
            keyer->ptt_held = take(keyer) != 0;
        } else {
            start_character(sim, byte);
        }
    }
    keyer->paddling &= keyer->phase != WK_IDLE;
}

void sim_winkeyer_queue(struct sim *sim, const uint8_t *bytes, size_t length)
{
    struct sim_winkeyer *keyer = sim->radio;
    if (keyer->count + length > SIM_WINKEYER_BUFFER) {
        sim->overruns++;
        return;
    }
    memcpy(keyer->buffer + keyer->count, bytes, length);
    keyer->count += length;
    if (keyer->phase == WK_IDLE) {
        start_next(sim);
    }
}

/* The character that was cut off is still echoed. */
void sim_winkeyer_clear(struct sim *sim)
{
    struct sim_winkeyer *keyer = sim->radio;
    echo(sim);
    keyer->count = 0;
    keyer->phase = WK_IDLE;
    keyer->paddling = false;
    keyer->ptt_off_us = sim->now_us;
}

void sim_winkeyer_paddle(struct sim *sim, const char *text)
{
    struct sim_winkeyer *keyer = sim->radio;
    keyer->characters[0] = '\0';
    sim_winkeyer_clear(sim);
    keyer->key_held = false;
    keyer->paddling = true;
    if (keyer->k3ng && keyer->host_open) {
        sim_model_say(sim, "%c%c", STATUS | BUSY | BREAK_IN, STATUS);
        keyer->reported = STATUS;
    }
    for (; *text; text++) {
        sim_winkeyer_queue(sim, &(uint8_t){(uint8_t)text_upper(*text)}, 1);
    }
    sim_winkeyer_report(sim, false);
}

static void end_mark(struct sim *sim)
{
    struct sim_winkeyer *keyer = sim->radio;
    bool last = !keyer->code[++keyer->element];
    keyer->ptt_off_us = sim->now_us + keyer->tail_ms * US_PER_MS;
    enter(sim, last ? WK_LETTER_GAP : WK_ELEMENT_GAP,
          (last ? 3 : 1) * dot_us(keyer) - weight_us(keyer));
    if (last) {
        record(sim);
    }
    if (last && !keyer->k3ng) {
        echo(sim);
    }
}

int64_t sim_winkeyer_deadline_us(const struct sim *sim)
{
    const struct sim_winkeyer *keyer = sim->radio;
    if (keyer->phase != WK_IDLE) {
        return keyer->phase_end_us;
    }
    return keyer->auto_ptt ? keyer->ptt_off_us : NEVER;
}

void sim_winkeyer_wake(struct sim *sim)
{
    struct sim_winkeyer *keyer = sim->radio;
    switch (keyer->phase) {
    case WK_IDLE:
        keyer->auto_ptt = false;
        break;
    case WK_LEAD:
    case WK_ELEMENT_GAP:
        start_mark(sim);
        break;
    case WK_MARK:
        end_mark(sim);
        break;
    case WK_LETTER_GAP:
        echo(sim);
        start_next(sim);
        break;
    }
    sim_winkeyer_report(sim, false);
}

void sim_winkeyer_settle(struct sim *sim)
{
    const struct sim_winkeyer *keyer = sim->radio;
    bool held_with_ptt = keyer->key_held && (keyer->outputs & OUTPUT_PTT);
    sim->keyed = (keyer->outputs & OUTPUT_KEYS) && (keyer->key_held || keyer->phase == WK_MARK);
    sim->ptt = keyer->auto_ptt || keyer->ptt_held || held_with_ptt;
    sim->transmitting = sim->ptt || keyer->key_held || keyer->phase != WK_IDLE;
}
