#include "app/flags.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

const struct flag flag_table[] = {
    {"radio", "RADIO", 'r', FLAG_SETTING, "which radio it is"},
    {"port", "PORT", 'p', FLAG_SETTING, "a device, tcp:HOST:PORT or ssh:HOST:DEVICE"},
    {"baud", "RATE", 'b', FLAG_SETTING, "the rate set on the radio's panel"},
    {"demo", NULL, 0, FLAG_SETTING, "use a simulated radio"},
    {"remote", "[USER@]HOST", 0, FLAG_ROLE, "use the station on that machine, through ssh"},
    {"attach", NULL, 0, FLAG_ROLE, "use a station that is running on this machine"},
    {"station", "NAME", 0, FLAG_SETTING, "name the station, or pick one of several"},
    {"linger", "SECONDS", 0, FLAG_SETTING, "how long a far station outlasts its consoles (600)"},
    {"command", "COMMANDS", 'c', FLAG_COMMAND, "run commands and exit; may be repeated"},
    {"file", "SCRIPT", 'f', FLAG_FILE, "run a script and exit; - is standard input"},
    {"json", NULL, 0, FLAG_SETTING, "print values as JSON"},
    {"config", "FILE", 0, FLAG_CONFIG, "read this in place of the usual config file"},
    {"trace", "FILE", 0, FLAG_SETTING, "append the timed, decoded bytes to a file"},
    {"keymap", "NAME|FILE", 0, FLAG_SETTING, "default, vi, vt100, contest, tlf or your own"},
    {"ascii", NULL, 0, FLAG_SETTING, "draw with ASCII only"},
    {"mono", NULL, 0, FLAG_SETTING, "draw without colour"},
    {"link-rate", "BPS", 0, FLAG_SETTING, "the speed of the line to the terminal"},
    {"no-tx", NULL, 0, FLAG_SETTING, "refuse to transmit"},
    {"tx-timeout", "SECONDS", 0, FLAG_SETTING, "longest transmission (180)"},
    {"region", "1|2|3|us", 0, FLAG_SETTING, "whose band edges bind the transmitter"},
    {"key-port", "DEVICE:dtr|rts", 0, FLAG_SETTING, "send CW on a serial line"},
    {"winkeyer", "DEVICE", 0, FLAG_SETTING, "send CW through a WinKeyer"},
    {"ptt-port", "DEVICE:dtr|rts", 0, FLAG_SETTING, "key PTT by a serial line"},
    {"listen", "[ADDRESS:]PORT", 0, FLAG_SETTING, "serve the rigctld protocol"},
    {"cwdaemon", "[ADDRESS:]PORT", 0, FLAG_SETTING, "serve the cwdaemon protocol"},
    {"headless", NULL, 0, FLAG_SETTING, "no screen: share the radio until signalled"},
    {"bridge", NULL, 0, FLAG_ROLE, "be the far end of an ssh: port"},
    {"relay", NULL, 0, FLAG_ROLE, "be the far end of --remote"},
    {"far-station", NULL, 0, FLAG_ROLE, "be a station that --relay has started"},
    {"list-radios", NULL, 0, FLAG_LIST_RADIOS, "list the radios"},
    {"list-ports", NULL, 0, FLAG_LIST_PORTS, "list the serial ports"},
    {"help", NULL, 'h', FLAG_HELP, "show this"},
    {"version", NULL, 'V', FLAG_VERSION, "show the version"},
    {0},
};

static const struct flag *find_long(const char *word, const char **attached, struct error *error)
{
    char name[40];
    const char *equals = strchrnul(word, '=');
    text_format(name, sizeof name, "%.*s", (int)(equals - word), word);
    *attached = *equals ? equals + 1 : NULL;
    const struct flag *nearest = flag_table;
    for (const struct flag *flag = flag_table; flag->name; flag++) {
        if (strcmp(flag->name, name) == 0) {
            return flag;
        }
        nearest =
            text_distance(flag->name, name) < text_distance(nearest->name, name) ? flag : nearest;
    }
    if (text_distance(nearest->name, name) <= 2) {
        error_set(error, FAIL_USAGE, "Unknown option --%s. Did you mean --%s?", name,
                  nearest->name);
    } else {
        error_set(error, FAIL_USAGE, "Unknown option --%s. 'rigcon --help' lists them.", name);
    }
    return NULL;
}

static const struct flag *find(const char *word, const char **attached, struct error *error)
{
    if (word[0] != '-' || !word[1]) {
        error_set(error, FAIL_USAGE,
                  "'%s' is not an option. Commands go after -c; see 'rigcon --help'.", word);
        return NULL;
    }
    if (word[1] == '-') {
        return find_long(word + 2, attached, error);
    }
    *attached = word[2] ? word + 2 : NULL;
    for (const struct flag *flag = flag_table; flag->name; flag++) {
        if (flag->letter == word[1]) {
            return flag;
        }
    }
    error_set(error, FAIL_USAGE, "Unknown option %s. 'rigcon --help' lists them.", word);
    return NULL;
}

bool flags_parse(struct flags *flags, int argc, char *const *argv, struct error *error)
{
    *flags = (struct flags){.given = must_resize(NULL, (size_t)argc, sizeof *flags->given)};
    for (int i = 1; i < argc; i++) {
        const char *value = NULL;
        const struct flag *flag = find(argv[i], &value, error);
        if (!flag) {
            return false;
        }
        if (value && !flag->value) {
            return FAIL(error, FAIL_USAGE, "--%s takes no value.", flag->name);
        }
        if (flag->value && !value && i + 1 == argc) {
            return FAIL(error, FAIL_USAGE, "--%s needs a value: %s.", flag->name, flag->value);
        }
        flags->given[flags->count++] =
            (struct given_flag){flag, flag->value && !value ? argv[++i] : value};
    }
    return true;
}

void flags_free(struct flags *flags)
{
    free(flags->given);
}

const struct given_flag *flags_find(const struct flags *flags, const char *name)
{
    for (size_t i = flags->count; i-- > 0;) {
        if (strcmp(flags->given[i].flag->name, name) == 0) {
            return &flags->given[i];
        }
    }
    return NULL;
}

void flags_help(struct buf *out)
{
    buf_add_text(out,
                 "Usage: rigcon -r RADIO -p PORT [OPTION...]    the console\n"
                 "       rigcon -r RADIO -p PORT -c COMMANDS    run commands and exit\n"
                 "       rigcon --remote HOST [OPTION...]       the radio is on another machine\n"
                 "       rigcon --demo [-r RADIO]               try it without a radio\n\n");
    for (const struct flag *flag = flag_table; flag->name; flag++) {
        char letter[8] = "";
        char form[40];
        if (flag->letter) {
            text_format(letter, sizeof letter, "-%c,", flag->letter);
        }
        text_format(form, sizeof form, "--%s %s", flag->name, flag->value ? flag->value : "");
        buf_printf(out, "  %-3s %-26s %s\n", letter, form, flag->help);
    }
    buf_add_text(out, "\n'rigcon -c help' lists the commands, and 'man rigcon' is the manual.\n");
}
