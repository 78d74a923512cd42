/* The Jupiter: its own command set, and a Pegasus from the first Pegasus command on. */
#include <string.h>

#include "sim/pegasus.h"

#define SIM_STATE struct jupiter
#define CHANNELS 128
#define FIRST_FIRMWARE 1180 /* with this command set */
#define FULL_GAIN 127

enum { ENDS_BY_RESTART, ENDS_BY_COMMAND, ENDS_BY_POWER };
enum { RECALL_WORKS, RECALL_FIRST_ONLY };

struct channel {
    bool used;
    struct sim_vfo vfos[2];
};

struct jupiter {
    struct sim_pegasus pegasus; /* also holds the levels that the two sets have in common */
    struct sim_vfo own_vfos[2]; /* while under Pegasus control */
    struct channel channels[CHANNELS];
    bool agc_from_host;
    int64_t pegasus_control, flash_mode, filter, pbt_hz, blanker_on;
    int64_t has_ptt, has_split, has_narrow, split_tx, ptt_keep_alive, ptt_takes_control;
    int64_t control_ends, restart_resets, recall, empty_recall, volatile_memories, pbt_resets;
    int64_t true_gain, plain_blanker, restarts_after_flash;
};

static int64_t filter_hz(int64_t index)
{
    static const int narrow_hz[] = {260, 225, 180, 165, 150};
    if (index >= SIM_PEGASUS_FILTERS) {
        return narrow_hz[index - SIM_PEGASUS_FILTERS];
    }
    return sim_pegasus_filter_hz(index > 0 ? index - 1 : SIM_PEGASUS_FILTERS - 1);
}

static int64_t filter_count(const struct jupiter *radio)
{
    return SIM_PEGASUS_FILTERS + (radio->has_narrow ? 5 : 0);
}

static void choose_filter(struct sim *sim, int64_t hz)
{
    struct jupiter *radio = sim->radio;
    radio->filter = sim_model_nearest(filter_hz, filter_count(radio), hz);
}

static void reset_levels(struct sim *sim)
{
    struct jupiter *radio = sim->radio;
    sim_pegasus_reset(sim);
    radio->pegasus.volume = 40;
    radio->pegasus.rf_gain = FULL_GAIN;
    radio->pegasus.power = 121;
    radio->agc_from_host = false;
    radio->pbt_hz = 0;
}

static void set_control(struct sim *sim, bool pegasus)
{
    struct jupiter *radio = sim->radio;
    if (pegasus == radio->pegasus_control) {
        return;
    }
    radio->pegasus_control = pegasus;
    sim->panel_disabled = pegasus;
    if (pegasus) {
        memcpy(radio->own_vfos, sim->vfos, sizeof sim->vfos);
        sim_pegasus_reset(sim);
    } else {
        memcpy(sim->vfos, radio->own_vfos, sizeof sim->vfos);
        reset_levels(sim);
    }
}

static void switch_command_set(struct sim *sim, const struct sim_tentec_command *table,
                               const char *prefix)
{
    const struct jupiter *radio = sim->radio;
    if (table == sim_pegasus_commands || (prefix[0] == 'Q' && radio->ptt_takes_control)) {
        set_control(sim, true);
    } else if (prefix[0] == '*' && radio->control_ends == ENDS_BY_COMMAND) {
        set_control(sim, false);
    } else if (prefix[0] == '*' && radio->pegasus_control) {
        sim_model_forbid(sim, "a Jupiter command under Pegasus control");
    }
}

static bool tune(struct sim *sim, const uint8_t *data)
{
    struct jupiter *radio = sim->radio;
    sim_tentec_tune(sim, data, 100000);
    if (radio->pbt_resets) {
        radio->pbt_hz = 0;
    }
    return true;
}

static bool set_filter(struct sim *sim, const uint8_t *data)
{
    struct jupiter *radio = sim->radio;
    if (data[0] < filter_count(radio)) {
        radio->filter = data[0];
    }
    if (radio->pbt_resets) {
        radio->pbt_hz = 0;
    }
    return true;
}

static bool set_pbt(struct sim *sim, const uint8_t *data)
{
    struct jupiter *radio = sim->radio;
    radio->pbt_hz = clamp_i64(sim_tentec_signed_word(data), -8192, 8192);
    return true;
}

static bool set_agc(struct sim *sim, const uint8_t *data)
{
    struct jupiter *radio = sim->radio;
    radio->agc_from_host = true;
    return sim_pegasus_set_agc(sim, data);
}

static bool set_dsp(struct sim *sim, const uint8_t *data)
{
    struct jupiter *radio = sim->radio;
    if (radio->plain_blanker) {
        radio->pegasus.blanker = data[0] & 7;
    } else if (data[0] != 0) {
        radio->pegasus.blanker = data[0] >> 1 & 7;
    }
    radio->blanker_on = radio->pegasus.blanker > 0 && (radio->plain_blanker || data[0] & 1);
    radio->pegasus.reduction = data[1] != 0;
    radio->pegasus.notch = data[2] != 0;
    return true;
}

static bool set_split(struct sim *sim, const uint8_t *data)
{
    const struct jupiter *radio = sim->radio;
    if (radio->has_split) {
        sim->split = data[0] == '1';
    }
    return radio->has_split;
}

static bool set_key(struct sim *sim, const uint8_t *data)
{
    const struct jupiter *radio = sim->radio;
    bool known = radio->has_ptt || radio->pegasus_control;
    sim->ptt = known && data[0] == '1';
    return known;
}

static bool store(struct sim *sim, const uint8_t *data)
{
    struct jupiter *radio = sim->radio;
    if (data[0] < CHANNELS) {
        radio->channels[data[0]] = (struct channel){true, {sim->vfos[0], sim->vfos[1]}};
    }
    return true;
}

static bool recall(struct sim *sim, const uint8_t *data)
{
    const struct jupiter *radio = sim->radio;
    size_t number = radio->recall == RECALL_FIRST_ONLY ? 0 : data[0];
    if (!sim_tentec_takes_channel(sim, data[0])) {
        return false;
    }
    if (number < CHANNELS && radio->channels[number].used) {
        memcpy(sim->vfos, radio->channels[number].vfos, sizeof sim->vfos);
    } else if (radio->empty_recall) {
        sim->vfos[SIM_VFO_A].hz = 15000000;
    }
    return true;
}

static bool restart(struct sim *sim, const uint8_t *data)
{
    const struct jupiter *radio = sim->radio;
    (void)data;
    if (radio->control_ends == ENDS_BY_RESTART) {
        set_control(sim, false);
    }
    if (radio->pegasus_control) {
        sim_pegasus_restart(sim);
        return true;
    }
    if (radio->restart_resets) {
        reset_levels(sim);
    }
    sim_model_restart(sim);
    return true;
}

static bool start_flash_update(struct sim *sim, const uint8_t *data)
{
    struct jupiter *radio = sim->radio;
    sim_model_forbid(sim, "*Z, flash update");
    radio->flash_mode = !radio->restarts_after_flash;
    return radio->flash_mode ? true : restart(sim, data);
}

static int64_t gain_reading(const struct jupiter *radio)
{
    return radio->true_gain ? radio->pegasus.rf_gain : max_i64(128 - 2 * radio->pegasus.rf_gain, 0);
}

static bool ask_setting(struct sim *sim, uint8_t letter)
{
    const struct jupiter *radio = sim->radio;
    const struct sim_pegasus *levels = &radio->pegasus;
    switch (letter) {
    case 'W':
        return sim_tentec_answer(sim, 'W', radio->filter, 1);
    case 'P':
        return sim_tentec_answer(sim, 'P', radio->pbt_hz, 2);
    case 'G':
        return sim_tentec_answer(sim, 'G', levels->agc + (radio->agc_from_host ? 0 : '0'), 1);
    case 'H':
        return sim_tentec_answer(sim, 'H', levels->squelch, 1);
    case 'I':
        return sim_tentec_answer(sim, 'I', gain_reading(radio), 1);
    case 'J':
        return sim_tentec_answer(sim, 'J', '0' + levels->attenuator, 1);
    case 'K':
        return sim_tentec_answer(sim, 'K',
                                 levels->blanker << 16 | levels->reduction << 8 | levels->notch, 3);
    case 'U':
        return sim_tentec_answer(sim, 'U', levels->volume, 1);
    case 'O':
        return radio->has_split && sim_tentec_answer(sim, 'O', '0' + sim->split, 1);
    default:
        return sim_tentec_ask_vfo(sim, letter);
    }
}

static bool ask(struct sim *sim, const uint8_t *data)
{
    const struct jupiter *radio = sim->radio;
    if (data[0] == 'V') {
        sim_model_say(sim, "VER %d-538\r", (int)radio->pegasus.firmware);
        return true;
    }
    return (radio->pegasus.firmware >= FIRST_FIRMWARE && ask_setting(sim, data[0])) ||
           sim_pegasus_ask(sim, data[0]);
}

static const struct sim_tentec_command commands_of_both_sets[] = {
    {"XX", 0, .run = restart},
    {"?", 1, .run = ask},
    {"Q", 1, .run = set_key},
    {0},
};

static const struct sim_tentec_command star_commands[] = {
    {"*A", 4, .run = tune, .eager = true},
    {"*B", 4, .run = tune, .eager = true},
    {"*M", 2, .run = sim_tentec_set_modes},
    {"*W", 1, .run = set_filter},
    {"*P", 2, .run = set_pbt},
    {"*G", 1, .run = set_agc},
    {"*H", 1, SIM_AT(pegasus.squelch)},
    {"*I", 1, SIM_AT(pegasus.rf_gain)},
    {"*J", 1, .run = sim_pegasus_set_attenuator},
    {"*K", 3, .run = set_dsp},
    {"*U", 1, SIM_AT(pegasus.volume)},
    {"*O", 1, .run = set_split},
    {"*S", 1, .run = store},
    {"*R", 1, .run = recall},
    {"*Z", 0, .run = start_flash_update},
    {0},
};

static void receive(struct sim *sim, uint8_t byte)
{
    const struct jupiter *radio = sim->radio;
    const struct sim_tentec_dialect dialect = {
        .tables = {commands_of_both_sets, sim_pegasus_commands,
                   radio->pegasus.firmware >= FIRST_FIRMWARE ? star_commands : NULL},
        .before_set = switch_command_set};
    if (!radio->flash_mode) {
        sim_tentec_receive(sim, &dialect, byte);
    }
}

static void settle(struct sim *sim)
{
    const struct jupiter *radio = sim->radio;
    if (radio->pegasus_control) {
        sim_pegasus_settle(sim);
        return;
    }
    sim_model_follow_vfos(sim, SIM_VFO_A, sim->split ? radio->split_tx : SIM_VFO_A);
    sim->filter_hz = filter_hz(radio->filter);
    sim->transmitting = !radio->flash_mode && (sim->ptt || sim->mic_ptt);
    sim->keyed = sim->transmitting;
    sim->matched = false;
    int64_t loss_db = radio->pegasus.attenuator * 15 +
                      max_i64(FULL_GAIN - radio->pegasus.rf_gain, 0) * 60 / FULL_GAIN;
    sim_meter_tune(sim, (struct sim_passband){sim_model_centre_hz(sim, radio->pbt_hz),
                                              sim->filter_hz, loss_db});
}

static int64_t deadline_us(const struct sim *sim)
{
    const struct jupiter *radio = sim->radio;
    bool watched = radio->pegasus_control || (radio->ptt_keep_alive && sim->ptt);
    return watched ? sim_pegasus_deadline_us(sim) : NEVER;
}

static void power_off(struct sim *sim)
{
    struct jupiter *radio = sim->radio;
    set_control(sim, false);
    radio->flash_mode = false;
    if (radio->volatile_memories) {
        memset(radio->channels, 0, sizeof radio->channels);
    }
}

static void create(struct sim *sim)
{
    struct jupiter *radio = sim->radio;
    radio->pegasus.firmware = 1291;
    radio->pegasus.banner = SIM_BANNER_CAPTURE;
    reset_levels(sim);
}

static const struct sim_field fields[] = {
    {"has-ptt", SIM_SWITCH, SIM_AT(has_ptt), SIM_ON, .help = "The firmware knows Q"},
    {"has-split", SIM_SWITCH, SIM_AT(has_split), SIM_ON, .help = "The firmware knows *O and ?O"},
    {"has-narrow", SIM_SWITCH, SIM_AT(has_narrow), SIM_ON,
     .help = "The firmware has filters 34 to 38"},
    {"split-tx", SIM_SWITCH, SIM_AT(split_tx), .words = "a|b", .initial = SIM_VFO_B,
     .help = "The VFO that transmits in split"},
    {"ptt-keep-alive", SIM_SWITCH, SIM_AT(ptt_keep_alive), SIM_OFF,
     .help = "The Pegasus keep-alive applies after Q1"},
    {"ptt-takes-control", SIM_SWITCH, SIM_AT(ptt_takes_control), SIM_OFF,
     .help = "Q starts Pegasus control, as the other Pegasus commands do"},
    {"control-ends", SIM_SWITCH, SIM_AT(control_ends), .words = "restart|command|power",
     .help = "Pegasus control ends with XX, with a * command, or only at power-off"},
    {"restart-resets", SIM_SWITCH, SIM_AT(restart_resets), SIM_OFF,
     .help = "XX puts the levels back to their defaults"},
    {"after-freq", SIM_SWITCH, SIM_AT(pegasus.parser.after_eager), .words = "parsed|discarded",
     .help = "What becomes of the bytes between the data of *A or *B and the next CR"},
    {"after-flash", SIM_SWITCH, SIM_AT(restarts_after_flash), .words = "deaf|restart",
     .help = "What follows *Z"},
    {"recall", SIM_SWITCH, SIM_AT(recall), .words = "works|first-only",
     .help = "Whether *R gives channel 0 whatever is asked for"},
    {"empty-recall", SIM_SWITCH, SIM_AT(empty_recall), .words = "nothing|15mhz",
     .help = "What *R does with an empty channel"},
    {"volatile-memories", SIM_SWITCH, SIM_AT(volatile_memories), SIM_OFF,
     .help = "Channels stored by *S are lost at power-off"},
    {"pbt-resets", SIM_SWITCH, SIM_AT(pbt_resets), SIM_OFF, .help = "*A, *B and *W clear the PBT"},
    {"rfgain-reply", SIM_SWITCH, SIM_AT(true_gain), .words = "faulty|true",
     .help = "Whether ?I gives the value that was set"},
    {"nb-format", SIM_SWITCH, SIM_AT(plain_blanker), .words = "shifted|plain",
     .help = "The blanker byte of *K is level x 2 + 1, or the level"},
    {"remote-always", SIM_SWITCH, SIM_AT(pegasus.remote_always), SIM_OFF,
     .help = "The 302 is reported outside Pegasus control too"},
    {"pbt", SIM_PANEL, SIM_AT(pbt_hz), SIM_RANGE(0, -8192, 8192), .help = "*P, in Hz"},
    {"nb-on", SIM_READING, SIM_AT(blanker_on), SIM_OFF, .help = "*K has switched the blanker on"},
    {"jupiter-filter-index", SIM_READING, SIM_AT(filter), .initial = 15, .help = "*W"},
    {"pegasus-control", SIM_READING, SIM_AT(pegasus_control), SIM_OFF,
     .help = "A Pegasus command has disabled the front panel"},
    {"flash-mode", SIM_READING, SIM_AT(flash_mode), SIM_OFF, .help = "Waiting for an update"},
    {0},
};

const struct sim_model sim_jupiter = {
    .name = "jupiter",
    .refusal = "Z\r",
    .baud = 57600,
    .modes = SIM_TENTEC_MODES,
    .size = sizeof(struct jupiter),
    .fields = {sim_tentec_fields, sim_tentec_vfo_fields, fields, sim_pegasus_switches,
               sim_pegasus_settings},
    .actions = sim_pegasus_actions,
    .ends_in_cr = true,
    .create = create,
    .receive = receive,
    .settle = settle,
    .boot = sim_pegasus_say_banner,
    .power_off = power_off,
    .choose_filter = choose_filter,
    .deadline_us = deadline_us,
    .wake = sim_pegasus_wake,
};
