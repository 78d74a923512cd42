/* libFuzzer's entry. FUZZ_TARGET names the target. */
#include <stdlib.h>

#include "base/text.h"
#include "fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    const char *name = getenv("FUZZ_TARGET");
    const struct target *target = target_table;
    while (target->name && !text_equal(target->name, name ? name : "")) {
        target++;
    }
    if (!target->name) {
        abort();
    }
    setenv("CMOCKA_TEST_ABORT", "1", 0); /* So that a failed assertion is a finding. */
    target->run(bytes, length);
    return 0;
}
