/* The exchange, both ways, in an ADIF record: where we put it, and where other loggers do. */
#ifndef CONTEST_LOGGED_EXCHANGE_H
#define CONTEST_LOGGED_EXCHANGE_H

#include "contest/rulebook/contest_rules.h"

/* All that a score needs of a record besides its `struct contact`. What it lacks is empty. */
struct logged_exchange {
    struct received received;
    struct adif_value own_call;
    struct adif_value sent_report;
    struct adif_value sent; /* without the report and the serial number */
};

void logged_exchange_read(const struct contest *contest, struct adif_span record,
                          struct logged_exchange *logged);

/* Each one part of that. */
struct received contest_read(const struct contest *contest, struct adif_span record);
struct adif_value contest_read_sent(const struct contest *contest, struct adif_span record);

/* Our exchange from the fields that describe our station, such as MY_CQ_ZONE; or else empty. */
struct adif_value contest_read_station(const struct contest *contest, struct adif_span record);

/* Writes the values that differ from those in the record. */
bool contest_write(const struct contest *contest, const struct received *received,
                   enum encoding encoding, struct buf *record, struct error *error);

/* Writes our own exchange where the rules want it, and the fields that every contact has. */
void contest_write_own(const struct contest *contest, const char *exchange, struct buf *record);

/* Appends what contest_write would put in a new record, which is much quicker. */
void contest_add_received(const struct contest *contest, const struct received *received,
                          enum encoding encoding, struct buf *record);

#endif
