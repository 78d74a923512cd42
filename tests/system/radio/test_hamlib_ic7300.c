/* The real binary, through the real rigctld's IC-7300 backend, to a stand-in for that radio. */
#include "support/check.h"

#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"
#include "support/client.h"
#include "support/ic7300.h"
#include "support/terminal.h"

#define radio_test(test) cmocka_unit_test_setup_teardown(test, scratch_setup, stop_radio)

/* Waits for a condition on the radio. */
#define AWAIT(condition)                                                                           \
    for (int waited_ms = 0; !(condition); waited_ms += 10) {                                       \
        assert_true(waited_ms < PROCESS_PATIENCE_MS);                                              \
        usleep(10 * US_PER_MS);                                                                    \
        process_collect(0);                                                                        \
    }

static struct ic7300 *radio;
static int rigctld_port;

static int stop_radio(void **state)
{
    int result = terminal_teardown(state);
    if (radio) {
        ic7300_stop(radio);
        radio = NULL;
    }
    return result;
}

static const char *port_name(void)
{
    return scratch_text("tcp:127.0.0.1:%d", rigctld_port);
}

static struct process *start_script(const char *commands)
{
    return process_start(WORDS(RIGCON, "-r", "hamlib", "-p", port_name(), "-c", commands), NULL);
}

static const char *script(const char *commands)
{
    struct process *rigcon = start_script(commands);
    int status = process_wait(rigcon);
    assert_string_equal(rigcon->err.data, "");
    assert_int_equal(status, 0);
    return rigcon->out.data;
}

/* `option` is one more for the rigctld, or NULL. */
static void start_radio(const char *option)
{
    radio = ic7300_start();
    rigctld_port = process_free_port();
    process_start(WORDS("rigctld", "-m", "3073", "-r", radio->port, "-s", "115200", "-T",
                        "127.0.0.1", "-t", scratch_text("%d", rigctld_port), option),
                  NULL);
    for (int tries = 0; process_wait(start_script("freq")) != 0; tries++) {
        assert_in_range(tries, 0, 200);
        process_collect(50);
    }
}

static struct terminal *start_console(void)
{
    struct terminal *terminal =
        terminal_start(WORDS(RIGCON, "-r", "hamlib", "-p", port_name()), NULL);
    terminal_wait(terminal, "[2400]");
    return terminal;
}

static void assert_sends_data_on(int64_t hz)
{
    AWAIT(radio->keyed)
    const struct ic7300_vfo *vfo = ic7300_sending_vfo(radio);
    assert_int_equal(vfo->hz, hz);
    assert_int_equal(vfo->mode, IC7300_USB);
    assert_true(vfo->data);
}

/* Runs the commands, which end with the radio keyed, and checks what it sends. */
static void transmit_by_script(const char *commands, int64_t hz)
{
    struct process *rigcon =
        process_start(WORDS(RIGCON, "-r", "hamlib", "-p", port_name(), "-f", "-"),
                      &(struct process_options){.keep_input = true});
    process_write(rigcon, scratch_text("%s\nalc; swr\n", commands));
    process_wait_text(rigcon, "50\n1.50\n");
    assert_sends_data_on(hz);
    process_write(rigcon, "ptt off\n");
    process_close_input(rigcon);
    assert_int_equal(process_wait(rigcon), 0);
    assert_string_equal(rigcon->err.data, "");
    assert_false(radio->keyed);
}

static void drive_by_script(const char *option)
{
    start_radio(option);
    assert_string_equal(script("freq 7074; mode cw; filter; mode pktusb; filter"), "1200\n3000\n");
    assert_int_equal(radio->width_changes, 0);
    assert_string_equal(script("filter 2700; filter"), "2700\n");
    assert_int_equal(ic7300_width_hz(radio), 2700);
    assert_string_equal(script("filter 2750; filter; filter down; filter"), "2800\n2400\n");
    transmit_by_script("ptt on", 7074000);
    transmit_by_script("mode lsb; split on; freq-b 7074.5; mode-b pktusb; ptt on", 7074500);
    assert_int_equal(radio->vfos[0].hz, 7074000);
    assert_int_equal(radio->vfos[0].mode, IC7300_LSB);
    script("split off; mode cwr; ptt on; ptt off");
    assert_false(radio->split);
    assert_int_equal(radio->key_downs, 3);

    int fd = client_connect(rigctld_port);
    client_expect(fd, "\\get_cache\n\\chk_vfo\n", option ? "500\n1\n" : "500\n0\n");
    close(fd);
}

static void a_script_tunes_filters_splits_and_sends_data(void **state)
{
    (void)state;
    drive_by_script(NULL);
}

static void the_same_in_vfo_mode(void **state)
{
    (void)state;
    drive_by_script("--vfo");
}

/* Returns the port on which a rigcon serves the radio. */
static int start_server(void)
{
    start_radio(NULL);
    int port = process_free_port();
    struct process *rigcon =
        process_start(WORDS(RIGCON, "-r", "hamlib", "-p", port_name(), "--headless", "--listen",
                            scratch_text("%d", port)),
                      NULL);
    process_wait_text(rigcon, " connected on ");
    return port;
}

static void a_client_has_the_alc_meter_and_the_tuner(void **state)
{
    (void)state;
    int fd = client_connect(start_server());
    client_expect(fd, "M CW -1\nM PKTUSB -1\nT 1\n", "RPRT 0\nRPRT 0\nRPRT 0\n");
    client_await(fd, "l ALC\n", "0.500000\n");
    assert_int_equal(radio->width_changes, 0);
    client_expect(fd, "T 0\nU TUNER 1\n", "RPRT 0\nRPRT 0\n");
    AWAIT(radio->tuner_in)
    client_expect(fd, "G TUNE\n", "RPRT 0\n");
    AWAIT(radio->tunings == 1)
    close(fd);
}

static void a_client_tunes_filters_splits_and_sends_data(void **state)
{
    (void)state;
    const char *listen = scratch_text("127.0.0.1:%d", start_server());
    struct process *client = process_start(WORDS("rigctl", "-m", "2", "-r", listen, "-"),
                                           &(struct process_options){.keep_input = true});
    process_write(client, "F 14074000\nM PKTUSB 2700\nT 3\n");
    assert_sends_data_on(14074000);
    assert_int_equal(ic7300_width_hz(radio), 2700);
    process_write(client, "T 0\n");
    AWAIT(!radio->keyed)
    process_write(client, "S 1 VFOB\nI 14074500\nX PKTUSB -1\nT 1\n");
    assert_sends_data_on(14074500);
    assert_int_equal(radio->vfos[0].hz, 14074000);
    assert_int_equal(ic7300_width_hz(radio), 2700);
    process_write(client, "T 0\nS 0 VFOA\n");
    AWAIT(!radio->keyed && !radio->split)
    assert_int_equal(radio->key_downs, 2);
}

static void the_tuner_passes_the_transmit_gate(void **state)
{
    (void)state;
    start_radio(NULL);
    assert_int_equal(process_wait(start_script("freq 13900; tuner tune")), 1);
    assert_int_equal(radio->tunings, 0);
    assert_string_equal(script("freq 14200; tuner tune; tuner-in; tuner bypass; tuner-in"),
                        "on\noff\n");
    assert_int_equal(radio->tunings, 1);
    script("tuner-in on");
    assert_true(radio->tuner_in);
    assert_int_equal(radio->key_downs, 0);
}

static void an_unkey_that_is_refused_is_repeated(void **state)
{
    (void)state;
    start_radio(NULL);
    radio->unkeys_to_refuse = 2;
    script("ptt on; ptt off");
    assert_int_equal(radio->key_downs, 1);
    assert_false(radio->keyed);
}

static void the_console_shows_alc_and_the_widths_of_the_mode(void **state)
{
    (void)state;
    start_radio(NULL);
    struct terminal *terminal = start_console();
    terminal_wait(terminal, "Filter  1800 [2400] 3000 ");
    terminal_type(terminal, "filter 2700\r");
    terminal_wait(terminal, "Filter  1800  2400 [2700] 3000 ");
    terminal_type(terminal, "mode cw\r");
    terminal_wait(terminal, "Filter   250   500 [1200] ");
    terminal_type(terminal, "ptt on\r");
    terminal_wait(terminal, " 50%\n");
    assert_contains(terminal_screen(terminal), "\n ALC ");
}

static void an_ignored_query_costs_one_control(void **state)
{
    (void)state;
    start_radio(NULL);
    radio->ignored = IC7300_LOCK;
    struct terminal *terminal = start_console();
    terminal_wait(terminal, "when asked for 'lock'");
    terminal_type(terminal, TERM_F7 TERM_UP TERM_UP TERM_UP);
    terminal_wait(terminal, "lock: The radio does not report it");
    assert_contains(terminal_screen(terminal), "Lock       < - >");
    terminal_type(terminal, TERM_F7 "freq 14250; ptt on\r");
    AWAIT(radio->keyed)
    assert_int_equal(radio->vfos[0].hz, 14250000);
    terminal_type(terminal, TERM_ESC);
    AWAIT(!radio->keyed)
    assert_lacks(terminal_screen(terminal), "is back");
}

static void a_meter_that_stalls_while_keyed_is_asked_only_once(void **state)
{
    (void)state;
    start_radio(NULL);
    radio->ignored = IC7300_ALC;
    radio->ignored_only_keyed = true;
    struct terminal *terminal = start_console();
    terminal_type(terminal, "ptt on\r");
    AWAIT(radio->times_ignored > 0)
    terminal_type(terminal, TERM_ESC);
    terminal_wait(terminal, "when asked for 'alc'");
    AWAIT(!radio->keyed)

    int64_t times_ignored = radio->times_ignored;
    terminal_type(terminal, "ptt on\r");
    terminal_wait(terminal, "50.0 W");
    terminal_wait(terminal, " -\n");
    terminal_pump(terminal, 1000);
    terminal_type(terminal, TERM_ESC);
    AWAIT(!radio->keyed)
    assert_int_equal(radio->key_downs, 2);
    assert_int_equal(radio->times_ignored, times_ignored);
}

static void a_radio_that_is_switched_off_is_a_lost_link(void **state)
{
    (void)state;
    start_radio(NULL);
    radio->off = true;
    /* The first may connect on what the rigctld remembers; the second finds it stalled. */
    for (int i = 0; i < 2; i++) {
        struct process *rigcon = start_script("volume");
        assert_int_equal(process_wait(rigcon), 3);
        assert_contains(rigcon->err.data, "radio is on");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        radio_test(a_script_tunes_filters_splits_and_sends_data),
        radio_test(the_same_in_vfo_mode),
        radio_test(a_client_tunes_filters_splits_and_sends_data),
        radio_test(a_client_has_the_alc_meter_and_the_tuner),
        radio_test(the_tuner_passes_the_transmit_gate),
        radio_test(an_unkey_that_is_refused_is_repeated),
        radio_test(the_console_shows_alc_and_the_widths_of_the_mode),
        radio_test(an_ignored_query_costs_one_control),
        radio_test(a_meter_that_stalls_while_keyed_is_asked_only_once),
        radio_test(a_radio_that_is_switched_off_is_a_lost_link),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
