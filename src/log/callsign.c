#include "log/callsign.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

void calls_make_upper(char *text)
{
    for (; *text; text++) {
        *text = text_upper(*text);
    }
}

struct call_sign calls_fold(const char *text)
{
    struct call_sign sign;
    text_copy(sign.text, sizeof sign.text, text);
    calls_make_upper(sign.text);
    return sign;
}

bool calls_parse(const char *text, struct call_sign *sign, struct error *error)
{
    size_t letters = 0;
    size_t digits = 0;
    size_t length = 0;
    for (; text_is_letter(text[length]) || text_is_digit(text[length]) || text[length] == '/';
         length++) {
        letters += text_is_letter(text[length]);
        digits += text_is_digit(text[length]);
    }
    /* RAEM and its like have no digit. */
    if (text[length] || length < (digits ? 3 : 4) || length >= CALL_SIZE || letters == 0 ||
        text[0] == '/' || text[length - 1] == '/') {
        return FAIL(error, FAIL_INVALID,
                    "'%s' is not a call sign. Write it like G0XXX or EA8/G0XXX/P.", text);
    }
    *sign = calls_fold(text);
    return true;
}

bool calls_is_complete(const char *text)
{
    size_t seen = 0; /* of a letter, a digit and a letter, in this order */
    for (; text_is_letter(*text) || text_is_digit(*text) || *text == '/'; text++) {
        seen += seen == 1 ? text_is_digit(*text) : seen < 3 && text_is_letter(*text);
    }
    return !*text && seen == 3;
}

static uint64_t traits_of(const char *text)
{
    uint64_t traits = 0;
    for (; *text; text++) {
        if (text[0] != '?') {
            traits |= UINT64_C(1) << ((uint8_t)text[0] % 64);
        }
        if (text[0] != '?' && text[1] != '?' && text[1]) {
            traits |= UINT64_C(1) << (((uint8_t)text[0] * 11U + (uint8_t)text[1]) % 64);
        }
    }
    return traits;
}

bool calls_make_room(struct calls *calls)
{
    size_t wanted = calls->count + 1;
    struct call_sign *signs = try_grow(calls->signs, wanted, &calls->sign_capacity, sizeof *signs);
    calls->signs = signs ? signs : calls->signs;
    uint64_t *traits = try_grow(calls->traits, wanted, &calls->trait_capacity, sizeof *traits);
    calls->traits = traits ? traits : calls->traits;
    return signs && traits;
}

void calls_put(struct calls *calls, size_t index, const struct call_sign *sign)
{
    if (index == calls->count) {
        if (!calls_make_room(calls)) {
            out_of_memory();
        }
        calls->count++;
    }
    calls->signs[index] = *sign;
    calls->traits[index] = traits_of(sign->text);
}

void calls_remove(struct calls *calls, size_t index)
{
    size_t after = --calls->count - index;
    memmove(calls->signs + index, calls->signs + index + 1, after * sizeof *calls->signs);
    memmove(calls->traits + index, calls->traits + index + 1, after * sizeof *calls->traits);
}

void calls_free(struct calls *calls)
{
    free(calls->signs);
    free(calls->traits);
    *calls = (struct calls){0};
}

void calls_pack(struct calls *calls, struct buf parts[CALLS_PARTS])
{
    parts[0] = buf_wrap(calls->signs, calls->count * sizeof *calls->signs);
    parts[1] = buf_wrap(calls->traits, calls->count * sizeof *calls->traits);
    *calls = (struct calls){0};
}

void calls_unpack(struct calls *calls, struct buf parts[CALLS_PARTS])
{
    size_t count = parts[0].length / sizeof *calls->signs;
    *calls = (struct calls){.signs = (void *)buf_take(&parts[0]).data,
                            .traits = (void *)buf_take(&parts[1]).data,
                            .count = count,
                            .sign_capacity = count,
                            .trait_capacity = count};
}

bool calls_previous(const struct calls *calls, const char *call, size_t *index)
{
    uint64_t traits = traits_of(call);
    for (size_t i = *index; i-- > 0;) {
        if (calls->traits[i] == traits && strcmp(calls->signs[i].text, call) == 0) {
            *index = i;
            return true;
        }
    }
    return false;
}

static bool begins_with(const char *call, const char *part)
{
    while (*call && (*call == *part || *part == '?')) {
        call++;
        part++;
    }
    return !*part;
}

static bool contains(const char *call, const char *part)
{
    while (*call && !begins_with(call, part)) {
        call++;
    }
    return *call != '\0';
}

static void offer(struct matches *matches, const struct call_sign *sign)
{
    for (size_t i = 0; i < matches->count; i++) {
        if (strcmp(matches->signs[i].text, sign->text) == 0) {
            return;
        }
    }
    matches->signs[matches->count++] = *sign;
}

void calls_match(const struct calls *calls, const char *part, struct matches *matches)
{
    uint64_t traits = traits_of(part);
    size_t exact = calls->count;
    if (matches->count < MATCH_LIMIT && calls_previous(calls, part, &exact)) {
        offer(matches, &calls->signs[exact]);
    }
    for (size_t i = 0; i < calls->count && matches->count < MATCH_LIMIT; i++) {
        if ((calls->traits[i] & traits) == traits && contains(calls->signs[i].text, part)) {
            offer(matches, &calls->signs[i]);
        }
    }
}

/* Whether one character is changed, added or missing, or two neighbours are swapped. */
static bool is_one_off(const char *a, const char *b)
{
    while (*a && *a == *b) {
        a++;
        b++;
    }
    if (!*a || !*b) {
        return strlen(a) + strlen(b) == 1;
    }
    return strcmp(a + 1, b + 1) == 0 || strcmp(a + 1, b) == 0 || strcmp(a, b + 1) == 0 ||
           (a[0] == b[1] && a[1] == b[0] && strcmp(a + 2, b + 2) == 0);
}

/* One such slip takes away no more traits than that. */
static bool has_at_most_three(uint64_t traits)
{
    traits &= traits - 1;
    traits &= traits - 1;
    return (traits & (traits - 1)) == 0;
}

static bool is_likelier(const struct likely_call *a, const struct likely_call *b)
{
    if (a->likeness != b->likeness) {
        return a->likeness < b->likeness;
    }
    return a->list == b->list && strlen(a->sign.text) < strlen(b->sign.text);
}

/* The lists must be offered in their order. */
static void rank(struct likely_calls *likely, const struct likely_call *found)
{
    size_t place = likely->count;
    while (place > 0 && is_likelier(found, &likely->calls[place - 1])) {
        place--;
    }
    if (place == MATCH_LIMIT) {
        return;
    }
    for (size_t i = 0; i < place; i++) {
        if (strcmp(likely->calls[i].sign.text, found->sign.text) == 0) {
            return;
        }
    }
    likely->count += likely->count < MATCH_LIMIT;
    memmove(likely->calls + place + 1, likely->calls + place,
            (likely->count - 1 - place) * sizeof *found);
    likely->calls[place] = *found;
}

static enum likeness likeness_of_container(const char *call, const char *part)
{
    if (strcmp(call, part) == 0) {
        return LIKE_SAME;
    }
    return begins_with(call, part) ? LIKE_BEGINS : LIKE_CONTAINS;
}

/* The first entry from `from` on whose traits allow it to contain the part, or with `near` to be
 * one character off; or the count. Nearly all the time of a search is spent here. */
static size_t next_candidate(const struct calls *calls, size_t from, uint64_t traits, bool near)
{
    const uint64_t *all = calls->traits;
    size_t count = calls->count;
    while (from < count && (all[from] & traits) != traits &&
           !(near && has_at_most_three(all[from] & ~traits) &&
             has_at_most_three(traits & ~all[from]))) {
        from++;
    }
    return from;
}

void calls_rank(const struct calls *const *lists, size_t list_count, const char *part,
                struct likely_calls *likely)
{
    uint64_t traits = traits_of(part);
    bool near = calls_is_complete(part);
    likely->count = 0;
    for (size_t list = 0; list < list_count; list++) {
        const struct calls *calls = lists[list];
        for (size_t i = 0; (i = next_candidate(calls, i, traits, near)) < calls->count; i++) {
            const struct call_sign *sign = &calls->signs[i];
            if (contains(sign->text, part)) {
                rank(likely,
                     &(struct likely_call){*sign, likeness_of_container(sign->text, part), list});
            } else if (near && is_one_off(sign->text, part)) {
                rank(likely, &(struct likely_call){*sign, LIKE_ONE_OFF, list});
            }
        }
    }
}

bool calls_read_list(struct calls *calls, char *text, struct error *error)
{
    size_t odd = 0;
    for (char *line; (line = text_next_line(&text));) {
        struct call_sign sign;
        line[strcspn(line, "#!")] = '\0';
        line = text_trim(line);
        if (!*line || !calls_parse(line, &sign, error)) {
            odd += *line != '\0';
        } else if (calls_make_room(calls)) {
            calls_put(calls, calls->count, &sign);
        } else {
            return error_no_memory(error);
        }
    }
    return calls->count > odd ||
           FAIL(error, FAIL_INVALID, "This is not a list of calls, one a line, like MASTER.SCP.");
}
