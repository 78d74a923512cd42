/* The contacts that a log had before an import. Two are the same if they agree in call, minute,
 * band and kind of mode, which is all that Cabrillo is sure to keep. */
#ifndef LOG_KNOWN_CONTACTS_H
#define LOG_KNOWN_CONTACTS_H

#include "log/logbook.h"

struct known_contacts {
    struct known_contact *sorted;
    size_t count;
};

/* It points into the logbook. */
struct known_contacts known_contacts_of(const struct logbook *book);

/* Whether the log has this contact. Each of its rows answers only once, so that a contact which a
 * file has twice ends up in the log twice. */
bool known_contacts_claim(struct known_contacts *known, const char *call,
                          const struct contact *contact);

void known_contacts_free(struct known_contacts *known);

/* The same question for a single contact, with nothing to prepare. */
bool known_contacts_find(const struct logbook *book, const char *call,
                         const struct contact *contact);

#endif
