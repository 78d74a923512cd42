/* The dialogue with a node, on a simulated clock. */
#include "support/check.h"

#include <errno.h>

#include "spots/cluster_backoff.h"
#include "spots/cluster_session.h"
#include "support/cluster_node.h"

#define PROMPT "N0CALL-2 de G0XXX dxspider >\r\n"
#define NOW_UTC_S 1792586100 /* 1235Z on 21 October 2026 */

static struct {
    struct cluster_login login;
    struct cluster_session session;
    struct buf spots;
    int64_t heard_utc_s; /* of the latest */
    int64_t now_us;
} bench;

static void spotted(void *context, const struct spot_report *report)
{
    (void)context;
    bench.heard_utc_s = report->spot.heard_utc_s;
    buf_printf(&bench.spots, "%s %lld;", report->spot.call.text, (long long)report->spot.freq_hz);
}

static int end(void **state)
{
    (void)state;
    cluster_session_free(&bench.session);
    buf_free(&bench.login.commands);
    buf_free(&bench.spots);
    return 0;
}

static void begin(const char *password)
{
    end(NULL);
    bench.login = (struct cluster_login){"N0CALL-2"};
    memcpy(bench.login.password, password, strlen(password) + 1);
    buf_add_text(&bench.login.commands, CLUSTER_NODE_FILTER "\n");
    bench.session = (struct cluster_session){.login = &bench.login, .spotted = spotted};
    bench.now_us = US_PER_S;
    cluster_session_start(&bench.session, bench.now_us);
}

/* It is woken only when it has asked to be. */
static void pass_ms(int64_t ms)
{
    int64_t end_us = bench.now_us + ms * US_PER_MS;
    for (int64_t due_us; bench.session.failure.kind == FAIL_NONE &&
                         (due_us = cluster_session_tick(&bench.session, bench.now_us)) <= end_us;) {
        bench.now_us = max_i64(due_us, bench.now_us);
    }
    bench.now_us = end_us;
}

static void hear_part(const char *text, size_t length)
{
    uint8_t bytes[1024];
    assert_true(length <= sizeof bytes);
    for (size_t i = 0; i < length; i++) {
        bytes[i] = text[i] == '\2' ? 0 : (uint8_t)text[i];
    }
    cluster_session_receive(&bench.session, bytes, length, bench.now_us, NOW_UTC_S);
}

static void hear(const char *text)
{
    hear_part(text, strlen(text));
    pass_ms(150);
}

#define assert_sent(text)                                                                          \
    do {                                                                                           \
        assert_string_equal(buf_text(&bench.session.unsent), text);                                \
        buf_truncate(&bench.session.unsent, 0);                                                    \
    } while (0)

static void log_in(void)
{
    begin("");
    hear("login: ");
    hear(PROMPT);
    assert_sent("N0CALL-2\r\n" CLUSTER_NODE_FILTER "\r\n");
}

/* Each turn comes in a first piece of that length, and then in pieces of the other. */
static void play(const struct cluster_dialogue *dialogue, size_t first, size_t others)
{
    begin(CLUSTER_NODE_PASSWORD);
    for (size_t turn = 0; dialogue->turns[turn].says; turn++) {
        const char *rest = dialogue->turns[turn].says;
        for (size_t length = first; *rest; length = others) {
            length = strnlen(rest, length);
            hear_part(rest, length);
            pass_ms(others == 1 ? 10 : 90);
            rest += length;
        }
        pass_ms(150);
        assert_sent(dialogue->turns[turn].hears);
    }
    assert_int_equal(bench.session.phase, CLUSTER_LOGGED_IN);
    assert_int_equal(bench.session.failure.kind, FAIL_NONE);
    assert_string_equal(buf_text(&bench.spots),
                        "JA1BBB 14025000;JA1BBB 14025000;OH2BBB 7003100;OH2BBB 7003100;");
}

static void each_dialogue_works_wherever_it_is_cut(void **state)
{
    (void)state;
    for (size_t i = 0; i < CLUSTER_DIALOGUE_COUNT; i++) {
        play(&cluster_dialogues[i], 1, 1);
        for (size_t cut = 1; cut < 600; cut++) {
            play(&cluster_dialogues[i], cut, 1024);
        }
    }
}

static void an_unfamiliar_question_is_answered_after_a_pause(void **state)
{
    (void)state;
    begin("");
    hear("Your last login:");
    hear(" yesterday\r\n");
    pass_ms(3000);
    hear("Your callsign, please: ");
    assert_sent("");
    pass_ms(1000);
    assert_sent("N0CALL-2\r\n");
}

static void a_greeting_may_share_the_line_of_the_question(void **state)
{
    (void)state;
    begin("");
    hear("Please enter your call: Hello\r\n" PROMPT);
    assert_sent("N0CALL-2\r\n" CLUSTER_NODE_FILTER "\r\n");
}

static void a_node_without_a_prompt_is_presumed_to_let_us_in(void **state)
{
    (void)state;
    begin("");
    hear("login: ");
    hear("Hello\r\n");
    assert_sent("N0CALL-2\r\n");
    pass_ms(2000);
    assert_int_equal(bench.session.phase, CLUSTER_PRESUMED_IN);
    assert_sent(CLUSTER_NODE_FILTER "\r\n");
    hear(PROMPT);
    assert_sent("");
}

static void a_filter_is_not_given_as_the_name_of_a_new_user(void **state)
{
    (void)state;
    begin("");
    hear("login: ");
    hear("Please enter your name: ");
    pass_ms(9000);
    assert_int_equal(bench.session.phase, CLUSTER_PRESUMED_IN);
    assert_sent("N0CALL-2\r\n");
    hear("\r\n" PROMPT);
    assert_sent(CLUSTER_NODE_FILTER "\r\n");
}

static void assert_failure(enum failure kind, const char *part)
{
    assert_int_equal(bench.session.failure.kind, kind);
    assert_contains(bench.session.failure.text, part);
}

static void a_refused_log_in_is_not_repeated(void **state)
{
    (void)state;
    begin("");
    hear("login: ");
    hear("That is no call\r\nlogin: ");
    pass_ms(2000);
    assert_failure(FAIL_REFUSED, "not take the call N0CALL-2. Check 'callsign'. It said: That is");
    assert_sent("N0CALL-2\r\n");

    begin("");
    hear("login: ");
    hear("password: ");
    pass_ms(2000);
    assert_failure(FAIL_REFUSED, "wants a password");

    begin("sesame");
    hear("login: ");
    hear("password: ");
    hear("sesame is wrong\r\npassword: ");
    pass_ms(2000);
    assert_failure(FAIL_REFUSED, "It said: ****** is wrong");
    assert_sent("N0CALL-2\r\nsesame\r\n");

    begin("");
    hear("login: ");
    hear("Sorry, N0CALL-2 is an invalid callsign\r\n");
    cluster_session_lost(&bench.session, 0);
    assert_failure(FAIL_REFUSED, "invalid callsign");
}

static void nothing_draws_the_password_before_the_call_or_after_the_prompt(void **state)
{
    (void)state;
    begin("sesame");
    hear("password: ");
    pass_ms(3000);
    hear("\r\nlogin: ");
    hear(PROMPT "password: ");
    pass_ms(3000);
    hear("\r\nlogin: ");
    pass_ms(3000);
    assert_sent("N0CALL-2\r\n" CLUSTER_NODE_FILTER "\r\n");
    assert_int_equal(bench.session.failure.kind, FAIL_NONE);
}

static void silence_is_noticed(void **state)
{
    (void)state;
    begin("");
    pass_ms(9999);
    assert_int_equal(bench.session.failure.kind, FAIL_NONE);
    pass_ms(1);
    assert_failure(FAIL_UNREACHABLE, "did not ask for a call");

    log_in();
    pass_ms(300000);
    assert_sent("\r\n");
    hear(PROMPT);
    pass_ms(329000);
    assert_sent("\r\n");
    assert_int_equal(bench.session.failure.kind, FAIL_NONE);
    pass_ms(1000);
    assert_failure(FAIL_UNREACHABLE, "no longer answers");
}

static void only_the_node_can_say_that_we_are_evicted(void **state)
{
    (void)state;
    log_in();
    hear("Reconnected as N0CALL-2 at 192.0.2.1, this instance is disconnected\r\n");
    cluster_session_lost(&bench.session, 0);
    assert_failure(FAIL_REFUSED, "cluster suffix");

    static const char *const strangers[] = {"To ALL de G0XXX: this instance is disconnected\r\n",
                                            "N0CALL-2 de G0XXX: this instance is disconnected\r\n",
                                            "DX de G0XXX: 7025.0 G0YYY duplicate login 1234Z\r\n"};
    for (size_t i = 0; i < COUNT_OF(strangers); i++) {
        log_in();
        hear(strangers[i]);
        cluster_session_lost(&bench.session, ECONNRESET);
        assert_failure(FAIL_UNREACHABLE, "was lost");
    }
}

static void an_answer_is_bounded_and_leaves_out_live_spots(void **state)
{
    (void)state;
    log_in();
    cluster_session_send(&bench.session, "sh/dx", bench.now_us);
    assert_sent("sh/dx\r\n");
    hear("7025.0 G0YYY 21-Oct-2026 1234Z <G0XXX>\r\nDX de G0XXX: 7030.0 G0ZZZ 1234Z\r\n"
         "\033[2J\033]0;\a\233one\r\n" PROMPT);
    assert_string_equal(bench.session.answer.data,
                        "7025.0 G0YYY 21-Oct-2026 1234Z <G0XXX>\n?one\n");
    assert_string_equal(bench.spots.data, "G0YYY 7025000;G0ZZZ 7030000;");
    pass_ms(50);
    assert_true(bench.session.answer_ends_us <= bench.now_us);

    int64_t sent_us = bench.now_us;
    cluster_session_send(&bench.session, "help", sent_us);
    for (int i = 0; i < 100; i++) {
        hear("a\r\nb\r\nc\r\nd\r\n");
    }
    assert_int_equal(bench.session.answer.length, 2 * CLUSTER_ANSWER_LIMIT);
    assert_int_equal(bench.session.answer_ends_us, sent_us + 10 * US_PER_S);
}

static void an_endless_line_or_option_costs_only_itself(void **state)
{
    (void)state;
    log_in();
    hear("DX de G0XXX: 7030.0 G0YYY \377\372");
    for (int i = 0; i < 200; i++) {
        hear("0123456789");
    }
    hear("\r\nDX de G0XXX: 7030.0 G0ZZZ 1234Z\r\n");
    assert_string_equal(bench.spots.data, "G0ZZZ 7030000;");
}

static void a_line_for_the_node_is_one_line(void **state)
{
    (void)state;
    struct error error;
    assert_true(cluster_session_check_text("talk G0XXX caf\303\251", &error));
    assert_false(cluster_session_check_text("sh/dx\rdx 7025 G0XXX", &error));
    assert_false(cluster_session_check_text("sh/dx\ndx 7025 G0XXX", &error));
    assert_false(cluster_session_check_text("\377\364", &error));
}

static void attempts_slow_down_and_evictions_end_them(void **state)
{
    (void)state;
    static const int pauses_s[] = {1, 2, 4, 8, 16, 32, 64, 128, 256, 300, 300};
    struct cluster_backoff backoff = {0};
    for (size_t i = 0; i < COUNT_OF(pauses_s); i++) {
        assert_int_equal(cluster_backoff_next(&backoff, 0, false), pauses_s[i] * US_PER_S);
    }
    assert_int_equal(cluster_backoff_next(&backoff, 3600 * US_PER_S, true), US_PER_S);
    for (size_t i = 1; i < 5; i++) {
        assert_int_equal(cluster_backoff_next(&backoff, 300 * US_PER_S, true),
                         pauses_s[i] * US_PER_S);
    }
    assert_int_equal(cluster_backoff_next(&backoff, 300 * US_PER_S, true), NEVER);
}

static void no_escape_sequence_hides_a_spot(void **state)
{
    (void)state;
    log_in();
    hear("\033[1;32mDX de G0XXX: 7030.0 G0AAA 1234Z\r\n"
         "\033(B\033[mDX de G0XXX: 7030.0 G0BBB 1234Z\r\n"
         "\033]0;node\aDX de G0XXX: 7030.0 G0CCC 1234Z\r\n"
         "\033]0;node\033\\DX de G0XXX: 7030.0 G0DDD 1234Z\033]0;unended\r\n"
         "\0337DX de G0XXX: 7030.0 G0EEE 1234Z\r\n");
    assert_string_equal(bench.spots.data,
                        "G0AAA 7030000;G0BBB 7030000;G0CCC 7030000;G0DDD 7030000;G0EEE 7030000;");
}

static void a_spot_may_share_the_line_of_a_question_or_prompt(void **state)
{
    (void)state;
    begin("");
    hear("login: DX de G0XXX: 7030.0 G0AAA 1234Z\r\n");
    assert_sent("N0CALL-2\r\n" CLUSTER_NODE_FILTER "\r\n");
    hear("arc6> DX de G0XXX: 7030.0 G0BBB 1234Z\r\n"
         "To ALL de G0XXX: > DX de G0XXX: 7030.0 G0CCC 1234Z\r\n"
         "To ALL de G0XXX <1234Z> : DX de G0XXX: 7030.0 G0DDD 1234Z\r\n");
    assert_string_equal(bench.spots.data, "G0AAA 7030000;G0BBB 7030000;");
}

static void an_unfamiliar_question_may_end_its_line(void **state)
{
    (void)state;
    begin("");
    hear("How to give your call:\r\n");
    pass_ms(3000);
    hear("see below\r\n");
    pass_ms(1500);
    hear("Enter your callsign:\r\n");
    pass_ms(3000);
    assert_sent("");
    pass_ms(1000);
    assert_sent("N0CALL-2\r\n");
}

static void a_wrong_clock_loses_no_live_cc11_spot(void **state)
{
    (void)state;
    const char *line = "CC11^7030.0^G0AAA^21-Oct-2026^1035Z^^G0XXX^\r\n";
    log_in();
    pass_ms(60000);
    hear(line);
    assert_int_equal(bench.heard_utc_s, NOW_UTC_S);
    cluster_session_send(&bench.session, "sh/dx", bench.now_us);
    hear(line);
    assert_int_equal(bench.heard_utc_s, NOW_UTC_S - 7200);
}

static void a_dead_network_is_no_wrong_password(void **state)
{
    (void)state;
    begin("sesame");
    hear("login: ");
    hear("password: ");
    cluster_session_lost(&bench.session, EHOSTUNREACH);
    assert_failure(FAIL_UNREACHABLE, "was lost");
    cluster_session_lost(&bench.session, 0);
    assert_failure(FAIL_REFUSED, "'cluster password'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_dialogue_works_wherever_it_is_cut),
        cmocka_unit_test(an_unfamiliar_question_is_answered_after_a_pause),
        cmocka_unit_test(a_greeting_may_share_the_line_of_the_question),
        cmocka_unit_test(a_node_without_a_prompt_is_presumed_to_let_us_in),
        cmocka_unit_test(a_filter_is_not_given_as_the_name_of_a_new_user),
        cmocka_unit_test(a_refused_log_in_is_not_repeated),
        cmocka_unit_test(nothing_draws_the_password_before_the_call_or_after_the_prompt),
        cmocka_unit_test(silence_is_noticed),
        cmocka_unit_test(only_the_node_can_say_that_we_are_evicted),
        cmocka_unit_test(an_answer_is_bounded_and_leaves_out_live_spots),
        cmocka_unit_test(an_endless_line_or_option_costs_only_itself),
        cmocka_unit_test(a_line_for_the_node_is_one_line),
        cmocka_unit_test(attempts_slow_down_and_evictions_end_them),
        cmocka_unit_test(no_escape_sequence_hides_a_spot),
        cmocka_unit_test(a_spot_may_share_the_line_of_a_question_or_prompt),
        cmocka_unit_test(an_unfamiliar_question_may_end_its_line),
        cmocka_unit_test(a_wrong_clock_loses_no_live_cc11_spot),
        cmocka_unit_test(a_dead_network_is_no_wrong_password),
    };
    return cmocka_run_group_tests(tests, NULL, end);
}
