/* What a call sign with slashes says of where its station is. */
#ifndef CONTEST_REFERENCE_CALL_PARTS_H
#define CONTEST_REFERENCE_CALL_PARTS_H

#include "log/callsign.h"

struct call_parts {
    struct call_sign home;       /* N0CALL of EA8/N0CALL/P */
    struct call_sign designator; /* EA8; empty for none */
    char district;               /* the digit of N0CALL/6, or NUL */
    bool maritime;
    bool aeronautical;
};

/* Both take an upper-case call. */
struct call_parts call_parts_split(const char *call);

/* The prefix as the CQ WPX contest counts it. */
struct call_sign call_parts_wpx_prefix(const char *call);

/* Makes UA9 of UA3XX and 9. The letters go, since they tell a place only in the home district. */
void call_parts_cut_to_district(struct call_sign *call, char digit);

#endif
