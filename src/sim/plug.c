#include "sim/plug.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"

static bool make_link(const char *link, const char *device, struct error *error)
{
    struct stat status;
    if (lstat(link, &status) == 0) {
        if (!S_ISLNK(status.st_mode)) {
            return FAIL(error, FAIL_REFUSED,
                        "%s exists and is not a symbolic link. Give --link another path.", link);
        }
        unlink(link);
    }
    if (symlink(device, link) != 0) {
        file_error(error, "make the link", link, errno);
        return false;
    }
    return true;
}

bool sim_plug_in(struct sim_plug *plug, struct error *error)
{
    if (plug->server) {
        return true;
    }
    plug->server = sim_server_start(plug->loop, plug->sim, error);
    if (plug->server && !make_link(plug->link, sim_server_device(plug->server), error)) {
        sim_server_stop(plug->server);
        plug->server = NULL;
    }
    return plug->server != NULL;
}

void sim_plug_out(struct sim_plug *plug)
{
    if (!plug->server) {
        return;
    }
    char target[PATH_MAX] = "";
    if (readlink(plug->link, target, sizeof target - 1) > 0 &&
        strcmp(target, sim_server_device(plug->server)) == 0) {
        unlink(plug->link);
    }
    sim_server_stop(plug->server);
    plug->server = NULL;
}
