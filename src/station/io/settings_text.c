#include "station/io/settings_text.h"

#include <string.h>

#include "base/text.h"
#include "station/internal.h"

enum { FORMAT = 1, MOST_WORDS = 5 };

static const char *const class_names[CLASS_COUNT] = {
    [CLASS_SSB] = "ssb", [CLASS_CW] = "cw", [CLASS_AM] = "am", [CLASS_FM] = "fm"};

/* What the radio cannot tell us. A lock left on would only puzzle the next script. */
static bool is_kept(const struct station *station, enum control control)
{
    unsigned can = controls_of(station, control).can;
    bool derived = control == CTL_TX_PERMIT && station->state.radio.caps.stateless;
    return (can & CAN_SET) && !(can & CAN_GET) && control != CTL_LOCK && !derived;
}

void settings_text_format(const struct station *station, struct buf *out)
{
    buf_printf(out, "# Settings of the %s, kept by rigcon. See rigcon(5).\nformat %d\n",
               station->state.radio.driver->name, FORMAT);
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (is_kept(station, control)) {
            buf_printf(out, "%s %s\n", control_table[control].name,
                       values_text(control, values_own(station, control)).text);
        }
    }
    for (size_t i = 0; i < CLASS_COUNT; i++) {
        if (station->tuning.filters_hz[i]) {
            buf_printf(out, "mode-filter %s %s\n", class_names[i],
                       number_text(station->tuning.filters_hz[i], 0).text);
        }
    }
    for (size_t i = 0; i < BAND_COUNT; i++) {
        const struct band_memory *last = &station->tuning.bands[i];
        if (last->freq_hz) {
            buf_printf(out, "band %s %s %s %s\n", band_table[i].name,
                       number_text(last->freq_hz, 0).text, control_mode_name(last->mode),
                       number_text(last->filter_hz, 0).text);
        }
    }
}

static bool apply_band(struct station *station, char *const *words)
{
    const struct band *band = band_by_name(words[1]);
    struct band_memory last = {.mode = control_mode_by_name(words[3])};
    if (!band || last.mode == MODE_UNKNOWN || !number_parse(words[2], 0, &last.freq_hz) ||
        band_at(last.freq_hz) != band ||
        !number_parse_int(words[4], 0, INT32_MAX, &last.filter_hz)) {
        return false;
    }
    station->tuning.bands[band - band_table] = last;
    return true;
}

static bool apply_mode_filter(struct station *station, char *const *words)
{
    int64_t hz = 0;
    for (size_t i = 0; i < CLASS_COUNT; i++) {
        if (text_equal(class_names[i], words[1]) && number_parse_int(words[2], 0, INT32_MAX, &hz)) {
            station->tuning.filters_hz[i] = hz;
            return true;
        }
    }
    return false;
}

static bool apply_control(struct station *station, char *const *words)
{
    enum control control = control_by_name(words[0]);
    int64_t value = 0;
    struct error ignored;
    if (control == CTL_COUNT || !values_parse(control, words[1], &value)) {
        return false;
    }
    if (!is_kept(station, control)) {
        return true; /* Kept for another firmware, or another radio behind the same driver. */
    }
    if (control == CTL_WPM) { /* A keying line, since removed, allows more than some keyers. */
        value = min_i64(value, controls_of(station, control).max);
    }
    if (!controls_fit(station, control, &value, &ignored)) {
        return false;
    }
    station->state.values.now[control] = value;
    return true;
}

static bool apply_line(struct station *station, char *line)
{
    char *words[MOST_WORDS + 1];
    size_t count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(line, " \t", &rest); word && count < COUNT_OF(words);
         word = strtok_r(NULL, " \t", &rest)) {
        words[count++] = word;
    }
    int64_t format = 0;
    if (count == 0 || words[0][0] == '#') {
        return true;
    }
    if (text_equal(words[0], "format")) {
        return count == 2 && number_parse_int(words[1], FORMAT, FORMAT, &format);
    }
    if (text_equal(words[0], "band")) {
        return count == 5 && apply_band(station, words);
    }
    if (text_equal(words[0], "mode-filter")) {
        return count == 3 && apply_mode_filter(station, words);
    }
    return count == 2 && apply_control(station, words);
}

bool settings_text_apply(struct station *station, char *text, struct error *error)
{
    bool good = true;
    int number = 0;
    for (char *line; (line = text_next_line(&text));) {
        char shown[48];
        text_copy(shown, sizeof shown, line);
        number++;
        if (!apply_line(station, line) && good) {
            good = FAIL(error, FAIL_INVALID, "%d: '%s' is not a setting that this version knows.",
                        number, shown);
        }
    }
    return good;
}
