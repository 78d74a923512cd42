#include "ui/terminal/terminfo.h"

#include <curses.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { FUNCTION_KEYS = 12 };

static const struct {
    const char *name;
    const char *plain;
    const char *shifted; /* with 3 after it this names the key with Alt, and with 5 with Ctrl */
} editing_keys[] = {
    {"Up", "kcuu1", "kUP"},     {"Down", "kcud1", "kDN"},  {"Left", "kcub1", "kLFT"},
    {"Right", "kcuf1", "kRIT"}, {"Home", "khome", "kHOM"}, {"End", "kend", "kEND"},
    {"PgUp", "kpp", "kPRV"},    {"PgDn", "knp", "kNXT"},   {"Insert", "kich1", "kIC"},
    {"Delete", "kdch1", "kDC"},
};

const char *terminfo_string(const char *name)
{
    const char *value = tigetstr(name);
    return (intptr_t)value == -1 ? NULL : value;
}

static bool type_starts(const char *prefix)
{
    const char *type = getenv("TERM");
    return type && text_starts(type, prefix);
}

static void teach(struct key_decoder *keys, const char *capability, const char *modifier,
                  const char *key)
{
    const char *bytes = terminfo_string(capability);
    char name[KEY_NAME_SIZE];
    if (bytes) {
        text_format(name, sizeof name, "%s%s", modifier, key);
        key_decoder_learn(keys, bytes, name);
    }
}

void terminfo_teach_keys(struct key_decoder *keys)
{
    static const char *const modifiers[][2] = {{"", "Shift-"}, {"3", "Alt-"}, {"5", "Ctrl-"}};
    char capability[16];
    for (size_t i = 0; i < COUNT_OF(editing_keys); i++) {
        teach(keys, editing_keys[i].plain, "", editing_keys[i].name);
    }
    teach(keys, "kcbt", "Shift-", "Tab");
    teach(keys, "kent", "", "Enter");
    for (int number = 1; number <= FUNCTION_KEYS; number++) {
        text_format(capability, sizeof capability, "kf%d", number);
        teach(keys, capability, "F", capability + strlen("kf"));
    }
    for (size_t i = 0; i < COUNT_OF(editing_keys); i++) {
        for (size_t m = 0; m < COUNT_OF(modifiers); m++) {
            text_format(capability, sizeof capability, "%s%s", editing_keys[i].shifted,
                        modifiers[m][0]);
            teach(keys, capability, modifiers[m][1], editing_keys[i].name);
        }
    }
    keys->alt_doubles_escape = type_starts("rxvt");
}

/* Entries have named the marks only since 2022, so some terminals are known by name. Inside tmux,
 * TERM is often that of GNU screen, which marks none. */
bool terminfo_marks_pastes(void)
{
    return terminfo_string("BE") || type_starts("xterm") || type_starts("tmux") ||
           type_starts("rxvt-unicode") || (type_starts("screen") && getenv("TMUX"));
}

/* Leaves out the delays that a string may ask for, such as "$<2>". */
static void add_without_delays(struct buf *out, const char *string)
{
    for (const char *at = string ? string : ""; *at; at++) {
        const char *delay_end = text_starts(at, "$<") ? strchr(at, '>') : NULL;
        if (delay_end) {
            at = delay_end;
        } else {
            buf_add_char(out, *at);
        }
    }
}

/* Most entries also select the application keypad, "ESC =". There the digits send sequences, and on
 * some terminals '/', '*' and '-' become F2 to F4. "ESC >" selects the numeric keypad. */
void terminfo_add_keys_on(struct buf *out)
{
    size_t start = out->length;
    add_without_delays(out, terminfo_string("smkx"));
    for (size_t i = start + 1; i < out->length; i++) {
        if (out->data[i - 1] == '\033' && out->data[i] == '=') {
            out->data[i] = '>';
        }
    }
    buf_add_text(out, "\033[?2004h");
}

void terminfo_add_keys_off(struct buf *out)
{
    add_without_delays(out, terminfo_string("rmkx"));
    buf_add_text(out, "\033[?2004l");
}

void terminfo_add_whole_scroll_region(struct buf *out)
{
    const char *region = terminfo_string("csr");
    add_without_delays(out, region ? tiparm(region, 0, LINES - 1) : NULL);
}

void terminfo_add_screen_off(struct buf *out)
{
    add_without_delays(out, terminfo_string("sgr0"));
    add_without_delays(out, terminfo_string("op"));
    add_without_delays(out, tiparm(terminfo_string("cup"), LINES - 1, 0));
    add_without_delays(out, terminfo_string("el"));
    add_without_delays(out, terminfo_string("cnorm"));
    add_without_delays(out, terminfo_string("rmcup"));
}
