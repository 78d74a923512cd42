#include "station/link/wire.h"

#include "station/internal.h"
#include "station/link/readback.h"
#include "station/state/radio_facts.h"
#include "station/trace.h"

/* A script must hear of a dead link within 10 s, so no attempt starts later than this. */
#define LAST_ATTEMPT_US (4800 * US_PER_MS)
#define FIRST_REMOTE_TRIP_US (250 * US_PER_MS)
#define AFTER_PANIC_US (300 * US_PER_MS)

enum progress wire_advance(struct station *station, struct radio_op *op, struct exchange *exchange)
{
    enum progress progress = station->radio.driver->advance(&station->radio, op, exchange);
    radio_facts_take(&station->state.radio, &station->radio);
    return progress;
}

static void occupy(struct station *station, size_t length)
{
    struct wire *wire = &station->wire;
    wire->free_us = max_i64(wire->free_us, station->state.now_us) +
                    clock_wire_us(length, station->state.link.baud);
}

static bool may_key(const struct station *station, const struct radio_op *op)
{
    const uint32_t keying = BIT(OP_KEY) | BIT(OP_START_BEACON) | BIT(OP_SEND_MORSE) | BIT(OP_TUNER);
    return transmit_keyed(station) && (keying & BIT(op->kind));
}

/* A keyer's key-up is an ordinary write: it must be quick, and must not discard a set. */
void wire_write(struct station *station, const struct radio_op *op, const struct exchange *exchange)
{
    const struct station_hooks *hooks = &station->hooks;
    const struct port_edge *edge = station->wire.edge;
    if (exchange->length == 0) {
        return;
    }
    if (op->kind == OP_UNKEY && op->outcome == OUTCOME_FIRST &&
        station->unkey.state == UNKEY_SENDING) {
        hooks->write_unkey(hooks->context, exchange->bytes, exchange->length);
    } else if (station->stall.flow.timed && (edge || may_key(station, op))) {
        hooks->write_keying(hooks->context, exchange->bytes, exchange->length, edge);
    } else {
        hooks->write(hooks->context, exchange->bytes, exchange->length);
    }
    occupy(station, exchange->length);
    trace_sent(station, op, exchange);
}

bool wire_discard(struct station *station)
{
    bool cut = station->hooks.discard(station->hooks.context);
    if (cut) {
        trace_text(station, "unsent output discarded");
        station->wire.free_us = 0;
    }
    readback_output_lost(station, cut);
    return cut;
}

void wire_interject(struct station *station, struct radio_op *op)
{
    readback_started(station, op);
    enum progress progress = OP_SEND;
    while (progress == OP_SEND) {
        struct exchange exchange = {.query = CTL_COUNT};
        progress = wire_advance(station, op, &exchange);
        if (progress == OP_SEND) {
            wire_write(station, op, &exchange);
            op->outcome = OUTCOME_DONE;
        }
    }
    readback_ended(station, op, progress == OP_DONE, station->state.now_us);
    station->state.revision++;
}

void wire_write_edge(struct station *station, const struct port_edge *edge)
{
    station->wire.edge = edge;
    wire_interject(station, &(struct radio_op){.kind = edge->length_us > 0 ? OP_KEY : OP_UNKEY});
    station->wire.edge = NULL;
}

bool wire_may_repeat(enum op_kind kind)
{
    const uint32_t unrepeatable = BIT(OP_KEY) | BIT(OP_START_BEACON) | BIT(OP_SEND_MORSE) |
                                  BIT(OP_SWAP_VFO) | BIT(OP_SAVE_TEXT) | BIT(OP_TUNER) |
                                  BIT(OP_COMMIT_CHANNELS) | BIT(OP_RESTART);
    return !(unrepeatable & BIT(kind));
}

void wire_panic(struct station *station)
{
    const struct radio_caps *caps = &station->state.radio.caps;
    station->hooks.write_unkey(station->hooks.context, (const uint8_t *)caps->panic,
                               caps->panic_length);
    occupy(station, caps->panic_length);
    trace_bytes(station, TRACE_SENT, (const uint8_t *)caps->panic, caps->panic_length,
                "unkey, without waiting for a reply");
    station->wire.idle_until_us = station->wire.free_us + AFTER_PANIC_US;
}

bool wire_gives_up(const struct station *station, int misses)
{
    return misses >= WIRE_ATTEMPTS ||
           station->state.now_us - station->wire.first_us > LAST_ATTEMPT_US;
}

void wire_drop_op(struct wire *wire)
{
    wire->active = false;
    wire->await = AWAIT_NOTHING;
    wire->job = NULL;
    buf_free(&wire->op.report);
}

void wire_port_opened(struct station *station)
{
    struct wire *wire = &station->wire;
    wire->query = CTL_COUNT;
    wire->free_us = wire->idle_until_us = 0;
    wire->round_trip_us =
        station->link.remote ? max_i64(FIRST_REMOTE_TRIP_US, station->link.first_trip_us) : 0;
    buf_truncate(&wire->held, 0);
}

void wire_reset(struct station *station)
{
    wire_drop_op(&station->wire);
    station->wire.drop_held = false;
    station->wire.query = CTL_COUNT;
    station->link_check.running = false;
}

void wire_free(struct wire *wire)
{
    wire_drop_op(wire);
    buf_free(&wire->held);
    buf_free(&wire->reply);
}
