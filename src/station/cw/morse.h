/* Text to Morse symbols. In the text, <AR> and the like are prosigns, <+4>, <-4> and <28> change
 * the speed, <cut> and <nocut> switch cut numbers, and <gap> adds two dot lengths. */
#ifndef STATION_CW_MORSE_H
#define STATION_CW_MORSE_H

#include "base/error.h"

struct morse_symbol {
    char text[8];  /* "A", " " or "<AR>"; empty for a bare gap */
    char code[16]; /* dots and dashes; empty for a space or a gap */
    int fixed_wpm; /* 0 to follow the speed setting */
    int added_wpm;
};

/* What the marks read so far have switched. */
struct morse_style {
    int fixed_wpm;
    int added_wpm;
    bool cutting;
    const char *cut_digits;
};

enum morse_result { MORSE_SYMBOL, MORSE_END, MORSE_BAD };

/* Reads up to and including the next symbol, and advances `*text`. */
enum morse_result morse_next(const char **text, struct morse_style *style,
                             struct morse_symbol *symbol, struct error *error);

#endif
