#include "app/script.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/encoding.h"

bool script_is_given(const struct flags *flags)
{
    return flags_find(flags, "command") || flags_find(flags, "file");
}

static bool is_stream(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode));
}

/* Ordinary files are read before anything runs, so that a wrong name is found in time. */
static enum async_status add_file(struct script *script, const char *path)
{
    struct buf text = {0};
    bool at_once = !script->started && !is_stream(path);
    enum async_status status = runner_read_script(script->runner->shell->loop, script, path,
                                                  at_once, &text, &script->error);
    if (status == ASYNC_DONE) {
        runner_add(script->runner, path, 1, buf_text(&text));
    } else if (script->error.kind == FAIL_MISSING) {
        script->error.kind = FAIL_USAGE;
    }
    buf_free(&text);
    return status;
}

static enum async_status add(struct script *script, const struct given_flag *given)
{
    if (given->flag->role == FLAG_COMMAND) {
        struct buf text = {0};
        buf_add_text(&text, given->value);
        encoding_tidy(&text);
        runner_add(script->runner, "-c", ++script->commands, text.data);
        buf_free(&text);
    } else if (given->flag->role == FLAG_FILE && strcmp(given->value, "-") == 0) {
        stdin_script_close(&script->input);
        stdin_script_open(&script->input, script->runner);
    } else if (given->flag->role == FLAG_FILE) {
        return add_file(script, given->value);
    }
    return ASYNC_DONE;
}

struct error script_error(const struct script *script)
{
    if (script->runner && script->runner->error.kind != FAIL_NONE) {
        return script->runner->error;
    }
    return script->error.kind != FAIL_NONE ? script->error : script->input.error;
}

bool script_goes_on(struct script *script)
{
    const struct flags *flags = script->flags;
    while (script_error(script).kind == FAIL_NONE) {
        if (script->input.open || script->next_flag == flags->count) {
            return script->input.open || !runner_idle(script->runner);
        }
        if (add(script, &flags->given[script->next_flag]) == ASYNC_WAIT) {
            return true;
        }
        script->next_flag++;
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
        stdin_script_open(&script->input, runner);
    }
    script_goes_on(script);
    script->started = true;
    *error = script_error(script);
    return error->kind == FAIL_NONE;
}

void script_close(struct script *script)
{
    if (script->runner) {
        background_forget(script->runner->shell->loop, script);
    }
    stdin_script_close(&script->input);
    *script = (struct script){0};
}
