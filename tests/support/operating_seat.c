#include "support/operating_seat.h"

#include "support/check.h"

#include "base/text.h"
#include "support/contest_data.h"

struct operating_seat seat;

static bool open_log(const char *path)
{
    enum async_status status = ASYNC_WAIT;
    while ((status = contest_log_open(&seat.contest_log, path, false, &seat.loop, &seat.error)) ==
           ASYNC_WAIT) {
        loop_turn(&seat.loop);
    }
    if (status == ASYNC_DONE) {
        contest_log_use_opened(&seat.contest_log, path);
    }
    return status == ASYNC_DONE;
}

bool seat_finish_logging(void)
{
    enum async_status status = ASYNC_WAIT;
    while ((status = operating_finish_logging(&seat.op, &seat.error)) == ASYNC_WAIT) {
        loop_turn(&seat.loop);
    }
    return status == ASYNC_DONE;
}

bool seat_press_enter(int64_t utc_s)
{
    return operating_press(&seat.op, PRESS_ENTER, utc_s, &seat.error) && seat_finish_logging();
}

bool seat_open(void)
{
    memset(&seat, 0, sizeof seat);
    seat.rig = rig_start("pegasus");
    seat.contest_log = (struct contest_log){
        .station = &seat.rig->station,
        .callsign = {"N0CALL"},
        .contest = {"test", "TEST", .sent = {SENT_REPORT, SENT_SERIAL}, .sent_count = 2},
    };
    cw_message_add_usual(&seat.contest_log.messages);
    operating_init(&seat.op, &seat.contest_log);
    seat.op.attended = true;
    return rig_set(seat.rig, CTL_MODE_A, MODE_CW) && rig_set(seat.rig, CTL_FREQ_A, 14025000) &&
           contest_add_field(&seat.contest_log.contest, "RST", FIELD_REPORT, NULL, false,
                             &seat.error) &&
           contest_add_field(&seat.contest_log.contest, "Nr", FIELD_SERIAL, NULL, false,
                             &seat.error) &&
           open_log(scratch_path("log.adi"));
}

int seat_set_up(void **state)
{
    scratch_setup(state);
    return !seat_open();
}

void seat_close(void)
{
    operating_forget_unsaved(&seat.op);
    contest_log_close(&seat.contest_log, &seat.error);
    cw_message_free(&seat.contest_log.messages);
    reference_files_free(&seat.contest_log.lookup);
    rig_destroy(seat.rig);
    loop_free(&seat.loop);
}

int seat_tear_down(void **state)
{
    seat_close();
    return scratch_teardown(state);
}

void seat_pass_ms(int ms)
{
    for (; ms > 0; ms -= 20) {
        rig_run_ms(seat.rig, 20);
        operating_tick(&seat.op, seat.rig->now_us);
    }
}

const char *seat_queued(void)
{
    const struct keyer *keyer = &seat.rig->station.state.keyer;
    char *text = scratch_text("%s", "");
    for (size_t i = keyer->count - (size_t)(keyer->queued - seat.seen); i < keyer->count; i++) {
        text = scratch_text("%s%s", text, keyer->symbols[i].text);
    }
    seat.seen = keyer->queued;
    return text_trim(text);
}

const char *seat_sent(void)
{
    const char *text = seat_queued();
    while (transmit_busy(&seat.rig->station)) {
        seat_pass_ms(20);
    }
    return text;
}

const char *seat_enter(const char *typed)
{
    operating_type(&seat.op, typed);
    assert_true(seat_press_enter(1797777120));
    return seat_sent();
}

const char *seat_play(const char *name)
{
    assert_true(operating_play(&seat.op, (const char *const[]){name, NULL}, &seat.error));
    return seat_sent();
}

size_t seat_logged(void)
{
    return seat.contest_log.log->book.count;
}

void seat_choose(const char *contest, const char *exchange)
{
    struct contest_log *contest_log = &seat.contest_log;
    memset(&contest_log->contest, 0, sizeof contest_log->contest);
    contest_data_shipped(&contest_log->contest, contest);
    contest_log->rules_loaded++;
    text_copy(contest_log->exchange, sizeof contest_log->exchange, exchange);
    country_free(&contest_log->lookup.countries);
    assert_true(country_parse(&contest_log->lookup.countries, contest_data_countries, &seat.error));
}
