#include "sim/sim.h"

#include <stdlib.h>

#include "base/text.h"
#include "sim/event.h"
#include "sim/model.h"

static const struct sim_model *const models[] = {&sim_pegasus,      &sim_jupiter,    &sim_argonaut,
                                                 &sim_trx2_kenwood, &sim_trx2_yaesu, &sim_tx136,
                                                 &sim_tx500};

const char *sim_radio_name(size_t index)
{
    return index < COUNT_OF(models) ? models[index]->name : NULL;
}

static const struct sim_model *find_model(const char *name, struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        if (text_equal(models[i]->name, name)) {
            return models[i];
        }
    }
    if (text_equal(sim_winkeyer.name, name)) {
        return &sim_winkeyer;
    }
    struct buf names = {0};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        buf_printf(&names, "%s, ", models[i]->name);
    }
    buf_add_text(&names, sim_winkeyer.name);
    error_set(error, FAIL_USAGE, "There is no simulator for \"%.64s\". Choose one of: %s.", name,
              buf_text(&names));
    buf_free(&names);
    return NULL;
}

static void keep_only_slots(struct sim *sim, const char *const *names)
{
    size_t kept = 0;
    for (size_t i = 0; i < sim->slot_count; i++) {
        for (const char *const *name = names; *name; name++) {
            if (text_equal(*name, sim->slots[i].field->name)) {
                sim->slots[kept++] = sim->slots[i];
            }
        }
    }
    sim->slot_count = kept;
}

struct sim *sim_create(const char *radio, int64_t now_us, struct error *error)
{
    const struct sim_model *model = find_model(radio, error);
    if (!model) {
        return NULL;
    }
    struct sim *sim = must_alloc(sizeof *sim);
    sim->model = model;
    sim->radio = must_alloc(model->size);
    sim->now_us = now_us;
    sim->boot_us = NEVER;
    sim_field_add(sim, sim_field_common, sim);
    if (model->common_names) {
        keep_only_slots(sim, model->common_names);
    }
    for (size_t i = 0; i < COUNT_OF(model->fields) && model->fields[i]; i++) {
        sim_field_add(sim, model->fields[i], sim->radio);
    }
    sim->baud = model->baud;
    sim->rng.state = (uint64_t)sim->seed;
    model->create(sim);
    sim_event_finish(sim);
    return sim;
}

void sim_destroy(struct sim *sim)
{
    if (sim) {
        buf_free(&sim->adapter.held);
        buf_free(&sim->reply);
        buf_free(&sim->log_line);
        free(sim->slots);
        free(sim->radio);
        free(sim);
    }
}

void sim_receive(struct sim *sim, const void *bytes, size_t length, int64_t now_us)
{
    sim_event_advance(sim, now_us);
    if (!sim->has_host && sim->model->port_opened) {
        sim->model->port_opened(sim);
        sim_event_finish(sim);
    }
    sim->has_host = true;
    sim_adapter_write(sim, bytes, length);
}

void sim_set_handshake(struct sim *sim, bool on, int64_t now_us)
{
    sim_event_advance(sim, now_us);
    sim->adapter.handshake = on;
    sim_adapter_release(sim);
}

size_t sim_held_back(const struct sim *sim)
{
    return sim->adapter.held.length;
}

void sim_discard_held_back(struct sim *sim)
{
    buf_truncate(&sim->adapter.held, 0);
}

size_t sim_room(const struct sim *sim)
{
    size_t taken = sim->input.count + sim_held_back(sim);
    return taken < SIM_WIRE_SIZE ? SIM_WIRE_SIZE - taken : 0;
}

size_t sim_transmit(struct sim *sim, void *out, size_t size, int64_t now_us)
{
    sim_event_advance(sim, now_us);
    size_t length = 0;
    while (length < size && sim->output.count > 0 &&
           sim_adapter_delivery_us(sim, sim_wire_next_us(&sim->output)) <= now_us) {
        ((uint8_t *)out)[length++] = sim_wire_take(&sim->output).value;
    }
    return length;
}

int64_t sim_deadline_us(const struct sim *sim)
{
    int64_t input_us = max_i64(sim_wire_deadline_us(&sim->input), sim->stall_until_us);
    int64_t output_us = sim_adapter_delivery_us(sim, sim_wire_deadline_us(&sim->output));
    return min_i64(min_i64(input_us, output_us), sim_event_timer_us(sim));
}

void sim_hang_up(struct sim *sim)
{
    sim_discard_held_back(sim);
    sim->has_host = false;
    sim->bytes_after_hang_up = sim->input.count;
    sim_wire_clear(&sim->output);
}

bool sim_get(const struct sim *sim, const char *name, int64_t *value)
{
    const struct sim_slot *slot = sim_field_find(sim, name);
    if (slot) {
        *value = sim_field_value(sim, slot);
    }
    return slot != NULL;
}
