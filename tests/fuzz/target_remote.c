/* What comes over the link between a console and its station, in each direction. The first byte of
 * an input picks the radio, and the rest follows a real opening. */
#include "support/check.h"

#include "fuzz/target.h"

#include "app/commands.h"
#include "command/runner.h"
#include "station/remote/state_push.h"
#include "support/remote_bench.h"

enum { SIMULATED = 7, SEPARATOR = 0xFE, MOST_PIECES = 24 };

/* The length of the next piece. Time passes between one and the next. */
static size_t piece_length(const uint8_t *at, const uint8_t *end)
{
    const uint8_t *cut = memchr(at, SEPARATOR, (size_t)(end - at));
    return (size_t)((cut ? cut : end) - at);
}

static struct remote_console *open_bench(uint8_t choice)
{
    remote_adopt(rig_start(sim_radio_name(choice % SIMULATED)));
    remote.station->state.options.has_line[LINE_KEY] = choice & 0x80;
    struct remote_console *console = remote_add(0);
    remote_link(console);
    REMOTE_AWAIT(console->mirror->stage == MIRROR_LIVE, 1)
    station_connect(console->copy, true);
    return console;
}

/* Whatever one console sends, another can read the state, and the radio ends up unkeyed. */
void target_attachment(const uint8_t *bytes, size_t length)
{
    if (length == 0) {
        return;
    }
    const struct remote_console *bystander = open_bench(bytes[0]);
    struct attachment *attachment = attachment_create(remote.station, ++remote.last_id);
    if (!(bytes[0] & 0x40)) {
        attachment_receive(attachment, "\x02\x00\x01\x00", 4); /* A hello and a beat. */
    }
    for (size_t at = 1, pieces = 0; at < length && pieces < MOST_PIECES; pieces++) {
        size_t size = piece_length(bytes + at, bytes + length);
        attachment_receive(attachment, bytes + at, size);
        attachment_tick(attachment);
        remote_run_ms(30);
        state_push(attachment);
        buf_truncate(&attachment->out, 0);
        at += size + 1;
    }
    attachment_destroy(attachment);
    assert_int_equal(remote.station->state.tx.phase, PHASE_IDLE);
    assert_false(remote.station->state.sweep.stepper.running);
    assert_int_equal(remote.station->state.options.tx_timeout_us, 180 * US_PER_S);
    remote_run_ms(500);
    /* A detached beacon is meant to go on. */
    bool detached = remote.station->state.tx.request.detach;
    assert_false((rig_on_air(remote.rig) && !detached) || remote.rig->lines[LINE_KEY]);
    assert_int_equal(bystander->mirror->stage, MIRROR_LIVE);
    remote_close(NULL);
}

static void ask_questions(const struct station *copy)
{
    const struct station_state *state = station_state(copy);
    struct buf text = {0};
    struct text_facts facts;
    struct error error;
    for (enum control control = 0; control < CTL_COUNT; control++) {
        int64_t value = station_value(copy, control);
        buf_add_text(&text, values_text(control, value).text);
        if (controls_has(copy, control)) {
            controls_describe(copy, control, &text);
            value = controls_nudge(copy, control, value, 1);
            controls_fit(copy, control, &value, &error);
        }
    }
    for (size_t i = 0; i < state->keyer.count; i++) {
        buf_add_text(&text, state->keyer.symbols[i].text);
    }
    for (size_t i = 0; state->sweep.serial != 0 && i < state->sweep.plan.grid.count; i++) {
        assert_true(state->sweep.levels[i] >= SWEEP_UNREAD);
        assert_true(sweep_history_row(&state->sweep, SWEEP_HISTORY - 1)[i] >= SWEEP_UNREAD);
    }
    if (station_can(copy, OP_SET_TEXT)) {
        emission_check_text(copy, state->radio.text, &facts, &error);
    }
    assert_true(state->keyer.at <= state->keyer.count);
    assert_in_range(tuning_mode(copy), 0, MODE_UNKNOWN);
    buf_add_text(&text, sharing_console_name(copy, state->tx.request.owner.console));
    tuning_next_band(copy, 1);
    sweep_swr_allowed(copy, &error);
    buf_free(&text);
}

static void make_requests(struct station *copy, struct job *job)
{
    const struct freq_range range = {14000000, 14020000};
    struct sweep_plan sweep = {.kind = &sweep_scope, .passes = 1, .settle_us = -1};
    struct scan_plan scan = {.grid = {range.low_hz, 1000, 20}, .settle_us = -1};
    struct error error;
    station_ask_emission(copy, station_state(copy)->now_us, &error);
    station_submit(copy, job, &(struct radio_op){.kind = OP_INFO}, &error);
    station_jump(copy, 7020000, &error);
    station_go_to_band(copy, band_by_name("20m"), &error);
    station_set(copy, tuning_mode_control(copy), MODE_CW, &error);
    station_set(copy, CTL_FILTER, 500, &error);
    if (station_ask_stepping(copy, 0, &error) == ASYNC_DONE) {
        station_scan(copy, &scan, NULL, 0, &error);
        if (sweep_scope.lay_out(copy, range, 0, &sweep.grid, &error)) {
            station_sweep(copy, &sweep, &error);
        }
    }
    station_send(copy, "<cut>5NN", JOIN_WORD, &(struct tx_owner){0}, &error);
    station_unsend(copy);
    station_stop(copy);
    station_transmit(copy, &(struct tx_request){.kind = TX_TUNE}, &error);
}

static void print(void *context, const char *line)
{
    (void)context;
    assert_non_null(line);
}

static void notice(void *context, enum notice_level level, const char *text)
{
    (void)level;
    print(context, text);
}

/* The loop never turns, so a command that has to wait gets no further. */
static void run_commands(struct station *copy)
{
    static const char *const lines[] = {"status",  "clients", "filter", "freq up",
                                        "band up", "mode cw", "region", "tx-timeout"};
    struct loop loop = {0};
    struct shell *shell = must_alloc(sizeof *shell);
    struct error error;
    shell_init(shell, &loop, &(struct frontend){.print = print, .notice = notice});
    commands_register(shell);
    struct station *own = shell->station;
    shell->station = copy;
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        runner_load(shell, "fuzz", lines[i], NULL, NULL, &error);
    }
    shell->station = own;
    shell_close(shell);
    free(shell);
    loop_free(&loop);
}

/* Whatever a station sends, the copy can be asked, changed and shown. With bit 6 of the first byte,
 * the input is all that comes over a second link. */
void target_mirror(const uint8_t *bytes, size_t length)
{
    if (length == 0) {
        return;
    }
    struct remote_console *console = open_bench(bytes[0]);
    struct job job = {0};
    struct error why;
    int64_t due_us = 0;
    if (bytes[0] & 0x40) {
        remote_link(console);
    }
    for (size_t at = 1, pieces = 0; at < length && pieces < MOST_PIECES; pieces++) {
        size_t size = piece_length(bytes + at, bytes + length);
        station_clock(console->copy, console->state->now_us + 50 * US_PER_MS);
        if (!mirror_link_receive(console->mirror, bytes + at, size, &why) ||
            !mirror_link_tick(console->mirror, &due_us, &why)) {
            assert_true(why.kind != FAIL_NONE);
            mirror_link_lost(console->mirror, &why);
            break;
        }
        ask_questions(console->copy);
        make_requests(console->copy, &job);
        at += size + 1;
    }
    ask_questions(console->copy);
    run_commands(console->copy);
    make_requests(console->copy, &job);
    remote_cut(console, true);
    ask_questions(console->copy);
    station_release_job(console->copy, &job);
    remote_close(NULL);
}
