/* What every frontend shares: the station and its ports, the command table, the keymap, and the
 * commands that are running. */
#ifndef COMMAND_SHELL_H
#define COMMAND_SHELL_H

#include "command/keymap.h"
#include "command/table.h"
#include "station/host.h"

/* Text given to a frontend is raw: the frontend makes it safe for its terminal. */
struct frontend {
    void *context;
    void (*print)(void *context, const char *line);
    void (*notice)(void *context, enum notice_level level, const char *text);
    void (*show)(void *context, const char *pane);      /* NULL without a screen */
    bool (*has_focus)(void *context, const char *pane); /* likewise */
};

struct shell {
    struct loop *loop;
    struct station *station;
    struct station_io io;
    struct attach_server *sharing;  /* NULL unless consoles can attach to this station */
    struct attach_client *attached; /* NULL unless the station is in another process */
    struct settings_file settings;
    struct table table;
    struct keymap keymap;
    struct frontend frontend;
    struct watch watch;
    struct runner *runners;

    bool json;
    bool demo;
    bool headless;
    bool no_tx_pinned;
    int baud;                             /* 0 for the radio's own */
    char station_name[STATION_NAME_SIZE]; /* as chosen; empty for the usual one */
    bool quitting;
    bool quit_asked; /* by the command, and not by a signal or the end of a script */

    /* Starts a simulator for --demo and names its port in the station's link. */
    bool (*start_demo)(struct shell *shell, struct error *error);
    void *demo_context;
};

void shell_init(struct shell *shell, struct loop *loop, const struct frontend *frontend);

/* Drops what is running, tells the features, and has the station unkey and close its link. */
void shell_leave(struct shell *shell);

/* Closes the port, saves what is unsaved, and frees everything. Fails if a feature lost data. */
bool shell_close(struct shell *shell);

/* Loads the radio's saved settings and asks for its port; with `identify`, for the radio too.
 * Fails, as bad usage, when no radio or port has been named. */
bool shell_connect(struct shell *shell, bool identify, struct error *error);

/* Lets consoles attach, once the station is connecting. `starter_fd` is as in struct attach_offer.
 * It fails only if someone depends on it; otherwise a failure is a warning. */
bool shell_share(struct shell *shell, int starter_fd, struct error *error);

/* Whether ssh may be asking the user something on the terminal. */
bool shell_prompting(const struct shell *shell);

/* Runs a line that was typed, or is bound to a key. It runs beside any that are still waiting, and
 * a failure becomes a notice. */
void shell_run(struct shell *shell, const char *line, bool typed);

/* The same on the loop's next turn, for a caller that must not be re-entered. */
void shell_run_later(struct shell *shell, const char *line);

void shell_print(struct shell *shell, const char *line);
void shell_notice(struct shell *shell, enum notice_level level, const char *text);

/* Brings a pane to the front. False when there is no screen. */
bool shell_show(struct shell *shell, const char *pane);
bool shell_has_focus(const struct shell *shell, const char *pane);

#endif
