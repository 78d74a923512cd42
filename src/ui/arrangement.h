/* The arrangements that `layout` chooses among, as data: which panes stand where, at each size of
 * terminal. */
#ifndef UI_ARRANGEMENT_H
#define UI_ARRANGEMENT_H

#include "ui/pane/pane.h"

#define TILE_LIMIT 6

/* The panel is the dial, the meters and the filter table. */
enum tile_place { BELOW_PANEL, BESIDE_PANEL };

/* A rectangle that shows one pane at a time. */
struct tile_plan {
    enum tile_place place;
    int left; /* its edges, in percent of that place, which its tiles must cover exactly */
    int top;
    int right;
    int bottom;
    /* The panes that open here, NULL-ended. Until one has, the first with something to show is
     * shown, or else the first. The messages have a tile to themselves. */
    const struct pane *panes[6];
    bool takes_others; /* every pane that the form does not name opens here too */
};

/* An arrangement as it is on terminals from a certain size up. */
struct form {
    int least_width;
    int least_height;
    int side_percent;  /* of the width, for the tiles beside the panel; 0 if there are none */
    int below_percent; /* of the height, which the panel leaves to the tiles below it */
    struct tile_plan tiles[TILE_LIMIT];
};

struct arrangement {
    const char *name;
    /* If not NULL, `layout auto` takes this arrangement while that pane is not idle. */
    const struct pane *made_for;
    const struct form *forms[9]; /* NULL-ended; the first that fits is used */
};

/* The first is the one that `layout auto` usually takes. Returns NULL past the last. */
const struct arrangement *arrangement_at(size_t index);
const struct arrangement *arrangement_find(const char *name);

/* Where no form of the arrangement fits, one with a single tile. */
const struct form *arrangement_form(const struct arrangement *arrangement, int width, int height);

size_t arrangement_tile_count(const struct form *form);

/* The index of the tile that the pane opens in. */
size_t arrangement_tile_of(const struct form *form, const struct pane *pane);

#endif
