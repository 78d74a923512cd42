/* Every radio behind --remote against what can happen at the console's terminal. */
#include "support/check.h"

#include "support/endings.h"
#include "support/far_console.h"

static void ctrl_z(void **state)
{
    struct far_console far = {*state, on_air_simulator(*state)};
    far.terminal = terminal_start(
        WORDS("bash", "--norc", "-i"),
        &(struct terminal_options){.rows = 40, .columns = 200, .environment = WORDS("PS1=$ ")});
    for (const char *const *word = on_air_words(far.radio, far.simulator.port, NULL); *word;
         word++) {
        terminal_type(far.terminal, scratch_text("'%s' ", *word));
    }
    terminal_type(far.terminal, "\r");
    on_air_type(far.terminal, &far.simulator, far.radio->endless);
    terminal_type(far.terminal, "\032");
    terminal_wait(far.terminal, "[1]+  Stopped");
    far_console_await_silence(&far);
    terminal_type(far.terminal, "fg\r");
    terminal_wait(far.terminal, "Unkeyed: rigcon was suspended.");
    far_console_await_return(&far);
}

int main(void)
{
    static const struct on_air_case cases[] = {
        ON_AIR_CASE(ending_typed_quit),
        ON_AIR_CASE(ending_hang_up),
        ON_AIR_CASE(ending_stall_until_the_time_out),
        ON_AIR_CASE(ctrl_z),
    };
    return on_air_run_remote_matrix(cases, COUNT_OF(cases));
}
