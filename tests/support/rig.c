#include "support/check.h"

#include "support/rig.h"

#include "base/text.h"
#include "radio/registry.h"

#define PATIENCE_US (60 * US_PER_S)

static void write_bytes(void *context, const uint8_t *bytes, size_t length)
{
    struct rig *rig = context;
    buf_add(&rig->sent, bytes, length);
    if (!rig->cut) {
        sim_receive(rig->sim, bytes, length, rig->now_us);
    }
}

static bool discard(void *context)
{
    struct rig *rig = context;
    bool lost = sim_held_back(rig->sim) > 0;
    sim_discard_held_back(rig->sim);
    return lost;
}

static void write_unkey(void *context, const uint8_t *bytes, size_t length)
{
    struct rig *rig = context;
    discard(rig);
    sim_set_handshake(rig->sim, false, rig->now_us);
    write_bytes(rig, bytes, length);
    sim_set_handshake(rig->sim, rig->station.state.radio.caps.rts_cts, rig->now_us);
}

static void arm(void *context, const uint8_t *panic, size_t length)
{
    (void)panic;
    ((struct rig *)context)->armed = length > 0;
}

static bool set_line(void *context, enum line_role role, bool asserted, struct error *error)
{
    (void)error;
    struct rig *rig = context;
    bool changes = rig->lines[role] != asserted;
    rig->lines[role] = asserted;
    if (changes && rig->edge_count[role] < COUNT_OF(rig->edges[role])) {
        rig->edges[role][rig->edge_count[role]++] = (struct rig_edge){rig->now_us, asserted};
    }
    return true;
}

static bool was_frozen(void *context)
{
    struct rig *rig = context;
    bool frozen = rig->frozen;
    rig->frozen = false;
    return frozen;
}

static void notice(void *context, enum notice_level level, const char *text)
{
    (void)level;
    buf_printf(&((struct rig *)context)->notices, "%s\n", text);
}

static void log_line(void *context, const char *line)
{
    buf_printf(&((struct rig *)context)->log, "%s\n", line);
}

struct rig *rig_create(const char *driver, const char *simulator)
{
    struct rig *rig = must_alloc(sizeof *rig);
    struct station *station = &rig->station;
    struct error error;
    rig->now_us = 100 * US_PER_S;
    rig->sim = sim_create(simulator, rig->now_us, &error);
    assert_non_null(rig->sim);
    assert_non_null(registry_find(driver));
    buf_add_text(&rig->notices, "");
    station_init(station);
    station->hooks = (struct station_hooks){
        .context = rig,
        .write = write_bytes,
        .discard = discard,
        .write_unkey = write_unkey,
        .arm = arm,
        .set_line = set_line,
        .was_frozen = was_frozen,
    };
    station->listener = (struct station_listener){rig, notice, NULL};
    station_choose(station, registry_find(driver));
    sim_set_handshake(rig->sim, station->state.radio.caps.rts_cts, rig->now_us);
    station_clock(station, rig->now_us);
    text_copy(station->state.link.port_name, sizeof station->state.link.port_name, "the-port");
    link_port_opened(station);
    return rig;
}

struct rig *rig_start(const char *radio)
{
    struct rig *rig = rig_create(radio, radio);
    assert_true(rig_connect(rig));
    return rig;
}

struct rig *rig_console(const char *radio, const char *settings)
{
    struct rig *rig = rig_create(radio, radio);
    rig->station.state.options.polls_continuously = true;
    for (const char *at = settings; *at; at += strspn(at, ";")) {
        int length = (int)strcspn(at, ";");
        rig_command(rig, "%.*s", length, at);
        at += length;
    }
    assert_true(rig_connect(rig));
    rig_run_ms(rig, 15000);
    return rig;
}

void rig_destroy(struct rig *rig)
{
    station_free(&rig->station);
    sim_destroy(rig->sim);
    sim_destroy(rig->winkeyer);
    buf_free(&rig->winkeyer_sent);
    buf_free(&rig->winkeyer_log);
    buf_free(&rig->sent);
    buf_free(&rig->notices);
    buf_free(&rig->log);
    free(rig);
}

static void write_winkeyer(void *context, const uint8_t *bytes, size_t length)
{
    struct rig *rig = context;
    buf_add(&rig->winkeyer_sent, bytes, length);
    sim_receive(rig->winkeyer, bytes, length, rig->now_us);
}

static void arm_winkeyer(void *context, bool armed)
{
    ((struct rig *)context)->winkeyer_armed = armed;
}

static void log_winkeyer_line(void *context, const char *line)
{
    buf_printf(&((struct rig *)context)->winkeyer_log, "%s\n", line);
}

void rig_add_winkeyer(struct rig *rig, const char *name, const char *settings)
{
    struct error error;
    rig->winkeyer = sim_create("winkeyer", rig->now_us, &error);
    assert_non_null(rig->winkeyer);
    for (const char *at = settings; *at; at += strspn(at, ";")) {
        char line[64];
        int length = (int)strcspn(at, ";");
        text_format(line, sizeof line, "%.*s", length, at);
        rig_winkeyer_command(rig, line);
        at += length;
    }
    sim_set_logger(rig->winkeyer, log_winkeyer_line, rig);
    rig->station.hooks.write_winkeyer = write_winkeyer;
    rig->station.hooks.arm_winkeyer = arm_winkeyer;
    assert_true(station_name_line(&rig->station, LINE_WINKEYER, name, &error));
    winkeyer_link_port_opened(&rig->station);
}

const char *rig_winkeyer_command(struct rig *rig, const char *line)
{
    static char output[4096];
    struct buf reply = {0};
    struct error error;
    bool good = sim_command(rig->winkeyer, line, rig->now_us, &reply, &error);
    text_copy(output, sizeof output, buf_text(&reply));
    buf_free(&reply);
    if (!good) {
        fail_msg("%s", error.text);
    }
    return output;
}

int64_t rig_winkeyer_get(const struct rig *rig, const char *name)
{
    int64_t value = 0;
    assert_true(sim_get(rig->winkeyer, name, &value));
    return value;
}

void rig_keep_log(struct rig *rig)
{
    buf_add_text(&rig->log, "");
    sim_set_logger(rig->sim, log_line, rig);
}

void rig_step(struct rig *rig, int64_t limit_us)
{
    uint64_t revision = rig->station.state.revision;
    int64_t next_us = station_tick(&rig->station, rig->now_us);
    if (rig->station.state.revision != revision) {
        return;
    }
    assert_true(next_us > rig->now_us); /* Or the real loop would spin. */
    next_us = rig->winkeyer ? min_i64(next_us, sim_deadline_us(rig->winkeyer)) : next_us;
    rig->now_us =
        max_i64(rig->now_us, min_i64(min_i64(next_us, sim_deadline_us(rig->sim)), limit_us));
    station_clock(&rig->station, rig->now_us);
    uint8_t bytes[256];
    for (size_t length; (length = sim_transmit(rig->sim, bytes, sizeof bytes, rig->now_us)) > 0;) {
        if (!rig->cut && rig->station.state.link.state != LINK_CLOSED) {
            station_receive(&rig->station, bytes, length);
        }
    }
    if (rig->winkeyer) {
        size_t length = sim_transmit(rig->winkeyer, bytes, sizeof bytes, rig->now_us);
        winkeyer_feed_receive(&rig->station, bytes, length);
        station_publish(&rig->station);
    }
}

void rig_run_ms(struct rig *rig, int64_t ms)
{
    int64_t end_us = rig->now_us + ms * US_PER_MS;
    do {
        rig_step(rig, end_us);
    } while (rig->now_us < end_us);
}

#define RUN_WHILE(rig, condition)                                                                  \
    for (int64_t end_us = (rig)->now_us + PATIENCE_US; (condition); rig_step(rig, end_us)) {       \
        assert_true((rig)->now_us < end_us);                                                       \
    }

bool rig_connect(struct rig *rig)
{
    struct station *station = &rig->station;
    uint64_t failures = station->state.failures;
    station_connect(station, true);
    RUN_WHILE(rig, !link_ready(station) && station->state.failures == failures)
    return link_ready(station) && rig_settle(rig);
}

bool rig_settle(struct rig *rig)
{
    struct station *station = &rig->station;
    uint64_t failures = station->state.failures;
    station_tick(station, rig->now_us);
    RUN_WHILE(rig, !station_settled(station) && station->state.link.trouble.kind == FAIL_NONE)
    return station->state.failures == failures;
}

bool rig_set(struct rig *rig, enum control control, int64_t value)
{
    return values_set(&rig->station, control, value, &rig->station.state.failure) &&
           rig_settle(rig);
}

int64_t rig_read(struct rig *rig, enum control control)
{
    struct error error;
    enum async_status reading;
    int64_t since_us = rig->now_us;
    RUN_WHILE(rig, (reading = station_ask(&rig->station, control, since_us, &error)) == ASYNC_WAIT)
    if (reading == ASYNC_FAILED) {
        fail_msg("%s", error.text);
    }
    return rig->station.state.values.now[control];
}

bool rig_job(struct rig *rig, struct job *job, const struct radio_op *op)
{
    if (!station_submit(&rig->station, job, op, &job->op.error)) {
        return false;
    }
    RUN_WHILE(rig, job->state == JOB_QUEUED)
    return job->state == JOB_DONE;
}

bool rig_transmit(struct rig *rig, struct tx_request request)
{
    return station_transmit(&rig->station, &request, &rig->station.state.failure) &&
           rig_settle(rig);
}

void rig_command(struct rig *rig, const char *format, ...)
{
    struct buf line = {0};
    struct error error;
    BUF_PRINT_ARGUMENTS(&line, format);
    bool good = sim_command(rig->sim, line.data, rig->now_us, NULL, &error);
    buf_free(&line);
    if (!good) {
        fail_msg("%s", error.text);
    }
}

int64_t rig_get(const struct rig *rig, const char *name)
{
    int64_t value = 0;
    if (!sim_get(rig->sim, name, &value)) {
        fail_msg("The simulator has no '%s'.", name);
    }
    return value;
}

int rig_notices_with(const struct rig *rig, const char *text)
{
    int count = 0;
    for (const char *at = buf_text(&rig->notices); (at = strstr(at, text)); at++) {
        count++;
    }
    return count;
}

void rig_leave(struct rig *rig)
{
    station_leave(&rig->station, false);
    RUN_WHILE(rig, rig->station.state.link.leaving != LEAVING_DONE)
    rig_run_ms(rig, 100);
}

bool rig_on_air(const struct rig *rig)
{
    return rig_get(rig, "keyed") || rig_get(rig, "beacon");
}
