#include "ui/arrangement.h"

#include "base/text.h"
#include "ui/layout.h"
#include "ui/pane/panes.h"

enum {
    NARROW = LAYOUT_LEAST_WIDTH,
    WIDE = LAYOUT_LEAST_WIDTH_WITH_SIDE,
    FAIRLY_WIDE = 120,
    VERY_WIDE = 160,
    SHORT = 20,
    MEDIUM = 28,
    TALL = 32,
    TALLER = 36,
    VERY_TALL = 52,
};

#define AND_OTHERS .takes_others = true

/* clang-format off */
static const struct form one_tile = {
    .tiles = {{BELOW_PANEL, 0, 0, 100, 100, {&messages_pane}, AND_OTHERS}},
};

static const struct form general_large = {
    WIDE, TALL, .side_percent = 30, .below_percent = 50, .tiles = {
        {BELOW_PANEL, 0, 0, 100, 64, {&help_pane, &beacon_pane}, AND_OTHERS},
        {BELOW_PANEL, 0, 64, 100, 100, {&messages_pane}},
        {BESIDE_PANEL, 0, 0, 100, 60, {&settings_pane}},
        {BESIDE_PANEL, 0, 60, 100, 100, {&memories_pane, &map_pane}},
    },
};

static const struct form general_short = {
    WIDE, SHORT, .side_percent = 50, .below_percent = 33, .tiles = {
        {BELOW_PANEL, 0, 0, 100, 100, {&messages_pane}},
        {BESIDE_PANEL, 0, 0, 100, 100, {&settings_pane}, AND_OTHERS},
    },
};

static const struct form general_tall = {
    NARROW, VERY_TALL, .below_percent = 60, .tiles = {
        {BELOW_PANEL, 0, 0, 100, 30, {&settings_pane, &memories_pane}},
        {BELOW_PANEL, 0, 30, 100, 76, {&help_pane, &beacon_pane}, AND_OTHERS},
        {BELOW_PANEL, 0, 76, 100, 100, {&messages_pane}},
    },
};

static const struct form general_medium = {
    NARROW, MEDIUM, .below_percent = 50, .tiles = {
        {BELOW_PANEL, 0, 0, 100, 64, {&settings_pane}, AND_OTHERS},
        {BELOW_PANEL, 0, 64, 100, 100, {&messages_pane}},
    },
};

/* Where there is room for it, the log has a tile that nothing else takes. */
static const struct form contest_very_wide = {
    VERY_WIDE, TALLER, .side_percent = 50, .below_percent = 50, .tiles = {
        {BELOW_PANEL, 0, 0, 100, 72, {&contest_pane}},
        {BELOW_PANEL, 0, 72, 100, 100, {&messages_pane}},
        {BESIDE_PANEL, 0, 0, 49, 100, {&map_pane}},
        {BESIDE_PANEL, 49, 0, 100, 40, {&score_pane, &settings_pane}},
        {BESIDE_PANEL, 49, 40, 100, 100, {&multipliers_pane, &help_pane, &memories_pane}, AND_OTHERS},
    },
};

static const struct form contest_larger = {
    WIDE, TALLER, .side_percent = 30, .below_percent = 50, .tiles = {
        {BELOW_PANEL, 0, 0, 100, 72, {&contest_pane}},
        {BELOW_PANEL, 0, 72, 100, 100, {&messages_pane}},
        {BESIDE_PANEL, 0, 0, 100, 28, {&score_pane, &settings_pane}},
        {BESIDE_PANEL, 0, 28, 100, 62, {&multipliers_pane, &help_pane, &memories_pane}, AND_OTHERS},
        {BESIDE_PANEL, 0, 62, 100, 100, {&map_pane}},
    },
};

static const struct form contest_large = {
    WIDE, TALL, .side_percent = 30, .below_percent = 50, .tiles = {
        {BELOW_PANEL, 0, 0, 100, 72, {&contest_pane}},
        {BELOW_PANEL, 0, 72, 100, 100, {&messages_pane}},
        {BESIDE_PANEL, 0, 0, 100, 40, {&score_pane, &settings_pane}},
        {BESIDE_PANEL, 0, 40, 100, 100, {&multipliers_pane, &help_pane, &memories_pane}, AND_OTHERS},
    },
};

static const struct form contest_short = {
    WIDE, SHORT, .side_percent = 45, .below_percent = 50, .tiles = {
        {BELOW_PANEL, 0, 0, 100, 100, {&contest_pane}},
        {BESIDE_PANEL, 0, 0, 100, 60, {&multipliers_pane, &help_pane}, AND_OTHERS},
        {BESIDE_PANEL, 0, 60, 100, 100, {&messages_pane}},
    },
};

static const struct form contest_fairly_large = {
    FAIRLY_WIDE, TALLER, .below_percent = 58, .tiles = {
        {BELOW_PANEL, 0, 0, 67, 76, {&contest_pane}},
        {BELOW_PANEL, 0, 76, 67, 100, {&messages_pane}},
        {BELOW_PANEL, 67, 0, 100, 55, {&map_pane}},
        {BELOW_PANEL, 67, 55, 100, 100, {&multipliers_pane, &help_pane}, AND_OTHERS},
    },
};

static const struct form contest_fairly_wide = {
    FAIRLY_WIDE, TALL, .below_percent = 58, .tiles = {
        {BELOW_PANEL, 0, 0, 67, 76, {&contest_pane}},
        {BELOW_PANEL, 0, 76, 67, 100, {&messages_pane}},
        {BELOW_PANEL, 67, 0, 100, 100, {&multipliers_pane, &help_pane}, AND_OTHERS},
    },
};

static const struct form contest_tall = {
    NARROW, VERY_TALL, .below_percent = 60, .tiles = {
        {BELOW_PANEL, 0, 0, 100, 34, {&multipliers_pane, &help_pane}, AND_OTHERS},
        {BELOW_PANEL, 0, 34, 100, 80, {&contest_pane}},
        {BELOW_PANEL, 0, 80, 100, 100, {&messages_pane}},
    },
};

static const struct form contest_medium = {
    NARROW, MEDIUM, .below_percent = 58, .tiles = {
        {BELOW_PANEL, 0, 0, 100, 72, {&contest_pane}, AND_OTHERS},
        {BELOW_PANEL, 0, 72, 100, 100, {&messages_pane}},
    },
};

static const struct form sweep_large = {
    WIDE, TALL, .below_percent = 60, .tiles = {
        {BELOW_PANEL, 0, 0, 100, 66, {&sweep_pane, &help_pane}},
        {BELOW_PANEL, 0, 66, 50, 100, {&messages_pane}},
        {BELOW_PANEL, 50, 66, 100, 100, {&settings_pane}, AND_OTHERS},
    },
};

static const struct form sweep_short = {
    WIDE, SHORT, .side_percent = 70, .below_percent = 33, .tiles = {
        {BELOW_PANEL, 0, 0, 100, 100, {&messages_pane}},
        {BESIDE_PANEL, 0, 0, 100, 100, {&sweep_pane, &help_pane}, AND_OTHERS},
    },
};

static const struct form sweep_medium = {
    NARROW, MEDIUM, .below_percent = 58, .tiles = {
        {BELOW_PANEL, 0, 0, 100, 72, {&sweep_pane, &help_pane}, AND_OTHERS},
        {BELOW_PANEL, 0, 72, 100, 100, {&messages_pane}},
    },
};
/* clang-format on */

static const struct arrangement arrangements[] = {
    {"general", NULL, {&general_large, &general_short, &general_tall, &general_medium}},
    {"contest",
     &contest_pane,
     {&contest_very_wide, &contest_larger, &contest_large, &contest_short, &contest_fairly_large,
      &contest_fairly_wide, &contest_tall, &contest_medium}},
    {"sweep", NULL, {&sweep_large, &sweep_short, &sweep_medium}},
    {"single", NULL, {&one_tile}},
};

const struct arrangement *arrangement_at(size_t index)
{
    return index < COUNT_OF(arrangements) ? &arrangements[index] : NULL;
}

const struct arrangement *arrangement_find(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(arrangements); i++) {
        if (text_equal(arrangements[i].name, name)) {
            return &arrangements[i];
        }
    }
    return NULL;
}

const struct form *arrangement_form(const struct arrangement *arrangement, int width, int height)
{
    for (const struct form *const *form = arrangement->forms; *form; form++) {
        if (width >= (*form)->least_width && height >= (*form)->least_height) {
            return *form;
        }
    }
    return &one_tile;
}

size_t arrangement_tile_count(const struct form *form)
{
    size_t count = 0;
    while (count < TILE_LIMIT && form->tiles[count].panes[0]) {
        count++;
    }
    return count;
}

size_t arrangement_tile_of(const struct form *form, const struct pane *pane)
{
    size_t for_others = 0;
    for (size_t i = 0; i < arrangement_tile_count(form); i++) {
        for (const struct pane *const *named = form->tiles[i].panes; *named; named++) {
            if (*named == pane) {
                return i;
            }
        }
        if (form->tiles[i].takes_others) {
            for_others = i;
        }
    }
    return for_others;
}
