#include "sim/adapter.h"

#include "sim/model.h"

static bool is_clear_to_send(const struct sim *sim)
{
    return sim->cts == SIM_CTS_HIGH || (sim->cts == SIM_CTS_WITH_POWER && sim->powered);
}

void sim_adapter_release(struct sim *sim)
{
    struct buf *held = &sim->adapter.held;
    if (held->length > 0 && (is_clear_to_send(sim) || !sim->adapter.handshake)) {
        sim_model_put_on_wire(sim, held->data, held->length);
        buf_truncate(held, 0);
    }
}

void sim_adapter_write(struct sim *sim, const void *bytes, size_t length)
{
    buf_add(&sim->adapter.held, bytes, length);
    sim_adapter_release(sim);
}

int64_t sim_adapter_delivery_us(const struct sim *sim, int64_t arrival_us)
{
    int64_t period_us = sim->usb_latency_ms * US_PER_MS;
    if (period_us == 0 || arrival_us == NEVER) {
        return arrival_us;
    }
    return (arrival_us + period_us - 1) / period_us * period_us;
}
