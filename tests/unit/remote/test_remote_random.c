/* Random requests from two consoles and the host, over links that stall and break. */
#include "support/check.h"

#include "support/remote_bench.h"

#define RUNS 28
#define ACTIONS 120

/* What the station allows, with the time that an unkey takes to reach a slow radio. */
#define SILENCE_US (1500 * US_PER_MS)
#define LATE_US (450 * US_PER_MS)
#define UNKEY_US (300 * US_PER_MS)

/* Each key request carries its place here as the id of its owner. */
struct key_request {
    int64_t asked_us;
    struct remote_console *console; /* NULL for the host */
};

static struct {
    unsigned run;
    struct key_request requests[ACTIONS + 1];
    int request_count;
    uint64_t serial;
    int64_t owned_us; /* when the station last had a transmission */
    uint64_t keyed_from_afar;
    struct job jobs[3];
} seen;

static void require(bool condition, const char *what)
{
    if (!condition) {
        fail_msg("Run %u, at %lld ms: %s", seen.run, (long long)(remote.rig->now_us / US_PER_MS),
                 what);
    }
}

static void watch(void)
{
    const struct transmit *tx = &remote.station->state.tx;
    int64_t now_us = remote.rig->now_us;
    seen.owned_us = tx->phase != PHASE_IDLE ? now_us : seen.owned_us;
    require(now_us - seen.owned_us < UNKEY_US ||
                !(rig_get(remote.rig, "keyed") || remote.rig->lines[LINE_KEY]),
            "keyed with no owner");
    if (tx->phase == PHASE_IDLE || tx->request.owner.console == CONSOLE_HOST) {
        return;
    }
    const struct remote_console *owner = NULL;
    for (size_t i = 0; i < remote.count; i++) {
        const struct attachment *attachment = remote.consoles[i].attachment;
        if (attachment && attachment->id == tx->request.owner.console) {
            owner = &remote.consoles[i];
            require(now_us - attachment->heard_us + owner->up.delay_us < SILENCE_US,
                    "keyed for a silent console");
        }
    }
    require(owner != NULL, "keyed for a console that has gone");
    if (owner && tx->serial != seen.serial && tx->request.owner.id != 0) {
        const struct key_request *request = &seen.requests[tx->request.owner.id];
        int64_t age_us = remote.station->tx.asked_us - request->asked_us;
        require(request->console == owner, "keyed for another console");
        require(age_us < owner->up.delay_us + owner->up.jitter_us + LATE_US, "keyed late");
        seen.keyed_from_afar++;
    }
    seen.serial = tx->serial;
}

static void key(struct station *station, struct remote_console *console)
{
    struct tx_request request = {.kind = remote_random(4) ? TX_PTT : TX_TUNE,
                                 .owner.id = ++seen.request_count};
    struct error ignored;
    seen.requests[request.owner.id] = (struct key_request){remote.rig->now_us, console};
    if (remote_random(2)) {
        station_transmit(station, &request, &ignored);
    } else {
        station_send(station, "TEST 5NN", (enum keyer_join)remote_random(2), &request.owner,
                     &ignored);
    }
}

static void step_the_dial(struct station *station)
{
    struct freq_range range = {14020000, 14040000};
    struct scan_plan scan = {.grid = {range.low_hz, 1000, 20}, .threshold = 400, .settle_us = -1};
    struct sweep_plan sweep = {
        .kind = remote_random(2) ? &sweep_scope : &sweep_swr, .passes = 1, .settle_us = -1};
    struct error ignored;
    if (station_ask_stepping(station, 0, &ignored) != ASYNC_DONE) {
        return;
    }
    if (remote_random(3) == 0) {
        station_scan(station, &scan, NULL, 0, &ignored);
    } else if (controls_has(station, sweep.kind->meter) &&
               sweep.kind->lay_out(station, range, 500 << remote_random(3), &sweep.grid,
                                   &ignored)) {
        station_sweep(station, &sweep, &ignored);
    }
}

static void set_something(struct station *station)
{
    static const enum control controls[] = {CTL_FREQ_A, CTL_FILTER, CTL_POWER, CTL_RIT, CTL_WPM};
    enum control control = controls[remote_random(COUNT_OF(controls))];
    struct error ignored;
    if (controls_has(station, control)) {
        int64_t value = station_value(station, control);
        station_set(station, control, controls_nudge(station, control, value, remote_random(5) - 2),
                    &ignored);
    }
}

static void request_something(size_t who)
{
    static void (*const stops[])(struct station *) = {station_stop, station_escape, station_unkey,
                                                      station_stop_sweep};
    struct remote_console *console = who < remote.count ? &remote.consoles[who] : NULL;
    struct station *station = console ? console->copy : remote.station;
    struct error ignored;
    int64_t choice = remote_random(16);
    if (choice < 5) {
        key(station, console);
    } else if (choice < 9) {
        stops[choice - 5](station);
    } else if (choice < 12) {
        set_something(station);
    } else if (choice == 12) {
        step_the_dial(station);
    } else if (choice == 13) {
        station_unsend(station);
    } else if (choice == 14) {
        station_submit(station, &seen.jobs[who], &(struct radio_op){.kind = OP_INFO}, &ignored);
    } else {
        station_set_option(station, STATION_TX_TIMEOUT_US, (1 + remote_random(9)) * US_PER_S,
                           &ignored);
    }
}

static void disturb(struct remote_console *console)
{
    int64_t until_us = remote.rig->now_us + remote_random(3 * US_PER_S);
    int64_t choice = remote_random(8);
    if (console->mirror->stage == MIRROR_DOWN) {
        remote_link(console);
    } else if (choice == 0) {
        remote_cut(console, remote_random(2));
    } else {
        console->up.stalled_until_us = choice < 6 ? until_us : 0;
        console->down.stalled_until_us = choice > 3 ? until_us : 0;
    }
}

static void settle_and_compare(void)
{
    for (size_t i = 0; i < remote.count; i++) {
        remote_stall(&remote.consoles[i], 0);
        if (remote.consoles[i].mirror->stage == MIRROR_DOWN) {
            remote_link(&remote.consoles[i]);
        }
    }
    remote_run_ms(2000);
    station_stop(remote.station);
    remote_run_ms(1000);
    for (size_t i = 0; i < remote.count; i++) {
        remote_await_same(&remote.consoles[i]);
        require(seen.jobs[i].state != JOB_QUEUED || remote.station->jobs, "a job never ends");
        station_release_job(remote.consoles[i].copy, &seen.jobs[i]);
    }
    station_release_job(remote.station, &seen.jobs[remote.count]);
    require(!values_borrowed(remote.station, BORROWER_STEPPER) &&
                !values_borrowed(remote.station, BORROWER_TRANSMIT),
            "settings are not put back");
}

static void the_rules_hold_and_the_copies_agree(void **state)
{
    (void)state;
    for (seen.run = 0; seen.run < RUNS; seen.run++) {
        remote_open(sim_radio_name(seen.run % 7));
        remote.seed = seen.run * 2654435761U;
        seen.request_count = 0;
        seen.serial = 0;
        seen.owned_us = 0;
        for (int i = 0; i < 2; i++) {
            struct remote_console *console = remote_attach(remote_random(600));
            console->up.jitter_us = console->down.jitter_us = remote_random(40 * US_PER_MS);
        }
        remote.watch = watch;
        for (int action = 0; action < ACTIONS; action++) {
            if (remote_random(6) == 0) {
                disturb(&remote.consoles[remote_random(2)]);
            }
            request_something((size_t)remote_random(5) / 2);
            remote_run_ms(remote_random(3) ? remote_random(100) : remote_random(1200));
        }
        settle_and_compare();
    }
    assert_true(seen.keyed_from_afar > RUNS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {remote_test(the_rules_hold_and_the_copies_agree)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
