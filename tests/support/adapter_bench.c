#include "support/check.h"

#include "support/adapter_bench.h"

#include "support/scratch.h"

void adapter_bench_start(struct adapter_bench *bench, const struct on_air_radio *radio,
                         bool bridged)
{
    bench->radio = radio;
    bench->simulator = on_air_simulator(radio);
    fake_serial_adopt(&bench->adapter, bench->simulator.port);
    fake_serial_create(&bench->keying);
    bench->port = scratch_text("%s%s", bridged ? "ssh:shack:" : "", bench->adapter.path);
    const char *ssh = scratch_write("ssh", scratch_text("exec '%s' --bridge", RIGCON));
    setenv("RIGCON_SSH", scratch_text("sh '%s'", ssh), 1);
}

void adapter_bench_end(struct adapter_bench *bench)
{
    fake_serial_destroy(&bench->adapter);
    fake_serial_destroy(&bench->keying);
}

struct terminal *adapter_bench_console(const struct adapter_bench *bench, const char *const *flags)
{
    const char *words[16] = {RIGCON, "-r", bench->radio->name, "-p", bench->port};
    for (size_t count = 5; flags && *flags; count++) {
        assert_true(count < COUNT_OF(words) - 1);
        words[count] = *flags++;
    }
    return terminal_start(
        words, &(struct terminal_options){
                   .rows = 40, .columns = 400, .environment = fake_serial_environment()});
}

struct process *adapter_bench_script(const struct adapter_bench *bench, const char *script)
{
    return process_start(WORDS(RIGCON, "-r", bench->radio->name, "-p", bench->port, "-c", script),
                         &(struct process_options){.environment = fake_serial_environment()});
}

struct process *adapter_bench_run(const struct adapter_bench *bench, const char *script)
{
    struct process *rigcon = adapter_bench_script(bench, script);
    if (process_wait(rigcon) != 0) {
        fail_msg("'%s' failed: %s", script, rigcon->err.data);
    }
    return rigcon;
}
