#include "app/script.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/file.h"

bool script_is_given(const struct flags *flags)
{
    return flags_find(flags, "command") || flags_find(flags, "file");
}

static void add(struct script *script, const struct given_flag *given)
{
    struct buf text = {0};
    if (given->flag->role == FLAG_COMMAND) {
        buf_add_text(&text, given->value);
        encoding_tidy(&text);
        runner_add(script->runner, "-c", ++script->commands, text.data);
    } else if (strcmp(given->value, "-") == 0) {
        stdin_script_close(&script->feed);
        stdin_script_open(&script->feed, script->runner);
    } else if (file_read_text(given->value, SCRIPT_LIMIT_MIB, &text, &script->error)) {
        runner_add(script->runner, given->value, 1, text.data);
    } else if (script->error.kind == FAIL_MISSING) {
        script->error.kind = FAIL_USAGE;
    }
    buf_free(&text);
}

struct error script_error(const struct script *script)
{
    if (script->runner && script->runner->error.kind != FAIL_NONE) {
        return script->runner->error;
    }
    return script->error.kind != FAIL_NONE ? script->error : script->feed.error;
}

bool script_goes_on(struct script *script)
{
    const struct flags *flags = script->flags;
    while (script_error(script).kind == FAIL_NONE) {
        if (script->feed.open || script->next_flag == flags->count) {
            return script->feed.open || !runner_idle(script->runner);
        }
        const struct given_flag *given = &flags->given[script->next_flag++];
        if (given->flag->role == FLAG_COMMAND || given->flag->role == FLAG_FILE) {
            add(script, given);
        }
    }
    return false;
}

static bool input_is_a_device(void)
{
    struct stat status;
    return fstat(STDIN_FILENO, &status) != 0 || S_ISCHR(status.st_mode);
}

bool script_start(struct script *script, struct runner *runner, const struct flags *flags,
                  struct error *error)
{
    *script = (struct script){.runner = runner, .flags = flags};
    if (!script_is_given(flags)) {
        /* Started by a service or from /dev/null: succeeding at nothing would hide the mistake. */
        if (input_is_a_device()) {
            return FAIL(error, FAIL_USAGE,
                        "There is no terminal for a console and no script. Give -c, -f or "
                        "--headless; with ssh, add -t.");
        }
        stdin_script_open(&script->feed, runner);
    }
    script_goes_on(script);
    *error = script_error(script);
    return error->kind == FAIL_NONE;
}

void script_close(struct script *script)
{
    stdin_script_close(&script->feed);
    *script = (struct script){0};
}
