#include "command/call.h"

#include "base/text.h"

#define SCRIPT_READ_AGE_US (250 * US_PER_MS)

enum async_status call_fail(struct call *call, enum failure kind, const char *format, ...)
{
    struct buf text = {0};
    BUF_PRINT_ARGUMENTS(&text, format);
    error_set(&call->error, kind, "%s", text.data);
    buf_free(&text);
    return ASYNC_FAILED;
}

enum async_status call_misused(struct call *call)
{
    const struct command *command = call->command;
    if (!command->usage[0]) {
        return call_fail(call, FAIL_INVALID, "'%s' takes nothing after it.", command->name);
    }
    return call_fail(call, FAIL_INVALID, "Cannot use '%s'. Usage: %s %s", call->statement->source,
                     command->name, command->usage);
}

enum async_status call_result(bool good)
{
    return good ? ASYNC_DONE : ASYNC_FAILED;
}

const char *call_joined(struct call *call, size_t first)
{
    buf_truncate(&call->text, 0);
    for (size_t i = first; i < call->count; i++) {
        buf_printf(&call->text, "%s%s", i > first ? " " : "", call->words[i]);
    }
    return buf_text(&call->text);
}

bool call_switch(struct call *call, bool *on)
{
    const char *word = call->count > 0 ? call->words[0] : "on";
    if (!text_equal(word, "on") && !text_equal(word, "off")) {
        call_misused(call);
        return false;
    }
    *on = text_equal(word, "on");
    return true;
}

int64_t call_since(const struct call *call)
{
    return station_state(call->station)->options.polls_continuously
               ? 0
               : call->started_us - SCRIPT_READ_AGE_US;
}

enum async_status call_job(struct call *call, const struct radio_op *op)
{
    switch (call->job.state) {
    case JOB_IDLE:
        if (station_submit(call->station, &call->job, op, &call->error)) {
            return ASYNC_WAIT;
        }
        if (call->error.kind == FAIL_UNSUPPORTED) {
            call_fail(call, FAIL_UNSUPPORTED, "The %s has no '%s'.", station_title(call->station),
                      call->command->name);
        }
        return ASYNC_FAILED;
    case JOB_QUEUED:
        return ASYNC_WAIT;
    case JOB_FAILED:
        call->error = call->job.op.error;
        return ASYNC_FAILED;
    default:
        return ASYNC_DONE;
    }
}

void call_print(struct call *call, const char *format, ...)
{
    struct buf line = {0};
    BUF_PRINT_ARGUMENTS(&line, format);
    shell_print(call->shell, line.data);
    buf_free(&line);
}

void call_say(struct call *call, enum notice_level level, const char *format, ...)
{
    struct buf text = {0};
    BUF_PRINT_ARGUMENTS(&text, format);
    shell_notice(call->shell, level, text.data);
    buf_free(&text);
}

void call_field(struct call *call, struct buf *record, const char *name, const char *value,
                bool is_number)
{
    if (!call->shell->json) {
        call_print(call, "%s %s", name, value);
        return;
    }
    buf_add_char(record, record->length == 0 ? '{' : ',');
    text_add_json(record, name);
    buf_add_char(record, ':');
    if (is_number) {
        buf_add_text(record, value);
    } else {
        text_add_json(record, value);
    }
}

void call_print_record(struct call *call, struct buf *record)
{
    if (record->length > 0) {
        call_print(call, "%s}", record->data);
    }
    buf_free(record);
}

static enum async_status print_value(struct call *call, const char *value, const char *unit,
                                     bool is_number)
{
    if (call->shell->json) {
        struct buf record = {0};
        call_field(call, &record, call->command->name, value, is_number);
        call_print_record(call, &record);
    } else if (call->scripted) {
        call_print(call, "%s", value);
    } else {
        call_print(call, "%s %s%s%s", call->command->name, value, *unit ? " " : "", unit);
    }
    return ASYNC_DONE;
}

enum async_status call_number(struct call *call, const char *number, const char *unit)
{
    return print_value(call, number, unit, true);
}

enum async_status call_word(struct call *call, const char *word)
{
    return print_value(call, word, "", false);
}
