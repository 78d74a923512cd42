#include "contest/reference/reference_files.h"

#include <unistd.h>

#include "base/background_worker.h"
#include "base/file.h"
#include "base/text.h"

enum { LIMIT_MIB = 16 };

struct request {
    enum reference_file file;
    const struct path *given;
};

static struct path find(enum reference_file file, const struct path *given)
{
    const char *name = file == REFERENCE_CALLS ? "MASTER.SCP" : "cty.dat";
    if (*given->text) {
        return *given;
    }
    if (file == REFERENCE_HISTORY) {
        return (struct path){"none"};
    }
    struct path path = path_in_home(HOME_DATA, false, name);
    if (access(path.text, F_OK) != 0) {
        text_format(path.text, sizeof path.text, "/usr/share/hamradio-files/%s", name);
    }
    return access(path.text, F_OK) == 0 ? path : (struct path){"none"};
}

struct path reference_files_path(const struct reference_files *files, enum reference_file file)
{
    return find(file, &files->given[file]);
}

static bool parse(enum reference_file file, char *text, struct buf *parts, struct error *error)
{
    struct calls calls = {0};
    struct countries countries = {0};
    struct call_history history = {0};
    bool good = false;
    if (file == REFERENCE_CALLS) {
        good = calls_read_list(&calls, text, error);
        calls_pack(&calls, parts);
    } else if (file == REFERENCE_HISTORY) {
        good = call_history_parse(&history, text, error);
        call_history_pack(&history, parts);
    } else {
        good = country_parse(&countries, text, error);
        country_pack(&countries, parts);
    }
    return good;
}

/* With no file the result is empty, and so is the table that is made of it. */
static bool read_file(void *context, const struct buf *unused, struct background_result *result,
                      struct error *error)
{
    (void)unused;
    const struct request *request = context;
    struct path path = find(request->file, request->given);
    struct buf text = {0};
    if (text_equal(path.text, "none")) {
        return true;
    }
    background_worker_name_file("read", path.text);
    bool good = file_read_text(path.text, LIMIT_MIB, &text, error);
    if (good && !parse(request->file, text.data, result->parts, error)) {
        error_prefix(error, "%s: ", path.text);
        good = false;
    }
    buf_free(&text);
    return good;
}

static enum async_status load(struct reference_files *files, struct request request,
                              struct loop *loop, const void *owner, struct error *error)
{
    const struct background_job job = {
        .work = read_file, .context = &request, .path = request.given->text};
    struct background_result result = {0};
    enum async_status status = background_run(loop, owner, &job, &result, error);
    if (status == ASYNC_DONE && request.file == REFERENCE_CALLS) {
        calls_free(&files->calls);
        calls_unpack(&files->calls, result.parts);
    } else if (status == ASYNC_DONE && request.file == REFERENCE_HISTORY) {
        call_history_free(&files->history);
        call_history_unpack(&files->history, result.parts);
        files->histories_loaded++;
    } else if (status == ASYNC_DONE) {
        country_free(&files->countries);
        country_unpack(&files->countries, result.parts);
        files->countries_loaded++;
    }
    background_result_free(&result);
    return status;
}

/* Whoever needs the file shares one task, whose owner is the file's flag. */
enum async_status reference_files_need(struct reference_files *files, enum reference_file file,
                                       struct loop *loop, struct error *error)
{
    files->tried[file] |= file == REFERENCE_HISTORY && !*files->given[file].text;
    if (files->tried[file]) {
        return ASYNC_DONE;
    }
    enum async_status status =
        load(files, (struct request){file, &files->given[file]}, loop, &files->tried[file], error);
    files->tried[file] = status != ASYNC_WAIT;
    return status;
}

enum async_status reference_files_replace(struct reference_files *files, enum reference_file file,
                                          const struct path *path, struct loop *loop,
                                          const void *owner, struct error *error)
{
    enum async_status status = load(files, (struct request){file, path}, loop, owner, error);
    if (status == ASYNC_DONE) {
        background_forget(loop, &files->tried[file]);
        files->given[file] = *path;
        files->tried[file] = true;
    }
    return status;
}

void reference_files_free(struct reference_files *files)
{
    calls_free(&files->calls);
    country_free(&files->countries);
    call_history_free(&files->history);
}
