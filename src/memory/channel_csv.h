/* A channel's fields as text, for commands and for the backup file. */
#ifndef MEMORY_CHANNEL_CSV_H
#define MEMORY_CHANNEL_CSV_H

#include "memory/channel_copy.h"

enum channel_field {
    FIELD_FREQ,
    FIELD_MODE,
    FIELD_SHIFT,
    FIELD_OTHER_FREQ,
    FIELD_OTHER_MODE,
    FIELD_OTHER_SHIFT,
    FIELD_SPLIT,
    FIELD_FILTER,
    FIELD_CW_FILTER,
    FIELD_CTCSS,
    FIELD_TONE,
    FIELD_SKIP,
    FIELD_COUNT
};

/* As commands spell them. */
extern const char *const channel_csv_names[FIELD_COUNT];

/* Whether the radio keeps the field: one whose channels can only be read has only a frequency and a
 * mode. */
bool channel_csv_kept(const struct station *station, enum channel_field field);

bool channel_csv_is_number(enum channel_field field);

/* Frequencies, shifts and widths are in Hz. */
struct short_text channel_csv_get(const struct radio_channel *record, enum channel_field field);

/* `unit` is that of a bare number, or "". */
bool channel_csv_set(struct radio_channel *record, enum channel_field field, const char *text,
                     const char *unit, struct error *error);

void channel_csv_write(const struct station *station, const struct channel_set *set,
                       struct buf *out);

/* Reads a backup's bytes. It must list every channel of the radio, as the radio can hold it. */
bool channel_csv_read(const struct station *station, const void *bytes, size_t length,
                      struct channel_set *set, struct error *error);

#endif
