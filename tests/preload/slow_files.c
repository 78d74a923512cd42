/* Preloaded, this makes a folder behave like a slow disk once the file named by SLOW_FILES_SWITCH
 * exists. Each call on a file under SLOW_FILES_FOLDER then takes a while in a child process. In the
 * program's own process, where it would hold up the loop, it is also noted in the switch file. */
#undef _FORTIFY_SOURCE /* It would define some of these functions inline. */

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { DELAY_US = 3000, BYTES_A_US = 16 };

static pid_t program;

__attribute__((constructor)) static void note_program(void)
{
    program = getpid();
}

static void on_path(const char *function, const char *path, size_t length)
{
    const char *folder = getenv("SLOW_FILES_FOLDER");
    const char *switch_path = getenv("SLOW_FILES_SWITCH");
    if (!folder || !switch_path || strncmp(path, folder, strlen(folder)) != 0) {
        return;
    }
    int cause = errno;
    int fd = (int)syscall(SYS_openat, AT_FDCWD, switch_path, O_WRONLY | O_APPEND);
    if (fd >= 0) {
        if (getpid() == program) {
            dprintf(fd, "%s %s\n", function, path);
        }
        close(fd);
        usleep((useconds_t)(DELAY_US + length / BYTES_A_US));
    }
    errno = cause;
}

static void on_descriptor(const char *function, int fd, size_t length)
{
    char link[32];
    char path[PATH_MAX] = "";
    int cause = errno;
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    if (readlink(link, path, sizeof path - 1) > 0) {
        on_path(function, path, length);
    }
    errno = cause;
}

/* Defines a stand-in that has a name of its own and takes libc's only as a symbol. */
#define SLOW(type, name, parameters, arguments, hook)                                              \
    type slow_##name parameters __asm__(#name);                                                    \
    type slow_##name parameters                                                                    \
    {                                                                                              \
        hook;                                                                                      \
        __typeof__(&slow_##name) real = __extension__(__typeof__(real)) dlsym(RTLD_NEXT, #name);   \
        return real arguments;                                                                     \
    }
#define BY_PATH(type, name, parameters, arguments)                                                 \
    SLOW(type, name, parameters, arguments, on_path(#name, path, 0))
#define BY_FD(type, name, parameters, arguments, length)                                           \
    SLOW(type, name, parameters, arguments, on_descriptor(#name, fd, length))

BY_PATH(int, open, (const char *path, int flags, mode_t mode), (path, flags, mode))
BY_PATH(int, __open_2, (const char *path, int flags), (path, flags))
BY_PATH(FILE *, fopen, (const char *path, const char *mode), (path, mode))
BY_PATH(DIR *, opendir, (const char *path), (path))
BY_PATH(int, stat, (const char *path, struct stat *status), (path, status))
BY_PATH(int, access, (const char *path, int mode), (path, mode))
BY_PATH(int, mkdir, (const char *path, mode_t mode), (path, mode))
BY_PATH(int, mkostemp, (char *path, int flags), (path, flags))
BY_PATH(int, rename, (const char *path, const char *to), (path, to))
BY_PATH(int, unlink, (const char *path), (path))
BY_FD(ssize_t, read, (int fd, void *bytes, size_t length), (fd, bytes, length), length)
BY_FD(ssize_t, write, (int fd, const void *bytes, size_t length), (fd, bytes, length), length)
BY_FD(int, flock, (int fd, int operation), (fd, operation), 0)
BY_FD(int, fsync, (int fd), (fd), 0)
BY_FD(int, fdatasync, (int fd), (fd), 0)
