/* The country and zones of a call sign, from a file in the form of cty.dat. */
#ifndef CONTEST_REFERENCE_COUNTRY_H
#define CONTEST_REFERENCE_COUNTRY_H

#include "log/callsign.h"

/* Whether the entities that cty.dat marks with a star, such as Sicily, are countries. */
enum country_list { COUNTRIES_CQ, COUNTRIES_DXCC };

struct country {
    const char *name;
    char prefix[7]; /* the main one, by which rules name the country; without its star */
    bool starred;
    char continent[3];
    uint8_t cq_zone;
    uint8_t itu_zone;
    int16_t north_centidegrees;
    int16_t east_centidegrees;
};

struct country_prefix {
    const char *text; /* a whole call starts with '=' */
    struct country country;
    bool is_first; /* of its country's in the file, so that each country can be visited once */
};

/* All zeros is an empty one. */
struct countries {
    char *storage; /* of every name and prefix */
    size_t storage_size;
    struct country_prefix *prefixes; /* sorted */
    size_t count;
    size_t capacity;
};

/* Fills an empty table from UTF-8 text. On failure it stays empty and the error names the line. */
bool country_parse(struct countries *countries, const char *text, struct error *error);

/* Takes an upper-case call, such as EA8/G0XXX/P. NULL if it is unknown, at sea or in the air. */
const struct country *country_find(const struct countries *countries, enum country_list list,
                                   const char *call);

/* A table as buffers, for another process of this program. Both move the memory, and leave their
 * source empty. */
#define COUNTRY_PARTS 3
void country_pack(struct countries *countries, struct buf parts[COUNTRY_PARTS]);
void country_unpack(struct countries *countries, struct buf parts[COUNTRY_PARTS]);

void country_free(struct countries *countries);

#endif
