#include "ui/pane/phrases.h"

#include <string.h>

#include "base/text.h"

void phrases_add(struct phrases *phrases, int priority, enum style style, const char *format, ...)
{
    struct buf text = {0};
    BUF_PRINT_ARGUMENTS(&text, format);
    if (text.length > 0 && phrases->count < PHRASE_LIMIT) {
        struct phrase *phrase = &phrases->list[phrases->count++];
        *phrase = (struct phrase){"", style, priority, phrases->at_right};
        text_copy(phrase->text, sizeof phrase->text, text.data);
    }
    buf_free(&text);
}

static int width_from(const struct phrases *phrases, size_t first, struct area area, int gap)
{
    int width = 0;
    for (size_t i = first; i < phrases->count; i++) {
        width += area_text_width(area, phrases->list[i].text) + (i > first ? gap : 0);
    }
    return width;
}

static void drop_least(struct phrases *phrases)
{
    struct phrase *list = phrases->list;
    size_t least = 0;
    for (size_t i = 1; i < phrases->count; i++) {
        least = list[i].priority <= list[least].priority ? i : least;
    }
    phrases->count--;
    memmove(list + least, list + least + 1, (phrases->count - least) * sizeof *list);
}

int phrases_draw(struct phrases *phrases, struct area area)
{
    enum { MARGIN = 1 };
    int gap = area.width < PHRASES_NARROW ? 1 : 2;
    while (phrases->count > 1 && width_from(phrases, 0, area, gap) > area.width - 2 * MARGIN) {
        drop_least(phrases);
    }
    int end = 0;
    for (size_t i = 0; i < phrases->count; i++) {
        const struct phrase *phrase = &phrases->list[i];
        if (phrase->at_right) {
            int left = area.width - MARGIN - width_from(phrases, i, area, gap);
            area_print(area, 0, left, phrase->style, "%s", phrase->text);
        } else {
            end =
                area_print(area, 0, i > 0 ? end + gap : MARGIN, phrase->style, "%s", phrase->text);
        }
    }
    return end;
}
