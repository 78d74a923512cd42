/* The Argonaut V's own memories: store, recall, copy, and write to flash. */
#include "radio/tentec/argonaut.h"

enum { FLASH_MS = 10000, COMMIT = 0xFF };

static enum progress send_memory(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    bool recall = op->kind == OP_RECALL_CHANNEL;
    exchange_printf(out, "*%c%c", recall ? 'R' : 'S', (int)op->value);
    return argonaut_link_command(radio, out, recall ? "memory recall" : "memory store");
}

static enum progress send_record(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    exchange_printf(out, "*@%c", (int)op->value);
    argonaut_channel_encode(&op->channel, out);
    return argonaut_link_command(radio, out, "memory write");
}

static enum progress ask_record(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return argonaut_link_ask_channel(radio, out, (int)op->value);
}

static enum progress take_record(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)out;
    const struct argonaut *argonaut = radio->state;
    op->channel = argonaut->link.channel;
    return OP_DONE;
}

static enum progress send_commit(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct argonaut *argonaut = radio->state;
    if (argonaut->keyed || radio->values[CTL_PTT]) {
        return OP_FAIL(op, FAIL_REFUSED, "Flash is not written while transmitting. Unkey first.");
    }
    exchange_printf(out, "*S%c", COMMIT);
    argonaut_link_command(radio, out, "write memories to flash");
    out->timeout_ms = FLASH_MS;
    return OP_SEND;
}

/* The "G" may come before the flash is written, with the radio deaf until then. */
static enum progress await_commit(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    out->may_be_silent = true;
    return argonaut_ask(radio, out, radio_can_read(radio, CTL_FILTER) ? 'W' : 'A');
}

enum progress argonaut_commit_memories(struct radio *radio, struct radio_op *op,
                                       struct exchange *out)
{
    static exchange_stage *const stages[] = {send_commit, await_commit, NULL};
    bool awaiting = op->step > 0 && stages[op->step - 1] == await_commit;
    if (awaiting && op->outcome == OUTCOME_SILENT &&
        ++op->tries < FLASH_MS / ARGONAUT_LINK_REPLY_MS) {
        return await_commit(radio, op, out);
    }
    return argonaut_link_run(stages, false, radio, op, out);
}

enum progress argonaut_use_memory(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const whole[] = {send_memory, NULL};
    static exchange_stage *const reading[] = {ask_record, take_record, NULL};
    static exchange_stage *const writing[] = {send_record, NULL};
    if (!exchange_has_channel(radio, op)) {
        return OP_FAILED;
    }
    if (op->kind == OP_STORE_CHANNEL || op->kind == OP_RECALL_CHANNEL) {
        return argonaut_link_run(whole, true, radio, op, out);
    }
    enum progress progress =
        argonaut_link_run(op->kind == OP_READ_CHANNEL ? reading : writing, true, radio, op, out);
    if (argonaut_link_was_refused(progress, op)) {
        return OP_FAIL(op, FAIL_UNSUPPORTED,
                       "This Argonaut V cannot copy its memories. That takes firmware 1.07.");
    }
    return progress;
}
