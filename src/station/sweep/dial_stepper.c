#include "station/sweep/dial_stepper.h"

#include <stdlib.h>

#include "station/internal.h"
#include "station/tuning.h"
#include "station/values.h"

/* A reading this far below the one before may be the AGC still letting go of a signal. */
enum { FALLING = 50, MOST_REREADS = 8 };

#define FAST_AGC_SETTLE_US (20 * US_PER_MS)
#define SETTLE_US (40 * US_PER_MS)

enum async_status dial_stepper_read(struct station *station, int64_t since_us, struct error *error)
{
    static const enum control others[] = {CTL_SPLIT,  CTL_RIT, CTL_XIT,   CTL_PBT,
                                          CTL_VOLUME, CTL_AGC, CTL_POWER, CTL_PTT};
    enum async_status reading =
        tuning_read(station, PART_FREQ | PART_MODE | PART_FILTER, since_us, error);
    for (size_t i = 0; i < COUNT_OF(others) && reading == ASYNC_DONE; i++) {
        reading = values_read_optional(station, others[i], since_us, error);
    }
    return reading;
}

void dial_stepper_begin(struct dial_stepper *stepper, const struct station *station,
                        int64_t settle_us)
{
    *stepper = (struct dial_stepper){

        .wake_us = NEVER,
        .stops = station->state.tx.stops,
        .failures = station->state.failures,
        .dial = tuning_freq_control(station),
        .settle_us = settle_us,
    };
}

bool dial_stepper_borrow(struct dial_stepper *stepper, struct station *station,
                         enum control control, int64_t value)
{
    if (!(controls_of(station, control).can & CAN_SET) || withdrawal_hides(station, control) ||
        (station->state.values.now[control] == value && control != stepper->dial)) {
        return true;
    }
    if (!values_borrow(station, BORROWER_STEPPER, control, value, &stepper->error)) {
        return false;
    }
    stepper->lent[control] = true;
    stepper->lent_values[control] = station->state.values.now[control];
    return true;
}

bool dial_stepper_tune(struct dial_stepper *stepper, struct station *station, int64_t hz)
{
    stepper->read_from_us = 0;
    stepper->rereads = 0;
    return dial_stepper_borrow(stepper, station, stepper->dial, hz);
}

static bool taken_over(const struct dial_stepper *stepper, const struct station *station,
                       enum control control)
{
    return stepper->lent[control] &&
           llabs(station->state.values.now[control] - stepper->lent_values[control]) >
               station->state.radio.caps.controls[control].tolerance;
}

bool dial_stepper_retuned(const struct dial_stepper *stepper, const struct station *station)
{
    return tuning_freq_control(station) != stepper->dial ||
           taken_over(stepper, station, stepper->dial);
}

bool dial_stepper_interrupted(const struct dial_stepper *stepper, const struct station *station)
{
    return station->state.tx.stops != stepper->stops ||
           station->state.failures != stepper->failures || dial_stepper_retuned(stepper, station);
}

static int64_t settle_time_us(const struct dial_stepper *stepper, const struct station *station)
{
    bool fast = controls_has(station, CTL_AGC) && station->state.values.now[CTL_AGC] == AGC_FAST;
    int64_t usual_us = fast ? FAST_AGC_SETTLE_US : SETTLE_US;
    return stepper->settle_us < 0 ? usual_us : stepper->settle_us;
}

enum async_status dial_stepper_level(struct dial_stepper *stepper, struct station *station,
                                     int64_t *level)
{
    if (stepper->read_from_us == 0) {
        if (values_pending(station)) {
            return ASYNC_WAIT;
        }
        stepper->read_from_us = station->state.now_us + settle_time_us(stepper, station);
    }
    if (station->state.now_us < stepper->read_from_us) {
        stepper->wake_us = stepper->read_from_us;
        return ASYNC_WAIT;
    }
    enum async_status reading =
        values_read(station, CTL_SMETER, stepper->read_from_us, &stepper->error);
    if (reading != ASYNC_DONE) {
        return reading;
    }
    *level = station->state.values.now[CTL_SMETER];
    bool falling = stepper->last_level - *level > FALLING;
    stepper->last_level = *level;
    if (falling && stepper->rereads++ < MOST_REREADS) {
        stepper->wake_us = stepper->read_from_us =
            station->state.now_us + max_i64(settle_time_us(stepper, station), 1);
        return ASYNC_WAIT;
    }
    return ASYNC_DONE;
}

void dial_stepper_end(struct dial_stepper *stepper, struct station *station, bool stay)
{

    /* After a failure, a value that differs is more likely a set that the radio ignored. */
    bool trusted = station->state.failures == stepper->failures;
    bool keep[CTL_COUNT];
    int64_t kept[CTL_COUNT];
    for (enum control control = 0; control < CTL_COUNT; control++) {
        keep[control] = (trusted && taken_over(stepper, station, control)) ||
                        (stay && control == stepper->dial && stepper->lent[control]);
        kept[control] = station->state.values.now[control];
    }
    /* A jump to another band turns a borrowed USB into LSB, which nobody asked for. */
    if (dial_stepper_retuned(stepper, station) && tuning_mode(station) == MODE_LSB) {
        keep[tuning_mode_control(station)] = false;
    }
    values_give_back(station, BORROWER_STEPPER);
    /* After a carrier the settings go back only once it is off, which must not undo those kept. */
    struct loan *until_unkey = &station->state.values.loans[BORROWER_TRANSMIT];
    for (enum control control = 0; control < CTL_COUNT; control++) {
        struct error ignored; /* With the link down, the old value will do. */
        if (keep[control] && until_unkey->held[control]) {
            until_unkey->before[control] = kept[control];
        } else if (keep[control]) {
            tuning_keep(station, control, kept[control], &ignored);
        }
    }

    station->state.revision++;
}

void dial_stepper_tell_end(const struct dial_stepper *stepper, enum stepper_result result,
                           struct stepper_status *status)
{
    status->running = false;
    status->result = result;
    status->error = stepper->error;
}
