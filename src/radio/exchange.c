#include "radio/exchange.h"

#include <assert.h>
#include <string.h>

void exchange_add(struct exchange *out, const void *bytes, size_t length)
{
    assert(length <= sizeof out->bytes - out->length);
    memcpy(out->bytes + out->length, bytes, length);
    out->length += length;
}

void exchange_add_byte(struct exchange *out, int64_t byte)
{
    exchange_add(out, &(uint8_t){(uint8_t)byte}, 1);
}

void exchange_add_text(struct exchange *out, const char *text)
{
    exchange_add(out, text, strlen(text));
}

void exchange_printf(struct exchange *out, const char *format, ...)
{
    struct buf text = {0};
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&text, format, arguments);
    va_end(arguments);
    exchange_add(out, buf_text(&text), text.length);
    buf_free(&text);
}

void exchange_add_number(struct exchange *out, int64_t value, size_t length)
{
    while (length-- > 0) {
        exchange_add_byte(out, (uint8_t)((uint64_t)value >> (8 * length)));
    }
}

enum progress exchange_tell(struct exchange *out, const char *what)
{
    out->what = what;
    return OP_SEND;
}

enum progress exchange_await(struct exchange *out, size_t reply_length, int timeout_ms,
                             const char *what)
{
    out->await = AWAIT_REPLY;
    out->reply_length = reply_length;
    out->timeout_ms = timeout_ms;
    return exchange_tell(out, what);
}

enum progress exchange_await_quiet(struct exchange *out, int timeout_ms, int quiet_ms,
                                   const char *what)
{
    out->await = AWAIT_QUIET;
    out->timeout_ms = timeout_ms;
    out->quiet_ms = quiet_ms;
    out->may_be_silent = true;
    return exchange_tell(out, what);
}

enum progress exchange_about(struct exchange *out, enum control control, enum progress progress)
{
    out->query = control;
    return progress;
}

bool exchange_failed(const struct radio_op *op)
{
    return op->outcome != OUTCOME_FIRST && op->outcome != OUTCOME_DONE;
}

enum progress exchange_run(exchange_stage *const *stages, struct radio *radio, struct radio_op *op,
                           struct exchange *out)
{
    enum progress progress = exchange_failed(op) ? OP_RETRY : OP_DONE;
    while (progress == OP_DONE && stages[op->step]) {
        progress = stages[op->step++](radio, op, out);
    }
    return progress;
}

bool exchange_has_channel(const struct radio *radio, struct radio_op *op)
{
    int first = radio->caps.first_channel;
    int last = first + radio->caps.channel_count - 1;
    return (op->value >= first && op->value <= last) ||
           FAIL(&op->error, FAIL_INVALID, "The %s has memories %d to %d, not %lld.",
                radio->caps.title, first, last, (long long)op->value);
}

enum progress exchange_unsupported(const struct radio *radio, struct radio_op *op)
{
    if (op->kind == OP_GET || op->kind == OP_SET) {
        return OP_FAIL(op, FAIL_UNSUPPORTED, "This %s has no %s.", radio->caps.title,
                       control_table[op->control].name);
    }
    return OP_FAIL(op, FAIL_UNSUPPORTED, "This %s cannot do that.", radio->caps.title);
}

enum progress exchange_withdraw(struct radio *radio, struct radio_op *op)
{
    radio->caps.controls[op->control] = (struct control_caps){0};
    return OP_FAIL(op, FAIL_UNSUPPORTED, "Firmware %s of the %s has no %s.", radio->firmware,
                   radio->caps.title, control_table[op->control].name);
}
