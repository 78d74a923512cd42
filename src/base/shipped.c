#include "base/shipped.h"

#include "base/text.h"

const char *shipped_find(const char *folder, const char *name)
{
    for (const struct shipped_file *file = shipped_files; file->name; file++) {
        if (text_equal(file->folder, folder) && text_equal(file->name, name)) {
            return file->text;
        }
    }
    return NULL;
}

bool shipped_is_part(const struct shipped_file *file)
{
    return text_starts(file->text, "# Part:");
}
