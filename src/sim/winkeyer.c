/* A WinKeyer, or K3NG's clone of it: the host's commands, and the paddle, knob and buttons. */
#include "sim/winkeyer.h"

#include <string.h>

#include "base/text.h"

#define SIM_STATE struct sim_winkeyer

enum { ADMIN = 0x00, FIRST_TEXT = 0x20, FIRST_WK2 = 20, K3NG_VERSION = 23 };
enum { ADMIN_CALIBRATE = 0x00, ADMIN_RESET = 0x01, ADMIN_OPEN = 0x02, ADMIN_CLOSE = 0x03 };
enum { ADMIN_ECHO = 0x04, ADMIN_WK1_MODE = 0x0A, ADMIN_WK2_MODE = 0x0B, ADMIN_WK3_MODE = 0x14 };

/* How many bytes follow each command. */
static const uint8_t argument_counts[FIRST_TEXT] = {1, 1, 1, 1, 2, 3, 1, 0, 0, 1, 0, 1, 1, 1, 1, 15,
                                                    1, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1, 2, 1, 1, 0, 0};

static void set_k3ng(struct sim *sim, int64_t on)
{
    struct sim_winkeyer *keyer = sim->radio;
    keyer->k3ng = on;
    keyer->version = on ? K3NG_VERSION : keyer->version;
    sim->restart_ms = on ? 1500 : 20;
    sim->frame_timeout_ms = on ? 5000 : 0;
}

static void set_force_xoff(struct sim *sim, int64_t on)
{
    ((struct sim_winkeyer *)sim->radio)->force_xoff = on;
    sim_winkeyer_report(sim, false);
}

static void report_knob(struct sim *sim)
{
    const struct sim_winkeyer *keyer = sim->radio;
    int64_t position = sim_winkeyer_knob_wpm(keyer) - keyer->knob_slowest;
    sim_model_say(sim, "%c", 0x80 | (int)(position & 0x3F));
}

static void set_knob(struct sim *sim, int64_t percent)
{
    struct sim_winkeyer *keyer = sim->radio;
    int64_t before = sim_winkeyer_knob_wpm(keyer);
    keyer->knob_percent = percent;
    if (keyer->host_open && sim_winkeyer_knob_wpm(keyer) != before) {
        report_knob(sim);
    }
}

static const struct sim_field switches[] = {
    {"version", SIM_SWITCH, SIM_AT(version), SIM_RANGE(23, 9, 39),
     .help = "10 for a WinKeyer 1, 20 to 23 for a WinKeyer 2, 30 or 31 for a WinKeyer 3"},
    {"k3ng", SIM_SWITCH, SIM_AT(k3ng), SIM_OFF, .set = set_k3ng,
     .help = "K3NG's clone: it restarts when the port is opened, and differs in echo and status"},
    {"echo-prosigns", SIM_SWITCH, SIM_AT(echo_prosigns), SIM_ON,
     .help = "The two letters of a prosign are echoed"},
    {"test-while-open", SIM_SWITCH, SIM_AT(test_while_open), SIM_ON,
     .help = "The echo test is answered in host mode too"},
    {"deaf-ms", SIM_SWITCH, SIM_AT(deaf_ms), SIM_RANGE(0, 0, 10000),
     .help = "How long bytes are lost after the host has opened or closed it"},
    {"knob", SIM_SWITCH, SIM_AT(knob_percent), SIM_RANGE(50, 0, 100), .set = set_knob,
     .help = "The speed knob, in percent of its travel"},
    {"lose-echo", SIM_FAULT, SIM_AT(lose_echo.count), SIM_RANGE(0, 0, 1000000000),
     .help = "Send the next characters without their echo"},
    {"force-xoff", SIM_FAULT, SIM_AT(force_xoff), SIM_OFF, .set = set_force_xoff,
     .help = "Report a buffer that is nearly full"},
    {"aborts", SIM_READING, SIM_AT(aborts), .help = "Commands that have cut Morse short"},
    {"most-buffered", SIM_READING, SIM_AT(most_buffered),
     .help = "The most bytes from the host that have waited in the buffer"},
    {0},
};

/* What closing or restarting puts back. */
static const struct sim_field host_settings[] = {
    {"host-open", SIM_READING, SIM_AT(host_open), SIM_OFF, .help = "Host mode, not standalone"},
    {"wk2-mode", SIM_READING, SIM_AT(wk2_mode), SIM_OFF, .help = "Buttons are reported"},
    {"wpm", SIM_READING, SIM_AT(wpm), .help = "The host's speed; 0 follows the knob"},
    {"queued-wpm", SIM_READING, SIM_AT(queued_wpm), .help = "A speed from the buffer, or 0"},
    {"weight", SIM_READING, SIM_AT(weight), .initial = 50, .help = "50 is standard"},
    {"lead-ms", SIM_READING, SIM_AT(lead_ms), .help = "PTT before the first element"},
    {"tail-ms", SIM_READING, SIM_AT(tail_ms), .help = "PTT after the last element"},
    {"outputs", SIM_READING, SIM_AT(outputs), .initial = 4,
     .help = "The sum of 1 for PTT, 2 for sidetone, and 4 and 8 for the keys"},
    {"mode-register", SIM_READING, SIM_AT(mode), .help = "Paddle mode and echo"},
    {"knob-slowest", SIM_READING, SIM_AT(knob_slowest), .initial = 5, .help = "In wpm"},
    {"knob-range", SIM_READING, SIM_AT(knob_range), .initial = 30, .help = "In wpm"},
    {0},
};

/* Closing leaves these as they are. */
static const struct sim_field latches[] = {
    {"key-held", SIM_READING, SIM_AT(key_held), SIM_OFF, .help = "The host holds the key down"},
    {"ptt-held", SIM_READING, SIM_AT(ptt_held), SIM_OFF, .help = "The host holds PTT on"},
    {"paddling", SIM_READING, SIM_AT(paddling), SIM_OFF, .help = "The operator is sending"},
    {0},
};

static void forget_everything(struct sim *sim)
{
    struct sim_winkeyer *keyer = sim->radio;
    sim_field_reset(sim, host_settings);
    sim_field_reset(sim, latches);
    sim_winkeyer_clear(sim);
    keyer->auto_ptt = keyer->owes_version = false;
    sim->frame_length = 0;
}

static void restart(struct sim *sim)
{
    forget_everything(sim);
    sim_model_restart(sim);
}

static void port_opened(struct sim *sim)
{
    if (((const struct sim_winkeyer *)sim->radio)->k3ng && sim->powered) {
        restart(sim);
    }
}

static void obey_admin(struct sim *sim, const uint8_t *frame)
{
    struct sim_winkeyer *keyer = sim->radio;
    if (frame[1] == ADMIN_OPEN || frame[1] == ADMIN_CLOSE) {
        keyer->deaf_until_us = sim->now_us + keyer->deaf_ms * US_PER_MS;
    }
    switch (frame[1]) {
    case ADMIN_CALIBRATE:
        sim_model_forbid(sim, "calibration");
        break;
    case ADMIN_RESET:
        restart(sim);
        break;
    case ADMIN_OPEN:
        keyer->host_open = true;
        keyer->owes_version = true;
        break;
    case ADMIN_CLOSE:
        sim_field_reset(sim, host_settings);
        break;
    case ADMIN_ECHO:
        if (!keyer->host_open || keyer->test_while_open) {
            sim_model_say(sim, "%c", frame[2]);
        }
        break;
    case ADMIN_WK1_MODE:
    case ADMIN_WK2_MODE:
    case ADMIN_WK3_MODE:
        keyer->wk2_mode = frame[1] != ADMIN_WK1_MODE && keyer->version >= FIRST_WK2;
        break;
    default:
        break;
    }
}

static void load_settings(struct sim_winkeyer *keyer, const uint8_t *values)
{
    keyer->mode = values[0];
    keyer->wpm = values[1];
    keyer->weight = values[3];
    keyer->lead_ms = values[4] * 10;
    keyer->tail_ms = values[5] * 10;
    keyer->knob_slowest = values[6];
    keyer->knob_range = values[7];
    keyer->outputs = values[13];
}

static void obey_setting(struct sim_winkeyer *keyer, const uint8_t *frame)
{
    switch (frame[0]) {
    case 0x02:
        keyer->wpm = frame[1];
        keyer->queued_wpm = 0;
        break;
    case 0x03:
        keyer->weight = frame[1];
        break;
    case 0x04:
        keyer->lead_ms = frame[1] * 10;
        keyer->tail_ms = frame[2] * 10;
        break;
    case 0x05:
        keyer->knob_slowest = frame[1];
        keyer->knob_range = frame[2];
        break;
    case 0x09:
        keyer->outputs = frame[1];
        break;
    case 0x0B:
        keyer->key_held = frame[1] != 0;
        break;
    case 0x0E:
        keyer->mode = frame[1];
        break;
    case 0x0F:
        load_settings(keyer, frame + 1);
        break;
    default:
        break;
    }
}

static bool is_buffered(uint8_t first)
{
    return first >= FIRST_TEXT || first == WK_MERGE || first == WK_QUEUED_SPEED ||
           first == WK_END_QUEUED_SPEED || first == WK_QUEUED_PTT;
}

static void obey(struct sim *sim, const uint8_t *frame, size_t length)
{
    struct sim_winkeyer *keyer = sim->radio;
    if (frame[0] == ADMIN) {
        obey_admin(sim, frame);
    } else if (frame[0] == 0x07) {
        report_knob(sim);
    } else if (frame[0] == 0x15) {
        sim_winkeyer_report(sim, true);
    } else if (sim_model_ignores(sim)) {
        return;
    } else if (frame[0] == 0x0A) {
        keyer->aborts += keyer->phase != WK_IDLE;
        sim_winkeyer_clear(sim);
    } else if (!is_buffered(frame[0])) {
        obey_setting(keyer, frame);
    } else if (!keyer->paddling) {
        sim_winkeyer_queue(sim, frame, length);
        keyer->most_buffered = max_i64(keyer->most_buffered, (int64_t)keyer->count);
    }
    sim_winkeyer_report(sim, false);
}

static size_t frame_size(const uint8_t *frame, size_t length)
{
    if (frame[0] == ADMIN && length > 1 &&
        (frame[1] == ADMIN_ECHO || frame[1] == ADMIN_CALIBRATE)) {
        return 3;
    }
    return 1 + (frame[0] < FIRST_TEXT ? argument_counts[frame[0]] : 0U);
}

static void receive(struct sim *sim, uint8_t byte)
{
    const struct sim_winkeyer *keyer = sim->radio;
    bool skipped = sim->frame_length == 0 && byte != ADMIN && !keyer->host_open;
    if (skipped || sim->now_us < keyer->deaf_until_us) {
        return;
    }
    sim->frame[sim->frame_length++] = byte;
    size_t length = sim->frame_length;
    if (length == frame_size(sim->frame, length)) {
        sim->frame_length = 0;
        sim_model_heard(sim, sim->frame, length);
        obey(sim, sim->frame, length);
    }
}

static bool run_paddle(struct sim *sim, const char *text, struct buf *reply, struct error *error)
{
    (void)reply;
    for (const char *at = text; *at; at++) {
        if (!text_is_letter(*at) && !text_is_digit(*at) && *at != ' ') {
            return FAIL(error, FAIL_INVALID, "The paddle sends only letters, digits and spaces.");
        }
    }
    if (sim->powered) {
        sim_winkeyer_paddle(sim, *text ? text : "E");
    }
    return true;
}

static bool run_button(struct sim *sim, const char *number, struct buf *reply, struct error *error)
{
    static const struct sim_field range = {.name = "button", .low = 1, .high = 4};
    static const int bits[] = {0x01, 0x02, 0x04, 0x10};
    const struct sim_winkeyer *keyer = sim->radio;
    (void)reply;
    int64_t button = 0;
    if (!sim_field_parse(&range, number, &button, error)) {
        return false;
    }
    if (keyer->host_open && keyer->wk2_mode) {
        sim_model_say(sim, "%c%c", 0xC8 | bits[button - 1], 0xC8);
    }
    return true;
}

static bool run_sent(struct sim *sim, const char *argument, struct buf *reply, struct error *error)
{
    struct sim_winkeyer *keyer = sim->radio;
    if (*argument) {
        return FAIL(error, FAIL_INVALID, "sent takes no value; leave out \"%.64s\".", argument);
    }
    buf_printf(reply, "%s\n", keyer->sent);
    keyer->sent[0] = '\0';
    return true;
}

static int64_t deadline_us(const struct sim *sim)
{
    const struct sim_winkeyer *keyer = sim->radio;
    return min_i64(sim_winkeyer_deadline_us(sim),
                   keyer->owes_version ? keyer->deaf_until_us : NEVER);
}

static void wake(struct sim *sim)
{
    struct sim_winkeyer *keyer = sim->radio;
    if (keyer->owes_version && sim->now_us >= keyer->deaf_until_us) {
        keyer->owes_version = false;
        sim_model_say(sim, "%c", (int)keyer->version);
    } else {
        sim_winkeyer_wake(sim);
    }
}

static const struct sim_action actions[] = {
    {"paddle", "[TEXT]", "Break in, and send the text or a dot by hand", run_paddle},
    {"button", "1..4", "Press and release a message button", run_button},
    {"sent", "", "Print what has been keyed in full since this was last asked", run_sent},
    {0},
};

static const char *const common_names[] = {"baud",
                                           "seed",
                                           "latency-us",
                                           "restart-ms",
                                           "frame-timeout-ms",
                                           "usb-latency-ms",
                                           "lose",
                                           "late",
                                           "lose-percent",
                                           "late-percent",
                                           "late-ms",
                                           "garble",
                                           "ignore",
                                           "powered",
                                           "garble-percent",
                                           "ignore-percent",
                                           "ptt",
                                           "keyed",
                                           "transmitting",
                                           "key-downs",
                                           "forbidden",
                                           "restarts",
                                           "overruns",
                                           "frames",
                                           "in-flight",
                                           NULL};

const struct sim_model sim_winkeyer = {
    .name = "winkeyer",
    .baud = 1200,
    .size = sizeof(struct sim_winkeyer),
    .fields = {switches, host_settings, latches},
    .common_names = common_names,
    .actions = actions,
    .create = forget_everything,
    .receive = receive,
    .settle = sim_winkeyer_settle,
    .boot = forget_everything,
    .power_off = forget_everything,
    .port_opened = port_opened,
    .deadline_us = deadline_us,
    .wake = wake,
};
