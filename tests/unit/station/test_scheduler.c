/* What goes on the wire, and when. */
#include "support/check.h"

#include "support/rig.h"

static size_t times_sent(const struct rig *rig, const char *bytes)
{
    size_t count = 0;
    for (size_t at = 0; at + strlen(bytes) <= rig->sent.length; at++) {
        count += memcmp(rig->sent.data + at, bytes, strlen(bytes)) == 0;
    }
    return count;
}

static void a_script_asks_only_what_it_needs(void **state)
{
    (void)state;
    struct rig *rig = rig_start("jupiter");
    rig_read(rig, CTL_FREQ_A);
    rig_run_ms(rig, 5000);
    assert_string_equal(rig->sent.data, "?V\r?A\r");
    rig_destroy(rig);
}

static void a_burst_of_sets_shows_at_once_and_collapses_to_the_newest(void **state)
{
    (void)state;
    struct rig *rig = rig_start("argonaut-v");
    struct error error;
    rig->station.state.options.polls_continuously = true;
    rig_run_ms(rig, 3000);
    for (int64_t hz = 7000010; hz <= 7001000; hz += 10) {
        assert_true(values_set(&rig->station, CTL_FREQ_A, hz, &error));
        rig_run_ms(rig, 5);
        assert_int_equal(tuning_freq(&rig->station), hz);
    }
    assert_false(values_confirmed(&rig->station, CTL_FREQ_A));
    rig_run_ms(rig, 150);
    assert_int_equal(rig_get(rig, "freq"), 7001000);
    assert_in_range(times_sent(rig, "*A"), 2, 8);
    assert_true(rig_settle(rig) && values_confirmed(&rig->station, CTL_FREQ_A));
    rig_destroy(rig);
}

static void endless_tuning_does_not_hide_the_microphone(void **state)
{
    (void)state;
    struct rig *rig = rig_start("argonaut-v");
    struct error error;
    rig->station.state.options.polls_continuously = true;
    rig_run_ms(rig, 3000);
    rig_command(rig, "mic-ptt on");
    for (int i = 0; i < 500; i++) {
        values_set(&rig->station, CTL_FREQ_A, 14030000 + 10 * i, &error);
        rig_run_ms(rig, 10);
    }
    assert_true(transmit_on_air(&rig->station));
    rig_destroy(rig);
}

static void a_pegasus_is_tuned_without_waiting_for_its_meter(void **state)
{
    (void)state;
    struct rig *rig = rig_start("pegasus");
    struct error error;
    rig->station.state.options.polls_continuously = true;
    rig_run_ms(rig, 2000);
    rig_command(rig, "lose 1");
    rig_run_ms(rig, 100);
    assert_true(values_set(&rig->station, CTL_FREQ_A, 14030000, &error));
    rig_run_ms(rig, 3);
    assert_int_equal(rig_get(rig, "freq"), 14030000);
    rig_destroy(rig);
}

static void time_outs_follow_the_round_trip_of_a_remote_port(void **state)
{
    (void)state;
    struct rig *rig = rig_create("jupiter", "jupiter");
    rig->station.link.remote = rig->station.state.options.polls_continuously = true;
    link_port_opened(&rig->station);
    assert_true(rig_connect(rig));
    for (int latency_ms = 100; latency_ms <= 1500; latency_ms += 200) {
        rig_command(rig, "latency-us %d", latency_ms * 1000);
        rig_run_ms(rig, 10000);
    }
    assert_true(rig_set(rig, CTL_FREQ_A, 7030000));
    assert_int_equal(rig->station.state.failures, 0);
    rig_destroy(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_script_asks_only_what_it_needs),
        cmocka_unit_test(a_burst_of_sets_shows_at_once_and_collapses_to_the_newest),
        cmocka_unit_test(endless_tuning_does_not_hide_the_microphone),
        cmocka_unit_test(a_pegasus_is_tuned_without_waiting_for_its_meter),
        cmocka_unit_test(time_outs_follow_the_round_trip_of_a_remote_port),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
