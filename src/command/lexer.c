#include "command/lexer.h"

#include <stdlib.h>
#include <string.h>

static const char blanks[] = " \t";

static bool is_quote(char c)
{
    return c == '"' || c == '\'';
}

static char *copy_word(const char **at, char *out, bool *open_quote)
{
    const char *in = *at;
    while (is_quote(*in)) {
        const char *end = strchrnul(in + 1, *in);
        out = mempcpy(out, in + 1, (size_t)(end - in - 1));
        *open_quote = !*end;
        in = *end ? end + 1 : end;
    }
    size_t length = strcspn(in, " \t;");
    out = mempcpy(out, in, length);
    *out++ = '\0';
    *at = in + length;
    return out;
}

void lexer_next(const char **line, struct statement *statement)
{
    const char *start = *line + strspn(*line, blanks);
    size_t room = strlen(start) + 2;
    *statement = (struct statement){
        .words = must_resize(NULL, room / 2 + 1, sizeof *statement->words),
        .offsets = must_resize(NULL, room / 2 + 1, sizeof *statement->offsets),
        .storage = must_alloc(room),
    };
    char *out = statement->storage;
    const char *at = start;
    const char *end = start;
    while (*at && *at != ';') {
        statement->words[statement->count] = out;
        statement->offsets[statement->count++] = (size_t)(at - start);
        out = copy_word(&at, out, &statement->open_quote);
        end = at;
        at += strspn(at, blanks);
    }
    statement->words[statement->count] = NULL;
    statement->source = must_alloc((size_t)(end - start) + 1);
    memcpy(statement->source, start, (size_t)(end - start));
    *line = *at ? at + 1 : at;
}

void lexer_free(struct statement *statement)
{
    free(statement->words);
    free(statement->offsets);
    free(statement->source);
    free(statement->storage);
    *statement = (struct statement){0};
}

bool lexer_is_comment(const char *line)
{
    return line[strspn(line, blanks)] == '#';
}

bool lexer_check(const char *line, struct error *error)
{
    if (strlen(line) > LINE_LIMIT) {
        return FAIL(error, FAIL_INVALID, "The line is longer than the limit of 4 KiB. Split it.");
    }
    bool closed = true;
    for (const char *at = lexer_is_comment(line) ? "" : line; *at;) {
        struct statement statement;
        lexer_next(&at, &statement);
        if (statement.open_quote) {
            closed = FAIL(error, FAIL_INVALID, "The quote in %s is not closed.",
                          statement.source + statement.offsets[statement.count - 1]);
        }
        lexer_free(&statement);
    }
    return closed;
}

void lexer_quote(struct buf *out, const char *word)
{
    if (*word && !is_quote(*word) && !strpbrk(word, " \t;")) {
        buf_add_text(out, word);
        return;
    }
    do {
        char quote = *word == '"' ? '\'' : '"';
        int length = (int)(strchrnul(word, quote) - word);
        buf_printf(out, "%c%.*s%c", quote, length, word, quote);
        word += length;
    } while (*word);
}
