/* Every radio against what USB adapters, other programs and a sleeping computer do to a port. */
#include "support/check.h"

#include <linux/serial.h>

#include "base/clock.h"
#include "support/adapter_bench.h"
#include "support/scratch.h"

#define BOTH_LINES (TIOCM_DTR | TIOCM_RTS)

static void swap_adapters(struct adapter_bench *bench, struct terminal *terminal)
{
    fake_serial_unplug(&bench->adapter);
    fake_serial_unplug(&bench->keying);
    simulator_command(&bench->simulator, "unplug");
    terminal_wait(terminal, "LINK DOWN");
    fake_serial_swap_names(&bench->adapter, &bench->keying);
    simulator_command(&bench->simulator, "plug");
    fake_serial_plug(&bench->adapter, bench->simulator.port);
    fake_serial_replug(&bench->keying);
}

static void adapters_with_each_others_names_are_not_opened(void **state)
{
    struct adapter_bench bench;
    adapter_bench_start(&bench, *state, false);
    struct terminal *terminal =
        adapter_bench_console(&bench, WORDS("--key-port", bench.keying.dtr));
    terminal_wait(terminal, "connected on");
    unsigned opens = bench.adapter.record->opens + bench.keying.record->opens;
    swap_adapters(&bench, terminal);
    terminal_wait(terminal, scratch_text("%s is now another adapter", bench.port));
    terminal_wait(terminal, scratch_text("%s is now another adapter", bench.adapter.path));
    assert_int_equal(bench.adapter.record->opens + bench.keying.record->opens, opens);

    swap_adapters(&bench, terminal);
    terminal_wait(terminal, scratch_text("is back on %s", bench.port));
    terminal_wait(terminal, scratch_text("The keying port %s is back", bench.keying.dtr));
    assert_int_equal(bench.keying.record->lines, 0);
    adapter_bench_end(&bench);
}

static void a_bridge_refuses_another_adapter_until_reconnect(void **state)
{
    struct adapter_bench bench;
    adapter_bench_start(&bench, *state, true);
    struct terminal *terminal = adapter_bench_console(&bench, NULL);
    terminal_wait(terminal, "connected on");
    unsigned opens = bench.adapter.record->opens;
    fake_serial_unplug(&bench.adapter);
    simulator_command(&bench.simulator, "unplug");
    terminal_wait(terminal, "LINK DOWN");
    fake_serial_set_attribute(&bench.adapter, "serial", "OTHER");
    simulator_command(&bench.simulator, "plug");
    fake_serial_plug(&bench.adapter, bench.simulator.port);
    terminal_wait(terminal, "is now another adapter");
    assert_int_equal(bench.adapter.record->opens, opens);
    terminal_type(terminal, "reconnect\r");
    terminal_wait(terminal, "is back");
    adapter_bench_end(&bench);
}

static void lines_that_another_program_raises_are_dropped_and_reported(void **state)
{
    struct adapter_bench bench;
    adapter_bench_start(&bench, *state, false);
    struct terminal *terminal =
        adapter_bench_console(&bench, WORDS("--key-port", bench.keying.dtr));
    terminal_wait(terminal, "connected on");
    fake_record_change(bench.keying.record, BOTH_LINES, 0, true);
    terminal_wait(terminal, scratch_text("raised DTR and RTS of %s", bench.keying.path));
    assert_int_equal(bench.keying.record->lines, 0);
    if (!bench.radio->handshake) {
        fake_record_change(bench.adapter.record, TIOCM_RTS, 0, true);
        terminal_wait(terminal, scratch_text("raised RTS of %s", bench.adapter.path));
    }
    assert_int_equal(bench.adapter.record->lines, bench.radio->handshake ? BOTH_LINES : 0);
    adapter_bench_end(&bench);
}

static void stop_clears_lines_that_rigcon_believes_low(void **state)
{
    struct adapter_bench bench;
    adapter_bench_start(&bench, *state, false);
    struct process *rigcon = process_start(
        WORDS(RIGCON, "-r", bench.radio->name, "-p", bench.port, "--key-port", bench.keying.dtr),
        &(struct process_options){
            .environment = fake_serial_environment(), .input = "mode\n", .keep_input = true});
    process_wait_text(rigcon, "CW\n");
    bench.keying.record->reads_low = true; /* So that reading back cannot be what clears them. */
    fake_record_change(bench.keying.record, BOTH_LINES, 0, true);
    process_write(rigcon, "stop; tx-timeout\n");
    process_wait_text(rigcon, "180");
    assert_int_equal(bench.keying.record->lines, 0);
    adapter_bench_end(&bench);
}

static void a_keying_port_is_opened_once_and_the_radios_has_low_latency(void **state)
{
    struct adapter_bench bench;
    adapter_bench_start(&bench, *state, false);
    const struct fake_serial *ptt = bench.radio->handshake ? &bench.keying : &bench.adapter;
    struct terminal *terminal = adapter_bench_console(
        &bench, WORDS("--key-port", bench.keying.dtr, "--ptt-port", ptt->rts));
    terminal_wait(terminal, "connected on");
    assert_int_equal(bench.keying.record->opens, 1);
    assert_int_equal(ptt->record->opens, 1);
    assert_int_equal(ptt->record->lines, 0);
    assert_int_equal(bench.adapter.record->rises, 1);
    assert_int_equal(bench.adapter.record->serial_flags, ASYNC_LOW_LATENCY);
    adapter_bench_end(&bench);
}

static void waking_ends_the_transmission_and_says_why(void **state)
{
    struct adapter_bench bench;
    adapter_bench_start(&bench, *state, false);
    struct terminal *terminal = adapter_bench_console(&bench, NULL);
    on_air_type(terminal, &bench.simulator, bench.radio->endless);
    fake_serial_sleep(60 * US_PER_S);
    terminal_wait(terminal, "Unkeyed: The computer went to sleep.");
    on_air_await_silence(&bench.simulator);
    int64_t key_downs = simulator_get(&bench.simulator, "key-downs");
    on_air_await_rest(bench.radio, terminal);
    terminal_type(terminal, "quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    assert_int_equal(simulator_get(&bench.simulator, "key-downs"), key_downs);
    adapter_bench_end(&bench);
}

/* The sleep is too short for the guard or the time-out to notice. */
static void no_line_rises_after_waking(void **state)
{
    struct adapter_bench bench;
    adapter_bench_start(&bench, *state, false);
    const struct fake_serial *keying = &bench.keying;
    const char *start =
        strstr(bench.radio->endless, "beacon") ? "operate operate" : "freq 14030; mode cw";
    struct process *rigcon = adapter_bench_script(
        &bench, scratch_text("key-port %s; ptt-port %s; %s; wpm 5; send 00000 00000; wait 60",
                             keying->dtr, keying->rts, start));
    fake_serial_await(keying, TIOCM_DTR, true);
    fake_serial_sleep(300 * US_PER_MS);
    size_t edges = fake_serial_edges(keying, TIOCM_DTR, NULL, 0);
    assert_int_equal(process_wait(rigcon), 1);
    assert_contains(rigcon->err.data, "The computer went to sleep.");
    assert_int_equal(fake_serial_edges(keying, TIOCM_DTR, NULL, 0), edges + edges % 2);
    assert_int_equal(keying->record->lines, 0);
    adapter_bench_end(&bench);
}

int main(void)
{
    static const struct on_air_case cases[] = {
        ON_AIR_CASE(adapters_with_each_others_names_are_not_opened),
        ON_AIR_CASE(a_bridge_refuses_another_adapter_until_reconnect),
        ON_AIR_CASE(lines_that_another_program_raises_are_dropped_and_reported),
        ON_AIR_CASE(stop_clears_lines_that_rigcon_believes_low),
        ON_AIR_CASE(a_keying_port_is_opened_once_and_the_radios_has_low_latency),
        ON_AIR_CASE(waking_ends_the_transmission_and_says_why),
        ON_AIR_CASE(no_line_rises_after_waking),
    };
    return on_air_run_matrix(cases, COUNT_OF(cases));
}
