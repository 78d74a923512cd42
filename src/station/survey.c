#include "station/survey.h"

#include <stdlib.h>

#include "base/text.h"

/* A reading this far below the one before may be the AGC still letting go of a signal. */
enum { FALLING = 50, MOST_REREADS = 8 };

#define FAST_AGC_SETTLE_US (20 * US_PER_MS)
#define SETTLE_US (40 * US_PER_MS)

size_t survey_nearest(const struct grid *grid, int64_t hz)
{
    return (size_t)clamp_i64(divide_rounded(hz - grid->low_hz, grid->step_hz), 0,
                             (int64_t)grid->count - 1);
}

struct short_text survey_level_text(int64_t level)
{
    struct short_text out;
    int over_db = (int)divide_rounded((level - 900) * 6, 100);
    if (over_db > 0) {
        text_format(out.text, sizeof out.text, "S9+%d", over_db);
    } else {
        text_format(out.text, sizeof out.text, "S%s",
                    number_brief(divide_rounded(min_i64(level, 900), 10), 1).text);
    }
    return out;
}

bool survey_may_tune(const struct station *station, struct error *error)
{
    return transmit_require_silence(station, error) && tuning_require_unlocked(station, error);
}

enum reading survey_read(struct station *station, int64_t since_us, struct error *error)
{
    static const enum control others[] = {CTL_SPLIT,  CTL_RIT, CTL_XIT,   CTL_PBT,
                                          CTL_VOLUME, CTL_AGC, CTL_POWER, CTL_PTT};
    enum reading reading =
        tuning_read(station, PART_FREQ | PART_MODE | PART_FILTER, since_us, error);
    for (size_t i = 0; i < COUNT_OF(others) && reading == READING_READY; i++) {
        reading = values_read_optional(station, others[i], since_us, error);
    }
    return reading;
}

void survey_begin(struct survey *survey, const struct station *station, int64_t settle_us)
{
    *survey = (struct survey){
        .running = true,
        .wake_us = NEVER,
        .stops = station->tx.stops,
        .failures = station->failures,
        .dial = tuning_freq_control(station),
        .settle_us = settle_us,
    };
}

bool survey_borrow(struct survey *survey, struct station *station, enum control control,
                   int64_t value)
{
    if (!(abilities_of(station, control).can & CAN_SET) || withdrawal_hides(station, control) ||
        (station->values.now[control] == value && control != survey->dial)) {
        return true;
    }
    if (!values_borrow(station, BORROWER_SURVEY, control, value, &survey->error)) {
        return false;
    }
    survey->lent[control] = true;
    survey->lent_values[control] = station->values.now[control];
    return true;
}

bool survey_tune(struct survey *survey, struct station *station, int64_t hz)
{
    survey->read_from_us = 0;
    survey->rereads = 0;
    return survey_borrow(survey, station, survey->dial, hz);
}

static bool taken_over(const struct survey *survey, const struct station *station,
                       enum control control)
{
    return survey->lent[control] &&
           llabs(station->values.now[control] - survey->lent_values[control]) >
               station->radio.caps.controls[control].tolerance;
}

bool survey_retuned(const struct survey *survey, const struct station *station)
{
    return tuning_freq_control(station) != survey->dial ||
           taken_over(survey, station, survey->dial);
}

bool survey_interrupted(const struct survey *survey, const struct station *station)
{
    return station->tx.stops != survey->stops || station->failures != survey->failures ||
           survey_retuned(survey, station);
}

static int64_t settle_time_us(const struct survey *survey, const struct station *station)
{
    bool fast = abilities_has(station, CTL_AGC) && station->values.now[CTL_AGC] == AGC_FAST;
    int64_t usual_us = fast ? FAST_AGC_SETTLE_US : SETTLE_US;
    return survey->settle_us < 0 ? usual_us : survey->settle_us;
}

enum reading survey_level(struct survey *survey, struct station *station, int64_t *level)
{
    if (survey->read_from_us == 0) {
        if (values_pending(station)) {
            return READING_WAIT;
        }
        survey->read_from_us = station->now_us + settle_time_us(survey, station);
    }
    if (station->now_us < survey->read_from_us) {
        survey->wake_us = survey->read_from_us;
        return READING_WAIT;
    }
    enum reading reading = values_read(station, CTL_SMETER, survey->read_from_us, &survey->error);
    if (reading != READING_READY) {
        return reading;
    }
    *level = station->values.now[CTL_SMETER];
    bool falling = survey->last_level - *level > FALLING;
    survey->last_level = *level;
    if (falling && survey->rereads++ < MOST_REREADS) {
        survey->wake_us = survey->read_from_us =
            station->now_us + max_i64(settle_time_us(survey, station), 1);
        return READING_WAIT;
    }
    return READING_READY;
}

void survey_end(struct survey *survey, struct station *station, bool stay)
{
    if (!survey->running) {
        return;
    }
    /* After a failure, a value that differs is more likely a set that the radio ignored. */
    bool trusted = station->failures == survey->failures;
    bool keep[CTL_COUNT];
    int64_t kept[CTL_COUNT];
    for (enum control control = 0; control < CTL_COUNT; control++) {
        keep[control] = (trusted && taken_over(survey, station, control)) ||
                        (stay && control == survey->dial && survey->lent[control]);
        kept[control] = station->values.now[control];
    }
    /* A jump to another band turns a borrowed USB into LSB, which nobody asked for. */
    if (survey_retuned(survey, station) && tuning_mode(station) == MODE_LSB) {
        keep[tuning_mode_control(station)] = false;
    }
    values_give_back(station, BORROWER_SURVEY);
    for (enum control control = 0; control < CTL_COUNT; control++) {
        struct error ignored; /* With the link down, the old value will do. */
        if (keep[control]) {
            tuning_set(station, control, kept[control], &ignored);
        }
    }
    survey->running = false;
    station->revision++;
}
