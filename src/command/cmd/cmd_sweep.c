#include "command/cmd/cmd_sweep.h"

#include <stdlib.h>

#include "base/text.h"
#include "command/call.h"
#include "command/cmd/cmd_scan.h"
#include "command/cmd/cmd_sweep_words.h"

#define COMMON_OPTIONS (BIT(OPTION_STEP) | BIT(OPTION_SPAN) | BIT(OPTION_SETTLE))
#define SCOPE_OPTIONS (COMMON_OPTIONS | BIT(OPTION_REPEAT))
#define SWR_OPTIONS (COMMON_OPTIONS | BIT(OPTION_YES))

#define QUESTION_US (60 * US_PER_S)

enum { PLANNING, ASKING, STARTING, SWEEPING };

/* Another console's sweep may have followed this one's before the call has seen its end. */
static const struct sweep *sweep_of(const struct call *call)
{
    static const struct sweep replaced = {.stepper.result = STEPPER_STOPPED};
    const struct sweep *sweep = &station_state(call->station)->sweep;
    return sharing_owns_stepper(call->station, &sweep->stepper) ? sweep : &replaced;
}

void cmd_sweep_end(struct shell *shell)
{
    struct sweep_state *sweep_state = table_context(&shell->table, &sweep_feature);
    scan_stop(&sweep_state->scan, shell->station, false);
    station_stop_sweep(shell->station);
    sweep_state->question[0] = '\0';
    loop_again(shell->loop); /* Its call has to notice. */
}

void cmd_sweep_take_over(struct call *call)
{
    struct sweep_state *sweep_state = call->context;
    cmd_sweep_end(call->shell);
    sweep_state->user = call;
}

static enum async_status ask(struct call *call, bool agreed)
{
    struct sweep_state *sweep_state = call->context;
    const struct grid *grid = &sweep_state->plan.grid;
    struct control_caps power = controls_of(call->station, CTL_POWER);
    bool settable = power.can & CAN_SET;
    const char *warning = settable ? "" : " rigcon cannot turn it down.";
    buf_printf(&call->text, "%zu carriers, %s to %s kHz, at %s%s", grid->count,
               number_brief(grid->low_hz, 3).text,
               number_brief(grid_hz(grid, grid->count - 1), 3).text,
               settable ? number_text(power.min, 0).text : "the power set on the panel",
               settable ? " W" : "");
    const char *carriers = call->text.data;
    sweep_state->agreed = agreed;
    if (agreed) {
        call_say(call, NOTICE_INFO, "Sending %s.%s", carriers, warning);
    } else if (call->scripted || !shell_show(call->shell, "sweep")) {
        return call_fail(call, FAIL_REFUSED,
                         "'sweep swr' would transmit %s.%s To allow this, add the word 'yes'.",
                         carriers, warning);
    } else {
        text_format(sweep_state->question, sizeof sweep_state->question, "Send %s?%s", carriers,
                    warning);
        sweep_state->questions++;
    }
    return ASYNC_DONE;
}

static enum async_status plan(struct call *call, const struct sweep_kind *kind)
{
    struct sweep_state *sweep_state = call->context;
    struct station *station = call->station;
    bool swr = kind == &sweep_swr;
    if (!controls_has(station, kind->meter)) {
        return call_fail(call, FAIL_UNSUPPORTED, "The %s reports no %s, so it has no '%s'.",
                         station_title(station), swr ? "SWR" : "signal strength",
                         call->command->name);
    }
    enum async_status result = station_ask_stepping(station, call_since(call), &call->error);
    if (result != ASYNC_DONE) {
        return result;
    }
    /* The defaults go by the operator's own dial, not by where another sweep has it. */
    cmd_sweep_take_over(call);
    struct sweep_words words;
    sweep_state->plan = (struct sweep_plan){.kind = kind};
    if (!cmd_sweep_words_read(call, swr ? SWR_OPTIONS : SCOPE_OPTIONS, &words) ||
        (swr && !sweep_swr_allowed(station, &call->error)) ||
        !kind->lay_out(station, words.range, words.values[OPTION_STEP], &sweep_state->plan.grid,
                       &call->error)) {
        return ASYNC_FAILED;
    }
    sweep_state->plan.passes = words.given & BIT(OPTION_REPEAT) ? words.values[OPTION_REPEAT] : 1;
    sweep_state->plan.settle_us = words.values[OPTION_SETTLE];
    sweep_state->agreed = true;
    return swr ? ask(call, words.given & BIT(OPTION_YES)) : ASYNC_DONE;
}

static enum async_status await_answer(struct call *call)
{
    struct sweep_state *sweep_state = call->context;
    call->wake_us = call->started_us + QUESTION_US;
    if (*sweep_state->question && call->now_us < call->wake_us) {
        return ASYNC_WAIT;
    }
    sweep_state->question[0] = '\0';
    return sweep_state->agreed ? ASYNC_DONE : call_fail(call, FAIL_REFUSED, "Nothing was sent.");
}

static enum async_status start(struct call *call)
{
    struct sweep_state *sweep_state = call->context;
    if (!station_sweep(call->station, &sweep_state->plan, &call->error)) {
        return ASYNC_FAILED;
    }
    shell_show(call->shell, "sweep");
    return ASYNC_DONE;
}

static void print_csv(struct call *call, const struct sweep *sweep, const bool *marks)
{
    bool swr = sweep->plan.kind == &sweep_swr;
    if (sweep->passes <= 1) {
        call_print(call, swr ? "freq,swr,minimum" : "freq,smeter,peak,pass");
    }
    for (size_t i = 0; i < sweep->plan.grid.count; i++) {
        if (sweep->levels[i] != SWEEP_UNREAD) {
            call_print(call, "%s,%s,%d%s%s", number_text(grid_hz(&sweep->plan.grid, i), 0).text,
                       number_text(sweep->levels[i], 2).text, marks[i], swr ? "" : ",",
                       swr ? "" : number_text(sweep->passes, 0).text);
        }
    }
}

/* Appends the points that have been read, or with `marks` those marked. */
static void add_points(struct buf *out, const struct sweep *sweep, const bool *marks)
{
    const char *joint = "";
    for (size_t i = 0; i < sweep->plan.grid.count; i++) {
        if (marks ? marks[i] : sweep->levels[i] != SWEEP_UNREAD) {
            buf_printf(out, "%s{\"freq\":%s,\"%s\":%s}", joint,
                       number_text(grid_hz(&sweep->plan.grid, i), 0).text,
                       control_table[sweep->plan.kind->meter].name,
                       number_text(sweep->levels[i], 2).text);
            joint = ",";
        }
    }
}

static void print_json(struct call *call, const struct sweep *sweep, const bool *marks)
{
    bool swr = sweep->plan.kind == &sweep_swr;
    struct buf line = {0};
    buf_add_text(&line, "{\"points\":[");
    add_points(&line, sweep, NULL);
    buf_add_text(&line, swr ? "],\"minimum\":" : "],\"peaks\":[");
    add_points(&line, sweep, marks);
    if (!swr) {
        buf_printf(&line, "],\"pass\":%s", number_text(sweep->passes, 0).text);
    }
    call_print_record(call, &line);
}

static void report(struct call *call, const struct sweep *sweep)
{
    const struct grid *grid = &sweep->plan.grid;
    bool *marks = must_alloc(grid->count * sizeof *marks);
    size_t best = sweep_mark(sweep, marks);
    if (!call->shell->frontend.show) {
        (call->shell->json ? print_json : print_csv)(call, sweep, marks);
    }
    if (sweep->plan.kind == &sweep_swr) {
        call_say(call, NOTICE_STATUS, "The lowest SWR read is %s, on %s kHz.",
                 number_text(sweep->levels[best], 2).text,
                 number_brief(grid_hz(grid, best), 3).text);
    }
    free(marks);
}

/* What an SWR sweep has measured is told even if it was cut short. */
static void conclude(struct call *call)
{
    const struct sweep *sweep = sweep_of(call);
    station_stop_sweep(call->station);
    if (sweep->plan.kind == &sweep_swr && sweep->done > 0) {
        report(call, sweep);
    }
}

/* The call's `index` counts the passes that it has reported. */
static void report_new_passes(struct call *call)
{
    const struct sweep *sweep = sweep_of(call);
    for (; call->index < sweep->passes; call->index++) {
        if (sweep_pass(sweep, call->index)) {
            struct sweep at_its_end = *sweep;
            at_its_end.levels = sweep_history_row(sweep, call->index);
            at_its_end.passes = call->index + 1;
            report(call, &at_its_end);
        }
    }
}

static enum async_status follow(struct call *call)
{
    const struct sweep *sweep = sweep_of(call);
    enum stepper_result result = sweep->stepper.result;
    report_new_passes(call);
    if (result == STEPPER_BUSY) {
        return ASYNC_WAIT;
    }
    conclude(call);
    if (result == STEPPER_STOPPED && call->scripted) {
        return call_fail(call, FAIL_REFUSED,
                         "The sweep was cut short, since the radio was tuned, keyed or stopped.");
    }
    call->error = sweep->stepper.error;
    return call_result(result != STEPPER_FAILED);
}

static enum async_status run(struct call *call, const struct sweep_kind *kind)
{
    const struct sweep_state *sweep_state = call->context;
    if (call->step != PLANNING && sweep_state->user != call) {
        return ASYNC_DONE;
    }
    enum async_status result = ASYNC_DONE;
    if (call->step == PLANNING) {
        result = plan(call, kind);
        call->step = result == ASYNC_DONE ? ASKING : PLANNING;
    }
    if (call->step == ASKING) {
        result = await_answer(call);
        call->step = result == ASYNC_DONE ? STARTING : ASKING;
    }
    if (call->step == STARTING) {
        result = start(call);
        call->step = result == ASYNC_DONE ? SWEEPING : STARTING;
    }
    return result == ASYNC_DONE ? follow(call) : result;
}

static enum async_status run_scope(struct call *call)
{
    return run(call, &sweep_scope);
}

static enum async_status run_swr(struct call *call)
{
    return run(call, &sweep_swr);
}

static void cancel(struct call *call)
{
    struct sweep_state *sweep_state = call->context;
    if (call->step == SWEEPING && sweep_state->user == call) {
        conclude(call);
    } else if (call->step == ASKING && sweep_state->user == call) {
        sweep_state->question[0] = '\0';
        call_say(call, NOTICE_STATUS, "Nothing was sent.");
    }
}

static enum async_status run_yes(struct call *call)
{
    struct sweep_state *sweep_state = call->context;
    if (!*sweep_state->question) {
        return call_fail(call, FAIL_INVALID, "Nothing has been asked. 'yes' answers 'sweep swr'.");
    }
    sweep_state->question[0] = '\0';
    sweep_state->agreed = true;
    loop_again(call->shell->loop);
    return ASYNC_DONE;
}

static void complete_scope(struct completion *completion)
{
    cmd_sweep_words_complete(completion, SCOPE_OPTIONS);
}

static void complete_swr(struct completion *completion)
{
    cmd_sweep_words_complete(completion, COMMON_OPTIONS);
}

static void *create(struct shell *shell)
{
    struct sweep_state *sweep_state = must_alloc(sizeof *sweep_state);
    sweep_state->shell = shell;
    return sweep_state;
}

/* The key that ends a scan does nothing else: it could be PTT, on whatever frequency was next. */
static bool key_pressed(void *context)
{
    struct sweep_state *sweep_state = context;
    bool scanning = sweep_state->scan.followed;
    scan_stop(&sweep_state->scan, sweep_state->shell->station, true);
    return scanning;
}

static void leave(void *context)
{
    const struct sweep_state *sweep_state = context;
    cmd_sweep_end(sweep_state->shell);
}

static bool destroy(void *context, struct error *error)
{
    (void)error;
    struct sweep_state *sweep_state = context;
    scan_free(&sweep_state->scan);

    free(sweep_state);
    return true;
}

static const struct command commands[] = {
    {"scan", "[BAND|LOW HIGH|memories] [threshold S] [pause SECONDS|hold] [step HZ] [repeat [N]]",
     "Listen for signals, and pause on each", 0, MANY_WORDS, NEEDS_RADIO, .run = cmd_scan_run,
     .complete = cmd_scan_complete, .cancel = cmd_scan_cancel, .control = CTL_SMETER},
    {"sweep", "[BAND|LOW HIGH|span HZ] [step HZ] [settle MS] [repeat [N]]",
     "Draw the signals in a band", 0, MANY_WORDS, NEEDS_RADIO, .run = run_scope,
     .complete = complete_scope, .cancel = cancel, .control = CTL_SMETER},
    {"sweep swr", "[BAND|LOW HIGH|span HZ] [step HZ] [yes]",
     "Transmit across a band at the lowest power, and draw the SWR", 0, MANY_WORDS,
     NEEDS_RADIO | TRANSMITS, .run = run_swr, .complete = complete_swr,
     .offered = sweep_swr_possible, .cancel = cancel},
    {"yes", "", "Let the SWR sweep that has asked go ahead", 0, 0, TRANSMITS, .run = run_yes,
     .offered = sweep_swr_possible},
};

const struct feature sweep_feature = {
    "Scanning and sweeping",    commands,       COUNT_OF(commands), .create = create,
    .key_pressed = key_pressed, .leave = leave, .destroy = destroy};
