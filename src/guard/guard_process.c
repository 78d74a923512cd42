#include "guard/guard_process.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/oom.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#include "base/fd_ops.h"
#include "base/text.h"

/* Without "rigcon" in it, so that `pkill -9 rigcon` leaves it to do its work. */
#define PROCESS_NAME "tx-guard"
#define PATIENCE_US US_PER_S
#define CLOSE_PATIENCE_US (750 * US_PER_MS)

struct order {
    int post;
    int lines;
};

union rights {
    struct cmsghdr header;
    char space[CMSG_SPACE(sizeof(int))];
};

struct sentry {
    int socket_fd;
    struct guard_process_board *board;
    int fds[GUARD_PROCESS_POSTS];
    int lines[GUARD_PROCESS_POSTS];
    int64_t tripped_beat_us; /* the last heartbeat before the latest trip: one trip to a stall */
};

bool guard_process_assign(int socket_fd, int post, int fd, int lines)
{
    struct order order = {.post = post, .lines = lines};
    struct iovec part = {.iov_base = &order, .iov_len = sizeof order};
    struct msghdr message = {.msg_iov = &part, .msg_iovlen = 1};
    union rights rights = {.space = {0}};
    if (fd >= 0) {
        rights.header.cmsg_len = CMSG_LEN(sizeof fd);
        rights.header.cmsg_level = SOL_SOCKET;
        rights.header.cmsg_type = SCM_RIGHTS;
        memcpy(CMSG_DATA(&rights.header), &fd, sizeof fd);
        message.msg_control = &rights;
        message.msg_controllen = sizeof rights;
    }
    return sendmsg(socket_fd, &message, MSG_NOSIGNAL | MSG_DONTWAIT) > 0;
}

/* The last close of a serial port waits up to 30 s for its output to leave, unless a signal
 * comes. That close falls to this process, so that it never holds up the loop. */
static void vacate(struct sentry *sentry, int post)
{
    if (sentry->fds[post] >= 0) {
        fd_ops_discard_input(sentry->fds[post]);
        setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = CLOSE_PATIENCE_US}, NULL);
        close(sentry->fds[post]);
        setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
        sentry->fds[post] = -1;
    }
}

/* Returns false once the watched process has gone. */
static bool take_orders(struct sentry *sentry)
{
    for (;;) {
        struct order order;
        union rights rights;
        struct iovec part = {.iov_base = &order, .iov_len = sizeof order};
        struct msghdr message = {.msg_iov = &part,
                                 .msg_iovlen = 1,
                                 .msg_control = &rights,
                                 .msg_controllen = sizeof rights};
        ssize_t length = recvmsg(sentry->socket_fd, &message, MSG_DONTWAIT);
        if (length <= 0) {
            return length < 0 && (errno == EAGAIN || errno == EINTR);
        }
        vacate(sentry, order.post);
        sentry->lines[order.post] = order.lines;
        if (message.msg_controllen > 0) {
            memcpy(&sentry->fds[order.post], CMSG_DATA(&rights.header), sizeof(int));
        }
    }
}

static bool any_armed(const struct sentry *sentry)
{
    for (int post = 0; post < GUARD_PROCESS_POSTS; post++) {
        if (sentry->fds[post] >= 0 && sentry->board->posts[post].armed) {
            return true;
        }
    }
    return false;
}

static bool send_round(const struct sentry *sentry, const struct panic *panics)
{
    bool sent = false;
    for (int post = 0; post < GUARD_PROCESS_POSTS; post++) {
        const struct panic *panic = &panics[post];
        if (panic->length > 0 && panic_send(sentry->fds[post], panic->bytes, panic->length) >= 0) {
            sent = true;
        }
    }
    return sent;
}

static void unkey(const struct sentry *sentry)
{
    struct panic panics[GUARD_PROCESS_POSTS] = {0};
    sentry->board->trips++; /* First, so that a process that thaws now does not key again. */
    for (int post = 0; post < GUARD_PROCESS_POSTS; post++) {
        const struct guard_process_post *shared = &sentry->board->posts[post];
        if (sentry->fds[post] >= 0 && sentry->lines[post] != 0) {
            fd_ops_set_lines(sentry->fds[post], sentry->lines[post], false);
        } else if (sentry->fds[post] >= 0 && shared->armed) {
            panics[post] = shared->panics[shared->current % 2];
            panic_discard(sentry->fds[post]);
        }
    }
    for (int round = 1; send_round(sentry, panics) && round < PANIC_ROUNDS; round++) {
        poll(NULL, 0, PANIC_GAP_US / US_PER_MS);
    }
}

/* Returns how long it is safe to sleep. Arming renews the heartbeat, so nothing can fall due
 * sooner than PATIENCE_US from now, and nobody need wake this process to arm it. */
static int64_t check_heartbeat(struct sentry *sentry)
{
    int64_t now_us = clock_now_us();
    bool armed = any_armed(sentry);
    int64_t beat_us = sentry->board->heartbeat_us;
    if (!armed || beat_us == sentry->tripped_beat_us) {
        return PATIENCE_US;
    }
    if (now_us - beat_us < PATIENCE_US) {
        return beat_us + PATIENCE_US - now_us;
    }
    sentry->tripped_beat_us = beat_us;
    unkey(sentry);
    return 0;
}

static void on_alarm(int number)
{
    (void)number;
}

/* Also overwrites the arguments, which is where `pkill -f` and `ps` look. */
static void take_name(void)
{
    prctl(PR_SET_NAME, PROCESS_NAME);
    int fd = open("/proc/self/cmdline", O_RDONLY);
    if (fd < 0) {
        return;
    }
    char arguments[16384] = "";
    ssize_t length = read(fd, arguments, sizeof arguments - 1);
    close(fd);
    /* Under an explicit loader the program's name is not the first argument. */
    if (length >= (ssize_t)sizeof PROCESS_NAME && strcmp(arguments, program_invocation_name) == 0) {
        memset(program_invocation_name, 0, (size_t)length);
        memcpy(program_invocation_name, PROCESS_NAME, sizeof PROCESS_NAME);
    }
}

/* Takes the lowest score that is allowed. Without privilege that is the one that the login or the
 * service started with. */
static void avoid_oom_killer(void)
{
    int fd = open("/proc/self/oom_score_adj", O_RDWR);
    if (fd < 0) {
        return;
    }
    char text[16] = "";
    long allowed = read(fd, text, sizeof text - 1) > 0 ? strtol(text, NULL, 10) : OOM_SCORE_ADJ_MIN;
    for (long refused = OOM_SCORE_ADJ_MIN - 1; allowed - refused > 1;) {
        long score = refused + (allowed - refused) / 2;
        text_format(text, sizeof text, "%ld", score);
        if (write(fd, text, strlen(text)) > 0) {
            allowed = score;
        } else {
            refused = score;
        }
    }
    close(fd);
}

static void detach(int socket_fd)
{
    setsid();
    for (int number = 1; number < NSIG; number++) {
        signal(number, SIG_IGN);
    }
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
    int null_fd = open("/dev/null", O_RDWR);
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fd != socket_fd && (null_fd < 0 || dup2(null_fd, fd) < 0)) {
            close(fd);
        }
    }
    take_name();
}

_Noreturn void guard_process_run(int socket_fd, struct guard_process_board *board)
{
    detach(socket_fd);
    avoid_oom_killer();
    int alarm_fd = clock_open_wake_alarm();
    struct sentry sentry = {.socket_fd = socket_fd, .board = board};
    for (int post = 0; post < GUARD_PROCESS_POSTS; post++) {
        sentry.fds[post] = -1;
    }
    while (take_orders(&sentry)) {
        struct pollfd awaited[] = {{.fd = socket_fd, .events = POLLIN},
                                   {.fd = alarm_fd, .events = POLLIN}};
        poll(awaited, COUNT_OF(awaited),
             (int)((check_heartbeat(&sentry) + US_PER_MS - 1) / US_PER_MS));
        if (awaited[1].revents != 0) {
            clock_clear_wake_alarm(alarm_fd);
        }
    }
    if (any_armed(&sentry)) {
        unkey(&sentry);
    }
    for (int post = 0; post < GUARD_PROCESS_POSTS; post++) {
        ioctl(sentry.fds[post], TIOCNXCL);
        vacate(&sentry, post);
    }
    _exit(0);
}
