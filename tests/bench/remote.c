/* A radio worked from afar in three ways, beside the same work done locally. */
#include "support/check.h"

#include "bench/remote.h"

#include <stdio.h>

enum { ROUND_TRIP_MS = 150, SWEEP_POINTS = 176, SWEEP_STEP_HZ = 2000, PEER_SWEEP_POINTS = 5 };
enum { CW_WORDS = 7, CW_STALL_AFTER_MS = 3000, CW_STALL_MS = 1000 };

static const struct slow_link_shape distant = {ROUND_TRIP_MS, .jitter_ms = 30, .seed = 1};
static const struct slow_link_shape poor = {600, .jitter_ms = 30, .baud = 9600, .seed = 1};

struct comparison {
    const char *work;
    const char *unit;
    double figures[WAY_COUNT];
    const char *words[WAY_COUNT]; /* in place of a figure */
    const char *goal;
    bool met;
};

static void report(struct comparison row)
{
    printf("| %s | ", row.work);
    for (enum way way = 0; way < WAY_COUNT; way++) {
        fputs(row.words[way] ? row.words[way] : "", stdout);
        bench_print_figure(row.words[way] ? 0 : row.figures[way], row.unit);
    }
    printf("%s | %s |\n", row.goal ? row.goal : "", !row.goal ? "" : row.met ? "met" : "MISSED");
}

#define EACH_WAY(live, figure)                                                                     \
    {                                                                                              \
        (live)[0].figure, (live)[1].figure, (live)[2].figure, (live)[3].figure                     \
    }

static void report_delay(struct comparison row)
{
    row.goal = "local + 95 ms";
    row.met = row.figures[WAY_REMOTE] <= row.figures[WAY_LOCAL] + ROUND_TRIP_MS / 2.0 + 20;
    report(row);
}

static void report_distant(const struct live_figures *live)
{
    const struct live_figures *ours = &live[WAY_REMOTE];
    report((struct comparison){
        "S-meter readings a second", "", EACH_WAY(live, readings_per_s), .goal = "0.95 of local",
        .met = ours->readings_per_s >= 0.95 * live[WAY_LOCAL].readings_per_s});
    report((struct comparison){"Link traffic meanwhile, the protocol's own", "bytes/s",
                               EACH_WAY(live, own_bytes_per_s), .goal = "400 bytes/s",
                               .met = ours->own_bytes_per_s <= 400});
    report((struct comparison){"The same with ssh's framing", "bytes/s",
                               EACH_WAY(live, link_bytes_per_s), .words[WAY_HAMLIB] = "no ssh"});
    report_delay((struct comparison){"Key press to tuning bytes", "ms", EACH_WAY(live, tuning_ms)});
    report_delay((struct comparison){"Key press to PTT", "ms", EACH_WAY(live, ptt_ms)});
    report_delay((struct comparison){"Key press to unkey", "ms", EACH_WAY(live, unkey_ms)});
}

static void report_poor(const struct live_figures *live)
{
    struct comparison readings = {"There, S-meter readings a second", "",
                                  EACH_WAY(live, readings_per_s)};
    for (enum way way = 0; way < WAY_COUNT; way++) {
        readings.words[way] = readings.figures[way] > 0 ? NULL : "none";
    }
    report((struct comparison){"At 9600 baud and 600 ms: start to a screen with a reading", "ms",
                               EACH_WAY(live, start_ms)});
    report(readings);
    report((struct comparison){"There, a reading's age after 20 s", "ms",
                               EACH_WAY(live, meter_age_ms)});
    report((struct comparison){"There, key press to screen", "ms", EACH_WAY(live, echo_ms),
                               .words[WAY_HAMLIB] = "no screen"});
    report(
        (struct comparison){"There, key press to tuning bytes", "ms", EACH_WAY(live, tuning_ms)});
    report((struct comparison){"There, key press to unkey", "ms", EACH_WAY(live, unkey_ms)});
}

static struct process *start_sweep(const struct route *route)
{
    const char *lines = "";
    for (int i = 0; i < SWEEP_POINTS; i++) {
        lines = scratch_text("%sF %d\nl STRENGTH\n", lines, 14000000 + i * SWEEP_STEP_HZ);
    }
    return process_start(route_program(route, "freq; echo begun; sweep 20m step 2k; echo ended"),
                         &(struct process_options){.input = lines});
}

/* From the command to the last line of its answer. */
static double whole_sweep_s(enum way way)
{
    struct route route = route_open(way, "jupiter", distant);
    struct process *script = start_sweep(&route);
    process_wait_text(script, "begun");
    int64_t start_us = clock_now_us();
    process_wait_text(script, "ended");
    double seconds = bench_ms_since(start_us) / 1000;
    assert_contains(script->out.data, "\n14350000,");
    return seconds;
}

/* The pace of the first few points, carried on to the end of the band. */
static double projected_sweep_s(enum way way)
{
    struct route route = route_open(way, "jupiter", distant);
    struct samples times_us = {0};
    start_sweep(&route);
    simulator_wait(&route.radio, "freq", 14000000 + PEER_SWEEP_POINTS * SWEEP_STEP_HZ);
    bench_log_times(&route.radio, " state freq ", &times_us);
    assert_true(times_us.count > PEER_SWEEP_POINTS);
    const double *last_us = &times_us.values[times_us.count - 1];
    double point_us = (*last_us - last_us[-PEER_SWEEP_POINTS]) / PEER_SWEEP_POINTS;
    samples_free(&times_us);
    return point_us * SWEEP_POINTS / US_PER_S;
}

static void report_sweep(void)
{
    struct comparison row = {"Sweep of 20 m", "s", .goal = "1.1 of local"};
    for (enum way way = 0; way < WAY_COUNT; way++) {
        bool is_peer = way == WAY_RAW_SSH || way == WAY_HAMLIB;
        row.figures[way] = is_peer ? projected_sweep_s(way) : whole_sweep_s(way);
    }
    row.met = row.figures[WAY_REMOTE] <= 1.1 * row.figures[WAY_LOCAL];
    report(row);
}

static void send_through_a_stall(enum way way, struct comparison *row)
{
    struct route route = route_open(way, "pegasus", distant);
    const char *commands = "wpm 40; send";
    for (int i = 0; i < CW_WORDS; i++) {
        commands = scratch_text("%s paris", commands);
    }
    struct process *script = process_start(route_program(&route, commands), NULL);
    while (simulator_get(&route.radio, "key-downs") == 0 && !process_ends_within(script, 100)) {
    }
    if (way != WAY_LOCAL && !process_ends_within(script, CW_STALL_AFTER_MS)) {
        slow_link_stall(&route.link, SLOW_LINK_BOTH);
        process_ends_within(script, CW_STALL_MS);
        slow_link_release(&route.link, SLOW_LINK_BOTH);
    }
    if (process_wait(script) == 0) {
        row->figures[way] = bench_cw_error_ms(&route.radio, CW_WORDS, 99);
    } else {
        row->words[way] = "stops with an error";
    }
}

static void report_cw(void)
{
    struct comparison row = {"CW edge error through a 1 s stall, 99th percentile", "ms",
                             .words[WAY_HAMLIB] = "cannot send", .goal = "2 ms"};
    for (enum way way = 0; way < WAY_HAMLIB; way++) {
        send_through_a_stall(way, &row);
    }
    row.met = !row.words[WAY_REMOTE] && row.figures[WAY_REMOTE] <= 2;
    report(row);
}

void bench_remote(void)
{
    struct live_figures live[WAY_COUNT];
    for (enum way way = 0; way < WAY_COUNT; way++) {
        live[way] = remote_live(way, way == WAY_REMOTE ? &(struct live_plan){distant, 6, 15, 7}
                                                       : &(struct live_plan){distant, 5, 7, 3});
    }
    report_distant(live);
    report_sweep();
    report_cw();
    /* Only pushed readings can pile up with time, so the peers are watched for less of it. */
    live[WAY_REMOTE] = remote_live(WAY_REMOTE, &(struct live_plan){poor, 20, 3, 1});
    live[WAY_RAW_SSH] = remote_live(WAY_RAW_SSH, &(struct live_plan){poor, 5, 1, 1});
    live[WAY_HAMLIB] = remote_live(WAY_HAMLIB, &(struct live_plan){poor, 5, 1, 1});
    report_poor(live);
}
