/* The simulated TX136 and TX500, driven with literal bytes. */
#include "support/check.h"

#include "base/text.h"
#include "support/sim_probe.h"

#define DOT_US 60000 /* at 20 wpm */

/* The carrier from its first edge to its last, one character for each dot's length. */
static const char *keying(void)
{
    static char picture[256];
    size_t length = 0;
    int64_t first_us = -1;
    char *rest = sim_probe.log.data;
    for (const char *line = NULL; (line = text_next_line(&rest));) {
        int64_t at_us = strtoll(line, NULL, 10);
        if (strstr(line, " key ")) {
            first_us = first_us < 0 ? at_us : first_us;
            assert_int_equal((at_us - first_us) % DOT_US, 0);
            assert_true((at_us - first_us) / DOT_US < (int64_t)sizeof picture);
            while ((int64_t)length < (at_us - first_us) / DOT_US) {
                picture[length++] = strstr(line, " up ") ? '#' : '.';
            }
        }
    }
    picture[length] = '\0';
    return picture;
}

static void replies_follow_the_firmware(void **state)
{
    (void)state;
    sim_probe_open("tx500");
    EXCHANGE("\r?II\r", "=IIJUMA-TX500, SW v1.04, DATE 24.03.2010\n\r");
    EXCHANGE("?F\r?O\r?T\r?K\r?S\r?P\r?B\r",
             "=F500000\n\r=O0\n\r=T0\n\r=K2\n\r=S200\n\r=P0\n\r=B0\n\r");
    EXCHANGE("?M\r", "=Mvvv vvv de JUMA Beacon # \n\r");
    EXCHANGE("?IP\r?IS\r?IB\r?ID\r", "=IP0\n\r=IS0\n\r=IB1350\n\r=ID0\n\r");
    EXCHANGE("=F999999\r?F\r=S5\r?S\r=P9\r?P\r=O7\r?O\r", "=F600000\n\r=S005\n\r=P3\n\r=O2\n\r");
    EXCHANGE("?f\r?V\r=T1\r", "");
    assert_state("keyed", 0);
    sim_probe_open("tx136");
    EXCHANGE("?\n\0F\r=F\r?F\r", "=F136000\n\r=F120000\n\r");
}

static void stray_bytes_swallow_a_command(void **state)
{
    (void)state;
    sim_probe_open("tx136");
    EXCHANGE("xx?O\r", "");
    EXCHANGE("xxx?O\r", "=O0\n\r");
    EXCHANGE("=Mabc=B0\r?M\r", "=Mabc=B0\n\r");
    sim_probe_command("firmware 1.02");
    EXCHANGE("=Mabc?O\r", "=O0\n\r");
}

static void a_message_keeps_237_characters(void **state)
{
    (void)state;
    char line[250];
    memset(line, 'e', sizeof line);
    sim_probe_open("tx136");
    SEND("=M");
    sim_probe_send(line, sizeof line);
    SEND("\r?M\r");
    assert_int_equal(sim_probe.heard.length, 241);
}

static void the_beacon_is_keyed_in_time(void **state)
{
    (void)state;
    sim_probe_open("tx136");
    SEND("=Mae \\P2t\r=B2\r");
    assert_state("rounds", 2);
    sim_probe_wait_us(10 * US_PER_S);
    assert_string_equal(keying(), "#.###...#.........###...#.###...#.........###");
    EXCHANGE("?B\r?T\r?O\r?K\r?P\r", "=B0\n\r=T0\n\r=O1\n\r=K4\n\r=P2\n\r");
}

static void only_b0_stops_a_beacon(void **state)
{
    (void)state;
    sim_probe_open("tx136");
    SEND("=S001\r=Mt\r=BC\r=O0\r");
    EXCHANGE("?B\r?T\r?O\r", "=BC\n\r=T1\n\r=O0\n\r");
    assert_state("keyed", 1);
    sim_probe_command("power cycle");
    sim_probe_wait_us(US_PER_S);
    assert_state("keyed", 1);
    SEND("=B0\r");
    assert_state("transmitting", 0);

    SEND("=O1\r=K1\r=BT\r=O0\r=B0\r");
    EXCHANGE("?O\r?K\r", "=O1\n\r=K1\n\r");
}

static void an_endless_beacon_of_nothing_does_not_hang(void **state)
{
    (void)state;
    sim_probe_open("tx136");
    SEND("=M\\P1\r=BC\r");
    sim_probe_wait_us(10 * US_PER_S);
    EXCHANGE("?B\r", "=BC\n\r");
    assert_state("key-downs", 0);
}

static void an_alarm_holds_standby(void **state)
{
    (void)state;
    sim_probe_open("tx136");
    sim_probe_command("force-swr 400");
    SEND("=S001\r=P2\r=BC\r");
    EXCHANGE("?IS\r?IP\r", "=IS400\n\r=IP224\n\r");
    SEND("=P3\r");
    assert_state("keyed", 0);
    EXCHANGE("=O1\r?O\r=B1\r?B\r", "=O0\n\r=B0\n\r");
    sim_probe_command("alarm off");
    EXCHANGE("=O1\r?O\r", "=O1\n\r");
}

static void saving_stalls_and_outlasts_the_power(void **state)
{
    (void)state;
    sim_probe_open("tx136");
    SEND("=Mkept\r=E\r");
    int64_t saved_us = sim_probe.now_us;
    EXCHANGE("=Mlost\r?O\r", "=O0\n\r");
    assert_true(sim_probe.now_us - saved_us > 900 * US_PER_MS);
    assert_state("flash-writes", 1);
    sim_probe_command("power cycle");
    assert_string_equal(sim_probe_command("message"), "kept\n");
}

static void terminal_mode_transmits_on_a_letter(void **state)
{
    (void)state;
    sim_probe_open("tx500");
    sim_probe_command("port-mode terminal");
    SEND("\r?II\r");
    assert_contains(buf_text(&sim_probe.heard), "Copyright");
    assert_lacks(buf_text(&sim_probe.heard), "=II");
    assert_state("forbidden", 0);
    SEND("=Mtest\r");
    assert_state("beacon", 1);
    assert_state("forbidden", 1);
    SEND("q");
    assert_state("beacon", 0);
}

static void later_firmware_redefines_commands(void **state)
{
    (void)state;
    sim_probe_open("tx500");
    sim_probe_command("firmware 1.15");
    sim_probe_command("eeprom-ms 0");
    EXCHANGE("?II\r", "=IIJUMA-TX500, SW 1.15, DATE 24.03.2010\n\r");
    EXCHANGE("?f\r?M\r=S209\r?S\r=P4\r?P\r", "=F479000\n\r=S200\n\r=P0\n\r");
    EXCHANGE("=O1\r=T1\r?T\r?O\r=BC\r?B\r", "=T1\n\r=O0\n\r=B0\n\r");
    EXCHANGE("=Etest\r?E\r=Q1\r=B1\r?B\r", "=ETEST\n\r=B-1\n\r");
    EXCHANGE("=O0\r=P3\r?O\r?P\r=B0\r?B\r", "=O1\n\r=P0\n\r=B0\n\r");
    assert_state("forbidden", 0);
    EXCHANGE("=E\r?E\r", "=E\n\r");
    assert_state("forbidden", 1);
    assert_state("flash-writes", 2);
    sim_probe_command("board two-band");
    EXCHANGE("=F136000\r?F\r?I\r", "=F136000\n\r=IITX500-136 , SW 1.15, DATE 24.03.2010\n\r");
    EXCHANGE("=G10\r=O1\r?O\r", "");
}

static void later_firmware_fills_in_the_call(void **state)
{
    (void)state;
    sim_probe_open("tx136");
    sim_probe_command("firmware 115");
    SEND("=Zte\r=M#c\r=BT\r");
    sim_probe_wait_us(10 * US_PER_S);
    assert_string_equal(keying(), "###...#");
    assert_state("operate", 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sim_probe_test(replies_follow_the_firmware),
        sim_probe_test(stray_bytes_swallow_a_command),
        sim_probe_test(a_message_keeps_237_characters),
        sim_probe_test(the_beacon_is_keyed_in_time),
        sim_probe_test(only_b0_stops_a_beacon),
        sim_probe_test(an_endless_beacon_of_nothing_does_not_hang),
        sim_probe_test(an_alarm_holds_standby),
        sim_probe_test(saving_stalls_and_outlasts_the_power),
        sim_probe_test(terminal_mode_transmits_on_a_letter),
        sim_probe_test(later_firmware_redefines_commands),
        sim_probe_test(later_firmware_fills_in_the_call),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
