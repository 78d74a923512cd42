/* Tuning from the call field, and the run frequency. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "contest/entry/operating_parts.h"
#include "radio/frequency.h"

/* Further than this from the run frequency, another station is being listened to. */
#define RUN_CW_HZ 200
#define RUN_PHONE_HZ 1000

#define HZ_PER_MHZ 1000000

/* In split it is the transmit frequency that is the run's. */
static int64_t sending_hz(const struct operating *op)
{
    return contest_log_now(op->contest_log, 0).freq_hz;
}

static void mark_place_to_return(struct operating *op)
{
    op->run_hz = tuning_freq(op->contest_log->station);
    op->run_mode = tuning_mode(op->contest_log->station);
}

void operating_mark_run_frequency(struct operating *op)
{
    mark_place_to_return(op);
    op->called_on_hz = op->running_on_hz = op->last_seen_hz = sending_hz(op);
}

/* The last message is forgotten, so that a repeat cannot call CQ on another station. */
void operating_switch(struct operating *op, enum operating_style style)
{
    if (op->style == OPERATING_RUN && op->run_hz == 0) {
        mark_place_to_return(op);
    }
    if (style != OPERATING_RUN) {
        op->auto_cq.left = 0;
    }
    if (style != op->style) {
        op->last_count = 0;
    }
    op->running_on_hz = sending_hz(op);
    op->left_by_dial = false;
    op->style = style;
}

static bool is_far_from(const struct operating *op, int64_t hz, int64_t run_hz)
{
    bool phone = contest_mode_group(contest_log_now(op->contest_log, 0).mode) == MODES_PHONE;
    return run_hz != 0 && llabs(hz - run_hz) > (phone ? RUN_PHONE_HZ : RUN_CW_HZ);
}

/* Only the dial's coming back starts the run again, so that search can be chosen there too. */
void operating_follow_dial(struct operating *op)
{
    const struct station *station = op->contest_log->station;
    if (!op->attended || !link_ready(station) || sending_hz(op) == 0 ||
        transmit_holds_dial(station) || values_borrowed(station, BORROWER_STEPPER)) {
        return;
    }
    int64_t hz = sending_hz(op);
    bool came_back = is_far_from(op, op->last_seen_hz, op->called_on_hz) &&
                     !is_far_from(op, hz, op->called_on_hz);
    op->last_seen_hz = hz;
    if (came_back) {
        operating_switch(op, OPERATING_RUN);
        op->running_on_hz = op->called_on_hz;
    } else if (op->style == OPERATING_RUN && is_far_from(op, hz, op->running_on_hz)) {
        operating_switch(op, OPERATING_SEARCH);
        op->left_by_dial = true;
    }
}

bool operating_require_message_ended(const struct operating *op, struct error *error)
{
    bool sending = keyer_busy(op->contest_log->station) || op->unsaved.message.length > 0;
    return !op->attended || !sending ||
           FAIL(error, FAIL_REFUSED, "Not while a message goes out. Press again after it.");
}

bool operating_return(struct operating *op, struct error *error)
{
    struct station *station = op->contest_log->station;
    if (op->run_hz == 0) {
        return FAIL(error, FAIL_REFUSED, "There is no run frequency yet. Call CQ first.");
    }
    if (!operating_require_message_ended(op, error) || !station_jump(station, op->run_hz, error) ||
        (tuning_mode(station) != op->run_mode && op->run_mode != MODE_UNKNOWN &&
         !station_set(station, tuning_mode_control(station), op->run_mode, error))) {
        return false;
    }
    operating_switch(op, OPERATING_RUN);
    operating_cancel(op);
    return true;
}

/* The frequency in the dial's band that ends in this many kilohertz, or 0. */
static int64_t within_band(const char *text, int64_t dial_hz)
{
    const struct band *band = band_at(dial_hz);
    int64_t offset_hz = 0;
    if (!band || !number_parse(text, 3, &offset_hz)) {
        return 0;
    }
    int64_t hz = dial_hz - dial_hz % HZ_PER_MHZ + offset_hz;
    return band_at(hz) == band ? hz : 0;
}

bool operating_read_frequency(const char *text, int64_t dial_hz, struct freq_range range,
                              int64_t *hz, struct error *error)
{
    size_t digits = strspn(text, "0123456789");
    bool has_three_decimals = text[digits] && strlen(text + digits + 1) >= 3;
    if (digits > 3 || has_three_decimals) {
        return frequency_parse(text, range, hz, error);
    }
    if (strcmp(text, "599") == 0 || strcmp(text, "59") == 0) {
        return FAIL(error, FAIL_INVALID,
                    "%s is a report. Type a call first, or a frequency in full.", text);
    }
    int64_t partial_hz = within_band(text, dial_hz);
    int64_t whole_hz = 0;
    bool is_whole = *text != '0' && frequency_parse(text, range, &whole_hz, error) &&
                    band_at(whole_hz) && (digits < 3 || partial_hz == 0);
    *hz = is_whole ? whole_hz : partial_hz;
    return *hz != 0 ||
           FAIL(error, FAIL_INVALID,
                "%s is not in this band, nor in another. Type the frequency in full, like 14025.",
                text);
}

static bool change_mode(struct station *station, enum mode mode, struct error *error)
{
    enum mode wanted = mode == MODE_UNKNOWN ? band_sideband(tuning_freq(station)) : mode;
    return wanted == tuning_mode(station) ||
           station_set(station, tuning_mode_control(station), wanted, error);
}

bool operating_tune(struct operating *op, struct error *error)
{
    struct station *station = op->contest_log->station;
    enum mode mode = MODE_UNKNOWN;
    int64_t hz = 0;
    if (!operating_require_message_ended(op, error)) {
        return false;
    }
    bool good = entry_holds_mode(&op->entry, &mode)
                    ? change_mode(station, mode, error)
                    : operating_read_frequency(op->entry.call.text, tuning_freq(station),
                                               tuning_range(station), &hz, error) &&
                          station_jump(station, hz, error);
    if (good) {
        operating_begin_anew(op);
        operating_follow_dial(op);
    }
    return good;
}

/* A refusal is passed over: the contact is logged, and the offset stays in view. */
void operating_clear_rit(struct operating *op)
{
    struct station *station = op->contest_log->station;
    struct error ignored;
    if ((controls_of(station, CTL_RIT).can & CAN_SET) && station_value(station, CTL_RIT) != 0) {
        station_set(station, CTL_RIT, 0, &ignored);
    }
}
