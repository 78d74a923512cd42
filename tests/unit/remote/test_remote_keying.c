/* The transmit rules for an attached console, over a link that delays, stalls and breaks. */
#include "support/check.h"

#include "server/client_tx.h"
#include "support/remote_bench.h"

#define LONG_TEXT "0000000000 0000000000 0000000000"

static const char *const carriers[] = {"pegasus", "jupiter", "argonaut-v", "trx2-kenwood",
                                       "trx2-yaesu"};
static const struct tx_owner at_console;
static struct error error;

static bool key(struct station *station)
{
    return station_transmit(station, &(struct tx_request){.kind = TX_PTT}, &error);
}

static bool send_text(struct station *station, const char *text)
{
    return station_send(station, text, JOIN_WORD, &at_console, &error);
}

static bool on_air(void)
{
    return rig_on_air(remote.rig) || remote.rig->lines[LINE_KEY];
}

static void assert_silent(void)
{
    assert_false(on_air());
}

static void assert_stays_silent(int64_t ms)
{
    remote.watch = assert_silent;
    remote_run_ms(ms);
    remote.watch = NULL;
    assert_int_equal(remote.station->state.tx.phase, PHASE_IDLE);
}

static void key_and_await(const struct remote_console *console)
{
    assert_true(tx_rules_can_ptt(console->copy) ? key(console->copy)
                                                : send_text(console->copy, LONG_TEXT));
    REMOTE_AWAIT(on_air() && console->state->tx.phase == PHASE_ON, 8)
}

static void start_swr_sweep(struct station *station)
{
    struct sweep_plan plan = {.kind = &sweep_swr, .passes = 1, .settle_us = -1};
    REMOTE_AWAIT(station_ask_stepping(station, 0, &error) == ASYNC_DONE, 10)
    assert_true(sweep_swr.lay_out(station, (struct freq_range){14000000, 14350000}, 5000,
                                  &plan.grid, &error));
    assert_true(station_sweep(station, &plan, &error));
}

static void silence_unkeys_every_radio_within_a_second_and_a_half(void **state)
{
    (void)state;
    static const int64_t trips_ms[] = {0, 150, 600};
    for (size_t radio = 0; sim_radio_name(radio); radio++) {
        for (size_t trip = 0; trip < COUNT_OF(trips_ms); trip++) {
            remote_open(sim_radio_name(radio));
            struct remote_console *console = remote_attach(trips_ms[trip]);
            console->up.jitter_us = console->down.jitter_us = trips_ms[trip] * US_PER_MS / 10;
            key_and_await(console);
            remote_run_ms(3000);
            assert_int_equal(remote.station->state.tx.phase, PHASE_ON);
            /* The worst moment to fall silent is just after a beat. */
            int64_t beat_us = console->mirror->beat.sent_us;
            REMOTE_AWAIT(console->mirror->beat.sent_us != beat_us, 1)
            console->frozen = true;
            remote_run_ms(1500 - (console->state->now_us - console->mirror->beat.sent_us) / 1000);
            if (on_air()) {
                fail_msg("%s at %d ms", sim_radio_name(radio), (int)trips_ms[trip]);
            }
            console->frozen = false;
            assert_stays_silent(3000);
            assert_contains(buf_text(&console->notices), "Unkeyed: The link to first stalled.");
            remote_await_same(console);
        }
    }
}

static void a_console_that_hears_nothing_is_unkeyed(void **state)
{
    (void)state;
    remote_open("jupiter");
    struct remote_console *console = remote_attach(150);
    key_and_await(console);
    console->down.stalled_until_us = NEVER;
    remote_run_ms(2800);
    assert_false(on_air());
    assert_false(key(console->copy));
    assert_contains(error.text, "has stalled");
}

static void a_closed_link_unkeys_at_once_and_a_new_one_keys_nothing(void **state)
{
    (void)state;
    for (size_t radio = 0; sim_radio_name(radio); radio++) {
        remote_open(sim_radio_name(radio));
        struct remote_console *console = remote_attach(150);
        key_and_await(console);
        uint64_t stops = console->state->tx.stops;
        remote_cut(console, true);
        assert_true(console->state->tx.stops > stops && console->state->tx.may_be_keyed);
        assert_true(console->state->keyer.passed == console->state->keyer.queued);
        remote_run_ms(250);
        remote_link(console);
        assert_stays_silent(3000);
        remote_await_same(console);
    }
}

/* Returns how many edges a text gave on the key line, with their times from the first. */
static size_t edges_of_text(int64_t trip_ms, int64_t stall_after_ms, int64_t *edges_us)
{
    remote_open("argonaut-v");
    remote.station->state.options.has_line[LINE_KEY] = true;
    struct remote_console *console = remote_attach(trip_ms);
    assert_true(send_text(console->copy, "CQ TEST N0CALL"));
    REMOTE_AWAIT(remote.rig->lines[LINE_KEY], 5)
    if (stall_after_ms > 0) {
        remote_run_ms(stall_after_ms);
        remote_stall(console, 1000);
    }
    REMOTE_AWAIT(!keyer_busy(console->copy), 20)
    assert_int_equal(console->state->failures, 0);
    const struct rig_edge *edges = remote.rig->edges[LINE_KEY];
    for (size_t i = 0; i < remote.rig->edge_count[LINE_KEY]; i++) {
        edges_us[i] = edges[i].at_us - edges[0].at_us;
    }
    return remote.rig->edge_count[LINE_KEY];
}

static void morse_keeps_its_time_through_a_stall_of_a_second(void **state)
{
    (void)state;
    int64_t plain_us[512];
    int64_t stalled_us[512];
    size_t count = edges_of_text(0, 0, plain_us);
    assert_int_equal(count, 70);
    for (int64_t after_ms = 1000; after_ms < 1400; after_ms += 37) {
        for (int64_t trip_ms = 0; trip_ms <= 300; trip_ms += 150) {
            assert_int_equal(edges_of_text(trip_ms, after_ms, stalled_us), count);
            assert_memory_equal(stalled_us, plain_us, count * sizeof *plain_us);
        }
    }
}

static void what_was_held_up_never_keys(void **state)
{
    (void)state;
    for (size_t radio = 0; sim_radio_name(radio); radio++) {
        remote_open(sim_radio_name(radio));
        struct remote_console *console = remote_attach(150);
        for (int64_t stall_ms = 550; stall_ms < 6000; stall_ms *= 3) {
            uint64_t failures = console->state->failures;
            console->up.stalled_until_us = remote.rig->now_us + stall_ms * US_PER_MS;
            assert_true(send_text(console->copy, "TEST"));
            uint64_t queued = console->state->keyer.queued;
            assert_stays_silent(stall_ms + 1500);
            assert_true(console->state->failures > failures);
            assert_true(console->state->keyer.passed >= queued);
            assert_contains(console->state->failure.text, "Not sent: the text was held up");
            remote_stall(console, stall_ms);
            assert_true(key(console->copy) || !tx_rules_can_ptt(console->copy));
            assert_stays_silent(stall_ms + 1500);
        }
        assert_int_equal(remote.station->state.tx.serial, 0);
        key_and_await(console);
    }
}

static void the_rest_of_a_dropped_text_is_dropped_too(void **state)
{
    (void)state;
    remote_open("pegasus");
    struct remote_console *console = remote_attach(150);
    remote_stall(console, 700);
    assert_true(send_text(console->copy, "N0"));
    remote_run_ms(650);
    assert_true(station_send(console->copy, "CALL", JOIN_TIGHT, &at_console, &error));
    assert_stays_silent(3000);
    assert_contains(buf_text(&console->notices), "crossed a stop or a failure");
}

static void a_key_down_that_crosses_a_stop_is_dropped(void **state)
{
    (void)state;
    remote_open("jupiter");
    struct remote_console *far = remote_attach(600);
    struct remote_console *near = remote_attach(0);
    struct station *const stoppers[] = {remote.station, near->copy};
    for (size_t i = 0; i < COUNT_OF(stoppers); i++) {
        assert_true(i ? key(far->copy) : send_text(far->copy, "E"));
        remote_run_ms(200);
        station_escape(stoppers[i]);
        assert_stays_silent(2000);
        assert_contains(far->state->failure.text, "crossed a stop");
    }
    station_stop(far->copy); /* Its own stop is no news to it. */
    key_and_await(far);
}

static void what_lets_the_radio_key_is_checked_like_a_key_down(void **state)
{
    (void)state;
    remote_open("pegasus");
    struct remote_console *console = remote_attach(150);
    remote_stall(console, 800);
    assert_true(station_set(console->copy, CTL_VOX, 1, &error));
    remote_run_ms(2000);
    assert_contains(console->state->failure.text, "could have keyed the radio, was held up");
    assert_true(station_set(console->copy, CTL_VOX, 1, &error));
    station_escape(remote.station);
    remote_run_ms(2000);
    assert_contains(console->state->failure.text, "crossed a stop");
    remote_stall(console, 800);
    assert_true(station_name_line(console->copy, LINE_KEY, "/dev/key:dtr", &error));
    remote_run_ms(2000);
    assert_false(remote.station->state.options.has_line[LINE_KEY]);
    assert_int_equal(station_value(remote.station, CTL_VOX), 0);
    assert_true(station_set(console->copy, CTL_VOX, 1, &error));
    REMOTE_AWAIT(station_value(remote.station, CTL_VOX) == 1, 2)
    remote_stall(console, 800); /* Switching it off is good however late. */
    assert_true(station_set(console->copy, CTL_VOX, 0, &error));
    REMOTE_AWAIT(station_value(remote.station, CTL_VOX) == 0, 2)
}

static void a_console_with_no_tx_cannot_switch_vox_on(void **state)
{
    (void)state;
    remote_open("pegasus");
    struct remote_console *console = remote_attach(150);
    assert_true(station_set_option(console->copy, STATION_NO_TX, 1, &error));
    assert_false(station_set(console->copy, CTL_VOX, 1, &error));
    assert_contains(error.text, "no-tx is on");
    assert_false(station_set(console->copy, CTL_TX_ENABLE, 1, &error));
    assert_true(station_set(console->copy, CTL_VOX, 0, &error));
}

static void a_link_too_slow_for_keying_is_named_as_such(void **state)
{
    (void)state;
    remote_open("jupiter");
    struct remote_console *console = remote_attach(150);
    console->up.delay_us = console->down.delay_us = 1400 * US_PER_MS;
    remote_link(console);
    remote_run_ms(9000);
    assert_true(key(console->copy));
    assert_stays_silent(5000);
    assert_contains(console->state->failure.text, "needs a round trip under 2.5 s");
}

static void a_time_out_is_a_failure_only_of_the_console_that_keyed(void **state)
{
    (void)state;
    remote_open("jupiter");
    struct remote_console *first = remote_attach(150);
    struct remote_console *second = remote_attach(150);
    assert_true(station_set_option(first->copy, STATION_TX_TIMEOUT_US, US_PER_S, &error));
    key_and_await(first);
    remote_run_ms(2000);
    assert_int_equal(first->state->failures, 1);
    assert_int_equal(second->state->failures, 0);
    assert_contains(buf_text(&second->notices), "Unkeyed: ");
    key_and_await(second);
}

static void a_key_down_does_not_outrun_a_set_that_was_refused(void **state)
{
    (void)state;
    remote_open("jupiter");
    struct remote_console *console = remote_attach(600);
    assert_true(station_set(console->copy, CTL_FREQ_A, 7020000, &error) && key(console->copy));
    assert_true(station_set(remote.station, CTL_LOCK, 1, &error));
    assert_stays_silent(3000);
    assert_int_equal(tuning_freq(console->copy), 14050000);
}

static void an_swr_sweep_neither_begins_late_nor_outlasts_its_console(void **state)
{
    (void)state;
    for (size_t radio = 0; radio < COUNT_OF(carriers); radio++) {
        remote_open(carriers[radio]);
        struct remote_console *console = remote_attach(150);
        if (!sweep_swr_possible(remote.station)) {
            assert_false(sweep_swr_possible(console->copy));
            continue;
        }
        int64_t power = station_value(remote.station, CTL_POWER);
        start_swr_sweep(console->copy);
        remote_stall(console, 800);
        assert_stays_silent(3000);
        assert_false(console->state->sweep.stepper.running);
        for (int64_t after_ms = 0; after_ms < 400; after_ms += 90) {
            start_swr_sweep(console->copy);
            REMOTE_AWAIT(on_air(), 10)
            remote_run_ms(after_ms);
            remote_stall(console, 4000);
            remote_run_ms(1500);
            assert_stays_silent(5000);
            remote_await_same(console);
            assert_int_equal(console->state->sweep.stepper.result, STEPPER_STOPPED);
            assert_int_equal(rig_get(remote.rig, "freq"), 14050000);
            assert_int_equal(station_value(console->copy, CTL_POWER), power);
        }
    }
}

static void a_console_cannot_loosen_the_limits_of_the_station(void **state)
{
    (void)state;
    static const struct {
        enum station_option option;
        int64_t strict;
        int64_t loose;
    } limits[] = {{STATION_REGION, REGION_1, REGION_2},
                  {STATION_BAND_GUARD, 1, 0},
                  {STATION_TX_TIMEOUT_US, US_PER_S, 2 * US_PER_S},
                  {STATION_SWR_LIMIT, 200, 300},
                  {STATION_PTT_LEAD_US, 30 * US_PER_MS, 0},
                  {STATION_PTT_TAIL_US, 30 * US_PER_MS, 0},
                  {STATION_NO_TX, 1, 0}};
    remote_open("jupiter");
    struct remote_console *console = remote_attach(150);
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        enum station_option option = limits[i].option;
        uint64_t failures = console->state->failures;
        assert_true(station_set_option(remote.station, option, limits[i].loose, &error));
        remote_run_ms(500);
        /* The first request crosses the station's change, and the second comes after it. */
        assert_true(station_set_option(console->copy, option, limits[i].loose, &error));
        assert_true(station_set_option(remote.station, option, limits[i].strict, &error));
        remote_run_ms(500);
        assert_int_equal(console->state->failures, failures + 1);
        assert_false(station_set_option(console->copy, option, limits[i].loose, &error));
        assert_contains(error.text, "cannot loosen");
    }
    assert_false(key(console->copy));
    assert_true(station_set_option(remote.station, STATION_NO_TX, 0, &error));
    remote_run_ms(500);
    key_and_await(console);
    assert_true(remote.station->state.options.band_guard);
    assert_int_equal(remote.station->state.options.region, REGION_1);
    assert_int_equal(remote.station->state.options.swr_limit, 200);
    remote_run_ms(1100);
    assert_false(on_air());
}

static void a_limit_binds_only_the_console_that_chose_it(void **state)
{
    (void)state;
    remote_open("jupiter");
    struct remote_console *first = remote_attach(150);
    struct remote_console *second = remote_attach(150);
    struct remote_console *third = remote_attach(150);
    assert_true(station_set_option(first->copy, STATION_NO_TX, 1, &error));
    assert_true(station_set_option(second->copy, STATION_TX_TIMEOUT_US, US_PER_S, &error));
    remote_run_ms(500);
    assert_false(key(first->copy));
    remote_cut(first, true); /* The others move up in the station's list. */
    for (int round = 0; round < 2; round++) {
        key_and_await(second);
        assert_int_equal(third->state->options.tx_timeout_us, 180 * US_PER_S);
        remote_run_ms(1500);
        assert_false(on_air());
        key_and_await(third);
        remote_run_ms(2000);
        assert_true(on_air());
        station_stop(third->copy);
        remote_link(second);
        remote_run_ms(2000);
    }
    assert_int_equal(remote.station->state.options.tx_timeout_us, 180 * US_PER_S);
    assert_true(key(remote.station));
}

static void a_limit_that_was_too_loose_binds_once_the_station_loosens_its_own(void **state)
{
    (void)state;
    remote_open("jupiter");
    struct remote_console *console = remote_attach(150);
    assert_true(station_set_option(console->copy, STATION_TX_TIMEOUT_US, 2 * US_PER_S, &error));
    remote_cut(console, true);
    assert_true(station_set_option(remote.station, STATION_TX_TIMEOUT_US, US_PER_S, &error));
    remote_link(console);
    remote_run_ms(2000);
    assert_true(station_set_option(remote.station, STATION_TX_TIMEOUT_US, 60 * US_PER_S, &error));
    remote_run_ms(500);
    assert_int_equal(console->state->options.tx_timeout_us, 2 * US_PER_S);
    key_and_await(console);
    remote_run_ms(2100);
    assert_false(on_air());
}

static void a_transmission_has_one_console_and_any_can_end_it(void **state)
{
    (void)state;
    remote_open("jupiter");
    struct remote_console *first = remote_attach(0);
    struct remote_console *second = remote_attach(300);
    assert_true(key(first->copy) && key(second->copy));
    remote_run_ms(1000);
    assert_string_equal(second->state->failure.text,
                        "first is transmitting. Wait, or type 'stop'.");
    assert_true(sharing_owns_transmission(first->copy) && !sharing_owns_transmission(second->copy));
    assert_false(key(second->copy) || key(remote.station));
    remote_stall(second, 3000);
    remote_run_ms(4000);
    remote_link(second);
    remote_run_ms(2000);
    assert_true(on_air());
    uint64_t stops = first->state->tx.stops;
    station_unkey(second->copy);
    remote_run_ms(200);
    assert_false(on_air());
    assert_int_equal(first->state->tx.stops, stops + 1);
}

static void a_stop_outlasts_the_link_that_it_was_sent_on(void **state)
{
    (void)state;
    for (int before_the_cut = 0; before_the_cut < 2; before_the_cut++) {
        remote_open("jupiter");
        struct remote_console *console = remote_attach(150);
        assert_true(key(remote.station));
        remote_run_ms(1000);
        if (!before_the_cut) {
            remote_cut(console, true);
        }
        station_escape(console->copy);
        remote_link(console);
        remote_run_ms(1000);
        assert_false(on_air());
    }
}

static void keys_that_piled_up_while_the_console_stood_still_are_refused(void **state)
{
    (void)state;
    remote_open("jupiter");
    struct remote_console *console = remote_attach(0);
    console->frozen = true;
    remote_run_ms(3000);
    console->frozen = false;
    assert_false(key(console->copy));
    assert_stays_silent(500);
    assert_false(key(console->copy));
    assert_stays_silent(600);
    key_and_await(console);
}

static struct tx_client client;

static void watch_client(void)
{
    client_tx_watch(&client);
}

static void a_client_of_a_console_keys_and_is_barred_as_it_is_locally(void **state)
{
    (void)state;
    static const struct tx_request ptt = {.kind = TX_PTT};
    remote_open("jupiter");
    struct remote_console *console = remote_attach(150);
    struct client_tx shared = {.station = console->copy};
    client = client_tx_admit(&shared, "logger");
    remote.watch = watch_client;
    for (int over = 0; over < 3; over++) { /* Each key-down follows the unkey at once. */
        assert_true(client_tx_key(&client, ptt, &error));
        remote_run_ms(1000);
        assert_true(on_air() && client_tx_is_sending(&client));
        assert_string_equal(remote.station->state.tx.request.owner.name, "logger");
        client_tx_unkey(&client);
        assert_false(client_tx_is_sending(&client));
    }
    assert_true(client_tx_key(&client, ptt, &error));
    remote_run_ms(1000);
    assert_int_equal(console->state->tx.stops + console->state->failures, 0);
    station_stop(remote.station);
    assert_true(key(remote.station));
    remote_run_ms(300);
    assert_false(client_tx_is_sending(&client));
    assert_false(client_tx_key(&client, ptt, &error));
    assert_contains(error.text, "Its transmission was stopped");
}

static void assert_keys_in_time_and_never_late(struct remote_console *console)
{
    remote_stall(console, 600);
    assert_true(key(console->copy));
    assert_stays_silent(2000);
    key_and_await(console);
    remote_run_ms(2000);
    assert_true(on_air());
    console->frozen = true;
    remote_run_ms(1500);
    assert_false(on_air());
}

static void clocks_may_drift_apart_for_hours(void **state)
{
    (void)state;
    for (int64_t ppm = -300; ppm <= 300; ppm += 600) {
        remote_open("pegasus");
        remote.station->state.options.polls_continuously = false; /* Only to be quick. */
        struct remote_console *console = remote_attach(150);
        console->drift_ppm = ppm;
        console->clock_offset_us -= remote.rig->now_us * ppm / 1000000;
        remote_run_ms(INT64_C(2) * 3600 * 1000);
        assert_in_range(console->state->route.round_trip_us, 148000, 153000);
        assert_keys_in_time_and_never_late(console);
    }
}

/* As in a virtual machine that is paused. */
static void a_console_can_key_soon_after_its_clock_stood_still(void **state)
{
    (void)state;
    remote_open("pegasus");
    struct remote_console *console = remote_attach(150);
    console->frozen = true;
    remote_run_ms(8000);
    console->clock_offset_us -= 8 * US_PER_S;
    console->frozen = false;
    remote_run_ms(3000);
    assert_keys_in_time_and_never_late(console);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        remote_test(silence_unkeys_every_radio_within_a_second_and_a_half),
        remote_test(a_console_that_hears_nothing_is_unkeyed),
        remote_test(a_closed_link_unkeys_at_once_and_a_new_one_keys_nothing),
        remote_test(morse_keeps_its_time_through_a_stall_of_a_second),
        remote_test(what_was_held_up_never_keys),
        remote_test(the_rest_of_a_dropped_text_is_dropped_too),
        remote_test(a_key_down_that_crosses_a_stop_is_dropped),
        remote_test(what_lets_the_radio_key_is_checked_like_a_key_down),
        remote_test(a_console_with_no_tx_cannot_switch_vox_on),
        remote_test(a_link_too_slow_for_keying_is_named_as_such),
        remote_test(a_time_out_is_a_failure_only_of_the_console_that_keyed),
        remote_test(a_key_down_does_not_outrun_a_set_that_was_refused),
        remote_test(an_swr_sweep_neither_begins_late_nor_outlasts_its_console),
        remote_test(a_console_cannot_loosen_the_limits_of_the_station),
        remote_test(a_limit_binds_only_the_console_that_chose_it),
        remote_test(a_limit_that_was_too_loose_binds_once_the_station_loosens_its_own),
        remote_test(a_transmission_has_one_console_and_any_can_end_it),
        remote_test(a_stop_outlasts_the_link_that_it_was_sent_on),
        remote_test(keys_that_piled_up_while_the_console_stood_still_are_refused),
        remote_test(a_client_of_a_console_keys_and_is_barred_as_it_is_locally),
        remote_test(clocks_may_drift_apart_for_hours),
        remote_test(a_console_can_key_soon_after_its_clock_stood_still),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
