/* The keys that tune and N1MM's habits, on the real program. */
#include "support/check.h"

#include "support/contest_seat.h"

#define SHIFT_RIGHT "\033[1;2C"
#define SHIFT_UP "\033[1;2A"
#define INSERT "\033[2~"

static void the_radio_is_tuned_without_leaving_the_fields(void **state)
{
    (void)state;
    struct terminal *terminal = contest_seat_start("contest cq-ww-cw\nexchange 4\nstep 100", NULL);
    terminal_type(terminal, "g0x>>" SHIFT_RIGHT "<x))" SHIFT_UP "(z");
    terminal_wait(terminal, "14.025.200");
    terminal_wait(terminal, "RIT +40");
    terminal_wait(terminal, "G0XXZ");
    terminal_type(terminal, "\\");
    terminal_wait(terminal, "1 QSO ");
    terminal_wait_gone(terminal, "RIT +40");

    terminal_type(terminal, "}");
    terminal_wait(terminal, ">A 21.0");
    terminal_type(terminal, TERM_F6 TERM_F6);
    terminal_wait(terminal, " 1.8");
    terminal_wait(terminal, " S&P ");
    terminal_type(terminal, TERM_F5 "{{");
    terminal_wait(terminal, "14.025.200");
    terminal_wait(terminal, " RUN ");
    contest_seat_command(terminal, "band up");
    terminal_wait(terminal, "a contact on 17m does not score");
    assert_int_equal(contest_seat_edge_count(), 0);
}

static void a_note_takes_those_characters_and_own_keys_come_first(void **state)
{
    (void)state;
    struct terminal *terminal = contest_seat_start(
        "contest general\nkeymap contest\nenter-sends off\nbind any Shift-Up wpm 33", NULL);
    terminal_type(terminal, "g0xxx O'Xx a;b='<(|)>_^{}" SHIFT_RIGHT SHIFT_UP "\r");
    terminal_wait(terminal, "33 wpm");
    terminal_wait(terminal, "1 QSO ");
    contest_seat_command(terminal, "quit");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    assert_contains(scratch_read("test.adi"), "<NAME:4>O'Xx <COMMENT:14>a;b='<(|)>_^{} ");
    assert_lacks(scratch_read("test.adi"), "<FREQ:9>14.025000");
    assert_int_equal(contest_seat_edge_count(), 0);
}

static void wait_for_edges(struct terminal *terminal, size_t count)
{
    for (int tries = 0; contest_seat_edge_count() < count; tries++) {
        assert_in_range(tries, 0, PROCESS_PATIENCE_MS / 20);
        terminal_pump(terminal, 20);
    }
    terminal_wait(terminal, " RX ");
    assert_int_equal(contest_seat_edge_count(), count);
}

static void sweepstakes_with_a_history_and_the_keys_of_n1mm(void **state)
{
    (void)state;
    scratch_write("history", "!!Order!!,Call,Exch1,CK,Sect,\r\nN0XXA,B,61,MN,\r\n");
    struct terminal *terminal =
        contest_seat_start("contest arrl-ss-cw\nexchange A 73 MDC\nkeymap contest\n"
                           "call-history ~/history",
                           NULL);
    terminal_type(terminal, "n0xxa");
    terminal_wait(terminal, "Enter sends  N0XXA 001 A N0CALL 73 MDC");
    terminal_wait(terminal, "MN");
    contest_seat_command(terminal, "message run their-call E; message run exchange E");
    contest_seat_command(terminal, "message run tu E");
    terminal_wait(terminal, "Enter sends  E E");
    terminal_type(terminal, ";");
    wait_for_edges(terminal, 4);
    terminal_type(terminal, "=");
    wait_for_edges(terminal, 8);
    terminal_type(terminal, INSERT);
    wait_for_edges(terminal, 12);
    terminal_type(terminal, "mdx 123");
    terminal_wait(terminal, "the nearest is MDC");
    terminal_type(terminal, CTRL_F "'");
    wait_for_edges(terminal, 14);
    assert_contains(scratch_read("test.adi"), "123 B 61 MDC");
}

static const struct process *run_script(const char *commands)
{
    return process_run(
        WORDS(RIGCON, "--demo", "-c",
              scratch_text("callsign N0CALL; 14025; mode cw; country-file %s; %s; log list",
                           scratch_write("cty", "USA: 5: 8: NA: 0: 0: 0: K: K,N,W;\n"), commands)),
        NULL);
}

static void scripts_log_in_any_order_and_are_only_warned(void **state)
{
    (void)state;
    const struct process *run =
        run_script("contest arrl-ss-cw; exchange A 73 MDC; log add W3XA MDC 73 A 123; "
                   "log add W3XB 124b w3xc 74 va; log add W3XD 5 A 75 MDX; enter-sends off; "
                   "entry type W3XE 6q 76 mdx; entry enter");
    assert_int_equal(run->status, 0);
    assert_contains(run->out.data, "W3XA sent 001 A 73 MDC Nr 123 Prec A Ck 73 Sect MDC");
    assert_contains(run->out.data, "W3XC sent 002 A 73 MDC Nr 124 Prec B Ck 74 Sect VA");
    assert_contains(run->out.data, "Nr 6 Prec Q Ck 76 Sect MDX");
    assert_contains(run->err.data, "Sect MDX is not known; the nearest is MDC.");

    run = run_script(scratch_text("contest naqp-cw; exchange TOM MD; log add W3XA MD TIM; "
                                  "call-history %s; entry type W3XB; entry log; lookup W3XB",
                                  scratch_write("history", "W3XB,Al,,,,VA\n")));
    assert_contains(run->out.data, "Name TIM QTH MD");
    assert_contains(run->out.data, "Name AL QTH VA");
    assert_contains(run->out.data, "name Al\nstate VA\n");

    run = run_script("contest cq-ww-cw; exchange 4; band up; band; log add W3XF 599 5");
    assert_contains(run->out.data, "17m\n");
    assert_contains(run->err.data, "a contact on 17m does not score");

    run = run_script("contest arrl-dx-cw; enter-sends off; entry type W3XG ZZ; entry enter");
    assert_contains(run->out.data, "Exch ZZ");

    run = run_script("message run cq E; play cq; 7030; entry mode");
    assert_contains(run->out.data, "run\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(the_radio_is_tuned_without_leaving_the_fields),
        terminal_test(a_note_takes_those_characters_and_own_keys_come_first),
        terminal_test(sweepstakes_with_a_history_and_the_keys_of_n1mm),
        terminal_test(scripts_log_in_any_order_and_are_only_warned),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
