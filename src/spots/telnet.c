#include "spots/telnet.h"

#include <arpa/telnet.h>

/* Parameters that never end may not swallow the rest of the connection. */
enum { PARAMETERS_LIMIT = 256, ESCAPE = 0x1b };

static char take_text(struct telnet *telnet, uint8_t byte)
{
    telnet->state = byte == IAC ? TELNET_COMMAND : byte == ESCAPE ? TELNET_ESCAPE : TELNET_TEXT;
    if (byte == '\t') {
        return ' ';
    }
    if (byte == IAC || (byte < ' ' && byte != '\n')) {
        return 0;
    }
    return (char)(byte > '~' ? '?' : byte);
}

static char take_command(struct telnet *telnet, uint8_t byte)
{
    bool has_option = byte >= WILL && byte <= DONT;
    telnet->state = has_option ? TELNET_OPTION : byte == SB ? TELNET_PARAMETERS : TELNET_TEXT;
    telnet->verb = byte;
    telnet->skipped = 0;
    return byte == IAC ? '?' : 0;
}

/* A refusal gets no reply, or two ends could refuse each other for ever. */
static void take_option(struct telnet *telnet, uint8_t option, struct buf *replies)
{
    if (telnet->verb == WILL || telnet->verb == DO) {
        const uint8_t refusal[] = {IAC, telnet->verb == WILL ? DONT : WONT, option};
        buf_add(replies, refusal, sizeof refusal);
    }
    telnet->state = TELNET_TEXT;
}

static void take_parameter(struct telnet *telnet, uint8_t byte)
{
    bool after_command = telnet->state == TELNET_PARAMETERS_COMMAND;
    if ((after_command && byte == SE) || ++telnet->skipped > PARAMETERS_LIMIT) {
        telnet->state = TELNET_TEXT;
    } else {
        telnet->state =
            byte == IAC && !after_command ? TELNET_PARAMETERS_COMMAND : TELNET_PARAMETERS;
    }
}

/* An ANSI sequence is ESC [, parameters and a final character; ESC ] and a window title, up to a
 * bell; or ESC, any punctuation below '0', and one character. Any control character ends it. */
static char take_escaped(struct telnet *telnet, uint8_t byte)
{
    if (byte < ' ' || byte > '~') {
        return take_text(telnet, byte);
    }
    if (telnet->state == TELNET_SEQUENCE && byte >= '@') {
        telnet->state = TELNET_TEXT;
    } else if (telnet->state == TELNET_ESCAPE && byte >= '0') {
        telnet->state = byte == '[' ? TELNET_SEQUENCE : byte == ']' ? TELNET_TITLE : TELNET_TEXT;
    }
    return 0;
}

char telnet_take(struct telnet *telnet, uint8_t byte, struct buf *replies)
{
    switch (telnet->state) {
    case TELNET_TEXT:
        return take_text(telnet, byte);
    case TELNET_COMMAND:
        return take_command(telnet, byte);
    case TELNET_OPTION:
        take_option(telnet, byte, replies);
        return 0;
    case TELNET_PARAMETERS:
    case TELNET_PARAMETERS_COMMAND:
        take_parameter(telnet, byte);
        return 0;
    default:
        return take_escaped(telnet, byte);
    }
}
