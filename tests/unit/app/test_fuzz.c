/* Replays the fuzzers' starting inputs and every input that once broke a parser. */
#include "support/check.h"

#include <glob.h>

#include "base/file.h"
#include "fuzz/target.h"
#include "support/scratch.h"

static void every_kept_input_passes(void **state)
{
    (void)state;
    for (const struct target *target = target_table; target->name; target++) {
        glob_t inputs;
        assert_int_equal(glob(scratch_text(SOURCE_DIR "/tests/fuzz/inputs/%s/*", target->name), 0,
                              NULL, &inputs),
                         0);
        for (size_t i = 0; i < inputs.gl_pathc; i++) {
            struct buf bytes = {0};
            struct error error;
            print_message("%s\n", inputs.gl_pathv[i]);
            assert_true(file_read(inputs.gl_pathv[i], 1, &bytes, &error));
            target->run((const uint8_t *)bytes.data, bytes.length);
            buf_free(&bytes);
        }
        globfree(&inputs);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {scratch_test(every_kept_input_passes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
