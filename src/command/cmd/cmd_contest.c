/* The contest's settings, and the table of the commands that need no entry fields. */
#include "command/cmd/cmd_contest.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "command/cmd/cmd_log.h"
#include "command/cmd/cmd_multipliers.h"
#include "command/cmd/cmd_score.h"
#include "command/runner.h"
#include "contest/score/contest_score.h"

static struct contest_log *contest_log_of(const struct call *call)
{
    return &((struct contest_state *)call->context)->contest_log;
}

static enum async_status run_callsign(struct call *call)
{
    struct call_sign *sign = &contest_log_of(call)->callsign;
    return call->count == 0 ? call_word(call, sign->text)
                            : call_result(calls_parse(call->words[0], sign, &call->error));
}

static enum async_status run_locator(struct call *call)
{
    struct locator *locator = &((struct contest_state *)call->context)->locator;
    if (call->count == 0) {
        return call_word(call, *locator->text ? locator->text : "none");
    }
    if (text_equal(call->words[0], "none")) {
        *locator = (struct locator){""};
        return ASYNC_DONE;
    }
    return call_result(locator_parse(call->words[0], locator, &call->error));
}

static enum async_status run_exchange(struct call *call)
{
    char *exchange = contest_log_of(call)->exchange;
    return call->count == 0
               ? call_word(call, exchange)
               : call_result(contest_parse_own(call_joined(call, 0), exchange, &call->error));
}

static void print_tag(struct call *call, const struct cabrillo_tag *tag, struct buf *record)
{
    const struct buf *lines = cabrillo_value(&contest_log_of(call)->header, tag->name);
    buf_truncate(&call->text, 0);
    const char *usual = tag->usual ? tag->usual : "";
    buf_add_text(&call->text, lines->data ? lines->data : usual);
    char *rest = text_trim(call->text.data);
    do {
        call_field(call, record, tag->name, strsep(&rest, call->shell->json ? "" : "\n"), false);
    } while (rest);
}

static enum async_status run_cabrillo(struct call *call)
{
    const struct cabrillo_tag *tag =
        call->count ? cabrillo_find(call->words[0], &call->error) : NULL;
    if (call->count > 0 && !tag) {
        return ASYNC_FAILED;
    }
    if (call->count > 1) {
        const char *value = call_joined(call, 1);
        return call_result(cabrillo_set(&contest_log_of(call)->header, tag,
                                        text_equal(value, "none") ? "" : value, &call->error));
    }
    struct buf record = {0};
    for (size_t i = 0; i < CABRILLO_TAG_COUNT; i++) {
        if (!tag || tag == &cabrillo_tags[i]) {
            print_tag(call, &cabrillo_tags[i], &record);
        }
    }
    call_print_record(call, &record);
    return ASYNC_DONE;
}

static void offer_lower(struct completion *completion, const char *words)
{
    char copy[128];
    char *rest = copy;
    text_copy(copy, sizeof copy, words);
    for (char *at = copy; *at; at++) {
        *at = text_lower(*at);
    }
    while (rest) {
        completion_offer(completion, strsep(&rest, " "));
    }
}

static void complete_cabrillo(struct completion *completion)
{
    for (size_t i = 0; completion->count == 0 && i < CABRILLO_TAG_COUNT; i++) {
        const char *name = cabrillo_tags[i].name;
        offer_lower(completion, text_starts(name, "CATEGORY-") ? strchr(name, '-') + 1 : name);
    }
    const struct cabrillo_tag *tag =
        completion->count == 1 ? cabrillo_find(completion->words[0], &(struct error){0}) : NULL;
    if (tag && tag->choices) {
        offer_lower(completion, tag->choices);
    }
}

struct path_query {
    const struct reference_files *files;
    enum reference_file file;
};

static bool find_path(void *context, const struct buf *request, struct background_result *result,
                      struct error *error)
{
    (void)request;
    (void)error;
    const struct path_query *query = context;
    buf_add_text(&result->parts[0], reference_files_path(query->files, query->file).text);
    return true;
}

static enum async_status print_path(struct call *call, enum reference_file file)
{
    struct path_query query = {&contest_log_of(call)->lookup, file};
    struct background_result found = {0};
    enum async_status result = runner_await_file(
        call, (struct background_job){.work = find_path, .context = &query}, &found);
    if (result == ASYNC_DONE) {
        call_word(call, buf_text(&found.parts[0]));
    }
    background_result_free(&found);
    return result;
}

static enum async_status name_file(struct call *call, enum reference_file file)
{
    struct reference_files *lookup = &contest_log_of(call)->lookup;
    if (call->count == 0) {
        return print_path(call, file);
    }
    struct path path = path_expand(call->words[0]);
    if (call->runner->mode == RUN_LOAD) { /* It is read when it is first needed. */
        lookup->given[file] = path;
        return ASYNC_DONE;
    }
    return reference_files_replace(lookup, file, &path, call->shell->loop, call, &call->error);
}

static enum async_status run_call_file(struct call *call)
{
    return name_file(call, REFERENCE_CALLS);
}

static enum async_status run_country_file(struct call *call)
{
    return name_file(call, REFERENCE_COUNTRIES);
}

static enum async_status run_call_history(struct call *call)
{
    return name_file(call, REFERENCE_HISTORY);
}

static bool checks_need_countries(const struct scoring_rules *scoring)
{
    for (size_t i = 0; i < scoring->count; i++) {
        if (scoring->rules[i].kind == RULE_CHECK && scoring->rules[i].condition.count > 0) {
            return scoring->needs_countries;
        }
    }
    return false;
}

enum async_status cmd_contest_need_exchange_files(struct call *call, bool history)
{
    struct contest_log *contest_log = contest_log_of(call);
    const bool wanted[REFERENCE_FILE_COUNT] = {
        [REFERENCE_COUNTRIES] = checks_need_countries(&contest_log->contest.scoring),
        [REFERENCE_HISTORY] = history};
    for (enum reference_file file = 0; file < REFERENCE_FILE_COUNT; file++) {
        struct error error;
        enum async_status result = wanted[file] ? reference_files_need(&contest_log->lookup, file,
                                                                       call->shell->loop, &error)
                                                : ASYNC_DONE;
        if (result == ASYNC_WAIT) {
            return result;
        }
        if (result == ASYNC_FAILED) {
            call_say(call, NOTICE_WARNING, "%s", error.text);
        }
    }
    return ASYNC_DONE;
}

uint32_t cmd_contest_bands_for_key(const struct call *call)
{
    const struct contest_state *state = table_context(&call->shell->table, &contest_feature);
    bool applies = call->runner->mode == RUN_KEY && shell_has_focus(call->shell, "contest");
    return applies ? state->contest_log.contest.scoring.bands : 0;
}

static void print_history(struct call *call, struct buf *record, struct history_record found)
{
    for (enum history_column column = 0; column < HISTORY_COLUMN_COUNT; column++) {
        if (*found.values[column]) {
            call_field(call, record, call_history_headings[column], found.values[column], false);
        }
    }
}

static enum async_status run_lookup(struct call *call)
{
    struct reference_files *lookup = &contest_log_of(call)->lookup;
    struct call_sign part = calls_fold(call->words[0]);
    struct matches matches = {0};
    struct buf record = {0};
    for (enum reference_file file = 0; file < REFERENCE_FILE_COUNT; file++) {
        enum async_status result =
            reference_files_need(lookup, file, call->shell->loop, &call->error);
        if (result != ASYNC_DONE) {
            return result;
        }
    }
    const struct country *country = contest_log_country(contest_log_of(call), part.text);
    if (country) {
        call_field(call, &record, "country", country->name, false);
        call_field(call, &record, "continent", country->continent, false);
        call_field(call, &record, "cq-zone", number_text(country->cq_zone, 0).text, true);
        call_field(call, &record, "itu-zone", number_text(country->itu_zone, 0).text, true);
    }
    calls_match(&lookup->calls, part.text, &matches);
    for (size_t i = 0; i < matches.count; i++) {
        buf_printf(&call->text, "%s%s", i > 0 ? " " : "", matches.signs[i].text);
    }
    call_field(call, &record, "matches", buf_text(&call->text), false);
    print_history(call, &record, call_history_find(&lookup->history, part.text));
    call_print_record(call, &record);
    return ASYNC_DONE;
}

static void serve_pane(struct contest_state *state)
{
    struct contest_log *contest_log = &state->contest_log;
    bool has_log = contest_log->log && !state->log_outdated;
    if (!has_log && state->trouble.kind == FAIL_NONE) {
        struct error error;
        enum async_status result = cmd_log_prepare(state, &error);
        state->trouble = result == ASYNC_FAILED ? error : state->trouble;
    }
    for (enum reference_file file = 0; file < REFERENCE_FILE_COUNT; file++) {
        struct error error;
        if (contest_log->lookup.tried[file]) {
            continue;
        }
        enum async_status result =
            reference_files_need(&contest_log->lookup, file, state->shell->loop, &error);
        if (result == ASYNC_FAILED) {
            shell_notice(state->shell, NOTICE_WARNING, error.text);
        } else if (result == ASYNC_DONE && contest_log->log) {
            contest_log->log->book.revision++; /* The pane has more to say of a call. */
        }
    }
    if (contest_log->log) {
        state->score_trouble.kind = FAIL_NONE;
        contest_score_update(contest_log, state->shell->loop, &state->score_trouble);
    }
}

/* A failure that no command is waiting to hear of. */
static void report(struct contest_state *state, struct error *error)
{
    if (error->kind != FAIL_NONE) {
        station_fail(state->shell->station, error);
        error->kind = FAIL_NONE;
    }
}

static void prepare(void *context, int64_t now_us)
{
    struct contest_state *state = context;
    state->op.attended = state->pane_wants;
    if (state->pane_wants) {
        serve_pane(state);
    }
    struct error error = {0};
    bool unawaited =
        !state->contact_awaited && (state->contest_log.adding || state->op.unsaved.count > 0);
    if (unawaited && operating_finish_logging(&state->op, &error) != ASYNC_WAIT) {
        report(state, &error);
        loop_again(state->shell->loop);
    }
    cmd_log_tend_import(state);
    contest_log_tick(&state->contest_log);
    struct logfile *log = state->contest_log.log;
    if (log) {
        report(state, &log->sync_error);
    }
    if (log && !state->change_awaited) {
        report(state, &log->change_error);
    }
    station_clock(state->shell->station, clock_now_us());
    state->watch.deadline_us = operating_tick(&state->op, now_us);
    if (state->op.unsaved.count > 0) {
        state->watch.deadline_us = min_i64(state->watch.deadline_us, state->op.unsaved.overdue_us);
    }
}

static void *create(struct shell *shell)
{
    struct contest_state *state = must_alloc(sizeof *state);
    state->shell = shell;
    state->contest_log.station = shell->station;
    operating_init(&state->op, &state->contest_log);
    state->watch =
        (struct watch){.fd = -1, .deadline_us = NEVER, .context = state, .prepare = prepare};
    loop_add(shell->loop, &state->watch);
    return state;
}

static bool start(void *context, struct error *error)
{
    (void)error;
    struct contest_state *state = context;
    if (state->chosen) {
        shell_show(state->shell, "contest");
    }
    return true;
}

static void leave(void *context)
{
    struct contest_state *state = context;
    state->op.auto_cq.left = 0;
    loop_remove(state->shell->loop, &state->watch);
}

static bool destroy(void *context, struct error *error)
{
    struct contest_state *state = context;
    struct contest_log *contest_log = &state->contest_log;
    leave(state);
    bool whole = contest_log_close(contest_log, error);
    background_finish(state->shell->loop, state, BACKGROUND_PATIENCE_US);
    cmd_log_free_import(state);
    operating_forget_unsaved(&state->op);
    cw_message_free(&state->own_messages);
    cw_message_free(&contest_log->messages);
    cabrillo_free(&contest_log->header);
    score_free(&contest_log->score);
    reference_files_free(&contest_log->lookup);
    free(state);
    return whole;
}

static const struct command commands[] = {
    {"callsign", "[CALL]", "Your own call", 0, 1, IS_SETTING, .run = run_callsign},
    {"locator", "[LOCATOR|none]", "Your own Maidenhead locator, such as FN31pr", 0, 1, IS_SETTING,
     .run = run_locator},
    {"contest", "[NAME|FILE]", "Choose a contest, and show its pane", 0, 1, IS_SETTING,
     .run = cmd_contest_choose, .complete = cmd_contest_complete},
    {"exchange", "[TEXT]", "What you send besides report and serial number", 0, MANY_WORDS,
     IS_SETTING, .run = run_exchange},
    {"message", "[run|search|both] [NAME] [TEXT]", "Set a CW message, or list them", 0, MANY_WORDS,
     IS_SETTING, .run = cmd_contest_message},
    {"rule", "KIND WORDS", "In a contest's file: one of its rules", 2, MANY_WORDS, IS_SETTING,
     .run = cmd_contest_rule},
    {"log", "", "Show the log's file, count and next serial number", 0, 0, 0, .run = cmd_log_show},
    {"log open", "[FILE]", "Open or start an ADIF log; alone, read it again", 0, 1, IS_SETTING,
     .run = cmd_log_open, .cancel = cmd_log_abandon_open},
    {"log add", "CALL [EXCHANGE]", "Log a contact at the radio's frequency and mode", 1, MANY_WORDS,
     NEEDS_RADIO, .run = cmd_log_add, .cancel = cmd_log_abandon_contact},
    {"log list", "[COUNT|CALL|all]", "List the last contacts, or those with one station", 0, 1, 0,
     .run = cmd_log_list},
    {"log edit", "NUMBER|last FIELD VALUE", "Correct a contact", 3, MANY_WORDS, 0,
     .run = cmd_log_edit, .complete = cmd_log_complete_edit, .cancel = cmd_log_abandon_change},
    {"log delete", "NUMBER|last", "Delete a contact", 1, 1, 0, .run = cmd_log_delete,
     .cancel = cmd_log_abandon_change},
    {"log serial", "[NUMBER]", "The next serial number", 0, 1, 0, .run = cmd_log_serial},
    {"log import", "FILE", "Add the contacts of a Cabrillo or ADIF file", 1, 1, 0,
     .run = cmd_log_import, .cancel = cmd_log_abandon_import},
    {"log export", "cabrillo|adif FILE", "Write the log for a sponsor or another logger", 2, 2, 0,
     .run = cmd_log_export},
    {"score", "", "Show the score, by band and mode", 0, 0, 0, .run = cmd_score_run},
    {"multipliers", "[KIND] [BAND] [MODE] [worked|missing]",
     "Show the multipliers, worked and missing", 0, MANY_WORDS, 0, .run = cmd_multipliers_run,
     .complete = cmd_multipliers_complete},
    {"cabrillo", "[TAG] [VALUE|none]", "Set a line of the Cabrillo header, or list them", 0,
     MANY_WORDS, IS_SETTING, .run = run_cabrillo, .complete = complete_cabrillo},
    {"lookup", "CALL", "The country of a call, and known calls that contain it", 1, 1, 0,
     .run = run_lookup},
    {"call-file", "[FILE|none]", "The list of known calls, MASTER.SCP", 0, 1, IS_SETTING,
     .run = run_call_file},
    {"country-file", "[FILE|none]", "The table of countries, cty.dat", 0, 1, IS_SETTING,
     .run = run_country_file},
    {"call-history", "[FILE|none]", "What stations sent before, in N1MM's format", 0, 1, IS_SETTING,
     .run = run_call_history},
};

const struct feature contest_feature = {
    "Contests and the log", commands,       .count = COUNT_OF(commands), .create = create,
    .start = start,         .leave = leave, .destroy = destroy};
