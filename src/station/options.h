/* The options in force. They are the host's, except while an attached console asks for something or
 * has the transmitter: then that console's own choices lie over them. */
#ifndef STATION_OPTIONS_H
#define STATION_OPTIONS_H

#include "station/request.h"

struct option_choices {
    uint32_t chosen; /* BIT(enum station_option); the others are left to the station */
    int64_t values[STATION_OPTION_COUNT];
    bool has_cut_digits;
    char cut_digits[CUT_DIGITS_SIZE];
};

struct options_work {
    int in_force_for;           /* the id of a console */
    struct option_choices host; /* its values count only while another's are in force */
    struct option_choices consoles[CONSOLE_LIMIT]; /* in the order of `sharing.consoles` */
};

/* All of the host's values, and which of them it has chosen. */
struct option_choices options_of_host(const struct station *station);

/* Refuses a value for an attached console that would loosen a limit of the host's. */
bool options_allow(const struct option_choices *host, enum station_option option, int64_t value,
                   struct error *error);

/* Writes the host's values, and over them those of the console's choices that are allowed. */
void options_combine(const struct option_choices *host, const struct option_choices *console,
                     struct station_options *options);

bool options_choose(struct station *station, int console, enum station_option option, int64_t value,
                    struct error *error);
void options_choose_cut_digits(struct station *station, int console, const char *digits);

/* Before a request, and after whatever may have begun or ended a transmission. */
void options_follow_request(struct station *station, int console);
void options_follow_transmitter(struct station *station);

#endif
