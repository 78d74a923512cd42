/* Who is operating, in which contest, and the log that contacts go to. */
#ifndef CONTEST_CONTEST_LOG_H
#define CONTEST_CONTEST_LOG_H

#include "contest/cabrillo/cabrillo.h"
#include "contest/entry/cw_message.h"
#include "contest/logged_exchange.h"
#include "contest/reference/reference_files.h"
#include "contest/rulebook/contest_rules.h"
#include "contest/score/score.h"
#include "log/logfile.h"
#include "station/station.h"

/* What the score depends on besides the contacts. The first three are counts of loadings. */
struct score_basis {
    uint64_t log;
    uint64_t rules;
    uint64_t countries;
    struct call_sign call;
    char exchange[EXCHANGE_SIZE];
    char power[8];
};

/* The call and exchange that an import has brought, and those that they replaced. */
struct brought_entrant {
    struct path log; /* that it went into; empty if there was no such import */
    struct call_sign call;
    struct call_sign earlier_call;
    char exchange[EXCHANGE_SIZE];
    char earlier_exchange[EXCHANGE_SIZE];
};

/* Is told of each contact that is made with this radio, as it is added, and of each call that is
 * corrected. Either function may be NULL. */
struct contact_listener {
    void *context;
    void (*added)(void *context, const struct call_sign *call, int64_t utc_s);
    void (*renamed)(void *context, const struct contact *contact, const struct call_sign *from,
                    const struct call_sign *to);
};

struct contest_log {
    struct station *station;
    struct call_sign callsign;
    char exchange[EXCHANGE_SIZE]; /* what we send besides the report and the serial number */
    struct contest contest;       /* it has no name until rules are loaded */
    struct messages messages;     /* the usual ones, then the contest's, then the operator's */
    struct cabrillo header;
    struct brought_entrant brought;
    struct reference_files lookup;
    struct logfile *log;      /* or NULL */
    struct logfile *opening;  /* may take its place; or NULL */
    struct logfile *released; /* a list of those that have yet to end */
    bool adding;              /* contest_log_added has yet to tell how it went */
    int32_t next_serial;
    int64_t assisted_until_s; /* a contact before this time has had spots from a cluster */
    uint64_t openings;
    uint64_t rules_loaded;
    struct score score; /* contest_score.h keeps it up to date */
    struct score_basis score_basis;
    struct contact_listener listener;
};

/* Opens a log as `opening`. Call it on each turn until it no longer waits, and then one of the next
 * two. The log in use stays so meanwhile, unless it is the same file. */
enum async_status contest_log_open(struct contest_log *contest_log, const char *path,
                                   bool make_folder, struct loop *loop, struct error *error);
void contest_log_use_opened(struct contest_log *contest_log, const char *path);
void contest_log_abandon_opening(struct contest_log *contest_log);

/* Gives up the log in use, without waiting for it. */
void contest_log_release(struct contest_log *contest_log);

/* Call once a turn. Frees the released logs that have ended, and reports their failures. */
void contest_log_tick(struct contest_log *contest_log);

/* For the way out: waits for every log. */
bool contest_log_close(struct contest_log *contest_log, struct error *error);

/* Waits for the frequency and the mode. A console whose link is down goes on with the last. */
enum async_status contest_log_read_radio(const struct contest_log *contest_log, int64_t since_us,
                                         struct error *error);

/* That in which the radio transmits. */
enum mode contest_log_mode(const struct contest_log *contest_log);

/* A contact made now, as the radio is set. */
struct contact contest_log_now(const struct contest_log *contest_log, int64_t utc_s);

/* The rest need an open log. */

/* Adds a contact to the logbook. Call contest_log_added on each turn until it no longer waits, to
 * learn whether all that were added have reached the file. */
bool contest_log_add(struct contest_log *contest_log, const struct call_sign *call,
                     const struct received *received, int64_t utc_s, struct error *error);

/* The same for a record in UTF-8 that another program has made. It gains the fields that name the
 * contest and our station, where it lacks them. */
bool contest_log_add_record(struct contest_log *contest_log, const struct buf *made,
                            struct error *error);

enum async_status contest_log_added(struct contest_log *contest_log, struct error *error);

/* After an import into an empty log: makes its call, exchange and header ours, until another log is
 * opened. An empty call or exchange changes nothing. */
void contest_log_take_entrant(struct contest_log *contest_log, const struct call_sign *call,
                              const char *exchange);

/* Appends a contact as one line: number, date, time, kHz, mode, call, sent and received. */
void contest_log_describe(const struct contest_log *contest_log, size_t index, struct buf *out);

/* Our serial number and exchange without the report, as given or as a contact has them. */
struct adif_value contest_log_sent_text(const struct contest_log *contest_log, int32_t serial,
                                        const char *exchange);
struct adif_value contest_log_sent_in(const struct contest_log *contest_log, size_t index);

/* By the contest's list of countries. NULL if it is not known. */
const struct country *contest_log_country(const struct contest_log *contest_log, const char *call);

/* Finds the latest row before `*index` that makes this contact a duplicate. */
bool contest_log_find_dupe(const struct logbook *book, const struct contest *contest,
                           const char *call, const struct contact *contact,
                           const struct received *received, size_t *index);

#endif
