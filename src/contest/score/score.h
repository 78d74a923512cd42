/* The running score of a log. Contacts are scored in the log's order, so a new one only adds to it.
 * After any other change the log is scored anew, a few contacts at a time. */
#ifndef CONTEST_SCORE_SCORE_H
#define CONTEST_SCORE_SCORE_H

#include "contest/score/contact_facts.h"
#include "contest/score/worked_table.h"
#include "log/logbook.h"

/* The place of contacts on no known band in `tallies`. */
#define SCORE_NO_BAND BAND_COUNT

/* Only the first earns anything. */
enum standing {
    STANDING_COUNTS,
    STANDING_DUPLICATE,
    STANDING_WRONG_BAND,
    STANDING_WRONG_MODE,
    STANDING_UNCLAIMED, /* an X-QSO of Cabrillo */
};

struct tally {
    int64_t contacts; /* all, with the next two */
    int64_t duplicates;
    int64_t unscored; /* on a wrong band or mode, or unclaimed */
    int64_t points;
    int64_t multipliers[MULTIPLIER_LIMIT];
};

struct score_totals {
    struct tally tallies[SCORE_NO_BAND + 1][MODE_GROUP_COUNT];
    struct tally all;
    int64_t multipliers; /* of all kinds together; in a contest that has none, the factor */
    int64_t factor;
    int64_t bonus;
    int64_t score;
    int64_t without_own_exchange; /* contacts for which what was sent is not known */
};

struct scored_row {
    uint16_t points;
    uint8_t standing;        /* enum standing */
    uint8_t new_multipliers; /* BIT(index) */
};

/* All zeros has scored nothing. */
struct score {
    struct score_totals totals; /* as of the last time that all was scored */
    bool current;               /* all is scored, and the questions below can be answered */
    bool out_of_memory;
    uint64_t revision;       /* grows whenever it becomes current */
    struct scored_row *rows; /* by the log's rows */
    size_t count;
    size_t capacity;

    struct score_totals running;
    struct worked_table stations;
    struct worked_table multipliers;
    uint64_t bonuses_earned; /* BIT(index of the rule) */
    uint64_t book_changes;
};

/* For another log, or after any change to the entrant, its rules or its countries. */
void score_restart(struct score *score);

/* Scores up to `most` more contacts, and notices edits and deletions by itself. Returns whether it
 * has more to do. */
bool score_advance(struct score *score, const struct entrant *entrant, const struct logbook *book,
                   size_t most);
void score_free(struct score *score);

/* The rest need it to be current. Sets of bands have BIT(index in band_table). */

/* What a contact would bring. */
struct appraisal {
    enum standing standing;
    int points;
    uint32_t needed_bands; /* on which the station would count, in this mode */
    struct {
        struct call_sign value; /* empty if the contact is none of this kind */
        bool is_new;
        uint32_t needed_bands;
    } multipliers[MULTIPLIER_LIMIT];
};

struct appraisal score_appraise(const struct score *score, const struct contact_facts *facts);

/* The contest's bands; all of them if its rules name none. */
uint32_t score_bands(const struct contest *contest);

/* Where a multiplier has been worked. */
struct multiplier_status {
    struct call_sign value;
    uint32_t bands[MODE_GROUP_COUNT];
};

struct multiplier_status score_multiplier_status(const struct score *score, size_t multiplier,
                                                 const char *value);

#endif
