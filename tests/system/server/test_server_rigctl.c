/* Stock rigctl, through Hamlib's network driver, works all that the server advertises. */
#include "support/check.h"

#include <unistd.h>

#include "base/text.h"
#include "sim/sim.h"
#include "support/client.h"

/* Hamlib waits this long for a line that does not come. */
#define STALL_US (10 * US_PER_S)

static struct client_server server;
static const char *caps;

/* Returns the output, in which rigctl would also report an error. */
static const char *rigctl(const char *commands)
{
    const char *argv[64] = {
        "rigctl",         "-m", "2", "-r", scratch_text("127.0.0.1:%d", server.port), "-C",
        "cache_timeout=0"};
    size_t count = 7;
    char *rest = scratch_text("%s", commands);
    for (const char *word; (word = strtok_r(rest, " ", &rest));) {
        argv[count++] = word;
    }
    int64_t start_us = clock_now_us();
    const struct process *process = process_run(argv, NULL);
    assert_true(clock_now_us() - start_us < STALL_US);
    assert_int_equal(process->status, 0);
    assert_lacks(process->out.data, "error");
    assert_string_equal(process->err.data, "");
    return process->out.data;
}

static bool can(const char *what)
{
    assert_contains(caps, scratch_text("\nCan %s:\t", what));
    return strstr(caps, scratch_text("\nCan %s:\tY", what)) != NULL;
}

static void for_each(const char *title, void (*check)(const char *name))
{
    const char *line = strstr(caps, scratch_text("\n%s: ", title));
    assert_non_null(line);
    line += strlen(title) + 3;
    char *rest = scratch_text("%.*s", (int)strcspn(line, "\n"), line);
    for (const char *name; (name = strtok_r(rest, " ", &rest));) {
        check(name);
    }
}

static void read_level(const char *name)
{
    const char *value = rigctl(scratch_text("l %s", name));
    assert_true(text_is_digit(value[*value == '-']));
}

static void set_level(const char *name)
{
    static const struct {
        const char *name;
        const char *value;
    } whole[] = {{"PREAMP", "10"},   {"ATT", "20"},    {"VOXDELAY", "7"}, {"IF", "300"},
                 {"CWPITCH", "650"}, {"KEYSPD", "31"}, {"AGC", "3"},      {"BKIN_DLYMS", "20"}};
    const char *value = "1.000000";
    for (size_t i = 0; i < COUNT_OF(whole); i++) {
        value = strcmp(whole[i].name, name) == 0 ? whole[i].value : value;
    }
    rigctl(scratch_text("L %s %s", name, value));
    assert_string_equal(rigctl(scratch_text("l %s", name)), scratch_text("%s\n", value));
}

static void set_function(const char *name)
{
    assert_string_equal(rigctl(scratch_text("U %s 1 u %s U %s 0 u %s", name, name, name, name)),
                        "1\n0\n");
}

static void set_mode(const char *name)
{
    rigctl(scratch_text("M %s 0", name));
    const char *reply = rigctl("m");
    assert_true(text_starts(reply, scratch_text("%s\n", name)) ||
                (text_equal(name, "FM-D") && text_starts(reply, "PKTFM\n")));
}

static void operate(const char *name)
{
    if (text_equal(name, "TUNE")) {
        rigctl("G TUNE");
        assert_int_equal(simulator_get(&server.radio, "keyed"), 1);
        rigctl("T 0");
    } else {
        rigctl(scratch_text("G %s G %s", name, name));
    }
}

static void check_split(int hz)
{
    rigctl("S 1 VFOB");
    assert_string_equal(rigctl("s"), "1\nVFOB\n");
    if (can("set Split Freq")) {
        rigctl(scratch_text("I %d", hz + 2000));
        assert_string_equal(rigctl("f i"), scratch_text("%d\n%d\n", hz, hz + 2000));
        simulator_wait(&server.radio, "tx-freq", hz + 2000);
    }
    if (can("set Split Mode")) {
        rigctl("X USB -1");
        assert_true(text_starts(rigctl("x"), "USB\n"));
        assert_true(text_starts(rigctl("m"), "CW\n"));
    }
    rigctl("S 0 VFOA");
    assert_string_equal(rigctl("s"), "0\nVFOA\n");
}

/* One run of rigctl, since a split by the dial lasts only as long as the connection. */
static void check_data_split(int hz)
{
    rigctl(scratch_text("M PKTUSB -1 S 1 VFOB I %d X PKTUSB -1 T 3", hz + 500));
    assert_int_equal(simulator_get(&server.radio, "keyed"), 1);
    assert_int_equal(simulator_get(&server.radio, "tx-freq"), hz + 500);
    assert_int_equal(simulator_get(&server.radio, "tx-mode"), SIM_USB);
    rigctl("T 0 S 0 VFOA");
    simulator_wait(&server.radio, "tx-freq", hz);
}

static void check_transmitting(void)
{
    if (can("set PTT")) {
        rigctl("T 1");
        assert_int_equal(simulator_get(&server.radio, "keyed"), 1);
        assert_string_equal(rigctl("t"), "1\n");
        for_each("Get level", read_level);
        rigctl("T 0");
        assert_int_equal(simulator_get(&server.radio, "keyed"), 0);
    }
    assert_string_equal(rigctl("t"), "0\n");
    if (can("send Morse")) {
        int64_t before = simulator_get(&server.radio, "key-downs");
        rigctl("b S");
        simulator_wait(&server.radio, "key-downs", before + 3);
        rigctl("stop_morse");
    }
}

static void check_radio(void **state)
{
    const char *radio = *state;
    int hz = text_equal(radio, "tx136") ? 136500 : text_equal(radio, "tx500") ? 475000 : 21030000;
    server = client_serve(radio, NULL);
    int fd = client_connect(server.port);
    caps = client_ask(fd, "\\dump_caps\nq\n", 1000);
    close(fd);
    for_each("Mode list", set_mode);
    rigctl(scratch_text("F %d M CW 0", hz));
    simulator_wait(&server.radio, "freq", hz);
    assert_string_equal(rigctl("f v"), scratch_text("%d\nVFOA\n", hz));
    for_each("Set level", set_level);
    for_each("Get level", read_level);
    for_each("Set functions", set_function);
    for_each("VFO Ops", operate);
    if (can("set VFO")) {
        assert_string_equal(rigctl("V VFOB F 7030000 v V VFOA f"), scratch_text("VFOB\n%d\n", hz));
        assert_string_equal(rigctl("i"), "7030000\n");
    }
    if (can("set RIT")) {
        assert_string_equal(rigctl("J -120 j J 0 Z 340 z Z 0"), "-120\n340\n");
    }
    if (can("get DCD")) {
        assert_string_equal(rigctl("get_dcd"), "1\n");
    }
    if (can("set Split VFO")) {
        check_split(hz);
    }
    check_transmitting();
    if (can("set PTT")) {
        check_data_split(hz);
    }
    process_collect(0);
    assert_lacks(server.rigcon->err.data, "ignored");
}

int main(void)
{
    static char radios[][16] = {"pegasus",    "jupiter", "argonaut-v", "trx2-kenwood",
                                "trx2-yaesu", "tx136",   "tx500"};
    struct CMUnitTest tests[COUNT_OF(radios)];
    for (size_t i = 0; i < COUNT_OF(radios); i++) {
        tests[i] =
            (struct CMUnitTest){radios[i], check_radio, scratch_setup, scratch_teardown, radios[i]};
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
