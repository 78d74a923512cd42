#include "command/cmd/cmd_scan.h"

#include "command/call.h"
#include "command/cmd/cmd_memory.h"
#include "command/cmd/cmd_sweep.h"
#include "command/cmd/cmd_sweep_words.h"

#define OPTIONS                                                                                    \
    (BIT(OPTION_STEP) | BIT(OPTION_SPAN) | BIT(OPTION_SETTLE) | BIT(OPTION_THRESHOLD) |            \
     BIT(OPTION_PAUSE) | BIT(OPTION_REPEAT) | BIT(OPTION_HOLD) | BIT(OPTION_MEMORIES))

enum { READING_MEMORIES, READING_RADIO, SCANNING };

static struct memory_cache *cache_of(const struct call *call)
{
    return &((struct memories *)table_context(&call->shell->table, &memory_feature))->book;
}

static struct scan_plan plan_of(const struct call *call, const struct sweep_words *words)
{
    const int64_t *values = words->values;
    int64_t step_hz = values[OPTION_STEP] ? values[OPTION_STEP] : scan_usual_step(call->station);
    bool hold = words->given & BIT(OPTION_HOLD);
    bool once = call->scripted && !(words->given & BIT(OPTION_REPEAT));
    return (struct scan_plan){
        .of_memories = words->given & BIT(OPTION_MEMORIES),
        .grid = {words->range.low_hz, step_hz,
                 (size_t)((words->range.high_hz - words->range.low_hz) / step_hz) + 1},
        .threshold = values[OPTION_THRESHOLD],
        .pause_us = hold ? SCAN_HOLD : values[OPTION_PAUSE],
        .passes = once ? 1 : values[OPTION_REPEAT],
        .settle_us = values[OPTION_SETTLE],
        .returns_after_failure = call->scripted,
    };
}

static void announce(struct call *call, const struct scan_plan *plan, size_t memory_count)
{
    const struct grid *grid = &plan->grid;
    if (plan->of_memories) {
        buf_printf(&call->text, "%zu memor%s", memory_count, memory_count == 1 ? "y" : "ies");
    } else {
        buf_printf(&call->text, "%s to %s kHz", number_brief(grid->low_hz, 3).text,
                   number_brief(grid_hz(grid, grid->count - 1), 3).text);
    }
    call_say(call, NOTICE_STATUS, "Scanning %s for signals over S%s. Any key ends it.",
             call->text.data, number_brief(plan->threshold, 2).text);
    if (call->scripted && !call->shell->json) {
        call_print(call, "freq,smeter%s", plan->of_memories ? ",memory" : "");
    }
}

static enum async_status start(struct call *call)
{
    struct sweep_state *sweep_state = call->context;
    struct sweep_words words;
    if (!controls_has(call->station, CTL_SMETER)) {
        return call_fail(call, FAIL_UNSUPPORTED, "The %s has no S-meter, so it has no 'scan'.",
                         station_title(call->station));
    }
    enum async_status result = station_ask_stepping(call->station, call_since(call), &call->error);
    if (result != ASYNC_DONE) {
        return result;
    }
    cmd_sweep_take_over(call);
    if (!cmd_sweep_words_read(call, OPTIONS, &words)) {
        return ASYNC_FAILED;
    }
    struct scan_plan plan = plan_of(call, &words);
    if (!scan_start(&sweep_state->scan, call->station, &plan, &cache_of(call)->list,
                    &call->error)) {
        return ASYNC_FAILED;
    }
    announce(call, &plan, sweep_state->scan.memories.count);
    return ASYNC_DONE;
}

static void tell_signal(struct call *call, const struct scan *scan, const struct scan_find *find)
{
    const struct memory_list *list = &cache_of(call)->list;
    const struct memory *memory = scan_memory(scan, find->index);
    const struct memory *listed = memory ? memory_at(list, memory->number) : NULL;
    struct short_text hz = number_text(find->freq_hz, 0);
    struct short_text level = values_text(CTL_SMETER, find->level);
    struct short_text number = memory ? number_text(memory->number, 0) : (struct short_text){""};
    struct buf text = {0};
    if (call->shell->json) {
        call_field(call, &text, "freq", hz.text, true);
        call_field(call, &text, "smeter", level.text, true);
        call_field(call, &text, "memory", memory ? number.text : "null", true);
        call_print_record(call, &text);
    } else if (call->scripted) {
        call_print(call, "%s,%s%s%s", hz.text, level.text, memory ? "," : "", number.text);
    } else if (listed) {
        memory_describe(list, listed, &text);
        call_print(call, "%s on memory %s", values_smeter_text(find->level).text, text.data);
        cache_of(call)->selected = listed->number;
    } else {
        call_print(call, "%s on %s kHz", values_smeter_text(find->level).text,
                   number_brief(find->freq_hz, 3).text);
    }
    buf_free(&text);
}

static enum async_status follow(struct call *call)
{
    struct sweep_state *sweep_state = call->context;
    struct scan *scan = &sweep_state->scan;
    if (sweep_state->user != call) {
        return ASYNC_DONE;
    }
    for (const struct scan_find *find = NULL; (find = scan_take_find(scan, call->station));) {
        tell_signal(call, scan, find);
    }
    enum stepper_result result = scan_follow(scan, call->station);
    if (result == STEPPER_BUSY) {
        return ASYNC_WAIT;
    }
    call_say(call, NOTICE_STATUS, "The scan has ended.");
    call->error = station_state(call->station)->scan.stepper.error;
    return call_result(result != STEPPER_FAILED);
}

enum async_status cmd_scan_run(struct call *call)
{
    enum async_status result = ASYNC_DONE;
    if (call->step == READING_MEMORIES) {
        result = memory_cache_read(cache_of(call), call, &call->error);
        call->step = result == ASYNC_DONE ? READING_RADIO : READING_MEMORIES;
    }
    if (call->step == READING_RADIO) {
        result = start(call);
        call->step = result == ASYNC_DONE ? SCANNING : READING_RADIO;
    }
    return call->step == SCANNING ? follow(call) : result;
}

void cmd_scan_complete(struct completion *completion)
{
    cmd_sweep_words_complete(completion, OPTIONS);
}

void cmd_scan_cancel(struct call *call)
{
    struct sweep_state *sweep_state = call->context;
    if (call->step == SCANNING && sweep_state->user == call) {
        scan_stop(&sweep_state->scan, call->station, !call->shell->quitting && !call->scripted);
        call_say(call, NOTICE_STATUS, "The scan has ended.");
    }
}
