/* The dialogue with a WinKeyer, apart from its text: finding and opening it, keeping its settings
 * up to date, stopping it, and noticing that it has gone. winkeyer_feed.h gives it text. */
#ifndef STATION_CW_WINKEYER_LINK_H
#define STATION_CW_WINKEYER_LINK_H

#include "station/cw/winkeyer_protocol.h"

enum winkeyer_step {
    WINKEYER_NO_PORT,
    WINKEYER_PROBING,
    WINKEYER_OPENING,
    WINKEYER_SETTING_UP,
    WINKEYER_READY,
};

/* The private half of struct winkeyer_status. */
struct winkeyer_link {
    struct winkeyer_name name;
    enum winkeyer_step step;
    int version;
    bool probed;         /* an echo test awaits its reply */
    bool closed_last;    /* a close went ahead of it */
    bool heard;          /* any byte has come since the search began */
    int64_t give_up_us;  /* when the search is reported as having failed; it goes on regardless */
    int64_t due_us;      /* of the next probe, or the next request for the status */
    int64_t free_us;     /* when all that was written will have left */
    bool trouble_untold; /* see tell_trouble */
    int unanswered;      /* requests for the status, in a row */

    int wpm;
    int64_t followed_tenths;       /* the speed setting when `wpm` last took it over */
    struct winkeyer_settings sent; /* as the keyer has them */
    int marked_wpm;                /* of the speed mark in force; 0 for none, -1 if in doubt */
    bool has_marks;                /* one has been given since the keyer was last at rest */
    int knob_wpm;                  /* 0 until it has been reported */

    bool has_status; /* one has come since the set-up, or the latest abort */
    bool xoff;
    bool break_in;
    bool busy;
    int64_t doubt_until_us;  /* see winkeyer_link_yield */
    int64_t paddle_until_us; /* the operator counts as sending by hand until then */

    bool active;   /* it may be keying for us, so the guard is armed */
    bool key_down; /* held for a tune */
    int aborts;    /* sent and not yet confirmed by an idle status */
};

/* The name in the options has changed. */
void winkeyer_link_named(struct station *station);

void winkeyer_link_port_opened(struct station *station);
void winkeyer_link_port_closed(struct station *station, const struct error *why);

/* Silences it and returns it to standalone mode, before its port is closed. */
void winkeyer_link_close(struct station *station);

/* The guard may have closed it, so it is opened again. */
void winkeyer_link_restart(struct station *station);

/* Gives it up, ends a transmission that needs it, and searches for it anew. */
void winkeyer_link_fail(struct station *station, const struct error *why);

/* Returns whether the report is one for winkeyer_feed.h, which is only once the keyer is ready. */
bool winkeyer_link_receive(struct station *station, uint8_t byte, struct winkeyer_report *report);

int64_t winkeyer_link_tick(struct station *station);

/* Done when it can key for a request that was made at that time. */
enum async_status winkeyer_link_await(const struct station *station, int64_t asked_us,
                                      struct error *error);

/* Arms the guard and writes the symbol, after any settings and speed mark that it needs. */
void winkeyer_link_send(struct station *station, const struct morse_symbol *symbol);

/* The speed at which that would be sent. */
int winkeyer_link_wpm_of(const struct station *station, const struct morse_symbol *symbol);

void winkeyer_link_hold_key(struct station *station);

/* Aborts what it is keying for us, until it confirms that. The operator's paddle is left alone. */
void winkeyer_link_stop(struct station *station);
bool winkeyer_link_stopping(const struct station *station);

/* It has finished our text. */
void winkeyer_link_ran_out(struct station *station);

/* It has reported the paddle, and so dropped our text. That report may have been line noise, so it
 * is aborted after all if it turns out to be busy without the paddle. */
void winkeyer_link_yield(struct station *station);

bool winkeyer_link_paddling(const struct station *station);

#endif
