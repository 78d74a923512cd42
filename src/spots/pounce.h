/* Search and pounce: joins the band map to the dial and the entry fields. It offers the call of the
 * station that is tuned in, and marks those that are typed or worked. hop.h goes to them. */
#ifndef SPOTS_POUNCE_H
#define SPOTS_POUNCE_H

#include "contest/entry/operating.h"
#include "spots/spot_worth.h"

/* A split or an XIT that was set for one station. */
struct pounce_split {
    int64_t dial_hz; /* 0 if there is none */
    enum control control;
    struct spot spot;
};

struct pounce {
    struct operating *op;
    struct spot_map *map;
    struct spot_verdicts verdicts;
    struct spot here;       /* the station that is tuned in; it has no call if there is none */
    int64_t here_on_hz;     /* the dial when that was decided */
    bool hopped_here;       /* it was asked for, and so is offered even to a script */
    struct spot typed;      /* the call in the field, and where it was typed */
    bool typed_needs_mark;  /* it has none yet, and was not typed in a run */
    bool typed_is_answered; /* our exchange has gone out to it */
    struct spot run_mark;   /* that the latest run contact left */
    struct pounce_split split;
};

/* It listens to the log and the station from then on, so it must not move. */
void pounce_init(struct pounce *pounce, struct operating *op, struct spot_map *map);
void pounce_free(struct pounce *pounce);

/* Call once a turn, and before each key. */
void pounce_follow(struct pounce *pounce, int64_t utc_s);

/* Where the operator has the dial, though a sweep may have borrowed it. */
int64_t pounce_dial_hz(const struct station *station);

/* Whether the style is run, and a frequency has been chosen for it. */
bool pounce_is_running(const struct pounce *pounce);

/* Whether a station there would be on the frequency of the last CQ. */
bool pounce_is_run_frequency(const struct pounce *pounce, int64_t hz);

/* Whether they are one call on one frequency. */
bool pounce_is_same(const struct spot *a, const struct spot *b);

struct spot_verdict pounce_verdict(struct pounce *pounce, const struct spot *spot);

/* For hop.c, once the dial is on the spot: marks and clears what was typed, and offers the call. */
void pounce_arrive(struct pounce *pounce, const struct spot *spot, int64_t utc_s);

/* Ends the split or XIT that was set for a station, if there is one. */
bool pounce_end_split(struct pounce *pounce, struct error *error);

#endif
