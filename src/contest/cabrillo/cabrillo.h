/* The header of a Cabrillo 3.0 file: what the operator has set, and what the log has. */
#ifndef CONTEST_CABRILLO_CABRILLO_H
#define CONTEST_CABRILLO_CABRILLO_H

#include "contest/rulebook/contest_rules.h"
#include "log/logbook.h"

/* A field of a record, with the last column of a station that has several transmitters. */
#define ADIF_TRANSMITTER "APP_RIGCON_TRANSMITTER"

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
    struct buf values[CABRILLO_TAG_COUNT];    /* by tag; each line ends in LF */
    struct buf logged[CABRILLO_TAG_COUNT];    /* the same from the log, for a tag that is not set */
    struct buf set_aside[CABRILLO_TAG_COUNT]; /* settings that have given way to an import */
};

/* "CATEGORY-" may be left out. */
const struct cabrillo_tag *cabrillo_find(const char *name, struct error *error);

/* The category that has this among its values, or NULL. */
const struct cabrillo_tag *cabrillo_category_of(const char *value);

/* Sets a tag, or adds a line to one that has several. An empty value clears it. */
bool cabrillo_set(struct cabrillo *header, const struct cabrillo_tag *tag, const char *value,
                  struct error *error);
/* `name` must be that of a tag. */
const struct buf *cabrillo_value(const struct cabrillo *header, const char *name);
void cabrillo_free(struct cabrillo *header);

/* Takes the lines that an import has left in the log's header, in place of those of another log. */
void cabrillo_take_logged(struct cabrillo *header, const struct logbook *book);

/* Sets aside the settings for which the log has a value. */
void cabrillo_prefer_logged(struct cabrillo *header);

/* Brings those back, except where the tag has been set since. */
void cabrillo_restore_settings(struct cabrillo *header);

#endif
