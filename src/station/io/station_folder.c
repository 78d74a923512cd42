#include "station/io/station_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/file.h"
#include "base/path.h"
#include "base/text.h"

#define LISTING_LIMIT 64
#define LOCK_ENDING ".lock"
#define SOCKET_ENDING ".socket"
#define FAR_STEM "@far" /* no station can have this name */

struct file_name {
    char text[STATION_NAME_SIZE + 8];
};

static struct file_name file_name(const char *stem, const char *ending)
{
    struct file_name name;
    text_format(name.text, sizeof name.text, "%s%s", stem, ending);
    return name;
}

bool station_folder_check_name(const char *name, struct error *error)
{
    bool good = (text_is_letter(*name) || text_is_digit(*name)) && strlen(name) < STATION_NAME_SIZE;
    for (const char *at = name; good && *at; at++) {
        good = text_is_letter(*at) || text_is_digit(*at) || strchr("._-", *at);
    }
    return good || FAIL(error, FAIL_INVALID,
                        "'%.60s' is not a name for a station. Use up to %d letters, digits and "
                        ". _ -, and begin with a letter or digit.",
                        name, STATION_NAME_SIZE - 1);
}

/* Whoever can write to the folder can pose as a station, so it must be the user's alone. */
static int open_folder(struct error *error)
{
    struct path path = path_runtime_folder();
    struct stat status;
    bool exists = mkdir(path.text, S_IRWXU) == 0 || errno == EEXIST;
    int fd = exists ? open(path.text, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC) : -1;
    if (fd < 0) {
        error_set(error, FAIL_SYSTEM,
                  "Cannot use the folder %s: %s. Set XDG_RUNTIME_DIR to a folder of your own.",
                  path.text, strerror(errno));
    } else if (fstat(fd, &status) != 0 || status.st_uid != geteuid() ||
               (status.st_mode & (S_IRWXG | S_IRWXO))) {
        error_set(error, FAIL_SYSTEM,
                  "The folder %s is not yours alone. Remove it, or give it mode 700.", path.text);
        close(fd);
        fd = -1;
    }
    return fd;
}

/* A socket's path is short, so a long folder is named by its descriptor. */
static struct sockaddr_un socket_address(int folder_fd, const char *stem)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    struct file_name name = file_name(stem, SOCKET_ENDING);
    if (!text_format(address.sun_path, sizeof address.sun_path, "%s/%s", path_runtime_folder().text,
                     name.text)) {
        text_format(address.sun_path, sizeof address.sun_path, "/proc/self/fd/%d/%s", folder_fd,
                    name.text);
    }
    return address;
}

static bool is_own_user(int fd)
{
    struct ucred peer;
    socklen_t length = sizeof peer;
    return getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &length) == 0 && peer.uid == geteuid();
}

/* Returns -1, with errno EAGAIN if the name is taken. */
static int take_lock(int folder_fd, const char *stem)
{
    struct flock lock = {.l_type = F_WRLCK};
    struct stat status;
    int fd = openat(folder_fd, file_name(stem, LOCK_ENDING).text,
                    O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, S_IRUSR | S_IWUSR);
    /* A file without a name was removed by its last owner while this waited for it. */
    if (fd >= 0 && (fcntl(fd, F_OFD_SETLK, &lock) != 0 || fstat(fd, &status) != 0 ||
                    status.st_nlink == 0 || ftruncate(fd, 0) != 0)) {
        close(fd);
        errno = EAGAIN;
        return -1;
    }
    return fd;
}

static bool take_name(struct station_claim *claim, const char *wanted, bool exact,
                      struct error *error)
{
    text_copy(claim->stem, sizeof claim->stem, wanted);
    for (int number = 2; (claim->lock_fd = take_lock(claim->folder_fd, claim->stem)) < 0;
         number++) {
        if (errno != EAGAIN) {
            file_error(error, "write to", path_runtime_folder().text, errno);
            return false;
        }
        if (exact || number > LISTING_LIMIT) {
            return FAIL(error, FAIL_BUSY,
                        "A station named '%s' is running already. Attach to it with --attach, or "
                        "give another name with --station.",
                        wanted);
        }
        text_format(claim->stem, sizeof claim->stem, "%s-%d", wanted, number);
    }
    return true;
}

static bool start_listening(struct station_claim *claim)
{
    struct sockaddr_un address = socket_address(claim->folder_fd, claim->stem);
    unlinkat(claim->folder_fd, file_name(claim->stem, SOCKET_ENDING).text, 0);
    claim->socket_fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    return claim->socket_fd >= 0 &&
           bind(claim->socket_fd, (const struct sockaddr *)&address, sizeof address) == 0 &&
           listen(claim->socket_fd, CONSOLE_LIMIT) == 0;
}

static bool describe(const struct station_claim *claim, const struct station_listing *listing)
{
    struct buf text = {0};
    buf_printf(&text, "name %s\nradio %s\nsimulated %s\nhost %s\npid %ld\nport ", listing->name,
               listing->radio, listing->simulated ? "yes" : "no", listing->host, (long)getpid());
    text_add_safe(&text, listing->port, false);
    buf_add_char(&text, '\n');
    bool written = file_write_all(claim->lock_fd, text.data, text.length);
    buf_free(&text);
    return written;
}

bool station_folder_claim(struct station_claim *claim, struct station_listing *listing, bool exact,
                          struct error *error)
{
    bool is_far = listing->host[0] != '\0';
    *claim = (struct station_claim){.folder_fd = open_folder(error), .socket_fd = -1};
    if (claim->folder_fd < 0) {
        return false;
    }
    if (!take_name(claim, is_far ? FAR_STEM : listing->name, exact, error)) {
        close(claim->folder_fd);
        return false;
    }
    claim->held = true;
    if (!is_far) {
        text_copy(listing->name, sizeof listing->name, claim->stem);
    }
    if ((is_far || start_listening(claim)) && describe(claim, listing)) {
        return true;
    }
    file_error(error, "write to", path_runtime_folder().text, errno);
    station_folder_release(claim);
    return false;
}

void station_folder_release(struct station_claim *claim)
{
    if (!claim->held) {
        return;
    }
    if (claim->socket_fd >= 0) {
        unlinkat(claim->folder_fd, file_name(claim->stem, SOCKET_ENDING).text, 0);
        close(claim->socket_fd);
    }
    unlinkat(claim->folder_fd, file_name(claim->stem, LOCK_ENDING).text, 0);
    close(claim->lock_fd);
    close(claim->folder_fd);
    claim->held = false;
}

static void take_line(struct station_listing *listing, char *line)
{
    char *value = strchrnul(line, ' ');
    if (*value) {
        *value++ = '\0';
    }
    if (text_equal(line, "name")) {
        text_copy(listing->name, sizeof listing->name, value);
    } else if (text_equal(line, "radio")) {
        text_copy(listing->radio, sizeof listing->radio, value);
    } else if (text_equal(line, "port")) {
        text_copy(listing->port, sizeof listing->port, value);
    } else if (text_equal(line, "host")) {
        text_copy(listing->host, sizeof listing->host, value);
    } else if (text_equal(line, "simulated")) {
        listing->simulated = text_equal(value, "yes");
    }
}

static bool read_listing(int folder_fd, const char *file, struct station_listing *listing)
{
    const char *ending = strrchr(file, '.');
    if (!ending || strcmp(ending, LOCK_ENDING) != 0) {
        return false;
    }
    int fd = openat(folder_fd, file, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0) {
        return false;
    }
    struct flock lock = {.l_type = F_RDLCK};
    char text[1024] = "";
    bool live = fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK &&
                read(fd, text, sizeof text - 1) > 0;
    close(fd);
    *listing = (struct station_listing){0};
    for (char *rest = text, *line = NULL; live && (line = text_next_line(&rest));) {
        take_line(listing, line);
    }
    return live;
}

static int compare_listings(const void *first, const void *second)
{
    const struct station_listing *a = first;
    const struct station_listing *b = second;
    int by_host = strcmp(a->host, b->host);
    return by_host ? by_host : strcmp(a->name, b->name);
}

/* In order, those of this machine first. It closes the descriptor. */
static size_t list_stations(int folder_fd, struct station_listing *listings)
{
    size_t count = 0;
    DIR *folder = fdopendir(folder_fd);
    if (!folder) {
        close(folder_fd);
        return 0;
    }
    for (const struct dirent *entry = NULL; count < LISTING_LIMIT && (entry = readdir(folder));) {
        count += read_listing(folder_fd, entry->d_name, &listings[count]);
    }
    closedir(folder);
    qsort(listings, count, sizeof *listings, compare_listings);
    return count;
}

static bool is_same_port(const char *name, const struct station_listing *listing)
{
    struct stat first;
    struct stat second;
    return strcmp(name, listing->port) == 0 ||
           (!*listing->host && stat(name, &first) == 0 && stat(listing->port, &second) == 0 &&
            S_ISCHR(first.st_mode) && first.st_rdev == second.st_rdev);
}

static bool has_radio_asked_for(const struct station_listing *listing, const struct hello *hello)
{
    const char *radio = protocol_setting(hello, "radio");
    const char *port = protocol_setting(hello, "port");
    return (!radio || text_equal(radio, listing->radio)) &&
           (!port || is_same_port(port, listing)) &&
           (!protocol_setting(hello, "demo") || listing->simulated);
}

static void add_description(struct buf *out, const struct station_listing *listing)
{
    buf_printf(out, "%s'%s' (%s, %s%s%s)", out->length ? ", " : "", listing->name, listing->radio,
               listing->simulated ? "simulated" : listing->port, *listing->host ? ", on " : "",
               listing->host);
}

static bool explain(const struct station_listing *listings, size_t count, size_t fitting,
                    bool name_is_taken, struct error *error)
{
    struct buf all = {0};
    for (size_t i = 0; i < count; i++) {
        add_description(&all, &listings[i]);
    }
    if (fitting > 1) {
        error_set(error, FAIL_USAGE, "There are several stations. Pick one with --station: %s.",
                  all.data);
    } else if (name_is_taken) {
        error_set(error, FAIL_USAGE,
                  "The station of that name has another radio or port. Leave those out, or give "
                  "another name. Running: %s.",
                  all.data);
    } else if (count > 0) {
        error_set(error, FAIL_MISSING, "No such station is running. Pick one with --station: %s.",
                  all.data);
    } else {
        error_set(error, FAIL_MISSING,
                  "No station is running in %s. Start a console or 'rigcon --headless' first, as "
                  "this user.",
                  path_runtime_folder().text);
    }
    buf_free(&all);
    return false;
}

bool station_folder_pick(const struct hello *hello, bool or_far, struct station_listing *picked,
                         struct error *error)
{
    int folder_fd = open_folder(error);
    if (folder_fd < 0) {
        return false;
    }
    struct station_listing *listings = must_alloc(LISTING_LIMIT * sizeof *listings);
    const char *name = protocol_setting(hello, "station");
    size_t count = list_stations(folder_fd, listings);
    size_t fitting = 0;
    bool name_is_taken = false;
    for (size_t i = 0; i < count; i++) {
        const struct station_listing *listing = &listings[i];
        if (*listing->host && (!or_far || (fitting > 0 && !*picked->host))) {
            count = i;
        } else if (name && strcmp(name, listing->name) != 0) {
            continue;
        } else if (!has_radio_asked_for(listing, hello)) {
            name_is_taken = name != NULL;
        } else if (fitting == 0 || compare_listings(picked, listing) != 0) {
            *picked = *listing;
            fitting++;
        }
    }
    bool found = fitting == 1 || explain(listings, count, fitting, name_is_taken, error);
    free(listings);
    return found;
}

int station_folder_connect(const char *name, struct error *error)
{
    int folder_fd = open_folder(error);
    if (folder_fd < 0) {
        return -1;
    }
    struct sockaddr_un address = socket_address(folder_fd, name);
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    errno = fd >= 0 ? EPERM : errno;
    if (fd < 0 || connect(fd, (const struct sockaddr *)&address, sizeof address) != 0 ||
        !is_own_user(fd)) {
        error_set(error, FAIL_UNREACHABLE,
                  "Cannot attach to station '%s': %s. Check that its rigcon is running, and not "
                  "suspended.",
                  name, strerror(errno));
        if (fd >= 0) {
            close(fd);
        }
        fd = -1;
    }
    close(folder_fd);
    return fd;
}

int station_folder_accept(const struct station_claim *claim)
{
    int fd = accept4(claim->socket_fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd >= 0 && !is_own_user(fd)) {
        close(fd);
        return -1;
    }
    return fd;
}

int station_folder_begin_start(struct error *error)
{
    int fd = open_folder(error);
    if (fd >= 0) {
        flock(fd, LOCK_EX);
    }
    return fd;
}
