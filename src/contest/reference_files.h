/* What the reference files know: the calls of MASTER.SCP and the countries of cty.dat. */
#ifndef CONTEST_REFERENCE_FILES_H
#define CONTEST_REFERENCE_FILES_H

#include "base/path.h"
#include "contest/country.h"

enum reference_files_file { LOOKUP_CALLS, LOOKUP_COUNTRIES, LOOKUP_FILE_COUNT };

/* All zeros has read nothing, and will look in the usual places. */
struct reference_files {
    struct path given[LOOKUP_FILE_COUNT]; /* empty for the usual places, "none" for no file */
    bool tried[LOOKUP_FILE_COUNT];
    struct calls calls;
    struct countries countries;
};

/* The path given, else the file in the data home, else that of the hamradio-files package. */
struct path reference_files_path(const struct reference_files *lookup,
                                 enum reference_files_file file);

/* Reads the file anew. It is no failure if none was given and none is found. After a
 * failure, what was known before is still known. */
bool reference_files_load(struct reference_files *lookup, enum reference_files_file file,
                          struct error *error);

void reference_files_free(struct reference_files *lookup);

#endif
