/* Each driver under the real station, against its simulator. */
#include "support/check.h"

#include "base/text.h"
#include "support/rig.h"

static const struct subject {
    const char *name;
    int64_t hz;
} with_panels[] = {
    {"jupiter", 7147000},     {"argonaut-v", 7147000}, {"trx2-kenwood", 7147000},
    {"trx2-yaesu", 10800000}, {"tx136", 136013},       {"tx500", 475013},
};

static struct rig *watch(const char *radio)
{
    struct rig *rig = rig_create(radio, radio);
    rig->station.state.options.polls_continuously = true;
    assert_true(rig_connect(rig));
    rig_run_ms(rig, 5000);
    return rig;
}

static void test_an_ignored_set_is_repeated_once_and_then_reported(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(with_panels); i++) {
        const struct subject *subject = &with_panels[i];
        struct rig *rig = rig_start(subject->name);
        rig_command(rig, "ignore 1");
        assert_true(rig_set(rig, CTL_FREQ_A, subject->hz));
        assert_int_equal(rig_get(rig, "freq"), subject->hz);
        rig_command(rig, "ignore 100");
        assert_false(rig_set(rig, CTL_FREQ_A, subject->hz + 500));
        assert_contains(rig->station.state.failure.text, "ignored");
        assert_int_equal(rig->station.state.values.now[CTL_FREQ_A], subject->hz);
        rig_destroy(rig);
    }
}

static void test_a_rounded_frequency_is_what_is_read_next(void **state)
{
    (void)state;
    static const char *const radios[][2] = {{"jupiter", "freq-step 10"},
                                            {"argonaut-v", "freq-step 100"},
                                            {"trx2-yaesu", "rounding down"}};
    for (size_t i = 0; i < COUNT_OF(radios); i++) {
        struct rig *rig = rig_start(radios[i][0]);
        rig_command(rig, "%s", radios[i][1]);
        assert_true(rig_set(rig, CTL_FREQ_A, i == 1 ? 7030070 : 7030004));
        assert_int_equal(rig->station.state.values.now[CTL_FREQ_A], 7030000);
        rig_destroy(rig);
    }
}

static void test_panel_changes_show_by_themselves(void **state)
{
    (void)state;
    static const struct {
        const char *radios;
        const char *line;
        enum control control;
        int64_t value;
    } changes[] = {
        {"jupiter argonaut-v trx2-kenwood trx2-yaesu", "freq 3560000", CTL_FREQ_A, 3560000},
        {"jupiter argonaut-v trx2-kenwood trx2-yaesu", "mode lsb", CTL_MODE_A, MODE_LSB},
        {"jupiter argonaut-v trx2-kenwood trx2-yaesu", "force-smeter 900", CTL_SMETER, 900},
        {"jupiter argonaut-v trx2-kenwood", "freq-b 3570000", CTL_FREQ_B, 3570000},
        {"jupiter argonaut-v trx2-kenwood", "nb 1", CTL_NB, 1},
        {"jupiter argonaut-v", "filter 1200", CTL_FILTER, 1200},
        {"jupiter argonaut-v", "mode-b am", CTL_MODE_B, MODE_AM},
        {"jupiter argonaut-v", "pbt -300", CTL_PBT, -300},
        {"jupiter argonaut-v", "att on", CTL_ATT, 1},
        {"argonaut-v trx2-kenwood", "vfo b", CTL_VFO, VFO_B},
        {"jupiter argonaut-v trx2-kenwood", "split on", CTL_SPLIT, 1},
        {"jupiter", "volume 127", CTL_VOLUME, 100},
        {"jupiter", "squelch 127", CTL_SQUELCH, 100},
        {"jupiter", "agc 3", CTL_AGC, AGC_FAST},
        {"jupiter", "notch on", CTL_NOTCH, 1},
        {"argonaut-v", "squelch 255", CTL_SQUELCH, 100},
        {"argonaut-v", "memory-mode on", CTL_MEMORY_MODE, 1},
        {"trx2-kenwood", "filter-index narrow", CTL_FILTER, 1000},
        {"trx2-kenwood", "rit-on on", CTL_RIT_SWITCH, 1},
        {"trx2-kenwood", "rit -250", CTL_RIT, -250},
        {"trx2-kenwood", "fine on", CTL_FINE, 1},
        {"trx2-kenwood", "processor on", CTL_PROCESSOR, 100},
        {"tx136", "freq 137000", CTL_FREQ_A, 137000},
        {"tx500", "freq 477000", CTL_FREQ_A, 477000},
        {"tx136 tx500", "operate tune", CTL_OPERATE, OPERATE_TUNE},
        {"tx136 tx500", "keyer straight", CTL_KEYER_TYPE, 3},
        {"tx136 tx500", "speed 5", CTL_WPM, 5},
        {"tx136 tx500", "power-level 3", CTL_POWER, 60},
        {"tx136 tx500", "preamp 2", CTL_PREAMP, 20},
        {"tx136 tx500", "spare on", CTL_SPARE, 1},
        {"tx136 tx500", "converter on", CTL_CONVERTER, 1},
        {"tx136 tx500", "supply 1200", CTL_SUPPLY, 1200},
    };
    for (size_t i = 0; i < COUNT_OF(with_panels); i++) {
        struct rig *rig = watch(with_panels[i].name);
        for (size_t k = 0; k < COUNT_OF(changes); k++) {
            if (!text_contains(changes[k].radios, with_panels[i].name)) {
                continue;
            }
            rig_command(rig, "%s", changes[k].line);
            rig_run_ms(rig, 6000);
            int64_t shown = rig->station.state.values.now[changes[k].control];
            if (shown != changes[k].value) {
                fail_msg("%s shows %lld after %s", with_panels[i].name, (long long)shown,
                         changes[k].line);
            }
        }
        assert_int_equal(rig->station.state.failures, 0);
        rig_destroy(rig);
    }
}

static void test_keying_by_microphone_shows_with_its_meters(void **state)
{
    (void)state;
    static const char *const radios[] = {"pegasus", "jupiter", "argonaut-v"};
    for (size_t i = 0; i < COUNT_OF(radios); i++) {
        struct rig *rig = watch(radios[i]);
        const int64_t *shown = rig->station.state.values.now;
        rig_command(rig, "force-swr 200");
        rig_command(rig, "mic-ptt on");
        rig_run_ms(rig, 3000);
        assert_true(shown[CTL_PTT] && shown[CTL_FORWARD] > shown[CTL_REFLECTED]);
        assert_in_range(shown[CTL_SWR], 185, 215);
        rig_command(rig, "mic-ptt off");
        rig_run_ms(rig, 2000);
        assert_int_equal(shown[CTL_PTT] + shown[CTL_FORWARD] + shown[CTL_SWR], 0);
        rig_destroy(rig);
    }
}

static void test_a_restarted_pegasus_is_programmed_again_with_the_volume_last(void **state)
{
    (void)state;
    struct rig *rig = watch("pegasus");
    assert_true(rig_set(rig, CTL_FREQ_A, 7030000));
    assert_true(rig_set(rig, CTL_VOLUME, 80));
    assert_true(rig_set(rig, CTL_ATT, 1));
    buf_truncate(&rig->sent, 0);
    rig_command(rig, "power cycle");
    rig_run_ms(rig, 2000);
    assert_int_equal(rig_get(rig, "freq"), 7030000);
    assert_int_equal(rig_get(rig, "att"), 1);
    assert_int_equal(rig_get(rig, "keep-alive"), 1);

    const char *volume = memmem(rig->sent.data, rig->sent.length, "\rV\xCC\r", 4);
    assert_non_null(volume);
    for (const char *at = volume + 4; at < rig->sent.data + rig->sent.length; at += 3) {
        assert_true(*at == '?' || text_starts(at, "#1\r") || text_starts(at, "Q0\r"));
    }
    rig_destroy(rig);
}

static void test_polling_goes_on_past_what_the_firmware_lacks(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"pegasus", "x-reply silent", "extras off"},
        {"jupiter", "x-reply z", "has-split off"},
        {"argonaut-v", "extras off", "half-duplex on"},
        {"tx500", "firmware 107", "line-ending crlf"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_create(cases[i][0], cases[i][0]);
        rig->station.state.options.polls_continuously = true;
        rig_command(rig, "%s", cases[i][1]);
        rig_command(rig, "%s", cases[i][2]);
        assert_true(rig_connect(rig));
        rig_run_ms(rig, 20000);
        if (rig->station.state.failures > 0) {
            fail_msg("%s: %s", cases[i][0], rig->station.state.failure.text);
        }
        assert_true(link_ready(&rig->station));
        rig_destroy(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_an_ignored_set_is_repeated_once_and_then_reported),
        cmocka_unit_test(test_a_rounded_frequency_is_what_is_read_next),
        cmocka_unit_test(test_panel_changes_show_by_themselves),
        cmocka_unit_test(test_keying_by_microphone_shows_with_its_meters),
        cmocka_unit_test(test_a_restarted_pegasus_is_programmed_again_with_the_volume_last),
        cmocka_unit_test(test_polling_goes_on_past_what_the_firmware_lacks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
