#include "sim/event.h"

#include <inttypes.h>

#include "sim/log.h"
#include "sim/model.h"

static void settle(struct sim *sim)
{
    sim->model->settle(sim);
    if (!sim->powered || sim->boot_us != NEVER) {
        sim->transmitting = false;
        sim->keyed = false;
    }
    if (sim->transmitting && !sim->was_transmitting) {
        sim->quiet_since_us = sim->now_us;
    }
    sim->was_transmitting = sim->transmitting;
    if (sim->keyed != sim->was_keyed) {
        sim->was_keyed = sim->keyed;
        if (sim->keyed) {
            sim->key_downs++;
        }
        sim_log(sim, "key %s %" PRId64, sim->keyed ? "down" : "up", sim->given_us);
    }
}

static void send_reply(struct sim *sim, int64_t start_us)
{
    const struct buf *reply = &sim->reply;
    for (size_t i = 0; i < reply->length; i++) {
        if (i > 0 && sim->reply_gap_ms > 0) {
            sim_wire_pause(&sim->output, rng_between(&sim->rng, 0, sim->reply_gap_ms * US_PER_MS));
        }
        bool last = i + 1 == reply->length;
        if (!sim_wire_put(&sim->output, (uint8_t)reply->data[i], last, start_us, sim->baud)) {
            sim->overruns++;
        }
    }
    sim_log_bytes(sim, "tx", sim->output.free_us, reply->data, reply->length);
}

static void finish(struct sim *sim, int64_t delay_us)
{
    settle(sim);
    if (sim->reply.length > 0 && sim->powered) {
        send_reply(sim, max_i64(sim->now_us, sim->stall_until_us) + delay_us);
    }
    buf_truncate(&sim->reply, 0);
    sim_log_changes(sim);
}

void sim_event_finish(struct sim *sim)
{
    finish(sim, 0);
}

/* Loses, garbles or delays the reply as the fault switches ask. Returns its delay. */
static int64_t apply_reply_faults(struct sim *sim)
{
    struct buf *reply = &sim->reply;
    if (reply->length == 0 || sim_model_fault_occurs(sim, &sim->lose, "lose")) {
        buf_truncate(reply, 0);
        return 0;
    }
    if (sim_model_fault_occurs(sim, &sim->garble, "garble")) {
        char *garbled = &reply->data[rng_between(&sim->rng, 0, (int64_t)reply->length - 1)];
        *garbled = (char)(*garbled ^ rng_between(&sim->rng, 1, UINT8_MAX));
    }
    bool late = sim_model_fault_occurs(sim, &sim->late, "late");
    return sim->latency_us + (late ? sim->late_ms * US_PER_MS : 0);
}

static bool can_hear(struct sim *sim, const struct sim_byte *byte)
{
    sim->held = byte->due_us < sim->stall_until_us ? sim->held + 1 : 0;
    if (sim->model->queue_size > 0 && sim->held > sim->model->queue_size) {
        sim->overruns++;
        return false;
    }
    bool talking = sim->half_duplex && byte->due_us <= sim->output.free_us;
    return sim->powered && sim->boot_us == NEVER && !talking;
}

static void take_byte(struct sim *sim)
{
    struct sim_byte byte = sim_wire_take(&sim->input);
    bool after_hang_up = sim->bytes_after_hang_up > 0;
    if (after_hang_up) {
        sim->bytes_after_hang_up--;
    }
    if (!can_hear(sim, &byte)) {
        return;
    }
    if (sim->frame_timeout_ms > 0 &&
        byte.due_us - sim->last_byte_us > sim->frame_timeout_ms * US_PER_MS) {
        sim->frame_length = 0;
    }
    sim->last_byte_us = byte.due_us;
    sim->given_us = byte.given_us;
    sim->heard = false;
    sim->model->receive(sim, byte.value);
    sim_spoil_reply(sim);
    if (after_hang_up) {
        buf_truncate(&sim->reply, 0);
    }
    if (sim->heard) {
        finish(sim, apply_reply_faults(sim));
    }
}

static void run_timer(struct sim *sim)
{
    sim->given_us = sim->now_us;
    if (sim->boot_us == NEVER) {
        sim->model->wake(sim);
    } else {
        sim->boot_us = NEVER;
        sim->frame_length = 0;
        sim->model->boot(sim);
    }
    finish(sim, apply_reply_faults(sim));
}

int64_t sim_event_timer_us(const struct sim *sim)
{
    if (sim->boot_us != NEVER) {
        return sim->boot_us;
    }
    return sim->powered && sim->model->deadline_us ? sim->model->deadline_us(sim) : NEVER;
}

void sim_event_advance(struct sim *sim, int64_t now_us)
{
    for (;;) {
        int64_t byte_us = max_i64(sim_wire_next_us(&sim->input), sim->stall_until_us);
        int64_t timer_us = sim_event_timer_us(sim);
        int64_t next_us = min_i64(byte_us, timer_us);
        if (next_us > now_us || next_us == NEVER) {
            break;
        }
        sim->now_us = max_i64(sim->now_us, next_us);
        if (timer_us <= byte_us) {
            run_timer(sim);
        } else {
            take_byte(sim);
        }
    }
    sim->now_us = max_i64(sim->now_us, now_us);
    sim->given_us = sim->now_us;
}
