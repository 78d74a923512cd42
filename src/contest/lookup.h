/* What the reference files know: the calls of MASTER.SCP and the countries of cty.dat. */
#ifndef CONTEST_LOOKUP_H
#define CONTEST_LOOKUP_H

#include "base/path.h"
#include "contest/country.h"

enum lookup_file { LOOKUP_CALLS, LOOKUP_COUNTRIES, LOOKUP_FILE_COUNT };

/* All zeros has read nothing, and will look in the usual places. */
struct lookup {
    struct path given[LOOKUP_FILE_COUNT]; /* empty for the usual places, "none" for no file */
    bool tried[LOOKUP_FILE_COUNT];
    struct calls calls;
    struct countries countries;
};

/* The path given, else the file in the data home, else that of the hamradio-files package. */
struct path lookup_path(const struct lookup *lookup, enum lookup_file file);

/* Reads the file anew. It is no failure if none was given and none is found. After a
 * failure, what was known before is still known. */
bool lookup_load(struct lookup *lookup, enum lookup_file file, struct error *error);

void lookup_free(struct lookup *lookup);

#endif
