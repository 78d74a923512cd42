#include "log/known_contacts.h"

#include <stdlib.h>
#include <string.h>

struct known_contact {
    const char *call;
    int64_t slot;   /* the minute, band and mode as one number */
    size_t claimed; /* of the equal ones that begin here */
};

static struct known_contact key_of(const char *call, const struct contact *contact)
{
    enum { MODE_COUNT = CONTACT_DATA + 1 };
    int64_t band = contact->band ? contact->band - band_table : BAND_COUNT;
    enum contact_mode mode = contact->mode == CONTACT_FM ? CONTACT_PHONE : contact->mode;
    mode = mode == CONTACT_RTTY ? CONTACT_DATA : mode;
    return (struct known_contact){
        call, (contact->utc_s / 60 * (BAND_COUNT + 1) + band) * MODE_COUNT + mode};
}

static int compare(const void *first, const void *second)
{
    const struct known_contact *a = first;
    const struct known_contact *b = second;
    return a->slot != b->slot ? (int)clamp_i64(a->slot - b->slot, -1, 1) : strcmp(a->call, b->call);
}

struct known_contacts known_contacts_of(const struct logbook *book)
{
    struct known_contacts known = {must_resize(NULL, book->count + 1, sizeof *known.sorted),
                                   book->count};
    for (size_t i = 0; i < book->count; i++) {
        known.sorted[i] = key_of(book->calls.signs[i].text, &book->rows[i].contact);
    }
    qsort(known.sorted, known.count, sizeof *known.sorted, compare);
    return known;
}

bool known_contacts_claim(struct known_contacts *known, const char *call,
                          const struct contact *contact)
{
    struct known_contact key = key_of(call, contact);
    size_t first = 0;
    for (size_t end = known->count; first < end;) {
        size_t middle = first + (end - first) / 2;
        if (compare(&known->sorted[middle], &key) < 0) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    size_t next = first < known->count ? first + known->sorted[first].claimed : first;
    if (next >= known->count || compare(&known->sorted[next], &key) != 0) {
        return false;
    }
    known->sorted[first].claimed++;
    return true;
}

void known_contacts_free(struct known_contacts *known)
{
    free(known->sorted);
    *known = (struct known_contacts){0};
}

bool known_contacts_find(const struct logbook *book, const char *call,
                         const struct contact *contact)
{
    for (size_t row = book->count; calls_previous(&book->calls, call, &row);) {
        if (key_of(call, &book->rows[row].contact).slot == key_of(call, contact).slot) {
            return true;
        }
    }
    return false;
}
