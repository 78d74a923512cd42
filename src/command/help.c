#include "command/help.h"

#include "base/text.h"
#include "command/call.h"

void help_synopsis(const struct shell *shell, const struct command *command, struct buf *out)
{
    const struct station *station = shell->station;
    unsigned can = controls_of(station, command->control).can;
    buf_add_text(out, command->name);
    if (text_starts(command->usage, "[VALUE") && can) {
        if (can & CAN_SET) {
            buf_add_text(out, " [");
            controls_describe(station, command->control, out);
            buf_add_char(out, ']');
        }
    } else if (command->usage[0]) {
        buf_printf(out, " %s", command->usage);
    }
}

void help_list(const struct shell *shell, struct buf *out)
{
    const char *title = "";
    for (size_t i = 0; i < shell->table.count; i++) {
        const struct table_row *row = &shell->table.rows[i];
        if (!table_offers(shell->station, row->command)) {
            continue;
        }
        if (!text_equal(row->feature->title, title)) {
            title = row->feature->title;
            buf_printf(out, "%s\n", title);
        }
        help_synopsis(shell, row->command, out);
        buf_printf(out, "\t%s\n", row->command->help);
    }
}

void help_print_json(struct call *call, const struct table_row *row)
{
    struct buf synopsis = {0};
    struct buf record = {0};
    help_synopsis(call->shell, row->command, &synopsis);
    call_field(call, &record, "command", row->command->name, false);
    call_field(call, &record, "synopsis", buf_text(&synopsis), false);
    call_field(call, &record, "help", row->command->help, false);
    call_field(call, &record, "group", row->feature->title, false);
    call_field(call, &record, "offered",
               table_offers(call->station, row->command) ? "true" : "false", true);
    call_print_record(call, &record);
    buf_free(&synopsis);
}
