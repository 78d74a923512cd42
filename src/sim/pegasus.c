/* The Pegasus: its monitor, its restarts, and where its tuning factors put it. */
#include "sim/pegasus.h"

#include <stdlib.h>
#include <string.h>

#define SIM_STATE struct sim_pegasus
#define FM_FILTER_HZ 15000

/* A host cannot know of a power-up until it has read the banner. */
#define BANNER_GRACE_US (250 * US_PER_MS)

int64_t sim_pegasus_filter_hz(int64_t index)
{
    static const int widths_hz[SIM_PEGASUS_FILTERS] = {
        6000, 5700, 5400, 5100, 4800, 4500, 4200, 3900, 3600, 3300, 3000, 2850,
        2700, 2550, 2400, 2250, 2100, 1950, 1800, 1650, 1500, 1350, 1200, 1050,
        900,  750,  675,  600,  525,  450,  375,  330,  300,  8000};
    return widths_hz[index < SIM_PEGASUS_FILTERS ? index : 0];
}

int64_t sim_pegasus_bfo_hz(const struct sim_pegasus_factors *factors)
{
    return (factors->bfo * 100 + 272) / 273;
}

/* The radio frequency at the middle of the DSP's filter. */
static int64_t centre_hz(const struct sim_pegasus_factors *factors)
{
    return (factors->coarse - 18000) * 2500 + 1250 + (factors->fine * 100 + 545) / 546;
}

static int64_t dial_hz(const struct sim_pegasus_factors *factors, int64_t mode, int64_t offset_hz,
                       int64_t cw_offset_hz)
{
    if (factors->coarse == 0) {
        return 0;
    }
    switch (mode) {
    case SIM_USB:
        return centre_hz(factors) - offset_hz;
    case SIM_LSB:
        return centre_hz(factors) + offset_hz;
    case SIM_CW:
        return centre_hz(factors) + cw_offset_hz;
    default:
        return centre_hz(factors);
    }
}

void sim_pegasus_settle(struct sim *sim)
{
    const struct sim_pegasus *radio = sim->radio;
    int64_t audio_hz = sim_pegasus_bfo_hz(&radio->rx) - 8000;
    int64_t tone_hz = sim_pegasus_bfo_hz(&radio->tx);
    sim->vfos[SIM_VFO_A] = (struct sim_vfo){
        dial_hz(&radio->rx, radio->rx_mode, audio_hz, audio_hz - radio->pitch_hz), radio->rx_mode};
    sim->vfos[SIM_VFO_B] = (struct sim_vfo){
        dial_hz(&radio->tx, radio->tx_mode, tone_hz, 1500 - tone_hz), radio->tx_mode};
    sim_model_follow_vfos(sim, SIM_VFO_A, SIM_VFO_B);
    sim->filter_hz = sim->mode == SIM_FM && radio->fm_filter ? FM_FILTER_HZ
                                                             : sim_pegasus_filter_hz(radio->filter);
    sim->transmitting = !radio->monitor && (sim->ptt || sim->mic_ptt);
    sim->keyed = sim->transmitting && radio->tx_enable;
    sim->matched =
        radio->tuner_in && llabs(sim->tx_freq_hz - radio->tuned_hz) < radio->tuned_hz / 200;
    int64_t loss_db = radio->attenuator * 15 + radio->rf_gain * 60 / UINT8_MAX;
    sim_meter_tune(sim, (struct sim_passband){centre_hz(&radio->rx), sim->filter_hz, loss_db});
}

int64_t sim_pegasus_deadline_us(const struct sim *sim)
{
    const struct sim_pegasus *radio = sim->radio;
    return sim_tentec_watchdog_us(sim, radio->keep_alive ? radio->keep_alive_ms : 0);
}

void sim_pegasus_wake(struct sim *sim)
{
    sim_tentec_watchdog_unkey(sim);
    sim->mic_ptt = false;
}

void sim_pegasus_reset(struct sim *sim)
{
    struct sim_pegasus *radio = sim->radio;
    sim_field_reset(sim, sim_pegasus_settings);
    radio->rx_mode = SIM_AM;
    radio->tx_mode = SIM_AM;
    radio->tx_enable = radio->tx_at_start;
}

void sim_pegasus_restart(struct sim *sim)
{
    struct sim_pegasus *radio = sim->radio;
    bool keep_alive = radio->keep_alive || !radio->restart_keep_alive;
    sim_pegasus_reset(sim);
    radio->keep_alive = keep_alive;
    sim_model_restart(sim);
}

void sim_pegasus_say_banner(struct sim *sim)
{
    const struct sim_pegasus *radio = sim->radio;
    if (radio->monitor) {
        sim_model_say(sim, "%s   DSP START\r", radio->banner == SIM_BANNER_GUIDE ? "" : " ");
    } else {
        sim_model_say(sim, "%s  RADIO START\r", radio->banner == SIM_BANNER_CAPTURE ? "\r\r" : " ");
    }
}

static bool restart(struct sim *sim, const uint8_t *data)
{
    (void)data;
    sim_pegasus_restart(sim);
    return true;
}

static bool ask(struct sim *sim, const uint8_t *data)
{
    const struct sim_pegasus *radio = sim->radio;
    if (data[0] == 'V') {
        sim_model_say(sim, "VER %d\r", (int)radio->firmware);
        return true;
    }
    return sim_pegasus_ask(sim, data[0]);
}

static void take_monitor_line(struct sim *sim)
{
    struct sim_pegasus *radio = sim->radio;
    bool starts_radio = sim->frame_length == 3 && memcmp(sim->frame, "P1", 2) == 0;
    bool restarts = sim->frame_length == 3 && memcmp(sim->frame, "XX", 2) == 0;
    sim_model_heard(sim, sim->frame, sim->frame_length);
    if (starts_radio || restarts) {
        radio->monitor = !starts_radio;
        radio->grace_until_us = 0;
        sim_pegasus_restart(sim);
        return;
    }
    if (sim->given_us >= radio->grace_until_us) {
        sim_model_forbid(sim, "a command other than XX and P1 in the monitor");
    }
    if (radio->monitor_reply) {
        sim_model_say(sim, "Z\r");
    }
}

static void receive(struct sim *sim, uint8_t byte)
{
    static const struct sim_tentec_command own[] = {
        {"XX", 0, .run = restart}, {"?", 1, .run = ask}, {0}};
    static const struct sim_tentec_dialect dialect = {.tables = {own, sim_pegasus_commands}};
    const struct sim_pegasus *radio = sim->radio;
    if (!radio->monitor) {
        sim_tentec_receive(sim, &dialect, byte);
        return;
    }
    sim->frame[sim->frame_length++] = byte;
    if (byte == '\r' || sim->frame_length == SIM_FRAME_SIZE) {
        if (sim->frame_length > 1) {
            take_monitor_line(sim);
        }
        sim->frame_length = 0;
    }
}

static void boot(struct sim *sim)
{
    struct sim_pegasus *radio = sim->radio;
    if (radio->grace_until_us == NEVER) {
        radio->grace_until_us = sim->now_us + BANNER_GRACE_US;
    }
    sim_pegasus_say_banner(sim);
}

static void power_off(struct sim *sim)
{
    struct sim_pegasus *radio = sim->radio;
    sim_pegasus_reset(sim);
    radio->monitor = true;
    radio->grace_until_us = NEVER;
}

static void create(struct sim *sim)
{
    sim->panel_disabled = true;
}

static const struct sim_field fields[] = {
    {"monitor", SIM_SWITCH, SIM_AT(monitor), SIM_ON,
     .help = "The radio is in SYSTEM/MONITOR, as after every power-up"},
    {"monitor-reply", SIM_SWITCH, SIM_AT(monitor_reply), .words = "silent|z",
     .help = "The monitor's answer to a radio command"},
    {"program-command", SIM_SWITCH, SIM_AT(program_command), SIM_OFF,
     .help = "P0 and P1 choose a program even when the radio program runs"},
    {0},
};

const struct sim_model sim_pegasus = {
    .name = "pegasus",
    .refusal = "Z\r",
    .baud = 57600,
    .size = sizeof(struct sim_pegasus),
    .fields = {sim_tentec_fields, fields, sim_pegasus_switches, sim_pegasus_settings},
    .actions = sim_pegasus_actions,
    .ends_in_cr = true,
    .create = create,
    .receive = receive,
    .settle = sim_pegasus_settle,
    .boot = boot,
    .power_off = power_off,
    .deadline_us = sim_pegasus_deadline_us,
    .wake = sim_pegasus_wake,
};
