#include "ui/panel/legend.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

enum { MOST_ENTRIES = 32, LONGEST_COMMAND = 10 };

/* Places in the line: F1 to F12 have their numbers. */
enum { PLACE_OTHER = 13, PLACE_ESC = 14 };

struct entry {
    char key[KEY_NAME_SIZE];
    char label[24];
    int place;
    int priority; /* the entry with the lowest is the first to go when the line is full */
};

static int place_of(const char *key)
{
    int64_t number = 0;
    if (key[0] == 'F' && number_parse_int(key + 1, 1, 12, &number)) {
        return (int)number;
    }
    return strcmp(key, "Esc") == 0 ? PLACE_ESC : PLACE_OTHER;
}

static size_t gather(const struct shell *shell, const struct contexts *contexts,
                     struct entry *entries)
{
    size_t count = 0;
    for (size_t i = 0; i < shell->keymap.count && count < MOST_ENTRIES; i++) {
        const struct binding *binding = &shell->keymap.bindings[i];
        struct entry entry = {.place = place_of(binding->key)};
        if ((!binding->label[0] && entry.place >= PLACE_OTHER) ||
            keymap_lookup(&shell->keymap, contexts, binding->key) != binding) {
            continue;
        }
        struct line_facts facts = table_line_facts(shell, binding->line);
        if (!facts.offered) {
            continue;
        }
        bool control = text_starts(binding->key, "Ctrl-") && !binding->key[6];
        text_format(entry.key, sizeof entry.key, "%s%s", control ? "^" : "",
                    binding->key + (control ? 5 : 0));
        text_copy(entry.label, binding->label[0] ? sizeof entry.label : LONGEST_COMMAND + 1,
                  binding->label[0] ? binding->label : binding->line);
        /* Stopping and keying come first, then the pane's own keys, then the rest from the left. */
        entry.priority = 100 * (entry.place == PLACE_ESC || (facts.flags & LATCHES)) +
                         50 * (strcmp(binding->context, "any") != 0) +
                         (binding->label[0] ? 20 : 0) - entry.place;
        size_t at = count++;
        for (; at > 0 && entries[at - 1].place > entry.place; at--) {
            entries[at] = entries[at - 1];
        }
        entries[at] = entry;
    }
    return count;
}

static int total_width(struct area area, const struct entry *entries, size_t count)
{
    int width = 0;
    for (size_t i = 0; i < count; i++) {
        width += (int)strlen(entries[i].key) + area_text_width(area, entries[i].label) + 2;
    }
    return width;
}

void legend_draw(const struct shell *shell, const struct contexts *contexts, struct area area)
{
    struct entry entries[MOST_ENTRIES] = {0};
    size_t count = gather(shell, contexts, entries);
    while (count > 1 && total_width(area, entries, count) > area.width) {
        size_t least = 0;
        for (size_t i = 1; i < count; i++) {
            least = entries[i].priority <= entries[least].priority ? i : least;
        }
        memmove(entries + least, entries + least + 1, (--count - least) * sizeof *entries);
    }
    int gap = 1 + (total_width(area, entries, count) + (int)count <= area.width);
    int column = 1;
    for (size_t i = 0; i < count; i++) {
        column = area_print(area, 0, column, STYLE_ACCENT, "%s", entries[i].key);
        column = gap + area_print(area, 0, column + 1, STYLE_PLAIN, "%s", entries[i].label);
    }
}
