/* What the reference files know: the calls of MASTER.SCP, the countries of cty.dat, and the
 * exchanges of a call history. */
#ifndef CONTEST_REFERENCE_REFERENCE_FILES_H
#define CONTEST_REFERENCE_REFERENCE_FILES_H

#include "base/background.h"
#include "base/path.h"
#include "contest/reference/call_history.h"
#include "contest/reference/country.h"

enum reference_file {
    REFERENCE_CALLS,
    REFERENCE_COUNTRIES,
    REFERENCE_HISTORY,
    REFERENCE_FILE_COUNT
};

/* All zeros has read nothing, and will look in the usual places. */
struct reference_files {
    struct path given[REFERENCE_FILE_COUNT]; /* empty for the usual places, "none" for no file */
    bool tried[REFERENCE_FILE_COUNT];
    struct calls calls;
    struct countries countries;
    uint64_t countries_loaded; /* counts the tables that have been in `countries` */
    struct call_history history;
    uint64_t histories_loaded;
};

/* The path given, else the file in the data home, else that of the hamradio-files package. A
 * call history belongs to one contest, and so has no usual place. It waits for the disk. */
struct path reference_files_path(const struct reference_files *files, enum reference_file file);

/* Call these two on each turn until they no longer wait. After a failure, what was known before is
 * still known. */

/* Reads the file unless that has been tried. It is no failure if none was given or is found. */
enum async_status reference_files_need(struct reference_files *files, enum reference_file file,
                                       struct loop *loop, struct error *error);

/* Reads another file, which is the given one from then on. `owner` is as for background_run. */
enum async_status reference_files_replace(struct reference_files *files, enum reference_file file,
                                          const struct path *path, struct loop *loop,
                                          const void *owner, struct error *error);

void reference_files_free(struct reference_files *files);

#endif
