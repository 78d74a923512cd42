#include "radio/hamlib/protocol.h"

#include <assert.h>
#include <string.h>

#include "base/text.h"
#include "radio/exchange.h"

bool protocol_is_lacking(int code)
{
    return code == RPRT_NOT_IMPLEMENTED || code == RPRT_UNAVAILABLE || code == RPRT_NOT_TARGETABLE;
}

/* After most of these a rigctld closes the radio's port for a second, so a repeat is slow. */
bool protocol_is_unanswered(int code)
{
    return code == RPRT_TIMEOUT || code == RPRT_IO || code == RPRT_INTERNAL ||
           code == RPRT_PROTOCOL || code == RPRT_BUS_ERROR || code == RPRT_BUS_BUSY ||
           code == RPRT_POWERED_OFF;
}

static void forget_owed(struct protocol *protocol, size_t count)
{
    protocol->owed_count -= count;
    memmove(protocol->owed, protocol->owed + count,
            protocol->owed_count * sizeof protocol->owed[0]);
}

void protocol_begin(struct protocol *protocol)
{
    /* A reply whose heading has come is no longer owed. */
    size_t first_owed = protocol->answered + (protocol->inside ? 1 : 0);
    for (size_t i = first_owed; i < protocol->count; i++) {
        if (protocol->owed_count == PROTOCOL_OWED) {
            forget_owed(protocol, 1);
        }
        protocol->owed[protocol->owed_count++] = protocol->replies[i].heading;
    }
    memset(protocol->replies, 0, sizeof protocol->replies);
    protocol->count = protocol->answered = 0;
    protocol->inside = false;
    protocol->profile = NULL;
}

void protocol_expect(struct protocol *protocol, const char *name, const char *mark)
{
    assert(protocol->count < PROTOCOL_COMMANDS);
    struct protocol_reply *reply = &protocol->replies[protocol->count++];
    *reply = (struct protocol_reply){.heading.name = name, .code = RPRT_TIMEOUT};
    text_copy(reply->heading.mark, sizeof reply->heading.mark, mark ? mark : "");
}

void protocol_ask(struct protocol *protocol, struct exchange *out, const char *name,
                  const char *vfo, const char *arguments, const char *mark)
{
    exchange_printf(out, "+\\%s%s%s%s%s\n", name, vfo ? " " : "", vfo ? vfo : "",
                    arguments ? " " : "", arguments ? arguments : "");
    protocol_expect(protocol, name, mark);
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
    if (reply->value_count < PROTOCOL_VALUES) {
        text_copy(reply->values[reply->value_count], sizeof reply->values[0], value);
    }
    reply->value_count++;
}

static void end_reply(struct protocol *protocol, int code)
{
    protocol->replies[protocol->answered++].code = code;
    protocol->inside = false;
}

/* A heading also tells that no reply to an earlier command is still to come. */
static void take_heading(struct protocol *protocol, const char *line)
{
    if (protocol->inside) {
        end_reply(protocol,
                  RPRT_IO); /* After an error on its port, a rigctld leaves out the RPRT. */
    }
    for (size_t i = 0; i < protocol->owed_count; i++) {
        if (is_heading(&protocol->owed[i], line)) {
            forget_owed(protocol, i + 1);
            return;
        }
    }
    for (size_t i = protocol->answered; i < protocol->count; i++) {
        if (is_heading(&protocol->replies[i].heading, line)) {
            protocol->owed_count = 0;
            protocol->answered = i;
            protocol->inside = true;
            if (protocol->profile) {
                *protocol->profile = (struct profile){0};
            }
            return;
        }
    }
}

static void take_line(struct protocol *protocol, const char *line)
{
    struct protocol_reply *reply = &protocol->replies[protocol->answered];
    int64_t code = 0;
    if (strcmp(reply->heading.name, "chk_vfo") == 0) {
        /* It has neither heading nor RPRT, and is spelt "ChkVFO: 0" or "CHKVFO 0". */
        if (text_starts(line, "ChkVFO") && strchr(line, ' ')) {
            add_value(reply, strrchr(line, ' ') + 1);
            protocol->owed_count = 0;
            end_reply(protocol, RPRT_OK);
        }
    } else if (is_any_heading(line)) {
        take_heading(protocol, line);
    } else if (protocol->inside && text_starts(line, "RPRT ")) {
        bool good = number_parse_int(line + strlen("RPRT "), -999, 0, &code);
        end_reply(protocol, good ? (int)code : RPRT_PROTOCOL);
    } else if (protocol->inside && protocol->profile) {
        profile_add_line(protocol->profile, line);
    } else if (protocol->inside) {
        const char *label_end = strstr(line, ": ");
        add_value(reply, label_end ? label_end + 2 : line);
    }
}

size_t protocol_decode(struct protocol *protocol, struct radio *radio, const uint8_t *bytes,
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
    if (protocol->answered < protocol->count) {
        take_line(protocol, text_trim(line));
        if (protocol->answered == protocol->count) {
            radio_answer(radio, OUTCOME_DONE);
        }
    }
    return used;
}
