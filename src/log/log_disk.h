/* Everything that is done to a log's file. It runs in the workers of log/logfile.h, and all of
 * it waits for the disk. */
#ifndef LOG_LOG_DISK_H
#define LOG_LOG_DISK_H

#include "base/background.h"
#include "base/path.h"
#include "log/logbook.h"

/* CR and LF in UTF-16. */
#define LOG_NEWLINE_SIZE ((size_t)4)

/* Tells a file from another that has taken its name. */
struct log_identity {
    uint64_t device;
    uint64_t inode;
};

enum log_order_kind {
    LOG_NO_ORDER,
    /* For the writer, which holds the lock. */
    LOG_OPEN,   /* makes the file if there is none */
    LOG_APPEND, /* adds the record, on a line of its own */
    LOG_COMMIT, /* brings `draft` up to date and renames it over the log */
    /* For the syncer, which does what is slow. */
    LOG_READ,  /* parses the log */
    LOG_DRAFT, /* copies the log to a draft, with the record in place of an old one */
    LOG_SYNC,
};

/* A request. The record, as the file is to hold it, follows. */
struct log_order {
    enum log_order_kind kind;
    struct path path;
    struct log_identity identity; /* what the file should be, */
    int64_t length;               /* and its size, */
    int64_t torn_length;          /* unless a torn record still follows, which a write sets aside */
    char lacking_tag[2 * sizeof "<EOR>"]; /* that goes before anything is added */
    size_t lacking_tag_length;
    char newline[LOG_NEWLINE_SIZE];
    size_t newline_length;

    /* For LOG_OPEN, in which `identity` and `other` are of a log that is open already. */
    bool make_folder;
    int64_t lock_patience_us;

    struct path other; /* for LOG_COMMIT, the draft */
    int64_t from;      /* the old record; for LOG_COMMIT, where the draft's copy ended */
    int64_t to;
};

/* The first part of every result. Those of logbook_pack follow it after LOG_READ. */
struct log_answer {
    struct path path; /* absolute, of the log or the draft */
    struct log_identity identity;
    int64_t length;    /* of the log, after it was written */
    int64_t record_at; /* after LOG_APPEND */
    int unwritable;    /* an errno, if it could only be opened for reading */
    bool created;
    bool is_open_already; /* so it has not been locked */
    size_t torn_bytes;
};

background_work log_disk_carry_out;

/* What an import adds to a log, as text in the form that its logbook holds. */
struct log_addition {
    struct buf header; /* fields */
    struct buf records;
};

/* Writes a draft of the log with the addition, and answers as LOG_DRAFT and LOG_READ together do.
 */
bool log_disk_draft_addition(const struct log_order *order, const struct logbook *book,
                             const struct log_addition *addition, struct background_result *result,
                             struct error *error);

/* Removes a draft that was never committed. */
void log_disk_clean_up(void *context);

/* Whether `path` names that log, or did so before another program replaced it. */
bool log_disk_is_at(const char *path, const struct path *log, struct log_identity identity);

/* Whether `path` is a log that this or another program has open. */
bool log_disk_in_use(const char *path);

#endif
