/* The contest and log commands, and the state that they share with the contest pane. */
#ifndef COMMAND_CMD_CMD_CONTEST_H
#define COMMAND_CMD_CMD_CONTEST_H

#include "base/background.h"
#include "base/locator.h"
#include "command/call.h"
#include "command/completion.h"
#include "contest/entry/operating.h"
#include "contest/log_import.h"

/* A rules file that is being read. */
struct contest_draft {
    struct contest contest;
    struct messages messages;
};

/* A log that is being opened. */
struct log_opening {
    struct path path;
    const struct call *call; /* the `log open` that asked for it, if any */
};

/* The context of both features. */
struct contest_state {
    struct shell *shell;
    struct watch watch;
    struct contest_log contest_log;
    struct operating op;
    bool chosen;             /* the operator has named the contest */
    struct path chosen_name; /* as it was given */
    struct contest_draft *draft;
    struct messages own_messages;
    struct locator locator; /* our own */

    struct path log_path;       /* as the operator named it; empty for the contest's own file */
    bool log_path_resumed;      /* it is from before a restart, and ends with that contest */
    bool log_outdated;          /* the log that is open is not the one wanted */
    bool pane_wants;            /* the pane has had the focus or shows a chosen contest */
    struct error trouble;       /* why the pane has no log; it is not tried again unasked */
    struct error score_trouble; /* why the pane has no score */
    bool change_awaited;        /* a command will report how the change to the log went */
    const struct call *contact_awaited; /* will report how the new contact went; or NULL */
    struct log_opening opening;
    struct log_importing *importing; /* or NULL */
};

extern const struct feature contest_feature;
extern const struct feature contest_pane_feature;

/* The index of `word` in a NULL-ended list, or -1. */
int cmd_contest_choice(const char *const *names, const char *word);

/* Call these two on each turn until they no longer wait. `owner` and `at_once` are as for
 * background_run. The second loads the rules of everyday logging, if none are loaded. */
enum async_status cmd_contest_load(struct contest_state *state, const char *name, const void *owner,
                                   bool at_once, struct error *error);
enum async_status cmd_contest_need_rules(struct contest_state *state, bool at_once,
                                         struct error *error);

/* Likewise reads the country file if the exchange's checks depend on it, and with `history` the
 * call history. A file that cannot be read draws only a warning. */
enum async_status cmd_contest_need_exchange_files(struct call *call, bool history);

/* For a key that was pressed in the contest pane, the contest's bands as BITs; else 0. */
uint32_t cmd_contest_bands_for_key(const struct call *call);

/* Reads the rules of the contest that a log names into an all-zero draft, or those of everyday
 * logging if there are none. Call it like the two above. After ASYNC_DONE, the caller gives the
 * draft to cmd_contest_use or frees its messages. */
enum async_status cmd_contest_find(struct contest_state *state, const struct contest_clues *clues,
                                   const void *owner, struct contest_draft *draft,
                                   struct error *error);
void cmd_contest_use(struct contest_state *state, struct contest_draft *draft);

/* The commands of rules files. */
enum async_status cmd_contest_choose(struct call *call);
enum async_status cmd_contest_rule(struct call *call);
enum async_status cmd_contest_message(struct call *call);
void cmd_contest_complete(struct completion *completion);

#endif
