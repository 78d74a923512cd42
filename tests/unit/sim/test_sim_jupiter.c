/* The simulated Jupiter, driven with literal bytes. */
#include "support/check.h"

#include "support/sim_probe.h"

static void data_may_hold_cr_and_nul(void **state)
{
    (void)state;
    sim_probe_open("jupiter");
    EXCHANGE("?V\r", "VER 1291-538\r");
    EXCHANGE("*A\x00\x6D\x0D\xF8\r?A\r", "A\x00\x6D\x0D\xF8\r");
    assert_state("freq", 7147000);
    EXCHANGE("*B\x00\xD6\x0D\x44\r?B\r", "B\x00\xD6\x0D\x44\r");
    assert_state("freq-b", 14028100);
    EXCHANGE("*W\r\r?W\r", "W\r\r");
    assert_state("filter", 2700);
    EXCHANGE("*M23\r?M\r*P\xFE\x0C\r?P\r", "M23\rP\xFE\x0C\r");
    assert_state("pbt", -500);
    EXCHANGE("*O1\r?O\r", "O1\r");
    assert_state("tx-freq", 14028100);
}

static void the_filter_table_is_its_own(void **state)
{
    (void)state;
    static const int widths_hz[][2] = {{0, 8000}, {1, 6000}, {16, 2250}, {17, 2100},
                                       {27, 675}, {33, 300}, {34, 260},  {38, 150}};
    sim_probe_open("jupiter");
    for (size_t i = 0; i < COUNT_OF(widths_hz); i++) {
        const char frame[] = {'*', 'W', (char)widths_hz[i][0], '\r', '\0'};
        SEND(frame);
        assert_state("filter", widths_hz[i][1]);
    }
}

static void some_values_do_not_read_back_as_set(void **state)
{
    (void)state;
    sim_probe_open("jupiter");
    EXCHANGE("?G\r*G3\r?G\r", "G2\rG\x03\r");
    EXCHANGE("*I\x7F\r?I\r*I\0\r?I\r", "I\0\rI\x80\r");
    EXCHANGE("*K\x0B\x01\0\r?K\r", "K\x05\x01\0\r");
    assert_state("nb-on", 1);
    EXCHANGE("*K\0\0\x01\r?K\r", "K\x05\0\x01\r");
    assert_state("nb-on", 0);
}

static void a_frequency_acts_after_its_fourth_byte(void **state)
{
    (void)state;
    sim_probe_open("jupiter");
    EXCHANGE("*A\x00\xD6\xC0\x90?M\r", "M31\r");
    assert_state("freq", 14074000);
    EXCHANGE("*A?M\r?", "");
    assert_state("freq", 1062014271);
    sim_probe_command("after-freq discarded");
    EXCHANGE("*A\x00\xD6\xC0\x90?M\r?J\r", "J0\r");
}

static void older_firmware_says_z(void **state)
{
    (void)state;
    sim_probe_open("jupiter");
    sim_probe_command("has-ptt off");
    sim_probe_command("has-split off");
    sim_probe_command("has-narrow off");
    EXCHANGE("Q1\r?O\r*W\x22\r?W\r", "Z\rZ\rW\x0F\r");
    assert_state("keyed", 0);
}

static void it_does_not_unkey_by_itself(void **state)
{
    (void)state;
    sim_probe_open("jupiter");
    SEND("Q1\r");
    sim_probe_wait_us(600 * US_PER_S);
    assert_state("keyed", 1);
    assert_state("pegasus-control", 0);
    sim_probe_command("ptt-keep-alive on");
    sim_probe_wait_us(1);
    assert_state("keyed", 0);
}

static void memories_work_or_have_the_early_faults(void **state)
{
    (void)state;
    sim_probe_open("jupiter");
    SEND("*S\r\r*A\x00\x6D\x0D\xF8\r*R\r\r");
    assert_state("freq", 14025000);
    sim_probe_command("channel-13 z");
    sim_probe_command("empty-recall 15mhz");
    EXCHANGE("*R\r\r*R\x10\r", "Z\r");
    assert_state("freq", 15000000);
}

static void a_pegasus_command_takes_the_panel_away(void **state)
{
    (void)state;
    struct error error;
    sim_probe_open("jupiter");
    EXCHANGE("M11\rN\x5C\x30\x0D\xDD\x64\x3E\r?V\r", "VER 1291-538\r");
    assert_state("freq", 14000500);
    assert_false(sim_command(sim_probe.sim, "freq 7000000", sim_probe.now_us, NULL, &error));
    EXCHANGE("XX\r", "\r\r  RADIO START\r");
    assert_state("pegasus-control", 0);
    assert_state("freq", 14025000);
    assert_state("forbidden", 0);
    EXCHANGE("*Z\r?V\r", "");
    assert_state("forbidden", 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sim_probe_test(data_may_hold_cr_and_nul),
        sim_probe_test(the_filter_table_is_its_own),
        sim_probe_test(some_values_do_not_read_back_as_set),
        sim_probe_test(a_frequency_acts_after_its_fourth_byte),
        sim_probe_test(older_firmware_says_z),
        sim_probe_test(it_does_not_unkey_by_itself),
        sim_probe_test(memories_work_or_have_the_early_faults),
        sim_probe_test(a_pegasus_command_takes_the_panel_away),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
