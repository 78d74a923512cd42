/* A driver by itself, run one operation at a time: against a script of literal bytes, or against a
 * simulated radio on a simulated clock. */
#ifndef SUPPORT_DRIVER_BENCH_H
#define SUPPORT_DRIVER_BENCH_H

#include "radio/radio.h"
#include "sim/sim.h"

#define BENCH_START_US US_PER_S

#define OP(name) ((struct radio_op){.kind = OP_##name})
#define OP_WITH(name, number) ((struct radio_op){.kind = OP_##name, .value = (number)})
#define GET(name) ((struct radio_op){.kind = OP_GET, .control = (name)})
#define SET(name, to) ((struct radio_op){.kind = OP_SET, .control = (name), .value = (to)})
#define SET_TEXT(words) ((struct radio_op){.kind = OP_SET_TEXT, .text = (words)})

/* A test whose state is a bench. One that plays scripts is run twice: the radio's bytes come
 * joined as written, and then one at a time. */
#define bench_test(test) cmocka_unit_test_setup_teardown(test, bench_setup, bench_teardown)
#define script_test(test)                                                                          \
    bench_test(test),                                                                              \
    {                                                                                              \
#test " (split)", test, bench_setup_split, bench_teardown, NULL                            \
    }

struct bench {
    struct radio radio;
    int64_t values[CTL_COUNT];
    int reports[CTL_COUNT]; /* how often each has been reported */
    struct buf events;      /* the other events, as "[knob -1][restarted][notice ...]" */
    struct buf sent;        /* by the latest operation */
    struct radio_op op;     /* the latest; its report is freed with the next */
    struct sim *sim;
    int64_t now_us;
    char variant[96];    /* named when something fails */
    struct buf *journal; /* if not NULL, gets each different struct exchange once */

    struct exchange exchange;
    struct buf held;
    bool answered;
    bool split;
};

int bench_setup(void **state);
int bench_setup_split(void **state);
int bench_teardown(void **state);

/* Starts afresh with a driver, its controls at their initial values. */
struct bench *bench_open(void **state, const char *driver);

/* Runs an operation against a script, and returns how it ended. Each line begins with its kind:
 * ">" the next exchange is just these bytes; "<" these come from the radio; "-" the wait runs out.
 * Braces hold hexadecimal bytes: ">*A{00 6D 0D F8}\r". */
#define bench_play(bench, op, ...)                                                                 \
    bench_play_lines(bench, op, (const char *const[]){__VA_ARGS__, NULL})
enum progress bench_play_lines(struct bench *bench, struct radio_op op, const char *const *lines);

/* The same, for one that must succeed. */
#define assert_plays(bench, op, ...) assert_int_equal(bench_play(bench, op, __VA_ARGS__), OP_DONE)

/* An OP_GET of one exchange, as two lines of a script, and the value that it must report. */
struct bench_reading {
    enum control control;
    const char *query;
    const char *reply;
    int64_t value;
};

void bench_check_readings(struct bench *bench, const struct bench_reading *readings, size_t count);

/* Gives the decoder bytes, in the script's notation or as they are. */
void bench_hear(struct bench *bench, const char *notation);
void bench_hear_bytes(struct bench *bench, const void *bytes, size_t length);

/* Calls the driver once, with `op` as it stands. */
enum progress bench_advance(struct bench *bench);

/* Whether the latest operation sent these bytes, in the script's notation. */
bool bench_has_sent(const struct bench *bench, const char *notation);

/* Puts a simulated radio on the line. `settings` is control lines with ';' between them. */
void bench_attach(struct bench *bench, const char *radio, const char *settings);

/* bench_open, bench_attach of the same name, and a successful OP_CONNECT. */
struct bench *bench_connect(void **state, const char *radio, const char *settings);

/* Runs an operation against the simulator, up to three times if it asks for that. */
enum progress bench_run(struct bench *bench, struct radio_op op);
void bench_must(struct bench *bench, struct radio_op op);
int64_t bench_read(struct bench *bench, enum control control);

/* Runs an operation that must fail in this way, and returns the message. */
const char *bench_refusal(struct bench *bench, struct radio_op op, enum failure kind);

/* Fails, naming the driver and the variant, unless the two are equal. */
void bench_expect(const struct bench *bench, const char *what, int64_t found, int64_t wanted);

void bench_wait(struct bench *bench, int64_t ms);

/* Control lines for the simulator, with ';' between them. */
void bench_panel(struct bench *bench, const char *format, ...) PRINTF_LIKE(2);
int64_t bench_sim(const struct bench *bench, const char *name);

#endif
