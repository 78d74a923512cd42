/* The contest pane, by keystrokes on the real program. */
#include "support/check.h"

#include "support/contest_seat.h"

static void the_first_esc_stops_and_erases_nothing(void **state)
{
    (void)state;
    struct terminal *terminal =
        contest_seat_start("contest cq-wpx-cw\nmessage run exchange <5>0000000000", NULL);
    terminal_wait(terminal, "Enter sends");
    terminal_type(terminal, "g0zzz" CTRL_E);
    simulator_wait(&contest_seat_radio, "keyed", 1);
    terminal_type(terminal, TERM_ESC);
    simulator_wait(&contest_seat_radio, "keyed", 0);
    terminal_wait(terminal, " RX ");
    terminal_pump(terminal, 300); /* Or the next key would be read as Alt and that key. */
    terminal_type(terminal, "/p");
    terminal_wait(terminal, "G0ZZZ/P");
    terminal_type(terminal, CTRL_W);
    terminal_wait_gone(terminal, "G0ZZZ");
    terminal_type(terminal, CTRL_W);
    terminal_wait(terminal, "G0ZZZ/P");
    terminal_type(terminal, TERM_ESC);
    terminal_wait_gone(terminal, "G0ZZZ");
    terminal_type(terminal, "]" TERM_PGUP TERM_PGDN);
    terminal_wait(terminal, "42 wpm");
}

static void typing_cancels_auto_cq(void **state)
{
    (void)state;
    struct terminal *terminal =
        contest_seat_start("contest cq-wpx-cw\nmessage run cq T\ncq-pause 0.5", NULL);
    terminal_wait(terminal, "Enter sends");
    terminal_type(terminal, CTRL_A);
    terminal_wait(terminal, "AUTO-CQ");
    terminal_type(terminal, CTRL_A);
    terminal_wait(terminal, " RUN ");
    terminal_type(terminal, CTRL_W CTRL_A);
    terminal_wait(terminal, "AUTO-CQ");
    for (int turns = 0; turns < 200 && contest_seat_edge_count() < 4; turns++) {
        terminal_pump(terminal, 100);
    }
    terminal_type(terminal, "g0zz");
    terminal_wait(terminal, "G0ZZ");
    terminal_wait(terminal, " RX ");
    simulator_settle(&contest_seat_radio);
    size_t edges = contest_seat_edge_count();
    terminal_pump(terminal, 1500);
    assert_true(edges >= 4);
    assert_int_equal(contest_seat_edge_count(), edges);
    assert_contains(terminal_screen(terminal), " RUN ");
}

static void checks_show_while_typing_and_contacts_can_be_corrected(void **state)
{
    (void)state;
    struct terminal *terminal = contest_seat_start("contest cq-ww-ssb\nexchange 4\nmode usb", NULL);
    terminal_wait(terminal, "Type a call");
    terminal_type(terminal, "0xxa");
    terminal_wait(terminal, "G0XXA N0XXA");
    terminal_type(terminal, CTRL_F " ");
    terminal_wait(terminal, "England  EU  CQ 14  ITU 27");
    terminal_wait(terminal, "Space confirms 14");
    terminal_type(terminal, " \rn0xxa\r4\rg0xxa");
    terminal_wait(terminal, "DUPE   #1 20m");
    contest_seat_command(terminal, "freq 21300");
    terminal_wait(terminal, "Worked #1 20m");

    terminal_type(terminal, TERM_UP TERM_UP "\177b\t\1777\r");

    contest_seat_command(terminal, "freq 14025; log export adif ~/copy.adi");
    terminal_wait(terminal, "Wrote 2");
    assert_lacks(terminal_screen(terminal), "DUPE");
    assert_contains(scratch_read("test.adi"), "<EOH>\n<CALL:5>G0XXB ");
    assert_contains(scratch_read("test.adi"), "<RST_RCVD:2>57 <CQZ:2>14 ");
    terminal_type(terminal, CTRL_D);
    terminal_wait(terminal, "Delete N0XXA?");
    terminal_type(terminal, CTRL_D);
    terminal_wait(terminal, "1 QSO ");
    assert_lacks(scratch_read("test.adi"), "N0XXA");
    assert_int_equal(contest_seat_edge_count(), 0);
}

static void the_smallest_screen_in_ascii_has_what_matters(void **state)
{
    (void)state;
    struct terminal *terminal =
        contest_seat_start("contest cq-wpx-ssb\nmode usb\ncountry-file none\ncall-file none",
                           &(struct terminal_options){10, 40, "vt100", "C", 0, NULL});
    terminal_wait(terminal, "Call______");
    terminal_wait(terminal, "Type a call");
    terminal_type(terminal, "g0xxx\r204\rg0xxx");
    terminal_wait(terminal, "G0XXX________ 002  59__ Nr____");
    terminal_wait(terminal, "DUPE");
    assert_contains(terminal_screen(terminal), "1 QSO");
    assert_contains(terminal_screen(terminal), "\n S ");
}

static void a_log_that_cannot_be_opened_is_explained_in_the_pane(void **state)
{
    (void)state;
    scratch_write("notes", "Not a log\n");
    scratch_write("config/rigcon/config", "log open ~/notes\n");
    const char *port = simulator_start("pegasus", NULL).port;
    struct terminal *terminal = terminal_start(WORDS(RIGCON, "-r", "pegasus", "-p", port), NULL);
    terminal_wait(terminal, " RX ");
    terminal_type(terminal, "contest general\r");
    terminal_wait(terminal, "<EOH>");
    contest_seat_command(terminal, "log open ~/new.adi; enter-sends off");
    terminal_wait(terminal, "0 QSOs");
    terminal_type(terminal, "g0xxx\rRen\xC3\xA9 a <EOR> b\r");
    terminal_wait(terminal, "1 QSO ");
    /* The screen shows a contact before it is written; leaving waits for the write. */
    contest_seat_command(terminal, "quit");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    assert_contains(scratch_read("new.adi"), "<NAME:5>Ren\xC3\xA9 <COMMENT:9>a <EOR> b ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(the_first_esc_stops_and_erases_nothing),
        terminal_test(typing_cancels_auto_cq),
        terminal_test(checks_show_while_typing_and_contacts_can_be_corrected),
        terminal_test(the_smallest_screen_in_ascii_has_what_matters),
        terminal_test(a_log_that_cannot_be_opened_is_explained_in_the_pane),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
