/* The console on a VT100. A pseudo-terminal has no speed, so the line is worked out here: each byte
 * leaves when those before it have. */
#include "support/check.h"

#include <termios.h>

#include "base/rng.h"
#include "bench/bench.h"

enum { METER_S = 20, ECHOES = 40 };

struct slow_line {
    struct terminal *terminal;
    int bps;
    size_t counted;
    int64_t free_us; /* when all that was written so far will have reached the screen */
};

static void watch(struct slow_line *line, int ms)
{
    int64_t end_us = clock_now_us() + ms * US_PER_MS;
    do {
        terminal_pump(line->terminal, 1);
        size_t fresh = line->terminal->output.length - line->counted;
        line->free_us = max_i64(line->free_us, clock_now_us()) + clock_wire_us(fresh, line->bps);
        line->counted += fresh;
    } while (clock_now_us() < end_us);
}

static double bytes_a_second(struct slow_line *line, const struct simulator *radio)
{
    struct rng rng = {1};
    size_t before = line->counted;
    int64_t start_us = clock_now_us();
    for (int i = 0; i < METER_S * 10; i++) {
        simulator_command(radio, "force-smeter %d", (int)rng_between(&rng, 100, 1800));
        watch(line, 100);
    }
    return (double)(line->counted - before) * 1000 / bench_ms_since(start_us);
}

/* Each key is typed while the line is busy with a change of pane. */
static double worst_echo_ms(struct slow_line *line)
{
    int64_t worst_us = 0;
    for (int i = 0; i < ECHOES; i++) {
        terminal_type(line->terminal, "\025?");
        watch(line, 150 + 7 * i);
        int64_t typed_us = clock_now_us();
        terminal_type(line->terminal, "x");
        while (strcmp(terminal_row(line->terminal, -1), " > x") != 0) {
            assert_true(bench_ms_since(typed_us) < 5000);
            watch(line, 0);
        }
        watch(line, 0);
        worst_us = max_i64(worst_us, line->free_us - typed_us + clock_wire_us(1, line->bps));
        watch(line, 1000000 / line->bps);
    }
    return (double)worst_us / US_PER_MS;
}

struct slow_figures bench_watch_slow_line(struct terminal *terminal, const struct simulator *radio,
                                          int bps, const char *keys)
{
    struct slow_line line = {terminal, bps, terminal->output.length};
    watch(&line, 1000);
    double rate = bytes_a_second(&line, radio);
    terminal_type(terminal, keys);
    watch(&line, 2000);
    return (struct slow_figures){rate, worst_echo_ms(&line)};
}

static void measure(int bps, unsigned speed, int columns, int rows, bool has_goals)
{
    struct simulator radio = simulator_start("pegasus", NULL);
    struct terminal_options options = {
        .type = "vt100", .locale = "C", .speed = speed, .rows = rows, .columns = columns};
    struct terminal *terminal =
        bench_console("pegasus", &radio, WORDS("--keymap", "vt100"), &options);
    terminal_wait(terminal, "Esc Stop");
    terminal_wait(terminal, "[600]");
    bench_report((struct row){scratch_text("VT100 at %d, %dx%d: first screen", bps, columns, rows),
                              "bytes", (double)terminal->output.length, .goal = has_goals * 2000});
    struct slow_figures figures = bench_watch_slow_line(terminal, &radio, bps, "");
    bench_report((struct row){"The same, with a moving S-meter", "bytes/s", figures.bytes_a_second,
                              .wire = bps / 10.0, .goal = has_goals * 240});
    bench_report((struct row){"The same, worst echo during a redraw", "ms", figures.worst_echo_ms,
                              .goal = has_goals * 100});
    terminal_hang_up(terminal);
}

void bench_slow_terminal(void)
{
    measure(9600, B9600, 80, 24, true);
    measure(9600, B9600, 160, 48, true);
    measure(1200, B1200, 80, 24, false);
}
