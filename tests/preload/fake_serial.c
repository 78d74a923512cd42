/* Preloaded, this makes chosen pseudo-terminals pass for serial ports, so that libserialport opens
 * them. As Linux does, it raises DTR and RTS on every open. Unlike Linux it leaves them alone on
 * the last close, so a line that is found low was dropped by the program. The machine's own ports
 * are hidden. As a USB adapter does, it keeps what is written while CTS is low, flush or no flush.
 * It can also make the computer seem to have slept. tests/support/fake_serial.h is the other side.
 */
#undef _FORTIFY_SOURCE /* It would define some of these functions inline. */

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <limits.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

#include "../support/fake_serial_record.h"

/* Each stand-in has a name of its own and takes libc's only as a symbol. */
#define STANDS_IN_FOR(name) __asm__(#name)
#define NEXT(function, name) (__extension__(__typeof__(&(function))) dlsym(RTLD_NEXT, name))

int fake_lxstat(int version, const char *path, struct stat *status) STANDS_IN_FOR(__lxstat);
int fake_lstat(const char *path, struct stat *status) STANDS_IN_FOR(lstat);
int fake_lstat64(const char *path, struct stat *status) STANDS_IN_FOR(lstat64);
ssize_t fake_readlink(const char *path, char *out, size_t size) STANDS_IN_FOR(readlink);
DIR *fake_opendir(const char *path) STANDS_IN_FOR(opendir);
FILE *fake_fopen(const char *path, const char *mode) STANDS_IN_FOR(fopen);
FILE *fake_fopen64(const char *path, const char *mode) STANDS_IN_FOR(fopen64);
int fake_open(const char *path, int flags, mode_t mode) STANDS_IN_FOR(open);
int fake_open64(const char *path, int flags, mode_t mode) STANDS_IN_FOR(open64);
int fake_open_2(const char *path, int flags) STANDS_IN_FOR(__open_2);
int fake_open64_2(const char *path, int flags) STANDS_IN_FOR(__open64_2);
int fake_ioctl(int fd, unsigned long request, void *argument) STANDS_IN_FOR(ioctl);
int fake_tcsetattr(int fd, int when, const struct termios *modes) STANDS_IN_FOR(tcsetattr);
ssize_t fake_write(int fd, const void *bytes, size_t length) STANDS_IN_FOR(write);
int fake_clock_gettime(clockid_t which, struct timespec *now) STANDS_IN_FOR(clock_gettime);
enum sp_return fake_sp_open(struct sp_port *port, enum sp_mode mode) STANDS_IN_FOR(sp_open);

static const char *divert(const char *path, char diverted[PATH_MAX])
{
    static const char *const folders[] = {"/sys/class/tty", "/dev/serial/by-id"};
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        if (strncmp(path, folders[i], strlen(folders[i])) == 0 && getenv(FAKE_HOME_VARIABLE)) {
            snprintf(diverted, PATH_MAX, "%s%s", getenv(FAKE_HOME_VARIABLE), path);
            return diverted;
        }
    }
    return path;
}

/* Returns NULL unless `fd` is a fake device that is plugged in. */
static struct fake_record *map_record(int fd)
{
    int cause = errno;
    struct stat status;
    void *record = MAP_FAILED;
    if (fstat(fd, &status) == 0 && S_ISCHR(status.st_mode) &&
        major(status.st_rdev) == UNIX98_PTY_SLAVE_MAJOR && getenv(FAKE_HOME_VARIABLE)) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/record-%u", getenv(FAKE_HOME_VARIABLE),
                 minor(status.st_rdev));
        int file = openat(AT_FDCWD, path, O_RDWR | O_CLOEXEC);
        if (file >= 0) {
            record =
                mmap(NULL, sizeof(struct fake_record), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
            close(file);
        }
    }
    errno = cause;
    return record == MAP_FAILED ? NULL : record;
}

int fake_lstat(const char *path, struct stat *status)
{
    char diverted[PATH_MAX];
    return fstatat(AT_FDCWD, divert(path, diverted), status, AT_SYMLINK_NOFOLLOW);
}

int fake_lstat64(const char *path, struct stat *status)
{
    char diverted[PATH_MAX];
    return NEXT(fake_lstat64, "lstat64")(divert(path, diverted), status);
}

int fake_lxstat(int version, const char *path, struct stat *status)
{
    (void)version;
    return fake_lstat(path, status);
}

ssize_t fake_readlink(const char *path, char *out, size_t size)
{
    char diverted[PATH_MAX];
    return readlinkat(AT_FDCWD, divert(path, diverted), out, size);
}

DIR *fake_opendir(const char *path)
{
    char diverted[PATH_MAX];
    return NEXT(fake_opendir, "opendir")(divert(path, diverted));
}

FILE *fake_fopen(const char *path, const char *mode)
{
    char diverted[PATH_MAX];
    return NEXT(fake_fopen, "fopen")(divert(path, diverted), mode);
}

FILE *fake_fopen64(const char *path, const char *mode)
{
    char diverted[PATH_MAX];
    return NEXT(fake_fopen64, "fopen64")(divert(path, diverted), mode);
}

int fake_open(const char *path, int flags, mode_t mode)
{
    int fd = openat(AT_FDCWD, path, flags, mode);
    struct fake_record *record = fd >= 0 ? map_record(fd) : NULL;
    if (record) {
        record->opens++;
        fake_record_change(record, TIOCM_DTR | TIOCM_RTS, 0, true);
        munmap(record, sizeof *record);
    }
    return fd;
}

int fake_open64(const char *path, int flags, mode_t mode)
{
    return fake_open(path, flags | O_LARGEFILE, mode);
}

int fake_open_2(const char *path, int flags)
{
    return fake_open(path, flags, 0);
}

int fake_open64_2(const char *path, int flags)
{
    return fake_open64(path, flags, 0);
}

static bool emulate(struct fake_record *record, unsigned long request, void *argument)
{
    int *lines = argument;
    switch (request) {
    case TIOCGICOUNT:
        *(struct serial_icounter_struct *)argument = (struct serial_icounter_struct){
            .cts = record->counts_nothing ? 0 : record->cts_changes};
        return true;
    case TIOCGSERIAL:
        *(struct serial_struct *)argument = (struct serial_struct){.flags = record->serial_flags};
        return true;
    case TIOCSSERIAL:
        record->serial_flags = ((const struct serial_struct *)argument)->flags;
        return true;
    case TIOCMGET:
        record->line_reads++;
        *lines = (record->reads_low ? 0 : record->lines) | (record->cts_low ? 0 : TIOCM_CTS);
        return true;
    case TIOCMBIS:
        fake_record_change(record, *lines, 0, false);
        return true;
    case TIOCMBIC:
        fake_record_change(record, 0, *lines, false);
        return true;
    case TIOCMSET:
        fake_record_change(record, *lines, ~*lines, false);
        return true;
    case TIOCEXCL: /* On a pseudo-terminal it would outlast the last close. */
    case TIOCNXCL:
        record->exclusive = request == TIOCEXCL;
        return true;
    default:
        return false;
    }
}

int fake_ioctl(int fd, unsigned long request, void *argument)
{
    struct fake_record *record = map_record(fd);
    bool emulated = false;
    if (record) {
        record->ioctls++;
        emulated = emulate(record, request, argument);
        munmap(record, sizeof *record);
    }
    return emulated ? 0 : (int)syscall(SYS_ioctl, fd, request, argument);
}

ssize_t fake_write(int fd, const void *bytes, size_t length)
{
    struct fake_record *record = map_record(fd);
    struct termios modes;
    bool held =
        record && record->cts_low && tcgetattr(fd, &modes) == 0 && (modes.c_cflag & CRTSCTS);
    if (held && record->fifo_length + length <= sizeof record->fifo) {
        memcpy(record->fifo + record->fifo_length, bytes, length);
        record->fifo_length += (unsigned)length;
    }
    if (record) {
        munmap(record, sizeof *record);
    }
    return held ? (ssize_t)length : syscall(SYS_write, fd, bytes, length);
}

/* Turning RTS/CTS off lets out what it held back. */
int fake_tcsetattr(int fd, int when, const struct termios *modes)
{
    int result = NEXT(fake_tcsetattr, "tcsetattr")(fd, when, modes);
    struct fake_record *record = map_record(fd);
    if (record) {
        unsigned length = modes->c_cflag & CRTSCTS ? 0 : atomic_exchange(&record->fifo_length, 0);
        if (length > 0) {
            syscall(SYS_write, fd, record->fifo, length);
        }
        munmap(record, sizeof *record);
    }
    return result;
}

static int64_t read_asleep_us(void)
{
    static const _Atomic int64_t *asleep_us;
    if (!asleep_us && getenv(FAKE_HOME_VARIABLE)) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/asleep", getenv(FAKE_HOME_VARIABLE));
        int file = openat(AT_FDCWD, path, O_RDONLY | O_CLOEXEC);
        if (file >= 0) {
            void *mapped = mmap(NULL, sizeof *asleep_us, PROT_READ, MAP_SHARED, file, 0);
            asleep_us = mapped == MAP_FAILED ? NULL : mapped;
            close(file);
        }
    }
    return asleep_us ? *asleep_us : 0;
}

int fake_clock_gettime(clockid_t which, struct timespec *now)
{
    int result = (int)syscall(SYS_clock_gettime, which, now);
    if (which == CLOCK_BOOTTIME) {
        int64_t ns = now->tv_nsec + read_asleep_us() * 1000;
        now->tv_sec += ns / 1000000000;
        now->tv_nsec = ns % 1000000000;
    }
    return result;
}

enum sp_return fake_sp_open(struct sp_port *port, enum sp_mode mode)
{
    enum sp_return result = NEXT(fake_sp_open, "sp_open")(port, mode);
    int fd = -1;
    if (result == SP_OK && getenv(FAKE_LOCKING_VARIABLE)) {
        NEXT(sp_get_port_handle, "sp_get_port_handle")(port, &fd);
        return flock(fd, LOCK_EX | LOCK_NB) == 0 ? SP_OK : SP_ERR_FAIL;
    }
    return result;
}
