/* The TRX-2's Test mode, in which single letters act at once. The layouts are the manual's. */
#include <string.h>

#include "base/text.h"
#include "sim/trx2.h"

#define VFO_MEMORIES 26

static void say_line(struct sim *sim, const char *format, ...) PRINTF_LIKE(2);

static void say_line(struct sim *sim, const char *format, ...)
{
    static const char *const endings[] = {"\n\r", "\r\n", "\n", "\r"};
    const struct sim_trx2 *radio = sim->radio;
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&sim->reply, format, arguments);
    va_end(arguments);
    buf_add_text(&sim->reply, endings[radio->line_ending]);
}

static void say_lines(struct sim *sim, const char *text)
{
    while (*text) {
        size_t length = strcspn(text, "\n");
        say_line(sim, "%.*s", (int)length, text);
        text += length + 1;
    }
}

void sim_trx2_test_greet(struct sim *sim)
{
    say_lines(sim, "JUMA-TRX2 Firmware v1.07j, Build 28/09/2011\n"
                   "Copyright Juha Niinikoski, OH2NLT\n"
                   "System Clock = 7500 kHz\n"
                   "EEPROM checksums, Cal = 0, Def Cs = 0, Factory default resets = 0\n"
                   "Set UART1 user baud rate to #3, 9600bd\n"
                   "JUMA-TRX2 copyright OH7SV & OH2NLT\n"
                   "Software version v1.07j, Copyright Juha Niinikoski OH2NLT\n");
}

static void say_help(struct sim *sim)
{
    say_lines(sim, "~~~~~[COMMAND TABLE]~~~~~\n"
                   "I      Help - (This Screen)\n"
                   "A      ADC & PWM DAC Channels\n"
                   "b      LCD Bar Graph Test\n"
                   "C      Clear Factory Default reset counter\n"
                   "E      Dump EEPROM contents\n"
                   "f      Display SPI bus control bits\n"
                   "o      Reference Oscillator calibration value\n"
                   "p      Display scaled S-Meter and CW Speed pot A-D value\n"
                   "S      Start SCAF (Audio On)\n"
                   "s      Stop SCAF (Audio Off)\n"
                   "t      Single SPI write\n"
                   "U      Dump User Frequency Memory\n"
                   "u      Dump Transceiver Configuration Settings\n"
                   "W      Write ASCII to LCD\n"
                   "c      Continuous SPI write\n"
                   "+      Increment RF Attenuator\n"
                   "-      Decrement RF Attenuator\n"
                   "Z      Divide-By-Zero Trap\n");
}

static const char *on_off(int64_t on)
{
    return on ? "ON" : "OFF";
}

static void say_settings(struct sim *sim)
{
    const struct sim_trx2 *radio = sim->radio;
    say_line(sim, "System Settings");
    say_line(sim, "Reference Oscillator: %d Hz", (int)radio->reference_hz);
    say_lines(sim, "Beep Time           : 50 mS\n"
                   "DC Meter            : 132\n"
                   "S-Meter             : 1920\n"
                   "Power Meter         : 23\n"
                   "Ammeter             : 6613\n"
                   "\n"
                   "User Settings\n"
                   "AGC Speed           : Slow\n"
                   "Filter Roll-Off Frequencies\n");
    say_line(sim, "Wide           : %d Hz", (int)radio->widths_hz[radio->dump_true ? 2 : 0]);
    say_line(sim, "Mid            : %d Hz", (int)radio->widths_hz[1]);
    say_line(sim, "Narrow         : %d Hz", (int)radio->widths_hz[radio->dump_true ? 0 : 2]);
    say_line(sim, "Transmit       : 2586 Hz");
    say_line(sim, "Noise Blanker  : %s", on_off(radio->blanker));
    say_line(sim, "Speech Processor : %s", on_off(radio->processor));
    say_line(sim, "Audio Source    : Mic");
    say_line(sim, "Keyer Mode     : Dot Priority");
    say_line(sim, "CW Pitch       : %d Hz", (int)radio->pitch_hz);
    say_lines(sim, "CW Pot Mode    : CW Speed\n"
                   "LCD Backlight  : 350\n"
                   "LCD Contrast   : 2000\n"
                   "LCD Timer      : 0\n"
                   "RS-232 Mode    : Test\n");
    say_line(sim, "Speed          : %d Baud", (int)sim->baud);
    say_line(sim, "VFO Memory     : %s", radio->vfo_memories ? "26" : "A/B + Split");
    say_line(sim, "S-Meter        : Graphic");
    say_line(sim, "TX Disable     : %s", on_off(radio->tx_disable));
    say_lines(sim, "Auto-Sideband  : ON\n"
                   "Frequency Display: Fixed B: 12.34568\n"
                   "Band Switch    : Default\n"
                   "Include RIT    : No\n");
    say_line(sim, "Band Limits    : %s", radio->usa ? "USA" : "IARU Region 1");
}

/* After the third, the factory memories run through the nine bands, with LSB on 30 to 17 m. */
static struct sim_vfo factory_memory(int index)
{
    static const int first_khz[] = {3700, 7060, 3705};
    static const int band_khz[] = {1900, 3650, 7100, 10125, 14175, 18118, 21225, 24940, 28850};
    int64_t khz = index < 3 ? first_khz[index] : band_khz[index % 9];
    bool lsb = index < 3 || (index % 9 >= 3 && index % 9 <= 5);
    return (struct sim_vfo){khz * 1000, lsb ? SIM_LSB : SIM_USB};
}

static void say_memories(struct sim *sim)
{
    for (int i = 0; i < VFO_MEMORIES; i++) {
        struct sim_vfo memory = factory_memory(i);
        say_line(sim, "VFO-%c: %s MHz %s", 'A' + i, number_text(memory.hz / 10, 5).text,
                 memory.mode == SIM_USB ? "USB" : "LSB");
    }
}

static void take_harmful_letter(struct sim *sim, uint8_t letter)
{
    struct sim_trx2 *radio = sim->radio;
    char what[32];
    text_format(what, sizeof what, "the test letter %c", letter);
    sim_model_forbid(sim, what);
    radio->halted = letter == 'Z';
    radio->muted = radio->muted || letter == 's';
    if (letter == '+' || letter == '-') {
        radio->attenuator = clamp_i64(radio->attenuator + (letter == '+' ? 1 : -1), 0, 3);
    }
    if (letter == 'C') {
        sim_model_write_flash(sim, "the reset counter");
    } else if (letter == 'o') {
        say_line(sim, "Reference Oscillator: %d Hz", (int)radio->reference_hz);
    }
    if (letter == 'W') {
        radio->prompt = letter;
    } else if (letter == 'o' && radio->o_overwrites) {
        radio->prompt = letter;
        radio->reference_hz = 0;
    }
}

static void take_input(struct sim_trx2 *radio, uint8_t byte)
{
    if (byte == '\r') {
        radio->prompt = 0;
    } else if (radio->prompt == 'o' && text_is_digit((char)byte)) {
        radio->reference_hz = (radio->reference_hz * 10 + byte - '0') % 1000000000;
    }
}

void sim_trx2_test_receive(struct sim *sim, uint8_t byte)
{
    struct sim_trx2 *radio = sim->radio;
    sim_model_heard(sim, &byte, 1);
    if (radio->prompt) {
        take_input(radio, byte);
    } else if (byte == 'I') {
        say_help(sim);
    } else if (byte == 'u') {
        say_settings(sim);
    } else if (byte == 'U') {
        say_memories(sim);
    } else if (byte == 'S') {
        radio->muted = false;
    } else if (byte && strchr("EAfp", byte)) {
        say_line(sim, "%c: a dump whose layout is not documented", byte);
    } else if (byte && strchr("ZC+-tcsWbo", byte)) {
        take_harmful_letter(sim, byte);
    }
}
