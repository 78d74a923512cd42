#include "memory/memory.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "radio/band.h"

const struct memory_mode memory_modes[] = {
    [MEMORY_NO_MODE] = {"Auto", "Auto", MODE_UNKNOWN},
    {"LSB", "LSB", MODE_LSB},
    {"USB", "USB", MODE_USB},
    {"CW", "CW", MODE_CW},
    {"CWR", "CWR", MODE_CWR},
    {"AM", "AM", MODE_AM},
    {"FM", "FM", MODE_FM},
    {"WFM", "WFM", MODE_WFM},
    {"RTTY", "RTTY", MODE_RTTY},
    {"RTTYR", "RTTYR", MODE_RTTYR},
    {"PKTLSB", "DIG", MODE_PKTLSB},
    {"PKTUSB", "DIG", MODE_PKTUSB},
    {"PKTFM", "PKT", MODE_PKTFM},
    {"NFM", "NFM", MODE_FM},
    {"NAM", "NAM", MODE_AM},
    {"NCW", "NCW", MODE_CW},
    {"NCWR", "NCWR", MODE_CWR},
    {"FSK", "FSK", MODE_RTTY},
    {"FSKR", "FSKR", MODE_RTTYR},
    {"DIG", "DIG", MODE_PKTUSB},
    {"PKT", "PKT", MODE_PKTFM},
    {"DV", "DV", MODE_UNKNOWN},
    {"DN", "DN", MODE_UNKNOWN},
    {"DMR", "DMR", MODE_UNKNOWN},
    {"P25", "P25", MODE_UNKNOWN},
};

uint8_t memory_mode_of(enum mode mode)
{
    uint8_t at = 0;
    while (memory_modes[at].mode != mode) {
        at++;
    }
    return at;
}

bool memory_mode_by_name(const char *name, uint8_t *mode)
{
    for (size_t i = 0; i < COUNT_OF(memory_modes); i++) {
        if (text_equal(memory_modes[i].name, name)) {
            *mode = (uint8_t)i;
            return true;
        }
    }
    *mode = memory_mode_of(control_mode_by_name(name));
    return *mode != MEMORY_NO_MODE;
}

const char *memory_name(const struct memory_list *list, const struct memory *memory)
{
    return buf_text(&list->texts) + memory->name_at;
}

const char *memory_comment(const struct memory_list *list, const struct memory *memory)
{
    return buf_text(&list->texts) + memory->comment_at;
}

static const char *kept_cells(const struct memory_list *list, const struct memory *memory)
{
    return buf_text(&list->texts) + memory->kept_at;
}

/* Where the next text will start. */
static size_t next_place(struct memory_list *list)
{
    if (list->texts.length == 0) {
        buf_add_char(&list->texts, '\0'); /* Place 0 is the empty text. */
    }
    return list->texts.length;
}

uint32_t memory_keep_exactly(struct memory_list *list, const char *text)
{
    if (!*text) {
        return 0;
    }
    size_t start = next_place(list);
    buf_add(&list->texts, text, strlen(text) + 1);
    return (uint32_t)start;
}

uint32_t memory_keep_text(struct memory_list *list, const char *text)
{
    struct buf *texts = &list->texts;
    size_t start = next_place(list);
    while (*text) {
        uint32_t code = text_next_char(&text);
        code = code == '\n' || code == '\r' || code == 0xA0 ? ' ' : text_harmless(code, false);
        if (code != ' ' || texts->length > start) {
            text_add_char(texts, code);
        }
    }
    while (texts->data[texts->length - 1] == ' ') {
        texts->length--;
    }
    if (texts->length == start) {
        return 0;
    }
    buf_add_char(texts, '\0');
    return (uint32_t)start;
}

void memory_append(struct memory_list *list, const struct memory *memory)
{
    list->items = must_grow(list->items, list->count, &list->capacity, sizeof *list->items);
    list->items[list->count++] = *memory;
}

void memory_remove(struct memory_list *list, const struct memory *memory)
{
    size_t at = (size_t)(memory - list->items);
    list->count--;
    memmove(&list->items[at], &list->items[at + 1], (list->count - at) * sizeof *memory);
}

static int by_number(const void *a, const void *b)
{
    return ((const struct memory *)a)->number - ((const struct memory *)b)->number;
}

void memory_sort(struct memory_list *list)
{
    for (size_t i = 1; i < list->count; i++) {
        if (list->items[i - 1].number > list->items[i].number) {
            qsort(list->items, list->count, sizeof *list->items, by_number);
            return;
        }
    }
}

void memory_free(struct memory_list *list)
{
    free(list->items);
    buf_free(&list->texts);
    *list = (struct memory_list){0};
}

struct memory *memory_at(const struct memory_list *list, int64_t number)
{
    struct memory key = {.number = (int32_t)number};
    return list->count ? bsearch(&key, list->items, list->count, sizeof key, by_number) : NULL;
}

static bool same_text(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

/* Returns how many names pass the test, and the first two. */
static size_t find_named(const struct memory_list *list, const char *wanted,
                         bool (*test)(const char *name, const char *wanted),
                         struct memory *found[2])
{
    size_t count = 0;
    for (size_t i = 0; i < list->count && *wanted; i++) {
        if (test(memory_name(list, &list->items[i]), wanted) && count++ < 2) {
            found[count - 1] = &list->items[i];
        }
    }
    return count;
}

struct memory *memory_find(const struct memory_list *list, const char *wanted, struct error *error)
{
    int64_t number = 0;
    struct memory *found[2] = {NULL, NULL};
    bool numeric =
        text_is_digit(*wanted) && number_parse_int(wanted, 0, MEMORY_LAST_NUMBER, &number);
    if (numeric && memory_at(list, number)) {
        return memory_at(list, number);
    }
    size_t count = find_named(list, wanted, same_text, found);
    if (count == 0) {
        count = find_named(list, wanted, text_equal, found);
    }
    if (count == 0 && !numeric) {
        count = find_named(list, wanted, text_starts, found);
    }
    if (count == 0) {
        error_set(error, FAIL_INVALID, "There is no memory '%s'. 'memory list' shows them.",
                  wanted);
    } else if (count > 1) {
        error_set(error, FAIL_INVALID,
                  "'%s' fits %zu memories, such as %d '%s' and %d '%s'. Give the number.", wanted,
                  count, found[0]->number, memory_name(list, found[0]), found[1]->number,
                  memory_name(list, found[1]));
    }
    return count == 1 ? found[0] : NULL;
}

static bool matches_word(const struct memory_list *list, const struct memory *memory,
                         const char *word)
{
    if (text_contains(memory_name(list, memory), word) ||
        text_contains(memory_comment(list, memory), word) ||
        text_equal(memory_modes[memory->mode].name, word)) {
        return true;
    }
    if (!text_is_digit(*word)) {
        return false;
    }
    const struct band *band = band_at(memory->freq_hz);
    return (band && text_equal(band->name, word)) ||
           text_equal(number_text(memory->number, 0).text, word) ||
           text_starts(number_text(memory->freq_hz, 3).text, word) ||
           text_starts(number_text(memory->freq_hz, 6).text, word);
}

bool memory_matches(const struct memory_list *list, const struct memory *memory, const char *filter)
{
    char words[256];
    char *rest = NULL;
    text_copy(words, sizeof words, filter);
    for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        if (!matches_word(list, memory, word)) {
            return false;
        }
    }
    return true;
}

struct entry {
    struct memory *memory;
    const char *name;
};

static int compare_identities(const struct entry *a, const struct entry *b)
{
    int64_t apart_hz = a->memory->freq_hz - b->memory->freq_hz;
    return apart_hz ? (int)clamp_i64(apart_hz, -1, 1) : strcmp(a->name, b->name);
}

/* Equals stay in the order of their list. */
static int by_identity(const void *left, const void *right)
{
    const struct entry *a = left;
    const struct entry *b = right;
    int order = compare_identities(a, b);
    return order ? order : (int)(a->memory - b->memory);
}

/* The list's memories that have no number, or one that is not `taken`, in order of identity. */
static struct entry *sort_unclaimed(const struct memory_list *list, const bool *taken,
                                    size_t *count)
{
    struct entry *sorted = must_resize(NULL, list->count + 1, sizeof *sorted);
    *count = 0;
    for (size_t i = 0; i < list->count; i++) {
        struct memory *memory = &list->items[i];
        if (memory->number == MEMORY_UNNUMBERED || !taken[memory->number]) {
            sorted[(*count)++] = (struct entry){memory, memory_name(list, memory)};
        }
    }
    qsort(sorted, *count, sizeof *sorted, by_identity);
    return sorted;
}

/* So that a file without numbers, imported twice, is not in the list twice. */
static void number_by_identity(const struct memory_list *list, struct memory_list *incoming,
                               const bool *taken)
{
    size_t new_count = 0;
    size_t old_count = 0;
    struct entry *news = sort_unclaimed(incoming, taken, &new_count);
    struct entry *olds = new_count ? sort_unclaimed(list, taken, &old_count) : NULL;
    for (size_t n = 0, o = 0; n < new_count && o < old_count;) {
        int order = compare_identities(&news[n], &olds[o]);
        if (order == 0) {
            news[n].memory->number = olds[o].memory->number;
        }
        n += order <= 0;
        o += order >= 0;
    }
    free(news);
    free(olds);
}

static void mark_taken(const struct memory_list *list, bool *taken)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].number != MEMORY_UNNUMBERED) {
            taken[list->items[i].number] = true;
        }
    }
}

static bool give_numbers(const struct memory_list *list, struct memory_list *incoming)
{
    bool *taken = must_alloc(MEMORY_LAST_NUMBER + 2);
    mark_taken(incoming, taken);
    if (list->count > 0) {
        number_by_identity(list, incoming, taken);
    }
    mark_taken(list, taken);
    int32_t last = 0;
    for (size_t i = 0; i < incoming->count && last <= MEMORY_LAST_NUMBER; i++) {
        if (incoming->items[i].number == MEMORY_UNNUMBERED) {
            while (taken[++last]) {
            }
            incoming->items[i].number = last;
        }
    }
    free(taken);
    return last <= MEMORY_LAST_NUMBER;
}

static bool same_memory(const struct memory_list *list, const struct memory *a,
                        const struct memory *b)
{
    return a->freq_hz == b->freq_hz && a->mode == b->mode && a->filter_hz == b->filter_hz &&
           a->duplex == b->duplex && a->duplex_hz == b->duplex_hz && a->skip == b->skip &&
           a->tone_tenths_hz == b->tone_tenths_hz && a->tone_squelch == b->tone_squelch &&
           same_text(memory_name(list, a), memory_name(list, b)) &&
           same_text(kept_cells(list, a), kept_cells(list, b)) &&
           same_text(memory_comment(list, a), memory_comment(list, b));
}

bool memory_merge(struct memory_list *list, struct memory_list *incoming,
                  struct memory_tally *tally, struct error *error)
{
    *tally = (struct memory_tally){0};
    if (!give_numbers(list, incoming)) {
        return FAIL(error, FAIL_INVALID,
                    "The memories would pass the limit of number %d. Delete some first.",
                    MEMORY_LAST_NUMBER);
    }
    size_t old_count = list->count;
    for (size_t i = 0; i < incoming->count; i++) {
        struct memory memory = incoming->items[i];
        memory.name_at = memory_keep_text(list, memory_name(incoming, &memory));
        memory.comment_at = memory_keep_text(list, memory_comment(incoming, &memory));
        memory.kept_at = memory_keep_exactly(list, kept_cells(incoming, &memory));
        struct memory *old = memory_at(
            &(struct memory_list){.items = list->items, .count = old_count}, memory.number);
        if (old) {
            if (same_memory(list, old, &memory)) {
                tally->unchanged++;
            } else {
                tally->replaced++;
            }
            *old = memory;
        } else {
            tally->added++;
            memory_append(list, &memory);
        }
    }
    memory_sort(list);
    return true;
}

void memory_describe(const struct memory_list *list, const struct memory *memory, struct buf *out)
{
    const char *name = memory_name(list, memory);
    buf_printf(out, "%d", memory->number);
    if (*name) {
        buf_printf(out, " '%s'", name);
    }
    buf_printf(out, " (%s kHz", number_brief(memory->freq_hz, 3).text);
    if (memory->mode != MEMORY_NO_MODE) {
        buf_printf(out, " %s", memory_modes[memory->mode].name);
    }
    buf_add_char(out, ')');
}

void memory_pack(struct memory_list *list, struct buf parts[MEMORY_PARTS])
{
    parts[0] = buf_wrap(list->items, list->count * sizeof *list->items);
    parts[1] = list->texts;
    *list = (struct memory_list){0};
}

void memory_unpack(struct memory_list *list, struct buf parts[MEMORY_PARTS])
{
    size_t count = parts[0].length / sizeof *list->items;
    *list = (struct memory_list){.items = (void *)buf_take(&parts[0]).data,
                                 .count = count,
                                 .capacity = count,
                                 .texts = buf_take(&parts[1])};
}
