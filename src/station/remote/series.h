/* The arrays of the state, which are sent as changes: the keyer's symbols, a sweep's readings and a
 * scan's finds. */
#ifndef STATION_REMOTE_SERIES_H
#define STATION_REMOTE_SERIES_H

#include "station/remote/snapshot.h"

/* What one console has been sent. All zeros is nothing. */
struct series_sent {
    struct morse_symbol *symbols;
    size_t symbol_count;
    uint64_t forgotten;

    int16_t *levels;
    uint64_t sweep_serial;
    uint64_t sweep_revision;
    int64_t passes;

    uint64_t finds;
};

/* Leaves out what a console that attaches now has no need of: earlier finds and passes. */
void series_begin(struct series_sent *sent, const struct station_state *state);

/* Appends the records that bring the console up to date. They must follow the PART_SWEEP. */
void series_add_changes(struct series_sent *sent, const struct station_state *state,
                        struct buf *out);
void series_free(struct series_sent *sent);

/* Empties a sweep's readings and sizes them for its plan. */
void series_begin_sweep(struct sweep *sweep);

/* Applies a record to the state. Returns false if its type is not one of these. */
bool series_take(struct record *record, struct station_state *state);

#endif
