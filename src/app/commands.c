#include "app/commands.h"

#include "command/cmd/cmd_channel.h"
#include "command/cmd/cmd_cluster.h"
#include "command/cmd/cmd_contest.h"
#include "command/cmd/cmd_memory.h"
#include "command/cmd/cmd_pounce.h"
#include "command/cmd/cmd_spots.h"
#include "command/cmd/cmd_sweep.h"
#include "command/cmd/features.h"
#include "server/cmd_server.h"
#include "server/wsjtx/cmd_wsjtx.h"
#include "ui/console.h"
#include "ui/pane/panes.h"

/* In the order of the help. */
static const struct feature *const features[] = {
    &tuning_feature,       &control_feature, &transmit_feature, &beacon_feature, &radio_feature,
    &calibrate_feature,    &channel_feature, &memory_feature,   &sweep_feature,  &contest_feature,
    &contest_pane_feature, &spots_feature,   &cluster_feature,  &pounce_feature, &server_feature,
    &wsjtx_feature,        &screen_feature,  &keymap_feature,   &setup_feature,  &script_feature,
};

void commands_register(struct shell *shell)
{
    for (size_t i = 0; i < COUNT_OF(features); i++) {
        table_add(shell, features[i]);
    }
    panes_register(shell);
}
