#include "ui/pane/pane_messages.h"

#include <stdlib.h>
#include <time.h>

#include "ui/terminal/paragraph.h"

enum { STAMP_WIDTH = 7, STAMPS_FROM_WIDTH = 72 };

void pane_messages_add(struct message_log *messages, enum style style, const char *text)
{
    struct shown_message *message = &messages->ring[messages->total++ % PANE_MESSAGES_KEPT];
    free(message->text);
    *message = (struct shown_message){must_copy(text), style, clock_utc_us()};
    messages->scroll = 0;
}

const struct shown_message *pane_messages_back(const struct message_log *messages, size_t back)
{
    bool kept = back < messages->total && back < PANE_MESSAGES_KEPT;
    return kept ? &messages->ring[(messages->total - 1 - back) % PANE_MESSAGES_KEPT] : NULL;
}

static void draw_stamp(struct area area, int row, const struct shown_message *message)
{
    struct tm utc;
    time_t when = (time_t)(message->utc_us / US_PER_S);
    gmtime_r(&when, &utc);
    area_print(area, row, 1, STYLE_FAINT, "%02d:%02d", utc.tm_hour, utc.tm_min);
}

static void draw(const struct view *view, struct area area)
{
    struct message_log *messages = view->context;
    int left = area.width >= STAMPS_FROM_WIDTH && !view->slow ? STAMP_WIDTH : 1;
    struct area text = area_part(area, 0, left, area.height, area.width - left);
    size_t count = 0;
    int rows = 0;
    while (rows < area.height + messages->scroll && pane_messages_back(messages, count)) {
        rows += paragraph_rows(text, pane_messages_back(messages, count++)->text);
    }
    messages->scroll = (int)clamp_i64(messages->scroll, 0, max_i64(rows - area.height, 0));
    messages->page_rows = area.height;
    int row = (int)min_i64(area.height + messages->scroll - rows, 0);
    while (count-- > 0 && row < area.height) {
        const struct shown_message *message = pane_messages_back(messages, count);
        if (left == STAMP_WIDTH) {
            draw_stamp(area, row, message);
        }
        row = paragraph_draw(text, row, message->style, message->text);
    }
    if (messages->scroll > 0) {
        area_print(area, area.height - 1, area.width - 9, STYLE_SELECTED, " %3d more",
                   messages->scroll);
    }
}

static void move(const struct view *view, enum move move)
{
    struct message_log *messages = view->context;
    messages->scroll -= pane_move_rows(move, messages->page_rows);
    messages->scroll = (int)clamp_i64(messages->scroll, 0, PANE_FAR);
}

static void *create(struct shell *shell)
{
    (void)shell;
    return must_alloc(sizeof(struct message_log));
}

static bool destroy(void *context, struct error *error)
{
    (void)error;
    struct message_log *messages = context;
    for (size_t i = 0; i < PANE_MESSAGES_KEPT && i < messages->total; i++) {
        free(messages->ring[i].text);
    }
    free(messages);
    return true;
}

static const struct feature feature = {"Screen", .create = create, .destroy = destroy};

const struct pane pane_messages_pane = {
    .name = "messages",
    .title = "Messages",
    .feature = &feature,
    .draw = draw,
    .move = move,
};
