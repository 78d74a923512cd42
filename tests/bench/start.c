/* From the start of the process to the frequency on its standard output. */
#include "support/check.h"

#include "bench/bench.h"

static const struct {
    const char *radio;
    const char *model;
    int baud;
    unsigned wire_bytes; /* to identify the radio and read the frequency in use, both ways */
    int hamlib_runs;
    double goal_ratio;
} cases[] = {
    {"jupiter", "16002", 57600, 16 + 9, 15, 0.33},
    {"argonaut-v", "16007", 1200, 18 + 9 + 11, 7, 0.65},
    {"trx2-kenwood", "2028", 9600, 9 + 7 + 17, 3, 0.10},
    {"trx2-yaesu", "1020", 9600, 10, 3, 0.10},
};

static double median_ms(const struct simulator *simulator, const char *const *argv, int runs)
{
    const char *expected = scratch_text("%lld\n", (long long)simulator_get(simulator, "freq"));
    struct samples times = {0};
    for (int i = 0; i < runs; i++) {
        simulator_settle(simulator);
        int64_t start_us = clock_now_us();
        struct process *process = process_start(argv, NULL);
        process_wait_text(process, expected);
        samples_add(&times, bench_ms_since(start_us));
        process_wait(process);
    }
    double median = samples_percentile(&times, 50);
    samples_free(&times);
    return median;
}

void bench_start(void)
{
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct simulator radio = simulator_start(cases[i].radio, NULL);
        const char *baud = scratch_text("%d", cases[i].baud);
        double ours = median_ms(
            &radio, WORDS(RIGCON, "-r", cases[i].radio, "-p", radio.port, "-c", "freq"), 15);
        bench_report((struct row){
            .work = scratch_text("Process start to printed frequency, %s", cases[i].radio),
            .unit = "ms",
            .ours = ours,
            .peer = median_ms(
                &radio, WORDS("rigctl", "-m", cases[i].model, "-r", radio.port, "-s", baud, "f"),
                cases[i].hamlib_runs),
            .wire = (double)clock_wire_us(cases[i].wire_bytes, cases[i].baud) / US_PER_MS,
            .goal_ratio = cases[i].goal_ratio,
        });
    }
}
