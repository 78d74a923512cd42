/* Questions on how things stand: the values, the link and the transmitter. */
#include <string.h>

#include "base/text.h"
#include "station/questions.h"

/* Digits left this long are forgotten, since the keypad has no key that clears them. */
#define ENTRY_LIFE_US (10 * US_PER_S)

const char *station_title(const struct station *station)
{
    return station_state(station)->radio.driver ? station_caps(station)->title : "radio";
}

bool station_can(const struct station *station, enum op_kind kind)
{
    return (station_caps(station)->ops | station_caps(station)->service_ops) & BIT(kind);
}

bool job_is_service(const struct station *station, enum op_kind kind)
{
    return station_caps(station)->service_ops & BIT(kind);
}

bool station_knows(const struct station *station, enum control control)
{
    return station_state(station)->values.slots[control].known;
}

bool station_is_setting(const struct station *station, enum control control)
{
    return station_state(station)->values.slots[control].state != SLOT_SETTLED;
}

bool values_pending(const struct station *station)
{
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (station_state(station)->values.slots[control].state != SLOT_SETTLED) {
            return true;
        }
    }
    return false;
}

bool values_borrowed(const struct station *station, enum borrower borrower)
{
    const struct loan *loan = &station_state(station)->values.loans[borrower];
    return memchr(loan->held, true, sizeof loan->held) != NULL;
}

int64_t values_own(const struct station *station, enum control control)
{
    int64_t value = station_value(station, control);
    for (enum borrower borrower = 0; borrower < BORROWER_COUNT; borrower++) {
        const struct loan *loan = &station_state(station)->values.loans[borrower];
        value = loan->held[control] ? loan->before[control] : value;
    }
    return value;
}

bool station_settled(const struct station *station)
{
    return !values_pending(station) && station_state(station)->tx.settled;
}

bool withdrawal_hides(const struct station *station, enum control control)
{
    return control != CTL_PTT && station_state(station)->radio.withdrawn[control] &&
           !station_state(station)->values.slots[control].known;
}

bool link_ready(const struct station *station)
{
    return station_state(station)->link.state == LINK_READY;
}

bool link_lively(const struct station *station)
{
    return link_ready(station) &&
           station_state(station)->now_us <= station_state(station)->link.overdue_us;
}

bool link_require(const struct station *station, struct error *error)
{
    if (link_ready(station)) {
        return true;
    }
    if (station_state(station)->link.trouble.kind != FAIL_NONE) {
        *error = station_state(station)->link.trouble;
        return false;
    }
    return FAIL(error, FAIL_UNREACHABLE, "The %s is not connected yet. Try again in a moment.",
                station_title(station));
}

void link_explain_silence(const struct station *station, struct error *error)
{
    const struct link *link = &station_state(station)->link;
    char rate[32] = "";
    if (link->baud > 0) {
        text_format(rate, sizeof rate, " at %d baud", link->baud);
    }
    const char *remedy = station_state(station)->radio.driver->silence_remedy;
    error_set(error, FAIL_UNREACHABLE, "No %sreply from the %s on %s%s. %s",
              station_state(station)->link.heard ? "usable " : "", station_title(station),
              link->port_name, rate, remedy ? remedy : "Check that it is on and connected.");
}

bool transmit_keyed(const struct station *station)
{
    enum tx_phase phase = station_state(station)->tx.phase;
    return phase == PHASE_KEYING || phase == PHASE_ON;
}

bool transmit_busy(const struct station *station)
{
    return station_state(station)->tx.phase != PHASE_IDLE ||
           station_state(station)->tx.may_be_keyed;
}

bool transmit_on_air(const struct station *station)
{
    return station_state(station)->tx.may_be_keyed ||
           (link_ready(station) && station_value(station, CTL_PTT));
}

bool transmit_active(const struct station *station)
{
    return transmit_busy(station) || transmit_on_air(station);
}

bool transmit_holds_dial(const struct station *station)
{
    const struct station_state *state = station_state(station);
    const struct loan *loan = &state->values.loans[BORROWER_TRANSMIT];
    bool asked = state->tx.phase != PHASE_IDLE && state->tx.request.freq_hz != 0;
    return asked || loan->held[CTL_FREQ_A] || loan->held[CTL_FREQ_B];
}

bool transmit_require_silence(const struct station *station, struct error *error)
{
    return !transmit_active(station) ||
           FAIL(error, FAIL_REFUSED, "Not while transmitting. Type 'stop' first.");
}

bool keyer_busy(const struct station *station)
{
    return station_state(station)->keyer.running ||
           station_state(station)->keyer.at < station_state(station)->keyer.count;
}

const char *keypad_entry(const struct station *station)
{
    return station_state(station)->now_us - station_state(station)->keypad.key_us < ENTRY_LIFE_US
               ? station_state(station)->keypad.entry
               : "";
}
