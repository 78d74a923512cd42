#include "support/check.h"

#include <unistd.h>

#include "bench/load.h"
#include "bench/remote.h"
#include "support/sshd.h"

static struct slow_link start_rigctld(const struct simulator *radio, struct slow_link_shape shape)
{
    int port = process_free_port();
    process_start(WORDS("rigctld", "-m", "16002", "-r", radio->port, "-T", "127.0.0.1", "-t",
                        scratch_text("%d", port)),
                  NULL);
    /* Hamlib closes the radio when its last client leaves, so let that pass. */
    close(load_connect(port));
    process_collect(200);
    return slow_link_start(port, shape);
}

struct route route_open(enum way way, const char *radio, struct slow_link_shape shape)
{
    terminal_teardown(NULL);
    assert_int_equal(scratch_setup(NULL), 0);
    struct route route = {way, radio, simulator_start(radio, NULL)};
    if (way == WAY_HAMLIB) {
        route.link = start_rigctld(&route.radio, shape);
    } else if (way != WAY_LOCAL) {
        route.link = sshd_start_behind(SSHD_PATH_WITH_RIGCON, shape);
    }
    return route;
}

const char *const *route_program(const struct route *route, const char *commands)
{
    static const char *words[16];
    const char *port = route->radio.port;
    const char *script = commands ? "-c" : NULL;
    const char *const *const programs[WAY_COUNT] = {
        [WAY_REMOTE] =
            WORDS(RIGCON, "--remote", "shack", "-r", route->name, "-p", port, script, commands),
        [WAY_LOCAL] = WORDS(RIGCON, "-r", route->name, "-p", port, script, commands),
        [WAY_RAW_SSH] = WORDS(RIGCON, "-r", route->name, "-p", scratch_text("ssh:shack:%s", port),
                              script, commands),
        [WAY_HAMLIB] =
            WORDS("rigctl", "-m", "2", "-r", scratch_text("127.0.0.1:%d", route->link.port), "-"),
    };
    for (size_t i = 0; (words[i] = programs[route->way][i]); i++) {
    }
    return words;
}
