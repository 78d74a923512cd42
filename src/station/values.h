/* The value of every control, and how far each set has got on its way to the radio. */
#ifndef STATION_VALUES_H
#define STATION_VALUES_H

#include "station/questions.h"

/* The private half of struct slot. */
struct slot_work {
    uint64_t order;   /* its place among sets and jobs */
    bool echoed;      /* the read-back has brought `echo` */
    bool dispensable; /* the set is the station's own, and its failure is only worth a warning */
    bool warned;      /* the operator knows that its sets draw no acknowledgement */
    int64_t echo;
    int resends;
};

/* Checks, rounds and queues a set, replacing one that is still queued. If the radio then ignores
 * it, that is a station failure. */
bool values_set(struct station *station, enum control control, int64_t value, struct error *error);

/* Done when `values.now[control]` is no older than `since_us` (0 for any age) or is a set on its
 * way. Otherwise asks the radio: call again, with the same time, on a later turn. */
enum async_status values_read(struct station *station, enum control control, int64_t since_us,
                              struct error *error);

/* The same for a value that the caller can do without: done, too, if the radio lacks the control
 * or withdrawal_hides it. */
enum async_status values_read_optional(struct station *station, enum control control,
                                       int64_t since_us, struct error *error);

/* values_set, remembering the known value before it. Saved settings keep that one. Refuses a
 * value that could not be put back. */
bool values_borrow(struct station *station, enum borrower borrower, enum control control,
                   int64_t value, struct error *error);

/* Puts back all that was borrowed, volume last; if the link is down, once it is up again. */
void values_give_back(struct station *station, enum borrower borrower);

void values_queue(struct station *station, enum control control, int64_t value);
void values_store(struct station *station, enum control control, int64_t value);
int64_t values_for_driver(const struct station *station, enum control control);
void values_fill_initial(struct station *station);
void values_reported(struct station *station, enum control control, int64_t value,
                     int64_t asked_us);
void values_forget(struct station *station, enum control control);

/* The value stays, but is read again before it is relied on. */
void values_expire(struct station *station, enum control control);
void values_expire_settings(struct station *station);

/* The radio has tuned itself anew, so an earlier set no longer stands in for a withdrawn reading.
 */
void values_retuned(struct station *station);
void values_link_lost(struct station *station);
void values_link_ready(struct station *station);

/* Says that the radio does not report the control. */
void values_explain_withdrawn(const struct station *station, enum control control,
                              struct error *error);

/* One of the radio's witnesses that is not withdrawn; a different `turn` asks for the other. */
enum control values_witness(const struct station *station, int turn);

/* Whether CTL_PTT is only what the radio was last told. */
bool values_presumes_ptt(const struct station *station);

#endif
