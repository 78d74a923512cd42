#include "station/remote/snapshot.h"

#include <string.h>

#include "station/remote/snapshot_radio.h"

#define LONGEST_SETTLE_US (3600 * US_PER_S)

static void code_progress(struct codec *codec, struct snapshot *snapshot)
{
    codec_counter(codec, &snapshot->served);
    codec_counter(codec, &snapshot->state.tx.stops);
    codec_counter(codec, &snapshot->state.failures);
    codec_counter(codec, &snapshot->refusals);
}

static void code_beacon_text(struct codec *codec, struct snapshot *snapshot)
{
    codec_text(codec, snapshot->state.radio.text, sizeof snapshot->state.radio.text);
}

static void code_options(struct codec *codec, struct snapshot *snapshot)
{
    struct station_options *options = &snapshot->state.options;
    struct option_choices *host = &snapshot->host_options;
    codec_text(codec, host->cut_digits, sizeof host->cut_digits);
    codec_i64(codec, &options->linger_us, 0, LONGEST_LINGER_US);
    for (enum line_role role = 0; role < LINE_COUNT; role++) {
        codec_bool(codec, &options->has_line[role]);
        codec_text(codec, options->line_names[role], LINE_NAME_SIZE);
    }
    codec_bits(codec, &host->chosen);
    for (enum station_option option = 0; option < STATION_OPTION_COUNT; option++) {
        codec_i64(codec, &host->values[option], option_ranges[option].least,
                  option_ranges[option].most);
    }
}

static void code_link(struct codec *codec, struct snapshot *snapshot)
{
    struct link *link = &snapshot->state.link;
    CODEC_ENUM(codec, link->state, LINK_READY);
    codec_text(codec, link->port_name, sizeof link->port_name);
    codec_int(codec, &link->baud, 0, INT32_MAX);
    codec_bool(codec, &link->was_ready);
    codec_bool(codec, &link->heard);
    codec_bool(codec, &snapshot->reply_overdue);
    CODEC_ENUM(codec, link->leaving, LEAVING_DONE);
    codec_error(codec, &link->trouble);
    codec_int(codec, &snapshot->state.winkeyer.version, 0, INT8_MAX);
    codec_error(codec, &snapshot->state.winkeyer.trouble);
}

void snapshot_code_tx_request(struct codec *codec, struct tx_request *request)
{
    CODEC_ENUM(codec, request->kind, TX_BEACON);
    codec_int(codec, &request->owner.id, 0, INT32_MAX);
    codec_text(codec, request->owner.name, sizeof request->owner.name);
    CODEC_ENUM(codec, request->source, PTT_SOURCE_DATA);
    codec_i64(codec, &request->freq_hz, 0, CODEC_LARGEST);
    codec_bool(codec, &request->works_tuner);
    codec_i64(codec, &request->duration_us, 0, TUNE_LIMIT_US);
    codec_bool(codec, &request->lowest_power);
    codec_i64(codec, &request->rounds, BEACON_CONTINUOUS, INT32_MAX);
    codec_bool(codec, &request->detach);
}

static void code_transmit(struct codec *codec, struct snapshot *snapshot)
{
    struct transmit *tx = &snapshot->state.tx;
    CODEC_ENUM(codec, tx->phase, PHASE_ON);
    codec_int(codec, &tx->request.owner.console, 0, INT32_MAX);
    codec_counter(codec, &tx->serial);
    codec_time(codec, &tx->limit_us);
    codec_bool(codec, &tx->may_be_keyed);
    codec_bool(codec, &tx->unkeying);
    codec_bool(codec, &tx->settled);
    codec_bool(codec, &tx->tuner_told);
    codec_bool(codec, &snapshot->for_operator);
    snapshot_code_tx_request(codec, &tx->request);
    codec_error(codec, &tx->forced);
}

static void code_failure(struct codec *codec, struct snapshot *snapshot)
{
    codec_error(codec, &snapshot->state.failure);
}

static void code_keyer(struct codec *codec, struct snapshot *snapshot)
{
    struct keyer *keyer = &snapshot->state.keyer;
    codec_size(codec, &keyer->at, INT32_MAX);
    codec_counter(codec, &keyer->queued);
    codec_counter(codec, &keyer->passed);
    codec_bool(codec, &keyer->running);
    codec_int(codec, &keyer->added_wpm, INT16_MIN, INT16_MAX);
    codec_size(codec, &keyer->handed_ahead, UINT8_MAX);
}

static void code_keypad(struct codec *codec, struct snapshot *snapshot)
{
    codec_text(codec, snapshot->state.keypad.entry, sizeof snapshot->state.keypad.entry);
}

static void code_stepper(struct codec *codec, struct stepper_status *stepper)
{
    codec_int(codec, &stepper->console, 0, INT32_MAX);
    codec_bool(codec, &stepper->running);
    CODEC_ENUM(codec, stepper->result, STEPPER_FAILED);
    codec_error(codec, &stepper->error);
}

static void code_scan(struct codec *codec, struct snapshot *snapshot)
{
    struct scan_status *scan = &snapshot->state.scan;
    code_stepper(codec, &scan->stepper);
    codec_size(codec, &snapshot->scan_at, INT32_MAX);
    codec_counter(codec, &scan->finds);
    codec_bool(codec, &scan->stayed_on_point);
    codec_size(codec, &scan->stayed_index, INT32_MAX);
}

void snapshot_code_grid(struct codec *codec, struct grid *grid, size_t most_points)
{
    codec_i64(codec, &grid->low_hz, 0, CODEC_LARGEST);
    codec_i64(codec, &grid->step_hz, 1, CODEC_LARGEST);
    grid->count = (size_t)codec_number(codec, (int64_t)grid->count, 1, (int64_t)most_points);
    codec->bad |= (int64_t)grid->count > 2 * CODEC_LARGEST / max_i64(grid->step_hz, 1);
}

void snapshot_code_sweep_plan(struct codec *codec, struct sweep_plan *plan)
{
    bool swr = plan->kind == &sweep_swr;
    codec_bool(codec, &swr);
    plan->kind = swr ? &sweep_swr : &sweep_scope;
    snapshot_code_grid(codec, &plan->grid, plan->kind->most_points);
    codec_i64(codec, &plan->passes, 0, CODEC_LARGEST);
    codec_i64(codec, &plan->settle_us, -1, LONGEST_SETTLE_US);
}

/* The reader must fit the arrays to a new plan before it uses them. */
static void code_sweep(struct codec *codec, struct snapshot *snapshot)
{
    struct sweep *sweep = &snapshot->state.sweep;
    uint64_t serial_before = sweep->serial;
    codec_counter(codec, &sweep->serial);
    if (sweep->serial == 0) {
        codec->bad |= serial_before != 0;
        return;
    }
    snapshot_code_sweep_plan(codec, &sweep->plan);
    codec_size(codec, &sweep->at, sweep->plan.grid.count - 1);
    codec_size(codec, &sweep->done, sweep->plan.grid.count);
    codec_int(codec, &sweep->voice_side, -1, 1);
    code_stepper(codec, &sweep->stepper);
}

static void code_sharing(struct codec *codec, struct snapshot *snapshot)
{
    struct sharing *sharing = &snapshot->state.sharing;
    codec_text(codec, sharing->name, sizeof sharing->name);
    codec_bool(codec, &sharing->simulated);
    codec_bool(codec, &sharing->lingers);
    codec_int(codec, &sharing->own_id, 1, INT32_MAX);
    codec_size(codec, &sharing->count, CONSOLE_LIMIT);
    for (size_t i = 0; i < sharing->count; i++) {
        codec_int(codec, &sharing->consoles[i].id, 0, INT32_MAX);
        codec_text(codec, sharing->consoles[i].name, CONSOLE_NAME_SIZE);
        codec_time(codec, &sharing->consoles[i].since_us);
    }
}

static void code_tuning(struct codec *codec, struct snapshot *snapshot)
{
    struct tuning *tuning = &snapshot->tuning;
    codec_i64(codec, &snapshot->state.values.filter_scale, 0, SNAPSHOT_MOST_FILTER_SCALE);
    for (enum mode_class mode_class = 0; mode_class < CLASS_COUNT; mode_class++) {
        codec_i64(codec, &tuning->filters_hz[mode_class], 0, INT32_MAX);
    }
    for (size_t i = 0; i < BAND_COUNT; i++) {
        codec_i64(codec, &tuning->bands[i].freq_hz, 0, CODEC_LARGEST);
        CODEC_ENUM(codec, tuning->bands[i].mode, MODE_UNKNOWN);
        codec_i64(codec, &tuning->bands[i].filter_hz, 0, INT32_MAX);
    }
}

bool snapshot_code_part(struct codec *codec, struct snapshot *snapshot, unsigned part)
{
    static void (*const coders[])(struct codec *, struct snapshot *) = {
        [PART_PROGRESS] = code_progress,
        [PART_RADIO] = snapshot_radio_code_facts,
        [PART_BEACON_TEXT] = code_beacon_text,
        [PART_OPTIONS] = code_options,
        [PART_LINK] = code_link,
        [PART_TRANSMIT] = code_transmit,
        [PART_FAILURE] = code_failure,
        [PART_KEYER] = code_keyer,
        [PART_KEYPAD] = code_keypad,
        [PART_SCAN] = code_scan,
        [PART_SWEEP] = code_sweep,
        [PART_SHARING] = code_sharing,
        [PART_TUNING] = code_tuning,
    };
    if (part < COUNT_OF(coders) && coders[part]) {
        coders[part](codec, snapshot);
    } else if (part >= PART_FIRST_VALUE && part < PART_FIRST_VALUE + CTL_COUNT) {
        snapshot_radio_code_value(codec, snapshot, (enum control)(part - PART_FIRST_VALUE));
    } else if (part >= PART_FIRST_CAPS && part < PART_END) {
        snapshot_radio_code_caps(codec, snapshot, (enum control)(part - PART_FIRST_CAPS));
    } else {
        return false;
    }
    return true;
}

uint64_t snapshot_interruptions(const struct snapshot *snapshot)
{
    return snapshot->state.tx.stops + snapshot->state.failures + snapshot->refusals;
}
