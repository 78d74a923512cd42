#include "radio/hamlib/protocol.h"

#include <assert.h>
#include <string.h>

#include "base/text.h"
#include "radio/exchange.h"

static void forget_owed(struct protocol *talk, size_t count)
{
    talk->owed_count -= count;
    memmove(talk->owed, talk->owed + count, talk->owed_count * sizeof talk->owed[0]);
}

void protocol_begin(struct protocol *talk)
{
    for (size_t i = talk->answered + talk->inside; i < talk->count; i++) {
        forget_owed(talk, talk->owed_count == TALK_OWED);
        talk->owed[talk->owed_count++] = talk->replies[i].heading;
    }
    memset(talk->replies, 0, sizeof talk->replies);
    talk->count = talk->answered = 0;
    talk->inside = false;
    talk->profile = NULL;
}

void protocol_expect(struct protocol *talk, const char *name, const char *mark)
{
    assert(talk->count < TALK_COMMANDS);
    struct protocol_reply *reply = &talk->replies[talk->count++];
    *reply = (struct protocol_reply){.heading.name = name, .code = RPRT_TIMEOUT};
    text_copy(reply->heading.mark, sizeof reply->heading.mark, mark ? mark : "");
}

void protocol_ask(struct protocol *talk, struct exchange *out, const char *name, const char *vfo,
                  const char *arguments, const char *mark)
{
    exchange_printf(out, "+\\%s%s%s%s%s\n", name, vfo ? " " : "", vfo ? vfo : "",
                    arguments ? " " : "", arguments ? arguments : "");
    protocol_expect(talk, name, mark);
}

/* Commands have names in lower case, and the labels of values have not. */
static bool is_any_heading(const char *line)
{
    size_t length = strspn(line, "abcdefghijklmnopqrstuvwxyz_");
    return length > 0 && line[length] == ':';
}

/* In VFO mode, 4.5 puts a space between the VFO and the first argument, and later versions a colon
 * or, for a while, a comma. */
static bool is_heading(const struct protocol_heading *heading, const char *line)
{
    size_t length = strlen(heading->name);
    const char *last_word = line + strlen(line);
    while (last_word > line && !strchr(" :,", last_word[-1])) {
        last_word--;
    }
    return strncmp(line, heading->name, length) == 0 && line[length] == ':' &&
           (!heading->mark[0] || strcmp(last_word, heading->mark) == 0);
}

static void add_value(struct protocol_reply *reply, const char *value)
{
    if (reply->value_count < TALK_VALUES) {
        text_copy(reply->values[reply->value_count], sizeof reply->values[0], value);
    }
    reply->value_count++;
}

static void end_reply(struct protocol *talk, int code)
{
    talk->replies[talk->answered++].code = code;
    talk->inside = false;
}

/* A heading also tells that no reply to an earlier command is still to come. */
static void take_heading(struct protocol *talk, const char *line)
{
    if (talk->inside) {
        end_reply(talk, RPRT_IO); /* After an error on its port, a rigctld leaves out the RPRT. */
    }
    for (size_t i = 0; i < talk->owed_count; i++) {
        if (is_heading(&talk->owed[i], line)) {
            forget_owed(talk, i + 1);
            return;
        }
    }
    for (size_t i = talk->answered; i < talk->count; i++) {
        if (is_heading(&talk->replies[i].heading, line)) {
            talk->owed_count = 0;
            talk->answered = i;
            talk->inside = true;
            if (talk->profile) {
                *talk->profile = (struct profile){0};
            }
            return;
        }
    }
}

static void take_line(struct protocol *talk, const char *line)
{
    struct protocol_reply *reply = &talk->replies[talk->answered];
    int64_t code = 0;
    if (strcmp(reply->heading.name, "chk_vfo") == 0) {
        /* It has neither heading nor RPRT, and is spelt "ChkVFO: 0" or "CHKVFO 0". */
        if (text_starts(line, "ChkVFO") && strchr(line, ' ')) {
            add_value(reply, strrchr(line, ' ') + 1);
            talk->owed_count = 0;
            end_reply(talk, RPRT_OK);
        }
    } else if (is_any_heading(line)) {
        take_heading(talk, line);
    } else if (talk->inside && text_starts(line, "RPRT ")) {
        bool good = number_parse_int(line + strlen("RPRT "), -999, 0, &code);
        end_reply(talk, good ? (int)code : RPRT_PROTOCOL);
    } else if (talk->inside && talk->profile) {
        profile_add_line(talk->profile, line);
    } else if (talk->inside) {
        const char *label_end = strstr(line, ": ");
        add_value(reply, label_end ? label_end + 2 : line);
    }
}

size_t protocol_decode(struct protocol *talk, struct radio *radio, const uint8_t *bytes,
                       size_t length)
{
    const uint8_t *end = memchr(bytes, '\n', length);
    if (!end) {
        return 0;
    }
    size_t used = (size_t)(end - bytes) + 1;
    char line[256] = ""; /* Only keys that are of no use here are longer. */
    for (size_t i = 0; i + 1 < used && i + 1 < sizeof line; i++) {
        line[i] = (char)(bytes[i] ? bytes[i] : '?');
    }
    if (talk->answered < talk->count) {
        take_line(talk, text_trim(line));
        if (talk->answered == talk->count) {
            radio_answer(radio, OUTCOME_DONE);
        }
    }
    return used;
}
