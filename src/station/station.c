#include "station/station.h"

#include <stdlib.h>

#include "station/trace.h"

static void dispatch(void *context, const struct radio_event *event)
{
    struct station *station = context;
    trace_event(station, event);
    station->state.revision++;
    switch (event->kind) {
    case EVENT_VALUE:
        values_reported(station, event->control, event->value);
        break;
    case EVENT_ANSWER:
        scheduler_answered(station, (enum outcome)event->value);
        break;
    case EVENT_RESTARTED:
        station->state.link.restart_seen = true;
        break;
    case EVENT_NOTICE:
        station_notice(station, NOTICE_WARNING, "%s", event->text);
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
                .cut_digits = "09",
            },
    };
}

void station_free(struct station *station)
{
    radio_close(&station->state.radio);
    scheduler_free(&station->scheduler);
    job_release(station, &station->state.tx.job);
    free(station->state.keyer.symbols);
    buf_free(&station->link_check.reply);
    buf_free(&station->untraced);
}

void station_choose(struct station *station, const struct radio_driver *driver)
{
    radio_close(&station->state.radio);
    station->state.values = (struct values){0};
    station->tuning = (struct tuning){0};
    radio_open(&station->state.radio, driver, station->state.values.now, dispatch, station);
    station->state.link.baud = station->state.radio.caps.baud;
    values_fill_initial(station);
    station->state.revision++;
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
        deadline_us = transmit_tick(station);
        deadline_us = min_i64(deadline_us, unkey_tick(station));
        deadline_us = min_i64(deadline_us, link_tick(station));
        withdrawal_tick(station);
        deadline_us = min_i64(deadline_us, scheduler_tick(station));
    } while (station->state.revision != seen);
    return deadline_us;
}

bool station_settled(const struct station *station)
{
    return !values_pending(station) && transmit_settled(station);
}

const char *station_title(const struct station *station)
{
    return station->state.radio.driver ? station->state.radio.caps.title : "radio";
}

bool station_can(const struct station *station, enum op_kind kind)
{
    return (station->state.radio.caps.ops | station->state.radio.caps.service_ops) & BIT(kind);
}

void station_notice(struct station *station, enum notice_level level, const char *format, ...)
{
    struct buf text = {0};
    BUF_PRINT_ARGUMENTS(&text, format);
    trace_text(station, text.data);
    if (station->listener.notice) {
        station->listener.notice(station->listener.context, level, text.data);
    }
    buf_free(&text);
    station->state.revision++;
}

void station_fail(struct station *station, const struct error *error)
{
    station->state.failure = *error;
    station->state.failures++;
    station_notice(station, NOTICE_FAILURE, "%s", error->text);
}
