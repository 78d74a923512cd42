/* One QSO line of a Cabrillo file, read by a contest's rules and written as an ADIF record. */
#ifndef CONTEST_CABRILLO_CABRILLO_QSO_H
#define CONTEST_CABRILLO_CABRILLO_QSO_H

#include "contest/cabrillo/cabrillo_band.h"
#include "contest/rulebook/contest_rules.h"

#define QSO_COLUMN_LIMIT 32

struct cabrillo_qso {
    struct contact contact;
    struct call_sign call;
    struct call_sign own_call;
    struct cabrillo_place place;
    const char *date; /* these two as they were written */
    const char *time;
    const char *mode; /* as ADIF names it */
    const char *sent_report;
    struct adif_value sent; /* without the report and the serial number */
    struct received received;
    const char *transmitter;
    const struct contest_field *odd_field; /* one whose value is kept though it will not do */
    const char *odd_value;
};

/* The rules by which the lines of an unknown contest are read. */
extern const struct contest cabrillo_unknown_contest;

/* `columns` is the line after its tag. It is cut up in place, and `qso` points into it. */
bool cabrillo_qso_read(const struct contest *contest, char *columns, struct cabrillo_qso *qso,
                       struct error *error);

/* Whether what was sent on this line ends in a number. It is cut up in place. */
bool cabrillo_qso_sends_number(char *columns);

/* Appends the fields, without an <EOR>. */
void cabrillo_qso_write(const struct contest *contest, const struct cabrillo_qso *qso,
                        enum encoding encoding, struct buf *out);

#endif
