/* Holds the modules together: gives them their turns, and passes events to them. */
#include "station/station.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "station/cw/keyer_queue.h"
#include "station/host.h"
#include "station/internal.h"
#include "station/keypad.h"
#include "station/link/job.h"
#include "station/link/link.h"
#include "station/link/scheduler.h"
#include "station/link/wire.h"
#include "station/link/withdrawal.h"
#include "station/report.h"
#include "station/serve.h"
#include "station/state/radio_facts.h"
#include "station/sweep/readings.h"
#include "station/sweep/scanner.h"
#include "station/sweep/sweeper.h"
#include "station/trace.h"
#include "station/transmit/transmit.h"
#include "station/transmit/tx_gate.h"
#include "station/transmit/tx_permit.h"
#include "station/transmit/unkey.h"
#include "station/values.h"

void station_publish(struct station *station)
{
    struct station_state *state = &station->state;
    state->link.overdue_us = scheduler_overdue_us(station);
    state->tx.unkeying = station->unkey.state != UNKEY_NONE;
    state->tx.settled = transmit_settled(station);
    state->tx.tuner_told = station->tx.tuner_started && station->tx.job.state != JOB_QUEUED;
    bool echoes = state->keyer.running && keyer_backends[station->keyer.backend].echoes;
    state->keyer.handed_ahead = echoes ? station->keyer.handed - state->keyer.at : 0;
}

static enum async_status serve(struct station *station, const struct station_request *request,
                               struct error *error)
{
    options_follow_request(station, request->console);
    enum async_status status = serve_request(station, request, error);
    options_follow_transmitter(station);
    station_publish(station);
    return status;
}

static void on_station_event(struct station *station, const struct station_event *event)
{
    switch (event->kind) {
    case STATION_VALUE_SET:
        if (event->control == CTL_WPM) {
            keyer_queue_speed_set(station);
        } else if (event->control == CTL_TX_ENABLE) {
            tx_permit_resend(station);
        }
        break;
    case STATION_SET_FAILED:
        transmit_set_failed(station);
        break;
    case STATION_LINE_FAILED:
        transmit_force_off(station, "%s", event->text);
        break;
    }
}

static void on_radio_event(void *context, const struct radio_event *event)
{
    struct station *station = context;
    radio_facts_take(&station->state.radio, &station->radio);
    trace_event(station, event);
    station->state.revision++;
    switch (event->kind) {
    case EVENT_VALUE:
        scheduler_reported(station, event->control, event->value);
        break;
    case EVENT_ANSWER:
        scheduler_answered(station, (enum outcome)event->value);
        break;
    case EVENT_RESTARTED:
        station->link.restart_seen = true;
        break;
    case EVENT_NOTICE:
        report_notice(station, NOTICE_WARNING, "%s", event->text);
        break;
    case EVENT_ALARM:
        transmit_alarm(station, event->text);
        break;
    case EVENT_KNOB:
        keypad_knob(station, event->value);
        break;
    case EVENT_KEYPAD:
        keypad_key(station, (int)event->value);
        break;
    }
}

void station_init(struct station *station)
{
    *station = (struct station){
        .state.options =
            {
                .band_guard = true,
                .tx_timeout_us = 180 * US_PER_S,
                .swr_limit = 400,
                .ptt_lead_us = 30 * US_PER_MS,
                .ptt_tail_us = 100 * US_PER_MS,
                .linger_us = 600 * US_PER_S,
                .cut_digits = "09",
            },
        .serve = serve,
        .on_event = on_station_event,
    };
    station_publish(station);
}

void station_free(struct station *station)
{
    radio_close(&station->radio);
    wire_free(&station->wire);
    job_release(station, &station->tx.job);
    free(station->state.keyer.symbols);
    free(station->scanner.points);
    readings_free(&station->state.sweep);
    buf_free(&station->link_check.reply);
    buf_free(&station->untraced);
}

struct station *station_create(const struct station_listener *listener)
{
    struct station *station = must_alloc(sizeof *station);
    station_init(station);
    station->listener = *listener;
    return station;
}

void station_destroy(struct station *station)
{
    station_free(station);
    free(station);
}

void station_choose(struct station *station, const struct radio_driver *driver)
{
    radio_close(&station->radio);
    station->state.values = (struct values){0};
    memset(station->slots, 0, sizeof station->slots);
    station->tuning = (struct tuning){0};
    radio_open(&station->radio, driver, station->state.values.now, on_radio_event, station);
    radio_facts_take(&station->state.radio, &station->radio);
    station->state.link.baud = station->state.radio.caps.baud;
    values_fill_initial(station);
    station->state.revision++;
}

bool station_name_port(struct station *station, const char *name)
{
    return text_copy(station->state.link.port_name, sizeof station->state.link.port_name, name);
}

void station_set_baud(struct station *station, int baud)
{
    station->state.link.baud = baud;
}

void station_poll_continuously(struct station *station)
{
    station->state.options.polls_continuously = true;
}

void station_receive(struct station *station, const uint8_t *bytes, size_t length)
{
    scheduler_received(station, bytes, length);
    if (station->link.restart_seen) {
        link_take_restart(station);
    }
    station_publish(station);
}

void station_clock(struct station *station, int64_t now_us)
{
    station->state.now_us = now_us;
}

int64_t station_tick(struct station *station, int64_t now_us)
{
    station_clock(station, now_us);
    if (!station->state.radio.driver) {
        return NEVER;
    }
    /* What one part finishes may free another to go on. */
    uint64_t seen = 0;
    int64_t deadline_us = NEVER;
    do {
        seen = station->state.revision;
        /* These come first: they give back the dial before a waiting transmission keys. */
        deadline_us = scanner_tick(station);
        deadline_us = min_i64(deadline_us, sweeper_tick(station));
        deadline_us = min_i64(deadline_us, tx_gate_tick(station));
        deadline_us = min_i64(deadline_us, winkeyer_feed_tick(station));
        deadline_us = min_i64(deadline_us, winkeyer_link_tick(station));
        deadline_us = min_i64(deadline_us, unkey_tick(station));
        deadline_us = min_i64(deadline_us, link_tick(station));
        withdrawal_tick(station);
        deadline_us = min_i64(deadline_us, scheduler_tick(station));
        options_follow_transmitter(station);
    } while (station->state.revision != seen);
    station_publish(station);
    return deadline_us;
}
