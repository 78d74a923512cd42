/* The simulated Argonaut V, driven with literal bytes. */
#include "support/check.h"

#include "support/sim_probe.h"

/* 18.130 MHz USB, with 7.147 MHz LSB in the other VFO. */
#define RECORD "\x01\x01\x00\x1E\x06\x01\x0D\x31\x01\x14\xA4\x50\x02\x32\x00\x6D\x0D\xF8\x02"
#define EMPTY_RECORD "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"

static void g_or_z_follows_everything(void **state)
{
    (void)state;
    sim_probe_open("argonaut-v");
    EXCHANGE("?V\r", "VER 1010-516\rG\r");
    EXCHANGE("?D\rXX\r", "Z\rZ\r");
    EXCHANGE("*A\x00\x6D\x0D\xF8\r", "G\r");
    EXCHANGE("?A\r", "A\x00\x6D\x0D\xF8\rG\r");
    EXCHANGE("*W\r\r?W\r", "G\rW\r\rG\r");
    assert_state("filter", 850);
    EXCHANGE("*P\xFE\x0C\r?P\r", "G\rP\xFE\x0C\rG\r");
    EXCHANGE("*K\x05\r?K\r*K4\r?K\r", "G\rK\x05\rG\rG\rK\x04\rG\r");
    sim_probe_command("force-smeter 1300");
    EXCHANGE("?S\r", "S\r\0\rG\r");
    EXCHANGE("#7\r\r", "G\r");
    assert_state("keyer-wpm", 13);
    EXCHANGE("*X\r", "  RADIO START\r");
}

static void vfos_split_and_filters_follow_each_other(void **state)
{
    (void)state;
    sim_probe_open("argonaut-v");
    EXCHANGE("*EVB\r?E\r*O\x01\r?O\r", "G\rEVB\rG\rG\rO\x01\rG\r");
    assert_state("freq", 14195000);
    assert_state("tx-freq", 14025000);
    SEND("*W\x1B\r");
    assert_state("filter", 2100);
    SEND("*M00\r");
    assert_state("filter", 4200);
    SEND("*M33\r*A\x00\x6D\x0D\xFF\r");
    assert_state("filter", 500);
    assert_state("freq-a", 7147000);
}

static void hash_one_keys_until_the_watchdog(void **state)
{
    (void)state;
    sim_probe_open("argonaut-v");
    EXCHANGE("#4\r#1\r?C\r", "G\rG\rC\0\0\rG\r");
    EXCHANGE("#5\r#1\r?C\r", "G\rG\rC\0\x01\rG\r");
    sim_probe_wait_us(179 * US_PER_S);
    assert_state("keyed", 1);
    sim_probe_wait_us(US_PER_S);
    assert_state("keyed", 0);
    sim_probe_command("mic-ptt on");
    sim_probe_wait_us(600 * US_PER_S);
    assert_state("keyed", 1);
    sim_probe_command("extras off");
    EXCHANGE("?C\r#4\r?@\x01\r", "Z\rZ\rZ\r");
}

static void records_last_only_once_they_are_in_flash(void **state)
{
    (void)state;
    sim_probe_open("argonaut-v");
    EXCHANGE("*@\r" RECORD "\r", "G\r");
    EXCHANGE("?@\r\r", "@" RECORD "\rG\r");
    EXCHANGE("*R\r\r*S\x01\r?@\x01\r", "G\rG\r@" RECORD "\rG\r");
    assert_state("freq", 18130000);
    assert_state("tx-freq", 7147000);

    EXCHANGE("*S\xFF\r", "");
    sim_probe_wait_us(US_PER_S);
    EXCHANGE("*S\x02\r", "G\rG\r");
    assert_state("flash-writes", 1);
    sim_probe_command("power cycle");
    EXPECT("  RADIO START\r");
    sim_probe_command("record-reply numbered");
    EXCHANGE("?@\r\r?@\x02\r", "@\r" RECORD "\rG\r@\x02" EMPTY_RECORD "\rG\r");
    assert_state("forbidden", 0);
    SEND("*Z\r#1\r*@\xFF\r");
    assert_state("forbidden", 2);
}

static void a_half_duplex_port_misses_an_early_command(void **state)
{
    (void)state;
    sim_probe_open("argonaut-v");
    sim_probe_command("half-duplex on");
    EXCHANGE("?M\r#1\r", "M31\rG\r");
    assert_state("keyed", 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sim_probe_test(g_or_z_follows_everything),
        sim_probe_test(vfos_split_and_filters_follow_each_other),
        sim_probe_test(hash_one_keys_until_the_watchdog),
        sim_probe_test(records_last_only_once_they_are_in_flash),
        sim_probe_test(a_half_duplex_port_misses_an_early_command),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
