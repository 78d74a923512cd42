#include "app/demo.h"

#include "app/demo_spots.h"
#include "base/text.h"
#include "command/cmd/cmd_spots.h"

#define RENEWAL_US (5 * US_PER_S)

/* A radio's factory frequency may lie where the band guard would refuse to transmit. */
static bool move_into_band(struct sim *sim, const struct station *station, struct error *error)
{
    int64_t hz = 0;
    const struct band *band = tuning_next_band(station, 1);
    if (station_state(station)->radio.caps.stateless || !band || !sim_get(sim, "freq", &hz) ||
        band_at(hz)) {
        return true;
    }
    char line[32];
    text_format(line, sizeof line, "freq %s", number_text(band->phone_hz, 0).text);
    return sim_command(sim, line, clock_now_us(), NULL, error);
}

static bool start(struct shell *shell, struct error *error)
{
    struct demo *demo = shell->demo_context;

    demo->sim =
        sim_create(station_state(shell->station)->radio.driver->name, clock_now_us(), error);
    if (!demo->sim) {
        error->kind = FAIL_USAGE;
        return false;
    }
    demo->server = sim_server_start(shell->loop, demo->sim, error);
    return demo->server && move_into_band(demo->sim, shell->station, error) &&
           station_name_port(shell->station, sim_server_device(demo->server));
}

void demo_offer(struct demo *demo, struct shell *shell)
{
    *demo = (struct demo){0};
    shell->start_demo = start;
    shell->demo_context = demo;
}

static void renew_spots(void *context, short revents, int64_t now_us)
{
    struct demo *demo = context;
    (void)revents;
    demo_spots_renew(demo->spots, contact_now_s());
    demo->watch.deadline_us = now_us + RENEWAL_US;
}

void demo_start_spots(struct demo *demo, struct shell *shell)
{
    if (shell->demo) {
        demo->spots = &((struct spots *)table_context(&shell->table, &spots_feature))->map;
        demo->watch = (struct watch){.fd = -1, .context = demo, .wake = renew_spots};
        loop_add(shell->loop, &demo->watch);
        renew_spots(demo, 0, clock_now_us());
    }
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
