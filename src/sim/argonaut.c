/* A simulated Ten-Tec Argonaut V: its commands, memories, meters and firmware variants. */
#include <string.h>

#include "sim/tentec.h"

#define SIM_STATE struct argonaut
#define FILTERS 37
#define CHANNELS 100
#define ALL_CHANNELS 255
#define PBT_LIMIT_HZ 2990
#define FORWARD_BYTE 209 /* 20 W */

/* Where things are in a memory record. A VFO there is a mode, a frequency and an FM shift. */
enum {
    RECORD_USED = 0,
    RECORD_SPLIT = 1,
    RECORD_SKIP = 2,
    RECORD_FILTER = 3,
    RECORD_CW_FILTER = 4,
    RECORD_TONE_ON = 5,
    RECORD_TONE = 6,
    RECORD_VFO = 7,
    RECORD_OTHER_VFO = 13,
    RECORD_SIZE = 19,
};

enum { ACK_NONE, ACK_BEFORE, ACK_AFTER };
enum { Y_FULL, Y_NO_LETTER, Y_UNKNOWN };

struct argonaut {
    struct sim_tentec parser;
    uint8_t records[CHANNELS][RECORD_SIZE];
    uint8_t flash[CHANNELS][RECORD_SIZE];
    bool ack_due;
    int64_t voice_filter, cw_filter, pbt_hz, attenuator, blanker, squelch, memory_mode;
    int64_t keyer_wpm, inhibit, tone_on, tone, shifts[2];
    int64_t firmware, extras, numbered_record, y_reply, bare_squelch, bare_version, restart_ack;
    int64_t banner_spaces, flash_ms, watchdog_ms, inhibit_kept, cw_carrier, shows_mic, spare_bits;
    int64_t one_filter, pbt_reversed, blanker_reply_long, blanker_set_long;
};

static int64_t table_hz(int64_t index)
{
    return index <= 16 ? 200 + 50 * index : 100 * (index - 6);
}

static int64_t *filter_in_use(const struct sim *sim)
{
    struct argonaut *radio = sim->radio;
    bool cw = sim->vfos[sim->vfo].mode == SIM_CW && !radio->one_filter;
    return cw ? &radio->cw_filter : &radio->voice_filter;
}

static int64_t get_filter_index(const struct sim *sim)
{
    return *filter_in_use(sim);
}

static void choose_filter(struct sim *sim, int64_t hz)
{
    *filter_in_use(sim) = sim_model_nearest(table_hz, FILTERS, sim->mode == SIM_AM ? hz / 2 : hz);
}

static bool tune(struct sim *sim, const uint8_t *data)
{
    sim_tentec_tune(sim, data, 500000);
    return true;
}

static bool set_value(struct sim *sim, const uint8_t *data)
{
    struct argonaut *radio = sim->radio;
    switch (data[-1]) {
    case 'E':
        radio->memory_mode = data[0] == 'M';
        sim->vfo = sim_model_vfo_by_letter(data[1]);
        break;
    case 'W':
        if (data[0] < FILTERS) {
            *filter_in_use(sim) = data[0];
        }
        break;
    case 'O':
        sim->split = data[0] == 1;
        break;
    case 'P':
        radio->pbt_hz = clamp_i64(sim_tentec_signed_word(data), -PBT_LIMIT_HZ, PBT_LIMIT_HZ);
        break;
    case 'J':
        radio->attenuator = data[0] == '1';
        break;
    default:
        radio->blanker = min_i64(data[0] & 0x0F, 9);
    }
    return true;
}

static bool set_key(struct sim *sim, const uint8_t *data)
{
    const struct argonaut *radio = sim->radio;
    sim->ptt = data[-1] == '1' && !radio->inhibit;
    return true;
}

static bool set_inhibit(struct sim *sim, const uint8_t *data)
{
    struct argonaut *radio = sim->radio;
    radio->inhibit = radio->extras && data[-1] == '4';
    if (radio->inhibit) {
        sim->ptt = false;
    }
    return radio->extras;
}

static bool set_keyer(struct sim *sim, const uint8_t *data)
{
    struct argonaut *radio = sim->radio;
    radio->keyer_wpm = data[-1] == '7' ? min_i64(data[0], 40) : 0;
    return true;
}

/* NULL for a channel that does not exist. */
static uint8_t *find_record(struct argonaut *radio, uint8_t channel)
{
    return channel >= 1 && channel <= CHANNELS ? radio->records[channel - 1] : NULL;
}

static void commit(struct sim *sim)
{
    struct argonaut *radio = sim->radio;
    if (sim->transmitting) {
        sim_model_forbid(sim, "a flash write while keyed");
    }
    sim_model_write_flash(sim, "all memories");
    memcpy(radio->flash, radio->records, sizeof radio->flash);
    sim->stall_until_us = sim->now_us + radio->flash_ms * US_PER_MS;
}

static void store_vfo(const struct sim *sim, int64_t vfo, uint8_t *bytes)
{
    const struct argonaut *radio = sim->radio;
    bytes[0] = (uint8_t)('0' + sim->vfos[vfo].mode);
    sim_tentec_put_number(bytes + 1, sim->vfos[vfo].hz, 4);
    bytes[5] = (uint8_t)radio->shifts[vfo];
}

static void recall_vfo(struct sim *sim, int64_t vfo, const uint8_t *bytes)
{
    struct argonaut *radio = sim->radio;
    sim->vfos[vfo] = (struct sim_vfo){sim_tentec_number(bytes + 1, 4), sim_tentec_mode(bytes[0])};
    radio->shifts[vfo] = bytes[5];
}

static bool store(struct sim *sim, const uint8_t *data)
{
    struct argonaut *radio = sim->radio;
    uint8_t *record = find_record(radio, data[0]);
    if (!sim_tentec_takes_channel(sim, data[0])) {
        return false;
    }
    if (data[0] == ALL_CHANNELS) {
        commit(sim);
    } else if (record) {
        record[RECORD_USED] = true;
        record[RECORD_SPLIT] = (uint8_t)sim->split;
        record[RECORD_SKIP] = false;
        record[RECORD_FILTER] = (uint8_t)radio->voice_filter;
        record[RECORD_CW_FILTER] = (uint8_t)radio->cw_filter;
        record[RECORD_TONE_ON] = (uint8_t)radio->tone_on;
        record[RECORD_TONE] = (uint8_t)radio->tone;
        store_vfo(sim, sim->vfo, record + RECORD_VFO);
        store_vfo(sim, sim_model_other_vfo(sim->vfo), record + RECORD_OTHER_VFO);
    }
    return true;
}

static bool recall(struct sim *sim, const uint8_t *data)
{
    struct argonaut *radio = sim->radio;
    const uint8_t *record = find_record(radio, data[0]);
    if (!sim_tentec_takes_channel(sim, data[0])) {
        return false;
    }
    if (record && record[RECORD_USED]) {
        sim->split = record[RECORD_SPLIT] != 0;
        radio->voice_filter = min_i64(record[RECORD_FILTER], FILTERS - 1);
        radio->cw_filter = min_i64(record[RECORD_CW_FILTER], FILTERS - 1);
        radio->tone_on = record[RECORD_TONE_ON] != 0;
        radio->tone = record[RECORD_TONE];
        recall_vfo(sim, sim->vfo, record + RECORD_VFO);
        if (sim->split) {
            recall_vfo(sim, sim_model_other_vfo(sim->vfo), record + RECORD_OTHER_VFO);
        }
    }
    return true;
}

static bool write_record(struct sim *sim, const uint8_t *data)
{
    struct argonaut *radio = sim->radio;
    uint8_t channel = data[-1] == ALL_CHANNELS ? ALL_CHANNELS : data[0];
    uint8_t *record = find_record(radio, channel);
    if (!radio->extras || !sim_tentec_takes_channel(sim, channel)) {
        return false;
    }
    if (channel == ALL_CHANNELS) {
        commit(sim);
    } else if (record) {
        memcpy(record, data + 1, RECORD_SIZE);
    }
    return true;
}

static bool read_record(struct sim *sim, const uint8_t *data)
{
    struct argonaut *radio = sim->radio;
    const uint8_t *record = find_record(radio, data[0]);
    if (!radio->extras || !sim_tentec_takes_channel(sim, data[0])) {
        return false;
    }
    if (record) {
        buf_add_char(&sim->reply, '@');
        buf_add(&sim->reply, data, radio->numbered_record ? 1 : 0);
        buf_add(&sim->reply, record, RECORD_SIZE);
        buf_add_char(&sim->reply, '\r');
    }
    return true;
}

static bool ask_setting(struct sim *sim, const uint8_t *data)
{
    const struct argonaut *radio = sim->radio;
    switch (data[-1]) {
    case 'V':
        sim_model_say(sim, "VER %d-516%s", (int)radio->firmware, radio->bare_version ? "" : "\r");
        return true;
    case 'E':
        sim_model_say(sim, "E%c%c\r", radio->memory_mode ? 'M' : 'V', sim->vfo ? 'B' : 'A');
        return true;
    case 'H':
        sim_model_say(sim, "%s%c\r", radio->bare_squelch ? "" : "H", (int)radio->squelch);
        return true;
    case 'W':
        return sim_tentec_answer(sim, 'W', *filter_in_use(sim), 1);
    case 'O':
        return sim_tentec_answer(sim, 'O', sim->split, 1);
    case 'P':
        return sim_tentec_answer(sim, 'P', radio->pbt_hz, 2);
    case 'J':
        return sim_tentec_answer(sim, 'J', '0' + radio->attenuator, 1);
    case 'K':
        return radio->blanker_reply_long ? sim_tentec_answer(sim, 'K', radio->blanker << 16, 3)
                                         : sim_tentec_answer(sim, 'K', radio->blanker, 1);
    default:
        return sim_tentec_ask_vfo(sim, data[-1]);
    }
}

static bool ask_meter(struct sim *sim, const uint8_t *data)
{
    const struct argonaut *radio = sim->radio;
    bool carrier = sim->keyed && (sim->tx_mode != SIM_CW || radio->cw_carrier || sim->mic_ptt);
    int64_t forward = carrier ? FORWARD_BYTE : 0;
    bool shown = sim->transmitting && (sim->ptt || radio->shows_mic);
    switch (data[-1]) {
    case 'S':
        return sim_tentec_answer(sim, 'S', sim_tentec_smeter(sim), 2);
    case 'X':
        return sim_tentec_answer(sim, 'X',
                                 sim_tentec_dsp_level(sim) << 8 | sim_tentec_analog_level(sim), 3);
    case 'F':
        return sim_tentec_answer(sim, 'F', forward, 1);
    case 'R':
        return sim_tentec_answer(sim, 'R', sim_meter_reflected(sim, forward), 1);
    case 'C':
        return radio->extras && sim_tentec_answer(sim, 'C', (radio->spare_bits & ~1) | shown, 2);
    default:
        if (radio->y_reply != Y_UNKNOWN) {
            sim_model_say(sim, "%s%c\r", radio->y_reply == Y_FULL ? "Y" : "",
                          (int)sim_tentec_analog_level(sim));
        }
        return radio->y_reply != Y_UNKNOWN;
    }
}

static void power_off(struct sim *sim)
{
    struct argonaut *radio = sim->radio;
    memcpy(radio->records, radio->flash, sizeof radio->records);
    if (!radio->inhibit_kept) {
        radio->inhibit = false;
    }
    radio->ack_due = false;
}

static bool restart(struct sim *sim, const uint8_t *data)
{
    struct argonaut *radio = sim->radio;
    (void)data;
    power_off(sim);
    radio->ack_due = radio->restart_ack == ACK_AFTER;
    if (radio->restart_ack == ACK_BEFORE) {
        sim_model_say(sim, "G\r");
    }
    sim_model_restart(sim);
    return true;
}

static void boot(struct sim *sim)
{
    const struct argonaut *radio = sim->radio;
    sim_model_say(sim, "%*sRADIO START\r%s", (int)radio->banner_spaces, "",
                  radio->ack_due ? "G\r" : "");
}

static const struct sim_tentec_command commands[] = {
    {"*A", 4, .run = tune},
    {"*B", 4, .run = tune},
    {"*M", 2, .run = sim_tentec_set_modes},
    {"*E", 2, .run = set_value},
    {"*W", 1, .run = set_value},
    {"*O", 1, .run = set_value},
    {"*P", 2, .run = set_value},
    {"*J", 1, .run = set_value},
    {"*S", 1, .run = store},
    {"*R", 1, .run = recall},
    {"*@", 1 + RECORD_SIZE, .run = write_record},
    {"*@\xFF", 0, .run = write_record},
    {"*X", 0, .run = restart},
    {"#0", 0, .run = set_key},
    {"#1", 0, .run = set_key},
    {"#4", 0, .run = set_inhibit},
    {"#5", 0, .run = set_inhibit},
    {"#6", 0, .run = set_keyer},
    {"#7", 1, .run = set_keyer},
    {"?@", 1, .run = read_record},
    {"?A", 0, .run = ask_setting},
    {"?B", 0, .run = ask_setting},
    {"?E", 0, .run = ask_setting},
    {"?H", 0, .run = ask_setting},
    {"?J", 0, .run = ask_setting},
    {"?K", 0, .run = ask_setting},
    {"?M", 0, .run = ask_setting},
    {"?O", 0, .run = ask_setting},
    {"?P", 0, .run = ask_setting},
    {"?V", 0, .run = ask_setting},
    {"?W", 0, .run = ask_setting},
    {"?C", 0, .run = ask_meter},
    {"?F", 0, .run = ask_meter},
    {"?R", 0, .run = ask_meter},
    {"?S", 0, .run = ask_meter},
    {"?X", 0, .run = ask_meter},
    {"?Y", 0, .run = ask_meter},
    {0},
};

static void receive(struct sim *sim, uint8_t byte)
{
    static const struct sim_tentec_command short_blanker[] = {{"*K", 1, .run = set_value}, {0}};
    static const struct sim_tentec_command long_blanker[] = {{"*K", 3, .run = set_value}, {0}};
    const struct argonaut *radio = sim->radio;
    const struct sim_tentec_dialect dialect = {
        .tables = {commands, radio->blanker_set_long ? long_blanker : short_blanker}};
    sim_tentec_receive(sim, &dialect, byte);
}

static void settle(struct sim *sim)
{
    const struct argonaut *radio = sim->radio;
    int64_t tx_vfo = sim->split ? sim_model_other_vfo(sim->vfo) : sim->vfo;
    sim_model_follow_vfos(sim, sim->vfo, tx_vfo);
    if (sim->tx_mode == SIM_FM) {
        sim->tx_freq_hz += clamp_i64(radio->shifts[tx_vfo] - 2, -1, 1) * 100000;
    }
    sim->filter_hz = table_hz(*filter_in_use(sim)) * (sim->mode == SIM_AM ? 2 : 1);
    sim->transmitting = !radio->inhibit && (sim->ptt || sim->mic_ptt);
    sim->keyed = sim->transmitting;
    int64_t pbt_hz = radio->pbt_reversed ? -radio->pbt_hz : radio->pbt_hz;
    sim_meter_tune(sim, (struct sim_passband){sim_model_centre_hz(sim, pbt_hz), sim->filter_hz,
                                              radio->attenuator * 15});
}

static int64_t deadline_us(const struct sim *sim)
{
    const struct argonaut *radio = sim->radio;
    return sim_tentec_watchdog_us(sim, radio->extras && sim->ptt ? radio->watchdog_ms : 0);
}

static void create(struct sim *sim)
{
    struct argonaut *radio = sim->radio;
    radio->parser.freq_step_hz = 10;
}

static const struct sim_field fields[] = {
    {"firmware", SIM_SWITCH, SIM_AT(firmware), SIM_RANGE(1010, 1, 99999),
     .help = "The number that ?V gives"},
    {"extras", SIM_SWITCH, SIM_AT(extras), SIM_ON,
     .help = "The firmware has the watchdog, ?C, *@, ?@, #4 and #5, as 1.07 does"},
    {"acknowledge", SIM_SWITCH, SIM_AT(parser.acknowledges), SIM_ON,
     .help = "G follows each command that is recognised"},
    {"version-reply", SIM_SWITCH, SIM_AT(bare_version), .words = "full|no-cr",
     .help = "Whether CR stands between the version and G"},
    {"record-reply", SIM_SWITCH, SIM_AT(numbered_record), .words = "plain|numbered",
     .help = "Whether the reply to ?@ repeats the channel"},
    {"y-reply", SIM_SWITCH, SIM_AT(y_reply), .words = "full|no-letter|z",
     .help = "The reply to ?Y"},
    {"h-reply", SIM_SWITCH, SIM_AT(bare_squelch), .words = "full|no-letter",
     .help = "The reply to ?H"},
    {"restart-ack", SIM_SWITCH, SIM_AT(restart_ack), .words = "none|before|after",
     .help = "Where G stands to the banner after *X"},
    {"banner-spaces", SIM_SWITCH, SIM_AT(banner_spaces), SIM_RANGE(2, 0, 8),
     .help = "The padding of RADIO START"},
    {"flash-ms", SIM_SWITCH, SIM_AT(flash_ms), SIM_RANGE(800, 0, 60000),
     .help = "How long the memories take to write"},
    {"watchdog-ms", SIM_SWITCH, SIM_AT(watchdog_ms), SIM_RANGE(180000, 0, 3600000),
     .help = "The silence after #1 that unkeys the radio; 0 for none"},
    {"k-reply", SIM_SWITCH, SIM_AT(blanker_reply_long), .words = "one|three",
     .help = "The data bytes in the reply to ?K"},
    {"k-command", SIM_SWITCH, SIM_AT(blanker_set_long), .words = "one|three",
     .help = "The data bytes that *K takes"},
    {"inhibit-kept", SIM_SWITCH, SIM_AT(inhibit_kept), SIM_OFF,
     .help = "#4 outlasts a restart or a power cycle"},
    {"cw-carrier", SIM_SWITCH, SIM_AT(cw_carrier), SIM_ON,
     .help = "#1 in CW moves the power meter"},
    {"status-shows-mic", SIM_SWITCH, SIM_AT(shows_mic), SIM_ON,
     .help = "?C shows a transmission that the operator started"},
    {"status-bits", SIM_SWITCH, SIM_AT(spare_bits), SIM_RANGE(0, 0, UINT16_MAX),
     .help = "The reserved bits of ?C"},
    {"one-filter", SIM_SWITCH, SIM_AT(one_filter), SIM_OFF,
     .help = "CW shares its filter with the other modes"},
    {"pbt-reversed", SIM_SWITCH, SIM_AT(pbt_reversed), SIM_OFF,
     .help = "A positive PBT lowers the audio passband"},
    {"pbt", SIM_PANEL, SIM_AT(pbt_hz), SIM_RANGE(0, -PBT_LIMIT_HZ, PBT_LIMIT_HZ),
     .help = "*P, in Hz"},
    {"att", SIM_PANEL, SIM_AT(attenuator), SIM_OFF, .help = "*J"},
    {"nb", SIM_PANEL, SIM_AT(blanker), SIM_RANGE(0, 0, 9), .help = "*K"},
    {"squelch", SIM_PANEL, SIM_AT(squelch), SIM_RANGE(0, 0, UINT8_MAX), .help = "The knob, for ?H"},
    {"memory-mode", SIM_PANEL, SIM_AT(memory_mode), SIM_OFF, .help = "*EM and *EV"},
    {"keyer-wpm", SIM_PANEL, SIM_AT(keyer_wpm), SIM_RANGE(20, 0, 40), .help = "#7; 0 is off"},
    {"tone-on", SIM_PANEL, SIM_AT(tone_on), SIM_OFF, .help = "CTCSS in FM"},
    {"tone", SIM_PANEL, SIM_AT(tone), SIM_RANGE(0, 0, 41), .help = "Index of the CTCSS tone"},
    {"shift-a", SIM_PANEL, SIM_AT(shifts[SIM_VFO_A]), SIM_RANGE(2, 0, 4),
     .help = "FM shift of VFO A: below 2 is -100 kHz, above 2 is +100 kHz"},
    {"shift-b", SIM_PANEL, SIM_AT(shifts[SIM_VFO_B]), SIM_RANGE(2, 0, 4),
     .help = "FM shift of VFO B"},
    {"inhibit", SIM_READING, SIM_AT(inhibit), SIM_OFF, .help = "#4 and #5"},
    {"filter-index", SIM_READING, .get = get_filter_index, .help = "*W, for the mode in use"},
    {"voice-filter-index", SIM_READING, SIM_AT(voice_filter), .initial = 30,
     .help = "*W outside CW"},
    {"cw-filter-index", SIM_READING, SIM_AT(cw_filter), .initial = 6, .help = "*W in CW"},
    {0},
};

const struct sim_model sim_argonaut = {
    .name = "argonaut-v",
    .refusal = "Z\r",
    .baud = 1200,
    .modes = SIM_TENTEC_MODES,
    .size = sizeof(struct argonaut),
    .fields = {sim_tentec_fields, sim_tentec_vfo_fields, fields},
    .ends_in_cr = true,
    .create = create,
    .receive = receive,
    .settle = settle,
    .boot = boot,
    .power_off = power_off,
    .choose_filter = choose_filter,
    .deadline_us = deadline_us,
    .wake = sim_tentec_watchdog_unkey,
};
