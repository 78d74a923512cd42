#include "command/cmd/cmd_sweep_words.h"

#include <string.h>

#include "base/text.h"
#include "command/call.h"
#include "radio/frequency.h"

static bool parse_ms(const char *text, int64_t *us)
{
    const char *rest = number_scan(text, 3, us);
    return rest && (!*rest || text_equal(rest, "ms"));
}

static bool parse_seconds(const char *text, int64_t *us)
{
    const char *rest = number_scan(text, 6, us);
    return rest && (!*rest || text_equal(rest, "s"));
}

/* "7", "S7.5" or "S9+20". */
static bool parse_level(const char *text, int64_t *level)
{
    int64_t over = 0;
    const char *rest = number_scan(text + (text_upper(*text) == 'S'), 2, level);
    bool good = rest && (!*rest || (*rest == '+' && number_parse(rest, 2, &over)));
    *level += over / 6;
    return good;
}

static bool parse_count(const char *text, int64_t *count)
{
    return number_parse_int(text, 0, INT32_MAX, count);
}

static const struct option {
    const char *name;
    bool (*parse)(const char *text, int64_t *value); /* NULL for a word that stands alone */
    int64_t least;
    int64_t most;
    int64_t usual;
    const char *wanted;
} options[OPTION_COUNT] = {
    [OPTION_STEP] = {"step", frequency_parse_span, 10, 10000000, 0,
                     "10 Hz to 10 MHz, such as 500 or 2k"},
    [OPTION_SPAN] = {"span", frequency_parse_span, 1000, 100000000, 100000,
                     "1 kHz to 100 MHz, such as 50k"},
    [OPTION_SETTLE] = {"settle", parse_ms, 0, 2 * US_PER_S, -1, "0 to 2000 milliseconds"},
    [OPTION_THRESHOLD] = {"threshold", parse_level, 0, 1900, 500, "S-units, such as 5 or S9+10"},
    [OPTION_PAUSE] = {"pause", parse_seconds, 0, 3600 * US_PER_S, 3 * US_PER_S,
                      "0 to 3600 seconds"},
    [OPTION_REPEAT] = {"repeat", parse_count, 1, INT32_MAX, PASSES_ENDLESS,
                       "a number of passes, or nothing for no end"},
    [OPTION_HOLD] = {.name = "hold"},
    [OPTION_MEMORIES] = {.name = "memories"},
    [OPTION_YES] = {.name = "yes"},
};

static const char *word_at(const struct call *call, size_t at)
{
    return at < call->count ? call->words[at] : "";
}

static bool read_value(struct call *call, enum sweep_option which, const char *text,
                       struct sweep_words *words)
{
    const struct option *option = &options[which];
    int64_t *value = &words->values[which];
    return (option->parse(text, value) && *value >= option->least && *value <= option->most) ||
           FAIL(&call->error, FAIL_INVALID, "'%s' is not a value for %s: give %s.", text,
                option->name, option->wanted);
}

static bool read_option(struct call *call, uint32_t allowed, size_t *at, struct sweep_words *words)
{
    const char *word = call->words[(*at)++];
    for (enum sweep_option which = 0; which < OPTION_COUNT; which++) {
        if ((allowed & BIT(which)) && text_equal(options[which].name, word)) {
            bool alone = !options[which].parse ||
                         (which == OPTION_REPEAT && !frequency_is_meant(word_at(call, *at)));
            words->given |= BIT(which);
            return alone || read_value(call, which, word_at(call, (*at)++), words);
        }
    }
    call_misused(call);
    return false;
}

static bool band_range(struct call *call, const struct band *band, struct freq_range *range)
{
    return (tuning_covers(call->station, band) &&
            band_edges(band, station_state(call->station)->options.region, range)) ||
           FAIL(&call->error, FAIL_INVALID, "The %s, or this region, has no %s band.",
                station_title(call->station), band->name);
}

static bool parse_ends(struct call *call, const char *low, const char *high,
                       struct freq_range *range)
{
    struct freq_range tunable = tuning_range(call->station);
    return frequency_parse(low, tunable, &range->low_hz, &call->error) &&
           frequency_parse(high, tunable, &range->high_hz, &call->error) &&
           (range->low_hz < range->high_hz ||
            FAIL(&call->error, FAIL_INVALID, "%s is not below %s. Give the low end first.", low,
                 high));
}

/* BAND, LOW HIGH or LOW-HIGH, and perhaps a step after it. */
static bool read_place(struct call *call, size_t *at, struct sweep_words *words)
{
    const char *first = call->words[(*at)++];
    const char *dash = strchr(first, '-');
    const struct band *band = band_by_name(first);
    bool pair = frequency_is_meant(word_at(call, *at)) &&
                !(band && text_equal(band->name, first) && tuning_covers(call->station, band));
    struct short_text low;
    text_format(low.text, sizeof low.text, "%.*s", (int)strcspn(first, "-"), first);
    if (!dash && !pair && !band) {
        return FAIL(&call->error, FAIL_INVALID,
                    "'%s' is not a band. Give one such as 20m, or two frequencies.", first);
    }
    bool good = dash || pair ? parse_ends(call, low.text, dash ? dash + 1 : call->words[(*at)++],
                                          &words->range)
                             : band_range(call, band, &words->range);
    return good && (!frequency_is_meant(word_at(call, *at)) ||
                    read_value(call, OPTION_STEP, call->words[(*at)++], words));
}

static struct freq_range range_around_dial(const struct station *station,
                                           const struct sweep_words *words)
{
    int64_t hz = tuning_freq(station);
    int64_t half_hz = words->values[OPTION_SPAN] / 2;
    const struct band *band = words->given & BIT(OPTION_SPAN) ? NULL : band_at(hz);
    struct freq_range range;
    if (band && band_edges(band, station_state(station)->options.region, &range)) {
        return range;
    }
    hz = divide_rounded(hz, 100) * 100;
    return (struct freq_range){hz - half_hz, hz + half_hz};
}

bool cmd_sweep_words_read(struct call *call, uint32_t allowed, struct sweep_words *words)
{
    *words = (struct sweep_words){0};
    for (enum sweep_option which = 0; which < OPTION_COUNT; which++) {
        words->values[which] = options[which].usual;
    }
    size_t at = 0;
    bool placed = frequency_is_meant(word_at(call, 0));
    bool good = !placed || read_place(call, &at, words);
    while (good && at < call->count) {
        good = read_option(call, allowed, &at, words);
    }
    if (good && placed && (words->given & (BIT(OPTION_SPAN) | BIT(OPTION_MEMORIES)))) {
        call_misused(call);
        return false;
    }
    struct freq_range range = placed ? words->range : range_around_dial(call->station, words);
    struct freq_range tunable = tuning_range(call->station);
    words->range = (struct freq_range){clamp_i64(range.low_hz, tunable.low_hz, tunable.high_hz),
                                       clamp_i64(range.high_hz, tunable.low_hz, tunable.high_hz)};
    return good;
}

void cmd_sweep_words_complete(struct completion *completion, uint32_t allowed)
{
    for (size_t i = 0; completion->count == 0 && i < BAND_COUNT; i++) {
        if (tuning_covers(completion->shell->station, &band_table[i])) {
            completion_offer(completion, band_table[i].name);
        }
    }
    for (enum sweep_option which = 0; which < OPTION_COUNT; which++) {
        if (allowed & BIT(which)) {
            completion_offer(completion, options[which].name);
        }
    }
}
