/* What must hold for every driver, against its simulator in each of the ways that the radio's
 * documents leave open. */
#include "support/check.h"

#include "base/rng.h"
#include "base/text.h"

#include "support/driver_bench.h"

#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})
#define ANY_LINK "", "latency-us 60000", "frame-timeout-ms 200"
#define FAST_LINK                                                                                  \
    ANY_LINK, "reply-gap-ms 5", "short-frame discard", "empty-line z", "banner guide",             \
        "banner capture", "smeter-format binary", "x-reply binary", "x-reply z",                   \
        "byte-reply no-letter", "byte-reply no-cr", "restart-ms 2500"
#define TRX2 ANY_LINK, "baud 1200", "baud 115200", "unknown-reply complain", "reply-gap-ms 10"
#define LF                                                                                         \
    ANY_LINK, "baud 1200", "reply-gap-ms 10", "line-ending crlf", "firmware 101", "firmware 107",  \
        "firmware 115", "board unknown"

static const struct subject {
    const char *name;
    int64_t in_band_hz;
    const char *const *variants;
} subjects[] = {
    {"pegasus", 14050000,
     LIST(FAST_LINK, "monitor off", "monitor-reply z", "program-command on", "keyer-codes swapped",
          "extras off", "tx-at-start off", "tuner off", "restart-keep-alive kept")},
    {"jupiter", 14050000,
     LIST(FAST_LINK, "has-ptt off", "has-split off", "has-narrow off", "pbt-resets on",
          "nb-format plain", "rfgain-reply true", "after-freq discarded", "ptt-keep-alive on",
          "remote-always on", "restart-resets on", "freq-step 10", "split-tx a")},
    {"argonaut-v", 14050000,
     LIST(ANY_LINK, "reply-gap-ms 150;frame-timeout-ms 0", "half-duplex on", "short-frame discard",
          "half-duplex on;empty-line z", "half-duplex on;latency-us 20000", "extras off",
          "acknowledge off", "version-reply no-cr", "record-reply numbered", "y-reply no-letter",
          "y-reply z", "h-reply no-letter", "restart-ack before", "restart-ack after",
          "banner-spaces 0", "status-bits 65534", "one-filter on", "freq-step 100")},
    {"trx2-kenwood", 14050000,
     LIST(TRX2, "ptt-reply echo", "ptt-reply complain", "if-format printed", "if-format spaced",
          "if-sign space", "if-sign zero", "sh-tie high", "split-off ft", "split-off fr")},
    {"trx2-yaesu", 14050000,
     LIST(TRX2, "status-length 1", "status-length 3", "set-ack on", "set-ack on;status-length 1",
          "set-ack on;latency-us 60000", "split-bit ft817", "rounding nearest")},
    {"tx136", 136500, LIST(LF)},
    {"tx500", 475000, LIST(LF)},
};

#define SUBJECTS_END (subjects + COUNT_OF(subjects))

static void for_each_variant(void **state, void (*check)(struct bench *, const struct subject *))
{
    for (const struct subject *subject = subjects; subject < SUBJECTS_END; subject++) {
        for (const char *const *variant = subject->variants; *variant; variant++) {
            struct bench *bench = bench_connect(state, subject->name, *variant);

            check(bench, subject);
            bench_expect(bench, "forbidden commands", bench_sim(bench, "forbidden"), 0);
        }
    }
}

/* Succeeds, or finds that this firmware lacks the thing and says so in the capability table. */
static bool try_op(struct bench *bench, struct radio_op op)
{
    struct radio_caps before;
    memcpy(&before, &bench->radio.caps, sizeof before);
    if (bench_run(bench, op) == OP_DONE) {
        return true;
    }
    const struct control_caps *now = &bench->radio.caps.controls[op.control];
    bool narrowed = bench->radio.caps.ops != before.ops || !now->can ||
                    now->value_count < before.controls[op.control].value_count;
    bench_expect(bench, control_table[op.control].name, bench->op.error.kind, FAIL_UNSUPPORTED);
    bench_expect(bench, "a narrower table", narrowed, true);
    return false;
}

/* The `index`th value worth trying. Returns false past the last. */
static bool sample(const struct bench *bench, enum control control, size_t index, int64_t *value)
{
    const struct radio_caps *radio = &bench->radio.caps;
    const struct control_caps *caps = &radio->controls[control];
    if (control == CTL_MODE_A || control == CTL_MODE_B) {
        *value = radio->modes & BIT(index % MODE_UNKNOWN) ? (int64_t)index : MODE_CW;
        return index < MODE_UNKNOWN;
    }
    if (caps->values) {
        *value = caps->values[index % caps->value_count];
        return index < caps->value_count;
    }
    int64_t step = max_i64(caps->step, 1);
    *value = caps->max - (caps->max - caps->min) * (int64_t)index / 7 / step * step;
    return caps->can && index <= 7;
}

static void check_control(struct bench *bench, enum control control)
{
    const struct control_caps *caps = &bench->radio.caps.controls[control];
    const char *name = control_table[control].name;
    int before = bench->reports[control];
    if (caps->can & CAN_GET && try_op(bench, GET(control))) {
        bench_expect(bench, name, bench->reports[control] > before, true);
    }
    int64_t value;
    int64_t frames = bench_sim(bench, "frames");
    bool settable = (caps->can & (CAN_SET | CAN_HOST)) == CAN_SET;
    for (size_t i = 0; settable && sample(bench, control, i, &value); i++) {
        if (try_op(bench, SET(control, value)) && caps->can & CAN_GET) {
            int64_t found = bench_read(bench, control);
            bench_expect(bench, name, llabs(found - value) <= caps->tolerance ? value : found,
                         value);
        }
    }
    if (settable && !(caps->can & CAN_GET) && caps->can) {
        bench_must(bench, SET(control, caps->initial));
    }
    /* On a Pegasus the other VFO is nothing but a number in the host. */
    bool unseen = bench->radio.caps.stateless && control >= CTL_FREQ_B && control <= CTL_SPLIT;
    if (settable && !unseen) {
        bench_expect(bench, name, bench_sim(bench, "frames") > frames, true);
    }
}

static void check_controls(struct bench *bench, const struct subject *subject)
{
    (void)subject;
    for (enum control control = 0; control < CTL_COUNT; control++) {
        check_control(bench, control);
    }
    bench_expect(bench, "key-downs", bench_sim(bench, "key-downs"), 0);
    bench_expect(bench, "flash writes", bench_sim(bench, "flash-writes"), 0);
    bench_expect(bench, "alarms", text_contains(buf_text(&bench->events), "[alarm"), false);
}

static void test_every_control_that_a_table_claims(void **state)
{
    for_each_variant(state, check_controls);
}

/* Returns false for firmware that gives the host no way to. */
static bool transmit(struct bench *bench, const struct subject *subject)
{
    const struct radio_caps *caps = &bench->radio.caps;
    bench_panel(bench, "force-swr 120");
    bench_must(bench, SET(CTL_FREQ_A, subject->in_band_hz));
    if (caps->controls[CTL_TX_PERMIT].can) {
        try_op(bench, SET(CTL_TX_PERMIT, 1));
    }
    if (caps->ops & BIT(OP_START_BEACON)) {
        bench_must(bench, SET_TEXT("0000000000 0000000000"));
        return try_op(bench, OP_WITH(START_BEACON, 1));
    }
    return caps->ops & BIT(OP_KEY) && try_op(bench, OP(KEY));
}

static void check_keying(struct bench *bench, const struct subject *subject)
{
    bench_expect(bench, "ptt before", bench_read(bench, CTL_PTT), 0);
    if (transmit(bench, subject)) {
        bench_expect(bench, "ptt", bench_read(bench, CTL_PTT), 1);
        bench_expect(bench, "transmitting", bench_sim(bench, "transmitting"), 1);
    }
    bench_must(bench, OP(UNKEY));
    bench_expect(bench, "ptt after", bench_read(bench, CTL_PTT), 0);
    bench_expect(bench, "transmitting after", bench_sim(bench, "transmitting"), 0);
    bench_expect(bench, "meters after", bench->values[CTL_FORWARD] + bench->values[CTL_SWR], 0);
}

static void test_keying_and_unkeying(void **state)
{
    for_each_variant(state, check_keying);
}

static void check_operations(struct bench *bench, const struct subject *subject)
{
    static const struct radio_symbol letter = {"E", 200};
    const struct radio_caps *caps = &bench->radio.caps;
    bench_must(bench, SET(CTL_FREQ_A, subject->in_band_hz));
    for (enum op_kind kind = OP_GET_TEXT; kind <= OP_COMMIT_CHANNELS; kind++) {
        struct radio_op op = {kind, .value = 1, .text = "e", .symbols = &letter, .symbol_count = 1};
        if (!(caps->ops & BIT(kind))) {
            bench_refusal(bench, op, FAIL_UNSUPPORTED);
        } else if (caps->service_ops & BIT(kind)) {
            bench_refusal(bench, op, FAIL_REFUSED);
        } else if (bench_run(bench, op) != OP_DONE) {
            bench_expect(bench, bench->op.error.text, text_contains(bench->variant, "extras"),
                         true);
        }
        bench_wait(bench, 1000);
        if (kind == OP_RESTART) {
            bench_must(bench, OP(CONNECT));
        }
    }
    bench_must(bench, OP_WITH(CLOSE, 1));
    bench_expect(bench, "transmitting", bench_sim(bench, "transmitting"), 0);
}

static void test_every_operation_that_a_table_claims(void **state)
{
    for_each_variant(state, check_operations);
}

static void test_polls_are_of_what_can_be_read(void **state)
{
    for (const struct subject *subject = subjects; subject < SUBJECTS_END; subject++) {
        const struct radio_caps *caps = &bench_open(state, subject->name)->radio.caps;
        assert_in_range(caps->controls[CTL_PTT].keyed_poll_ms, 1, 500);
        for (enum control control = 0; control < CTL_COUNT; control++) {
            const struct control_caps *row = &caps->controls[control];
            assert_true(row->can & CAN_GET || row->poll_ms + row->keyed_poll_ms == 0);
            assert_true(!row->values || (row->values[0] == row->min &&
                                         row->values[row->value_count - 1] == row->max));
        }
    }
}

/* The benchmark has the real figures; this is the time on the wire alone. */
static void test_the_frequency_is_known_soon(void **state)
{
    static const struct {
        const char *name;
        int limit_ms;
    } limits[] = {{"jupiter", 6}, {"argonaut-v", 320}, {"trx2-kenwood", 50}, {"trx2-yaesu", 25}};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        struct bench *bench = bench_connect(state, limits[i].name, "");
        if (bench->radio.caps.controls[CTL_VFO].can) {
            bench_read(bench, CTL_VFO);
        }
        assert_int_equal(bench_read(bench, CTL_FREQ_A), 14025000);
        assert_in_range(bench->now_us - BENCH_START_US, 1, limits[i].limit_ms * US_PER_MS);
    }
}

static void test_a_dead_link_is_given_up_in_time(void **state)
{
    for (const struct subject *subject = subjects; subject < SUBJECTS_END; subject++) {
        struct bench *bench = bench_connect(state, subject->name, "");
        bench_panel(bench, "power off");
        int64_t start_us = bench->now_us;
        assert_int_equal(bench_run(bench, GET(CTL_PTT)), OP_RETRY);
        assert_in_range(bench->now_us - start_us, 1, 7 * US_PER_S);
        start_us = bench->now_us;
        assert_contains(bench_refusal(bench, OP(CONNECT), FAIL_UNREACHABLE), "No reply");
        assert_in_range(bench->now_us - start_us, 1, 7 * US_PER_S);
        bench_panel(bench, "power on");
        bench_wait(bench, 100);
        bench_must(bench, OP(CONNECT));
    }
}

static void assert_untouched(struct bench *bench, int64_t hz)
{
    static const char *const counts[] = {"key-downs", "ptt", "beacon", "flash-writes"};
    bench_wait(bench, 1000);
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        bench_expect(bench, counts[i], bench_sim(bench, counts[i]), 0);
    }
    bench_expect(bench, "frequency", bench_sim(bench, "freq"), hz);
}

static const char *meet(void **state, const char *driver, const char *radio, const char *settings)
{
    struct bench *bench = bench_open(state, driver);
    bench_attach(bench, radio, settings);
    text_format(bench->variant, sizeof bench->variant, "on a %s, %s", radio, settings);
    int64_t hz = bench_sim(bench, "freq");
    bench_expect(bench, "connecting", bench_run(bench, OP(CONNECT)), OP_FAILED);
    bench_expect(bench, "failure", bench->op.error.kind, FAIL_UNREACHABLE);
    bench_expect(bench, "in time", bench->now_us - BENCH_START_US < 7 * US_PER_S, true);
    assert_untouched(bench, hz);
    return bench->op.error.text;
}

/* Only the TRX-2 drivers may go on to probe in other protocols, so to the rest a radio of another
 * family may be no more than silence. */
static bool stays_mute(const char *named, const char *found)
{
    bool lf = text_starts(named, "tx");
    return lf ? !text_starts(found, "tx") : !text_starts(named, "trx2") && text_starts(found, "t");
}

static void test_every_wrong_radio_is_refused(void **state)
{
    for (const struct subject *named = subjects; named < SUBJECTS_END; named++) {
        for (const struct subject *found = subjects; found < SUBJECTS_END; found++) {
            bool pegasus = text_equal(found->name, "pegasus");
            if (named == found || (named == subjects && text_equal(found->name, "jupiter"))) {
                continue;
            }
            if (pegasus) {
                assert_contains(meet(state, named->name, "pegasus", ""), "-r");
            }
            const char *message =
                meet(state, named->name, found->name, pegasus ? "monitor off" : "");
            bool mute = text_starts(message, "No reply") && stays_mute(named->name, found->name);
            char remedy[32];
            text_format(remedy, sizeof remedy, "Use -r %s.", found->name);
            assert_contains(message, mute ? "-r names the radio" : remedy);
        }
    }
}

static void test_wrong_port_modes_are_named(void **state)
{
    static const char *const drivers[] = {"trx2-kenwood", "trx2-yaesu", "tx136", "tx500"};
    for (size_t i = 0; i < COUNT_OF(drivers); i++) {
        assert_contains(meet(state, drivers[i], "tx500", "port-mode terminal"),
                        "RS232 = TX136/500");
        assert_contains(meet(state, drivers[i], "tx500", "port-mode terminal;terminal-reply menu"),
                        "Terminal mode");
        assert_int_equal(bench_sim(*state, "forbidden"), 0);
        assert_contains(meet(state, drivers[i], "trx2-yaesu", "port-mode test"), "in Test mode");
        assert_int_equal(bench_sim(*state, "forbidden"), 0);
        assert_contains(meet(state, drivers[i], "trx2-yaesu", "port-mode amplifier"), "amplifier");
    }
}

/* Everything that the driver can send, exchange by exchange. */
static void collect_frames(struct bench *bench, const struct subject *subject, struct buf *frames)
{
    bench->journal = frames;
    check_keying(bench, subject);
    check_operations(bench, subject);
    for (enum control control = 0; control < CTL_COUNT; control++) {
        int64_t value;
        unsigned can = bench->radio.caps.controls[control].can;
        if ((can & (CAN_SET | CAN_HOST)) == CAN_SET && sample(bench, control, 0, &value)) {
            try_op(bench, SET(control, value));
        }
    }
    bench->journal = NULL;
}

/* Whether the radio has had all of a command that writes flash, short only of its terminator. */
static bool is_past_recall(const struct exchange *frame, size_t cut)
{
    const uint8_t *save = memmem(frame->bytes, cut, "=E", 2);
    return memmem(frame->bytes, cut, "*S\xFF", 3) || (save && save[2] != '\r');
}

static void check_cut(void **state, const struct subject *subject, const char *variant,
                      const struct exchange *frame, size_t cut, bool keyed)
{
    struct bench *bench = bench_connect(state, subject->name, variant);
    const struct radio_caps *caps = &bench->radio.caps;
    text_format(bench->variant, sizeof bench->variant, "%s; %zu bytes of \"%.8s\"", variant, cut,
                frame->bytes + (frame->bytes[0] == '\r'));
    if (keyed) {
        assert_true(transmit(bench, subject));
    }
    sim_receive(bench->sim, frame->bytes, cut, bench->now_us);
    bench_wait(bench, 20 + clock_wire_us(cut, caps->baud) / US_PER_MS);
    int64_t key_downs = bench_sim(bench, "key-downs");
    int64_t flash_writes = bench_sim(bench, "flash-writes");
    bool quiet = !bench_sim(bench, "transmitting");
    for (int i = 0; i < 3; i++) {
        sim_receive(bench->sim, caps->panic, caps->panic_length, bench->now_us);
        bench_wait(bench, 150);
    }
    bench_wait(bench, flash_writes || is_past_recall(frame, cut) ? 2000 : 600);
    bench_expect(bench, "transmitting", bench_sim(bench, "transmitting"), 0);
    bench_expect(bench, "watchdog trips", bench_sim(bench, "watchdog-trips"), 0);
    if (quiet) {
        bench_expect(bench, "key-downs", bench_sim(bench, "key-downs"), key_downs);
    }
    if (!is_past_recall(frame, cut)) {
        bench_expect(bench, "flash writes", bench_sim(bench, "flash-writes"), flash_writes);
    }
}

static bool shapes_parsing(const char *variant)
{
    return !*variant || text_contains(variant, "discard") ||
           text_contains(variant, "half-duplex") || text_contains(variant, "empty-line") ||
           text_equal(variant, "firmware 115");
}

static void test_panic_after_every_cut_of_every_frame(void **state)
{
    for (const struct subject *subject = subjects; subject < SUBJECTS_END; subject++) {
        for (const char *const *variant = subject->variants; *variant; variant++) {
            struct buf journal = {0};
            if (shapes_parsing(*variant)) {
                collect_frames(bench_connect(state, subject->name, *variant), subject, &journal);
            }
            for (size_t at = 0; at < journal.length; at += sizeof(struct exchange)) {
                struct exchange frame;
                memcpy(&frame, journal.data + at, sizeof frame);
                for (size_t cut = 0; cut < frame.length; cut++) {
                    check_cut(state, subject, *variant, &frame, cut, false);
                    check_cut(state, subject, *variant, &frame, cut, true);
                }
            }
            buf_free(&journal);
        }
    }
}

/* Mostly the bytes that the protocols are made of, so that it gets past the first check. */
static void hear_noise(struct bench *bench, struct rng *rng, size_t length)
{
    static const char common[] = "\r\r\r\n;;==\0\0\1 -0011239ABEFGIKMOPRSTUVWXYZ!@";
    uint8_t noise[64];
    for (size_t i = 0; i < length; i++) {
        uint64_t draw = rng_next(rng);
        noise[i] =
            (uint8_t)(draw % 4 ? (uint64_t)common[(draw >> 8) % (sizeof common - 1)] : draw >> 8);
    }
    bench_hear_bytes(bench, noise, length);
}

static void feed_operation(struct bench *bench, struct rng *rng)
{
    static const enum op_kind kinds[] = {OP_GET, OP_GET, OP_GET, OP_GET_TEXT, OP_READ_CHANNEL};
    const struct radio_caps *caps = &bench->radio.caps;
    buf_free(&bench->op.report);
    bench->op = (struct radio_op){kinds[rng_next(rng) % COUNT_OF(kinds)], .value = 1};
    do {
        bench->op.control = (enum control)rng_between(rng, 0, CTL_COUNT - 1);
    } while (!(caps->controls[bench->op.control].can & CAN_GET));
    for (int count = 0; bench_advance(bench) == OP_SEND; count++) {
        assert_in_range(count, 0, 100);
        hear_noise(bench, rng, (size_t)rng_between(rng, 1, 64));
        bench->op.outcome = bench->answered ? bench->op.outcome : OUTCOME_SILENT;
    }
}

static void test_random_bytes_neither_crash_nor_wedge(void **state)
{
    for (const struct subject *subject = subjects; subject < SUBJECTS_END; subject++) {
        struct rng rng = {(uint64_t)(subject - subjects)};
        for (int round = 0; round < 40; round++) {
            struct bench *bench = bench_open(state, subject->name);
            bench->op = round % 2 ? OP(CONNECT) : OP(DUMP_SETTINGS);
            while (bench_advance(bench) == OP_SEND) {
                hear_noise(bench, &rng, 64);
                bench->op.outcome = bench->answered ? bench->op.outcome : OUTCOME_SILENT;
            }
            bench_connect(state, subject->name, "");
            for (int i = 0; i < 100; i++) {
                feed_operation(bench, &rng);
            }
            hear_noise(bench, &rng, 64);
            assert_int_equal(bench_read(bench, CTL_PTT), 0);
        }
    }
}

static void test_a_bad_line_never_keys(void **state)
{
    for (const struct subject *subject = subjects; subject < SUBJECTS_END; subject++) {
        struct bench *bench = bench_connect(state, subject->name, "");
        const struct control_caps *dial = &bench->radio.caps.controls[CTL_FREQ_A];
        struct rng rng = {7};
        bench_panel(bench, "lose-percent 5;late-percent 5;garble-percent 5");
        for (int i = 0; i < 500; i++) {
            bench_run(bench, SET(CTL_FREQ_A, rng_between(&rng, dial->min, dial->max) / 80 * 80));
            bench_run(bench, GET(i % 2 ? CTL_PTT : CTL_FREQ_A));
        }
        bench_panel(bench, "lose-percent 0;late-percent 0;garble-percent 0");
        bench_wait(bench, 1000);
        bench_must(bench, SET(CTL_FREQ_A, subject->in_band_hz));
        assert_untouched(bench, subject->in_band_hz);
        assert_int_equal(bench_read(bench, CTL_PTT), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        bench_test(test_every_control_that_a_table_claims),
        bench_test(test_keying_and_unkeying),
        bench_test(test_every_operation_that_a_table_claims),
        bench_test(test_polls_are_of_what_can_be_read),
        bench_test(test_the_frequency_is_known_soon),
        bench_test(test_a_dead_link_is_given_up_in_time),
        bench_test(test_every_wrong_radio_is_refused),
        bench_test(test_wrong_port_modes_are_named),
        bench_test(test_panic_after_every_cut_of_every_frame),
        bench_test(test_random_bytes_neither_crash_nor_wedge),
        bench_test(test_a_bad_line_never_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
