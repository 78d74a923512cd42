#include "support/check.h"

#include "bench/bench.h"

#include <stdio.h>

#include "base/text.h"

void samples_add(struct samples *samples, double value)
{
    samples->values = must_grow(samples->values, samples->count, &samples->capacity, sizeof value);
    samples->values[samples->count++] = value;
}

double samples_mean(const struct samples *samples)
{
    double sum = 0;
    assert_true(samples->count > 0);
    for (size_t i = 0; i < samples->count; i++) {
        sum += samples->values[i];
    }
    return sum / (double)samples->count;
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double samples_percentile(struct samples *samples, int percent)
{
    assert_true(samples->count > 0);
    qsort(samples->values, samples->count, sizeof *samples->values, compare);
    return samples->values[((samples->count - 1) * (size_t)percent + 50) / 100];
}

void samples_free(struct samples *samples)
{
    free(samples->values);
    *samples = (struct samples){0};
}

void bench_print_figure(double value, const char *unit)
{
    if (value > 0) {
        printf(value >= 100     ? "%.0f%s%s"
               : value >= 0.001 ? "%.3g%s%s"
                                : "%.5f%s%s",
               value, *unit ? " " : "", unit);
    }
    fputs(" | ", stdout);
}

void bench_report(struct row row)
{
    printf("| %s | ", row.work);
    bench_print_figure(row.ours, row.unit);
    bench_print_figure(row.peer, row.unit);
    bench_print_figure(row.peer > 0 ? row.ours / row.peer : 0, "");
    bench_print_figure(row.wire, row.unit);
    bench_print_figure(row.wire > 0 ? row.ours / row.wire : 0, "");
    bench_print_figure(row.goal + row.goal_ratio, row.goal > 0 ? row.unit : "of peer");
    double limit = row.goal + row.goal_ratio * row.peer;
    printf("%s |\n", limit <= 0 ? "" : row.ours <= limit ? "met" : "MISSED");
}

double bench_ms_since(int64_t start_us)
{
    return (double)(clock_now_us() - start_us) / US_PER_MS;
}

struct terminal *bench_console(const char *radio, const struct simulator *simulator,
                               const char *const *flags, const struct terminal_options *options)
{
    const char *argv[16] = {RIGCON, "-r", radio, "-p", simulator->port};
    for (size_t i = 0; flags && flags[i]; i++) {
        argv[5 + i] = flags[i];
    }
    struct terminal *terminal = terminal_start(argv, options);
    terminal_wait(terminal, "tune, or type");
    return terminal;
}

void bench_log_times(const struct simulator *simulator, const char *part, struct samples *times_us)
{
    char *rest = simulator_log(simulator);
    for (char *line; (line = text_next_line(&rest));) {
        if (strstr(line, part)) {
            samples_add(times_us, strtod(line, NULL));
        }
    }
}

double bench_proc_figure(pid_t pid, const char *file, const char *label)
{
    const char *found = strstr(scratch_read(scratch_text("/proc/%d/%s", (int)pid, file)), label);
    assert_non_null(found);
    return strtod(found + strlen(label), NULL);
}
