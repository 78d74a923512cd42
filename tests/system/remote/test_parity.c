/* Every command prints the same, and ends a script with the same status, through --attach as with
 * the port opened directly. Each way has a radio and a home folder of its own. */
#include "support/check.h"

#include <regex.h>

#include "app/commands.h"
#include "base/text.h"
#include "radio/registry.h"
#include "support/client.h"
#include "support/command_examples.h"

enum way { DIRECT, ATTACHED, WAY_COUNT };

struct setup {
    const char *radio;
    const char *setting; /* of its simulator; NULL for rigctld's dummy radio */
    const char *commands;
};

#define CW_ON_20M "freq 14030; mode cw; wpm 40\n"

static const struct setup setups[] = {
    {"pegasus", "baud=0", CW_ON_20M},
    {"jupiter", "baud=0", CW_ON_20M},
    {"argonaut-v", "baud=0", CW_ON_20M},
    {"trx2-kenwood", "baud=0", "freq 14030; mode cw\n"},
    {"trx2-yaesu", "baud=0", "freq 14030; mode cw\n"},
    {"tx136", "baud=0", "operate operate\n"},
    {"tx500", "baud=0", "freq 475; operate operate\n"},
    {"hamlib", NULL, CW_ON_20M},
};

/* What these print is about the way itself. */
static const char *const of_the_way[] = {"clients", "station"};

/* The numbers that these print are measured, or are the time. */
static const char *const measuring[] = {"smeter",   "dsp-level", "agc-level", "supply",
                                        "scan",     "sweep",     "log",       "log list",
                                        "log edit", "log add",   "log delete"};

static const char *const homes[WAY_COUNT] = {"direct", "attached"};
static const char *ports[WAY_COUNT];

static bool is_among(const char *name, const char *const *names, size_t count)
{
    while (count > 0 && strcmp(names[count - 1], name) != 0) {
        count--;
    }
    return count > 0;
}

static const char *start_radio(const struct setup *setup)
{
    if (setup->setting) {
        return simulator_start(setup->radio, WORDS(setup->setting)).port;
    }
    const char *port = scratch_text("%d", process_free_port());
    process_start(WORDS("rigctld", "-m", "1", "-T", "127.0.0.1", "-t", port, "-P", "RIG"), NULL);
    const char *name = scratch_text("tcp:127.0.0.1:%s", port);
    for (int tries = 0; process_rigcon("-r", "hamlib", "-p", name, "-c", "freq")->status; tries++) {
        assert_in_range(tries, 0, 200);
        process_collect(50);
    }
    return name;
}

static struct process *start_in_home(const struct setup *setup, enum way way, const char *flag,
                                     const char *script)
{
    const char *home = scratch_path(homes[way]);
    const struct process_options options = {
        .environment = WORDS(scratch_text("HOME=%s", home), "XDG_DATA_HOME", "XDG_STATE_HOME")};
    return process_start(
        WORDS("env", "-C", home, RIGCON, "-r", setup->radio, "-p", ports[way], "-c", script, flag),
        &options);
}

/* Puts `mark` in place of each match. */
static const char *replace(const char *text, const char *pattern, const char *mark)
{
    regex_t compiled;
    regmatch_t match;
    const char *done = "";
    assert_int_equal(regcomp(&compiled, pattern, REG_EXTENDED), 0);
    for (; regexec(&compiled, text, 1, &match, 0) == 0; text += match.rm_eo) {
        done = scratch_text("%s%.*s%s", done, (int)match.rm_so, text, mark);
    }
    regfree(&compiled);
    return scratch_text("%s%s", done, text);
}

static const char *without_names(const char *text)
{
    text = replace(text, "[0-9]{8}-[0-9]{6}", "TIME");
    return replace(replace(text, "/[^ ]*/radio[0-9]+|(tcp:)?127.0.0.1:[0-9]+", "PORT"),
                   "/(direct|attached)/", "/HOME/");
}

static bool agree(const char *what, const char *direct, const char *attached)
{
    if (strcmp(direct, attached) != 0) {
        print_error("%s, directly:\n%s\nand attached:\n%s\n", what, direct, attached);
    }
    return strcmp(direct, attached) == 0;
}

/* Takes one command's output, which follows its "row N", from the text. */
static const char *take_output(const struct shell *shell, const char **text, size_t *row)
{
    char *start = NULL;
    *row = strtoul(*text + strlen("row "), &start, 10);
    const char *next = strstr(start, "\nrow ");
    const char *name = shell->table.rows[*row].command->name;
    *text = next ? next + 1 : strchr(start, '\0');
    const char *output = without_names(scratch_text("%.*s", (int)(*text - start), start));
    output = replace(output, "\n(smeter|supply) [0-9.]+", "\nmeter N");
    if (is_among(name, measuring, COUNT_OF(measuring))) {
        output = replace(output, "-?[0-9][0-9.]*", "N");
        output = replace(output, "(\nN,N)+\n", "\nFINDS\n"); /* A scan's depend on the noise. */
    }
    return scratch_text("%s%s", name,
                        is_among(name, of_the_way, COUNT_OF(of_the_way)) ? "" : output);
}

/* Runs the script from `*row` until a command fails, and leaves that one's row. */
static bool run_both_ways(const struct setup *setup, const struct shell *shell, size_t *row)
{
    const char *script = replace(command_examples_script(shell, *row), "\njson\n", "\njson off\n");
    /* A station has always met its radio, and knows what only that can tell. */
    script = scratch_text("freq-a\n%s", script);
    struct process *direct = start_in_home(setup, DIRECT, NULL, script);
    struct process *attached = start_in_home(setup, ATTACHED, "--attach", script);
    bool same = agree("The status", scratch_text("%d", process_wait(direct)),
                      scratch_text("%d", process_wait(attached)));
    const char *errors = replace(direct->err.data, "rigcon: No client is connected.\n", "");
    same &= agree("Errors", without_names(errors), without_names(attached->err.data));
    const char *texts[] = {strstr(direct->out.data, "row "), strstr(attached->out.data, "row ")};
    assert_non_null(texts[DIRECT]);
    assert_non_null(texts[ATTACHED]);
    while (*texts[DIRECT] && *texts[ATTACHED]) {
        same &= agree("Output", take_output(shell, &texts[DIRECT], row),
                      take_output(shell, &texts[ATTACHED], row));
    }
    return agree("The rest", texts[DIRECT], texts[ATTACHED]) && same;
}

static void every_command_does_the_same(void **state)
{
    const struct setup *setup = *state;
    struct loop loop = {0};
    struct shell *shell = must_alloc(sizeof *shell);
    shell_init(shell, &loop, &(struct frontend){0});
    commands_register(shell);
    station_choose(shell->station, registry_find(setup->radio));
    for (enum way way = 0; way < WAY_COUNT; way++) {
        ports[way] = start_radio(setup);
        command_examples_write_files(homes[way]);
        assert_int_equal(process_wait(start_in_home(setup, way, NULL, setup->commands)), 0);
    }
    process_wait_text(start_in_home(setup, ATTACHED, "--headless", ""), " connected on ");
    bool same = true;
    for (size_t row = 0; row < shell->table.count; row++) {
        same &= run_both_ways(setup, shell, &row);
    }
    shell_close(shell);
    free(shell);
    loop_free(&loop);
    assert_true(same);
}

int main(void)
{
    struct CMUnitTest tests[COUNT_OF(setups)];
    for (size_t i = 0; i < COUNT_OF(setups); i++) {
        tests[i] = (struct CMUnitTest){setups[i].radio, every_command_does_the_same, scratch_setup,
                                       scratch_teardown, (void *)&setups[i]};
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
