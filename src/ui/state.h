/* The console's state, shared by the files that make it up. */
#ifndef UI_STATE_H
#define UI_STATE_H

#include "ui/burst_guard.h"
#include "ui/display.h"
#include "ui/layout.h"
#include "ui/legend.h"
#include "ui/messages.h"
#include "ui/multiplexer.h"
#include "ui/readings.h"
#include "ui/repeat.h"

struct console {
    struct shell *shell;
    struct frontend behind; /* has the terminal while the screen is away */
    struct watch watch;
    bool open;
    bool welcomed;
    bool suspended;
    bool ascii;
    bool mono;
    int link_rate_bps; /* -1 to take the terminal's own; 0 for a fast line */

    struct multiplexer_check multiplexer;
    struct keys keys;
    struct burst_guard guard;
    int64_t input_us; /* when a half-read key or a held one must be judged */
    int64_t key_us;
    bool escape_acted; /* an Esc that may still begin a sequence has already stopped a transmission
                        */
    struct repeat latch;
    struct repeat sender;
    struct buf entered; /* lines from readline, run once it has returned */
    bool prompting;     /* the command line has been opened over a modal keymap or a text pane */

    const struct pane *pane;
    const struct pane *home; /* where a pane that closes leads back to */
    struct message_log *messages;
    int printed;            /* lines since the last key */
    int64_t flash_until_us; /* the newest message shows over another pane */

    struct display display;
    struct canvas canvas;
    struct layout layout;
    struct readings readings;
    struct readings shown_readings;
    bool needs_reset;
    bool dirty; /* everything is drawn again at once */
    bool stale; /* likewise, but on a slow line with the next meter frame */
    bool meters_dirty;
    uint64_t revision;
    uint64_t settings_fingerprint;
    uint64_t urgent_fingerprint;
    uint64_t pane_revision;
    uint64_t morse_revision;
    int64_t pending_us; /* since when sets have been unconfirmed, or NEVER */
    int64_t tick_us;    /* when the clock or a countdown next changes */
    int64_t frame_us;
};

struct view state_view(struct console *console, int64_t now_us);

/* Whether typed text goes to the command line. */
bool state_editing(const struct console *console);

struct contexts state_contexts(struct console *console, bool line_empty);
void state_show(struct console *console, const struct pane *pane);
void state_say(struct console *console, enum style style, const char *text);

#endif
