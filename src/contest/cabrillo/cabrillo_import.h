/* The lines of a Cabrillo file, version 2 or 3, as programs and people write them. */
#ifndef CONTEST_CABRILLO_CABRILLO_IMPORT_H
#define CONTEST_CABRILLO_CABRILLO_IMPORT_H

#include "contest/log_import.h"

enum log_format { FORMAT_NEITHER, FORMAT_CABRILLO, FORMAT_ADIF };

/* By the first line that only one of them would have. */
enum log_format cabrillo_import_format(const char *text);

/* For these two, the text has been through encoding_tidy. */
struct contest_clues cabrillo_import_clues(const char *text);
bool cabrillo_import(struct import *import, struct import_source *source, struct error *error);

#endif
