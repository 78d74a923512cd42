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

static bool contains(const char *call, const char *part)
{
    for (; *call; call++) {
        size_t same = 0;
        while (call[same] && (call[same] == part[same] || part[same] == '?')) {
            same++;
        }
        if (!part[same]) {
            return true;
        }
    }
    return false;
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
