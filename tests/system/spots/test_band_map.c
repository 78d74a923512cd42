/* The band map on the screen and in scripts, with the real program. */
#include "support/check.h"

#include <termios.h>
#include <unistd.h>

#include "log/contact.h"
#include "support/client.h"
#include "support/cluster_node.h"
#include "support/contest_data.h"
#include "support/contest_seat.h"

#define WW "callsign N0CALL\ncountry-file ~/world\ncontest cq-ww-cw\nexchange 4\nenter-sends off\n"
#define POINTER "\xE2\x96\xB8"
#define CTRL_DOWN "\033[1;5B"
#define CTRL_ALT_UP "\033[1;7A"

/* The demo begins on 14025 kHz CW, with W6XZW. */
static struct terminal *start_demo(const char *config, const struct terminal_options *options)
{
    scratch_write("world", contest_data_countries);
    scratch_write("config/rigcon/config", config);
    return terminal_start(WORDS(RIGCON, "--demo"), options);
}

static void a_small_screen_hops_offers_and_logs_from_the_contest_pane(void **state)
{
    (void)state;
    struct terminal *terminal = start_demo(WW "keymap contest", NULL);
    terminal_wait(terminal, "Sweep [Contest] Mults Score Map Help");
    terminal_wait(terminal, "Space takes W6XZW  MULTx2");
    terminal_wait(terminal, "@  down to 14010.0  PY2XZV  MULTx2");
    terminal_type(terminal, CTRL_ALT_UP);
    terminal_wait(terminal, "14010.0 CW   (PY2XZV)");
    terminal_wait(terminal, " S&P ");
    terminal_type(terminal, "@");
    terminal_wait(terminal, "The map has no new station below the dial on this band.");

    /* Keys that come together act in turn. */
    terminal_type(terminal, CTRL_DOWN " \\");
    terminal_wait(terminal, "14025.0 CW   W6XZW");
    terminal_wait(terminal, "1 QSO ");
    assert_lacks(terminal_screen(terminal), "Space takes");
    terminal_type(terminal, "@#%");
    terminal_wait(terminal, "B 14.042.000 CW     Split on");
    terminal_type(terminal, "#");
    terminal_wait(terminal, "(G4XZY)");
    terminal_wait(terminal, "Split off");

    terminal_type(terminal, "&");
    terminal_wait(terminal, "Score [Map] Help");
    terminal_wait(terminal, " 14025.0 W6XZW         worked");
    terminal_wait(terminal, POINTER "14060.0 G4XZY         MULTx2");
    terminal_type(terminal, TERM_RIGHT);
    terminal_wait(terminal, "21060.0 I2XZJ");
    assert_lacks(terminal_screen(terminal), "W6XZW");
    terminal_type(terminal, TERM_DOWN "\r");
    terminal_wait(terminal, "21060.0 CW   (I2XZJ)");
}

static void a_large_screen_has_log_map_multipliers_and_score(void **state)
{
    (void)state;
    struct terminal *terminal = start_demo(WW, &(struct terminal_options){48, 160});
    terminal_wait(terminal, POINTER "14025.0 W6XZW      MULTx2");
    terminal_wait(terminal, "QSOs by UTC hour");
    terminal_wait(terminal, "Zone 20m: 0 worked");
    contest_seat_command(terminal, "14030; log add G0XXX 599 14; 14031");
    terminal_wait(terminal, " 14030.0 G0XXX      worked  0m");
    terminal_wait(terminal, POINTER "14031.0 \xE2\x94\x80");
    terminal_wait(terminal, " 14060.0 G4XZY      new");
    terminal_resize(terminal, 36, 120);
    terminal_wait(terminal, " 14060.0 G4XZY      new");
    terminal_wait(terminal, "Zone 20m: 1 worked");
}

static void the_knob_leaves_a_mark_and_brings_the_offer(void **state)
{
    (void)state;
    scratch_write("config/rigcon/config", "contest serial\n");
    struct simulator radio = simulator_start("jupiter", NULL);
    struct terminal *terminal =
        terminal_start(WORDS(RIGCON, "-r", "jupiter", "-p", radio.port), NULL);
    terminal_wait(terminal, "0 QSOs");
    simulator_command(&radio, "freq 14200000");
    terminal_wait(terminal, "14200.0");
    terminal_type(terminal, "g0xxx");
    terminal_wait(terminal, "G0XXX");
    simulator_command(&radio, "freq 14205000");
    terminal_wait(terminal, "down to 14200.0  G0XXX");
    simulator_command(&radio, "freq 14200100");
    terminal_wait(terminal, "Space takes G0XXX  new");
    simulator_command(&radio, "freq 14195000");
    terminal_wait_gone(terminal, "Space takes");
}

static void a_vt100_has_the_map_outside_a_contest(void **state)
{
    (void)state;
    struct terminal *terminal = start_demo("keymap vt100\nburst-guard off",
                                           &(struct terminal_options){10, 40, "vt100", "C", B9600});
    terminal_wait(terminal, "14.025.000");
    terminal_type(terminal, "&");
    terminal_wait(terminal, "\n>14025.0 W6XZW      new     6m");
    terminal_type(terminal, "log add W6XZW\r");
    terminal_wait(terminal, "14.025.000");
    terminal_type(terminal, "pane map\r#");
    terminal_wait(terminal, "\n 14025.0 W6XZW      worked  0m");
    terminal_wait(terminal, "\n>14040.0 ZS6XZX     new    15m  up 2");
}

static void a_sweep_and_the_map_show_each_other(void **state)
{
    (void)state;
    struct terminal *terminal = start_demo("", NULL);
    terminal_wait(terminal, "connected");
    terminal_type(terminal, "sweep 14054 14080 step 2k\r");
    terminal_wait(terminal, "G4XZY");
    terminal_wait(terminal, "14.07");
    terminal_type(terminal, "&");
    terminal_wait(terminal, " ?             signal");
    assert_contains(terminal_screen(terminal), " 14060.0 G4XZY         new     0m \xE2\x96\x88");
}

static void a_script_pounces_and_is_told_where(void **state)
{
    (void)state;
    scratch_write("world", contest_data_countries);
    scratch_write("config/rigcon/config", WW);
    const char *script = "14050; log add G0XXX 599 14; pounce up; pounce down multiplier; freq; "
                         "entry type; entry log; pounce zl1xzm; band; 14050; pounce up multiplier";
    const struct process *run = process_rigcon("--demo", "--json", "-c", script);
    assert_string_equal(run->out.data, "{\"call\":\"G4XZY\",\"freq\":14060000}\n"
                                       "{\"call\":\"ZS6XZX\",\"freq\":14040000}\n"
                                       "{\"freq\":14040000}\n"
                                       "{\"call\":\"ZL1XZM\",\"freq\":7010000}\n"
                                       "{\"band\":\"40m\"}\n");
    assert_contains(run->err.data, "The map has no new multiplier above the dial");
    assert_int_not_equal(run->status, 0);
    assert_contains(process_rigcon("--demo", "-c", "log list")->out.data, "ZS6XZX");
    assert_contains(process_rigcon("--demo", "-c", "lock on; pounce down")->err.data, "locked");
}

static void a_script_finds_the_marks_of_an_earlier_one(void **state)
{
    (void)state;
    assert_int_equal(process_rigcon("--demo", "-c", "spot G0XXX 14030")->status, 0);
    assert_string_equal(process_rigcon("--demo", "-c", "14026; pounce up")->out.data,
                        "call G0XXX\nfreq 14030000\n");
}

static void an_attached_console_hops_and_follows_the_host(void **state)
{
    (void)state;
    struct terminal *host = start_demo("", NULL);
    terminal_wait(host, "connected");
    struct terminal *guest = terminal_start(WORDS(RIGCON, "--attach"), NULL);
    terminal_wait(guest, ">A 14.025.000");
    terminal_type(guest, "spot G0XXX 14030; spot G0XXA 14045; contest serial\r");
    terminal_wait(guest, "up to 14030.0  G0XXX");
    terminal_type(guest, "#");
    terminal_wait(guest, "(G0XXX)");
    terminal_wait(host, ">A 14.030.000");
    terminal_type(host, "14045\r");
    terminal_wait(guest, "(G0XXA)");
    terminal_type(host, "ptt on\r");
    terminal_wait(guest, "TX");
    terminal_type(guest, "@");
    terminal_wait(guest, "transmitting");
    assert_contains(terminal_screen(guest), ">A 14.045.000");
}

static void a_client_that_tunes_brings_the_offer_and_ends_the_split(void **state)
{
    (void)state;
    int port = process_free_port();
    struct terminal *terminal = start_demo(WW, NULL);
    terminal_wait(terminal, "Space takes W6XZW");
    contest_seat_command(terminal, scratch_text("listen %d", port));
    terminal_wait(terminal, scratch_text("127.0.0.1:%d", port));
    int fd = client_connect(port);
    client_expect(fd, "F 14040100\n", "RPRT 0\n");
    terminal_wait(terminal, "(ZS6XZX)");
    terminal_type(terminal, "%");
    terminal_wait(terminal, "B 14.042.000 CW     Split on");
    client_expect(fd, "F 14060000\nT 1\n", "RPRT 0\nRPRT 0\n");
    terminal_wait(terminal, ">> TX <<");
    terminal_wait(terminal, "14060.0 CW   (G4XZY)");
    assert_contains(terminal_screen(terminal), "Split off");
    close(fd);
}

static void a_users_own_ampersand_comes_before_the_maps(void **state)
{
    (void)state;
    struct terminal *terminal = start_demo("bind any & freq 7030", NULL);
    terminal_wait(terminal, "connected");
    terminal_type(terminal, "&");
    terminal_wait(terminal, ">A  7.030.000");
}

static void the_spot_that_is_removed_is_the_one_that_is_offered(void **state)
{
    (void)state;
    const char *script = "pounce ve3xza; 14195.8; spots remove; spots";
    const struct process *run = process_rigcon("--demo", "-c", script);
    assert_int_equal(run->status, 0);
    assert_contains(run->out.data, "14240.0 OH2XZB");
    assert_lacks(run->out.data, "14195.0 VE3XZA");
}

static void tell_spots(const struct cluster_node *node, int first_khz, int count)
{
    for (int khz = first_khz; khz < first_khz + count; khz++) {
        cluster_node_say(node, scratch_text("DX de G0XXX: %d.5 G%dX%c up 1 %s\r\n", khz, khz % 10,
                                            'A' + khz / 10 % 10,
                                            contact_time_text(contact_now_s(), "%H%MZ").text));
    }
}

static void the_chosen_station_keeps_its_row_as_spots_arrive(void **state)
{
    (void)state;
    enum { FIRST_ROW = 11 };
    struct cluster_node node = cluster_node_open();
    struct terminal *terminal = start_demo("callsign N0CALL", NULL);
    terminal_wait(terminal, "connected");
    terminal_type(terminal, scratch_text("cluster %s\r", node.name));
    cluster_node_admit(&node, "N0CALL");
    terminal_type(terminal, "&");
    terminal_wait(terminal, POINTER "14025.0 W6XZW");
    terminal_type(terminal, TERM_DOWN "x");
    terminal_wait_row(terminal, -1, " > x");
    tell_spots(&node, 14001, 50);
    terminal_wait(terminal, " lower ");
    assert_contains(terminal_row(terminal, FIRST_ROW + 1), " 14039.5 G9XD ");
    assert_contains(terminal_row(terminal, FIRST_ROW + 2), " 14040.0 ZS6XZX ");
    assert_true(terminal_is_reverse(terminal, FIRST_ROW + 2, 1));
    terminal_type(terminal, "\025" TERM_UP "\r%");
    terminal_wait(terminal, ">A 14.039.500");
    terminal_wait(terminal, "B 14.040.500 CW     Split on");
    cluster_node_close(&node);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(a_small_screen_hops_offers_and_logs_from_the_contest_pane),
        terminal_test(a_large_screen_has_log_map_multipliers_and_score),
        terminal_test(the_knob_leaves_a_mark_and_brings_the_offer),
        terminal_test(a_vt100_has_the_map_outside_a_contest),
        terminal_test(a_sweep_and_the_map_show_each_other),
        terminal_test(a_script_pounces_and_is_told_where),
        terminal_test(a_script_finds_the_marks_of_an_earlier_one),
        terminal_test(an_attached_console_hops_and_follows_the_host),
        terminal_test(a_client_that_tunes_brings_the_offer_and_ends_the_split),
        terminal_test(a_users_own_ampersand_comes_before_the_maps),
        terminal_test(the_spot_that_is_removed_is_the_one_that_is_offered),
        terminal_test(the_chosen_station_keeps_its_row_as_spots_arrive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
