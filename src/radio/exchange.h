/* For drivers: building an exchange, and running an operation as a list of stages. */
#ifndef RADIO_EXCHANGE_H
#define RADIO_EXCHANGE_H

#include "radio/radio.h"

#define CR 0x0D

/* error_set as an expression, for `return OP_FAIL(op, ...)`. */
#define OP_FAIL(op, ...) (error_set(&(op)->error, __VA_ARGS__), OP_FAILED)

void exchange_add(struct exchange *out, const void *bytes, size_t length);
void exchange_add_byte(struct exchange *out, int64_t byte);
void exchange_add_text(struct exchange *out, const char *text);
void exchange_printf(struct exchange *out, const char *format, ...) PRINTF_LIKE(2);

/* The low `length` bytes of `value`, high byte first. */
void exchange_add_number(struct exchange *out, int64_t value, size_t length);

/* Each of these says how the exchange ends, and returns OP_SEND. */
enum progress exchange_tell(struct exchange *out, const char *what);
enum progress exchange_await(struct exchange *out, size_t reply_length, int timeout_ms,
                             const char *what);
enum progress exchange_await_quiet(struct exchange *out, int timeout_ms, int quiet_ms,
                                   const char *what);

/* Marks the exchange as a query of `control` on the way to something else. Returns `progress`. */
enum progress exchange_about(struct exchange *out, enum control control, enum progress progress);

/* Whether the last exchange wanted a reply and got none that was of use. */
bool exchange_failed(const struct radio_op *op);

/* A stage returns OP_DONE to hand over to the next one without an exchange. */
typedef enum progress exchange_stage(struct radio *radio, struct radio_op *op,
                                     struct exchange *out);

/* Runs a NULL-ended list, counting in the operation's `step`. A failed exchange gives OP_RETRY. */
enum progress exchange_run(exchange_stage *const *stages, struct radio *radio, struct radio_op *op,
                           struct exchange *out);

/* Whether the operation's `value` is one of the radio's memories; if not, sets its `error`. */
bool exchange_has_channel(const struct radio *radio, struct radio_op *op);

/* Fails an operation that the driver does not have. */
enum progress exchange_unsupported(const struct radio *radio, struct radio_op *op);

/* Fails, and takes the operation's control out of the capability table. */
enum progress exchange_withdraw(struct radio *radio, struct radio_op *op);

#endif
