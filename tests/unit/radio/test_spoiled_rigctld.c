/* The station and the hamlib driver against a scripted rigctld, each of whose commands goes wrong
 * in turn. The link must hold, and tuning, keying and unkeying must survive all but their own. */
#include "support/check.h"

#include "base/text.h"
#include "radio/registry.h"
#include "station/host.h"
#include "station/internal.h"
#include "support/scripted_rigctld.h"

#define bench_test(test) cmocka_unit_test_teardown(test, close_bench)

#define PATIENCE_US (60 * US_PER_S)

/* Lets time pass while the condition holds, but for at most PATIENCE_US. */
#define RUN_WHILE(condition)                                                                       \
    for (int64_t end_us = now_us + PATIENCE_US; (condition); step(end_us)) {                       \
        assert_true(now_us < end_us);                                                              \
    }

/* The headings of 4.5.4 are as that version sends them; the others' follow Hamlib's source. */
static const struct rigctld_kind kinds[] = {
    {"4.5.4", ' ', .vfo_mode = false, .targetable = false},
    {"4.7.2", ':', .vfo_mode = true, .targetable = true},
    {"5.0~git", ':', .vfo_mode = false, .targetable = true},
};

static const struct rigctld_fault faults[] = {
    RIGCTLD_STALL,
    {"short stall", .delay_ms = 800, .code = -5, .reopen_ms = 1100},
    {"protocol error", .code = -8, .reopen_ms = 1100},
    {"refused", .code = -9},
    {"lacking", .code = -11},
    {"late", .delay_ms = 2500},
    {"silent", .shape = REPLY_NONE},
    {"only a heading", .shape = REPLY_ONLY_HEADING},
    {"short", .shape = REPLY_NO_VALUES},
    {"long", .shape = REPLY_EXTRA_VALUE},
    {"no numbers", .shape = REPLY_NO_NUMBERS},
};

static struct station station;
static struct scripted_rigctld server;
static struct buf notices;
static int64_t now_us;
static int failures;

static void write_bytes(void *context, const uint8_t *bytes, size_t length)
{
    (void)context;
    buf_add(&server.input, bytes, length);
}

/* What has gone into a socket cannot be taken back. */
static bool discard(void *context)
{
    (void)context;
    return false;
}

static void arm(void *context, const uint8_t *panic, size_t length)
{
    (void)context;
    (void)panic;
    (void)length;
}

static void take_notice(void *context, enum notice_level level, const char *text)
{
    (void)context;
    if (level != NOTICE_STATUS) {
        buf_printf(&notices, "%s\n", text);
    }
}

static void open_bench(const struct rigctld_kind *kind, bool console)
{
    server = (struct scripted_rigctld){.kind = *kind};
    now_us = 100 * US_PER_S;
    station_init(&station);
    station.hooks = (struct station_hooks){
        .write = write_bytes, .discard = discard, .write_unkey = write_bytes, .arm = arm};
    station.listener.notice = take_notice;
    station.state.options.polls_continuously = console;
    station_choose(&station, registry_find("hamlib"));
    station.link.remote = true;
    station_clock(&station, now_us);
    link_port_opened(&station);
    station_connect(&station, true);
}

static int close_bench(void **state)
{
    (void)state;
    station_free(&station);
    scripted_rigctld_free(&server);
    buf_free(&notices);
    return 0;
}

static void step(int64_t limit_us)
{
    uint64_t revision = station.state.revision;
    int64_t next_us = station_tick(&station, now_us);
    struct buf replies = {0};
    next_us = min_i64(next_us, scripted_rigctld_run(&server, now_us, &replies));
    if (replies.length > 0) {
        station_receive(&station, (const uint8_t *)replies.data, replies.length);
    } else if (station.state.revision == revision) {
        assert_true(next_us > now_us);
        now_us = min_i64(next_us, limit_us);
        station_clock(&station, now_us);
    }
    buf_free(&replies);
}

static void run_ms(int64_t ms)
{
    for (int64_t end_us = now_us + ms * US_PER_MS; now_us < end_us;) {
        step(end_us);
    }
}

static bool connects(void)
{
    RUN_WHILE(!link_ready(&station) && station.state.failures == 0)
    return link_ready(&station);
}

static void open_console(const struct rigctld_kind *kind)
{
    open_bench(kind, true);
    assert_true(connects());
    run_ms(3000);
}

/* Returns false if the station had a failure meanwhile. */
static bool settles(void)
{
    uint64_t before = station.state.failures;
    station_tick(&station, now_us);
    RUN_WHILE(!station_settled(&station) && link_ready(&station))
    return station.state.failures == before;
}

static bool sets(enum control control, int64_t value)
{
    struct error error;
    return values_set(&station, control, value, &error) && settles();
}

static bool reads(enum control control)
{
    struct error error;
    enum async_status reading;
    int64_t since_us = now_us;
    RUN_WHILE((reading = station_ask(&station, control, since_us, &error)) == ASYNC_WAIT)
    return reading == ASYNC_DONE;
}

static bool keys(void)
{
    struct error error;
    return station_transmit(&station, &(struct tx_request){.kind = TX_PTT}, &error) && settles() &&
           server.keyed;
}

static int64_t ms_to_unkey(void)
{
    int64_t start_us = now_us;
    station_stop(&station);
    while (server.keyed && now_us < start_us + PATIENCE_US) {
        step(start_us + PATIENCE_US);
    }
    return (now_us - start_us) / US_PER_MS;
}

static int count_notices(const char *text)
{
    int count = 0;
    for (const char *at = buf_text(&notices); (at = strstr(at, text)); at++) {
        count++;
    }
    return count;
}

static void spoil(const char *command, struct rigctld_fault fault)
{
    server.spoilt = command;
    server.fault = fault;
}

/* Reads every control, moves it and moves it back, whatever comes of that. */
static void use_every_control(void)
{
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (radio_has(&station.radio, control) && reads(control)) {
            int64_t before = station.state.values.now[control];
            int64_t moved = controls_nudge(&station, control, before, 1);
            sets(control, moved != before ? moved : controls_nudge(&station, control, before, -1));
            sets(control, before);
        }
    }
    if (sets(CTL_SPLIT, 1)) {
        sets(CTL_FREQ_B, 7110000);
        sets(CTL_MODE_B, MODE_LSB);
    }
    sets(CTL_SPLIT, 0);
}

static bool tunes(void)
{
    struct error error;
    enum async_status reading;
    RUN_WHILE((reading = station_ask_tuning(&station, 0, 0, &error)) == ASYNC_WAIT)
    return reading == ASYNC_DONE && sets(tuning_freq_control(&station), 7147000) &&
           text_equal(scripted_rigctld_setting(&server, server.vfo ? "freq B" : "freq A"),
                      "7147000");
}

static bool is_among(const char *command, const char *list)
{
    char word[48];
    text_format(word, sizeof word, "|%s|", command ? command : "");
    return strstr(list, word) != NULL;
}

/* Goes on after a failure, so that one run shows them all. */
static void expect(bool holds, const char *what)
{
    if (!holds) {
        print_error("%s, %s, %s %s: %s\n%s", server.kind.version,
                    station.state.options.polls_continuously ? "console" : "script",
                    server.spoilt ? server.spoilt : "nothing",
                    server.spoilt ? server.fault.name : "spoilt", what, buf_text(&notices));
        failures++;
    }
}

static void run_trial(const char *command, const struct rigctld_fault *fault)
{
    /* The frequency query is the one that shows a radio behind the rigctld. */
    if (!is_among(command, "|chk_vfo|dump_state|get_freq|")) {
        spoil(command, *fault);
    }
    expect(connects(), "no connection");
    spoil(command, *fault);
    if (station.state.options.polls_continuously) {
        run_ms(3000);
        use_every_control();
    }
    bool for_tuning = is_among(command, "|set_freq|get_freq|");
    bool for_unkeying = is_among(command, "|set_ptt 0|");
    expect(tunes() || for_tuning, "it does not tune");
    expect(server.key_downs == 0, "it keyed unasked");
    bool keyed = keys();
    run_ms(7000);
    expect((keyed && server.keyed) || for_tuning || is_among(command, "|set_ptt 1|"),
           "it does not key, or does not stay keyed");
    expect(ms_to_unkey() < 100 || for_unkeying, "it does not unkey at once");
    run_ms(7000);
    expect(!transmit_busy(&station) || for_unkeying, "the unkey never ends");
    expect(!server.keyed || transmit_busy(&station), "it is keyed, and taken to be unkeyed");
    expect(count_notices("reply from") + count_notices("no answer from") == 0, "the link was lost");
    expect(server.swaps_while_keyed == 0, "VFOs were swapped while transmitting");
}

static void each_command_spoilt(void **state)
{
    const struct rigctld_kind *kind = *state;
    failures = 0;
    open_bench(kind, true);
    run_trial(NULL, &faults[0]);
    assert_string_equal(buf_text(&notices), "");
    assert_string_equal(scripted_rigctld_setting(&server, "cache"), "500");
    assert_int_equal(server.kind.vfo_mode, kind->vfo_mode);
    struct buf commands = {0};
    buf_add_text(&commands, server.seen.data + 1);
    close_bench(NULL);

    int count = 0;
    char *rest = commands.data;
    for (const char *command; (command = text_next_line(&rest)); count++) {
        bool reaches_radio = !is_among(command, "|set_cache|set_vfo_opt|");
        for (size_t i = 0; reaches_radio && i < 2 * COUNT_OF(faults); i++) {
            open_bench(kind, i % 2);
            run_trial(command, &faults[i / 2]);
            close_bench(NULL);
        }
    }
    buf_free(&commands);
    assert_in_range(count, 70, 100);
    assert_int_equal(failures, 0);
}

static void an_ignored_lock_costs_only_that_control(void **state)
{
    (void)state;
    open_bench(&kinds[0], true);
    spoil("get_func LOCK", faults[0]);
    assert_true(connects());
    run_ms(600000);
    assert_string_equal(buf_text(&notices),
                        "The Hamlib radio gives no usable answer when asked for "
                        "'lock', so rigcon does without that reading.\n");
    assert_int_equal(server.times_spoilt, 2);
    assert_true(tunes() && keys());
    ms_to_unkey();
    server.spoilt = NULL;
    run_ms(60000);
    assert_false(station.state.radio.withdrawn[CTL_LOCK]);
}

/* Whenever the stop comes, it is written at once and waits for that one stall only. */
static void a_meter_that_stalls_while_keyed_delays_one_unkey_at_most(void **state)
{
    (void)state;
    for (int64_t stop_ms = 100; stop_ms < 7000; stop_ms += 150) {
        const struct rigctld_fault *stall = &faults[stop_ms / 150 % 2];
        open_console(&kinds[1]);
        spoil("get_level ALC", *stall);
        server.only_while_keyed = true;
        assert_true(keys());
        run_ms(stop_ms);
        assert_true(server.keyed);
        assert_in_range(ms_to_unkey(), 0,
                        max_i64(stall->delay_ms + stall->reopen_ms + 100 - stop_ms, 100));
        run_ms(700000);
        assert_true(keys());
        run_ms(1000);
        assert_in_range(ms_to_unkey(), 0, 20);
        assert_int_equal(server.times_spoilt, 1);
        assert_int_equal(count_notices("\n"), 1);
        assert_contains(notices.data,
                        "'alc', so rigcon does without that reading while transmitting");
        close_bench(NULL);
    }
    open_bench(&kinds[0], false);
}

static void a_keyed_script_polls_no_meter_but_the_swr(void **state)
{
    (void)state;
    open_bench(&kinds[0], false);
    assert_true(connects() && keys());
    run_ms(5000);
    const char *first = strstr(server.seen.data, "get_level SWR\n");
    assert_ptr_equal(strstr(server.seen.data, "get_level"), first);
    assert_lacks(first + 1, "get_level");
    assert_true(reads(CTL_ALC));
}

static void a_radio_that_is_off_is_a_lost_link_within_ten_seconds(void **state)
{
    (void)state;
    static const struct rigctld_fault ways[] = {
        RIGCTLD_STALL,         {.delay_ms = 1500, .code = -5, .reopen_ms = 1100},
        {.code = -20},         {.code = -6},
        {.shape = REPLY_NONE},
    };
    static const enum control asked[] = {CTL_COUNT, CTL_VOLUME, CTL_POWER, CTL_MODE_A};
    for (size_t i = 0; i < COUNT_OF(asked) * COUNT_OF(ways); i++) {
        enum control control = asked[i % COUNT_OF(asked)];
        bool from_the_start = control == CTL_COUNT;
        open_bench(&kinds[0], false);
        assert_true(from_the_start || connects());
        spoil("", ways[i / COUNT_OF(asked)]);
        int64_t start_us = now_us;
        assert_false(from_the_start ? connects() : reads(control));
        assert_int_equal(station.state.link.trouble.kind, FAIL_UNREACHABLE);
        assert_in_range(now_us - start_us, 0, 10 * US_PER_S);
        assert_false(station.any_withdrawn);
        close_bench(NULL);
    }
    open_bench(&kinds[0], false);
}

static void a_width_is_passed_on_and_stepped_in_the_table_of_the_mode(void **state)
{
    (void)state;
    open_console(&kinds[0]);
    assert_true(sets(CTL_FILTER, 2700));
    assert_string_equal(scripted_rigctld_setting(&server, "width A"), "2700");
    assert_int_equal(controls_nudge(&station, CTL_FILTER, 2700, 1), 3000);
    assert_int_equal(controls_nudge(&station, CTL_FILTER, 2700, -1), 2400);
    assert_int_equal(controls_nudge(&station, CTL_FILTER, 2700, -9), 1800);
    assert_int_equal(controls_nudge(&station, CTL_FILTER, 3600, 1), 3600);
    assert_false(sets(CTL_FILTER, 5));
    assert_true(sets(CTL_MODE_A, MODE_CW));
    assert_string_equal(scripted_rigctld_setting(&server, "width A"), "2700");
    assert_int_equal(controls_nudge(&station, CTL_FILTER, 500, 9), 1200);
    assert_int_equal(controls_nudge(&station, CTL_FILTER, 500, -1), 250);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        {kinds[0].version, each_command_spoilt, NULL, NULL, (void *)&kinds[0]},
        {kinds[1].version, each_command_spoilt, NULL, NULL, (void *)&kinds[1]},
        {kinds[2].version, each_command_spoilt, NULL, NULL, (void *)&kinds[2]},
        bench_test(an_ignored_lock_costs_only_that_control),
        bench_test(a_meter_that_stalls_while_keyed_delays_one_unkey_at_most),
        bench_test(a_keyed_script_polls_no_meter_but_the_swr),
        bench_test(a_radio_that_is_off_is_a_lost_link_within_ten_seconds),
        bench_test(a_width_is_passed_on_and_stepped_in_the_table_of_the_mode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
