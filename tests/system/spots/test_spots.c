/* `spot` and `spots`, and the map's file, with the real program. */
#include "support/check.h"

#include <signal.h>
#include <time.h>

#include "support/family.h"
#include "support/simulator.h"
#include "support/terminal.h"

#define MAP_FILE "state/rigcon/spots.csv"

static const char *output_of(const char *commands)
{
    const struct process *run = process_rigcon("-c", commands);
    assert_string_equal(run->err.data, "");
    assert_int_equal(run->status, 0);
    return run->out.data;
}

static void a_mark_needs_no_radio_and_shows_in_the_next_script(void **state)
{
    (void)state;
    assert_string_equal(output_of("spots"), "");
    assert_false(scratch_exists("state/rigcon"));
    output_of("spot g0xxx 14025.5; spot 4X4XXX 7.025 MHz; spot RAEM 3525");
    assert_contains(output_of("spots 20m"), " 14025.5 G0XXX      new ");
    assert_lacks(output_of("spots 20m"), "4X4XXX");
    assert_contains(output_of("json; spots"),
                    "{\"call\":\"4X4XXX\",\"freq\":7025000,\"band\":\"40m\"");
    assert_lacks(process_rigcon("--demo", "-c", "spot G0YYY 21025; spots all")->out.data, "G0XXX");
    output_of("spots remove g0xxx; spots remove 40m");
    assert_contains(output_of("spots all"), "RAEM");
    assert_string_equal(strchr(output_of("spots all"), '\n'), "\n");
    output_of("spots remove all");
    assert_string_equal(output_of("spots all"), "");
}

static void wrong_words_are_explained(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"spot G0XXX", "give the frequency too"},
                                           {"spot G0 14025", "not a call sign"},
                                           {"spot G0XXX high", "'high'"},
                                           {"spots 21m", "not a band"},
                                           {"spots remove G0XXX", "not in the band map"},
                                           {"spots life 0", "1 to 2880 minutes"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct process *run = process_rigcon("-c", cases[i][0]);
        assert_contains(run->err.data, cases[i][1]);
        assert_int_not_equal(run->status, 0);
    }
}

static void the_spotting_tone_keeps_its_name(void **state)
{
    (void)state;
    struct simulator pegasus = simulator_start("pegasus", NULL);
    struct simulator argonaut = simulator_start("argonaut-v", WORDS("baud=0"));
    const char *commands =
        "spot; spot 50; spot up; spot +5; spot down 2; spot; spot 30 %; spot; spot off; spot; "
        "freq 14025; spot G0XXX; spot G0YYY 7025; spots; spots remove; spots; spot loud";
    scratch_write("config/rigcon/config", "spot 20\n");
    const struct process *run = process_rigcon("-r", "pegasus", "-p", pegasus.port, "-c", commands);
    assert_contains(run->out.data, "20\n50\n30\n0\n 14025.0 G0XXX ");
    assert_string_equal(strstr(run->out.data, "own\n"), "own\n");
    assert_contains(run->err.data, "'loud' is not a value for spot");
    scratch_write("config/rigcon/config", "");
    run = process_rigcon("-r", "argonaut-v", "-p", argonaut.port, "-c",
                         "freq 21025; spot G0ZZZ; spots; spot 50");
    assert_contains(run->out.data, " 21025.0 G0ZZZ ");
    assert_contains(run->err.data, "has no 'spot' control");
}

static void the_worth_goes_by_the_named_log(void **state)
{
    (void)state;
    scratch_write("log.adi", "<EOH><CALL:5>G0XXX<QSO_DATE:8>20261021<TIME_ON:4>1200"
                             "<FREQ:6>14.025<MODE:2>CW<CQZ:2>14<EOR>\n");
    scratch_write("cty.dat",
                  "England: 14: 27: EU: 0: 0: 0: G: G;\n"
                  "Japan: 25: 45: AS: 0: 0: 0: JA: JA;\nUSA: 4: 7: NA: 0: 0: 0: K: N;\n");
    output_of("spot G0XXX 14025; spot G0YYY 14030; spot JA1BBB 14035");
    const char *list = output_of("callsign N0CALL; exchange 4; country-file ~/cty.dat; "
                                 "contest cq-ww-cw; log open ~/log.adi; spots");
    assert_contains(list, "G0XXX      worked ");
    assert_contains(list, "G0YYY      new ");
    assert_contains(list, "JA1BBB     multiplier ");
}

static void old_spots_are_left_out_by_their_life(void **state)
{
    (void)state;
    scratch_write(MAP_FILE, scratch_text("Call,Frequency,Heard,Source\nG0XXX,14025000,%lld,own\n",
                                         (long long)time(NULL) - 3600));
    assert_string_equal(output_of("spots"), "");
    output_of("spot G0YYY 7025");
    assert_contains(output_of("spots life 61; spots"), "G0XXX");
}

static void programs_at_once_lose_no_mark(void **state)
{
    (void)state;
    struct process *runs[6];
    for (int i = 0; i < (int)COUNT_OF(runs); i++) {
        runs[i] = process_start(
            WORDS(RIGCON, "-c",
                  scratch_text("spot G%dXXX 1402%d; wait 0.01; spot G%dYYY 702%d", i, i, i, i)),
            NULL);
    }
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        assert_int_equal(process_wait(runs[i]), 0);
    }
    const char *list = output_of("spots");
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        assert_contains(list, scratch_text("G%zuXXX", i));
        assert_contains(list, scratch_text("G%zuYYY", i));
    }
}

static void a_mark_outlasts_a_kill(void **state)
{
    (void)state;
    struct terminal *terminal = terminal_start(WORDS(RIGCON, "--demo"), NULL);
    terminal_wait(terminal, "RX");
    pid_t writer = family_await(terminal->pid, "spots-writer");
    terminal_type(terminal, "spot G0XXX 14025\r");
    terminal_wait(terminal, "Marked G0XXX on 14025 kHz.");
    assert_int_equal(kill(terminal->pid, SIGKILL), 0);
    family_await_end(writer);
    assert_contains(process_rigcon("--demo", "-c", "spots 20m")->out.data, "14025.0 G0XXX");
}

static void a_mark_that_cannot_be_saved_fails_the_script(void **state)
{
    (void)state;
    const char *later = "# rigcon band map version 2\nsomething else\n";
    scratch_write(MAP_FILE, later);
    const struct process *run = process_rigcon("-c", "spot G0XXX 14025; spots");
    assert_contains(run->out.data, "G0XXX");
    assert_contains(run->err.data, "from a later rigcon");
    assert_int_equal(run->status, 1);
    assert_string_equal(scratch_read(MAP_FILE), later);

    scratch_write("state/rigcon/demo/spots.csv", later);
    run = process_rigcon("--demo", "-c", "log add G0XXX; wait 0.1");
    assert_lacks(run->err.data, "band map");
    assert_int_equal(run->status, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_mark_needs_no_radio_and_shows_in_the_next_script),
        scratch_test(wrong_words_are_explained),
        scratch_test(the_spotting_tone_keeps_its_name),
        scratch_test(the_worth_goes_by_the_named_log),
        scratch_test(old_spots_are_left_out_by_their_life),
        scratch_test(programs_at_once_lose_no_mark),
        terminal_test(a_mark_outlasts_a_kill),
        scratch_test(a_mark_that_cannot_be_saved_fails_the_script),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
