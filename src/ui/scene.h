/* What the parts of the upper screen are drawn from. */
#ifndef UI_SCENE_H
#define UI_SCENE_H

#include "ui/pane.h"
#include "ui/readings.h"

struct scene {
    const struct shell *shell;
    const struct station *station;
    const struct readings *readings;
    int64_t now_us;
    bool slow;
    bool overdue; /* sets have been unconfirmed for longer than they usually are */
};

/* Whether to show the value as one that the radio has not confirmed. */
bool scene_unsure(const struct scene *scene, enum control control);

/* `usual`, or STYLE_UNSURE. */
enum style scene_style(const struct scene *scene, enum control control, enum style usual);

/* The value with its unit, as short as is clear: "40%", "+120", "off", or "-" if not known. */
struct short_text scene_value(const struct station *station, enum control control);

#endif
