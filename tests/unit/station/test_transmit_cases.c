/* Transmissions with rules of their own: the tuner, 60 m channels, and AM on a Pegasus. */
#include "support/check.h"

#include "base/text.h"
#include "support/rig.h"

static const struct tx_request ptt = {.kind = TX_PTT};

static void the_tuner_gets_its_seconds_into_a_bad_antenna(void **state)
{
    (void)state;
    struct rig *rig = rig_console("pegasus", "force-swr 500");
    assert_true(rig_transmit(rig, (struct tx_request){.kind = TX_TUNE,
                                                      .works_tuner = true,
                                                      .duration_us = TUNER_CARRIER_US}));
    rig_run_ms(rig, 200);
    assert_int_equal(rig_get(rig, "tuner-in"), 0);
    rig_run_ms(rig, 5500);
    assert_int_equal(rig_get(rig, "tuner-in"), 1);
    assert_true(rig_on_air(rig));
    assert_int_equal(rig->station.state.values.now[CTL_POWER], 20);
    rig_run_ms(rig, 500);
    assert_false(rig_on_air(rig));
    assert_contains(rig->notices.data, "The tuner found no match");
    assert_int_equal(rig->station.state.failures, 0);

    rig_transmit(rig, (struct tx_request){.kind = TX_TUNE});
    rig_run_ms(rig, 500);
    assert_false(rig_on_air(rig));
    assert_contains(rig->station.state.failure.text, "over the limit");
    rig_destroy(rig);
}

static void a_channel_takes_usb_on_its_dial_and_cw_on_its_centre(void **state)
{
    (void)state;
    static const char *const radios[] = {"pegasus", "jupiter", "argonaut-v", "trx2-kenwood",
                                         "trx2-yaesu"};
    static const struct {
        int64_t hz;
        enum mode mode;
        bool allowed;
    } cases[] = {
        {5330500, MODE_USB, true},  {5403500, MODE_USB, true},  {5332000, MODE_CW, true},
        {5373000, MODE_CW, true},   {5333500, MODE_LSB, false}, {5330600, MODE_CW, false},
        {5330600, MODE_USB, false}, {5332100, MODE_CW, false},  {5360000, MODE_LSB, true},
    };
    for (size_t i = 0; i < COUNT_OF(radios) * COUNT_OF(cases); i++) {
        const char *radio = radios[i / COUNT_OF(cases)];
        size_t k = i % COUNT_OF(cases);
        bool below_dial = text_starts(radio, "trx2"); /* by its pitch */
        struct rig *rig = rig_start(radio);
        rig->station.state.options.region = REGION_US;
        if (below_dial) {
            rig_command(rig, "tx-disable off");
        }
        assert_true(rig_set(rig, CTL_MODE_A, cases[k].mode));
        assert_true(rig_set(rig, CTL_FREQ_A,
                            cases[k].hz + (below_dial && cases[k].mode == MODE_CW ? 700 : 0)));
        assert_int_equal(rig_transmit(rig, ptt), cases[k].allowed);
        assert_int_equal(rig_get(rig, "key-downs"), cases[k].allowed);
        rig_destroy(rig);
    }
}

static void a_pegasus_with_the_carrier_command_lets_its_microphone_key_in_am(void **state)
{
    (void)state;
    for (int extras = 0; extras < 2; extras++) {
        struct rig *rig = rig_console("pegasus", extras ? "extras on" : "extras off");
        assert_true(rig_set(rig, CTL_MODE_A, MODE_AM));
        assert_false(rig_transmit(rig, ptt));
        assert_contains(rig->station.state.failure.text, "does not transmit in AM");
        assert_int_equal(rig_get(rig, "tx-enable"), extras);
        assert_true(rig_set(rig, CTL_FREQ_A, 15000000));
        assert_int_equal(rig_get(rig, "tx-enable"), 0);
        rig_destroy(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tuner_gets_its_seconds_into_a_bad_antenna),
        cmocka_unit_test(a_channel_takes_usb_on_its_dial_and_cw_on_its_centre),
        cmocka_unit_test(a_pegasus_with_the_carrier_command_lets_its_microphone_key_in_am),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
