/* Operating from the keyboard: the entry joined to the keyer, the radio and the log. Whatever
 * takes an `error` needs an open log. Each operating_*.c has one part of it. */
#ifndef CONTEST_ENTRY_OPERATING_H
#define CONTEST_ENTRY_OPERATING_H

#include "contest/contest_log.h"
#include "contest/entry/entry_step.h"
#include "contest/entry/entry_warning.h"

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
    bool ends_run_contact;
};

/* What a wipe took from the fields. It can be brought back until the log changes. */
struct wiped_entry {
    struct entry entry;
    uint64_t log_version;
    bool lost; /* it was put aside when a write failed, and so outlasts other contacts */
};

/* The call and exchange that are going out. */
struct answer {
    uint64_t ends_at;   /* the keyer's count of queued symbols after them; 0 for none */
    size_t rest_length; /* the symbols that follow the call */
};

/* The call of the station that the band map has on this frequency. It is no part of the entry until
 * it is taken. */
struct call_offer {
    struct call_sign call;
    bool declined;
};

#define REPEAT_LIMIT 16

struct operating {
    struct contest_log *contest_log;
    struct entry entry;
    struct call_offer offer;
    struct wiped_entry wiped;
    struct revisit revisit;
    struct unsaved_contacts unsaved;
    enum operating_style style;
    bool enter_sends;
    /* Someone is at the pane. For a script the dial chooses no style, RIT stays, and Enter calls a
     * duplicate: it does just what it is told. */
    bool attended;
    bool left_by_dial; /* search was not chosen, but came with tuning away */
    int64_t run_hz;    /* 0 until there is one */
    enum mode run_mode;
    int64_t called_on_hz;  /* where the last CQ or run contact was sent; 0 before the first */
    int64_t running_on_hz; /* where run was last chosen or used; tuning away from there ends it */
    int64_t last_seen_hz;
    struct auto_cq auto_cq;
    uint64_t stops;
    unsigned saying;  /* the entry's `said` bits that are still going out */
    uint64_t said_by; /* the keyer's count at their end */
    int64_t said_on_hz;
    struct answer answer;
    char last_messages[REPEAT_LIMIT][CW_MESSAGE_NAME_SIZE];
    size_t last_count;
    struct expected_exchange expected; /* kept, since finding it means searching the whole log */
    uint64_t expected_from;            /* changes with all that it depends on, but the call */
};

/* Enter does whatever is due. The others send call and exchange, and thank and log. */
enum operating_key { PRESS_ENTER, PRESS_ANSWER, PRESS_THANK };

/* Enter and logging: operating.c. */

void operating_init(struct operating *op, struct contest_log *contest_log);

/* Call once a turn. Returns when it must be called again at the latest. */
int64_t operating_tick(struct operating *op, int64_t now_us);

/* What Enter would do. */
struct entry_step operating_next_step(const struct operating *op);

bool operating_press(struct operating *op, enum operating_key key, int64_t utc_s,
                     struct error *error);

/* Logs the entry, or saves a correction, and sends nothing. */
bool operating_log(struct operating *op, int64_t utc_s, struct error *error);

/* Those two only begin to log a new contact. Call this on each turn until it no longer waits: it
 * then sends the message that was due, or after a failure brings the entry back. */
enum async_status operating_finish_logging(struct operating *op, struct error *error);

/* Frees what is kept of contacts that are on their way to the file. */
void operating_forget_unsaved(struct operating *op);

/* Messages: operating_send.c. */

/* Appends the Morse text of messages, which are NULL-ended. */
bool operating_compose(const struct operating *op, const char *const *names, struct buf *out,
                       struct error *error);
bool operating_play(struct operating *op, const char *const *names, struct error *error);

/* Plays the last messages again, with the call as it now is. */
bool operating_repeat(struct operating *op, struct error *error);

/* The message that waits for a contact to reach the file is not sent. */
void operating_drop_message(struct operating *op);

/* The fields: operating_fields.c. */

/* Types text; a space in it acts as the space bar. */
void operating_type(struct operating *op, const char *text);

/* By one character, or to the next field, backwards (-1) or forwards (1). */
void operating_erase(struct operating *op, int direction);
void operating_tab(struct operating *op, int direction);

/* The entry as it will be once the word that is being typed has gone to its field. */
struct entry operating_sorted_entry(const struct operating *op);

/* What looks wrong about the entry, or about the band or mode. */
struct entry_warning operating_warning(const struct operating *op);

/* Whether the cursor is in a field that takes any character. */
bool operating_in_free_text(const struct operating *op);

/* Known calls that fit what is typed. Those whose `list` is MATCHES_IN_LOG have been worked. */
#define MATCHES_IN_LOG 0
void operating_matches(const struct operating *op, struct likely_calls *likely);

/* Whether a call is offered, and the fields are free for it. */
bool operating_has_offer(const struct operating *op);

/* Takes the nearest listed value if a warning offers one, or else the offered or likeliest call. */
bool operating_take_offer(struct operating *op, struct error *error);

/* Empties the fields, or if they are empty brings back what they held. */
void operating_wipe(struct operating *op);

/* Leaves an earlier contact as it was, or else empties the fields, or else declines the offer. */
void operating_cancel(struct operating *op);

/* As operating_cancel, but for good. */
void operating_begin_anew(struct operating *op);

/* The dial, and run or search: operating_dial.c. */

void operating_switch(struct operating *op, enum operating_style style);
bool operating_return(struct operating *op, struct error *error);

/* Changes between run and search as the dial leaves the run frequency or comes back to it. */
void operating_follow_dial(struct operating *op);

/* Before tuning: the rest of a message would go out on the new frequency, over another station. */
bool operating_require_message_ended(const struct operating *op, struct error *error);

/* Reads a number from the call field, where it may be just the kilohertz within the band. */
bool operating_read_frequency(const char *text, int64_t dial_hz, struct freq_range range,
                              int64_t *hz, struct error *error);

#endif
