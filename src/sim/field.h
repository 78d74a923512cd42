/* A simulator's named values. One row gives a value its default, range, help and log line. */
#ifndef SIM_FIELD_H
#define SIM_FIELD_H

#include "base/number.h"
#include "sim/sim.h"

enum sim_kind {
    SIM_SWITCH,  /* a choice between behaviours, or a fact about the station */
    SIM_FAULT,   /* something that goes wrong on purpose */
    SIM_PANEL,   /* a setting, which the operator can change if the radio has a live panel */
    SIM_READING, /* cannot be set */
};

/* A table of these ends with a row without a name. */
struct sim_field {
    const char *name;
    enum sim_kind kind;
    size_t offset; /* of an int64_t: in the sim for the common table, else in its radio */
    int64_t initial;
    int64_t low;
    int64_t high;
    /* The names of 0, 1, ... as "off|on", in place of a range. An enum for the values must number
     * them alike. */
    const char *words;
    const char *help;
    bool is_mode;
    int decimals; /* the value may also be written with this many, as 1.15 for 115 */
    int64_t (*get)(const struct sim *sim);       /* in place of `offset`; not logged */
    void (*set)(struct sim *sim, int64_t value); /* in place of storing the value */
};

/* Parts of a row. The file defines SIM_STATE as the struct that holds the members. */
#define SIM_AT(member) .offset = offsetof(SIM_STATE, member)
#define SIM_RANGE(first, least, most) .initial = (first), .low = (least), .high = (most)
#define SIM_OFF .words = "off|on"
#define SIM_ON .words = "off|on", .initial = 1
#define SIM_MODES .words = "am|usb|lsb|cw|fm|tune", .is_mode = true

/* A field of one particular radio. */
struct sim_slot {
    const struct sim_field *field;
    int64_t *value;
    int64_t logged;
};

extern const struct sim_field sim_field_common[];

/* Gives the sim a slot for each row, at its default. A row replaces an earlier one of its name. */
void sim_field_add(struct sim *sim, const struct sim_field *table, void *base);

/* Puts a table of the radio back to its defaults. */
void sim_field_reset(struct sim *sim, const struct sim_field *table);

/* NULL if there is no such name. */
struct sim_slot *sim_field_find(const struct sim *sim, const char *name);

int64_t sim_field_value(const struct sim *sim, const struct sim_slot *slot);

/* The value's word, or else the number. */
struct short_text sim_field_text(const struct sim_field *field, int64_t value);

/* Takes a number or a word. */
bool sim_field_parse(const struct sim_field *field, const char *text, int64_t *value,
                     struct error *error);

#endif
