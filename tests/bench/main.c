/* Runs every part of the benchmark, or those named, and prints Markdown tables. */
#include "support/check.h"

#include <stdio.h>

#include "base/text.h"
#include "bench/bench.h"

static const char beside_peer[] = "| Work | rigcon | Peer | Ratio | Wire | Ratio | Goal | |\n"
                                  "|---|---|---|---|---|---|---|---|";
static const char from_afar[] = "| Work | `--remote` | Local | `-p ssh:` | Hamlib | Goal | |\n"
                                "|---|---|---|---|---|---|---|";

static const struct {
    const char *name;
    void (*run)(void);
    const char *heading;
} parts[] = {
    {"start", bench_start, beside_peer},
    {"server", bench_server, beside_peer},
    {"console", bench_console_speed, beside_peer},
    {"terminal", bench_slow_terminal, beside_peer},
    {"cw", bench_cw, beside_peer},
    {"log", bench_log, beside_peer},
    {"pane", bench_contest_pane, beside_peer},
    {"spots", bench_spots, beside_peer},
    {"import", bench_import, beside_peer},
    {"score", bench_score, beside_peer},
    {"remote", bench_remote, from_afar},
};

int main(int argc, char **argv)
{
    setenv("CMOCKA_TEST_ABORT", "1", 1); /* Outside a test, cmocka would fail without a word. */
    setvbuf(stdout, NULL, _IOLBF, 0);
    const char *heading = NULL;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        bool wanted = argc == 1;
        for (int word = 1; word < argc; word++) {
            wanted |= text_equal(argv[word], parts[i].name);
        }
        if (wanted && heading != parts[i].heading) {
            printf("%s%s\n", heading ? "\n" : "", parts[i].heading);
            heading = parts[i].heading;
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
