/* The command table: the features' commands, and finding one by what was written. */
#ifndef COMMAND_TABLE_H
#define COMMAND_TABLE_H

#include "command/command.h"

struct table_row {
    const struct command *command;
    const struct feature *feature;
    void *context;
};

struct table_feature {
    const struct feature *feature;
    void *context;
};

struct table {
    struct table_row *rows;
    size_t count;
    size_t capacity;
    struct table_feature features[48];
    size_t feature_count;
};

/* Creates the feature and adds its commands. Of two with one name, the first stays, unless
 * the second has `is_meant_by`. */
void table_add(struct shell *shell, const struct feature *feature);

/* What the feature's `create` returned. */
void *table_context(const struct table *table, const struct feature *feature);

bool table_start(struct table *table, struct error *error);
bool table_key_pressed(struct table *table);
void table_leave(struct table *table);
bool table_free(struct table *table, struct error *error);

/* Whether the command is shown and completed on this radio. */
bool table_offers(const struct station *station, const struct command *command);

const struct table_row *table_by_name(const struct table *table, const char *name);

/* Whether a command starts with this word, or people commonly expect one to. */
bool table_knows_word(const struct table *table, const char *word);

/* Finds the command that the words begin with and says how many of them its name took; a bare
 * frequency is `freq`, and takes none. With `typed`, an unambiguous prefix will do. */
const struct table_row *table_find(const struct shell *shell, const char *const *words,
                                   size_t count, bool typed, size_t *taken, struct error *error);

struct line_facts {
    unsigned flags; /* of all its commands together */
    bool offered;   /* all of them, on this radio */
    bool may_key;   /* one of them could start a transmission: `ptt on`, but not `ptt off` */
    bool stops;     /* one of them ends a transmission */
};

struct line_facts table_line_facts(const struct shell *shell, const char *line);

/* The same; with `typed`, as table_find has it. */
struct line_facts table_typed_line_facts(const struct shell *shell, const char *line, bool typed);

/* Whether one of its commands takes a password. */
bool table_line_is_secret(const struct shell *shell, const char *line);

#endif
