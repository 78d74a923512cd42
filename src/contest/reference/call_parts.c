#include "contest/reference/call_parts.h"

#include <string.h>

#include "base/text.h"

#define DIGITS "0123456789"

/* A part after the call that tells of power, licence or occasion: /P, /QRP, /AG, /YOTA, /70. */
static bool says_no_place(const char *part)
{
    static const char *const tags[] = {"AE", "AG", "KT", "LH"};
    size_t length = strlen(part);
    for (size_t i = 0; i < COUNT_OF(tags); i++) {
        if (strcmp(part, tags[i]) == 0) {
            return true;
        }
    }
    if (length == 1) {
        return !strchr("FGIKNW", *part); /* Those are countries. */
    }
    return strspn(part, DIGITS) == length || (length > 2 && !strpbrk(part, DIGITS));
}

/* A call ends in letters after a digit, but so do the prefixes of some islands. */
static bool looks_like_prefix(const char *part)
{
    static const char *const islands[] = {"CE0", "PY0", "VK0", "VK9", "VP2"};
    size_t length = strlen(part);
    for (size_t i = 0; length == 4 && i < COUNT_OF(islands); i++) {
        if (text_starts(part, islands[i])) {
            return true;
        }
    }
    return length < 3 || text_is_digit(part[length - 1]);
}

static bool is_designator(const char *part, const char *other)
{
    if (looks_like_prefix(part) != looks_like_prefix(other)) {
        return looks_like_prefix(part);
    }
    return strlen(part) < strlen(other);
}

static void take_place(struct call_parts *parts, const char *part)
{
    if (is_designator(part, parts->home.text)) {
        parts->designator = calls_fold(part);
    } else if (!*parts->designator.text) {
        parts->designator = parts->home;
        parts->home = calls_fold(part);
    }
}

struct call_parts call_parts_split(const char *call)
{
    struct call_sign copy = calls_fold(call);
    char *rest = copy.text;
    struct call_parts parts = {.home = calls_fold(strsep(&rest, "/"))};
    for (const char *part = NULL; (part = strsep(&rest, "/"));) {
        /* In F/RAEM the second part is the call, although it has no digit. */
        bool is_call = looks_like_prefix(parts.home.text) && strlen(part) > 3;
        if (strcmp(part, "MM") == 0) {
            parts.maritime = true;
        } else if (strcmp(part, "AM") == 0) {
            parts.aeronautical = true;
        } else if (text_is_digit(part[0]) && !part[1]) {
            parts.district = part[0];
        } else if (is_call || !says_no_place(part)) {
            take_place(&parts, part);
        }
    }
    return parts;
}

/* A digit that comes first is part of the country's letters, as in 9A. Returns 0 for no other. */
static size_t last_digit(const char *text)
{
    size_t at = strlen(text);
    while (at > 0 && !text_is_digit(text[at])) {
        at--;
    }
    return at;
}

void call_parts_cut_to_district(struct call_sign *call, char digit)
{
    size_t at = last_digit(call->text);
    if (at > 0 && call->text[at] != digit) {
        call->text[at] = digit;
        call->text[at + 1] = '\0';
    }
}

struct call_sign call_parts_wpx_prefix(const char *call)
{
    struct call_parts parts = call_parts_split(call);
    struct call_sign prefix = *parts.designator.text ? parts.designator : parts.home;
    size_t at = last_digit(prefix.text);
    if (at == 0 && *prefix.text) {
        at = prefix.text[1] ? 2 : 1;
        prefix.text[at] = '0';
    }
    prefix.text[at + 1] = '\0';
    if (parts.district) {
        call_parts_cut_to_district(&prefix, parts.district);
    }
    return prefix;
}
