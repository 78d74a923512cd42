/* What stations have sent in earlier contests, from a call history file in N1MM's format. */
#ifndef CONTEST_REFERENCE_CALL_HISTORY_H
#define CONTEST_REFERENCE_CALL_HISTORY_H

#include "log/callsign.h"

/* More would slow the search at each key. */
#define CALL_HISTORY_LIMIT 200000

/* In the order of a file that names none, where they follow the call. */
enum history_column {
    HISTORY_NAME,
    HISTORY_LOC1,
    HISTORY_LOC2,
    HISTORY_SECT,
    HISTORY_STATE,
    HISTORY_CK,
    HISTORY_BIRTH_DATE,
    HISTORY_EXCH1,
    HISTORY_MISC,
    HISTORY_POWER,
    HISTORY_CQ_ZONE,
    HISTORY_ITU_ZONE,
    HISTORY_USER_TEXT,
    HISTORY_COLUMN_COUNT
};

/* N1MM's, in lower case. */
extern const char *const call_history_headings[HISTORY_COLUMN_COUNT];

/* All zeros is an empty one. */
struct call_history {
    struct calls calls; /* by row */
    struct buf starts;  /* a uint32_t for each row: its place in `values` */
    struct buf values;  /* those of each row by column, each ended by a NUL */
};

/* It points into the history. A value that is not known is empty. */
struct history_record {
    const char *values[HISTORY_COLUMN_COUNT];
};

/* Fills an empty history from UTF-8 text, which is cut up in place. On failure it stays empty. */
bool call_history_parse(struct call_history *history, char *text, struct error *error);

/* Takes an upper-case call. Of several rows with a value in a column, the last counts. */
struct history_record call_history_find(const struct call_history *history, const char *call);

/* The column with this heading, in any case, or HISTORY_COLUMN_COUNT. */
enum history_column call_history_column(const char *heading);

/* A history as buffers, for another process of this program. Both move the memory, and leave their
 * source empty. */
#define CALL_HISTORY_PARTS (CALLS_PARTS + 2)
void call_history_pack(struct call_history *history, struct buf parts[CALL_HISTORY_PARTS]);
void call_history_unpack(struct call_history *history, struct buf parts[CALL_HISTORY_PARTS]);

void call_history_free(struct call_history *history);

#endif
