#include "station/report.h"

#include "station/internal.h"
#include "station/trace.h"

void report_event(struct station *station, const struct station_event *event)
{
    station->on_event(station, event);
}

void report_to_host(struct station *station, enum notice_level level, const char *text)
{
    trace_text(station, text);
    if (station->listener.notice) {
        station->listener.notice(station->listener.context, level, text);
    }
    station->state.revision++;
}

void report_notice(struct station *station, enum notice_level level, const char *format, ...)
{
    struct buf text = {0};
    BUF_PRINT_ARGUMENTS(&text, format);
    report_to_host(station, level, text.data);
    if (station->attached.notice) {
        station->attached.notice(station->attached.context, level, text.data);
    }
    buf_free(&text);
}

void report_failure(struct station *station, const struct error *error)
{
    station->state.failure = *error;
    station->state.failures++;
    report_notice(station, NOTICE_FAILURE, "%s", error->text);
}

void report_failure_of(struct station *station, int console, const struct error *error)
{
    struct sharing *sharing = &station->state.sharing;
    for (size_t i = 0; i < sharing->count; i++) {
        sharing->consoles[i].failures_of_others += sharing->consoles[i].id != console;
    }
    report_failure(station, error);
}
