/* How fast the contest pane answers a key, with a large log and every check on. */
#include "support/check.h"

#include <poll.h>
#include <stdio.h>

#include "base/rng.h"
#include "base/text.h"
#include "bench/bench.h"
#include "log/contact.h"
#include "support/contest_data.h"

#define KNOWN_CALLS "/usr/share/hamradio-files/MASTER.SCP"

enum { CONTACTS = 12500, TYPED_CALLS = 200, CONTEST_S = 48 * 3600 };

static const char *random_call(const struct calls *known, struct rng *rng)
{
    return known->signs[rng_between(rng, 0, (int64_t)known->count - 1)].text;
}

static void write_log(const struct calls *known, struct rng *rng)
{
    static const int khz[] = {1825, 3525, 7025, 14025, 21025, 28025};
    struct buf text = {0};
    buf_add_text(&text, "A log\n<EOH>\n");
    for (int i = 0; i < CONTACTS; i++) {
        struct buf record = {0};
        contest_data_record(&record,
                            scratch_text("%d CW %s %d", khz[rng_between(rng, 0, COUNT_OF(khz) - 1)],
                                         random_call(known, rng), (int)rng_between(rng, 1, 40)),
                            contact_now_s() - (int64_t)(CONTACTS - i) * CONTEST_S / CONTACTS);
        buf_printf(&text, "%s\n", record.data);
        buf_free(&record);
    }
    scratch_write("ww.adi", text.data);
    buf_free(&text);
}

/* The clock stops when the bytes can be read, so that the model of the screen is not timed. */
static double echo_ms(struct terminal *terminal, const char *key, const char *echo)
{
    struct pollfd output = {terminal->master, POLLIN};
    terminal_pump(terminal, 0);
    int64_t start_us = clock_now_us();
    terminal_type(terminal, key);
    for (;;) {
        assert_int_equal(poll(&output, 1, PROCESS_PATIENCE_MS), 1);
        double elapsed_ms = bench_ms_since(start_us);
        terminal_pump(terminal, 0);
        if (strstr(terminal_screen(terminal), echo)) {
            return elapsed_ms;
        }
        if (elapsed_ms > PROCESS_PATIENCE_MS) {
            fputs(terminal_screen(terminal), stderr);
            fail_msg("That screen lacks '%s'.", echo);
        }
    }
}

void bench_read_known_calls(struct calls *known)
{
    assert_true(calls_read_list(known, scratch_read(KNOWN_CALLS), &(struct error){0}));
}

void bench_set_up_contest(const struct calls *known)
{
    write_log(known, &(struct rng){1});
    scratch_write("config/rigcon/config", "callsign N0CALL\nexchange 4\nlocator EN34\nfreq 14025\n"
                                          "mode cw\ncontest cq-ww-cw\nlog open ~/ww.adi\n");
}

void bench_type_calls(struct terminal *terminal, const struct calls *known, int count,
                      struct samples *times_ms)
{
    struct rng rng = {2};
    for (int i = 0; i < count; i++) {
        const char *call = random_call(known, &rng);
        for (int length = 1; call[length - 1]; length++) {
            /* The logged rows have no sent exchange, so only the fields can match. */
            const char *echo = scratch_text("14025.0 %-13.*s 4", length, call);
            samples_add(times_ms, echo_ms(terminal, scratch_text("%c", call[length - 1]), echo));
            terminal_pump(terminal, (int)rng_between(&rng, 20, 40));
        }
        terminal_type(terminal, "\027");
        terminal_pump(terminal, 30);
    }
}

void bench_contest_pane(void)
{
    struct calls known = {0};
    struct samples times = {0};
    bench_read_known_calls(&known);
    bench_set_up_contest(&known);
    struct simulator radio = simulator_start("pegasus", NULL);
    struct terminal *terminal = bench_console(
        "pegasus", &radio, NULL, &(struct terminal_options){.rows = 48, .columns = 160});
    terminal_wait(terminal, "QSOs by UTC hour");
    terminal_pump(terminal, 1000);
    bench_type_calls(terminal, &known, TYPED_CALLS, &times);
    bench_report((struct row){"Contest pane, 12,500 contacts, 160x48: key to screen, median", "ms",
                              samples_percentile(&times, 50)});
    bench_report(
        (struct row){"The same, 99th percentile", "ms", samples_percentile(&times, 99), .goal = 2});
    samples_free(&times);
    calls_free(&known);
}
