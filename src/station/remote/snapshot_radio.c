#include "station/remote/snapshot_radio.h"

#include <string.h>

#include "base/text.h"
#include "radio/registry.h"

/* The flags of a value. None is set while all is as usual, and a meter reading is then shortest. */
enum {
    VALUE_UNKNOWN = 1 << 0,
    VALUE_UNDELIVERED = 1 << 1,
    VALUE_BEING_SET = 1 << 2,
    VALUE_UNREADABLE = 1 << 3,
    VALUE_WITHDRAWN = 1 << 4,
    VALUE_FIRST_LOAN = 1 << 5, /* shifted by the enum borrower */
};

/* The console calls these of the driver's functions itself, so it must have those that the
 * capabilities lead to. */
static bool driver_suits(const struct radio_facts *radio)
{
    const uint32_t text_ops = BIT(OP_GET_TEXT) | BIT(OP_SET_TEXT) | BIT(OP_START_BEACON);
    const struct radio_caps *caps = &radio->caps;
    uint32_t ops = caps->ops | caps->service_ops;
    return radio->driver && (radio->driver->inspect_text || !(ops & text_ops)) &&
           (radio->driver->knows_symbol || caps->cw_method < CW_STORED) &&
           (radio->driver->inspect_channel || !(ops & BIT(OP_WRITE_CHANNEL)));
}

static void code_facts(struct codec *codec, struct radio_facts *radio)
{
    struct radio_caps *caps = &radio->caps;
    char name[32] = "";
    if (!codec_reads(codec)) {
        text_copy(name, sizeof name, radio->driver->name);
    }
    codec_text(codec, name, sizeof name);
    codec_text(codec, caps->title, sizeof caps->title);
    codec_text(codec, radio->firmware, sizeof radio->firmware);
    codec_int(codec, &caps->firmware_version, -1, INT32_MAX);
    codec_bits(codec, &caps->modes);
    codec_bits(codec, &caps->tx_modes);
    codec_bits(codec, &caps->mic_modes);
    codec_int(codec, &caps->am_filter_factor, 0, SNAPSHOT_MOST_FILTER_SCALE);
    codec_bits(codec, &caps->ops);
    codec_bits(codec, &caps->service_ops);
    codec_bool(codec, &caps->stateless);
    codec_bool(codec, &caps->tuner_keys);
    codec_bool(codec, &caps->split_vfo_unknown);
    CODEC_ENUM(codec, caps->carrier_mode, MODE_UNKNOWN);
    CODEC_ENUM(codec, caps->cw_method, CW_QUEUED);
    codec_int(codec, &caps->beacon_rounds, 0, INT32_MAX);
    codec_int(codec, &caps->first_channel, 0, INT16_MAX);
    codec_int(codec, &caps->channel_count, 0, INT16_MAX);
    codec_i64(codec, &caps->reference_hz, 0, CODEC_LARGEST);
    if (codec_reads(codec)) {
        radio->driver = registry_find(name);
        codec->bad |= !driver_suits(radio);
    }
}

/* The console still shows the state after a malformed part, so that must change nothing. */
void snapshot_radio_code_facts(struct codec *codec, struct snapshot *snapshot)
{
    if (!codec_reads(codec)) {
        code_facts(codec, &snapshot->state.radio);
        return;
    }
    struct radio_facts radio = snapshot->state.radio;
    code_facts(codec, &radio);
    if (!codec->bad) {
        snapshot->state.radio = radio;
    }
}

/* A value that has words is an index into them. */
static struct option_range range_of(enum control control)
{
    const char *const *words = control_table[control].words;
    if (!words) {
        return control_is_freq(control) ? (struct option_range){0, CODEC_LARGEST}
                                        : (struct option_range){-INT32_MAX, INT32_MAX};
    }
    struct option_range range = {0, 0};
    while (words[range.most + 1]) {
        range.most++;
    }
    return range;
}

static void code_in_range(struct codec *codec, int64_t *value, enum control control)
{
    struct option_range range = range_of(control);
    codec_i64(codec, value, range.least, range.most);
}

static void code_list(struct codec *codec, struct control_list *list, enum control control)
{
    struct option_range range = range_of(control);
    codec_size(codec, &list->count, COUNT_OF(list->values));
    for (size_t i = 0; i < list->count; i++) {
        list->values[i] = (int32_t)codec_number(codec, list->values[i], range.least,
                                                min_i64(range.most, INT32_MAX));
    }
}

static void write_lists(struct codec *codec, const struct control_caps *caps, enum control control)
{
    struct control_list list = {.count = caps->values ? caps->value_count : 0};
    for (size_t i = 0; i < list.count && i < COUNT_OF(list.values); i++) {
        list.values[i] = caps->values[i];
    }
    code_list(codec, &list, control);
    codec_number(codec, caps->by_mode != NULL, 0, 1);
    for (enum mode mode = 0; caps->by_mode && mode <= MODE_UNKNOWN; mode++) {
        list = caps->by_mode[mode];
        code_list(codec, &list, control);
    }
}

/* Only the filter has lists by mode. */
static void read_lists(struct codec *codec, struct control_caps *caps, struct snapshot_lists *lists,
                       enum control control)
{
    struct control_list *list = &lists->values[control];
    code_list(codec, list, control);
    caps->values = list->count > 0 ? list->values : NULL;
    caps->value_count = list->count;
    caps->by_mode = codec_number(codec, 0, 0, control == CTL_FILTER) ? lists->by_mode : NULL;
    for (enum mode mode = 0; caps->by_mode && mode <= MODE_UNKNOWN; mode++) {
        code_list(codec, &lists->by_mode[mode], control);
    }
}

void snapshot_radio_code_caps(struct codec *codec, struct snapshot *snapshot, enum control control)
{
    struct control_caps *caps = &snapshot->state.radio.caps.controls[control];
    caps->can = (unsigned)codec_number(codec, caps->can, 0, UINT16_MAX);
    code_in_range(codec, &caps->min, control);
    code_in_range(codec, &caps->max, control);
    codec_i64(codec, &caps->step, 0, INT32_MAX);
    codec_int(codec, &caps->poll_ms, 0, INT32_MAX);
    codec_int(codec, &caps->keyed_poll_ms, 0, INT32_MAX);
    codec_int(codec, &caps->tolerance, 0, INT32_MAX);
    code_in_range(codec, &caps->initial, control);
    if (codec_reads(codec)) {
        read_lists(codec, caps, snapshot->lists, control);
    } else {
        write_lists(codec, caps, control);
    }
}

static uint32_t flags_of(const struct station_state *state, enum control control)
{
    const struct slot *slot = &state->values.slots[control];
    uint32_t flags = (slot->known ? 0 : VALUE_UNKNOWN) | (slot->delivered ? 0 : VALUE_UNDELIVERED) |
                     (slot->state == SLOT_SETTLED ? 0 : VALUE_BEING_SET) |
                     (slot->unreadable ? VALUE_UNREADABLE : 0) |
                     (state->radio.withdrawn[control] ? VALUE_WITHDRAWN : 0);
    for (enum borrower borrower = 0; borrower < BORROWER_COUNT; borrower++) {
        flags |= state->values.loans[borrower].held[control]
                     ? (uint32_t)VALUE_FIRST_LOAN << borrower
                     : 0;
    }
    return flags;
}

void snapshot_radio_code_value(struct codec *codec, struct snapshot *snapshot, enum control control)
{
    struct station_state *state = &snapshot->state;
    struct slot *slot = &state->values.slots[control];
    uint32_t flags = flags_of(state, control);
    code_in_range(codec, &state->values.now[control], control);
    codec_bits(codec, &flags);
    slot->known = !(flags & VALUE_UNKNOWN);
    slot->delivered = !(flags & VALUE_UNDELIVERED);
    slot->state = flags & VALUE_BEING_SET ? SLOT_QUEUED : SLOT_SETTLED;
    slot->unreadable = flags & VALUE_UNREADABLE;
    state->radio.withdrawn[control] = flags & VALUE_WITHDRAWN;
    if (flags & VALUE_BEING_SET) {
        code_in_range(codec, &slot->before, control);
    }
    for (enum borrower borrower = 0; borrower < BORROWER_COUNT; borrower++) {
        struct loan *loan = &state->values.loans[borrower];
        loan->held[control] = flags & ((uint32_t)VALUE_FIRST_LOAN << borrower);
        if (loan->held[control]) {
            code_in_range(codec, &loan->before[control], control);
        }
    }
}
