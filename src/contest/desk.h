/* The operator's desk: who is operating, in which contest, and the log that contacts go to. */
#ifndef CONTEST_DESK_H
#define CONTEST_DESK_H

#include "contest/cabrillo.h"
#include "contest/logfile.h"
#include "contest/lookup.h"
#include "contest/message.h"
#include "station/station.h"

struct desk {
    struct station *station;
    struct call_sign callsign;
    char exchange[EXCHANGE_SIZE]; /* what we send besides the report and the serial number */
    struct contest contest;       /* it has no name until rules are loaded */
    struct messages messages;     /* the usual ones, then the contest's, then the operator's */
    struct cabrillo header;
    struct lookup lookup;
    struct logfile *log; /* or NULL */
    int32_t next_serial;
    uint64_t openings;
};

/* Takes the place of the log that is open, which stays if the new one cannot be had. */
bool desk_open(struct desk *desk, const char *path, struct loop *loop, struct error *error);
void desk_close(struct desk *desk);

/* Waits for the frequency and the mode. A console whose link is down goes on with the last. */
enum reading desk_read_radio(const struct desk *desk, int64_t since_us, struct error *error);

/* That in which the radio transmits. */
enum mode desk_mode(const struct desk *desk);

/* A contact made now, as the radio is set. */
struct contact desk_now(const struct desk *desk, int64_t utc_s);

/* The rest need an open log. */
bool desk_add(struct desk *desk, const struct call_sign *call, const struct received *received,
              int64_t utc_s, struct error *error);

/* These begin a change: see logfile_change. */
bool desk_correct(struct desk *desk, size_t index, const struct call_sign *call,
                  const struct received *received, struct error *error);
bool desk_edit(struct desk *desk, size_t index, const char *what, const char *value,
               struct error *error);
bool desk_delete(struct desk *desk, size_t index, struct error *error);

/* What desk_edit takes besides the labels of the contest's fields. NULL past the end. */
const char *desk_editable(size_t index);

/* Appends a contact as one line: number, date, time, kHz, mode, call, sent and received. */
void desk_describe(const struct desk *desk, size_t index, struct buf *out);

/* Our serial number and exchange without the report, as given or as a contact has them. */
struct adif_value desk_sent_text(const struct desk *desk, int32_t serial, const char *exchange);
struct adif_value desk_sent_in(const struct desk *desk, size_t index);

/* What this station sent before, or the zone that its call is in; empty if there is no telling. */
struct adif_value desk_suggest(const struct desk *desk, const char *call, size_t field);

#endif
