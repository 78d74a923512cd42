/* The rigctld and cwdaemon servers of a rigcon whose station is behind a slow link. */
#include "support/check.h"

#include <unistd.h>

#include "support/client.h"
#include "support/sshd.h"

static struct client_server serve_far_radio(const char *radio)
{
    struct client_server server = {simulator_start(radio, NULL), NULL, process_free_port()};
    struct slow_link link = sshd_start_behind(SSHD_PATH_WITH_RIGCON, (struct slow_link_shape){0});
    const char *port = scratch_text("%d", server.port);
    server.rigcon =
        process_start(WORDS(RIGCON, "--remote", "shack", "-r", radio, "-p", server.radio.port,
                            "--headless", "--listen", port, "--cwdaemon", port),
                      NULL);
    process_wait_text(server.rigcon, " connected on ");
    slow_link_reshape(&link, (struct slow_link_shape){50, 20, .seed = 1});
    return server;
}

static void stock_rigctl_works_the_far_radio(void **state)
{
    (void)state;
    struct client_server server = serve_far_radio("jupiter");
    const struct process *run =
        process_run(WORDS("rigctl", "-m", "2", "-r", scratch_text("127.0.0.1:%d", server.port),
                          "-C", "cache_timeout=0", "F", "7074000", "M", "USB", "3000", "f", "m",
                          "T", "1", "t", "T", "0", "t"),
                    NULL);
    assert_string_equal(run->out.data, "7074000\nUSB\n3000\n1\n0\n");
    assert_int_equal(simulator_get(&server.radio, "freq"), 7074000);
    assert_int_equal(simulator_get(&server.radio, "keyed"), 0);
}

static void a_client_that_goes_while_keyed_is_unkeyed(void **state)
{
    (void)state;
    struct client_server server = serve_far_radio("jupiter");
    int fd = client_connect(server.port);
    client_expect(fd, "T 1\n", "RPRT 0\n");
    simulator_wait(&server.radio, "keyed", 1);
    close(fd);
    simulator_wait(&server.radio, "keyed", 0);
    assert_int_equal(simulator_get(&server.radio, "watchdog-trips"), 0);
}

static void cwdaemon_replies_once_the_text_is_sent(void **state)
{
    (void)state;
    struct client_server server = serve_far_radio("pegasus");
    int fd = client_connect_udp(server.port);
    char reply[16] = "";
    client_send(fd, "\033240");
    client_send(fd, "\033hdone");
    client_send(fd, "TEST");
    assert_true(read(fd, reply, sizeof reply - 1) > 0);
    assert_string_equal(reply, "hdone\r\n");
    simulator_wait(&server.radio, "keyed", 0);
    assert_int_equal(simulator_edges(&server.radio, NULL, 0), 2 * 6);
    close(fd);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(stock_rigctl_works_the_far_radio),
        scratch_test(a_client_that_goes_while_keyed_is_unkeyed),
        scratch_test(cwdaemon_replies_once_the_text_is_sent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
