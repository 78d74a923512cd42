#include "ui/panel/panel_view.h"

#include "base/text.h"

bool panel_view_unsure(const struct panel_view *view, enum control control)
{
    bool being_set = station_is_setting(view->station, control);
    if (!link_lively(view->station)) {
        return true;
    }
    if (being_set && !view->overdue) {
        return false; /* Otherwise every step of the dial would flicker. */
    }
    return !values_confirmed(view->station, control);
}

enum style panel_view_style(const struct panel_view *view, enum control control, enum style usual)
{
    return panel_view_unsure(view, control) ? STYLE_UNSURE : usual;
}

struct short_text panel_view_value(const struct station *station, enum control control)
{
    struct short_text out = {"-"};
    if (!station_knows(station, control)) {
        return out;
    }
    int64_t value = station_value(station, control);
    const char *unit = controls_unit(station, control);
    if (controls_of(station, control).min < 0) {
        text_format(out.text, sizeof out.text, "%s%s", value < 0 ? "" : "+",
                    values_text(control, value).text);
    } else if (control == CTL_STEP && value >= 1000) {
        text_format(out.text, sizeof out.text, "%s kHz", number_brief(value, 3).text);
    } else {
        text_format(out.text, sizeof out.text, "%s%s%s", values_text(control, value).text,
                    *unit && *unit != '%' ? " " : "", unit);
    }
    return out;
}
