/* The band scope and the SWR sweep against the simulators, on a simulated clock. */
#include "support/check.h"

#include "scan/sweep.h"
#include "sim/band.h"
#include "support/rig.h"

static const struct freq_range twenty = {14000000, 14350000};
static const char *const receivers[] = {"pegasus", "jupiter", "argonaut-v", "trx2-kenwood",
                                        "trx2-yaesu"};

static struct rig *rig;
static const struct sweep *sweep;

static int tidy(void **state)
{
    (void)state;

    if (rig) {
        rig_destroy(rig);
    }
    rig = NULL;
    return 0;
}

static void open_radio(const char *name, int64_t hz, enum mode mode)
{
    tidy(NULL);
    rig = rig_start(name);
    sweep = &station_state(&rig->station)->sweep;
    assert_true(rig_set(rig, CTL_FREQ_A, hz) && rig_set(rig, CTL_MODE_A, mode));
}

static void start(const struct sweep_kind *kind, struct freq_range range, int64_t step_hz)
{
    struct error error;
    struct sweep_plan plan = {.kind = kind, .passes = 1, .settle_us = -1};
    for (int64_t since_us = rig->now_us;
         station_ask_stepping(&rig->station, since_us, &error) == ASYNC_WAIT;) {
        rig_step(rig, NEVER);
    }
    assert_true(kind->lay_out(&rig->station, range, step_hz, &plan.grid, &error));
    assert_true(station_sweep(&rig->station, &plan, &error));
}

/* Steps until it is over, or has read that many points. Any carrier must be low and in the band. */
static enum stepper_result run_to(size_t points)
{
    int64_t end_us = rig->now_us + 600 * US_PER_S;
    for (;;) {
        if (!sweep->stepper.running || sweep->done == points) {
            return sweep->stepper.result;
        }
        if (rig_get(rig, "keyed")) {
            int64_t half_hz = tuning_mode(&rig->station) == MODE_FM ? 8000 : 1;
            int64_t hz = rig_get(rig, "tx-freq");
            assert_true(band_allows(rig->station.state.options.region,
                                    (struct freq_range){hz - half_hz, hz + half_hz}));
            assert_int_equal(hz, grid_hz(&sweep->plan.grid, sweep->at));
            assert_true(rig->station.state.values.now[CTL_POWER] <= 5);
        }
        assert_true(rig->now_us < end_us);
        rig_step(rig, end_us);
    }
}

static enum stepper_result finish(void)
{
    enum stepper_result result = run_to(SIZE_MAX);
    rig_settle(rig);
    assert_false(rig_on_air(rig));
    return result;
}

static void assert_peaks_are_the_signals(struct freq_range range)
{
    const struct grid *grid = &sweep->plan.grid;
    bool marks[1024];
    size_t count = 0;
    size_t at = 0;
    const struct sim_signal *signals = sim_band_signals(&count);
    assert_true(grid->count <= COUNT_OF(marks));
    sweep_mark(sweep, marks);
    for (size_t i = 0; i < count; i++) {
        if (signals[i].hz > range.low_hz && signals[i].hz < range.high_hz) {
            while (at < grid->count && !marks[at]) {
                at++;
            }
            int64_t hz = sim_band_centre_hz(&signals[i]);
            assert_in_range(grid_hz(grid, at++), hz - grid->step_hz, hz + grid->step_hz);
        }
    }
    assert_null(memchr(marks + at, true, grid->count - at));
}

static void each_signal_is_found_within_a_step(void **state)
{
    (void)state;
    static const enum mode modes[] = {MODE_CW, MODE_USB, MODE_LSB};
    for (size_t i = 0; i < COUNT_OF(receivers) * COUNT_OF(modes) * 2; i++) {
        open_radio(receivers[i / 6], 14100000, modes[i % 3]);
        start(&sweep_scope, twenty, i % 2 ? 1000 : 0);
        assert_int_equal(finish(), STEPPER_DONE);
        assert_peaks_are_the_signals(twenty);
    }
}

static void a_slow_agc_is_waited_for(void **state)
{
    (void)state;
    open_radio("pegasus", 14100000, MODE_CW);
    rig_command(rig, "agc-settle-ms 150");
    rig_command(rig, "fading off");
    start(&sweep_scope, twenty, 0);
    assert_int_equal(finish(), STEPPER_DONE);
    assert_true(sweep->levels[grid_nearest(&sweep->plan.grid, 14202000)] < 400);
}

static void every_setting_is_put_back_however_it_ends(void **state)
{
    (void)state;
    static const enum mode modes[] = {MODE_CW, MODE_USB, MODE_AM};
    for (size_t i = 0; i < COUNT_OF(receivers) * COUNT_OF(modes) * 2; i++) {
        if (modes[i % 3] == MODE_AM && i / 6 > 2) {
            continue;
        }
        open_radio(receivers[i / 6], 7123450, modes[i % 3]);
        bool has_pbt = controls_has(&rig->station, CTL_PBT);
        assert_true(!has_pbt || rig_set(rig, CTL_PBT, 300));
        bool has_volume = controls_has(&rig->station, CTL_VOLUME);
        assert_true(!has_volume || rig_set(rig, CTL_VOLUME, 35));
        static const char *const names[] = {
            "freq",           "mode", "filter", "volume", "agc", "pbt", "voice-filter-index",
            "cw-filter-index"};
        int64_t values[COUNT_OF(names)] = {0};
        for (size_t n = 0; n < COUNT_OF(names); n++) {
            sim_get(rig->sim, names[n], &values[n]);
        }
        start(&sweep_scope, (struct freq_range){14000000, 14010000}, 1000);
        run_to(3);
        assert_int_equal(rig->station.state.values.now[CTL_VOLUME], 0);
        if (i % 2) {
            station_stop(&rig->station);
        }
        assert_int_equal(finish(), i % 2 ? STEPPER_STOPPED : STEPPER_DONE);
        for (size_t n = 0; n < COUNT_OF(names); n++) {
            int64_t value = 0;
            sim_get(rig->sim, names[n], &value);
            assert_int_equal(value, values[n]);
        }
    }
}

static void what_the_operator_changes_meanwhile_stays(void **state)
{
    (void)state;
    struct error error;
    open_radio("pegasus", 14100000, MODE_CW);
    start(&sweep_scope, twenty, 0);
    run_to(3);
    assert_true(station_set(&rig->station, CTL_VOLUME, 55, &error));
    assert_true(station_jump(&rig->station, 7030000, &error));
    assert_int_equal(finish(), STEPPER_STOPPED);
    assert_int_equal(rig->station.state.values.now[CTL_VOLUME], 55);
    assert_int_equal(rig_get(rig, "freq"), 7030000);
    assert_int_equal(rig_get(rig, "filter"), 600);
    assert_int_equal(rig_get(rig, "mode"), SIM_CW);
}

static void ptt_during_a_sweep_keys_on_the_operators_frequency(void **state)
{
    (void)state;
    struct error error;
    open_radio("jupiter", 14250000, MODE_USB);
    start(&sweep_scope, twenty, 0);
    run_to(10);
    assert_true(station_transmit(&rig->station, &(struct tx_request){.kind = TX_PTT}, &error));
    station_tick(&rig->station, rig->now_us);
    assert_int_equal(sweep->stepper.result, STEPPER_STOPPED);
    while (!rig_get(rig, "transmitting")) {
        assert_int_equal(rig->station.state.failures, 0);
        rig_step(rig, NEVER);
    }
    assert_int_equal(rig_get(rig, "tx-freq"), 14250000);
}

static void the_swr_sweep_finds_the_resonance(void **state)
{
    (void)state;
    static const struct freq_range forty = {7000000, 7200000};
    for (size_t i = 0; i < 6; i++) {
        struct freq_range range = i % 2 ? forty : twenty;
        open_radio(receivers[i / 2], 14020000, MODE_USB);
        rig->station.state.options.region = REGION_1;
        rig->station.state.options.band_guard = false;
        if (rig->station.state.radio.caps
                .stateless) { /* At 5 W, whole watts would show no reflection. */
            rig_command(rig, "power-meter voltage");
            assert_true(rig_set(rig, CTL_METER_LAW, LAW_VOLTAGE));
        }
        assert_true(rig_set(rig, CTL_SPLIT, 1));
        start(&sweep_swr, range, i % 2 ? 4000 : 0);
        assert_int_equal(finish(), STEPPER_DONE);
        const struct grid *grid = &sweep->plan.grid;
        bool marks[64];
        int64_t hz = sim_band_resonance_hz(range.low_hz);
        assert_in_range(grid_hz(grid, sweep_mark(sweep, marks)), hz - grid->step_hz,
                        hz + grid->step_hz);
        assert_int_equal(rig_get(rig, "key-downs"), grid->count);
        assert_int_equal(rig_get(rig, "freq"), 14020000);
        assert_int_equal(rig_get(rig, "mode"), SIM_USB);
        assert_int_equal(rig_read(rig, CTL_SPLIT), 1);
        assert_int_equal(rig->station.state.values.now[CTL_POWER], i < 2 ? 50 : 0);
    }
}

static void the_swr_sweep_keeps_to_the_band(void **state)
{
    (void)state;
    struct error error;
    struct grid grid;
    open_radio("argonaut-v", 7100000, MODE_LSB);
    rig->station.state.options.region = REGION_1;
    rig->station.state.options.band_guard = false;
    assert_false(
        sweep_swr.lay_out(&rig->station, (struct freq_range){7100000, 7250000}, 0, &grid, &error));
    assert_contains(error.text, "not inside one amateur band");
    assert_false(
        sweep_swr.lay_out(&rig->station, (struct freq_range){5351500, 5366500}, 0, &grid, &error));
    assert_contains(error.text, "in FM, would not stay inside");
}

static void the_swr_sweep_goes_no_further_than_the_limit(void **state)
{
    (void)state;
    open_radio("argonaut-v", 14150000, MODE_USB);
    rig->station.state.options.swr_limit = 150;
    start(&sweep_swr, twenty, 0);
    assert_int_equal(finish(), STEPPER_FAILED);
    assert_contains(sweep->stepper.error.text, "over the limit of 1.5");
    int over = 0;
    for (size_t i = 0; i < sweep->plan.grid.count; i++) {
        over += sweep->levels[i] > 150;
    }
    assert_int_equal(over, 2);
    assert_in_range(sweep->done, 13, 17);

    open_radio("pegasus", 14150000, MODE_USB);
    rig_command(rig, "force-swr 900");
    start(&sweep_swr, twenty, 0);
    enum stepper_result result = finish();
    assert_true(result == STEPPER_STOPPED || result == STEPPER_FAILED);
    rig_run_ms(rig, 2000);
    assert_int_equal(rig_get(rig, "key-downs"), 1);
}

static void a_stop_at_any_moment_ends_the_swr_sweep_for_good(void **state)
{
    (void)state;
    for (int steps = 1; steps < 400; steps += 7) {
        open_radio(receivers[steps % 3], 14200000, MODE_USB);
        start(&sweep_swr, twenty, 0);
        for (int i = 0; i < steps && sweep->stepper.running; i++) {
            rig_step(rig, NEVER);
        }
        uint64_t serial = rig->station.state.tx.serial;
        station_stop(&rig->station);
        assert_int_equal(finish(), STEPPER_STOPPED);
        rig_run_ms(rig, 1000);
        assert_int_equal(rig->station.state.tx.serial, serial);
        assert_false(rig_on_air(rig));
        assert_int_equal(rig_get(rig, "freq"), 14200000);
        assert_int_equal(rig_get(rig, "mode"), SIM_USB);
    }
}

static void leaving_in_the_middle_of_a_sweep_puts_the_settings_back(void **state)
{
    (void)state;
    open_radio("argonaut-v", 7123450, MODE_CW);
    start(&sweep_scope, twenty, 0);
    run_to(3);
    rig_leave(rig);
    assert_int_equal(rig_get(rig, "freq"), 7123450);
    assert_false(sweep->stepper.running);
}

static void tuning_during_a_carrier_of_the_swr_sweep_stays(void **state)
{
    (void)state;
    struct error error;
    open_radio("jupiter", 14200000, MODE_USB);
    start(&sweep_swr, twenty, 0);
    while (station_state(&rig->station)->tx.phase != PHASE_ON) {
        assert_true(sweep->stepper.running);
        rig_step(rig, NEVER);
    }
    assert_true(station_jump(&rig->station, 14250000, &error));
    rig_run_ms(rig, 2000);
    assert_int_equal(sweep->stepper.result, STEPPER_STOPPED);
    assert_false(rig_on_air(rig));
    assert_int_equal(rig_get(rig, "freq"), 14250000);
    assert_int_equal(rig_get(rig, "mode"), SIM_USB);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_signal_is_found_within_a_step),
        cmocka_unit_test(a_slow_agc_is_waited_for),
        cmocka_unit_test(every_setting_is_put_back_however_it_ends),
        cmocka_unit_test(what_the_operator_changes_meanwhile_stays),
        cmocka_unit_test(ptt_during_a_sweep_keys_on_the_operators_frequency),
        cmocka_unit_test(the_swr_sweep_finds_the_resonance),
        cmocka_unit_test(the_swr_sweep_keeps_to_the_band),
        cmocka_unit_test(the_swr_sweep_goes_no_further_than_the_limit),
        cmocka_unit_test(a_stop_at_any_moment_ends_the_swr_sweep_for_good),
        cmocka_unit_test(leaving_in_the_middle_of_a_sweep_puts_the_settings_back),
        cmocka_unit_test(tuning_during_a_carrier_of_the_swr_sweep_stays),
    };
    return cmocka_run_group_tests(tests, NULL, tidy);
}
