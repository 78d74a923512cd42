/* What the parts of the benchmark share. README.md gives the method of each figure. */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include "base/clock.h"
#include "log/callsign.h"
#include "support/simulator.h"
#include "support/terminal.h"

/* All zeros is an empty set. */
struct samples {
    double *values;
    size_t count;
    size_t capacity;
};

void samples_add(struct samples *samples, double value);
double samples_mean(const struct samples *samples);
double samples_percentile(struct samples *samples, int percent);
void samples_free(struct samples *samples);

/* One line of the table. What is 0 is left out. */
struct row {
    const char *work;
    const char *unit;
    double ours;
    double peer; /* Hamlib, or what `work` names */
    double wire;
    double goal;       /* for `ours` */
    double goal_ratio; /* for `ours` divided by `peer` */
};

void bench_report(struct row row);

/* One cell of a table and the bar after it; the cell is empty for 0. */
void bench_print_figure(double value, const char *unit);

double bench_ms_since(int64_t start_us);

/* A console on the simulator, ready for keys. `flags` is NULL or as WORDS(). */
struct terminal *bench_console(const char *radio, const struct simulator *simulator,
                               const char *const *flags, const struct terminal_options *options);

/* The radio's time on each line of the simulator's log that holds `part`. */
void bench_log_times(const struct simulator *simulator, const char *part, struct samples *times_us);

/* The number after `label` in a file of /proc/PID/. */
double bench_proc_figure(pid_t pid, const char *file, const char *label);

/* How far the edges of "PARIS", sent that many times at 40 wpm, are from where they belong. */
double bench_cw_error_ms(const struct simulator *radio, size_t words, int percentile);

/* Those of Debian's MASTER.SCP. */
void bench_read_known_calls(struct calls *known);

/* Writes a log of 12,500 contacts, and a config file that opens it in CQ WW on 14025 kHz. */
void bench_set_up_contest(const struct calls *known);

/* Types that many calls at the contest pane, and times each key to the screen. */
void bench_type_calls(struct terminal *terminal, const struct calls *known, int count,
                      struct samples *times_ms);

struct slow_figures {
    double bytes_a_second; /* while the S-meter moves */
    double worst_echo_ms;
};

/* For a VT100 console at that rate. The keys are typed between the two measurements, and must
 * bring up the command line. */
struct slow_figures bench_watch_slow_line(struct terminal *terminal, const struct simulator *radio,
                                          int bps, const char *keys);

void bench_start(void);
void bench_server(void);
void bench_console_speed(void);
void bench_slow_terminal(void);
void bench_cw(void);
void bench_log(void);
void bench_contest_pane(void);
void bench_spots(void);
void bench_import(void);
void bench_score(void);
void bench_remote(void);

#endif
