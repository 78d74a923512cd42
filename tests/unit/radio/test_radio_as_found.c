/* rigcon changes nothing in a radio that the operator did not ask for, or puts it back. */
#include "support/check.h"

#include "base/text.h"
#include "support/rig.h"

static void send_on_the_line(struct rig *rig)
{
    assert_true(station_send(&rig->station, "T", JOIN_WORD, &(struct tx_owner){0},
                             &rig->station.state.failure));
    for (int i = 0; i < 5000 && !rig->lines[LINE_KEY]; i++) {
        rig_run_ms(rig, 1);
    }
    assert_true(rig->lines[LINE_KEY]);
}

static void the_inhibit_of_no_tx_ends_with_the_run(void **state)
{
    (void)state;
    for (int asked = 0; asked < 2; asked++) {
        struct rig *rig = rig_create("argonaut-v", "argonaut-v");
        rig->station.state.options.no_tx = true;
        assert_true(rig_connect(rig));
        assert_true(!asked || rig_set(rig, CTL_TX_ENABLE, 0));
        assert_int_equal(rig_get(rig, "inhibit"), 1);
        rig_leave(rig);
        assert_int_equal(rig_get(rig, "inhibit"), asked);
        assert_int_equal(rig_get(rig, "key-downs"), 0);
        rig_destroy(rig);
    }
}

static void a_speed_does_not_make_a_paddle_of_the_key_line(void **state)
{
    (void)state;
    for (int found_wpm = 0; found_wpm <= 18; found_wpm += 18) {
        struct rig *rig = rig_start("argonaut-v");
        rig->station.state.options.has_line[LINE_KEY] = true;
        rig_command(rig, "keyer-wpm %d", found_wpm);
        assert_true(rig_set(rig, CTL_WPM, 250));
        assert_int_equal(rig_get(rig, "keyer-wpm"), found_wpm);
        send_on_the_line(rig);
        assert_int_equal(rig_get(rig, "keyer-wpm"), 0);
        rig_leave(rig);
        assert_int_equal(rig_get(rig, "keyer-wpm"), 0);
        rig_destroy(rig);
    }
}

static void a_keyer_that_is_known_to_be_on_is_off_only_for_the_message(void **state)
{
    (void)state;
    static const struct {
        const char *radio;
        enum control control;
        int64_t value;
        const char *reading;
        int64_t during;
        int64_t after;
    } cases[] = {
        {"argonaut-v", CTL_KEYER, 1, "keyer-wpm", 0, 20},
        {"pegasus", CTL_KEYER, 1, "keyer", 0, 1},
        {"tx136", CTL_KEYER_TYPE, KEYER_IAMBIC_A, "keyer", KEYER_STRAIGHT, KEYER_IAMBIC_A}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_start(cases[i].radio);
        rig->station.state.options.has_line[LINE_KEY] = true;
        assert_true(rig_set(rig, cases[i].control, cases[i].value));
        send_on_the_line(rig);
        assert_int_equal(rig_get(rig, cases[i].reading), cases[i].during);
        rig_run_ms(rig, 3000);
        assert_int_equal(rig_get(rig, cases[i].reading), cases[i].after);
        rig_destroy(rig);
    }
}

static void a_keyer_that_cannot_be_switched_off_costs_only_a_warning(void **state)
{
    (void)state;
    struct rig *rig = rig_console("argonaut-v", "spoil refused 2336");
    rig->station.state.options.has_line[LINE_KEY] = true;
    for (int i = 0; i < 2; i++) {
        send_on_the_line(rig);
        rig_run_ms(rig, 3000);
    }
    assert_int_equal(rig_notices_with(rig, "Set 'keyer off' on its panel."), 1);
    rig_destroy(rig);
}

static void a_radio_that_stalls_is_not_restarted(void **state)
{
    (void)state;
    static const struct {
        const char *radio;
        int stall_ms;
        bool loses_link;
    } cases[] = {{"jupiter", 3000, false},
                 {"jupiter", 20000, true},
                 {"pegasus", 3000, false},
                 {"argonaut-v", 20000, true}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_console(cases[i].radio, "");
        int64_t restarts = rig_get(rig, "restarts");
        rig_command(rig, "stall %d", cases[i].stall_ms);
        rig_run_ms(rig, 40000);
        assert_true(link_ready(&rig->station));
        assert_int_equal(rig_get(rig, "restarts"), restarts);
        assert_int_equal(rig->station.state.failures > 0, cases[i].loses_link);
        rig_destroy(rig);
    }
}

static void a_slow_restart_is_waited_for(void **state)
{
    (void)state;
    static const char *const radios[] = {"pegasus", "jupiter", "argonaut-v"};
    for (size_t i = 0; i < COUNT_OF(radios); i++) {
        struct rig *rig = rig_console(radios[i], "restart-ms 4000");
        struct job job = {0};
        assert_true(rig_job(rig, &job, &(struct radio_op){.kind = OP_RESTART}));
        rig_run_ms(rig, 10000);
        assert_true(link_ready(&rig->station));
        assert_int_equal(rig->station.state.failures, 0);
        station_release_job(&rig->station, &job);
        rig_destroy(rig);
    }
}

static void a_data_transmission_takes_the_line_input_and_gives_it_back(void **state)
{
    (void)state;
    struct rig *rig = rig_start("pegasus");
    assert_true(rig_set(rig, CTL_MODE_A, MODE_USB));
    assert_true(rig_transmit(rig, (struct tx_request){.kind = TX_PTT, .source = PTT_SOURCE_DATA}));
    assert_true(rig_on_air(rig));
    assert_int_equal(rig_get(rig, "mic-source"), SOURCE_LINE);
    rig_leave(rig);
    assert_int_equal(rig_get(rig, "mic-source"), SOURCE_MIC);
    rig_destroy(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_inhibit_of_no_tx_ends_with_the_run),
        cmocka_unit_test(a_speed_does_not_make_a_paddle_of_the_key_line),
        cmocka_unit_test(a_keyer_that_is_known_to_be_on_is_off_only_for_the_message),
        cmocka_unit_test(a_keyer_that_cannot_be_switched_off_costs_only_a_warning),
        cmocka_unit_test(a_radio_that_stalls_is_not_restarted),
        cmocka_unit_test(a_slow_restart_is_waited_for),
        cmocka_unit_test(a_data_transmission_takes_the_line_input_and_gives_it_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
