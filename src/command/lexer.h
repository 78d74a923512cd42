/* Cuts a line of the command language into statements and words. A quote groups only from the
 * start of a word, so that an apostrophe inside one is an ordinary character. */
#ifndef COMMAND_LEXER_H
#define COMMAND_LEXER_H

#include "base/buf.h"
#include "base/error.h"

#define LINE_LIMIT 4096

struct statement {
    size_t count;
    const char **words;
    size_t *offsets; /* of each word in `source` */
    char *source;    /* as it was written */
    char *storage;
    bool open_quote; /* the last word's quote is not closed */
};

/* Reads the next statement, which may have no words, and advances `*line` past its ';'. */
void lexer_next(const char **line, struct statement *statement);
void lexer_free(struct statement *statement);

bool lexer_is_comment(const char *line);

/* Checks the length and the quotes of a whole line, so that none of a broken one runs. */
bool lexer_check(const char *line, struct error *error);

/* Appends `word` so that it reads back as one word. */
void lexer_quote(struct buf *out, const char *word);

#endif
