/* The transmitter's own keyer, which sends stored text and obeys the escapes in it. */
#include <string.h>

#include "base/text.h"
#include "sim/tx136.h"

#define LETTER_GAP_DOTS 3
#define SPACE_DOTS 6
#define FINAL_HANG_US (10 * US_PER_MS)
#define PLAIN_CARRIER "~"

/* NULL for a character that is sent as a space. */
static const char *elements_of(char character)
{
    static const char *const codes[UINT8_MAX + 1] = {
        ['A'] = ".-",     ['B'] = "-...",    ['C'] = "-.-.",   ['D'] = "-..",    ['E'] = ".",
        ['F'] = "..-.",   ['G'] = "--.",     ['H'] = "....",   ['I'] = "..",     ['J'] = ".---",
        ['K'] = "-.-",    ['L'] = ".-..",    ['M'] = "--",     ['N'] = "-.",     ['O'] = "---",
        ['P'] = ".--.",   ['Q'] = "--.-",    ['R'] = ".-.",    ['S'] = "...",    ['T'] = "-",
        ['U'] = "..-",    ['V'] = "...-",    ['W'] = ".--",    ['X'] = "-..-",   ['Y'] = "-.--",
        ['Z'] = "--..",   ['0'] = "-----",   ['1'] = ".----",  ['2'] = "..---",  ['3'] = "...--",
        ['4'] = "....-",  ['5'] = ".....",   ['6'] = "-....",  ['7'] = "--...",  ['8'] = "---..",
        ['9'] = "----.",  ['#'] = ".-.-.",   ['*'] = "...-.-", ['&'] = ".-...",  ['!'] = "-.-.-",
        ['('] = "-.--.",  [')'] = "-.--.-",  ['"'] = ".-..-.", ['+'] = ".-.-.",  ['\''] = ".----.",
        [','] = "--..--", ['$'] = "...-..-", ['-'] = "-....-", ['.'] = ".-.-.-", ['/'] = "-..-.",
        [':'] = "---...", [';'] = "-.-.-.",  ['='] = "-...-",  ['?'] = "..--..", ['@'] = ".--.-.",
        ['_'] = "..--.-", [0xC4] = ".-.-",   [0xC5] = ".--.-", [0xD6] = "---.",  [0xDC] = "..--",
    };
    uint8_t code = (uint8_t)text_upper(character);
    return codes[code >= 0xE0 ? code - 0x20 : code];
}

static int64_t emission(const struct sim_tx136 *radio)
{
    return sim_tx136_is_later(radio) ? radio->now.emission : SIM_TX136_CW;
}

static bool is_slow_morse(const struct sim_tx136 *radio)
{
    return emission(radio) == SIM_TX136_QRSS || emission(radio) == SIM_TX136_DFCW;
}

int64_t sim_tx136_beacon_dot_us(const struct sim_tx136 *radio)
{
    return is_slow_morse(radio) ? radio->now.dot_s * US_PER_S : 12 * US_PER_S / radio->now.speed;
}

static void rewind_round(struct sim *sim)
{
    struct sim_tx136 *radio = sim->radio;
    struct sim_tx136_beacon *beacon = &radio->beacon;
    bool digital = emission(radio) != SIM_TX136_CW && !is_slow_morse(radio);
    beacon->position = digital ? strlen(beacon->text) : 0;
    beacon->elements = digital ? PLAIN_CARRIER : "";
    beacon->round_start_us = sim->now_us;
}

void sim_tx136_beacon_load(struct sim *sim, const char *text)
{
    struct sim_tx136 *radio = sim->radio;
    struct buf expanded = {0};
    for (; *text; text++) {
        if (sim_tx136_is_later(radio) && (text_starts(text, "#C") || text_starts(text, "#L"))) {
            text++;
            buf_add_text(&expanded, text_upper(*text) == 'C' ? radio->call : radio->locator);
        } else {
            buf_add_char(&expanded, *text);
        }
    }
    text_copy(radio->beacon.text, sizeof radio->beacon.text, buf_text(&expanded));
    buf_free(&expanded);
    radio->beacon.carrier = false;
    radio->beacon.next_us = sim->now_us;
    rewind_round(sim);
}

void sim_tx136_beacon_start(struct sim *sim, const char *text, int64_t rounds, bool restores)
{
    struct sim_tx136 *radio = sim->radio;
    radio->beacon.restores = restores;
    radio->beacon.operate_before = radio->now.operate;
    radio->beacon.keyer_before = radio->now.keyer;
    radio->now.operate = SIM_TX136_OPERATE;
    radio->now.keyer = SIM_TX136_BEACON_KEYER;
    radio->rounds = rounds;
    sim_tx136_beacon_load(sim, text);
}

void sim_tx136_beacon_stop(struct sim *sim)
{
    struct sim_tx136 *radio = sim->radio;
    if (radio->rounds == 0) {
        return;
    }
    radio->rounds = 0;
    radio->beacon.carrier = false;
    radio->hang_until_us = sim->now_us + FINAL_HANG_US;
    if (radio->beacon.restores) {
        radio->now.operate = radio->beacon.operate_before;
        radio->now.keyer = radio->beacon.keyer_before;
    }
}

/* Takes that many characters whether they are digits or not. */
static int64_t take_number(struct sim_tx136_beacon *beacon, size_t digits)
{
    const char *text = beacon->text + beacon->position;
    size_t length = strnlen(text, digits);
    beacon->position += length;
    return sim_tx136_number(text, length);
}

static void obey_escape(struct sim *sim)
{
    struct sim_tx136 *radio = sim->radio;
    struct sim_tx136_beacon *beacon = &radio->beacon;
    bool later = sim_tx136_is_later(radio);
    char letter = text_upper(beacon->text[beacon->position]);
    if (letter != '\0') {
        beacon->position++;
    }
    if (letter == 'P') {
        sim_tx136_set_power(radio, take_number(beacon, 1));
    } else if (letter == 'S') {
        sim_tx136_set_speed(radio, take_number(beacon, 3));
    } else if (letter == 'F') {
        sim_tx136_set_freq(sim, take_number(beacon, 6));
    } else if (letter == 'X' && !later) {
        radio->now.spare = take_number(beacon, 1) != 0;
    } else if (letter == 'G' && later) {
        radio->now.emission = min_i64(take_number(beacon, 1), SIM_TX136_REMOTE - 1);
    } else if (letter == 'D' && later) {
        radio->now.dot_s = clamp_i64(take_number(beacon, 3), 1, 120);
    } else if (letter == 'R' && later) {
        radio->now.shift = clamp_i64(take_number(beacon, 2), 1, 50);
    } else if (letter == 'C' && later) {
        beacon->elements = PLAIN_CARRIER;
    }
}

/* These return the time until the next step. */
static int64_t end_round(struct sim *sim)
{
    struct sim_tx136 *radio = sim->radio;
    if (radio->rounds == 1) {
        sim_tx136_beacon_stop(sim);
        return 0;
    }
    if (radio->rounds != SIM_TX136_ENDLESS) {
        radio->rounds--;
    }
    bool empty = radio->beacon.round_start_us == sim->now_us;
    int64_t pause_us = empty ? sim_tx136_beacon_dot_us(radio) : 0;
    rewind_round(sim);
    radio->beacon.round_start_us += pause_us;
    return pause_us;
}

static int64_t take_character(struct sim *sim)
{
    struct sim_tx136 *radio = sim->radio;
    struct sim_tx136_beacon *beacon = &radio->beacon;
    char character = beacon->text[beacon->position];
    if (!character) {
        return end_round(sim);
    }
    beacon->position++;
    if (character == '\\') {
        obey_escape(sim);
    } else if (elements_of(character)) {
        beacon->elements = elements_of(character);
    } else {
        return SPACE_DOTS * sim_tx136_beacon_dot_us(radio);
    }
    return 0;
}

static int64_t key_down(struct sim_tx136 *radio)
{
    char element = *radio->beacon.elements++;
    radio->beacon.carrier = true;
    if (element == PLAIN_CARRIER[0]) {
        return radio->carrier_ms * US_PER_MS;
    }
    bool is_long = element == '-' && emission(radio) != SIM_TX136_DFCW;
    return (is_long ? 3 : 1) * sim_tx136_beacon_dot_us(radio);
}

static int64_t key_up(struct sim_tx136 *radio)
{
    radio->beacon.carrier = false;
    return (*radio->beacon.elements ? 1 : LETTER_GAP_DOTS) * sim_tx136_beacon_dot_us(radio);
}

void sim_tx136_beacon_step(struct sim *sim)
{
    struct sim_tx136 *radio = sim->radio;
    struct sim_tx136_beacon *beacon = &radio->beacon;
    int64_t wait_us = 0;
    if (beacon->carrier) {
        wait_us = key_up(radio);
    } else if (*beacon->elements) {
        wait_us = key_down(radio);
    } else {
        wait_us = take_character(sim);
    }
    beacon->next_us = sim->now_us + wait_us;
}
