/* An open log: a locked ADIF file, and a logbook that follows it. Two background tasks work on the
 * file (log/log_disk.h), so that adding a contact never waits behind a sync or a copy. */
#ifndef LOG_LOGFILE_H
#define LOG_LOGFILE_H

#include "log/log_disk.h"
#include "log/logbook.h"

enum logfile_stage {
    LOGFILE_OPENING,
    LOGFILE_OPEN,
    LOGFILE_FAILED,       /* to open, as `open_error` says */
    LOGFILE_OPEN_ALREADY, /* it is the `current` of the logfile_opening */
};

/* Runs in a worker, on its copy of the program's memory, and says what to add to `book`. What it
 * leaves in `report` comes back as `import_report`. With nothing to add, the file is left alone. */
typedef bool logfile_importer(void *context, const struct logbook *book,
                              struct log_addition *addition, struct buf *report,
                              struct error *error);

/* A change to one record, or an import. The file is copied to a draft, which is then renamed over
 * it. */
struct logfile_change {
    enum log_order_kind next; /* LOG_DRAFT, LOG_COMMIT, or LOG_NO_ORDER when there is no change */
    size_t index;
    struct buf record;
    struct path draft;
    int64_t copied; /* bytes of the log that the draft stands for */

    /* For an import, in which `index` is the number of rows that the draft stands for. */
    logfile_importer *import;
    void *context;
    struct logbook book; /* of the draft */
};

struct logfile_worker {
    struct background_task *task; /* NULL once it has been let go */
    enum log_order_kind doing;
};

struct logfile {
    struct logbook book;
    struct path path; /* absolute, once it is open */
    struct log_identity identity;
    enum logfile_stage stage;
    int unwritable;    /* an errno, if it could only be opened for reading */
    bool created;      /* by this opening */
    size_t torn_bytes; /* at its end; the first write moves them to the path with ".torn" added */

    struct loop *loop;
    struct logfile_worker writer;
    struct logfile_worker syncer;
    struct logfile_worker importer; /* only during an import */
    struct buf import_report;
    size_t unwritten; /* the last rows of the logbook, which are on their way to the file */
    struct logfile_change change;
    bool unsynced;
    bool released;
    struct logfile *next; /* for its owner's use */

    /* Each stays until the caller clears it. */
    struct error open_error;
    struct error append_error;
    size_t lost_count;         /* with that: how many contacts were taken back */
    int32_t first_lost_serial; /* and the serial number of the first */
    struct error change_error;
    struct error sync_error;
};

struct logfile_opening {
    const char *path;
    bool make_folder;
    const struct logfile *current; /* a log that is open, and may be the same file; or NULL */
    bool after_release;            /* a log that has just been released may still have the lock */
};

/* Begins to open a log, making the file if there is none. `stage` says how far it has got. */
struct logfile *logfile_open(struct loop *loop, const struct logfile_opening *opening);

/* Adds a record to the logbook at once. When logfile_appending is false again, it is in the file
 * and a sync is on its way, or else `append_error` is set and it has left the logbook. */
bool logfile_append(struct logfile *log, const struct buf *record, struct error *error);
bool logfile_appending(const struct logfile *log);

/* Begins to replace a record, or with an empty one to remove it. The logbook follows once
 * logfile_changing is false again, unless `change_error` is set. */
bool logfile_change(struct logfile *log, size_t index, const struct buf *record,
                    struct error *error);
bool logfile_changing(const struct logfile *log);

/* Begins a change that adds many records, all or none. `context` must last until it is over. */
bool logfile_import(struct logfile *log, logfile_importer *import, void *context,
                    struct error *error);

/* Lets the file go as soon as what is under way is done. logfile_has_ended is true from then. */
void logfile_release(struct logfile *log);
bool logfile_has_ended(const struct logfile *log);

/* Releases and frees it. It waits for one that has not ended, so that is only for the way out.
 * Fails with an error that the caller has not cleared. */
bool logfile_close(struct logfile *log, struct error *error);

#endif
