#include "ui/panel/header.h"

#include <time.h>

#include "base/text.h"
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

void header_draw(const struct panel_view *view, struct area area)
{
    const struct station *station = view->station;
    const struct band *band = band_at(tuning_freq(station));
    struct area left = area_part(area, 0, 0, 1, draw_clock(view, area) - 1);
    struct buf text = {0};
    int column = draw_state(view, area);
    if (station_state(station)->tx.phase != PHASE_IDLE &&
        station_state(station)->tx.request.owner.name[0]) {
        buf_printf(&text, "by %s", station_state(station)->tx.request.owner.name);
        column = add(left, column, STYLE_BAD, text.data);
        buf_truncate(&text, 0);
    }
    column = add(left, column, STYLE_STRONG, station_title(station));
    if (band || station_knows(station, tuning_freq_control(station))) {
        column = add(left, column, band ? STYLE_ACCENT : STYLE_WARNING,
                     band ? band->name : "out of band");
    }
    cmd_server_summary(table_context(&view->shell->table, &server_feature), &text);
    column = add(left, column, STYLE_GOOD, buf_text(&text));
    column = add(left, column, STYLE_FAINT,
                 view->shell->demo ? "simulated" : station_state(station)->link.port_name);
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
