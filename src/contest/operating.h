/* Operating from the keyboard: the entry joined to the keyer, the radio and the log. Whatever
 * takes an `error` needs an open log. */
#ifndef CONTEST_OPERATING_H
#define CONTEST_OPERATING_H

#include "contest/contest_log.h"
#include "contest/entry.h"

struct auto_cq {
    int left; /* calls still to come; 0 when it is off */
    int64_t pause_us;
    int64_t due_us; /* NEVER while a call is going out */
    int64_t freq_hz;
    uint64_t failures;
    bool interrupted; /* the latest key ended it */
};

/* An earlier contact in the entry's fields. */
struct revisit {
    bool active;
    size_t index;
    uint32_t text_at; /* with `opening`, tells whether the row is still that contact */
    uint64_t opening;
    struct entry original;
    struct entry waiting; /* what was being typed */
    bool delete_armed;    /* one more `entry_edit_delete` deletes it */
};

/* The latest contacts, until the last of them has reached the file. */
struct unsaved_contacts {
    struct entry *entries; /* oldest first */
    size_t count;
    size_t capacity;
    struct buf message; /* to send once they are there, with any that were asked for since */
    int64_t overdue_us; /* NEVER once the operator has been told */
};

struct operating {
    struct contest_log *contest_log;
    struct entry entry;
    struct entry wiped;
    struct revisit revisit;
    struct unsaved_contacts unsaved;
    enum operating_style style;
    bool enter_sends;
    int64_t run_hz; /* 0 until there is one */
    enum mode run_mode;
    struct auto_cq auto_cq;
    uint64_t stops;
    unsigned saying;  /* the entry's `said` bits that are still going out */
    uint64_t said_by; /* the keyer's count at their end */
    int64_t said_on_hz;
};

void operating_init(struct operating *op, struct contest_log *contest_log);

/* Call once a turn. Returns when it must be called again at the latest. */
int64_t operating_tick(struct operating *op, int64_t now_us);

/* Appends the Morse text of messages, which are NULL-ended. */
bool operating_compose(const struct operating *op, const char *const *names, struct buf *out,
                       struct error *error);
bool operating_play(struct operating *op, const char *const *names, struct error *error);

struct entry_step operating_next_step(const struct operating *op);
bool operating_enter(struct operating *op, int64_t utc_s, struct error *error);

/* Logs the entry, or saves a correction, and sends nothing. */
bool operating_log(struct operating *op, int64_t utc_s, struct error *error);

/* Those two only begin to log a new contact. Call this on each turn until it no longer waits: it
 * then sends the message that was due, or after a failure brings the entry back. */
enum async_status operating_finish_logging(struct operating *op, struct error *error);

/* The message that waits for a contact to reach the file is not sent. */
void operating_drop_message(struct operating *op);

/* Frees what is kept of contacts that are on their way to the file. */
void operating_forget_unsaved(struct operating *op);

/* Types text; a space in it acts as the space bar. */
void operating_type(struct operating *op, const char *text);

/* Empties the fields, or if they are empty brings back what they held. */
void operating_wipe(struct operating *op);

/* Leaves an earlier contact as it was, or else empties the fields. */
void operating_cancel(struct operating *op);

/* Calls that contain what is typed: first from the log, and `*worked` says how many, then from
 * the list. */
void operating_matches(const struct operating *op, struct matches *matches, size_t *worked);

/* As operating_cancel, but for good. */
void operating_begin_anew(struct operating *op);

void operating_switch(struct operating *op, enum operating_style style);
bool operating_return(struct operating *op, struct error *error);

#endif
