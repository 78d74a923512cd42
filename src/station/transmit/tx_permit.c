#include "station/transmit/tx_permit.h"

#include "station/internal.h"
#include "station/transmit/emission.h"
#include "station/transmit/tx_rules.h"
#include "station/values.h"

static bool permit_wanted(const struct station *station)
{
    struct error ignored;
    if (!station->state.radio.caps.stateless) {
        /* no-tx binds this run only, and must not leave the microphone dead after it. */
        bool leaving = station->state.link.leaving != LEAVING_NO;
        return leaving ? station->state.values.now[CTL_TX_ENABLE]
                       : tx_rules_enabled(station, &ignored);
    }
    if (!tx_rules_enabled(station, &ignored)) {
        return false;
    }
    /* A radio without a panel has no band limits but ours, and a script that never transmits has
     * no need to enable it. */
    bool wanted = station->state.options.polls_continuously || station->state.tx.serial > 0;
    return wanted && emission_check(station, station->state.values.now, &ignored);
}

void tx_permit_update(struct station *station)
{
    if (!station_radio_has(station, CTL_TX_PERMIT)) {
        return;
    }
    const struct slot *slot = &station->state.values.slots[CTL_TX_PERMIT];
    int64_t *permit = &station->state.values.now[CTL_TX_PERMIT];
    bool wanted = permit_wanted(station);
    if (!link_ready(station)) {
        *permit = station->state.radio.caps.stateless ? wanted : *permit;
        return;
    }
    /* An earlier run may have left either state, so it is sent whenever it matters. */
    bool matters = !wanted || station->state.tx.phase == PHASE_WAITING;
    bool unsure = slot->state == SLOT_SETTLED && !slot->delivered && !station->tx.permit_sent;
    if (*permit != wanted || (matters && unsure)) {
        station->tx.permit_sent = true;
        values_queue(station, CTL_TX_PERMIT, wanted);
    }
}

void tx_permit_resend(struct station *station)
{
    if (link_ready(station)) {
        values_queue(station, CTL_TX_PERMIT, permit_wanted(station));
    }
}
