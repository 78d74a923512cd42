#include "ui/history.h"

#include "base/file.h"
#include "base/text.h"

#define SAVE_DELAY_US (5 * US_PER_S)

enum { LIMIT_MIB = 8 };

static bool write_file(void *context, struct buf *result, struct error *error)
{
    (void)result;
    const struct history_file *file = context;
    struct buf text = {0};
    bool good =
        file_read_text(file->path.text, LIMIT_MIB, &text, error) || error->kind == FAIL_MISSING;
    if (text.length > 0 && text.data[text.length - 1] != '\n') {
        buf_add_char(&text, '\n');
    }
    buf_add_text(&text, buf_text(&file->unsaved));
    size_t start = text.length;
    for (int lines = 0; start > 0 && (text.data[start - 1] != '\n' || lines++ < HISTORY_LINES);) {
        start--;
    }
    good = good && file_make_parents(file->path.text, error) &&
           file_replace(file->path.text, text.data + start, text.length - start, error);
    buf_free(&text);
    return good;
}

static void written(void *context, const struct buf *result, const struct error *error)
{
    (void)result;
    struct history_file *file = context;
    if (error && file->writable) {
        file->writable = false;
        station_notice(&file->shell->station, NOTICE_WARNING, "The history is not saved. %s",
                       error->text);
    }
}

static void wake(void *context, short revents, int64_t now_us)
{
    (void)revents;
    struct history_file *file = context;
    struct error error;
    if (file->writer.pid || keyer_busy(&file->shell->station)) {
        file->watch.deadline_us = now_us + SAVE_DELAY_US;
    } else if (child_start(&file->writer, file->shell->loop, write_file, written, file, &error)) {
        buf_truncate(&file->unsaved, 0);
    }
}

void history_file_open(struct history_file *file, struct shell *shell,
                       void (*each)(const char *line))
{
    *file = (struct history_file){
        .shell = shell,
        .path = path_in_home(HOME_STATE, shell->demo, "history"),
        .writable = true,
        .watch = {.fd = -1, .deadline_us = NEVER, .context = file, .wake = wake},
    };
    loop_add(shell->loop, &file->watch);
    struct buf text = {0};
    struct error error;
    if (file_read_text(file->path.text, LIMIT_MIB, &text, &error)) {
        char *rest = text.data;
        for (const char *line; (line = text_next_line(&rest));) {
            each(line);
        }
    } else if (error.kind != FAIL_MISSING) {
        written(file, NULL, &error);
    }
    buf_free(&text);
}

void history_file_add(struct history_file *file, const char *line)
{
    if (file->writable) {
        buf_printf(&file->unsaved, "%s\n", line);
        file->watch.deadline_us = min_i64(file->watch.deadline_us, clock_now_us() + SAVE_DELAY_US);
    }
}

void history_file_close(struct history_file *file)
{
    struct error error;
    child_finish(&file->writer);
    if (file->writable && file->unsaved.length > 0 && !write_file(file, NULL, &error)) {
        written(file, NULL, &error);
    }
    loop_remove(file->shell->loop, &file->watch);
    buf_free(&file->unsaved);
}
