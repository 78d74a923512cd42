/* What a console in another process relies on: a copy of the state answers the questions, and all
 * requests pass one function. */
#include "support/check.h"

#include "station/state/radio_facts.h"
#include "support/rig.h"

static struct rig *rig;
static int forwarded;

static int tidy(void **state)
{
    (void)state;
    if (rig) {
        rig_destroy(rig);
    }
    rig = NULL;
    return 0;
}

/* Passes the request to the real station, and mirrors the state that results. */
static enum async_status forward(struct station *station, const struct station_request *request,
                                 struct error *error)
{
    forwarded++;
    enum async_status status = rig->station.serve(&rig->station, request, error);
    station->state = rig->station.state;
    return status;
}

static void a_stand_in_with_only_a_state_works_the_radio(void **state)
{
    (void)state;
    static struct station stand_in = {.serve = forward};
    struct error error;
    struct sweep_plan plan = {.kind = &sweep_scope, .passes = 1, .settle_us = -1};
    rig = rig_console("jupiter", "");
    assert_true(station_go_to_band(&stand_in, band_by_name("40m"), &error));
    assert_true(station_jump(&stand_in, 7150000, &error));
    assert_true(station_set(&stand_in, CTL_MODE_A, MODE_LSB, &error));
    assert_int_equal(tuning_freq(&stand_in), 7150000);
    assert_true(station_transmit(&stand_in, &(struct tx_request){.kind = TX_PTT}, &error));
    assert_false(station_settled(&stand_in));
    assert_true(rig_settle(rig) && rig_on_air(rig));
    station_stop(&stand_in);
    assert_true(station_state(&stand_in)->tx.unkeying);
    assert_true(rig_settle(rig) && !rig_on_air(rig));

    assert_true(station_set_option(&stand_in, STATION_NO_TX, true, &error));
    assert_false(station_transmit(&stand_in, &(struct tx_request){.kind = TX_PTT}, &error));
    assert_contains(error.text, "no-tx");

    assert_true(sweep_scope.lay_out(&stand_in, (struct freq_range){7000000, 7020000}, 1000,
                                    &plan.grid, &error));
    assert_true(station_sweep(&stand_in, &plan, &error));
    rig_run_ms(rig, 10000);
    assert_int_equal(rig->station.state.sweep.passes, 1);
    assert_int_equal(rig_get(rig, "freq"), 7150000);
    assert_int_equal(forwarded, 8);
}

static void a_copy_of_the_state_judges_a_beacon_text_by_itself(void **state)
{
    (void)state;
    static struct station_state copy;
    struct text_facts before;
    struct text_facts after;
    struct error error;
    rig = rig_console("tx136", "");
    assert_true(emission_check_text(&rig->station, "test", &before, &error));
    copy = rig->station.state;
    tidy(NULL);
    assert_true(emission_check_text(station_of_state(&copy), "test", &after, &error));
    assert_true(before.round_ms > 0);
    assert_int_equal(after.round_ms, before.round_ms);
    assert_true(link_lively(station_of_state(&copy)));
}

static void lists_that_a_driver_has_read_are_copied_into_the_state(void **state)
{
    (void)state;
    static const struct radio_driver driver = {.state_size =
                                                   sizeof(struct control_list[MODE_UNKNOWN + 1])};
    static struct control_list lists[MODE_UNKNOWN + 1] = {[MODE_CW] = {{250, 500}, 2}};
    static struct radio radio = {.driver = &driver, .state = lists};
    static struct radio_facts facts;
    radio.caps.controls[CTL_FILTER] =
        (struct control_caps){.values = lists[MODE_CW].values, .value_count = 2, .by_mode = lists};
    radio_facts_take(&facts, &radio);
    memset(lists, 0, sizeof lists);
    assert_int_equal(facts.caps.controls[CTL_FILTER].values[1], 500);
    assert_int_equal(facts.caps.controls[CTL_FILTER].by_mode[MODE_CW].values[0], 250);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_stand_in_with_only_a_state_works_the_radio, tidy),
        cmocka_unit_test_teardown(a_copy_of_the_state_judges_a_beacon_text_by_itself, tidy),
        cmocka_unit_test(lists_that_a_driver_has_read_are_copied_into_the_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
