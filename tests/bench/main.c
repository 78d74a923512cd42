/* Runs every part of the benchmark, or those named, and prints a Markdown table. */
#include "support/check.h"

#include <stdio.h>

#include "base/text.h"
#include "bench/bench.h"

static const struct {
    const char *name;
    void (*run)(void);
} parts[] = {
    {"start", bench_start},
    {"server", bench_server},
    {"console", bench_console_speed},
    {"terminal", bench_slow_terminal},
    {"cw", bench_cw},
    {"log", bench_log},
    {"import", bench_import},
};

int main(int argc, char **argv)
{
    setenv("CMOCKA_TEST_ABORT", "1", 1); /* Outside a test, cmocka would fail without a word. */
    setvbuf(stdout, NULL, _IOLBF, 0);
    puts("| Work | rigcon | Peer | Ratio | Wire | Ratio | Goal | "
         "|\n|---|---|---|---|---|---|---|---|");
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        bool wanted = argc == 1;
        for (int word = 1; word < argc; word++) {
            wanted |= text_equal(argv[word], parts[i].name);
        }
        if (wanted) {
            void *state = NULL;
            scratch_setup(&state);
            parts[i].run();
            terminal_teardown(&state);
        }
    }
    return 0;
}
