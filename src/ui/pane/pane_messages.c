#include "ui/pane/pane_messages.h"

#include <stdlib.h>
#include <time.h>

#include "ui/pane/panes.h"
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

static bool has_stamps(const struct pane_view *view, struct area area)
{
    return area.width >= STAMPS_FROM_WIDTH && !view->slow;
}

static struct area text_area(const struct pane_view *view, struct area area)
{
    int left = has_stamps(view, area) ? STAMP_WIDTH : 1;
    int right_margin = view->tiled ? 1 : 0; /* so that no word touches the next tile's divider */
    return area_part(area, 0, left, area.height, area.width - left - right_margin);
}

/* The newest messages, back to the one at the top of the area. */
struct extent {
    size_t count;
    int rows;
};

static struct extent measure(const struct message_log *messages, struct area text)
{
    struct extent extent = {0};
    while (extent.rows < text.height + messages->scroll &&
           pane_messages_back(messages, extent.count)) {
        extent.rows += paragraph_rows(text, pane_messages_back(messages, extent.count++)->text);
    }
    return extent;
}

static void update(const struct pane_call *call, struct area area)
{
    struct message_log *messages = call->state;
    int rows = measure(messages, text_area(&call->view, area)).rows;
    messages->scroll = (int)clamp_i64(messages->scroll, 0, max_i64(rows - area.height, 0));
    messages->page_rows = area.height;
}

static void draw(const struct pane_view *view, struct area area)
{
    const struct message_log *messages = view->state;
    struct area text = text_area(view, area);
    struct extent extent = measure(messages, text);
    int row = (int)min_i64(area.height + messages->scroll - extent.rows, 0);
    for (size_t left = extent.count; left > 0 && row < area.height; left--) {
        const struct shown_message *message = pane_messages_back(messages, left - 1);
        if (has_stamps(view, area)) {
            draw_stamp(area, row, message);
        }
        row = paragraph_draw(text, row, message->style, message->text);
    }
    if (messages->scroll > 0) {
        area_print(area, area.height - 1, area.width - 9, STYLE_SELECTED, " %3d more",
                   messages->scroll);
    }
}

static void move(const struct pane_call *call, enum move move)
{
    struct message_log *messages = call->state;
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

const struct pane messages_pane = {
    .name = "messages",
    .title = "Messages",
    .feature = &feature,
    .draw = draw,
    .update = update,
    .move = move,
};
