#include "support/check.h"

#include "support/stations.h"

#include <errno.h>
#include <glob.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "support/family.h"
#include "support/process.h"
#include "support/scratch.h"

static bool is_listened_on(const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    text_copy(address.sun_path, sizeof address.sun_path, path);
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    assert_true(fd >= 0);
    bool listened =
        connect(fd, (const struct sockaddr *)&address, sizeof address) == 0 || errno == EAGAIN;
    close(fd);
    return listened;
}

/* A killed station leaves its files, and their number may since have gone to another process. */
static pid_t owner_of(const char *socket_path)
{
    int stem = (int)(strlen(socket_path) - strlen(".socket"));
    struct buf lock = {0};
    struct error error;
    pid_t pid = 0;
    if (file_read(scratch_text("%.*s.lock", stem, socket_path), 1, &lock, &error)) {
        const char *line = strstr(scratch_text("\n%s", buf_text(&lock)), "\npid ");
        pid = line ? (pid_t)strtol(line + strlen("\npid "), NULL, 10) : 0;
    }
    buf_free(&lock);
    bool running = pid > 1 && pid != getpid() && family_is_alive(pid);
    return running && is_listened_on(socket_path) ? pid : 0;
}

pid_t stations_find(const char *home)
{
    glob_t found = {0};
    pid_t pid = 0;
    glob(scratch_path(scratch_text("%s/run/rigcon/*.socket", home)), 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc && pid == 0; i++) {
        pid = owner_of(found.gl_pathv[i]);
    }
    globfree(&found);
    return pid;
}

pid_t stations_need(const char *home)
{
    pid_t pid = stations_find(home);
    assert_true(pid > 0);
    return pid;
}

static void end(pid_t pid)
{
    if (pid != 0) {
        kill(pid, SIGKILL);
        family_await_end(pid);
    }
}

void stations_end_all(void)
{
    static const char *const homes[] = {".", "far"};
    for (size_t i = 0; i < COUNT_OF(homes); i++) {
        for (pid_t station; (station = stations_find(homes[i])) != 0;) {
            pid_t guard = family_find(station, "tx-guard");
            end(station);
            end(guard);
        }
    }
}

/* Its input ends when the test program does. A teardown kills it before that. */
static void outlast_program(const void *context)
{
    (void)context;
    char byte = 0;
    prctl(PR_SET_PDEATHSIG, 0);
    if (read(STDIN_FILENO, &byte, 1) == 0) {
        stations_end_all();
    }
}

void stations_end_with_program(void)
{
    process_fork(outlast_program, NULL);
}
