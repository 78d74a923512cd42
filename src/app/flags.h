/* The command line of the program. */
#ifndef APP_FLAGS_H
#define APP_FLAGS_H

#include "base/buf.h"
#include "base/error.h"

enum flag_role {
    FLAG_SETTING, /* runs the command of the same name */
    FLAG_COMMAND,
    FLAG_FILE,
    FLAG_CONFIG,
    FLAG_LIST_RADIOS,
    FLAG_LIST_PORTS,
    FLAG_ROLE, /* says what this process is, and is looked for by its name */
    FLAG_HELP,
    FLAG_VERSION,
};

struct flag {
    const char *name;
    const char *value; /* what its argument is called; NULL if it takes none */
    char letter;       /* 0 for none */
    enum flag_role role;
    const char *help;
};

/* Ended by a row without a name. */
extern const struct flag flag_table[];

struct given_flag {
    const struct flag *flag;
    const char *value;
};

struct flags {
    struct given_flag *given;
    size_t count;
};

bool flags_parse(struct flags *flags, int argc, char *const *argv, struct error *error);
void flags_free(struct flags *flags);

/* The last one given with that name, or NULL. */
const struct given_flag *flags_find(const struct flags *flags, const char *name);

void flags_help(struct buf *out);

#endif
