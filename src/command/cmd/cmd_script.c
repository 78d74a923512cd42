/* Commands that steer a script or the program itself. */
#include <string.h>

#include "base/text.h"
#include "command/call.h"
#include "command/cmd/features.h"
#include "command/completion.h"
#include "command/help.h"
#include "command/runner.h"

#define LONGEST_WAIT_US (INT64_C(7) * 86400 * US_PER_S)

static enum async_status run_source(struct call *call)
{
    return runner_include(call, path_expand(call->words[0]).text);
}

static enum async_status run_wait(struct call *call)
{
    int64_t wait_us = 0;
    if (!number_parse(call->words[0], 6, &wait_us) || wait_us < 0 || wait_us > LONGEST_WAIT_US) {
        return call_fail(call, FAIL_INVALID, "'%s' is not a time: give 0 to %s seconds.",
                         call->words[0], number_brief(LONGEST_WAIT_US, 6).text);
    }
    call->wake_us = call->started_us + wait_us;
    return call->now_us < call->wake_us ? ASYNC_WAIT : ASYNC_DONE;
}

static enum async_status run_echo(struct call *call)
{
    if (call->shell->json) {
        return call_word(call, call_joined(call, 0));
    }
    call_print(call, "%s", call_joined(call, 0));
    return ASYNC_DONE;
}

static enum async_status run_quit(struct call *call)
{
    call->shell->quitting = call->shell->quit_asked = true;
    loop_again(call->shell->loop);
    return ASYNC_DONE;
}

static void print_all(struct call *call)
{
    if (call->shell->json) {
        const struct table *table = &call->shell->table;
        for (size_t i = 0; i < table->count; i++) {
            if (table_offers(call->station, table->rows[i].command)) {
                help_print_json(call, &table->rows[i]);
            }
        }
        return;
    }
    help_list(call->shell, &call->text);
    char *rest = call->text.data;
    for (char *line; (line = text_next_line(&rest));) {
        char *tab = strchr(line, '\t');
        if (tab) {
            *tab = '\0';
            call_print(call, "  %-32s %s", line, tab + 1);
        } else {
            call_print(call, "%s", line);
        }
    }
}

static void print_one(struct call *call, const struct table_row *row)
{
    if (call->shell->json) {
        help_print_json(call, row);
        return;
    }
    buf_truncate(&call->text, 0);
    help_synopsis(call->shell, row->command, &call->text);
    call_print(call, "%s: %s%s", call->text.data, row->command->help,
               table_offers(call->station, row->command) ? "" : " (not on this radio)");
}

static enum async_status run_help(struct call *call)
{
    const struct table *table = &call->shell->table;
    if (call->count == 0) {
        if (!shell_show(call->shell, "help")) {
            print_all(call);
        }
        return ASYNC_DONE;
    }
    size_t taken = 0;
    const struct table_row *named =
        table_find(call->shell, call->words, call->count, true, &taken, &call->error);
    char family[64];
    text_format(family, sizeof family, "%s ", named ? named->command->name : call->words[0]);
    bool found = false;
    for (size_t i = 0; i < table->count; i++) {
        const struct table_row *row = &table->rows[i];
        if ((named && text_equal(row->command->name, named->command->name)) ||
            text_starts(row->command->name, family)) {
            print_one(call, row);
            found = true;
        }
    }
    return call_result(found);
}

static void complete_help(struct completion *completion)
{
    struct completion names;
    completion_find(&names, completion->shell, "");
    for (size_t i = 0; completion->count == 0 && i < names.offer_count; i++) {
        completion_offer(completion, names.offers[i]);
    }
    completion_free(&names);
}

static const struct command commands[] = {
    {"help", "[COMMAND]", "List the keys and commands, or explain one", 0, 2, 0, .run = run_help,
     .complete = complete_help},
    {"source", "FILE", "Run the commands in a file", 1, 1, IS_SETTING | RUNS_FILE,
     .run = run_source},
    {"wait", "SECONDS", "Pause before the next command", 1, 1, 0, .run = run_wait},
    {"echo", "[TEXT]", "Print the text", 0, MANY_WORDS, 0, .run = run_echo},
    {"quit", "", "Unkey, save and leave", 0, 0, QUITS, .run = run_quit},
};

const struct feature script_feature = {"Scripts and help", commands, .count = COUNT_OF(commands)};
