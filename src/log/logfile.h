/* An open log: a locked ADIF file and its logbook. Only opening and closing wait for the disk. */
#ifndef LOG_LOGFILE_H
#define LOG_LOGFILE_H

#include "log/log_writer.h"
#include "log/logbook.h"

/* A change to one record. The file is copied to a draft, which is then renamed over it. Contacts
 * added meanwhile go to both, so that whichever has the log's name holds them all. */
struct logfile_change {
    int fd;     /* of the draft; -1 when there is no change under way */
    bool begun; /* the scribe has it */
    size_t index;
    struct buf record;
    struct log_writer_splice splice;
    int64_t growth;
};

struct logfile {
    struct logbook book;
    struct path path; /* absolute */
    int fd;
    int unwritable;    /* an errno, if it could only be opened for reading */
    bool created;      /* by this opening */
    size_t torn_bytes; /* found at the opening, and moved to the path with ".torn" added */
    struct log_writer scribe;
    bool unsynced;
    struct logfile_change change;
    struct error change_error; /* of the last change; FAIL_NONE if it was made */
    struct error sync_error;   /* stays until the caller clears it */
};

/* Makes the file if there is none. Returns NULL on failure. */
struct logfile *logfile_open(const char *path, struct loop *loop, struct error *error);

/* Finishes what is under way. Fails with an error that the caller has not cleared. */
bool logfile_close(struct logfile *log, struct error *error);

/* Whether `path` names this log, or did so before another program replaced it. */
bool logfile_is_at(const struct logfile *log, const char *path);

/* Whether `path` is a log that this or another program has open. */
bool logfile_in_use(const char *path);

/* When it returns true, the record is in the file and a sync is on its way. */
bool logfile_append(struct logfile *log, const struct buf *record, struct error *error);

/* Begins to replace a record, or with an empty one to remove it. The logbook follows once
 * logfile_changing is false again, unless `change_error` is set. */
bool logfile_change(struct logfile *log, size_t index, const struct buf *record,
                    struct error *error);
bool logfile_changing(const struct logfile *log);

#endif
