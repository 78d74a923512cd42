#include "ui/console_state.h"

#define FLASH_US (8 * US_PER_S)

enum { AMPLE_BPS = 57600 };

bool console_state_saves_bytes(const struct console *console)
{
    return console->display.rate_bps > 0 && console->display.rate_bps < AMPLE_BPS;
}

const struct pane *console_state_typed_pane(const struct console *console)
{
    return console->home && console->pane->serves == console->home ? console->home : console->pane;
}

bool console_state_editing(const struct console *console)
{
    return console->prompting ||
           !(console_state_typed_pane(console)->takes_text || console->shell->keymap.modal);
}

static struct pane_view view_without_keys(const struct console *console, const struct pane *pane)
{
    bool focused = pane == console->pane;
    return (struct pane_view){
        .shell = console->shell,
        .station = console->shell->station,
        .state = table_context(&console->shell->table, pane->feature),
        .focused = focused,
        .tiled = console->layout.tile_count > 1,
        .has_cursor = focused && pane->takes_text && !console->prompting,
        .slow = console->display.rate_bps > 0,
    };
}

static struct contexts contexts_of(const struct console *console, bool typing_command)
{
    const struct pane *pane = console_state_typed_pane(console);
    struct contexts contexts = {0};
    size_t count = 0;
    if (pane != console->pane && !typing_command) {
        contexts.names[count++] = console->pane->name;
    }
    bool text_pane = pane->takes_text && !pane->sends_keys;
    /* The contest's function keys go on working while a command is typed. */
    if (!typing_command || text_pane) {
        if (pane->subcontext) {
            struct pane_view view = view_without_keys(console, pane);
            contexts.names[count++] = pane->subcontext(&view);
        }
        contexts.names[count++] = pane->name;
    }
    bool takes_single_keys = !typing_command && !pane->takes_text;
    if (takes_single_keys) {
        contexts.names[count++] = console->shell->keymap.modal ? "normal" : "empty";
    }
    contexts.names[count++] = "any";
    if (takes_single_keys) {
        contexts.names[count] = "spare";
    } else if (!typing_command || text_pane) {
        contexts.names[count] = pane->last_context;
    }
    return contexts;
}

struct contexts console_state_contexts(const struct console *console, bool line_empty)
{
    return contexts_of(console, !line_empty || console->prompting);
}

struct pane_view console_state_view(const struct console *console, const struct pane *pane)
{
    struct pane_view view = view_without_keys(console, pane);
    view.key_contexts = contexts_of(console, false);
    return view;
}

struct pane_call console_state_call(struct console *console, const struct pane *pane,
                                    int64_t now_us)
{
    return (struct pane_call){
        .view = console_state_view(console, pane),
        .shell = console->shell,
        .state = table_context(&console->shell->table, pane->feature),
        .now_us = now_us,
    };
}

void console_state_show(struct console *console, const struct pane *pane)
{
    console->long_answer = false;
    console->dirty = true;
    if (pane == console->pane) {
        return;
    }
    answer_close(console);
    console->pane = pane;
    console->focus_serials[panes_index(pane)] = ++console->focus_count;
    if (pane == &messages_pane || (pane->takes_text && !pane->sends_keys)) {
        console->home = pane;
    }
    if (!console->guard.in_burst) { /* The rest of a burst must not hide the guard's warning. */
        console->flash_until_us = 0;
    }
    if (pane->on_opening) {
        shell_run_later(console->shell, pane->on_opening);
    }
}

void console_state_say(struct console *console, enum style style, const char *text)
{
    pane_messages_add(console->messages, style, text);
    console->flash_until_us = clock_now_us() + FLASH_US;
    console->dirty = true;
}
