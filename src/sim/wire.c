#include "sim/wire.h"

#define BITS_PER_BYTE 10
#define NS_PER_US 1000

bool sim_wire_put(struct sim_wire *wire, uint8_t value, bool last, int64_t given_us, int64_t baud)
{
    if (wire->count == SIM_WIRE_SIZE) {
        return false;
    }
    if (given_us > wire->free_us) {
        wire->free_us = given_us;
        wire->free_ns = 0;
    }
    wire->free_ns += baud > 0 ? BITS_PER_BYTE * US_PER_S * NS_PER_US / baud : 0;
    wire->free_us += wire->free_ns / NS_PER_US;
    wire->free_ns %= NS_PER_US;
    wire->bytes[(wire->head + wire->count++) % SIM_WIRE_SIZE] = (struct sim_byte){
        .due_us = wire->free_us, .given_us = given_us, .value = value, .last = last};
    return true;
}

void sim_wire_pause(struct sim_wire *wire, int64_t pause_us)
{
    wire->free_us += pause_us;
}

int64_t sim_wire_next_us(const struct sim_wire *wire)
{
    return wire->count > 0 ? wire->bytes[wire->head].due_us : NEVER;
}

int64_t sim_wire_deadline_us(const struct sim_wire *wire)
{
    int64_t first_us = sim_wire_next_us(wire);
    int64_t deadline_us = first_us;
    for (size_t i = 0; i < wire->count; i++) {
        const struct sim_byte *byte = &wire->bytes[(wire->head + i) % SIM_WIRE_SIZE];
        if (byte->due_us - first_us > US_PER_MS) {
            break;
        }
        deadline_us = byte->due_us;
        if (byte->last) {
            break;
        }
    }
    return deadline_us;
}

struct sim_byte sim_wire_take(struct sim_wire *wire)
{
    struct sim_byte byte = wire->bytes[wire->head];
    wire->head = (wire->head + 1) % SIM_WIRE_SIZE;
    wire->count--;
    return byte;
}

void sim_wire_clear(struct sim_wire *wire)
{
    wire->count = 0;
    wire->free_us = 0;
    wire->free_ns = 0;
}
