#include "server/rigctld/parser.h"

#include <string.h>

#include "base/text.h"
#include "server/rigctld/client_vfo.h"
#include "server/rigctld/verbs.h"

enum { TLS_HANDSHAKE = 0x16, SHORTEST_METHOD = 3 };

struct cursor {
    const char *at;
    const char *end;
};

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static bool is_space(char c)
{
    return is_blank(c) || c == '\n' || c == '\r' || c == '\0';
}

/* Each of these returns false if the input ran out. */
static bool skip(struct cursor *cursor, bool (*skips)(char))
{
    while (cursor->at < cursor->end && skips(*cursor->at)) {
        cursor->at++;
    }
    return cursor->at < cursor->end;
}

static bool is_in_line(char c)
{
    return c != '\n' && c != '\r';
}

static bool is_in_word(char c)
{
    return !is_space(c);
}

/* A word too long for its place becomes one that nothing accepts. */
static bool take_word(struct cursor *cursor, char word[REQUEST_WORD_SIZE])
{
    const char *start = cursor->at;
    bool whole = skip(cursor, is_in_word);
    size_t length = (size_t)(cursor->at - start);
    if (length < REQUEST_WORD_SIZE) {
        memcpy(word, start, length);
        word[length] = '\0';
    } else {
        text_copy(word, REQUEST_WORD_SIZE, "...");
    }
    return whole;
}

static bool take_line(struct cursor *cursor, struct request *request)
{
    if (cursor->at < cursor->end && *cursor->at == ' ') {
        cursor->at++;
    }
    request->line = cursor->at;
    bool whole = skip(cursor, is_in_line);
    request->line_length = (size_t)(cursor->at - request->line);
    return whole;
}

/* The name is optional in either mode, so a command without words looks for it on its own line. */
static bool take_vfo(struct cursor *cursor, bool vfo_mode, struct request *request)
{
    struct cursor ahead = *cursor;
    bool alone = request->verb->words == 0;
    if (alone && ahead.at == ahead.end) {
        return !vfo_mode;
    }
    if (alone && !is_blank(*ahead.at)) {
        return true;
    }
    if (!skip(&ahead, alone ? is_blank : is_space) || !take_word(&ahead, request->vfo)) {
        return false;
    }
    if (client_vfo_is_name(request->vfo)) {
        *cursor = ahead;
    } else {
        request->vfo[0] = '\0';
    }
    return true;
}

static bool take_arguments(struct cursor *cursor, bool vfo_mode, struct request *request)
{
    const struct verb *verb = request->verb;
    if (!verb) {
        return skip(cursor, is_in_line); /* Its arguments must not pass for commands. */
    }
    if (verb->flags & VERB_LINE) {
        return take_line(cursor, request);
    }
    if ((verb->flags & VERB_VFO) && !take_vfo(cursor, vfo_mode, request)) {
        return false;
    }
    for (size_t i = 0; i < verb->words; i++) {
        if (!skip(cursor, is_space) || !take_word(cursor, request->words[i])) {
            return false;
        }
        if ((verb->flags & VERB_LISTS) && strcmp(request->words[0], "?") == 0) {
            break;
        }
    }
    return true;
}

static bool take_verb(struct cursor *cursor, struct request *request)
{
    char first = *cursor->at++;
    if (strchr("+;|,!\"$%&'*-./:<=>?@[]^`{}~", first)) {
        request->separator = (char)(first == '+' ? '\n' : first);
        if (cursor->at == cursor->end) {
            return false;
        }
        if (is_space(*cursor->at)) {
            return true;
        }
        first = *cursor->at++;
    }
    char name[REQUEST_WORD_SIZE];
    if (first == '\\') {
        bool whole = take_word(cursor, name);
        request->verb = verbs_by_name(name);
        return whole;
    }
    /* gpredict's "LOS" would be a level, and would swallow the next command as its value. */
    bool signal_lost = first == 'L' && strncmp(cursor->at, "OS", 2) == 0;
    request->verb = signal_lost ? NULL : verbs_by_letter((uint8_t)first);
    return true;
}

enum parsed parser_next(const struct buf *input, size_t *offset, bool vfo_mode,
                        struct request *request)
{
    const char *text = buf_text(input);
    struct cursor cursor = {text + *offset, text + input->length};
    enum parsed parsed = PARSED_FILLER;
    if (cursor.at == cursor.end) {
        return PARSED_PART;
    }
    if (is_space(*cursor.at)) {
        skip(&cursor, is_space);
    } else if (*cursor.at == '#') {
        parsed = skip(&cursor, is_in_line) ? PARSED_FILLER : PARSED_PART;
    } else {
        *request = (struct request){.offset = *offset};
        bool whole = take_verb(&cursor, request) && take_arguments(&cursor, vfo_mode, request);
        parsed = whole ? PARSED_COMMAND : PARSED_PART;
    }
    if (parsed != PARSED_PART) {
        *offset = (size_t)(cursor.at - text);
    }
    return parsed;
}

static bool is_capital(char c)
{
    return c >= 'A' && c <= 'Z';
}

enum opening parser_opening(const struct buf *input)
{
    struct cursor line = {buf_text(input), buf_text(input) + input->length};
    if (!skip(&line, is_space)) {
        return OPENING_UNDECIDED;
    }
    const char *start = line.at;
    skip(&line, is_capital);
    bool method = line.at - start >= SHORTEST_METHOD && strncmp(line.at, " /", 2) == 0;
    bool whole = skip(&line, is_in_line);
    if (method || *start == TLS_HANDSHAKE ||
        memmem(start, (size_t)(line.at - start), " HTTP/", strlen(" HTTP/"))) {
        return OPENING_WEB;
    }
    /* Some clients send a lone letter such as "f" and wait. No method starts in lower case. */
    bool lone_read = line.at - start == 1 && strchr("fmtvs", *start);
    if (whole) {
        return OPENING_RIGCTLD;
    }
    return lone_read ? OPENING_HARMLESS_SO_FAR : OPENING_UNDECIDED;
}
