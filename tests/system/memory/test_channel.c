/* The radios' own memories, through the real binary. */
#include "support/check.h"

#include "support/scratch.h"
#include "support/simulator.h"

static struct simulator radio;
static const char *radio_name;

static void start(const char *name, const char *setting)
{
    radio_name = name;
    radio = simulator_start(name, WORDS(setting));
}

static struct process *run(const char *commands)
{
    return process_rigcon("-r", radio_name, "-p", radio.port, "-c", commands);
}

static void store_and_recall_work_on_both_radios(void **state)
{
    (void)state;
    static const char *const names[] = {"jupiter", "argonaut-v"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        start(names[i], "baud=0");
        assert_string_equal(run("freq 7147; mode lsb; channel store 13; freq 14025; mode cw; "
                                "channel recall 13; freq; mode")
                                ->out.data,
                            "7147000\nLSB\n");
        assert_contains(run("channel store 255")->err.data, i ? "1 to 100, not" : "0 to 127, not");
        assert_int_equal(simulator_get(&radio, "flash-writes"), 0);
    }
    start("pegasus", NULL);
    assert_contains(run("memory backup")->err.data, "The Pegasus has no 'memory backup'");
}

static void a_record_is_written_field_by_field(void **state)
{
    (void)state;
    start("argonaut-v", "baud=0");
    assert_string_equal(
        run("channel write 13 freq 29620 mode fm shift -100k tone 103.5; channel write 13 skip on; "
            "channel show 13; channel erase 13; channel show 13")
            ->out.data,
        "13 freq 29620000 mode FM shift -100000 other-freq 29620000 other-mode FM other-shift 0 "
        "split off filter 2400 cw-filter 600 ctcss on tone 103.5 skip on\n13 empty\n");
    assert_contains(run("channel write 13 mode fm")->err.data, "give its freq too");
    assert_contains(run("channel write 13 freq 7100 tone 159.8")->err.data, "no 159.8 Hz tone");
    assert_contains(run("channel write 13 freq 7100 colour red")->err.data, "Cannot use 'colour'");
    assert_int_equal(simulator_get(&radio, "flash-writes"), 0);
    assert_int_equal(run("channel commit")->status, 0);
    assert_int_equal(simulator_get(&radio, "flash-writes"), 1);
}

static void backup_erase_restore_and_backup_give_identical_files(void **state)
{
    (void)state;
    start("argonaut-v", "baud=0");
    struct process *done = run(scratch_text(
        "channel write 13 freq 7147 other-freq 14028.1 filter 850 split on; memory backup; "
        "memory backup %s; channel erase all; channel show 13; memory restore; memory backup %s",
        scratch_path("first.csv"), scratch_path("second.csv")));
    assert_int_equal(done->status, 0);
    assert_string_equal(done->out.data, "13 empty\n");
    assert_contains(scratch_read("first.csv"), "\n13,7147000,LSB,0,14028100,LSB,0,on,850,600,");
    assert_string_equal(scratch_read("second.csv"), scratch_read("first.csv"));
    assert_int_equal(simulator_get(&radio, "flash-writes"), 1);
    assert_int_equal(simulator_get(&radio, "forbidden"), 0);
}

static void a_bad_file_writes_nothing(void **state)
{
    (void)state;
    start("argonaut-v", "baud=0");
    assert_contains(run("memory restore")->err.data, "no backup of the Argonaut V");
    struct process *done = run(scratch_text(
        "memory restore %s", scratch_write("chirp.csv", "Location,Frequency,Mode\n1,7.1,LSB\n")));
    assert_int_equal(done->status, 1);
    assert_contains(done->err.data, "Nothing was written");
    assert_in_range(simulator_get(&radio, "frames"), 2, 6);
}

static void a_trx2_gives_its_26_in_test_mode(void **state)
{
    (void)state;
    start("trx2-kenwood", "port-mode=test");
    const char *file = scratch_path("trx2.csv");
    struct process *done =
        run(scratch_text("channel show; memory backup %s; memory import %s", file, file));
    assert_contains(done->out.data, "1 freq 3700000 mode LSB\n2 freq ");
    assert_contains(scratch_read(file), "Channel,Frequency (Hz),Mode\r\n1,3700000,LSB\r\n");
    assert_contains(done->err.data, "26 added");
    assert_int_equal(simulator_get(&radio, "forbidden"), 0);
    start("trx2-yaesu", NULL);
    assert_contains(run("freq; channel show")->err.data, "only in Test mode");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(store_and_recall_work_on_both_radios),
        scratch_test(a_record_is_written_field_by_field),
        scratch_test(backup_erase_restore_and_backup_give_identical_files),
        scratch_test(a_bad_file_writes_nothing),
        scratch_test(a_trx2_gives_its_26_in_test_mode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
