#include "ui/scene.h"

#include "base/text.h"

bool scene_unsure(const struct scene *scene, enum control control)
{
    bool on_its_way = scene->station->values.slots[control].state != SLOT_SETTLED;
    if (!link_lively(scene->station)) {
        return true;
    }
    if (on_its_way && !scene->overdue) {
        return false; /* Or every step of the dial would flicker. */
    }
    return !values_confirmed(scene->station, control);
}

enum style scene_style(const struct scene *scene, enum control control, enum style usual)
{
    return scene_unsure(scene, control) ? STYLE_UNSURE : usual;
}

struct short_text scene_value(const struct station *station, enum control control)
{
    struct short_text out = {"-"};
    if (!station->values.slots[control].known) {
        return out;
    }
    int64_t value = station->values.now[control];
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
