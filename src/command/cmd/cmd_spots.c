#include "command/cmd/cmd_spots.h"

#include <stdlib.h>

static bool destroy(void *context, struct error *error)
{
    (void)error;
    struct spots *spots = context;
    spot_map_free(&spots->map);
    free(spots);
    return true;
}

const struct feature spots_feature = {
    .title = "Band map and cluster",
    .state_size = sizeof(struct spots),
    .destroy = destroy,
};
