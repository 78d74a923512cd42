#include "sim/log.h"

#include <inttypes.h>

#include "sim/model.h"

static struct buf *start_line(struct sim *sim)
{
    buf_truncate(&sim->log_line, 0);
    buf_printf(&sim->log_line, "%" PRId64 " ", sim->now_us);
    return &sim->log_line;
}

void sim_log(struct sim *sim, const char *format, ...)
{
    if (!sim->logger) {
        return;
    }
    struct buf *line = start_line(sim);
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(line, format, arguments);
    va_end(arguments);
    sim->logger(sim->logger_context, buf_text(line));
}

void sim_log_bytes(struct sim *sim, const char *event, int64_t other_us, const void *bytes,
                   size_t length)
{
    if (!sim->logger) {
        return;
    }
    struct buf *line = start_line(sim);
    buf_printf(line, "%s %" PRId64, event, other_us);
    for (size_t i = 0; i < length; i++) {
        buf_printf(line, " %02X", ((const uint8_t *)bytes)[i]);
    }
    sim->logger(sim->logger_context, buf_text(line));
}

void sim_log_changes(struct sim *sim)
{
    for (size_t i = 0; sim->logger && i < sim->slot_count; i++) {
        struct sim_slot *slot = &sim->slots[i];
        if (slot->value && *slot->value != slot->logged) {
            slot->logged = *slot->value;
            sim_log(sim, "state %s %s", slot->field->name,
                    sim_field_text(slot->field, slot->logged).text);
        }
    }
}

void sim_set_logger(struct sim *sim, sim_logger *logger, void *context)
{
    sim->logger = logger;
    sim->logger_context = context;
    for (size_t i = 0; i < sim->slot_count; i++) {
        sim->slots[i].logged = sim_field_value(sim, &sim->slots[i]);
    }
}
