/* The command language, from a saved file's bytes to the commands that change only the station. */
#include "support/check.h"

#include "fuzz/target.h"

#include "app/commands.h"
#include "base/encoding.h"
#include "base/text.h"
#include "command/cmd/features.h"
#include "command/completion.h"
#include "command/runner.h"
#include "radio/registry.h"
#include "station/internal.h"
#include "station/io/settings_text.h"
#include "station/link/scheduler.h"

static void print(void *context, const char *line)
{
    (void)context;
    assert_non_null(line);
}

static void notice(void *context, enum notice_level level, const char *text)
{
    (void)level;
    print(context, text);
}

static enum filter_result harmless_only(void *context, const struct call *call,
                                        const struct source *source, struct error *error)
{
    (void)context;
    (void)source;
    (void)error;
    static const struct feature *const features[] = {&tuning_feature,   &control_feature,
                                                     &transmit_feature, &beacon_feature,
                                                     &radio_feature,    &calibrate_feature};
    static const char *const names[] = {"bind",        "unbind", "legend",   "help",
                                        "echo",        "wait",   "region",   "tx-timeout",
                                        "cut-numbers", "json",   "link-rate"};
    const struct table_row *row = table_by_name(&call->shell->table, call->command->name);
    bool harmless = false;
    for (size_t i = 0; i < COUNT_OF(features); i++) {
        harmless |= row->feature == features[i];
    }
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        harmless |= text_equal(call->command->name, names[i]);
    }
    return harmless ? FILTER_RUN : FILTER_SKIP;
}

static void assert_quoting_holds(const char *word)
{
    struct buf quoted = {0};
    struct statement statement;
    lexer_quote(&quoted, word);
    const char *rest = quoted.data;
    lexer_next(&rest, &statement);
    assert_true(statement.count == 1 && !statement.open_quote && !*rest);
    assert_string_equal(statement.words[0], word);
    lexer_free(&statement);
    buf_free(&quoted);
}

/* The loop never turns, so no port is opened. */
static void pretend_connected(struct station *station, size_t which)
{
    station_choose(station, registry_at(which));
    station->state.link.needed = station->state.options.polls_continuously = true;
    station->state.link.state = LINK_READY;
    for (enum control control = 0; control < CTL_COUNT; control++) {
        if (controls_of(station, control).can & CAN_GET) {
            scheduler_reported(station, control,
                               control_is_freq(control) ? tuning_range(station).low_hz
                                                        : controls_of(station, control).min);
        }
    }
}

static void assert_settings_read_back(struct station *station)
{
    struct buf text = {0};
    struct error error;
    settings_text_format(station, &text);
    if (!settings_text_apply(station, text.data, &error)) {
        fail_msg("%s", error.text);
    }
    buf_free(&text);
}

void target_commands(const uint8_t *bytes, size_t length)
{
    struct buf text = {0};
    struct error error;
    if (length == 0 || !encoding_to_utf8(bytes + 1, length - 1, &text, &error)) {
        buf_free(&text);
        return;
    }
    struct loop loop = {0};
    struct shell *shell = must_alloc(sizeof *shell);
    shell_init(shell, &loop, &(struct frontend){.print = print, .notice = notice});
    commands_register(shell);
    pretend_connected(shell->station, bytes[0] % 7);
    encoding_tidy(&text);
    char *rest = text.data;
    for (const char *line; (line = text_next_line(&rest));) {
        if (!runner_load(shell, "fuzz", line, harmless_only, NULL, &error)) {
            assert_contains(error.text, "fuzz:1: ");
        }
        assert_quoting_holds(line);
        if (!strchr(line, '/') && !text_contains(line, "mem")) { /* These would read the disk. */
            struct completion completion;
            completion_find(&completion, shell, line);
            assert_true(completion.start <= strlen(line));
            completion_free(&completion);
        }
    }
    assert_settings_read_back(shell->station);
    shell_close(shell);
    free(shell);
    loop_free(&loop);
    buf_free(&text);
}
