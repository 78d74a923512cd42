/* Cabrillo 3.0: the header's settings, and a log as the sponsor wants it. */
#ifndef CONTEST_CABRILLO_H
#define CONTEST_CABRILLO_H

#include "contest/contest_rules.h"
#include "log/logbook.h"

struct cabrillo_tag {
    const char *name;
    const char *choices; /* separated by spaces; NULL for free text */
    size_t width;        /* of free text */
    size_t lines;
    const char *usual; /* written when it is not set */
};

#define CABRILLO_TAG_COUNT 25
extern const struct cabrillo_tag cabrillo_tags[CABRILLO_TAG_COUNT];

/* All zeros has nothing set. */
struct cabrillo {
    struct buf values[CABRILLO_TAG_COUNT]; /* by tag; each line ends in LF */
};

/* What fills in for a record that lacks it. */
struct cabrillo_entrant {
    const char *callsign;
    const char *exchange;
};

/* "CATEGORY-" may be left out. */
const struct cabrillo_tag *cabrillo_find(const char *name, struct error *error);

/* Sets a tag, or adds a line to one that has several. An empty value clears it. */
bool cabrillo_set(struct cabrillo *header, const struct cabrillo_tag *tag, const char *value,
                  struct error *error);
/* `name` must be that of a tag. */
const struct buf *cabrillo_value(const struct cabrillo *header, const char *name);
void cabrillo_free(struct cabrillo *header);

/* Fails, naming the contact, if one lacks something that a QSO line must have. */
bool cabrillo_export(const struct cabrillo *header, const struct contest *contest,
                     const struct cabrillo_entrant *entrant, const struct logbook *book,
                     struct buf *out, struct error *error);

#endif
