#include "support/check.h"

#include "support/on_air.h"

#include "base/text.h"
#include "support/scratch.h"
#include "support/sshd.h"

#define PTT "freq 14100; mode cw; ptt on"
#define BEACON "operate operate; beacon start continuous"
#define LONG_SEND "operate operate; send 0000000000 0000000000 0000000000 0000000000"
#define NO_KEEP_ALIVE                                                                              \
    {                                                                                              \
        "keep-alive-ms=0"                                                                          \
    }

static const struct on_air_radio radios[] = {
    {"pegasus", NO_KEEP_ALIVE, PTT, PTT, "4E5C4A1234ABCD0D", 57600, true},
    {"jupiter", NO_KEEP_ALIVE, PTT, PTT, "2A4100D726200D", 57600, true},
    {"argonaut-v", {"watchdog-ms=0"}, PTT, PTT, "2A4100D726200D", 1200, false},
    {"trx2-kenwood", {NULL}, PTT, PTT, "464130303031343130303030303B", 9600, false},
    {"trx2-yaesu", {NULL}, PTT, PTT, "0141000001", 9600, false},
    {"tx136", {NULL}, BEACON, LONG_SEND, "3D463133363530300D", 9600, false},
    {"tx500", {"freq=475000"}, BEACON, LONG_SEND, "3D463437353030300D", 9600, false},
};

static struct slow_link link_to_station;

static int run_matrix(const struct on_air_case *cases, size_t count, bool remote)
{
    struct on_air_radio reached[COUNT_OF(radios)];
    for (size_t i = 0; i < COUNT_OF(radios); i++) {
        reached[i] = radios[i];
        reached[i].remote = remote;
    }
    size_t total = count * COUNT_OF(radios);
    struct CMUnitTest *tests = must_alloc(total * sizeof *tests);
    char(*names)[128] = must_alloc(total * sizeof *names);
    for (size_t i = 0; i < total; i++) {
        const struct on_air_case *each = &cases[i / COUNT_OF(radios)];
        const struct on_air_radio *radio = &reached[i % COUNT_OF(radios)];
        text_format(names[i], sizeof names[i], "%s: %s", radio->name, each->name);
        tests[i] = (struct CMUnitTest){names[i], each->test, scratch_setup, terminal_teardown,
                                       (void *)radio};
    }
    int status = _cmocka_run_group_tests("radios", tests, total, NULL, NULL);
    free(tests);
    free(names);
    return status;
}

int on_air_run_matrix(const struct on_air_case *cases, size_t count)
{
    return run_matrix(cases, count, false);
}

int on_air_run_remote_matrix(const struct on_air_case *cases, size_t count)
{
    return run_matrix(cases, count, true);
}

const struct on_air_radio *on_air_radio(const char *name)
{
    size_t i = 0;
    while (strcmp(radios[i].name, name) != 0) {
        i++;
        assert_true(i < COUNT_OF(radios));
    }
    return &radios[i];
}

struct simulator on_air_simulator(const struct on_air_radio *radio)
{
    if (radio->remote) {
        link_to_station = sshd_start_behind(
            SSHD_PATH_WITH_RIGCON, (struct slow_link_shape){10, .jitter_ms = 6, .seed = 1});
    }
    return simulator_start(radio->name, radio->settings);
}

const struct slow_link *on_air_link(void)
{
    return &link_to_station;
}

const char *const *on_air_words(const struct on_air_radio *radio, const char *port,
                                const char *commands)
{
    static const char *words[10] = {RIGCON, "-r", NULL, "-p"};
    size_t count = 5;
    words[2] = radio->name;
    words[4] = port;
    if (radio->remote) {
        words[count++] = "--remote";
        words[count++] = "shack";
    }
    if (commands) {
        words[count++] = "-c";
        words[count++] = commands;
    }
    words[count] = NULL;
    return words;
}

struct process *on_air_script(const struct on_air_radio *radio, const struct simulator *simulator,
                              const char *port)
{
    const char *script = scratch_text("%s; tx-timeout; wait 60", radio->endless);
    struct process *rigcon = process_start(on_air_words(radio, port, script), NULL);
    process_wait_text(rigcon, "180");
    simulator_wait(simulator, "keyed", 1);
    return rigcon;
}

struct terminal *on_air_console(const struct on_air_radio *radio, const char *port)
{
    return terminal_start(on_air_words(radio, port, NULL),
                          &(struct terminal_options){.rows = 40, .columns = 200});
}

void on_air_type(struct terminal *terminal, const struct simulator *simulator, const char *commands)
{
    terminal_wait(terminal, "connected on");
    terminal_type(terminal, scratch_text("%s\r", commands));
    terminal_wait(terminal, ">> TX <<");
    simulator_wait(simulator, "keyed", 1);
}

static const char *const signs_of_life[] = {"beacon", "ptt", "transmitting", "keyed"};

static void assert_unkeyed(const struct simulator *simulator)
{
    simulator_wait(simulator, "in-flight", 0);
    for (size_t i = 0; i < COUNT_OF(signs_of_life); i++) {
        assert_int_equal(simulator_get(simulator, signs_of_life[i]), 0);
    }
    assert_int_equal(simulator_get(simulator, "flash-writes"), 0);
    assert_int_equal(simulator_get(simulator, "watchdog-trips"), 0);
}

void on_air_await_rest(const struct on_air_radio *radio, struct terminal *terminal)
{
    terminal_wait(terminal, strstr(radio->endless, "beacon") ? " Idle " : " RX ");
}

void on_air_await_silence(const struct simulator *simulator)
{
    for (size_t i = 0; i < COUNT_OF(signs_of_life); i++) {
        simulator_wait(simulator, signs_of_life[i], 0);
    }
    assert_unkeyed(simulator);
}

void on_air_assert_silent(const struct simulator *simulator)
{
    assert_unkeyed(simulator);
    assert_int_equal(simulator_get(simulator, "forbidden"), 0);
}
