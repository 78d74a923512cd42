/* The simulated TRX-2 in each mode of its port, driven with literal bytes. */
#include "support/check.h"

#include "support/sim_probe.h"

static void kenwood_reads_what_it_set(void **state)
{
    (void)state;
    sim_probe_open("trx2-kenwood");
    EXCHANGE("ID;RS;SL02;SL;", "ID020;RS0;SL04;");
    EXCHANGE("FA00014195001;FA;FB00007000000;FB;", "FA00014195001;FB00007000000;");
    EXCHANGE("MD1;MD;FS1;FS;NB1;NB;PR1;PR;RT1;RT;", "MD1;FS1;NB1;PR1;RT1;");
    EXCHANGE("SH01;SH;SH02;SH;SH05;SH;", "SH00;SH04;SH05;");
    sim_probe_command("sh-tie high");
    EXCHANGE("SH;", "SH06;");
    sim_probe_command("force-smeter 900");
    EXCHANGE("SM0;", "SM00015;");
    EXCHANGE("KS;FA123;;", "");
    sim_probe_command("unknown-reply complain");
    EXCHANGE("KS;", "?;");
}

static void the_status_has_each_layout(void **state)
{
    (void)state;
    sim_probe_open("trx2-kenwood");
    sim_probe_command("rit -123");
    EXCHANGE("FA00014003920;MD2;RT1;IF;", "IF00014003920     -012310000020000080;");
    assert_state("freq", 14003797);
    sim_probe_command("if-format printed");
    EXCHANGE("IF;", "IF00014003920 -0123010000020000080;");
    sim_probe_command("rit 0");
    EXCHANGE("RT0;FT1;IF;", "IF00014003920 0000000000020010080;");
}

static void split_receives_on_a_and_sends_on_b(void **state)
{
    (void)state;
    sim_probe_open("trx2-kenwood");
    EXCHANGE("FR1;FR;FT;", "FR1;FT1;");
    assert_state("split", 0);
    EXCHANGE("FR0;FT1;FR;FT;", "FR0;FT1;");
    assert_state("freq", 14025000);
    assert_state("tx-freq", 14195000);
    SEND("FR0;FT0;");
    assert_state("split", 0);
}

static void the_whole_emission_must_be_in_band(void **state)
{
    (void)state;
    static const struct {
        const char *commands;
        bool keyed;
    } cases[] = {
        {"FA00014347400;MD2;", true}, {"FA00014347401;", false},    {"FA00007002600;MD1;", true},
        {"FA00007002599;", false},    {"FA00007000700;MD3;", true}, {"FA00007000699;", false},
        {"FA00005354000;", false},    {"FA00007250000;", false},
    };
    sim_probe_open("trx2-kenwood");
    EXCHANGE("TX;", "");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        sim_probe_send(cases[i].commands, strlen(cases[i].commands));
        assert_state("keyed", cases[i].keyed);
    }
    sim_probe_command("band-limits usa");
    assert_state("keyed", 1);
    sim_probe_command("ptt-reply echo");
    EXCHANGE("RX;", "RX0;");
    assert_state("keyed", 0);
}

static void yaesu_reads_what_it_set(void **state)
{
    (void)state;
    sim_probe_open("trx2-yaesu");
    EXCHANGE("\x01\x42\x34\x56\x01\x01\0\0\0\x07\0\0\0\0\x03", "\x01\x42\x34\x56\x01");
    assert_state("freq", 14234560);
    sim_probe_command("force-smeter 700");
    EXCHANGE("\0\0\0\0\xE7\0\0\0\0\xF7", "\x07\0\0\0\0\xA0\0\0\0\0");
    sim_probe_command("status-length 1");
    EXCHANGE("\0\0\0\0\x02\0\0\0\0\x08\0\0\0\0\xF7", "\x0A");
    EXCHANGE("\0\0\0\0\x88\0\0\0\0\x82\0\0\0\0\x81\xFF\xFF\xFF\xFF\x03", "\x01\x41\x95\x00\x01");
    assert_state("keyed", 0);
}

static void stray_bytes_turn_a_frequency_into_ptt(void **state)
{
    (void)state;
    sim_probe_open("trx2-yaesu");
    EXCHANGE("ID;", "");
    assert_state("pending", 3);
    SEND("\x01\x08\x00\x00\x01");
    assert_state("keyed", 1);
    SEND("\0\0\0\0\x88");
    assert_state("keyed", 1);
    assert_state("lock", 1);
    SEND("\x88\x88\x88\x88\x88");
    assert_state("keyed", 0);
    sim_probe_command("frame-timeout-ms 40");
    EXCHANGE("\xFF\xFF\xFF\xFF\x03", "\x01\x40\x25\x00\x02");
}

static void test_mode_dumps_and_has_hazards(void **state)
{
    (void)state;
    sim_probe_open("trx2-kenwood");
    sim_probe_command("port-mode test");
    SEND("ID;uU");
    const char *text = buf_text(&sim_probe.heard);
    assert_contains(text, "[COMMAND TABLE]");
    assert_contains(text, "\n\rReference Oscillator: 180000000 Hz\n\r");
    assert_contains(text, "Frequency Display: Fixed B: 12.34568\n\r");
    assert_contains(text, "VFO-A: 3.70000 MHz LSB\n\r");
    assert_contains(text, "VFO-O: 18.11800 MHz LSB\n\rVFO-P: 21.22500 MHz USB\n\r");
    assert_contains(text, "VFO-U: 7.10000 MHz USB\n\rVFO-V: 10.12500 MHz LSB\n\r");
    assert_contains(text, "VFO-Z: 24.94000 MHz USB\n\r");
    assert_state("forbidden", 0);
    buf_truncate(&sim_probe.heard, 0);
    EXCHANGE("s+ZI", "");
    assert_state("forbidden", 3);
    assert_state("halted", 1);
}

static void amplifier_mode_announces_the_band(void **state)
{
    (void)state;
    sim_probe_open("trx2-yaesu");
    sim_probe_command("band-message-ms 0");
    sim_probe_command("port-mode amplifier");
    EXCHANGE("\xFF\xFF\xFF\xFF\x03", "=B5\n\r");
    sim_probe_command("freq 3500000");
    EXPECT("=B2\n\r");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sim_probe_test(kenwood_reads_what_it_set),
        sim_probe_test(the_status_has_each_layout),
        sim_probe_test(split_receives_on_a_and_sends_on_b),
        sim_probe_test(the_whole_emission_must_be_in_band),
        sim_probe_test(yaesu_reads_what_it_set),
        sim_probe_test(stray_bytes_turn_a_frequency_into_ptt),
        sim_probe_test(test_mode_dumps_and_has_hazards),
        sim_probe_test(amplifier_mode_announces_the_band),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
