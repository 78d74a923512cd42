/* Commands that bind keys. A keymap is a file of them. */
#include <string.h>

#include "base/text.h"
#include "command/call.h"
#include "command/cmd/features.h"
#include "command/completion.h"
#include "command/named_file.h"
#include "command/runner.h"

static const struct named_kind keymap_kind = {"keymap", "keymaps", "keymaps"};

/* A keymap may build on others, and is loaded in one turn so that no key meets half of it. So a
 * worker first follows the `keymap` lines and packs every file that they lead to, in order. */
struct loading {
    int depth;
    struct buf *packing;      /* in the worker */
    const struct buf *packed; /* as it is loaded; NULL at the start, when files are read at once */
    size_t unpacked;          /* bytes of that */
};

/* The file's text follows it. */
struct packed_file {
    struct error error;
    struct path origin;
    size_t length;
};

static bool read_key(struct call *call, const char **context, char key[KEY_NAME_SIZE])
{
    *context = keymap_context(call->words[0], &call->error);
    return *context && keymap_key_name(call->words[1], key, &call->error);
}

static bool check_line(const struct shell *shell, const char *line, struct error *error)
{
    bool good = lexer_check(line, error);
    while (good && *line) {
        struct statement statement;
        size_t taken = 0;
        lexer_next(&line, &statement);
        if (statement.count > 0) {
            const struct table_row *row =
                table_find(shell, statement.words, statement.count, false, &taken, error);
            size_t count = statement.count - taken;
            good = row && ((count >= row->command->least && count <= row->command->most) ||
                           FAIL(error, FAIL_INVALID, "Cannot bind '%s'. Usage: %s %s",
                                statement.source, row->command->name, row->command->usage));
        }
        lexer_free(&statement);
    }
    return good;
}

static void print_binding(struct call *call, const struct binding *binding)
{
    struct buf line = {0};
    buf_printf(&line, "bind %s ", binding->context);
    lexer_quote(&line, binding->key);
    buf_add_char(&line, ' ');
    lexer_quote(&line, binding->line);
    call_print(call, "%s", line.data);
    buf_free(&line);
}

static enum async_status run_bind(struct call *call)
{
    struct keymap *keymap = &call->shell->keymap;
    const char *context = NULL;
    char key[KEY_NAME_SIZE];
    if (call->count == 0) {
        for (size_t i = 0; i < keymap->count; i++) {
            print_binding(call, &keymap->bindings[i]);
        }
        return ASYNC_DONE;
    }
    if (call->count < 3) {
        return call_misused(call);
    }
    /* One word is the whole line, so that it can hold a ';'. More are taken as they were written.
     */
    const struct statement *statement = call->statement;
    const char *line =
        call->count == 3 ? call->words[2] : statement->source + statement->offsets[3];
    if (!read_key(call, &context, key) || !check_line(call->shell, line, &call->error)) {
        return ASYNC_FAILED;
    }
    keymap_bind(keymap, context, key, line);
    return ASYNC_DONE;
}

static enum async_status run_unbind(struct call *call)
{
    const char *context = NULL;
    char key[KEY_NAME_SIZE];
    if (!read_key(call, &context, key)) {
        return ASYNC_FAILED;
    }
    keymap_unbind(&call->shell->keymap, context, key);
    return ASYNC_DONE;
}

static enum async_status run_legend(struct call *call)
{
    const char *context = NULL;
    char key[KEY_NAME_SIZE];
    if (!read_key(call, &context, key)) {
        return ASYNC_FAILED;
    }
    struct binding *binding = keymap_find(&call->shell->keymap, context, key);
    if (!binding) {
        return call_fail(call, FAIL_INVALID, "%s is not bound in '%s'. Bind it first.", key,
                         context);
    }
    text_copy(binding->label, sizeof binding->label, call_joined(call, 2));
    return ASYNC_DONE;
}

static enum async_status run_modal(struct call *call)
{
    return call_result(call_switch(call, &call->shell->keymap.modal));
}

static enum filter_result only_bindings(void *context, const struct call *call,
                                        const struct source *source, struct error *error)
{
    (void)source;
    if (call->context == context) {
        return FILTER_RUN;
    }
    error_set(
        error, FAIL_INVALID,
        "A keymap holds only bind, unbind, legend, modal and keymap. Move '%s' to the config file.",
        call->command->name);
    return FILTER_FAIL;
}

static enum async_status run_keymap(struct call *call);

static enum filter_result only_keymaps(void *context, const struct call *call,
                                       const struct source *source, struct error *error)
{
    (void)context;
    (void)source;
    (void)error;
    return call->command->run == run_keymap && call->count > 0 ? FILTER_RUN : FILTER_SKIP;
}

static bool unpack_file(struct loading *loading, struct named_file *file, struct error *error)
{
    struct packed_file packed;
    if (loading->unpacked == loading->packed->length) {
        return FAIL(error, FAIL_SYSTEM, "The keymap could not be read whole. Try again.");
    }
    const char *at = loading->packed->data + loading->unpacked;
    memcpy(&packed, at, sizeof packed);
    file->origin = packed.origin;
    buf_add(&file->text, at + sizeof packed, packed.length);
    loading->unpacked += sizeof packed + packed.length;
    return packed.error.kind == FAIL_NONE ||
           FAIL(error, packed.error.kind, "%s", packed.error.text);
}

static bool get_file(const struct call *call, struct named_file *file, struct error *error)
{
    struct loading *loading = call->context;
    if (loading->packed) {
        return unpack_file(loading, file, error);
    }
    bool good =
        named_file_read(&keymap_kind, call->words[0], call->runner->sources->origin, file, error);
    if (loading->packing) {
        const struct packed_file packed = {good ? (struct error){0} : *error, file->origin,
                                           good ? file->text.length : 0};
        buf_add(loading->packing, &packed, sizeof packed);
        buf_add(loading->packing, file->text.data, packed.length);
    }
    return good;
}

static bool load(struct call *call)
{
    struct loading *loading = call->context;
    struct named_file file = {0};
    if (loading->depth >= SOURCE_DEPTH_LIMIT) {
        return FAIL(&call->error, FAIL_INVALID, "Keymaps are nested deeper than the limit of %d.",
                    SOURCE_DEPTH_LIMIT);
    }
    loading->depth++;
    bool good = get_file(call, &file, &call->error) &&
                runner_load(call->shell, file.origin.text, buf_text(&file.text),
                            loading->packing ? only_keymaps : only_bindings, loading, &call->error);
    loading->depth--;
    buf_free(&file.text);
    return good;
}

/* A failure here comes again, in its place, when the files are loaded. */
static bool pack_files(void *context, const struct buf *request, struct background_result *result,
                       struct error *error)
{
    (void)request;
    (void)error;
    struct call *call = context;
    ((struct loading *)call->context)->packing = &result->parts[0];
    load(call);
    return true;
}

static bool replace_keymap(struct call *call)
{
    struct keymap *keymap = &call->shell->keymap;
    struct keymap before = *keymap;
    *keymap = (struct keymap){0};
    text_copy(keymap->name, sizeof keymap->name, call->words[0]);
    if (!load(call)) {
        keymap_free(keymap);
        *keymap = before;
        return false;
    }
    keymap_free(&before);
    return true;
}

static enum async_status run_keymap(struct call *call)
{
    struct loading *loading = call->context;
    if (call->count == 0) {
        return call_word(call, call->shell->keymap.name);
    }
    if (loading->depth > 0) {
        return call_result(load(call));
    }
    if (call->runner->mode == RUN_LOAD) {
        return call_result(replace_keymap(call));
    }
    const struct background_job job = {.work = pack_files, .context = call, .path = call->words[0]};
    struct background_result files = {0};
    enum async_status result = runner_await_file(call, job, &files);
    if (result == ASYNC_DONE) {
        loading->packed = &files.parts[0];
        result = call_result(replace_keymap(call));
        *loading = (struct loading){0};
    }
    background_result_free(&files);
    return result;
}

static void complete_keymap(struct completion *completion)
{
    completion_offer_named(completion, keymap_kind.shipped_folder, keymap_kind.config_folder);
}

static void complete_context(struct completion *completion)
{
    for (size_t i = 0; completion->count == 0 && keymap_contexts[i]; i++) {
        completion_offer(completion, keymap_contexts[i]);
    }
}

static const struct command commands[] = {
    {"keymap", "[NAME|FILE]", "Load a keymap; inside one, build on another", 0, 1, IS_SETTING,
     .run = run_keymap, .complete = complete_keymap},
    {"bind", "[CONTEXT KEY COMMAND]", "Make a key run a command; alone, list the keys", 0,
     MANY_WORDS, IS_SETTING, .run = run_bind, .complete = complete_context},
    {"unbind", "CONTEXT KEY", "Free a key", 2, 2, IS_SETTING, .run = run_unbind,
     .complete = complete_context},
    {"legend", "CONTEXT KEY LABEL", "Show a bound key in the legend", 3, MANY_WORDS, IS_SETTING,
     .run = run_legend, .complete = complete_context},
    {"modal", "[on|off]", "Single keys act, and 'prompt' opens the command line", 0, 1, IS_SETTING,
     .run = run_modal},
};

const struct feature keymap_feature = {"Keys", commands, .count = COUNT_OF(commands),
                                       .state_size = sizeof(struct loading)};
