/* The manual against the program: every flag and command is in it, and its examples run. */
#include "support/check.h"

#include <glob.h>

#include "app/commands.h"
#include "app/flags.h"
#include "base/embedded.h"
#include "base/text.h"
#include "radio/registry.h"
#include "support/process.h"
#include "support/scratch.h"

/* Whether a line that uses the macro holds the words, whole. */
static bool documents(const char *pages, const char *macro, const char *words)
{
    char *rest = scratch_text("%s", pages);
    for (const char *line; (line = text_next_line(&rest));) {
        const char *at = line[0] == '.' ? strstr(line, macro) : NULL;
        while (at && (at = strstr(at + 1, words))) {
            if (at[-1] == ' ' && strchr(" ", at[strlen(words)])) {
                return true;
            }
        }
    }
    print_error("The manual lacks '%s'.\n", words);
    return false;
}

static char *all_of(const char *pattern)
{
    glob_t found;
    char *text = scratch_text("%s", "");
    assert_int_equal(glob(pattern, GLOB_BRACE, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        text = scratch_text("%s%s", text, scratch_read(found.gl_pathv[i]));
    }
    globfree(&found);
    return text;
}

static void every_flag_and_radio_is_in_the_manual(void **state)
{
    (void)state;
    const char *page = scratch_read(SOURCE_DIR "/man/rigcon.1");
    for (const struct flag *flag = flag_table; flag->name; flag++) {
        assert_true(documents(page, "It Fl ", scratch_text("-%s", flag->name)));
        assert_true(!flag->letter || documents(page, "It Fl ", scratch_text("%c", flag->letter)));
    }
    for (size_t i = 0; registry_at(i); i++) {
        assert_true(documents(page, "Cm ", registry_at(i)->name));
    }
}

static void every_command_is_in_the_manual(void **state)
{
    (void)state;
    const char *page = scratch_read(SOURCE_DIR "/man/rigcon.1");
    const char *pages = all_of(SOURCE_DIR "/man/rigcon{.1,-*.7}");
    struct loop loop = {0};
    struct shell *shell = must_alloc(sizeof *shell);
    bool whole = true;
    shell_init(shell, &loop, &(struct frontend){0});
    commands_register(shell);
    for (size_t i = 0; i < shell->table.count; i++) {
        const char *name = shell->table.rows[i].command->name;
        whole &= documents(page, "Ic ", scratch_text("%.*s", (int)strcspn(name, " "), name)) &&
                 documents(pages, "Ic ", name);
    }
    for (const struct flag *flag = flag_table; flag->name; flag++) {
        assert_true(flag->role != FLAG_SETTING || table_by_name(&shell->table, flag->name));
    }
    shell_close(shell);
    free(shell);
    loop_free(&loop);
    assert_true(whole);
}

static void the_protocol_page_numbers_the_controls_as_the_program_does(void **state)
{
    (void)state;
    enum { PER_ROW = 5 };
    struct buf table = {0};
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (control % PER_ROW == 0) {
            buf_printf(&table, "\n%3d ", (int)control);
        }
        buf_printf(&table, " %s", control_table[control].name);
    }
    const char *expected = scratch_text("%s\n.Ed", table.data);
    buf_free(&table);
    assert_contains(scratch_read(SOURCE_DIR "/man/rigcon-protocol.7"), expected);
}

static void every_shipped_keymap_loads(void **state)
{
    (void)state;
    for (const struct embedded_file *file = embedded_files; file->name; file++) {
        if (text_equal(file->folder, "keymaps")) {
            const struct process *run = process_rigcon("--keymap", file->name, "-c", "bind");
            assert_string_equal(run->err.data, "");
            assert_contains(run->out.data, "bind ");
        }
    }
    assert_lacks(process_rigcon("--keymap", "vt100", "-c", "bind")->out.data, "any F");
}

/* Undoes roff's escapes, and joins continued lines. */
static void unescape(char *text)
{
    char *out = text;
    for (const char *in = text; *in; in++) {
        bool escape = in[0] == '\\' && in[1] == 'e';
        if (in[0] == '\\' && in[1 + escape] == '\n') {
            in += 1 + escape;
        } else if (in[0] == '\\' && in[1] == '&') {
            in++;
        } else {
            *out++ = *in;
            in += escape;
        }
    }
    *out = '\0';
}

static void the_scripts_on_the_simulator_run_as_printed(void **state)
{
    (void)state;
    char *rest = all_of(SOURCE_DIR "/{README.md,man/*}");
    int examples = 0;
    unescape(rest);
    for (const char *line; (line = text_next_line(&rest));) {
        line += text_starts(line, "build/") ? strlen("build/") : 0;
        if (text_starts(line, "rigcon --demo") && strstr(line, " -c ")) {
            const char *script =
                scratch_text("cd \"$HOME\" && PATH=%s:$PATH && %s", BUILD_DIR, line);
            const struct process *run = process_run(WORDS("sh", "-c", script), NULL);
            if (run->status != 0) {
                fail_msg("%s\n%s", line, run->err.data);
            }
            examples++;
        }
    }
    assert_true(examples >= 5);
}

static void the_config_and_keymap_examples_load(void **state)
{
    (void)state;
    char *rest = scratch_read(SOURCE_DIR "/man/rigcon.5");
    int examples = 0;
    for (char *start; (start = strstr(rest, "\n# ~/.config/")); examples++) {
        rest = strstr(start, "\n.Ed");
        assert_non_null(rest);
        *rest++ = '\0';
        const char *name = start + strlen("\n# ~/.");
        scratch_write(scratch_text("%.*s", (int)strcspn(name, "\n"), name), start);
    }
    assert_int_equal(examples, 2);
    const struct process *run = process_rigcon("--keymap", "mine", "-c", "tx-timeout; bind");
    assert_contains(run->out.data, "120\n");
    assert_contains(run->out.data, "bind any F10 \"band 40m; mode cw\"");
    assert_contains(run->out.data, "bind any Remote-F2 \"tune toggle\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(every_flag_and_radio_is_in_the_manual),
        scratch_test(every_command_is_in_the_manual),
        scratch_test(every_shipped_keymap_loads),
        scratch_test(the_protocol_page_numbers_the_controls_as_the_program_does),
        scratch_test(the_scripts_on_the_simulator_run_as_printed),
        scratch_test(the_config_and_keymap_examples_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
