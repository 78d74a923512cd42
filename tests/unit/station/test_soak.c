/* A million random commands and link faults, shared among the radios, on a simulated clock. */
#include "support/check.h"

#include <malloc.h>

#include "base/rng.h"
#include "support/rig.h"

enum { COMMANDS = 1000000, RADIOS = 7, CHECK_EVERY = 5000 };

/* Present under AddressSanitizer, whose heap mallinfo2 does not see. */
size_t sanitizer_heap(void) __asm__("__sanitizer_get_current_allocated_bytes")
    __attribute__((weak));

struct soak {
    struct rig *rig;
    struct rng rng;
    int64_t asked_until_us; /* a key-down may reach the radio until then */
    int64_t key_downs;
    int64_t mend_us; /* when a cut or pulled link comes back */
};

static size_t heap_bytes(void)
{
    return sanitizer_heap ? sanitizer_heap() : mallinfo2().uordblks;
}

static int64_t random_value(struct soak *soak, enum control control)
{
    const struct station *station = &soak->rig->station;
    struct control_caps caps = controls_of(station, control);
    if (control <= CTL_FREQ_B && rng_between(&soak->rng, 0, 9) > 0) {
        const struct band *band = &band_table[rng_between(&soak->rng, 0, BAND_COUNT - 1)];
        return band->cw_hz + rng_between(&soak->rng, 0, 1000);
    }
    if (caps.values) {
        return controls_choice(station, control,
                               (size_t)rng_between(&soak->rng, 0, (int64_t)caps.value_count - 1));
    }
    return control == CTL_TX_ENABLE ? 1 : rng_between(&soak->rng, caps.min, caps.max);
}

static void random_set(struct soak *soak)
{
    struct error refusal;
    enum control last = rng_between(&soak->rng, 0, 1) ? CTL_FILTER : CTL_PTT - 1;
    enum control control = (enum control)rng_between(&soak->rng, 0, last);
    if (control != CTL_TX_PERMIT && control != CTL_LOCK) {
        station_set(&soak->rig->station, control, random_value(soak, control), &refusal);
    }
}

static void random_transmit(struct soak *soak)
{
    struct station *station = &soak->rig->station;
    struct tx_request request = {.kind = (enum tx_kind)rng_between(&soak->rng, TX_PTT, TX_BEACON),
                                 .rounds = 1};
    struct error refusal;
    if (request.kind == TX_CW) {
        station_send(station, "<40>te", JOIN_WORD, &request.owner, &refusal);
    } else {
        station_transmit(station, &request, &refusal);
    }
}

static void random_fault(struct soak *soak)
{
    static const char *const faults[] = {"lose 1",   "lose 4",   "late 1",
                                         "garble 1", "ignore 1", "power cycle"};
    struct rig *rig = soak->rig;
    int64_t which = rng_between(&soak->rng, 0, COUNT_OF(faults) + 1);
    if (which < (int64_t)COUNT_OF(faults)) {
        rig_command(rig, "%s", faults[which]);
    } else if (!rig->cut) {
        rig->cut = true;
        soak->mend_us = rig->now_us + rng_between(&soak->rng, 1, 3000) * US_PER_MS;
        if (which % 2) {
            link_port_closed(&rig->station, &(struct error){FAIL_UNREACHABLE, "Pulled."});
        }
    }
}

static void mend(struct soak *soak)
{
    soak->rig->cut = false;
    if (soak->rig->station.state.link.state == LINK_CLOSED) {
        link_port_opened(&soak->rig->station);
    }
}

static void let_time_pass(struct soak *soak, int64_t us)
{
    struct rig *rig = soak->rig;
    int64_t end_us = rig->now_us + us;
    do {
        if (transmit_busy(&rig->station)) {
            soak->asked_until_us = end_us;
        }
        rig_step(rig, end_us);
    } while (rig->now_us < end_us);
    int64_t key_downs = rig_get(rig, "key-downs");
    if (key_downs != soak->key_downs || rig_on_air(rig)) {
        assert_true(rig->now_us <= soak->asked_until_us);
    }
    soak->key_downs = key_downs;
}

static void one_command(struct soak *soak)
{
    int64_t dice = rng_between(&soak->rng, 0, 999);
    if (dice < 2) {
        random_fault(soak);
    } else if (dice < 30) {
        random_transmit(soak);
    } else if (dice < 36) {
        station_stop(&soak->rig->station);
    } else {
        random_set(soak);
    }
    if (soak->rig->cut && soak->rig->now_us >= soak->mend_us) {
        mend(soak);
    }
    /* Bursts, with a breath now and then in which a key-down can get through. */
    let_time_pass(soak,
                  dice % 50 == 0 ? 1500 * US_PER_MS : rng_between(&soak->rng, 0, 2) * US_PER_MS);
}

static void assert_same_state(struct soak *soak)
{
    static const enum sim_mode modes[] = {[MODE_LSB] = SIM_LSB,
                                          [MODE_USB] = SIM_USB,
                                          [MODE_CW] = SIM_CW,
                                          [MODE_AM] = SIM_AM,
                                          [MODE_FM] = SIM_FM};
    struct rig *rig = soak->rig;
    const struct station *station = &rig->station;
    mend(soak);
    station_stop(&rig->station);
    let_time_pass(soak, 40 * US_PER_S);
    if (station->state.radio.caps
            .stateless) { /* What it missed cannot be read back; a restart resends all. */
        assert_true(rig_set(rig, CTL_SPLIT, 0)); /* Or the simulator cannot tell the CW pitch. */
        rig_command(rig, "power cycle");
        let_time_pass(soak, 10 * US_PER_S);
    }
    assert_true(link_ready(station) && station_settled(station));
    assert_false(rig_on_air(rig) || rig->armed);
    int64_t rit_hz = station->state.radio.caps.stateless ? station->state.values.now[CTL_RIT] : 0;
    assert_in_range(rig_get(rig, "freq"), tuning_freq(station) + rit_hz - 1,
                    tuning_freq(station) + rit_hz + 1);
    assert_int_equal(rig_get(rig, "mode"), modes[tuning_mode(station)]);
    if (controls_has(station, CTL_FILTER)) {
        assert_int_equal(rig_get(rig, "filter"), station->state.values.now[CTL_FILTER]);
    }
}

static void soak_one(void **state)
{
    struct soak soak = {.rig = rig_create(*state, *state), .rng = {strlen(*state)}};
    struct rig *rig = soak.rig;
    size_t early_heap = 0;
    rig->station.state.options.polls_continuously = true;
    assert_true(rig_connect(rig));
    for (int i = 1; i <= COMMANDS / RADIOS + 1; i++) {
        one_command(&soak);
        if (i % CHECK_EVERY == 0) {
            assert_same_state(&soak);
            buf_free(&rig->sent);
            buf_free(&rig->notices);
            early_heap = early_heap ? early_heap : heap_bytes();
            assert_true(heap_bytes() < early_heap + 64 * 1024);
        }
    }
    assert_same_state(&soak);
    assert_true(soak.key_downs > 50);
    assert_int_equal(rig_get(rig, "flash-writes"), 0);
    rig_destroy(rig);
}

int main(void)
{
    struct CMUnitTest tests[RADIOS];
    for (size_t i = 0; i < RADIOS; i++) {
        tests[i] = (struct CMUnitTest){.name = sim_radio_name(i),
                                       .test_func = soak_one,
                                       .initial_state = (void *)sim_radio_name(i)};
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
