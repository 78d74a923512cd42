/* Large logs and large imports. */
#include "support/check.h"

#include <unistd.h>

#include "base/file.h"
#include "base/rng.h"
#include "base/text.h"
#include "bench/bench.h"
#include "support/operating_seat.h"

enum { CONTACTS = 100000, KNOWN_CALLS = 80000, HISTORY_CALLS = 50000, TYPED_CALLS = 300, RUNS = 5 };

static struct call_sign random_call(struct rng *rng)
{
    struct call_sign call = {""};
    int64_t length = rng_between(rng, 4, 6);
    for (int64_t i = 0; i < length; i++) {
        call.text[i] = (char)(i == 2 ? rng_between(rng, '0', '9') : rng_between(rng, 'A', 'Z'));
    }
    return call;
}

/* `commands` run on a fresh data folder each time. */
static double median_run_ms(const char *commands, int status)
{
    static int folders;
    struct samples times = {0};
    for (int i = 0; i < RUNS; i++) {
        const char *home = scratch_text("XDG_DATA_HOME=%s%d", scratch_path("data"), folders++);
        int64_t start_us = clock_now_us();
        const struct process *run = process_run(
            WORDS(RIGCON, "-c", commands), &(struct process_options){.environment = WORDS(home)});
        samples_add(&times, bench_ms_since(start_us));
        assert_int_equal(run->status, status);
    }
    double median = samples_percentile(&times, 50);
    samples_free(&times);
    return median;
}

static void make_log(struct buf *text)
{
    struct rng rng = {1};
    buf_add_text(text, "A log\n<EOH>\n");
    for (int i = 0; i < CONTACTS; i++) {
        struct call_sign call = random_call(&rng);
        buf_printf(text,
                   "<CALL:%zu>%s <QSO_DATE:8>20260530 <TIME_ON:6>%02d%02d00 <BAND:3>20m "
                   "<FREQ:6>14.025 <MODE:2>CW "
                   "<RST_SENT:3>599 <RST_RCVD:3>599 <STX:6>%06d <SRX:3>204 <CONTEST_ID:9>CQ-WPX-CW "
                   "<STATION_CALLSIGN:6>N0CALL <EOR>\n",
                   strlen(call.text), call.text, i / 60 % 24, i % 60, i + 1);
    }
}

static void make_history(struct call_history *history)
{
    struct rng rng = {3};
    struct buf text = {0};
    struct error error;
    for (int i = 0; i < HISTORY_CALLS; i++) {
        buf_printf(&text, "%s,TOM,,,MDC,MD,73\n", random_call(&rng).text);
    }
    assert_true(call_history_parse(history, text.data, &error));
    buf_free(&text);
}

/* What a key asks of the entry, and what the pane then asks in order to draw it. */
static size_t press_key(const char *character)
{
    const struct contest_log *contest_log = &seat.contest_log;
    const struct logbook *book = &contest_log->log->book;
    struct likely_calls likely;
    size_t index = book->count;
    operating_type(&seat.op, character);
    operating_matches(&seat.op, &likely);
    return likely.count + operating_warning(&seat.op).kind + operating_next_step(&seat.op).logs +
           contest_log_find_dupe(book, &contest_log->contest, seat.op.entry.call.text,
                                 &book->rows[0].contact, &seat.op.entry.received, &index);
}

/* It takes the logbook. */
static double worst_check_ms(struct logbook *book)
{
    struct rng rng = {2};
    struct samples times = {0};
    struct reference_files *lookup = &seat.contest_log.lookup;
    size_t found = 0;
    assert_true(seat_open());
    seat_choose("arrl-ss-cw", "A 73 MDC");
    logbook_free(&seat.contest_log.log->book);
    seat.contest_log.log->book = *book;
    *book = (struct logbook){0};
    make_history(&lookup->history);
    for (size_t i = 0; i < KNOWN_CALLS; i++) {
        struct call_sign call = random_call(&rng);
        calls_put(&lookup->calls, i, &call);
    }
    for (int i = 0; i < TYPED_CALLS; i++) {
        operating_begin_anew(&seat.op);
        for (const char *key = scratch_text("%s 12A 73 MDX", random_call(&rng).text); *key; key++) {
            int64_t start_us = clock_now_us();
            found += press_key((const char[]){*key, '\0'});
            samples_add(&times, bench_ms_since(start_us));
        }
    }
    assert_true(found > 0);
    double high = samples_percentile(&times, 99);
    samples_free(&times);
    seat_close();
    return high;
}

void bench_log(void)
{
    struct buf text = {0};
    struct logbook book = {0};
    struct error error;
    make_log(&text);
    const char *path = scratch_write("large.adi", text.data);
    bench_report((struct row){
        "Opening a log of 100,000 contacts", "ms",
        median_run_ms(scratch_text("contest cq-wpx-cw; log open %s", path), 0), .goal = 1000});
    assert_true(logbook_parse(&book, text.data, text.length, &error) && book.count == CONTACTS);
    bench_report((struct row){"Duplicate and partial checks for a key, 99th percentile", "ms",
                              worst_check_ms(&book), .goal = 2});
    logbook_free(&book);
    buf_free(&text);
}

/* CQ WW from the USA, evenly over six bands and 48 hours. */
static const char *write_entry(int contacts)
{
    static const int band_khz[] = {1800, 3500, 7000, 14000, 21000, 28000};
    struct rng rng = {3};
    struct buf text = {0};
    buf_add_text(&text, "START-OF-LOG: 3.0\nCONTEST: CQ-WW-CW\nCALLSIGN: N0CALL\n");
    for (int i = 0; i < contacts; i++) {
        int minute = (int)((int64_t)i * 48 * 60 / contacts);
        int khz = band_khz[i % 6] + (int)rng_between(&rng, 1, 90);
        int zone = (int)rng_between(&rng, 1, 40);
        buf_printf(&text,
                   "QSO: %5d CW 2026-11-%d %02d%02d N0CALL        599 04     %-13s 599 %02d\n", khz,
                   28 + minute / 1440, minute / 60 % 24, minute % 60, random_call(&rng).text, zone);
    }
    buf_add_text(&text, "END-OF-LOG:\n");
    const char *path = scratch_write("entry.log", text.data);
    buf_free(&text);
    return path;
}

void bench_score(void)
{
    enum { ENTRY_CONTACTS = 12500 };
    const char *script = scratch_text("log import %s; score", write_entry(ENTRY_CONTACTS));
    bench_report((struct row){"Importing and scoring 12,500 contacts", "ms",
                              median_run_ms(script, 0), .goal = 200});
    write_entry(10 * ENTRY_CONTACTS);
    bench_report(
        (struct row){"The same with 125,000", "ms", median_run_ms(script, 0), .goal = 2000});
}

static double import_ms(int rows)
{
    struct buf text = {0};
    buf_add_text(&text, "Location,Name,Frequency,Mode\r\n");
    for (int i = 1; i <= rows; i++) {
        buf_printf(&text, "%d,Net %d,14.%06d,USB\r\n", i, i, i * 3);
    }
    const char *path = scratch_write("memories.csv", text.data);
    buf_free(&text);
    return median_run_ms(scratch_text("memory import %s", path), 0);
}

void bench_import(void)
{
    double small_ms = import_ms(10000);
    bench_report((struct row){"Importing 100,000 memories (peer: 10,000)", "ms", import_ms(100000),
                              small_ms, .goal_ratio = 12});
    const char *huge = scratch_write("huge.csv", "Frequency\n");
    assert_int_equal(truncate(huge, (off_t)(1024 * MIB)), 0);
    bench_report((struct row){"Refusing a file of 1 GiB", "ms",
                              median_run_ms(scratch_text("memory import %s", huge), 1),
                              .goal = 50});
}
