/* While no client has it open, a pseudo-terminal reports a hang-up without end. So the loop
 * watches it through an edge-triggered epoll descriptor, which reports each change once. */
#include "sim/server.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

/* Nothing announces a change of the handshake, so it is looked at this often while bytes wait. */
#define HANDSHAKE_CHECK_US (1 * US_PER_MS)

struct sim_server {
    struct loop *loop;
    struct sim *sim;
    struct watch watch;
    int master;
    bool unread;  /* the sim had no room for all that the client wrote */
    bool written; /* the terminal may hold output that nobody has read */
    char device[64];
};

/* The terminal keeps its settings and its unread input from one client to the next. */
static bool reset_terminal(const struct sim_server *server, bool make_raw)
{
    int slave = open(server->device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    struct termios settings;
    bool done = slave >= 0 && tcflush(slave, TCIFLUSH) == 0 && tcgetattr(slave, &settings) == 0;
    if (done && make_raw) {
        cfmakeraw(&settings);
        done = tcsetattr(slave, TCSANOW, &settings) == 0;
    }
    if (slave >= 0) {
        close(slave);
    }
    return done;
}

static bool has_client(const struct sim_server *server)
{
    struct pollfd polled = {.fd = server->master};
    return poll(&polled, 1, 0) <= 0 || !(polled.revents & POLLHUP);
}

static void follow_handshake(const struct sim_server *server)
{
    struct termios settings;
    if (tcgetattr(server->master, &settings) == 0) {
        sim_set_handshake(server->sim, settings.c_cflag & CRTSCTS, clock_now_us());
    }
}

/* In packet mode the first byte of a read says whether data follows or the client flushed. */
static void take_input(struct sim_server *server)
{
    uint8_t bytes[256];
    server->unread = true;
    while (server->unread && sim_room(server->sim) >= sizeof bytes) {
        ssize_t length = read(server->master, bytes, sizeof bytes);
        server->unread = length > 0;
        if (length > 0 && bytes[0] == TIOCPKT_DATA) {
            follow_handshake(server);
            sim_receive(server->sim, bytes + 1, (size_t)length - 1, clock_now_us());
        } else if (length > 0 && (bytes[0] & TIOCPKT_FLUSHWRITE)) {
            sim_discard_held_back(server->sim);
        }
    }
    if (sim_held_back(server->sim) > 0) {
        follow_handshake(server);
    }
}

/* What the terminal has no room for is lost, as in a UART that nobody reads. */
static void give_output(struct sim_server *server)
{
    uint8_t bytes[256];
    size_t length = 0;
    while ((length = sim_transmit(server->sim, bytes, sizeof bytes, clock_now_us())) > 0) {
        if (has_client(server) && write(server->master, bytes, length) > 0) {
            server->written = true;
        }
    }
}

void sim_server_serve(struct sim_server *server)
{
    struct epoll_event event = {0};
    epoll_wait(server->watch.fd, &event, 1, 0);
    take_input(server);
    if (event.events & EPOLLHUP && !has_client(server)) {
        sim_hang_up(server->sim);
        if (server->written) {
            server->written = false;
            reset_terminal(server, false);
        }
    }
    give_output(server);
}

static void wake(void *context, short revents, int64_t now_us)
{
    struct sim_server *server = context;
    (void)now_us;
    if (revents || server->unread || sim_held_back(server->sim) > 0) {
        sim_server_serve(server);
    } else {
        give_output(server);
    }
}

static void prepare(void *context, int64_t now_us)
{
    struct sim_server *server = context;
    int64_t check_us = sim_held_back(server->sim) > 0 ? now_us + HANDSHAKE_CHECK_US : NEVER;
    server->watch.deadline_us = min_i64(sim_deadline_us(server->sim), check_us);
}

static bool open_terminal(struct sim_server *server)
{
    struct epoll_event event = {.events = EPOLLIN | EPOLLET};
    server->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (server->master < 0 || grantpt(server->master) != 0 || unlockpt(server->master) != 0 ||
        ptsname_r(server->master, server->device, sizeof server->device) != 0 ||
        !reset_terminal(server, true) || ioctl(server->master, TIOCPKT, &(int){1}) != 0) {
        return false;
    }
    server->watch.fd = epoll_create1(EPOLL_CLOEXEC);
    return server->watch.fd >= 0 &&
           epoll_ctl(server->watch.fd, EPOLL_CTL_ADD, server->master, &event) == 0;
}

struct sim_server *sim_server_start(struct loop *loop, struct sim *sim, struct error *error)
{
    struct sim_server *server = must_alloc(sizeof *server);
    server->loop = loop;
    server->sim = sim;
    server->watch = (struct watch){.fd = -1,
                                   .events = POLLIN,
                                   .deadline_us = NEVER,
                                   .rank = RANK_OUTPUT,
                                   .context = server,
                                   .wake = wake,
                                   .prepare = prepare};
    if (!open_terminal(server)) {
        error_set(error, FAIL_SYSTEM,
                  "Cannot make a pseudo-terminal: %s. Check that /dev/pts is mounted.",
                  strerror(errno));
        sim_server_stop(server);
        return NULL;
    }
    loop_add(loop, &server->watch);
    return server;
}

const char *sim_server_device(const struct sim_server *server)
{
    return server->device;
}

void sim_server_stop(struct sim_server *server)
{
    if (!server) {
        return;
    }
    loop_remove(server->loop, &server->watch);
    sim_hang_up(server->sim);
    if (server->watch.fd >= 0) {
        close(server->watch.fd);
    }
    if (server->master >= 0) {
        close(server->master);
    }
    free(server);
}
