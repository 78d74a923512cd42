#include "station/io/winkeyer_port.h"

#include <string.h>

#include "base/text.h"
#include "station/cw/winkeyer_feed.h"
#include "station/cw/winkeyer_link.h"
#include "station/internal.h"
#include "station/report.h"
#include "station/station.h"

#define REOPEN_US (500 * US_PER_MS)
/* The guard of a run that was killed holds the port for a moment while it silences the keyer. */
#define BUSY_PATIENCE_US (1500 * US_PER_MS)
#define BUSY_RETRY_US (50 * US_PER_MS)

static struct panic rescue(void)
{
    struct buf bytes = {0};
    winkeyer_add_command(&bytes, WINKEYER_RESCUE);
    struct panic panic = {.length = bytes.length};
    memcpy(panic.bytes, bytes.data, bytes.length);
    buf_free(&bytes);
    return panic;
}

static void opened(void *context, int64_t now_us)
{
    struct station_io *io = context;
    station_clock(io->station, now_us);
    winkeyer_link_port_opened(io->station);
}

static void received(void *context, const uint8_t *bytes, size_t length, int64_t now_us)
{
    struct station_io *io = context;
    station_clock(io->station, now_us);
    winkeyer_feed_receive(io->station, bytes, length);
    station_publish(io->station);
}

static void failed(void *context, const struct error *why, int64_t now_us)
{
    struct station_io *io = context;
    struct winkeyer_port *keyer = &io->winkeyer;
    keyer->failed = keyer->port != NULL;
    if (keyer->busy_until_us == 0) {
        keyer->busy_until_us = now_us + BUSY_PATIENCE_US;
    }
    if (why->kind == FAIL_BUSY && now_us < keyer->busy_until_us) {
        keyer->open_us = now_us + BUSY_RETRY_US;
        return;
    }
    struct error cause = *why;
    error_prefix(&cause, "WinKeyer: ");
    keyer->open_us = now_us + REOPEN_US;
    station_clock(io->station, now_us);
    winkeyer_link_port_closed(io->station, &cause);
    station_publish(io->station);
}

static void notice(void *context, const char *text)
{
    const struct station_io *io = context;
    report_notice(io->station, NOTICE_WARNING, "%s", text);
}

/* Its bytes would be commands to the radio, and its DTR could key a line. */
static bool has_own_device(const struct station *station, const char *device, struct error *error)
{
    const struct station_options *options = &station->state.options;
    const char *user = port_same_device(device, station->state.link.port_name) ? "the radio" : NULL;
    for (enum line_role role = LINE_KEY; role <= LINE_PTT; role++) {
        const char *name = options->line_names[role];
        const char *colon = strrchr(name, ':');
        char line_device[LINE_NAME_SIZE];
        text_format(line_device, sizeof line_device, "%.*s", colon ? (int)(colon - name) : 0, name);
        user = port_same_device(device, line_device) ? "a keying line" : user;
    }
    return !user || FAIL(error, FAIL_USAGE, "%s is the port of %s. Name the keyer's own port.",
                         device, user);
}

static void open_port(struct station_io *io, int64_t now_us)
{
    const struct winkeyer_name *name = &io->station->winkeyer.name;
    const struct port_settings settings = {.baud = name->baud,
                                           .two_stop_bits = true,
                                           .dtr = true, /* Some models draw their power from it. */
                                           .reports_identified = true,
                                           .farewell = rescue()};
    const struct port_listener listener = {
        .context = io, .opened = opened, .received = received, .failed = failed, .notice = notice};
    struct error error;
    if (has_own_device(io->station, name->device, &error)) {
        io->winkeyer.port =
            port_open(io->loop, io->guard, name->device, &settings, &listener, &error);
    }
    if (!io->winkeyer.port) {
        failed(io, &error, now_us);
    }
}

void winkeyer_port_close(struct station_io *io)
{
    struct winkeyer_port *keyer = &io->winkeyer;
    if (keyer->port) {
        winkeyer_link_close(io->station);
        port_close(keyer->port);
    }
    *keyer = (struct winkeyer_port){.open_us = keyer->failed ? keyer->open_us : 0};
}

int64_t winkeyer_port_check(struct station_io *io, int64_t now_us)
{
    struct winkeyer_port *keyer = &io->winkeyer;
    const struct station_state *state = &io->station->state;
    if (keyer->failed) {
        winkeyer_port_close(io);
    }
    bool wanted =
        io->guard && state->options.has_line[LINE_WINKEYER] && state->link.leaving == LEAVING_NO;
    if (wanted && !keyer->port && now_us >= keyer->open_us) {
        open_port(io, now_us);
    }
    if (keyer->port && state->winkeyer.version != 0) {
        port_identified(keyer->port);
    }
    return wanted && !keyer->port ? keyer->open_us : NEVER;
}

void winkeyer_port_arm(struct station_io *io, bool armed)
{
    struct panic panic = armed ? rescue() : (struct panic){0};
    if (io->winkeyer.port) {
        port_arm(io->winkeyer.port, panic.bytes, panic.length);
    }
}
