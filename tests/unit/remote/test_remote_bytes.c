/* The station protocol as literal bytes. A test here that has to change means a new
 * PROTOCOL_VERSION, unless something was only added at the end. */
#include "support/check.h"

#include "base/text.h"
#include "station/remote/state_push.h"
#include "support/remote_bench.h"

#define GREETING "\nrigcon station, protocol 1\n"
#define assert_bytes(buf, literal) check_bytes(buf, literal, sizeof(literal) - 1)
#define READER(literal) codec_reader(literal, sizeof(literal) - 1)

/* Also empties the buffer. */
static void check_bytes(struct buf *found, const char *wanted, size_t length)
{
    assert_int_equal(found->length, length);
    assert_memory_equal(found->data, wanted, length);
    buf_free(found);
}

static void numbers_fold_their_sign_and_take_seven_bits_a_byte(void **state)
{
    (void)state;
    static const int64_t numbers[] = {0, -1, 1, 63, -64, 64, 7030000, INT64_MIN};
    struct buf out = {0};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        codec_number(&(struct codec){.out = &out}, numbers[i], INT64_MIN, INT64_MAX);
    }
    struct codec reader = codec_reader(out.data, out.length);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        assert_int_equal(codec_number(&reader, 0, INT64_MIN, INT64_MAX), numbers[i]);
    }
    assert_int_equal(codec_number(&reader, 5, 0, 9), 0); /* Past the end. */
    assert_false(reader.bad);
    assert_bytes(&out, "\x00\x01\x02\x7E\x7F\x80\x01\xE0\x93\xDA\x06"
                       "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x01");
}

static void malformed_fields_are_marked_and_held_to_their_range(void **state)
{
    (void)state;
    struct codec numbers[] = {READER("\x14"), READER("\x01"), READER("\x80"),
                              READER("\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x00")};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        assert_in_range(codec_number(&numbers[i], 0, 0, 9), 0, 9);
        assert_true(numbers[i].bad);
    }
    struct codec texts[] = {READER("\x06xyz"), READER("\x08wxyz"), READER("\x06xy"),
                            READER("\x06x\0z")};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        char text[4];
        codec_text(&texts[i], text, sizeof text);
        assert_int_equal(texts[i].bad, i > 0);
        assert_true(i > 0 ? strlen(text) < sizeof text : text_equal(text, "xyz"));
    }
}

static void a_record_is_taken_only_whole_and_within_its_limit(void **state)
{
    (void)state;
    static const char bytes[] = "\x81\x02\x03xyz";
    struct record record;
    for (size_t length = 0; length < sizeof bytes; length++) {
        struct codec reader = codec_reader(bytes, length);
        assert_int_equal(record_next(&reader, &record),
                         length == sizeof bytes - 1 ? RECORD_WHOLE : RECORD_INCOMPLETE);
    }
    assert_int_equal(record.type, 257);
    assert_memory_equal(record.fields.next, "xyz", 3);
    struct codec largest = READER("\x07\x80\x80\x40");
    struct codec too_large = READER("\x07\x81\x80\x40");
    assert_int_equal(record_next(&largest, &record), RECORD_INCOMPLETE);
    assert_int_equal(record_next(&too_large, &record), RECORD_BAD);
}

static void the_greeting_is_found_behind_a_chatty_login_however_it_is_split(void **state)
{
    (void)state;
    static const char bytes[] = "Welcome\0\x1B[1m\nrigcon station, pro\nYou have mail." GREETING;
    struct buf in = {0};
    int version = 0;
    protocol_add_greeting(&in);
    assert_bytes(&in, GREETING);
    for (size_t cut = 0; cut < sizeof bytes - 1; cut++) {
        buf_add(&in, bytes, cut);
        assert_int_equal(protocol_take_greeting(&in, &version), GREETING_AWAITED);
        buf_add(&in, bytes + cut, sizeof bytes - 1 - cut);
        buf_add_text(&in, "rest");
        assert_int_equal(protocol_take_greeting(&in, &version), GREETING_FOUND);
        assert_bytes(&in, "rest");
    }
}

static void another_version_is_named_with_the_remedy(void **state)
{
    (void)state;
    static const char bytes[] = "\nrigcon station, protocol 12\n";
    struct error why;
    remote_adopt(rig_start("jupiter"));
    struct remote_console *console = remote_add(0);
    mirror_link_opened(console->mirror);
    for (size_t i = 0; bytes[i]; i++) {
        assert_int_equal(mirror_link_receive(console->mirror, bytes + i, 1, &why),
                         bytes[i + 1] != '\0');
    }
    assert_contains(why.text, "the station on shack speaks version 12. Install the same release");
    assert_int_equal(console->mirror->out.length, 0);
}

static void a_console_answers_the_greeting_with_a_hello_and_a_beat(void **state)
{
    (void)state;
    struct error why;
    remote_adopt(rig_start("jupiter"));
    struct mirror *mirror = remote_add(0)->mirror;
    mirror->hello.token = 5;
    mirror->hello.may_start = true;
    assert_true(protocol_put_setting(&mirror->hello, "port", "/x"));
    mirror_link_opened(mirror);
    assert_true(mirror_link_receive(mirror, GREETING, strlen(GREETING), &why));
    assert_bytes(&mirror->out, "\x02\x13\x0A\x0A"
                               "first\x00\x00\x02\x02\x08port\x04/x"
                               "\x01\x01\x00");
}

static void a_beat_repeats_the_time_last_heard_and_gives_the_round_trip(void **state)
{
    (void)state;
    struct heartbeat beat;
    struct buf out = {0};
    struct codec fields = READER("\x32\x16\x28"); /* Sent at 25 ms, 20 ms after ours of 10 came. */
    heartbeat_begin(&beat, US_PER_S);
    heartbeat_take(&beat, &fields, US_PER_S + 180 * US_PER_MS);
    assert_false(fields.bad);
    assert_int_equal(beat.trip_us, 150 * US_PER_MS);
    heartbeat_add(&beat, &out, US_PER_S + 200 * US_PER_MS);
    assert_bytes(&out, "\x01\x04\x90\x03\x34\x28");
}

static void a_set_and_a_stop_are_single_frames(void **state)
{
    (void)state;
    struct error error;
    remote_open("jupiter");
    struct remote_console *console = remote_attach(0);
    assert_true(station_set(console->copy, CTL_FREQ_A, 7030000, &error));
    station_stop(console->copy);
    assert_bytes(&console->mirror->batch, "\x03\x06\x0C\x00\xE0\x93\xDA\x06\x03\x01\x00");
}

static void a_meter_reading_takes_six_bytes(void **state)
{
    (void)state;
    remote_open("jupiter");
    struct attachment *attachment = remote_attach(0)->attachment;
    state_push(attachment);
    buf_truncate(&attachment->out, 0);
    attachment->beat.sent_us = remote.rig->now_us;
    remote.station->state.values.now[CTL_SMETER] = 901;
    state_push(attachment);
    assert_bytes(&attachment->out, "\x07\x04\x58\x02\x8A\x0E");
}

static void a_station_says_goodbye_to_what_it_cannot_read(void **state)
{
    (void)state;
    static const char *const inputs[] = {"\x03\x01\x02" /* a request before the hello */,
                                         "\x02\x01\x02\x02\x01\x02" /* two hellos */,
                                         "\x02\x01\x02\x03\x01\x7E" /* no such verb */};
    remote_adopt(rig_start("jupiter"));
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        struct attachment *attachment = attachment_create(remote.station, 1);
        attachment_receive(attachment, inputs[i], strlen(inputs[i]));
        assert_true(attachment->ended);
        assert_int_equal(attachment->out.data[strlen(GREETING)], 8);
        assert_contains(attachment->out.data, "could not read what this console sent");
        assert_int_equal(remote.station->state.sharing.count, 1);
        attachment_destroy(attachment);
    }
    assert_int_equal(remote.station->state.tx.stops, 0);
}

/* What crosses the link as a number. */

static void check_order(const char *names, const int *values, size_t count, int first)
{
    for (size_t i = 0; i < count; i++) {
        if (values[i] != first + (int)i) {
            fail_msg("This order is part of the protocol, and has changed: %s", names);
        }
    }
}

#define assert_order(first, ...)                                                                   \
    check_order(#__VA_ARGS__, (const int[]){__VA_ARGS__},                                          \
                sizeof((const int[]){__VA_ARGS__}) / sizeof(int), first)

static void enums_have_the_order_of_this_version(void **state)
{
    (void)state;
    assert_int_equal(PROTOCOL_VERSION, 1);
    assert_order(1, MESSAGE_BEAT, MESSAGE_HELLO, MESSAGE_REQUEST, MESSAGE_ASK, MESSAGE_CANCEL_JOB,
                 MESSAGE_TRACE, MESSAGE_STATE, MESSAGE_GOODBYE);
    assert_order(1, PART_PROGRESS, PART_RADIO, PART_BEACON_TEXT, PART_OPTIONS, PART_LINK,
                 PART_TRANSMIT, PART_FAILURE, PART_KEYER, PART_KEYPAD, PART_SCAN, PART_SWEEP,
                 PART_SHARING, PART_TUNING);
    assert_order(16, PART_SYMBOLS, PART_LEVELS, PART_PASS, PART_FIND);
    assert_order(24, PART_NOTICE, PART_REFUSAL, PART_ANSWER, PART_JOB, PART_TRACE);
    assert_order(32, PART_FIRST_VALUE);
    assert_order(256, PART_FIRST_CAPS);
    assert_order(0, STATION_REGION, STATION_BAND_GUARD, STATION_NO_TX, STATION_TX_TIMEOUT_US,
                 STATION_SWR_LIMIT, STATION_PTT_LEAD_US, STATION_PTT_TAIL_US, STATION_OPTION_COUNT);
    assert_order(0, OP_CONNECT, OP_CLOSE, OP_GET, OP_SET, OP_KEY, OP_UNKEY, OP_GET_TEXT,
                 OP_SET_TEXT, OP_SAVE_TEXT, OP_START_BEACON, OP_SEND_MORSE, OP_RESTORE, OP_RESTART,
                 OP_SWAP_VFO, OP_TUNER, OP_INFO, OP_DUMP_SETTINGS, OP_STORE_CHANNEL,
                 OP_RECALL_CHANNEL, OP_READ_CHANNEL, OP_WRITE_CHANNEL, OP_COMMIT_CHANNELS);
    assert_order(0, TUNER_BYPASS, TUNER_TUNE, TUNER_C_UP, TUNER_C_DOWN, TUNER_L_UP, TUNER_L_DOWN,
                 TUNER_HIGH_Z, TUNER_LOW_Z);
    assert_order(0, FAIL_NONE, FAIL_INVALID, FAIL_UNSUPPORTED, FAIL_REFUSED, FAIL_SYSTEM,
                 FAIL_MISSING, FAIL_USAGE, FAIL_BUSY, FAIL_UNREACHABLE, FAIL_NO_MEMORY);
    assert_order(0, NOTICE_STATUS, NOTICE_INFO, NOTICE_WARNING, NOTICE_ERROR, NOTICE_FAILURE);
    assert_order(0, REGION_ANY, REGION_1, REGION_2, REGION_3, REGION_US);
    assert_order(0, TX_NONE, TX_PTT, TX_TUNE, TX_CW, TX_BEACON);
    assert_order(0, PHASE_IDLE, PHASE_WAITING, PHASE_KEYING, PHASE_ON);
    assert_order(0, PTT_SOURCE_ANY, PTT_SOURCE_MIC, PTT_SOURCE_DATA);
    assert_order(0, LINK_CLOSED, LINK_OPEN, LINK_CONNECTING, LINK_READY);
    assert_order(0, LEAVING_NO, LEAVING_UNKEY, LEAVING_CLOSE, LEAVING_DONE);
    assert_order(0, STEPPER_BUSY, STEPPER_DONE, STEPPER_STOPPED, STEPPER_FAILED);
    assert_order(0, CW_NONE, CW_EDGES, CW_STORED, CW_QUEUED);
    assert_order(0, CLASS_SSB, CLASS_CW, CLASS_AM, CLASS_FM, CLASS_COUNT);
    assert_order(0, BORROWER_TRANSMIT, BORROWER_STEPPER, BORROWER_COUNT);
    assert_order(0, LINE_KEY, LINE_PTT, LINE_WINKEYER, LINE_COUNT);
    assert_order(0, JOIN_WORD, JOIN_TIGHT);
    assert_true(PART_FREQ == 1 && PART_MODE == 2 && PART_FILTER == 4);
    assert_true(CAN_SET == 1 && CAN_GET == 2 && CAN_HOST == 4 && CAN_RELATIVE == 8 &&
                CAN_ESTIMATE == 16 && CAN_UNLISTED == 32);
}

static void verbs_have_the_numbers_of_this_version(void **state)
{
    (void)state;
    static const enum station_verb verbs[] = {DO_STOP,
                                              DO_ESCAPE,
                                              DO_UNKEY,
                                              DO_FORCE_OFF,
                                              DO_SUSPEND,
                                              DO_LEAVE,
                                              DO_SET,
                                              DO_JUMP,
                                              DO_GO_TO_BAND,
                                              DO_COPY_VFO,
                                              DO_TAKE_FILTER_OF_MODE,
                                              DO_TRANSMIT,
                                              DO_RETUNE,
                                              DO_SEND,
                                              DO_UNSEND,
                                              DO_SCAN,
                                              DO_STOP_SCAN,
                                              DO_SWEEP,
                                              DO_STOP_SWEEP,
                                              DO_SUBMIT,
                                              DO_SET_OPTION,
                                              DO_SET_CUT_DIGITS,
                                              DO_NAME_LINE,
                                              DO_SET_LINGER,
                                              DO_RECONNECT};
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        uint8_t number = (uint8_t)(2 * i);
        struct codec reader = codec_reader(&number, 1);
        struct sent_request *sent = sent_request_read(&reader);
        assert_int_equal(sent->request.verb, verbs[i]);
        sent_request_destroy(sent);
    }
    assert_int_equal(sent_request_ask(7, 0).verb, DO_ASK_TUNING);
    assert_int_equal(sent_request_ask(8, 0).verb, DO_ASK_EMISSION);
    assert_int_equal(sent_request_ask(9, 0).verb, DO_ASK_STEPPING);
    assert_int_equal(sent_request_ask(10, 0).verb, DO_ASK);
    assert_int_equal(sent_request_ask(10, 0).control, CTL_FREQ_A);
}

/* A control's words are its values in order, so this covers the modes too. */
static void controls_and_bands_have_the_order_of_this_version(void **state)
{
    (void)state;
    struct buf names = {0};
    for (enum control control = 0; control < CTL_COUNT; control++) {
        const char *const *words = control_table[control].words;
        bool is_switch =
            words && text_equal(words[0], "off") && text_equal(words[1], "on") && !words[2];
        buf_add_text(&names, control_table[control].name);
        for (size_t i = 0; words && !is_switch && words[i]; i++) {
            buf_printf(&names, "%c%s", i == 0 ? '=' : ',', words[i]);
        }
        buf_add_char(&names, ' ');
    }
    assert_string_equal(names.data,
                        "freq-a freq-b "
                        "mode-a=LSB,USB,CW,CWR,AM,FM,WFM,RTTY,RTTYR,PKTLSB,PKTUSB,PKTFM,unknown "
                        "mode-b=LSB,USB,CW,CWR,AM,FM,WFM,RTTY,RTTYR,PKTLSB,PKTUSB,PKTFM,unknown "
                        "vfo=A,B split filter step lock rit rit-switch xit pbt fine memory-mode "
                        "volume line-level rfgain att preamp agc=slow,medium,fast squelch nb nr "
                        "notch converter operate=standby,operate,tune power tune-power tx-filter "
                        "mic mic-source=mic,line processor monitor vox vox-gain anti-vox vox-hang"
                        " am-carrier amp-loop aux-hang spare tuner-in meter-law=watts,voltage "
                        "tx-enable tx-permit keyer "
                        "keyer-type=dot-priority,iambic-a,iambic-b,straight,beacon keyer-swap wpm"
                        " weight pitch sidetone spot qsk ptt smeter dsp-level agc-level forward "
                        "reflected swr alc high-swr supply drain squelched busy aux-port beacon ");
    buf_truncate(&names, 0);
    for (size_t i = 0; i < BAND_COUNT; i++) {
        buf_printf(&names, "%s ", band_table[i].name);
    }
    assert_string_equal(names.data,
                        "2200m 630m 160m 80m 60m 40m 30m 20m 17m 15m 12m 10m 6m 4m 2m 1.25m 70cm "
                        "33cm 23cm 13cm ");
    buf_free(&names);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_fold_their_sign_and_take_seven_bits_a_byte),
        cmocka_unit_test(malformed_fields_are_marked_and_held_to_their_range),
        cmocka_unit_test(a_record_is_taken_only_whole_and_within_its_limit),
        cmocka_unit_test(the_greeting_is_found_behind_a_chatty_login_however_it_is_split),
        remote_test(another_version_is_named_with_the_remedy),
        remote_test(a_console_answers_the_greeting_with_a_hello_and_a_beat),
        cmocka_unit_test(a_beat_repeats_the_time_last_heard_and_gives_the_round_trip),
        remote_test(a_set_and_a_stop_are_single_frames),
        remote_test(a_meter_reading_takes_six_bytes),
        remote_test(a_station_says_goodbye_to_what_it_cannot_read),
        cmocka_unit_test(enums_have_the_order_of_this_version),
        cmocka_unit_test(verbs_have_the_numbers_of_this_version),
        cmocka_unit_test(controls_and_bands_have_the_order_of_this_version),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
