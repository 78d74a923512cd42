/* What all the simulators share: pacing, faults, the band and the control language. */
#include "support/check.h"

#include "base/rng.h"
#include "base/text.h"
#include "sim/band.h"
#include "support/sim_probe.h"

static void bytes_take_their_time_both_ways(void **state)
{
    (void)state;
    sim_probe_open("argonaut-v");
    assert_true(sim_deadline_us(sim_probe.sim) == NEVER);
    sim_receive(sim_probe.sim, "#1\r", 3, 0);
    sim_probe_wait_us(24998);
    assert_state("keyed", 0);
    sim_probe_wait_us(2);
    assert_state("keyed", 1);
    assert_contains(buf_text(&sim_probe.log), "24999 rx 0 23 31 0D\n24999 key down 0\n");
    sim_probe_wait_us(8330);
    assert_int_equal(sim_probe.heard.length, 0);
    sim_probe_wait_us(4);
    assert_int_equal(sim_probe.heard.length, 1);
    sim_probe_wait_us(8333);
    assert_int_equal(sim_probe.heard.length, 2);
}

static void rounding_does_not_add_up(void **state)
{
    (void)state;
    sim_probe_open("jupiter");
    for (int i = 0; i < 959; i++) {
        sim_receive(sim_probe.sim, "Q0\r", 3, 0);
    }
    sim_receive(sim_probe.sim, "Q1\r", 3, 0);
    sim_probe_wait_us(US_PER_S / 2 - 2);
    assert_state("keyed", 0);
    sim_probe_wait_us(2);
    assert_state("keyed", 1);
}

static void faults_strike_the_next_few(void **state)
{
    (void)state;
    sim_probe_open("trx2-kenwood");
    sim_probe_command("lose 2");
    EXCHANGE("ID;FS;RS;", "RS0;");
    sim_probe_command("ignore 1");
    EXCHANGE("ID;NB1;PR1;NB;PR;", "ID020;NB0;PR1;");
    sim_probe_command("late 1");
    EXCHANGE("ID;RS;", "");
    sim_probe_wait_us(600 * US_PER_MS);
    EXPECT("ID020;RS0;");
    sim_probe_command("garble 1");
    SEND("ID;RS;");
    assert_int_equal(sim_probe.heard.length, 10);
    assert_memory_not_equal(sim_probe.heard.data, "ID020;", 6);
    assert_memory_equal(sim_probe.heard.data + 6, "RS0;", 4);
}

static size_t replies_with_losses(int seed)
{
    sim_probe_open("trx2-kenwood");
    sim_probe_command("seed %d", seed);
    sim_probe_command("lose-percent 30");
    for (int i = 0; i < 1000; i++) {
        SEND("RS;");
    }
    return sim_probe.heard.length / 4;
}

static void random_faults_follow_the_seed(void **state)
{
    (void)state;
    size_t replies = replies_with_losses(7);
    assert_in_range(replies, 650, 750);
    assert_int_equal(replies_with_losses(7), replies);
    assert_int_not_equal(replies_with_losses(8), replies);
}

static void a_radio_without_power_is_deaf_and_unkeyed(void **state)
{
    (void)state;
    sim_probe_open("trx2-kenwood");
    SEND("TX;");
    sim_probe_command("power off");
    assert_state("keyed", 0);
    EXCHANGE("ID;TX;", "");
    sim_probe_command("power on");
    sim_probe_wait_us(US_PER_S);
    EXCHANGE("ID;", "ID020;");
    assert_state("key-downs", 1);
}

static void a_host_that_hung_up_is_obeyed_but_not_answered(void **state)
{
    (void)state;
    sim_probe_open("argonaut-v");
    sim_receive(sim_probe.sim, "#1\r", 3, 0);
    sim_hang_up(sim_probe.sim);
    EXCHANGE("?J\r", "J0\rG\r");
    assert_state("keyed", 1);
}

static int64_t smeter_at(int64_t hz)
{
    sim_probe_command("freq %d", (int)hz);
    sim_probe_wait_us(10 * US_PER_MS);
    return sim_probe_get("smeter");
}

static void each_signal_peaks_where_it_is_listed(void **state)
{
    (void)state;
    size_t count = 0;
    const struct sim_signal *signals = sim_band_signals(&count);
    sim_probe_open("jupiter");
    for (size_t i = 0; i < count; i++) {
        sim_probe_command("mode %d", signals[i].mode);
        sim_probe_command("filter 2550");
        int64_t peak = smeter_at(signals[i].hz);
        assert_in_range(peak, 890 + (signals[i].dbm + 73) * 100 / 6,
                        910 + (signals[i].dbm + 73) * 100 / 6);
        assert_true(smeter_at(signals[i].hz - 500) < peak);
        assert_true(smeter_at(signals[i].hz + 500) < peak);
        assert_true(smeter_at(signals[i].hz - 4000) < 300);
    }
}

static void the_meter_follows_the_controls(void **state)
{
    (void)state;
    sim_probe_open("jupiter");
    assert_int_equal(smeter_at(14025000), 1000);
    sim_probe_command("att on");
    assert_state("smeter", 1000);
    sim_probe_wait_us(3 * US_PER_MS);
    assert_in_range(sim_probe_get("smeter"), 751, 999);
    assert_int_equal(smeter_at(14025000), 750);
    sim_probe_command("rfgain 100");
    assert_int_equal(smeter_at(14025000), 550);
    int64_t wide = smeter_at(14025600);
    sim_probe_command("filter 300");
    assert_true(smeter_at(14025600) < wide - 300);
    sim_probe_command("fading on");
    int64_t faded = smeter_at(14025000);
    sim_probe_wait_us(US_PER_S);
    assert_int_not_equal(smeter_at(14025000), faded);
}

static void the_antenna_is_resonant_in_each_band(void **state)
{
    (void)state;
    static const int bands_khz[][2] = {{136, 137},     {472, 479},     {1800, 2000},
                                       {3500, 4000},   {5332, 5407},   {7000, 7300},
                                       {10100, 10150}, {14000, 14350}, {18068, 18168},
                                       {21000, 21450}, {24890, 24990}, {28000, 29700}};
    for (size_t i = 0; i < COUNT_OF(bands_khz); i++) {
        int64_t low_hz = bands_khz[i][0] * 1000;
        int64_t high_hz = bands_khz[i][1] * 1000;
        assert_in_range(sim_band_resonance_hz(low_hz), low_hz, high_hz);
        assert_int_equal(sim_band_swr(sim_band_resonance_hz(high_hz)), 105);
        assert_in_range(sim_band_swr(low_hz), 106, 299);
        assert_in_range(sim_band_swr(high_hz), 106, 299);
    }
}

static void bad_control_lines_say_why(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"frq 1", "no \"frq\""},
        {"freq abc", "from 0 to 30000000, not \"abc\""},
        {"noise maybe", "off|on, not \"maybe\""},
        {"keyed on", "cannot be set"},
        {"mode fm", "no mode \"fm\""},
        {"stray 3", "hexadecimal"},
        {"state x", "takes no value"},
        {"power", "off|on|cycle"},
    };
    struct error error;
    sim_probe_open("trx2-yaesu");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(sim_command(sim_probe.sim, cases[i][0], 0, NULL, &error));
        assert_contains(error.text, cases[i][1]);
    }
    assert_string_equal(sim_probe_command(" GET mode "), "3 cw\n");
    assert_null(sim_create("orion", 0, &error));
    assert_contains(error.text, "tx500");
}

/* Bytes that mean something to one protocol or another, so that the parsers are got past. */
static void send_noise(struct rng *rng)
{
    static const char *const pieces[] = {"\r",   "\r",   ";",    "?",     "=",     "*",     "#",
                                         "XX\r", "P1\r", "=M\\", "=B1\r", "=BT\r", "=B0\r", "FA",
                                         "SH",   "@",    "0",    "1",     "TX;"};
    for (int64_t left = rng_between(rng, 1, 12); left > 0; left--) {
        const char *piece = pieces[rng_between(rng, 0, COUNT_OF(pieces) - 1)];
        char byte =
            (char)(rng_next(rng) % 2 ? rng_between(rng, 0, 255) : rng_between(rng, 'A', 'Z'));
        bool raw = rng_next(rng) % 2;
        sim_receive(sim_probe.sim, raw ? &byte : piece, raw ? 1 : strlen(piece), sim_probe.now_us);
    }
}

/* Gives a name from the radio's own list a small value, which it may well refuse. */
static void flip_something(struct rng *rng)
{
    struct error error;
    const char *names = sim_probe_command("state");
    const char *name = names + rng_between(rng, 0, (int64_t)strlen(names) - 1);
    while (name > names && name[-1] != '\n') {
        name--;
    }
    char line[80];
    text_format(line, sizeof line, "%.*s %d", (int)strcspn(name, " "), name,
                (int)rng_between(rng, -1, 4));
    sim_command(sim_probe.sim, rng_next(rng) % 8 ? line : "power cycle", sim_probe.now_us, NULL,
                &error);
}

static void random_input_breaks_nothing(void **state)
{
    (void)state;
    struct rng rng = {2026};
    for (size_t radio = 0; sim_radio_name(radio); radio++) {
        for (int run = 0; run < 10; run++) {
            sim_probe_open(sim_radio_name(radio));
            if (text_starts(sim_radio_name(radio), "tx") && run % 2) {
                sim_probe_command("firmware 1.15");
            }
            for (int i = 0; i < 1500; i++) {
                send_noise(&rng);
                if (i % 10 == 0) {
                    flip_something(&rng);
                }
                sim_probe_wait_us(rng_between(&rng, 0, 200 * US_PER_MS));
            }
            assert_true(sim_probe_get("frames") > 0);
            sim_probe_command("power off");
            sim_probe_wait_us(86400 * US_PER_S); /* A full queue at 1 baud takes half of that. */
            assert_state("keyed", 0);
            assert_true(sim_deadline_us(sim_probe.sim) == NEVER);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sim_probe_test(bytes_take_their_time_both_ways),
        sim_probe_test(rounding_does_not_add_up),
        sim_probe_test(faults_strike_the_next_few),
        sim_probe_test(random_faults_follow_the_seed),
        sim_probe_test(a_radio_without_power_is_deaf_and_unkeyed),
        sim_probe_test(a_host_that_hung_up_is_obeyed_but_not_answered),
        sim_probe_test(each_signal_peaks_where_it_is_listed),
        sim_probe_test(the_meter_follows_the_controls),
        sim_probe_test(the_antenna_is_resonant_in_each_band),
        sim_probe_test(bad_control_lines_say_why),
        sim_probe_test(random_input_breaks_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
