#include "support/check.h"

#include "support/client_bench.h"

#include "base/text.h"

#define PATIENCE_US (600 * US_PER_S)

const char *const client_bench_transceivers[CLIENT_BENCH_TRANSCEIVERS] = {
    "pegasus", "jupiter", "argonaut-v", "trx2-kenwood", "trx2-yaesu"};

struct client_bench client_bench;

static void keep_echo(void *context, const struct address *peer, const char *text)
{
    (void)context;
    (void)peer;
    buf_add_text(&client_bench.echoes, text);
}

static void open_session(size_t client)
{
    session_open(&client_bench.sessions[client], &client_bench.shared, client ? "second" : "first");
}

void client_bench_create(const char *radio)
{
    struct client_bench *bench = &client_bench;
    client_bench_close(NULL);
    bench->rig = rig_create(radio, radio);
    bench->station = bench->shared.station = &bench->rig->station;
    bench->station->state.options.polls_continuously = true;
    rig_keep_log(bench->rig);
    station_connect(bench->station, true);
    open_session(0);
    open_session(1);
    cwdaemon_open(&bench->daemon, &bench->shared, keep_echo, NULL);
}

void client_bench_open(const char *radio)
{
    client_bench_create(radio);
    assert_true(rig_connect(client_bench.rig));
    client_bench_run_ms(5000);
}

void client_bench_open_in_cw(const char *radio, bool on_b)
{
    client_bench_open(radio);
    struct rig *rig = client_bench.rig;
    bool stateless = rig->station.state.radio.caps.stateless;
    if (stateless) {
        assert_true(rig_set(rig, on_b ? CTL_FREQ_A : CTL_FREQ_B, 3560000));
        assert_true(rig_set(rig, on_b ? CTL_MODE_A : CTL_MODE_B, MODE_LSB));
        assert_true(rig_set(rig, CTL_VFO, on_b));
        return;
    }
    if (on_b) {
        rig_command(rig, "vfo b");
    }
    rig_command(rig, "freq 14025000");
    rig_command(rig, "mode cw");
    rig_command(rig, "filter %d", text_starts(radio, "trx2") ? 1000 : 600);
    rig_command(rig, "freq-%c 3560000", on_b ? 'a' : 'b');
    rig_command(rig, "mode-%c lsb", on_b ? 'a' : 'b');
    client_bench_run_ms(10000);
}

int client_bench_close(void **state)
{
    (void)state;
    struct client_bench *bench = &client_bench;
    if (bench->rig) {
        session_close(&bench->sessions[0]);
        session_close(&bench->sessions[1]);
        cwdaemon_close(&bench->daemon);
        rig_destroy(bench->rig);
    }
    buf_free(&bench->echoes);
    buf_free(&bench->text);
    *bench = (struct client_bench){0};
    return 0;
}

void client_bench_reconnect(size_t client)
{
    session_close(&client_bench.sessions[client]);
    open_session(client);
}

static void serve(void)
{
    struct client_bench *bench = &client_bench;
    cwdaemon_tick(&bench->daemon);
    for (size_t i = 0; i < COUNT_OF(bench->sessions); i++) {
        bench->states[i] = session_run(&bench->sessions[i]);
    }
}

static void step(int64_t limit_us)
{
    struct client_bench *bench = &client_bench;
    for (size_t i = 0; i < COUNT_OF(bench->sessions); i++) {
        bool busy = bench->states[i] == SESSION_BUSY;
        limit_us =
            min_i64(limit_us, busy ? bench->rig->now_us : session_deadline(&bench->sessions[i]));
    }
    rig_step(bench->rig, limit_us);
    serve();
}

void client_bench_run_ms(int64_t ms)
{
    int64_t end_us = client_bench.rig->now_us + ms * US_PER_MS;
    serve();
    while (client_bench.rig->now_us < end_us) {
        step(end_us);
    }
}

void client_bench_feed(size_t client, const char *text)
{
    session_feed(&client_bench.sessions[client], text, strlen(text));
}

const char *client_bench_ask(size_t client, const char *text)
{
    struct client_bench *bench = &client_bench;
    struct buf *output = &bench->sessions[client].output;
    int64_t end_us = bench->rig->now_us + PATIENCE_US;
    client_bench_feed(client, text);
    buf_truncate(&bench->text, 0);
    for (serve();; step(end_us)) {
        buf_add(&bench->text, output->data, output->length);
        buf_truncate(output, 0);
        if (bench->states[client] == SESSION_NEEDS_INPUT || bench->states[client] == SESSION_OVER) {
            return bench->text.data;
        }
        assert_true(bench->rig->now_us < end_us);
    }
}

void client_bench_finish(void)
{
    const struct station *station = client_bench.station;
    int64_t end_us = station->state.now_us + PATIENCE_US;
    while (keyer_busy(station) || !station_settled(station)) {
        assert_true(station->state.now_us < end_us);
        step(end_us);
    }
    client_bench_run_ms(500);
}

void client_bench_assert_sending(int64_t hz, enum sim_mode mode)
{
    assert_true(rig_on_air(client_bench.rig));
    assert_int_equal(rig_get(client_bench.rig, "tx-freq"), hz);
    assert_int_equal(rig_get(client_bench.rig, "tx-mode"), mode);
}

void client_bench_unkey(int64_t hz, enum sim_mode mode)
{
    ACCEPTED("T 0\n");
    assert_false(rig_on_air(client_bench.rig));
    client_bench_finish();
    assert_int_equal(rig_get(client_bench.rig, "freq"), hz);
    assert_int_equal(rig_get(client_bench.rig, "mode"), mode);
}

size_t client_bench_edges(int64_t *edges_us, size_t size)
{
    size_t count = 0;
    char *rest = client_bench.rig->log.data;
    for (const char *line = NULL; (line = text_next_line(&rest));) {
        char *event = NULL;
        int64_t at_us = strtoll(line, &event, 10);
        if (text_starts(event, " key ")) {
            assert_true(count < size);
            edges_us[count++] = at_us;
        }
    }
    buf_truncate(&client_bench.rig->log, 0);
    return count;
}

/* Each code has its place in a binary tree: a dot goes left and a dash right. */
static void add_letter(struct buf *out, unsigned place)
{
    static const char tree[] = "__ETIANMSURWDKGOHVF_L_PJBXCYZQ__54_3___2_______16_/_____7___8_90";
    static const struct {
        unsigned place;
        const char *name;
    } prosigns[] = {{0x2A, "<AR>"}, {0x31, "<BT>"}, {0x45, "<SK>"}, {0x36, "<KN>"},
                    {0x22, "<SN>"}, {0x28, "<AS>"}, {0xC5, "<BK>"}};
    for (size_t i = 0; i < COUNT_OF(prosigns); i++) {
        if (prosigns[i].place == place) {
            buf_add_text(out, prosigns[i].name);
            return;
        }
    }
    buf_add_char(out, (char)(place < sizeof tree - 1 ? tree[place] : '_'));
}

const char *client_bench_heard(int wpm)
{
    static int64_t edges_us[8192];
    struct buf *out = &client_bench.text;
    size_t count = client_bench_edges(edges_us, COUNT_OF(edges_us));
    int64_t dot_us = 1200 * US_PER_MS / wpm;
    unsigned place = 1;
    buf_truncate(out, 0);
    for (size_t i = 0; i + 1 < count; i += 2) {
        int64_t mark = divide_rounded(edges_us[i + 1] - edges_us[i], dot_us);
        int64_t gap = i + 2 < count ? divide_rounded(edges_us[i + 2] - edges_us[i + 1], dot_us) : 3;
        place = 2 * place + (mark == 3);
        buf_add_text(out, mark == 1 || mark == 3 ? "" : "#");
        if (gap != 1) {
            add_letter(out, place);
            buf_add_text(out, gap == 3 ? "" : gap == 7 ? " " : "#");
            place = 1;
        }
    }
    return buf_text(out);
}
