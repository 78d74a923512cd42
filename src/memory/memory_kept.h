/* The cells of CHIRP's that no radio here uses. A memory carries them from import to export. */
#ifndef MEMORY_MEMORY_KEPT_H
#define MEMORY_MEMORY_KEPT_H

#include "memory/memory.h"

enum kept_cell {
    /* These three are kept only for the tone modes that a memory's own tone cannot express. */
    KEPT_TONE_MODE,
    KEPT_SENT_TONE,
    KEPT_SQUELCH_TONE,
    KEPT_CROSS_MODE,
    KEPT_DCS_CODE,
    KEPT_RX_DCS_CODE,
    KEPT_DCS_POLARITY,
    KEPT_STEP,
    KEPT_POWER,
    KEPT_PRIORITY,
    KEPT_URCALL,
    KEPT_RPT1CALL,
    KEPT_RPT2CALL,
    KEPT_DVCODE,
    KEPT_COUNT
};

/* Each as CHIRP spells it, or empty. All zeros keeps nothing. */
struct memory_kept {
    struct short_text cells[KEPT_COUNT];
};

/* Takes a file's cell. Returns false, and leaves the cell empty, if it is not such a value. */
bool memory_kept_read(struct memory_kept *kept, enum kept_cell which, const char *text);

/* The cell, or for an empty one what CHIRP has when it is not in use. */
const char *memory_kept_text(const struct memory_kept *kept, enum kept_cell which);

struct memory_kept memory_kept_of(const struct memory_list *list, const struct memory *memory);

/* Stores them in the list, and returns the place for a memory's `kept_at`. */
uint32_t memory_kept_store(struct memory_list *list, const struct memory_kept *kept);

/* Whether the memory's transmissions carry a DCS code. */
bool memory_kept_sends_dcs(const struct memory_kept *kept);

/* Gives the memory a plain tone, or with 0 none, in place of any other kind. */
void memory_kept_set_tone(struct memory_list *list, struct memory *memory, int32_t tenths_hz);

#endif
