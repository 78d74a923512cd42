/* The simulated Pegasus, driven with literal bytes. */
#include "support/check.h"

#include "support/sim_probe.h"

static void start_radio(void)
{
    sim_probe_open("pegasus");
    EXCHANGE("P1\r", "   RADIO START\r");
}

static void the_monitor_takes_only_two_commands(void **state)
{
    (void)state;
    sim_probe_open("pegasus");
    EXCHANGE("XX\r", "    DSP START\r");
    assert_state("forbidden", 0);
    EXCHANGE("Q1\r?V\r", "");
    assert_state("forbidden", 2);
    assert_state("keyed", 0);
    EXCHANGE("P1\r", "   RADIO START\r");
    EXCHANGE("?V\r", "VER 1134\r");
    EXCHANGE("P1\r", "");
    assert_state("power-level", 0x31);
    sim_probe_command("banner capture");
    EXCHANGE("XX\r", "\r\r  RADIO START\r");
    assert_state("power-level", 0);
}

static void a_power_cycle_loses_everything(void **state)
{
    (void)state;
    start_radio();
    SEND("V\x20\rQ1\r");
    sim_probe_command("power cycle");
    assert_state("keyed", 0);
    assert_state("volume", 0);
    EXPECT("    DSP START\r");
    SEND("?S\r");
    assert_state("forbidden", 0);
    sim_probe_wait_us(US_PER_S);
    SEND("?S\r");
    assert_state("forbidden", 1);
}

static void the_tuning_vectors_invert(void **state)
{
    (void)state;
    static const struct {
        int64_t hz;
        enum sim_mode mode;
        char receive[7];
        char transmit[7];
    } vectors[] = {
        {7070050, SIM_USB, "\x51\x5C\x0A\xAA\x67\x71", "\x51\x5C\x0A\xAA\x12\x21"},
        {14000500, SIM_USB, "\x5C\x30\x0D\xDD\x64\x3E", "\x5C\x30\x0F\xFF\x0F\xFF"},
        {21200000, SIM_USB, "\x67\x70\x00\x00\x62\xA4", "\x67\x70\x05\x55\x0F\xFF"},
        {7150000, SIM_LSB, "\x51\x7A\x32\x1F\x64\x3E", "\x51\x7A\x2F\xFD\x0F\xFF"},
        {7150000, SIM_LSB, "\x51\x7A\x2B\xB9\x67\x71", "\x51\x7A\x2F\xFD\x0F\xFF"},
        {3985000, SIM_LSB, "\x4C\x88\x2E\xEC\x65\xD7", "\x4C\x88\x2E\xEC\x10\x87"},
        {7030000, SIM_CW, "\x51\x4B\x1A\xA9\x5C\xC7", "\x51\x4B\x09\x99\x07\x77"},
        {14058000, SIM_CW, "\x5C\x46\x22\xA8\x5E\x1C", "\x5C\x46\x14\x43\x07\x77"},
        {10000000, SIM_AM, "\x55\xEF\x1A\xA9\x55\x50", "\x55\xEF\x1A\xA9\x00\x00"},
        {29600000, SIM_FM, "\x74\x8F\x1A\xA9\x55\x50", "\x74\x8F\x1A\xA9\x00\x00"},
    };
    start_radio();
    for (size_t i = 0; i < COUNT_OF(vectors); i++) {
        char frames[] = "M..\rN......\rT......\r";
        memset(frames + 1, '0' + (int)vectors[i].mode, 2);
        memcpy(frames + 5, vectors[i].receive, 6);
        memcpy(frames + 13, vectors[i].transmit, 6);
        EXCHANGE(frames, "");
        assert_state("freq", vectors[i].hz);
        assert_state("tx-freq", vectors[i].hz);
        assert_state("mode", vectors[i].mode);
    }
}

static void every_setting_lands_under_its_name(void **state)
{
    (void)state;
    static const struct {
        const char *bytes;
        const char *name;
        int64_t value;
    } cases[] = {
        {"W\x10\r", "filter", 2100},
        {"W\r\r", "filter", 2550},
        {"W\x21\r", "filter", 8000},
        {"C\x10\r", "tx-filter-index", 16},
        {"V\x20\r", "volume", 32},
        {"L\x20\r", "line-level", 32},
        {"A\xFF\r", "rfgain", 255},
        {"B1\r", "att", 1},
        {"G1\r", "agc", 1},
        {"G9\r", "agc", 2},
        {"S\x09\r", "squelch", 9},
        {"D\x07\r", "nb", 7},
        {"K10\r", "nr", 1},
        {"K01\r", "notch", 1},
        {"O1\x01\x05\r", "mic-gain", 5},
        {"O0\x07\r", "mic-source", 0},
        {"O1\x08\r", "mic-source", 1},
        {"Y\x7F\r", "processor", 127},
        {"H\x3F\r", "tx-monitor", 63},
        {"J\x10\r", "sidetone", 16},
        {"F\x11\r", "spot", 17},
        {"R\x35\r", "am-carrier", 53},
        {"U1\r", "vox", 1},
        {"UG\x01\r", "vox-gain", 1},
        {"UA\x02\r", "anti-vox", 2},
        {"UH\x03\r", "vox-hang", 3},
        {"UQ\x04\r", "qsk-delay", 4},
        {"UT\x05\r", "aux-hang", 5},
        {"E\x01\x68\x04\x38\x01\x68\r", "dah", 1080},
        {"#7\r", "keyer", 1},
        {"#6\r", "keyer", 0},
        {"#3\r", "amp-loop", 1},
        {"#0\r", "tx-enable", 0},
        {"M23\r", "tx-mode", SIM_CW},
    };
    start_radio();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        sim_probe_send(cases[i].bytes, strlen(cases[i].bytes));
        EXPECT("");
        assert_state(cases[i].name, cases[i].value);
    }
}

static void the_meters_have_each_layout(void **state)
{
    (void)state;
    start_radio();
    sim_probe_command("force-smeter 750");
    EXCHANGE("?S\r", "S0780\r");
    sim_probe_command("smeter-format binary");
    EXCHANGE("?S\r", "S\x07\x80\r");
    sim_probe_command("force-smeter 1900");
    EXCHANGE("?X\r", "X2710\r");
    sim_probe_command("x-reply binary");
    EXCHANGE("?X\r", "X\x27\x10\r");
    sim_probe_command("x-reply z");
    EXCHANGE("?X\r?D\r", "Z\rZ\r");
    sim_probe_command("force-swr 300");
    EXCHANGE("P\xFF\rQ1\r?S\r?F\r?R\r", "T\x64\x19\rF\x64\rR\x19\r");
    sim_probe_command("power-meter voltage");
    EXCHANGE("?S\r?F\r?R\r", "T\xF0\x78\rF\xF0\rR\x78\r");
    EXCHANGE("#0\r?S\r", "T\0\0\r");
    assert_state("keyed", 0);
}

static void silence_unkeys_after_two_seconds(void **state)
{
    (void)state;
    start_radio();
    SEND("Q1\r");
    sim_probe_wait_us(1800 * US_PER_MS);
    SEND("?V\r");
    sim_probe_wait_us(1800 * US_PER_MS);
    assert_state("keyed", 1);
    sim_probe_wait_us(200 * US_PER_MS);
    assert_state("keyed", 0);
    assert_state("watchdog-trips", 1);

    SEND("#8\rQ1\r");
    sim_probe_wait_us(3600 * US_PER_S);
    assert_state("keyed", 1);
    assert_state("forbidden", 1);
}

static void a_cut_off_frame_is_survived(void **state)
{
    (void)state;
    start_radio();
    EXCHANGE("WM22\r", "");
    assert_state("mode", SIM_LSB);
    sim_probe_command("short-frame discard");
    EXCHANGE("WM11\r?V\r", "VER 1134\r");
    assert_state("mode", SIM_LSB);
}

static void the_tuner_listens_only_with_rf(void **state)
{
    (void)state;
    start_radio();
    EXCHANGE("M22\rT\x4C\x88\x2E\xEC\x10\x87\r$1\r", "Z\r");
    assert_in_range(sim_probe_get("swr"), 200, 299);
    EXCHANGE("Q1\r$1\r$3\r", "Z\rZ\r");
    assert_state("swr", 105);
    assert_state("tuner-c", 1);
}

static void the_remote_reports_keys_and_knob(void **state)
{
    (void)state;
    start_radio();
    sim_probe_command("key enter");
    EXPECT("U\r\rU\x8D\r");
    sim_probe_command("knob -1");
    EXPECT("!\xFF\xFF\0\r");
    sim_probe_command("hold f1");
    sim_probe_command("knob 2");
    EXPECT("U\x11\r!\0\x02\x11\r");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sim_probe_test(the_monitor_takes_only_two_commands),
        sim_probe_test(a_power_cycle_loses_everything),
        sim_probe_test(the_tuning_vectors_invert),
        sim_probe_test(every_setting_lands_under_its_name),
        sim_probe_test(the_meters_have_each_layout),
        sim_probe_test(silence_unkeys_after_two_seconds),
        sim_probe_test(a_cut_off_frame_is_survived),
        sim_probe_test(the_tuner_listens_only_with_rf),
        sim_probe_test(the_remote_reports_keys_and_knob),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
