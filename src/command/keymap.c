#include "command/keymap.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

enum { CONTEXT_LIMIT = 64 };

const char *keymap_contexts[CONTEXT_LIMIT + 1] = {"any", "empty", "normal", "spare"};

void keymap_add_context(const char *name)
{
    size_t at = 0;
    while (keymap_contexts[at] && !text_equal(keymap_contexts[at], name)) {
        at++;
    }
    assert(at < CONTEXT_LIMIT);
    keymap_contexts[at] = name;
}

const char *keymap_context(const char *name, struct error *error)
{
    struct buf known = {0};
    const char *const *context = keymap_contexts;
    for (; *context && !text_equal(*context, name); context++) {
        buf_printf(&known, "%s%s", known.length ? ", " : "", *context);
    }
    if (!*context) {
        error_set(error, FAIL_INVALID, "'%s' is not a context. Use one of: %s.", name, known.data);
    }
    buf_free(&known);
    return *context;
}

static bool spell_named(const char *written, const char *modifier, char name[KEY_NAME_SIZE])
{
    static const struct {
        const char *name;
        bool modifiable;
    } named[] = {
        {"Up", true},         {"Down", true},       {"Left", true}, {"Right", true},
        {"Home", true},       {"End", true},        {"PgUp", true}, {"PgDn", true},
        {"Insert", true},     {"Delete", true},     {"Tab", true},  {"Enter", false},
        {"Space", false},     {"Backspace", false}, {"Esc", false}, {"Remote-F1", false},
        {"Remote-F2", false}, {"Remote-F3", false},
    };
    int64_t number = 0;
    if (text_upper(written[0]) == 'F' && text_is_digit(written[1]) &&
        number_parse_int(written + 1, 1, 12, &number)) {
        return text_format(name, KEY_NAME_SIZE, "%sF%d", modifier, (int)number);
    }
    for (size_t i = 0; i < COUNT_OF(named); i++) {
        if (text_equal(named[i].name, written) && (named[i].modifiable || !*modifier)) {
            return text_format(name, KEY_NAME_SIZE, "%s%s", modifier, named[i].name);
        }
    }
    return false;
}

static bool spell(const char *written, char name[KEY_NAME_SIZE])
{
    static const char *const modifiers[] = {"Ctrl-Alt-", "Ctrl-", "Alt-", "Shift-", ""};
    size_t which = 0;
    while (!text_starts(written, modifiers[which])) {
        which++;
    }
    const char *modifier = modifiers[which];
    const char *key = written + strlen(modifier);
    if (key[0] <= ' ' || key[0] > '~' || key[1]) {
        return spell_named(key, modifier, name);
    }
    if (text_equal(modifier, "Ctrl-")) {
        /* A terminal sends Backspace, Tab and Enter for the first three; C and Z are signals. */
        return text_is_letter(*key) && !strchr("HIMCZ", text_upper(*key)) &&
               text_format(name, KEY_NAME_SIZE, "Ctrl-%c", text_upper(*key));
    }
    /* A shifted character is written as the character that it types. */
    return !text_equal(modifier, "Shift-") && !text_equal(modifier, "Ctrl-Alt-") &&
           text_format(name, KEY_NAME_SIZE, "%s%c", modifier, *key);
}

bool keymap_key_name(const char *written, char name[KEY_NAME_SIZE], struct error *error)
{
    return spell(written, name) ||
           FAIL(error, FAIL_INVALID,
                "'%s' is not a key that can be bound. Write it like q, F5, PgUp, Shift-Left, "
                "Ctrl-T, Alt-x or Remote-F1.",
                written);
}

struct binding *keymap_find(const struct keymap *keymap, const char *context, const char *key)
{
    for (size_t i = 0; i < keymap->count; i++) {
        struct binding *binding = &keymap->bindings[i];
        if (strcmp(binding->key, key) == 0 && strcmp(binding->context, context) == 0) {
            return binding;
        }
    }
    return NULL;
}

/* In one pass, since the legend asks this for each of its keys on every redraw. */
const struct binding *keymap_lookup(const struct keymap *keymap, const struct contexts *contexts,
                                    const char *key)
{
    const struct binding *found = NULL;
    size_t found_rank = SIZE_MAX;
    for (size_t i = 0; i < keymap->count; i++) {
        const struct binding *binding = &keymap->bindings[i];
        if (binding->key[0] != key[0] || strcmp(binding->key, key) != 0) {
            continue;
        }
        for (size_t rank = 0; rank < found_rank && contexts->names[rank]; rank++) {
            if (strcmp(binding->context, contexts->names[rank]) == 0) {
                found = binding;
                found_rank = rank;
            }
        }
    }
    return found;
}

void keymap_bind(struct keymap *keymap, const char *context, const char *key, const char *line)
{
    struct binding *binding = keymap_find(keymap, context, key);
    if (binding) {
        free(binding->line);
    } else {
        keymap->bindings =
            must_grow(keymap->bindings, keymap->count, &keymap->capacity, sizeof *binding);
        binding = &keymap->bindings[keymap->count++];
    }
    *binding = (struct binding){.context = context, .line = must_copy(line)};
    text_copy(binding->key, sizeof binding->key, key);
}

void keymap_unbind(struct keymap *keymap, const char *context, const char *key)
{
    struct binding *binding = keymap_find(keymap, context, key);
    if (binding) {
        free(binding->line);
        keymap->count--;
        memmove(binding, binding + 1,
                (size_t)(keymap->bindings + keymap->count - binding) * sizeof *binding);
    }
}

void keymap_free(struct keymap *keymap)
{
    for (size_t i = 0; i < keymap->count; i++) {
        free(keymap->bindings[i].line);
    }
    free(keymap->bindings);
    *keymap = (struct keymap){0};
}
