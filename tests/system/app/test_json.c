/* With --json, each command of the table prints JSON on each radio that has it, or a file. */
#include "support/check.h"

#include <regex.h>
#include <unistd.h>

#include "app/commands.h"
#include "base/text.h"
#include "radio/registry.h"
#include "support/command_examples.h"
#include "support/scratch.h"
#include "support/simulator.h"

/* These print a file, whose start is given. */
static const char *const files[][2] = {
    {"memory export", "Location,Name,Frequency,"},
    {"bind", "bind "},
};

/* These fail in a script, and must print nothing as they do. */
static const char *const not_for_scripts[] = {
    "yes", "rule", "pane", "settings", "keyboard", "cursor", "prompt", "reconnect", "cluster send"};

/* Only a Hamlib radio has these. They share their code with every other control. */
static const char *const not_simulated[] = {"alc", "tuner-in"};

/* Only a spot from a cluster, or the demo, says where a station listens. */
static const char needs_a_cluster[] = "pounce split";

static const char *const setups[][2] = {
    {"pegasus", "baud=0"},      {"jupiter", "baud=0"},    {"argonaut-v", "baud=0"},
    {"trx2-kenwood", "baud=0"}, {"trx2-yaesu", "baud=0"}, {"trx2-kenwood", "port-mode=test"},
    {"tx136", "baud=0"},        {"tx500", "baud=0"},
};

static const char *find(const char *const pairs[][2], size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(pairs[i][0], name) == 0) {
            return pairs[i][1];
        }
    }
    return NULL;
}

static bool skip_char(const char **at, char wanted)
{
    bool there = **at == wanted;
    *at += there;
    return there;
}

/* Passes over a string, a number or a literal. */
static bool skip_scalar(const char **at)
{
    static regex_t scalar;
    static bool compiled;
    regmatch_t match;
    compiled =
        compiled || regcomp(&scalar,
                            "^(\"([^\"\\[:cntrl:]]|\\\\[\"\\/bfnrt]|\\\\u[[:xdigit:]]{4})*\"|"
                            "-?(0|[1-9][0-9]*)(\\.[0-9]+)?|true|false|null)",
                            REG_EXTENDED) == 0;
    bool there = regexec(&scalar, *at, 1, &match, 0) == 0;
    *at += there ? match.rm_eo : 0;
    return there;
}

static bool skip_value(const char **at)
{
    bool object = skip_char(at, '{');
    if (!object && !skip_char(at, '[')) {
        return skip_scalar(at);
    }
    char closer = object ? '}' : ']';
    if (skip_char(at, closer)) {
        return true;
    }
    do {
        bool named = !object || (**at == '"' && skip_scalar(at) && skip_char(at, ':'));
        if (!named || !skip_value(at)) {
            return false;
        }
    } while (skip_char(at, ','));
    return skip_char(at, closer);
}

static bool is_object_a_line(const char *output)
{
    while (*output == '{' && skip_value(&output)) {
        if (!skip_char(&output, '\n')) {
            return false;
        }
        if (!*output) {
            return true;
        }
    }
    return false;
}

static void the_checker_knows_json(void **state)
{
    (void)state;
    static const char *const wrong[] = {"7030\n",      "{\"a\":07}\n", "{\"a\":1,}\n",
                                        "{a:1}\n",     "{\"a\":on}\n", "{\"a\":\"\\\"}\n",
                                        "{}\nplain\n", "{}\n{"};
    assert_true(is_object_a_line("{\"a\":[1,-0.5,{\"b\":null}],\"c\":\"\\\"\"}\n{}\n"));
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        assert_false(is_object_a_line(wrong[i]));
    }
}

static void check_output(const char *radio, const char *name, const char *output)
{
    const char *file = find(files, COUNT_OF(files), name);
    if (*output && !(file ? text_starts(output, file) : is_object_a_line(output))) {
        fail_msg("On the %s, '%s' printed:\n%s", radio, name, output);
    }
}

/* A script stops at a command that fails, so another goes on after it. */
static void run_table(const struct shell *shell, const char *const setup[2], bool *worked)
{
    static const char mark[] = "{\"echo\":\"row ";
    struct simulator radio = simulator_start(setup[0], WORDS(setup[1]));
    for (size_t row = 0; row < shell->table.count; row++) {
        const struct process *run = process_rigcon("-r", setup[0], "-p", radio.port, "--json", "-c",
                                                   command_examples_script(shell, row));
        for (const char *at = strstr(run->out.data, mark); at;) {
            row = strtoul(at + strlen(mark), NULL, 10);
            const char *output = strchr(at, '\n') + 1;
            at = strstr(output, mark);
            int length = (int)(at ? (size_t)(at - output) : strlen(output));
            check_output(setup[0], shell->table.rows[row].command->name,
                         scratch_text("%.*s", length, output));
            worked[row] |= at || run->status == 0;
        }
    }
}

static bool is_for_scripts(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(not_for_scripts); i++) {
        if (strcmp(not_for_scripts[i], name) == 0) {
            return false;
        }
    }
    for (size_t i = 0; i < COUNT_OF(not_simulated); i++) {
        if (strcmp(not_simulated[i], name) == 0) {
            return false;
        }
    }
    return strcmp(name, needs_a_cluster) != 0;
}

static void every_command_prints_json_or_a_file(void **state)
{
    (void)state;
    struct loop loop = {0};
    struct shell *shell = must_alloc(sizeof *shell);
    shell_init(shell, &loop, &(struct frontend){0});
    commands_register(shell);
    bool *worked = must_alloc(shell->table.count * sizeof *worked);
    bool whole = true;
    command_examples_write_files(".");
    assert_int_equal(chdir(scratch_path(".")), 0);
    for (size_t i = 0; i < COUNT_OF(setups); i++) {
        station_choose(shell->station, registry_find(setups[i][0]));
        run_table(shell, setups[i], worked);
    }
    for (size_t i = 0; i < shell->table.count; i++) {
        const char *name = shell->table.rows[i].command->name;
        if (worked[i] != is_for_scripts(name)) {
            print_error("'%s' %s.\n", name, worked[i] ? "works in a script" : "needs an example");
            whole = false;
        }
    }
    free(worked);
    shell_close(shell);
    free(shell);
    loop_free(&loop);
    assert_true(whole);
}

static void a_message_is_an_object_and_without_json_a_command(void **state)
{
    (void)state;
    const char *commands = "message run qrl 'QRL? {mycall}'; message run qrl";
    assert_string_equal(process_rigcon("--json", "-c", commands)->out.data,
                        "{\"message\":\"qrl\",\"when\":\"run\",\"text\":\"QRL? {mycall}\"}\n");
    assert_string_equal(process_rigcon("-c", commands)->out.data,
                        "message run qrl \"QRL? {mycall}\"\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_checker_knows_json),
        scratch_test(every_command_prints_json_or_a_file),
        scratch_test(a_message_is_an_object_and_without_json_a_command),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
