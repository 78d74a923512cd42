/* The link that the other tests and the benchmark rely on. Only least times are checked, since a
 * loaded machine can make anything later. */
#include "support/check.h"

#include <netinet/in.h>
#include <poll.h>
#include <unistd.h>

#include "base/clock.h"
#include "support/client.h"
#include "support/sshd.h"

struct ends {
    struct slow_link link;
    int client;
    int server;
};

static struct ends connect_through(struct slow_link_shape shape)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_true(listener >= 0);
    assert_int_equal(bind(listener, (struct sockaddr *)&address, size), 0);
    assert_int_equal(listen(listener, 1), 0);
    assert_int_equal(getsockname(listener, (struct sockaddr *)&address, &size), 0);
    struct ends ends = {slow_link_start(ntohs(address.sin_port), shape)};
    ends.client = client_connect(ends.link.port);
    ends.server = accept(listener, NULL, NULL);
    close(listener);
    return ends;
}

static void close_ends(const struct ends *ends)
{
    close(ends->client);
    close(ends->server);
}

static void bytes_come_late_in_order_and_counted(void **state)
{
    (void)state;
    struct ends ends = connect_through((struct slow_link_shape){100, 60, .seed = 1});
    int64_t start_us = clock_now_us();
    for (int letter = 'a'; letter <= 'j'; letter++) {
        client_send(ends.client, scratch_text("%c\n", letter));
        poll(NULL, 0, 1);
    }
    assert_string_equal(client_read(ends.server, 10), "a\nb\nc\nd\ne\nf\ng\nh\ni\nj\n");
    client_send(ends.server, "ok\n");
    assert_string_equal(client_read(ends.client, 1), "ok\n");
    assert_true(clock_now_us() - start_us >= 40 * US_PER_MS);
    assert_int_equal(slow_link_bytes(&ends.link, SLOW_LINK_OUT), 20);
    assert_int_equal(slow_link_bytes(&ends.link, SLOW_LINK_BACK), 3);

    slow_link_reshape(&ends.link, (struct slow_link_shape){.baud = 1200});
    start_us = clock_now_us();
    client_send(ends.client, "twelve bytes\n");
    assert_string_equal(client_read(ends.server, 1), "twelve bytes\n");
    assert_true(clock_now_us() - start_us >= 100 * US_PER_MS);
    close_ends(&ends);
}

static void a_stall_holds_one_way_and_a_cut_closes_both(void **state)
{
    (void)state;
    struct ends ends = connect_through((struct slow_link_shape){0});
    slow_link_stall(&ends.link, SLOW_LINK_OUT);
    client_send(ends.client, "held\n");
    client_send(ends.server, "free\n");
    assert_string_equal(client_read(ends.client, 1), "free\n");
    assert_int_equal(poll(&(struct pollfd){ends.server, POLLIN}, 1, 100), 0);
    slow_link_release(&ends.link, SLOW_LINK_BOTH);
    assert_string_equal(client_read(ends.server, 1), "held\n");
    slow_link_cut(&ends.link);
    assert_string_equal(client_read(ends.server, 1), "");
    assert_string_equal(client_read(ends.client, 1), "");
    close_ends(&ends);
}

static void ssh_reaches_the_far_folders_except_while_cut(void **state)
{
    (void)state;
    struct slow_link link = sshd_start_behind(SSHD_PATH_WITH_RIGCON, (struct slow_link_shape){10});
    const char *const *ssh =
        WORDS("ssh", "-F", scratch_path("ssh_config"), "shack", "printenv", "XDG_RUNTIME_DIR");
    slow_link_cut(&link);
    assert_int_equal(process_run(ssh, NULL)->status, 255);
    slow_link_restore(&link);
    assert_string_equal(process_run(ssh, NULL)->out.data,
                        scratch_text("%s\n", scratch_path("far/run")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(bytes_come_late_in_order_and_counted),
        scratch_test(a_stall_holds_one_way_and_a_cut_closes_both),
        scratch_test(ssh_reaches_the_far_folders_except_while_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
