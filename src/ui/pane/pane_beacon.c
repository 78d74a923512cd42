/* The stored beacon text, how long it takes, and whether it is running. */
#include "base/fingerprint.h"
#include "base/text.h"
#include "station/station.h"
#include "ui/pane/panes.h"
#include "ui/terminal/paragraph.h"

static int draw_state(const struct station *station, struct area area)
{
    int64_t rounds = station_value(station, CTL_BEACON);
    if (rounds == BEACON_CONTINUOUS) {
        return area_print(area, 0, 0, STYLE_BAD, "Sending endlessly.");
    }
    if (rounds > 0) {
        return area_print(area, 0, 0, STYLE_BAD, "Sending, %d left.", (int)rounds);
    }
    return area_print(area, 0, 0, STYLE_PLAIN, "Stopped.");
}

static void draw(const struct pane_view *view, struct area whole)
{
    const struct station *station = view->station;
    struct area area = area_part(whole, 0, 1, whole.height, whole.width - 2);
    const char *text = station_state(station)->radio.text;
    struct text_facts facts;
    struct error error;
    bool good = emission_check_text(station, text, &facts, &error);
    int column = draw_state(station, area);
    if (good && facts.round_ms > 0) {
        area_print(area, 0, column + 1, STYLE_PLAIN,
                   area.width < 50 ? "Round %s s." : "A round takes %s s.",
                   number_text(divide_rounded(facts.round_ms, 100), 1).text);
    }
    int roomy = area.height > 5;
    /* The text is read from the radio only when the pane gets the focus. */
    const char *no_text = view->focused ? "(no text)" : "('beacon' reads the text)";
    int row = paragraph_draw(area, 1 + roomy, STYLE_STRONG, *text ? text : no_text) + roomy;
    if (!good && *text) {
        row = paragraph_draw(area, row, STYLE_WARNING, error.text);
    }
    static const char *const hints[] = {
        "beacon start [N|continuous]|stop|save",
        "In the text: \\Pn power 0-3, \\Snnn tenths of wpm, \\Fnnnnnn Hz. End it with spaces for a "
        "pause between rounds.",
    };
    for (size_t i = 0; i < COUNT_OF(hints); i++) {
        row = paragraph_draw(area, row, STYLE_FAINT, hints[i]);
    }
}

static void move(const struct pane_call *call, enum move move)
{
    if (move != MOVE_SELECT) {
        return;
    }
    struct buf edit = {0};
    struct buf line = {0};
    buf_add_text(&edit, "beacon text ");
    lexer_quote(&edit, station_state(call->shell->station)->radio.text);
    buf_add_text(&line, "prompt ");
    lexer_quote(&line, edit.data);
    shell_run(call->shell, line.data, false);
    buf_free(&edit);
    buf_free(&line);
}

static uint64_t revision(const struct pane_view *view)
{
    const struct station *station = view->station;
    uint64_t hash = (uint64_t)station_value(station, CTL_BEACON);
    hash = fingerprint_add_text(hash, station_state(station)->radio.text);
    return hash;
}

static bool offered(const struct station *station)
{
    return station_can(station, OP_GET_TEXT);
}

const struct pane beacon_pane = {
    .name = "beacon",
    .title = "Beacon",
    .hint = "Enter edits the text",
    .on_opening = "beacon",
    .draw = draw,
    .revision = revision,
    .move = move,
    .offered = offered,
};
