/* The log on disk: locks, full disks, torn records and changes. */
#include "support/check.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/rng.h"
#include "log/logfile.h"
#include "support/scratch.h"

#define RECORD(call) "<CALL:5>" call " <EOR>"
#define THREE "x<EOH>\n" RECORD("G0AAA") "\n" RECORD("G0BBB") "\n" RECORD("G0CCC") "\n"

static struct loop loop;
static struct error error;

/* Returns NULL on failure. */
static struct logfile *open_log(const char *path, const struct logfile *current)
{
    struct logfile *log = logfile_open(&loop, &(struct logfile_opening){path, .current = current});
    while (log->stage == LOGFILE_OPENING) {
        loop_turn(&loop);
    }
    if (log->stage == LOGFILE_FAILED) {
        error = log->open_error;
        logfile_close(log, &(struct error){0});
        return NULL;
    }
    return log;
}

__attribute__((returns_nonnull)) static struct logfile *opened(void)
{
    struct logfile *log = open_log(scratch_path("log.adi"), NULL);
    assert_non_null(log);
    return log;
}

static struct buf record_of(const char *text)
{
    return (struct buf){scratch_text("%s", text), strlen(text), 0};
}

static bool append(struct logfile *log, const char *text)
{
    struct buf record = record_of(text);
    if (!logfile_append(log, &record, &error)) {
        return false;
    }
    while (logfile_appending(log)) {
        loop_turn(&loop);
    }
    error = log->append_error;
    log->append_error.kind = FAIL_NONE;
    return error.kind == FAIL_NONE;
}

static bool change(struct logfile *log, size_t index, const char *text)
{
    struct buf record = record_of(text);
    return logfile_change(log, index, &record, &error);
}

static void settle(const struct logfile *log)
{
    while (logfile_changing(log) || log->syncer.doing != LOG_NO_ORDER) {
        loop_turn(&loop);
    }
}

static void limit_files(const struct logfile_worker *worker, rlim_t bytes)
{
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = bytes ? bytes : limit.rlim_max;
    assert_int_equal(prlimit(worker->task->pid, RLIMIT_FSIZE, &limit, NULL), 0);
}

static void expect_no_draft(void)
{
    DIR *folder = opendir(scratch_path("."));
    assert_non_null(folder);
    for (const struct dirent *entry; (entry = readdir(folder));) {
        assert_lacks(entry->d_name, ".tmp-");
    }
    closedir(folder);
}

static void the_lock_outlasts_a_change(void **state)
{
    (void)state;
    const char *path = scratch_write("log.adi", THREE);
    chmod(path, 0640);
    struct logfile *log = opened();
    assert_true(change(log, 1, "<CALL:6>N0CALL <EOR>"));
    settle(log);
    assert_null(open_log(path, NULL));
    assert_contains(error.text, "open in another program");
    assert_true(log_disk_in_use(path));
    assert_true(logfile_close(log, &error));
    assert_false(log_disk_in_use(path));
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
}

static void a_contact_added_during_a_change_is_in_the_file_throughout(void **state)
{
    (void)state;
    scratch_write("log.adi", THREE);
    struct logfile *log = opened();
    kill(log->syncer.task->pid, SIGSTOP);
    bool good = change(log, 1, "") && append(log, RECORD("G0DDD"));
    const char *meanwhile = scratch_read("log.adi");
    kill(log->syncer.task->pid, SIGCONT);
    assert_true(good);
    assert_string_equal(meanwhile, THREE RECORD("G0DDD") "\n");
    settle(log);
    assert_string_equal(scratch_read("log.adi"),
                        "x<EOH>\n" RECORD("G0AAA") "\n" RECORD("G0CCC") "\n" RECORD("G0DDD") "\n");
    assert_true(logfile_close(log, &error));
}

static void a_full_disk_refuses_the_contact_and_leaves_the_log_whole(void **state)
{
    (void)state;
    scratch_write("log.adi", THREE);
    struct logfile *log = opened();
    limit_files(&log->writer, strlen(THREE) + 9);
    bool added = append(log, RECORD("G0DDD"));
    limit_files(&log->writer, 0);
    assert_false(added);
    assert_contains(error.text, "Cannot write");
    assert_int_equal(log->book.count, 3);
    assert_string_equal(scratch_read("log.adi"), THREE);
    assert_true(append(log, RECORD("G0EEE")));
    assert_string_equal(scratch_read("log.adi"), THREE RECORD("G0EEE") "\n");
    assert_true(logfile_close(log, &error));
}

static void a_change_that_does_not_fit_changes_nothing(void **state)
{
    (void)state;
    scratch_write("log.adi", THREE);
    struct logfile *log = opened();
    limit_files(&log->syncer, strlen(THREE));
    assert_true(change(log, 0, "<CALL:6>N0CALL <EOR>"));
    settle(log);
    assert_contains(log->change_error.text, "Cannot change");
    assert_string_equal(log->book.calls.signs[0].text, "G0AAA");
    assert_string_equal(scratch_read("log.adi"), THREE);
    expect_no_draft();
    assert_false(logfile_close(log, &error));
}

static void a_killed_syncer_is_reported_and_loses_nothing(void **state)
{
    (void)state;
    scratch_write("log.adi", THREE);
    struct logfile *log = opened();
    kill(log->syncer.task->pid, SIGSTOP);
    assert_true(change(log, 0, ""));
    assert_true(append(log, RECORD("G0DDD")));
    kill(log->syncer.task->pid, SIGKILL);
    assert_false(logfile_close(log, &error));
    assert_contains(error.text, "background process was killed");
    assert_string_equal(scratch_read("log.adi"), THREE RECORD("G0DDD") "\n");
    expect_no_draft();
}

static void a_killed_writer_is_replaced_and_locks_the_log_again(void **state)
{
    (void)state;
    const char *path = scratch_write("log.adi", THREE);
    struct logfile *log = opened();
    kill(log->writer.task->pid, SIGKILL);
    while (log->writer.task->pid != 0) {
        loop_turn(&loop);
    }
    assert_true(append(log, RECORD("G0DDD")));
    assert_true(log_disk_in_use(path));
    assert_string_equal(scratch_read("log.adi"), THREE RECORD("G0DDD") "\n");
    assert_true(logfile_close(log, &error));
}

static void a_log_that_an_editor_has_replaced_is_not_written_to(void **state)
{
    (void)state;
    const char *path = scratch_write("log.adi", THREE);
    struct logfile *log = opened();
    assert_int_equal(rename(scratch_write("edited", THREE), path), 0);
    assert_false(append(log, RECORD("G0DDD")));
    assert_contains(error.text, "Another program has changed");
    struct logfile *again = open_log(path, log);
    assert_non_null(again);
    assert_int_equal(again->stage, LOGFILE_OPEN_ALREADY);
    assert_true(logfile_close(again, &error));
    assert_true(logfile_close(log, &error));
}

static void a_file_past_the_limit_is_refused(void **state)
{
    (void)state;
    const char *path = scratch_write("log.adi", THREE);
    assert_int_equal(truncate(path, LOG_LIMIT_MIB * MIB + 1), 0);
    assert_null(open_log(path, NULL));
    assert_contains(error.text, "limit of 128 MiB");
}

static void only_a_write_mends_the_end_of_a_file(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {THREE "<CALL:5>G0", THREE RECORD("G0EEE") "\n"},
        {THREE "<CALL:5>G0DDD\n", THREE "<CALL:5>G0DDD\n<EOR>\n" RECORD("G0EEE") "\n"},
        {"x <ADIF_VER:1>3\n", "x <ADIF_VER:1>3\n<EOH>\n" RECORD("G0EEE") "\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scratch_write("log.adi", cases[i][0]);
        struct logfile *log = opened();
        assert_string_equal(scratch_read("log.adi"), cases[i][0]);
        assert_int_equal(scratch_exists("log.adi.torn"), i > 0);
        assert_true(append(log, RECORD("G0EEE")));
        assert_string_equal(scratch_read("log.adi"), cases[i][1]);
        assert_true(logfile_close(log, &error));
    }
    scratch_write("log.adi", THREE "<CALL:5>G1");
    struct logfile *log = opened();
    assert_true(change(log, 2, "") && logfile_close(log, &error));
    assert_string_equal(scratch_read("log.adi"),
                        "x<EOH>\n" RECORD("G0AAA") "\n" RECORD("G0BBB") "\n");
    assert_string_equal(scratch_read("log.adi.torn"), "<CALL:5>G0\n<CALL:5>G1\n");
}

static bool add_two(void *context, const struct logbook *book, struct log_addition *addition,
                    struct buf *report, struct error *failure)
{
    (void)context;
    (void)book;
    (void)failure;
    buf_add_text(&addition->header, "<USERDEF1:1>Z ");
    buf_add_text(&addition->records, RECORD("G1AAA") "\n" RECORD("G1BBB") "\n");
    buf_add_text(report, "two");
    return true;
}

static void contacts_logged_during_an_import_follow_it(void **state)
{
    (void)state;
    scratch_write("log.adi", "x<EOH>\n" RECORD("G0AAA") "\n<CAL");
    struct logfile *log = opened();
    assert_true(logfile_import(log, add_two, NULL, &error));
    assert_false(change(log, 0, ""));
    assert_true(append(log, RECORD("G0DDD")) && append(log, RECORD("G0EEE")));
    settle(log);
    assert_string_equal(log->import_report.data, "two");
    assert_int_equal(log->book.count, 5);
    assert_true(change(log, 3, RECORD("G0FFF")));
    settle(log);
    assert_string_equal(scratch_read("log.adi"),
                        "x<USERDEF1:1>Z <EOH>\n" RECORD("G0AAA") "\n" RECORD("G1AAA") "\n" RECORD(
                            "G1BBB") "\n" RECORD("G0FFF") "\n" RECORD("G0EEE") "\n");
    assert_true(logfile_close(log, &error));
    expect_no_draft();
}

static void work_at_random(struct logfile *log, struct rng *rng)
{
    for (int i = 0; i < 60; i++) {
        int digits = (int)rng_between(rng, 1, 6);
        const char *record = scratch_text("<CALL:%d>G%0*d <EOR>", digits + 1, digits, i % 10);
        int64_t action = rng_between(rng, 0, 3);
        if (action < 2 || log->book.count == 0) {
            assert_true(append(log, record));
            continue;
        }
        settle(log);
        size_t index =
            (size_t)rng_between(rng, 0, (int64_t)max_i64((int64_t)log->book.count - 1, 0));
        assert_true(log->book.count == 0 || change(log, index, action == 2 ? record : ""));
    }
    settle(log);
}

static void the_file_follows_the_logbook_in_every_encoding(void **state)
{
    (void)state;
    static const char text[] =
        "\xEF\xBB\xBFx\xC3\xA9<EOH>\r\n<NAME:1>\xF0\x9F\x93\xBB " RECORD("G0AAA");
    struct rng rng = {11};
    for (enum encoding encoding = ENCODING_UTF8; encoding <= ENCODING_UTF16BE; encoding++) {
        struct buf bytes = {0};
        logbook_encode(&(struct logbook){.encoding = encoding},
                       (struct adif_span){text, text + strlen(text)}, &bytes);
        const char *path = scratch_write_bytes("log.adi", bytes.data, bytes.length);
        struct logfile *log = opened();
        assert_true(logfile_import(log, add_two, NULL, &error));
        work_at_random(log, &rng);
        struct logbook read = {0};
        buf_truncate(&bytes, 0);
        assert_true(file_read(path, 1, &bytes, &error) &&
                    logbook_parse(&read, bytes.data, bytes.length, &error));
        assert_int_equal(read.encoding, encoding);
        assert_int_equal(read.file_length, bytes.length);
        assert_int_equal(read.count, log->book.count);
        for (size_t i = 0; i < read.count; i++) {
            assert_string_equal(read.calls.signs[i].text, log->book.calls.signs[i].text);
            assert_int_equal(read.rows[i].file_at, log->book.rows[i].file_at);
        }
        assert_contains(read.text.data, "<EOR>\r\n");
        logbook_free(&read);
        buf_free(&bytes);
        assert_true(logfile_close(log, &error));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(the_lock_outlasts_a_change),
        scratch_test(a_contact_added_during_a_change_is_in_the_file_throughout),
        scratch_test(a_full_disk_refuses_the_contact_and_leaves_the_log_whole),
        scratch_test(a_change_that_does_not_fit_changes_nothing),
        scratch_test(a_killed_syncer_is_reported_and_loses_nothing),
        scratch_test(a_killed_writer_is_replaced_and_locks_the_log_again),
        scratch_test(a_log_that_an_editor_has_replaced_is_not_written_to),
        scratch_test(a_file_past_the_limit_is_refused),
        scratch_test(only_a_write_mends_the_end_of_a_file),
        scratch_test(contacts_logged_during_an_import_follow_it),
        scratch_test(the_file_follows_the_logbook_in_every_encoding),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    loop_free(&loop);
    return failures;
}
