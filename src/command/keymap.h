/* The live key bindings: in a context, a key runs a line of commands. */
#ifndef COMMAND_KEYMAP_H
#define COMMAND_KEYMAP_H

#include "base/error.h"

#define KEY_NAME_SIZE 16

struct binding {
    const char *context; /* one of keymap_contexts */
    char key[KEY_NAME_SIZE];
    char *line;
    char label[24]; /* for the legend; empty if none was given */
};

struct keymap {
    char name[64];
    struct binding *bindings;
    size_t count;
    size_t capacity;
    bool modal; /* single keys act, and a command opens the command line */
};

/* The contexts that apply at one time, the first winning; NULL-ended. */
struct contexts {
    const char *names[6];
};

/* The contexts that keys can be bound in, NULL-ended: "any", "empty", "normal", "spare", and those
 * added. They are the same for every keymap of the process. */
extern const char *keymap_contexts[];

/* Adds a context, unless it is there already. The name is not copied. */
void keymap_add_context(const char *name);

/* Returns the entry of keymap_contexts, or NULL. */
const char *keymap_context(const char *name, struct error *error);

/* Writes the one spelling of a key's name: "F5", "Shift-Left", "Ctrl-W", "Alt-x", "q". */
bool keymap_key_name(const char *written, char name[KEY_NAME_SIZE], struct error *error);

/* These take a key's one spelling. */
struct binding *keymap_find(const struct keymap *keymap, const char *context, const char *key);
const struct binding *keymap_lookup(const struct keymap *keymap, const struct contexts *contexts,
                                    const char *key);
void keymap_bind(struct keymap *keymap, const char *context, const char *key, const char *line);
void keymap_unbind(struct keymap *keymap, const char *context, const char *key);

void keymap_free(struct keymap *keymap);

#endif
