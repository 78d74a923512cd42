#include "station/link/withdrawal.h"

#include <string.h>

#include "station/internal.h"
#include "station/report.h"
#include "station/transmit/transmit.h"
#include "station/values.h"

/* A query that has worked before is more likely the victim of a noisy line, so it gets longer. */
enum { MISSES_UNPROVEN = 3, MISSES_PROVEN = 5, LINK_LOSSES = 2, SHOWN_BYTES = 12 };
#define WASTE_UNPROVEN_US (3500 * US_PER_MS)
#define WASTE_PROVEN_US (7 * US_PER_S)
/* A new try that holds up a server, and all its clients, this long is made only rarely. */
#define COSTLY_US (1 * US_PER_S)

static const int retry_waits_s[] = {15, 60, 240, 600};

/* While an unkey awaits its confirmation the radio should be receiving, so CTL_PTT is asked again.
 */
static bool counts_as_keyed(const struct station *station, enum control control)
{
    return control == CTL_PTT ? transmit_keyed(station) : transmit_on_air(station);
}

void withdrawal_tick(struct station *station)
{
    for (enum control control = 0; station->any_withdrawn && control < CTL_COUNT; control++) {
        enum withdrawal_scope scope = station->withdrawals[control].scope;
        station->radio.withdrawn[control] = station->state.radio.withdrawn[control] =
            scope == WITHDRAWN_ALWAYS ||
            (scope == WITHDRAWN_WHILE_KEYED && counts_as_keyed(station, control));
    }
}

static bool is_last_witness(const struct station *station, enum control control)
{
    return values_witness(station, 0) == control && values_witness(station, 1) == control;
}

/* An SWR reading without a poll of its own comes in the reply for CTL_PTT. */
static bool brings_swr(const struct station *station, enum control control)
{
    enum control swr = station_radio_has(station, CTL_SWR) ? CTL_SWR : CTL_HIGH_SWR;
    bool with_ptt = station_radio_has(station, swr) &&
                    station->state.radio.caps.controls[swr].keyed_poll_ms == 0;
    return control == swr || (control == CTL_PTT && with_ptt);
}

static void say_how(const struct station *station, const struct buf *reply, struct buf *how)
{
    if (station->state.radio.caps.far_end_retries) {
        buf_add_text(how, "gives no usable answer"); /* The bytes would only be the server's. */
        return;
    }
    buf_add_text(how, reply->length > 0 ? "answers oddly (" : "does not answer in time");
    for (size_t i = 0; i < reply->length && i < SHOWN_BYTES; i++) {
        buf_printf(how, "%s%02X", i > 0 ? " " : "", (uint8_t)reply->data[i]);
    }
    if (reply->length > 0) {
        buf_add_text(how, reply->length > SHOWN_BYTES ? " ...)" : ")");
    }
}

static void announce(struct station *station, enum control control, const struct buf *reply)
{
    struct buf how = {0};
    say_how(station, reply, &how);
    bool keyed = station->withdrawals[control].scope == WITHDRAWN_WHILE_KEYED;
    report_notice(station, NOTICE_WARNING,
                  "The %s %s when asked for '%s', so rigcon does without that reading%s.%s%s",
                  station_title(station), how.data, tuning_command_name(station, control),
                  keyed ? " while transmitting" : "",
                  control == CTL_PTT ? " An unkey is sent three times, but cannot be confirmed."
                                     : "",
                  brings_swr(station, control) ? " The SWR limit cannot act." : "");
    buf_free(&how);
}

static void plan_retry(struct station *station, struct withdrawal *withdrawal)
{
    int64_t longest = COUNT_OF(retry_waits_s) - 1;
    int64_t wait = withdrawal->link_losses > 0 ? longest : min_i64(withdrawal->times++, longest);
    bool delays_unkey =
        withdrawal->scope == WITHDRAWN_WHILE_KEYED && station->state.radio.caps.far_end_retries;
    withdrawal->retry_us =
        delays_unkey ? NEVER : station->state.now_us + retry_waits_s[wait] * US_PER_S;
}

static void withdraw(struct station *station, enum control control, enum withdrawal_scope scope,
                     const struct buf *reply)
{
    struct withdrawal *withdrawal = &station->withdrawals[control];
    bool news = withdrawal->scope == WITHDRAWN_NOT;
    withdrawal->scope = scope;
    withdrawal->misses = 0;
    withdrawal->wasted_us = 0;
    plan_retry(station, withdrawal);
    station->any_withdrawn = true;
    withdrawal_tick(station);
    /* What was read just before a transmission is still good enough for its band check. */
    if (control != CTL_PTT &&
        (scope == WITHDRAWN_ALWAYS || control_table[control].group == GROUP_METER)) {
        values_forget(station, control);
    }
    if (news) {
        announce(station, control, reply);
    }
    if (control == CTL_PTT) {
        transmit_status_lost(station);
    }
    station->state.revision++;
}

static bool should_withdraw(const struct station *station, const struct withdrawal *withdrawal)
{
    if (station->state.radio.caps.far_end_retries) {
        return true;
    }
    if (withdrawal->proven) {
        return withdrawal->misses >= MISSES_PROVEN || withdrawal->wasted_us >= WASTE_PROVEN_US;
    }
    return withdrawal->misses >= MISSES_UNPROVEN || withdrawal->wasted_us >= WASTE_UNPROVEN_US;
}

void withdrawal_missed(struct station *station, enum control control, int64_t wasted_us,
                       const struct buf *reply)
{
    struct withdrawal *withdrawal = &station->withdrawals[control];
    if (station->state.radio.withdrawn[control]) {
        if (station->state.radio.caps.far_end_retries && wasted_us >= COSTLY_US) {
            withdrawal->times = COUNT_OF(retry_waits_s);
        }
        plan_retry(station, withdrawal);
        return;
    }
    withdrawal->misses++;
    withdrawal->wasted_us += wasted_us;
    if (should_withdraw(station, withdrawal) && !is_last_witness(station, control)) {
        bool keyed =
            counts_as_keyed(station, control) && (control != CTL_PTT || withdrawal->proven);
        withdraw(station, control, keyed ? WITHDRAWN_WHILE_KEYED : WITHDRAWN_ALWAYS, reply);
    }
}

void withdrawal_lost_link(struct station *station, enum control control)
{
    struct withdrawal *withdrawal = &station->withdrawals[control];
    withdrawal->link_losses++;
    withdrawal->lost_link_keyed = counts_as_keyed(station, control);
    if (station->state.radio.withdrawn[control]) {
        plan_retry(station, withdrawal);
    }
}

void withdrawal_link_stays_down(struct station *station)
{
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (station->withdrawals[control].scope == WITHDRAWN_NOT) {
            station->withdrawals[control].link_losses = 0;
        }
    }
}

/* A query that takes very long holds up all the others, and so looks like a dead link each time. */
void withdrawal_link_ready(struct station *station)
{
    for (enum control control = 0; control < CTL_COUNT; control++) {
        const struct withdrawal *withdrawal = &station->withdrawals[control];
        if (withdrawal->link_losses >= LINK_LOSSES && withdrawal->scope != WITHDRAWN_ALWAYS &&
            !is_last_witness(station, control)) {
            withdraw(station, control,
                     withdrawal->lost_link_keyed ? WITHDRAWN_WHILE_KEYED : WITHDRAWN_ALWAYS,
                     &(struct buf){0});
        }
    }
}

void withdrawal_answered(struct station *station, enum control control)
{
    struct withdrawal *withdrawal = &station->withdrawals[control];
    withdrawal->proven = true;
    withdrawal->misses = 0;
    withdrawal->wasted_us = 0;
    if (!withdrawal->lost_link_keyed || counts_as_keyed(station, control)) {
        withdrawal->link_losses = 0;
    }
    if (station->state.radio.withdrawn[control]) {
        withdrawal->scope = WITHDRAWN_NOT;
        withdrawal_tick(station);
        report_notice(station, NOTICE_STATUS, "The %s reports '%s' again.", station_title(station),
                      tuning_command_name(station, control));
    }
}

void withdrawal_forget_all(struct station *station)
{
    memset(station->withdrawals, 0, sizeof station->withdrawals);
    withdrawal_tick(station);
    station->any_withdrawn = false;
}

enum control withdrawal_next_retry(const struct station *station, int64_t *next_us)
{
    enum withdrawal_scope scope =
        transmit_active(station) ? WITHDRAWN_WHILE_KEYED : WITHDRAWN_ALWAYS;
    for (enum control control = 0; station->any_withdrawn && control < CTL_COUNT; control++) {
        const struct withdrawal *withdrawal = &station->withdrawals[control];
        if (withdrawal->scope != scope || !station->state.radio.withdrawn[control] ||
            !station_radio_has(station, control)) {
            continue;
        }
        if (withdrawal->retry_us <= station->state.now_us) {
            return control;
        }
        *next_us = min_i64(*next_us, withdrawal->retry_us);
    }
    return CTL_COUNT;
}
