#include "support/check.h"

#include "support/driver_bench.h"

#include "base/text.h"
#include "radio/registry.h"

enum { ATTEMPTS = 3, HELD_LIMIT = 4096, MOST_EXCHANGES = 100 };

static void take_event(void *context, const struct radio_event *event)
{
    static const char *const names[] = {
        [EVENT_RESTARTED] = "restarted", [EVENT_NOTICE] = "notice", [EVENT_ALARM] = "alarm",
        [EVENT_KNOB] = "knob",           [EVENT_KEYPAD] = "key",
    };
    struct bench *bench = context;
    if (event->kind == EVENT_VALUE) {
        assert_in_range(event->control, 0, CTL_COUNT - 1);
        bench->values[event->control] = event->value;
        bench->reports[event->control]++;
    } else if (event->kind == EVENT_ANSWER) {
        if (bench->exchange.await != AWAIT_NOTHING && !bench->answered) {
            bench->op.outcome = (enum outcome)event->value;
            bench->answered = true;
        }
    } else if (event->text) {
        buf_printf(&bench->events, "[%s %s]", names[event->kind], event->text);
    } else if (event->kind == EVENT_RESTARTED) {
        buf_printf(&bench->events, "[%s]", names[event->kind]);
    } else {
        buf_printf(&bench->events, "[%s %lld]", names[event->kind], (long long)event->value);
    }
}

static void clear(struct bench *bench)
{
    radio_close(&bench->radio);
    if (bench->sim) {
        sim_destroy(bench->sim);
    }
    buf_free(&bench->events);
    buf_free(&bench->sent);
    buf_free(&bench->held);
    buf_free(&bench->op.report);
    *bench = (struct bench){.split = bench->split, .now_us = BENCH_START_US};
}

int bench_setup(void **state)
{
    *state = must_alloc(sizeof(struct bench));
    return 0;
}

int bench_setup_split(void **state)
{
    bench_setup(state);
    ((struct bench *)*state)->split = true;
    return 0;
}

int bench_teardown(void **state)
{
    clear(*state);
    free(*state);
    return 0;
}

struct bench *bench_open(void **state, const char *driver)
{
    struct bench *bench = *state;
    clear(bench);
    assert_non_null(registry_find(driver));
    radio_open(&bench->radio, registry_find(driver), bench->values, take_event, bench);
    for (enum control control = 0; control < CTL_COUNT; control++) {
        bench->values[control] = bench->radio.caps.controls[control].initial;
    }
    return bench;
}

static void parse(const char *notation, struct buf *bytes)
{
    bool hex = false;
    for (const char *at = notation; *at;) {
        if (*at == '{' || *at == '}') {
            hex = *at++ == '{';
        } else if (hex) {
            char *end;
            buf_add_char(bytes, (char)strtol(at, &end, 16));
            assert_true(end > at);
            at = end;
        } else {
            buf_add_char(bytes, *at++);
        }
    }
}

void bench_hear_bytes(struct bench *bench, const void *bytes, size_t length)
{
    struct buf *held = &bench->held;
    size_t piece = bench->split ? 1 : length;
    for (size_t at = 0; at < length; at += piece) {
        buf_add(held, (const char *)bytes + at, piece);
        for (size_t used = 1; used > 0 && held->length > 0; buf_consume(held, used)) {
            /* A block of the exact size, so that the sanitizer sees a read past the end. */
            uint8_t *exact = memcpy(must_alloc(held->length), held->data, held->length);
            used = bench->radio.driver->decode(&bench->radio, exact, held->length);
            free(exact);
            assert_in_range(used, 0, held->length);
            if (used == 0 && held->length > HELD_LIMIT) {
                used = held->length - HELD_LIMIT;
            }
        }
    }
}

void bench_hear(struct bench *bench, const char *notation)
{
    struct buf bytes = {0};
    parse(notation, &bytes);
    bench_hear_bytes(bench, bytes.data, bytes.length);
    buf_free(&bytes);
}

static void keep_in_journal(struct bench *bench)
{
    struct buf *journal = bench->journal;
    if (journal && !memmem(buf_text(journal), journal->length, bench->exchange.bytes,
                           sizeof bench->exchange.bytes)) {
        buf_add(journal, &bench->exchange, sizeof bench->exchange);
    }
}

enum progress bench_advance(struct bench *bench)
{
    bool drop = bench->exchange.await == AWAIT_QUIET || bench->op.outcome == OUTCOME_SILENT;
    bench->exchange = (struct exchange){0};
    bench->answered = false;
    bench->op.held = (const uint8_t *)buf_text(&bench->held);
    bench->op.held_length = bench->held.length;
    enum progress progress =
        bench->radio.driver->advance(&bench->radio, &bench->op, &bench->exchange);
    buf_truncate(&bench->held, drop ? 0 : bench->held.length);
    if (progress == OP_SEND) {
        buf_add(&bench->sent, bench->exchange.bytes, bench->exchange.length);
        keep_in_journal(bench);
        bench->op.outcome = OUTCOME_DONE;
    } else {
        bench->exchange = (struct exchange){0};
    }
    return progress;
}

static enum progress begin(struct bench *bench, const struct radio_op *op)
{
    buf_free(&bench->op.report);
    bench->op = *op;
    if (op->kind == OP_SET) {
        bench->values[op->control] = op->value;
    }
    return bench_advance(bench);
}

static void prepare(struct bench *bench, const struct radio_op *op)
{
    buf_truncate(&bench->sent, 0);
    if (op->kind == OP_CONNECT) {
        radio_reset(&bench->radio);
        buf_truncate(&bench->held, 0);
    }
}

static void time_out(struct bench *bench, bool heard)
{
    bool quiet = bench->exchange.await == AWAIT_QUIET && heard;
    bench->op.outcome = quiet ? OUTCOME_DONE : OUTCOME_SILENT;
}

static void expect(const struct bench *bench, const char *notation)
{
    struct buf wanted = {0};
    parse(notation, &wanted);
    bool same = wanted.length == bench->exchange.length &&
                memcmp(buf_text(&wanted), bench->exchange.bytes, wanted.length) == 0;
    buf_truncate(&wanted, 0);
    for (size_t i = 0; i < bench->exchange.length; i++) {
        uint8_t byte = bench->exchange.bytes[i];
        buf_printf(&wanted, byte >= ' ' && byte < 0x7F ? "%c" : "{%02X}", byte);
    }
    if (!same) {
        print_error("expected: %s\nsent: %s\n", notation, buf_text(&wanted));
    }
    buf_free(&wanted);
    assert_true(same);
}

enum progress bench_play_lines(struct bench *bench, struct radio_op op, const char *const *lines)
{
    prepare(bench, &op);
    enum progress progress = begin(bench, &op);
    bool heard = false;
    for (; *lines && **lines; lines++) {
        if (progress != OP_SEND) {
            fail_msg("ended (%d) before \"%s\": %s", progress, *lines, bench->op.error.text);
        }
        if (**lines == '>') {
            expect(bench, *lines + 1);
            heard = false;
        } else if (**lines == '<') {
            bench_hear(bench, *lines + 1);
            heard = true;
        } else {
            time_out(bench, heard);
        }
        if (bench->exchange.await == AWAIT_NOTHING || bench->answered || **lines == '-') {
            progress = bench_advance(bench);
        }
    }
    return progress;
}

void bench_check_readings(struct bench *bench, const struct bench_reading *readings, size_t count)
{
    for (const struct bench_reading *row = readings; row < readings + count; row++) {
        bench->values[row->control] = INT64_MIN / 1000;
        assert_plays(bench, GET(row->control), row->query, row->reply);
        bench_expect(bench, row->reply, bench->values[row->control], row->value);
    }
}

bool bench_has_sent(const struct bench *bench, const char *notation)
{
    struct buf bytes = {0};
    parse(notation, &bytes);
    bool found = memmem(buf_text(&bench->sent), bench->sent.length, buf_text(&bytes), bytes.length);
    buf_free(&bytes);
    return found;
}

void bench_panel(struct bench *bench, const char *format, ...)
{
    struct buf lines = {0};
    struct error error = {0};
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&lines, format, arguments);
    va_end(arguments);
    bool good = true;
    for (char *rest = lines.data, *line; good && (line = strsep(&rest, ";"));) {
        good = !*line || sim_command(bench->sim, line, bench->now_us, NULL, &error);
    }
    buf_free(&lines);
    if (!good) {
        fail_msg("%s", error.text);
    }
}

int64_t bench_sim(const struct bench *bench, const char *name)
{
    int64_t value = 0;
    if (!sim_get(bench->sim, name, &value)) {
        fail_msg("the simulator has no %s", name);
    }
    return value;
}

void bench_attach(struct bench *bench, const char *radio, const char *settings)
{
    struct error error;
    bench->sim = sim_create(radio, bench->now_us, &error);
    assert_non_null(bench->sim);
    text_copy(bench->variant, sizeof bench->variant, settings);
    bench_panel(bench, "noise off;fading off;%s", settings);
}

struct bench *bench_connect(void **state, const char *radio, const char *settings)
{
    struct bench *bench = bench_open(state, radio);
    bench_attach(bench, radio, settings);
    bench_must(bench, OP(CONNECT));
    return bench;
}

/* Moves on to the simulator's next event, at most to `until_us`. Returns whether bytes came. */
static bool pass_time(struct bench *bench, int64_t until_us)
{
    uint8_t bytes[512];
    bench->now_us = clamp_i64(sim_deadline_us(bench->sim), bench->now_us + 1, until_us);
    size_t length = sim_transmit(bench->sim, bytes, sizeof bytes, bench->now_us);
    bench_hear_bytes(bench, bytes, length);
    return length > 0;
}

static void wait_until(struct bench *bench, int64_t until_us)
{
    while (bench->now_us < until_us) {
        pass_time(bench, until_us);
    }
}

void bench_wait(struct bench *bench, int64_t ms)
{
    wait_until(bench, bench->now_us + ms * US_PER_MS);
}

static void carry_out(struct bench *bench)
{
    const struct exchange *exchange = &bench->exchange;
    int baud = (int)bench_sim(bench, "baud");
    int64_t sent_us = bench->now_us + clock_wire_us(exchange->length, baud) + 100;
    int64_t until_us =
        sent_us + clock_wire_us(exchange->reply_length, baud) + exchange->timeout_ms * US_PER_MS;
    bool heard = false;
    sim_receive(bench->sim, exchange->bytes, exchange->length, bench->now_us);
    while (exchange->await != AWAIT_NOTHING && !bench->answered && bench->now_us < until_us) {
        if (pass_time(bench, until_us) && exchange->await == AWAIT_QUIET) {
            heard = true;
            until_us = bench->now_us + exchange->quiet_ms * US_PER_MS;
        }
    }
    if (exchange->await != AWAIT_NOTHING && !bench->answered) {
        time_out(bench, heard);
        bench->answered = true;
    }
    wait_until(bench, max_i64(sent_us, bench->now_us) + exchange->pause_ms * US_PER_MS);
}

enum progress bench_run(struct bench *bench, struct radio_op op)
{
    enum progress progress = OP_RETRY;
    prepare(bench, &op);
    for (int attempt = 0; attempt < ATTEMPTS && progress == OP_RETRY; attempt++) {
        progress = begin(bench, &op);
        for (int count = 0; progress == OP_SEND; count++) {
            assert_in_range(count, 0, MOST_EXCHANGES);
            carry_out(bench);
            progress = bench_advance(bench);
        }
    }
    return progress;
}

void bench_expect(const struct bench *bench, const char *what, int64_t found, int64_t wanted)
{
    if (found != wanted) {
        fail_msg("%s (%s): %s is %lld, not %lld", bench->radio.driver->name, bench->variant, what,
                 (long long)found, (long long)wanted);
    }
}

void bench_must(struct bench *bench, struct radio_op op)
{
    enum progress progress = bench_run(bench, op);
    if (progress != OP_DONE) {
        fail_msg("%s (%s): operation %d (%s, %lld) ended with %d: %s", bench->radio.driver->name,
                 bench->variant, op.kind, control_table[op.control].name, (long long)op.value,
                 progress, bench->op.error.text);
    }
}

int64_t bench_read(struct bench *bench, enum control control)
{
    int before = bench->reports[control];
    bench_must(bench, GET(control));
    assert_true(bench->reports[control] > before);
    return bench->values[control];
}

const char *bench_refusal(struct bench *bench, struct radio_op op, enum failure kind)
{
    assert_int_equal(bench_run(bench, op), OP_FAILED);
    assert_int_equal(bench->op.error.kind, kind);
    return bench->op.error.text;
}
