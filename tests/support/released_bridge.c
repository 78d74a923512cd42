#include "support/released_bridge.h"

#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "base/buf.h"
#include "base/clock.h"
#include "base/text.h"
#include "base/util.h"

#define PING_US (250 * US_PER_MS)
#define STALL_US (1500 * US_PER_MS)
#define DEAD_US (6 * US_PER_S)

enum { HEADER = 3, BAUD_AND_FLAGS = 5, PANIC_TIMES = 3 };

struct released {
    int radio;
    struct buf in;
    struct buf panic;
    int64_t heard_us;
    bool stalled;
};

static bool put(int fd, const void *bytes, size_t length)
{
    return length == 0 || write(fd, bytes, length) == (ssize_t)length;
}

static bool unkey(const struct released *bridge)
{
    bool good = true;
    for (int i = 0; i < PANIC_TIMES; i++) {
        good &= put(bridge->radio, bridge->panic.data, bridge->panic.length);
    }
    return good;
}

static bool open_radio(struct released *bridge, const uint8_t *payload, size_t length)
{
    char path[512];
    struct termios line;
    text_format(path, sizeof path, "%.*s", (int)length - BAUD_AND_FLAGS,
                (const char *)payload + BAUD_AND_FLAGS);
    bridge->radio = open(path, O_RDWR | O_NOCTTY);
    if (bridge->radio < 0 || tcgetattr(bridge->radio, &line) != 0) {
        return false;
    }
    int baud = payload[2] << 8 | payload[3];
    cfmakeraw(&line);
    cfsetspeed(&line, baud == 57600 ? B57600 : baud == 9600 ? B9600 : B1200);
    return tcsetattr(bridge->radio, TCSAFLUSH, &line) == 0 && put(STDOUT_FILENO, "o\0\0", HEADER);
}

static bool obey(struct released *bridge, uint8_t type, const uint8_t *payload, size_t length)
{
    if (type == 'O' || type == 'P' || type == 'R') {
        bridge->heard_us = clock_now_us();
        bridge->stalled &= type != 'R';
        return type != 'O' || open_radio(bridge, payload, length);
    }
    if (type == 'A' && !bridge->stalled) {
        buf_truncate(&bridge->panic, 0);
        buf_add(&bridge->panic, payload, length);
    }
    return type == 'A' || (type == 'D' && (bridge->stalled || put(bridge->radio, payload, length)));
}

static bool read_console(struct released *bridge)
{
    char bytes[4096];
    ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    if (count <= 0) {
        return false;
    }
    buf_add(&bridge->in, bytes, (size_t)count);
    while (bridge->in.length >= HEADER) {
        const uint8_t *frame = (const uint8_t *)bridge->in.data;
        size_t length = (size_t)frame[1] << 8 | frame[2];
        if (bridge->in.length < HEADER + length) {
            break;
        }
        if (!obey(bridge, frame[0], frame + HEADER, length)) {
            return false;
        }
        buf_consume(&bridge->in, HEADER + length);
    }
    return true;
}

static bool read_radio(const struct released *bridge)
{
    uint8_t frame[HEADER + UINT8_MAX] = {'D'};
    ssize_t count = read(bridge->radio, frame + HEADER, UINT8_MAX);
    frame[2] = (uint8_t)count;
    return count > 0 && (bridge->stalled || put(STDOUT_FILENO, frame, HEADER + (size_t)count));
}

int released_bridge_run(void)
{
    static const char greeting[] = "\nrigcon bridge, protocol 1";
    struct released bridge = {.radio = -1, .heard_us = clock_now_us()};
    bool good = put(STDOUT_FILENO, greeting, strlen(greeting));
    for (int64_t ping_us = 0; good && clock_now_us() - bridge.heard_us < DEAD_US;) {
        struct pollfd fds[] = {{STDIN_FILENO, POLLIN, 0}, {bridge.radio, POLLIN, 0}};
        poll(fds, COUNT_OF(fds), 10);
        int64_t now_us = clock_now_us();
        if (bridge.radio >= 0 && !bridge.stalled && now_us - bridge.heard_us >= STALL_US) {
            bridge.stalled = true;
            good = unkey(&bridge) && put(STDOUT_FILENO, "s\0\0", HEADER);
        }
        if (now_us >= ping_us) {
            good &= put(STDOUT_FILENO, "p\0\0", HEADER);
            ping_us = now_us + PING_US;
        }
        good &=
            (!fds[0].revents || read_console(&bridge)) && (!fds[1].revents || read_radio(&bridge));
    }
    good = unkey(&bridge);
    buf_free(&bridge.in);
    buf_free(&bridge.panic);
    return good ? 0 : 1;
}
