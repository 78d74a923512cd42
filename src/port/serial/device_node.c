#include "port/serial/device_node.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <linux/major.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

#include "base/path.h"
#include "base/text.h"

#define LIST_REMEDY "`rigcon --list-ports` shows the serial ports."

/* Reads the file itself, because getgrgid may ask a server and so hold up the loop. */
static void name_group(gid_t id, char *name, size_t size)
{
    text_format(name, size, "%u", (unsigned)id);
    FILE *file = fopen("/etc/group", "re");
    if (!file) {
        return;
    }
    for (const struct group *group = fgetgrent(file); group; group = fgetgrent(file)) {
        if (group->gr_gid == id) {
            text_copy(name, size, group->gr_name);
            break;
        }
    }
    fclose(file);
}

static bool permission_error(const struct device_node *node, struct error *error)
{
    const mode_t group_access = S_IRGRP | S_IWGRP;
    if (node->status.st_gid == 0 || (node->status.st_mode & group_access) != group_access) {
        return FAIL(error, FAIL_UNREACHABLE,
                    "No permission to open %s. Have its owner give a group of yours access; for "
                    "serial ports that is usually dialout.",
                    node->name);
    }
    char group[64];
    name_group(node->status.st_gid, group, sizeof group);
    return FAIL(error, FAIL_UNREACHABLE,
                "No permission to open %s. Join its group with `sudo usermod -aG %s $USER`, then "
                "log in again.",
                node->name, group);
}

bool device_node_error(const struct device_node *node, int cause, struct error *error)
{
    switch (cause) {
    case ENOENT:
    case ENOTDIR:
    case ENODEV:
    case ENXIO:
        return FAIL(error, FAIL_UNREACHABLE,
                    "There is no port %s. Check that the adapter is plugged in; " LIST_REMEDY,
                    node->name);
    case EACCES:
    case EPERM:
        return permission_error(node, error);
    case EBUSY:
    case EWOULDBLOCK:
        return FAIL(error, FAIL_BUSY,
                    "%s is busy: another program has it open. Close that program, or share the "
                    "radio from one rigcon with --listen.",
                    node->name);
    case ENOTTY:
    case EINVAL:
        return FAIL(error, FAIL_UNREACHABLE, "%s is not a serial port. " LIST_REMEDY, node->name);
    default:
        return FAIL(error, FAIL_UNREACHABLE, "Cannot open %s: %s. " LIST_REMEDY, node->name,
                    strerror(cause));
    }
}

bool device_node_find(struct device_node *node, const char *name, struct error *error)
{
    *node = (struct device_node){.name = name};
    if (!realpath(path_expand(name).text, node->path) || stat(node->path, &node->status) != 0) {
        return device_node_error(node, errno, error);
    }
    return S_ISCHR(node->status.st_mode) || device_node_error(node, ENOTTY, error);
}

bool device_node_is_pty(const struct device_node *node)
{
    unsigned kind = major(node->status.st_rdev);
    return kind >= UNIX98_PTY_SLAVE_MAJOR && kind < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

static bool listed_as_locked(const struct device_node *node)
{
    FILE *file = fopen("/proc/locks", "re");
    if (!file) {
        return false;
    }
    char inode[64];
    text_format(inode, sizeof inode, " %02x:%02x:%ju ", major(node->status.st_dev),
                minor(node->status.st_dev), (uintmax_t)node->status.st_ino);
    bool locked = false;
    char line[256];
    while (!locked && fgets(line, sizeof line, file)) {
        locked = strstr(line, "FLOCK") && strstr(line, inode);
    }
    fclose(file);
    return locked;
}

static bool lock_unless_own_terminal(const struct device_node *node, int fd, struct error *error)
{
    if (tcgetsid(fd) >= 0) {
        return FAIL(error, FAIL_UNREACHABLE,
                    "%s is the terminal that rigcon runs on, not a radio's port. " LIST_REMEDY,
                    node->name);
    }
    return flock(fd, LOCK_EX | LOCK_NB) == 0 || device_node_error(node, errno, error);
}

int device_node_lock(const struct device_node *node, bool has_lines, struct error *error)
{
    /* Every open raises DTR and RTS, which may key another program's transmitter. TIOCEXCL keeps
     * other users out, but not root, who must look before opening. */
    if (has_lines && geteuid() == 0 && listed_as_locked(node)) {
        device_node_error(node, EBUSY, error);
        return -1;
    }
    int fd = open(node->path, O_RDWR | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (fd < 0) {
        device_node_error(node, errno, error);
    } else if (!lock_unless_own_terminal(node, fd, error)) {
        close(fd);
        fd = -1;
    }
    return fd;
}
