/* An operator at a Jupiter: the S-meter, tuning and PTT, at rigcon's console or through rigctl. */
#include "support/check.h"

#include <inttypes.h>

#include "base/rng.h"
#include "base/text.h"
#include "bench/remote.h"
#include "support/family.h"

/* The S-meter climbs from LOW to HIGH again and again, so that each reading differs from the last.
 * TOP is clear of that. All are in hundredths of an S-unit. */
enum { METER_LOW = 100, METER_HIGH = 1400, METER_TOP = 1800, METER_STEP = 12, METER_STEP_MS = 20 };
enum { METER_JUMPS = 2, STEP_HZ = 100, PATIENCE_MS = 60000 };

/* What the bar, in eighths of a cell, and rigctl, in dB over S9, show between HIGH and TOP. */
enum { TOP_EIGHTHS = 250, TOP_DB = 42 };

struct seat {
    struct route route;
    struct terminal *console;
    struct process *rigctl;
    bool polling; /* rigctl is asked for the S-meter as fast as it answers */
    bool asked;
    int64_t shown;    /* the S-meter as the operator has it, in the unit of TOP_EIGHTHS or TOP_DB */
    int64_t readings; /* that have reached the operator */
    struct rng rng;
};

/* The figure beside the bar is held steady for the eye, but the bar follows every reading. */
static int64_t bar_eighths(const char *screen)
{
    static const char *const blocks[] = {"█", "▉", "▊", "▋", "▌", "▍", "▎", "▏"};
    const char *label = strstr(screen, "\n S   ");
    int64_t eighths = 0;
    for (const char *cell = label ? label + strlen("\n S   ") : "";; cell += strlen(blocks[0])) {
        size_t kind = 0;
        while (kind < COUNT_OF(blocks) && !text_starts(cell, blocks[kind])) {
            kind++;
        }
        eighths += (int64_t)(COUNT_OF(blocks) - kind);
        if (kind > 0) {
            return eighths;
        }
    }
}

static void watch_console(struct seat *seat)
{
    terminal_pump(seat->console, 1);
    if (seat->console->output.length > 0) {
        buf_truncate(&seat->console->output, 0);
        int64_t eighths = bar_eighths(terminal_screen(seat->console));
        seat->readings += eighths != seat->shown;
        seat->shown = eighths;
    }
}

static void watch_rigctl(struct seat *seat)
{
    static const char echo[] = "l STRENGTH ";
    if (seat->polling && !seat->asked) {
        buf_truncate(&seat->rigctl->out, 0);
        process_write(seat->rigctl, "l STRENGTH\n");
        seat->asked = true;
    }
    process_collect(1);
    assert_lacks(seat->rigctl->out.data, "error");
    const char *reply = strstr(seat->rigctl->out.data, echo);
    if (seat->asked && reply && strchr(reply, '\n')) {
        seat->shown = strtoll(reply + strlen(echo), NULL, 10);
        seat->readings++;
        seat->asked = false;
    }
}

/* Lets about a millisecond pass, in a wait that began at `since_us`. */
static void watch(struct seat *seat, int64_t since_us)
{
    assert_true(seat->console || seat->rigctl);
    if (bench_ms_since(since_us) > PATIENCE_MS) {
        fail_msg("Nothing more happens:\n%s",
                 seat->console ? terminal_screen(seat->console) : seat->rigctl->err.data);
    }
    if (seat->console) {
        watch_console(seat);
    } else {
        watch_rigctl(seat);
    }
}

static void watch_for(struct seat *seat, int64_t ms)
{
    for (int64_t start_us = clock_now_us(); bench_ms_since(start_us) < (double)ms;) {
        watch(seat, start_us);
    }
}

/* Returns the time until the first reading shows. */
static double sit_down(struct seat *seat)
{
    simulator_command(&seat->route.radio, "force-smeter %d", METER_HIGH);
    const char *const *program = route_program(&seat->route, NULL);
    int64_t start_us = clock_now_us();
    if (seat->route.way == WAY_HAMLIB) {
        seat->rigctl = process_start(program, &(struct process_options){.keep_input = true});
    } else {
        seat->console = terminal_start(program, NULL);
    }
    while (seat->readings == 0) {
        watch(seat, start_us);
    }
    return bench_ms_since(start_us);
}

struct counts {
    double readings;
    double link_bytes;
    double own_bytes;
};

/* All that ssh reads and writes is either on the link, or what rigcon gave it and got from it. */
static struct counts count(const struct seat *seat)
{
    struct counts counts = {(double)seat->readings};
    if (seat->route.way != WAY_LOCAL) {
        counts.link_bytes = (double)slow_link_bytes(&seat->route.link, SLOW_LINK_BOTH);
        counts.own_bytes = counts.link_bytes;
    }
    if (seat->route.way != WAY_LOCAL && seat->console) {
        pid_t ssh = family_await(seat->console->pid, "ssh");
        counts.own_bytes = bench_proc_figure(ssh, "io", "rchar:") +
                           bench_proc_figure(ssh, "io", "wchar:") - counts.link_bytes;
    }
    return counts;
}

static void move_meter(struct seat *seat, int64_t ms)
{
    for (int64_t start_us = clock_now_us(); bench_ms_since(start_us) < (double)ms;) {
        int64_t climb = clock_now_us() / (METER_STEP_MS * US_PER_MS) * METER_STEP;
        simulator_command(&seat->route.radio, "force-smeter %" PRId64,
                          METER_LOW + climb % (METER_HIGH - METER_LOW));
        watch_for(seat, METER_STEP_MS);
    }
}

static void measure_meter(struct seat *seat, int seconds, struct live_figures *figures)
{
    move_meter(seat, 1000);
    struct counts before = count(seat);
    int64_t start_us = clock_now_us();
    move_meter(seat, seconds * INT64_C(1000));
    double elapsed_s = bench_ms_since(start_us) / 1000;
    struct counts after = count(seat);
    figures->readings_per_s = (after.readings - before.readings) / elapsed_s;
    figures->own_bytes_per_s = (after.own_bytes - before.own_bytes) / elapsed_s;
    figures->link_bytes_per_s = (after.link_bytes - before.link_bytes) / elapsed_s;
}

/* The longest that a jump of the signal takes to show. */
static double meter_age_ms(struct seat *seat)
{
    int64_t worst_us = 0;
    for (int jump = 0; jump < METER_JUMPS; jump++) {
        bool up = jump % 2 == 0;
        int64_t start_us = clock_now_us();
        simulator_command(&seat->route.radio, "force-smeter %d", up ? METER_TOP : METER_LOW);
        while ((seat->shown > (seat->console ? TOP_EIGHTHS : TOP_DB)) != up) {
            watch(seat, start_us);
        }
        worst_us = max_i64(worst_us, clock_now_us() - start_us);
    }
    return (double)worst_us / US_PER_MS;
}

/* After a pause that puts it at any phase of the polls. Returns the time. */
static int64_t press(struct seat *seat, int64_t pause_ms, const char *key, const char *rigctl_line)
{
    watch_for(seat, pause_ms + rng_between(&seat->rng, 0, 100));
    int64_t pressed_us = clock_now_us();
    if (seat->console) {
        terminal_type(seat->console, key);
    } else {
        process_write(seat->rigctl, rigctl_line);
    }
    return pressed_us;
}

/* The time from the press to the radio's acting on it, by the simulator's own log. */
static double until_radio_has(struct seat *seat, int64_t pressed_us, const char *name,
                              int64_t value)
{
    while (simulator_get(&seat->route.radio, name) != value) {
        watch(seat, pressed_us);
        watch_for(seat, 10);
    }
    struct samples times_us = {0};
    bench_log_times(&seat->route.radio, scratch_text(" state %s ", name), &times_us);
    double ms = (samples_percentile(&times_us, 100) - (double)pressed_us) / US_PER_MS;
    samples_free(&times_us);
    return ms;
}

static double median(struct samples *samples)
{
    double value = samples->count > 0 ? samples_percentile(samples, 50) : 0;
    samples_free(samples);
    return value;
}

static void measure_tuning(struct seat *seat, int presses, struct live_figures *figures)
{
    struct samples echoes = {0};
    struct samples delays = {0};
    int hz = (int)simulator_get(&seat->route.radio, "freq");
    for (int i = 0; i < presses; i++) {
        hz += STEP_HZ;
        const char *dial =
            scratch_text("A %d.%03d.%03d", hz / 1000000, hz / 1000 % 1000, hz % 1000);
        int64_t pressed_us = press(seat, 40, TERM_RIGHT, scratch_text("F %d\n", hz));
        if (seat->console) {
            while (!strstr(terminal_screen(seat->console), dial)) {
                watch(seat, pressed_us);
            }
            samples_add(&echoes, bench_ms_since(pressed_us));
        }
        samples_add(&delays, until_radio_has(seat, pressed_us, "freq", hz));
    }
    figures->echo_ms = median(&echoes);
    figures->tuning_ms = median(&delays);
}

/* Each press waits until the operator could know of the last one's effect. */
static void measure_ptt(struct seat *seat, const struct live_plan *plan,
                        struct live_figures *figures)
{
    struct samples on = {0};
    struct samples off = {0};
    int64_t pause_ms = 2 * (int64_t)plan->shape.round_trip_ms + 200;
    for (int i = 0; i < plan->transmissions; i++) {
        samples_add(&on,
                    until_radio_has(seat, press(seat, pause_ms, TERM_F9, "T 1\n"), "keyed", 1));
        samples_add(&off,
                    until_radio_has(seat, press(seat, pause_ms, "\003", "T 0\n"), "keyed", 0));
    }
    figures->ptt_ms = median(&on);
    figures->unkey_ms = median(&off);
}

struct live_figures remote_live(enum way way, const struct live_plan *plan)
{
    struct seat seat = {route_open(way, "jupiter", plan->shape), .polling = true, .rng = {1}};
    struct live_figures figures = {.start_ms = sit_down(&seat)};
    measure_meter(&seat, plan->meter_s, &figures);
    figures.meter_age_ms = meter_age_ms(&seat);
    seat.polling = false;
    for (int64_t since_us = clock_now_us(); seat.asked;) {
        watch(&seat, since_us);
    }
    measure_tuning(&seat, plan->tuning_presses, &figures);
    measure_ptt(&seat, plan, &figures);
    return figures;
}
