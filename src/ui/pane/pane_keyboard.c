/* Keyboard mode: each key is sent as Morse, and typing may run ahead of the keyer. */
#include <string.h>

#include "base/text.h"
#include "ui/pane/panes.h"

struct keyboard {
    char mark[16]; /* a "<...>" that is still being typed */
};

/* Draws the symbols from `row` down, and returns the row that the last one is in. */
static int draw_symbols(const struct pane_view *view, struct area area, int row)
{
    const struct keyboard *keyboard = view->state;
    const struct keyer *keyer = &station_state(view->station)->keyer;
    int column = 0;
    for (size_t i = 0; i <= keyer->count; i++) {
        const char *text = i < keyer->count ? keyer->symbols[i].text : keyboard->mark;
        if (column + area_text_width(area, text) >= area.width) {
            column = 0;
            row++;
        }
        enum style style = i == keyer->at && i < keyer->count ? STYLE_SELECTED : STYLE_STRONG;
        column = area_print(area, row, column, i < keyer->at ? STYLE_FAINT : style, "%s", text);
    }
    if (view->has_cursor) {
        area_place_cursor(area, row, column);
    }
    return row;
}

static void draw(const struct pane_view *view, struct area whole)
{
    struct area area = area_part(whole, 0, 1, whole.height, whole.width - 1);
    /* An area without rows measures the text, so that its end can be kept in view. */
    int last_row = draw_symbols(view, area_part(area, 0, 0, 0, area.width), 0);
    draw_symbols(view, area, (int)min_i64(area.height - 1 - last_row, 0));
}

static void key(const struct pane_call *call, const struct key *key)
{
    struct keyboard *keyboard = call->state;
    struct station *station = call->shell->station;
    size_t length = strlen(keyboard->mark);
    struct error error;
    if (text_equal(key->name, "Esc")) {
        shell_show(call->shell, "messages");
    } else if (text_equal(key->name, "Backspace") && length > 0) {
        keyboard->mark[length - 1] = '\0';
    } else if (text_equal(key->name, "Backspace")) {
        station_unsend(station);
    } else if (key->text[0] || text_equal(key->name, "Enter")) {
        bool fits = text_copy(keyboard->mark + length, sizeof keyboard->mark - length,
                              key->text[0] ? key->text : " ");
        if (fits && keyboard->mark[0] == '<' && key->text[0] && key->text[0] != '>') {
            return;
        }
        if (!station_send(station, keyboard->mark, JOIN_TIGHT, &(struct tx_owner){0}, &error)) {
            shell_notice(call->shell, NOTICE_ERROR, error.text);
        }
        keyboard->mark[0] = '\0';
    }
}

static uint64_t revision(const struct pane_view *view)
{
    return station_state(view->station)->keyer.passed;
}

static const struct feature feature = {"Screen", .state_size = sizeof(struct keyboard)};

const struct pane keyboard_pane = {
    .name = "keyboard",
    .title = "Keyboard CW",
    .hint = "every key is sent; Esc stops, then leaves",
    .brief_hint = "every key is sent",
    .feature = &feature,
    .takes_text = true,
    .sends_keys = true,
    .draw = draw,
    .revision = revision,
    .key = key,
};
