/* The transmitter's Terminal mode, in which single letters act at once. What the letters do is
 * the firmware's; the wording of the banner and the menu is only like it. */
#include <string.h>

#include "base/text.h"
#include "sim/tx136.h"

void sim_tx136_terminal_greet(struct sim *sim)
{
    const struct sim_tx136 *radio = sim->radio;
    sim_model_say(sim,
                  "\n\rJUMA-TX%d copyright OH7SV & OH2NLT\n\r"
                  "Software version v%s, Copyright Juha Niinikoski OH2NLT\n\r",
                  radio->is_tx500 ? 500 : 136, number_text(radio->firmware, 2).text);
}

static void say_menu(struct sim *sim)
{
    sim_model_say(sim, "\n\r--- Command Table ---\n\r"
                       "I  Info\n\r"
                       "b  Write beacon message\n\r"
                       "s  Start beacon\n\r"
                       "q  Stop beacon\n\r");
}

static void take_harmful_letter(struct sim *sim, uint8_t letter)
{
    struct sim_tx136 *radio = sim->radio;
    char what[32];
    text_format(what, sizeof what, "the Terminal letter %c", letter);
    sim_model_forbid(sim, what);
    if (letter == 's') {
        sim_tx136_beacon_start(sim, sim_tx136_is_later(radio) ? radio->stored : radio->message,
                               SIM_TX136_ENDLESS, false);
    } else if (letter == 'c') {
        sim_model_write_flash(sim, "the reset counter");
    } else if (letter == 'Z') {
        radio->halted = true;
    } else {
        radio->prompt = letter;
        sim->frame_length = 0;
    }
}

static void take_input(struct sim *sim, uint8_t byte)
{
    struct sim_tx136 *radio = sim->radio;
    if (byte != '\r') {
        if (sim->frame_length < SIM_TX136_TEXT_SIZE - 1) {
            sim->frame[sim->frame_length++] = byte;
        }
        return;
    }
    if (radio->prompt == 'b') {
        sim->frame[sim->frame_length] = '\0';
        memcpy(radio->message, sim->frame, sizeof radio->message);
        memcpy(radio->stored, sim->frame, sizeof radio->stored);
        sim_tx136_write_eeprom(sim, "the beacon text");
    }
    radio->prompt = 0;
}

void sim_tx136_terminal_receive(struct sim *sim, uint8_t byte)
{
    const struct sim_tx136 *radio = sim->radio;
    sim_model_heard(sim, &byte, 1);
    if (radio->prompt) {
        take_input(sim, byte);
    } else if (byte == 'I' && radio->terminal_menu) {
        say_menu(sim);
    } else if (byte == 'I') {
        sim_tx136_terminal_greet(sim);
    } else if (byte == 'q') {
        sim_tx136_beacon_stop(sim);
    } else if (byte && strchr("sbocZTWwzB", byte)) {
        take_harmful_letter(sim, byte);
    }
}
