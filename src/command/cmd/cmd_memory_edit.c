#include "command/cmd/cmd_memory_edit.h"

#include "base/text.h"
#include "memory/memory_kept.h"
#include "memory/memory_parse.h"

enum field { NAME, FREQ, MODE, FILTER, SPLIT, SHIFT, TONE, SKIP, COMMENT, NO_FIELD };

const char *const cmd_memory_edit_fields[] = {
    [NAME] = "name",   [FREQ] = "freq", [MODE] = "mode", [FILTER] = "filter",   [SPLIT] = "split",
    [SHIFT] = "shift", [TONE] = "tone", [SKIP] = "skip", [COMMENT] = "comment", [NO_FIELD] = NULL,
};

static void tell(struct memory_report *report, const char *verb, const struct memory_list *list,
                 const struct memory *memory, const struct memory *replaced)
{
    struct buf text = {0};
    buf_printf(&text, "%s memory ", verb);
    memory_describe(list, memory, &text);
    if (replaced) {
        buf_add_text(&text, " in place of ");
        memory_describe(list, replaced, &text);
    }
    text_format(report->text, sizeof report->text, "%s.", text.data);
    report->level = replaced ? NOTICE_INFO : NOTICE_STATUS;
    report->number = memory->number;
    buf_free(&text);
}

static int32_t number_of_name(const struct memory_list *list, const char *name)
{
    for (size_t i = 0; i < list->count && *name; i++) {
        if (text_equal(memory_name(list, &list->items[i]), name)) {
            return list->items[i].number;
        }
    }
    return MEMORY_UNNUMBERED;
}

bool cmd_memory_edit_store(void *context, struct memory_list *list, struct memory_report *report,
                           struct error *error)
{
    const struct memory_order *order = context;
    struct memory_list one = {0};
    struct memory memory = order->memory;
    memory.name_at = memory_keep_text(&one, order->target);
    if (memory.number == MEMORY_UNNUMBERED) {
        memory.number = number_of_name(list, memory_name(&one, &memory));
    }
    const struct memory *found = memory_at(list, memory.number);
    struct memory old = found ? *found : memory;
    struct memory_tally tally;
    memory_append(&one, &memory);
    bool good = memory_merge(list, &one, &tally, error);
    if (good) {
        bool replaced = old.number != MEMORY_UNNUMBERED && tally.replaced > 0;
        tell(report, "Stored", list, memory_at(list, one.items[0].number), replaced ? &old : NULL);
    }
    memory_free(&one);
    return good;
}

static bool set_duplex(struct memory *memory, enum field field, const char *value,
                       struct error *error)
{
    int64_t hz = 0;
    if (!memory_parse_is_none(value) &&
        !(field == SPLIT ? memory_parse_freq(value, "", NULL, &hz, error)
                         : memory_parse_shift(value, "", &hz, error))) {
        return false;
    }
    memory->duplex_hz = hz;
    enum memory_duplex kind = field == SPLIT ? DUPLEX_SPLIT : DUPLEX_SHIFT;
    memory->duplex = hz == 0 ? DUPLEX_NONE : kind;
    return true;
}

static bool set_tone(struct memory_list *list, struct memory *memory, const char *value,
                     struct error *error)
{
    int32_t tenths_hz = 0;
    if (!memory_parse_tone(value, &tenths_hz, error)) {
        return false;
    }
    memory_kept_set_tone(list, memory, tenths_hz);
    return true;
}

static bool set_field(struct memory_list *list, struct memory *memory, enum field field,
                      const char *value, struct error *error)
{
    switch (field) {
    case NAME:
        memory->name_at = memory_keep_text(list, value);
        return true;
    case COMMENT:
        memory->comment_at = memory_keep_text(list, value);
        return true;
    case FREQ:
        return memory_parse_freq(value, "", NULL, &memory->freq_hz, error);
    case MODE:
        return memory_mode_by_name(value, &memory->mode) ||
               FAIL(error, FAIL_INVALID, "'%s' is not a mode, such as USB or CW.", value);
    case FILTER:
        return memory_parse_filter(value, "", &memory->filter_hz, error);
    case TONE:
        return set_tone(list, memory, value, error);
    case SKIP:
        memory->skip = !memory->skip;
        return text_equal(value, "toggle") || csv_parse_flag(value, &memory->skip) ||
               FAIL(error, FAIL_INVALID, "'%s' is not on, off or toggle.", value);
    default:
        return set_duplex(memory, field, value, error);
    }
}

bool cmd_memory_edit_set(void *context, struct memory_list *list, struct memory_report *report,
                         struct error *error)
{
    const struct memory_order *order = context;
    enum field field = 0;
    while (!text_equal(cmd_memory_edit_fields[field], order->field)) {
        if (++field == NO_FIELD) {
            return FAIL(error, FAIL_INVALID,
                        "A memory has no '%s'. Use name, freq, mode, filter, split, shift, tone, "
                        "skip or comment.",
                        order->field);
        }
    }
    struct memory *memory = memory_find(list, order->target, error);
    if (!memory || !set_field(list, memory, field, order->value, error)) {
        return false;
    }
    if (memory->duplex == DUPLEX_SHIFT && -memory->duplex_hz >= memory->freq_hz) {
        return FAIL(error, FAIL_INVALID,
                    "A shift of %s kHz from %s kHz leaves nothing. Add the unit, as in -100k.",
                    number_brief(memory->duplex_hz, 3).text, number_brief(memory->freq_hz, 3).text);
    }
    tell(report, "Changed", list, memory, NULL);
    return true;
}

bool cmd_memory_edit_delete(void *context, struct memory_list *list, struct memory_report *report,
                            struct error *error)
{
    const struct memory_order *order = context;
    const struct memory *memory = memory_find(list, order->target, error);
    if (!memory) {
        return false;
    }
    const char *name = memory_name(list, memory);
    if (text_starts(name, order->target) && !text_equal(name, order->target) &&
        !text_equal(number_text(memory->number, 0).text, order->target)) {
        return FAIL(error, FAIL_INVALID, "To delete %d '%s', give its number or its whole name.",
                    memory->number, name);
    }
    tell(report, "Deleted", list, memory, NULL);
    memory_remove(list, memory);
    return true;
}
