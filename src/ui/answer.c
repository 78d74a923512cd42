#include "ui/answer.h"

#include "base/text.h"
#include "ui/console_state.h"
#include "ui/terminal/paragraph.h"

void answer_open(struct console *console)
{
    if (!console->answer.open) {
        console->answer = (struct answer){.open = true, .first = console->messages->total};
    }
}

bool answer_close(struct console *console)
{
    bool was_in_view = console->answer.shown_rows > 0;
    console->answer = (struct answer){0};
    return was_in_view;
}

bool answer_takes_key(struct console *console, const struct key *key)
{
    struct answer *answer = &console->answer;
    bool up = text_equal(key->name, "Up");
    if (answer->hidden_rows == 0 || !(up || text_equal(key->name, "Down"))) {
        answer_close(console);
        return false;
    }
    int rows = pane_move_rows(up ? MOVE_PAGE_UP : MOVE_PAGE_DOWN, answer->shown_rows);
    answer->scroll = (int)clamp_i64(answer->scroll - rows, 0, answer->hidden_rows);
    return true;
}

/* From under the header, which says whether the radio transmits, down to the fields. */
static struct area room_of(const struct console *console)
{
    const struct pane *pane = console->pane;
    struct area body = console->layout.tiles[arrangement_tile_of(console->form, pane)].body;
    int top = console->layout.areas[ZONE_HEADER].height;
    int bottom = body.top + body.height - pane->input_rows(console->shell, body);
    return area_part(area_whole(body.canvas), top, body.left, bottom - top, body.width);
}

static void draw_bar(const struct answer *answer, struct area area)
{
    area_repeat(area, 0, 0, STYLE_FAINT, 0x2500, '-', area.width);
    if (answer->hidden_rows > 0) {
        area_print(area, 0, 1, STYLE_SELECTED, " Up/Down: %d more ", answer->hidden_rows);
    }
    area_print(area, 0, area.width - 13, STYLE_FAINT, " Esc closes ");
}

/* Of the newest `count` messages. */
static int rows_at_width(struct console *console, size_t count, int width)
{
    struct area measure = area_part(area_whole(&console->canvas), 0, 0, 1, width);
    int rows = 0;
    for (size_t back = 0; back < count; back++) {
        rows += paragraph_rows(measure, pane_messages_back(console->messages, back)->text);
    }
    return rows;
}

/* A slow line's tile of messages may be empty. */
static bool fits_messages_tile(struct console *console, size_t count)
{
    enum { STAMP_AND_MARGINS = 8 };
    size_t tile = arrangement_tile_of(console->form, &messages_pane);
    struct area body = console->layout.tiles[tile].body;
    return console->tiles[tile].pane == &messages_pane &&
           rows_at_width(console, count, body.width - STAMP_AND_MARGINS) <= body.height;
}

void answer_paint(struct console *console)
{
    struct answer *answer = &console->answer;
    answer->shown_rows = answer->hidden_rows = 0;
    if (!answer->open || console->layout.tile_count == 0) {
        return;
    }
    struct area room = room_of(console);
    size_t count =
        (size_t)min_i64((int64_t)(console->messages->total - answer->first), PANE_MESSAGES_KEPT);
    int rows = rows_at_width(console, count, room.width - 1);
    if (rows < 2 || room.height < 2 || fits_messages_tile(console, count)) {
        return;
    }
    answer->shown_rows = (int)min_i64(rows, room.height - 1);
    answer->hidden_rows = rows - answer->shown_rows;
    answer->scroll = (int)min_i64(answer->scroll, answer->hidden_rows);
    struct area area =
        area_part(room, room.height - 1 - answer->shown_rows, 0, room.height, room.width);
    struct area text = area_part(area, 1, 1, area.height, area.width);
    area_clear(area);
    draw_bar(answer, area);
    for (int row = answer->scroll - answer->hidden_rows; count > 0 && row < text.height; count--) {
        const struct shown_message *message = pane_messages_back(console->messages, count - 1);
        row = paragraph_draw(text, row, message->style, message->text);
    }
}
