#include "station/transmit/tx_monitor.h"

#include "station/cw/keyer.h"
#include "station/internal.h"
#include "station/link/job.h"
#include "station/report.h"
#include "station/transmit/keydown.h"
#include "station/transmit/transmit.h"
#include "station/transmit/tx_rules.h"
#include "station/transmit/tx_values.h"
#include "station/transmit/unkey.h"

enum { HIGH_SWR_READINGS = 3, SILENCES_AT_THE_END = 2 };

#define CONFIRM_LIMIT_US (1500 * US_PER_MS)
#define CONFIRM_PERIOD_US (30 * US_PER_MS)
/* A tuner listens only while there is RF. It is started this long after the key-down, once the
 * meter shows power, or after the longer time regardless. */
#define TUNER_EARLIEST_US (250 * US_PER_MS)
#define TUNER_LATEST_US (1 * US_PER_S)

static bool tuner_is_due(const struct station *station)
{
    const struct transmit *tx = &station->state.tx;
    int64_t wait_us =
        station->state.values.now[CTL_FORWARD] > 0 ? TUNER_EARLIEST_US : TUNER_LATEST_US;
    return tx->request.works_tuner && !station->tx.tuner_started && tx->phase == PHASE_ON &&
           station->state.now_us - station->tx.keyed_us >= wait_us;
}

static void end_tune(struct station *station)
{
    int64_t swr = station->state.values.now[CTL_SWR];
    if (station->state.tx.request.works_tuner && swr > station->state.options.swr_limit) {
        report_notice(station, NOTICE_WARNING,
                      "The tuner found no match: the SWR is still %s. Check the antenna.",
                      number_brief(swr, 2).text);
    }
    transmit_release(station);
}

void tx_monitor_follow_job(struct station *station)
{
    struct transmit *tx = &station->state.tx;

    if (station->tx.job.state == JOB_FAILED) {
        transmit_cut_short(station, &station->tx.job.op.error);
    } else if (station->tx.job.state == JOB_DONE) {
        if (station->tx.job.op.kind == OP_SEND_MORSE) {
            keyer_piece_taken(station, station->tx.job.op.symbol_count);
            station->tx.piece_running =
                station->state.keyer.running && keyer_backends[station->keyer.backend].tells_end;
        }
        job_release(station, &station->tx.job);
        keydown_expect_carrier(station);
        if (tx_rules_tuner_keys(station, &tx->request)) {
            keydown_confirmed(station); /* Not every radio shows its tuner's carrier as PTT. */
        }
        station->state.revision++;
    } else if (station->tx.job.state == JOB_IDLE && tuner_is_due(station)) {
        keydown_start_tuner(station);
    } else if (station->tx.job.state == JOB_IDLE && tx->phase == PHASE_ON &&
               !station->tx.piece_running) {
        keyer_hand_over(station);
    }
}

void tx_monitor_enforce(struct station *station)
{
    struct transmit *tx = &station->state.tx;
    struct error error;
    /* The key-down went by polled values, so as not to wait. The panel may have changed since. */
    if (station->state.options.polls_continuously) {
        tx_values_refresh(station, station->tx.asked_us);
    }
    if (station->state.now_us >= tx->limit_us && tx->request.kind == TX_TUNE) {
        bool asked = tx->request.duration_us > 0;
        end_tune(station);
        if (!asked) {
            error_set(&tx->forced, FAIL_REFUSED, "The tune has reached its time limit.");
            report_notice(station, NOTICE_STATUS, "Unkeyed: %s", tx->forced.text);
        }
    } else if (station->state.now_us >= tx->limit_us) {
        transmit_force_off(station, "Time-out after %s s. 'tx-timeout' sets the limit.",
                           number_brief(station->state.options.tx_timeout_us, 6).text);
    } else if (!tx_rules_allow_emission(station, &tx->request, station->tx.prepared, &error)) {
        transmit_cut_short(station, &error);
    }
}

bool tx_monitor_wants_read(const struct station *station)
{
    const struct transmit *tx = &station->state.tx;
    bool in_doubt =
        tx->phase == PHASE_KEYING || (tx->phase == PHASE_ON && station->tx.silences == 1);
    return in_doubt && station->tx.job.state == JOB_IDLE &&
           station->state.now_us >= station->tx.check_us &&
           station->state.values.slots[CTL_PTT].read_us < station->tx.check_us;
}

static void radio_is_silent(struct station *station)
{
    struct transmit *tx = &station->state.tx;
    int64_t elapsed_us = station->state.now_us - station->tx.keyed_us;
    bool beacon = tx->request.kind == TX_BEACON;
    if ((station->tx.piece_running || beacon) && ++station->tx.silences < SILENCES_AT_THE_END) {
        station->tx.check_us = station->state.now_us;
        return; /* No unkey follows this ending, so one garbled reply must not bring it about. */
    }
    if (station->tx.piece_running) {
        station->tx.piece_running = false;
        keyer_piece_ended(station);
    } else if (beacon && (station->tx.seen_on ||
                          (station->tx.round_us > 0 && elapsed_us >= station->tx.round_us))) {
        transmit_ran_out(station);
        report_notice(station, NOTICE_STATUS, "The beacon has ended.");
    } else if (tx->phase == PHASE_KEYING && elapsed_us < CONFIRM_LIMIT_US) {
        station->tx.check_us = station->state.now_us + CONFIRM_PERIOD_US;
    } else if (tx->phase == PHASE_KEYING) {
        transmit_force_off(
            station, "The %s did not go into transmit. Check its own inhibit and band limits.",
            station_title(station));
    } else if (station->tx.seen_on && tx_rules_tuner_keys(station, &tx->request)) {
        end_tune(station);
    } else if (station->tx.seen_on && tx->request.kind != TX_CW) {
        transmit_force_off(station, "The %s went back to receive by itself.",
                           station_title(station));
    }
}

static void swr_read(struct station *station, bool high, const char *figure)
{
    /* A mismatch is what the tuner is there for. */
    bool excused = station->state.tx.request.works_tuner;
    station->tx.high_swr_count = high && !excused ? station->tx.high_swr_count + 1 : 0;
    if (station->tx.high_swr_count >= HIGH_SWR_READINGS) {
        transmit_force_off(station, "SWR %s is over the limit of %s. Check the antenna.", figure,
                           number_brief(station->state.options.swr_limit, 2).text);
    }
}

void tx_monitor_reported(struct station *station, enum control control, int64_t value)
{
    struct transmit *tx = &station->state.tx;
    if (control == CTL_PTT) {
        unkey_ptt_reported(station, value);
    }
    if (!transmit_keyed(station)) {
        return;
    }
    bool current =
        station->tx.job.state == JOB_IDLE && station->wire.serial > station->tx.after_serial;
    if (control == CTL_SWR && value > 0) {
        swr_read(station, value > station->state.options.swr_limit, number_brief(value, 2).text);
    } else if (control == CTL_HIGH_SWR && !controls_has(station, CTL_SWR)) {
        swr_read(station, value, "by the radio's warning");
    } else if (control == CTL_PTT && current && !value) {
        radio_is_silent(station);
    } else if (control == CTL_PTT && current) {
        station->tx.seen_on = true;
        station->tx.silences = 0;
        if (tx->phase == PHASE_KEYING) {
            keydown_confirmed(station);
        }
    }
}
