#include "sim/model.h"

#include <stdlib.h>

#include "sim/log.h"

void sim_model_put_on_wire(struct sim *sim, const void *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        uint8_t byte = ((const uint8_t *)bytes)[i];
        bool last = byte == '\r' || !sim->model->ends_in_cr;
        if (!sim_wire_put(&sim->input, byte, last, sim->now_us, sim->baud)) {
            sim->overruns++;
        }
    }
}

void sim_model_heard(struct sim *sim, const uint8_t *frame, size_t length)
{
    sim->heard = true;
    sim->frames++;
    sim->quiet_since_us = sim->now_us;
    sim_log_bytes(sim, "rx", sim->given_us, frame, length);
    sim_spoil_hear(sim, frame, length);
}

void sim_model_say(struct sim *sim, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&sim->reply, format, arguments);
    va_end(arguments);
}

bool sim_model_fault_occurs(struct sim *sim, struct sim_fault *fault, const char *name)
{
    if (fault->count > 0) {
        fault->count--;
    } else if (fault->percent == 0 || rng_between(&sim->rng, 1, 100) > fault->percent) {
        return false;
    }
    sim_log(sim, "fault %s", name);
    return true;
}

bool sim_model_ignores(struct sim *sim)
{
    return sim_spoil_ignores(sim) || sim_model_fault_occurs(sim, &sim->ignore, "ignore");
}

void sim_model_forbid(struct sim *sim, const char *what)
{
    sim->forbidden++;
    sim_log(sim, "forbidden %s", what);
}

void sim_model_write_flash(struct sim *sim, const char *what)
{
    sim->flash_writes++;
    sim_log(sim, "flash %s", what);
}

void sim_model_restart(struct sim *sim)
{
    sim->restarts++;
    sim->ptt = false;
    sim->boot_us = sim->now_us + sim->restart_ms * US_PER_MS;
}

void sim_model_follow_vfos(struct sim *sim, int64_t rx_vfo, int64_t tx_vfo)
{
    sim->freq_hz = sim->vfos[rx_vfo].hz;
    sim->mode = sim->vfos[rx_vfo].mode;
    sim->tx_freq_hz = sim->vfos[tx_vfo].hz;
    sim->tx_mode = sim->vfos[tx_vfo].mode;
}

int64_t sim_model_centre_hz(const struct sim *sim, int64_t pbt_hz)
{
    int64_t offset_hz = sim->filter_hz / 2 + 200 + pbt_hz;
    switch (sim->mode) {
    case SIM_USB:
        return sim->freq_hz + offset_hz;
    case SIM_LSB:
        return sim->freq_hz - offset_hz;
    case SIM_CW:
        return sim->freq_hz - pbt_hz;
    default:
        return sim->freq_hz;
    }
}

int64_t sim_model_nearest(int64_t (*width_hz)(int64_t index), int64_t count, int64_t hz)
{
    int64_t nearest = 0;
    for (int64_t i = 1; i < count; i++) {
        if (llabs(width_hz(i) - hz) < llabs(width_hz(nearest) - hz)) {
            nearest = i;
        }
    }
    return nearest;
}
