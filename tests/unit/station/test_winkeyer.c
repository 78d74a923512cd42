/* A station with a simulated WinKeyer, on the simulated clock. */
#include "support/check.h"

#include "base/rng.h"
#include "base/text.h"
#include "support/rig.h"

#define LONG_TEXT "00000 00000 00000 00000"

static const char *const models[] = {"version 10;test-while-open off",
                                     "version 23;echo-prosigns off", "version 31;usb-latency-ms 16",
                                     "k3ng on;usb-latency-ms 16"};

static struct rig *rig;
static struct station *station;
static struct error error;

static int close_rig(void **state)
{
    (void)state;
    if (rig) {
        rig_destroy(rig);
    }
    rig = NULL;
    return 0;
}

/* The keyer's port has only just opened. */
static void plug_in(const char *radio, const char *settings)
{
    close_rig(NULL);
    rig = rig_start(radio);
    station = &rig->station;
    station_poll_continuously(station);
    if (!text_starts(radio, "tx")) {
        assert_true(rig_set(rig, CTL_FREQ_A, 14025000) && rig_set(rig, CTL_MODE_A, MODE_CW));
    } else {
        assert_true(rig_set(rig, CTL_FREQ_A, text_equal(radio, "tx136") ? 136500 : 475000));
    }
    rig_add_winkeyer(rig, "the-keyer", settings);
    assert_true(rig_set(rig, CTL_WPM, 300));
}

static void start(const char *radio, const char *settings)
{
    plug_in(radio, settings);
    rig_run_ms(rig, 4000);
    assert_int_not_equal(station->state.winkeyer.version, 0);
}

static int64_t keyer(const char *name)
{
    return rig_winkeyer_get(rig, name);
}

static bool try_to_send(const char *text)
{
    return station_send(station, text, JOIN_TIGHT, &(struct tx_owner){0}, &error);
}

static void send(const char *text)
{
    if (!try_to_send(text)) {
        fail_msg("%s", error.text);
    }
}

static void run_out(void)
{
    for (int turns = 0; keyer_busy(station); turns++) {
        assert_true(turns < 20000);
        rig_run_ms(rig, 10);
    }
    rig_run_ms(rig, 600);
}

static void assert_at_rest(void)
{
    assert_false(keyer("transmitting") || keyer("keyed"));
    assert_false(rig->winkeyer_armed || transmit_busy(station) || rig_get(rig, "ptt"));
}

static void assert_sent(const char *text)
{
    char line[256];
    text_format(line, sizeof line, "%s\n", text);
    assert_string_equal(rig_winkeyer_command(rig, "sent"), line);
}

static void assert_works(void)
{
    uint64_t failures = station->state.failures;
    rig_winkeyer_command(rig, "sent");
    send("OK");
    run_out();
    assert_sent("OK");
    assert_at_rest();
    assert_int_equal(station->state.failures, failures);
}

static int64_t time_of_line(const char *within)
{
    while (within > rig->winkeyer_log.data && within[-1] != '\n') {
        within--;
    }
    return strtoll(within, NULL, 10);
}

/* From the first key-down to the last key-up since the log was emptied. */
static int64_t keyed_span_us(void)
{
    const char *first = strstr(buf_text(&rig->winkeyer_log), " key down");
    const char *last = first;
    assert_non_null(first);
    for (const char *at = first; (at = strstr(at + 1, " key up"));) {
        last = at;
    }
    int64_t span_us = time_of_line(last) - time_of_line(first);
    buf_truncate(&rig->winkeyer_log, 0);
    return span_us;
}

static void every_radio_sends_and_tunes(void **state)
{
    (void)state;
    for (size_t i = 0; sim_radio_name(i); i++) {
        start(sim_radio_name(i), "");
        assert_works();
        assert_true(
            rig_transmit(rig, (struct tx_request){.kind = TX_TUNE, .duration_us = US_PER_S}));
        rig_run_ms(rig, 300);
        assert_int_equal(keyer("keyed"), station_caps(station)->carrier_mode == MODE_UNKNOWN);
        rig_run_ms(rig, 2500);
        assert_at_rest();
        assert_int_equal(station->state.failures, 0);
    }
}

/* PARIS and its space are 50 dots. Then come the shortest letters, and the longest commands. */
static void there_are_no_gaps_at_any_speed(void **state)
{
    (void)state;
    static const int speeds[] = {5, 20, 40, 60};
    for (size_t i = 0; i < COUNT_OF(models) * COUNT_OF(speeds); i++) {
        int wpm = speeds[i % COUNT_OF(speeds)];
        start("pegasus", models[i / COUNT_OF(speeds)]);
        assert_true(rig_set(rig, CTL_WPM, wpm * 10));
        send("PARIS EEEE E <AR><AR>A<gap>E");
        run_out();
        assert_sent("PARIS EEEE E <AR><AR>AE");
        assert_int_equal(keyed_span_us(), (50 + 20 + 8 + 32 + 10 + 1) * (1200000 / wpm));
        assert_in_range(keyer("most-buffered"), 1, 9);
        assert_int_equal(keyer("aborts") + (int64_t)station->state.failures, 0);
        assert_at_rest();
    }
}

static void the_display_follows_the_echo(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        start("pegasus", models[i]);
        send("CQTEST");
        size_t sent = 0;
        while (keyer_busy(station)) {
            rig_run_ms(rig, 10);
            sent += strlen(rig_winkeyer_command(rig, "sent")) - 1;
            assert_in_range(sent - station->state.keyer.at, 0, 1);
        }
        assert_int_equal(station->state.keyer.passed, 6);
    }
}

static void settings_follow_and_speed_marks_end(void **state)
{
    (void)state;
    start("pegasus", "");
    assert_true(rig_set(rig, CTL_WEIGHT, 60));
    assert_true(station_set_option(station, STATION_PTT_LEAD_US, 1995000, &error));
    assert_works();
    assert_true(keyer("weight") == 60 && keyer("lead-ms") == 2000 && keyer("tail-ms") == 100);
    assert_int_equal(keyer("outputs"), 5);
    assert_true(rig_set(rig, CTL_WEIGHT, 50));
    assert_true(station_set_option(station, STATION_PTT_LEAD_US, 0, &error));
    buf_truncate(&rig->winkeyer_log, 0);
    send("T<+10>T<-10>T<60>T");
    run_out();
    assert_int_equal(keyed_span_us(), 6 * 40000 + 6 * 30000 + 6 * 40000 + 3 * 20000);
    assert_true(keyer("wpm") == 30 && keyer("queued-wpm") == 0 && keyer("outputs") == 4);
}

static void a_change_of_speed_leaves_no_gap_and_is_no_time_out(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2 * COUNT_OF(models); i++) {
        start("pegasus", models[i / 2]);
        assert_true(rig_set(rig, CTL_WPM, i % 2 ? 50 : 600));
        send("0000");
        rig_run_ms(rig, 300);
        assert_true(rig_set(rig, CTL_WPM, i % 2 ? 600 : 50));
        run_out();
        assert_sent("0000");
        assert_int_equal(station->state.failures, 0);
        const char *idle = strstr(rig->winkeyer_log.data, "state transmitting off");
        assert_true(idle && !strstr(idle, "key down"));
    }
}

static void the_knob_sets_the_speed_only_when_turned(void **state)
{
    (void)state;
    start("pegasus", "knob 100");
    assert_int_equal(station_value(station, CTL_WPM), 300);
    rig_winkeyer_command(rig, "knob 50");
    rig_run_ms(rig, 200);
    assert_true(station_value(station, CTL_WPM) == 250 && keyer("wpm") == 25);
    assert_true(rig_set(rig, CTL_WPM, 350));
    rig_winkeyer_command(rig, "emit 8F");
    rig_run_ms(rig, 200);
    buf_truncate(&rig->winkeyer_sent, 0);
    rig_run_ms(rig, 3000);
    assert_string_equal(rig->winkeyer_sent.data, "\x15\x15\x15");
    assert_true(station_value(station, CTL_WPM) == 350 && keyer("wpm") == 35);

    rig->cut = true;
    rig_run_ms(rig, 5000);
    rig_winkeyer_command(rig, "knob 0");
    rig_run_ms(rig, 200);
    assert_int_equal(keyer("wpm"), 10);
}

static void a_call_is_finished_while_its_last_letter_goes_out(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        start("pegasus", models[i]);
        send("N0C 599");
        while (station->state.keyer.at < 2) {
            rig_run_ms(rig, 5);
        }
        rig_run_ms(rig, 300);
        assert_true(keyer_can_unsend(station, 4));
        assert_false(keyer_can_unsend(station, 5));
        for (int symbol = 0; symbol < 5; symbol++) {
            assert_int_equal(station_unsend(station), symbol < 4);
        }
        send("ALL 599");
        run_out();
        assert_sent("N0CALL 599");
        assert_int_equal(keyed_span_us(), (8 + 22 + 14 + 8 + 12 + 12 + 4 + 12 + 20 + 17) * 40000);
    }
}

static void an_abort_is_at_once_and_its_late_echo_does_no_harm(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        start("pegasus", models[i]);
        send(LONG_TEXT);
        rig_run_ms(rig, 300);
        assert_true(keyer("keyed") && rig->winkeyer_armed);
        station_stop(station);
        send("00");
        rig_run_ms(rig, 10);
        assert_false(keyer("keyed"));
        while (!keyer("keyed")) {
            rig_run_ms(rig, 10);
        }
        rig_winkeyer_command(rig, "emit 30");
        rig_run_ms(rig, 40);
        assert_int_equal(station->state.keyer.at, 0);
        run_out();
        assert_sent("00");
        assert_int_equal(station->state.tx.stops, 1);
    }
}

static void an_abort_is_repeated_until_it_takes(void **state)
{
    (void)state;
    start("pegasus", "");
    send("<5>" LONG_TEXT);
    rig_run_ms(rig, 300);
    rig_winkeyer_command(rig, "ignore 2");
    station_stop(station);
    rig_run_ms(rig, 300);
    assert_true(keyer("transmitting") && rig->winkeyer_armed && !station_settled(station));
    rig_run_ms(rig, 400);
    assert_at_rest();

    send("<5>" LONG_TEXT);
    rig_run_ms(rig, 300);
    rig_winkeyer_command(rig, "ignore 100");
    station_stop(station);
    rig_run_ms(rig, 3500);
    assert_contains(station->state.failure.text, "MAY STILL BE SENDING");
}

static void a_tune_ends_though_a_key_up_is_lost(void **state)
{
    (void)state;
    start("trx2-kenwood", "");
    assert_true(rig_transmit(rig, (struct tx_request){.kind = TX_TUNE}));
    rig_run_ms(rig, 300);
    rig_winkeyer_command(rig, "ignore 3");
    station_stop(station);
    rig_run_ms(rig, 1000);
    assert_at_rest();
}

static void the_paddle_takes_over(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2 * COUNT_OF(models); i++) {
        start("trx2-kenwood", models[i / 2]);
        assert_true(station_name_line(station, LINE_PTT, i % 2 ? "port:rts" : "", &error));
        send(LONG_TEXT);
        rig_run_ms(rig, 500);
        assert_int_equal(rig->edge_count[LINE_PTT], i % 2);
        rig_winkeyer_command(rig, "paddle N0CALL TU");
        rig_command(rig, "mic-ptt on"); /* The radio's break-in. */
        rig_run_ms(rig, 100);
        assert_true(!keyer_busy(station) && station->state.tx.stops == 1);
        assert_int_equal(rig->edge_count[LINE_PTT], 2 * (i % 2));
        rig_run_ms(rig, 4000);
        rig_command(rig, "mic-ptt off");
        rig_run_ms(rig, 2500);
        assert_sent("N0CALL TU");
        assert_int_equal(keyer("aborts") + (int64_t)station->state.failures, 0);
        assert_at_rest();

        /* Between two automatic calls, too. Esc does not cut into it. */
        rig_winkeyer_command(rig, "paddle TEST");
        rig_run_ms(rig, 100);
        assert_int_equal(station->state.tx.stops, 2);
        station_escape(station);
        rig_run_ms(rig, 3000);
        assert_sent("TEST");
        assert_works();
    }
}

static void a_text_waits_only_briefly_for_the_paddle(void **state)
{
    (void)state;
    start("pegasus", "");
    rig_winkeyer_command(rig, "paddle K");
    rig_run_ms(rig, 100);
    send("TU");
    run_out();
    assert_sent("KTU");
    rig_winkeyer_command(rig, "paddle 00000");
    rig_run_ms(rig, 100);
    send("TU");
    rig_run_ms(rig, 6000);
    assert_sent("00000");
    assert_contains(station->state.failure.text, "paddle is in use");
}

static void noise_that_looks_like_the_paddle_leaves_nothing_running(void **state)
{
    (void)state;
    start("pegasus", "");
    send("<5>" LONG_TEXT);
    rig_run_ms(rig, 500);
    rig_winkeyer_command(rig, "emit C6");
    rig_run_ms(rig, 400);
    assert_at_rest();
}

static void buttons_are_no_status(void **state)
{
    (void)state;
    start("pegasus", "version 31");
    send("TEST TEST");
    for (const char *const *line = (const char *const[]){"button 1", "button 2", NULL}; *line;
         line++) {
        rig_run_ms(rig, 300);
        rig_winkeyer_command(rig, *line);
    }
    run_out();
    assert_sent("TEST TEST");
}

static void xoff_holds_text_back_but_not_for_ever(void **state)
{
    (void)state;
    start("pegasus", "force-xoff on");
    send("TEST");
    rig_run_ms(rig, 1000);
    assert_int_equal(keyer("key-downs"), 0);
    rig_winkeyer_command(rig, "force-xoff off");
    run_out();
    assert_sent("TEST");
    rig_winkeyer_command(rig, "force-xoff on");
    rig_run_ms(rig, 100);
    send("TEST");
    run_out();
    assert_contains(station->state.failure.text, "full");
    rig_winkeyer_command(rig, "force-xoff off");
    rig_run_ms(rig, 2000);
    assert_sent("");
}

static void a_lost_echo_is_survived_and_none_times_out(void **state)
{
    (void)state;
    start("trx2-kenwood", "lose-echo 1");
    assert_works();
    rig_winkeyer_command(rig, "lose-echo 1000");
    send(LONG_TEXT);
    rig_run_ms(rig, 4500);
    assert_contains(station->state.tx.forced.text, "has not echoed");
    assert_at_rest();
    rig_winkeyer_command(rig, "lose-echo 0");
    rig_run_ms(rig, 1000);
    assert_works();
}

static void a_text_waits_for_a_clone_to_start_unless_stopped(void **state)
{
    (void)state;
    for (int boot_ms = 2740; boot_ms <= 3000; boot_ms += 4) {
        char settings[64];
        text_format(settings, sizeof settings, "k3ng on;restart-ms %d", boot_ms);
        plug_in("pegasus", settings);
        send("TEST");
        rig_run_ms(rig, 1000);
        if (boot_ms == 3000) {
            station_escape(station);
        }
        rig_run_ms(rig, 5000);
        assert_sent(boot_ms == 3000 ? "" : "TEST");
        assert_int_equal(station->state.failures, 0);
    }
}

static void a_silent_keyer_fails_only_morse_and_comes_back(void **state)
{
    (void)state;
    plug_in("pegasus", "power off");
    send("TEST");
    run_out();
    assert_contains(station->state.failure.text, "No reply from a WinKeyer on the-keyer");
    assert_false(try_to_send("TEST"));
    rig_winkeyer_command(rig, "power on");
    rig_run_ms(rig, 2000);
    assert_int_equal(rig_notices_with(rig, "WinKeyer 2.3 is back"), 1);
    assert_int_equal(keyer("key-downs"), 0);
    assert_works();

    assert_true(rig_transmit(rig, (struct tx_request){.kind = TX_PTT}));
    rig_winkeyer_command(rig, "power cycle");
    rig_run_ms(rig, 5000);
    assert_int_equal(rig_notices_with(rig, "stopped answering"), 1);
    assert_true(rig_get(rig, "ptt") && keyer("host-open") && keyer("wpm") == 30);
    assert_int_equal(station->state.failures, 1);
}

static void a_device_that_returns_everything_is_no_keyer(void **state)
{
    (void)state;
    plug_in("pegasus", "power off");
    for (int turn = 0; turn < 600; turn++) {
        struct buf sent = buf_take(&rig->winkeyer_sent);
        winkeyer_feed_receive(station, (const uint8_t *)sent.data, sent.length);
        buf_free(&sent);
        rig_run_ms(rig, 10);
    }
    assert_int_equal(rig_notices_with(rig, "No usable reply"), 1);
    assert_int_equal(rig_notices_with(rig, "WinKeyer"), 1);
}

static void the_transmit_rules_hold(void **state)
{
    (void)state;
    enum { TIME_OUT, SWR, LOST_RADIO, SUSPENDED, FROZEN, OUT_OF_BAND, RULE_COUNT };
    static const char *const reasons[] = {"Time-out", "SWR", "lost", "Ctrl-Z", "guard", "band"};
    for (int rule = 0; rule < RULE_COUNT; rule++) {
        start("jupiter", "");
        send(LONG_TEXT);
        rig_run_ms(rig, 500);
        assert_true(keyer("transmitting"));
        rig->cut = rule == LOST_RADIO;
        rig->frozen = rule == FROZEN;
        if (rule == TIME_OUT) {
            station->state.tx.limit_us = rig->now_us + US_PER_S;
        } else if (rule == SWR) {
            rig_command(rig, "mic-ptt on");
            rig_command(rig, "force-swr 900");
        } else if (rule == SUSPENDED) {
            station_suspend(station, "Ctrl-Z");
        } else if (rule == OUT_OF_BAND) {
            rig_command(rig, "freq 14500000");
        }
        rig_run_ms(rig, 5000);
        assert_contains(station->state.tx.forced.text, reasons[rule]);
        assert_false(keyer("transmitting") || rig->winkeyer_armed);
        assert_true(keyer("host-open"));
    }
    start("jupiter", "");
    assert_false(try_to_send("<QQQ>"));
    assert_contains(error.text, "The WinKeyer has no Morse code for '<QQQ>'");
    assert_true(station_set_option(station, STATION_NO_TX, true, &error));
    assert_false(try_to_send("E"));
    rig_run_ms(rig, 1000);
    assert_int_equal(keyer("key-downs"), 0);
}

static void a_ptt_line_frames_it_and_a_key_line_stays_up(void **state)
{
    (void)state;
    start("pegasus", "");
    assert_true(station_name_line(station, LINE_KEY, "port:dtr", &error));
    assert_true(station_name_line(station, LINE_PTT, "port:rts", &error));
    assert_true(station_set_option(station, STATION_PTT_TAIL_US, 400000, &error));
    assert_works();
    assert_true(rig->edge_count[LINE_KEY] == 0 && rig->edge_count[LINE_PTT] == 2);
    int64_t first_us = time_of_line(strstr(rig->winkeyer_log.data, " key down"));
    assert_in_range(first_us - rig->edges[LINE_PTT][0].at_us, 30000, 120000);
    assert_in_range(rig->edges[LINE_PTT][1].at_us - first_us - keyed_span_us(), 400000, 420000);
}

/* The guard sends it three times, and may have cut a command short. */
static void the_rescue_works_from_the_middle_of_any_command(void **state)
{
    (void)state;
    static const char *const halves[] = {"15", "00", "0004", "02", "04",   "0403", "05",  "050A",
                                         "09", "0B", "0E",   "1B", "1B41", "1C",   "0B01"};
    for (size_t i = 0; i < 2 * COUNT_OF(halves); i++) {
        struct sim *sim = sim_create("winkeyer", 0, &error);
        struct buf bytes = {0};
        buf_printf(&bytes, "stray 0002 0205 303030 %s", halves[i / 2]);
        assert_true(sim_command(sim, bytes.data, 0, NULL, &error));
        assert_true(sim_command(sim, i % 2 ? "deaf-ms 100" : "deaf-ms 0", 0, NULL, &error));
        buf_truncate(&bytes, 0);
        winkeyer_add_command(&bytes, WINKEYER_RESCUE);
        for (int64_t round = 1; round <= 3; round++) {
            sim_receive(sim, bytes.data, bytes.length, round * 150000);
            sim_transmit(sim, NULL, 0, round * 150000 + 100000);
            for (const char *const *name =
                     (const char *const[]){"transmitting", "host-open", "forbidden", NULL};
                 *name; name++) {
                int64_t value = 1;
                assert_true(sim_get(sim, *name, &value) && value == 0);
            }
        }
        buf_free(&bytes);
        sim_destroy(sim);
    }
}

static void a_keyer_that_is_deaf_after_closing_is_found(void **state)
{
    (void)state;
    start("pegasus", "k3ng on;deaf-ms 100");
    assert_works();
    start("pegasus", "test-while-open off;stray 0002;deaf-ms 100");
    assert_works();
}

/* A speed mark, or its end, waits in the keyer's buffer and is thrown away with it. */
static void a_stop_leaves_no_speed_mark_in_force(void **state)
{
    (void)state;
    for (int ms = 100; ms < 700; ms += 25) {
        for (int by_paddle = 0; by_paddle <= 1; by_paddle++) {
            start("pegasus", "");
            send("<+10>0<-10>0");
            rig_run_ms(rig, ms);
            if (by_paddle) {
                rig_winkeyer_command(rig, "paddle");
            } else {
                station_stop(station);
            }
            rig_run_ms(rig, 1000);
            assert_int_equal(keyer("queued-wpm"), 0);
        }
        start("pegasus", "");
        send("9<+10>0");
        rig_run_ms(rig, ms + 200);
        station_stop(station);
        send("<+10>0");
        rig_run_ms(rig, 500);
        assert_int_equal(keyer("queued-wpm"), 40);
    }
}

static void a_message_lasts_until_the_keyers_ptt_is_off(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2 * COUNT_OF(models); i++) {
        start("pegasus", models[i / 2]);
        assert_true(station_set_option(station, STATION_PTT_TAIL_US, 2 * US_PER_S, &error));
        send("E");
        rig_run_ms(rig, 1000);
        assert_true(keyer("ptt") && rig->winkeyer_armed);
        if (i % 2) {
            station_escape(station);
            rig_run_ms(rig, 50);
        }
        while (transmit_active(station)) {
            rig_run_ms(rig, 5);
        }
        assert_false(keyer("ptt"));
    }
}

static void pull_the_cable(void)
{
    error_set(&error, FAIL_UNREACHABLE, "The port has gone.");
    rig_winkeyer_command(rig, "lose 1000");
    winkeyer_link_port_closed(station, &error);
}

static void a_keyer_lost_under_the_paddle_holds_up_no_unkey(void **state)
{
    (void)state;
    start("trx2-kenwood", "");
    rig_winkeyer_command(rig, "paddle 00000");
    rig_run_ms(rig, 100);
    pull_the_cable();
    rig_command(rig, "mic-ptt on");
    station_stop(station);
    rig_run_ms(rig, 5000);
    assert_contains(station->state.failure.text, "STILL TRANSMITTING");
}

static void a_keyer_lost_in_a_tune_is_not_called_unkeyed(void **state)
{
    (void)state;
    for (int silent = 0; silent <= 1; silent++) {
        start("trx2-kenwood", "");
        assert_true(rig_transmit(rig, (struct tx_request){.kind = TX_TUNE}));
        rig_run_ms(rig, 300);
        if (silent) {
            rig_winkeyer_command(rig, "lose 1000");
        } else {
            pull_the_cable();
        }
        rig_run_ms(rig, 3000);
        assert_contains(station->state.tx.forced.text, "MAY STILL HOLD THE KEY DOWN");
    }
}

static void the_echo_of_a_light_dot_is_not_taken_for_a_late_one(void **state)
{
    (void)state;
    start("pegasus", "");
    assert_true(rig_set(rig, CTL_WPM, 100) && rig_set(rig, CTL_WEIGHT, 25));
    assert_true(station_set_option(station, STATION_PTT_LEAD_US, 0, &error));
    send("0");
    rig_run_ms(rig, 300);
    station_stop(station);
    send("E");
    run_out();
    assert_int_equal(station->state.failures, 0);
}

static void random_events_never_leave_it_keyed(void **state)
{
    (void)state;
    static const char *const texts[] = {"E", "CQ <AR>", " ", "<+9>5NN<gap>", "<5>T", ";;"};
    static const char *const events[] = {"paddle",   "knob 7", "knob 90",     "lose 2",
                                         "garble 1", "late 1", "power cycle", "lose-echo 3"};
    for (uint64_t seed = 1; seed <= 60; seed++) {
        struct rng rng = {seed};
        start(seed % 3 ? "pegasus" : "trx2-kenwood", models[seed % COUNT_OF(models)]);
        for (int step = 0; step < 80; step++) {
            int64_t choice = rng_between(&rng, 0, 9);
            uint8_t noise = (uint8_t)rng_between(&rng, 0, 255);
            if (choice < 4) {
                try_to_send(texts[noise % COUNT_OF(texts)]);
            } else if (choice < 6) {
                rig_winkeyer_command(rig, events[noise % COUNT_OF(events)]);
            } else if (choice == 6) {
                winkeyer_feed_receive(station, &noise, 1);
            } else if (choice == 7) {
                station_unsend(station);
            } else if (choice == 8) {
                station_transmit(
                    station, &(struct tx_request){.kind = noise % 2 ? TX_TUNE : TX_PTT}, &error);
            } else {
                station_stop(station);
            }
            rig_run_ms(rig, rng_between(&rng, 0, 400));
            assert_true(rig->winkeyer_armed || !keyer("key-held") ||
                        !station->state.winkeyer.version);
        }
        station_stop(station);
        rig_winkeyer_command(rig, "lose-echo 0");
        rig_run_ms(rig, 12000);
        assert_at_rest();
        assert_works();
    }
}

#define winkeyer_test(test) cmocka_unit_test_teardown(test, close_rig)

int main(void)
{
    const struct CMUnitTest tests[] = {
        winkeyer_test(every_radio_sends_and_tunes),
        winkeyer_test(there_are_no_gaps_at_any_speed),
        winkeyer_test(the_display_follows_the_echo),
        winkeyer_test(settings_follow_and_speed_marks_end),
        winkeyer_test(a_change_of_speed_leaves_no_gap_and_is_no_time_out),
        winkeyer_test(the_knob_sets_the_speed_only_when_turned),
        winkeyer_test(a_call_is_finished_while_its_last_letter_goes_out),
        winkeyer_test(an_abort_is_at_once_and_its_late_echo_does_no_harm),
        winkeyer_test(an_abort_is_repeated_until_it_takes),
        winkeyer_test(a_tune_ends_though_a_key_up_is_lost),
        winkeyer_test(the_paddle_takes_over),
        winkeyer_test(a_text_waits_only_briefly_for_the_paddle),
        winkeyer_test(noise_that_looks_like_the_paddle_leaves_nothing_running),
        winkeyer_test(buttons_are_no_status),
        winkeyer_test(xoff_holds_text_back_but_not_for_ever),
        winkeyer_test(a_lost_echo_is_survived_and_none_times_out),
        winkeyer_test(a_text_waits_for_a_clone_to_start_unless_stopped),
        winkeyer_test(a_silent_keyer_fails_only_morse_and_comes_back),
        winkeyer_test(a_device_that_returns_everything_is_no_keyer),
        winkeyer_test(the_transmit_rules_hold),
        winkeyer_test(a_ptt_line_frames_it_and_a_key_line_stays_up),
        winkeyer_test(the_rescue_works_from_the_middle_of_any_command),
        winkeyer_test(a_keyer_that_is_deaf_after_closing_is_found),
        winkeyer_test(a_stop_leaves_no_speed_mark_in_force),
        winkeyer_test(a_message_lasts_until_the_keyers_ptt_is_off),
        winkeyer_test(a_keyer_lost_under_the_paddle_holds_up_no_unkey),
        winkeyer_test(a_keyer_lost_in_a_tune_is_not_called_unkeyed),
        winkeyer_test(the_echo_of_a_light_dot_is_not_taken_for_a_late_one),
        winkeyer_test(random_events_never_leave_it_keyed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
