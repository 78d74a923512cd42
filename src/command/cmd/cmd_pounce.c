#include "command/cmd/cmd_pounce.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "command/cmd/cmd_contest.h"
#include "command/cmd/cmd_log.h"
#include "command/cmd/cmd_spots.h"
#include "command/runner.h"
#include "contest/score/contest_score.h"
#include "spots/hop.h"

struct pounce_state {
    struct shell *shell;
    struct watch watch;
    struct pounce pounce;
    bool wants_log;
};

struct pounce *cmd_pounce_state(const struct shell *shell)
{
    return &((struct pounce_state *)table_context(&shell->table, &pounce_feature))->pounce;
}

/* No log is opened just for this, unless a contest or a log has been named. A score that cannot be
 * had matters only when multipliers are asked for. */
static enum async_status prepare_to_judge(struct call *call, enum spot_worth least)
{
    struct contest_state *contest = table_context(&call->shell->table, &contest_feature);
    struct contest_log *contest_log = &contest->contest_log;
    enum async_status result = ASYNC_DONE;
    if (contest->chosen || *contest->log_path.text) {
        result = cmd_log_prepare(contest, &call->error);
    }
    if (result != ASYNC_DONE) {
        return result;
    }
    if (least == WORTH_MULTIPLIER &&
        (!contest_log->log || contest_log->contest.scoring.multiplier_count == 0)) {
        return call_fail(
            call, FAIL_REFUSED,
            "There are no multipliers. 'contest NAME' starts a contest that has some.");
    }
    if (!contest_log->log || !contest_log->contest.scoring.has_points) {
        return ASYNC_DONE;
    }
    struct error error;
    if (reference_files_need(&contest_log->lookup, REFERENCE_HISTORY, call->shell->loop, &error) ==
        ASYNC_WAIT) {
        return ASYNC_WAIT;
    }
    result = contest_score_update(contest_log, call->shell->loop, &error);
    if (result == ASYNC_FAILED && least == WORTH_MULTIPLIER) {
        call->error = error;
        return ASYNC_FAILED;
    }
    return result == ASYNC_WAIT ? ASYNC_WAIT : ASYNC_DONE;
}

/* It never fails: a radio that does not say can still be tuned. */
static enum async_status try_to_read(struct call *call, enum control control)
{
    bool waits =
        controls_has(call->station, control) &&
        station_ask(call->station, control, call_since(call), &(struct error){0}) == ASYNC_WAIT;
    return waits ? ASYNC_WAIT : ASYNC_DONE;
}

static enum async_status prepare_to_hop(struct call *call, enum spot_worth least)
{
    struct pounce *pounce = cmd_pounce_state(call->shell);
    enum async_status result = cmd_spots_await_file(call);
    if (result == ASYNC_DONE) {
        result = prepare_to_judge(call, least);
    }
    if (result == ASYNC_DONE) {
        result = station_ask_tuning(call->station, PART_FREQ | PART_MODE, call_since(call),
                                    &call->error);
    }
    result = result == ASYNC_DONE ? try_to_read(call, CTL_SPLIT) : result;
    result = result == ASYNC_DONE ? try_to_read(call, CTL_XIT) : result;
    if (result != ASYNC_DONE) {
        return result;
    }
    pounce_follow(pounce, contact_now_s());
    return call_result(hop_is_allowed(pounce, &call->error));
}

/* After a key the screen shows where it went, and a line of output would cover the log. */
static enum async_status go_to(struct call *call, const struct spot *spot)
{
    struct spot went = *spot;
    if (!hop_to(cmd_pounce_state(call->shell), spot, contact_now_s(), &call->error)) {
        return ASYNC_FAILED;
    }
    if (call->runner->mode != RUN_KEY) {
        struct buf record = {0};
        call_field(call, &record, "call", went.call.text, false);
        call_field(call, &record, "freq", number_text(went.freq_hz, 0).text, true);
        call_print_record(call, &record);
    }
    return ASYNC_DONE;
}

static enum async_status hop(struct call *call, int direction)
{
    enum spot_worth least = call->count > 0 ? WORTH_MULTIPLIER : WORTH_NEW;
    if (call->count > 0 && !text_equal(call->words[0], "multiplier") &&
        !text_equal(call->words[0], "mult")) {
        return call_misused(call);
    }
    enum async_status result = prepare_to_hop(call, least);
    if (result != ASYNC_DONE) {
        return result;
    }
    struct spot spot;
    result = hop_find(cmd_pounce_state(call->shell), direction, least, &spot);
    if (result == ASYNC_WAIT) {
        call->wake_us = call->now_us;
        return ASYNC_WAIT;
    }
    if (result == ASYNC_FAILED) {
        return call_fail(call, FAIL_REFUSED, "The map has no new %s %s the dial on this band.",
                         least == WORTH_MULTIPLIER ? "multiplier" : "station",
                         direction > 0 ? "above" : "below");
    }
    return go_to(call, &spot);
}

static enum async_status run_up(struct call *call)
{
    return hop(call, 1);
}

static enum async_status run_down(struct call *call)
{
    return hop(call, -1);
}

/* On the dial's band if it is there; otherwise where it was last heard. */
static const struct spot *find_call(const struct pounce *pounce, const struct call_sign *sign,
                                    struct freq_range band)
{
    const struct spot *best = NULL;
    bool best_is_near = false;
    for (size_t i = 0; i < pounce->map->count; i++) {
        const struct spot *spot = &pounce->map->spots[i];
        bool is_near = spot->freq_hz >= band.low_hz && spot->freq_hz <= band.high_hz;
        if (strcmp(spot->call.text, sign->text) == 0 &&
            (!best || is_near > best_is_near ||
             (is_near == best_is_near && spot->heard_utc_s > best->heard_utc_s))) {
            best = spot;
            best_is_near = is_near;
        }
    }
    return best;
}

static enum async_status run_call(struct call *call)
{
    struct call_sign sign;
    if (!calls_parse(call->words[0], &sign, &call->error)) {
        return ASYNC_FAILED;
    }
    enum async_status result = prepare_to_hop(call, WORTH_NEW);
    if (result != ASYNC_DONE) {
        return result;
    }
    const struct spot *spot =
        find_call(cmd_pounce_state(call->shell), &sign, hop_range(call->station));
    return spot ? go_to(call, spot)
                : call_fail(call, FAIL_INVALID,
                            "%s is not on the map. 'spots all' lists those that are.", sign.text);
}

static void complete_call(struct completion *completion)
{
    const struct spot_map *map = cmd_pounce_state(completion->shell)->map;
    struct freq_range band = hop_range(completion->shell->station);
    for (size_t i = spot_map_first_from(map, band.low_hz);
         completion->count == 0 && i < map->count && map->spots[i].freq_hz <= band.high_hz; i++) {
        completion_offer(completion, map->spots[i].call.text);
    }
}

static enum async_status run_split(struct call *call)
{
    enum async_status result = prepare_to_hop(call, WORTH_NEW);
    if (result == ASYNC_DONE) {
        result = call_result(hop_toggle_split(cmd_pounce_state(call->shell), &call->error));
    }
    return result;
}

static bool can_split(const struct station *station)
{
    return controls_has(station, CTL_XIT) ||
           (controls_has(station, CTL_SPLIT) && controls_has(station, CTL_FREQ_B));
}

void cmd_pounce_want_log(struct shell *shell)
{
    struct pounce_state *state = table_context(&shell->table, &pounce_feature);
    if (!state->wants_log) {
        state->wants_log = true;
        loop_again(shell->loop);
    }
}

/* The contest pane does the same once it is in use. A log that cannot be opened is not tried again,
 * and leaves every station new. */
static void tend_log(struct pounce_state *state)
{
    struct contest_state *contest = table_context(&state->shell->table, &contest_feature);
    struct error error;
    if (!state->wants_log || contest->pane_wants) {
        return;
    }
    if (contest->contest_log.log && !contest->log_outdated) {
        contest_score_update(&contest->contest_log, state->shell->loop, &error);
    } else if (contest->trouble.kind == FAIL_NONE &&
               cmd_log_prepare(contest, &error) == ASYNC_FAILED) {
        contest->trouble = error;
        shell_notice(state->shell, NOTICE_WARNING, error.text);
    }
}

static void prepare(void *context, int64_t now_us)
{
    struct pounce_state *state = context;
    (void)now_us;
    tend_log(state);
    pounce_follow(&state->pounce, contact_now_s());
}

/* Keys that come together must each find what the one before has left. */
static bool key_pressed(void *context)
{
    pounce_follow(&((struct pounce_state *)context)->pounce, contact_now_s());
    return false;
}

static void *create(struct shell *shell)
{
    struct pounce_state *state = must_alloc(sizeof *state);
    struct contest_state *contest = table_context(&shell->table, &contest_feature);
    struct spots *spots = table_context(&shell->table, &spots_feature);
    state->shell = shell;
    pounce_init(&state->pounce, &contest->op, &spots->map);
    state->watch =
        (struct watch){.fd = -1, .deadline_us = NEVER, .context = state, .prepare = prepare};
    loop_add(shell->loop, &state->watch);
    return state;
}

static void leave(void *context)
{
    struct pounce_state *state = context;
    loop_remove(state->shell->loop, &state->watch);
}

static bool destroy(void *context, struct error *error)
{
    struct pounce_state *state = context;
    (void)error;
    leave(state);
    pounce_free(&state->pounce);
    free(state);
    return true;
}

static const struct command commands[] = {
    {"pounce", "CALL", "Tune to a station on the band map, and offer its call", 1, 1, NEEDS_RADIO,
     .run = run_call, .complete = complete_call},
    {"pounce up", "[multiplier]", "Go to the next new station, or multiplier, above", 0, 1,
     NEEDS_RADIO, .run = run_up},
    {"pounce down", "[multiplier]", "Go to the next one below", 0, 1, NEEDS_RADIO, .run = run_down},
    {"pounce split", "", "Send where the spot says that it listens; again, undo that", 0, 0,
     NEEDS_RADIO, .run = run_split, .offered = can_split},
};

const struct feature pounce_feature = {
    "Search and pounce",        commands,       .count = COUNT_OF(commands), .create = create,
    .key_pressed = key_pressed, .leave = leave, .destroy = destroy};
