/* The switches, faults, settings and readings that every simulated radio has. */
#include "sim/model.h"

#define SIM_STATE struct sim
#define MANY 1000000000
#define MINUTE_MS 60000

static void set_seed(struct sim *sim, int64_t seed)
{
    sim->seed = seed;
    sim->rng.state = (uint64_t)seed;
}

static void set_freq(struct sim *sim, int64_t hz)
{
    sim->vfos[sim->vfo].hz = hz;
}

static void set_mode(struct sim *sim, int64_t mode)
{
    sim->vfos[sim->vfo].mode = mode;
}

static void set_filter(struct sim *sim, int64_t hz)
{
    if (sim->model->choose_filter) {
        sim->model->choose_filter(sim, hz);
    }
}

static int64_t get_resonance(const struct sim *sim)
{
    return sim_band_resonance_hz(sim->tx_freq_hz);
}

static int64_t get_frames(const struct sim *sim)
{
    return sim->frames;
}

static int64_t get_in_flight(const struct sim *sim)
{
    return (int64_t)sim->input.count;
}

static int64_t get_held_back(const struct sim *sim)
{
    return (int64_t)sim_held_back(sim);
}

const struct sim_field sim_field_common[] = {
    {"baud", SIM_SWITCH, SIM_AT(baud), SIM_RANGE(0, 0, 4000000),
     .help = "Speed of the line; 0 takes no time at all"},
    {"seed", SIM_SWITCH, SIM_AT(seed), SIM_RANGE(1, 0, UINT32_MAX), .set = set_seed,
     .help = "Start of the random numbers for faults and noise"},
    {"latency-us", SIM_SWITCH, SIM_AT(latency_us), SIM_RANGE(0, 0, MANY),
     .help = "The radio's own delay before each reply"},
    {"restart-ms", SIM_SWITCH, SIM_AT(restart_ms), SIM_RANGE(20, 0, MINUTE_MS),
     .help = "How long the radio is deaf after power-up or a restart"},
    {"frame-timeout-ms", SIM_SWITCH, SIM_AT(frame_timeout_ms), SIM_RANGE(0, 0, MINUTE_MS),
     .help = "A silence that drops an unfinished command; 0 for none"},
    {"half-duplex", SIM_SWITCH, SIM_AT(half_duplex), SIM_OFF,
     .help = "Input is lost until the radio has finished its reply"},
    {"reply-gap-ms", SIM_SWITCH, SIM_AT(reply_gap_ms), SIM_RANGE(0, 0, MINUTE_MS),
     .help = "The longest random pause between two bytes of a reply"},
    {"cts", SIM_SWITCH, SIM_AT(cts), .words = SIM_CTS_LEVELS,
     .help = "While it is low, the bytes of a host that uses RTS/CTS wait in the adapter"},
    {"usb-latency-ms", SIM_SWITCH, SIM_AT(usb_latency_ms), SIM_RANGE(0, 0, 255),
     .help = "The adapter hands over replies only this often; an FTDI's default is 16"},
    {"noise", SIM_SWITCH, SIM_AT(noise), SIM_ON, .help = "The S-meter flickers by up to 1 dB"},
    {"fading", SIM_SWITCH, SIM_AT(fading), SIM_ON, .help = "Signals fade slowly by up to 6 dB"},
    {"agc-settle-ms", SIM_SWITCH, SIM_AT(agc_settle_ms), SIM_RANGE(10, 0, MINUTE_MS),
     .help = "How long the S-meter takes to follow a change of tuning"},
    {"force-smeter", SIM_SWITCH, SIM_AT(force_smeter), SIM_RANGE(-1, -1, 1900),
     .help = "A fixed S-meter in hundredths of a unit; -1 follows the band"},
    {"force-swr", SIM_SWITCH, SIM_AT(force_swr), SIM_RANGE(0, 0, 9999),
     .help = "A fixed SWR in hundredths; 0 follows the antenna"},
    {"mic-ptt", SIM_SWITCH, SIM_AT(mic_ptt), SIM_OFF,
     .help = "The operator holds the microphone's PTT or the key"},

    {"lose", SIM_FAULT, SIM_AT(lose.count), SIM_RANGE(0, 0, MANY), .help = "Lose the next replies"},
    {"lose-percent", SIM_FAULT, SIM_AT(lose.percent), SIM_RANGE(0, 0, 100),
     .help = "Lose replies at random"},
    {"late", SIM_FAULT, SIM_AT(late.count), SIM_RANGE(0, 0, MANY),
     .help = "Delay the next replies"},
    {"late-percent", SIM_FAULT, SIM_AT(late.percent), SIM_RANGE(0, 0, 100),
     .help = "Delay replies at random"},
    {"late-ms", SIM_FAULT, SIM_AT(late_ms), SIM_RANGE(600, 0, MINUTE_MS),
     .help = "How late a late reply is"},
    {"garble", SIM_FAULT, SIM_AT(garble.count), SIM_RANGE(0, 0, MANY),
     .help = "Change one byte in each of the next replies"},
    {"garble-percent", SIM_FAULT, SIM_AT(garble.percent), SIM_RANGE(0, 0, 100),
     .help = "Garble replies at random"},
    {"ignore", SIM_FAULT, SIM_AT(ignore.count), SIM_RANGE(0, 0, MANY),
     .help = "Ignore the next set commands, keying and unkeying included"},
    {"ignore-percent", SIM_FAULT, SIM_AT(ignore.percent), SIM_RANGE(0, 0, 100),
     .help = "Ignore set commands at random"},
    {"spoil-keyed-only", SIM_FAULT, SIM_AT(spoil_keyed_only), SIM_OFF,
     .help = "The spoilt command goes wrong only while transmitting"},

    {"freq", SIM_PANEL, SIM_AT(freq_hz), SIM_RANGE(0, 0, SIM_TOP_HZ), .set = set_freq,
     .help = "Where the radio listens, in Hz"},
    {"mode", SIM_PANEL, SIM_AT(mode), SIM_MODES, .set = set_mode, .help = "Receive mode"},
    {"filter", SIM_PANEL, SIM_AT(filter_hz), SIM_RANGE(0, 0, 20000), .set = set_filter,
     .help = "Receive filter in Hz; setting it picks the nearest"},
    {"freq-a", SIM_PANEL, SIM_AT(vfos[SIM_VFO_A].hz), SIM_RANGE(14025000, 0, SIM_TOP_HZ),
     .help = "VFO A in Hz"},
    {"freq-b", SIM_PANEL, SIM_AT(vfos[SIM_VFO_B].hz), SIM_RANGE(14195000, 0, SIM_TOP_HZ),
     .help = "VFO B in Hz"},
    {"mode-a", SIM_PANEL, SIM_AT(vfos[SIM_VFO_A].mode), SIM_MODES, .initial = SIM_CW,
     .help = "Mode of VFO A"},
    {"mode-b", SIM_PANEL, SIM_AT(vfos[SIM_VFO_B].mode), SIM_MODES, .initial = SIM_USB,
     .help = "Mode of VFO B"},
    {"vfo", SIM_PANEL, SIM_AT(vfo), .words = "a|b", .help = "The receive VFO"},
    {"split", SIM_PANEL, SIM_AT(split), SIM_OFF, .help = "Transmit on the other VFO"},

    {"powered", SIM_READING, SIM_AT(powered), SIM_ON, .help = "The radio is switched on"},
    {"tx-freq", SIM_READING, SIM_AT(tx_freq_hz), .help = "The dial frequency in transmit, in Hz"},
    {"tx-mode", SIM_READING, SIM_AT(tx_mode), SIM_MODES, .help = "Transmit mode"},
    {"ptt", SIM_READING, SIM_AT(ptt), SIM_OFF, .help = "The host has asked for transmit"},
    {"transmitting", SIM_READING, SIM_AT(transmitting), SIM_OFF,
     .help = "The radio is switched to transmit, with or without output"},
    {"keyed", SIM_READING, SIM_AT(keyed), SIM_OFF, .help = "RF is going out"},
    {"key-downs", SIM_READING, SIM_AT(key_downs), .help = "How often it has been keyed"},
    {"beacon", SIM_READING, SIM_AT(beacon), SIM_OFF, .help = "A beacon is running"},
    {"forbidden", SIM_READING, SIM_AT(forbidden), .help = "Commands that no host should send"},
    {"flash-writes", SIM_READING, SIM_AT(flash_writes), .help = "Writes to flash or EEPROM"},
    {"restarts", SIM_READING, SIM_AT(restarts), .help = "Power-ups and restarts"},
    {"watchdog-trips", SIM_READING, SIM_AT(watchdog_trips),
     .help = "Transmissions that the radio ended because the host fell silent"},
    {"overruns", SIM_READING, SIM_AT(overruns), .help = "Bytes lost to a full queue"},
    {"spoiled", SIM_READING, SIM_AT(spoiled), .help = "How often the spoilt command has come"},
    {"held-back", SIM_READING, .get = get_held_back, .help = "Bytes that wait for CTS"},
    {"frames", SIM_READING, .get = get_frames, .help = "Commands received"},
    {"in-flight", SIM_READING, .get = get_in_flight, .help = "Bytes on their way to the radio"},
    {"smeter", SIM_READING, .get = sim_meter_signal, .help = "Hundredths of an S-unit"},
    {"swr", SIM_READING, .get = sim_meter_swr, .help = "SWR at tx-freq, in hundredths"},
    {"resonance", SIM_READING, .get = get_resonance,
     .help = "The antenna's resonance nearest to tx-freq, in Hz"},
    {0},
};
