#include "command/rules_search.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/embedded.h"
#include "base/text.h"
#include "command/lexer.h"
#include "contest/rulebook/rule_reader.h"

struct search {
    const struct named_kind *kind;
    const struct contest_clues *clues;
    struct buf *best;
    int best_rank;
};

/* Reads only the rules that tell contests apart. Loading the file reports what is wrong in it. */
static void read_names(char *text, struct contest *contest)
{
    for (const char *line; (line = text_next_line(&text));) {
        for (bool more = !lexer_is_comment(line); more && *line;) {
            struct statement statement = {0};
            lexer_next(&line, &statement);
            const char *const *words = statement.words;
            if (statement.count > 2 && text_equal(words[0], "rule") &&
                (text_equal(words[1], "cabrillo") || text_equal(words[1], "send"))) {
                rule_reader_add(contest, (struct rule_words){words + 1, statement.count - 1},
                                &(struct error){0});
            }
            more = statement.count > 0;
            lexer_free(&statement);
        }
    }
}

/* What the entrant sends counts most, and then the file's name. Of equals the first is kept. */
static void consider(struct search *search, const char *name)
{
    const struct contest_clues *clues = search->clues;
    struct named_file file = {0};
    struct contest contest = {0};
    text_copy(contest.name, sizeof contest.name, name);
    if (named_file_read(search->kind, name, NULL, &file, &(struct error){0}) && file.text.data) {
        read_names(file.text.data, &contest);
    }
    buf_free(&file.text);
    bool sends_serial =
        contest_sends(&contest, SENT_SERIAL) && !contest_sends(&contest, SENT_EXCHANGE);
    int rank = 1 + text_equal(name, clues->name.text) + 2 * (sends_serial == clues->sends_serial);
    if (contest_is_called(&contest, clues->name.text) && rank > search->best_rank) {
        search->best_rank = rank;
        buf_truncate(search->best, 0);
        buf_add_text(search->best, name);
    }
}

static void consider_own_files(struct search *search)
{
    struct path folder = path_in_home(HOME_CONFIG, false, search->kind->config_folder);
    struct dirent **entries = NULL;
    int count = scandir(folder.text, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        struct path path;
        struct stat status;
        text_format(path.text, sizeof path.text, "%s/%s", folder.text, name);
        bool is_editors_copy = *name == '.' || name[strlen(name) - 1] == '~';
        if (!is_editors_copy && stat(path.text, &status) == 0 && S_ISREG(status.st_mode)) {
            consider(search, name);
        }
        free(entries[i]);
    }
    free((void *)entries);
}

bool rules_search(const struct named_kind *kind, const struct contest_clues *clues,
                  struct buf *name)
{
    struct search search = {kind, clues, name};
    if (!*clues->name.text) {
        return false;
    }
    consider_own_files(&search);
    for (const struct embedded_file *file = embedded_files; file->name; file++) {
        if (text_equal(file->folder, kind->shipped_folder) && !embedded_is_part(file)) {
            consider(&search, file->name);
        }
    }
    return search.best_rank > 0;
}
