#include "command/cmd/cmd_channel.h"

#include <unistd.h>

#include "base/text.h"
#include "command/call.h"
#include "command/cmd/cmd_backup.h"
#include "command/completion.h"
#include "memory/channel_csv.h"

#define UNCOMMITTED                                                                                \
    "Flash is untouched, so switching the radio off and on brings the old ones back."

enum { USUAL_TONE = 885, USUAL_CW_FILTER_HZ = 600, BAR_WIDTH = 20, PERCENT_STEP = 10 };

const char *cmd_channel_activity(const struct channel_copy *copy)
{
    static const char *const names[] = {
        [STAGE_READING] = "Reading",   [STAGE_WRITING] = "Writing", [STAGE_CHECKING] = "Checking",
        [STAGE_COMMITTING] = "Saving", [STAGE_OVER] = "Done",
    };
    return names[copy->stage];
}

static enum async_status require(struct call *call, enum op_kind kind)
{
    return station_can(call->station, kind)
               ? ASYNC_DONE
               : call_fail(call, FAIL_UNSUPPORTED,
                           "The %s has no '%s'. The memories of 'memory store' work on any radio.",
                           station_title(call->station), call->command->name);
}

enum async_status cmd_channel_claim(struct call *call, enum op_kind kind)
{
    struct channels *channels = call->context;
    if (channels->user == call) {
        return ASYNC_DONE;
    }
    if (channels->user) {
        return call_fail(call, FAIL_REFUSED, "'%s' is still running. Wait, or type 'stop'.",
                         channels->user->command->name);
    }
    if (!shell_connect(call->shell, false, &call->error) || require(call, kind) != ASYNC_DONE) {
        return ASYNC_FAILED;
    }
    enum async_status result = channel_await_link(call->station, &call->error);
    channels->user = result == ASYNC_DONE ? call : NULL;
    return result;
}

enum async_status cmd_channel_finish(struct call *call, enum async_status result)
{
    struct channels *channels = call->context;
    if (result != ASYNC_WAIT && channels->user == call) {
        channel_stop(&channels->copy, call->station);
        channels->user = NULL;
    }
    return result;
}

/* A console draws the bar in its pane; a script that someone is watching prints it. */
static void tell_progress(struct call *call)
{
    struct channels *channels = call->context;
    int percent = channel_percent(&channels->copy) / PERCENT_STEP * PERCENT_STEP;
    if (percent > channels->told_percent && call->scripted && isatty(STDERR_FILENO)) {
        int filled = percent * BAR_WIDTH / 100;
        call_say(call, NOTICE_INFO, "%-8s [%.*s%*s] %3d%%", cmd_channel_activity(&channels->copy),
                 filled, "####################", BAR_WIDTH - filled, "", percent);
    }
    channels->told_percent = percent;
}

static bool is_half_written(const struct channel_copy *copy)
{
    return copy->set.count > 1 && (copy->stage == STAGE_WRITING || copy->stage == STAGE_CHECKING);
}

enum async_status cmd_channel_copy(struct call *call, enum channel_task task)
{
    struct channels *channels = call->context;
    struct channel_copy *copy = &channels->copy;
    if (!copy->running) {
        channel_start(copy, call->station, task);
        channels->told_percent = 0;
        if (copy->set.count > 1 && task != CHANNEL_READ) {
            shell_show(call->shell, "memories");
        }
    }
    enum async_status result = channel_step(copy, call->station, &call->error);
    if (result == ASYNC_WAIT && copy->set.count > 1) {
        tell_progress(call);
    } else if (result == ASYNC_FAILED && is_half_written(copy)) {
        error_append(&call->error, UNCOMMITTED);
    }
    return result;
}

static void cancel(struct call *call)
{
    const struct channels *channels = call->context;
    const struct channel_copy *copy = &channels->copy;
    if (channels->user == call && copy->running && copy->stage != STAGE_COMMITTING) {
        call_say(call, NOTICE_WARNING, "'%s' stopped at channel %d.%s", call->command->name,
                 copy->set.first + copy->at, is_half_written(copy) ? " " UNCOMMITTED : "");
    }
    cmd_channel_finish(call, ASYNC_FAILED);
}

static bool parse_number(struct call *call, int64_t *number)
{
    const struct radio_caps *caps = station_caps(call->station);
    int last = caps->first_channel + caps->channel_count - 1;
    return number_parse_int(call->words[0], caps->first_channel, last, number) ||
           FAIL(&call->error, FAIL_INVALID, "The %s has channels %d to %d, not '%s'.",
                station_title(call->station), caps->first_channel, last, call->words[0]);
}

/* Claims the context, and fills its set with the channel named, or all of them, as empty. */
static enum async_status choose(struct call *call, enum op_kind kind, bool all)
{
    struct channel_set *set = &((struct channels *)call->context)->copy.set;
    enum async_status result = cmd_channel_claim(call, kind);
    if (result != ASYNC_DONE || call->step > 0) {
        return result;
    }
    call->step = 1;
    channel_all(call->station, set);
    int64_t number = 0;
    if (!all && !parse_number(call, &number)) {
        return ASYNC_FAILED;
    }
    set->first = all ? set->first : (int)number;
    set->count = all ? set->count : 1;
    return ASYNC_DONE;
}

static enum async_status run_by_number(struct call *call, enum op_kind kind, const char *verb)
{
    struct radio_op op = {.kind = kind};
    if (require(call, kind) != ASYNC_DONE || !parse_number(call, &op.value)) {
        return ASYNC_FAILED;
    }
    if (kind == OP_RECALL_CHANNEL && !tuning_require_unlocked(call->station, &call->error)) {
        return ASYNC_FAILED;
    }
    enum async_status result = call_job(call, &op);
    if (result == ASYNC_DONE) {
        call_say(call, NOTICE_STATUS, "%s channel %d.", verb, (int)op.value);
    }
    return result;
}

static enum async_status run_store(struct call *call)
{
    return run_by_number(call, OP_STORE_CHANNEL, "Stored");
}

static enum async_status run_recall(struct call *call)
{
    return run_by_number(call, OP_RECALL_CHANNEL, "Recalled");
}

static enum async_status run_commit(struct call *call)
{
    enum async_status result = cmd_channel_claim(call, OP_COMMIT_CHANNELS);
    if (result == ASYNC_DONE) {
        result = call_job(call, &(struct radio_op){.kind = OP_COMMIT_CHANNELS});
    }
    if (result == ASYNC_DONE) {
        call_say(call, NOTICE_STATUS, "The channels are written to flash.");
    }
    return cmd_channel_finish(call, result);
}

/* The line is what `channel write` takes. */
static void print_channel(struct call *call, int number, const struct radio_channel *record)
{
    struct buf line = {0};
    bool json = call->shell->json;
    if (json) {
        call_field(call, &line, "channel", number_text(number, 0).text, true);
        call_field(call, &line, "used", record->used ? "true" : "false", true);
    } else {
        buf_printf(&line, "%d%s", number, record->used ? "" : " empty");
    }
    for (enum channel_field field = 0; record->used && field < FIELD_COUNT; field++) {
        struct short_text value = channel_csv_get(record, field);
        if (channel_csv_kept(call->station, field) && json) {
            call_field(call, &line, channel_csv_names[field], value.text,
                       channel_csv_is_number(field));
        } else if (channel_csv_kept(call->station, field)) {
            buf_printf(&line, " %s %s", channel_csv_names[field], value.text);
        }
    }
    call_print(call, "%s%s", line.data, json ? "}" : "");
    buf_free(&line);
}

static enum async_status run_show(struct call *call)
{
    const struct channel_set *set = &((struct channels *)call->context)->copy.set;
    enum async_status result = choose(call, OP_READ_CHANNEL, call->count == 0);
    if (result == ASYNC_DONE) {
        result = cmd_channel_copy(call, CHANNEL_READ);
    }
    for (int i = 0; result == ASYNC_DONE && i < set->count; i++) {
        if (set->records[i].used || set->count == 1) {
            print_channel(call, set->first + i, &set->records[i]);
        }
    }
    if (result == ASYNC_DONE && set->count > 1) {
        call_say(call, NOTICE_STATUS, "%d of %d channels are in use.", channel_count_used(set),
                 set->count);
    }
    return cmd_channel_finish(call, result);
}

/* Applies the FIELD VALUE pairs, and notes which were given. */
static bool read_fields(struct call *call, struct radio_channel *record, uint32_t *given)
{
    for (size_t i = 1; i < call->count; i += 2) {
        enum channel_field field = 0;
        while (field < FIELD_COUNT && !text_equal(channel_csv_names[field], call->words[i])) {
            field++;
        }
        if (field == FIELD_COUNT || i + 1 == call->count) {
            return FAIL(&call->error, FAIL_INVALID,
                        "Cannot use '%s'. Give freq, mode, shift, other-freq, other-mode, "
                        "other-shift, split, filter, cw-filter, ctcss, tone or skip, each with its "
                        "value.",
                        call->words[i]);
        }
        if (!channel_csv_set(record, field, call->words[i + 1], "", &call->error)) {
            return false;
        }
        *given |= BIT(field);
    }
    return true;
}

static void fill_in(struct radio_channel *record, uint32_t given)
{
    if (!(given & BIT(FIELD_MODE))) {
        record->vfo[0].mode = band_sideband(record->vfo[0].freq_hz);
    }
    if (!(given & BIT(FIELD_OTHER_FREQ))) {
        record->vfo[1].freq_hz = record->vfo[0].freq_hz;
    }
    if (!(given & BIT(FIELD_OTHER_MODE))) {
        record->vfo[1].mode = record->vfo[0].mode;
    }
}

static bool edit_record(struct call *call, struct radio_channel *record)
{
    bool fresh = !record->used;
    if (fresh) {
        *record = (struct radio_channel){.used = true,
                                         .tone_tenths_hz = USUAL_TONE,
                                         .filter_hz = (int)tuning_usual_filter(MODE_USB),
                                         .cw_filter_hz = USUAL_CW_FILTER_HZ};
    }
    int old_tone = record->tone_tenths_hz;
    uint32_t given = 0;
    if (!read_fields(call, record, &given)) {
        return false;
    }
    if (fresh && !(given & BIT(FIELD_FREQ))) {
        return FAIL(&call->error, FAIL_INVALID, "Channel %s is empty, so give its freq too.",
                    call->words[0]);
    }
    if (fresh) {
        fill_in(record, given);
    }
    if ((given & BIT(FIELD_TONE)) && !(given & BIT(FIELD_CTCSS))) {
        record->tone_on = record->tone_tenths_hz != 0;
    }
    record->tone_tenths_hz = record->tone_tenths_hz ? record->tone_tenths_hz : old_tone;
    return station_state(call->station)->radio.driver->inspect_channel(record, &call->error);
}

static enum async_status write_set(struct call *call, const char *verb)
{
    enum async_status result = cmd_channel_copy(call, CHANNEL_WRITE);
    if (result == ASYNC_DONE) {
        call_say(call, NOTICE_STATUS, "%s channel %s. 'channel commit' writes that to flash.", verb,
                 call->words[0]);
    }
    return result;
}

static enum async_status run_write(struct call *call)
{
    struct channel_set *set = &((struct channels *)call->context)->copy.set;
    enum async_status result = choose(call, OP_WRITE_CHANNEL, false);
    if (result == ASYNC_DONE && call->step == 1) {
        result = cmd_channel_copy(call, CHANNEL_BACKUP);
        if (result == ASYNC_DONE) {
            call->step++;
            result = call_result(edit_record(call, set->records));
        }
    }
    return cmd_channel_finish(call, result == ASYNC_DONE ? write_set(call, "Wrote") : result);
}

static enum async_status run_erase(struct call *call)
{
    enum async_status result = choose(call, OP_WRITE_CHANNEL, text_equal(call->words[0], "all"));
    return cmd_channel_finish(call, result == ASYNC_DONE ? write_set(call, "Erased") : result);
}

static void complete_write(struct completion *completion)
{
    for (size_t i = 0; completion->count % 2 == 1 && i < FIELD_COUNT; i++) {
        completion_offer(completion, channel_csv_names[i]);
    }
}

static bool can_store(const struct station *station)
{
    return station_can(station, OP_STORE_CHANNEL);
}

static bool can_read(const struct station *station)
{
    return station_can(station, OP_READ_CHANNEL);
}

static bool can_write(const struct station *station)
{
    return station_can(station, OP_WRITE_CHANNEL);
}

static const struct command commands[] = {
    {"channel store", "NUMBER", "Store the VFOs in one of the radio's own memories", 1, 1,
     NEEDS_RADIO, .run = run_store, .offered = can_store},
    {"channel recall", "NUMBER", "Tune to one of them", 1, 1, NEEDS_RADIO, .run = run_recall,
     .offered = can_store},
    {"channel show", "[NUMBER]", "Print one, or all that are in use", 0, 1, 0, .run = run_show,
     .offered = can_read, .cancel = cancel},
    {"channel write", "NUMBER FIELD VALUE...", "Set its freq, mode, shift, tone, skip and so on", 3,
     MANY_WORDS, 0, .run = run_write, .complete = complete_write, .offered = can_write,
     .cancel = cancel},
    {"channel erase", "NUMBER|all", "Empty it", 1, 1, 0, .run = run_erase, .offered = can_write,
     .cancel = cancel},
    {"channel commit", "", "Write the channels to flash", 0, 0, 0, .run = run_commit,
     .offered = can_write, .cancel = cancel},
    {"memory backup", "[FILE]", "Copy all the radio's channels to a file", 0, 1, 0,
     .run = cmd_backup_save, .offered = can_read, .cancel = cancel},
    {"memory restore", "[FILE]", "Write them back, check them and commit them", 0, 1, 0,
     .run = cmd_backup_restore, .offered = can_write, .cancel = cancel},
};

const struct feature channel_feature = {"The radio's own memories", commands, COUNT_OF(commands),
                                        .state_size = sizeof(struct channels)};
