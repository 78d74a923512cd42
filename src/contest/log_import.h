/* Turns another logger's Cabrillo or ADIF file into records for a log. It does no I/O. */
#ifndef CONTEST_LOG_IMPORT_H
#define CONTEST_LOG_IMPORT_H

#include "contest/rulebook/contest_rules.h"
#include "log/known_contacts.h"
#include "log/log_disk.h"

/* What a file says of its contest, by which the rules are found. */
struct contest_clues {
    struct adif_value name; /* empty if it names none */
    bool sends_serial;      /* tells apart rules that share a name */
};

struct contest_clues contest_clues_of(const struct logbook *book);

/* A file that has been decoded. All zeros is an empty one. */
struct import_source {
    bool is_cabrillo;
    struct contest_clues clues;
    struct buf text;     /* if it is Cabrillo */
    struct logbook book; /* if it is ADIF */
};

/* Takes the memory of `file`. */
bool import_source_take(struct import_source *source, struct buf *file, struct error *error);
void import_source_free(struct import_source *source);

struct import_report {
    size_t added;
    size_t skipped; /* since the log has them */
    size_t qtcs;
    struct short_text claimed_score;
    struct call_sign own_call; /* these two are from the last contact */
    struct adif_value exchange;
    struct remarks remarks;
};

/* An import that is under way. */
struct import {
    const struct contest *contest; /* NULL if it is not known */
    const struct logbook *log;
    struct known_contacts known;
    struct log_addition *addition;
    struct import_report *report;
};

/* Works out what `log` gains; if it is empty, that includes the header. It cuts the source up, and
 * fails with the number of the first bad line. `report` starts as all zeros. */
bool log_import(struct import_source *source, const struct contest *contest,
                const struct logbook *log, struct log_addition *addition,
                struct import_report *report, struct error *error);

#endif
