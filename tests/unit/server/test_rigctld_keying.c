/* Clients of the rigctld server at the transmit gate. */
#include "support/check.h"

#include "base/text.h"
#include "memory/channel_copy.h"
#include "support/client_bench.h"

static struct client_bench *const bench = &client_bench;

static void a_key_down_follows_the_sets_before_it(void **state)
{
    (void)state;
    client_bench_open("argonaut-v");
    DIALOGUE("F 21074000\nM USB 0\nT 1\n", "RPRT 0\nRPRT 0\nRPRT 0\n");
    assert_int_equal(rig_get(bench->rig, "tx-freq"), 21074000);
    assert_true(rig_on_air(bench->rig));
    assert_string_equal(bench->station->state.tx.request.owner.name, "first");
}

static void a_refused_key_down_is_an_error(void **state)
{
    (void)state;
    client_bench_open("jupiter");
    DIALOGUE("F 15000000\nT 1\nt\n", "RPRT 0\nRPRT -9\n0\n");
    assert_contains(bench->rig->notices.data, "not inside an amateur band");
    bench->station->state.options.no_tx = true;
    DIALOGUE("F 14200000\nT 1\n", "RPRT 0\nRPRT -9\n");
    bench->station->state.options.no_tx = false;
    client_bench_finish();
    assert_int_equal(rig_get(bench->rig, "key-downs"), 0);
    DIALOGUE("T 1\n", "RPRT 0\n"); /* This shows that the radio does report its transmissions. */
    DIALOGUE("T 0\n", "RPRT 0\n");
    rig_command(bench->rig, "ignore 1");
    DIALOGUE("T 1\n", "RPRT -9\n");
    assert_int_equal(rig_get(bench->rig, "key-downs"), 1);
    client_bench_open("tx136");
    DIALOGUE("T 1\n", "RPRT -11\n");
}

static void a_client_that_vanishes_unkeys_only_its_own(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    ACCEPTED("T 1\n");
    client_bench_reconnect(1);
    client_bench_run_ms(500);
    assert_true(rig_on_air(bench->rig));
    client_bench_reconnect(0);
    client_bench_run_ms(50);
    assert_false(rig_on_air(bench->rig));
    assert_contains(bench->station->state.tx.forced.text, "first went away");
    ACCEPTED("T 1\n");
    ACCEPTED("T 0\n");
    assert_true(rig_transmit(bench->rig, (struct tx_request){.kind = TX_PTT}));
    client_bench_reconnect(0);
    client_bench_run_ms(500);
    assert_true(rig_on_air(bench->rig));
}

static void after_a_goodbye_the_time_out_unkeys(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    bench->station->state.options.tx_timeout_us = 5 * US_PER_S;
    DIALOGUE("T 1\nq\n", "RPRT 0\nRPRT 0\n");
    client_bench_reconnect(0);
    client_bench_run_ms(4900);
    assert_true(rig_on_air(bench->rig));
    client_bench_run_ms(200);
    assert_false(rig_on_air(bench->rig));
}

static void a_client_that_repeats_its_key_down_stays_off(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    ACCEPTED("T 1\n");
    client_bench_run_ms(3000);
    station_escape(bench->station);
    for (int i = 0; i < 20; i++) {
        DIALOGUE("T 1\n", "RPRT -9\n");
        client_bench_run_ms(500);
    }
    assert_int_equal(rig_get(bench->rig, "key-downs"), 1);
    ACCEPTED("T 0\n");
    ACCEPTED("T 1\n");
}

static void quick_changes_end_as_the_last_one_says(void **state)
{
    (void)state;
    client_bench_open("argonaut-v");
    DIALOGUE("T 1\nT 0\nT 1\nT 0\nt\n", "RPRT 0\nRPRT 0\nRPRT 0\nRPRT 0\n0\n");
    client_bench_run_ms(2000);
    assert_false(rig_on_air(bench->rig));
    DIALOGUE("T 1\nT 0\nT 1\nt\n", "RPRT 0\nRPRT 0\nRPRT 0\n1\n");
    assert_true(rig_on_air(bench->rig));
}

static void an_unkey_overtakes_a_backlog_that_nobody_reads(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    ACCEPTED("T 1\n");
    for (int i = 0; i < 2000; i++) {
        client_bench_feed(0, "\\dump_state\nT 1\n");
    }
    client_bench_run_ms(100);
    assert_int_equal(bench->states[0], SESSION_WAITING);
    client_bench_feed(0, "T 0\n");
    client_bench_run_ms(20);
    assert_false(rig_on_air(bench->rig));
    assert_lacks(client_bench_ask(0, ""), "RPRT -");
    assert_int_equal(rig_get(bench->rig, "key-downs"), 1);
}

static void a_flood_of_unkeys_does_not_starve_the_link(void **state)
{
    (void)state;
    client_bench_open("argonaut-v");
    rig_command(bench->rig, "freq-a 21030000");
    for (int i = 0; i < 300; i++) {
        client_bench_feed(0, "T 0\nT 0\nT 0\n");
        client_bench_run_ms(10);
    }
    assert_string_equal(client_bench_ask(1, "f\n"), "21030000\n");
}

static void a_flood_of_sets_does_not_hold_up_anothers_key_down(void **state)
{
    (void)state;
    client_bench_open("argonaut-v");
    for (int i = 0; i < 150; i++) {
        client_bench_feed(1, i % 2 ? "F 14200000\n" : "F 14210000\n");
        client_bench_feed(0, i == 20 ? "T 1\n" : "");
        client_bench_run_ms(10);
    }
    assert_true(rig_on_air(bench->rig));
    assert_lacks(client_bench_ask(1, ""), "RPRT -");
}

static void pieces_join_without_gaps(void **state)
{
    (void)state;
    char message[501] = "";
    for (size_t i = 0; i < 500; i++) {
        message[i] = "CQ TEST DE N0CALL 5NN 123/4"[i % 27];
    }
    client_bench_open("pegasus");
    ACCEPTED("L KEYSPD 40\n");
    for (size_t at = 0; at < 500; at += 20) {
        char line[40];
        text_format(line, sizeof line, "\\send_morse %.20s\n", message + at);
        ACCEPTED(line);
        client_bench_run_ms(2000);
    }
    ACCEPTED("\\wait_morse\n");
    assert_string_equal(client_bench_heard(40), message);
}

static void escape_drops_the_pieces_still_to_come(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    ACCEPTED("b TEST TEST TEST TEST \n");
    client_bench_feed(0, "\\wait_morse\nb MORE\n");
    client_bench_run_ms(1350);
    station_escape(bench->station);
    DIALOGUE("", "RPRT -9\nRPRT -9\n");
    for (int i = 0; i < 5; i++) {
        client_bench_run_ms(800);
        DIALOGUE("b MORE\n", "RPRT -9\n");
    }
    assert_string_equal(client_bench_heard(20), "TEST");
    client_bench_run_ms(1100);
    DIALOGUE("b NEW\n\\wait_morse\n", "RPRT 0\nRPRT 0\n");
    assert_string_equal(client_bench_heard(20), "NEW");
}

static void text_is_literal(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    DIALOGUE("b A<60>B\nb A<AR>\nb A%B\n", "RPRT -1\nRPRT -1\nRPRT -1\n");
    assert_int_equal(bench->station->state.tx.serial, 0);
    DIALOGUE("b a+b=\n\\wait_morse\n", "RPRT 0\nRPRT 0\n");
    assert_string_equal(client_bench_heard(20), "A<AR>B<BT>");
    DIALOGUE("M USB 0\nb A\n", "RPRT 0\nRPRT -9\n");
    client_bench_open("jupiter");
    DIALOGUE("M CW 0\nb A\n", "RPRT 0\nRPRT -11\n");
}

static void stopping_morse_leaves_a_voice_over_alone(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    DIALOGUE("F 14200000\nM USB 0\nT 1\n", "RPRT 0\nRPRT 0\nRPRT 0\n");
    assert_string_equal(client_bench_ask(1, "\\stop_morse\nb  \n"), "RPRT 0\nRPRT 0\n");
    client_bench_reconnect(1);
    client_bench_run_ms(500);
    assert_true(rig_on_air(bench->rig));
}

static const char *const unkeys[] = {"T 0\n", "\\stop_morse\n", "b\xFF\n", "\0334"};

/* One that starts with ESC is cwdaemon's. */
static void send_unkey(const char *text)
{
    if (*text == '\033') {
        cwdaemon_receive(&bench->daemon, &(struct address){0}, text, strlen(text));
    } else {
        assert_string_equal(client_bench_ask(1, text), "RPRT 0\n");
    }
}

static void an_idle_clients_unkey_is_no_stop(void **state)
{
    (void)state;
    for (size_t radio = 0; sim_radio_name(radio); radio++) {
        client_bench_open(sim_radio_name(radio));
        uint64_t stops = bench->station->state.tx.stops;
        for (size_t i = 0; i < COUNT_OF(unkeys); i++) {
            send_unkey(unkeys[i]);
            client_bench_run_ms(1000);
        }
        assert_int_equal(bench->station->state.tx.stops, stops);
    }
}

static void a_copy_of_the_channels_outlasts_clients_unkeys(void **state)
{
    (void)state;
    static const enum channel_task tasks[] = {CHANNEL_READ, CHANNEL_RESTORE};
    static struct channel_copy copy;
    struct error error = {0};
    client_bench_open("argonaut-v");
    channel_all(bench->station, &copy.set);
    for (size_t task = 0; task < COUNT_OF(tasks); task++) {
        enum async_status reading;
        channel_start(&copy, bench->station, tasks[task]);
        for (size_t i = 0; (reading = channel_step(&copy, bench->station, &error)) == ASYNC_WAIT;
             i++) {
            assert_in_range(i, 0, 20000);
            if (i % 10 == 0) {
                send_unkey(unkeys[i / 10 % COUNT_OF(unkeys)]);
            }
            client_bench_run_ms(70);
        }
        assert_string_equal(error.text, "");
        assert_int_equal(reading, ASYNC_DONE);
    }
    assert_int_equal(rig_get(bench->rig, "flash-writes"), 1);
}

static void only_cutting_the_operator_short_is_a_stop(void **state)
{
    (void)state;
    struct error error;
    for (size_t i = 0; i < 3 * COUNT_OF(unkeys); i++) {
        bool client_sends = i % 3 != 0;
        bool operator_sends = i % 3 != 1;
        client_bench_open("pegasus");
        uint64_t stops = bench->station->state.tx.stops;
        if (client_sends) {
            ACCEPTED("b 00000\n");
            client_bench_feed(0, "\\wait_morse\n");
        }
        assert_true(!operator_sends || station_send(bench->station, "00000", JOIN_WORD,
                                                    &(struct tx_owner){0}, &error));
        client_bench_run_ms(100);
        assert_true(rig_on_air(bench->rig));
        send_unkey(unkeys[i / 3]);
        client_bench_finish();
        assert_int_equal(rig_get(bench->rig, "key-downs"), 1);
        assert_int_equal(bench->station->state.tx.stops - stops, operator_sends);
        DIALOGUE("", client_sends ? "RPRT -9\n" : "");
    }
}

static void the_tuner_runs_through_the_gate(void **state)
{
    (void)state;
    client_bench_open("pegasus");
    assert_contains(client_bench_ask(0, "\\dump_state\n"), "\nvfo_ops=0x1803\n");
    DIALOGUE("F 15000000\nG TUNE\nF 14200000\nM USB 0\n", "RPRT 0\nRPRT -9\nRPRT 0\nRPRT 0\n");
    buf_truncate(&bench->rig->sent, 0);
    ACCEPTED("G TUNE\n");
    client_bench_run_ms(TUNER_CARRIER_US / US_PER_MS - 500);
    client_bench_assert_sending(14200000, SIM_CW);
    assert_non_null(memmem(bench->rig->sent.data, bench->rig->sent.length, "$1\r", 3));
    client_bench_run_ms(1000);
    assert_false(rig_on_air(bench->rig));
    ACCEPTED("G TUNE\n");
    client_bench_unkey(14200000, SIM_USB);
    for (size_t i = 1; i < CLIENT_BENCH_TRANSCEIVERS; i++) {
        client_bench_open(client_bench_transceivers[i]);
        DIALOGUE("G TUNE\nu TUNER\nl ALC\n", "RPRT -11\nRPRT -11\nRPRT -11\n");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        client_bench_test(a_key_down_follows_the_sets_before_it),
        client_bench_test(a_refused_key_down_is_an_error),
        client_bench_test(a_client_that_vanishes_unkeys_only_its_own),
        client_bench_test(after_a_goodbye_the_time_out_unkeys),
        client_bench_test(a_client_that_repeats_its_key_down_stays_off),
        client_bench_test(quick_changes_end_as_the_last_one_says),
        client_bench_test(an_unkey_overtakes_a_backlog_that_nobody_reads),
        client_bench_test(a_flood_of_unkeys_does_not_starve_the_link),
        client_bench_test(a_flood_of_sets_does_not_hold_up_anothers_key_down),
        client_bench_test(pieces_join_without_gaps),
        client_bench_test(escape_drops_the_pieces_still_to_come),
        client_bench_test(text_is_literal),
        client_bench_test(stopping_morse_leaves_a_voice_over_alone),
        client_bench_test(an_idle_clients_unkey_is_no_stop),
        client_bench_test(a_copy_of_the_channels_outlasts_clients_unkeys),
        client_bench_test(only_cutting_the_operator_short_is_a_stop),
        client_bench_test(the_tuner_runs_through_the_gate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
