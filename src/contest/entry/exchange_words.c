#include "contest/entry/exchange_words.h"

#include <string.h>

#include "base/text.h"

#define DIGITS "0123456789"

enum { NEAR_CALL_EDITS = 2 };

/* A word, or a part of one that holds several fields, such as 123A. */
struct piece {
    char text[EXCHANGE_WORD_SIZE];
    unsigned fits; /* BIT(field); just one of them once it is placed, or none if it is dropped */
};

struct sorting {
    const struct expected_exchange *expected;
    unsigned fields; /* this and the next three are BITs of those that take part */
    unsigned open;   /* that take any word */
    unsigned checked;
    unsigned given;
    struct piece pieces[EXCHANGE_WORD_LIMIT * FIELD_LIMIT];
    size_t count;
};

bool exchange_words_add(struct exchange_words *words, const char *text)
{
    bool fits = words->count < EXCHANGE_WORD_LIMIT &&
                text_copy(words->texts[words->count], EXCHANGE_WORD_SIZE, text);
    words->count += fits;
    return fits;
}

static bool is_single(unsigned fields)
{
    return fields != 0 && (fields & (fields - 1)) == 0;
}

static unsigned first_of(unsigned fields)
{
    return fields & ~(fields - 1);
}

static unsigned last_of(unsigned fields)
{
    while (fields != first_of(fields)) {
        fields &= fields - 1;
    }
    return fields;
}

static bool takes_letters(const struct contest_field *field)
{
    return field->kind == FIELD_WORD || field->kind == FIELD_ITU_OR_WORD ||
           contest_is_free_text(field->kind);
}

static void begin_sorting(struct sorting *sorting, const struct expected_exchange *expected)
{
    sorting->expected = expected;
    sorting->fields = sorting->open = sorting->checked = sorting->given = 0;
    sorting->count = 0;
    for (size_t i = 0; i < expected->contest->field_count; i++) {
        const struct contest_field *field = &expected->contest->fields[i];
        if (field->kind != FIELD_REPORT) {
            sorting->fields |= BIT(i);
            sorting->checked |= expected->allowed[i] ? BIT(i) : 0;
            sorting->open |= !expected->allowed[i] && takes_letters(field) ? BIT(i) : 0;
        }
    }
}

bool exchange_words_any_order(const struct expected_exchange *expected)
{
    struct sorting sorting;
    begin_sorting(&sorting, expected);
    for (size_t i = 0; i < expected->contest->field_count; i++) {
        const struct contest_field *field = &expected->contest->fields[i];
        if ((sorting.fields & BIT(i)) && (field->optional || field->kind == FIELD_TEXT)) {
            return false;
        }
    }
    return sorting.checked && !is_single(sorting.fields) && sorting.open == first_of(sorting.open);
}

/* Cut numbers are allowed only with `cut`, since NE and TN are also sections. */
static bool fits(const struct sorting *sorting, size_t field, const char *text, bool cut)
{
    const struct contest_field *rule = &sorting->expected->contest->fields[field];
    if (!(sorting->fields & BIT(field)) ||
        (!takes_letters(rule) && !cut && text[strspn(text, DIGITS)]) ||
        (rule->kind == FIELD_YEAR && strlen(text) != 2)) {
        return false;
    }
    return expected_exchange_allows(sorting->expected, field, text);
}

static unsigned fields_for(const struct sorting *sorting, const char *text, bool cut)
{
    unsigned fields = 0;
    for (size_t field = 0; field < FIELD_LIMIT; field++) {
        fields |= fits(sorting, field, text, cut) ? BIT(field) : 0;
    }
    return fields;
}

static void add_piece(struct sorting *sorting, const char *text, size_t length, unsigned fields)
{
    struct piece *piece = &sorting->pieces[sorting->count++];
    text_format(piece->text, sizeof piece->text, "%.*s", (int)length, text);
    piece->fits = fields;
}

/* The length of the longest start of the text that fits the field. */
static size_t fitting_length(const struct sorting *sorting, size_t field, const char *text)
{
    char start[EXCHANGE_WORD_SIZE];
    text_copy(start, sizeof start, text);
    size_t length = strlen(start);
    while (length > 0 && !fits(sorting, field, start, false)) {
        start[--length] = '\0';
    }
    return length;
}

/* Adds the pieces of a word that runs several neighbouring fields together, if it does. */
static bool add_joined(struct sorting *sorting, const char *word)
{
    size_t before = sorting->count;
    for (size_t first = 0; first < FIELD_LIMIT; first++) {
        const char *rest = word;
        for (size_t field = first; field < FIELD_LIMIT && !(sorting->open & BIT(field)); field++) {
            size_t length = fitting_length(sorting, field, rest);
            /* Nothing tells where one number would end and the next begin. */
            if (length == 0 || (text_is_digit(rest[length - 1]) && text_is_digit(rest[length]))) {
                break;
            }
            add_piece(sorting, rest, length, BIT(field));
            rest += length;
        }
        if (!*rest) {
            return true;
        }
        sorting->count = before;
    }
    return false;
}

static void add_word(struct sorting *sorting, const char *word)
{
    unsigned fields = fields_for(sorting, word, false);
    if ((fields & ~sorting->open) || !add_joined(sorting, word)) {
        bool may_be_cut = !fields && strpbrk(word, DIGITS);
        add_piece(sorting, word, strlen(word),
                  may_be_cut ? fields_for(sorting, word, true) : fields);
    }
}

bool exchange_words_is_call(const struct expected_exchange *expected, size_t field,
                            const char *word, const char *call)
{
    struct sorting sorting;
    begin_sorting(&sorting, expected);
    if (!calls_is_complete(word) || strlen(word) >= CALL_SIZE ||
        contest_is_free_text(expected->contest->fields[field].kind)) {
        return false;
    }
    if (text_equal(word, call)) {
        return true;
    }
    if (exchange_words_any_order(expected)) {
        add_word(&sorting, word);
        return !(sorting.pieces[0].fits & ~sorting.open);
    }
    /* A locator looks like a call, and so does a prefix such as VP2E that is given as a place. */
    if (sorting.open & BIT(field)) {
        return text_distance(word, call) <= NEAR_CALL_EDITS && !text_starts(call, word);
    }
    return !expected_exchange_allows(expected, field, word);
}

/* The fields for which the pieces in this range are meant; with `surely`, beyond doubt. */
static unsigned claimed(const struct sorting *sorting, size_t from, size_t to, bool surely)
{
    unsigned fields = 0;
    for (size_t i = from; i < to; i++) {
        unsigned fitting = sorting->pieces[i].fits;
        fields |= !surely || is_single(fitting) ? fitting : 0;
    }
    return fields;
}

/* A whole exchange in its proper order is read so, whatever else its words could mean. */
static void place_in_order(struct sorting *sorting)
{
    size_t count = 0;
    for (size_t field = 0; field < FIELD_LIMIT; field++) {
        if (!(sorting->fields & BIT(field))) {
            continue;
        }
        const struct piece *piece = count < sorting->count ? &sorting->pieces[count++] : NULL;
        if (!piece || !expected_exchange_allows(sorting->expected, field, piece->text)) {
            return;
        }
    }
    unsigned left = sorting->fields;
    for (size_t i = 0; i < count; i++, left &= left - 1) {
        sorting->pieces[i].fits = first_of(left);
    }
}

static unsigned field_with_nearest(const struct sorting *sorting, const char *text)
{
    unsigned best = 0;
    int least = 0;
    for (size_t field = 0; field < FIELD_LIMIT && text_is_letter(*text); field++) {
        const char *nearest = expected_exchange_nearest(sorting->expected, field, text);
        if (nearest && (!best || text_distance(nearest, text) <= least)) {
            best = BIT(field);
            least = text_distance(nearest, text);
        }
    }
    return best;
}

/* A word that no list has goes where it will draw a warning, rather than over a good value. */
static void place_unlisted(struct sorting *sorting, size_t index)
{
    struct piece *piece = &sorting->pieces[index];
    unsigned before = sorting->given | claimed(sorting, 0, index, false);
    unsigned wanting = sorting->fields & ~before;
    if (piece->fits == 0) {
        unsigned nearest = field_with_nearest(sorting, piece->text);
        unsigned otherwise = wanting ? first_of(wanting) : last_of(sorting->fields);
        piece->fits = nearest ? nearest : otherwise;
    } else if (piece->fits == sorting->open && (before & sorting->open) &&
               (wanting & sorting->checked)) {
        piece->fits = first_of(wanting & sorting->checked);
    }
}

/* A number before the precedence is the serial number, and one before the section is the check. */
static unsigned field_before_next(const struct sorting *sorting, size_t index)
{
    unsigned next = index + 1 < sorting->count ? sorting->pieces[index + 1].fits : 0;
    return is_single(next) ? (next >> 1) & sorting->pieces[index].fits : 0;
}

static unsigned choose_among_free(const struct sorting *sorting, size_t index, unsigned free)
{
    const struct piece *piece = &sorting->pieces[index];
    for (size_t field = 0; field < FIELD_LIMIT; field++) {
        if ((free & BIT(field)) &&
            text_equal(piece->text, sorting->expected->likely.values[field].text)) {
            return BIT(field);
        }
    }
    unsigned listed = free & sorting->checked & ~claimed(sorting, index + 1, sorting->count, false);
    return first_of(listed ? listed : free);
}

static void place_doubtful(struct sorting *sorting, size_t index)
{
    struct piece *piece = &sorting->pieces[index];
    unsigned free = piece->fits & ~(sorting->given | claimed(sorting, 0, sorting->count, true));
    if (free) {
        piece->fits = choose_among_free(sorting, index, free);
    } else {
        unsigned by_neighbour = field_before_next(sorting, index);
        piece->fits = by_neighbour ? by_neighbour : last_of(piece->fits);
    }
}

static void place_all(struct sorting *sorting)
{
    if (!sorting->given) {
        place_in_order(sorting);
    }
    for (size_t i = 0; i < sorting->count; i++) {
        place_unlisted(sorting, i);
    }
    for (size_t i = 0; i < sorting->count; i++) {
        unsigned field = field_before_next(sorting, i);
        unsigned earlier = claimed(sorting, 0, i, true);
        unsigned later = claimed(sorting, i + 1, sorting->count, true);
        /* It displaces an earlier word only if its neighbour is a repeat too. */
        bool is_taken = (field & later) || ((field & earlier) && !((field << 1) & earlier));
        if (field && !is_taken) {
            sorting->pieces[i].fits = field;
        }
    }
    for (size_t i = 0; i < sorting->count; i++) {
        if (!is_single(sorting->pieces[i].fits)) {
            place_doubtful(sorting, i);
        }
    }
}

unsigned exchange_words_sort(const struct expected_exchange *expected,
                             const struct exchange_words *words, unsigned given,
                             struct received *received)
{
    struct sorting sorting;
    begin_sorting(&sorting, expected);
    sorting.given = given & sorting.fields;
    for (size_t i = 0; i < words->count; i++) {
        add_word(&sorting, words->texts[i]);
    }
    place_all(&sorting);
    for (size_t i = 0; i < sorting.count; i++) {
        for (size_t field = 0; field < FIELD_LIMIT; field++) {
            if (sorting.pieces[i].fits == BIT(field)) {
                text_copy(received->values[field].text, ADIF_VALUE_SIZE, sorting.pieces[i].text);
            }
        }
    }
    return claimed(&sorting, 0, sorting.count, true);
}

static bool is_all_allowed(const struct expected_exchange *expected,
                           const struct received *received)
{
    for (size_t field = 0; field < expected->contest->field_count; field++) {
        if (expected->allowed[field] &&
            !expected_exchange_allows(expected, field, received->values[field].text)) {
            return false;
        }
    }
    return true;
}

/* Reports come first, as they do on the air. */
static bool parse_sorted(const struct expected_exchange *expected, const char *const *words,
                         size_t count, struct call_sign *call, struct received *received,
                         struct error *error)
{
    const struct contest *contest = expected->contest;
    struct exchange_words rest = {0};
    struct received sorted = {0};
    size_t used = 0;
    for (size_t field = 0; field < contest->field_count && used < count; field++) {
        if (contest->fields[field].kind == FIELD_REPORT) {
            text_copy(sorted.values[field].text, ADIF_VALUE_SIZE, words[used++]);
        }
    }
    for (; used < count; used++) {
        if (exchange_words_is_call(expected, contest->field_count - 1, words[used], call->text)) {
            *call = calls_fold(words[used]);
        } else if (!exchange_words_add(&rest, words[used])) {
            return FAIL(error, FAIL_INVALID,
                        "An exchange has at most %d words of up to %d characters.",
                        EXCHANGE_WORD_LIMIT, EXCHANGE_WORD_SIZE - 1);
        }
    }
    exchange_words_sort(expected, &rest, 0, &sorted);
    for (size_t field = 0; field < contest->field_count; field++) {
        if (!contest_check(&contest->fields[field], sorted.values[field].text,
                           &received->values[field], error)) {
            return false;
        }
    }
    return true;
}

bool exchange_words_parse(const struct expected_exchange *expected, const char *const *words,
                          size_t count, struct call_sign *call, struct received *received,
                          struct error *error)
{
    bool in_order = contest_parse(expected->contest, words, count, received, error);
    if (!exchange_words_any_order(expected) || (in_order && is_all_allowed(expected, received))) {
        return in_order;
    }
    struct call_sign corrected = *call;
    struct received sorted = {0};
    if (parse_sorted(expected, words, count, &corrected, &sorted, error) &&
        (!in_order || is_all_allowed(expected, &sorted))) {
        *call = corrected;
        *received = sorted;
        return true;
    }
    return in_order;
}
