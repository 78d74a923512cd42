/* Commands for the screen itself. */
#include "base/text.h"
#include "command/call.h"
#include "command/completion.h"
#include "ui/console.h"
#include "ui/console_state.h"
#include "ui/input/command_line.h"
#include "ui/pane/panes.h"

enum { SLOWEST_BPS = 300, FAST_BPS = 1000000 };

static bool has_screen(struct call *call)
{
    const struct console *console = call->context;
    return console->open ||
           FAIL(&call->error, FAIL_REFUSED, "'%s' works only in the console.", call->command->name);
}

static enum async_status show(struct call *call, const struct pane *pane, bool toggle)
{
    struct console *console = call->context;
    if (!panes_is_offered(call->station, pane)) {
        return call_fail(call, FAIL_UNSUPPORTED, "The %s has no '%s' pane.",
                         station_title(call->station), pane->name);
    }
    if (toggle && pane == console->pane) {
        pane = pane == console->home ? &messages_pane : console->home;
    }
    console_state_show(console, pane);
    return ASYNC_DONE;
}

static enum async_status run_pane(struct call *call)
{
    const struct console *console = call->context;
    const char *name = call->words[0];
    if (!has_screen(call)) {
        return ASYNC_FAILED;
    }
    const struct pane *pane = panes_find(name);
    if (text_equal(name, "next")) {
        pane = panes_next(call->shell, console->pane, 1);
    } else if (text_equal(name, "previous")) {
        pane = panes_next(call->shell, console->pane, -1);
    }
    if (!pane) {
        for (size_t i = 0; panes_at(i); i++) {
            buf_printf(&call->text, "%s, ", panes_at(i)->name);
        }
        return call_fail(call, FAIL_INVALID, "There is no pane '%s'. Use %snext or previous.", name,
                         call->text.data);
    }
    bool toggle = call->count > 1;
    return toggle && !text_equal(call->words[1], "toggle") ? call_misused(call)
                                                           : show(call, pane, toggle);
}

static void complete_pane(struct completion *completion)
{
    for (size_t i = 0; completion->count == 0 && panes_at(i); i++) {
        if (panes_is_offered(completion->shell->station, panes_at(i))) {
            completion_offer(completion, panes_at(i)->name);
        }
    }
}

static bool is_too_small_for(const struct canvas *canvas, const struct arrangement *arrangement)
{
    return arrangement_tile_count(arrangement->forms[0]) > 1 &&
           arrangement_tile_count(arrangement_form(arrangement, canvas->width, canvas->height)) ==
               1;
}

static enum async_status run_layout(struct call *call)
{
    struct console *console = call->context;
    if (call->count == 0) {
        return call_word(call, console->arrangement ? console->arrangement->name : "auto");
    }
    const struct arrangement *chosen = arrangement_find(call->words[0]);
    if (!chosen && !text_equal(call->words[0], "auto")) {
        for (size_t i = 0; arrangement_at(i); i++) {
            buf_printf(&call->text, "%s%s", i > 0 ? ", " : "", arrangement_at(i)->name);
        }
        return call_fail(call, FAIL_INVALID, "There is no layout '%s'. Use %s or auto.",
                         call->words[0], call->text.data);
    }
    console->arrangement = chosen;
    console->long_answer = false;
    console->dirty = true;
    if (chosen && call->typed && is_too_small_for(&console->canvas, chosen)) {
        shell_notice(
            call->shell, NOTICE_INFO,
            "This terminal has room for one pane. The layout will apply when it is larger.");
    }
    return ASYNC_DONE;
}

static void complete_layout(struct completion *completion)
{
    for (size_t i = 0; completion->count == 0 && arrangement_at(i); i++) {
        completion_offer(completion, arrangement_at(i)->name);
    }
}

static enum async_status run_settings(struct call *call)
{
    return has_screen(call) ? show(call, &settings_pane, false) : ASYNC_FAILED;
}

static enum async_status run_keyboard(struct call *call)
{
    return has_screen(call) ? show(call, &keyboard_pane, false) : ASYNC_FAILED;
}

static enum async_status run_cursor(struct call *call)
{
    static const char *const moves[] = {
        [MOVE_UP] = "up",       [MOVE_DOWN] = "down",       [MOVE_LEFT] = "left",
        [MOVE_RIGHT] = "right", [MOVE_PAGE_UP] = "page-up", [MOVE_PAGE_DOWN] = "page-down",
        [MOVE_HOME] = "home",   [MOVE_END] = "end",         [MOVE_SELECT] = "select",
    };
    struct console *console = call->context;
    enum move move = 0;
    while (!text_equal(moves[move], call->words[0])) {
        if (++move == COUNT_OF(moves)) {
            return call_misused(call);
        }
    }
    if (!has_screen(call)) {
        return ASYNC_FAILED;
    }
    if (console->pane->move) {
        struct pane_call pane_call = console_state_call(console, console->pane, call->now_us);
        console->pane->move(&pane_call, move);
    }
    console->dirty = true;
    return ASYNC_DONE;
}

static enum async_status run_prompt(struct call *call)
{
    struct console *console = call->context;
    if (!has_screen(call)) {
        return ASYNC_FAILED;
    }
    console->prompting = !console_state_editing(console) || console->prompting;
    command_line_insert(call_joined(call, 0));
    console->dirty = true;
    return ASYNC_DONE;
}

static enum async_status run_ascii(struct call *call)
{
    struct console *console = call->context;
    console->needs_reset = true;
    return call_result(call_switch(call, &console->ascii));
}

static enum async_status run_mono(struct call *call)
{
    struct console *console = call->context;
    console->needs_reset = true;
    return call_result(call_switch(call, &console->mono));
}

static enum async_status run_burst_guard(struct call *call)
{
    struct console *console = call->context;
    return call->count == 0 ? call_word(call, console->guard.enabled ? "on" : "off")
                            : call_result(call_switch(call, &console->guard.enabled));
}

static enum async_status run_link_rate(struct call *call)
{
    struct console *console = call->context;
    int64_t bps = -1;
    if (call->count == 0) {
        bps = console->link_rate_bps;
        return bps > 0 ? call_number(call, number_text(bps, 0).text, "bps")
                       : call_word(call, bps ? "auto" : "fast");
    }
    if (text_equal(call->words[0], "fast")) {
        bps = FAST_BPS;
    } else if (!text_equal(call->words[0], "auto") &&
               !number_parse_int(call->words[0], SLOWEST_BPS, INT32_MAX, &bps)) {
        return call_fail(call, FAIL_INVALID,
                         "'%s' is not a rate: give %d bps or more, fast or auto.", call->words[0],
                         SLOWEST_BPS);
    }
    console->link_rate_bps = bps >= FAST_BPS ? 0 : (int)bps;
    console->needs_reset = true;
    return ASYNC_DONE;
}

static enum async_status run_reconnect(struct call *call)
{
    if (!has_screen(call)) {
        return ASYNC_FAILED;
    }
    station_reconnect(call->station);
    return ASYNC_DONE;
}

static void *create(struct shell *shell)
{
    struct console *console = must_alloc(sizeof *console);
    console->shell = shell;
    console->link_rate_bps = -1;
    console->guard.enabled = true;
    return console;
}

static const struct command commands[] = {
    {"pane", "NAME|next|previous [toggle]", "Bring a pane to the front", 1, 2, 0, .run = run_pane,
     .complete = complete_pane},
    {"layout", "[NAME|auto]", "Arrange the panes on a large terminal", 0, 1, IS_SETTING,
     .run = run_layout, .complete = complete_layout},
    {"settings", "", "Browse and change every setting", 0, 0, 0, .run = run_settings},
    {"keyboard", "", "Send each key as Morse", 0, 0, TRANSMITS, .run = run_keyboard},
    {"cursor", "up|down|left|right|page-up|page-down|home|end|select", "Move about in the pane", 1,
     1, 0, .run = run_cursor},
    {"prompt", "[TEXT]", "Open the command line, with the text typed", 0, MANY_WORDS, 0,
     .run = run_prompt},
    {"reconnect", "", "Open the port anew; ssh may ask for a password", 0, 0, 0,
     .run = run_reconnect},
    {"ascii", "[on|off]", "Draw with ASCII only", 0, 1, IS_SETTING, .run = run_ascii},
    {"mono", "[on|off]", "Draw without colour", 0, 1, IS_SETTING, .run = run_mono},
    {"link-rate", "[BPS|fast|auto]", "The speed of the line to the terminal", 0, 1, IS_SETTING,
     .run = run_link_rate},
    {"burst-guard", "[on|off]", "Keep noise and unmarked pastes from keying or quitting", 0, 1,
     IS_SETTING, .run = run_burst_guard},
};

const struct feature screen_feature = {"Screen", commands, .count = COUNT_OF(commands),
                                       .create = create};
