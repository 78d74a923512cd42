/* What WSJT-X 2.6.1 with Hamlib 4.5.4 sent to each simulator, from its start to its end: mode
 * "Data/Pkt", dial 14074 kHz, and Tune at 2200 Hz. Polls that only repeat are left out. */
#include "support/check.h"

#include "support/client_bench.h"

#define POLL "v\ns\nf\nm\nt\n"
#define TEST_QSY "F 14025055.000000\nf\nF 14025000.000000\nv\ns\nm\nt\n"
#define SET_MODE                                                                                   \
    "F 14025000.000000\nm\n\\get_lock_mode\nm\nM PKTUSB -1\nF "                                    \
    "14025000.000000\n\\get_lock_mode\nm\n"
#define SET_VFO_B(hz) "V VFOB\nf\nF " hz ".000000\nV VFOA\nf\nX PKTUSB -1\n"
#define SET_SPLIT_FREQ(hz) "I " hz ".000000\nX PKTUSB -1\n"

static struct client_bench *const bench = &client_bench;

struct recording {
    const char *start;
    const char *key;
    const char *unkey;
    const char *end;
};

static const struct recording split_rig = {
    "v\nf\nV VFOB\nf\nV VFOA\ns\nm\n" TEST_QSY SET_MODE
    "v\nS 1 VFOB\nV VFOB\nf\nV VFOA\n" SET_VFO_B("14023500") SET_VFO_B(
        "14025500") "t\nF 14074000.000000\nm\nv\nV VFOB\nf\nV VFOA\n" SET_VFO_B("14074500"),
    "V VFOB\nf\nV VFOA\nX PKTUSB -1\nT 1\n",
    "T 0\n",
    "T 0\nv\nS 0 VFOA\nq\n",
};

static const struct recording split_rig_with_one_vfo = {
    "v\nf\ns\nm\n" TEST_QSY SET_MODE "S 1 VFOB\n" SET_SPLIT_FREQ("14023500")
        SET_SPLIT_FREQ("14025500") "F 14074000.000000\nv\nm\n" SET_SPLIT_FREQ("14074500"),
    SET_SPLIT_FREQ("14074500") "T 1\n",
    "T 0\n",
    "T 0\nS 0 VFOA\nq\n",
};

static const struct recording split_rig_from_vfo_b = {
    "v\nV VFOA\nf\nV VFOB\nf\ns\nV VFOA\nm\nV VFOB\nm\n" TEST_QSY SET_MODE
    "v\nS 1 VFOA\n" SET_SPLIT_FREQ("14023500")
        SET_SPLIT_FREQ("14025500") "t\nF 14074000.000000\nm\nv\n" SET_SPLIT_FREQ("14074500"),
    SET_SPLIT_FREQ("14074500") "T 1\n",
    "T 0\n",
    "T 0\nv\nV VFOA\nS 0 VFOA\nV VFOB\nq\n",
};

static const struct recording fake_it = {
    "v\nf\ns\nm\n" TEST_QSY SET_MODE "F 14074000.000000\nm\n",
    "F 14074500.000000\nm\nT 1\n",
    "T 0\nF 14074000.000000\nm\n",
    "T 0\nq\n",
};

/* Hamlib waits for each reply, which takes a moment. */
static void play(const char *lines)
{
    for (const char *end; (end = strchr(lines, '\n')); lines = end + 1) {
        session_feed(&bench->sessions[0], lines, (size_t)(end - lines));
        ALL_ACCEPTED("\n");
        client_bench_run_ms(1);
    }
}

static void assert_receiving(int64_t filter_hz)
{
    client_bench_finish();
    assert_false(rig_on_air(bench->rig));
    assert_int_equal(rig_get(bench->rig, "freq"), 14074000);
    assert_int_equal(rig_get(bench->rig, "mode"), SIM_USB);
    assert_int_equal(rig_get(bench->rig, "filter"), filter_hz);
}

static void assert_input(enum mic_source source)
{
    if (controls_has(bench->station, CTL_MIC_SOURCE)) {
        assert_int_equal(rig_get(bench->rig, "mic-source"), source);
    }
}

static void replay(const struct recording *recording, const char *radio, int64_t filter_hz)
{
    client_bench_open_in_cw(radio, recording == &split_rig_from_vfo_b);
    play("\\chk_vfo\n\\dump_state\n");
    play(recording->start);
    for (int over = 0; over < 2; over++) {
        play(recording->key);
        client_bench_assert_sending(14074500, SIM_USB);
        client_bench_run_ms(12000);
        play(POLL);
        client_bench_assert_sending(14074500, SIM_USB);
        assert_int_equal(rig_get(bench->rig, "filter"), filter_hz);
        assert_input(SOURCE_LINE);
        play(recording->unkey);
        assert_contains(client_bench_ask(0, POLL), "\n14074000\nPKTUSB\n");
        assert_receiving(filter_hz);
        assert_input(SOURCE_MIC);
    }
    play(recording->end);
    client_bench_reconnect(0);
    assert_receiving(filter_hz);
    assert_int_equal(rig_get(bench->rig, "split"), 0);
    assert_int_equal(bench->station->state.failures, 0);
}

static void with_split_rig(void **state)
{
    (void)state;
    replay(&split_rig, "pegasus", 2400);
    replay(&split_rig, "jupiter", 2400);
    replay(&split_rig, "argonaut-v", 2400);
    replay(&split_rig, "trx2-kenwood", 2500);
    replay(&split_rig_with_one_vfo, "trx2-yaesu", 1000); /* No command reaches its filter. */
}

static void with_split_rig_from_vfo_b(void **state)
{
    (void)state;
    replay(&split_rig_from_vfo_b, "pegasus", 2400);
    replay(&split_rig_from_vfo_b, "argonaut-v", 2400);
    replay(&split_rig_from_vfo_b, "trx2-kenwood", 2500);
}

static void with_fake_it(void **state)
{
    (void)state;
    replay(&fake_it, "pegasus", 2400);
    replay(&fake_it, "jupiter", 2400);
    replay(&fake_it, "argonaut-v", 2400);
    replay(&fake_it, "trx2-kenwood", 2500);
    replay(&fake_it, "trx2-yaesu", 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        client_bench_test(with_split_rig),
        client_bench_test(with_split_rig_from_vfo_b),
        client_bench_test(with_fake_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
