/* The first column of a QSO line: kHz, or above 30 MHz the name of a band. */
#ifndef CONTEST_CABRILLO_CABRILLO_BAND_H
#define CONTEST_CABRILLO_CABRILLO_BAND_H

#include "log/contact.h"

/* Empty if the contact has neither a frequency nor a band. */
struct short_text cabrillo_band_text(const struct contact *contact, struct adif_span record);

struct cabrillo_place {
    int64_t hz;       /* 0 if only the band is given */
    const char *band; /* as ADIF names it; empty outside the bands */
};

/* Also takes MHz and names such as 40M, which people write by hand. */
bool cabrillo_band_parse(const char *word, struct cabrillo_place *place);

#endif
