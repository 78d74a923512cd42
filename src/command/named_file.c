#include "command/named_file.h"

#include <string.h>
#include <unistd.h>

#include "base/background_worker.h"
#include "base/embedded.h"
#include "base/file.h"
#include "base/text.h"
#include "command/runner.h"

static bool not_found(const struct named_kind *kind, const char *name, struct error *error)
{
    struct buf names = {0};
    for (const struct embedded_file *file = embedded_files; file->name; file++) {
        if (text_equal(file->folder, kind->shipped_folder) && !embedded_is_part(file)) {
            buf_printf(&names, "%s, ", file->name);
        }
    }
    error_set(error, FAIL_INVALID, "There is no %s '%s'. Use %sor a file's path.", kind->noun, name,
              buf_text(&names));
    buf_free(&names);
    return false;
}

static bool read_text(struct named_file *file, struct error *error)
{
    background_worker_name_file("read", file->origin.text);
    return file_read_text(file->origin.text, SCRIPT_LIMIT_MIB, &file->text, error);
}

bool named_file_read(const struct named_kind *kind, const char *name, const char *not_this,
                     struct named_file *file, struct error *error)
{
    struct path *origin = &file->origin;
    if (strchr(name, '/')) {
        *origin = path_expand(name);
        return read_text(file, error);
    }
    struct path relative;
    text_format(relative.text, sizeof relative.text, "%s/%s", kind->config_folder, name);
    *origin = path_in_home(HOME_CONFIG, false, relative.text);
    bool passed_over = not_this && strcmp(origin->text, not_this) == 0;
    if (*name && !passed_over && access(origin->text, F_OK) == 0) {
        return read_text(file, error);
    }
    text_copy(origin->text, sizeof origin->text, name);
    const char *shipped = embedded_find(kind->shipped_folder, name);
    if (shipped) {
        buf_add_text(&file->text, shipped);
        return true;
    }
    return access(origin->text, F_OK) == 0 ? read_text(file, error) : not_found(kind, name, error);
}
