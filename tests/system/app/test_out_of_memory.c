/* Files that do not fit in the memory that the real binary may use. */
#include "support/check.h"

#include "base/file.h"
#include "base/text.h"
#include "support/terminal.h"

#define BOOK "data/rigcon/demo/memories.csv"

/* AddressSanitizer cannot start under `ulimit -v`. Its own limit, on each block, stands in. */
#if defined(__SANITIZE_ADDRESS__)
#define SANITIZED true
#elif defined(__has_feature)
#define SANITIZED __has_feature(address_sanitizer)
#else
#define SANITIZED false
#endif

enum { CONTACTS = 100000, MEMORIES = 60000, ROOMY_KIB = 256 * 1024 };

/* A shell script that runs its arguments with that much memory. */
static const char *with_limit(int kib)
{
    return SANITIZED ? scratch_text("ASAN_OPTIONS=$ASAN_OPTIONS:allocator_may_return_null=1:"
                                    "max_allocation_size_mb=%d exec \"$@\"",
                                    kib / 1024)
                     : scratch_text("ulimit -v %d && exec \"$@\"", kib);
}

static struct process *run_within(int kib, const char *commands)
{
    return process_run(WORDS("sh", "-c", with_limit(kib), "sh", RIGCON, "--demo", "-c", commands),
                       NULL);
}

/* The least limit under which the program works at all. It depends on the system's libraries. */
static int least_kib(void)
{
    static int kib = 1024;
    while (kib < ROOMY_KIB && run_within(kib, "freq")->status != 0) {
        kib += 512;
    }
    assert_true(kib < ROOMY_KIB);
    return kib;
}

/* `format` takes the line's number once or twice. */
static const char *write_lines(const char *name, const char *head, const char *format, int count)
{
    struct buf text = {0};
    buf_add_text(&text, head);
    for (int i = 0; i < count; i++) {
        buf_printf(&text, format, i, i);
    }
    const char *path = scratch_write(name, text.data);
    buf_free(&text);
    return path;
}

static const char *write_log(void)
{
    return write_lines("big.adi", "<EOH>\n",
                       "<CALL:8>K1%06d <QSO_DATE:8>20260101 <TIME_ON:4>1200 <FREQ:5>7.030 "
                       "<MODE:2>CW <SRX:6>%06d <EOR>\n",
                       CONTACTS);
}

static const char *write_calls(void)
{
    return write_lines("big.scp", "", "K1%06d\n", 400000);
}

static const char *write_countries(void)
{
    return write_lines("big.dat", "", "Land: 14: 27: EU: 0: 0: 0: K: K%d,=W%d;\n", 100000);
}

static const char *write_memories(const char *name)
{
    return write_lines(name, "Location,Name,Frequency\n", "%d,a memory of some length,7.%06d\n",
                       MEMORIES);
}

/* Raises the limit until the commands succeed, and returns that run. Each run before it must fail
 * cleanly, with the name in its message. `unchanged` is a file that no failure may touch. */
static struct process *first_success(const char *commands, const char *name, const char *unchanged)
{
    const char *before = unchanged ? scratch_read(unchanged) : NULL;
    for (int kib = least_kib(); kib < ROOMY_KIB; kib += 512 + (kib - least_kib()) / 4) {
        struct process *run = run_within(kib, commands);
        if (run->status == 0) {
            assert_true(kib > least_kib());
            return run;
        }
        assert_contains(run->err.data, "Out of memory.");
        assert_contains(run->err.data, name);
        assert_int_equal(run->status, 1);
        assert_true(!unchanged || strcmp(scratch_read(unchanged), before) == 0);
    }
    fail_msg("'%s' never succeeded.", commands);
    abort();
}

static void a_log_is_refused_by_name_or_opens_whole(void **state)
{
    (void)state;
    const char *log = write_log();
    const char *commands = scratch_text("log open %s; log add G0XXX; log", log);
    assert_contains(first_success(commands, log, log)->out.data, "contacts 100001\n");
}

static void a_huge_value_in_a_log_needs_no_more_memory(void **state)
{
    (void)state;
    const char *log =
        write_lines("big.adi", "<EOH><CALL:5>G0XXX<EOR><CALL:4000000>", "K\xE9%06d", 500000);
    scratch_write(log, scratch_text("%s<EOR>", scratch_read(log)));
    assert_contains(first_success(scratch_text("log open %s; log", log), log, log)->out.data,
                    "contacts 2\n");
}

static void an_export_is_refused_by_name_or_written_whole(void **state)
{
    (void)state;
    const char *copy = scratch_write("big.adi.copy", "");
    first_success(scratch_text("log open %s; log export adif %s", write_log(), copy), "big.adi",
                  copy);
    assert_contains(scratch_read(copy), "<SRX:6>099999 <EOR>\n");
}

static void a_log_too_large_to_look_into_is_not_overwritten(void **state)
{
    (void)state;
    const char *log = write_log();
    size_t length = strlen(scratch_read(log));
    static const char *const exports[] = {"memory export", "log export adif"};
    for (size_t i = 0; i < COUNT_OF(exports); i++) {
        struct process *run =
            run_within(least_kib() + 4096, scratch_text("%s %s", exports[i], log));
        assert_contains(run->err.data, scratch_text("contacts in %s: Out of memory.", log));
        assert_int_equal(run->status, 1);
        assert_int_equal(strlen(scratch_read(log)), length);
    }
}

static void call_and_country_files_are_refused_by_name_or_read_whole(void **state)
{
    (void)state;
    const char *commands =
        scratch_text("country-file none; call-file %s; lookup K1399999", write_calls());
    assert_string_equal(first_success(commands, "big.scp", NULL)->out.data, "matches K1399999\n");
    commands = scratch_text("call-file none; country-file %s; lookup W99999", write_countries());
    assert_contains(first_success(commands, "big.dat", NULL)->out.data, "country Land\n");
}

static void memories_are_refused_by_name_or_read_whole(void **state)
{
    (void)state;
    const char *book = scratch_write(BOOK, "Location,Frequency\n999999,14.1\n");
    first_success(scratch_text("memory import %s", write_memories("big.csv")), "big.csv", book);
    assert_contains(first_success("memory list", book, book)->out.data, "\n999999 14100000 ");
    assert_contains(first_success("memory export", book, book)->out.data, "\n59999,a memory");
    first_success("memory skip 5", book, book);
}

static void a_backup_is_refused_by_name(void **state)
{
    (void)state;
    const char *commands = scratch_text("memory restore %s", write_log());
    struct process *run = process_run(WORDS("sh", "-c", with_limit(least_kib() + 4096), "sh",
                                            RIGCON, "--demo", "-r", "argonaut-v", "-c", commands),
                                      NULL);
    assert_contains(run->err.data, "big.adi: Out of memory.");
    assert_int_equal(run->status, 1);
}

static void scripts_and_keymaps_are_refused_by_name_or_read_whole(void **state)
{
    (void)state;
    /* In Windows-1252, so that it grows when it is decoded. */
    const char *script = write_lines("big.txt", "", "# \x80\x80\x80\x80\x80\x80 %06d\n", 65000);
    first_success(scratch_text("source %s", script), script, NULL);
    first_success(scratch_text("keymap %s", script), script, NULL);
}

static void a_console_goes_on_with_what_it_had(void **state)
{
    (void)state;
    const char *const commands[][2] = {
        {"log open", write_log()},
        {"call-file", write_calls()},
        {"country-file", write_countries()},
        {"memory import", write_memories("big.csv")},
    };
    const char *calls = scratch_write("own.scp", "G0XYZ\n");
    const char *countries = scratch_write("own.dat", "Albion: 14: 27: EU: 0: 0: 0: G: G;\n");
    const char *log = scratch_path("own.adi");
    struct terminal *console =
        terminal_start(WORDS("sh", "-c", with_limit(least_kib() + (SANITIZED ? 3072 : 12288)), "sh",
                             RIGCON, "--demo"),
                       &(struct terminal_options){.rows = 48, .columns = 240});
    terminal_wait(console, "14.025");
    terminal_type(console, scratch_text("call-file %s; country-file %s; log open %s; memory store "
                                        "home; log add G0AAA\r",
                                        calls, countries, log));
    terminal_wait(console, "Logged 1 ");
    /* What was read must still be known, not merely be read again. */
    scratch_write(calls, "");
    scratch_write(countries, "");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        terminal_type(console, scratch_text("%s %s\r", commands[i][0], commands[i][1]));
        terminal_wait(console, scratch_text("%s: Out of memory.", commands[i][1]));
    }
    terminal_type(console, "lookup G0X\r");
    terminal_wait(console, "matches G0XYZ");
    terminal_wait(console, "country Albion");
    terminal_type(console, "memory recall home; log add G0BBB\r");
    terminal_wait(console, "Logged 2 ");
    terminal_type(console, "quit\r");
    assert_int_equal(terminal_wait_exit(console), 0);
    assert_contains(scratch_read(log), "G0BBB");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_log_is_refused_by_name_or_opens_whole),
        scratch_test(a_huge_value_in_a_log_needs_no_more_memory),
        scratch_test(an_export_is_refused_by_name_or_written_whole),
        scratch_test(a_log_too_large_to_look_into_is_not_overwritten),
        scratch_test(call_and_country_files_are_refused_by_name_or_read_whole),
        scratch_test(memories_are_refused_by_name_or_read_whole),
        scratch_test(a_backup_is_refused_by_name),
        scratch_test(scripts_and_keymaps_are_refused_by_name_or_read_whole),
        terminal_test(a_console_goes_on_with_what_it_had),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
