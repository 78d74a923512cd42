#include "contest/rulebook/word_sets.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "log/callsign.h"

#define DIGITS "0123456789"
#define ITEM_SIZE 128
#define LARGEST_IN_RANGE 9999

/* The place of the first word that is not before `text`. */
static size_t place_of(const struct word_sets *sets, const char *text)
{
    size_t low = 0;
    for (size_t high = sets->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(sets->words[middle].text, text) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static bool add_word(struct word_sets *sets, word_set set, const char *text, const char *meaning,
                     struct error *error)
{
    struct listed_word word = {.sets = set};
    if (!*text || !text_copy(word.text, WORD_SIZE, text) ||
        !text_copy(word.meaning, WORD_SIZE, meaning)) {
        return FAIL(error, FAIL_INVALID, "'%s' cannot be in a list. Give 1 to %d characters.", text,
                    WORD_SIZE - 1);
    }
    calls_make_upper(word.text);
    calls_make_upper(word.meaning);
    size_t at = place_of(sets, word.text);
    for (; at < sets->count && strcmp(sets->words[at].text, word.text) == 0; at++) {
        if (strcmp(sets->words[at].meaning, word.meaning) == 0) {
            sets->words[at].sets |= set;
            return true;
        }
    }
    if (sets->count == WORD_LIMIT) {
        return FAIL(error, FAIL_INVALID, "A contest's lists hold at most %d words together.",
                    WORD_LIMIT);
    }
    memmove(sets->words + at + 1, sets->words + at, (sets->count++ - at) * sizeof word);
    sets->words[at] = word;
    return true;
}

static bool read_range(const char *item, int64_t *first, int64_t *last)
{
    const char *dash = item + strspn(item, DIGITS);
    return dash > item && *dash == '-' && number_scan(item, 0, first) == dash &&
           number_parse_int(dash + 1, *first, LARGEST_IN_RANGE, last);
}

/* An item that is not the name of a list. */
static bool add_words(struct word_sets *sets, word_set set, const char *item, struct error *error)
{
    int64_t first = 0;
    int64_t last = 0;
    bool good = true;
    if (read_range(item, &first, &last)) {
        for (; good && first <= last; first++) {
            struct short_text number = number_text(first, 0);
            good = add_word(sets, set, number.text, number.text, error);
        }
        return good;
    }
    char copy[ITEM_SIZE];
    text_copy(copy, sizeof copy, item);
    char *rest = copy;
    for (const char *spelling = NULL; good && (spelling = strsep(&rest, "="));) {
        good = add_word(sets, set, spelling, copy, error);
    }
    return good;
}

static bool is_list_name(const char *item)
{
    return *item >= 'a' && *item <= 'z';
}

static word_set list_named(const struct word_sets *sets, const char *name)
{
    for (size_t i = 0; i < sets->set_count; i++) {
        if (strcmp(sets->names[i], name) == 0) {
            return (word_set)1 << i;
        }
    }
    return 0;
}

static bool make_set(struct word_sets *sets, const char *name, word_set *set, struct error *error)
{
    if (sets->set_count == WORD_SET_LIMIT) {
        return FAIL(error, FAIL_INVALID,
                    "A contest has at most %d lists, and the values that a rule spells out count "
                    "as one. Name a list that several rules can share.",
                    WORD_SET_LIMIT);
    }
    *set = (word_set)1 << sets->set_count;
    text_copy(sets->names[sets->set_count++], sizeof sets->names[0], name);
    return true;
}

/* Takes the next item from `*rest`, or returns false at the end. */
static bool next_item(const char **rest, char separator, char item[ITEM_SIZE])
{
    if (!*rest) {
        return false;
    }
    const char *end = strchrnul(*rest, separator);
    text_format(item, ITEM_SIZE, "%.*s", (int)(end - *rest), *rest);
    *rest = *end ? end + 1 : NULL;
    return true;
}

/* A list of rigcon's may begin with the name of another. */
static bool add_shipped(struct word_sets *sets, word_set set, const char *items,
                        struct error *error)
{
    char item[ITEM_SIZE];
    const char *inner = NULL;
    bool good = true;
    while (good && (next_item(&inner, ' ', item) || next_item(&items, ' ', item))) {
        if (is_list_name(item)) {
            inner = word_lists_find(item);
        } else {
            good = add_words(sets, set, item, error);
        }
    }
    return good;
}

static bool need_list(struct word_sets *sets, const char *name, word_set *list, struct error *error)
{
    const char *shipped = word_lists_find(name);
    *list = list_named(sets, name);
    if (*list == 0 && !shipped) {
        return FAIL(error, FAIL_INVALID,
                    "There is no list '%s'. Make it first with 'rule list', or if it is a value, "
                    "write it in capitals.",
                    name);
    }
    return *list != 0 ||
           (make_set(sets, name, list, error) && add_shipped(sets, *list, shipped, error));
}

bool word_sets_add_to_list(struct word_sets *sets, const char *name, const char *item,
                           struct error *error)
{
    word_set set = list_named(sets, name);
    word_set other = 0;
    if (!is_list_name(name) || strlen(name) >= sizeof sets->names[0] || strchr(name, ',')) {
        return FAIL(error, FAIL_INVALID,
                    "'%s' cannot name a list. Use up to %zu characters, and begin in lower case.",
                    name, sizeof sets->names[0] - 1);
    }
    if ((is_list_name(item) && !need_list(sets, item, &other, error)) ||
        ((set = list_named(sets, name)) == 0 && !make_set(sets, name, &set, error))) {
        return false;
    }
    for (size_t i = 0; i < sets->count; i++) {
        sets->words[i].sets |= sets->words[i].sets & other ? set : 0;
    }
    return other != 0 || add_words(sets, set, item, error);
}

bool word_sets_read(struct word_sets *sets, const char *items, word_set *set, struct error *error)
{
    char item[ITEM_SIZE];
    word_set spelled_out = 0;
    bool good = true;
    for (*set = 0; good && next_item(&items, ',', item);) {
        word_set list = 0;
        if (is_list_name(item)) {
            good = need_list(sets, item, &list, error);
        } else {
            good = (spelled_out != 0 || make_set(sets, "", &spelled_out, error)) &&
                   add_words(sets, spelled_out, item, error);
        }
        *set |= list | spelled_out;
    }
    return good;
}

static const struct listed_word *find_word(const struct word_sets *sets, word_set set,
                                           const char *text)
{
    for (size_t at = place_of(sets, text);
         at < sets->count && strcmp(sets->words[at].text, text) == 0; at++) {
        if (sets->words[at].sets & set) {
            return &sets->words[at];
        }
    }
    return NULL;
}

const char *word_sets_find(const struct word_sets *sets, word_set set, const char *word)
{
    while (word[0] == '0' && text_is_digit(word[1])) {
        word++;
    }
    const struct listed_word *found = find_word(sets, set, word);
    size_t digits = strspn(word, DIGITS);
    if (found || digits == 0) {
        return found ? found->meaning : NULL;
    }
    char pattern[WORD_SIZE] = "#";
    bool fits = text_copy(pattern + 1, sizeof pattern - 1, word + digits);
    return fits && find_word(sets, set, pattern) ? word : NULL;
}

const char *word_sets_nearest(const struct word_sets *sets, word_set set, const char *word)
{
    enum { FARTHEST = 2 };
    const char *nearest = NULL;
    int least = 0;
    for (size_t i = 0; i < sets->count; i++) {
        const struct listed_word *listed = &sets->words[i];
        int edits = listed->sets & set && *listed->text != '#' ? text_distance(listed->text, word)
                                                               : FARTHEST + 1;
        /* Of those equally near, one that begins alike is the likelier. */
        int distance = 2 * edits + (*listed->text != *word);
        if (edits <= FARTHEST && (size_t)edits < strlen(word) && (!nearest || distance < least)) {
            nearest = listed->meaning;
            least = distance;
        }
    }
    return nearest;
}

const char *word_sets_next(const struct word_sets *sets, word_set set, size_t *at)
{
    while (*at < sets->count) {
        const struct listed_word *word = &sets->words[(*at)++];
        if ((word->sets & set) && *word->text != '#' && strcmp(word->text, word->meaning) == 0) {
            return word->text;
        }
    }
    return NULL;
}
