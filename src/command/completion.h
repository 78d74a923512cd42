/* The words that could stand at the end of a half-typed line. */
#ifndef COMMAND_COMPLETION_H
#define COMMAND_COMPLETION_H

#include "command/shell.h"

struct completion {
    struct shell *shell;
    const struct command *command;
    void *context;            /* of the command's feature */
    const char *const *words; /* the whole ones after the command's name */
    size_t count;
    const char *partial;
    size_t start;  /* where the partial word begins in the line */
    char **offers; /* unquoted; a folder ends in '/' */
    size_t offer_count;
    size_t capacity;
};

void completion_find(struct completion *completion, struct shell *shell, const char *line);
void completion_free(struct completion *completion);

/* For a command's `complete`. Words that do not start with `partial` are dropped. */
void completion_offer(struct completion *completion, const char *word);
void completion_offer_files(struct completion *completion);

/* The names of the shipped files in `folder`, and of the user's in that folder of the config home.
 */
void completion_offer_named(struct completion *completion, const char *shipped_folder,
                            const char *config_folder);

#endif
