/* The real binary's servers, through sockets on the loopback interface. */
#include "support/check.h"

#include <signal.h>
#include <unistd.h>

#include "server/address.h"
#include "server/rigctld/listener.h"
#include "support/client.h"
#include "support/terminal.h"

static void addresses(void **state)
{
    (void)state;
    static const struct {
        const char *given;
        const char *meant;
        bool loopback;
    } good[] = {
        {"4532", "127.0.0.1:4532", true},        {"LocalHost:1", "127.0.0.1:1", true},
        {"[::1]:65535", "[::1]:65535", true},    {"127.1.2.3:80", "127.1.2.3:80", true},
        {"0.0.0.0:4532", "0.0.0.0:4532", false}, {"[::]:4532", "[::]:4532", false},
    };
    static const char *const bad[] = {"", "0", "65536", "+1", "1.5", ":4532", "::1:1", "shack:1"};
    struct address address;
    struct error error;
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        assert_true(address_parse(good[i].given, &address, &error));
        assert_string_equal(address_text(&address).text, good[i].meant);
        assert_int_equal(address_is_loopback(&address), good[i].loopback);
    }
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_false(address_parse(bad[i], &address, &error));
        assert_contains(error.text, scratch_text("'%s'", bad[i]));
    }
    assert_int_equal(process_run(WORDS(RIGCON, "--demo", "--listen", "x"), NULL)->status, 2);
}

static void a_script_leaves_the_port_to_the_server(void **state)
{
    (void)state;
    struct client_server server = client_serve("pegasus", NULL);
    scratch_write("config/rigcon/config", scratch_text("listen %d\n", server.port));
    struct process *script = process_run(WORDS(RIGCON, "--demo", "-c", "listen; cwdaemon"), NULL);
    assert_string_equal(script->out.data, scratch_text("127.0.0.1:%d\noff\n", server.port));
    struct process *second = process_run(WORDS(RIGCON, "--demo", "--headless"), NULL);
    assert_int_equal(second->status, 1);
    assert_contains(second->err.data, "Stop the program that has the port");
    assert_lacks(server.rigcon->err.data, "no authentication");
}

static void a_dropped_connection_unkeys(void **state)
{
    (void)state;
    static const char *const last_words[] = {"", "T ", "b 00000 00000 00000 00000\n\\wait_morse\n"};
    struct client_server server = client_serve("pegasus", WORDS("keep-alive-ms=0"));
    for (size_t i = 0; i < 2 * COUNT_OF(last_words); i++) {
        int fd = client_connect(server.port);
        client_send(fd, i / 2 == 2 ? "L KEYSPD 5\n" : "T 1\n");
        client_expect(fd, last_words[i / 2], "RPRT 0\n");
        simulator_wait(&server.radio, "keyed", 1);
        struct linger reset = {.l_onoff = (int)i % 2};
        assert_int_equal(setsockopt(fd, SOL_SOCKET, SO_LINGER, &reset, sizeof reset), 0);
        process_collect(0);
        buf_truncate(&server.rigcon->err, 0);
        close(fd);
        process_wait_text(server.rigcon, "went away while transmitting");
        simulator_wait(&server.radio, "keyed", 0);
    }
}

static void a_goodbye_stays_keyed_until_term(void **state)
{
    (void)state;
    struct client_server server = client_serve("argonaut-v", NULL);
    int fd = client_connect(server.port);
    client_send(fd, "F 14200000\nM USB 0\nT 1\nq\n");
    close(fd);
    process_wait_text(server.rigcon, "has left");
    fd = client_connect(server.port);
    client_expect(fd, "t\n", "1\n");
    assert_int_equal(simulator_get(&server.radio, "keyed"), 1);
    process_signal(server.rigcon, SIGTERM);
    assert_int_equal(process_wait(server.rigcon), 0);
    assert_int_equal(simulator_get(&server.radio, "keyed"), 0);
    assert_string_equal(client_read(fd, 1), "");
    assert_string_equal(server.rigcon->out.data, "");
    close(fd);
}

static void half_closed_and_web_clients(void **state)
{
    (void)state;
    struct client_server server = client_serve("pegasus", NULL);
    int fd = client_connect(server.port);
    client_send(fd, "POST / HTTP/1.1\r\n\r\nF 7030000\nT 1\n");
    assert_string_equal(client_read(fd, 1), "");
    process_wait_text(server.rigcon, "web request");
    close(fd);
    fd = client_connect(server.port);
    client_send(fd, "f\nF 7040000\n\\get_freq");
    shutdown(fd, SHUT_WR);
    assert_string_equal(client_read(fd, 4), "14025000\nRPRT 0\n7040000\n");
    assert_int_equal(simulator_get(&server.radio, "key-downs"), 0);
    close(fd);
}

/* Until the server stops taking more. */
static void flood(int fd)
{
    static const char line[] = "\\dump_state\n";
    int64_t stuck_us = clock_now_us();
    while (clock_now_us() - stuck_us < 200 * US_PER_MS) {
        if (send(fd, line, strlen(line), MSG_DONTWAIT | MSG_NOSIGNAL) > 0) {
            stuck_us = clock_now_us();
        } else {
            process_collect(5);
        }
    }
}

static void thirty_two_clients_and_no_more(void **state)
{
    (void)state;
    struct client_server server = client_serve("pegasus", NULL);
    int fds[LISTENER_CLIENT_LIMIT + 1];
    for (size_t i = 0; i < COUNT_OF(fds); i++) {
        fds[i] = client_connect(server.port);
    }
    assert_string_equal(client_read(fds[LISTENER_CLIENT_LIMIT], 3),
                        "RPRT -21\n# The limit of 32 clients is reached.\n");
    flood(fds[0]);
    client_send(fds[1], "F 70");
    for (size_t i = 2; i < LISTENER_CLIENT_LIMIT; i++) {
        client_expect(fds[i], "f\n", "14025000\n");
    }
    close(fds[2]);
    process_wait_text(server.rigcon, "has left");
    fds[2] = client_connect(server.port);
    client_expect(fds[2], "T 1\n", "RPRT 0\n");
    client_expect(fds[3], "T 0\n", "RPRT 0\n");
    assert_int_equal(simulator_get(&server.radio, "keyed"), 0);
    for (size_t i = 0; i < COUNT_OF(fds); i++) {
        close(fds[i]);
    }
}

static void a_keyed_client_that_clogs_is_dropped(void **state)
{
    (void)state;
    struct client_server server = client_serve("pegasus", WORDS("keep-alive-ms=0"));
    int fd = client_connect(server.port);
    client_expect(fd, "T 1\n", "RPRT 0\n");
    flood(fd);
    process_wait_text(server.rigcon, "over 64 KiB of commands waiting");
    simulator_wait(&server.radio, "keyed", 0);
    close(fd);
}

static void a_pulled_adapter_gives_errors_until_it_is_back(void **state)
{
    (void)state;
    struct client_server server = client_serve("jupiter", WORDS("freq-a=7030000"));
    int fd = client_connect(server.port);
    client_expect(fd, "f\n", "7030000\n");
    simulator_command(&server.radio, "unplug");
    client_await(fd, "f\n", "RPRT -6\n");
    simulator_command(&server.radio, "freq-a 21030000");
    simulator_command(&server.radio, "plug");
    const char *reply;
    while (strcmp(reply = client_ask(fd, "f\n", 1), "RPRT -6\n") == 0) {
        assert_false(process_ends_within(server.rigcon, 5));
    }
    assert_string_equal(reply, "21030000\n");
    close(fd);
}

static void cwdaemon_keys_and_echoes(void **state)
{
    (void)state;
    struct client_server server = client_serve("pegasus", NULL);
    int fd = client_connect_udp(server.port);
    char echo[16] = "";
    client_send(fd, "\033240");
    client_send(fd, "TEST^");
    assert_int_equal(recv(fd, echo, sizeof echo - 1, 0), 6);
    assert_string_equal(echo, "TEST\r\n");
    simulator_wait(&server.radio, "key-downs", 6);
    process_wait_text(server.rigcon, "is using cwdaemon");
    close(fd);
}

static void the_console_shows_and_overrides_its_clients(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("pegasus", WORDS("keep-alive-ms=0"));
    struct terminal *terminal = terminal_start(WORDS(RIGCON, "-r", "pegasus", "-p", radio.port),
                                               &(struct terminal_options){.columns = 160});
    int port = process_free_port();
    terminal_wait(terminal, "connected on");
    terminal_type(terminal, scratch_text("listen %d\r", port));
    terminal_wait(terminal, scratch_text("Serving rigctld on 127.0.0.1:%d.", port));
    int fd = client_connect(port);
    terminal_wait(terminal, "client 127.0.0.1:");
    client_expect(fd, "T 1\n", "RPRT 0\n");
    terminal_type(terminal, "clients\r");
    terminal_wait(terminal, " s, keyed");
    terminal_type(terminal, TERM_ESC);
    client_await(fd, "t\n", "0\n");
    assert_int_equal(simulator_get(&radio, "keyed"), 0);
    terminal_type(terminal, "listen off\r");
    terminal_wait_gone(terminal, "client 127.0.0.1:");
    assert_string_equal(client_read(fd, 1), "");
    close(fd);
}

static void a_typed_line_ends_only_if_a_client_cuts_its_transmission(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("pegasus", NULL);
    int port = process_free_port();
    const char *address = scratch_text("%d", port);
    struct terminal *terminal = terminal_start(WORDS(RIGCON, "-r", "pegasus", "-p", radio.port,
                                                     "--listen", address, "--cwdaemon", address),
                                               NULL);
    terminal_wait(terminal, "connected on");
    int fd = client_connect(port);
    int udp = client_connect_udp(port);
    terminal_type(terminal, "freq 3550; wait 2; freq 3555\r");
    simulator_wait(&radio, "freq", 3550000);
    client_send(udp, "\0334");
    terminal_pump(terminal, 300);
    client_expect(fd, "T 0\n", "RPRT 0\n");
    client_await(fd, "f\n", "3555000\n");

    terminal_type(terminal, "ptt on; wait 2; freq 3560; ptt on\r");
    client_await(fd, "t\n", "1\n");
    simulator_wait(&radio, "keyed", 1);
    client_expect(fd, "T 0\n", "RPRT 0\n");
    terminal_pump(terminal, 2500);
    client_expect(fd, "f\n", "3555000\n");
    assert_int_equal(simulator_get(&radio, "key-downs"), 1);
    close(udp);
    close(fd);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(addresses),
        scratch_test(a_script_leaves_the_port_to_the_server),
        scratch_test(a_dropped_connection_unkeys),
        scratch_test(a_goodbye_stays_keyed_until_term),
        scratch_test(half_closed_and_web_clients),
        scratch_test(thirty_two_clients_and_no_more),
        scratch_test(a_keyed_client_that_clogs_is_dropped),
        scratch_test(a_pulled_adapter_gives_errors_until_it_is_back),
        scratch_test(cwdaemon_keys_and_echoes),
        terminal_test(the_console_shows_and_overrides_its_clients),
        terminal_test(a_typed_line_ends_only_if_a_client_cuts_its_transmission),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
