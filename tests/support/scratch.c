#include "support/check.h"

#include "support/scratch.h"

#include <ftw.h>
#include <glob.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/file.h"
#include "support/process.h"
#include "support/stations.h"

static const char *folder;
static char **strings;
static size_t string_count;
static size_t string_capacity;

static char *keep(struct buf *text)
{
    buf_add(text, "", 0);
    strings = must_grow(strings, string_count, &string_capacity, sizeof *strings);
    strings[string_count++] = text->data;
    return text->data;
}

char *scratch_text(const char *format, ...)
{
    struct buf text = {0};
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&text, format, arguments);
    va_end(arguments);
    return keep(&text);
}

int scratch_setup(void **state)
{
    (void)state;

    const char *parent = getenv("TMPDIR");
    folder = mkdtemp(scratch_text("%s/rigcon-test-XXXXXX", parent && *parent ? parent : "/tmp"));
    if (!folder) {
        return -1;
    }
    setenv("HOME", folder, 1);
    setenv("XDG_CONFIG_HOME", scratch_path("config"), 1);
    setenv("XDG_DATA_HOME", scratch_path("data"), 1);
    setenv("XDG_STATE_HOME", scratch_path("state"), 1);
    setenv("XDG_CACHE_HOME", scratch_path("cache"), 1);
    setenv("XDG_RUNTIME_DIR", scratch_path("run"), 1);
    setenv("INPUTRC", "/dev/null", 1);
    return mkdir(scratch_path("run"), S_IRWXU);
}

/* A test may have taken away its own right to empty a folder. */
static int unlock_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)type;
    (void)place;
    return S_ISDIR(status->st_mode) ? chmod(path, S_IRWXU) : 0;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status;
    (void)type;
    (void)place;
    remove(path);
    return 0;
}

int scratch_teardown(void **state)
{
    (void)state;
    process_end_all();
    if (folder) {
        nftw(folder, unlock_entry, 16, FTW_PHYS);
        stations_end_all();
        nftw(folder, remove_entry, 16, FTW_PHYS | FTW_DEPTH);
        folder = NULL;
    }
    while (string_count > 0) {
        free(strings[--string_count]);
    }
    return 0;
}

const char *scratch_path(const char *name)
{
    if (!folder) {
        fail_msg("This test has no scratch folder: list it with scratch_test().");
    }
    return name[0] == '/' ? name : scratch_text("%s/%s", folder, name);
}

const char *scratch_write_bytes(const char *name, const void *bytes, size_t length)
{
    const char *path = scratch_path(name);
    struct error error;
    if (!file_make_parents(path, &error)) {
        fail_msg("%s", error.text);
    }
    FILE *file = fopen(path, "we");
    assert_non_null(file);
    size_t written = fwrite(bytes, 1, length, file);
    assert_int_equal(fclose(file), 0);
    assert_int_equal(written, length);
    return path;
}

const char *scratch_write(const char *name, const char *text)
{
    return scratch_write_bytes(name, text, strlen(text));
}

char *scratch_read(const char *name)
{
    struct buf contents = {0};
    struct error error;
    bool done = file_read(scratch_path(name), 256, &contents, &error);
    char *text = keep(&contents);
    if (!done) {
        fail_msg("%s", error.text);
    }
    return text;
}

bool scratch_exists(const char *name)
{
    struct stat status;
    return lstat(scratch_path(name), &status) == 0;
}

void scratch_await_file(const char *pattern, const char *text)
{
    const char *whole = scratch_path(pattern);
    bool there = false;
    for (int tries = 0; !there; tries++) {
        assert_true(tries < PROCESS_PATIENCE_MS);
        process_collect(1);
        glob_t found = {0};
        there =
            glob(whole, 0, NULL, &found) == 0 && strcmp(scratch_read(found.gl_pathv[0]), text) == 0;
        globfree(&found);
    }
}
