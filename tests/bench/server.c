/* rigcon and rigctld serving an Argonaut V at 1200 baud to polling clients. */
#include "support/check.h"

#include <signal.h>
#include <unistd.h>

#include "bench/load.h"
#include "support/family.h"

enum { STEPS = 30, UNKEYS = 25, BAUD = 1200 };

struct outcome {
    double round_ms;
    double tuning_ms;
    double unkey_ms;
    double memory_mb;
};

static void run_for_ms(struct load *load, int64_t ms)
{
    load_run_until(load, clock_now_us() + ms * US_PER_MS);
}

static void run_until(struct load *load, const struct simulator *radio, const char *name,
                      int64_t value)
{
    for (int tries = 0; simulator_get(radio, name) != value; tries++) {
        assert_true(tries < 300);
        run_for_ms(load, 100);
    }
}

static double tuning_ms(struct load *load, const struct simulator *radio, int client)
{
    int64_t start_us = clock_now_us();
    int64_t sent_us = 0;
    int hz = 14030000;
    for (int i = 0; i < STEPS; i++) {
        load_run_until(load, start_us + i * US_PER_S / STEPS);
        hz += 100;
        sent_us = clock_now_us();
        load_send(client, scratch_text("F %d\n", hz));
    }
    run_until(load, radio, "freq", hz);
    struct samples times = {0};
    bench_log_times(radio, scratch_text("state freq %d", hz), &times);
    double ms = (samples_percentile(&times, 0) - (double)sent_us) / US_PER_MS;
    samples_free(&times);
    return ms;
}

static double worst_unkey_ms(struct load *load, const struct simulator *radio, int client)
{
    struct simulator_edge edges[2 * UNKEYS];
    int64_t worst_us = 0;
    for (size_t i = 0; i < UNKEYS; i++) {
        load_send(client, "T 1\n");
        run_until(load, radio, "keyed", 1);
        run_for_ms(load, 400 + 37 * (int64_t)i); /* at every phase of the polls */
        int64_t sent_us = clock_now_us();
        load_send(client, "T 0\n");
        run_until(load, radio, "keyed", 0);
        assert_int_equal(simulator_edges(radio, edges, COUNT_OF(edges)), 2 * i + 2);
        worst_us = max_i64(worst_us, edges[2 * i + 1].paced_us - sent_us);
    }
    return (double)worst_us / US_PER_MS;
}

static double memory_mb(pid_t server)
{
    pid_t guard = family_find(server, "tx-guard");
    double kb = bench_proc_figure(server, "status", "VmHWM:");
    return (kb + (guard ? bench_proc_figure(guard, "smaps_rollup", "Private_Dirty:") : 0)) / 1000;
}

static struct outcome measure(bool ours)
{
    struct simulator radio = simulator_start("argonaut-v", NULL);
    int port = process_free_port();
    const char *number = scratch_text("%d", port);
    struct process *server = ours
                                 ? process_start(WORDS(RIGCON, "-r", "argonaut-v", "-p", radio.port,
                                                       "--headless", "--listen", number),
                                                 NULL)
                                 : process_start(WORDS("rigctld", "-m", "16007", "-r", radio.port,
                                                       "-T", "127.0.0.1", "-t", number),
                                                 NULL);
    struct outcome outcome;
    struct load load;
    load_start(&load, port, 2);
    int client = load_connect(port);
    run_for_ms(&load, 3000);
    samples_free(&load.rounds_ms);
    run_for_ms(&load, 10000);
    outcome.round_ms = samples_mean(&load.rounds_ms);
    outcome.tuning_ms = tuning_ms(&load, &radio, client);
    outcome.unkey_ms = worst_unkey_ms(&load, &radio, client);
    outcome.memory_mb = memory_mb(server->pid);
    close(client);
    load_stop(&load);
    process_signal(server, SIGKILL);
    return outcome;
}

void bench_server(void)
{
    struct outcome ours = measure(true);
    struct outcome hamlib = measure(false);
    double byte_ms = (double)clock_wire_us(1, BAUD) / US_PER_MS;
    bench_report((struct row){"Argonaut V, two clients polling: mean round", "ms", ours.round_ms,
                              hamlib.round_ms, .goal_ratio = 0.01});
    bench_report((struct row){"Under that load, 30 steps in 1 s: last step sent to on the radio",
                              "ms", ours.tuning_ms, hamlib.tuning_ms, 7 * byte_ms,
                              .goal_ratio = 0.04});
    bench_report((struct row){"Under that load, worst `T 0` to unkeyed", "ms", ours.unkey_ms,
                              hamlib.unkey_ms, 12 * byte_ms, .goal = 125});
    bench_report((struct row){"Peak resident memory when serving", "MB", ours.memory_mb,
                              hamlib.memory_mb, .goal_ratio = 0.5});
}
