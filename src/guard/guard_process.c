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
#define HEARTBEAT_LIMIT_US US_PER_S
#define CLOSE_LIMIT_US (750 * US_PER_MS)

/* The message that gives a slot its descriptor, which travels with it. */
struct assignment {
    int slot;
    int lines;
};

union fd_control {
    struct cmsghdr header;
    char space[CMSG_SPACE(sizeof(int))];
};

struct guard_process {
    int socket_fd;
    struct guard_shared *shared;
    int fds[GUARD_SLOT_COUNT];
    int lines[GUARD_SLOT_COUNT];
    int64_t tripped_beat_us; /* the heartbeat last unkeyed for, so that a stall unkeys only once */
};

bool guard_process_assign(int socket_fd, int slot, int fd, int lines)
{
    struct assignment assignment = {.slot = slot, .lines = lines};
    struct iovec part = {.iov_base = &assignment, .iov_len = sizeof assignment};
    struct msghdr message = {.msg_iov = &part, .msg_iovlen = 1};
    union fd_control fd_control = {.space = {0}};
    if (fd >= 0) {
        fd_control.header.cmsg_len = CMSG_LEN(sizeof fd);
        fd_control.header.cmsg_level = SOL_SOCKET;
        fd_control.header.cmsg_type = SCM_RIGHTS;
        memcpy(CMSG_DATA(&fd_control.header), &fd, sizeof fd);
        message.msg_control = &fd_control;
        message.msg_controllen = sizeof fd_control;
    }
    return sendmsg(socket_fd, &message, MSG_NOSIGNAL | MSG_DONTWAIT) > 0;
}

/* The last close of a serial port waits up to 30 s for its output to leave, unless a signal
 * comes. This process makes that close, so that it never holds up the loop. */
static void close_slot(struct guard_process *process, int slot)
{
    if (process->fds[slot] >= 0) {
        fd_ops_discard_input(process->fds[slot]);
        setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = CLOSE_LIMIT_US}, NULL);
        close(process->fds[slot]);
        setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
        process->fds[slot] = -1;
    }
}

/* Returns false once the watched process has gone. */
static bool read_assignments(struct guard_process *process)
{
    for (;;) {
        struct assignment assignment;
        union fd_control fd_control;
        struct iovec part = {.iov_base = &assignment, .iov_len = sizeof assignment};
        struct msghdr message = {.msg_iov = &part,
                                 .msg_iovlen = 1,
                                 .msg_control = &fd_control,
                                 .msg_controllen = sizeof fd_control};
        ssize_t length = recvmsg(process->socket_fd, &message, MSG_DONTWAIT);
        if (length <= 0) {
            return length < 0 && (errno == EAGAIN || errno == EINTR);
        }
        close_slot(process, assignment.slot);
        process->lines[assignment.slot] = assignment.lines;
        if (message.msg_controllen > 0) {
            memcpy(&process->fds[assignment.slot], CMSG_DATA(&fd_control.header), sizeof(int));
        }
    }
}

static bool any_armed(const struct guard_process *process)
{
    for (int slot = 0; slot < GUARD_SLOT_COUNT; slot++) {
        if (process->fds[slot] >= 0 && process->shared->slots[slot].armed) {
            return true;
        }
    }
    return false;
}

static bool send_round(const struct guard_process *process, const struct panic *panics)
{
    bool sent = false;
    for (int slot = 0; slot < GUARD_SLOT_COUNT; slot++) {
        const struct panic *panic = &panics[slot];
        if (panic->length > 0 && panic_send(process->fds[slot], panic->bytes, panic->length) >= 0) {
            sent = true;
        }
    }
    return sent;
}

static void unkey(const struct guard_process *process)
{
    struct panic panics[GUARD_SLOT_COUNT] = {0};
    process->shared->trips++; /* First, so that a process that resumes now does not key again. */
    for (int slot = 0; slot < GUARD_SLOT_COUNT; slot++) {
        const struct guard_shared_slot *entry = &process->shared->slots[slot];
        if (process->fds[slot] >= 0 && process->lines[slot] != 0) {
            fd_ops_set_lines(process->fds[slot], process->lines[slot], false);
        } else if (process->fds[slot] >= 0 && entry->armed) {
            panics[slot] = entry->panics[entry->current % 2];
            panic_discard(process->fds[slot]);
        }
    }
    for (int round = 1; send_round(process, panics) && round < PANIC_ROUNDS; round++) {
        poll(NULL, 0, PANIC_GAP_US / US_PER_MS);
    }
}

/* Returns how long it is safe to sleep. Arming renews the heartbeat, so nothing can fall due
 * sooner than HEARTBEAT_LIMIT_US from now, and nobody need wake this process to arm it. */
static int64_t check_heartbeat(struct guard_process *process)
{
    int64_t now_us = clock_now_us();
    bool armed = any_armed(process);
    int64_t beat_us = process->shared->heartbeat_us;
    if (!armed || beat_us == process->tripped_beat_us) {
        return HEARTBEAT_LIMIT_US;
    }
    if (now_us - beat_us < HEARTBEAT_LIMIT_US) {
        return beat_us + HEARTBEAT_LIMIT_US - now_us;
    }
    process->tripped_beat_us = beat_us;
    unkey(process);
    return 0;
}

static void arm_for_death(const struct guard_process *process)
{
    for (int slot = 0; slot < GUARD_SLOT_COUNT; slot++) {
        struct guard_shared_slot *entry = &process->shared->slots[slot];
        entry->armed = entry->armed || entry->armed_for_death;
    }
}

static void on_alarm(int number)
{
    (void)number;
}

/* Also overwrites the arguments, which is where `pkill -f` and `ps` look. */
static void set_process_name(void)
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
    /* A binary search between a score that is refused and one that is allowed. */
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
    set_process_name();
}

_Noreturn void guard_process_run(int socket_fd, struct guard_shared *shared)
{
    detach(socket_fd);
    avoid_oom_killer();
    int alarm_fd = clock_open_wake_alarm();
    struct guard_process process = {.socket_fd = socket_fd, .shared = shared};
    for (int slot = 0; slot < GUARD_SLOT_COUNT; slot++) {
        process.fds[slot] = -1;
    }
    /* The guard's loop. */
    while (read_assignments(&process)) {
        struct pollfd awaited[] = {{.fd = socket_fd, .events = POLLIN},
                                   {.fd = alarm_fd, .events = POLLIN}};
        int64_t sleep_us = check_heartbeat(&process);
        poll(awaited, COUNT_OF(awaited), (int)((sleep_us + US_PER_MS - 1) / US_PER_MS));
        if (awaited[1].revents != 0) {
            clock_clear_wake_alarm(alarm_fd);
        }
    }
    arm_for_death(&process);
    if (any_armed(&process)) {
        unkey(&process);
    }
    for (int slot = 0; slot < GUARD_SLOT_COUNT; slot++) {
        ioctl(process.fds[slot], TIOCNXCL);
        close_slot(&process, slot);
    }
    _exit(0);
}
