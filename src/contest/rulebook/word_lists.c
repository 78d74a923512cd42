/* The lists that a contest's rules can name without spelling them out. */
#include <string.h>

#include "contest/rulebook/word_sets.h"

static const struct {
    const char *name;
    const char *items;
} lists[] = {
    {"lower-48", "AL AR AZ CA CO CT DE FL GA IA ID IL IN KS KY LA MA MD ME MI MN MO MS MT NC ND NE "
                 "NH NJ NM NV NY OH OK OR PA RI SC SD TN TX UT VA VT WA WI WV WY"},
    {"states", "lower-48 AK HI"},
    {"provinces", "AB BC MB NB NL=NF=LB=LAB NS NT=NWT NU ON PE=PEI QC=PQ SK YT=YUK"},
    /* Newfoundland and Labrador count apart. */
    {"canadian-areas", "AB BC LB=LAB=VO2 MB NB NF=NL=VO1 NS NT=NWT NU ON PE=PEI QC=PQ SK YT=YUK"},
    {"mexican-states", "AGS BAC BCS CAM CHH CHI CMX=DF=DFE COA COL DGO EMX GRO GTO HGO JAL MIC MOR "
                       "NAY NLE OAX PUE QRO QUI SIN SLP SON TAB TAM TLX VER YUC ZAC"},
    {"sections", "CT EMA ME NH RI VT WMA ENY NLI NNJ NNY SNJ WNY DE EPA MDC WPA AL GA KY NC NFL PR "
                 "SC SFL TN VA VI WCF AR LA MS NM NTX OK STX WTX EB LAX ORG PAC SB SCV SDG SF SJV "
                 "SV AK AZ EWA ID MT NV OR UT WWA WY MI OH WV IL IN WI CO IA KS MN MO ND NE SD AB "
                 "BC GH=GTA MB NB NL NS ONE ONN ONS PE QC SK TER=NT"},
};

const char *word_lists_find(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        if (strcmp(lists[i].name, name) == 0) {
            return lists[i].items;
        }
    }
    return NULL;
}
