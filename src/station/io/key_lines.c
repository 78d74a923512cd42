#include "station/io/key_lines.h"

#include <string.h>

#include "base/text.h"
#include "station/internal.h"
#include "station/io/station_io.h"
#include "station/report.h"
#include "station/trace.h"
#include "station/transmit/transmit.h"

#define LINE_CHECK_US (500 * US_PER_MS)

static void close_line(struct named_line *named)
{
    if (named->line) {
        key_line_close(named->line);
        named->line = NULL;
    }
}

static bool open_line(struct station_io *io, struct named_line *named, struct error *error)
{
    if (!named->line) {
        named->line = key_line_open(io->guard, named->name, error);
    }
    return named->line != NULL;
}

bool key_lines_set(struct station_io *io, enum line_role role, bool asserted, struct error *error)
{
    struct named_line *named = &io->lines[role];
    if (!named->line && !asserted) {
        return true;
    }
    if (!open_line(io, named, error) || !key_line_set(named->line, asserted, error)) {
        close_line(named);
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
    struct named_line *named = &io->lines[role];
    struct error error;
    if (named->line && !key_line_present(named->line)) {
        close_line(named);
        transmit_force_off(io->station, "The keying port %s has gone.", named->name);
    }
    bool open = open_line(io, named, &error);
    if (!open && strcmp(error.text, named->trouble.text) != 0) {
        named->trouble = error;
        report_failure(io->station, &error);
    } else if (open && named->trouble.kind != FAIL_NONE) {
        named->trouble = (struct error){0};
        report_notice(io->station, NOTICE_STATUS, "The keying port %s is back.", named->name);
    }
    if (open && io->station->state.tx.phase == PHASE_IDLE &&
        key_line_clear_stray(named->line, &error)) {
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

bool key_lines_name(struct station_io *io, enum line_role role, const char *name,
                    struct error *error)
{
    if (*name && !key_line_check_name(name, error)) {
        return false;
    }
    close_line(&io->lines[role]);
    io->lines[role].trouble = (struct error){0};
    text_copy(io->lines[role].name, LINE_NAME_SIZE, name);
    io->lines_us = 0;
    return true;
}

void key_lines_close(struct station_io *io)
{
    for (enum line_role role = 0; role < LINE_COUNT; role++) {
        close_line(&io->lines[role]);
    }
}
