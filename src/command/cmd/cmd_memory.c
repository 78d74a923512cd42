#include "command/cmd/cmd_memory.h"

#include <stdlib.h>

#include "base/text.h"
#include "command/call.h"
#include "command/cmd/cmd_memory_edit.h"
#include "command/cmd/cmd_sweep.h"
#include "command/completion.h"
#include "log/export_check.h"
#include "memory/memory_csv.h"
#include "memory/memory_kept.h"
#include "memory/memory_recall.h"

static struct memory_cache *cache_of(const struct call *call)
{
    return &((struct memories *)call->context)->book;
}

/* Reads the list, once for the call. */
static enum async_status read_list(struct call *call)
{
    if (call->step > 0) {
        return ASYNC_DONE;
    }
    enum async_status result = memory_cache_read(cache_of(call), call, &call->error);
    call->step = result == ASYNC_DONE;
    return result;
}

static enum async_status change(struct call *call, memory_change *how, struct memory_order order)
{
    return memory_cache_change(cache_of(call), call, how, &order, &call->error);
}

static enum async_status read_radio(struct call *call)
{
    return memory_recall_read(call->station, call_since(call), &call->error);
}

/* The words of the call, or with none the memory under the cursor; NULL if there is none. */
static const char *target_of(struct call *call)
{
    const struct memories *memories = call->context;
    const struct memory_cache *cache = &memories->book;
    if (call->count > 0) {
        return call_joined(call, 0);
    }
    if (call->text.length > 0) { /* An earlier turn has found it, and the cursor may have moved. */
        return call->text.data;
    }
    const struct memory *memory = memory_at(&cache->list, cache->selected);
    if (!call->shell->frontend.show || !memory ||
        !memory_matches(&cache->list, memory, memories->filter)) {
        call_fail(call, FAIL_INVALID, "Say which: %s NUMBER|NAME. 'memory list' shows them.",
                  call->command->name);
        return NULL;
    }
    buf_printf(&call->text, "%d", memory->number);
    return call->text.data;
}

static enum async_status run_store(struct call *call)
{
    enum async_status result = call->step ? ASYNC_DONE : read_radio(call);
    if (result != ASYNC_DONE) {
        return result;
    }
    call->step = 1;
    struct memory_order order = {.memory = memory_recall_capture(call->station)};
    int64_t number = 0;
    bool numbered = call->count > 0 && text_is_digit(*call->words[0]) &&
                    number_parse_int(call->words[0], 0, INT64_MAX, &number);
    if (numbered && number > MEMORY_LAST_NUMBER) {
        return call_fail(call, FAIL_INVALID, "Memories are numbered 0 to %d, not %s.",
                         MEMORY_LAST_NUMBER, call->words[0]);
    }
    order.memory.number = numbered ? (int32_t)number : MEMORY_UNNUMBERED;
    order.target = call_joined(call, numbered);
    return change(call, cmd_memory_edit_store, order);
}

static enum async_status run_recall(struct call *call)
{
    struct memory_cache *cache = cache_of(call);
    const char *target = target_of(call);
    enum async_status result = target ? read_list(call) : ASYNC_FAILED;
    if (result != ASYNC_DONE) {
        return result;
    }
    const struct memory *memory = memory_find(&cache->list, target, &call->error);
    result = memory ? read_radio(call) : ASYNC_FAILED;
    if (result != ASYNC_DONE) {
        return result;
    }
    struct buf lacking = {0};
    cmd_sweep_end(call->shell);
    bool good = memory_recall_apply(call->station, memory, &lacking, &call->error);
    struct memory_kept kept = memory_kept_of(&cache->list, memory);
    if (memory_kept_sends_dcs(&kept)) {
        buf_printf(&lacking, "%sDCS code %s", lacking.length ? ", " : "",
                   memory_kept_text(&kept, KEPT_DCS_CODE));
    }
    buf_truncate(&call->text, 0);
    memory_describe(&cache->list, memory, &call->text);
    if (good && lacking.length > 0) {
        call_say(call, NOTICE_WARNING, "Recalled %s, but the %s cannot be set to: %s.",
                 call->text.data, station_title(call->station), lacking.data);
    } else if (good) {
        call_say(call, NOTICE_STATUS, "Recalled %s.", call->text.data);
    }
    cache->selected = memory->number;
    buf_free(&lacking);
    return call_result(good);
}

static void print_json(struct call *call, const struct memory_list *list,
                       const struct memory *memory)
{
    const struct {
        const char *name;
        int64_t value;
        int decimals;
    } numbers[] = {
        {"filter", memory->filter_hz, 0},
        {"split", memory->duplex == DUPLEX_SPLIT ? memory->duplex_hz : 0, 0},
        {"shift", memory->duplex == DUPLEX_SHIFT ? memory->duplex_hz : 0, 0},
        {"tone", memory->tone_tenths_hz, 1},
    };
    struct buf record = {0};
    call_field(call, &record, "number", number_text(memory->number, 0).text, true);
    call_field(call, &record, "name", memory_name(list, memory), false);
    call_field(call, &record, "freq", number_text(memory->freq_hz, 0).text, true);
    call_field(call, &record, "mode", memory_modes[memory->mode].name, false);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct short_text value = number_text(numbers[i].value, numbers[i].decimals);
        call_field(call, &record, numbers[i].name, numbers[i].value ? value.text : "null", true);
    }
    call_field(call, &record, "skip", memory->skip ? "true" : "false", true);
    call_field(call, &record, "comment", memory_comment(list, memory), false);
    call_print_record(call, &record);
}

/* Seven words, with '-' for nothing, and then the name. */
static void print_line(struct call *call, const struct memory_list *list,
                       const struct memory *memory)
{
    const char *name = memory_name(list, memory);
    struct short_text duplex = {"-"};
    if (memory->duplex == DUPLEX_RECEIVE_ONLY) {
        duplex = (struct short_text){"off"};
    } else if (memory->duplex != DUPLEX_NONE) {
        text_format(duplex.text, sizeof duplex.text,
                    memory->duplex == DUPLEX_SHIFT ? "%+lld" : "%lld",
                    (long long)memory->duplex_hz);
    }
    call_print(call, "%d %s %s %s %s %s %s%s%s", memory->number,
               number_text(memory->freq_hz, 0).text, memory_modes[memory->mode].name,
               memory->filter_hz ? number_text(memory->filter_hz, 0).text : "-", duplex.text,
               memory->tone_tenths_hz ? number_text(memory->tone_tenths_hz, 1).text : "-",
               memory->skip ? "skip" : "-", *name ? " " : "", name);
}

typedef void memory_printer(struct call *call, const struct memory_list *list,
                            const struct memory *memory);

/* Prints a few at a time, so that a long list does not hold up the radio. */
static enum async_status print_matching(struct call *call, const char *filter,
                                        memory_printer *print)
{
    enum { BATCH = 200 };
    const struct memory_list *list = &cache_of(call)->list;
    for (int i = 0; (size_t)call->index < list->count; i++) {
        if (i == BATCH) {
            call->wake_us = call->now_us;
            return ASYNC_WAIT;
        }
        const struct memory *memory = &list->items[call->index++];
        if (memory_matches(list, memory, filter)) {
            print(call, list, memory);
        }
    }
    return ASYNC_DONE;
}

static enum async_status run_list(struct call *call)
{
    struct memories *memories = call->context;
    const char *filter = call_joined(call, 0);
    if (call->step == 0 && shell_show(call->shell, "memories")) {
        text_copy(memories->filter, sizeof memories->filter, filter);
        memories->book.revision++;
        memories->book.next_look_us = 0;
        return ASYNC_DONE;
    }
    enum async_status result = read_list(call);
    return result == ASYNC_DONE
               ? print_matching(call, filter, call->shell->json ? print_json : print_line)
               : result;
}

static enum async_status run_set(struct call *call)
{
    struct memory_order order = {
        .target = call->words[0], .field = call->words[1], .value = call_joined(call, 2)};
    return change(call, cmd_memory_edit_set, order);
}

static enum async_status run_skip(struct call *call)
{
    struct memory_order order = {.target = target_of(call), .field = "skip", .value = "toggle"};
    return order.target ? change(call, cmd_memory_edit_set, order) : ASYNC_FAILED;
}

/* With no memory named, it only writes the command out, for Enter to confirm. */
static enum async_status run_delete(struct call *call)
{
    const struct memory_cache *cache = cache_of(call);
    struct memory_order order = {.target = target_of(call)};
    if (!order.target) {
        return ASYNC_FAILED;
    }
    if (call->count > 0) {
        return change(call, cmd_memory_edit_delete, order);
    }
    struct buf text = {0};
    buf_printf(&text, "prompt 'memory delete %s'", order.target);
    shell_run_later(call->shell, text.data);
    buf_truncate(&text, 0);
    memory_describe(&cache->list, memory_at(&cache->list, cache->selected), &text);
    call_say(call, NOTICE_WARNING, "Enter deletes memory %s.", text.data);
    buf_free(&text);
    return ASYNC_DONE;
}

static enum async_status run_import(struct call *call)
{
    return memory_cache_import(cache_of(call), call, path_expand(call->words[0]).text,
                               &call->error);
}

static void print_csv_row(struct call *call, const struct memory_list *list,
                          const struct memory *memory)
{
    buf_truncate(&call->text, 0);
    memory_csv_write_row(list, memory, &call->text);
    call_print(call, "%s", text_trim(call->text.data));
}

static bool is_not_a_log(const char *path, struct error *error)
{
    return export_check(path, NULL, error);
}

static enum async_status run_export(struct call *call)
{
    struct memory_cache *cache = cache_of(call);
    if (call->count > 0 || !call->scripted) {
        struct path path = path_expand(call_joined(call, 0));
        return memory_cache_export(cache, call, call->count ? path.text : NULL, is_not_a_log,
                                   &call->error);
    }
    enum async_status result = read_list(call);
    if (result == ASYNC_DONE && call->index == 0) {
        memory_csv_write_header(&call->text);
        call_print(call, "%s", text_trim(call->text.data));
    }
    return result == ASYNC_DONE ? print_matching(call, "", print_csv_row) : result;
}

static void complete_name(struct completion *completion)
{
    const struct memory_list *list = &((struct memories *)completion->context)->book.list;
    bool numbers = text_is_digit(*completion->partial);
    for (size_t i = 0; completion->count == 0 && i < list->count; i++) {
        const char *name = memory_name(list, &list->items[i]);
        if (*name) {
            completion_offer(completion, name);
        }
        if (!*name || numbers) {
            completion_offer(completion, number_text(list->items[i].number, 0).text);
        }
    }
}

static void complete_set(struct completion *completion)
{
    complete_name(completion);
    for (size_t i = 0; completion->count == 1 && cmd_memory_edit_fields[i]; i++) {
        completion_offer(completion, cmd_memory_edit_fields[i]);
    }
}

static void *create(struct shell *shell)
{
    struct memories *memories = must_alloc(sizeof *memories);
    memory_cache_open(&memories->book, shell->loop, shell->station, &shell->demo);
    return memories;
}

/* So that the names are there to complete. */
static bool start(void *context, struct error *error)
{
    (void)error;
    struct memories *memories = context;
    memory_cache_glance(&memories->book, clock_now_us());
    return true;
}

static bool destroy(void *context, struct error *error)
{
    (void)error;
    struct memories *memories = context;
    memory_cache_close(&memories->book);
    free(memories);
    return true;
}

static const struct command commands[] = {
    {"memory", "", "Show the memories", 0, 0, 0, .run = run_list},
    {"memory list", "[TEXT]", "Those with the text in their name, frequency, band or mode", 0,
     MANY_WORDS, 0, .run = run_list},
    {"memory store", "[NUMBER] [NAME]", "Keep the frequency, mode, filter and split", 0, MANY_WORDS,
     NEEDS_RADIO, .run = run_store},
    {"memory recall", "[NUMBER|NAME]", "Tune to a memory", 0, MANY_WORDS, NEEDS_RADIO,
     .run = run_recall, .complete = complete_name},
    {"memory set", "NUMBER|NAME FIELD VALUE", "Change a memory's name, tone, shift and so on", 3,
     MANY_WORDS, 0, .run = run_set, .complete = complete_set},
    {"memory skip", "[NUMBER|NAME]", "Switch whether scans pass over a memory", 0, MANY_WORDS, 0,
     .run = run_skip, .complete = complete_name},
    {"memory delete", "[NUMBER|NAME]", "Remove a memory", 0, MANY_WORDS, 0, .run = run_delete,
     .complete = complete_name},
    {"memory import", "FILE", "Add the memories in a CSV file, such as CHIRP's", 1, 1, 0,
     .run = run_import},
    {"memory export", "[FILE]", "Write the memories as CSV for CHIRP", 0, 1, 0, .run = run_export},
};

const struct feature memory_feature = {"Memories",       commands,       COUNT_OF(commands),
                                       .create = create, .start = start, .destroy = destroy};
