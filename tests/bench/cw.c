/* How far each CW edge is from where it belongs, as the simulator reads it from the port. */
#include "support/check.h"

#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "bench/load.h"

enum { WORDS_SENT = 30, EDGES_A_WORD = 28, EDGES = WORDS_SENT * EDGES_A_WORD, DOTS_A_WORD = 50 };

#define DOT_US INT64_C(30000) /* 40 wpm */
#define MESSAGE_US (WORDS_SENT * DOTS_A_WORD * DOT_US)

struct timing {
    double median_ms;
    double high_ms;
};

static int64_t ideal_us(size_t edge)
{
    static const int paris[EDGES_A_WORD] = {0,  1,  2,  5,  6,  9,  10, 11, 14, 15, 16, 19, 22, 23,
                                            24, 27, 28, 29, 32, 33, 34, 35, 38, 39, 40, 41, 42, 43};
    return ((int64_t)(edge / EDGES_A_WORD) * DOTS_A_WORD + paris[edge % EDGES_A_WORD]) * DOT_US;
}

/* The grid is laid once over the whole message, so drift counts as error. */
double bench_cw_error_ms(const struct simulator *radio, size_t words, int percentile)
{
    static struct simulator_edge edges[EDGES];
    struct samples offsets = {0};
    size_t count = simulator_edges(radio, edges, EDGES);
    assert_true(count == words * EDGES_A_WORD && count <= EDGES);
    for (size_t i = 0; i < count; i++) {
        samples_add(&offsets, (double)(edges[i].read_us - ideal_us(i)));
    }
    double origin_us = samples_percentile(&offsets, 50);
    for (size_t i = 0; i < count; i++) {
        offsets.values[i] = fabs(offsets.values[i] - origin_us) / US_PER_MS;
    }
    double error_ms = samples_percentile(&offsets, percentile);
    samples_free(&offsets);
    return error_ms;
}

static struct timing judge(const struct simulator *radio)
{
    return (struct timing){bench_cw_error_ms(radio, WORDS_SENT, 50),
                           bench_cw_error_ms(radio, WORDS_SENT, 99)};
}

static struct timing bare_timer_loop(void)
{
    struct simulator radio = simulator_start("jupiter", NULL);
    int fd = open(radio.port, O_WRONLY | O_NOCTTY);
    int64_t start_us = clock_now_us() + US_PER_S / 10;
    prctl(PR_SET_TIMERSLACK, 1);
    for (size_t i = 0; i < EDGES; i++) {
        int64_t at_us = start_us + ideal_us(i);
        clock_nanosleep(CLOCK_BOOTTIME, TIMER_ABSTIME,
                        &(struct timespec){at_us / US_PER_S, at_us % US_PER_S * 1000}, NULL);
        assert_true(file_write_all(fd, i % 2 ? "Q0\r" : "Q1\r", 3));
    }
    simulator_settle(&radio);
    close(fd);
    return judge(&radio);
}

/* With clients, one more sends questions without end and never reads an answer. */
static struct timing console_sending(size_t clients)
{
    struct simulator radio = simulator_start("pegasus", NULL);
    int port = process_free_port();
    struct terminal *terminal =
        bench_console("pegasus", &radio, WORDS("--listen", scratch_text("%d", port)), NULL);
    struct load load;
    load_start(&load, port, clients);
    int deaf = clients ? load_connect(port) : -1;
    terminal_type(terminal, "wpm 40; send");
    for (int i = 0; i < WORDS_SENT; i++) {
        terminal_type(terminal, " paris");
    }
    terminal_type(terminal, "\r");
    for (int64_t end_us = clock_now_us() + MESSAGE_US + US_PER_S; clock_now_us() < end_us;) {
        load_run_until(&load, clock_now_us() + 50 * US_PER_MS);
        terminal_pump(terminal, 0);
        send(deaf, "\\dump_state\n", 12, MSG_DONTWAIT | MSG_NOSIGNAL);
    }
    assert_true(load.rounds_ms.count >= clients * (size_t)(4 * MESSAGE_US / US_PER_S));
    load_stop(&load);
    if (deaf >= 0) {
        close(deaf);
    }
    terminal_hang_up(terminal);
    return judge(&radio);
}

void bench_cw(void)
{
    struct timing bare = bare_timer_loop();
    struct timing alone = console_sending(0);
    struct timing loaded = console_sending(LOAD_MOST_CLIENTS - 1);
    bench_report((struct row){"CW at 40 wpm, median edge error (peer: a bare timer loop)", "ms",
                              alone.median_ms, bare.median_ms, .goal = 0.5});
    bench_report(
        (struct row){"The same, 99th percentile", "ms", alone.high_ms, bare.high_ms, .goal = 2});
    bench_report((struct row){"With 32 clients, one never reading: median", "ms", loaded.median_ms,
                              bare.median_ms, .goal = 0.5});
    bench_report(
        (struct row){"The same, 99th percentile", "ms", loaded.high_ms, bare.high_ms, .goal = 2});
}
