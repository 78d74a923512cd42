/* Morse and stalls over an ssh: port, through a real sshd behind a slow link. The far end is
 * today's bridge or, when this program is run with --bridge, the one that was first released. */
#include "support/check.h"

#include <sys/stat.h>

#include "base/clock.h"
#include "support/on_air.h"
#include "support/released_bridge.h"
#include "support/scratch.h"
#include "support/sshd.h"

/* Slow Morse leaves a loaded machine room. */
#define AT_6_WPM "freq 14030; mode cw; wpm 6"
#define DOT_US (200 * US_PER_MS)

enum bridge { TODAYS, RELEASED };

struct scene {
    struct slow_link link;
    struct simulator simulator;
    struct process *rigcon;
    int marks;
};

static const struct slow_link_shape nearby = {.round_trip_ms = 10};

static void set_up(struct scene *scene, enum bridge bridge, const char *radio,
                   struct slow_link_shape shape)
{
    const char *path = SSHD_PATH_WITH_RIGCON;
    if (bridge == RELEASED) {
        const char *script =
            "#!/bin/sh\nexec '" BUILD_DIR "/tests/system/port/test_remote_stalls' --bridge\n";
        assert_int_equal(chmod(scratch_write("rigcon", script), 0700), 0);
        path = scratch_text("%s:/usr/bin:/bin", scratch_path("."));
    }
    *scene = (struct scene){.link = sshd_start_behind(path, shape),
                            .simulator = on_air_simulator(on_air_radio(radio))};
}

static const char *port_of(const struct scene *scene)
{
    return scratch_text("ssh:shack:%s", scene->simulator.port);
}

/* Returns when the script has run the commands. */
static void run(struct scene *scene, const char *commands)
{
    int mark = ++scene->marks;
    process_write(scene->rigcon, scratch_text("%s\necho mark%d\n", commands, mark));
    process_wait_text(scene->rigcon, scratch_text("mark%d", mark));
}

static void start(struct scene *scene, enum bridge bridge, const char *radio,
                  struct slow_link_shape shape, const char *commands)
{
    set_up(scene, bridge, radio, shape);
    scene->rigcon = process_start(WORDS(RIGCON, "-r", radio, "-p", port_of(scene), "-f", "-"),
                                  &(struct process_options){.keep_input = true});
    run(scene, commands);
}

static int finish(const struct scene *scene)
{
    process_close_input(scene->rigcon);
    return process_wait(scene->rigcon);
}

static void release_after(const struct scene *scene, int ms)
{
    for (int64_t end_us = clock_now_us() + ms * US_PER_MS; clock_now_us() < end_us;) {
        process_collect(10);
    }
    slow_link_release(&scene->link, SLOW_LINK_BOTH);
}

/* Returns how many edges the radio has had, each of which is where it belongs in "N0". */
static size_t check_n0(const struct scene *scene)
{
    static const int dots[] = {0, 3, 4, 5, 8, 11, 12, 15, 16, 19, 20, 23, 24, 27};
    struct simulator_edge edges[COUNT_OF(dots)];
    size_t count = simulator_edges(&scene->simulator, edges, COUNT_OF(edges));
    assert_in_range(count, 2, COUNT_OF(dots));
    for (size_t i = 1; i < count; i++) {
        int64_t error_us = edges[i].paced_us - edges[0].paced_us - dots[i] * DOT_US;
        assert_in_range(llabs(error_us), 0, DOT_US / 4);
    }
    return count;
}

static void expect_whole_n0(enum bridge bridge, struct slow_link_shape shape)
{
    struct scene scene;
    start(&scene, bridge, "pegasus", shape, AT_6_WPM);
    process_write(scene.rigcon, "send N0\n");
    int status = finish(&scene);
    assert_string_equal(scene.rigcon->err.data, "");
    assert_int_equal(status, 0);
    assert_int_equal(check_n0(&scene), 14);
}

static void expect_stopped_morse(const struct scene *scene)
{
    assert_int_equal(finish(scene), 3);
    assert_contains(scene->rigcon->err.data, "The Morse was stopped; --remote times it");
    on_air_assert_silent(&scene->simulator);
}

static void todays_bridge_takes_the_jitter_out_of_morse(void **state)
{
    (void)state;
    expect_whole_n0(TODAYS, (struct slow_link_shape){.round_trip_ms = 150, .jitter_ms = 120});
}

static void the_released_bridge_sends_morse_over_a_steady_link(void **state)
{
    (void)state;
    expect_whole_n0(RELEASED, (struct slow_link_shape){.round_trip_ms = 150});
}

static void jitter_stops_morse_through_the_released_bridge(void **state)
{
    (void)state;
    struct scene scene;
    start(&scene, RELEASED, "pegasus",
          (struct slow_link_shape){.round_trip_ms = 150, .jitter_ms = 30}, "freq 14030; wpm 20");
    process_write(scene.rigcon, "send N0CALL N0CALL N0CALL\n");
    expect_stopped_morse(&scene);
    assert_contains(scene.rigcon->err.data, "uneven");
}

static void stall_morse(struct scene *scene, enum bridge bridge, enum slow_link_way ways)
{
    start(scene, bridge, "pegasus", nearby, AT_6_WPM);
    int64_t restarts = simulator_get(&scene->simulator, "restarts");
    process_write(scene->rigcon, "send N0\n");
    simulator_wait(&scene->simulator, "keyed", 1);
    slow_link_stall(&scene->link, ways);
    release_after(scene, 1200);
    expect_stopped_morse(scene);
    assert_int_equal(simulator_get(&scene->simulator, "restarts"), restarts);
}

static void todays_bridge_ends_stalled_morse_with_a_whole_element(void **state)
{
    (void)state;
    struct scene scene;
    stall_morse(&scene, TODAYS, SLOW_LINK_OUT);
    assert_in_range(check_n0(&scene), 2, 12);
}

static void a_stall_stops_morse_through_the_released_bridge(void **state)
{
    (void)state;
    struct scene scene;
    stall_morse(&scene, RELEASED, SLOW_LINK_OUT);
}

static void keying_that_was_held_up_never_reaches_the_radio(const char *radio, const char *before,
                                                            const char *keying)
{
    struct scene scene;
    start(&scene, TODAYS, radio, nearby, before);
    slow_link_stall(&scene.link, SLOW_LINK_OUT);
    process_write(scene.rigcon, keying);
    release_after(&scene, 1100);
    assert_int_equal(finish(&scene), 3);
    assert_contains(scene.rigcon->err.data, "The link to ssh:shack:");
    assert_int_equal(simulator_get(&scene.simulator, "key-downs"), 0);
}

static void a_key_down_that_was_held_up_is_dropped(void **state)
{
    (void)state;
    keying_that_was_held_up_never_reaches_the_radio("pegasus", AT_6_WPM, "ptt on\n");
}

static void a_text_that_was_held_up_is_dropped(void **state)
{
    (void)state;
    keying_that_was_held_up_never_reaches_the_radio("tx136", "operate operate", "send N0CALL\n");
}

/* A set and a read meet a stall that is long enough for the bridge to notice. */
static void receive_through_a_stall(enum bridge bridge, const char *radio, enum slow_link_way ways)
{
    struct scene scene;
    start(&scene, bridge, radio, nearby, "freq 7030");
    int64_t restarts = simulator_get(&scene.simulator, "restarts");
    slow_link_stall(&scene.link, ways);
    process_write(scene.rigcon, "freq 7040; smeter; freq\n");
    release_after(&scene, 2500);
    int status = finish(&scene);
    assert_string_equal(scene.rigcon->err.data, "");
    assert_int_equal(status, 0);
    assert_contains(scene.rigcon->out.data, "\n7040000\n");
    assert_in_range(simulator_get(&scene.simulator, "freq"), 7039990, 7040010);
    assert_int_equal(simulator_get(&scene.simulator, "restarts"), restarts);
}

static void a_script_outlasts_a_stall_with_todays_bridge(void **state)
{
    (void)state;
    receive_through_a_stall(TODAYS, "trx2-yaesu", SLOW_LINK_OUT);
}

static void a_script_outlasts_a_stall_with_the_released_bridge(void **state)
{
    (void)state;
    receive_through_a_stall(RELEASED, "pegasus", SLOW_LINK_OUT);
}

static void a_script_outlasts_the_loss_of_a_reply_in_the_released_bridge(void **state)
{
    (void)state;
    receive_through_a_stall(RELEASED, "argonaut-v", SLOW_LINK_BOTH);
}

/* Esc asks for an unkey, which must not cost the sets before it either. */
static void tune_a_console_through_a_stall(enum bridge bridge)
{
    struct scene scene;
    set_up(&scene, bridge, "pegasus", nearby);
    const struct on_air_radio *radio = on_air_radio("pegasus");
    struct terminal *terminal = on_air_console(radio, port_of(&scene));
    on_air_await_rest(radio, terminal);
    int64_t restarts = simulator_get(&scene.simulator, "restarts");
    slow_link_stall(&scene.link, SLOW_LINK_BOTH);
    terminal_type(terminal, "freq 7040\r");
    terminal_wait(terminal, "7.040");
    terminal_type(terminal, "\033");
    release_after(&scene, 4000);
    simulator_wait_between(&scene.simulator, "freq", 7039990, 7040010);
    terminal_type(terminal, "freq 7050\r");
    simulator_wait_between(&scene.simulator, "freq", 7049990, 7050010);
    assert_int_equal(simulator_get(&scene.simulator, "restarts"), restarts);
}

static void a_console_restarts_nothing_with_todays_bridge(void **state)
{
    (void)state;
    tune_a_console_through_a_stall(TODAYS);
}

static void a_console_restarts_nothing_with_the_released_bridge(void **state)
{
    (void)state;
    tune_a_console_through_a_stall(RELEASED);
}

static void a_stall_while_identifying_does_not_start_the_connect_over(void **state)
{
    (void)state;
    struct scene scene;
    set_up(&scene, TODAYS, "pegasus", (struct slow_link_shape){.round_trip_ms = 150});
    scene.rigcon = process_start(WORDS(RIGCON, "-r", "pegasus", "-p", port_of(&scene), "-f", "-"),
                                 &(struct process_options){.keep_input = true});
    process_write(scene.rigcon, "freq 7040; smeter\n");
    const char *asks_version = "3F 56";
    for (int waited_ms = 0; !strcasestr(simulator_log(&scene.simulator), asks_version);
         waited_ms += 10) {
        assert_true(waited_ms < PROCESS_PATIENCE_MS);
        process_collect(10);
    }
    int64_t restarts = simulator_get(&scene.simulator, "restarts");
    slow_link_stall(&scene.link, SLOW_LINK_BOTH);
    release_after(&scene, 4000);
    int status = finish(&scene);
    assert_string_equal(scene.rigcon->err.data, "");
    assert_int_equal(status, 0);
    assert_int_equal(simulator_get(&scene.simulator, "restarts"), restarts);
}

static void a_silent_radio_is_not_taken_for_a_stall(void **state)
{
    (void)state;
    struct scene scene;
    start(&scene, RELEASED, "jupiter", nearby, "freq");
    simulator_command(&scene.simulator, "power off");
    process_write(scene.rigcon, "smeter\n");
    assert_int_equal(finish(&scene), 3);
    assert_lacks(scene.rigcon->err.data, "stalled");
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "--bridge") == 0) {
        return released_bridge_run();
    }
    const struct CMUnitTest tests[] = {
        scratch_test(todays_bridge_takes_the_jitter_out_of_morse),
        scratch_test(the_released_bridge_sends_morse_over_a_steady_link),
        scratch_test(jitter_stops_morse_through_the_released_bridge),
        scratch_test(todays_bridge_ends_stalled_morse_with_a_whole_element),
        scratch_test(a_stall_stops_morse_through_the_released_bridge),
        scratch_test(a_key_down_that_was_held_up_is_dropped),
        scratch_test(a_text_that_was_held_up_is_dropped),
        scratch_test(a_script_outlasts_a_stall_with_todays_bridge),
        scratch_test(a_script_outlasts_a_stall_with_the_released_bridge),
        scratch_test(a_script_outlasts_the_loss_of_a_reply_in_the_released_bridge),
        terminal_test(a_console_restarts_nothing_with_todays_bridge),
        terminal_test(a_console_restarts_nothing_with_the_released_bridge),
        scratch_test(a_stall_while_identifying_does_not_start_the_connect_over),
        scratch_test(a_silent_radio_is_not_taken_for_a_stall),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
