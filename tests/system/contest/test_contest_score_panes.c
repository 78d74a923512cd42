/* The score and the multipliers on the screen and in scripts, with the real program. */
#include "support/check.h"

#include "log/contact.h"
#include "support/contest_data.h"
#include "support/contest_seat.h"

#define WW "country-file ~/world\ncontest cq-ww-cw\nexchange 4\nenter-sends off\nkeymap contest\n"
#define NEXT_PANE "\017"

static const struct terminal_options large = {.rows = 48, .columns = 160};

static struct terminal *start(const char *config, const struct terminal_options *options)
{
    scratch_write("world", contest_data_countries);
    return contest_seat_start(config, options);
}

/* From N0CALL that is 9 points, three zones and three countries. */
static void log_three(struct terminal *terminal)
{
    contest_seat_command(terminal, "7025; log add DL1XX 599 14; 14025; log add G0XXX 599 14; "
                                   "log add PY1XX 599 11");
    terminal_wait(terminal, "3 QSOs  9 x 6 = 54");
}

static void a_call_shows_its_worth_its_needs_and_the_way_there(void **state)
{
    (void)state;
    struct terminal *terminal = start(WW, NULL);
    terminal_wait(terminal, "0 QSOs  0 x 0 = 0");
    log_three(terminal);
    terminal_wait(terminal, "3 14 DL   Germany");
    terminal_type(terminal, "dl1xx");
    terminal_wait(terminal, " 3 pts   NEW Country DL   Worked #1 40m");
    terminal_wait(terminal, "Need  Call: all but 40  Zone: 160 80 15 10  Country: all but 40");
    /* From the middle of the USA, at 38 N and 92 W, to 51 N and 10 E. */
    terminal_wait(terminal, "42\xC2\xB0 7556 km");
    contest_seat_command(terminal, "locator jn00");
    terminal_wait(terminal, "28\xC2\xB0 1358 km");
    terminal_type(terminal, " 15");
    terminal_wait(terminal, " NEW Zone 15    NEW Country DL ");
    terminal_type(terminal, "\rg0xxx");
    terminal_wait(terminal, "4 QSOs  12 x 8 = 96");
    terminal_wait(terminal, "DUPE");
    assert_lacks(terminal_screen(terminal), "NEW");
    terminal_type(terminal, "\\w0xx");
    terminal_wait(terminal, "dupe");
    terminal_wait(terminal, " 0 pts   NEW Zone 4    NEW Country K   USA");
    assert_lacks(terminal_screen(terminal), " km");
    terminal_type(terminal, CTRL_W "usb");
    terminal_wait(terminal, "Enter changes mode");
    assert_lacks(terminal_screen(terminal), "pts");
    contest_seat_command(terminal, "log delete 2");
    terminal_wait(terminal, "4 QSOs  12 x 8 = 96");
    terminal_wait_gone(terminal, "dupe");
}

static void a_long_country_is_cut_with_a_mark(void **state)
{
    (void)state;
    struct terminal *terminal = start(WW, NULL);
    contest_seat_command(terminal, "log add VP2VXX 599 8");
    terminal_wait(terminal, "British Virgi\xE2\x80\xA6");
}

static void the_smallest_vt100_has_the_score_and_new(void **state)
{
    (void)state;
    struct terminal *terminal =
        start(WW "burst-guard off", &(struct terminal_options){10, 40, "vt100", "C"});
    terminal_wait(terminal, "0x0=0");
    terminal_type(terminal, "g0xxx");
    terminal_wait(terminal, "\n 3 pts  NEW 14   NEW G  England");
    assert_true(terminal_is_reverse(terminal, 7, 8));
    terminal_type(terminal, "\\");
    terminal_wait(terminal, "1 QSO 3x2=6");
}

static void a_score_that_cannot_be_had_says_why(void **state)
{
    (void)state;
    scratch_write("world", contest_data_countries);
    scratch_write("config/rigcon/config", "country-file none\ncontest cq-ww-cw\n");
    struct terminal *terminal = terminal_start(WORDS(RIGCON, "--demo"), NULL);
    terminal_wait(terminal, "No score: no country file");
    contest_seat_command(terminal, "country-file ~/world");
    terminal_wait(terminal, "No score: no callsign");
    terminal_type(terminal, NEXT_PANE);
    terminal_wait(terminal, "Give it with 'callsign CALL'.");
    contest_seat_command(terminal, "callsign N0CALL");
    terminal_wait(terminal, "0 x 0 = 0");
}

static void the_multipliers_scroll_and_give_the_keys_back(void **state)
{
    (void)state;
    struct terminal *terminal = start(WW "ascii on\nmessage both query E", NULL);
    log_three(terminal);
    terminal_wait(terminal, "Sweep [Contest] Mults Score Map Help");
    terminal_type(terminal, "\033m");
    terminal_wait(terminal, "Zone  20m: 2 worked, 38 missing");
    terminal_wait(terminal, "11 ...#..  12 ......  13 ......  14 ..##..");
    terminal_wait(terminal, "# worked 160 80 40 [20] 15 10");
    terminal_type(terminal, " ");
    terminal_wait(terminal, " 9  10 12 13 15 16 ");
    terminal_resize(terminal, 10, 40);
    terminal_type(terminal, " " TERM_DOWN);
    terminal_wait_row(terminal, 5, " 4  ......  5  ......  6  ......");
    terminal_type(terminal, TERM_RIGHT);
    terminal_wait(terminal, "Country 20m: 2 worked");
    terminal_type(terminal, TERM_LEFT);
    terminal_wait_row(terminal, 5, " 1  ......  2  ......  3  ......");
    terminal_type(terminal, "\r");
    terminal_wait(terminal, "[Contest]");
    terminal_type(terminal, NEXT_PANE NEXT_PANE);
    terminal_wait(terminal, "9 x 6 = 54");
    terminal_type(terminal, "yo1xx");
    terminal_wait(terminal, "YO1XX");
    assert_int_equal(contest_seat_edge_count(), 0);
    terminal_type(terminal, NEXT_PANE TERM_F7);
    simulator_wait(&contest_seat_radio, "key-downs", 1);
    terminal_wait(terminal, "[Contest]");
}

static void a_large_screen_has_them_beside_the_log(void **state)
{
    (void)state;
    struct terminal *terminal = start(WW "ascii on", &large);
    terminal_wait(terminal, "40 wpm");
    log_three(terminal);
    terminal_wait(terminal, ">20m      2     0      6    2       2");
    terminal_wait(terminal, "QSOs by UTC hour  best ");
    terminal_wait(terminal, "DL   ..#...");
    terminal_resize(terminal, 32, 160);
    terminal_wait_gone(terminal, "ZS   ......");
    terminal_type(terminal, "zs1xx");
    terminal_wait(terminal, "ZS   ......");
    terminal_resize(terminal, 48, 160);
    contest_seat_command(terminal, "settings");
    terminal_wait(terminal, "Line level");
    terminal_type(terminal, "pane contest\r");
    terminal_wait(terminal, "QSOs by UTC hour");
}

static void without_a_score_the_panes_are_passed_over(void **state)
{
    (void)state;
    struct terminal *terminal = start("contest general", NULL);
    terminal_wait(terminal, "Sweep [Contest] Map  Help");
    terminal_type(terminal, NEXT_PANE NEXT_PANE);
    terminal_wait(terminal, "[Help]");
}

static void output_is_readable_and_leaves_the_keys_with_the_contest(void **state)
{
    (void)state;
    struct terminal *terminal =
        start(WW "message both their-call E\nmessage both exchange E", NULL);
    struct buf adding = {0};
    for (int i = 1; i <= 20; i++) {
        buf_printf(&adding, "log add G%dXXX 599 14\n", i);
    }
    contest_seat_command(terminal, scratch_text("source %s", scratch_write("add", adding.data)));
    buf_free(&adding);
    terminal_wait(terminal, "20 QSOs");
    terminal_type(terminal, "dl1xx");
    contest_seat_command(terminal, "score");
    terminal_wait(terminal, "Score 120 = 60 points x 2 multipliers");
    assert_contains(terminal_screen(terminal), "Band  Mode");
    terminal_type(terminal, TERM_ESC);
    terminal_wait_gone(terminal, "Band  Mode");
    assert_contains(terminal_screen(terminal), "DL1XX");

    contest_seat_command(terminal, "log list");
    terminal_wait(terminal, "Up/Down: 5 more");
    terminal_wait(terminal, "G20XXX sent");
    terminal_type(terminal, TERM_UP);
    terminal_wait(terminal, "G1XXX sent");
    terminal_type(terminal, TERM_F5 TERM_F2);
    simulator_wait(&contest_seat_radio, "key-downs", 2);
    terminal_wait(terminal, "[Contest]");
    assert_int_equal(simulator_get(&contest_seat_radio, "freq"), 14025000);
}

/* Each edit has the log scored anew, over many turns of the loop. */
static void nothing_blinks_while_an_edit_is_scored(void **state)
{
    (void)state;
    enum { CONTACTS = 20000 };
    struct buf log = {0};
    buf_add_text(&log, "A log\n<EOH>\n");
    for (int i = 0; i < CONTACTS; i++) {
        struct buf record = {0};
        contest_data_record(&record, scratch_text("14025 CW G%dX 14", i), 1700000000);
        buf_printf(&log, "%s\n", record.data);
        buf_free(&record);
    }
    scratch_write("test.adi", log.data);
    buf_free(&log);
    struct terminal *terminal = start(WW, &large);
    terminal_wait(terminal, "60,000 x 2 = 120,000");
    terminal_type(terminal, "dl1xx");
    terminal_wait(terminal, "NEW Country DL");
    contest_seat_command(terminal, "log edit 1 zone 15");
    for (int ms = 0; !strstr(terminal_screen(terminal), "= 180,000"); ms++) {
        static const char *const steady[] = {"60,000 x", "NEW Country DL", "Zone 20m:", "Total",
                                             "14       3         England"};
        for (size_t i = 0; i < COUNT_OF(steady); i++) {
            assert_contains(terminal_screen(terminal), steady[i]);
        }
        assert_true(ms < PROCESS_PATIENCE_MS);
        terminal_pump(terminal, 1);
    }
}

static const struct process *run(const char *format, const char *script)
{
    scratch_write("world", contest_data_countries);
    scratch_write("config/rigcon/config", "country-file ~/world\ncallsign N0CALL\n");
    return process_rigcon("--demo", format, "-c", script);
}

static void scripts_get_the_multipliers_as_text_or_json(void **state)
{
    (void)state;
    assert_string_equal(run("--no-tx", "contest arrl-10; exchange MN; 28025; mode cw; "
                                       "log add G0XXX 599 1; log add W1XX 599 CT; mode usb; "
                                       "log add DL1XX 59 2; multipliers country worked")
                            ->out.data,
                        "Country cw worked 1: G\nCountry phone worked 1: DL\n");
    assert_string_equal(run("--json", "contest arrl-10; multipliers cw Region")->out.data,
                        "{\"kind\":\"Region\",\"mode\":\"cw\",\"worked\":[],"
                        "\"missing\":[\"1\",\"2\",\"3\"]}\n");
    assert_string_equal(run("--json", "contest cq-ww-cw; exchange 4; 7025; mode cw; "
                                      "log add G0XXX 599 14; multipliers worked 40m")
                            ->out.data,
                        "{\"kind\":\"Zone\",\"band\":\"40m\",\"worked\":[\"14\"]}\n"
                        "{\"kind\":\"Country\",\"band\":\"40m\",\"worked\":[\"G\"]}\n");
    assert_contains(run("--no-tx", "contest arrl-ss-cw; multipliers")->out.data,
                    "Section worked 0:\nSection missing 85: AB AK ");
    const struct process *refused = run("--no-tx", "contest cq-ww-cw; multipliers state");
    assert_int_equal(refused->status, 1);
    assert_contains(refused->err.data, "has no multiplier 'state'. Use Zone, Country, a band");
    assert_contains(run("--no-tx", "contest cq-ww-cw; multipliers 30m")->err.data,
                    "not held on 30m");
    assert_contains(run("--no-tx", "multipliers")->err.data, "general has no multipliers.");
}

static void the_locator_is_a_setting(void **state)
{
    (void)state;
    assert_string_equal(
        run("--no-tx", "locator; locator fn31PR; locator; locator none; locator")->out.data,
        "none\nFN31pr\nnone\n");
    assert_contains(run("--no-tx", "locator FN3")->err.data, "'FN3' is not a locator.");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(a_call_shows_its_worth_its_needs_and_the_way_there),
        terminal_test(a_long_country_is_cut_with_a_mark),
        terminal_test(the_smallest_vt100_has_the_score_and_new),
        terminal_test(a_score_that_cannot_be_had_says_why),
        terminal_test(the_multipliers_scroll_and_give_the_keys_back),
        terminal_test(a_large_screen_has_them_beside_the_log),
        terminal_test(without_a_score_the_panes_are_passed_over),
        terminal_test(output_is_readable_and_leaves_the_keys_with_the_contest),
        terminal_test(nothing_blinks_while_an_edit_is_scored),
        scratch_test(scripts_get_the_multipliers_as_text_or_json),
        scratch_test(the_locator_is_a_setting),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
