/* Choosing a contest, and the commands that its rules file is made of. */
#include <string.h>

#include "base/text.h"
#include "command/cmd/cmd_contest.h"
#include "command/named_file.h"
#include "command/rules_search.h"
#include "command/runner.h"
#include "contest/rulebook/rule_reader.h"

static const struct named_kind contest_kind = {"contest", "rules", "contests"};

int cmd_contest_choice(const char *const *names, const char *word)
{
    for (int i = 0; names[i]; i++) {
        if (text_equal(names[i], word)) {
            return i;
        }
    }
    return -1;
}

enum async_status cmd_contest_rule(struct call *call)
{
    struct contest_state *state = call->context;
    if (!state->draft) {
        return call_fail(
            call, FAIL_INVALID,
            "'rule' belongs in a contest's file. Put it in one, then give 'contest FILE'.");
    }
    struct rule_words words = {call->words, call->count};
    return call_result(rule_reader_add(&state->draft->contest, words, &call->error));
}

static void print_message(struct call *call, const struct cw_message *message,
                          enum operating_style style)
{
    struct buf line = {0};
    if (call->shell->json) {
        call_field(call, &line, "message", message->name, false);
        call_field(call, &line, "when", cw_message_style_names[style], false);
        call_field(call, &line, "text", message->texts[style], false);
        call_print_record(call, &line);
        return;
    }
    lexer_quote(&line, message->texts[style]);
    call_print(call, "message %s %s %s", cw_message_style_names[style], message->name, line.data);
    buf_free(&line);
}

static void list_messages(struct call *call, const struct messages *messages, unsigned styles,
                          const char *name)
{
    for (enum operating_style style = 0; style < OPERATING_COUNT; style++) {
        for (size_t i = 0; i < messages->count && (styles & BIT(style)); i++) {
            const struct cw_message *message = &messages->list[i];
            if (message->texts[style] && (!name || text_equal(name, message->name))) {
                print_message(call, message, style);
            }
        }
    }
}

enum async_status cmd_contest_message(struct call *call)
{
    struct contest_state *state = call->context;
    bool both = call->count == 0 || text_equal(call->words[0], "both");
    int named = both ? 0 : cmd_contest_choice(cw_message_style_names, call->words[0]);
    if (named < 0 || (state->draft && call->count < 3)) {
        return call_misused(call);
    }
    unsigned styles = both ? BIT(OPERATING_RUN) | BIT(OPERATING_SEARCH) : BIT(named);
    if (call->count < 3) {
        enum async_status result =
            cmd_contest_need_rules(state, call->runner->mode == RUN_LOAD, &call->error);
        if (result != ASYNC_DONE) {
            return result;
        }
        list_messages(call, &state->contest_log.messages, styles,
                      call->count == 2 ? call->words[1] : NULL);
        return ASYNC_DONE;
    }
    struct messages *messages = state->draft ? &state->draft->messages : &state->own_messages;
    for (enum operating_style style = 0; style < OPERATING_COUNT; style++) {
        if ((styles & BIT(style)) &&
            !cw_message_set(messages, style, call->words[1], call_joined(call, 2), &call->error)) {
            return ASYNC_FAILED;
        }
    }
    cw_message_merge(&state->contest_log.messages, &state->own_messages);
    return ASYNC_DONE;
}

static enum filter_result only_rules(void *context, const struct call *call,
                                     const struct source *source, struct error *error)
{
    (void)context;
    (void)source;
    if (call->command->run == cmd_contest_rule || call->command->run == cmd_contest_message) {
        return FILTER_RUN;
    }
    error_set(error, FAIL_INVALID,
              "A contest's file holds only rule and message. Move '%s' to the config file.",
              call->command->name);
    return FILTER_FAIL;
}

static bool run_rules(struct contest_state *state, const char *name, const struct named_file *file,
                      struct contest_draft *draft, struct error *error)
{
    const char *slash = strrchr(name, '/');
    text_copy(draft->contest.name, sizeof draft->contest.name, slash ? slash + 1 : name);
    for (char *at = draft->contest.name; *at; at++) {
        *at = text_lower(*at);
    }
    cw_message_add_usual(&draft->messages);
    state->draft = draft;
    bool good = runner_load(state->shell, file->origin.text, buf_text(&file->text), only_rules,
                            NULL, error);
    state->draft = NULL;
    return good && (draft->contest.field_count > 0 ||
                    FAIL(error, FAIL_INVALID,
                         "%s has no exchange. Add a line such as 'rule field Nr serial'.",
                         file->origin.text));
}

void cmd_contest_use(struct contest_state *state, struct contest_draft *draft)
{
    struct contest_log *contest_log = &state->contest_log;
    if (!text_equal(contest_log->contest.name, draft->contest.name)) {
        operating_cancel(&state->op);
        state->op.entry = state->op.wiped.entry = ENTRY_EMPTY;
    }
    cw_message_free(&contest_log->messages);
    contest_log->contest = draft->contest;
    contest_log->rules_loaded++;
    contest_log->messages = draft->messages;
    draft->messages = (struct messages){0};
    cw_message_merge(&contest_log->messages, &state->own_messages);
    background_forget(state->shell->loop, &contest_log->contest);
}

struct rules_request {
    const char *name;
    const struct contest_clues *clues; /* if not NULL, the name is for when they fit no rules */
};

enum { PART_ORIGIN, PART_TEXT, PART_NAME };

static bool read_rules(void *context, const struct buf *unused, struct background_result *result,
                       struct error *error)
{
    (void)unused;
    const struct rules_request *request = context;
    struct named_file file = {0};
    struct buf *name = &result->parts[PART_NAME];
    if (!request->clues || !rules_search(&contest_kind, request->clues, name)) {
        buf_add_text(name, request->name);
    }
    bool good = named_file_read(&contest_kind, name->data, NULL, &file, error);
    buf_add_text(&result->parts[PART_ORIGIN], file.origin.text);
    result->parts[PART_TEXT] = file.text;
    return good;
}

static enum async_status read_draft(struct contest_state *state, struct rules_request request,
                                    const void *owner, bool at_once, struct contest_draft *draft,
                                    struct error *error)
{
    const struct background_job job = {
        .work = read_rules, .context = &request, .path = request.name, .at_once = at_once};
    struct background_result result = {0};
    enum async_status status = background_run(state->shell->loop, owner, &job, &result, error);
    if (status == ASYNC_DONE) {
        struct named_file file = {.text = result.parts[PART_TEXT]};
        text_copy(file.origin.text, sizeof file.origin.text, buf_text(&result.parts[PART_ORIGIN]));
        if (!run_rules(state, buf_text(&result.parts[PART_NAME]), &file, draft, error)) {
            cw_message_free(&draft->messages);
            status = ASYNC_FAILED;
        }
    }
    background_result_free(&result);
    return status;
}

enum async_status cmd_contest_load(struct contest_state *state, const char *name, const void *owner,
                                   bool at_once, struct error *error)
{
    struct contest_draft draft = {0};
    enum async_status status =
        read_draft(state, (struct rules_request){name}, owner, at_once, &draft, error);
    if (status == ASYNC_DONE) {
        cmd_contest_use(state, &draft);
    }
    return status;
}

enum async_status cmd_contest_find(struct contest_state *state, const struct contest_clues *clues,
                                   const void *owner, struct contest_draft *draft,
                                   struct error *error)
{
    return read_draft(state, (struct rules_request){"general", clues}, owner, false, draft, error);
}

/* Whoever needs them shares one task, whose owner is the contest. */
enum async_status cmd_contest_need_rules(struct contest_state *state, bool at_once,
                                         struct error *error)
{
    const struct contest *contest = &state->contest_log.contest;
    return *contest->name ? ASYNC_DONE
                          : cmd_contest_load(state, "general", contest, at_once, error);
}

enum async_status cmd_contest_choose(struct call *call)
{
    struct contest_state *state = call->context;
    bool at_once = call->runner->mode == RUN_LOAD;
    enum async_status result =
        call->count > 0 ? cmd_contest_load(state, call->words[0], call, at_once, &call->error)
                        : cmd_contest_need_rules(state, at_once, &call->error);
    if (result != ASYNC_DONE) {
        return result;
    }
    shell_show(call->shell, "contest");
    if (call->count == 0) {
        return call_word(call, state->contest_log.contest.name);
    }
    if (state->log_path_resumed && !text_equal(state->chosen_name.text, call->words[0])) {
        state->log_path_resumed = false;
        state->log_path.text[0] = '\0';
    }
    text_copy(state->chosen_name.text, sizeof state->chosen_name.text, call->words[0]);
    state->chosen = true;
    state->log_outdated |= !*state->log_path.text;
    state->trouble.kind = FAIL_NONE;
    return ASYNC_DONE;
}

void cmd_contest_complete(struct completion *completion)
{
    completion_offer_named(completion, contest_kind.shipped_folder, contest_kind.config_folder);
}
