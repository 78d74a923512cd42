/* The control language: NAME VALUE sets a field or runs an action. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "sim/event.h"
#include "sim/model.h"

static bool find_slot(const struct sim *sim, const char *name, const struct sim_slot **slot,
                      struct error *error)
{
    *slot = sim_field_find(sim, name);
    return *slot || FAIL(error, FAIL_INVALID,
                         "The %s simulator has no \"%.64s\". \"rigcon-sim %s --help\" lists the "
                         "names.",
                         sim->model->name, name, sim->model->name);
}

static bool run_get(struct sim *sim, const char *name, struct buf *reply, struct error *error)
{
    const struct sim_slot *slot = NULL;
    if (!find_slot(sim, name, &slot, error)) {
        return false;
    }
    int64_t value = sim_field_value(sim, slot);
    buf_printf(reply, "%" PRId64, value);
    if (slot->field->words) {
        buf_printf(reply, " %s", sim_field_text(slot->field, value).text);
    }
    buf_add_char(reply, '\n');
    return true;
}

static bool no_argument(const char *argument, struct error *error)
{
    return !*argument ||
           FAIL(error, FAIL_INVALID, "That command takes no value; leave out \"%.64s\".", argument);
}

static bool run_state(struct sim *sim, const char *argument, struct buf *reply, struct error *error)
{
    if (!no_argument(argument, error)) {
        return false;
    }
    for (size_t i = 0; i < sim->slot_count; i++) {
        const struct sim_slot *slot = &sim->slots[i];
        buf_printf(reply, "%s %s\n", slot->field->name,
                   sim_field_text(slot->field, sim_field_value(sim, slot)).text);
    }
    return true;
}

static bool run_signals(struct sim *sim, const char *argument, struct buf *reply,
                        struct error *error)
{
    static const struct sim_field modes = {.name = "mode", SIM_MODES};
    (void)sim;
    if (!no_argument(argument, error)) {
        return false;
    }
    size_t count = 0;
    const struct sim_signal *signals = sim_band_signals(&count);
    for (size_t i = 0; i < count; i++) {
        buf_printf(reply, "%" PRId64 " %s %d\n", signals[i].hz,
                   sim_field_text(&modes, signals[i].mode).text, signals[i].dbm);
    }
    return true;
}

static bool run_power(struct sim *sim, const char *argument, struct buf *reply, struct error *error)
{
    enum { POWER_OFF, POWER_ON, POWER_CYCLE };
    static const struct sim_field choices = {.name = "power", .words = "off|on|cycle"};
    (void)reply;
    int64_t choice = 0;
    if (!sim_field_parse(&choices, argument, &choice, error)) {
        return false;
    }
    if (choice != POWER_ON && sim->powered) {
        sim->model->power_off(sim);
        sim->powered = false;
        sim->ptt = false;
        sim->boot_us = NEVER;
        sim->stall_until_us = 0;
        sim_wire_clear(&sim->output);
        sim_event_finish(sim);
    }
    if (choice != POWER_OFF && !sim->powered) {
        sim->powered = true;
        sim_model_restart(sim);
    }
    return true;
}

static bool run_stall(struct sim *sim, const char *argument, struct buf *reply, struct error *error)
{
    static const struct sim_field range = {.name = "stall", .high = 3600000};
    (void)reply;
    int64_t ms = 0;
    if (!sim_field_parse(&range, argument, &ms, error)) {
        return false;
    }
    sim->stall_until_us = sim->now_us + ms * US_PER_MS;
    return true;
}

static bool parse_hex(const char *text, struct buf *out, struct error *error)
{
    const char *rest = text;
    while (strspn(rest, "0123456789abcdefABCDEF") >= 2) {
        const char pair[] = {rest[0], rest[1], '\0'};
        buf_add_char(out, (char)strtol(pair, NULL, 16));
        rest += 2 + strspn(rest + 2, " ");
    }
    if (*rest || rest == text) {
        buf_truncate(out, 0);
        return FAIL(error, FAIL_INVALID, "\"%.64s\" is not bytes in hexadecimal, such as 3F 56 0D.",
                    text);
    }
    return true;
}

static bool run_stray(struct sim *sim, const char *argument, struct buf *reply, struct error *error)
{
    (void)reply;
    struct buf bytes = {0};
    bool parsed = parse_hex(argument, &bytes, error);
    sim_model_put_on_wire(sim, bytes.data, bytes.length);
    buf_free(&bytes);
    return parsed;
}

static bool run_emit(struct sim *sim, const char *argument, struct buf *reply, struct error *error)
{
    (void)reply;
    return parse_hex(argument, &sim->reply, error);
}

static bool run_spoil(struct sim *sim, const char *argument, struct buf *reply, struct error *error)
{
    static const struct sim_field ways = {.name = "spoil", .words = SIM_SPOIL_WAYS};
    (void)reply;
    char word[16];
    size_t word_length = strcspn(argument, " ");
    text_format(word, sizeof word, "%.*s", (int)word_length, argument);
    int64_t way = 0;
    if (!sim_field_parse(&ways, word, &way, error)) {
        return false;
    }
    struct sim_spoil spoil = {.way = (enum sim_spoil_way)way};
    struct buf start = {0};
    const char *hex = argument + word_length + strspn(argument + word_length, " ");
    bool good = way == SIM_SPOIL_OFF || parse_hex(hex, &start, error);
    if (start.length > sizeof spoil.start) {
        good = FAIL(error, FAIL_INVALID, "Give at most the first %zu bytes of the command.",
                    sizeof spoil.start);
    }
    if (good) {
        spoil.start_length = start.length;
        memcpy(spoil.start, buf_text(&start), start.length);
        sim->spoil = spoil;
    }
    buf_free(&start);
    return good;
}

static bool run_help(struct sim *sim, const char *argument, struct buf *reply, struct error *error);

static const struct sim_action actions[] = {
    {"get", "NAME", "Print a value as a number, and then its word if it has one", run_get},
    {"state", "", "Print every name with its value", run_state},
    {"signals", "", "Print the band's signals: Hz, mode and dBm", run_signals},
    {"help", "", "Print this list", run_help},
    {"power", "off|on|cycle", "Work the power switch", run_power},
    {"stall", "MS", "Leave input waiting, as when a panel button is held", run_stall},
    {"spoil", SIM_SPOIL_WAYS " [HEX]", "Make the command that starts with these bytes go wrong",
     run_spoil},
    {"stray", "HEX", "Put bytes on the line to the radio", run_stray},
    {"emit", "HEX", "Put bytes on the line to the host", run_emit},
    {0},
};

static void describe_actions(const struct sim_action *table, struct buf *out)
{
    for (const struct sim_action *action = table; action && action->name; action++) {
        buf_printf(out, "  %s%s%s\n      %s\n", action->name, *action->usage ? " " : "",
                   action->usage, action->help);
    }
}

static void describe_slot(const struct sim *sim, const struct sim_slot *slot, struct buf *out)
{
    const struct sim_field *field = slot->field;
    buf_printf(out, "  %s", field->name);
    if (field->words) {
        buf_printf(out, " %s", field->words);
    } else if (field->kind != SIM_READING) {
        buf_printf(out, " %" PRId64 "..%" PRId64, field->low, field->high);
    }
    buf_printf(out, "  [%s]\n      %s\n", sim_field_text(field, sim_field_value(sim, slot)).text,
               field->help);
}

static bool run_help(struct sim *sim, const char *argument, struct buf *reply, struct error *error)
{
    static const struct {
        enum sim_kind kind;
        const char *heading;
    } sections[] = {
        {SIM_SWITCH, "Switches"},
        {SIM_FAULT, "Faults"},
        {SIM_PANEL, "Settings"},
        {SIM_READING, "Readings"},
    };
    if (!no_argument(argument, error)) {
        return false;
    }
    buf_add_text(reply, "Commands:\n");
    describe_actions(actions, reply);
    describe_actions(sim->model->actions, reply);
    for (size_t section = 0; section < COUNT_OF(sections); section++) {
        buf_printf(reply, "\n%s:\n", sections[section].heading);
        for (size_t i = 0; i < sim->slot_count; i++) {
            if (sim->slots[i].field->kind == sections[section].kind) {
                describe_slot(sim, &sim->slots[i], reply);
            }
        }
    }
    return true;
}

static bool set_field(struct sim *sim, const char *name, const char *text, struct error *error)
{
    const struct sim_slot *slot = NULL;
    if (!find_slot(sim, name, &slot, error)) {
        return false;
    }
    const struct sim_field *field = slot->field;
    if (field->kind == SIM_READING) {
        return FAIL(error, FAIL_REFUSED, "%s cannot be set. Read it with \"get %s\".", name, name);
    }
    if (field->kind == SIM_PANEL && sim->panel_disabled) {
        return FAIL(error, FAIL_REFUSED,
                    "Only the host can set %s: this radio has no working front panel.", name);
    }
    int64_t value = 0;
    if (!sim_field_parse(field, text, &value, error)) {
        return false;
    }
    if (field->is_mode && !(sim->model->modes & BIT(value))) {
        return FAIL(error, FAIL_UNSUPPORTED, "The %s has no mode \"%s\".", sim->model->name, text);
    }
    if (field->set) {
        field->set(sim, value);
    } else {
        *slot->value = value;
    }
    return true;
}

static const struct sim_action *find_action(const struct sim_action *table, const char *name)
{
    for (const struct sim_action *action = table; action && action->name; action++) {
        if (text_equal(action->name, name)) {
            return action;
        }
    }
    return NULL;
}

static bool run_line(struct sim *sim, char *name, struct buf *reply, struct error *error)
{
    char *argument = name + strcspn(name, " \t=");
    if (*argument) {
        *argument = '\0';
        argument = text_trim(argument + 1);
    }
    const struct sim_action *action = find_action(actions, name);
    action = action ? action : find_action(sim->model->actions, name);
    return action ? action->run(sim, argument, reply, error)
                  : set_field(sim, name, argument, error);
}

bool sim_command(struct sim *sim, const char *line, int64_t now_us, struct buf *reply,
                 struct error *error)
{
    sim_event_advance(sim, now_us);
    struct buf unwanted = {0};
    char *copy = must_copy(line);
    char *text = text_trim(copy);
    bool is_command = *text != '\0' && *text != '#';
    bool done = !is_command || run_line(sim, text, reply ? reply : &unwanted, error);
    sim_adapter_release(sim);
    sim_event_finish(sim);
    free(copy);
    buf_free(&unwanted);
    return done;
}
