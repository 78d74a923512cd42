/* CW, keys, memory and a slow terminal, while a cluster sends 1,000 spots a second. */
#include "support/check.h"

#include <poll.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

#include "base/rng.h"
#include "bench/bench.h"
#include "log/contact.h"
#include "support/cluster_node.h"

#define CONFIG "config/rigcon/config"

enum { WARM_UP_MS = 15000, WORDS_SENT = 30, MESSAGE_MS = 45000, TYPED_CALLS = 400, SKIMMERS = 100 };

struct flood {
    const struct calls *known;
    struct process *process;
};

static void add_spot(const struct calls *known, struct rng *rng, struct buf *line)
{
    static const int band_khz[] = {1800, 3500, 7000, 14000, 21000, 28000};
    struct call_sign call = known->signs[rng_between(rng, 0, (int64_t)known->count - 1)];
    if (rng_between(rng, 1, 10) == 1) {
        call.text[0] = (char)rng_between(rng, 'A', 'Z');
    }
    buf_printf(line, "DX de K%dXXX-#: %7d.%d  %-12s CW 17 dB 25 WPM CQ      %s\r\n",
               (int)rng_between(rng, 1, SKIMMERS),
               band_khz[rng_between(rng, 0, COUNT_OF(band_khz) - 1)] + (int)rng_between(rng, 1, 99),
               (int)rng_between(rng, 0, 9), call.text,
               contact_time_text(contact_now_s(), "%H%MZ").text);
}

/* In a process of its own. It first gives the config file's line for itself. A line on its input
 * ends the flood, and it prints the count. */
static void send_spots(const void *context)
{
    const struct calls *known = context;
    struct cluster_node node = cluster_node_open();
    struct rng rng = {3};
    struct buf line = {0};
    int64_t sent = 0;
    struct pollfd stop = {STDIN_FILENO, POLLIN};
    dprintf(STDERR_FILENO, "cluster %s\n", node.name);
    cluster_node_admit(&node, "N0CALL");
    for (int64_t start_us = clock_now_us(); poll(&stop, 1, 0) == 0; sent++) {
        usleep((useconds_t)max_i64(start_us + sent * US_PER_MS - clock_now_us(), 0));
        buf_truncate(&line, 0);
        add_spot(known, &rng, &line);
        cluster_node_say(&node, line.data);
    }
    dprintf(STDOUT_FILENO, "received %lld", (long long)sent);
    pause();
}

static void start_flood(struct flood *flood)
{
    flood->process = process_fork(send_spots, flood->known);
    process_wait_text(flood->process, "\n");
    bench_set_up_contest(flood->known);
    scratch_write(CONFIG, scratch_text("%s%s", scratch_read(CONFIG), flood->process->err.data));
}

/* A console that fell behind would have had an easier time. */
static void end_flood(struct flood *flood, struct terminal *terminal, const char *to_command_line)
{
    process_write(flood->process, "\n");
    process_wait_text(flood->process, "received");
    terminal_pump(terminal, 500);
    terminal_type(terminal, scratch_text("%scluster\r", to_command_line));
    terminal_wait(terminal, flood->process->out.data);
    terminal_hang_up(terminal);
    terminal_wait_exit(terminal);
}

static double resident_mb(const struct terminal *terminal)
{
    return bench_proc_figure(terminal->pid, "status", "VmRSS:") / 1000;
}

static void on_a_fast_terminal(const struct calls *known)
{
    struct flood flood = {known};
    struct samples keys_ms = {0};
    start_flood(&flood);
    struct simulator radio = simulator_start("pegasus", NULL);
    struct terminal *terminal = bench_console(
        "pegasus", &radio, NULL, &(struct terminal_options){.rows = 48, .columns = 160});
    terminal_wait(terminal, "Logged in to");
    terminal_pump(terminal, WARM_UP_MS);
    double warm_mb = resident_mb(terminal);
    terminal_type(terminal, ":wpm 40; send");
    for (int i = 0; i < WORDS_SENT; i++) {
        terminal_type(terminal, " paris");
    }
    terminal_type(terminal, "\r");
    terminal_pump(terminal, MESSAGE_MS + 1000);
    bench_type_calls(terminal, known, TYPED_CALLS, &keys_ms);
    assert_contains(terminal_screen(terminal), " higher");
    double last_mb = resident_mb(terminal);
    end_flood(&flood, terminal, ":");
    bench_report((struct row){"With 1,000 spots a second: CW at 40 wpm, median edge error", "ms",
                              bench_cw_error_ms(&radio, WORDS_SENT, 50), .goal = 0.5});
    bench_report((struct row){"The same, 99th percentile", "ms",
                              bench_cw_error_ms(&radio, WORDS_SENT, 99), .goal = 2});
    bench_report((struct row){"With those spots: key to screen, median", "ms",
                              samples_percentile(&keys_ms, 50)});
    bench_report((struct row){"The same, 99th percentile", "ms", samples_percentile(&keys_ms, 99),
                              .goal = 2});
    bench_report((struct row){"With those spots: memory after two minutes (peer: after 15 s)", "MB",
                              last_mb, warm_mb, .goal_ratio = 1.1});
    samples_free(&keys_ms);
}

static void on_a_slow_terminal(const struct calls *known)
{
    struct flood flood = {known};
    start_flood(&flood);
    struct simulator radio = simulator_start("pegasus", NULL);
    struct terminal *terminal =
        terminal_start(WORDS(RIGCON, "-r", "pegasus", "-p", radio.port, "--keymap", "vt100"),
                       &(struct terminal_options){.type = "vt100", .locale = "C", .speed = B9600});
    terminal_wait(terminal, "12500 QSOs");
    terminal_type(terminal, ":pane map\r");
    terminal_wait(terminal, "[20m]");
    terminal_pump(terminal, 5000);
    struct slow_figures figures = bench_watch_slow_line(terminal, &radio, 9600, ":pane messages\r");
    end_flood(&flood, terminal, "\025");
    bench_report((struct row){"With those spots: VT100 at 9600, the map and a moving S-meter",
                              "bytes/s", figures.bytes_a_second, .wire = 960, .goal = 240});
    bench_report((struct row){"The same, worst echo during a redraw", "ms", figures.worst_echo_ms,
                              .goal = 100});
}

void bench_spots(void)
{
    struct calls known = {0};
    bench_read_known_calls(&known);
    on_a_fast_terminal(&known);
    on_a_slow_terminal(&known);
    calls_free(&known);
}
