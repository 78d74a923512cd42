/* The 302 remote: a keypad and a knob, which the radio reports without being asked. */
#include "base/text.h"
#include "sim/pegasus.h"

#define RELEASED 0x80

static bool parse_key(const char *name, int *code, struct error *error)
{
    static const struct {
        const char *name;
        int code;
    } named[] = {{".", '.'}, {"enter", '\r'}, {"f1", 0x11}, {"f2", 0x12}, {"f3", 0x13}};
    *code = text_is_digit(name[0]) && !name[1] ? name[0] : 0;
    for (size_t i = 0; i < COUNT_OF(named); i++) {
        if (text_equal(name, named[i].name)) {
            *code = named[i].code;
        }
    }
    return *code ||
           FAIL(error, FAIL_INVALID,
                "The 302 has no key \"%.64s\". Its keys are 0 to 9, \".\", enter and f1 to f3.",
                name);
}

static bool is_reported(const struct sim *sim)
{
    const struct sim_pegasus *radio = sim->radio;
    return !radio->monitor && sim->boot_us == NEVER &&
           (sim->panel_disabled || radio->remote_always);
}

static void hold(struct sim *sim, int code)
{
    struct sim_pegasus *radio = sim->radio;
    if (radio->key_held && is_reported(sim)) {
        sim_tentec_answer(sim, 'U', radio->key_held | RELEASED, 1);
    }
    if (code && is_reported(sim)) {
        sim_tentec_answer(sim, 'U', code, 1);
    }
    radio->key_held = code;
}

static bool run_hold(struct sim *sim, const char *argument, struct buf *reply, struct error *error)
{
    (void)reply;
    int code = 0;
    if (!text_equal(argument, "none") && !parse_key(argument, &code, error)) {
        return false;
    }
    hold(sim, code);
    return true;
}

static bool run_key(struct sim *sim, const char *argument, struct buf *reply, struct error *error)
{
    return run_hold(sim, argument, reply, error) && run_hold(sim, "none", reply, error);
}

static bool run_knob(struct sim *sim, const char *argument, struct buf *reply, struct error *error)
{
    static const struct sim_field range = {.name = "knob", .low = INT16_MIN, .high = INT16_MAX};
    const struct sim_pegasus *radio = sim->radio;
    (void)reply;
    int64_t steps = 0;
    if (!sim_field_parse(&range, argument, &steps, error)) {
        return false;
    }
    if (is_reported(sim)) {
        sim_tentec_answer(sim, '!', steps * 256 + radio->key_held, 3);
    }
    return true;
}

const struct sim_action sim_pegasus_actions[] = {
    {"knob", "STEPS", "Turn the knob of the 302 remote", run_knob},
    {"key", "0..9|.|enter|f1|f2|f3", "Press and release a key of the 302", run_key},
    {"hold", "KEY|none", "Hold a key of the 302 down, or let it go", run_hold},
    {0},
};
