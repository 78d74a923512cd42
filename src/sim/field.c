#include "sim/field.h"

#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "sim/model.h"

static int64_t *locate(const struct sim_field *field, void *base)
{
    return field->get ? NULL : (int64_t *)base + field->offset / sizeof(int64_t);
}

void sim_field_add(struct sim *sim, const struct sim_field *table, void *base)
{
    for (const struct sim_field *field = table; field->name; field++) {
        struct sim_slot *slot = sim_field_find(sim, field->name);
        if (!slot) {
            sim->slots =
                must_grow(sim->slots, sim->slot_count, &sim->slot_capacity, sizeof *sim->slots);
            slot = &sim->slots[sim->slot_count++];
        }
        *slot = (struct sim_slot){.field = field, .value = locate(field, base)};
        if (slot->value) {
            *slot->value = field->initial;
        }
    }
}

void sim_field_reset(struct sim *sim, const struct sim_field *table)
{
    for (const struct sim_field *field = table; field->name; field++) {
        int64_t *value = locate(field, sim->radio);
        if (value) {
            *value = field->initial;
        }
    }
}

struct sim_slot *sim_field_find(const struct sim *sim, const char *name)
{
    for (size_t i = 0; i < sim->slot_count; i++) {
        if (text_equal(sim->slots[i].field->name, name)) {
            return &sim->slots[i];
        }
    }
    return NULL;
}

int64_t sim_field_value(const struct sim *sim, const struct sim_slot *slot)
{
    return slot->value ? *slot->value : slot->field->get(sim);
}

/* Empty if the value has no word. */
static struct short_text word_for(const struct sim_field *field, int64_t value)
{
    struct short_text word = {""};
    const char *rest = field->words ? field->words : "";
    for (int64_t i = 0; *rest; i++) {
        size_t length = strcspn(rest, "|");
        if (i == value) {
            text_format(word.text, sizeof word.text, "%.*s", (int)length, rest);
        }
        rest += rest[length] == '|' ? length + 1 : length;
    }
    return word;
}

struct short_text sim_field_text(const struct sim_field *field, int64_t value)
{
    struct short_text word = word_for(field, value);
    return word.text[0] ? word : number_text(value, 0);
}

bool sim_field_parse(const struct sim_field *field, const char *text, int64_t *value,
                     struct error *error)
{
    if (!field->words) {
        bool parsed = field->decimals > 0 && strchr(text, '.')
                          ? number_parse(text, field->decimals, value)
                          : number_parse_int(text, INT64_MIN, INT64_MAX, value);
        return (parsed && *value >= field->low && *value <= field->high) ||
               FAIL(error, FAIL_INVALID,
                    "%s takes a whole number from %" PRId64 " to %" PRId64 ", not \"%s\".",
                    field->name, field->low, field->high, text);
    }
    for (*value = 0; word_for(field, *value).text[0]; ++*value) {
        if (text_equal(text, word_for(field, *value).text) ||
            text_equal(text, number_text(*value, 0).text)) {
            return true;
        }
    }
    return FAIL(error, FAIL_INVALID, "%s takes %s, not \"%s\".", field->name, field->words, text);
}
