#include "command/table.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "command/shell.h"
#include "radio/frequency.h"

enum { NAME_SIZE = 48 };

void table_add(struct shell *shell, const struct feature *feature)
{
    struct table *table = &shell->table;
    void *context = feature->create ? feature->create(shell) : must_alloc(feature->state_size);
    table->features[table->feature_count++] = (struct table_feature){feature, context};
    for (size_t i = 0; i < feature->count; i++) {
        const struct command *command = &feature->commands[i];
        if (command->name && (command->is_meant_by || !table_by_name(table, command->name))) {
            table->rows =
                must_grow(table->rows, table->count, &table->capacity, sizeof *table->rows);
            table->rows[table->count++] = (struct table_row){command, feature, context};
        }
    }
}

void *table_context(const struct table *table, const struct feature *feature)
{
    for (size_t i = 0; i < table->feature_count; i++) {
        if (table->features[i].feature == feature) {
            return table->features[i].context;
        }
    }
    return NULL;
}

bool table_start(struct table *table, struct error *error)
{
    for (size_t i = 0; i < table->feature_count; i++) {
        const struct table_feature *entry = &table->features[i];
        if (entry->feature->start && !entry->feature->start(entry->context, error)) {
            return false;
        }
    }
    return true;
}

bool table_key_pressed(struct table *table)
{
    bool swallowed = false;
    for (size_t i = 0; i < table->feature_count; i++) {
        const struct table_feature *entry = &table->features[i];
        swallowed |= entry->feature->key_pressed && entry->feature->key_pressed(entry->context);
    }
    return swallowed;
}

void table_leave(struct table *table)
{
    for (size_t i = 0; i < table->feature_count; i++) {
        if (table->features[i].feature->leave) {
            table->features[i].feature->leave(table->features[i].context);
        }
    }
}

bool table_free(struct table *table, struct error *error)
{
    bool whole = true;
    while (table->feature_count > 0) {
        const struct table_feature *entry = &table->features[--table->feature_count];
        if (!entry->feature->destroy) {
            free(entry->context);
        } else if (!entry->feature->destroy(entry->context, error)) {
            whole = false;
        }
    }
    free(table->rows);
    *table = (struct table){0};
    return whole;
}

bool table_offers(const struct station *station, const struct command *command)
{
    if (!station_state(station)->radio.driver) {
        return true;
    }
    if (command->offered) {
        return command->offered(station);
    }
    _Static_assert(CTL_FREQ_A == 0,
                   "A command that names no control gets one that all radios have.");
    return controls_has(station, command->control);
}

const struct table_row *table_by_name(const struct table *table, const char *name)
{
    for (size_t i = 0; i < table->count; i++) {
        if (text_equal(table->rows[i].command->name, name)) {
            return &table->rows[i];
        }
    }
    return NULL;
}

/* The word of `name` that follows `lead` ("" or "beacon "), or false if it does not start so. */
static bool word_after(const char *name, const char *lead, char word[NAME_SIZE])
{
    if (!text_starts(name, lead)) {
        return false;
    }
    name += strlen(lead);
    text_format(word, NAME_SIZE, "%.*s", (int)strcspn(name, " "), name);
    return true;
}

/* What people type from other programs, where the nearest spelling would mislead. */
static const char *usually_means(const char *word)
{
    static const char *const habits[][2] = {
        {"exit", "quit"},    {"tx", "ptt on"},    {"rx", "ptt off"}, {"frequency", "freq"},
        {"qsy", "freq"},     {"speed", "wpm"},    {"cw", "mode cw"}, {"usb", "mode usb"},
        {"lsb", "mode lsb"}, {"ssb", "mode ssb"}, {"am", "mode am"}, {"fm", "mode fm"}};
    for (size_t i = 0; i < COUNT_OF(habits); i++) {
        if (text_equal(habits[i][0], word)) {
            return habits[i][1];
        }
    }
    return NULL;
}

/* Each frame looks up the command of every key in the legend, so this case must be quick. */
static bool is_whole_word(const struct table *table, const char *lead, const char *written)
{
    size_t start = strlen(lead);
    size_t length = strlen(written);
    for (size_t i = 0; i < table->count; i++) {
        const char *name = table->rows[i].command->name;
        if (text_starts(name, lead) && text_starts(name + start, written) &&
            strcspn(name + start, " ") == length) {
            return true;
        }
    }
    return false;
}

struct search {
    char begun[NAME_SIZE]; /* the last of the offered words that start with it */
    int begun_count;
    struct buf begun_list;
    char nearest[NAME_SIZE];
    int distance;
};

static void search_words(const struct shell *shell, const char *lead, const char *written,
                         struct search *found)
{
    *found = (struct search){.distance = INT32_MAX};
    for (size_t i = 0; i < shell->table.count; i++) {
        const struct command *command = shell->table.rows[i].command;
        char word[NAME_SIZE];
        if (!word_after(command->name, lead, word) || !table_offers(shell->station, command)) {
            continue;
        }
        if (text_starts(word, written) && !text_equal(word, found->begun)) {
            text_copy(found->begun, NAME_SIZE, word);
            buf_printf(&found->begun_list, "%s%s", found->begun_count++ ? ", " : "", word);
        }
        int distance = *written && text_starts(word, written) ? 1 : text_distance(word, written);
        if (distance < found->distance) {
            text_copy(found->nearest, NAME_SIZE, word);
            found->distance = distance;
        }
    }
}

/* Appends the full form of the written word to `name`. */
static bool resolve(const struct shell *shell, char name[NAME_SIZE], const char *written,
                    bool typed, bool *shortened, struct error *error)
{
    struct search found;
    if (!*name && table_by_name(&shell->table, written)) {
        return text_copy(name, NAME_SIZE, written);
    }
    if (!*name && usually_means(written)) {
        return FAIL(error, FAIL_INVALID, "Unknown command '%s'. Did you mean '%s'?", written,
                    usually_means(written));
    }
    if (is_whole_word(&shell->table, name, written)) {
        return text_format(name + strlen(name), NAME_SIZE - strlen(name), "%s", written);
    }
    search_words(shell, name, written, &found);
    bool good = typed && *written && found.begun_count == 1;
    if (good) {
        *shortened = true;
        text_format(name, NAME_SIZE, "%s%s", name, found.begun);
    } else if ((typed || !*written) && found.begun_count > 1) {
        error_set(error, FAIL_INVALID, "'%s%s' needs more: %s.", name, written,
                  found.begun_list.data);
    } else if (found.distance <= 1 + (int)strlen(written) / 3) {
        error_set(error, FAIL_INVALID, "Unknown command '%s%s'. Did you mean '%s%s'?", name,
                  written, name, found.nearest);
    } else {
        error_set(error, FAIL_INVALID, "Unknown command '%s%s'. 'help' lists them.", name, written);
    }
    buf_free(&found.begun_list);
    return good;
}

static bool has_family(const struct table *table, const char *name)
{
    size_t length = strlen(name);
    for (size_t i = 0; i < table->count; i++) {
        const char *other = table->rows[i].command->name;
        if (text_starts(other, name) && other[length] == ' ') {
            return true;
        }
    }
    return false;
}

bool table_knows_word(const struct table *table, const char *word)
{
    return table_by_name(table, word) || has_family(table, word) || usually_means(word);
}

/* The row itself, or a later one of the same name that takes these words. */
static const struct table_row *choose_namesake(const struct table *table,
                                               const struct table_row *row,
                                               const char *const *words, size_t count)
{
    for (const struct table_row *other = row + 1; count > 0 && other < table->rows + table->count;
         other++) {
        const struct command *command = other->command;
        if (command->is_meant_by && text_equal(command->name, row->command->name) &&
            command->is_meant_by(words, count)) {
            return other;
        }
    }
    return row;
}

const struct table_row *table_find(const struct shell *shell, const char *const *words,
                                   size_t count, bool typed, size_t *taken, struct error *error)
{
    const struct table *table = &shell->table;
    char name[NAME_SIZE] = "";
    bool shortened = false;
    *taken = frequency_is_meant(words[0]) ? 0 : 1;
    if (!resolve(shell, name, *taken ? words[0] : "freq", typed, &shortened, error)) {
        return NULL;
    }
    const struct table_row *row = table_by_name(table, name);
    if (*taken && (!row || (count > 1 && has_family(table, name)))) {
        /* Where the first word is a command that takes words itself, only an exact second counts.
         */
        bool loose = typed && (!row || row->command->most == 0);
        text_format(name, NAME_SIZE, "%s ", name);
        bool has_second = resolve(shell, name, count > 1 ? words[1] : "", loose, &shortened, error);
        if (has_second) {
            row = table_by_name(table, name);
            *taken = 2;
        } else if (!row) {
            return NULL;
        }
    }
    if (row && shortened && (row->command->flags & TRANSMITS)) {
        error_set(error, FAIL_INVALID, "'%s' transmits, so type it in full.", row->command->name);
        return NULL;
    }
    return row ? choose_namesake(table, row, words + *taken, count - *taken) : NULL;
}

bool table_line_is_secret(const struct shell *shell, const char *line)
{
    return table_typed_line_facts(shell, line, true).flags & IS_SECRET;
}

/* Whether the statement is `stop`, or switches off what its command would key. For `send`, whose
 * usage has no such word, "off" is text. */
static bool is_stop(const struct command *command, const char *const *words, size_t count)
{
    const char *last_word = strrchr(command->name, ' ');
    if (text_equal(last_word ? last_word + 1 : command->name, "stop")) {
        return true;
    }
    return (command->flags & TRANSMITS) && count == 1 && text_equal(words[0], "off") &&
           strstr(command->usage, "on|off");
}

struct line_facts table_line_facts(const struct shell *shell, const char *line)
{
    return table_typed_line_facts(shell, line, false);
}

struct line_facts table_typed_line_facts(const struct shell *shell, const char *line, bool typed)
{
    struct line_facts facts = {.offered = true};
    while (*line) {
        struct statement statement;
        struct error ignored;
        size_t taken = 0;
        lexer_next(&line, &statement);
        const struct table_row *row =
            statement.count
                ? table_find(shell, statement.words, statement.count, typed, &taken, &ignored)
                : NULL;
        if (row) {
            bool stops = is_stop(row->command, statement.words + taken, statement.count - taken);
            facts.stops |= stops;
            facts.may_key |= !stops && (row->command->flags & (TRANSMITS | RUNS_FILE));
            facts.flags |= row->command->flags;
            facts.offered &= table_offers(shell->station, row->command);
        }
        lexer_free(&statement);
    }
    return facts;
}
