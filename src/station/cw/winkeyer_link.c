#include "station/cw/winkeyer_link.h"

#include <string.h>

#include "station/internal.h"
#include "station/report.h"
#include "station/trace.h"

enum {
    USUAL_WPM = 20,
    MOST_ABORTS = 15,
    MOST_UNANSWERED = 8,
    KEY_UP_ROUNDS = 3,
    BITS_PER_BYTE = 11
};

/* An Arduino restarts when its port is opened, and is deaf for up to 3 s. */
#define SEARCH_US (4500 * US_PER_MS)
#define PROBE_US (250 * US_PER_MS)
#define SLOW_PROBE_US (1 * US_PER_S)
#define REPLY_US (1500 * US_PER_MS) /* a clone beeps before it answers */
#define GUARD_ROUNDS_US (500 * US_PER_MS)
#define IDLE_POLL_US (1 * US_PER_S)
#define QUICK_POLL_US (200 * US_PER_MS)
#define PADDLE_WAIT_US (1500 * US_PER_MS)

/* Writes the bytes and frees them. */
static void write_bytes(struct station *station, struct buf *bytes, const char *meaning)
{
    struct winkeyer_link *link = &station->winkeyer;
    if (bytes->length > 0) {
        const uint8_t *data = (const uint8_t *)bytes->data;
        int64_t wire_us = (int64_t)bytes->length * BITS_PER_BYTE * US_PER_S / link->name.baud;
        link->free_us = max_i64(link->free_us, station->state.now_us) + wire_us;
        station->hooks.write_winkeyer(station->hooks.context, data, bytes->length);
        trace_bytes(station, TRACE_SENT, data, bytes->length, meaning);
    }
    buf_free(bytes);
}

static void write_command(struct station *station, enum winkeyer_command command)
{
    static const char *const meanings[] = {
        [WINKEYER_PROBE] = "WinKeyer: echo test",
        [WINKEYER_OPEN] = "WinKeyer: open",
        [WINKEYER_END_SETUP] = "WinKeyer: read the knob",
        [WINKEYER_ASK_STATUS] = "WinKeyer: read the status",
        [WINKEYER_ABORT] = "WinKeyer: abort",
        [WINKEYER_CHECK_ABORT] = "WinKeyer: check the abort",
        [WINKEYER_KEY_DOWN] = "WinKeyer: key down",
        [WINKEYER_KEY_UP] = "WinKeyer: key up",
        [WINKEYER_END_SPEED_MARK] = "WinKeyer: end the speed mark",
        [WINKEYER_CLOSE] = "WinKeyer: close",
        [WINKEYER_RESCUE] = "WinKeyer: silence and close",
    };
    struct buf bytes = {0};
    winkeyer_add_command(&bytes, command);
    write_bytes(station, &bytes, meanings[command]);
}

static void set_active(struct station *station, bool active)
{
    struct winkeyer_link *link = &station->winkeyer;
    if (link->active != active) {
        link->active = active;
        station->hooks.arm_winkeyer(station->hooks.context, active);
        station->state.revision++;
    }
    link->aborts = 0;
    link->key_down &= active;
}

static void enter(struct station *station, enum winkeyer_step step, int64_t wait_us)
{
    station->winkeyer.step = step;
    station->winkeyer.due_us = station->state.now_us + wait_us;
    station->state.winkeyer.version = step == WINKEYER_READY ? station->winkeyer.version : 0;
    station->state.revision++;
}

static int64_t probe_period_us(const struct winkeyer_link *link)
{
    return link->give_up_us == NEVER ? SLOW_PROBE_US : PROBE_US;
}

static void search(struct station *station, int64_t delay_us)
{
    struct winkeyer_link *link = &station->winkeyer;
    set_active(station, false);
    link->probed = link->heard = link->xoff = link->break_in = link->busy = false;
    link->version = link->marked_wpm = link->knob_wpm = link->unanswered = 0;
    link->give_up_us = station->state.now_us + delay_us + SEARCH_US;
    enter(station, WINKEYER_PROBING, delay_us);
}

/* What the keyer was doing for us when it was lost. */
enum winkeyer_work { WORK_NONE, WORK_TEXT, WORK_HELD_KEY };

static enum winkeyer_work work_of(const struct station *station)
{
    if (station->winkeyer.key_down) {
        return WORK_HELD_KEY;
    }
    return keyer_busy(station) ? WORK_TEXT : WORK_NONE;
}

/* A script hears of it only if it sends, and then as its failure. A console or server may not have
 * begun yet, so the warning is kept for it. */
static void tell_trouble(struct station *station)
{
    const struct error *trouble = &station->state.winkeyer.trouble;
    if (station->winkeyer.trouble_untold && station->state.options.polls_continuously) {
        station->winkeyer.trouble_untold = false;
        report_notice(station, NOTICE_WARNING, "%s", trouble->text);
    }
}

/* Only a transmission that needs the keyer fails with it. Otherwise a new cause is just told. */
static void report_trouble(struct station *station, const struct error *why,
                           enum winkeyer_work work)
{
    struct error *trouble = &station->state.winkeyer.trouble;
    bool is_new = trouble->kind == FAIL_NONE || strcmp(trouble->text, why->text) != 0;
    struct error told = *why;
    *trouble = *why;
    if (work == WORK_HELD_KEY) {
        error_append(&told,
                     "The keyer MAY STILL HOLD THE KEY DOWN: touch its paddle, or switch it off.");
    }
    if (work != WORK_NONE && transmit_keyed(station)) {
        report_event(station,
                     &(struct station_event){.kind = STATION_LINE_FAILED, .text = told.text});
    } else if (work == WORK_HELD_KEY) {
        report_failure(station, &told);
    } else if (is_new && !keyer_busy(station)) { /* A text that waits will fail with this cause. */
        station->winkeyer.trouble_untold = true;
        tell_trouble(station);
    }
}

void winkeyer_link_named(struct station *station)
{
    struct error ignored; /* The name has been checked, or is empty. */
    station->winkeyer = (struct winkeyer_link){.wpm = USUAL_WPM};
    station->state.winkeyer = (struct winkeyer_status){0};
    winkeyer_parse_name(station->state.options.line_names[LINE_WINKEYER], &station->winkeyer.name,
                        &ignored);
}

void winkeyer_link_port_opened(struct station *station)
{
    search(station, 0);
}

void winkeyer_link_port_closed(struct station *station, const struct error *why)
{
    enum winkeyer_work work = work_of(station);
    set_active(station, false);
    station->winkeyer.break_in = false; /* No report of the paddle's rest can come now. */
    if (station->winkeyer.step != WINKEYER_NO_PORT) {
        enter(station, WINKEYER_NO_PORT, 0);
    }
    report_trouble(station, why, work);
}

void winkeyer_link_close(struct station *station)
{
    const struct winkeyer_link *link = &station->winkeyer;
    if (link->step != WINKEYER_NO_PORT) {
        bool at_rest = link->step == WINKEYER_READY && !link->active;
        write_command(station, at_rest ? WINKEYER_CLOSE : WINKEYER_RESCUE);
        set_active(station, false);
        enter(station, WINKEYER_NO_PORT, 0);
    }
}

void winkeyer_link_restart(struct station *station)
{
    if (station->winkeyer.active) {
        write_command(station, WINKEYER_RESCUE);
        station->state.winkeyer.may_hold_key =
            false; /* It was answering, and confirms no rescue. */
    }
    if (station->winkeyer.step > WINKEYER_PROBING) {
        search(station, GUARD_ROUNDS_US);
    }
}

void winkeyer_link_fail(struct station *station, const struct error *why)
{
    enum winkeyer_work work = work_of(station);
    write_command(station, WINKEYER_RESCUE); /* It may still hear us. */
    search(station, PROBE_US);
    station->winkeyer.give_up_us = NEVER;
    report_trouble(station, why, work);
}

/* The knob can set `wpm` while the setting cannot change, as when the radio is off. */
static void follow_speed_setting(struct station *station)
{
    struct winkeyer_link *link = &station->winkeyer;
    int64_t tenths = station_value(station, CTL_WPM);
    if (tenths != link->followed_tenths && tenths > 0) {
        link->followed_tenths = tenths;
        link->wpm = (int)divide_rounded(clamp_i64(tenths, KEYER_SLOWEST, KEYER_FASTEST), 10);
    }
}

static void write_settings(struct station *station, bool all)
{
    struct winkeyer_link *link = &station->winkeyer;
    const struct station_options *options = &station->state.options;
    follow_speed_setting(station);
    struct winkeyer_settings wanted = {
        .wpm = link->wpm,
        .weight = (int)station_value(station, CTL_WEIGHT),
        .lead_us = options->ptt_lead_us,
        .tail_us = options->ptt_lead_us > 0 ? options->ptt_tail_us : 0,
    };
    struct buf bytes = {0};
    winkeyer_add_settings(&bytes, &link->name, link->version, all ? NULL : &link->sent, &wanted);
    if (bytes.length > 0 && link->marked_wpm != 0) {
        link->marked_wpm = -1; /* A setting may cancel the mark. */
    }
    link->sent = wanted;
    write_bytes(station, &bytes, "WinKeyer: settings");
}

static void set_up(struct station *station, int version)
{
    struct buf bytes = {0};
    station->winkeyer.version = version;
    station->winkeyer.has_status = false;
    winkeyer_add_setup(&bytes, &station->winkeyer.name, version);
    write_bytes(station, &bytes, "WinKeyer: set-up");
    write_settings(station, true);
    write_command(station, WINKEYER_END_SETUP);
    enter(station, WINKEYER_SETTING_UP, REPLY_US);
}

static void become_ready(struct station *station)
{
    const struct winkeyer_link *link = &station->winkeyer;
    bool was_in_trouble = station->state.winkeyer.trouble.kind != FAIL_NONE;
    station->state.winkeyer.trouble = (struct error){0};
    station->state.winkeyer.may_hold_key = station->winkeyer.trouble_untold = false;
    enter(station, WINKEYER_READY, IDLE_POLL_US);
    report_notice(station, NOTICE_STATUS, "WinKeyer %s %s on %s%s.",
                  number_text(link->version, 1).text, was_in_trouble ? "is back" : "connected",
                  link->name.device,
                  station->state.options.has_line[LINE_KEY] ? ", in place of the key line" : "");
}

/* Replies carry no tag, so one out of turn ends the attempt: it may be from some other device. Only
 * the test byte can come twice, from a clone that kept several probes while it started. */
static void take_reply(struct station *station, int byte)
{
    struct winkeyer_link *link = &station->winkeyer;
    if (link->step == WINKEYER_PROBING) {
        if (byte == WINKEYER_TEST_BYTE && link->probed) {
            link->probed = false;
            write_command(station, WINKEYER_OPEN);
            enter(station, WINKEYER_OPENING, REPLY_US);
        }
    } else if (link->step == WINKEYER_OPENING && winkeyer_is_version(byte)) {
        set_up(station, byte);
    } else if (byte != WINKEYER_TEST_BYTE) {
        enter(station, WINKEYER_PROBING, probe_period_us(link));
    } else if (link->step == WINKEYER_SETTING_UP) {
        become_ready(station);
    }
}

/* Only once the status is known to be from after the abort: by the test byte that follows it, or
 * by the time that has passed. */
static void confirm_abort(struct station *station)
{
    const struct winkeyer_link *link = &station->winkeyer;
    if (link->aborts > 0 && link->has_status && (!link->busy || link->break_in)) {
        set_active(station, false);
        station->state.winkeyer.may_hold_key = false;
    }
}

bool winkeyer_link_receive(struct station *station, uint8_t byte, struct winkeyer_report *report)
{
    struct winkeyer_link *link = &station->winkeyer;
    bool ready = link->step == WINKEYER_READY;
    trace_bytes(station, TRACE_RECEIVED, &byte, 1, "WinKeyer");
    *report = winkeyer_decode(byte, link->version);
    link->heard = true;
    link->unanswered = 0;
    if (report->kind == WINKEYER_STATUS && link->version != 0) {
        link->has_status = true;
        link->xoff = report->xoff;
        link->break_in = report->break_in;
        link->busy = report->busy;
    } else if (report->kind == WINKEYER_KNOB && !ready) {
        link->knob_wpm = report->value; /* Only a turn from here changes the speed. */
    } else if (report->kind == WINKEYER_PLAIN && !ready && link->step != WINKEYER_NO_PORT) {
        take_reply(station, report->value);
    } else if (byte == WINKEYER_TEST_BYTE) {
        confirm_abort(station);
    }
    bool sends_on = report->busy && !report->break_in && !link->active;
    if (ready && sends_on && station->state.now_us < link->doubt_until_us) {
        set_active(station, true);
        winkeyer_link_stop(station);
    }
    return ready;
}

static void explain_silence(const struct station *station, struct error *why)
{
    const struct winkeyer_link *link = &station->winkeyer;
    error_set(why, FAIL_UNREACHABLE,
              "No %sreply from a WinKeyer on %s at %d baud. Check that this is its port and that "
              "it has power.%s",
              link->heard ? "usable " : "", link->name.device, link->name.baud,
              link->name.baud == 9600 ? "" : " For a clone at 9600 baud, add ',9600' to the name.");
}

static int64_t search_tick(struct station *station)
{
    struct winkeyer_link *link = &station->winkeyer;
    if (station->state.now_us >= link->give_up_us && link->step == WINKEYER_PROBING) {
        struct error why;
        explain_silence(station, &why);
        link->give_up_us = NEVER;
        report_trouble(station, &why, WORK_NONE);
        station->state.revision++;
    }
    bool due = station->state.now_us >= link->due_us;
    if (due && link->step == WINKEYER_SETTING_UP && link->has_status) {
        become_ready(station); /* It takes no echo test while it is open. */
    } else if (due) {
        /* It may have been left open, and take no test until it is closed. Closing can make it miss
         * the test that follows, so every second test goes alone. */
        link->closed_last = link->probed && !link->closed_last;
        if (link->closed_last) {
            write_command(station, WINKEYER_CLOSE);
        }
        write_command(station, WINKEYER_PROBE);
        enter(station, WINKEYER_PROBING, probe_period_us(link));
        link->probed = true;
    }
    return link->step == WINKEYER_PROBING ? min_i64(link->due_us, link->give_up_us) : link->due_us;
}

/* A speed mark, or its end, waits its turn in the keyer's buffer and is lost with that. */
static void note_emptied_buffer(struct winkeyer_link *link)
{
    if (link->has_marks) {
        link->marked_wpm = -1;
    }
}

static void write_abort(struct station *station)
{
    struct winkeyer_link *link = &station->winkeyer;
    note_emptied_buffer(link);
    link->aborts++;
    link->has_status = false;
    /* The status need not show a key that is held, so only repeating guards against a loss. */
    for (int round = 0; round < (link->key_down ? KEY_UP_ROUNDS : 1); round++) {
        if (link->key_down) {
            write_command(station, WINKEYER_KEY_UP);
        }
        write_command(station, WINKEYER_ABORT);
    }
    write_command(station, WINKEYER_CHECK_ABORT);
    link->due_us = station->state.now_us + QUICK_POLL_US;
}

/* Requests are counted, not timed, so that a process that stood still does not blame the keyer. */
static void poll_status(struct station *station)
{
    struct winkeyer_link *link = &station->winkeyer;
    struct error why;
    confirm_abort(station);
    if (link->aborts >= MOST_ABORTS || (link->aborts > 0 && link->unanswered >= MOST_UNANSWERED)) {
        error_set(&why, FAIL_UNREACHABLE,
                  "The WinKeyer on %s does not confirm the stop, and MAY STILL BE SENDING. Touch "
                  "its paddle, or unplug it.",
                  link->name.device);
        write_command(station, WINKEYER_RESCUE);
        search(station, PROBE_US);
        station->state.winkeyer.trouble = why;
        report_failure(station, &why);
        return;
    }
    if (link->unanswered >= MOST_UNANSWERED) {
        error_set(&why, FAIL_UNREACHABLE,
                  "The WinKeyer on %s has stopped answering. Check its cable and power.",
                  link->name.device);
        winkeyer_link_fail(station, &why);
        return;
    }
    bool hurried = link->unanswered++ > 0 || link->active || link->xoff || link->break_in;
    if (link->aborts > 0) {
        write_abort(station);
    } else {
        write_command(station, WINKEYER_ASK_STATUS);
        link->due_us = station->state.now_us + (hurried ? QUICK_POLL_US : IDLE_POLL_US);
    }
}

int64_t winkeyer_link_tick(struct station *station)
{
    struct winkeyer_link *link = &station->winkeyer;
    int64_t now_us = station->state.now_us;
    tell_trouble(station);
    if (link->step != WINKEYER_READY) {
        return link->step == WINKEYER_NO_PORT ? NEVER : search_tick(station);
    }
    /* While it has text, the echo shows that it lives, and a clone may be too busy to answer. */
    bool has_text = station->state.keyer.running && station->keyer.handed > station->state.keyer.at;
    if (has_text) {
        link->due_us = now_us + QUICK_POLL_US;
    } else if (now_us >= link->due_us) {
        poll_status(station);
    }
    /* Settings wait for a free line, so that a spun knob builds no queue ahead of an abort. */
    if (link->step == WINKEYER_READY && now_us >= link->free_us && link->aborts == 0) {
        if (!link->active && link->marked_wpm != 0) { /* Or the paddle would keep that speed. */
            write_command(station, WINKEYER_END_SPEED_MARK);
            link->marked_wpm = link->sent.wpm = 0;
        }
        link->has_marks &= link->active;
        write_settings(station, false);
    }
    return link->free_us > now_us ? min_i64(link->due_us, link->free_us) : link->due_us;
}

enum async_status winkeyer_link_await(const struct station *station, int64_t asked_us,
                                      struct error *error)
{
    const struct winkeyer_link *link = &station->winkeyer;
    if (!winkeyer_require(station, error)) {
        return ASYNC_FAILED;
    }
    if (link->break_in && station->state.now_us - asked_us >= PADDLE_WAIT_US) {
        error_set(error, FAIL_REFUSED, "The paddle is in use, so nothing was sent.");
        return ASYNC_FAILED;
    }
    bool free = link->step == WINKEYER_READY && link->aborts == 0 && !link->break_in;
    return free ? ASYNC_DONE : ASYNC_WAIT;
}

int winkeyer_link_wpm_of(const struct station *station, const struct morse_symbol *symbol)
{
    int wpm = (symbol->fixed_wpm ? symbol->fixed_wpm : station->winkeyer.wpm) + symbol->added_wpm;
    return (int)clamp_i64(wpm, KEYER_SLOWEST / 10, KEYER_FASTEST / 10);
}

void winkeyer_link_send(struct station *station, const struct morse_symbol *symbol)
{
    struct winkeyer_link *link = &station->winkeyer;
    set_active(station, true);
    write_settings(station, false);
    int wpm = winkeyer_link_wpm_of(station, symbol);
    int mark = wpm == link->wpm ? 0 : wpm;
    struct buf bytes = {0};
    if (mark != link->marked_wpm && mark == 0) {
        winkeyer_add_command(&bytes, WINKEYER_END_SPEED_MARK);
    } else if (mark != link->marked_wpm) {
        winkeyer_add_speed_mark(&bytes, mark);
    }
    link->marked_wpm = mark;
    link->has_marks |= mark != 0;
    link->busy = true;
    struct winkeyer_spelling spelling;
    if (winkeyer_spell(symbol, &spelling)) {
        winkeyer_add_spelling(&bytes, &spelling);
    }
    write_bytes(station, &bytes, "WinKeyer: send Morse");
}

void winkeyer_link_hold_key(struct station *station)
{
    if (station->winkeyer.step != WINKEYER_READY) {
        report_event(station, &(struct station_event){.kind = STATION_LINE_FAILED,
                                                      .text = "The WinKeyer has gone."});
        return;
    }
    set_active(station, true);
    write_settings(station, false);
    station->winkeyer.key_down = station->state.winkeyer.may_hold_key = true;
    write_command(station, WINKEYER_KEY_DOWN);
}

void winkeyer_link_stop(struct station *station)
{
    if (station->winkeyer.active && station->winkeyer.aborts == 0) {
        write_abort(station);
    }
}

bool winkeyer_link_stopping(const struct station *station)
{
    return station->winkeyer.aborts > 0;
}

void winkeyer_link_ran_out(struct station *station)
{
    set_active(station, false);
}

void winkeyer_link_yield(struct station *station)
{
    struct winkeyer_link *link = &station->winkeyer;
    if (link->active && link->aborts == 0) {
        note_emptied_buffer(link);
        set_active(station, false);
        link->due_us = station->state.now_us + QUICK_POLL_US;
        link->doubt_until_us = link->due_us + QUICK_POLL_US;
    }
}

bool winkeyer_link_paddling(const struct station *station)
{
    return station->winkeyer.break_in || station->state.now_us < station->winkeyer.paddle_until_us;
}
