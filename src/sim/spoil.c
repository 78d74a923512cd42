#include "sim/spoil.h"

#include <string.h>

#include "sim/log.h"
#include "sim/model.h"

void sim_spoil_hear(struct sim *sim, const uint8_t *frame, size_t length)
{
    struct sim_spoil *spoil = &sim->spoil;
    bool applies = spoil->way != SIM_SPOIL_OFF && (!sim->spoil_keyed_only || sim->transmitting);
    spoil->matched = false;
    if (applies && length >= spoil->start_length) {
        const uint8_t *name =
            sim->model->opcode_last ? frame + length - spoil->start_length : frame;
        spoil->matched = memcmp(name, spoil->start, spoil->start_length) == 0;
    }
    if (spoil->matched) {
        sim->spoiled++;
        sim_log(sim, "fault spoil");
    }
}

bool sim_spoil_ignores(const struct sim *sim)
{
    const struct sim_spoil *spoil = &sim->spoil;
    return spoil->matched && (spoil->way == SIM_SPOIL_IGNORED || spoil->way == SIM_SPOIL_REFUSED);
}

static bool is_delimiter(const struct sim *sim, char byte)
{
    return !sim->model->opcode_last && (byte == '\r' || byte == '\n' || byte == ';');
}

/* Where the data of the reply ends: at its first delimiter, or else with the reply. */
static size_t data_end(const struct sim *sim)
{
    size_t end = sim->reply.length > 0 ? 1 : 0;
    while (end < sim->reply.length && !is_delimiter(sim, sim->reply.data[end])) {
        end++;
    }
    return end;
}

static void lengthen(struct sim *sim)
{
    struct buf *reply = &sim->reply;
    size_t end = data_end(sim);
    buf_add_char(reply, '~');
    memmove(reply->data + end + 1, reply->data + end, reply->length - end - 1);
    reply->data[end] = '~';
}

static void shorten(struct sim *sim)
{
    struct buf *reply = &sim->reply;
    size_t end = data_end(sim);
    if (end > 0) {
        memmove(reply->data + end - 1, reply->data + end, reply->length - end);
        buf_truncate(reply, reply->length - 1);
    }
}

void sim_spoil_reply(struct sim *sim)
{
    enum sim_spoil_way way = sim->spoil.matched ? sim->spoil.way : SIM_SPOIL_OFF;
    sim->spoil.matched = false;
    switch (way) {
    case SIM_SPOIL_SILENT:
    case SIM_SPOIL_IGNORED:
        buf_truncate(&sim->reply, 0);
        break;
    case SIM_SPOIL_REFUSED:
        buf_truncate(&sim->reply, 0);
        buf_add_text(&sim->reply, sim->model->refusal);
        break;
    case SIM_SPOIL_LATE:
        sim->stall_until_us = sim->now_us + sim->late_ms * US_PER_MS;
        break;
    case SIM_SPOIL_LONG:
        lengthen(sim);
        break;
    case SIM_SPOIL_SHORT:
        shorten(sim);
        break;
    case SIM_SPOIL_OFF:
        break;
    }
}
