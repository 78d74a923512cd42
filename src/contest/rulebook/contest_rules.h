/* A contest's rules: its Cabrillo name, the exchange both ways, what counts as a duplicate, and how
 * it is scored. */
#ifndef CONTEST_RULEBOOK_CONTEST_RULES_H
#define CONTEST_RULEBOOK_CONTEST_RULES_H

#include "contest/rulebook/scoring_rules.h"
#include "log/contact.h"

#define FIELD_LIMIT 6
#define SENT_LIMIT 3
#define EXCHANGE_SIZE 32
#define CABRILLO_NAME_LIMIT 4
#define FALLBACK_LIMIT 4
#define EXTRA_FIELD_LIMIT 6
#define ADIF_NAME_SIZE 40

enum field_kind {
    FIELD_REPORT,
    FIELD_SERIAL,
    FIELD_NUMBER,
    FIELD_YEAR,
    FIELD_CQ_ZONE,
    FIELD_ITU_ZONE,
    FIELD_ITU_OR_WORD,
    FIELD_WORD,
    FIELD_NAME,
    FIELD_TEXT,
};

enum sent_part { SENT_REPORT, SENT_SERIAL, SENT_EXCHANGE };
enum dupe_rule { DUPE_BAND, DUPE_BAND_MODE, DUPE_MODE, DUPE_ONCE, DUPE_NEVER };

/* The modes that count as one. */
enum mode_group { MODES_CW, MODES_PHONE, MODES_DIGITAL, MODE_GROUP_COUNT };

/* Each by its enum, and NULL-ended. */
extern const char *const contest_kind_names[];
extern const char *const contest_sent_names[];
extern const char *const contest_dupe_names[];
extern const char *const contest_mode_names[];
extern const char *const contest_mode_group_names[];

struct contest_field {
    char label[12];
    enum field_kind kind;
    char adif[ADIF_NAME_SIZE];
    bool optional;
    char placeholder[12]; /* with it, an optional field has a column in Cabrillo */
    char fallbacks[FALLBACK_LIMIT][ADIF_NAME_SIZE]; /* where other loggers keep it */
};

enum extra_condition { EXTRA_ALWAYS, EXTRA_WITH_EXCHANGE, EXTRA_WITH_FIELD };

/* An ADIF field that is logged besides the exchange. */
struct extra_field {
    char adif[ADIF_NAME_SIZE];
    char text[EXCHANGE_SIZE]; /* empty for the value that the condition names */
    enum extra_condition condition;
    size_t field; /* with EXTRA_WITH_FIELD */
};

struct contest {
    char name[64];
    char cabrillo[33];                             /* empty for everyday logging */
    char other_names[CABRILLO_NAME_LIMIT - 1][33]; /* that other loggers write for it */
    struct contest_field fields[FIELD_LIMIT];
    size_t field_count;
    struct extra_field extras[EXTRA_FIELD_LIMIT];
    size_t extra_count;
    enum sent_part sent[SENT_LIMIT];
    size_t sent_count;
    enum dupe_rule dupe;
    bool dupe_daily;        /* a station also counts anew on each UTC day, */
    uint32_t dupe_fields;   /* and with another value in any of these BITs */
    enum contact_mode mode; /* CONTACT_NO_MODE for any, or for several */
    uint32_t mode_groups;   /* if there are several, the BIT of each */
    struct scoring_rules scoring;
};

/* What was received, by field. */
struct received {
    struct adif_value values[FIELD_LIMIT];
};

/* Whether it has one character or more, all of them letters, digits or `others`. */
bool contest_is_made_of(const char *text, const char *others);

/* `adif` may be NULL for the kind's usual one. */
bool contest_add_field(struct contest *contest, const char *label, enum field_kind kind,
                       const char *adif, bool optional, struct error *error);

/* Checks that no other value goes to this ADIF field, and copies its name in upper case. */
bool contest_take_adif_name(const struct contest *contest, const char *word,
                            char name[ADIF_NAME_SIZE], struct error *error);

bool contest_has_column(const struct contest_field *field); /* in Cabrillo */

/* Whether other loggers may call it that. Case, spaces and hyphens do not matter. */
bool contest_is_called(const struct contest *contest, const char *name);

bool contest_sends(const struct contest *contest, enum sent_part part);

/* Whether a value may hold any printable character, and keeps its case. */
bool contest_is_free_text(enum field_kind kind);

/* The columns that a value usually needs. */
int contest_field_width(const struct contest_field *field);

/* Gives a value its one spelling: "5nn" is 599 and "007" is 7. False if it will not do. */
bool contest_tidy(const struct contest_field *field, struct adif_value *value);

/* The same for a text that may be missing, and with the reason. */
bool contest_check(const struct contest_field *field, const char *text, struct adif_value *value,
                   struct error *error);

/* Checks what we send besides the report and the serial number, and writes it in upper case. */
bool contest_parse_own(const char *text, char exchange[EXCHANGE_SIZE], struct error *error);

/* As people write it: a serial number with three digits, a zone with two. */
struct adif_value contest_shown(const struct contest_field *field, const char *value);

/* Gives the empty reports their usual value. */
void contest_fill_reports(const struct contest *contest, enum contact_mode mode,
                          struct received *received);

/* Shares words out among the fields, and checks them. */
bool contest_parse(const struct contest *contest, const char *const *words, size_t count,
                   struct received *received, struct error *error);

/* A contact whose mode is not known counts as CW. */
enum mode_group contest_mode_group(enum contact_mode mode);
bool contest_has_mode(const struct contest *contest, enum contact_mode mode);

/* Fails, in words for a warning, if the contest is not held in this mode. */
bool contest_check_mode(const struct contest *contest, enum contact_mode mode, struct error *error);

enum count_scope contest_dupe_scope(const struct contest *contest);

/* Whether two contacts with one station count as one, but for the `dupe_fields`. */
bool contest_same_slot(const struct contest *contest, const struct contact *a,
                       const struct contact *b);

#endif
