#include "support/check.h"

#include "support/remote_bench.h"

#include "base/text.h"
#include "station/consoles.h"
#include "station/remote/state_push.h"

struct remote_bench remote;

int64_t remote_random(int64_t limit)
{
    remote.seed = remote.seed * 1664525 + 1013904223;
    return (int64_t)(((uint64_t)remote.seed * (uint64_t)limit) >> 32);
}

/* The link. */

static void way_send(struct remote_way *way, struct buf *out)
{
    if (out->length == 0 || way->held >= way->window) {
        return;
    }
    way->free_us = max_i64(way->free_us, remote.rig->now_us);
    way->free_us += way->bytes_per_s ? (int64_t)out->length * US_PER_S / way->bytes_per_s : 0;
    way->held += out->length;
    way->carried += out->length;
    way->packets = must_grow(way->packets, way->count, &way->capacity, sizeof *way->packets);
    way->packets[way->count++] = (struct remote_packet){
        way->free_us + way->delay_us + remote_random(way->jitter_us + 1), buf_take(out)};
}

static int64_t way_due_us(const struct remote_way *way)
{
    return way->count > 0 ? max_i64(way->packets[0].due_us, way->stalled_until_us) : NEVER;
}

/* The caller frees the bytes. */
static struct buf way_take(struct remote_way *way)
{
    struct buf bytes = way->packets[0].bytes;
    memmove(way->packets, way->packets + 1, --way->count * sizeof *way->packets);
    way->held -= bytes.length;
    return bytes;
}

static void way_empty(struct remote_way *way)
{
    while (way->count > 0) {
        struct buf bytes = way_take(way);
        buf_free(&bytes);
    }
}

static void drop_attachment(struct remote_console *console)
{
    if (console->attachment) {
        attachment_destroy(console->attachment);
        console->attachment = NULL;
    }
}

static void lose_link(struct remote_console *console, const struct error *why)
{
    way_empty(&console->up);
    way_empty(&console->down);
    if (console->mirror->stage != MIRROR_DOWN) {
        mirror_link_lost(console->mirror, why);
    }
}

void remote_cut(struct remote_console *console, bool station_notices)
{
    struct error why;
    error_set(&why, FAIL_UNREACHABLE, "The link was cut.");
    lose_link(console, &why);
    if (station_notices) {
        drop_attachment(console);
    }
}

void remote_link(struct remote_console *console)
{
    remote_cut(console, true);
    console->attachment = attachment_create(remote.station, ++remote.last_id);
    mirror_link_opened(console->mirror);
}

void remote_stall(struct remote_console *console, int64_t ms)
{
    console->up.stalled_until_us = console->down.stalled_until_us =
        remote.rig->now_us + ms * US_PER_MS;
}

/* Time. */

static void set_clock(const struct remote_console *console)
{
    int64_t now_us = remote.rig->now_us;
    station_clock(console->copy,
                  now_us + console->clock_offset_us + now_us * console->drift_ppm / 1000000);
}

static int64_t serve_requests(struct remote_console *console)
{
    while (way_due_us(&console->up) <= remote.rig->now_us) {
        struct buf bytes = way_take(&console->up);
        if (console->attachment) {
            attachment_receive(console->attachment, bytes.data, bytes.length);
        }
        buf_free(&bytes);
    }
    return console->attachment ? attachment_tick(console->attachment) : NEVER;
}

static int64_t push_state(struct remote_console *console)
{
    if (!console->attachment) {
        return NEVER;
    }
    int64_t due_us = state_push(console->attachment);
    if (console->mirror->stage == MIRROR_DOWN) {
        buf_truncate(&console->attachment->out, 0);
    }
    way_send(&console->down, &console->attachment->out);
    if (console->attachment->ended) {
        drop_attachment(console);
    }
    return due_us;
}

/* Time stands still after bytes have come, so that a test can act on them at once. */
static int64_t run_console(struct remote_console *console)
{
    int64_t now_us = remote.rig->now_us;
    int64_t own_due_us = NEVER;
    bool hears = way_due_us(&console->down) <= now_us;
    bool good = true;
    struct error why;
    set_clock(console);
    while (good && way_due_us(&console->down) <= now_us) {
        struct buf bytes = way_take(&console->down);
        good = mirror_link_receive(console->mirror, bytes.data, bytes.length, &why);
        buf_free(&bytes);
    }
    if (!good || !mirror_link_tick(console->mirror, &own_due_us, &why)) {
        assert_lacks(why.text, "garbled");
        assert_lacks(why.text, "could not read");
        lose_link(console, &why);
        return now_us;
    }
    way_send(&console->up, &console->mirror->out);
    assert_true(own_due_us > console->state->now_us); /* Or the real loop would spin. */
    int64_t due_us = own_due_us == NEVER ? NEVER : now_us + (own_due_us - console->state->now_us);
    return hears ? now_us : min_i64(due_us, way_due_us(&console->down));
}

void remote_step(int64_t limit_us)
{
    struct rig *rig = remote.rig;
    uint64_t revision = remote.station->state.revision;
    for (size_t i = 0; i < remote.count; i++) {
        limit_us = min_i64(limit_us, serve_requests(&remote.consoles[i]));
    }
    station_tick(remote.station, rig->now_us);
    for (size_t i = 0; i < remote.count; i++) {
        struct remote_console *console = &remote.consoles[i];
        limit_us = min_i64(limit_us, push_state(console));
        limit_us = min_i64(limit_us, console->frozen ? NEVER : run_console(console));
        limit_us = min_i64(limit_us, way_due_us(&console->up));
    }
    if (remote.station->state.revision == revision) {
        rig_step(rig, limit_us);
    }
    for (size_t i = 0; i < remote.count; i++) {
        set_clock(&remote.consoles[i]);
    }
    if (remote.watch) {
        remote.watch();
    }
}

void remote_run_ms(int64_t ms)
{
    int64_t end_us = remote.rig->now_us + ms * US_PER_MS;
    do {
        remote_step(end_us);
    } while (remote.rig->now_us < end_us);
}

/* Opening and closing. */

static void copy_notice(void *context, enum notice_level level, const char *text)
{
    (void)context;
    for (size_t i = 0; i < remote.count; i++) {
        if (remote.consoles[i].attachment) {
            state_push_notice(remote.consoles[i].attachment, level, text);
        }
    }
}

static void keep_notice(void *context, enum notice_level level, const char *text)
{
    (void)level;
    buf_printf(context, "%s\n", text);
}

void remote_adopt(struct rig *rig)
{
    struct error error;
    remote_close(NULL);
    remote = (struct remote_bench){.rig = rig, .station = &rig->station, .seed = 1};
    text_copy(rig->station.state.sharing.name, STATION_NAME_SIZE, "bench");
    assert_true(consoles_add(remote.station, CONSOLE_HOST, "host", &error));
    remote.station->attached.notice = copy_notice;
}

void remote_open(const char *radio)
{
    struct rig *rig = rig_create(radio, radio);
    struct error ignored; /* Each radio has at most one of these switches. */
    sim_command(rig->sim, "keep-alive-ms 0", rig->now_us, NULL, &ignored);
    sim_command(rig->sim, "watchdog-ms 0", rig->now_us, NULL, &ignored);
    remote_adopt(rig);
    assert_true(rig_connect(rig));
    if (controls_has(remote.station, CTL_OPERATE)) {
        assert_true(rig_set(rig, CTL_FREQ_A, text_equal(radio, "tx500") ? 475000 : 136500));
        assert_true(rig_set(rig, CTL_OPERATE, OPERATE_ON));
    } else {
        assert_true(rig_set(rig, CTL_FREQ_A, 14050000) && rig_set(rig, CTL_MODE_A, MODE_CW));
    }
    remote.station->state.options.has_line[LINE_KEY] = !keyer_can_send(remote.station);
    station_poll_continuously(remote.station);
    rig_run_ms(rig, 10000);
}

int remote_close(void **state)
{
    (void)state;
    for (size_t i = 0; i < remote.count; i++) {
        struct remote_console *console = &remote.consoles[i];
        drop_attachment(console);
        way_empty(&console->up);
        way_empty(&console->down);
        free(console->up.packets);
        free(console->down.packets);
        mirror_destroy(console->mirror);
        station_destroy(console->copy);
        buf_free(&console->notices);
    }
    if (remote.rig) {
        rig_destroy(remote.rig);
    }
    remote = (struct remote_bench){0};
    return 0;
}

struct remote_console *remote_add(int64_t round_trip_ms)
{
    static const char *const names[COUNT_OF(remote.consoles)] = {"first", "second", "third"};
    assert_true(remote.count < COUNT_OF(names));
    struct remote_console *console = &remote.consoles[remote.count];
    struct hello hello = {.token = (int64_t)remote.count};
    text_copy(hello.name, sizeof hello.name, names[remote.count++]);
    console->copy = station_create(&(struct station_listener){&console->notices, keep_notice});
    console->state = station_state(console->copy);
    console->up = console->down =
        (struct remote_way){.delay_us = round_trip_ms * US_PER_MS / 2, .window = SIZE_MAX};
    console->clock_offset_us = 5000 * US_PER_S * (int64_t)remote.count;
    set_clock(console);
    station_poll_continuously(console->copy);
    console->mirror = mirror_create(console->copy, "shack", &hello);
    return console;
}

struct remote_console *remote_attach(int64_t round_trip_ms)
{
    struct remote_console *console = remote_add(round_trip_ms);
    remote_link(console);
    REMOTE_AWAIT(console->mirror->stage == MIRROR_LIVE, 5)
    station_connect(console->copy, true);
    remote_run_ms(1000 + round_trip_ms);
    return console;
}

/* Comparing. This goes by the state's own fields, so as to find those that the protocol omits. */

#define COMPARE(field)                                                                             \
    if (copy->field != real->field) {                                                              \
        return #field;                                                                             \
    }
#define COMPARE_TEXT(field)                                                                        \
    if (strcmp(copy->field, real->field) != 0) {                                                   \
        return #field;                                                                             \
    }

static bool same_bytes(const void *one, const void *other, size_t size)
{
    return size == 0 || memcmp(one, other, size) == 0;
}

static bool same_caps(const struct control_caps *copy, const struct control_caps *real)
{
    bool same = copy->can == real->can && copy->tolerance == real->tolerance &&
                copy->min == real->min && copy->max == real->max && copy->step == real->step &&
                copy->initial == real->initial && copy->poll_ms == real->poll_ms &&
                copy->keyed_poll_ms == real->keyed_poll_ms &&
                copy->value_count == real->value_count && !copy->by_mode == !real->by_mode &&
                same_bytes(copy->values, real->values, real->value_count * sizeof(int32_t));
    for (enum mode mode = 0; same && copy->by_mode && real->by_mode && mode <= MODE_UNKNOWN;
         mode++) {
        const struct control_list *list = &real->by_mode[mode];
        same = copy->by_mode[mode].count == list->count &&
               same_bytes(copy->by_mode[mode].values, list->values, list->count * sizeof(int32_t));
    }
    return same;
}

static const char *compare_controls(const struct station *copy, const struct station *real)
{
    for (enum control control = 0; control < CTL_COUNT; control++) {
        bool counts = controls_has(real, control) &&
                      (!control_is(control, TRAIT_READING) || control == CTL_PTT);
        bool same_value = station_value(copy, control) == station_value(real, control) &&
                          values_own(copy, control) == values_own(real, control) &&
                          station_knows(copy, control) == station_knows(real, control) &&
                          station_is_setting(copy, control) == station_is_setting(real, control) &&
                          values_confirmed(copy, control) == values_confirmed(real, control);
        if ((counts && !same_value) || controls_has(copy, control) != controls_has(real, control) ||
            !same_caps(&station_caps(copy)->controls[control],
                       &station_caps(real)->controls[control])) {
            return control_table[control].name;
        }
    }
    return NULL;
}

static const char *compare_radio(const struct radio_facts *copy, const struct radio_facts *real)
{
    COMPARE(driver)
    COMPARE_TEXT(firmware)
    COMPARE_TEXT(text)
    COMPARE_TEXT(caps.title)
    COMPARE(caps.modes)
    COMPARE(caps.tx_modes)
    COMPARE(caps.mic_modes)
    COMPARE(caps.am_filter_factor)
    COMPARE(caps.ops)
    COMPARE(caps.service_ops)
    COMPARE(caps.stateless)
    COMPARE(caps.tuner_keys)
    COMPARE(caps.split_vfo_unknown)
    COMPARE(caps.carrier_mode)
    COMPARE(caps.cw_method)
    COMPARE(caps.beacon_rounds)
    COMPARE(caps.first_channel)
    COMPARE(caps.channel_count)
    COMPARE(caps.firmware_version)
    COMPARE(caps.reference_hz)
    return NULL;
}

static const char *compare_sweep(const struct sweep *copy, const struct sweep *real)
{
    COMPARE(serial)
    COMPARE(stepper.running)
    COMPARE(stepper.result)
    COMPARE(plan.kind)
    COMPARE(plan.grid.low_hz)
    COMPARE(plan.grid.step_hz)
    COMPARE(plan.grid.count)
    COMPARE(passes)
    COMPARE(done)
    COMPARE(voice_side)
    return same_bytes(copy->levels, real->levels, real->plan.grid.count * sizeof(int16_t))
               ? NULL
               : "levels";
}

static const char *compare_rest(const struct station_state *copy, const struct station_state *real)
{
    COMPARE(link.state)
    COMPARE_TEXT(link.port_name)
    COMPARE(link.baud)
    COMPARE_TEXT(link.trouble.text)
    COMPARE(tx.phase)
    COMPARE(tx.request.kind)
    COMPARE(tx.request.owner.console)
    COMPARE(tx.may_be_keyed)
    COMPARE(tx.settled)
    COMPARE_TEXT(tx.forced.text)
    COMPARE(scan.stepper.running)
    COMPARE(scan.finds)
    COMPARE(sharing.count)
    COMPARE(options.has_line[LINE_KEY])
    COMPARE(values.filter_scale)
    COMPARE(keyer.running)
    COMPARE(winkeyer.version)
    COMPARE_TEXT(winkeyer.trouble.text)
    COMPARE(keyer.count)
    COMPARE(keyer.at)
    for (size_t i = 0; i < real->keyer.count; i++) {
        COMPARE_TEXT(keyer.symbols[i].text)
    }
    bool same_backlog =
        copy->keyer.queued - copy->keyer.passed == real->keyer.queued - real->keyer.passed;
    return same_backlog ? NULL : "keyer.passed";
}

const char *remote_difference(const struct remote_console *console)
{
    const struct station_state *real = &remote.station->state;
    const char *found = console->mirror->pending_count > 0 ? "pending requests" : NULL;
    found = found ? found : compare_radio(&console->state->radio, &real->radio);
    found = found ? found : compare_controls(console->copy, remote.station);
    found = found ? found : compare_sweep(&console->state->sweep, &real->sweep);
    return found ? found : compare_rest(console->state, real);
}

void remote_await_same(const struct remote_console *console)
{
    int64_t end_us = remote.rig->now_us + 20 * US_PER_S;
    while (remote_difference(console) || !station_settled(remote.station)) {
        if (remote.rig->now_us >= end_us) {
            const char *found = remote_difference(console);
            fail_msg("The copy of the %s differs in: %s", station_title(remote.station),
                     found ? found : "nothing, but the station never settles");
        }
        remote_run_ms(50);
    }
}
