/* One direction of a serial line: a queue of bytes, each with the time when its stop bit ends. */
#ifndef SIM_WIRE_H
#define SIM_WIRE_H

#include "base/clock.h"
#include "base/util.h"

#define SIM_WIRE_SIZE 4096

struct sim_byte {
    int64_t due_us;
    int64_t given_us; /* when the sender handed it over */
    uint8_t value;
    bool last; /* ends a frame, or what was handed over */
};

/* All zeros is an idle one. */
struct sim_wire {
    struct sim_byte bytes[SIM_WIRE_SIZE];
    size_t head;
    size_t count;
    int64_t free_us; /* when the last byte ends, rounded down */
    int64_t free_ns; /* the fraction, so that rounding does not add up */
};

/* Starts the byte at `given_us` or when the line is free. False if the queue is full. */
bool sim_wire_put(struct sim_wire *wire, uint8_t value, bool last, int64_t given_us, int64_t baud);

/* Keeps the line silent for a while after its last byte. */
void sim_wire_pause(struct sim_wire *wire, int64_t pause_us);

/* When the first byte arrives, or NEVER. */
int64_t sim_wire_next_us(const struct sim_wire *wire);

/* When the first frame has arrived, or as much of it as comes within a millisecond. Waking for
 * each byte of a fast line would cost much and show nothing. */
int64_t sim_wire_deadline_us(const struct sim_wire *wire);

struct sim_byte sim_wire_take(struct sim_wire *wire);
void sim_wire_clear(struct sim_wire *wire);

#endif
