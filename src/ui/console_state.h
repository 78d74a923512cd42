/* The console's state, shared by the files that make it up. */
#ifndef UI_CONSOLE_STATE_H
#define UI_CONSOLE_STATE_H

#include "ui/answer.h"
#include "ui/input/burst_guard.h"
#include "ui/input/key_repeat.h"
#include "ui/layout.h"
#include "ui/pane/pane_messages.h"
#include "ui/pane/panes.h"
#include "ui/panel/legend.h"
#include "ui/panel/meter_history.h"
#include "ui/terminal/display.h"
#include "ui/terminal/multiplexer.h"

struct shown_tile {
    const struct pane *pane; /* NULL for none */
    uint64_t revision;       /* the pane's, when it was drawn */
};

struct console {
    struct shell *shell;
    struct frontend text_frontend; /* prints notices while the screen is not shown */
    struct watch watch;
    bool open;
    bool welcomed;
    bool suspended;
    bool ascii;
    bool mono;
    int link_rate_bps; /* -1 to take the terminal's own; 0 for a fast line */

    struct multiplexer_check multiplexer;
    struct key_decoder keys;
    struct burst_guard guard;
    int64_t input_us; /* when a half-read key or a held one must be judged */
    int64_t key_us;
    /* An Esc that may still begin a sequence has already stopped a transmission. */
    bool escape_acted;
    bool prompting; /* the command line has been opened over a modal keymap or a text pane */
    struct key_repeat latch_repeat; /* of a key such as PTT, which keys until pressed again */
    struct key_repeat send_repeat;  /* of a key that sends a message */
    struct buf entered;             /* lines from readline, run once it has returned */

    const struct pane *pane; /* the one in focus */
    const struct pane *home; /* where a pane that closes leads back to */
    /* For each pane, by its index: `focus_count` when it last got the focus, or 0. */
    uint64_t focus_serials[PANES_LIMIT];
    uint64_t focus_count;
    const struct arrangement *arrangement; /* NULL for `layout auto` */
    struct message_log *messages;
    int printed;            /* lines since the last key */
    int message_rows;       /* of their tile among several, at its usual size; otherwise 0 */
    bool long_answer;       /* a command has printed more than that, so the tile is enlarged */
    int64_t flash_until_us; /* the newest message shows over another pane */
    struct answer answer;

    struct display display;
    struct canvas canvas;
    const struct form *form;
    struct layout layout;
    struct shown_tile tiles[TILE_LIMIT];
    struct meter_history readings;
    struct meter_history shown_readings;
    bool needs_reset;
    bool dirty; /* everything is drawn again at once */
    bool stale; /* likewise, but on a slow line with the next meter frame */
    bool meters_dirty;
    uint64_t revision;
    uint64_t settings_fingerprint;
    uint64_t urgent_fingerprint;
    uint64_t morse_revision;
    int64_t pending_us; /* since when sets have been unconfirmed, or NEVER */
    int64_t tick_us;    /* when the clock or a countdown next changes */
    int64_t frame_us;
};

struct pane_view console_state_view(const struct console *console, const struct pane *pane);
struct pane_call console_state_call(struct console *console, const struct pane *pane,
                                    int64_t now_us);

/* Whether the line is too slow for what a large screen adds unasked: other panes, and dividers. */
bool console_state_saves_bytes(const struct console *console);

/* The pane in focus; or the one that it serves, if the focus came from there. */
const struct pane *console_state_typed_pane(const struct console *console);

/* Whether typed text goes to the command line. */
bool console_state_editing(const struct console *console);

struct contexts console_state_contexts(const struct console *console, bool line_empty);

/* Gives the pane the focus. */
void console_state_show(struct console *console, const struct pane *pane);
void console_state_say(struct console *console, enum style style, const char *text);

#endif
