/* The console on a Pegasus: how fast a key reaches the wire, and what it costs at rest. */
#include "support/check.h"

#include "base/rng.h"
#include "bench/bench.h"
#include "support/family.h"

enum { PRESSES = 1000, REST_S = 20 };

static void key_to_wire(struct terminal *terminal, const struct simulator *radio)
{
    struct samples pressed = {0};
    struct samples frames = {0};
    struct samples delays = {0};
    struct rng rng = {1};
    for (int i = 0; i < PRESSES; i++) {
        samples_add(&pressed, (double)clock_now_us());
        terminal_type(terminal, TERM_RIGHT);
        terminal_pump(terminal, (int)rng_between(&rng, 20, 40));
    }
    simulator_settle(radio);
    char *rest = simulator_log(radio);
    for (const char *line; (line = strsep(&rest, "\n"));) {
        const char *rx = strstr(line, " rx ");
        char *bytes = NULL;
        double read_us = rx ? strtod(rx + 4, &bytes) : 0;
        if (read_us >= pressed.values[0] && bytes && strncmp(bytes, " 4E ", 4) == 0) {
            samples_add(&frames, read_us);
        }
    }
    for (size_t i = 0, frame = 0; i < pressed.count; i++) {
        while (frame < frames.count && frames.values[frame] < pressed.values[i]) {
            frame++;
        }
        assert_true(frame < frames.count);
        samples_add(&delays, (frames.values[frame] - pressed.values[i]) / US_PER_MS);
    }
    bench_report((struct row){"Pegasus: key press to tuning bytes, median", "ms",
                              samples_percentile(&delays, 50)});
    bench_report((struct row){"The same, 99th percentile", "ms", samples_percentile(&delays, 99),
                              .goal = 2});
    samples_free(&pressed);
    samples_free(&frames);
    samples_free(&delays);
}

static double cpu_ns(pid_t console)
{
    return bench_proc_figure(console, "schedstat", "") +
           bench_proc_figure(family_await(console, "tx-guard"), "schedstat", "");
}

static void at_rest(struct terminal *terminal, const struct simulator *radio)
{
    struct samples before = {0};
    struct samples after = {0};
    bench_log_times(radio, " 3F 53 0D", &before);
    double start_ns = cpu_ns(terminal->pid);
    terminal_pump(terminal, REST_S * 1000);
    double used_ns = cpu_ns(terminal->pid) - start_ns;
    bench_log_times(radio, " 3F 53 0D", &after);
    bench_report((struct row){scratch_text("Pegasus console at rest, %.1f meter readings a second",
                                           (double)(after.count - before.count) / REST_S),
                              "% of a core", used_ns / 1e7 / REST_S, .goal = 1});
    samples_free(&before);
    samples_free(&after);
}

void bench_console_speed(void)
{
    struct simulator radio = simulator_start("pegasus", NULL);
    struct terminal *terminal = bench_console("pegasus", &radio, NULL, NULL);
    at_rest(terminal, &radio);
    key_to_wire(terminal, &radio);
}
