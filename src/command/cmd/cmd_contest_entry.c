/* The commands behind the keys of the contest pane. */
#include <string.h>

#include "base/text.h"
#include "command/cmd/cmd_log.h"
#include "command/runner.h"
#include "contest/entry/auto_cq.h"
#include "contest/entry/entry_edit.h"

#define LONGEST_PAUSE_US (60 * US_PER_S)

static struct operating *operating_of(const struct call *call)
{
    return &((struct contest_state *)call->context)->op;
}

/* In a script, the call that began a message lasts until its end. */
static enum async_status after_sending(const struct call *call)
{
    return call->scripted && keyer_busy(call->station) ? ASYNC_WAIT : ASYNC_DONE;
}

static enum async_status act(struct call *call, bool radio, bool (*action)(struct call *call))
{
    enum { ACTING, LOGGING, SENDING };
    const struct contest_log *contest_log = operating_of(call)->contest_log;
    if (call->step == ACTING) {
        enum async_status result = cmd_log_ready(call, radio);
        if (result != ASYNC_DONE) {
            return result;
        }
        /* Keys that were typed ahead go on, and whoever waits already reports for them too. */
        bool was_adding = contest_log->adding;
        if (was_adding && call->scripted) {
            return ASYNC_WAIT;
        }
        if (!action(call)) {
            return ASYNC_FAILED;
        }
        call->step = contest_log->adding && !was_adding ? LOGGING : SENDING;
    }
    if (call->step == LOGGING) {
        enum async_status result = cmd_log_await_contact(call);
        if (result != ASYNC_DONE) {
            return result;
        }
        call->step = SENDING;
    }
    return after_sending(call);
}

static bool play(struct call *call)
{
    return operating_play(operating_of(call), call->words, &call->error);
}

static enum async_status run_play(struct call *call)
{
    return act(call, true, play);
}

static void complete_play(struct completion *completion)
{
    const struct messages *messages =
        &((struct contest_state *)completion->context)->contest_log.messages;
    for (size_t i = 0; i < messages->count; i++) {
        completion_offer(completion, messages->list[i].name);
    }
}

static bool repeat(struct call *call)
{
    return operating_repeat(operating_of(call), &call->error);
}

static enum async_status run_repeat(struct call *call)
{
    return act(call, true, repeat);
}

/* A script cannot look at a warning and press again. */
static bool press(struct call *call, enum operating_key key)
{
    operating_of(call)->entry.warned |= call->scripted;
    return operating_press(operating_of(call), key, contact_now_s(), &call->error);
}

static bool answer(struct call *call)
{
    return press(call, PRESS_ANSWER);
}

static enum async_status run_answer(struct call *call)
{
    return act(call, true, answer);
}

static bool thank(struct call *call)
{
    return press(call, PRESS_THANK);
}

static enum async_status run_thank(struct call *call)
{
    return act(call, true, thank);
}

static bool enter(struct call *call)
{
    return press(call, PRESS_ENTER);
}

static enum async_status run_enter(struct call *call)
{
    const struct entry *entry = &operating_of(call)->entry;
    const char *typed = entry->call.text;
    enum mode mode = MODE_UNKNOWN;
    if (call->step == 0 && !entry_holds_mode(entry, &mode) &&
        table_knows_word(&call->shell->table, typed)) {
        return call_fail(
            call, FAIL_REFUSED,
            "%s is a command, not a call. Esc wipes it, and ':' opens the command line.", typed);
    }
    return act(call, true, enter);
}

static bool log_only(struct call *call)
{
    return operating_log(operating_of(call), contact_now_s(), &call->error);
}

static enum async_status run_log(struct call *call)
{
    return act(call, true, log_only);
}

static bool delete_contact(struct call *call)
{
    return entry_edit_delete(operating_of(call), &call->error);
}

static enum async_status run_delete(struct call *call)
{
    return act(call, false, delete_contact);
}

static bool go_back(struct call *call)
{
    return operating_return(operating_of(call), &call->error);
}

static enum async_status run_return(struct call *call)
{
    return act(call, true, go_back);
}

static enum async_status run_type(struct call *call)
{
    enum async_status result = cmd_contest_need_rules(call->context, false, &call->error);
    if (result == ASYNC_DONE && call->scripted) {
        result = cmd_contest_need_exchange_files(call, true);
    }
    if (result != ASYNC_DONE) {
        return result;
    }
    operating_type(operating_of(call), call->count > 0 ? call_joined(call, 0) : " ");
    return ASYNC_DONE;
}

/* -1 or 1, or 0 if the call's word is neither. */
static int direction_of(const struct call *call, const char *backwards, const char *forwards)
{
    if (text_equal(call->words[0], backwards)) {
        return -1;
    }
    return text_equal(call->words[0], forwards) ? 1 : 0;
}

static enum async_status run_field(struct call *call)
{
    int direction = direction_of(call, "previous", "next");
    if (direction == 0) {
        return call_misused(call);
    }
    operating_tab(operating_of(call), direction);
    return ASYNC_DONE;
}

static enum async_status run_erase(struct call *call)
{
    int direction = direction_of(call, "left", "right");
    if (direction == 0) {
        return call_misused(call);
    }
    operating_erase(operating_of(call), direction);
    return ASYNC_DONE;
}

static enum async_status run_wipe(struct call *call)
{
    operating_wipe(operating_of(call));
    return ASYNC_DONE;
}

static enum async_status run_match(struct call *call)
{
    return call_result(operating_take_offer(operating_of(call), &call->error));
}

static enum async_status run_style(struct call *call)
{
    struct operating *op = operating_of(call);
    if (call->count == 0) {
        return call_word(call, cw_message_style_names[op->style]);
    }
    int other = op->style == OPERATING_RUN ? OPERATING_SEARCH : OPERATING_RUN;
    int style = text_equal(call->words[0], "toggle")
                    ? other
                    : cmd_contest_choice(cw_message_style_names, call->words[0]);
    if (style < 0) {
        return call_misused(call);
    }
    operating_switch(op, (enum operating_style)style);
    return ASYNC_DONE;
}

static bool start_calling(struct call *call)
{
    return auto_cq_start(operating_of(call), &call->error);
}

static enum async_status run_auto_cq(struct call *call)
{
    bool on = false;
    if (!call_switch(call, &on)) {
        return ASYNC_FAILED;
    }
    /* Its own key ends it like any other. */
    bool just_ended = call->runner->mode == RUN_KEY && operating_of(call)->auto_cq.interrupted;
    if (on && !just_ended) {
        return act(call, true, start_calling);
    }
    operating_of(call)->auto_cq.left = 0;
    return ASYNC_DONE;
}

static enum async_status run_cq_pause(struct call *call)
{
    struct auto_cq *cq = &operating_of(call)->auto_cq;
    int64_t pause_us = 0;
    if (call->count == 0) {
        return call_number(call, number_brief(cq->pause_us, 6).text, "s");
    }
    if (!number_parse(call->words[0], 6, &pause_us) || pause_us < US_PER_S / 2 ||
        pause_us > LONGEST_PAUSE_US) {
        return call_fail(call, FAIL_INVALID, "'%s' is not a pause: give 0.5 to 60 seconds.",
                         call->words[0]);
    }
    cq->pause_us = pause_us;
    return ASYNC_DONE;
}

static enum async_status run_enter_sends(struct call *call)
{
    bool *sends = &operating_of(call)->enter_sends;
    return call->count == 0 ? call_word(call, *sends ? "on" : "off")
                            : call_result(call_switch(call, sends));
}

static void *create(struct shell *shell)
{
    return table_context(&shell->table, &contest_feature);
}

/* The state is only borrowed from contest_feature, so the table must not free it. */
static bool destroy(void *context, struct error *error)
{
    (void)context;
    (void)error;
    return true;
}

static bool key_pressed(void *context)
{
    auto_cq_key_pressed(&((struct contest_state *)context)->op);
    return false;
}

static const struct command commands[] = {
    {"play", "NAME", "Send contest messages, such as cq or exchange", 1, MANY_WORDS,
     NEEDS_RADIO | TRANSMITS, .run = run_play, .complete = complete_play},
    {"auto-cq", "[on|off]", "Repeat the CQ until a key is pressed", 0, 1, NEEDS_RADIO | TRANSMITS,
     .run = run_auto_cq},
    {"cq-pause", "[SECONDS]", "How long auto-CQ listens", 0, 1, IS_SETTING, .run = run_cq_pause},
    {"enter-sends", "[on|off]", "Whether Enter sends the next message in CW", 0, 1, IS_SETTING,
     .run = run_enter_sends},
    {"entry enter", "", "Send the next message, move on, log or tune", 0, 0,
     NEEDS_RADIO | TRANSMITS, .run = run_enter, .cancel = cmd_log_abandon_contact},
    {"entry answer", "", "Send their call and your exchange", 0, 0, NEEDS_RADIO | TRANSMITS,
     .run = run_answer},
    {"entry thank", "", "Log the contact and send the thanks", 0, 0, NEEDS_RADIO | TRANSMITS,
     .run = run_thank, .cancel = cmd_log_abandon_contact},
    {"entry repeat", "", "Send the last message again", 0, 0, NEEDS_RADIO | TRANSMITS,
     .run = run_repeat},
    {"entry log", "", "Log the contact and send nothing", 0, 0, NEEDS_RADIO, .run = run_log,
     .cancel = cmd_log_abandon_contact},
    {"entry mode", "[run|search|toggle]", "Run, or search and pounce", 0, 1, IS_SETTING,
     .run = run_style},
    {"entry return", "", "Go back to the run frequency", 0, 0, NEEDS_RADIO, .run = run_return},
    {"entry type", "[TEXT]", "Type into the fields; alone, the space bar", 0, MANY_WORDS, 0,
     .run = run_type},
    {"entry field", "next|previous", "Move to another field", 1, 1, 0, .run = run_field},
    {"entry erase", "left|right", "Erase a character", 1, 1, 0, .run = run_erase},
    {"entry wipe", "", "Empty the fields; again, bring them back", 0, 0, 0, .run = run_wipe},
    {"entry match", "", "Take the likeliest call, or the nearest value", 0, 0, 0, .run = run_match},
    {"entry delete", "", "Twice: delete the contact shown, or the last", 0, 0, 0,
     .run = run_delete},
};

const struct feature contest_pane_feature = {"Contest keys",
                                             commands,
                                             .count = COUNT_OF(commands),
                                             .create = create,
                                             .key_pressed = key_pressed,
                                             .destroy = destroy};
