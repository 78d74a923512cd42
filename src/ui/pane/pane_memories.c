/* The list of memories, and the progress of a backup or a restore. */
#include <stdlib.h>
#include <string.h>

#include "base/fingerprint.h"
#include "base/text.h"
#include "command/cmd/cmd_channel.h"
#include "command/cmd/cmd_memory.h"
#include "ui/pane/panes.h"
#include "ui/pane/plot.h"
#include "ui/terminal/paragraph.h"

enum { HEADING_FROM_ROWS = 5, LEAST_NAME = 10, MOST_NAME = 32, WIDEST_BAR = 50 };

/* In the order in which they are given room; they are drawn in the same. */
enum column { FREQ, MODE, SKIP, FILTER, TRANSMIT, TONE, COLUMN_COUNT };

static const struct {
    const char *heading;
    int width; /* negative to align left */
} columns[COLUMN_COUNT] = {
    {"Frequency", 11}, {"Mode", -4}, {"Skip", -4}, {"Filter", 6}, {"Transmit", 11}, {"Tone", 5},
};

struct listing {
    uint64_t revision; /* of the cache that the rest was made from */
    size_t *shown;     /* the memories that pass the filter, by their place in the list */
    size_t count;
    int number_width;
    int name_width;
    int mode_width;
    int64_t at; /* the cursor, in `shown` */
    int64_t top;
    int rows;
};

struct widths {
    int name;
    int columns[COLUMN_COUNT]; /* 0 for one that has no room */
};

static const struct memories *memories_of(const struct pane_view *view)
{
    return table_context(&view->shell->table, &memory_feature);
}

static struct memory_cache *cache_of(const struct pane_call *call)
{
    struct memories *memories = table_context(&call->shell->table, &memory_feature);
    return &memories->book;
}

static const struct channel_copy *copy_of(const struct pane_view *view)
{
    const struct channels *channels = table_context(&view->shell->table, &channel_feature);
    return channels->copy.running && channels->copy.set.count > 1 ? &channels->copy : NULL;
}

static void refilter(struct listing *listing, const struct memories *memories)
{
    const struct memory_list *list = &memories->book.list;
    *listing = (struct listing){
        .revision = memories->book.revision,
        .shown = must_resize(listing->shown, list->count + 1, sizeof *listing->shown),
        .name_width = LEAST_NAME,
        .top = listing->top,
        .rows = listing->rows,
    };
    for (size_t i = 0; i < list->count; i++) {
        const struct memory *memory = &list->items[i];
        if (memory_matches(list, memory, memories->filter)) {
            listing->shown[listing->count++] = i;
            listing->name_width = (int)clamp_i64((int64_t)strlen(memory_name(list, memory)),
                                                 listing->name_width, MOST_NAME);
            listing->mode_width =
                (int)max_i64(listing->mode_width, (int64_t)strlen(memory_modes[memory->mode].name));
        }
    }
    int32_t last = list->count ? list->items[list->count - 1].number : 0;
    listing->number_width = (int)max_i64((int64_t)strlen(number_text(last, 0).text), 2);
}

static const struct memory *shown_at(const struct listing *listing,
                                     const struct memory_cache *cache, int64_t at)
{
    return &cache->list.items[listing->shown[at]];
}

/* Brings the listing up to date, with the cursor on the selected memory or the next that shows. */
static struct listing *update_listing(const struct pane_call *call)
{
    struct listing *listing = call->state;
    struct memory_cache *cache = cache_of(call);
    if (listing->revision != cache->revision) {
        refilter(listing, memories_of(&call->view));
    }
    listing->at = 0;
    for (int64_t end = (int64_t)listing->count - 1; listing->at < end;) {
        int64_t middle = (listing->at + end) / 2;
        if (shown_at(listing, cache, middle)->number < cache->selected) {
            listing->at = middle + 1;
        } else {
            end = middle;
        }
    }
    if (listing->count > 0 && call->view.focused) {
        cache->selected = shown_at(listing, cache, listing->at)->number;
    }
    return listing;
}

static struct widths fit_columns(const struct listing *listing, int width)
{
    struct widths widths = {0};
    int left = width - listing->number_width - LEAST_NAME - 3;
    for (enum column column = 0; column < COLUMN_COUNT; column++) {
        int wanted =
            (int)max_i64(abs(columns[column].width), column == MODE ? listing->mode_width : 0);
        if (wanted >= left && column != FREQ && column != MODE) {
            break;
        }
        widths.columns[column] = wanted;
        left -= wanted + 1;
    }
    widths.name = (int)min_i64(LEAST_NAME + left, listing->name_width);
    return widths;
}

static struct short_text cell_of(const struct memory *memory, enum column column)
{
    struct short_text text = {""};
    if (column == FREQ || (column == TRANSMIT && memory->duplex == DUPLEX_SPLIT)) {
        text = number_dial(column == FREQ ? memory->freq_hz : memory->duplex_hz);
    } else if (column == MODE && memory->mode != MEMORY_NO_MODE) {
        text_copy(text.text, sizeof text.text, memory_modes[memory->mode].name);
    } else if (column == SKIP && memory->skip) {
        text = (struct short_text){"skip"};
    } else if (column == FILTER && memory->filter_hz) {
        text = number_text(memory->filter_hz, 0);
    } else if (column == TRANSMIT && memory->duplex == DUPLEX_SHIFT) {
        text_format(text.text, sizeof text.text, "%s%s kHz", memory->duplex_hz > 0 ? "+" : "",
                    number_brief(memory->duplex_hz, 3).text);
    } else if (column == TRANSMIT && memory->duplex == DUPLEX_RECEIVE_ONLY) {
        text = (struct short_text){"off"};
    } else if (column == TONE && memory->tone_tenths_hz) {
        text = number_text(memory->tone_tenths_hz, 1);
    }
    return text;
}

/* With no memory, the headings. Returns the column after the last. */
static int draw_cells(const struct listing *listing, struct area line,
                      const struct memory_list *list, const struct memory *memory)
{
    struct widths widths = fit_columns(listing, line.width);
    enum style style = memory && !memory->skip ? STYLE_PLAIN : STYLE_FAINT;
    int at = area_print(line, 0, 1, STYLE_FAINT, "%*s ", listing->number_width,
                        memory ? number_text(memory->number, 0).text : "No");
    area_print(area_part(line, 0, at, 1, widths.name), 0, 0,
               style == STYLE_PLAIN ? STYLE_STRONG : style, "%s",
               memory ? memory_name(list, memory) : "Name");
    at += widths.name;
    for (enum column column = 0; column < COLUMN_COUNT && widths.columns[column]; column++) {
        at =
            area_print(line, 0, at, style, " %*s",
                       columns[column].width < 0 ? -widths.columns[column] : widths.columns[column],
                       memory ? cell_of(memory, column).text : columns[column].heading);
    }
    if (memory && widths.columns[COLUMN_COUNT - 1]) {
        area_print(line, 0, at + 2, STYLE_FAINT, "%s", memory_comment(list, memory));
    }
    return at;
}

static void draw_heading(const struct listing *listing, const struct memories *memories,
                         struct area line)
{
    const struct memory_list *list = &memories->book.list;
    if (*memories->filter) {
        int at = area_print(line, 0, 1, STYLE_WARNING, "%zu of %zu with '%s'.", listing->count,
                            list->count, memories->filter);
        if (at + 26 < line.width) {
            area_print(line, 0, at + 1, STYLE_FAINT, "'memory list' shows all.");
        }
        return;
    }
    char total[32];
    text_format(total, sizeof total, "%zu in all", list->count);
    int right = line.width - 1 - (int)strlen(total);
    if (draw_cells(listing, line, list, NULL) < right) {
        area_print(line, 0, right, STYLE_FAINT, "%s", total);
    }
}

/* On a slow line only the number is highlighted. */
static void draw_rows(const struct pane_view *view, const struct listing *listing, struct area area)
{
    const struct memory_cache *cache = &memories_of(view)->book;
    int64_t count = (int64_t)listing->count;
    for (int row = 0; row < area.height && listing->top + row < count; row++) {
        struct area line = area_part(area, row, 0, 1, area.width);
        const struct memory *memory = shown_at(listing, cache, listing->top + row);
        draw_cells(listing, line, &cache->list, memory);
        if (memory->number == cache->selected) {
            area_print(line, 0, 0, STYLE_PLAIN, ">");
        }
        if (memory->number == cache->selected && view->focused) {
            area_restyle(line, 0, 0, view->slow ? listing->number_width + 1 : line.width,
                         STYLE_SELECTED);
        }
    }
}

static int percent_of(const struct pane_view *view, const struct channel_copy *copy)
{
    int notch = view->slow ? 5 : 1;
    return channel_percent(copy) / notch * notch;
}

static void draw_copy(const struct pane_view *view, const struct channel_copy *copy,
                      struct area area)
{
    int percent = percent_of(view, copy);
    area_print(area, 0, 0, STYLE_STRONG, "%s the %s's channels", cmd_channel_activity(copy),
               station_title(view->station));
    int at = plot_progress(area, 1, 0, (int)min_i64(area.width - 7, WIDEST_BAR), percent);
    area_print(area, 1, at, STYLE_PLAIN, "%4d%%", percent);
    area_print(area, 2, 0, STYLE_FAINT, "%s",
               copy->stage == STAGE_COMMITTING ? "Keep the radio switched on." : "Esc stops.");
}

static int heading_rows(const struct memories *memories, struct area area)
{
    return area.height >= HEADING_FROM_ROWS || *memories->filter ? 1 : 0;
}

/* On a slow line the list turns by pages. */
static void update(const struct pane_call *call, struct area area)
{
    struct memory_cache *cache = cache_of(call);
    /* Out of focus the file is read once, and not watched. */
    bool unread = !cache->loaded && cache->trouble.kind == FAIL_NONE;
    if (call->view.focused || (unread && !transmit_busy(call->view.station))) {
        memory_cache_glance(cache, call->now_us);
    }
    struct listing *listing = update_listing(call);
    int rows = (int)max_i64(area.height - heading_rows(memories_of(&call->view), area), 1);
    listing->rows = rows;
    if (call->view.slow) {
        listing->top = listing->at / rows * rows;
    } else {
        int64_t top = min_i64(listing->top, (int64_t)listing->count - rows);
        listing->top = clamp_i64(top, max_i64(listing->at - rows + 1, 0), listing->at);
    }
}

static void draw(const struct pane_view *view, struct area area)
{
    const struct listing *listing = view->state;
    const struct memories *memories = memories_of(view);
    const struct memory_cache *cache = &memories->book;
    struct area inner = area_part(area, 0, 1, area.height, area.width - 2);
    if (copy_of(view)) {
        draw_copy(view, copy_of(view), inner);
    } else if (cache->trouble.kind != FAIL_NONE) {
        paragraph_draw(inner, 0, STYLE_BAD, cache->trouble.text);
    } else if (cache->loaded && cache->list.count == 0) {
        paragraph_draw(inner, 0, STYLE_PLAIN,
                       "No memories yet. 'memory store NAME' keeps this frequency, and 'memory "
                       "import FILE' reads a CSV list.");
    } else if (cache->loaded) {
        int headed = heading_rows(memories, area);
        draw_heading(listing, memories, area_part(area, 0, 0, headed, area.width));
        draw_rows(view, listing, area_part(area, headed, 0, area.height - headed, area.width));
    }
}

static void move(const struct pane_call *call, enum move move)
{
    struct memory_cache *cache = cache_of(call);
    const struct listing *listing = update_listing(call);
    if (listing->count == 0 || copy_of(&call->view)) {
        return;
    }
    if (move == MOVE_SELECT) {
        shell_run(call->shell, "memory recall", false);
        return;
    }
    int64_t at = clamp_i64(listing->at + pane_move_rows(move, listing->rows + call->view.slow), 0,
                           (int64_t)listing->count - 1);
    cache->selected = shown_at(listing, cache, at)->number;
}

static uint64_t revision(const struct pane_view *view)
{
    const struct memory_cache *cache = &memories_of(view)->book;
    const struct channel_copy *copy = copy_of(view);
    uint64_t hash = fingerprint_add(fingerprint_add(0, cache->revision), (uint64_t)cache->selected);
    if (copy) {
        hash =
            fingerprint_add(fingerprint_add(hash, (uint64_t)percent_of(view, copy)), copy->stage);
    }
    return hash;
}

static bool is_idle(const struct pane_view *view)
{
    return memories_of(view)->book.list.count == 0 && !copy_of(view);
}

static bool destroy(void *context, struct error *error)
{
    (void)error;
    struct listing *listing = context;
    free(listing->shown);
    free(listing);
    return true;
}

static const struct feature feature = {"Memories pane", .state_size = sizeof(struct listing),
                                       .destroy = destroy};

const struct pane memories_pane = {
    .name = "memories",
    .title = "Memories",
    .hint = "Enter recalls",
    .feature = &feature,
    .draw = draw,
    .update = update,
    .revision = revision,
    .move = move,
    .is_idle = is_idle,
};
