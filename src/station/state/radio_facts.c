#include "station/state/radio_facts.h"

#include <assert.h>
#include <string.h>

static bool lies_in_driver(const struct radio *radio, const void *list)
{
    uintptr_t start = (uintptr_t)radio->state;
    return (uintptr_t)list >= start && (uintptr_t)list < start + radio->driver->state_size;
}

static void take_lists(struct radio_facts *facts, const struct radio *radio)
{
    size_t used = 0;
    for (enum control control = 0; control < CTL_COUNT; control++) {
        struct control_caps *caps = &facts->caps.controls[control];
        if (lies_in_driver(radio, caps->values)) {
            assert(used < RADIO_FACTS_LISTS);
            struct control_list *list = &facts->lists[used++];
            list->count = caps->value_count;
            memcpy(list->values, caps->values, list->count * sizeof *list->values);
            caps->values = list->values;
        }
        if (lies_in_driver(radio, caps->by_mode)) {
            memcpy(facts->lists_by_mode, caps->by_mode, sizeof facts->lists_by_mode);
            caps->by_mode = facts->lists_by_mode;
        }
    }
}

void radio_facts_take(struct radio_facts *facts, const struct radio *radio)
{
    facts->driver = radio->driver;
    facts->caps = radio->caps;
    memcpy(facts->withdrawn, radio->withdrawn, sizeof facts->withdrawn);
    memcpy(facts->firmware, radio->firmware, sizeof facts->firmware);
    memcpy(facts->text, radio->text, sizeof facts->text);
    take_lists(facts, radio);
}

struct radio radio_facts_radio(const struct radio_facts *facts, const int64_t *values)
{
    struct radio radio = {.driver = facts->driver, .caps = facts->caps, .values = values};
    memcpy(radio.firmware, facts->firmware, sizeof radio.firmware);
    return radio;
}
