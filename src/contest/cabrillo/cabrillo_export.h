/* A log as the sponsor wants it, in Cabrillo 3.0. */
#ifndef CONTEST_CABRILLO_CABRILLO_EXPORT_H
#define CONTEST_CABRILLO_CABRILLO_EXPORT_H

#include "contest/cabrillo/cabrillo.h"

/* What fills in where the log and the header lack it. Each may be empty. */
struct cabrillo_entrant {
    const char *callsign;
    const char *exchange;
    const char *score;
};

/* Fails, naming the contact, if one lacks something that a QSO line must have. */
bool cabrillo_export(const struct cabrillo *header, const struct contest *contest,
                     const struct cabrillo_entrant *entrant, const struct logbook *book,
                     struct buf *out, struct error *error);

#endif
