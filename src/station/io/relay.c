#include "station/io/relay.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/child.h"
#include "base/file.h"
#include "base/path.h"
#include "base/text.h"
#include "station/io/station_folder.h"

#define PATIENCE_MS ((int)(PROTOCOL_DEAD_US / US_PER_MS))
#define STATION_PATIENCE_MS 8000 /* less than the console's, so that it hears the cause */
#define CHUNK_SIZE 4096
#define STATUS_USAGE 2
#define STATUS_UNREACHABLE 3

struct relay {
    struct hello hello;
    struct buf up; /* from the console; it begins with the hello */
    struct buf down;
    int station_fd;
};

/* Returns false at the end of the input. */
static bool read_some(int fd, struct buf *into)
{
    char bytes[CHUNK_SIZE];
    ssize_t length = read(fd, bytes, sizeof bytes);
    if (length > 0) {
        buf_add(into, bytes, (size_t)length);
    }
    return length > 0 || (length < 0 && (errno == EAGAIN || errno == EINTR));
}

static bool write_some(int fd, struct buf *from)
{
    ssize_t written = write(fd, from->data, from->length);
    if (written > 0) {
        buf_consume(from, (size_t)written);
    }
    return written >= 0 || errno == EAGAIN || errno == EINTR;
}

static bool await_bytes(int fd, struct buf *into, int patience_ms)
{
    return poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, patience_ms) > 0 &&
           read_some(fd, into);
}

static void write_rest(int fd, struct buf *from)
{
    while (from->length > 0 &&
           poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, PATIENCE_MS) > 0 &&
           write_some(fd, from)) {
    }
}

static bool read_hello(struct relay *relay, struct error *error)
{
    struct record frame = {0};
    enum record_result result = RECORD_INCOMPLETE;
    while (result == RECORD_INCOMPLETE && await_bytes(STDIN_FILENO, &relay->up, PATIENCE_MS)) {
        struct codec stream = codec_reader(buf_text(&relay->up), relay->up.length);
        result = record_next(&stream, &frame);
    }
    bool good = result == RECORD_WHOLE && frame.type == MESSAGE_HELLO;
    if (good) {
        protocol_code_hello(&frame.fields, &relay->hello);
    }
    for (size_t i = 0; i < relay->hello.setting_count; i++) {
        good &= protocol_carries_setting(relay->hello.settings[i].name);
    }
    return (good && !frame.fields.bad) ||
           FAIL(error, FAIL_UNREACHABLE,
                "The console's opening did not arrive whole. Check that both ends have the same "
                "release of rigcon, and that nothing started by the login reads its input.");
}

/* The station may be of another release than this program, if that has been replaced since. */
static bool await_greeting(struct relay *relay, struct error *error)
{
    enum greeting_result result = GREETING_AWAITED;
    int version = 0;
    while (result == GREETING_AWAITED &&
           await_bytes(relay->station_fd, &relay->down, STATION_PATIENCE_MS)) {
        result = protocol_take_greeting(&relay->down, &version);
    }
    if (result == GREETING_OTHER_VERSION) {
        return FAIL(error, FAIL_UNREACHABLE,
                    "The running station speaks version %d of the protocol, and the installed "
                    "rigcon version %d. End the station and start it again.",
                    version, PROTOCOL_VERSION);
    }
    return result == GREETING_FOUND ||
           FAIL(error, FAIL_UNREACHABLE,
                "The station does not answer. Check that its rigcon is not suspended.");
}

/* Each value is joined to its flag, so none can be taken for another flag. */
static _Noreturn void become_station(const struct hello *hello, int link_fd, int error_fd)
{
    struct buf words[HELLO_SETTING_LIMIT] = {0};
    const char *argv[HELLO_SETTING_LIMIT + 3] = {"rigcon", "--far-station"};
    for (size_t i = 0; i < hello->setting_count; i++) {
        const struct hello_setting *setting = &hello->settings[i];
        buf_printf(&words[i], "--%s%s%s", setting->name, *setting->value ? "=" : "",
                   setting->value);
        argv[i + 2] = words[i].data;
    }
    struct path program = {""};
    bool is_named = readlink("/proc/self/exe", program.text, sizeof program.text - 1) > 0;
    setsid();
    dup2(link_fd, STDIN_FILENO);
    dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
    dup2(error_fd, STDERR_FILENO);
    if (is_named) {
        execv(program.text, (char *const *)argv);
    }
    execvp(argv[0], (char *const *)argv);
    dprintf(STDERR_FILENO, "Cannot run rigcon: %s.\n", strerror(errno));
    _exit(STATUS_UNREACHABLE);
}

/* The last line that a station has printed before it ended is its reason. */
static void explain_failed_start(pid_t pid, int error_fd, struct error *error)
{
    struct buf said = {0};
    int status = 0;
    while (said.length < MIB && await_bytes(error_fd, &said, 1000)) {
    }
    if (waitpid(pid, &status, WNOHANG) == 0) {
        kill(pid, SIGTERM);
        waitpid(pid, &status, 0);
    }
    const char *lines = said.data ? text_trim(said.data) : "";
    const char *last = strrchr(lines, '\n') ? strrchr(lines, '\n') + 1 : lines;
    bool misused = WIFEXITED(status) && WEXITSTATUS(status) == STATUS_USAGE;
    error_set(error, misused ? FAIL_USAGE : FAIL_UNREACHABLE, "%s",
              *last ? last + (text_starts(last, "rigcon: ") ? strlen("rigcon: ") : 0)
                    : "The station did not start. Try 'rigcon --headless' there to see why.");
    buf_free(&said);
}

/* Such as a command in its config file that has failed. ssh shows it at the console. */
static void pass_on_warnings(int error_fd)
{
    struct buf said = {0};
    await_bytes(error_fd, &said, 0);
    write_rest(STDERR_FILENO, &said);
    buf_free(&said);
}

static bool start_station(struct relay *relay, struct error *error)
{
    int link[2];
    int errors[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, link) != 0 ||
        pipe2(errors, O_CLOEXEC) != 0) {
        return FAIL(error, FAIL_SYSTEM, "Cannot start a station: %s.", strerror(errno));
    }
    relay->station_fd = link[0];
    write_some(link[0], &relay->up);
    pid_t pid = child_fork((const int[]){link[1], errors[1]}, 2);
    if (pid == 0) {
        become_station(&relay->hello, link[1], errors[1]);
    }
    bool started =
        pid > 0 || FAIL(error, FAIL_SYSTEM, "Cannot start a station: %s.", strerror(errno));
    close(link[1]);
    close(errors[1]);
    if (started && !await_greeting(relay, error)) {
        explain_failed_start(pid, errors[0], error);
        started = false;
    }
    pass_on_warnings(errors[0]);
    close(errors[0]);
    return started;
}

static bool reach_station(struct relay *relay, struct error *error)
{
    struct station_listing listing;
    int start_lock = station_folder_begin_start(error);
    if (start_lock < 0) {
        return false;
    }
    bool found = station_folder_pick(&relay->hello, false, &listing, error);
    bool started = !found && error->kind == FAIL_MISSING && relay->hello.may_start &&
                   start_station(relay, error);
    close(start_lock);
    if (!found) {
        error->kind = error->kind == FAIL_USAGE ? FAIL_USAGE : FAIL_UNREACHABLE;
        return started;
    }
    relay->station_fd = station_folder_connect(listing.name, error);
    return relay->station_fd >= 0 && await_greeting(relay, error);
}

/* One direction waits either to read or to write, so the relay holds little, and a direction that
 * is blocked does not hold up the other. */
static struct pollfd next_step(int from, int to, const struct buf *held)
{
    return held->length > 0 ? (struct pollfd){.fd = to, .events = POLLOUT}
                            : (struct pollfd){.fd = from, .events = POLLIN};
}

static bool take_step(int from, int to, struct buf *held)
{
    return (held->length > 0 || read_some(from, held)) &&
           (held->length == 0 || write_some(to, held));
}

static void copy_both_ways(struct relay *relay)
{
    bool going_up = true;
    for (bool going = true; going;) {
        struct pollfd steps[] = {next_step(STDIN_FILENO, relay->station_fd, &relay->up),
                                 next_step(relay->station_fd, STDOUT_FILENO, &relay->down)};
        steps[0].fd = going_up ? steps[0].fd : -1;
        /* Both ends beat far more often than this. */
        going = poll(steps, COUNT_OF(steps), 2 * PATIENCE_MS) != 0;
        if (steps[0].revents && !take_step(STDIN_FILENO, relay->station_fd, &relay->up)) {
            /* The station must learn of it at once, and may yet have last words to pass on. */
            shutdown(relay->station_fd, SHUT_WR);
            going_up = false;
        }
        if (steps[1].revents && !take_step(relay->station_fd, STDOUT_FILENO, &relay->down)) {
            going = false;
        }
    }
}

int relay_run(void)
{
    static struct relay relay = {.station_fd = -1};
    struct error error;
    if (isatty(STDIN_FILENO)) {
        fputs("rigcon: --relay is what --remote runs at the far end. Use --remote HOST.\n", stderr);
        return STATUS_USAGE;
    }
    signal(SIGPIPE, SIG_IGN);
    fcntl(STDIN_FILENO, F_SETFL, fcntl(STDIN_FILENO, F_GETFL) | O_NONBLOCK);
    fcntl(STDOUT_FILENO, F_SETFL, fcntl(STDOUT_FILENO, F_GETFL) | O_NONBLOCK);
    protocol_add_greeting(&relay.down);
    write_rest(STDOUT_FILENO, &relay.down);
    bool reached = read_hello(&relay, &error) && reach_station(&relay, &error);
    if (reached) {
        copy_both_ways(&relay);
    } else {
        buf_truncate(&relay.down, 0);
        protocol_add_goodbye(&relay.down, &error, false);
        write_rest(STDOUT_FILENO, &relay.down);
    }
    buf_free(&relay.up);
    buf_free(&relay.down);
    return reached ? 0 : STATUS_UNREACHABLE;
}
