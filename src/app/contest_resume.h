/* Brings a console back into its contest after a restart. While there is one, its settings are kept
 * in a file of commands; the next console runs those that its flags and config leave open. */
#ifndef APP_CONTEST_RESUME_H
#define APP_CONTEST_RESUME_H

#include "app/flags.h"
#include "command/cmd/cmd_contest.h"

/* All zeros is one that is not open. */
struct contest_resume {
    struct contest_state *state;
    struct watch watch;
    struct path path;
    struct path folder;    /* the current one */
    struct buf configured; /* the record as flags and config made it */
    struct buf record;     /* as it is now */
    struct buf kept;       /* as the file has it; empty unless this console keeps one */
    size_t kept_contacts;
    struct background_task *writer; /* NULL until it is needed */
    int lock_fd;                    /* in the writer */
    bool warned;

    int32_t serial; /* to set once the log is open; or 0 */
    bool resumed;
    bool awaits_dial; /* the radio has yet to say where the run goes on */
    char news[512];   /* to say once the messages of starting are past; or empty */
    int64_t news_by_us;
};

/* For a console that is open, and serves nothing yet. Any trouble is only a warning. */
void contest_resume_open(struct contest_resume *resume, struct shell *shell,
                         const struct flags *flags);

/* For the way out: waits for the file to be written. */
void contest_resume_close(struct contest_resume *resume);

#endif
