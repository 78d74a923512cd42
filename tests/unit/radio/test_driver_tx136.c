/* The driver of the TX136 and TX500, against literal bytes and against the simulator. */
#include "support/check.h"

#include "base/text.h"
#include "support/driver_bench.h"

#define ORIGINAL "<=IIJUMA-TX500, SW v1.04, DATE 24.03.2010\n"
#define IDLE ">?B\r", "<=B0\n"
#define IN_BAND "freq 475000;force-swr 120;"

static struct bench *connected(void **state, const char *answer)
{
    struct bench *bench = bench_open(state, "tx500");
    assert_plays(bench, OP(CONNECT), ">\r", ">?II\r", answer);
    return bench;
}

static const char *inspection(struct bench *bench, const char *text, struct text_facts *facts)
{
    static struct error error;
    return bench->radio.driver->inspect_text(&bench->radio, text, facts, &error) ? "" : error.text;
}

static void assert_simulator_says(struct bench *bench, const char *line, const char *text)
{
    struct buf reply = {0};
    struct error error;
    assert_true(sim_command(bench->sim, line, bench->now_us, &reply, &error));
    assert_contains(buf_text(&reply), text);
    buf_free(&reply);
}

/* Returns how many milliseconds it took. */
static int64_t await_end(struct bench *bench)
{
    int64_t start_us = bench->now_us;
    while (bench_read(bench, CTL_PTT)) {
        assert_true(bench->now_us - start_us < 600 * US_PER_S);
        bench_wait(bench, 20);
    }
    return (bench->now_us - start_us) / US_PER_MS;
}

/* One symbol a character; the second half at another speed. */
static struct radio_op morse(const char *text, int first_tenths, int second_tenths)
{
    static struct radio_symbol symbols[600];
    size_t count = strlen(text);
    for (size_t i = 0; i < count; i++) {
        symbols[i] = (struct radio_symbol){{text[i]}, i < count / 2 ? first_tenths : second_tenths};
    }
    return (struct radio_op){.kind = OP_SEND_MORSE, .symbols = symbols, .symbol_count = count};
}

static void test_sets(void **state)
{
    struct bench *bench = connected(state, ORIGINAL);
    assert_string_equal(bench->radio.firmware, "1.04");
    assert_plays(bench, SET(CTL_FREQ_A, 543210), ">\r=F543210\r");
    assert_plays(bench, SET(CTL_OPERATE, OPERATE_TUNE), ">\r=O2\r");
    assert_plays(bench, SET(CTL_KEYER_TYPE, 0), ">\r=K0\r");
    assert_plays(bench, SET(CTL_WPM, 5), ">\r=S005\r");
    assert_plays(bench, SET(CTL_WPM, 600), ">\r=S500\r");
    assert_plays(bench, SET(CTL_POWER, 35), ">\r=P2\r");
    assert_plays(bench, SET(CTL_SPARE, 1), ">\r=X1\r");
    assert_plays(bench, SET(CTL_PREAMP, 20), ">\r=A2\r");
    assert_plays(bench, SET(CTL_CONVERTER, 1), ">\r=C1\r");
    assert_plays(bench, OP(CLOSE), "");
    assert_plays(bench, OP(INFO), "");
    assert_contains(buf_text(&bench->op.report), "JUMA-TX500, SW v1.04, DATE 24.03.2010");
}

static void test_replies(void **state)
{
    static const struct bench_reading replies[] = {
        {CTL_FREQ_A, ">?F\r", "<=F500000\n\r", 500000},
        {CTL_KEYER_TYPE, ">?K\r", "<=K2\r\n", 2},
        {CTL_WPM, ">?S\r", "<=Mde =S001\n\r=IS100\n\r{FF}=S1{00}50\n\r", 150},
        {CTL_POWER, ">?P\r", "<=P3\n\r", 60},
        {CTL_PREAMP, ">?A\r", "<=A1\n\r", 10},
        {CTL_FORWARD, ">?IP\r", "<=IP527\n\r", 527},
        {CTL_FORWARD, ">?IP\r", "<=IP-2\n\r", 0},
        {CTL_SWR, ">?IS\r", "<=IS100\n\r", 100},
        {CTL_SUPPLY, ">?IB\r", "<=IB1350\n\r", 1350},
        {CTL_DRAIN, ">?ID\r", "<=ID12\n\r", 12},
        {CTL_BEACON, ">?B\r", "<=BC\n\r", BEACON_CONTINUOUS},
        {CTL_BEACON, ">?B\r", "<=B-1\n\r", BEACON_CONTINUOUS},
        {CTL_PTT, ">?B\r", "<=B3\n\r", 1},
    };
    struct bench *bench = connected(state, ORIGINAL);
    bench_check_readings(bench, replies, COUNT_OF(replies));
    assert_plays(bench, GET(CTL_FORWARD), ">?IP\r", "<=IP150\n");
    assert_plays(bench, GET(CTL_FORWARD), ">?IP\r", "<=IP1\n");
    assert_int_equal(bench->values[CTL_FORWARD], 150);
    assert_int_equal(bench_play(bench, GET(CTL_FREQ_A), ">?F\r", "<=F47500\n"), OP_RETRY);
    assert_int_equal(bench_play(bench, GET(CTL_POWER), ">?P\r", "<=P9\n"), OP_RETRY);
}

static void test_a_stop_is_proved_by_all_three_readings(void **state)
{
    struct bench *bench = connected(state, ORIGINAL);
    assert_plays(bench, OP(UNKEY), ">\r=B0\r=O0\r");
    assert_plays(bench, GET(CTL_PTT), IDLE, ">?T\r", "<=T0\n", ">?O\r", "<=O1\n");
    assert_int_equal(bench->values[CTL_PTT], 1);
    assert_plays(bench, GET(CTL_PTT), IDLE, ">?T\r", "<=T1\n", ">?O\r", "<=O0\n");
    assert_int_equal(bench->values[CTL_PTT], 1);
    assert_plays(bench, GET(CTL_PTT), IDLE, ">?T\r", "<=T0\n", ">?O\r", "<=O0\n");
    assert_int_equal(bench->values[CTL_PTT], 0);
    assert_plays(bench, GET(CTL_PTT), IDLE, ">?T\r", "<=T0\n");
    assert_string_equal(buf_text(&bench->events), "");
}

static void test_capabilities_follow_the_firmware(void **state)
{
    struct bench *bench = connected(state, "<=IIJUMA-TX500, SW 1.15, DATE 01.01.2020\n");
    const struct radio_caps *caps = &bench->radio.caps;
    assert_int_equal(caps->controls[CTL_FREQ_A].max, 479000);
    assert_int_equal(caps->controls[CTL_WPM].step, 10);
    assert_plays(bench, GET(CTL_PTT), IDLE, ">?IP\r", "<=IP40\n");
    assert_plays(bench, GET(CTL_PTT), IDLE, ">?IP\r", "<=IP0\n");
    assert_int_equal(bench->values[CTL_PTT], 1);
    assert_plays(bench, OP(UNKEY), ">\r=B0\r=O0\r");
    assert_plays(bench, GET(CTL_PTT), IDLE, ">?IP\r", "<=IP0\n", ">?O\r", "<=O0\n");
    assert_int_equal(bench->values[CTL_PTT], 0);
    assert_int_equal(bench_play(bench, SET(CTL_OPERATE, OPERATE_ON), ">?G\r", "<=G10\n"),
                     OP_FAILED);

    connected(state, "<=IITX136-500 , SW 1.15, DATE 01.01.2020\n");
    assert_false(caps->controls[CTL_SPARE].can);
    assert_plays(bench, SET(CTL_FREQ_A, 136000), ">\r=F136000\r");
    assert_int_equal(bench_play(bench, SET(CTL_FREQ_A, 300000), ""), OP_FAILED);

    connected(state, "<=IIJUMA-TX500, SW v1.07, DATE 01.01.2014\n");
    assert_false(caps->controls[CTL_WPM].can || caps->ops & BIT(OP_SAVE_TEXT));
    assert_int_equal(bench_play(bench, OP(SAVE_TEXT), ""), OP_FAILED);
    assert_contains(buf_text(&bench->events), "not known");
}

static void test_an_unknown_board_is_placed_by_its_frequency(void **state)
{
    bench_connect(state, "tx136", "board unknown");
    struct bench *bench = bench_open(state, "tx500");
    bench_attach(bench, "tx136", "board unknown");
    assert_contains(bench_refusal(bench, OP(CONNECT), FAIL_UNREACHABLE), "Use -r tx136.");
}

static void test_inspection(void **state)
{
    static const char *const bad[][2] = {
        {"", "empty"},
        {"a%b", "\"%\""},
        {"a\rb", "0x0D"},
        {"caf\xC3\xA9", "\xC3\xA9"},
        {"\\P4", "0 to 3"},
        {"\\S20 x", "\"\\S20\""},
        {"\\S000", "001 to 500"},
        {"\\F136000", "420000 to 600000"},
        {"\\G1", "no escape"},
        {"x\\", "no escape"},
    };
    struct bench *bench = connected(state, ORIGINAL);
    struct text_facts facts;
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_contains(inspection(bench, bad[i][0], &facts), bad[i][1]);
    }
    assert_string_equal(inspection(bench, "\\f474000\\s120PARIS \\F476500\\p1\\X0", &facts), "");
    assert_int_equal(facts.round_ms, 5200);
    assert_int_equal(facts.freq_count, 2);
    assert_int_equal(facts.freqs_hz[1], 476500);

    char text[260] = "\xC3\xA4";
    memset(text + 2, 'e', 236);
    assert_string_equal(inspection(bench, text, &facts), "");
    text[238] = 'e';
    assert_contains(inspection(bench, text, &facts), "238 characters");

    connected(state, "<=IIJUMA-TX500, SW v1.01, DATE 11.10.2008\n");
    assert_contains(inspection(bench, "qrz?", &facts), "\"?\"");
    assert_false(bench->radio.driver->knows_symbol(&bench->radio, "<BT>"));
    assert_true(bench->radio.driver->knows_symbol(&bench->radio, "<SK>"));

    connected(state, "<=IIJUMA-TX500, SW 1.15, DATE 01.01.2020\n");
    assert_contains(inspection(bench, "\\X1", &facts), "no escape");
    assert_contains(inspection(bench, "\xC3\x84", &facts), "cannot send");
    assert_string_equal(inspection(bench, "de #C \\G1\\D003", &facts), "");
    assert_int_equal(facts.round_ms, 0);
}

static void test_a_beacon_runs_as_long_as_foretold_and_is_tidied_up(void **state)
{
    static const char text[] = "\\P1\\F476000\\S300\\X1vvv \xC3\x84 5nn=?/#(";
    struct bench *bench = bench_connect(state, "tx500", IN_BAND);
    struct text_facts facts;
    assert_string_equal(inspection(bench, text, &facts), "");
    bench_must(bench, SET_TEXT(text));
    assert_string_equal(bench->radio.text, text);
    bench_must(bench, OP_WITH(START_BEACON, 2));
    assert_int_equal(bench->values[CTL_BEACON], 2);
    bench_refusal(bench, SET_TEXT("x"), FAIL_REFUSED);
    bench_refusal(bench, OP(SAVE_TEXT), FAIL_REFUSED);
    assert_in_range(await_end(bench), 2 * facts.round_ms - 250, 2 * facts.round_ms + 250);
    assert_int_equal(bench_sim(bench, "freq"), 476000);

    bench_must(bench, OP_WITH(RESTORE, 1));
    assert_int_equal(bench_sim(bench, "freq"), 475000);
    assert_int_equal(bench_sim(bench, "speed"), 200);
    assert_int_equal(bench_sim(bench, "keyer"), 2);
    assert_int_equal(bench_sim(bench, "power-level") + bench_sim(bench, "spare"), 0);
    assert_int_equal(bench_sim(bench, "operate") + bench_sim(bench, "flash-writes"), 0);
    assert_string_equal(buf_text(&bench->events), "");

    bench_must(bench, OP(SAVE_TEXT));
    assert_simulator_says(bench, "stored-message", "5nn=?/#(");
    assert_int_equal(bench_sim(bench, "flash-writes"), 1);
    assert_int_equal(bench_sim(bench, "forbidden"), 0);
}

static void test_a_stopped_beacon_stays_in_standby(void **state)
{
    struct bench *bench = bench_connect(state, "tx500", IN_BAND "operate operate");
    bench_must(bench, OP(GET_TEXT));
    assert_string_equal(bench->radio.text, "vvv vvv de JUMA Beacon # ");
    bench_refusal(bench, OP_WITH(START_BEACON, 12), FAIL_UNSUPPORTED);
    bench_must(bench, OP_WITH(START_BEACON, BEACON_CONTINUOUS));
    bench_wait(bench, 60000);
    assert_int_equal(bench_read(bench, CTL_BEACON), BEACON_CONTINUOUS);
    bench_must(bench, OP(UNKEY));
    assert_int_equal(bench_read(bench, CTL_PTT), 0);
    bench_must(bench, OP_WITH(RESTORE, 0));
    assert_int_equal(bench_sim(bench, "operate"), 0);
    assert_int_equal(bench_sim(bench, "keyer"), 2);
    assert_string_equal(buf_text(&bench->events), "");
}

static void test_an_alarm(void **state)
{
    struct bench *bench = bench_connect(state, "tx500", IN_BAND "operate operate");
    bench_must(bench, OP(GET_TEXT));
    bench_must(bench, OP_WITH(START_BEACON, 9));
    bench_panel(bench, "alarm swr");
    assert_int_equal(bench_read(bench, CTL_PTT), 0);
    assert_contains(buf_text(&bench->events), "[alarm ");
    bench_must(bench, OP_WITH(RESTORE, 1));
    assert_false(bench_has_sent(bench, "=O"));
    assert_contains(bench_refusal(bench, OP_WITH(START_BEACON, 1), FAIL_REFUSED), "OPER");
    assert_false(bench_has_sent(bench, "=B"));
    bench_panel(bench, "alarm off");
    bench_must(bench, OP_WITH(START_BEACON, 1));
}

static void test_morse_borrows_the_message_and_the_speed(void **state)
{
    static const char *const variants[] = {"firmware 104", "firmware 101", "firmware 115"};
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        struct bench *bench = bench_connect(state, "tx500", variants[i]);
        bench_panel(bench, IN_BAND "operate operate");
        bench_must(bench, morse("TU 5NN", 200, 300));
        assert_true(bench_has_sent(bench, "=MTU \\S3005NN\r"));
        assert_true(bench_has_sent(bench, i == 1 ? "=B1\r" : "=BT\r"));
        await_end(bench);
        assert_int_equal(bench_read(bench, CTL_WPM), 200);
        bench_must(bench, morse("EE", 200, 200));
        assert_true(bench_has_sent(bench, "=M\\S200EE\r"));
        await_end(bench);
        bench_must(bench, OP(GET_TEXT));
        assert_true(text_contains(bench->radio.text, "beacon"));
        bench_must(bench, OP_WITH(RESTORE, 1));
        bench_must(bench, OP(GET_TEXT));
        assert_true(text_contains(bench->radio.text, "beacon"));
        assert_int_equal(bench_sim(bench, "key-downs"), 15);
        assert_int_equal(bench_sim(bench, "operate"), 1);
        assert_int_equal(bench_sim(bench, "keyer"), 2);
        assert_int_equal(bench_sim(bench, "flash-writes") + bench_sim(bench, "forbidden"), 0);
    }
}

static void test_a_borrowed_message_is_returned_after_a_lost_link(void **state)
{
    struct bench *bench = bench_connect(state, "tx500", IN_BAND "message mine");
    bench_must(bench, morse("TU", 300, 300));
    bench_wait(bench, 5000);
    bench_must(bench, OP(CONNECT));
    bench_must(bench, OP_WITH(RESTORE, 0));
    assert_simulator_says(bench, "message", "mine");
    assert_int_equal(bench_sim(bench, "speed"), 200);
}

static void test_long_morse_is_cut_between_words(void **state)
{
    struct bench *bench = bench_connect(state, "tx500", IN_BAND);
    char text[501] = "";
    for (size_t i = 0; i < 500; i++) {
        text[i] = i % 10 == 9 ? ' ' : 'E';
    }
    bench_must(bench, morse(text, 200, 200));
    assert_int_equal(bench->op.symbol_count, 230);
    await_end(bench);
    assert_int_equal(bench_sim(bench, "key-downs"), 207);
}

static void test_redefined_firmware_writes_eeprom_only_on_request(void **state)
{
    struct bench *bench = bench_connect(state, "tx500", "firmware 115;" IN_BAND "frame 1");
    bench_must(bench, OP(SAVE_TEXT));
    bench_must(bench, SET_TEXT("test"));
    bench_must(bench, OP(CONNECT));
    bench_must(bench, OP(GET_TEXT));
    assert_string_equal(bench->radio.text, "TEST");
    assert_contains(bench_refusal(bench, OP_WITH(START_BEACON, BEACON_CONTINUOUS), FAIL_REFUSED),
                    "beacon save");
    bench_refusal(bench, OP_WITH(START_BEACON, 2), FAIL_UNSUPPORTED);
    bench_must(bench, OP_WITH(START_BEACON, 1));
    await_end(bench);
    bench_must(bench, OP_WITH(RESTORE, 1));
    assert_int_equal(bench_sim(bench, "key-downs"), 6);
    assert_int_equal(bench_sim(bench, "flash-writes"), 0);

    bench_must(bench, OP(SAVE_TEXT));
    assert_true(bench_has_sent(bench, "=ETEST\r"));
    assert_simulator_says(bench, "stored-message", "TEST");
    bench_must(bench, OP_WITH(START_BEACON, BEACON_CONTINUOUS));
    assert_int_equal(bench->values[CTL_BEACON], BEACON_CONTINUOUS);
    bench_must(bench, OP(UNKEY));
    assert_int_equal(bench_read(bench, CTL_PTT), 0);

    bench_panel(bench, "frame 0");
    assert_contains(bench_refusal(bench, OP_WITH(START_BEACON, BEACON_CONTINUOUS), FAIL_REFUSED),
                    "frame setting 0");
    bench_panel(bench, "emission wspr");
    assert_contains(bench_refusal(bench, morse("E", 200, 200), FAIL_REFUSED), "Select CW");
    assert_int_equal(bench_sim(bench, "flash-writes"), 1);
    assert_int_equal(bench_sim(bench, "forbidden"), 0);
}

static void test_a_lost_reply_never_starts_twice(void **state)
{
    struct bench *bench = connected(state, ORIGINAL);
    assert_plays(bench, OP_WITH(START_BEACON, 3), IDLE, ">?S\r", "<=S200\n", ">?K\r", "-", ">?K\r",
                 "<=K2\n", ">?O\r", "<=O0\n", ">\r=O1\r?O\r", "<=O1\n", ">\r=B3\r?B\r", "-",
                 ">?F\r", "-", ">?F\r", "-", ">?F\r", "-", ">?B\r", "<=B3\n");
}

static void test_a_text_that_is_not_taken(void **state)
{
    struct bench *bench = bench_connect(state, "tx500", "ignore 1");
    bench_must(bench, SET_TEXT("first"));
    bench_panel(bench, "ignore 2");
    assert_contains(bench_refusal(bench, SET_TEXT("second"), FAIL_REFUSED), "did not take");
    assert_string_equal(bench->radio.text, "first");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        script_test(test_sets),
        script_test(test_replies),
        script_test(test_a_stop_is_proved_by_all_three_readings),
        script_test(test_capabilities_follow_the_firmware),
        bench_test(test_an_unknown_board_is_placed_by_its_frequency),
        bench_test(test_inspection),
        bench_test(test_a_beacon_runs_as_long_as_foretold_and_is_tidied_up),
        bench_test(test_a_stopped_beacon_stays_in_standby),
        bench_test(test_an_alarm),
        bench_test(test_morse_borrows_the_message_and_the_speed),
        bench_test(test_a_borrowed_message_is_returned_after_a_lost_link),
        bench_test(test_long_morse_is_cut_between_words),
        bench_test(test_redefined_firmware_writes_eeprom_only_on_request),
        script_test(test_a_lost_reply_never_starts_twice),
        bench_test(test_a_text_that_is_not_taken),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
