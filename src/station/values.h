/* The value of every control, and how far each set has got on its way to the radio. */
#ifndef STATION_VALUES_H
#define STATION_VALUES_H

#include "base/async.h"
#include "base/number.h"
#include "radio/radio.h"
#include "station/controls.h"

enum slot_state {
    SLOT_SETTLED,
    SLOT_QUEUED,
    SLOT_SENDING,
    SLOT_SENT,     /* awaits its read-back */
    SLOT_CHECKING, /* the read-back is under way */
};

struct slot {
    enum slot_state state;
    uint64_t order; /* its place among sets and jobs */
    bool known;
    bool delivered;   /* the radio has had it since it last connected */
    bool asked;       /* a front is waiting to read it */
    bool unreadable;  /* the last read failed */
    bool echoed;      /* the read-back has brought `echo` */
    bool dispensable; /* the set is the station's own, and its failure is only worth a warning */
    bool warned;      /* the operator knows that its sets draw no acknowledgement */
    int64_t echo;
    int64_t before; /* the value when it was last settled */
    int resends;
    int64_t read_us; /* when the query that last refreshed it was sent; 0 if it is out of date */
};

/* Who has changed settings for a while and will put them back. */
enum borrower { BORROWER_TRANSMIT, BORROWER_STEPPER, BORROWER_COUNT };

struct loan {
    bool held[CTL_COUNT];
    int64_t before[CTL_COUNT];
};

struct values {
    int64_t now[CTL_COUNT]; /* a set shows here at once */
    struct slot slots[CTL_COUNT];
    struct loan loans[BORROWER_COUNT];
    int64_t filter_scale; /* the radio's table times this is `now[CTL_FILTER]`; 0 means 1 */
    uint64_t last_order;
    uint64_t changes; /* grows whenever there is something new to save */
};

/* Checks, rounds and queues a set, replacing one that is still queued. If the radio then ignores
 * it, that is a station failure. */
bool values_set(struct station *station, enum control control, int64_t value, struct error *error);

/* READY when `values.now[control]` is no older than `since_us` (0 for any age) or is a set on its
 * way. Otherwise asks the radio: call again, with the same time, on a later turn. */
enum async_status values_read(struct station *station, enum control control, int64_t since_us,
                              struct error *error);

/* The same for a value that the caller can do without: READY, too, if the radio lacks the control
 * or withdrawal_hides it. */
enum async_status values_read_optional(struct station *station, enum control control,
                                       int64_t since_us, struct error *error);

/* Whether the link is up and the radio has confirmed the value. */
bool values_confirmed(const struct station *station, enum control control);

/* Whether any set is queued or unconfirmed. */
bool values_pending(const struct station *station);

/* values_set, remembering the known value before it. Saved settings keep that one. Refuses a
 * value that could not be put back. */
bool values_borrow(struct station *station, enum borrower borrower, enum control control,
                   int64_t value, struct error *error);

/* Puts back all that was borrowed, volume last; if the link is down, once it is up again. */
void values_give_back(struct station *station, enum borrower borrower);

bool values_borrowed(const struct station *station, enum borrower borrower);

/* The value as it would be with every loan returned. */
int64_t values_own(const struct station *station, enum control control);

/* As scripts print it: "USB", "on", "7.50", "14025000". */
struct short_text values_text(enum control control, int64_t value);

/* A word, an unambiguous start of one, or a number with or without its unit. No range check. */
bool values_parse(enum control control, const char *text, int64_t *value);

/* The rest is for station/ itself. */
void values_queue(struct station *station, enum control control, int64_t value);
void values_store(struct station *station, enum control control, int64_t value);
int64_t values_for_driver(const struct station *station, enum control control);
void values_fill_initial(struct station *station);
void values_reported(struct station *station, enum control control, int64_t value);
void values_forget(struct station *station, enum control control);
void values_expire(struct station *station, enum control first, enum control last);

/* The radio has tuned itself anew, so an earlier set no longer stands in for a withdrawn reading.
 */
void values_retuned(struct station *station);
void values_link_lost(struct station *station);
void values_link_ready(struct station *station);

#endif
