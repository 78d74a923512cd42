#include "station/remote/prediction.h"

#include <stdlib.h>
#include <string.h>

#include "station/cw/keyer_queue.h"
#include "station/internal.h"
#include "station/serve.h"

static void load_keyer(struct station *copy, struct morse_symbol *own_symbols,
                       const struct keyer *told)
{
    struct keyer *keyer = &copy->state.keyer;
    if (copy->keyer.capacity < told->count) {
        copy->keyer.capacity = told->count;
        own_symbols = must_resize(own_symbols, told->count, sizeof *own_symbols);
    }
    if (told->count > 0) {
        memcpy(own_symbols, told->symbols, told->count * sizeof *own_symbols);
    }
    keyer->symbols = own_symbols;
    keyer->at = keyer->at < keyer->count ? keyer->at : keyer->count;
    copy->keyer.handed = keyer->at + keyer->handed_ahead;
    copy->keyer.down = keyer->running;
}

/* As if the dial stepper had just set all that it has on loan. */
static void load_stepper(struct station *copy)
{
    const struct values *values = &copy->state.values;
    struct dial_stepper *stepper = &copy->stepper;
    *stepper = (struct dial_stepper){.dial = tuning_freq_control(copy)};
    memcpy(stepper->lent, values->loans[BORROWER_STEPPER].held, sizeof stepper->lent);
    memcpy(stepper->lent_values, values->now, sizeof stepper->lent_values);
}

void prediction_load(struct station *copy, const struct snapshot *snapshot)
{
    struct station_state *state = &copy->state;
    struct morse_symbol *own_symbols = state->keyer.symbols;
    int64_t now_us = state->now_us;
    *state = snapshot->state;
    state->now_us = state->keypad.key_us = now_us;
    if (state->sweep.serial == 0) {
        state->sweep.levels = state->sweep.history = NULL; /* They are left from an earlier link. */
    }
    load_keyer(copy, own_symbols, &snapshot->state.keyer);
    load_stepper(copy);
    copy->tuning = snapshot->tuning;
    copy->scanner.at = snapshot->scan_at;
    copy->tx.for_operator = snapshot->for_operator;
    copy->tx.prepared = transmit_keyed(copy);
    copy->unkey = (struct unkey){
        .state = state->tx.unkeying ? UNKEY_WANTED : UNKEY_NONE,
        .restore_due = state->tx.phase == PHASE_IDLE && !state->tx.settled,
    };
}

static void end_transmission(struct station *copy, bool counts_as_stop)
{
    struct transmit *tx = &copy->state.tx;
    keyer_queue_abort(copy);
    tx->stops += counts_as_stop;
    tx->phase = PHASE_IDLE;
    tx->request.kind = TX_NONE;
    tx->unkeying = true;
    copy->tx.for_operator = copy->tx.prepared = false;
    copy->unkey.state = UNKEY_WANTED;
}

/* The readings of the sweep before belong to the snapshot, and must stay as they are. */
static enum async_status begin_sweep(struct station *copy, struct prediction_arrays *arrays,
                                     const struct station_request *request, struct error *error)
{
    struct sweep *sweep = &copy->state.sweep;
    struct sweep before = *sweep;
    sweep->levels = arrays->levels;
    sweep->history = arrays->history;
    enum async_status status = serve_request(copy, request, error);
    if (sweep->serial == before.serial) {
        sweep->levels = before.levels;
        sweep->history = before.history;
    } else {
        *arrays = (struct prediction_arrays){sweep->levels, sweep->history};
    }
    return status;
}

static enum async_status apply(struct station *copy, struct prediction_arrays *arrays,
                               const struct station_request *request, struct error *error)
{
    bool under_way = copy->state.tx.phase != PHASE_IDLE;
    bool own = sharing_owns_transmission(copy);
    switch (request->verb) {
    case DO_STOP:
    case DO_ESCAPE:
        end_transmission(copy, true);
        return ASYNC_DONE;
    case DO_UNKEY:
        end_transmission(copy, under_way && (copy->tx.for_operator || !own));
        return ASYNC_DONE;
    case DO_FORCE_OFF:
    case DO_SUSPEND:
    case DO_LEAVE:
        if (under_way && (own || request->verb == DO_FORCE_OFF)) {
            end_transmission(copy, true);
        }
        return ASYNC_DONE;
    case DO_SWEEP:
        return begin_sweep(copy, arrays, request, error);
    case DO_SET_OPTION:
    case DO_SET_CUT_DIGITS:
        return ASYNC_DONE; /* The console keeps its own choices. */
    default:
        return serve_request(copy, request, error);
    }
}

enum async_status prediction_apply(struct station *copy, struct prediction_arrays *arrays,
                                   const struct station_request *request, struct error *error)
{
    struct station_listener listener = copy->listener;
    struct station_hooks hooks = copy->hooks;
    /* Whatever there is to say, the station says when it serves the request. */
    copy->listener = (struct station_listener){0};
    copy->hooks = (struct station_hooks){0};
    copy->stepper.failures = copy->state.failures;
    for (enum control control = 0; control < CTL_COUNT; control++) {
        struct slot *slot = &copy->state.values.slots[control];
        slot->read_us = slot->delivered ? copy->state.now_us : 0; /* The station keeps polling. */
    }
    enum async_status status = apply(copy, arrays, request, error);
    copy->listener = listener;
    copy->hooks = hooks;
    return status;
}

void prediction_free(struct station *copy, struct prediction_arrays *arrays)
{
    copy->state.sweep.levels = copy->state.sweep.history = NULL;
    free(arrays->levels);
    free(arrays->history);
}
