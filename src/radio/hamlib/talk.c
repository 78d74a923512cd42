#include "radio/hamlib/talk.h"

#include <assert.h>
#include <string.h>

#include "base/text.h"
#include "radio/exchange.h"

void talk_expect(struct talk *talk, const char *name)
{
    assert(talk->count < TALK_COMMANDS);
    talk->replies[talk->count++] = (struct talk_reply){.name = name};
}

void talk_ask(struct talk *talk, struct exchange *out, const char *name, const char *vfo,
              const char *arguments, const char *mark)
{
    exchange_printf(out, "+\\%s%s%s%s%s\n", name, vfo ? " " : "", vfo ? vfo : "",
                    arguments ? " " : "", arguments ? arguments : "");
    talk_expect(talk, name);
    talk->replies[talk->count - 1].mark = mark;
}

static bool is_heading(const struct talk_reply *reply, const char *line)
{
    size_t length = strlen(reply->name);
    const char *last_space = strrchr(line, ' ');
    return strncmp(line, reply->name, length) == 0 && line[length] == ':' &&
           (!reply->mark || (last_space && strcmp(last_space + 1, reply->mark) == 0));
}

static void add_value(struct talk_reply *reply, const char *value)
{
    if (reply->value_count < TALK_VALUES) {
        text_copy(reply->values[reply->value_count], sizeof reply->values[0], value);
    }
    reply->value_count++;
}

/* Returns whether the line completes the reply. */
static bool take_line(struct talk *talk, struct talk_reply *reply, const char *line)
{
    int64_t code = 0;
    if (strcmp(reply->name, "chk_vfo") == 0) {
        /* It has neither heading nor RPRT, and is spelt "ChkVFO: 0" or "CHKVFO 0". */
        bool found = text_starts(line, "ChkVFO") && strchr(line, ' ');
        if (found) {
            add_value(reply, strrchr(line, ' ') + 1);
        }
        return found;
    }
    if (is_heading(reply, line)) {
        talk->inside = true;
        reply->value_count = 0;
        if (talk->profile) {
            *talk->profile = (struct profile){0};
        }
    } else if (talk->inside && text_starts(line, "RPRT ")) {
        bool good = number_parse_int(line + strlen("RPRT "), -999, 0, &code);
        reply->code = good ? (int)code : RPRT_PROTOCOL;
        return true;
    } else if (talk->inside && talk->profile) {
        profile_add_line(talk->profile, line);
    } else if (talk->inside) {
        const char *label_end = strstr(line, ": ");
        add_value(reply, label_end ? label_end + 2 : line);
    }
    return false;
}

size_t talk_decode(struct talk *talk, struct radio *radio, const uint8_t *bytes, size_t length)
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
    if (talk->answered < talk->count &&
        take_line(talk, &talk->replies[talk->answered], text_trim(line))) {
        talk->inside = false;
        if (++talk->answered == talk->count) {
            radio_answer(radio, OUTCOME_DONE);
        }
    }
    return used;
}
