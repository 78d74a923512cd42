/* The keys of the live keymap, and the commands that this radio offers. */
#include <string.h>

#include "base/text.h"
#include "command/help.h"
#include "ui/pane/panes.h"
#include "ui/terminal/paragraph.h"

struct help {
    int scroll;
    int page_rows;
};

static void add_context(const struct shell *shell, const char *context, const char *heading,
                        struct buf *out)
{
    size_t count = shell->keymap.count;
    /* Those of the legend first. */
    for (size_t i = 0; i < 2 * count; i++) {
        const struct binding *binding = &shell->keymap.bindings[i < count ? i : i - count];
        if ((i < count) == (binding->label[0] != '\0') && strcmp(binding->context, context) == 0 &&
            table_line_facts(shell, binding->line).offered) {
            buf_printf(out, "%s%s\v%s\n", heading, binding->key, binding->line);
            heading = "";
        }
    }
}

static void add_pane_context(const struct shell *shell, const char *context, struct buf *out)
{
    char heading[48];
    text_format(heading, sizeof heading, "Keys in '%s'\n", context);
    add_context(shell, context, heading, out);
}

/* A line is a heading, "KEY\vCOMMAND" or "SYNOPSIS\tHELP". */
static void compose(const struct shell *shell, struct buf *out)
{
    add_context(shell, "normal", "Keys\n", out);
    add_context(shell, "any", "Keys, at any time\n", out);
    add_context(shell, shell->keymap.modal ? "" : "empty", "Keys, on an empty command line\n", out);
    buf_add_text(
        out, "Command line\n14025\ttunes; so do 14.025, 14025.5 and 14025000\n"
             "Tab\vcompletes\nUp\vhistory\nCtrl-R\vsearches it\nCtrl-C\vstop\nCtrl-L\vredraws\n");
    help_list(shell, out);
    for (size_t i = 0; panes_at(i); i++) {
        add_pane_context(shell, panes_at(i)->name, out);
        for (const char *const *name = panes_at(i)->subcontexts; name && *name; name++) {
            add_pane_context(shell, *name, out);
        }
    }
}

static int draw_command(struct area area, int row, const char *synopsis, const char *help)
{
    int indent = area.width >= 72 ? area.width * 3 / 8 : 4;
    if (2 + area_text_width(area, synopsis) >= indent) {
        row = paragraph_draw(area_part(area, 0, 2, area.height, area.width), row, STYLE_STRONG,
                             synopsis);
    } else {
        area_print(area, row, 2, STYLE_STRONG, "%s", synopsis);
    }
    return paragraph_draw(area_part(area, 0, indent, area.height, area.width), row, STYLE_PLAIN,
                          help);
}

/* Keys are short, and stand several to a row. Returns the row after the last. */
static int lay_out(struct area area, int row, char *text)
{
    int across = (int)max_i64(area.width / 38, 1);
    int cell = area.width / across;
    int used = 0;
    for (char *line; (line = text_next_line(&text));) {
        char *mark = line + strcspn(line, "\v\t");
        char kind = *mark;
        *mark = '\0';
        if (used > 0 && (kind != '\v' || used == across)) {
            used = 0;
            row++;
        }
        if (kind == '\v') {
            struct area column = area_part(area, 0, used++ * cell, area.height, cell - 1);
            area_print(column, row, 2, STYLE_STRONG, "%s", line);
            area_print(column, row, 14, STYLE_PLAIN, "%s", mark + 1);
        } else if (kind == '\t') {
            row = draw_command(area, row, line, mark + 1);
        } else {
            area_print(area, row++, 1, STYLE_ACCENT, "%s", line);
        }
    }
    return row + (used > 0);
}

/* Returns the rows of the whole text. */
static int draw_from(const struct pane_view *view, struct area area, int scroll)
{
    struct buf text = {0};
    compose(view->shell, &text);
    int rows = scroll + lay_out(area, -scroll, text.data);
    buf_free(&text);
    return rows;
}

static void update(const struct pane_call *call, struct area area)
{
    struct help *help = call->state;
    help->page_rows = area.height;
    if (help->scroll > 0) {
        /* An area without rows only measures. */
        int rows = draw_from(&call->view, area_part(area, 0, 0, 0, area.width), 0);
        help->scroll = (int)min_i64(help->scroll, max_i64(rows - area.height, 0));
    }
}

static void draw(const struct pane_view *view, struct area area)
{
    const struct help *help = view->state;
    draw_from(view, area, help->scroll);
}

static void move(const struct pane_call *call, enum move move)
{
    struct help *help = call->state;
    move = move == MOVE_SELECT ? MOVE_PAGE_DOWN : move;
    help->scroll =
        (int)clamp_i64(help->scroll + pane_move_rows(move, help->page_rows), 0, PANE_FAR);
}

static const struct feature feature = {"Screen", .state_size = sizeof(struct help)};

const struct pane help_pane = {
    .name = "help",
    .title = "Help",
    .hint = "Enter for more",
    .feature = &feature,
    .tall = true,
    .draw = draw,
    .update = update,
    .move = move,
};
