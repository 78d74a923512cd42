/* The memory commands of the real binary, and the file behind them. */
#include "support/check.h"

#include <signal.h>
#include <unistd.h>

#include "base/file.h"
#include "support/scratch.h"
#include "support/simulator.h"

#define BOOK "data/rigcon/memories.csv"

static struct process *alone(const char *commands)
{
    return process_rigcon("-c", commands);
}

static struct process *on(const char *name, const struct simulator *radio, const char *commands)
{
    return process_rigcon("-r", name, "-p", radio->port, "-c", commands);
}

static struct process *import(const char *text)
{
    return alone(scratch_text("memory import %s", scratch_write("in.csv", text)));
}

static const char *listed(void)
{
    struct process *run = alone("memory list");
    assert_int_equal(run->status, 0);
    return run->out.data;
}

static void a_memory_from_one_radio_works_on_the_others(void **state)
{
    (void)state;
    struct simulator pegasus = simulator_start("pegasus", NULL);
    assert_int_equal(
        on("pegasus", &pegasus,
           "freq 14195; mode usb; filter 2100; freq-b 14205; split on; memory store DX "
           "window; split off; freq 7030; mode cw; filter 450; memory store 7 QRP")
            ->status,
        0);
    assert_string_equal(listed(), "1 14195000 USB 2100 14205000 - - DX window\n"
                                  "7 7030000 CW 450 - - - QRP\n");
    static const char *const names[] = {"jupiter", "argonaut-v", "trx2-kenwood"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct simulator radio = simulator_start(names[i], NULL);
        struct process *run = on(names[i], &radio,
                                 "memory recall dx; freq; mode; split; freq-b; "
                                 "memory recall 7; freq; mode; split");
        assert_string_equal(run->out.data, "14195000\nUSB\non\n14205000\n7030000\nCW\noff\n");
        assert_int_equal(simulator_get(&radio, "filter"), i < 2 ? 450 : 1000);
    }
    struct simulator yaesu = simulator_start("trx2-yaesu", NULL);
    struct process *run = on("trx2-yaesu", &yaesu, "memory recall 1; freq");
    assert_string_equal(run->out.data, "14195000\n");
    assert_contains(run->err.data, "cannot be set to: transmit on 14205 kHz, filter 2100 Hz");
    struct simulator lf = simulator_start("tx500", NULL);
    run = on("tx500", &lf, "memory recall 7");
    assert_int_equal(run->status, 1);
    assert_contains(run->err.data, "Memory 7 is on 7030 kHz, and the TX500 tunes from");
}

static void a_recall_is_refused_while_locked_or_keyed(void **state)
{
    (void)state;
    import("Freq,Mode\n7.1,LSB\n");
    struct simulator radio = simulator_start("pegasus", NULL);
    assert_contains(on("pegasus", &radio, "ptt on; memory recall 1")->err.data, "Not while");
    assert_contains(on("pegasus", &radio, "lock on; memory recall 1")->err.data, "locked");
    assert_int_equal(simulator_get(&radio, "freq"), 14025000);
}

static void every_field_survives_export_and_import(void **state)
{
    (void)state;
    assert_contains(import("Name,Freq\na,29.62\nb,14.074\n")->err.data, "2 added, 0 replaced");
    assert_int_equal(alone("memory set a name '=HYPERLINK(\"x\"); @y'; memory set 1 shift -100k; "
                           "memory set 1 tone 103.5; memory skip 1; memory set 1 mode fm; "
                           "memory set b filter 2.7k; memory set b mode pktusb; "
                           "memory set b split 14080; memory set b comment +1 [sic]")
                         ->status,
                     0);
    const char *before = process_rigcon("--json", "-c", "memory list")->out.data;
    assert_contains(before,
                    "{\"number\":1,\"name\":\"=HYPERLINK(\\\"x\\\"); @y\",\"freq\":29620000,"
                    "\"mode\":\"FM\",\"filter\":null,\"split\":null,\"shift\":-100000,"
                    "\"tone\":103.5,\"skip\":true,\"comment\":\"\"}\n");
    assert_contains(before, "\"PKTUSB\",\"filter\":2700,\"split\":14080000,");
    const char *file = scratch_path("out.csv");
    alone(scratch_text("memory export %s; memory delete 1; memory delete b", file));
    assert_string_equal(listed(), "");
    assert_contains(scratch_read(file),
                    "\r\n1,\"'=HYPERLINK(\"\"x\"\");' @y\",29.620000,-,0.100000,");
    alone(scratch_text("memory import %s", file));
    assert_string_equal(process_rigcon("--json", "-c", "memory list")->out.data, before);
    assert_contains(alone("memory export")->out.data, "DVCODE\n1,");
}

static void chirps_other_cells_outlast_changes_to_a_memory(void **state)
{
    (void)state;
    static const char file[] = "Location,Frequency,Mode,Tone,DtcsCode,TStep,Power,URCALL\n"
                               "1,29.62,FM,DTCS,754,10,50W,CQCQCQ\n";
    import(file);
    assert_contains(import(file)->err.data, "0 replaced, 1 already there.\n");
    assert_contains(
        alone("memory set 1 name hill; memory export")->out.data,
        "\n1,hill,29.620000,,0.000000,DTCS,88.5,88.5,754,NN,023,Tone->Tone,FM,10.00,,50W,,"
        "CQCQCQ,,,\n");
    struct simulator radio = simulator_start("pegasus", NULL);
    assert_contains(on("pegasus", &radio, "memory recall 1")->err.data,
                    "cannot be set to: DCS code 754.");
    assert_contains(alone("memory set 1 tone 77; memory export")->out.data,
                    ",Tone,77.0,77.0,754,NN,023,Tone->Tone,FM,10.00,,50W,");
    import("Location,Frequency,Power\n2,7.1,1\n");
    assert_contains(import("Location,Frequency,Power\n2,7.1,2\n")->err.data, "1 replaced.");
}

static void an_import_says_what_it_guessed_and_left_out(void **state)
{
    (void)state;
    struct process *run = import("Name,Location,Freq\na,Hill,476.25\nTotal,,476.25\n");
    assert_int_equal(run->status, 0);
    assert_contains(run->err.data, "1 added, 0 replaced. 'Location' means something else");
    assert_contains(run->err.data, "Taken as kHz: '476.25' on line 2.");
    assert_contains(run->err.data, "Left out as a total: 'Total' on line 3.");
    assert_string_equal(listed(), "1 476250 Auto - - - - a\n");
}

static void an_import_is_all_or_nothing_and_keeps_a_backup(void **state)
{
    (void)state;
    import("No,Name,Freq\n1,old,7.1\n");
    const char *before = scratch_read(BOOK);
    struct process *run = import("No,Name,Freq\n1,new,7.2\n2,bad,seven\n");
    assert_int_equal(run->status, 1);
    assert_contains(run->err.data, "in.csv: line 3, Frequency: 'seven' is not a frequency");
    assert_string_equal(scratch_read(BOOK), before);
    run = import("No,Name,Freq\n1,new,7.2\n2,good,7.3\n");
    assert_contains(run->err.data, "1 added, 1 replaced. The previous list is in");
    assert_contains(import("No,Name,Freq\n1,new,7.2\n")->err.data, "0 replaced, 1 already there.");
    assert_string_equal(scratch_read(BOOK ".bak"), before);
    assert_contains(alone("memory delete goo")->err.data, "give its number or its whole name");
}

static void a_list_that_cannot_be_read_is_left_alone(void **state)
{
    (void)state;
    scratch_write(BOOK, "Location,Frequency\n1,oops\n");
    struct process *run = import("Freq\n7.1\n");
    assert_int_equal(run->status, 1);
    assert_contains(run->err.data, "memories.csv: line 2, Frequency: 'oops'");
    assert_int_equal(alone("memory list")->status, 1);
    assert_string_equal(scratch_read(BOOK), "Location,Frequency\n1,oops\n");
}

static void the_demo_keeps_its_own(void **state)
{
    (void)state;
    assert_int_equal(process_rigcon("--demo", "-c", "memory store")->status, 0);
    assert_true(scratch_exists("data/rigcon/demo/memories.csv"));
    assert_string_equal(listed(), "");
    assert_false(scratch_exists(BOOK));
}

static void running_copies_lose_nothing(void **state)
{
    (void)state;
    enum { COPIES = 3, EACH = 12 };
    struct process *copies[COPIES];
    for (int copy = 0; copy < COPIES; copy++) {
        const char *script = "memory list nothing";
        for (int i = 0; i < EACH; i++) {
            script = scratch_text("%s; memory store copy %d-%d.", script, copy, i);
        }
        copies[copy] = process_start(WORDS(RIGCON, "--demo", "-c", script), NULL);
    }
    for (int copy = 0; copy < COPIES; copy++) {
        assert_int_equal(process_wait(copies[copy]), 0);
    }
    const char *list = process_rigcon("--demo", "-c", "memory list")->out.data;
    for (int i = 0; i < COPIES * EACH; i++) {
        assert_contains(list, scratch_text("copy %d-%d.\n", i / EACH, i % EACH));
    }
}

static const char *write_rows(int count)
{
    struct buf text = {0};
    buf_add_text(&text, "Name,Frequency\n");
    for (int i = 0; i < count; i++) {
        buf_printf(&text, "row %d,7.%06d\n", i, i);
    }
    const char *path = scratch_write("big.csv", text.data);
    buf_free(&text);
    return path;
}

static void a_kill_during_an_import_leaves_a_whole_list(void **state)
{
    (void)state;
    import("Name,Freq\nold,14.1\n");
    const char *old = scratch_read(BOOK);
    const char *command = scratch_text("memory import %s", write_rows(30000));
    assert_int_equal(alone(command)->status, 0);
    const char *whole = scratch_read(BOOK);
    int interrupted = 0;
    for (int delay_ms = 0, ended = 0; !ended; delay_ms += 5 + delay_ms / 3) {
        scratch_write(BOOK, old);
        struct process *run = process_start(WORDS(RIGCON, "-c", command), NULL);
        ended = process_ends_within(run, delay_ms);
        if (!ended) {
            process_signal(run, SIGKILL);
            process_wait(run);
        }
        const char *now = scratch_read(BOOK);
        assert_true(strcmp(now, old) == 0 || strcmp(now, whole) == 0);
        interrupted += strcmp(now, old) == 0;
    }
    assert_true(interrupted > 0);
    assert_string_equal(alone("memory list 29999")->out.data,
                        "29999 7029997 Auto - - - - row 29997\n"
                        "30001 7029999 Auto - - - - row 29999\n");
}

static void the_limit_is_named(void **state)
{
    (void)state;
    const char *path = scratch_write("huge.csv", "Frequency\n");
    assert_int_equal(truncate(path, 16 * MIB + 1), 0);
    struct process *run = alone(scratch_text("memory import %s", path));
    assert_int_equal(run->status, 1);
    assert_contains(run->err.data, "larger than the limit of 16 MiB");
    run = alone(scratch_text("memory import %s", write_rows(220000)));
    assert_contains(run->err.data, "would pass their limit of 16 MiB");
    assert_false(scratch_exists(BOOK));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_memory_from_one_radio_works_on_the_others),
        scratch_test(a_recall_is_refused_while_locked_or_keyed),
        scratch_test(every_field_survives_export_and_import),
        scratch_test(chirps_other_cells_outlast_changes_to_a_memory),
        scratch_test(an_import_says_what_it_guessed_and_left_out),
        scratch_test(an_import_is_all_or_nothing_and_keeps_a_backup),
        scratch_test(a_list_that_cannot_be_read_is_left_alone),
        scratch_test(the_demo_keeps_its_own),
        scratch_test(running_copies_lose_nothing),
        scratch_test(a_kill_during_an_import_leaves_a_whole_list),
        scratch_test(the_limit_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
