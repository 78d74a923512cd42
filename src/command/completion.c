#include "command/completion.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "base/embedded.h"
#include "base/text.h"

enum { OFFER_LIMIT = 500 };

void completion_offer(struct completion *completion, const char *word)
{
    if (!text_starts(word, completion->partial) || completion->offer_count >= OFFER_LIMIT) {
        return;
    }
    for (size_t i = 0; i < completion->offer_count; i++) {
        if (strcmp(completion->offers[i], word) == 0) {
            return;
        }
    }
    completion->offers = must_grow(completion->offers, completion->offer_count,
                                   &completion->capacity, sizeof(char *));
    completion->offers[completion->offer_count++] = must_copy(word);
}

/* Readline needs its answer at once, so the folder is read in the loop. A slow one would hold up
 * the keying and the unkey. */
static void offer_folder(struct completion *completion, const char *path, const char *lead)
{
    if (transmit_busy(completion->shell->station)) {
        shell_notice(completion->shell, NOTICE_STATUS, "Tab lists no files while transmitting.");
        return;
    }
    DIR *folder = opendir(path);
    bool hidden_too = completion->partial[strlen(lead)] == '.';
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        struct path name;
        text_format(name.text, sizeof name.text, "%s%s%s", lead, entry->d_name,
                    entry->d_type == DT_DIR ? "/" : "");
        if (entry->d_name[0] != '.' || hidden_too) {
            completion_offer(completion, name.text);
        }
    }
    if (folder) {
        closedir(folder);
    }
}

void completion_offer_files(struct completion *completion)
{
    const char *slash = strrchr(completion->partial, '/');
    struct path lead;
    text_format(lead.text, sizeof lead.text, "%.*s",
                slash ? (int)(slash - completion->partial) + 1 : 0, completion->partial);
    offer_folder(completion, slash ? path_expand(lead.text).text : ".", lead.text);
}

void completion_offer_named(struct completion *completion, const char *shipped_folder,
                            const char *config_folder)
{
    if (strchr(completion->partial, '/')) {
        completion_offer_files(completion);
        return;
    }
    for (const struct embedded_file *file = embedded_files; file->name; file++) {
        if (text_equal(file->folder, shipped_folder) && !embedded_is_part(file)) {
            completion_offer(completion, file->name);
        }
    }
    offer_folder(completion, path_in_home(HOME_CONFIG, false, config_folder).text, "");
}

/* Offers the word that follows `lead` in each command's name. */
static void offer_names(struct completion *completion, const char *lead)
{
    const struct shell *shell = completion->shell;
    for (size_t i = 0; i < shell->table.count; i++) {
        const struct command *command = shell->table.rows[i].command;
        if (text_starts(command->name, lead) && table_offers(shell->station, command)) {
            char word[48];
            const char *rest = command->name + strlen(lead);
            text_format(word, sizeof word, "%.*s", (int)strcspn(rest, " "), rest);
            completion_offer(completion, word);
        }
    }
}

static void offer_from_usage(struct completion *completion)
{
    const char *usage = completion->command->usage;
    for (size_t i = 0; i < completion->count && *usage; i++) {
        usage += strcspn(usage, " ");
        usage += strspn(usage, " ");
    }
    char choices[256];
    char *rest = NULL;
    text_format(choices, sizeof choices, "%.*s", (int)strcspn(usage, " "), usage);
    for (char *word = strtok_r(choices, "[]|", &rest); word; word = strtok_r(NULL, "[]|", &rest)) {
        if (strcmp(word, "FILE") == 0) {
            completion_offer_files(completion);
        } else if (word[strspn(word, "abcdefghijklmnopqrstuvwxyz0123456789-")] == '\0') {
            completion_offer(completion, word);
        }
    }
}

static void offer_after(struct completion *completion, const char *const *words, size_t count)
{
    if (count <= 1) {
        char lead[48] = "";
        text_format(lead, sizeof lead, "%s%s", count ? words[0] : "", count ? " " : "");
        offer_names(completion, lead);
    }
    struct error ignored;
    size_t taken = 0;
    const struct table_row *row =
        count ? table_find(completion->shell, words, count, true, &taken, &ignored) : NULL;
    if (!row || count - taken >= row->command->most) {
        return;
    }
    completion->command = row->command;
    completion->context = row->context;
    completion->words = words + taken;
    completion->count = count - taken;
    if (row->command->complete) {
        row->command->complete(completion);
    } else {
        offer_from_usage(completion);
    }
}

void completion_find(struct completion *completion, struct shell *shell, const char *line)
{
    /* A mark at the end makes the partial word, even an empty one, the last of the last statement.
     */
    struct buf marked = {0};
    buf_printf(&marked, "%s\x01", line);
    struct statement statement = {0};
    const char *at = marked.data;
    do {
        lexer_free(&statement);
        lexer_next(&at, &statement);
    } while (*at);
    size_t last = statement.count - 1;
    char *partial = must_copy(statement.words[last]);
    partial[strlen(partial) - 1] = '\0';
    *completion = (struct completion){
        .shell = shell,
        .partial = partial,
        .start = marked.length - strlen(statement.source + statement.offsets[last]),
    };
    offer_after(completion, statement.words, last);
    completion->partial = NULL;
    completion->words = NULL;
    free(partial);
    lexer_free(&statement);
    buf_free(&marked);
}

void completion_free(struct completion *completion)
{
    for (size_t i = 0; i < completion->offer_count; i++) {
        free(completion->offers[i]);
    }
    free(completion->offers);
    *completion = (struct completion){0};
}
