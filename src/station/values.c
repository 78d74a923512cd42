#include "station/values.h"

#include "station/internal.h"
#include "station/report.h"
#include "station/transmit/tx_rules.h"

static int64_t scale_of(const struct station *station, enum control control)
{
    return control == CTL_FILTER ? max_i64(station->state.values.filter_scale, 1) : 1;
}

int64_t values_for_driver(const struct station *station, enum control control)
{
    return station->state.values.now[control] / scale_of(station, control);
}

void values_store(struct station *station, enum control control, int64_t value)
{
    struct values *values = &station->state.values;
    values->now[control] = value;
    values->slots[control].known = true;
    int factor = station->state.radio.caps.am_filter_factor;
    if (factor > 1) {
        int64_t table_hz = values_for_driver(station, CTL_FILTER);
        values->filter_scale = tuning_mode(station) == MODE_AM ? factor : 1;
        values->now[CTL_FILTER] = table_hz * values->filter_scale;
    }
}

void values_queue(struct station *station, enum control control, int64_t value)
{
    struct values *values = &station->state.values;
    struct slot *slot = &values->slots[control];
    slot->before = slot->state == SLOT_SETTLED ? values->now[control] : slot->before;
    values_store(station, control, value);
    values->changes++;
    if (!(controls_of(station, control).can & CAN_HOST)) {
        slot->state = SLOT_QUEUED;
        station->slots[control].order = ++station->last_order;
        station->slots[control].resends = 0;
        station->slots[control].dispensable = false;
    }
    station->state.revision++;
}

/* A speed can switch the radio's own keyer on, which would take a keying line for a paddle. */
static bool speed_stays_in_host(const struct station *station)
{
    const struct slot *keyer = &station->state.values.slots[CTL_KEYER];
    return keyer_on_key_jack(station) && station_radio_has(station, CTL_KEYER) &&
           keyer->state == SLOT_SETTLED && !keyer->delivered;
}

bool values_set(struct station *station, enum control control, int64_t value, struct error *error)
{
    if (!controls_require(station, control, error)) {
        return false;
    }
    unsigned can = controls_of(station, control).can;
    if (!(can & CAN_SET)) {
        return FAIL(error, FAIL_UNSUPPORTED, "On the %s, '%s' can only be read.",
                    station_title(station), control_table[control].name);
    }
    if (!controls_fit(station, control, &value, error) ||
        (!(can & CAN_HOST) && !link_require(station, error)) ||
        !tx_rules_allow_set(station, control, value, error)) {
        return false;
    }
    bool for_host = control == CTL_WPM && speed_stays_in_host(station);
    values_queue(station, control, value);
    if (for_host) {
        station->state.values.slots[control].state = SLOT_SETTLED;
        station->state.values.slots[control].delivered = true;
    }
    report_event(station, &(struct station_event){.kind = STATION_VALUE_SET, .control = control});
    return true;
}

void values_explain_withdrawn(const struct station *station, enum control control,
                              struct error *error)
{
    error_set(error, FAIL_REFUSED,
              "The %s does not report '%s' in a way that rigcon can read. 'reconnect' tries again, "
              "and --trace shows the bytes.",
              station_title(station), tuning_command_name(station, control));
}

enum async_status values_read(struct station *station, enum control control, int64_t since_us,
                              struct error *error)
{
    struct slot *slot = &station->state.values.slots[control];
    if (!controls_require(station, control, error)) {
        return ASYNC_FAILED;
    }
    unsigned can = controls_of(station, control).can;
    if (!(can & CAN_HOST) && !link_require(station, error)) {
        return ASYNC_FAILED;
    }
    bool withdrawn = control != CTL_PTT && station->state.radio.withdrawn[control];
    if (withdrawn && !slot->known) {
        values_explain_withdrawn(station, control, error);
        return ASYNC_FAILED;
    }
    if (!(can & CAN_GET) || withdrawn || slot->state != SLOT_SETTLED ||
        (since_us == 0 && slot->delivered)) {
        return ASYNC_DONE;
    }
    if (slot->read_us == 0 || slot->read_us < since_us) {
        slot->asked = true;
        return ASYNC_WAIT;
    }
    if (slot->unreadable || (!slot->known && control_table[control].group != GROUP_METER)) {
        slot->read_us = 0;
        error_set(error, FAIL_REFUSED,
                  "The %s did not report '%s'. Try again, with --trace if it persists.",
                  station_title(station), control_table[control].name);
        return ASYNC_FAILED;
    }
    return ASYNC_DONE;
}

enum async_status values_read_optional(struct station *station, enum control control,
                                       int64_t since_us, struct error *error)
{
    if (!controls_has(station, control) || withdrawal_hides(station, control)) {
        return ASYNC_DONE;
    }
    return values_read(station, control, since_us, error);
}

bool values_borrow(struct station *station, enum borrower borrower, enum control control,
                   int64_t value, struct error *error)
{
    struct loan *loan = &station->state.values.loans[borrower];
    int64_t before = station->state.values.now[control];
    bool known = station->state.values.slots[control].known;
    if (withdrawal_hides(station, control)) {
        values_explain_withdrawn(station, control, error);
        return false;
    }
    if (!values_set(station, control, value, error)) {
        return false;
    }
    if (known && !loan->held[control]) {
        loan->held[control] = true;
        loan->before[control] = before;
    }
    return true;
}

static void give_back_one(struct station *station, struct loan *loan, enum control control)
{
    if (loan->held[control]) {
        loan->held[control] = false;
        values_queue(station, control, loan->before[control]);
    }
}

void values_give_back(struct station *station, enum borrower borrower)
{
    struct loan *loan = &station->state.values.loans[borrower];
    struct loan *keyed = &station->state.values.loans[BORROWER_TRANSMIT];
    for (enum control control = 0; control < CTL_COUNT; control++) {
        /* Retuning while keyed could leave the band, so these go back after the unkey. */
        if (loan != keyed && loan->held[control] && station->unkey.loan_out) {
            loan->held[control] = false;
            keyed->held[control] = true;
            keyed->before[control] = loan->before[control];
        } else if (control != CTL_VOLUME) {
            give_back_one(station, loan, control);
        }
    }
    give_back_one(station, loan, CTL_VOLUME);
}

void values_fill_initial(struct station *station)
{
    for (enum control control = 0; control < CTL_COUNT; control++) {
        struct control_caps caps = controls_of(station, control);
        struct slot *slot = &station->state.values.slots[control];
        if (caps.can && !(caps.can & CAN_GET) && !slot->known) {
            station->state.values.now[control] = control == CTL_TX_PERMIT ? 1 : caps.initial;
            slot->known = true;
        }
    }
}

void values_reported(struct station *station, enum control control, int64_t value, int64_t asked_us)
{
    struct slot *slot = &station->state.values.slots[control];

    value *= scale_of(station, control);
    if (slot->state == SLOT_CHECKING) {
        station->slots[control].echo = value;
        station->slots[control].echoed = true;
    } else if (slot->state == SLOT_SETTLED) {
        values_store(station, control, value);
        slot->delivered = true;
        slot->asked = slot->unreadable = false;
        slot->read_us = asked_us;
    }
}

void values_forget(struct station *station, enum control control)
{
    struct slot *slot = &station->state.values.slots[control];
    if (slot->state != SLOT_SETTLED) {
        return; /* The value that is being set is the best that is known. */
    }
    slot->known = slot->delivered = slot->asked = false;
    if (control_is_mode(control)) {
        station->state.values.now[control] = MODE_UNKNOWN;
    } else if (control == CTL_FILTER || control_table[control].group == GROUP_METER) {
        station->state.values.now[control] = 0;
    }
}

void values_expire(struct station *station, enum control control)
{
    station->state.values.slots[control].read_us = 0;
}

void values_expire_settings(struct station *station)
{
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (!control_is(control, TRAIT_READING)) {
            values_expire(station, control);
        }
    }
}

void values_retuned(struct station *station)
{
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (control_is(control, TRAIT_VFO) && station->state.radio.withdrawn[control]) {
            values_forget(station, control);
        }
    }
}

void values_link_lost(struct station *station)
{
    /* A set that did not get through stays queued: the newest value goes out after the reconnect.
     */
    for (enum control control = 0; control < CTL_COUNT; control++) {
        struct slot *slot = &station->state.values.slots[control];
        slot->state = slot->state == SLOT_SETTLED ? SLOT_SETTLED : SLOT_QUEUED;
        slot->delivered = slot->asked = slot->unreadable = false;
        slot->read_us = 0;
    }
}

void values_link_ready(struct station *station)
{
    values_fill_initial(station);
    for (enum control control = 0; control < CTL_COUNT; control++) {
        struct slot *slot = &station->state.values.slots[control];
        unsigned can = station->state.radio.caps.controls[control].can;
        if (!(can & CAN_SET)) {
            slot->state = SLOT_SETTLED;
        } else if (station->state.radio.caps.stateless) {
            slot->delivered = true;
        }
    }
}

enum control values_witness(const struct station *station, int turn)
{
    const enum control *witnesses = station->state.radio.caps.witnesses;
    enum control wanted = witnesses[turn % 2];
    enum control other = witnesses[(turn + 1) % 2];
    bool usable = radio_can_read(&station->radio, wanted);
    return usable || !radio_can_read(&station->radio, other) ? wanted : other;
}

bool values_presumes_ptt(const struct station *station)
{
    return station->state.radio.withdrawn[CTL_PTT] ||
           (station->state.radio.caps.controls[CTL_PTT].can & CAN_ESTIMATE);
}
