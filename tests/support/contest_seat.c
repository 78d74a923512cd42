#include "support/contest_seat.h"

#define SETUP                                                                                      \
    "callsign N0CALL\nfreq 14025\nmode cw\nwpm 40\nlog open ~/test.adi\ncall-file "                \
    "~/scp\ncountry-file ~/cty\n"

struct simulator contest_seat_radio;

struct terminal *contest_seat_start(const char *config, const struct terminal_options *options)
{
    scratch_write("scp", "# Known calls\nG0XXA\nG0XXB\nN0XXA\n");
    scratch_write("cty", "England: 14: 27: EU: 52.0: 1.0: 0.0: G:\n G;\n");
    scratch_write("config/rigcon/config", scratch_text(SETUP "%s\n", config));
    contest_seat_radio = simulator_start("pegasus", NULL);
    struct terminal *terminal =
        terminal_start(WORDS(RIGCON, "-r", "pegasus", "-p", contest_seat_radio.port), options);
    terminal_wait(terminal, "0 QSOs");
    if (!options) {
        terminal_wait(terminal, "40 wpm");
    }
    return terminal;
}

size_t contest_seat_edge_count(void)
{
    return simulator_edges(&contest_seat_radio, NULL, 0);
}

void contest_seat_command(struct terminal *terminal, const char *line)
{
    terminal_type(terminal, scratch_text(":%s\r", line));
}
