/* An attached console's copy of the state, and the requests that do not key. */
#include "support/check.h"

#include "support/remote_bench.h"

static const char *const receivers[] = {"pegasus", "jupiter", "argonaut-v", "trx2-kenwood",
                                        "trx2-yaesu"};
static const struct tx_owner at_console;
static struct remote_console *console;
static struct error error;

static void attach_to(const char *radio, int64_t round_trip_ms)
{
    remote_open(radio);
    console = remote_attach(round_trip_ms);
}

static bool is_harmless_setting(enum control control)
{
    return (controls_of(console->copy, control).can & CAN_SET) && control != CTL_LOCK &&
           control != CTL_MEMORY_MODE && control != CTL_OPERATE && control != CTL_KEYER_TYPE &&
           control_table[control].group != GROUP_INTERNAL;
}

static void every_setting_of_every_radio_ends_as_it_was_shown(void **state)
{
    (void)state;
    for (size_t radio = 0; sim_radio_name(radio); radio++) {
        attach_to(sim_radio_name(radio), 150);
        remote_await_same(console);
        for (enum control control = 0; control < CTL_COUNT; control++) {
            int64_t before = station_value(console->copy, control);
            if (!is_harmless_setting(control)) {
                continue;
            }
            int64_t value = controls_nudge(console->copy, control, before, 1);
            value = value != before ? value : controls_nudge(console->copy, control, before, -1);
            if (!station_set(console->copy, control, value, &error)) {
                struct error local;
                assert_false(station_set(remote.station, control, value, &local));
                assert_string_equal(error.text, local.text);
                continue;
            }
            int64_t shown = station_value(console->copy, control);
            remote_await_same(console);
            assert_int_equal(station_value(remote.station, control), shown);
        }
        assert_int_equal(console->state->failures, 0);
    }
}

static void filters_that_depend_on_the_mode_reach_the_console(void **state)
{
    (void)state;
    static const struct control_list lists[MODE_UNKNOWN + 1] = {
        [MODE_CW] = {{250, 500}, 2}, [MODE_USB] = {{1800, 2400, 3000}, 3}};
    /* The station is given what the driver would have read from a rigctld. */
    remote_adopt(rig_create("hamlib", "jupiter"));
    struct station_state *real = &remote.station->state;
    real->radio.caps.controls[CTL_FILTER] = (struct control_caps){.can = CAN_SET | CAN_GET,
                                                                  .min = 250,
                                                                  .max = 3000,
                                                                  .values = lists[MODE_USB].values,
                                                                  .value_count = 3,
                                                                  .by_mode = lists};
    real->values.now[CTL_MODE_A] = MODE_CW;
    real->values.slots[CTL_MODE_A].known = true;
    real->radio.caps.controls[CTL_MODE_A].can = CAN_SET | CAN_GET;
    console = remote_attach(0);
    assert_null(remote_difference(console));
    assert_int_equal(controls_of(console->copy, CTL_FILTER).value_count, 2);
    assert_int_equal(controls_choice(console->copy, CTL_FILTER, 1), 500);
    real->radio.caps.controls[CTL_FILTER] = (struct control_caps){0};
    remote_run_ms(100);
    assert_null(remote_difference(console));
}

static int64_t shown_hz;

static void assert_dial_is_as_shown(void)
{
    assert_int_equal(tuning_freq(console->copy), shown_hz);
}

static void tuning_shows_at_once_and_never_flickers_back(void **state)
{
    (void)state;
    for (size_t radio = 0; sim_radio_name(radio); radio++) {
        attach_to(sim_radio_name(radio), 600);
        console->up.jitter_us = console->down.jitter_us = 100 * US_PER_MS;
        console->up.bytes_per_s = console->down.bytes_per_s = 960;
        shown_hz = tuning_freq(console->copy);
        remote.watch = assert_dial_is_as_shown;
        for (int press = 0; press < 100; press++) {
            shown_hz += 10;
            assert_true(station_set(console->copy, CTL_FREQ_A, shown_hz, &error));
            assert_false(station_settled(console->copy));
            if (press == 40) {
                remote_stall(console, 2000);
            }
            remote_run_ms(33);
        }
        REMOTE_AWAIT(station_settled(console->copy), 4)
        assert_int_equal(tuning_freq(remote.station), shown_hz);
        assert_true(station_settled(remote.station));
    }
}

static void a_refusal_comes_at_once_or_after_a_race(void **state)
{
    (void)state;
    attach_to("jupiter", 300);
    uint64_t sent = console->mirror->sent_count;
    assert_false(station_set(console->copy, CTL_FREQ_A, 900000000, &error));
    assert_false(station_send(console->copy, "<NO SUCH", JOIN_WORD, &at_console, &error));
    assert_int_equal(console->mirror->sent_count, sent);
    assert_true(station_set(console->copy, CTL_FREQ_A, 7000000, &error));
    assert_true(station_set(remote.station, CTL_LOCK, 1, &error));
    remote_await_same(console);
    assert_int_equal(tuning_freq(console->copy), 14050000);
    assert_int_equal(console->state->failures, 1);
    assert_contains(console->state->failure.text, "lock");
    assert_int_equal(remote.station->state.failures, 0);
}

static enum async_status ask(enum control control, int64_t since_us)
{
    enum async_status status = ASYNC_WAIT;
    REMOTE_AWAIT((status = station_ask(console->copy, control, since_us, &error)) != ASYNC_WAIT, 30)
    return status;
}

static void an_ask_gives_a_value_no_older_than_it_wants(void **state)
{
    (void)state;
    for (size_t radio = 1; radio < COUNT_OF(receivers); radio++) {
        attach_to(receivers[radio], 150);
        remote.station->state.options.polls_continuously = false;
        remote_run_ms(1000);
        for (int64_t hz = 7010000; hz < 7040000; hz += 10000) {
            rig_command(remote.rig, "freq %d", (int)hz);
            assert_int_equal(station_ask(console->copy, CTL_FREQ_A, 0, &error), ASYNC_DONE);
            assert_int_equal(ask(CTL_FREQ_A, console->state->now_us), ASYNC_DONE);
            assert_int_equal(tuning_freq(console->copy), hz);
            remote_run_ms(1);
        }
        remote.rig->cut = true;
        assert_int_equal(ask(CTL_FREQ_A, console->state->now_us), ASYNC_FAILED);
        assert_int_equal(error.kind, FAIL_UNREACHABLE);
    }
}

static void an_answer_from_before_the_radio_was_lost_does_not_count(void **state)
{
    (void)state;
    attach_to("trx2-kenwood", 150);
    remote.station->state.options.polls_continuously = false;
    assert_int_equal(ask(CTL_FREQ_B, console->state->now_us), ASYNC_DONE);
    remote.rig->cut = true;
    assert_int_equal(ask(CTL_FREQ_A, console->state->now_us), ASYNC_FAILED);
    rig_command(remote.rig, "freq-b 3550000");
    remote.rig->cut = false;
    station_connect(remote.station, true);
    REMOTE_AWAIT(link_ready(console->copy), 30)
    assert_int_equal(ask(CTL_FREQ_B, 0), ASYNC_DONE);
    assert_int_equal(station_value(console->copy, CTL_FREQ_B), 3550000);
}

static bool run_job(struct job *job, struct radio_op op)
{
    assert_true(station_submit(console->copy, job, &op, &error));
    REMOTE_AWAIT(job->state != JOB_QUEUED, 30)
    return job->state == JOB_DONE;
}

static void jobs_bring_back_their_results(void **state)
{
    (void)state;
    struct job job = {0};
    struct job local = {0};
    attach_to("tx500", 150);
    assert_true(run_job(&job, (struct radio_op){.kind = OP_SET_TEXT, .text = "VVV DE N0CALL"}));
    assert_true(run_job(&job, (struct radio_op){.kind = OP_GET_TEXT}));
    assert_string_equal(console->state->radio.text, "VVV DE N0CALL");
    station_release_job(console->copy, &job);
    for (size_t radio = 0; sim_radio_name(radio); radio++) {
        attach_to(sim_radio_name(radio), 150);
        for (enum op_kind kind = OP_INFO; kind <= OP_READ_CHANNEL; kind++) {
            struct radio_op op = {.kind = kind, .value = 5};
            if (station_can(remote.station, kind) && !job_is_service(remote.station, kind)) {
                assert_true(run_job(&job, op));
                assert_true(station_submit(remote.station, &local, &op, &error));
                REMOTE_AWAIT(local.state == JOB_DONE, 30)
                assert_string_equal(buf_text(&job.op.report), buf_text(&local.op.report));
                assert_int_equal(job.op.channel.vfo[0].freq_hz, local.op.channel.vfo[0].freq_hz);
            }
        }
        station_release_job(console->copy, &job);
        station_release_job(remote.station, &local);
    }
}

static void a_job_ends_with_its_release_or_with_its_link(void **state)
{
    (void)state;
    static const struct radio_op read_text = {.kind = OP_GET_TEXT};
    struct job job = {0};
    attach_to("tx500", 150);
    for (int i = 0; i < 3 * SENT_JOB_LIMIT; i++) {
        assert_true(station_submit(console->copy, &job, &read_text, &error));
    }
    REMOTE_AWAIT(job.state == JOB_DONE, 5)
    assert_true(station_submit(console->copy, &job, &read_text, &error));
    REMOTE_AWAIT(remote.station->jobs, 1)
    remote_cut(console, true);
    assert_int_equal(job.state, JOB_FAILED);
    assert_string_equal(job.op.error.text, "The link was cut.");
    assert_null(remote.station->jobs);
    remote_run_ms(1000);
    station_release_job(console->copy, &job);
}

static void a_scan_loses_no_find_in_a_stall(void **state)
{
    (void)state;
    static const struct scan_point points[] = {{7030000, MODE_CW}, {14200000, MODE_USB}};
    for (size_t run = 0; run < 2 * COUNT_OF(receivers); run++) {
        bool of_memories = run % 2;
        struct scan_plan plan = {.of_memories = of_memories,
                                 .grid = {14000000, 1000, 80},
                                 .threshold = of_memories ? -1000 : 400,
                                 .pause_us = 100 * US_PER_MS,
                                 .passes = of_memories ? 5 : 1,
                                 .settle_us = -1};
        attach_to(receivers[run / 2], 150);
        const struct scan_status *real = &remote.station->state.scan;
        const struct scan_status *scan = &console->state->scan;
        REMOTE_AWAIT(station_ask_stepping(console->copy, 0, &error) == ASYNC_DONE, 10)
        assert_true(station_scan(console->copy, &plan, points, of_memories ? 2 : 0, &error));
        remote_run_ms(200);
        assert_true(scan->stepper.running);
        remote_stall(console, 8000);
        REMOTE_AWAIT(!scan->stepper.running, 200)
        assert_int_equal(scan->stepper.result, STEPPER_DONE);
        assert_true(scan->finds == real->finds && scan->finds >= (of_memories ? 10 : 1));
        assert_memory_equal(scan->found, real->found, sizeof real->found);
        remote_await_same(console);
        assert_int_equal(rig_get(remote.rig, "freq"), 14050000);
    }
}

static bool start_sweep(struct station *station, int64_t passes)
{
    struct sweep_plan plan = {.kind = &sweep_scope, .passes = passes, .settle_us = -1};
    REMOTE_AWAIT(station_ask_stepping(station, 0, &error) == ASYNC_DONE, 10)
    assert_true(sweep_scope.lay_out(station, (struct freq_range){14020000, 14030000}, 1000,
                                    &plan.grid, &error));
    return station_sweep(station, &plan, &error);
}

static void a_sweep_loses_no_pass_in_a_stall(void **state)
{
    (void)state;
    for (size_t radio = 0; radio < COUNT_OF(receivers); radio++) {
        attach_to(receivers[radio], 150);
        const struct sweep *sweep = &console->state->sweep;
        for (int64_t passes = 6; passes > 0; passes -= 4) {
            assert_true(start_sweep(console->copy, passes));
            remote_run_ms(300);
            remote_stall(console, 8000);
            REMOTE_AWAIT(!sweep->stepper.running, 200)
            assert_int_equal(sweep->stepper.result, STEPPER_DONE);
            assert_int_equal(sweep->passes, passes);
            assert_memory_equal(sweep->history, remote.station->state.sweep.history,
                                (size_t)passes * sweep->plan.grid.count * sizeof(int16_t));
            remote_await_same(console);
        }
    }
}

static void a_sweep_is_its_consoles_and_is_undone_when_that_goes(void **state)
{
    (void)state;
    for (size_t radio = 0; radio < COUNT_OF(receivers); radio++) {
        attach_to(receivers[radio], 150);
        const struct values before = remote.station->state.values;
        assert_true(start_sweep(console->copy, PASSES_ENDLESS));
        remote_run_ms(3000);
        struct remote_console *other = remote_attach(0);
        assert_false(start_sweep(other->copy, 1));
        assert_string_equal(error.text, "first is sweeping. Wait, or type 'stop'.");
        station_stop_sweep(other->copy);
        remote_run_ms(500);
        assert_true(remote.station->state.sweep.stepper.running);
        remote_cut(console, radio % 2);
        assert_false(console->state->sweep.stepper.running);
        assert_int_equal(tuning_freq(console->copy), 14050000);
        REMOTE_AWAIT(!remote.station->state.sweep.stepper.running, 13)
        remote_link(console);
        remote_await_same(other);
        remote_await_same(console);
        assert_int_equal(rig_get(remote.rig, "freq"), 14050000);
        for (enum control control = 0; control < CTL_COUNT; control++) {
            assert_true(control_is(control, TRAIT_READING) ||
                        station_value(remote.station, control) == before.now[control]);
        }
    }
}

static void long_texts_and_corrections_show_as_at_the_station(void **state)
{
    (void)state;
    attach_to("argonaut-v", 150);
    const struct keyer *keyer = &console->state->keyer;
    const struct keyer *real = &remote.station->state.keyer;
    struct buf text = {0};
    for (int i = 0; i < 120; i++) {
        buf_add_text(&text, "EIE E");
    }
    assert_true(station_set(console->copy, CTL_WPM, 400, &error));
    for (int round = 0; round < 3; round++) {
        assert_true(station_send(console->copy, text.data, JOIN_WORD, &at_console, &error));
        assert_true(station_send(console->copy, "<AR>X", JOIN_TIGHT, &at_console, &error));
        assert_true(station_unsend(console->copy));
        assert_string_equal(keyer->symbols[keyer->count - 1].text, "<AR>");
        uint64_t queued = keyer->queued;
        REMOTE_AWAIT(keyer->passed >= queued, 170)
        assert_int_equal(real->passed, real->queued);
        remote_await_same(console);
        assert_string_equal(real->symbols[real->count - 1].text, "<AR>");
    }
    assert_true(real->forgotten > 0);
    assert_int_equal(console->state->failures, 0);
    buf_free(&text);
}

static void a_console_that_stops_reading_costs_the_others_nothing(void **state)
{
    (void)state;
    attach_to("jupiter", 0);
    struct remote_console *other = remote_attach(0);
    console->down.window = 200;
    console->down.stalled_until_us = NEVER;
    for (int64_t hz = 14000000; console->attachment; hz += 10) {
        assert_true(hz < 14003000 && console->attachment->out.length < 1000);
        assert_true(station_set(other->copy, CTL_FREQ_A, hz, &error));
        remote_run_ms(50);
        assert_int_equal(tuning_freq(remote.station), hz);
        assert_int_equal(other->state->route.stalled_since_us, 0);
    }
    remote_await_same(other);
    assert_contains(buf_text(&other->notices), "first has gone.");
}

static void a_new_link_brings_the_state_and_drops_what_was_pending(void **state)
{
    (void)state;
    for (size_t radio = 0; sim_radio_name(radio); radio++) {
        attach_to(sim_radio_name(radio), 150);
        int64_t hz = tuning_freq(console->copy);
        assert_true(station_set(console->copy, CTL_FREQ_A, hz + 100, &error));
        remote_stall(console, 13000);
        remote_run_ms(1100);
        assert_true(console->state->route.stalled_since_us != 0 && !link_lively(console->copy));
        remote_run_ms(12000);
        assert_contains(console->state->link.trouble.text, "on shack has gone silent");
        assert_false(station_set(console->copy, CTL_FREQ_A, hz, &error));
        assert_int_equal(ask(CTL_FREQ_A, console->state->now_us), ASYNC_FAILED);
        assert_true(station_set(remote.station, CTL_FREQ_A, hz + 200, &error));
        remote_link(console);
        remote_await_same(console);
        assert_int_equal(tuning_freq(console->copy), hz + 200);
        assert_contains(buf_text(&console->notices), "The link to the station on shack is back.");
        assert_int_equal(remote.station->state.failures, 0);
    }
}

static void live_meters_take_under_400_bytes_a_second(void **state)
{
    (void)state;
    for (size_t radio = 0; sim_radio_name(radio); radio++) {
        attach_to(sim_radio_name(radio), 150);
        for (int keyed = 0; keyed <= tx_rules_can_ptt(remote.station); keyed++) {
            assert_true(!keyed || station_transmit(console->copy,
                                                   &(struct tx_request){.kind = TX_PTT}, &error));
            console->up.carried = console->down.carried = 0;
            remote_run_ms(10000);
            assert_in_range((console->up.carried + console->down.carried) / 10, 20, 399);
        }
    }
}

static void assert_not_spaced(void)
{
    assert_int_equal(console->attachment->beat.spacing_us, 0);
}

static void one_lost_packet_does_not_slow_the_meters(void **state)
{
    (void)state;
    attach_to("jupiter", 150);
    remote.watch = assert_not_spaced;
    for (int round = 0; round < 8; round++) {
        remote_stall(console, 300);
        remote_run_ms(2050);
    }
    remote.watch = NULL;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        remote_test(every_setting_of_every_radio_ends_as_it_was_shown),
        remote_test(filters_that_depend_on_the_mode_reach_the_console),
        remote_test(tuning_shows_at_once_and_never_flickers_back),
        remote_test(a_refusal_comes_at_once_or_after_a_race),
        remote_test(an_ask_gives_a_value_no_older_than_it_wants),
        remote_test(an_answer_from_before_the_radio_was_lost_does_not_count),
        remote_test(jobs_bring_back_their_results),
        remote_test(a_job_ends_with_its_release_or_with_its_link),
        remote_test(a_scan_loses_no_find_in_a_stall),
        remote_test(a_sweep_loses_no_pass_in_a_stall),
        remote_test(a_sweep_is_its_consoles_and_is_undone_when_that_goes),
        remote_test(long_texts_and_corrections_show_as_at_the_station),
        remote_test(a_console_that_stops_reading_costs_the_others_nothing),
        remote_test(a_new_link_brings_the_state_and_drops_what_was_pending),
        remote_test(one_lost_packet_does_not_slow_the_meters),
        remote_test(live_meters_take_under_400_bytes_a_second),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
