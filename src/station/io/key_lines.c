#include "station/io/key_lines.h"

#include <string.h>

#include "base/text.h"
#include "station/internal.h"
#include "station/io/station_io.h"
#include "station/report.h"
#include "station/trace.h"
#include "station/transmit/transmit.h"

#define LINE_CHECK_US (500 * US_PER_MS)

static void close_line(struct wired_line *wired)
{
    if (wired->line) {
        key_line_close(wired->line);
        wired->line = NULL;
    }
}

static bool open_line(struct station_io *io, struct wired_line *wired, struct error *error)
{
    if (!wired->line) {
        wired->line = key_line_open(io->guard, wired->name, error);
    }
    return wired->line != NULL;
}

bool key_lines_set(struct station_io *io, enum line_role role, bool asserted, struct error *error)
{
    struct wired_line *wired = &io->lines[role];
    if (!wired->line && !asserted) {
        return true;
    }
    if (!open_line(io, wired, error) || !key_line_set(wired->line, asserted, error)) {
        close_line(wired);
        return false;
    }
    static const char *const meanings[LINE_COUNT][2] = {{"key line up", "key line down"},
                                                        {"PTT line off", "PTT line on"}};
    trace_text(io->station, meanings[role][asserted]);
    return true;
}

/* A line is opened as soon as its adapter is there, since that is what drops DTR and RTS. */
static void check_line(struct station_io *io, enum line_role role)
{
    struct wired_line *wired = &io->lines[role];
    struct error error;
    if (wired->line && !key_line_present(wired->line)) {
        close_line(wired);
        transmit_force_off(io->station, "The keying port %s has gone.", wired->name);
    }
    bool open = open_line(io, wired, &error);
    if (!open && strcmp(error.text, wired->trouble.text) != 0) {
        wired->trouble = error;
        report_failure(io->station, &error);
    } else if (open && wired->trouble.kind != FAIL_NONE) {
        wired->trouble = (struct error){0};
        report_notice(io->station, NOTICE_STATUS, "The keying port %s is back.", wired->name);
    }
    if (open && io->station->state.tx.phase == PHASE_IDLE &&
        key_line_clear_stray(wired->line, &error)) {
        report_notice(io->station, NOTICE_WARNING, "%s", error.text);
    }
}

int64_t key_lines_check(struct station_io *io, int64_t now_us)
{
    bool due = now_us >= io->lines_us;
    bool any = false;
    for (enum line_role role = 0; io->guard && role < LINE_COUNT; role++) {
        any |= io->lines[role].name[0] != '\0';
        if (due && io->lines[role].name[0]) {
            check_line(io, role);
        }
    }
    io->lines_us = due && any ? now_us + LINE_CHECK_US : io->lines_us;
    return any ? io->lines_us : NEVER;
}

void station_io_name_line(struct station_io *io, enum line_role role, const char *name)
{
    close_line(&io->lines[role]);
    io->lines[role].trouble = (struct error){0};
    text_copy(io->lines[role].name, STATION_IO_NAME_SIZE, name);
    io->station->state.options.has_line[role] = name[0] != '\0';
    io->lines_us = 0;
}

void key_lines_close(struct station_io *io)
{
    for (enum line_role role = 0; role < LINE_COUNT; role++) {
        close_line(&io->lines[role]);
    }
}
