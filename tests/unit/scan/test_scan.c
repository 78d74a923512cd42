/* Scanning against the simulators, on a simulated clock. */
#include "support/check.h"

#include "scan/scan.h"
#include "support/rig.h"

static const struct scan_plan over_range = {.grid = {14000000, 500, 141},
                                            .threshold = 500,
                                            .pause_us = 2 * US_PER_S,
                                            .passes = 1,
                                            .settle_us = -1};

static struct rig *rig;
static struct scan scan;
static struct error error;
static struct memory_list memories;

static int tidy(void **state)
{
    (void)state;
    scan_free(&scan);
    memory_free(&memories);
    rig_destroy(rig);
    return 0;
}

static void remember(int64_t hz, enum mode mode, bool skip)
{
    memory_append(&memories, &(struct memory){.number = (int32_t)memories.count,
                                              .freq_hz = hz,
                                              .mode = memory_mode_of(mode),
                                              .filter_hz = 900,
                                              .skip = skip});
}

static bool start(const char *radio, struct scan_plan plan)
{
    rig = rig_start(radio);
    rig_command(rig, "fading off");
    assert_true(rig_set(rig, CTL_FREQ_A, 14100000) && rig_set(rig, CTL_MODE_A, MODE_CW));
    while (station_ask_stepping(&rig->station, 0, &error) == ASYNC_WAIT) {
        rig_step(rig, NEVER);
    }
    return scan_start(&scan, &rig->station, &plan, &memories, &error);
}

/* The frequency of the next signal, or 0 at the end. */
static int64_t next_signal(void)
{
    bool found;
    int64_t end_us = rig->now_us + 120 * US_PER_S;
    while (!(found = scan_take_find(&scan, &rig->station)) &&
           scan_follow(&scan, &rig->station) == STEPPER_BUSY) {
        assert_true(rig->now_us < end_us);
        rig_step(rig, end_us);
    }
    assert_true(rig_settle(rig));
    return found ? rig_get(rig, "freq") : 0;
}

static void a_range_scan_pauses_once_on_each_signal_and_goes_back(void **state)
{
    (void)state;
    assert_true(start("argonaut-v", over_range));
    assert_int_equal(next_signal(), 14010000);
    assert_int_equal(next_signal(), 14025000);
    int64_t found_us = rig->now_us;
    while (rig_get(rig, "freq") == 14025000) {
        assert_int_equal(scan_follow(&scan, &rig->station), STEPPER_BUSY);
        rig_step(rig, NEVER);
    }
    assert_in_range(rig->now_us - found_us, 1800 * US_PER_MS, 2200 * US_PER_MS);
    assert_int_equal(next_signal(), 14040000);
    assert_int_equal(next_signal(), 14060000);
    assert_int_equal(next_signal(), 0);
    assert_int_equal(rig_get(rig, "freq"), 14100000);
}

static void the_threshold_and_skip_apply_in_a_range(void **state)
{
    (void)state;
    struct scan_plan plan = over_range;
    plan.threshold = 850;
    plan.pause_us = SCAN_HOLD;
    remember(14025000, MODE_CW, true);
    assert_true(start("pegasus", plan));
    assert_int_equal(next_signal(), 14040000);
    assert_int_equal(next_signal(), 0);
    assert_int_equal(rig_get(rig, "freq"), 14040000);
}

static void a_memory_scan_honours_skip_and_stays_when_stopped(void **state)
{
    (void)state;
    struct scan_plan plan = over_range;
    plan.of_memories = true;
    plan.passes = PASSES_ENDLESS;
    remember(7030000, MODE_CW, false);
    remember(7010000, MODE_CW, true);
    remember(7050000, MODE_CW, false);
    remember(145500000, MODE_FM, false);
    remember(14195000, MODE_USB, false);
    assert_true(start("jupiter", plan));
    for (int pass = 0; pass < 2; pass++) {
        assert_int_equal(next_signal(), 7030000);
        assert_int_equal(next_signal(), 14195000);
    }
    station_stop(&rig->station);
    assert_int_equal(next_signal(), 0);
    assert_int_equal(rig_get(rig, "freq"), 14195000);
    assert_int_equal(rig_get(rig, "filter"), 900);
    assert_int_equal(tuning_mode(&rig->station), MODE_USB);
}

static void a_finished_memory_scan_puts_the_mode_back(void **state)
{
    (void)state;
    struct scan_plan plan = over_range;
    plan.of_memories = true;
    remember(14195000, MODE_USB, false);
    assert_true(start("pegasus", plan));
    assert_int_equal(next_signal(), 14195000);
    assert_int_equal(next_signal(), 0);
    assert_int_equal(rig_get(rig, "freq"), 14100000);
    assert_int_equal(rig_get(rig, "filter"), 600);
    assert_int_equal(tuning_mode(&rig->station), MODE_CW);
}

static void a_transmission_on_another_frequency_comes_back_to_the_signal(void **state)
{
    (void)state;
    const struct tx_request elsewhere = {.kind = TX_PTT, .freq_hz = 14012000};
    assert_true(start("argonaut-v", over_range));
    assert_int_equal(next_signal(), 14010000);
    assert_true(station_transmit(&rig->station, &elsewhere, &error));
    assert_true(rig_settle(rig) && rig_on_air(rig));
    assert_int_equal(rig_get(rig, "freq"), 14012000);
    station_unkey(&rig->station);
    assert_true(rig_settle(rig) && !rig_on_air(rig));
    assert_int_equal(rig_get(rig, "freq"), 14010000);
}

static void nothing_to_scan_is_refused(void **state)
{
    (void)state;
    struct scan_plan plan = over_range;
    plan.of_memories = true;
    remember(7030000, MODE_CW, true);
    assert_false(start("pegasus", plan));
    assert_contains(error.text, "no memory to scan");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_range_scan_pauses_once_on_each_signal_and_goes_back, tidy),
        cmocka_unit_test_teardown(the_threshold_and_skip_apply_in_a_range, tidy),
        cmocka_unit_test_teardown(a_memory_scan_honours_skip_and_stays_when_stopped, tidy),
        cmocka_unit_test_teardown(a_finished_memory_scan_puts_the_mode_back, tidy),
        cmocka_unit_test_teardown(a_transmission_on_another_frequency_comes_back_to_the_signal,
                                  tidy),
        cmocka_unit_test_teardown(nothing_to_scan_is_refused, tidy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
