#include "radio/registry.h"

#include "base/text.h"

static const struct radio_driver *const drivers[] = {
    &pegasus_driver,    &jupiter_driver, &argonaut_driver, &trx2_kenwood_driver,
    &trx2_yaesu_driver, &tx136_driver,   &tx500_driver,    &hamlib_driver,
};

const struct radio_driver *registry_at(size_t index)
{
    return index < COUNT_OF(drivers) ? drivers[index] : NULL;
}

const struct radio_driver *registry_find(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(drivers); i++) {
        if (text_equal(drivers[i]->name, name)) {
            return drivers[i];
        }
    }
    return NULL;
}
