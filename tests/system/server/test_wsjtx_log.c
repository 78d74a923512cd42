/* The real binary takes contacts from a stand-in for WSJT-X on loopback. */
#include "support/check.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <unistd.h>

#include "support/client.h"
#include "support/wsjtx_datagram.h"

static int port;

static struct process *start_script(const char *commands)
{
    port = process_free_port();
    const char *input = scratch_text("%s; wsjtx %d; wsjtx\n", commands, port);
    struct process *script = process_start(
        WORDS(RIGCON, "-f", "-"), &(struct process_options){.input = input, .keep_input = true});
    process_wait_text(script, scratch_text("127.0.0.1:%d\n", port));
    return script;
}

static void send_contact(const char *call, const char *more)
{
    struct buf datagram = wsjtx_datagram_logged(scratch_text(
        "<call:%zu>%s <gridsquare:4>IO91 <mode:4>MFSK <submode:3>FT4 <rst_sent:3>-10 "
        "<rst_rcvd:3>+02 <qso_date:8>20261220 <time_on:6>143215 <band:3>20m <freq:9>14.081123%s",
        strlen(call), call, more));
    int fd = client_connect_udp(port);
    assert_int_equal(write(fd, datagram.data, datagram.length), datagram.length);
    close(fd);
    buf_free(&datagram);
}

static void await_in_file(const char *name, const char *text)
{
    for (int waited_ms = 0; !scratch_exists(name) || !strstr(scratch_read(name), text);
         waited_ms += 20) {
        assert_true(waited_ms < PROCESS_PATIENCE_MS);
        process_collect(20);
    }
}

static void each_contact_is_logged_once_with_all_its_fields(void **state)
{
    (void)state;
    struct process *script = start_script("log open ~/ft.adi");
    send_contact("G0XXX", " <comment:10>a;b\x1B[2J<c>");
    send_contact("G0XXX", "");
    send_contact("JA1XXX", "");
    await_in_file("ft.adi", "JA1XXX");
    process_write(script, "log list; quit\n");
    assert_int_equal(process_wait(script), 0);
    assert_int_equal(client_count_lines(script->out.data), 3);
    assert_contains(script->out.data, "2026-12-20 14:32");
    assert_null(strchr(script->out.data, '\x1B'));
    assert_contains(scratch_read("ft.adi"), "<SUBMODE:3>FT4 <RST_SENT:3>-10 <RST_RCVD:3>+02 ");
}

/* The program is held up, so that the contacts are still unread when the commands run. */
static void contacts_that_arrive_just_before_the_end_are_logged(void **state)
{
    (void)state;
    static const char *const endings[] = {"quit\n", "wsjtx off; quit\n"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        struct process *script = start_script(scratch_text("log open ~/%zu.adi", i));
        assert_int_equal(kill(script->pid, SIGSTOP), 0);
        for (int digit = 0; digit < 10; digit++) {
            send_contact(scratch_text("G%dXXX", digit), "");
        }
        process_write(script, endings[i]);
        assert_int_equal(kill(script->pid, SIGCONT), 0);
        assert_int_equal(process_wait(script), 0);
        const char *list = scratch_text("log open ~/%zu.adi; log list", i);
        assert_int_equal(client_count_lines(process_rigcon("-c", list)->out.data), 10);
    }
}

static void a_contact_in_a_park_gets_the_park(void **state)
{
    (void)state;
    struct process *script = start_script("log open ~/p.adi; contest pota; exchange US-0001");
    send_contact("G0XXX", "");
    await_in_file("p.adi", "<MY_SIG_INFO:7>US-0001");
    process_write(script, "quit\n");
    assert_int_equal(process_wait(script), 0);
    assert_contains(process_rigcon("-c", "log open ~/p.adi; contest")->out.data, "pota");
}

static void a_contact_waits_for_a_log_that_can_be_had(void **state)
{
    (void)state;
    int lock = open(scratch_write("data/rigcon/logs/general.adi", ""), O_RDWR | O_CLOEXEC);
    assert_int_equal(flock(lock, LOCK_EX), 0);
    struct process *script = start_script("callsign N0CALL");
    send_contact("G0XXX", "");
    process_wait_text(script, "G0XXX from WSJT-X is kept until it can be logged.");
    process_write(script, "log open ~/other.adi\n");
    await_in_file("other.adi", "<STATION_CALLSIGN:6>N0CALL");
    process_write(script, "quit\n");
    assert_int_equal(process_wait(script), 0);
    script = start_script("callsign N0CALL");
    send_contact("G0XXY", "");
    process_wait_text(script, "is kept");
    process_write(script, "quit\n");
    assert_int_equal(process_wait(script), 1);
    assert_contains(script->err.data, "1 contact from WSJT-X did not reach the log.");
    close(lock);
}

static void the_config_line_is_for_consoles_and_servers(void **state)
{
    (void)state;
    struct simulator radio = simulator_start("jupiter", NULL);
    port = process_free_port();
    scratch_write("config/rigcon/config", scratch_text("wsjtx %d\nlog open ~/all.adi\n", port));
    struct process *server =
        process_start(WORDS(RIGCON, "-r", "jupiter", "-p", radio.port, "--headless"), NULL);
    process_wait_text(server, "Taking contacts from WSJT-X on 127.0.0.1:");
    assert_int_equal(process_rigcon("-c", "wsjtx")->status, 0);
    const struct process *rival = process_rigcon("-c", scratch_text("wsjtx %d", port));
    assert_contains(rival->err.data, "Cannot listen on 127.0.0.1:");
    int fd = client_connect_udp(port);
    client_send(fd, "<call:5>G0XXX <eor>");
    close(fd);
    process_wait_text(server, "is not in WSJT-X's protocol");
    send_contact("G0XXX", "");
    process_wait_text(server, "Logged G0XXX from WSJT-X.");
    assert_contains(scratch_read("all.adi"), "G0XXX");
    assert_int_equal(simulator_get(&radio, "freq"), 14025000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(each_contact_is_logged_once_with_all_its_fields),
        scratch_test(contacts_that_arrive_just_before_the_end_are_logged),
        scratch_test(a_contact_in_a_park_gets_the_park),
        scratch_test(a_contact_waits_for_a_log_that_can_be_had),
        scratch_test(the_config_line_is_for_consoles_and_servers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
