/* A pane shows one subject in a tile of the screen: messages, help, settings, the contest and so
 * on. Several may be in view; only the one in focus gets keys and moves. */
#ifndef UI_PANE_PANE_H
#define UI_PANE_PANE_H

#include "command/shell.h"
#include "ui/terminal/canvas.h"

/* What the `cursor` command does; keymaps bind the arrows to it. */
enum move {
    MOVE_UP,
    MOVE_DOWN,
    MOVE_LEFT,
    MOVE_RIGHT,
    MOVE_PAGE_UP,
    MOVE_PAGE_DOWN,
    MOVE_HOME,
    MOVE_END,
    MOVE_SELECT,
    MOVE_COUNT
};

struct key {
    char name[KEY_NAME_SIZE]; /* as in a keymap; empty for a key that has none */
    char text[5];             /* the character that it types, in UTF-8; empty if it types none */
};

/* What a pane is drawn from. Nothing can be changed through it. */
struct pane_view {
    const struct shell *shell;
    const struct station *station;
    const void *state;            /* the context of the pane's feature */
    struct contexts key_contexts; /* those of the focus, while no command is being typed */
    bool focused;
    bool tiled;      /* the screen has other tiles too */
    bool has_cursor; /* typed text goes to the pane, not to the command line */
    bool slow;       /* the terminal's line is slow: change little, and seldom */
};

/* What a pane acts through. */
struct pane_call {
    struct pane_view view;
    struct shell *shell;
    void *state;
    int64_t now_us;
};

struct pane {
    const char *name; /* for `pane NAME`; it also becomes the pane's context in keymaps */
    const char *title;
    const char *hint;       /* a few words for the title bar */
    const char *brief_hint; /* optional: for a narrow tile, where the hint must not be lost */
    /* Holds the pane's state and any commands of its own. May be NULL. */
    const struct feature *feature;
    bool tall;              /* takes the rows of the filter table on a small screen */
    bool sends_keys;        /* what is typed into it goes on the air */
    const char *on_opening; /* a command line to run when it gets the focus, or NULL */
    bool takes_text; /* while it is in focus, keys go to it; `prompt` opens the command line */
    /* Optional: the pane that this one shows more about. Coming from there, a key that this one has
     * no binding for goes back and acts there; and back there, this one is in view again. */
    const struct pane *serves;
    bool keeps_tile; /* even from a pane that serves the focus */

    /* The area is clear, and may be as small as 3 rows by 38 columns. With `has_cursor`, the pane
     * places the cursor. */
    void (*draw)(const struct pane_view *view, struct area area);

    /* The rest is optional. */
    /* Runs before each `draw`, with the same area: the place to scroll, and to ask for data. Out of
     * focus it must not use the radio, write a file, or change what a command would do. */
    void (*update)(const struct pane_call *call, struct area area);
    /* It is drawn again after each key, notice and change of settings, each second, and when this
     * changes; that last at a lower rate on a slow line. */
    uint64_t (*revision)(const struct pane_view *view);
    void (*move)(const struct pane_call *call, enum move move);
    /* With `takes_text`: a key that no binding took. Pasted text comes this way too, with no Enter
     * and past the keymap. Esc comes only when nothing was transmitting. */
    void (*key)(const struct pane_call *call, const struct key *key);
    /* Further keymap contexts, NULL-ended, such as "run"; and which of them is now searched before
     * the pane's own. */
    const char *const *subcontexts;
    const char *(*subcontext)(const struct pane_view *view);
    /* A context that is searched after all others, so that its keys hide nobody's own. While
     * `in_free_text` holds, those of them that are characters are typed instead. */
    const char *last_context;
    bool (*in_free_text)(const struct pane_view *view);
    /* Whether a bound line that can transmit is sure not to, as things stand in the pane. */
    bool (*sends_nothing)(const struct pane_view *view, const char *line);
    /* Whether it has nothing worth keeping in view once it loses the focus. */
    bool (*is_idle)(const struct pane_view *view);
    bool (*offered)(const struct station *station);
    /* While this is false it has no tab, and `pane next` passes it over. */
    bool (*applies)(const struct shell *shell);
    /* With this, a command's output leaves the focus here. It is laid over the pane, but not over
     * so many rows at the bottom of this area. */
    int (*input_rows)(const struct shell *shell, struct area area);
};

#define PANE_FAR 1000000

/* The rows that a move goes down, or up if negative; PANE_FAR for the ends. */
int pane_move_rows(enum move move, int page_rows);

#endif
