#include "app/commands.h"

#include "command/features.h"
#include "ui/console.h"
#include "ui/panes.h"

extern const struct feature memory_feature __attribute__((weak));
extern const struct feature channel_feature __attribute__((weak));
extern const struct feature sweep_feature __attribute__((weak));
extern const struct feature contest_feature __attribute__((weak));
extern const struct feature net_feature __attribute__((weak));
extern const struct feature contest_pane_feature __attribute__((weak));
extern const struct feature memory_pane_feature __attribute__((weak));
extern const struct feature sweep_pane_feature __attribute__((weak));

/* In the order of the help. */
static const struct feature *const features[] = {
    &tuning_feature,     &control_feature,   &transmit_feature,     &beacon_feature,
    &radio_feature,      &calibrate_feature, &channel_feature,      &memory_feature,
    &sweep_feature,      &contest_feature,   &contest_pane_feature, &memory_pane_feature,
    &sweep_pane_feature, &net_feature,       &screen_feature,       &keymap_feature,
    &setup_feature,      &script_feature,
};

void commands_register(struct shell *shell)
{
    for (size_t i = 0; i < COUNT_OF(features); i++) {
        if (features[i]) {
            table_add(shell, features[i]);
        }
    }
    panes_register(shell);
}
