/* The keys of the live keymap, and the commands that this radio offers. */
#include <string.h>

#include "base/text.h"
#include "command/help.h"
#include "ui/pane/panes.h"
#include "ui/terminal/paragraph.h"

enum { KEY_WIDTH = 38, TIGHT_KEY_WIDTH = 34 };

struct help {
    int scroll;
    int page_rows;
};

/* With `in_force`, only the bindings that win among those contexts. */
static void add_context(const struct shell *shell, const char *context,
                        const struct contexts *in_force, const char *heading, struct buf *out)
{
    const struct keymap *keymap = &shell->keymap;
    static const bool passes[] = {true, false}; /* Those of the legend come first. */
    for (size_t pass = 0; pass < COUNT_OF(passes); pass++) {
        for (size_t i = 0; i < keymap->count; i++) {
            const struct binding *binding = &keymap->bindings[i];
            bool in_legend = binding->label[0] != '\0';
            if (in_legend != passes[pass] || strcmp(binding->context, context) != 0 ||
                (in_force && keymap_lookup(keymap, in_force, binding->key) != binding)) {
                continue;
            }
            if (table_line_facts(shell, binding->line).offered) {
                buf_printf(out, "%s%s\v%s\n", heading, binding->key, binding->line);
                heading = "";
            }
        }
    }
}

static void add_keys(const struct shell *shell, const char *context,
                     const struct contexts *in_force, struct buf *out)
{
    static const struct {
        const char *context;
        const char *heading;
    } general[] = {
        {"normal", "Keys\n"},
        {"any", "Keys, at any time\n"},
        {"empty", "Keys, on an empty command line\n"},
        {"spare", "Other keys\n"},
    };
    char heading[48];
    text_format(heading, sizeof heading, "Keys in '%s'\n", context);
    for (size_t i = 0; i < COUNT_OF(general); i++) {
        if (text_equal(general[i].context, context)) {
            text_copy(heading, sizeof heading, general[i].heading);
        }
    }
    add_context(shell, context, in_force, heading, out);
}

/* Here and below, a line is a heading, "KEY\vCOMMAND" or "SYNOPSIS\tHELP". */
static const char command_line_help[] =
    "Command line\n14025\ttunes; so do 14.025, 14025.5 and 14025000\n"
    "Tab\vcompletes\nUp\vhistory\nCtrl-R\vsearches it\nCtrl-C\vstop\nCtrl-L\vredraws\n";

static void compose_all(const struct shell *shell, struct buf *out)
{
    add_keys(shell, "normal", NULL, out);
    add_keys(shell, "any", NULL, out);
    if (!shell->keymap.modal) {
        add_keys(shell, "empty", NULL, out);
    }
    add_keys(shell, "spare", NULL, out);
    buf_add_text(out, command_line_help);
    help_list(shell, out);
    for (size_t i = 0; panes_at(i); i++) {
        add_keys(shell, panes_at(i)->name, NULL, out);
        for (const char *const *name = panes_at(i)->subcontexts; name && *name; name++) {
            add_keys(shell, *name, NULL, out);
        }
    }
}

/* Beside the pane in focus, the help is a list of what each key does there. */
static void compose_keys_in_force(const struct pane_view *view, struct buf *out)
{
    buf_add_text(out, "");
    for (const char *const *name = view->key_contexts.names; *name; name++) {
        add_keys(view->shell, *name, &view->key_contexts, out);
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
static int lay_out(struct area area, int row, char *text, int key_width)
{
    int across = (int)max_i64(area.width / key_width, 1);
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
    compose_all(view->shell, &text);
    int rows = scroll + lay_out(area, -scroll, text.data, KEY_WIDTH);
    buf_free(&text);
    return rows;
}

static void update(const struct pane_call *call, struct area area)
{
    struct help *help = call->state;
    help->page_rows = area.height;
    if (help->scroll > 0 && call->view.focused) {
        /* An area without rows only measures. */
        int rows = draw_from(&call->view, area_part(area, 0, 0, 0, area.width), 0);
        help->scroll = (int)min_i64(help->scroll, max_i64(rows - area.height, 0));
    }
}

static void draw(const struct pane_view *view, struct area area)
{
    const struct help *help = view->state;
    if (view->focused) {
        draw_from(view, area, help->scroll);
        return;
    }
    struct buf text = {0};
    compose_keys_in_force(view, &text);
    lay_out(area, 0, text.data, TIGHT_KEY_WIDTH);
    buf_free(&text);
}

/* It gives way to any other pane. */
static bool is_idle(const struct pane_view *view)
{
    (void)view;
    return true;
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
    .is_idle = is_idle,
};
