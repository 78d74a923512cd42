#include "base/embedded.h"

#include "base/text.h"

const char *embedded_find(const char *folder, const char *name)
{
    for (const struct embedded_file *file = embedded_files; file->name; file++) {
        if (text_equal(file->folder, folder) && text_equal(file->name, name)) {
            return file->text;
        }
    }
    return NULL;
}

bool embedded_is_part(const struct embedded_file *file)
{
    return text_starts(file->text, "# Part:");
}
