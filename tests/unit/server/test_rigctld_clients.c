/* What each well-known program sends to a rigctld, in its own order and spelling. */
#include "support/check.h"

#include "support/client_bench.h"

static struct client_bench *const bench = &client_bench;

static void open_as_hamlib(const char *radio)
{
    client_bench_open(radio);
    DIALOGUE("\\get_powerstat\n\\chk_vfo\n", "1\n0\n");
    const char *dump = client_bench_ask(0, "\\dump_state\n");
    assert_memory_equal(dump, "1\n2\n0\n", 6);
    assert_contains(dump, "\nptt_type=0x5\n");
    assert_string_equal(dump + strlen(dump) - 6, "\ndone\n");
    DIALOGUE("+\\stream_caps\n", "RPRT -11\n");
    ALL_ACCEPTED("v\nf\ns\nm\nl KEYSPD\n");
}

static void assert_sends_on(const char *key, int64_t hz)
{
    ACCEPTED(key);
    client_bench_assert_sending(hz, SIM_USB);
    DIALOGUE("t\n", "1\n");
}

static void assert_unkeys(void)
{
    DIALOGUE("T 0\nt\n", "RPRT 0\n0\n");
    assert_false(rig_on_air(bench->rig));
}

static void wsjtx(void **state)
{
    (void)state;
    for (size_t i = 0; i < CLIENT_BENCH_TRANSCEIVERS; i++) {
        open_as_hamlib(client_bench_transceivers[i]);
        bool coarse = controls_of(bench->station, CTL_FREQ_A).step == 10;
        DIALOGUE("F 14074055.000000\nf\n", coarse ? "RPRT 0\n14074060\n" : "RPRT 0\n14074055\n");
        for (int twice = 0; twice < 2; twice++) {
            DIALOGUE("F 14074000.000000\n\\get_lock_mode\nM PKTUSB -1\n",
                     "RPRT 0\n0\nRPRT 0\nRPRT 0\n");
        }
        assert_contains(client_bench_ask(0, "S 0 VFOA\nv\ns\nf\nm\n"),
                        "RPRT 0\nVFOA\n0\nVFOA\n14074000\nPKTUSB\n");
        ACCEPTED("F 14074500.000000\n"); /* "Fake It" */
        assert_sends_on("T 1\n", 14074500);
        ALL_ACCEPTED("l STRENGTH\nv\ns\nf\nm\n");
        assert_unkeys();
        ACCEPTED("F 14074000.000000\n");
        client_bench_finish();
        assert_int_equal(rig_get(bench->rig, "freq"), 14074000);
        assert_int_equal(bench->station->state.failures, 0);
    }
}

static void wsjtx_in_split(void **state)
{
    (void)state;
    for (size_t i = 0; i < 3; i++) {
        open_as_hamlib(client_bench_transceivers[i]);
        ALL_ACCEPTED("F 14074000\nM PKTUSB -1\nS 1 VFOB\nI 14073500.000000\nX PKTUSB -1\n");
        assert_contains(client_bench_ask(0, "s\ni\nx\n"), "1\nVFOB\n14073500\nPKTUSB\n");
        assert_sends_on("T 3\n", 14073500);
        if (controls_has(bench->station, CTL_SWR)) {
            client_bench_run_ms(1000);
            assert_true(strtod(client_bench_ask(0, "l SWR\n"), NULL) >= 1);
            assert_true(strtod(client_bench_ask(0, "l RFPOWER_METER\n"), NULL) > 0);
        }
        assert_unkeys();
    }
}

static void fldigi(void **state)
{
    (void)state;
    for (size_t i = 0; i < CLIENT_BENCH_TRANSCEIVERS; i++) {
        open_as_hamlib(client_bench_transceivers[i]);
        ALL_ACCEPTED("f\nT 0\nf\nm\nF 14070000.000000\nM USB 2400\n");
        assert_sends_on("T 2\n", 14070000);
        assert_unkeys();
        assert_sends_on("T 3\n", 14070000);
        assert_unkeys();
    }
}

static void tlf(void **state)
{
    (void)state;
    for (size_t i = CLIENT_BENCH_TRANSCEIVERS; i-- > 0;) {
        open_as_hamlib(client_bench_transceivers[i]);
        ALL_ACCEPTED("F 7025000.000000\nM CW -1\nJ 0\nL KEYSPD 30\n");
        assert_contains(client_bench_ask(0, "v\nf\nm\n"), "VFOA\n7025000\nCW\n");
    }
    ACCEPTED("\\send_morse TEST N0CALL\n");
    client_bench_finish();
    assert_string_equal(client_bench_heard(30), "TEST N0CALL");
    DIALOGUE("\\send_morse 00000\n\\stop_morse\n", "RPRT 0\nRPRT 0\n");
    client_bench_finish();
    assert_string_equal(client_bench_heard(30), "");
}

static void cqrlog(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    DIALOGUE("+\\chk_vfo\n", "ChkVFO: 0\n");
    const char *caps = client_bench_ask(0, "+\\dump_caps\n");
    assert_contains(caps, "\nHamlib version:\tHamlib 4.5");
    assert_contains(caps, "\nCan get VFO:\tY\n");
    assert_contains(caps, "\nCan set Power Stat:\tN\n");
    assert_contains(caps, "\nCan send Morse:\tY\n");
    assert_contains(caps, "\nCan send Voice:\tN\nOverall backend warnings: 0\nRPRT 0\n");
    DIALOGUE("+f +m +v\n", "get_freq:\nFrequency: 14025000\nRPRT 0\nget_mode:\nMode: CW\n"
                           "Passband: 600\nRPRT 0\nget_vfo:\nVFO: VFOA\nRPRT 0\n");
    ALL_ACCEPTED("+\\set_freq 7025000\n+\\set_mode CW 500\n+\\set_vfo VFOA\n+\\set_xit 0\n"
                 "+\\set_ptt 0\n+\\set_func NR 1\n+\\set_powerstat 1\n");
    DIALOGUE("+\\set_rig 0\n", "RPRT -11\n");
    assert_string_equal(client_bench_ask(1, "L KEYSPD 25\nbCQ CQ CQ\n"), "RPRT 0\nRPRT 0\n");
    client_bench_run_ms(1350);
    DIALOGUE("+\\stop_morse\n", "stop_morse:\nRPRT 0\n");
    client_bench_finish();
    assert_string_equal(client_bench_heard(25), "CQ");
    assert_string_equal(client_bench_ask(1, "bTU TU\n"), "RPRT 0\n");
    client_bench_run_ms(700);
    assert_string_equal(client_bench_ask(1, "b\xFF\nb    \n"), "RPRT 0\nRPRT 0\n");
    client_bench_finish();
    assert_string_equal(client_bench_heard(25), "TU");
}

static void not1mm(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    DIALOGUE("+\\set_vfo_opt 1\n", "set_vfo_opt: 1\nRPRT 0\n");
    DIALOGUE("+v\n", "get_vfo:\nVFO: VFOA\nRPRT 0\n");
    DIALOGUE("+F VFOA 7025000\n+f VFOA\n",
             "set_freq: VFOA 7025000\nRPRT 0\nget_freq: VFOA\nFrequency: 7025000\nRPRT 0\n");
    DIALOGUE("+M VFOA CW 0\n+m VFOA\n",
             "set_mode: VFOA CW 0\nRPRT 0\nget_mode: VFOA\nMode: CW\nPassband: 450\nRPRT 0\n");
    assert_contains(client_bench_ask(0, "+M VFOA ?\n"), " CW AM FM PKTLSB PKTUSB FM-D \nRPRT 0\n");
    assert_contains(client_bench_ask(0, "+l VFOA RFPOWER\n"), "get_level: VFOA RFPOWER\n0.");
    DIALOGUE("+T VFOA 1\n+t VFOA\n", "set_ptt: VFOA 1\nRPRT 0\nget_ptt: VFOA\nPTT: 1\nRPRT 0\n");
    ALL_ACCEPTED("+T VFOA 0\n+L VFOA KEYSPD 32\n");
    client_bench_heard(32);
    DIALOGUE("+b cq test\n", "send_morse: cq test\nRPRT 0\n");
    client_bench_finish();
    assert_string_equal(client_bench_heard(32), "CQ TEST");
    DIALOGUE("+\\stop_morse\n", "stop_morse:\nRPRT 0\n");
    assert_string_equal(client_bench_ask(1, "\\chk_vfo\n"), "0\n");
}

static void gpredict(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    DIALOGUE("\\set_vfo_opt 1\n\\chk_vfo\n", "RPRT 0\n1\n");
    ACCEPTED("S currVFO 1 1\n");
    DIALOGUE("F currVFO   29450000\nf currVFO\n", "RPRT 0\n29450000\n");
    DIALOGUE("I currVFO   21250000\ni currVFO\n", "RPRT 0\n21250000\n");
    DIALOGUE("\x8B\nAOS\nLOS\nt currVFO\n", "RPRT -11\nRPRT -11\nRPRT -11\n0\n");
    client_bench_reconnect(0);
    DIALOGUE("T 1\nq\n", "RPRT 0\nRPRT 0\n");
    client_bench_reconnect(0);
    client_bench_run_ms(3000);
    assert_true(rig_on_air(bench->rig));
    assert_int_equal(rig_get(bench->rig, "tx-freq"), 21250000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        client_bench_test(wsjtx),    client_bench_test(wsjtx_in_split), client_bench_test(fldigi),
        client_bench_test(tlf),      client_bench_test(cqrlog),         client_bench_test(not1mm),
        client_bench_test(gpredict),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
