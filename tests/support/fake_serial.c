#include "support/check.h"

#include "support/fake_serial.h"

#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/path.h"
#include "base/text.h"

#define LIBRARY BUILD_DIR "/tests/preload/fake_serial.so"
#define WAIT_LIMIT_US (20 * US_PER_S)

static char home[64];
static pid_t home_owner;

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *where)
{
    (void)status;
    (void)kind;
    (void)where;
    return remove(path);
}

static void remove_home(void)
{
    if (getpid() == home_owner) {
        nftw(home, remove_one, 16, FTW_DEPTH | FTW_PHYS);
    }
}

/* Changes how long the preloaded processes take the computer to have slept. */
static void add_sleep(int64_t duration_us)
{
    struct path path;
    text_format(path.text, sizeof path.text, "%s/asleep", home);
    int fd = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    assert_int_equal(ftruncate(fd, sizeof(int64_t)), 0);
    _Atomic int64_t *asleep_us =
        mmap(NULL, sizeof *asleep_us, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    assert_true(asleep_us != MAP_FAILED);
    *asleep_us += duration_us;
    munmap((void *)asleep_us, sizeof *asleep_us);
    close(fd);
}

void fake_serial_sleep(int64_t duration_us)
{
    fake_serial_home();
    add_sleep(duration_us);
}

const char *fake_serial_home(void)
{
    if (home[0] == '\0') {
        text_copy(home, sizeof home, "/tmp/rigcon-serial-XXXXXX");
        assert_non_null(mkdtemp(home));
        home_owner = getpid();
        atexit(remove_home);
        add_sleep(0);
    }
    return home;
}

const char *const *fake_serial_environment(void)
{
    static char home_setting[128];
    static char sanitizer_setting[512];
    static const char *const settings[] = {"LD_PRELOAD=" LIBRARY, home_setting, sanitizer_setting,
                                           NULL};
    const char *options = getenv("ASAN_OPTIONS");
    text_format(home_setting, sizeof home_setting, FAKE_HOME_VARIABLE "=%s", fake_serial_home());
    text_format(sanitizer_setting, sizeof sanitizer_setting,
                "ASAN_OPTIONS=verify_asan_link_order=0:%s", options ? options : "");
    return settings;
}

void fake_serial_preload_self(char **argv)
{
    const char *inherited = getenv(FAKE_HOME_VARIABLE);
    if (inherited) {
        text_copy(home, sizeof home, inherited);
        home_owner = getpid();
        atexit(remove_home);
        return;
    }
    for (const char *const *setting = fake_serial_environment(); *setting; setting++) {
        putenv((char *)*setting);
    }
    execv(argv[0], argv);
    abort();
}

static struct path in_home(const char *prefix, int number)
{
    struct path path;
    text_format(path.text, sizeof path.text, "%s/%s%d", fake_serial_home(), prefix, number);
    return path;
}

static void make_link(const char *target, const char *path)
{
    struct error error;
    assert_true(file_make_parents(path, &error));
    assert_int_equal(symlink(target, path), 0);
}

void fake_serial_set_attribute(const struct fake_serial *fake, const char *name, const char *value)
{
    struct path path;
    struct error error;
    text_format(path.text, sizeof path.text, "%s/%s",
                in_home("sys/adapter", fake->serial_number).text, name);
    assert_true(file_make_parents(path.text, &error));
    FILE *file = fopen(path.text, "we");
    assert_non_null(file);
    fprintf(file, "%s\n", value);
    fclose(file);
}

/* As Linux lays it out: a USB device, its interface, and the port. */
static void describe(const struct fake_serial *fake)
{
    char text[PATH_MAX];
    text_format(text, sizeof text, "FAKE%d", fake->serial_number);
    fake_serial_set_attribute(fake, "serial", text);
    text_format(text, sizeof text, "1.%d", fake->serial_number);
    fake_serial_set_attribute(fake, "devpath", text);
    fake_serial_set_attribute(fake, "busnum", "1");
    fake_serial_set_attribute(fake, "idVendor", "0403");
    fake_serial_set_attribute(fake, "idProduct", "6001");
    fake_serial_set_attribute(fake, "interface/bInterfaceNumber", "00");
    text_format(text, sizeof text, "%s/interface/port/device",
                in_home("sys/adapter", fake->serial_number).text);
    make_link(".", text);
}

static void set_name(struct fake_serial *fake, const char *path)
{
    text_copy(fake->path, sizeof fake->path, path);
    text_format(fake->dtr, sizeof fake->dtr, "%s:dtr", fake->path);
    text_format(fake->rts, sizeof fake->rts, "%s:rts", fake->path);
}

void fake_serial_swap_names(struct fake_serial *one, struct fake_serial *other)
{
    const struct fake_serial before = *one;
    assert_true(one->number < 0 && other->number < 0);
    set_name(one, other->path);
    set_name(other, before.path);
}

static void start(struct fake_serial *fake)
{
    static int made;
    *fake = (struct fake_serial){.master_fd = -1, .number = -1, .serial_number = made++};
    set_name(fake, in_home("usb-Fake_0:", fake->serial_number).text);
    describe(fake);
    int fd = open(in_home("adapter-", fake->serial_number).text, O_RDWR | O_CREAT, 0600);
    assert_int_equal(ftruncate(fd, sizeof *fake->record), 0);
    fake->record = mmap(NULL, sizeof *fake->record, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    assert_true(fake->record != MAP_FAILED);
    close(fd);
}

void fake_serial_plug(struct fake_serial *fake, const char *device)
{
    struct stat status;
    assert_int_equal(stat(device, &status), 0);
    fake->number = (int)minor(status.st_rdev);
    unlink(in_home("record-", fake->number).text); /* A test that failed may have left these. */
    unlink(in_home("sys/class/tty/pts/", fake->number).text);
    make_link(in_home("adapter-", fake->serial_number).text, in_home("record-", fake->number).text);
    char port[64];
    text_format(port, sizeof port, "../../../adapter%d/interface/port", fake->serial_number);
    make_link(port, in_home("sys/class/tty/pts/", fake->number).text);
    make_link(device, fake->path);
}

void fake_serial_create(struct fake_serial *fake)
{
    start(fake);
    fake_serial_replug(fake);
}

void fake_serial_adopt(struct fake_serial *fake, const char *link)
{
    start(fake);
    fake_serial_plug(fake, link);
}

void fake_serial_replug(struct fake_serial *fake)
{
    fake->master_fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    assert_int_equal(unlockpt(fake->master_fd), 0);
    fake_serial_plug(fake, ptsname(fake->master_fd));
}

void fake_serial_unplug(struct fake_serial *fake)
{
    unlink(fake->path);
    unlink(in_home("sys/class/tty/pts/", fake->number).text);
    unlink(in_home("record-", fake->number).text);
    if (fake->master_fd >= 0) {
        close(fake->master_fd);
    }
    fake->master_fd = -1;
    fake->number = -1;
    fake_record_change(fake->record, 0, TIOCM_DTR | TIOCM_RTS, false);
}

void fake_serial_hold_cts_low(struct fake_serial *fake)
{
    fake->record->cts_low = true;
    fake->record->cts_changes++;
}

void fake_serial_raise_cts(struct fake_serial *fake)
{
    fake->record->cts_low = false;
    fake->record->cts_changes++;
    unsigned length = atomic_exchange(&fake->record->fifo_length, 0);
    if (length > 0) {
        int fd = openat(AT_FDCWD, fake->path,
                        O_WRONLY | O_NOCTTY); /* The preloaded library does not intercept openat. */
        assert_true(file_write_all(fd, fake->record->fifo, length));
        close(fd);
    }
}

bool fake_serial_asserted(const struct fake_serial *fake, int line)
{
    return (fake->record->lines & line) != 0;
}

size_t fake_serial_edges(const struct fake_serial *fake, int line, struct fake_edge *edges,
                         size_t capacity)
{
    size_t count = 0;
    for (size_t i = 0; i < FAKE_EDGE_LIMIT && fake->record->changes[i].at_us != 0; i++) {
        const struct fake_change *change = &fake->record->changes[i];
        bool asserted = (change->after & line) != 0;
        bool changed = ((change->before ^ change->after) & line) != 0;
        if (changed && !change->by_open && asserted == (count % 2 == 0)) {
            if (count < capacity) {
                edges[count] = (struct fake_edge){.at_us = change->at_us, .asserted = asserted};
            }
            count++;
        }
    }
    return count;
}

static bool is_left(const struct fake_serial *fake, int line, bool asserted)
{
    return asserted ? fake_serial_edges(fake, line, NULL, 0) % 2 == 1
                    : !fake_serial_asserted(fake, line);
}

void fake_serial_await(const struct fake_serial *fake, int line, bool asserted)
{
    int64_t limit_us = clock_now_us() + WAIT_LIMIT_US;
    while (!is_left(fake, line, asserted)) {
        if (clock_now_us() > limit_us) {
            fail_msg("%s was not %s", line == TIOCM_DTR ? "DTR" : "RTS",
                     asserted ? "asserted" : "dropped");
        }
        poll(NULL, 0, 1);
    }
}

void fake_serial_destroy(struct fake_serial *fake)
{
    if (fake->number >= 0) {
        fake_serial_unplug(fake);
    }
    munmap(fake->record, sizeof *fake->record);
    unlink(in_home("adapter-", fake->serial_number).text);
}
