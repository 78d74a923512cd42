#include "station/values.h"

#include <string.h>

#include "base/text.h"
#include "radio/frequency.h"
#include "station/station.h"
#include "station/transmit/tx_monitor.h"
#include "station/transmit/tx_rules.h"

enum { NARROWEST_HZ = 20 };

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
        slot->order = ++values->last_order;
        slot->resends = 0;
        slot->dispensable = false;
    }
    station->state.revision++;
}

/* A speed can switch the radio's own keyer on, which would take a keying line for a paddle. */
static bool speed_stays_in_host(const struct station *station)
{
    const struct slot *keyer = &station->state.values.slots[CTL_KEYER];
    return station->state.options.has_line[LINE_KEY] &&
           radio_has(&station->state.radio, CTL_KEYER) && keyer->state == SLOT_SETTLED &&
           !keyer->delivered;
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
    if (control == CTL_WPM) {
        keyer_speed_set(station);
    } else if (control == CTL_TX_ENABLE) {
        tx_rules_resend_permit(station);
    }
    return true;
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
        withdrawal_explain(station, control, error);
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

bool values_confirmed(const struct station *station, enum control control)
{
    const struct slot *slot = &station->state.values.slots[control];
    unsigned can = controls_of(station, control).can;
    return link_ready(station) && slot->known && slot->state == SLOT_SETTLED &&
           ((can & CAN_HOST) || slot->delivered);
}

bool values_pending(const struct station *station)
{
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (station->state.values.slots[control].state != SLOT_SETTLED) {
            return true;
        }
    }
    return false;
}

bool values_borrow(struct station *station, enum borrower borrower, enum control control,
                   int64_t value, struct error *error)
{
    struct loan *loan = &station->state.values.loans[borrower];
    int64_t before = station->state.values.now[control];
    bool known = station->state.values.slots[control].known;
    if (withdrawal_hides(station, control)) {
        withdrawal_explain(station, control, error);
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
        /* Retuning under a carrier could leave the band, so these go back after the unkey. */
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

bool values_borrowed(const struct station *station, enum borrower borrower)
{
    const struct loan *loan = &station->state.values.loans[borrower];
    return memchr(loan->held, true, sizeof loan->held) != NULL;
}

int64_t values_own(const struct station *station, enum control control)
{
    int64_t value = station->state.values.now[control];
    for (enum borrower borrower = 0; borrower < BORROWER_COUNT; borrower++) {
        const struct loan *loan = &station->state.values.loans[borrower];
        value = loan->held[control] ? loan->before[control] : value;
    }
    return value;
}

struct short_text values_text(enum control control, int64_t value)
{
    const struct control_info *info = &control_table[control];
    for (int64_t i = 0; info->words && info->words[i]; i++) {
        if (i == value) {
            struct short_text word;
            text_copy(word.text, sizeof word.text, info->words[i]);
            return word;
        }
    }
    return info->group == GROUP_METER ? number_text(value, info->decimals)
                                      : number_brief(value, info->decimals);
}

static bool parse_word(const char *const *words, const char *text, int64_t *value)
{
    int matches = 0;
    for (int64_t i = 0; words[i]; i++) {
        if (text_equal(words[i], text)) {
            *value = i;
            return true;
        }
        if (*text && text_starts(words[i], text)) {
            *value = i;
            matches++;
        }
    }
    return matches == 1 || (text_equal(words[0], "off") && number_parse_int(text, 0, 1, value));
}

bool values_parse(enum control control, const char *text, int64_t *value)
{
    const struct control_info *info = &control_table[control];
    if (control == CTL_MODE_A || control == CTL_MODE_B) {
        *value = control_mode_by_name(text);
        return *value != MODE_UNKNOWN;
    }
    if (info->words) {
        return parse_word(info->words, text, value);
    }
    bool width = control == CTL_FILTER || control == CTL_TX_FILTER;
    if (width && strpbrk(text, ".,") && number_parse(text, 3, value) &&
        *value < NARROWEST_HZ * 1000) {
        return true; /* "2.4" can only be kilohertz. */
    }
    if (text_equal(info->unit, "Hz")) {
        return frequency_parse_span(text, value);
    }
    const char *end = number_scan(text, info->decimals, value);
    return end && (!*end || text_equal(end + strspn(end, " "), info->unit));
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

void values_reported(struct station *station, enum control control, int64_t value)
{
    struct slot *slot = &station->state.values.slots[control];
    int64_t asked_us = scheduler_query_time(station);
    value *= scale_of(station, control);
    if (slot->state == SLOT_CHECKING) {
        slot->echo = value;
        slot->echoed = true;
    } else if (slot->state == SLOT_SETTLED) {
        values_store(station, control, value);
        slot->delivered = true;
        slot->asked = slot->unreadable = false;
        slot->read_us = asked_us;
    }
    tx_monitor_reported(station, control, value);
}

void values_forget(struct station *station, enum control control)
{
    struct slot *slot = &station->state.values.slots[control];
    if (slot->state != SLOT_SETTLED) {
        return; /* The operator's wish is now the best that is known. */
    }
    slot->known = slot->delivered = slot->asked = false;
    if (control == CTL_MODE_A || control == CTL_MODE_B) {
        station->state.values.now[control] = MODE_UNKNOWN;
    } else if (control == CTL_FILTER || control_table[control].group == GROUP_METER) {
        station->state.values.now[control] = 0;
    }
}

void values_expire(struct station *station, enum control first, enum control last)
{
    for (enum control control = first; control <= last; control++) {
        station->state.values.slots[control].read_us = 0;
    }
}

void values_retuned(struct station *station)
{
    for (enum control control = CTL_FREQ_A; control <= CTL_FILTER; control++) {
        if (station->state.radio.withdrawn[control]) {
            values_forget(station, control);
        }
    }
}

void values_link_lost(struct station *station)
{
    /* A set that did not get through stays queued: the newest wish goes out on the way back. */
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
