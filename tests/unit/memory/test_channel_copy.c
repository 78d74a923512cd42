/* Copying an Argonaut V's channels at its own pace, on a simulated clock, and the backup file. */
#include "support/check.h"

#include "base/rng.h"
#include "memory/channel_csv.h"
#include "support/rig.h"

static struct rig *rig;
static struct channel_copy copy;
static struct error error;

static int open_radio(void **state)
{
    (void)state;
    rig = rig_start("argonaut-v");
    channel_all(&rig->station, &copy.set);
    return 0;
}

static int close_radio(void **state)
{
    (void)state;
    rig_destroy(rig);
    return 0;
}

/* Runs until the task ends, or reaches that stage and channel. */
static enum async_status run_to(enum channel_stage stage, int at)
{
    enum async_status reading;
    int percent = 0;
    while ((reading = channel_step(&copy, &rig->station, &error)) == ASYNC_WAIT &&
           (copy.stage != stage || copy.at != at)) {
        assert_in_range(channel_percent(&copy), percent, 100);
        percent = channel_percent(&copy);
        rig_step(rig, NEVER);
    }
    return reading;
}

static enum async_status run(enum channel_task task)
{
    channel_start(&copy, &rig->station, task);
    return run_to(STAGE_OVER, 0);
}

static void fill_at_random(struct channel_set *set)
{
    static const enum mode modes[] = {MODE_AM, MODE_USB, MODE_LSB, MODE_CW, MODE_FM};
    static const int tones[] = {670, 885, 1035, 2541};
    struct rng rng = {13};
    for (int i = 0; i < set->count; i++) {
        uint64_t bits = rng_next(&rng);
        struct radio_channel *record = &set->records[i];
        if (i % 7 == 3) {
            continue;
        }
        *record = (struct radio_channel){true,
                                         bits & 1,
                                         bits & 2,
                                         bits & 4,
                                         tones[bits >> 3 & 3],
                                         (int)rng_between(&rng, 4, 20) * 50,
                                         (int)rng_between(&rng, 2, 30) * 100,
                                         {{0}}};
        for (size_t vfo = 0; vfo < 2; vfo++) {
            record->vfo[vfo].freq_hz = i == 12 ? 7147000 : rng_between(&rng, 50000, 3000000) * 10;
            record->vfo[vfo].mode = modes[rng_between(&rng, 0, 4)];
            record->vfo[vfo].shift_hz = (int)rng_between(&rng, -1, 1) * 100000;
        }
    }
}

static void backup_erase_restore_and_backup_give_the_same_file(void **state)
{
    (void)state;
    struct buf files[3] = {{0}};
    fill_at_random(&copy.set);
    channel_csv_write(&rig->station, &copy.set, &files[0]);
    assert_int_equal(run(CHANNEL_WRITE), ASYNC_DONE);
    channel_all(&rig->station, &copy.set);
    assert_int_equal(run(CHANNEL_BACKUP), ASYNC_DONE);
    channel_csv_write(&rig->station, &copy.set, &files[1]);

    channel_all(&rig->station, &copy.set);
    assert_int_equal(run(CHANNEL_WRITE), ASYNC_DONE);
    assert_int_equal(run(CHANNEL_READ), ASYNC_DONE);
    assert_int_equal(channel_count_used(&copy.set), 0);
    assert_int_equal(rig_get(rig, "flash-writes"), 0);

    assert_true(channel_csv_read(&rig->station, files[1].data, files[1].length, &copy.set, &error));
    assert_int_equal(run(CHANNEL_RESTORE), ASYNC_DONE);
    assert_int_equal(rig_get(rig, "flash-writes"), 1);
    channel_all(&rig->station, &copy.set);
    assert_int_equal(run(CHANNEL_BACKUP), ASYNC_DONE);
    channel_csv_write(&rig->station, &copy.set, &files[2]);
    assert_contains(files[2].data, "\r\n13,7147000,");
    assert_string_equal(files[1].data, files[0].data);
    assert_string_equal(files[2].data, files[1].data);
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        buf_free(&files[i]);
    }
}

static void a_garbled_reply_does_not_reach_a_backup(void **state)
{
    (void)state;
    struct buf files[2] = {{0}};
    fill_at_random(&copy.set);
    channel_csv_write(&rig->station, &copy.set, &files[0]);
    assert_int_equal(run(CHANNEL_WRITE), ASYNC_DONE);
    channel_start(&copy, &rig->station, CHANNEL_BACKUP);
    for (int at = 1; at < 100; at++) {
        assert_int_equal(run_to(STAGE_READING, at), ASYNC_WAIT);
        rig_command(rig, "garble 1");
    }
    assert_int_equal(run_to(STAGE_OVER, 0), ASYNC_DONE);
    channel_csv_write(&rig->station, &copy.set, &files[1]);
    assert_string_equal(files[1].data, files[0].data);
    buf_free(&files[0]);
    buf_free(&files[1]);
}

static void a_write_that_did_not_take_is_not_committed(void **state)
{
    (void)state;
    fill_at_random(&copy.set);
    channel_start(&copy, &rig->station, CHANNEL_RESTORE);
    run_to(STAGE_WRITING, 41);
    rig_command(rig, "ignore 1");
    assert_int_equal(run_to(STAGE_OVER, 0), ASYNC_FAILED);
    assert_contains(error.text, "Channel 42 does not read back");
    assert_int_equal(rig_get(rig, "flash-writes"), 0);
}

static void a_restore_that_is_stopped_is_not_committed(void **state)
{
    (void)state;
    channel_start(&copy, &rig->station, CHANNEL_RESTORE);
    run_to(STAGE_CHECKING, 99);
    station_stop(&rig->station);
    assert_int_equal(run_to(STAGE_OVER, 0), ASYNC_FAILED);
    rig_run_ms(rig, 3000);
    assert_int_equal(rig_get(rig, "flash-writes"), 0);
}

/* Reads a backup of empty channels whose last row is replaced. */
static const char *fault_of(const char *last_row)
{
    struct buf file = {0};
    channel_all(&rig->station, &copy.set);
    channel_csv_write(&rig->station, &copy.set, &file);
    buf_truncate(&file, (size_t)(strstr(file.data, "\n100,") + 1 - file.data));
    buf_add_text(&file, last_row);
    bool good = channel_csv_read(&rig->station, file.data, file.length, &copy.set, &error);
    buf_free(&file);
    return good ? "" : error.text;
}

static void the_whole_file_is_checked(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"", "Channel 100 has no row"},
        {"99", "line 101: Channel 99 is on line 100 too"},
        {"101", "line 101: The Argonaut V has channels 1 to 100, not '101'"},
        {"100,7100000,LSB,0,7100000,LSB,0,off,2400", "line 101, CW Filter (Hz): The cell is empty"},
        {"100,7100000,LSB,0,7100000,LSB,0,off,2400,600,off,159.8,off", "no 159.8 Hz tone"},
        {"100,50100000,LSB,0,7100000,LSB,0,off,2400,600,off,88.5,off",
         "line 101: The Argonaut V tunes"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_contains(fault_of(pairs[i][0]), pairs[i][1]);
    }
    assert_string_equal(fault_of("100.0, 7.1 MHz,lsb,\"-100,000\",\"7,100,000\",Lsb,0,FALSE,"
                                 "\"2,400\",600,yes,\"88,5\",TRUE"),
                        "");
    assert_int_equal(copy.set.records[99].vfo[0].shift_hz, -100000);
    assert_int_equal(copy.set.records[99].vfo[1].freq_hz, 7100000);
    assert_int_equal(copy.set.records[99].filter_hz, 2400);
}

#define radio_test(test) cmocka_unit_test_setup_teardown(test, open_radio, close_radio)

int main(void)
{
    const struct CMUnitTest tests[] = {
        radio_test(backup_erase_restore_and_backup_give_the_same_file),
        radio_test(a_garbled_reply_does_not_reach_a_backup),
        radio_test(a_write_that_did_not_take_is_not_committed),
        radio_test(a_restore_that_is_stopped_is_not_committed),
        radio_test(the_whole_file_is_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
