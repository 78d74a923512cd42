/* Ports named tcp:HOST:PORT, against servers on loopback. */
#include "support/check.h"

#include <errno.h>
#include <netinet/in.h>
#include <unistd.h>

#include "support/port_bench.h"
#include "support/scratch.h"

static const struct port_settings settings = {.baud = 9600};

static void exchange_bytes(struct port_bench *bench, int listener, const char *name)
{
    assert_true(port_bench_open(bench, name, &settings));
    int server = port_bench_accept(bench, listener);
    port_bench_write(bench, "ID;");
    port_bench_expect(bench, server, "ID;");
    assert_int_equal(write(server, "ID019;", 6), 6);
    close(server);
    port_bench_until(bench, bench->failed);
    assert_string_equal(buf_text(&bench->received), "ID019;");
    assert_contains(bench->error.text, "the other end closed it");
}

static void connects_by_number_and_by_name(void **state)
{
    char name[64];
    int listener = port_bench_listen("127.0.0.1", name);
    exchange_bytes(*state, listener, name);
    exchange_bytes(*state, listener, scratch_text("tcp:localhost%s", strrchr(name, ':')));
    close(listener);
}

static void connects_over_ipv6(void **state)
{
    char name[64];
    int listener = port_bench_listen("::1", name);
    if (listener < 0) {
        skip();
    }
    exchange_bytes(*state, listener, name);
    close(listener);
}

static void says_that_nobody_listens(void **state)
{
    struct port_bench *bench = *state;
    char name[64];
    close(port_bench_listen("127.0.0.1", name));
    assert_true(port_bench_open(bench, name, &settings));
    port_bench_until(bench, bench->failed);
    assert_int_equal(bench->opened, 0);
    assert_int_equal(bench->error.kind, FAIL_UNREACHABLE);
    assert_contains(bench->error.text, name);
    assert_contains(bench->error.text, "refused");
}

/* The resolver rejects a name with an empty label without asking any server. */
static void says_that_the_host_is_unknown(void **state)
{
    struct port_bench *bench = *state;
    assert_true(port_bench_open(bench, "tcp:no..such:4001", &settings));
    port_bench_until(bench, bench->failed);
    assert_contains(bench->error.text, "Cannot find the host \"no..such\"");

    /* The teardown checks that a look-up which is cut short leaves no child. */
    assert_true(port_bench_open(bench, "tcp:no..such:4001", &settings));
}

/* A listener whose queue is full ignores a new connection, as a dead host does. */
static void gives_up_on_a_silent_host(void **state)
{
    struct port_bench *bench = *state;
    char name[64];
    int listener = port_bench_listen("127.0.0.1", name);
    assert_true(port_bench_open(bench, name, &settings));
    port_bench_until(bench, bench->opened);
    assert_true(port_bench_open(bench, name, &settings));
    port_bench_until(bench, bench->failed);
    assert_contains(bench->error.text, "timed out");
    close(listener);
}

static void closing_unkeys_even_with_replies_unread(void **state)
{
    struct port_bench *bench = *state;
    char name[64];
    int listener = port_bench_listen("127.0.0.1", name);
    assert_true(port_bench_open(bench, name, &settings));
    port_bench_arm(bench, "RX;");
    int server = port_bench_accept(bench, listener);
    assert_int_equal(write(server, "unread", 6), 6);
    port_bench_close(bench);
    port_bench_expect(bench, server, "RX;");
    port_bench_until(bench, read(server, name, 1) == 0);
    close(server);
    close(listener);
}

static void the_guard_unkeys_over_tcp(void **state)
{
    struct port_bench *bench = *state;
    char name[64];
    int listener = port_bench_listen("127.0.0.1", name);
    assert_true(port_bench_open(bench, name, &settings));
    int server = port_bench_accept(bench, listener);
    port_bench_arm(bench, "RX;");
    port_bench_expect(bench, server, "RX;RX;RX;");
    assert_true(guard_tripped(bench->guard));
    close(server);
    close(listener);
}

/* Writes more than a server that does not read can take, and returns its side. */
static int stall(struct port_bench *bench, int listener, const char *name)
{
    setsockopt(listener, SOL_SOCKET, SO_RCVBUF, &(int){1024}, sizeof(int));
    assert_true(port_bench_open(bench, name, &settings));
    int server = port_bench_accept(bench, listener);
    port_bench_write(bench, scratch_text("%10000s", "stale;"));
    return server;
}

static void a_discard_takes_back_what_is_stuck_in_the_network(void **state)
{
    struct port_bench *bench = *state;
    char name[64];
    int listener = port_bench_listen("127.0.0.1", name);
    int server = stall(bench, listener, name);
    port_bench_until(bench, port_discard(bench->port));
    port_bench_until(bench, bench->failed);
    assert_contains(bench->error.text, "nothing arrives late");
    assert_lacks(port_bench_read(bench, server), "stale");
    assert_int_equal(errno, ECONNRESET);
    close(server);
    close(listener);
}

static void so_does_closing_after_a_shorter_stall(void **state)
{
    struct port_bench *bench = *state;
    char name[64];
    int listener = port_bench_listen("127.0.0.1", name);
    int server = stall(bench, listener, name);
    port_bench_run(bench, 2 * US_PER_S);
    port_bench_close(bench);
    assert_lacks(port_bench_read(bench, server), "stale");
    assert_int_equal(errno, ECONNRESET);
    close(server);
    close(listener);
}

static void a_stalled_connection_is_kept_for_the_unkey(void **state)
{
    struct port_bench *bench = *state;
    char name[64];
    int listener = port_bench_listen("127.0.0.1", name);
    int server = stall(bench, listener, name);
    port_bench_arm(bench, "off;");
    port_bench_run(bench, 5 * US_PER_S);
    port_discard(bench->port);
    port_bench_close(bench);
    port_bench_until(bench, strstr(port_bench_read(bench, server), "off;"));
    close(server);
    close(listener);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PORT_BENCH_TEST(a_discard_takes_back_what_is_stuck_in_the_network),
        PORT_BENCH_TEST(so_does_closing_after_a_shorter_stall),
        PORT_BENCH_TEST(a_stalled_connection_is_kept_for_the_unkey),
        PORT_BENCH_TEST(connects_by_number_and_by_name),
        PORT_BENCH_TEST(connects_over_ipv6),
        PORT_BENCH_TEST(says_that_nobody_listens),
        PORT_BENCH_TEST(says_that_the_host_is_unknown),
        PORT_BENCH_TEST(gives_up_on_a_silent_host),
        PORT_BENCH_TEST(closing_unkeys_even_with_replies_unread),
        PORT_BENCH_TEST(the_guard_unkeys_over_tcp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
