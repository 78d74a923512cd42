#include "ui/input/command_line.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <readline/history.h>
#include <readline/readline.h>

#include "base/text.h"
#include "command/completion.h"
#include "ui/input/history.h"

/* Readline's callbacks take no context. */
static struct {
    struct shell *shell;
    struct command_line_listener listener;
    const char *queue;
    char *refused; /* a line to put back once readline has begun its next */
    FILE *nowhere;
    struct completion completion;
    struct history_file history;
    int scroll;
} editor;

static int next_byte(FILE *stream)
{
    (void)stream;
    return *editor.queue ? (uint8_t)*editor.queue++ : CTRL('G'); /* Abort, rather than wait. */
}

static int has_byte(void)
{
    return *editor.queue != '\0';
}

static void no_redisplay(void)
{
}

static void add_to_history(const char *line)
{
    const HIST_ENTRY *last = history_get(history_base + history_length - 1);
    if (line[strspn(line, " ")] && !table_line_is_secret(editor.shell, line) &&
        (!last || strcmp(last->line, line) != 0)) {
        add_history(line);
        history_file_add(&editor.history, line);
    }
}

static void take_line(char *line)
{
    if (!editor.listener.line(editor.listener.context, line)) {
        free(editor.refused);
        editor.refused = line;
    } else if (line) {
        add_to_history(line);
        free(line);
    }
}

static void show_matches(char **matches, int count, int longest)
{
    (void)longest;
    struct buf words = {0};
    for (int i = 1; i <= count; i++) {
        buf_printf(&words, "%s%s", i > 1 ? "  " : "", matches[i]);
    }
    editor.listener.matches(editor.listener.context, buf_text(&words));
    buf_free(&words);
}

/* Called before readline looks for the word's start, which is ours to say: quotes differ. */
static char *find_word(void)
{
    static char breaks[2];
    char *line = must_copy(rl_line_buffer);
    line[rl_point] = '\0';
    completion_free(&editor.completion);
    completion_find(&editor.completion, editor.shell, line);
    breaks[0] = (char)(editor.completion.start > 0 ? line[editor.completion.start - 1] : '\0');
    free(line);
    return breaks;
}

static char *common_start(char *const *words, size_t count, const char *typed)
{
    size_t length = strlen(words[0]);
    for (size_t i = 1; i < count; i++) {
        size_t same = 0;
        while (same < length && text_lower(words[i][same]) == text_lower(words[0][same])) {
            same++;
        }
        length = same;
    }
    char *start = must_copy(count > 1 && length < strlen(typed) ? typed : words[0]);
    if (length >= strlen(typed)) {
        text_copy(start, length + 1, words[0]);
    }
    return start;
}

static char **complete(const char *typed, int start, int end)
{
    (void)end;
    const struct completion *completion = &editor.completion;
    size_t count = completion->offer_count;
    /* Readline starts at the last blank, even inside quotes; what comes before stays as it is. */
    size_t kept = (size_t)start > completion->start ? (size_t)start - completion->start : 0;
    rl_attempted_completion_over = 1;
    rl_sort_completion_matches = 0;
    if (count == 0) {
        return NULL;
    }
    char **matches = must_alloc((count + 2) * sizeof *matches);
    for (size_t i = 0; i < count; i++) {
        struct buf quoted = {0};
        const char *offer = completion->offers[i];
        bool folder = *offer && offer[strlen(offer) - 1] == '/';
        lexer_quote(&quoted, offer);
        if (folder && quoted.length > strlen(offer)) {
            buf_truncate(&quoted, quoted.length - 1); /* The name goes on inside the quotes. */
        }
        matches[i + 1] = must_copy(quoted.data + (kept < quoted.length ? kept : 0));
        rl_completion_suppress_append = folder;
        buf_free(&quoted);
    }
    matches[0] = common_start(matches + 1, count, typed);
    if (count == 1) {
        free(matches[1]);
        matches[1] = NULL;
    }
    return matches;
}

static void remember(const char *line)
{
    add_history(line);
}

void command_line_open(struct shell *shell, const struct command_line_listener *listener)
{
    editor.shell = shell;
    editor.listener = *listener;
    editor.queue = "";
    editor.nowhere = fopen("/dev/null", "r+e");
    rl_readline_name = "rigcon";
    rl_instream = rl_outstream = editor.nowhere;
    rl_catch_signals = rl_catch_sigwinch = rl_change_environment = 0;
    rl_prep_term_function = NULL;
    rl_deprep_term_function = NULL;
    rl_getc_function = next_byte;
    rl_input_available_hook = has_byte;
    rl_redisplay_function = no_redisplay;
    rl_completion_word_break_hook = find_word;
    rl_attempted_completion_function = complete;
    rl_completion_display_matches_hook = show_matches;
    /* Made before the handler is installed, so that the user's inputrc wins. */
    rl_bind_keyseq("\\e[3~", rl_delete);
    rl_bind_keyseq("\\e[1;5D", rl_backward_word);
    rl_bind_keyseq("\\e[1;5C", rl_forward_word);
    rl_variable_bind("show-all-if-ambiguous", "on");
    history_file_open(&editor.history, shell, remember);
    stifle_history(HISTORY_LINES);
    rl_callback_handler_install("", take_line);
    /* A pasted start marker would make readline read on by itself. */
    rl_bind_keyseq("\\e[200~", rl_abort);
}

void command_line_close(void)
{
    rl_callback_handler_remove();
    rl_clear_history();
    history_file_close(&editor.history);
    completion_free(&editor.completion);
    if (editor.nowhere) {
        fclose(editor.nowhere);
    }
}

/* Readline 8.2 crashes when a search meets a prefix key, such as Ctrl-X, whose rest comes later. */
static bool would_crash_search(const char *bytes)
{
    return RL_ISSTATE(RL_STATE_ISEARCH) && strlen(bytes) == 1 &&
           rl_get_keymap()[(uint8_t)bytes[0]].type == ISKMAP;
}

/* Readline leaves a recalled line's undo list in the history, and frees it twice after a search or
 * a cleared line. So edits of a recalled line get none, which also keeps the history as typed. */
static void forget_undo_of_recalled_line(void)
{
    if (where_history() < history_length) {
        rl_free_undo_list();
    }
}

void command_line_feed(const char *bytes)
{
    editor.queue = would_crash_search(bytes) ? "" : bytes;
    while (*editor.queue) {
        forget_undo_of_recalled_line();
        rl_callback_read_char();
    }
    editor.queue = "";
    if (editor.refused) {
        rl_insert_text(editor.refused);
        free(editor.refused);
        editor.refused = NULL;
    }
}

void command_line_insert(const char *text)
{
    rl_insert_text(text);
}

static bool is_searching(void)
{
    return RL_ISSTATE(RL_STATE_ISEARCH | RL_STATE_NSEARCH | RL_STATE_NUMERICARG |
                      RL_STATE_MULTIKEY);
}

void command_line_clear(void)
{
    if (is_searching()) {
        command_line_feed("\a");
    }
    rl_replace_line("", 1);
    rl_point = 0;
    using_history();
}

void command_line_move_to_history(void)
{
    add_to_history(rl_line_buffer);
    command_line_clear();
}

bool command_line_is_empty(void)
{
    return rl_end == 0 && !is_searching();
}

bool command_line_takes_escape(void)
{
    bool inserting = rl_get_keymap() == vi_insertion_keymap && rl_end > 0;
    if (inserting) {
        rl_vi_movement_mode(1, ESC);
    }
    return inserting;
}

/* Readline has a prompt of its own during a search. */
static const char *shown_prompt(const char *usual)
{
    return rl_display_prompt && *rl_display_prompt ? rl_display_prompt : usual;
}

static struct area text_field(struct area area, const char *prompt)
{
    int left = area_text_width(area, shown_prompt(prompt));
    return area_part(area, 0, left, 1, area.width - left - 1);
}

static int width_before_cursor(struct area area)
{
    char *before = must_copy(rl_line_buffer);
    before[rl_point] = '\0';
    int width = area_text_width(area, before);
    free(before);
    return width;
}

void command_line_scroll(struct area area, const char *prompt)
{
    int width = text_field(area, prompt).width;
    int cursor = width_before_cursor(area);
    /* In jumps, so that a slow terminal does not redraw the line for each key. */
    if (cursor < editor.scroll || cursor - editor.scroll >= width) {
        editor.scroll = cursor < width ? 0 : cursor - width / 2;
    }
}

void command_line_draw(struct area area, const char *prompt)
{
    int left = area_print(area, 0, 0, STYLE_ACCENT, "%s", shown_prompt(prompt));
    area_print(text_field(area, prompt), 0, -editor.scroll, STYLE_PLAIN, "%s", rl_line_buffer);
    area_place_cursor(area, 0, left + width_before_cursor(area) - editor.scroll);
}
