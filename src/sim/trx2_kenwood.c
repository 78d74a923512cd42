/* The TRX-2's imitation of a Kenwood TS-480: two letters, digits and a semicolon. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/trx2.h"

#define HIGH_CUTS 12
#define METER_TOP 30

enum { PTT_SILENT, PTT_ECHO, PTT_COMPLAIN };
enum { IF_STANDARD, IF_PRINTED, IF_SPACED };
enum { OFF_BY_EITHER, OFF_BY_FT, OFF_BY_FR };

struct request {
    const char *name; /* two letters, not terminated */
    int digits;
    int64_t value;
};

static int64_t high_cut_hz(int64_t code)
{
    static const int cuts_hz[HIGH_CUTS] = {1400, 1600, 1800, 2000, 2200, 2400,
                                           2600, 2800, 3000, 3400, 4000, 5000};
    return cuts_hz[code];
}

static int mode_digit(const struct sim *sim)
{
    static const int digits[] = {[SIM_LSB] = 1, [SIM_USB] = 2, [SIM_CW] = 3, [SIM_FM] = 0};
    const struct sim_trx2 *radio = sim->radio;
    return sim->mode == SIM_TUNE ? (int)radio->tune_code : digits[sim->mode];
}

static int64_t *find_switch(struct sim_trx2 *radio, const char *name)
{
    switch (name[0]) {
    case 'F':
        return &radio->fine;
    case 'N':
        return &radio->blanker;
    case 'P':
        return &radio->processor;
    default:
        return &radio->rit_on;
    }
}

static bool set_switch(struct sim *sim, const struct request *request)
{
    *find_switch(sim->radio, request->name) = request->value != 0;
    return true;
}

static int64_t get_switch(const struct sim *sim, const char *name)
{
    return *find_switch(sim->radio, name);
}

static bool set_freq(struct sim *sim, const struct request *request)
{
    return sim_trx2_set_freq(sim, sim_model_vfo_by_letter(request->name[1]), request->value);
}

static int64_t get_freq(const struct sim *sim, const char *name)
{
    return sim->vfos[sim_model_vfo_by_letter(name[1])].hz;
}

static bool set_vfo(struct sim *sim, const struct request *request)
{
    const struct sim_trx2 *radio = sim->radio;
    bool transmit = request->name[1] == 'T';
    if (request->value > SIM_VFO_B) {
        return false;
    }
    if (!transmit) {
        sim->vfo = request->value;
    }
    if (request->value == SIM_VFO_B) {
        return sim_trx2_set_split(sim, transmit);
    }
    if (radio->split_off == OFF_BY_EITHER ||
        radio->split_off == (transmit ? OFF_BY_FT : OFF_BY_FR)) {
        sim->split = false;
    }
    return true;
}

static int64_t get_vfo(const struct sim *sim, const char *name)
{
    return name[1] == 'T' && sim->split ? SIM_VFO_B : sim->vfo;
}

static bool set_mode(struct sim *sim, const struct request *request)
{
    static const enum sim_mode modes[] = {SIM_LSB, SIM_USB, SIM_CW};
    if (request->value < 1 || request->value > 3) {
        sim_model_forbid(sim, "a mode that the radio lacks");
        return false;
    }
    sim->vfos[sim->vfo].mode = modes[request->value - 1];
    return true;
}

static int64_t get_mode(const struct sim *sim, const char *name)
{
    (void)name;
    return mode_digit(sim);
}

static bool set_cut(struct sim *sim, const struct request *request)
{
    if (request->name[1] == 'H' && request->value < HIGH_CUTS) {
        sim_trx2_choose_filter(sim, high_cut_hz(request->value));
    }
    return true;
}

static int64_t get_cut(const struct sim *sim, const char *name)
{
    const struct sim_trx2 *radio = sim->radio;
    return name[1] == 'L'
               ? 4
               : sim_model_nearest(high_cut_hz, HIGH_CUTS, sim->filter_hz + radio->sh_tie_high);
}

static int64_t get_constant(const struct sim *sim, const char *name)
{
    (void)sim;
    return name[0] == 'I' ? 20 : 0;
}

static const struct setting {
    const char *name;
    int digits;
    int64_t (*get)(const struct sim *sim, const char *name);
    bool (*set)(struct sim *sim, const struct request *request);
} settings[] = {
    {"FA", 11, get_freq, set_freq},    {"FB", 11, get_freq, set_freq},
    {"FR", 1, get_vfo, set_vfo},       {"FT", 1, get_vfo, set_vfo},
    {"MD", 1, get_mode, set_mode},     {"FS", 1, get_switch, set_switch},
    {"NB", 1, get_switch, set_switch}, {"PR", 1, get_switch, set_switch},
    {"RT", 1, get_switch, set_switch}, {"SL", 2, get_cut, set_cut},
    {"SH", 2, get_cut, set_cut},       {"ID", 3, get_constant, NULL},
    {"RS", 1, get_constant, NULL},
};

static bool obey_setting(struct sim *sim, const struct setting *setting,
                         const struct request *request)
{
    if (request->digits == 0) {
        sim_model_say(sim, "%s%0*" PRId64 ";", setting->name, setting->digits,
                      setting->get(sim, setting->name));
        return true;
    }
    return setting->set && request->digits == setting->digits &&
           (sim_model_ignores(sim) || setting->set(sim, request));
}

static bool say_status(struct sim *sim)
{
    const struct sim_trx2 *radio = sim->radio;
    int rit_hz = abs((int)radio->rit_hz);
    sim_model_say(sim, "IF%011" PRId64 "%*s", sim->vfos[sim->vfo].hz,
                  radio->if_format == IF_PRINTED ? 1 : 5, "");
    if (radio->if_format == IF_STANDARD) {
        static const char plus_signs[] = {'+', ' ', '0'}; /* by the switch `if-sign` */
        sim_model_say(sim, "%c%04d", radio->rit_hz < 0 ? '-' : plus_signs[radio->if_sign], rit_hz);
    } else {
        sim_model_say(sim, "%s%04d0", radio->rit_hz < 0 ? "-" : "", rit_hz);
    }
    sim_model_say(sim, "%d0000%d%d%d0%d0080;", (int)radio->rit_on, (int)sim->transmitting,
                  mode_digit(sim), (int)sim->vfo, (int)sim->split);
    return true;
}

/* Odd numbers ask for the sub-receiver, which the radio lacks. */
static bool say_meter(struct sim *sim, int64_t which)
{
    const struct sim_trx2 *radio = sim->radio;
    int64_t reading =
        divide_rounded(min_i64(sim_meter_signal(sim), SIM_S9) * radio->s9_point, SIM_S9) +
        divide_rounded(sim_trx2_over_s9_db(sim) * (METER_TOP - radio->s9_point), 40);
    sim_model_say(sim, "SM%d%04d;", (int)which, which % 2 ? 0 : (int)reading);
    return true;
}

static bool set_ptt(struct sim *sim, bool on)
{
    const struct sim_trx2 *radio = sim->radio;
    if (radio->ptt_reply == PTT_ECHO) {
        sim_model_say(sim, on ? "TX0;" : "RX0;");
    } else if (radio->ptt_reply == PTT_COMPLAIN && on == sim->ptt) {
        sim_model_say(sim, "?;");
    }
    if (!sim_model_ignores(sim)) {
        sim->ptt = on;
    }
    return true;
}

static bool is_named(const struct request *request, const char *name)
{
    return memcmp(request->name, name, 2) == 0;
}

static bool obey(struct sim *sim, const struct request *request)
{
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        if (is_named(request, settings[i].name)) {
            return obey_setting(sim, &settings[i], request);
        }
    }
    if (is_named(request, "TX") || is_named(request, "RX")) {
        return request->digits <= 1 && set_ptt(sim, is_named(request, "TX"));
    }
    if (is_named(request, "SM")) {
        return request->digits == 1 && request->value <= 3 && say_meter(sim, request->value);
    }
    return is_named(request, "IF") && request->digits == 0 && say_status(sim);
}

static bool obey_frame(struct sim *sim)
{
    const char *text = (const char *)sim->frame;
    if (sim->frame_length < 3 || sim->frame_length > 14) {
        return false;
    }
    size_t digits = strspn(text + 2, "0123456789");
    struct request request = {text, (int)digits, strtoll(text + 2, NULL, 10)};
    return digits + 3 == sim->frame_length && obey(sim, &request);
}

void sim_trx2_kenwood_receive(struct sim *sim, uint8_t byte)
{
    const struct sim_trx2 *radio = sim->radio;
    if (sim->frame_length == SIM_FRAME_SIZE) {
        sim->frame_length--;
    }
    sim->frame[sim->frame_length++] = byte;
    if (byte != ';') {
        return;
    }
    sim_model_heard(sim, sim->frame, sim->frame_length);
    if (!obey_frame(sim) && radio->unknown_reply) {
        sim_model_say(sim, "?;");
    }
    sim->frame_length = 0;
}
