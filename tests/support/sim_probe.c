#include "support/check.h"

#include "support/sim_probe.h"

#define QUIET_US (50 * US_PER_MS)

struct sim_probe sim_probe;

static void add_log_line(void *context, const char *line)
{
    buf_printf(context, "%s\n", line);
}

void sim_probe_open(const char *radio)
{
    struct error error;
    sim_probe_close(NULL);
    sim_probe.sim = sim_create(radio, 0, &error);
    assert_non_null(sim_probe.sim);
    sim_probe_command("noise off");
    sim_probe_command("fading off");
    sim_set_logger(sim_probe.sim, add_log_line, &sim_probe.log);
}

int sim_probe_close(void **state)
{
    (void)state;
    sim_destroy(sim_probe.sim);
    buf_free(&sim_probe.heard);
    buf_free(&sim_probe.log);
    buf_free(&sim_probe.reply);
    sim_probe = (struct sim_probe){0};
    return 0;
}

const char *sim_probe_command(const char *format, ...)
{
    struct buf line = {0};
    struct error error;
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&line, format, arguments);
    va_end(arguments);
    buf_truncate(&sim_probe.reply, 0);
    bool done =
        sim_command(sim_probe.sim, buf_text(&line), sim_probe.now_us, &sim_probe.reply, &error);
    buf_free(&line);
    if (!done) {
        fail_msg("%s", error.text);
    }
    return buf_text(&sim_probe.reply);
}

int64_t sim_probe_get(const char *name)
{
    int64_t value = 0;
    if (!sim_get(sim_probe.sim, name, &value)) {
        fail_msg("The simulator has no %s.", name);
    }
    return value;
}

void sim_probe_wait_us(int64_t length_us)
{
    int64_t end_us = sim_probe.now_us + length_us;
    do {
        uint8_t bytes[64];
        sim_probe.now_us = clamp_i64(sim_deadline_us(sim_probe.sim), sim_probe.now_us, end_us);
        buf_add(&sim_probe.heard, bytes,
                sim_transmit(sim_probe.sim, bytes, sizeof bytes, sim_probe.now_us));
    } while (sim_probe.now_us < end_us);
}

static void wait_for_quiet(void)
{
    size_t before = 0;
    bool sending = false;
    do {
        before = sim_probe.heard.length;
        sending = sim_probe_get("in-flight") > 0;
        sim_probe_wait_us(QUIET_US);
    } while (sending || sim_probe.heard.length > before);
}

void sim_probe_send(const void *bytes, size_t length)
{
    sim_receive(sim_probe.sim, bytes, length, sim_probe.now_us);
    wait_for_quiet();
}

void sim_probe_expect(const void *bytes, size_t length, const char *file, int line)
{
    struct buf *heard = &sim_probe.heard;
    wait_for_quiet();
    if (heard->length != length || memcmp(buf_text(heard), bytes, length) != 0) {
        print_error("The radio sent \"%s\":", buf_text(heard));
        for (size_t i = 0; i < heard->length; i++) {
            print_error(" %02X", (uint8_t)heard->data[i]);
        }
        print_error("\n");
        _fail(file, line);
    }
    buf_truncate(heard, 0);
}
