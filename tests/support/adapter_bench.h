/* A simulated radio behind a fake adapter, a second adapter for keying, and the real binary with
 * both, on a device or through a bridge. */
#ifndef SUPPORT_ADAPTER_BENCH_H
#define SUPPORT_ADAPTER_BENCH_H

#include "support/fake_serial.h"
#include "support/on_air.h"

struct adapter_bench {
    const struct on_air_radio *radio;
    struct simulator simulator;
    struct fake_serial adapter;
    struct fake_serial keying;
    const char *port; /* for -p */
};

/* With `bridged` the port is an ssh: one, whose ssh is a shell that runs the bridge here. */
void adapter_bench_start(struct adapter_bench *bench, const struct on_air_radio *radio,
                         bool bridged);
void adapter_bench_end(struct adapter_bench *bench);

/* Starts the console, with further `flags` or NULL, on a screen that folds no message. */
struct terminal *adapter_bench_console(const struct adapter_bench *bench, const char *const *flags);

/* Starts a script. */
struct process *adapter_bench_script(const struct adapter_bench *bench, const char *script);

/* Runs a script that must succeed. */
struct process *adapter_bench_run(const struct adapter_bench *bench, const char *script);

#endif
