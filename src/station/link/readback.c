#include "station/link/readback.h"

#include <stdlib.h>

#include "station/internal.h"
#include "station/report.h"
#include "station/values.h"

enum { RESENDS = 1 };

static bool readable(const struct station *station, enum control control)
{
    return radio_can_read(&station->radio, control);
}

/* What cannot be read back counts as received once a later query has been answered. */
static enum control witness(const struct station *station, enum control control)
{
    if (readable(station, control)) {
        return control;
    }
    return readable(station, CTL_PTT) ? CTL_PTT : values_witness(station, 0);
}

static enum control oldest_in(const struct station *station, enum slot_state state)
{
    const struct slot *slots = station->state.values.slots;
    enum control oldest = CTL_COUNT;
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (slots[control].state == state &&
            (oldest == CTL_COUNT || station->slots[control].order < station->slots[oldest].order)) {
            oldest = control;
        }
    }
    return oldest;
}

enum control readback_next_set(const struct station *station)
{
    return oldest_in(station, SLOT_QUEUED);
}

enum control readback_next_check(const struct station *station)
{
    enum control sent = oldest_in(station, SLOT_SENT);
    return sent == CTL_COUNT ? CTL_COUNT : witness(station, sent);
}

void readback_started(struct station *station, const struct radio_op *op)
{
    if (op->kind == OP_SET) {
        station->state.values.slots[op->control].state = SLOT_SENDING;
    }
    for (enum control control = 0; op->kind == OP_GET && control < CTL_COUNT; control++) {
        struct slot *slot = &station->state.values.slots[control];
        if (slot->state == SLOT_SENT && witness(station, control) == op->control) {
            slot->state = SLOT_CHECKING;
            station->slots[control].echoed = false;
        }
    }
}

static void give_up(struct station *station, enum control control, const struct error *why)
{
    struct slot *slot = &station->state.values.slots[control];
    slot->state = SLOT_SETTLED;
    slot->delivered = false;
    slot->read_us = 0;
    slot->asked = readable(station, control);
    report_failure(station, why);
    report_event(station, &(struct station_event){.kind = STATION_SET_FAILED});
}

/* A radio may change its other tuning settings along with a mode, the VFO or split. */
static void expire_affected(struct station *station, enum control set)
{
    bool changes_dial = set == CTL_MEMORY_MODE;
    bool changes_mode = changes_dial || set == CTL_VFO;
    if (changes_dial) {
        values_expire(station, CTL_FREQ_A);
        values_expire(station, CTL_FREQ_B);
    }
    if (changes_mode) {
        values_expire(station, CTL_MODE_A);
        values_expire(station, CTL_MODE_B);
    }
    if (changes_mode || control_is_mode(set) || set == CTL_SPLIT) {
        values_expire(station, CTL_VFO);
        values_expire(station, CTL_SPLIT);
        values_expire(station, CTL_FILTER);
    }
}

static void set_ended(struct station *station, const struct radio_op *op, bool done)
{
    struct slot *slot = &station->state.values.slots[op->control];
    expire_affected(station, op->control);
    if (op->control == CTL_MEMORY_MODE) {
        values_retuned(station);
    }
    if (slot->state != SLOT_SENDING) {
        return; /* A newer value is queued. */
    }
    if (!done && op->control == CTL_TX_PERMIT && op->error.kind == FAIL_UNSUPPORTED) {
        slot->state = SLOT_SETTLED; /* Old firmware has no inhibit; the gate still holds. */
    } else if (!done && station->slots[op->control].dispensable) {
        slot->state = SLOT_SETTLED;
        slot->delivered = true;
        report_notice(station, NOTICE_WARNING, "%s Set '%s %s' on its panel.", op->error.text,
                      control_table[op->control].name, values_text(op->control, op->value).text);
    } else if (!done) {
        give_up(station, op->control, &op->error);
    } else if (!readable(station, op->control) && station->state.radio.caps.acknowledges) {
        slot->state = SLOT_SETTLED;
        slot->delivered = true;
    } else {
        slot->state = SLOT_SENT;
    }
}

static void compare(struct station *station, enum control control, int64_t started_us)
{
    struct slot *slot = &station->state.values.slots[control];
    int64_t wanted = station->state.values.now[control];
    int64_t found = readable(station, control) ? station->slots[control].echo : wanted;
    bool heard = station->slots[control].echoed || !readable(station, control);
    bool taken =
        heard && llabs(found - wanted) <= station->state.radio.caps.controls[control].tolerance;
    if (!taken && station->slots[control].resends++ < RESENDS) {
        slot->state = SLOT_QUEUED;
        return;
    }
    if (!taken) {
        struct error error;
        error_set(&error, FAIL_REFUSED,
                  "The %s ignored '%s %s'%s%s. Check its panel for a lock, a menu or a limit.",
                  station_title(station), tuning_command_name(station, control),
                  values_text(control, wanted).text, heard ? " and reports " : "",
                  heard ? values_text(control, found).text : "");
        give_up(station, control, &error);
    }
    if (heard) {
        values_store(station, control, found);
        slot->state = SLOT_SETTLED;
        slot->delivered = true;
        slot->asked = slot->unreadable = false;
        slot->read_us = started_us;
    }
}

static void get_ended(struct station *station, const struct radio_op *op, bool done,
                      int64_t started_us)
{
    struct slot *asked = &station->state.values.slots[op->control];
    asked->asked = false;
    asked->unreadable = !done;
    asked->read_us = started_us;
    if (!done && !readable(station, op->control)) {
        values_fill_initial(station);
    }
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (station->state.values.slots[control].state != SLOT_CHECKING) {
            continue;
        }
        if (done) {
            compare(station, control, started_us);
        } else {
            give_up(station, control, &op->error);
        }
    }
}

void readback_ended(struct station *station, const struct radio_op *op, bool done,
                    int64_t started_us)
{
    if (op->kind == OP_SET) {
        set_ended(station, op, done);
    } else if (op->kind == OP_GET) {
        get_ended(station, op, done, started_us);
    }
}

void readback_abandoned(struct station *station, const struct radio_op *op)
{
    for (enum control control = 0; control < CTL_COUNT; control++) {
        struct slot *slot = &station->state.values.slots[control];
        if (slot->state == SLOT_CHECKING && op->kind == OP_GET) {
            slot->state = SLOT_SENT;
        } else if (slot->state == SLOT_SENDING) {
            slot->state = SLOT_QUEUED;
        }
    }
}

void readback_unanswered(struct station *station, const struct radio_op *op, bool unfinished)
{
    struct slot *slot = &station->state.values.slots[op->control];
    if (slot->state != SLOT_QUEUED || values_for_driver(station, op->control) != op->value) {
        return; /* A newer value goes out. */
    }
    bool worth_resending = unfinished || !readable(station, op->control);
    if (worth_resending && station->slots[op->control].resends++ < RESENDS) {
        return;
    }
    struct error error;
    error_set(&error, FAIL_REFUSED,
              "The %s did not acknowledge '%s %s', so it may not have taken it.",
              station_title(station), tuning_command_name(station, op->control),
              values_text(op->control, op->value).text);
    if (!readable(station, op->control) && !station->state.radio.caps.acknowledges) {
        give_up(station, op->control, &error);
        return;
    }
    if (!readable(station, op->control) && !station->slots[op->control].warned) {
        station->slots[op->control].warned = true;
        report_notice(station, NOTICE_WARNING, "%s", error.text);
    }
    slot->state = SLOT_SENDING;
    set_ended(station, op, true);
}

/* An adapter may lose bytes without saying so, so a set that cannot be read back goes once more
 * even if nothing is known to be lost. */
void readback_output_lost(struct station *station, bool surely)
{
    bool any = false;
    for (enum control control = 0; control < CTL_COUNT; control++) {
        struct slot *slot = &station->state.values.slots[control];
        bool unconfirmed = slot->state == SLOT_SENT || slot->state == SLOT_CHECKING;
        if (unconfirmed && (surely || (!readable(station, control) &&
                                       station->slots[control].resends++ < RESENDS))) {
            slot->state = SLOT_QUEUED;
            any = true;
        }
    }
    if (any && station->state.radio.driver->sets_lost) {
        station->radio.driver->sets_lost(&station->radio);
    }
}
