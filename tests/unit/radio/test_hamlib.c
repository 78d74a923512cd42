/* The hamlib driver against literal replies, which reach it a few bytes at a time. */
#include "support/check.h"

#include "base/rng.h"
#include "base/text.h"
#include "radio/caps.h"
#include "radio/hamlib/names.h"
#include "radio/registry.h"

/* What the driver must send and what it gets back, by turns. */
#define SCRIPT(...) ((const char *const[]){__VA_ARGS__, NULL})
#define driver_test(test) cmocka_unit_test_teardown(test, close_radio)

static const char dump[] =
    "dump_state:\n1\n1234\n0\n"
    "30000.000000 56000000.000000 0x1bf -1 -1 0x3 0x1\n"
    "118000000.000000 470000000.000000 0x1021 -1 -1 0x3 0x1\n0 0 0 0 0 0 0\n"
    "144000000.000000 148000000.000000 0x2e 5000 50000 0x3 0x1\n0 0 0 0 0 0 0\n"
    "0x1bf 100\n0x1bf 10\n0 0\n0xc 2400\n0x82 500\n0xc 1800\n0x82 2400\n0xc 0\n0 0\n"
    "9999\n0\n1200\n0\n10 20 \n12 \n0x1000202\n0x1000202\n0x50025009\n0x2500b\n0x0\n0x0\n"
    "vfo_ops=0x3\nptt_type=0x1\ntargetable_vfo=0x0\nnew_key=1;2\n"
    "rigctld_version=Hamlib 4.6.2 2025\ndone\nRPRT 0\n";

static struct radio radio;
static struct radio_op op;
static int64_t values[CTL_COUNT];
static struct buf held;
static struct rng rng;
static bool answered;

static void take_event(void *context, const struct radio_event *event)
{
    (void)context;
    if (event->kind == EVENT_VALUE) {
        values[event->control] = event->value;
    }
    answered |= event->kind == EVENT_ANSWER;
}

static int close_radio(void **state)
{
    (void)state;
    radio_close(&radio);
    buf_free(&held);
    memset(values, 0, sizeof values);
    return 0;
}

static void deliver(const char *bytes, size_t length)
{
    for (size_t piece = 0; length > 0; bytes += piece, length -= piece) {
        piece = (size_t)rng_between(&rng, 1, min_i64((int64_t)length, 9));
        buf_add(&held, bytes, piece);
        for (size_t used = 1; used > 0 && held.length > 0; buf_consume(&held, used)) {
            used = hamlib_driver.decode(&radio, (const uint8_t *)held.data, held.length);
        }
    }
}

static enum progress run(struct radio_op wanted, const char *const *script)
{
    op = wanted;
    for (;; script += 2) {
        struct exchange out = {0};
        enum progress progress = hamlib_driver.advance(&radio, &op, &out);
        if (progress != OP_SEND) {
            assert_null(script[0]);
            return progress;
        }
        assert_non_null(script[0]);
        assert_string_equal((const char *)out.bytes, script[0]);
        answered = false;
        deliver(script[1], strlen(script[1]));
        op.outcome = answered ? OUTCOME_DONE : OUTCOME_SILENT;
    }
}

static enum progress get(enum control control, const char *const *script)
{
    return run((struct radio_op){.kind = OP_GET, .control = control}, script);
}

static enum progress set(enum control control, int64_t value, const char *const *script)
{
    return run((struct radio_op){.kind = OP_SET, .control = control, .value = value}, script);
}

/* `keys` are lines that override those of the dump. */
static void connect_with(bool vfo_mode, const char *keys, const char *cache_reply)
{
    char full_dump[sizeof dump + 128];
    text_format(full_dump, sizeof full_dump, "%.*s%sdone\nRPRT 0\n",
                (int)(strstr(dump, "done") - dump), dump, keys);
    radio_open(&radio, &hamlib_driver, values, take_event, NULL);
    const char *first =
        vfo_mode ? "+\\get_vfo\n+\\get_split_vfo currVFO\n+\\get_cache\n+\\get_freq currVFO\n"
                 : "+\\get_vfo\n+\\get_split_vfo\n+\\get_cache\n+\\get_freq\n";
    char status[256];
    text_format(status, sizeof status,
                "get_vfo:\nVFO: Main\nRPRT 0\nget_split_vfo:\nSplit: 0\nTX VFO: VFOA\nRPRT 0\n"
                "%sget_freq:\nFrequency: 145000000\nRPRT 0\n",
                cache_reply);
    assert_int_equal(run((struct radio_op){.kind = OP_CONNECT},
                         SCRIPT("+\\chk_vfo\n", vfo_mode ? "RPRT 0\n0\nCHKVFO 1\n" : "ChkVFO: 0\n",
                                "+\\dump_state\n", full_dump, first, status)),
                     OP_DONE);
}

static void connect_radio(bool vfo_mode)
{
    connect_with(vfo_mode, "", "");
}

static void connect_hamlib(bool vfo_mode, const char *keys)
{
    connect_with(vfo_mode, keys, "get_cache:\nTimeout (msecs): 500\nRPRT 0\n");
}

static void capabilities_come_from_the_dump(void **state)
{
    (void)state;
    connect_radio(false);
    const struct control_caps *controls = radio.caps.controls;
    assert_string_equal(radio.firmware, "rigctld 4.6.2");
    assert_int_equal(controls[CTL_FREQ_B].min, 30000);
    assert_int_equal(controls[CTL_FREQ_B].max, 470000000);
    assert_int_equal(names_mode_mask(radio.caps.modes), 0x11bf);
    assert_int_equal(radio.caps.tx_modes, radio.caps.modes);
    assert_int_equal(controls[CTL_FILTER].value_count, 3);
    assert_memory_equal(controls[CTL_FILTER].values, ((int32_t[]){500, 1800, 2400}), 12);
    assert_int_equal(controls[CTL_FILTER].by_mode[MODE_CW].count, 2);
    assert_memory_equal(controls[CTL_FILTER].by_mode[MODE_CW].values, ((int32_t[]){500, 2400}), 8);
    assert_memory_equal(controls[CTL_FILTER].by_mode[MODE_USB].values, ((int32_t[]){1800, 2400}),
                        8);
    assert_false(radio.caps.ops & BIT(OP_TUNER));
    assert_int_equal(controls[CTL_PREAMP].max, 20);
    assert_int_equal(controls[CTL_POWER].max, 50);
    assert_int_equal(controls[CTL_RIT].min, -9999);
    assert_int_equal(controls[CTL_VOLUME].can, CAN_BOTH);
    assert_int_equal(controls[CTL_ATT].can, CAN_SET);
    assert_int_equal(controls[CTL_SWR].can, CAN_GET);
    assert_int_equal(controls[CTL_XIT].can | controls[CTL_SQUELCH].can | controls[CTL_VOX].can, 0);
}

static void levels_and_offsets(void **state)
{
    (void)state;
    connect_radio(false);
    set(CTL_POWER, 10, SCRIPT("+\\set_level RFPOWER 0.200000\n", "set_level:\nRPRT 0\n"));
    set(CTL_ATT, 1, SCRIPT("+\\set_level ATT 12\n", "set_level:\nRPRT 0\n"));
    set(CTL_AGC, AGC_MEDIUM, SCRIPT("+\\set_level AGC 5\n", "set_level:\nRPRT 0\n"));
    set(CTL_RIT, -50,
        SCRIPT("+\\set_rit -50\n+\\set_func RIT 1\n", "set_rit:\nRPRT 0\nset_func:\nRPRT 0\n"));
    get(CTL_SMETER, SCRIPT("+\\get_level STRENGTH\n", "get_level: STRENGTH\r\n-9\r\nRPRT 0\r\n"));
    assert_int_equal(values[CTL_SMETER], 750);
    get(CTL_VOLUME, SCRIPT("+\\get_level AF\n", "get_level: AF\nAF: 0,498039\nRPRT 0\n"));
    assert_int_equal(values[CTL_VOLUME], 50);
    values[CTL_RIT] = 1;
    get(CTL_RIT, SCRIPT("+\\get_rit\n+\\get_func RIT\n",
                        "get_rit:\nRIT: 300\nRPRT 0\nget_func: RIT\n0\nRPRT 0\n"));
    assert_int_equal(values[CTL_RIT], 0);
}

static void an_infinite_swr_counts_as_high(void **state)
{
    (void)state;
    connect_radio(false);
    get(CTL_SWR, SCRIPT("+\\get_level SWR\n", "get_level: SWR\ninf\nRPRT 0\n"));
    assert_int_equal(values[CTL_SWR], SWR_LIMIT);
}

static void vfo_mode_names_the_vfo(void **state)
{
    (void)state;
    connect_radio(true);
    set(CTL_FREQ_B, 432100000, SCRIPT("+\\set_freq VFOB 432100000\n", "set_freq:\nRPRT 0\n"));
    set(CTL_FILTER, 500,
        SCRIPT("+\\get_mode currVFO\n", "get_mode: currVFO\nMode: CWR\nPassband: 2400\nRPRT 0\n",
               "+\\set_mode currVFO CWR 500\n", "set_mode:\nRPRT 0\n"));
    assert_int_equal(run((struct radio_op){.kind = OP_UNKEY},
                         SCRIPT("+\\set_ptt currVFO 0\n+\\stop_morse currVFO\n",
                                "set_ptt: currVFO 0\nRPRT 0\n")),
                     OP_DONE);
}

static void the_other_vfo_is_visited_with_care(void **state)
{
    (void)state;
    static const char visit[] = "+\\set_vfo VFOB\n+\\get_freq\n+\\set_vfo VFOA\n";
    connect_radio(false);
    assert_int_equal(radio.caps.controls[CTL_FREQ_B].poll_ms, 0);
    assert_int_equal(set(CTL_FREQ_B, 7030000,
                         SCRIPT(visit, "set_vfo: VFOB\nRPRT -9\nget_freq:\nFrequency: 1\nRPRT 0\n"
                                       "set_vfo: VFOA\nRPRT 0\n")),
                     OP_FAILED);
    assert_int_equal(values[CTL_FREQ_B], 0);
    values[CTL_PTT] = 1;
    assert_int_equal(get(CTL_FREQ_B, (const char *const[]){NULL}), OP_FAILED);
    set(CTL_SPLIT, 1, SCRIPT("+\\set_split_vfo 1 VFOB\n", "set_split_vfo:\nRPRT 0\n"));
    get(CTL_FREQ_B, SCRIPT("+\\get_split_freq\n", "get_split_freq:\nTX Frequency: 7e6\nRPRT 0\n"));
    assert_int_equal(values[CTL_FREQ_B], 7000000);
}

static void a_vfo_chosen_on_the_panel_is_not_mistaken(void **state)
{
    (void)state;
    static const char visit[] = "+\\set_vfo VFOA\n+\\get_freq\n+\\set_vfo VFOB\n";
    static const char replies[] = "set_vfo: VFOA\nRPRT 0\nget_freq:\nFrequency: 7030000\nRPRT 0\n"
                                  "set_vfo: VFOB\nRPRT 0\n";
    connect_radio(false);
    assert_int_equal(
        get(CTL_FREQ_A, SCRIPT("+\\get_vfo\n", "get_vfo:\nVFO: VFOB\nRPRT 0\n", visit, replies)),
        OP_DONE);
    assert_int_equal(values[CTL_VFO], VFO_B);
    assert_int_equal(values[CTL_FREQ_A], 7030000);
    assert_int_equal(radio.caps.witnesses[0], CTL_FREQ_B);
    assert_true(radio.caps.controls[CTL_FREQ_B].poll_ms > 0);
}

static void late_and_garbled_replies(void **state)
{
    (void)state;
    static const char query[] = "+\\get_freq VFOA\n";
    connect_radio(true);
    assert_int_equal(get(CTL_FREQ_A, SCRIPT(query, "get_freq: VFOB\nFrequency: 1\nRPRT 0\n\xFF\n"
                                                   "get_freq: VFOA\nFrequency: 7030000\nRPRT 0\n")),
                     OP_DONE);
    static const char *const spoilt[] = {
        "get_freq: VFOA\nFrequency: 140\n74000\nRPRT 0\n",
        "get_freq: VFOA\nFrequency: 14o74000\nRPRT 0\n",
        "get_freq: VFOA\nRPRT 0\n",
        "get_frXq: VFOA\nFrequency: 14074000\nRPRT 0\n",
    };
    for (size_t i = 0; i < COUNT_OF(spoilt); i++) {
        assert_int_equal(get(CTL_FREQ_A, SCRIPT(query, spoilt[i])), OP_RETRY);
    }
    assert_int_equal(values[CTL_FREQ_A], 7030000);
}

static void failures_are_told_apart(void **state)
{
    (void)state;
    connect_radio(false);
    assert_int_equal(get(CTL_NR, SCRIPT("+\\get_func NR\n", "get_func: NR\nRPRT -11\n")),
                     OP_FAILED);
    assert_int_equal(radio.caps.controls[CTL_NR].can, 0);
    get(CTL_SWR, SCRIPT("+\\get_level SWR\n", "get_level: SWR\nRPRT -11\n"));
    assert_int_equal(radio.caps.controls[CTL_SWR].can, CAN_GET);
    get(CTL_VOLUME, SCRIPT("+\\get_level AF\n", "get_level: AF\nRPRT -5\n"));
    assert_int_equal(op.error.kind, FAIL_UNREACHABLE);
    get(CTL_SWR, SCRIPT("+\\get_level SWR\n", "get_level: SWR\nRPRT -8\n"));
    assert_int_equal(op.error.kind, FAIL_UNREACHABLE);
    get(CTL_VOLUME, SCRIPT("+\\get_level AF\n", "get_level: AF\nRPRT -9\n"));
    assert_int_equal(op.error.kind, FAIL_REFUSED);
    assert_int_equal(get(CTL_PTT, SCRIPT("+\\get_ptt\n", "get_ptt:\nRPRT -5\n")), OP_FAILED);
    assert_int_equal(op.error.kind, FAIL_UNREACHABLE);
}

static void a_ptt_that_cannot_be_read_is_on_until_an_unkey_is_taken(void **state)
{
    (void)state;
    static const char unkey[] = "+\\set_ptt 0\n+\\stop_morse\n";
    connect_radio(false);
    run((struct radio_op){.kind = OP_KEY}, SCRIPT("+\\set_ptt 1\n", "set_ptt: 1\nRPRT 0\n"));
    run((struct radio_op){.kind = OP_UNKEY}, SCRIPT(unkey, "set_ptt: 0\nRPRT -5\n"));
    get(CTL_PTT, SCRIPT("+\\get_ptt\n", "stop_morse:\nRPRT 0\nget_ptt:\nRPRT -11\n"));
    assert_int_equal(values[CTL_PTT], 1);
    assert_true(radio.caps.controls[CTL_PTT].can & CAN_ESTIMATE);
    run((struct radio_op){.kind = OP_UNKEY}, SCRIPT(unkey, "set_ptt: 0\nRPRT 0\n"));
    get(CTL_PTT, SCRIPT("+\\get_ptt\n", "get_ptt:\nRPRT -11\n"));
    assert_int_equal(values[CTL_PTT], 0);
}

static void the_headings_of_each_version_are_read(void **state)
{
    (void)state;
    connect_hamlib(true, "");
    for (const char *joint = " :,"; *joint; joint++) {
        char reply[96];
        values[CTL_SMETER] = 0;
        text_format(reply, sizeof reply, "get_level: currVFO%cSTRENGTH\n-9\nRPRT 0\n", *joint);
        get(CTL_SMETER, SCRIPT("+\\get_level currVFO STRENGTH\n", reply));
        assert_int_equal(values[CTL_SMETER], 750);
        text_format(reply, sizeof reply, "set_ptt: currVFO%c0\nRPRT 0\nstop_morse:\nRPRT 0\n",
                    *joint);
        assert_int_equal(run((struct radio_op){.kind = OP_UNKEY},
                             SCRIPT("+\\set_ptt currVFO 0\n+\\stop_morse currVFO\n", reply)),
                         OP_DONE);
    }
}

static void a_late_reply_is_not_taken_for_a_repeated_query(void **state)
{
    (void)state;
    connect_radio(false);
    assert_int_equal(get(CTL_PTT, SCRIPT("+\\get_ptt\n", "")), OP_RETRY);
    run((struct radio_op){.kind = OP_KEY}, SCRIPT("+\\set_ptt 1\n", ""));
    get(CTL_PTT, SCRIPT("+\\get_ptt\n", "get_ptt:\nPTT: 0\nRPRT 0\nset_ptt: 1\nRPRT 0\n"
                                        "get_ptt:\nPTT: 1\nRPRT 0\n"));
    assert_int_equal(values[CTL_PTT], 1);

    /* One that never comes is forgotten once a later command has been answered. */
    get(CTL_PTT, SCRIPT("+\\get_ptt\n", ""));
    get(CTL_VOLUME, SCRIPT("+\\get_level AF\n", "get_level: AF\n1\nRPRT 0\n"));
    assert_int_equal(get(CTL_PTT, SCRIPT("+\\get_ptt\n", "get_ptt:\nPTT: 0\nRPRT 0\n")), OP_DONE);
}

static void a_reply_without_a_code_does_not_take_a_later_one(void **state)
{
    (void)state;
    connect_radio(false);
    assert_int_equal(set(CTL_VOLUME, 50,
                         SCRIPT("+\\set_level AF 0.500000\n", "set_level: AF 0.500000\n"
                                                              "stop_morse:\nRPRT 0\n")),
                     OP_FAILED);
}

static void assert_keys_with(enum ptt_source source, const char *command)
{
    struct radio_op key = {.kind = OP_KEY, .value = source};
    assert_int_equal(run(key, SCRIPT(command, "set_ptt:\nRPRT 0\n")), OP_DONE);
}

static void the_kind_of_ptt_is_passed_on(void **state)
{
    (void)state;
    connect_hamlib(false, "ptt_type=0x5\n");
    assert_keys_with(PTT_SOURCE_ANY, "+\\set_ptt 1\n");
    assert_keys_with(PTT_SOURCE_DATA, "+\\set_ptt 3\n");
    values[CTL_MODE_A] = MODE_PKTUSB;
    assert_keys_with(PTT_SOURCE_ANY, "+\\set_ptt 3\n");
    assert_keys_with(PTT_SOURCE_MIC, "+\\set_ptt 2\n");
    set(CTL_SPLIT, 1, SCRIPT("+\\set_split_vfo 1 VFOB\n", "set_split_vfo:\nRPRT 0\n"));
    assert_keys_with(PTT_SOURCE_ANY, "+\\set_ptt 1\n");
}

static void the_other_mode_is_reached_by_name_and_read_past_the_cache(void **state)
{
    (void)state;
    static const char plain[] = "+\\set_vfo_opt 1\n+\\get_mode VFOB\n+\\set_vfo_opt 0\n";
    connect_hamlib(false, "targetable_vfo=0x3\n");
    set(CTL_SPLIT, 1, SCRIPT("+\\set_split_vfo 1 VFOB\n", "set_split_vfo:\nRPRT 0\n"));
    assert_int_equal(set(CTL_MODE_B, MODE_PKTUSB,
                         SCRIPT("+\\set_vfo_opt 1\n+\\set_mode VFOB PKTUSB -1\n+\\set_vfo_opt 0\n",
                                "set_vfo_opt: 1\nRPRT -11\nset_mode: VFOB PKTUSB -1\nRPRT 0\n"
                                "set_vfo_opt: currVFO 0\nRPRT -11\n")),
                     OP_DONE);
    get(CTL_MODE_B, SCRIPT("+\\set_cache 0\n+\\set_vfo_opt 1\n+\\get_mode VFOB\n+\\set_vfo_opt "
                           "0\n+\\set_cache 500\n",
                           "set_cache: 0\nRPRT 0\nset_vfo_opt: 1\nRPRT 0\n"
                           "get_mode: VFOB\nMode: PKTUSB\nPassband: 3000\nRPRT 0\n"
                           "set_vfo_opt: currVFO:0\nRPRT 0\nset_cache: 500\nRPRT 0\n"));
    assert_int_equal(values[CTL_MODE_B], MODE_PKTUSB);
    get(CTL_MODE_B, SCRIPT(plain, ""));
}

static void an_imitation_gets_only_the_common_commands(void **state)
{
    (void)state;
    connect_with(false, "targetable_vfo=0x3\n", "get_cache:\nRPRT -11\n");
    set(CTL_SPLIT, 1, SCRIPT("+\\set_split_vfo 1 VFOB\n", "set_split_vfo:\nRPRT 0\n"));
    set(CTL_MODE_B, MODE_CW, SCRIPT("+\\set_split_mode CW -1\n", "set_split_mode:\nRPRT 0\n"));
    get(CTL_MODE_B, SCRIPT("+\\get_split_mode\n", ""));
}

static void no_vfo_is_swapped_for_a_mode_while_transmitting(void **state)
{
    (void)state;
    connect_hamlib(false, "targetable_vfo=0x1\n");
    set(CTL_SPLIT, 1, SCRIPT("+\\set_split_vfo 1 VFOB\n", "set_split_vfo:\nRPRT 0\n"));
    assert_int_equal(radio.caps.controls[CTL_MODE_B].poll_ms, 0);
    values[CTL_PTT] = 1;
    assert_int_equal(get(CTL_MODE_B, (const char *const[]){NULL}), OP_FAILED);
}

static void a_split_that_has_ended_gives_no_frequency(void **state)
{
    (void)state;
    connect_hamlib(false, "");
    set(CTL_SPLIT, 1, SCRIPT("+\\set_split_vfo 1 VFOB\n", "set_split_vfo:\nRPRT 0\n"));
    values[CTL_FREQ_B] = 7030000;
    get(CTL_FREQ_B, SCRIPT("+\\get_split_freq\n", "get_split_freq:\nTX Frequency: 0\nRPRT 0\n"));
    assert_int_equal(values[CTL_FREQ_B], 7030000);
}

static void the_tuner_is_started_by_its_operation(void **state)
{
    (void)state;
    connect_hamlib(true, "vfo_ops=0x81f\n");
    assert_true(radio.caps.tuner_keys);
    assert_int_equal(run((struct radio_op){.kind = OP_TUNER, .value = TUNER_TUNE},
                         SCRIPT("+\\vfo_op currVFO TUNE\n", "vfo_op: currVFO:TUNE\nRPRT 0\n")),
                     OP_DONE);
    run((struct radio_op){.kind = OP_TUNER, .value = TUNER_L_UP}, (const char *const[]){NULL});
    assert_int_equal(op.error.kind, FAIL_UNSUPPORTED);
}

static void a_stop_of_morse_that_stalls_is_sent_only_after_morse(void **state)
{
    (void)state;
    static const char both[] = "+\\set_ptt 0\n+\\stop_morse\n";
    static const char taken[] = "set_ptt: 0\nRPRT 0\n";
    const struct radio_op unkey = {.kind = OP_UNKEY};
    connect_hamlib(false, "");
    assert_int_equal(run(unkey, SCRIPT(both, taken)), OP_RETRY);
    assert_int_equal(run(unkey, SCRIPT("+\\set_ptt 0\n", taken)), OP_DONE);
    run((struct radio_op){.kind = OP_SEND_MORSE,
                          .symbols = &(struct radio_symbol){.text = "E"},
                          .symbol_count = 1},
        SCRIPT("+bE\n", "send_morse: E\nRPRT 0\n"));
    run(unkey, SCRIPT(both, taken));
    run(unkey, SCRIPT(both, taken)); /* The radio may still be sending that text. */
    assert_int_equal(run(unkey, SCRIPT("+\\set_ptt 0\n", taken)), OP_DONE);
}

static void morse_goes_in_pieces(void **state)
{
    (void)state;
    static const char text[] = "CQ CQ DE N0CALL TEST K";
    struct radio_symbol symbols[sizeof text] = {[sizeof text - 1] = {.text = "<AR>"}};
    for (size_t i = 0; text[i]; i++) {
        symbols[i].text[0] = text[i];
    }
    connect_radio(false);
    struct radio_op send = {.kind = OP_SEND_MORSE, .symbols = symbols, .symbol_count = sizeof text};
    run(send, SCRIPT("+bCQ CQ DE N0CALL TES\n", "send_morse: CQ\nRPRT 0\n"));
    send.symbols += op.symbol_count;
    send.symbol_count -= op.symbol_count;
    assert_int_equal(run(send, SCRIPT("+bT K+\n", "send_morse: T\nRPRT 0\n")), OP_DONE);
    assert_false(hamlib_driver.knows_symbol(&radio, "<SK>"));
    assert_false(hamlib_driver.knows_symbol(&radio, "\xC3\x84"));
}

static void a_damaged_dump_gives_a_sane_table_or_none(void **state)
{
    (void)state;
    int accepted = 0;
    for (int round = 0; round < 3000; round++) {
        char damaged[sizeof dump];
        memcpy(damaged, dump, sizeof dump);
        for (int i = 0; i < 3; i++) {
            damaged[rng_next(&rng) % (sizeof dump - 1)] = "09f- \n\xFFx"[rng_next(&rng) % 9];
        }
        radio_open(&radio, &hamlib_driver, values, take_event, NULL);
        op = (struct radio_op){.kind = OP_CONNECT};
        hamlib_driver.advance(&radio, &op, &(struct exchange){0});
        deliver("ChkVFO: 0\n", strlen("ChkVFO: 0\n"));
        hamlib_driver.advance(&radio, &op, &(struct exchange){0});
        deliver(damaged, sizeof dump - 1);
        accepted += hamlib_driver.advance(&radio, &op, &(struct exchange){0}) == OP_SEND;
        for (enum control control = 0; control < CTL_COUNT; control++) {
            assert_true(radio.caps.controls[control].min <= radio.caps.controls[control].max);
        }
        close_radio(NULL);
    }
    assert_in_range(accepted, 1, 2999);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        driver_test(capabilities_come_from_the_dump),
        driver_test(levels_and_offsets),
        driver_test(an_infinite_swr_counts_as_high),
        driver_test(vfo_mode_names_the_vfo),
        driver_test(the_other_vfo_is_visited_with_care),
        driver_test(a_vfo_chosen_on_the_panel_is_not_mistaken),
        driver_test(late_and_garbled_replies),
        driver_test(failures_are_told_apart),
        driver_test(a_ptt_that_cannot_be_read_is_on_until_an_unkey_is_taken),
        driver_test(the_headings_of_each_version_are_read),
        driver_test(a_late_reply_is_not_taken_for_a_repeated_query),
        driver_test(a_reply_without_a_code_does_not_take_a_later_one),
        driver_test(the_kind_of_ptt_is_passed_on),
        driver_test(the_other_mode_is_reached_by_name_and_read_past_the_cache),
        driver_test(an_imitation_gets_only_the_common_commands),
        driver_test(no_vfo_is_swapped_for_a_mode_while_transmitting),
        driver_test(a_split_that_has_ended_gives_no_frequency),
        driver_test(the_tuner_is_started_by_its_operation),
        driver_test(a_stop_of_morse_that_stalls_is_sent_only_after_morse),
        driver_test(morse_goes_in_pieces),
        driver_test(a_damaged_dump_gives_a_sane_table_or_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
