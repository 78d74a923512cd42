#include "station/wiring_lines.h"

#include <string.h>

#include "base/text.h"
#include "station/trace.h"

#define LINE_CHECK_US (500 * US_PER_MS)

static void close_line(struct wired_line *wired)
{
    if (wired->line) {
        key_line_close(wired->line);
        wired->line = NULL;
    }
}

static bool open_line(struct wiring *wiring, struct wired_line *wired, struct error *error)
{
    if (!wired->line) {
        wired->line = key_line_open(wiring->guard, wired->name, error);
    }
    return wired->line != NULL;
}

bool wiring_set_line(struct wiring *wiring, enum line_role role, bool asserted, struct error *error)
{
    struct wired_line *wired = &wiring->lines[role];
    if (!wired->line && !asserted) {
        return true;
    }
    if (!open_line(wiring, wired, error) || !key_line_set(wired->line, asserted, error)) {
        close_line(wired);
        return false;
    }
    static const char *const meanings[LINE_COUNT][2] = {{"key line up", "key line down"},
                                                        {"PTT line off", "PTT line on"}};
    trace_text(wiring->station, meanings[role][asserted]);
    return true;
}

/* A line is opened as soon as its adapter is there, since that is what drops DTR and RTS. */
static void check_line(struct wiring *wiring, enum line_role role)
{
    struct wired_line *wired = &wiring->lines[role];
    struct error error;
    if (wired->line && !key_line_present(wired->line)) {
        close_line(wired);
        transmit_force_off(wiring->station, "The keying port %s has gone.", wired->name);
    }
    bool open = open_line(wiring, wired, &error);
    if (!open && strcmp(error.text, wired->trouble.text) != 0) {
        wired->trouble = error;
        station_fail(wiring->station, &error);
    } else if (open && wired->trouble.kind != FAIL_NONE) {
        wired->trouble = (struct error){0};
        station_notice(wiring->station, NOTICE_STATUS, "The keying port %s is back.", wired->name);
    }
    if (open && wiring->station->tx.phase == PHASE_IDLE &&
        key_line_clear_stray(wired->line, &error)) {
        station_notice(wiring->station, NOTICE_WARNING, "%s", error.text);
    }
}

int64_t wiring_check_lines(struct wiring *wiring, int64_t now_us)
{
    bool due = now_us >= wiring->lines_us;
    bool any = false;
    for (enum line_role role = 0; wiring->guard && role < LINE_COUNT; role++) {
        any |= wiring->lines[role].name[0] != '\0';
        if (due && wiring->lines[role].name[0]) {
            check_line(wiring, role);
        }
    }
    wiring->lines_us = due && any ? now_us + LINE_CHECK_US : wiring->lines_us;
    return any ? wiring->lines_us : NEVER;
}

void wiring_name_line(struct wiring *wiring, enum line_role role, const char *name)
{
    close_line(&wiring->lines[role]);
    wiring->lines[role].trouble = (struct error){0};
    text_copy(wiring->lines[role].name, WIRING_NAME_SIZE, name);
    wiring->station->options.has_line[role] = name[0] != '\0';
    wiring->lines_us = 0;
}

void wiring_close_lines(struct wiring *wiring)
{
    for (enum line_role role = 0; role < LINE_COUNT; role++) {
        close_line(&wiring->lines[role]);
    }
}
