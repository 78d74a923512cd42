/* What the parts of the upper screen are drawn from. */
#ifndef UI_PANEL_PANEL_VIEW_H
#define UI_PANEL_PANEL_VIEW_H

#include "ui/pane/pane.h"
#include "ui/panel/meter_history.h"

struct panel_view {
    const struct shell *shell;
    const struct station *station;
    const struct meter_history *readings;
    int64_t now_us;
    bool slow;
    bool overdue; /* sets have been unconfirmed for longer than they usually are */
};

/* Whether to show the value as one that the radio has not confirmed. */
bool panel_view_unsure(const struct panel_view *view, enum control control);

/* `usual`, or STYLE_UNSURE. */
enum style panel_view_style(const struct panel_view *view, enum control control, enum style usual);

/* The value with its unit, as short as is clear: "40%", "+120", "off", or "-" if not known. */
struct short_text panel_view_value(const struct station *station, enum control control);

#endif
