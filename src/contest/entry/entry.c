#include "contest/entry/entry.h"

#include <string.h>

#include "base/text.h"
#include "radio/frequency.h"

const char *entry_text(const struct entry *entry, int at)
{
    return at == AT_CALL ? entry->call.text : entry->received.values[at].text;
}

static char *current(struct entry *entry)
{
    return entry->at == AT_CALL ? entry->call.text : entry->received.values[entry->at].text;
}

static size_t current_size(const struct entry *entry)
{
    return entry->at == AT_CALL ? CALL_SIZE : ADIF_VALUE_SIZE;
}

bool entry_is_empty(const struct entry *entry)
{
    for (int at = AT_CALL; at < FIELD_LIMIT; at++) {
        if (*entry_text(entry, at)) {
            return false;
        }
    }
    return true;
}

bool entry_is_filled_in(const struct entry *entry, int at)
{
    return at != AT_CALL && (entry->filled & BIT(at));
}

bool entry_holds_mode(const struct entry *entry, enum mode *mode)
{
    *mode = control_mode_by_name(entry->call.text);
    return *mode != MODE_UNKNOWN || text_equal(entry->call.text, "SSB");
}

bool entry_holds_frequency(const struct entry *entry)
{
    const char *text = entry->call.text;
    return frequency_is_meant(text) && text[strspn(text, "0123456789.,")] == '\0';
}

void entry_go(struct entry *entry, int at)
{
    entry->at = at;
    entry->cursor = strlen(current(entry));
    entry->moved_by_enter = entry->finishing_call = false;
    entry->word = (struct entry_word){WORD_NONE};
}

void entry_arrive(struct entry *entry, int at)
{
    const char *query = at == AT_CALL ? strchr(entry->call.text, '?') : NULL;
    entry_go(entry, at);
    entry->word.stage = WORD_AWAITED;
    if (query) {
        entry->cursor = (size_t)(query + 1 - entry->call.text);
    }
}

/* From now on the field holds the operator's own value, and earlier words no longer move. */
static void note_edit(struct entry *entry)
{
    entry->word = (struct entry_word){WORD_NONE};
    if (entry->at != AT_CALL) {
        entry->filled &= ~BIT(entry->at);
        entry->emptied |= *current(entry) ? 0 : BIT(entry->at);
        entry->accepted = true;
        entry->words.count = entry->sorted = 0;
    }
}

void entry_fill(struct entry *entry, const char *text)
{
    text_copy(current(entry), current_size(entry), text);
    entry_go(entry, entry->at);
    note_edit(entry);
    entry->warned = false;
}

void entry_expect(struct entry *entry, const struct expected_exchange *expected)
{
    for (int at = 0; at < (int)expected->contest->field_count; at++) {
        struct adif_value *value = &entry->received.values[at];
        bool wanted = (expected->lasting & ~entry->emptied) & BIT(at);
        const char *text = wanted ? expected->likely.values[at].text : "";
        if ((*value->text && !entry_is_filled_in(entry, at)) || strcmp(value->text, text) == 0) {
            continue;
        }
        text_copy(value->text, sizeof value->text, text);
        entry->filled = wanted ? entry->filled | BIT(at) : entry->filled & ~BIT(at);
        entry->cursor = at == entry->at ? strlen(text) : entry->cursor;
    }
}

int entry_neighbour(const struct entry *entry, const struct contest *contest, int direction,
                    bool with_reports)
{
    int places = (int)contest->field_count + 1;
    int at = entry->at;
    do {
        at = (at + 1 + direction + places) % places - 1;
    } while (at != AT_CALL && !with_reports && contest->fields[at].kind == FIELD_REPORT);
    return at;
}

static void remove_before_cursor(struct entry *entry, size_t length)
{
    char *end = current(entry) + entry->cursor;
    memmove(end - length, end, strlen(end) + 1);
    entry->cursor -= length;
}

static void begin_word_in_call(struct entry *entry)
{
    if (entry->cursor > 0 && entry->call.text[entry->cursor - 1] == '?') {
        remove_before_cursor(entry, 1);
    }
    entry->word = (struct entry_word){WORD_BEGUN, .start = entry->cursor};
}

/* A word that is appended to the call is its suffix, until it shows itself to be a whole call. */
static void replace_call_by_word(struct entry *entry)
{
    struct call_sign before = entry->call;
    const char *word = entry->call.text + entry->word.start;
    before.text[entry->word.start] = '\0';
    if (entry->word.start > 0 && !entry->call.text[entry->cursor] && *word != '/' &&
        word[-1] != '/' && calls_is_complete(word) &&
        (calls_is_complete(before.text) || strstr(word, before.text))) {
        entry->call = calls_fold(word);
        entry->cursor = strlen(entry->call.text);
        entry->word.start = 0;
    }
}

static bool begins_word_in_exchange(const struct entry *entry,
                                    const struct expected_exchange *expected)
{
    const char *text = entry_text(entry, entry->at);
    return !text[entry->cursor] &&
           (!*text || entry_is_filled_in(entry, entry->at) ||
            (entry->word.stage == WORD_AWAITED && exchange_words_any_order(expected)));
}

static void begin_word_in_exchange(struct entry *entry)
{
    entry->word = (struct entry_word){.stage = WORD_BEGUN};
    if (!entry_is_filled_in(entry, entry->at)) {
        entry->word.covered = entry->received.values[entry->at];
    }
    entry->filled &= ~BIT(entry->at);
    entry->accepted = true;
    remove_before_cursor(entry, entry->cursor);
}

static void uncover(struct entry *entry)
{
    entry->received.values[entry->at] = entry->word.covered;
    entry_arrive(entry, entry->at);
}

static void prepare_to_type(struct entry *entry, const struct expected_exchange *expected)
{
    entry->warned = entry->moved_by_enter = false;
    if (entry->word.stage == WORD_BEGUN) {
        return;
    }
    if (entry->at == AT_CALL && entry->word.stage == WORD_AWAITED) {
        begin_word_in_call(entry);
    } else if (entry->at != AT_CALL && begins_word_in_exchange(entry, expected)) {
        begin_word_in_exchange(entry);
    } else {
        note_edit(entry);
    }
}

void entry_type(struct entry *entry, const struct expected_exchange *expected,
                const char *character)
{
    bool free_text =
        entry->at != AT_CALL && contest_is_free_text(expected->contest->fields[entry->at].kind);
    bool usable = free_text ? adif_can_hold(ENCODING_UTF8, character)
                            : contest_is_made_of(character, entry->at == AT_CALL ? "/?.," : "/+-.");
    char *text = current(entry);
    size_t length = strlen(character);
    if (!usable || strlen(text) + length >= current_size(entry)) {
        return;
    }
    prepare_to_type(entry, expected);
    char *at = text + entry->cursor;
    memmove(at + length, at, strlen(at) + 1);
    for (size_t i = 0; i < length; i++) {
        at[i] = character[i];
    }
    if (!free_text) {
        *at = text_upper(*at);
    }
    entry->cursor += length;
    if (entry->at == AT_CALL && entry->word.stage == WORD_BEGUN) {
        replace_call_by_word(entry);
    }
}

static unsigned typed_fields(const struct entry *entry)
{
    unsigned fields = 0;
    for (int at = 0; at < FIELD_LIMIT; at++) {
        fields |= *entry_text(entry, at) ? BIT(at) : 0;
    }
    return fields & ~entry->filled;
}

/* All the words are sorted anew, since a later one can show what an earlier one was. */
static void sort_word(struct entry *entry, const struct expected_exchange *expected,
                      const char *word)
{
    if (!exchange_words_add(&entry->words, word)) {
        entry->words.count = entry->sorted = 0;
        exchange_words_add(&entry->words, word);
    }
    for (int at = 0; at < FIELD_LIMIT; at++) {
        if (entry->sorted & BIT(at)) {
            entry->received.values[at].text[0] = '\0';
        }
    }
    entry->sorted =
        exchange_words_sort(expected, &entry->words, typed_fields(entry), &entry->received);
    entry->filled &= ~entry->sorted;
    entry->cursor = strlen(current(entry));
}

void entry_end_word(struct entry *entry, const struct expected_exchange *expected, bool stays)
{
    if (entry->word.stage != WORD_BEGUN || entry->at == AT_CALL) {
        return;
    }
    size_t field = (size_t)entry->at;
    struct adif_value word = entry->received.values[field];
    bool sorts = exchange_words_any_order(expected) && strlen(word.text) < EXCHANGE_WORD_SIZE &&
                 expected->contest->fields[field].kind != FIELD_REPORT &&
                 !(stays && expected_exchange_allows(expected, field, word.text));
    if (exchange_words_is_call(expected, field, word.text, entry->call.text)) {
        entry->call = calls_fold(word.text);
        uncover(entry);
    } else if (sorts) {
        uncover(entry);
        sort_word(entry, expected, word.text);
    } else {
        note_edit(entry);
    }
}

/* The first field that is empty, or else filled in, or else the one with the cursor. */
static int field_for_next_word(const struct entry *entry, const struct contest *contest)
{
    int found = entry->at;
    for (int at = (int)contest->field_count; at-- > 0;) {
        bool empty = !*entry_text(entry, at) && contest->fields[at].kind != FIELD_REPORT;
        if (empty || (entry_is_filled_in(entry, at) && *entry_text(entry, found))) {
            found = at;
        }
    }
    return found;
}

void entry_space(struct entry *entry, const struct expected_exchange *expected)
{
    const struct contest *contest = expected->contest;
    entry->accepted |= entry->at != AT_CALL;
    if (entry->at != AT_CALL && contest->fields[entry->at].kind == FIELD_TEXT) {
        entry_type(entry, expected, " ");
        return;
    }
    if (entry->moved_by_enter) {
        entry->moved_by_enter = false;
        return;
    }
    if (entry->at != AT_CALL && !*current(entry) && *expected->likely.values[entry->at].text) {
        entry_fill(entry, expected->likely.values[entry->at].text);
    }
    bool had_word = entry->at != AT_CALL && entry->word.stage == WORD_BEGUN;
    entry_end_word(entry, expected, false);
    if (!had_word || entry->word.stage == WORD_NONE) {
        entry_arrive(entry, entry_neighbour(entry, contest, 1, false));
    } else if (exchange_words_any_order(expected)) {
        entry_expect(entry, expected);
        entry_arrive(entry, field_for_next_word(entry, contest));
    }
}

static void step_cursor(struct entry *entry, int direction)
{
    const char *text = current(entry);
    while (direction < 0 ? entry->cursor > 0 : text[entry->cursor] != '\0') {
        entry->cursor += (size_t)direction;
        if (((uint8_t)text[entry->cursor] & 0xC0) != 0x80) {
            break;
        }
    }
}

void entry_move(struct entry *entry, int direction)
{
    step_cursor(entry, direction);
    entry->moved_by_enter = entry->finishing_call = false;
    if (entry->word.stage == WORD_AWAITED || entry->at == AT_CALL) {
        entry->word.stage = WORD_NONE;
    }
}

void entry_move_to_end(struct entry *entry, int direction)
{
    entry->cursor = direction < 0 ? 0 : strlen(current(entry));
    entry_move(entry, direction);
}

void entry_erase(struct entry *entry, int direction)
{
    size_t before = entry->cursor;
    step_cursor(entry, direction);
    size_t length = direction < 0 ? before - entry->cursor : entry->cursor - before;
    if (length == 0) {
        return;
    }
    entry->cursor = direction < 0 ? before : entry->cursor;
    remove_before_cursor(entry, length);
    entry->warned = entry->moved_by_enter = false;
    if (entry->word.stage != WORD_BEGUN || entry->at == AT_CALL) {
        note_edit(entry);
    } else if (!*current(entry)) {
        uncover(entry);
    }
}

bool entry_check_exchange(const struct entry *entry, const struct contest *contest,
                          struct received *received, int *at, struct error *error)
{
    *received = (struct received){0};
    for (*at = 0; *at < (int)contest->field_count; ++*at) {
        const struct contest_field *field = &contest->fields[*at];
        struct adif_value typed = entry->received.values[*at];
        const char *text = text_trim(typed.text);
        if ((*text || field->kind != FIELD_REPORT) &&
            !contest_check(field, text, &received->values[*at], error)) {
            return false;
        }
    }
    *at = entry->at;
    return true;
}

bool entry_check(const struct entry *entry, const struct contest *contest, struct call_sign *call,
                 struct received *received, int *at, struct error *error)
{
    *at = AT_CALL;
    if (!*entry->call.text) {
        return FAIL(error, FAIL_INVALID, "There is no call to log. Type one first.");
    }
    return calls_parse(entry->call.text, call, error) &&
           entry_check_exchange(entry, contest, received, at, error);
}
