/* Clients of a rigcon whose own radio is behind a rigctld. */
#include "support/check.h"

#include <unistd.h>

#include "sim/sim.h"
#include "support/client.h"
#include "support/ic7300.h"

/* Another process writes the trace. */
static void await_trace(const char *text)
{
    for (int ms = 0; ms < PROCESS_PATIENCE_MS && !strstr(scratch_read("trace"), text); ms += 20) {
        process_collect(20);
    }
    assert_contains(scratch_read("trace"), text);
}

static struct ic7300 *ic7300;

/* Returns a client's connection. */
static int serve_from(int radio_port)
{
    int port = process_free_port();
    struct process *rigcon = process_start(
        WORDS(RIGCON, "-r", "hamlib", "-p", scratch_text("tcp:127.0.0.1:%d", radio_port),
              "--headless", "--listen", scratch_text("%d", port), "--trace", scratch_path("trace")),
        NULL);
    process_wait_text(rigcon, " connected on ");
    return client_connect(port);
}

static int start_dummy_radio(void)
{
    int port = process_free_port();
    process_start(WORDS("rigctld", "-m", "1", "-T", "127.0.0.1", "-t", scratch_text("%d", port),
                        "-C", "ptt_type=RIGMICDATA,cache_timeout=0"),
                  NULL);
    return port;
}

static uint64_t mask_before(const char *dump, int lines_back)
{
    const char *line = strstr(dump, "\nvfo_ops=");
    assert_non_null(line);
    for (; lines_back > 0; lines_back--) {
        line = memrchr(dump, '\n', (size_t)(line - dump));
    }
    return strtoull(line + 1, NULL, 16);
}

static void alc_and_tuner_reach_the_radio(void **state)
{
    (void)state;
    enum { GET_FUNCTIONS = 6, SET_FUNCTIONS = 5, GET_LEVELS = 4, ALC_BIT = 29, TUNER_BIT = 30 };
    int radio_port = start_dummy_radio();
    int fd = serve_from(radio_port);
    int radio = client_connect(radio_port);
    client_expect(fd, "F 14074000\nU TUNER 1\nu TUNER\nl ALC\n", "RPRT 0\nRPRT 0\n1\n0.000000\n");
    client_await(radio, "u TUNER\n", "1\n");
    client_expect(fd, "T 1\n", "RPRT 0\n");
    client_await(fd, "l ALC\n", scratch_text("%s", client_ask(radio, "l ALC\n", 1)));
    client_expect(fd, "T 0\nG TUNE\n", "RPRT 0\nRPRT 0\n");
    client_expect(fd, "T 0\n", "RPRT 0\n");
    await_trace("vfo_op TUNE");
    const char *dump = client_ask(fd, "\\dump_state\nq\n", 1000);
    assert_contains(dump, "\nvfo_ops=0x1803\n");
    assert_true(mask_before(dump, GET_FUNCTIONS) & BIT(TUNER_BIT));
    assert_true(mask_before(dump, SET_FUNCTIONS) & BIT(TUNER_BIT));
    assert_true(mask_before(dump, GET_LEVELS) & BIT(ALC_BIT));
    close(radio);
    close(fd);
}

static void the_kind_of_ptt_reaches_the_radio(void **state)
{
    (void)state;
    int radio_port = start_dummy_radio();
    int fd = serve_from(radio_port);
    client_expect(fd, "F 7074000\nM USB -1\n", "RPRT 0\nRPRT 0\n");
    for (int kind = 1; kind <= 3; kind++) {
        client_expect(fd, scratch_text("T %d\n", kind), "RPRT 0\n");
        client_expect(fd, "T 0\n", "RPRT 0\n");
        await_trace(scratch_text("set_ptt %d", kind));
    }
    close(fd);
}

static void a_plain_m_in_split_reaches_the_other_vfo(void **state)
{
    (void)state;
    struct client_server far = client_serve("jupiter", WORDS("mode-b=lsb"));
    int fd = serve_from(far.port);
    const char *lines =
        "F 7074000\nM PKTUSB -1\nS 1 VFOB\nV VFOB\nI 7074500\nV VFOA\nM PKTUSB -1\nT 1\n";
    assert_lacks(client_ask(fd, lines, client_count_lines(lines)), "RPRT -");
    assert_int_equal(simulator_get(&far.radio, "keyed"), 1);
    assert_int_equal(simulator_get(&far.radio, "tx-freq"), 7074500);
    assert_int_equal(simulator_get(&far.radio, "tx-mode"), SIM_USB);
    close(fd);
}

static void the_input_is_chosen_through_two_servers(void **state)
{
    (void)state;
    static const char *const ways[] = {"M USB -1\nT 3\n", "M PKTUSB -1\nT 1\n"};
    struct client_server far = client_serve("pegasus", NULL);
    int fd = serve_from(far.port);
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        client_expect(fd, ways[i], "RPRT 0\nRPRT 0\n");
        assert_int_equal(simulator_get(&far.radio, "tx-mode"), SIM_USB);
        assert_int_equal(simulator_get(&far.radio, "filter"), 2400);
        assert_contains(simulator_command(&far.radio, "get mic-source"), "line");
        client_expect(fd, "T 0\n", "RPRT 0\n");
        simulator_wait(&far.radio, "mic-source", 0);
    }
    close(fd);
}

static int stop_ic7300(void **state)
{
    int result = scratch_teardown(state);
    ic7300_stop(ic7300);
    return result;
}

static void an_ic7300_sends_data_in_split_with_its_own_filters(void **state)
{
    (void)state;
    int port = process_free_port();
    ic7300 = ic7300_start();
    ic7300->vfos[0].mode = ic7300->vfos[1].mode = IC7300_CW;
    process_start(WORDS("rigctld", "-m", "3073", "-r", ic7300->port, "-s", "115200", "-T",
                        "127.0.0.1", "-t", scratch_text("%d", port)),
                  NULL);
    int fd = serve_from(port);
    const char *lines =
        "F 7074000\nM PKTUSB -1\nS 1 VFOB\nV VFOB\nI 7074500\nV VFOA\nM PKTUSB -1\nT 1\n";
    assert_lacks(client_ask(fd, lines, client_count_lines(lines)), "RPRT -");
    assert_true(ic7300->keyed);
    assert_int_equal(ic7300_sending_vfo(ic7300)->hz, 7074500);
    assert_int_equal(ic7300_sending_vfo(ic7300)->mode, IC7300_USB);
    assert_true(ic7300_sending_vfo(ic7300)->data);
    client_expect(fd, "T 0\nf\n", "RPRT 0\n7074000\n");
    assert_int_equal(ic7300->width_changes, 0);
    close(fd);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(alc_and_tuner_reach_the_radio),
        scratch_test(the_kind_of_ptt_reaches_the_radio),
        scratch_test(a_plain_m_in_split_reaches_the_other_vfo),
        scratch_test(the_input_is_chosen_through_two_servers),
        cmocka_unit_test_setup_teardown(an_ic7300_sends_data_in_split_with_its_own_filters,
                                        scratch_setup, stop_ic7300),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
