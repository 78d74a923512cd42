#include "ui/panel/header.h"

#include <string.h>
#include <time.h>

#include "base/text.h"
#include "command/cmd/cmd_cluster.h"
#include "server/cmd_server.h"

static const char *const kind_names[] = {
    [TX_NONE] = "", [TX_PTT] = "", [TX_TUNE] = "TUNE ", [TX_CW] = "CW ", [TX_BEACON] = "BEACON "};

/* First on the line, because on a slow terminal that is what is sent first. */
static int draw_state(const struct panel_view *view, struct area area)
{
    const struct station *station = view->station;
    const struct transmit *tx = &station_state(station)->tx;
    if (!link_ready(station)) {
        bool starting = station_state(station)->link.trouble.kind == FAIL_NONE;
        if (station_state(station)->tx.may_be_keyed) {
            return area_print(area, 0, 0, STYLE_TRANSMIT, " TX? LINK DOWN ");
        }
        return area_print(area, 0, 0, starting ? STYLE_WARNING : STYLE_BAD,
                          starting ? " CONNECTING " : " LINK DOWN ");
    }
    int64_t stalled_us = station_state(station)->route.stalled_since_us;
    if (stalled_us != 0) {
        bool keyed = transmit_active(station);
        return area_print(area, 0, 0, keyed ? STYLE_TRANSMIT : STYLE_BAD, " %sSTALLED %d s ",
                          keyed ? "TX? " : "", (int)((view->now_us - stalled_us) / US_PER_S));
    }
    if (!transmit_on_air(station) && !link_lively(station)) {
        return area_print(area, 0, 0, STYLE_WARNING, " NO REPLY ");
    }
    if (!transmit_on_air(station)) {
        return area_print(area, 0, 0, STYLE_GOOD, " %s%s ",
                          controls_has(station, CTL_OPERATE) ? "Idle" : "RX",
                          station_state(station)->options.no_tx ? ", no TX" : "");
    }
    int column =
        area_print(area, 0, 0, STYLE_TRANSMIT, " >> TX << %s", kind_names[tx->request.kind]);
    bool keyed = tx->phase == PHASE_KEYING || tx->phase == PHASE_ON;
    if (keyed && tx->limit_us != NEVER) {
        int left_s = (int)((max_i64(tx->limit_us - view->now_us, 0) + US_PER_S - 1) / US_PER_S);
        return area_print(area, 0, column, STYLE_TRANSMIT, "%d:%02d left ", left_s / 60,
                          left_s % 60);
    }
    return transmit_busy(station) ? column
                                  : area_print(area, 0, column, STYLE_TRANSMIT, "at the radio ");
}

static int draw_clock(const struct panel_view *view, struct area area)
{
    struct tm utc;
    char text[16];
    time_t now = (time_t)(clock_utc_us() / US_PER_S);
    strftime(text, sizeof text, view->slow || area.width < 60 ? "%H:%M UTC" : "%H:%M:%S UTC",
             gmtime_r(&now, &utc));
    int left = area.width - area_text_width(area, text) - 1;
    area_print(area, 0, left, STYLE_PLAIN, "%s", text);
    return left;
}

/* Draws the text only if all of it fits. */
static int add(struct area area, int column, enum style style, const char *text)
{
    bool fits = *text && column + 1 + area_text_width(area, text) <= area.width;
    return fits ? area_print(area, 0, column + 1, style, "%s ", text) : column;
}

/* Who is transmitting, unless that is this console's operator. */
static void describe_sender(const struct station *station, struct buf *out)
{
    const struct transmit *tx = &station_state(station)->tx;
    const char *name = sharing_owns_transmission(station)
                           ? tx->request.owner.name
                           : sharing_console_name(station, tx->request.owner.console);
    if (tx->phase != PHASE_IDLE && *name) {
        buf_printf(out, "by %.24s", name);
    }
}

/* The round trip is rounded, so that it seldom has to be drawn anew. */
static void describe_route(const struct panel_view *view, struct buf *out)
{
    const struct station_route *route = &station_state(view->station)->route;
    int64_t trip_ms = divide_rounded(route->round_trip_us, US_PER_MS);
    int64_t step_ms = trip_ms < 20 ? 1 : 10;
    if (route->attached && !*route->host) {
        buf_add_text(out, "attached");
    } else if (route->attached) {
        const char *at_sign = strrchr(route->host, '@');
        buf_printf(out, "%.16s", at_sign ? at_sign + 1 : route->host);
    }
    if (*route->host && route->round_trip_us > 0 && route->stalled_since_us == 0) {
        buf_printf(out, " %d ms", (int)max_i64(divide_rounded(trip_ms, step_ms) * step_ms, 1));
    }
}

void header_draw(const struct panel_view *view, struct area area)
{
    const struct station *station = view->station;
    const struct band *band = band_at(tuning_freq(station));
    struct area left = area_part(area, 0, 0, 1, draw_clock(view, area) - 1);
    struct buf text = {0};
    int column = draw_state(view, area);
    describe_sender(station, &text);
    column = add(left, column, STYLE_BAD, buf_text(&text));
    buf_truncate(&text, 0);
    column = add(left, column, STYLE_STRONG, station_title(station));
    if (band || station_knows(station, tuning_freq_control(station))) {
        column = add(left, column, band ? STYLE_ACCENT : STYLE_WARNING,
                     band ? band->name : "out of band");
    }
    describe_route(view, &text);
    column = add(left, column, STYLE_PLAIN, buf_text(&text));
    buf_truncate(&text, 0);
    cmd_server_summary(table_context(&view->shell->table, &server_feature), &text);
    column = add(left, column, STYLE_GOOD, buf_text(&text));
    struct cluster_summary cluster = cmd_cluster_summary(view->shell);
    column = add(left, column, cluster.online ? STYLE_GOOD : STYLE_WARNING, cluster.text);
    bool simulated = view->shell->demo || station_state(station)->sharing.simulated;
    column = add(left, column, STYLE_FAINT,
                 simulated ? "simulated" : station_state(station)->link.port_name);
    if (station_state(station)->radio.firmware[0]) {
        buf_truncate(&text, 0);
        buf_printf(&text, "%s%s", text_is_digit(*station_state(station)->radio.firmware) ? "v" : "",
                   station_state(station)->radio.firmware);
        add(left, column, STYLE_FAINT, text.data);
    }
    buf_free(&text);
    if (transmit_on_air(station) && !view->slow) {
        area_restyle(area, 0, 0, area.width, STYLE_TRANSMIT);
    }
}

void header_alert(const struct station *station, struct buf *out)
{
    if (station_state(station)->tx.forced.kind != FAIL_NONE) {
        buf_printf(out, "%s: %s ", station_state(station)->tx.may_be_keyed ? "Unkeying" : "Unkeyed",
                   station_state(station)->tx.forced.text);
    }
    if (!link_ready(station) && station_state(station)->link.trouble.kind != FAIL_NONE) {
        buf_printf(out, "%s%s", station_state(station)->link.trouble.text,
                   station_state(station)->link.was_ready ? " The values shown are stale." : "");
    }
}
