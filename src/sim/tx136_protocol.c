/* The TX136/500 protocol: a line that starts with ? asks, and one that starts with = sets. */
#include <string.h>

#include "base/text.h"
#include "sim/tx136.h"

#define FIRST_WITH_ONE_OFF 102
#define FIRST_WITH_FREE_TEXT 103
#define MESSAGE_LIMIT 237
#define LATER_MESSAGE_LIMIT 160
#define CALL_LIMIT 10

enum dialects { MAKER = 1, LATER = 2, BOTH = MAKER | LATER };

/* The settings that are a plain number. */
static const struct setting {
    char letter;
    enum dialects dialects;
    size_t offset;
    int low;
    int high;
} settings[] = {
    {'O', BOTH, offsetof(struct sim_tx136_settings, operate), 0, 2},
    {'K', BOTH, offsetof(struct sim_tx136_settings, keyer), 0, 4},
    {'P', BOTH, offsetof(struct sim_tx136_settings, power), 0, 3},
    {'X', BOTH, offsetof(struct sim_tx136_settings, spare), 0, 1},
    {'A', BOTH, offsetof(struct sim_tx136_settings, preamp), 0, 2},
    {'C', BOTH, offsetof(struct sim_tx136_settings, converter), 0, 1},
    {'T', LATER, offsetof(struct sim_tx136_settings, control), 0, 2},
    {'G', LATER, offsetof(struct sim_tx136_settings, emission), 0, SIM_TX136_REMOTE},
    {'D', LATER, offsetof(struct sim_tx136_settings, dot_s), 1, 120},
    {'R', LATER, offsetof(struct sim_tx136_settings, shift), 1, 50},
    {'Q', LATER, offsetof(struct sim_tx136_settings, frame), 0, 5},
    {'N', LATER, offsetof(struct sim_tx136_settings, slot_clock), 0, 3599},
    {'V', LATER, offsetof(struct sim_tx136_settings, gps), 0, 1},
    {'Y', LATER, offsetof(struct sim_tx136_settings, ident), 0, 1},
};

static const struct setting *find_setting(const struct sim_tx136 *radio, char letter)
{
    enum dialects dialect = sim_tx136_is_later(radio) ? LATER : MAKER;
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        if (settings[i].letter == letter && settings[i].dialects & dialect) {
            return &settings[i];
        }
    }
    return NULL;
}

static int64_t *value_of(struct sim_tx136 *radio, const struct setting *setting)
{
    return (int64_t *)&radio->now + setting->offset / sizeof(int64_t);
}

/* NULL if the letter names no text. */
static char *find_text(struct sim_tx136 *radio, char letter)
{
    char *const texts[] = {radio->message, radio->stored, radio->short_text,
                           radio->script,  radio->call,   radio->locator};
    const char *letters = sim_tx136_is_later(radio) ? "MEHUZL" : "M";
    const char *found = letter ? strchr(letters, letter) : NULL;
    return found ? texts[found - letters] : NULL;
}

static void say_identity(struct sim *sim)
{
    const struct sim_tx136 *radio = sim->radio;
    const char *model = radio->is_tx500 ? "JUMA-TX500" : "JUMA-TX136";
    if (sim_tx136_has_two_bands(radio)) {
        model = radio->is_tx500 ? "TX500-136 " : "TX136-500 ";
    }
    sim_model_say(sim, "=II%s, SW %s%s, DATE %s",
                  radio->board == SIM_TX136_UNKNOWN ? "UNKNOWN" : model,
                  sim_tx136_is_later(radio) ? "" : "v", number_text(radio->firmware, 2).text,
                  radio->firmware < FIRST_WITH_ONE_OFF ? "11.10.2008" : "24.03.2010");
}

static void say_information(struct sim *sim, char which)
{
    static const int tenths_watt[] = {40, 150, 350, 600};
    const struct sim_tx136 *radio = sim->radio;
    int64_t forward = sim->keyed ? tenths_watt[radio->now.power] : 0;
    int64_t tenths_amp = divide_rounded(forward, 11);
    if (which == 'P') {
        sim_model_say(sim, "=IP%d", (int)(forward - sim_meter_reflected_power(sim, forward)));
    } else if (which == 'S') {
        sim_model_say(sim, "=IS%d", sim->keyed ? (int)sim_meter_swr(sim) : 0);
    } else if (which == 'B') {
        sim_model_say(sim, "=IB%d", (int)(radio->supply - tenths_amp / 2));
    } else if (which == 'D') {
        sim_model_say(sim, "=ID%d", (int)tenths_amp);
    } else {
        say_identity(sim);
    }
}

static void answer(struct sim *sim, char letter, char which)
{
    struct sim_tx136 *radio = sim->radio;
    bool later = sim_tx136_is_later(radio);
    const struct setting *setting = find_setting(radio, letter);
    const char *text = later && letter == 'M' ? NULL : find_text(radio, letter);
    if (setting) {
        sim_model_say(sim, "=%c%d", letter, (int)*value_of(radio, setting));
    } else if (text) {
        sim_model_say(sim, "=%c%s", letter, text);
    } else if (letter == 'F') {
        sim_model_say(sim, "=F%06d", (int)sim->freq_hz);
    } else if (letter == 'S') {
        sim_model_say(sim, "=S%03d", (int)radio->now.speed);
    } else if (letter == 'T') {
        sim_model_say(sim, "=T%d", (int)sim->transmitting);
    } else if (letter == 'B' && radio->rounds == SIM_TX136_ENDLESS && !later) {
        sim_model_say(sim, "=BC");
    } else if (letter == 'B') {
        sim_model_say(sim, "=B%d", (int)radio->rounds);
    } else if (letter == 'I') {
        say_information(sim, which);
    } else {
        return;
    }
    sim_model_say(sim, radio->crlf ? "\r\n" : "\n\r");
}

static void start_beacon(struct sim *sim, char how)
{
    struct sim_tx136 *radio = sim->radio;
    if (how >= '1' && how <= '9') {
        sim_tx136_beacon_start(sim, radio->message, how - '0', false);
    } else if (how == 'C') {
        sim_tx136_beacon_start(sim, radio->message, SIM_TX136_ENDLESS, false);
    } else if (how == 'T' && radio->firmware >= FIRST_WITH_ONE_OFF) {
        sim_tx136_beacon_start(sim, radio->message, 1, true);
    } else {
        sim_model_forbid(sim, "=B without a known parameter");
        radio->now.operate = SIM_TX136_OPERATE;
        radio->now.keyer = SIM_TX136_BEACON_KEYER;
    }
}

static void start_later_beacon(struct sim *sim, char how)
{
    const struct sim_tx136 *radio = sim->radio;
    const uint32_t text_modes = BIT(SIM_TX136_CW) | BIT(SIM_TX136_QRSS) | BIT(SIM_TX136_DFCW) |
                                BIT(SIM_TX136_JASON) | BIT(SIM_TX136_WSQ2) | BIT(SIM_TX136_JT9);
    bool takes_text = text_modes & BIT(radio->now.emission);
    if (how == '1') {
        sim_tx136_beacon_start(
            sim, radio->now.emission == SIM_TX136_CW ? radio->stored : radio->short_text,
            radio->now.frame ? SIM_TX136_ENDLESS : 1, false);
    } else if (how == 'T' && takes_text) {
        sim_tx136_beacon_start(sim, radio->message, 1, true);
    }
}

static void control_beacon(struct sim *sim, char how)
{
    const struct sim_tx136 *radio = sim->radio;
    if (how == '0') {
        sim_tx136_beacon_stop(sim);
    } else if (radio->rounds == 0 && sim_tx136_is_later(radio)) {
        start_later_beacon(sim, text_upper(how));
    } else if (radio->rounds == 0) {
        start_beacon(sim, how);
    }
}

static void copy_text(char *to, const char *from, size_t limit)
{
    size_t length = strnlen(from, limit);
    memcpy(to, from, length);
    to[length] = '\0';
}

static void set_later_text(struct sim *sim, char letter, const char *value)
{
    struct sim_tx136 *radio = sim->radio;
    char *text = find_text(radio, letter);
    bool saved = strchr("EHU", letter) != NULL;
    size_t limit = letter == 'M' ? LATER_MESSAGE_LIMIT : CALL_LIMIT;
    copy_text(text, value, saved ? SIM_TX136_TEXT_SIZE - 1 : limit);
    for (; *text; text++) {
        *text = text_upper(*text);
        if ((uint8_t)*text < 0x20 || (uint8_t)*text > 0x5F) {
            radio->alarm = SIM_TX136_TEXT_ALARM;
        }
    }
    if (letter == 'E' && !*value) {
        sim_model_forbid(sim, "a bare =E, which erases the text");
    }
    if (saved) {
        sim_tx136_write_eeprom(sim, "a beacon text");
    }
}

static void set_number(struct sim *sim, const struct setting *setting, int64_t value)
{
    struct sim_tx136 *radio = sim->radio;
    bool wraps = sim_tx136_is_later(radio) && strchr("OP", setting->letter);
    value = wraps && value > setting->high ? 0 : clamp_i64(value, setting->low, setting->high);
    *value_of(radio, setting) = value;
    if (strchr("TG", setting->letter)) {
        radio->now.operate = SIM_TX136_STANDBY;
    }
    if (setting->letter == 'G' && value == SIM_TX136_REMOTE) {
        sim_model_forbid(sim, "remote mode, in which the port takes no commands");
    }
    if (setting->letter == 'X' && sim_tx136_has_two_bands(radio)) {
        sim_tx136_set_freq(sim, value ? 475000 : 136000);
    }
}

static void set(struct sim *sim, char letter, const char *value)
{
    struct sim_tx136 *radio = sim->radio;
    const struct setting *setting = find_setting(radio, letter);
    int64_t number = sim_tx136_number(value, strlen(value));
    if (setting) {
        set_number(sim, setting, number);
    } else if (letter == 'F') {
        sim_tx136_set_freq(sim, number);
    } else if (letter == 'S') {
        sim_tx136_set_speed(radio, number);
    } else if (letter == 'B') {
        control_beacon(sim, value[0]);
    } else if (sim_tx136_is_later(radio) && find_text(radio, letter)) {
        set_later_text(sim, letter, value);
    } else if (letter == 'M') {
        copy_text(radio->message, value, MESSAGE_LIMIT);
        sim_tx136_beacon_load(sim, radio->message);
    } else if (letter == 'E') {
        memcpy(radio->stored, radio->message, sizeof radio->stored);
        sim_tx136_write_eeprom(sim, "the beacon text");
    }
}

static void obey_later(struct sim *sim, const char *line)
{
    char letter = text_upper(line[1]);
    bool stops = letter == 'B' && line[2] == '0';
    bool two_letters = strchr("JOQRSTW", letter) && text_is_letter(line[2]);
    bool lower_text = letter != line[1] && find_text(sim->radio, letter);
    bool takes_sets = stops || !(sim->keyed || sim->beacon);
    if (two_letters) {
        return;
    }
    if (line[0] == '?') {
        answer(sim, letter, text_upper(line[2]));
    } else if (!lower_text && takes_sets && !sim_model_ignores(sim)) {
        set(sim, letter, line + 2);
    }
}

static void obey(struct sim *sim, const char *line)
{
    if ((line[0] != '?' && line[0] != '=') || !line[1]) {
        return;
    }
    if (sim_tx136_is_later(sim->radio)) {
        obey_later(sim, line);
    } else if (line[0] == '?') {
        answer(sim, line[1], line[2]);
    } else if (!sim_model_ignores(sim)) {
        set(sim, line[1], line + 2);
    }
}

/* The firmware looks for a new start only from the fourth byte on, and not inside a text. */
static bool restarts_line(const struct sim *sim, uint8_t byte)
{
    struct sim_tx136 *radio = sim->radio;
    if ((byte != '?' && byte != '=') || sim->frame_length < 3) {
        return false;
    }
    return radio->firmware < FIRST_WITH_FREE_TEXT || sim->frame[0] != '=' ||
           !find_text(radio, (char)sim->frame[1]);
}

void sim_tx136_protocol_receive(struct sim *sim, uint8_t byte)
{
    if (restarts_line(sim, byte)) {
        sim->frame_length = 0;
    }
    if (byte == '\r') {
        sim->frame[sim->frame_length] = byte;
        sim_model_heard(sim, sim->frame, sim->frame_length + 1);
        sim->frame[sim->frame_length] = '\0';
        sim->frame_length = 0;
        obey(sim, (const char *)sim->frame);
    } else if (byte != '\n' && byte != '\0' && sim->frame_length < SIM_FRAME_SIZE - 1) {
        sim->frame[sim->frame_length++] = byte;
    }
}
