#include "app/demo.h"

#include "base/text.h"

static bool start(struct shell *shell, struct error *error)
{
    struct demo *demo = shell->demo_context;
    struct link *link = &shell->station.link;
    demo->sim = sim_create(shell->station.radio.driver->name, clock_now_us(), error);
    if (!demo->sim) {
        error->kind = FAIL_USAGE;
        return false;
    }
    demo->server = sim_server_start(shell->loop, demo->sim, error);
    return demo->server &&
           text_copy(link->port_name, sizeof link->port_name, sim_server_device(demo->server));
}

void demo_offer(struct demo *demo, struct shell *shell)
{
    *demo = (struct demo){0};
    shell->start_demo = start;
    shell->demo_context = demo;
}

void demo_stop(struct demo *demo)
{
    if (demo->server) {
        sim_server_stop(demo->server);
    }
    if (demo->sim) {
        sim_destroy(demo->sim);
    }
}
