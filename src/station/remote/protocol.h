/* The protocol between a console and its station: its version, frames and opening.
 * rigcon-protocol(7) describes it. A field or a part may be added at the end without a new version;
 * any other change, to the order of an enum that crosses the link too, needs one. */
#ifndef STATION_REMOTE_PROTOCOL_H
#define STATION_REMOTE_PROTOCOL_H

#include "station/remote/codec.h"
#include "station/state.h"

#define PROTOCOL_VERSION 1

/* After this much silence both ends give the link up. */
#define PROTOCOL_DEAD_US (12 * US_PER_S)

enum message_type {
    MESSAGE_BEAT = 1, /* either way */
    /* From the console. */
    MESSAGE_HELLO,
    MESSAGE_REQUEST,
    MESSAGE_ASK,
    MESSAGE_CANCEL_JOB,
    MESSAGE_TRACE,
    /* From the station. */
    MESSAGE_STATE,
    MESSAGE_GOODBYE,
};

#define HELLO_SETTING_LIMIT 16

struct hello_setting {
    char name[16]; /* of a flag */
    char value[256];
};

/* What a console says first. */
struct hello {
    int64_t token; /* the same on each new link of one console, whose old link is then dropped */
    char name[CONSOLE_NAME_SIZE];
    bool scripted; /* its coming and going is not announced */
    bool tracing;
    bool may_start;
    /* They pick the station, and are the flags of one that has to be started. */
    struct hello_setting settings[HELLO_SETTING_LIMIT];
    size_t setting_count;
};

enum greeting_result { GREETING_AWAITED, GREETING_FOUND, GREETING_OTHER_VERSION };

void protocol_add_greeting(struct buf *out);

/* Takes from `in` the greeting and whatever a login script has printed before it. */
enum greeting_result protocol_take_greeting(struct buf *in, int *version);

void protocol_code_hello(struct codec *codec, struct hello *hello);

/* Whether a flag is one of those that a hello carries to the station. */
bool protocol_carries_setting(const char *name);

/* The settings that name each enum line_role. */
extern const char *const protocol_line_settings[LINE_COUNT];

/* The value of the setting, "" for one that has none, or NULL if it is not there. */
const char *protocol_setting(const struct hello *hello, const char *name);

/* Adds or replaces one. Fails if the value is too long. */
bool protocol_put_setting(struct hello *hello, const char *name, const char *value);

/* The last frame of a link. `ended` says that the station has ended on purpose. */
void protocol_add_goodbye(struct buf *out, const struct error *why, bool ended);
void protocol_code_goodbye(struct codec *codec, struct error *why, bool *ended);

#endif
