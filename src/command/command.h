/* What a command is. One record serves the parser, completion, help and the check of the manual. */
#ifndef COMMAND_COMMAND_H
#define COMMAND_COMMAND_H

#include "base/async.h"
#include "command/lexer.h"
#include "station/station.h"

struct shell;
struct completion;
struct runner;

enum command_flag {
    NEEDS_RADIO = 1 << 0, /* connects first; in a console it still runs while the link is down */
    TRANSMITS = 1 << 1,   /* never by a prefix, from a config file, or by a key's auto-repeat */
    LATCHES = 1 << 2,     /* with TRANSMITS: it stays keyed until it is told otherwise */
    IS_SETTING = 1 << 3,  /* never waits, and in a config file runs before anything starts */
    QUITS = 1 << 4,
    RUNS_FILE = 1 << 5, /* so it may do whatever another command does */
    IS_SECRET = 1 << 6, /* a line with it is neither shown again nor kept in the history */
};

#define MANY_WORDS LINE_LIMIT

/* One run of a command. */
struct call {
    struct shell *shell;
    struct station *station;
    const struct command *command;
    void *context; /* of the command's feature */
    size_t count;  /* words after the command's name */
    const char *const *words;
    const struct statement *statement;
    struct runner *runner;
    bool scripted; /* each command must be finished and confirmed before the next */
    bool typed;
    int64_t now_us;
    int64_t started_us;

    int step; /* these are the command's own, start at zero and are freed afterwards */
    int64_t index;
    struct job job;
    struct buf text;
    int64_t wake_us;
    struct error error;
};

struct command {
    const char *name; /* one word, or two such as "beacon start" */
    /* Lower-case words are literal, and those that can come first are offered by completion, as are
     * file names where the usage has FILE. */
    const char *usage;
    const char *help;
    size_t least; /* words after the name */
    size_t most;
    unsigned flags;
    enum control control; /* optional: that it works on; it is hidden on a radio without it */
    /* After ASYNC_WAIT it runs again on the loop's next turn; `wake_us` makes sure of one. */
    enum async_status (*run)(struct call *call);
    /* The rest is optional. */
    void (*complete)(struct completion *completion);
    bool (*offered)(const struct station *station); /* false hides it on this radio */
    void (*cancel)(struct call *call);              /* it is dropped while it waits */
    /* It shares its name with an earlier command, and runs in place of that for these words. */
    bool (*is_meant_by)(const char *const *words, size_t count);
};

/* A set of commands, and the state behind them. */
struct feature {
    const char *title;
    const struct command *commands;
    size_t count;
    /* All optional. The context is what `create` returns, or else `state_size` zeroed bytes.
     * `create` runs at every start, so it must be cheap and touch no file. Without `destroy`, the
     * context is just freed. */
    size_t state_size;
    void *(*create)(struct shell *shell);
    bool (*start)(void *context, struct error *error); /* a console or server is starting */
    bool (*key_pressed)(void *context);                /* before the key acts; true swallows it */
    void (*leave)(void *context); /* rigcon is about to end; the radio is still there */
    bool (*destroy)(void *context, struct error *error); /* unkeyed by now; may wait for the disk */
};

#endif
