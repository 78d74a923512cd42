#include "command/cmd/cmd_spots.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "command/cmd/cmd_log.h"
#include "command/cmd/cmd_pounce.h"
#include "command/runner.h"
#include "contest/score/contest_score.h"
#include "radio/frequency.h"
#include "spots/spot_worth.h"

/* After this a command goes on without the file. */
#define FILE_PATIENCE_US (3 * US_PER_S)
/* How long one turn prints a list, and the room that this needs before a keyer edge. */
#define PRINTING_US 300
#define TURN_US (2 * US_PER_MS)
/* `spots remove` alone takes the station that is this near the dial. */
#define DIAL_REACH_HZ 500

enum step { STEP_BEGIN, STEP_READ, STEP_JUDGE, STEP_PRINT };

static struct contest_state *contest_of(const struct shell *shell)
{
    return table_context(&shell->table, &contest_feature);
}

static void open_file(struct spots *spots)
{
    const struct shell *shell = spots->shell;
    if (!spots->file.worker) {
        bool simulated = shell->demo || station_state(shell->station)->sharing.simulated;
        struct path path = path_in_home(HOME_STATE, simulated, "spots.csv");
        spot_file_open(&spots->file, shell->loop, &spots->map, &path);
    }
}

void cmd_spots_keep(struct spots *spots)
{
    spots->asked_for = true;
    open_file(spots);
}

static void save_change(void *observer, const struct spot_change *change)
{
    struct spots *spots = observer;
    if (change->spot.source != SPOT_DEMO) {
        open_file(spots);
        spot_file_note(&spots->file, change);
    }
}

/* A script sees what others have saved up to now. A console is kept up to date anyway. */
enum async_status cmd_spots_await_file(struct call *call)
{
    struct spots *spots = table_context(&call->shell->table, &spots_feature);
    if (call->step == STEP_BEGIN) {
        cmd_spots_keep(spots);
        if (call->scripted) {
            spot_file_sync(&spots->file);
        }
        call->step = STEP_READ;
        call->index = call->now_us + FILE_PATIENCE_US;
    }
    if (call->step != STEP_READ) {
        return ASYNC_DONE;
    }
    if (!spots->file.loaded || (call->scripted && spot_file_is_busy(&spots->file))) {
        call->wake_us = call->index;
        if (call->now_us < call->wake_us) {
            return ASYNC_WAIT;
        }
        call_say(call, NOTICE_WARNING, "%s has not been read yet. Check the disk.",
                 spots->file.disk.path.text);
    }
    spot_map_expire(&spots->map, contact_now_s());
    call->step = STEP_JUDGE;
    return ASYNC_DONE;
}

/* A console whose link is down goes on with the last frequency. */
static enum async_status await_dial(struct call *call)
{
    struct station *station = call->station;
    if (!call->scripted && station_knows(station, tuning_freq_control(station))) {
        return ASYNC_DONE;
    }
    enum async_status status = runner_await_link(call);
    return status == ASYNC_DONE
               ? station_ask_tuning(station, PART_FREQ | PART_MODE, call_since(call), &call->error)
               : status;
}

static bool has_radio(const struct call *call)
{
    return station_state(call->station)->radio.driver != NULL;
}

/* The spotting tone has the same name, and takes a level, on, off, up or down. */
static bool names_a_call(const char *const *words, size_t count)
{
    if (count == 0) {
        return false;
    }
    const char *word = words[0];
    if (!text_is_letter(*word)) {
        return calls_is_complete(word);
    }
    bool is_of_tone = text_equal(word, "up") || text_equal(word, "down") ||
                      text_equal(word, "on") || text_equal(word, "off");
    return strpbrk(word, "0123456789/") || (count > 1 && !is_of_tone);
}

static enum async_status find_place(struct call *call, struct spot *spot)
{
    struct station *station = call->station;
    if (call->count > 1) {
        const struct freq_range amateur = {SPOT_LOWEST_HZ, 1300000000};
        struct error ignored;
        const char *text = call_joined(call, 1);
        return call_result(
            (has_radio(call) &&
             frequency_parse(text, tuning_range(station), &spot->freq_hz, &ignored) &&
             spot->freq_hz >= SPOT_LOWEST_HZ) ||
            frequency_parse(text, amateur, &spot->freq_hz, &call->error));
    }
    if (!has_radio(call)) {
        return call_fail(call, FAIL_USAGE,
                         "No radio is named, so give the frequency too: spot %s 14025.",
                         spot->call.text);
    }
    enum async_status status = await_dial(call);
    spot->freq_hz = tuning_freq(station);
    spot->mode = contact_mode_of(tuning_mode(station));
    return status;
}

static enum async_status run_spot(struct call *call)
{
    struct spots *spots = call->context;
    struct spot spot = {.source = SPOT_OWN, .heard_utc_s = contact_now_s()};
    if (!calls_parse(call->words[0], &spot.call, &call->error)) {
        return ASYNC_FAILED;
    }
    enum async_status status = find_place(call, &spot);
    if (status != ASYNC_DONE) {
        return status;
    }
    if (spot.freq_hz < SPOT_LOWEST_HZ || spot.freq_hz > SPOT_HIGHEST_HZ) {
        return call_fail(call, FAIL_INVALID, "The band map goes from 10 kHz to 300 GHz.");
    }
    cmd_spots_keep(spots);
    spots->by_script |= call->scripted;
    spot_map_add(&spots->map, &spot);
    call_say(call, NOTICE_STATUS, "Marked %s on %s kHz.", spot.call.text,
             number_brief(spot.freq_hz, 3).text);
    return ASYNC_DONE;
}

/* A contest or log that has been named is opened. Without one, every station is new. */
static enum async_status await_score(struct call *call)
{
    struct contest_state *state = contest_of(call->shell);
    struct error error;
    if (!state->chosen && !*state->log_path.text && !state->contest_log.log) {
        return ASYNC_DONE;
    }
    enum async_status status = cmd_log_prepare(state, &error);
    if (status == ASYNC_DONE && state->contest_log.contest.scoring.has_points) {
        status = contest_score_update(&state->contest_log, call->shell->loop, &error);
    }
    if (status == ASYNC_FAILED) {
        call_say(call, NOTICE_WARNING, "What the spots are worth is not all known. %s", error.text);
    }
    return status == ASYNC_WAIT ? ASYNC_WAIT : ASYNC_DONE;
}

static void add_optional(struct call *call, struct buf *record, const char *name, const char *value)
{
    call_field(call, record, name, *value ? value : "null", !*value);
}

static void print_json(struct call *call, const struct spot *spot,
                       const struct spot_verdict *verdict)
{
    struct buf record = {0};
    const struct band *band = band_at(spot->freq_hz);
    call_field(call, &record, "call", spot->call.text, false);
    call_field(call, &record, "freq", number_text(spot->freq_hz, 0).text, true);
    add_optional(call, &record, "band", band ? band->name : "");
    add_optional(call, &record, "mode", spot->mode ? contact_mode_code(spot->mode) : "");
    call_field(call, &record, "worth", spot_worth_names[verdict->worth], false);
    add_optional(call, &record, "multipliers", verdict->multipliers);
    call_field(call, &record, "heard", contact_time_text(spot->heard_utc_s, "%FT%TZ").text, false);
    call_field(call, &record, "source", spot_source_names[spot->source], false);
    add_optional(call, &record, "spotter", spot->spotter.text);
    call_field(call, &record, "listens",
               spot->listens_hz ? number_text(spot->listens_hz, 0).text : "null", true);
    add_optional(call, &record, "comment", spot->comment);
    call_print_record(call, &record);
}

static void print_spot(struct call *call, const struct spot *spot)
{
    struct spot_verdict verdict = spot_worth_of(NULL, &contest_of(call->shell)->contest_log, spot);
    if (call->shell->json) {
        print_json(call, spot, &verdict);
        return;
    }
    call_print(call, "%8s %-10s %-10s %s %-*s%s%s",
               number_text(divide_rounded(spot->freq_hz, 100), 1).text, spot->call.text,
               spot_worth_names[verdict.worth], contact_time_text(spot->heard_utc_s, "%H%MZ").text,
               *spot->comment ? 8 : 0,
               *spot->spotter.text ? spot->spotter.text : spot_source_names[spot->source],
               *spot->comment ? " " : "", spot->comment);
}

/* The list is printed over many turns, so the call keeps a copy in its `text`. */
static void copy_spots(struct call *call, const struct band *band)
{
    const struct spot_map *map = &((const struct spots *)call->context)->map;
    struct freq_range range = {0, SPOT_HIGHEST_HZ};
    if (band) {
        band_edges(band, REGION_ANY, &range);
    }
    size_t first = spot_map_first_from(map, range.low_hz);
    size_t count = spot_map_first_from(map, range.high_hz + 1) - first;
    if (count > 0) {
        buf_add(&call->text, &map->spots[first], count * sizeof *map->spots);
    } else {
        call_say(call, NOTICE_STATUS, "There are no spots%s%s.", band ? " on " : "",
                 band ? band->name : "");
    }
    call->index = 0;
    call->step = STEP_PRINT;
}

static enum async_status print_some(struct call *call)
{
    const struct spot *copies = (const void *)call->text.data;
    int64_t count = (int64_t)(call->text.length / sizeof *copies);
    int64_t start_us = clock_now_us();
    bool has_time = loop_has_time(call->shell->loop, TURN_US, start_us);
    while (has_time && call->index < count && clock_now_us() < start_us + PRINTING_US) {
        print_spot(call, &copies[call->index++]);
    }
    call->wake_us = has_time ? start_us : start_us + TURN_US;
    return call->index < count ? ASYNC_WAIT : ASYNC_DONE;
}

static enum async_status run_spots(struct call *call)
{
    if (call->step == STEP_PRINT) {
        return print_some(call);
    }
    const struct band *band = call->count > 0 ? band_by_name(call->words[0]) : NULL;
    if (call->count > 0 && !band && !text_equal(call->words[0], "all")) {
        return call_fail(call, FAIL_INVALID, "'%s' is not a band. Give one such as 20m, or all.",
                         call->words[0]);
    }
    bool by_dial = call->count == 0 && has_radio(call);
    enum async_status status = by_dial ? await_dial(call) : ASYNC_DONE;
    status = status == ASYNC_DONE ? cmd_spots_await_file(call) : status;
    status = status == ASYNC_DONE ? await_score(call) : status;
    if (status != ASYNC_DONE) {
        return status;
    }
    copy_spots(call, by_dial ? band_at(tuning_freq(call->station)) : band);
    return print_some(call);
}

/* The offered call may be further off than DIAL_REACH_HZ, or share its frequency with others. */
static const struct spot *spot_at_dial(const struct call *call)
{
    const struct spot_map *map = &((const struct spots *)call->context)->map;
    const struct spot *here = &cmd_pounce_state(call->shell)->here;
    const struct spot *spot = *here->call.text ? spot_map_find(map, here) : NULL;
    return spot ? spot : spot_map_nearest(map, tuning_freq(call->station), DIAL_REACH_HZ);
}

static enum async_status remove_at_dial(struct call *call)
{
    struct spot_map *map = &((struct spots *)call->context)->map;
    pounce_follow(cmd_pounce_state(call->shell), contact_now_s());
    const struct spot *spot = spot_at_dial(call);
    if (!spot) {
        return call_fail(call, FAIL_INVALID, "No spot is at the dial. Name a call, a band or all.");
    }
    call_say(call, NOTICE_STATUS, "Removed %s.", spot->call.text);
    spot_map_remove(map, (size_t)(spot - map->spots));
    return ASYNC_DONE;
}

static enum async_status run_remove(struct call *call)
{
    struct spot_map *map = &((struct spots *)call->context)->map;
    enum async_status status = call->count == 0 ? await_dial(call) : ASYNC_DONE;
    status = status == ASYNC_DONE ? cmd_spots_await_file(call) : status;
    if (status != ASYNC_DONE) {
        return status;
    }
    ((struct spots *)call->context)->by_script |= call->scripted;
    if (call->count == 0) {
        return remove_at_dial(call);
    }
    const char *word = call->words[0];
    const struct band *band = band_by_name(word);
    bool all = text_equal(word, "all");
    size_t removed = 0;
    for (size_t i = map->count; i-- > 0;) {
        const struct spot *spot = &map->spots[i];
        if (all || (band ? band_at(spot->freq_hz) == band : text_equal(spot->call.text, word))) {
            spot_map_remove(map, i);
            removed++;
        }
    }
    if (all) {
        map->cluster_utc_s = contest_of(call->shell)->contest_log.assisted_until_s = 0;
    }
    if (removed == 0 && !all && !band) {
        return call_fail(call, FAIL_INVALID, "'%s' is not in the band map. 'spots all' lists it.",
                         word);
    }
    call_say(call, NOTICE_STATUS, "Removed %zu spot%s.", removed, removed == 1 ? "" : "s");
    return ASYNC_DONE;
}

static enum async_status run_life(struct call *call)
{
    struct spots *spots = call->context;
    int64_t minutes = 0;
    if (call->count == 0) {
        return call_number(call, number_text(spot_map_life_s(&spots->map) / 60, 0).text, "min");
    }
    if (!number_parse_int(call->words[0], 1, SPOT_LONGEST_LIFE_S / 60, &minutes)) {
        return call_fail(call, FAIL_INVALID, "'%s' is not a time for a spot: give 1 to %d minutes.",
                         call->words[0], (int)(SPOT_LONGEST_LIFE_S / 60));
    }
    spots->map.life_s = minutes * 60;
    spots->map.revision++;
    return ASYNC_DONE;
}

static void complete_band(struct completion *completion)
{
    for (size_t i = 0; i < BAND_COUNT; i++) {
        completion_offer(completion, band_table[i].name);
    }
    completion_offer(completion, "all");
}

/* At most once a second. Returns when it is next due. */
static int64_t expire(struct spots *spots, int64_t now_us)
{
    int64_t now_s = contact_now_s();
    bool changed = spots->swept_revision != spots->map.revision;
    if ((changed || now_s >= spots->next_expiry_s) && now_s != spots->swept_s &&
        loop_has_time(spots->shell->loop, TURN_US, now_us)) {
        size_t count = spots->map.count;
        spots->next_expiry_s = spot_map_expire(&spots->map, now_s);
        if (spots->map.count != count) {
            loop_again(spots->shell->loop); /* The screen may have had its turn. */
        }
        changed = false;
        spots->swept_revision = spots->map.revision;
        spots->swept_s = now_s;
    }
    int64_t wait_s = changed ? 1 : spots->next_expiry_s - now_s;
    return spots->map.count == 0 ? NEVER : now_us + clamp_i64(wait_s, 1, 60) * US_PER_S;
}

static void prepare(void *context, int64_t now_us)
{
    struct spots *spots = context;
    struct error *warning = &spots->file.warning;
    int64_t file_us = spot_file_tick(&spots->file, now_us);
    spots->watch.deadline_us = min_i64(file_us, expire(spots, now_us));
    contest_of(spots->shell)->contest_log.assisted_until_s =
        spots->map.cluster_utc_s + spot_map_life_s(&spots->map);
    if (warning->kind != FAIL_NONE && spots->asked_for) {
        warning->kind = FAIL_NONE;
        shell_notice(spots->shell, NOTICE_WARNING, warning->text);
    }
}

static void *create(struct shell *shell)
{
    struct spots *spots = must_alloc(sizeof *spots);
    spots->shell = shell;
    spots->map = (struct spot_map){.changed = save_change, .observer = spots};
    spots->next_expiry_s = NEVER;
    spots->watch = (struct watch){
        .fd = -1, .deadline_us = NEVER, .rank = RANK_OUTPUT, .context = spots, .prepare = prepare};
    loop_add(shell->loop, &spots->watch);
    return spots;
}

static bool start(void *context, struct error *error)
{
    (void)error;
    struct spots *spots = context;
    if (!spots->shell->headless) {
        cmd_spots_keep(spots);
    }
    return true;
}

static bool destroy(void *context, struct error *error)
{
    struct spots *spots = context;
    struct error why;
    loop_remove(spots->shell->loop, &spots->watch);
    bool whole = spot_file_close(&spots->file, &why) || !spots->by_script;
    if (!whole) {
        *error = why;
    }
    spot_map_free(&spots->map);
    free(spots);
    return whole;
}

static const struct command commands[] = {
    {"spot", "CALL [FREQ]", "Mark a station in the band map, at the dial or at FREQ", 1, 3, 0,
     .run = run_spot, .is_meant_by = names_a_call},
    {"spots", "[BAND|all]", "List the spots of this band, of another, or of all", 0, 1, 0,
     .run = run_spots, .complete = complete_band},
    {"spots remove", "[CALL|BAND|all]", "Take spots out of the map; alone, the one at the dial", 0,
     1, 0, .run = run_remove, .complete = complete_band},
    {"spots life", "[MINUTES]", "How long a spot stays after its last report", 0, 1, IS_SETTING,
     .run = run_life},
};

const struct feature spots_feature = {
    "Band map and cluster", commands,       .count = COUNT_OF(commands),
    .create = create,       .start = start, .destroy = destroy};
