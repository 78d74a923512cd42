#include "sim/tentec.h"

#include <string.h>

#include "sim/log.h"

#define SIM_STATE struct sim_tentec
#define ANALOG_FROM 1067 /* S9+10 dB, in hundredths of a unit */

enum { SHORT_RESCAN, SHORT_DISCARD };
enum { RANGE_TAKEN, RANGE_CLAMPED, RANGE_IGNORED };

const struct sim_field sim_tentec_fields[] = {
    {"short-frame", SIM_SWITCH, SIM_AT(short_frame), .words = "rescan|discard",
     .help = "When CR is not where it belongs: look for a command inside, or skip to the next CR"},
    {"empty-line", SIM_SWITCH, SIM_AT(empty_line), .words = "silent|z",
     .help = "The answer to a CR by itself"},
    {0},
};

const struct sim_field sim_tentec_vfo_fields[] = {
    {"freq-step", SIM_SWITCH, SIM_AT(freq_step_hz), SIM_RANGE(1, 1, 100000),
     .help = "A frequency from the host is rounded down to a multiple of this"},
    {"out-of-range", SIM_SWITCH, SIM_AT(out_of_range), .words = "taken|clamped|ignored",
     .help = "What becomes of a frequency that the radio cannot tune"},
    {"channel-13", SIM_SWITCH, SIM_AT(cr_channel), .words = "works|z",
     .help = "Whether a memory number that is also CR is understood"},
    {0},
};

/* How well the bytes so far match a command. The highest score wins. */
enum fit { FIT_NONE = 0, FIT_BROKEN = 1, FIT_PARTLY = 2, FIT_WHOLE = 3 };

struct match {
    enum fit fit;
    const struct sim_tentec_command *table;
    const struct sim_tentec_command *command;
    size_t length;
};

static struct match match_one(const struct sim *sim, const struct sim_tentec_command *command)
{
    size_t prefix_length = strlen(command->prefix);
    size_t cr_length = command->eager ? 0 : 1;
    struct match match = {.command = command,
                          .length = prefix_length + command->data_length + cr_length};
    size_t compared = sim->frame_length < prefix_length ? sim->frame_length : prefix_length;
    if (memcmp(sim->frame, command->prefix, compared) != 0) {
        match.fit = FIT_NONE;
    } else if (sim->frame_length < match.length) {
        match.fit = FIT_PARTLY;
    } else {
        match.fit = command->eager || sim->frame[match.length - 1] == '\r' ? FIT_WHOLE : FIT_BROKEN;
    }
    return match;
}

static struct match match_best(const struct sim *sim, const struct sim_tentec_dialect *dialect)
{
    struct match best = {.fit = FIT_NONE};
    for (size_t i = 0; i < COUNT_OF(dialect->tables) && dialect->tables[i]; i++) {
        for (const struct sim_tentec_command *row = dialect->tables[i]; row->prefix; row++) {
            if ((uint8_t)row->prefix[0] != sim->frame[0]) {
                continue;
            }
            struct match match = match_one(sim, row);
            if (match.fit > best.fit) {
                best = match;
                best.table = dialect->tables[i];
            }
        }
    }
    return best;
}

static void drop(struct sim *sim, size_t length)
{
    sim->frame_length -= length;
    memmove(sim->frame, sim->frame + length, sim->frame_length);
}

static bool obey(struct sim *sim, const struct sim_tentec_dialect *dialect, struct match match)
{
    const struct sim_tentec_command *command = match.command;
    bool is_set = command->prefix[0] != '?' && !strchr(command->prefix, 'X');
    if (is_set && sim_model_ignores(sim)) {
        return true;
    }
    if (is_set && dialect->before_set) {
        dialect->before_set(sim, match.table, command->prefix);
    }
    const uint8_t *data = sim->frame + strlen(command->prefix);
    if (command->run) {
        return command->run(sim, data);
    }
    ((int64_t *)sim->radio)[command->offset / sizeof(int64_t)] = data[0];
    return true;
}

static void take_command(struct sim *sim, const struct sim_tentec_dialect *dialect,
                         struct match match)
{
    struct sim_tentec *parser = sim->radio;
    sim_model_heard(sim, sim->frame, match.length);
    if (!obey(sim, dialect, match)) {
        sim_model_say(sim, "Z\r");
    } else if (parser->acknowledges && sim->boot_us == NEVER) {
        sim_model_say(sim, "G\r");
    }
    parser->cr_due = match.command->eager;
    parser->skipping = match.command->eager && parser->after_eager;
    drop(sim, match.length);
}

/* An unknown command draws Z once its CR has come. */
static void take_unknown(struct sim *sim)
{
    const struct sim_tentec *parser = sim->radio;
    if (sim->frame[sim->frame_length - 1] != '\r' && sim->frame_length < SIM_FRAME_SIZE) {
        return;
    }
    if (sim->frame_length > 1 || parser->empty_line) {
        sim_model_heard(sim, sim->frame, sim->frame_length);
        if (sim->frame[0] == '*') {
            sim_model_forbid(sim, "a * command that this radio does not list");
        }
        sim_model_say(sim, "Z\r");
    }
    sim->frame_length = 0;
}

static void take_broken(struct sim *sim)
{
    struct sim_tentec *parser = sim->radio;
    sim_log_bytes(sim, "broken", sim->given_us, sim->frame, sim->frame_length);
    parser->skipping = parser->short_frame == SHORT_DISCARD;
    drop(sim, parser->skipping ? sim->frame_length : 1);
}

void sim_tentec_receive(struct sim *sim, const struct sim_tentec_dialect *dialect, uint8_t byte)
{
    struct sim_tentec *parser = sim->radio;
    bool skip = parser->skipping || (parser->cr_due && byte == '\r');
    parser->skipping = parser->skipping && byte != '\r';
    parser->cr_due = false;
    if (skip) {
        return;
    }
    sim->frame[sim->frame_length++] = byte;
    bool rescanning = false;
    while (sim->frame_length > 0) {
        struct match match = match_best(sim, dialect);
        if (match.fit == FIT_WHOLE) {
            take_command(sim, dialect, match);
        } else if (match.fit == FIT_PARTLY) {
            return;
        } else if (rescanning) {
            drop(sim, 1);
        } else if (match.fit == FIT_BROKEN) {
            take_broken(sim);
            rescanning = true;
        } else {
            take_unknown(sim);
            return;
        }
    }
}

int64_t sim_tentec_number(const uint8_t *bytes, size_t length)
{
    int64_t value = 0;
    for (size_t i = 0; i < length; i++) {
        value = value * 256 + bytes[i];
    }
    return value;
}

int64_t sim_tentec_signed_word(const uint8_t *bytes)
{
    return sim_tentec_number(bytes, 2) - (bytes[0] & 0x80 ? 65536 : 0);
}

void sim_tentec_put_number(uint8_t *bytes, int64_t value, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        bytes[i] = (uint8_t)((uint64_t)value >> 8 * (length - 1 - i));
    }
}

bool sim_tentec_answer(struct sim *sim, char letter, int64_t value, size_t length)
{
    uint8_t bytes[sizeof value];
    sim_tentec_put_number(bytes, value, length);
    buf_add_char(&sim->reply, letter);
    buf_add(&sim->reply, bytes, length);
    buf_add_char(&sim->reply, '\r');
    return true;
}

int64_t sim_tentec_mode(uint8_t code)
{
    return code >= '0' && code <= '4' ? code - '0' : SIM_AM;
}

int64_t sim_tentec_smeter(const struct sim *sim)
{
    return divide_rounded(sim_meter_signal(sim) * 256, 100);
}

int64_t sim_tentec_dsp_level(const struct sim *sim)
{
    return min_i64(sim_meter_signal(sim), ANALOG_FROM) * 10000 / ANALOG_FROM;
}

int64_t sim_tentec_analog_level(const struct sim *sim)
{
    return clamp_i64((sim_meter_signal(sim) - ANALOG_FROM) * 3 / 10, 0, UINT8_MAX);
}

void sim_tentec_tune(struct sim *sim, const uint8_t *data, int64_t lowest_hz)
{
    const struct sim_tentec *parser = sim->radio;
    int64_t hz = sim_tentec_number(data, 4) / parser->freq_step_hz * parser->freq_step_hz;
    int64_t clamped_hz = clamp_i64(hz, lowest_hz, SIM_TOP_HZ);
    if (hz == clamped_hz || parser->out_of_range != RANGE_IGNORED) {
        sim->vfos[sim_model_vfo_by_letter(data[-1])].hz =
            parser->out_of_range == RANGE_TAKEN ? hz : clamped_hz;
    }
}

bool sim_tentec_takes_channel(const struct sim *sim, uint8_t channel)
{
    const struct sim_tentec *parser = sim->radio;
    return channel != '\r' || !parser->cr_channel;
}

bool sim_tentec_set_modes(struct sim *sim, const uint8_t *data)
{
    sim->vfos[SIM_VFO_A].mode = sim_tentec_mode(data[0]);
    sim->vfos[SIM_VFO_B].mode = sim_tentec_mode(data[1]);
    return true;
}

bool sim_tentec_ask_vfo(struct sim *sim, uint8_t letter)
{
    if (letter == 'M') {
        sim_model_say(sim, "M%d%d\r", (int)sim->vfos[SIM_VFO_A].mode,
                      (int)sim->vfos[SIM_VFO_B].mode);
        return true;
    }
    return (letter == 'A' || letter == 'B') &&
           sim_tentec_answer(sim, (char)letter, sim->vfos[sim_model_vfo_by_letter(letter)].hz, 4);
}

int64_t sim_tentec_watchdog_us(const struct sim *sim, int64_t length_ms)
{
    return sim->transmitting && length_ms > 0 ? sim->quiet_since_us + length_ms * US_PER_MS : NEVER;
}

void sim_tentec_watchdog_unkey(struct sim *sim)
{
    sim->ptt = false;
    sim->watchdog_trips++;
}
