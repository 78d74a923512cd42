/* The arithmetic of calibrating a radio's reference oscillator. Nothing is sent to the radio. */
#include "base/text.h"
#include "command/call.h"
#include "command/cmd/features.h"
#include "radio/calibrate.h"
#include "radio/frequency.h"

enum { MOST_READINGS = 100 };

static bool read_readings(struct call *call, size_t first, size_t end, int64_t *readings_centihz)
{
    for (size_t i = first; i < end; i++) {
        if (!number_parse(call->words[i], 2, &readings_centihz[i - first])) {
            return FAIL(&call->error, FAIL_INVALID,
                        "'%s' is not a reading. Give each in Hz, with spaces between them.",
                        call->words[i]);
        }
    }
    return true;
}

static enum async_status print_result(struct call *call, const struct calibration *result)
{
    struct short_text reference = number_text(result->reference_hz, 0);
    struct short_text mean = number_text(result->mean_centihz, 2);
    struct short_text error = number_text(result->error_centippm, 2);
    if (call->shell->json) {
        struct buf record = {0};
        call_field(call, &record, "reference", reference.text, true);
        call_field(call, &record, "mean", mean.text, true);
        call_field(call, &record, "ppm", error.text, true);
        call_print_record(call, &record);
        return ASYNC_DONE;
    }
    call_number(call, reference.text, "Hz");
    call_say(call, NOTICE_INFO,
             "Mean %s Hz, oscillator off by %s ppm. Enter %s on the panel as the reference.",
             mean.text, error.text, reference.text);
    return ASYNC_DONE;
}

static enum async_status run_direct(struct call *call)
{
    int64_t readings[MOST_READINGS];
    struct calibration result;
    return read_readings(call, 0, call->count, readings) &&
                   calibrate_direct(readings, call->count, &result, &call->error)
               ? print_result(call, &result)
               : ASYNC_FAILED;
}

static enum async_status run_beat(struct call *call)
{
    static const struct freq_range standards = {40000, 30000000};
    int64_t readings[MOST_READINGS];
    int64_t standard_hz = 0;
    int64_t stored_hz = CALIBRATE_NOMINAL_HZ;
    size_t end = call->count;
    struct calibration result;
    if (end > 3 && text_equal(call->words[end - 2], "stored")) {
        end -= 2;
        if (!frequency_parse_span(call->words[end + 1], &stored_hz)) {
            return call_misused(call);
        }
    }
    return frequency_parse(call->words[0], standards, &standard_hz, &call->error) &&
                   read_readings(call, 1, end, readings) &&
                   calibrate_beat(stored_hz, standard_hz, readings, end - 1, &result, &call->error)
               ? print_result(call, &result)
               : ASYNC_FAILED;
}

static bool has_reference(const struct station *station)
{
    return station_caps(station)->reference_hz != 0;
}

static const struct command commands[] = {
    {"calibrate direct", "HZ...", "The reference, from counter readings of the 30 MHz oscillator",
     1, MOST_READINGS, 0, .run = run_direct, .offered = has_reference},
    {"calibrate beat", "STANDARD HZ... [stored HZ]",
     "The reference, from beat notes of a standard station", 2, MOST_READINGS, 0, .run = run_beat,
     .offered = has_reference},
};

const struct feature calibrate_feature = {"The radio", commands, .count = COUNT_OF(commands)};
