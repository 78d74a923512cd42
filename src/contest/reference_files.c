#include "contest/reference_files.h"

#include <unistd.h>

#include "base/file.h"
#include "base/text.h"

enum { LOOKUP_LIMIT_MIB = 16 };

struct path reference_files_path(const struct reference_files *lookup,
                                 enum reference_files_file file)
{
    const char *name = file == LOOKUP_CALLS ? "MASTER.SCP" : "cty.dat";
    if (*lookup->given[file].text) {
        return lookup->given[file];
    }
    struct path path = path_in_home(HOME_DATA, false, name);
    if (access(path.text, F_OK) != 0) {
        text_format(path.text, sizeof path.text, "/usr/share/hamradio-files/%s", name);
    }
    return access(path.text, F_OK) == 0 ? path : (struct path){"none"};
}

/* Without a text the table becomes empty. */
static bool replace_calls(struct calls *calls, char *text, struct error *error)
{
    struct calls fresh = {0};
    if (text && !calls_read_list(&fresh, text, error)) {
        calls_free(&fresh);
        return false;
    }
    calls_free(calls);
    *calls = fresh;
    return true;
}

static bool replace_countries(struct countries *countries, const char *text, struct error *error)
{
    struct countries fresh = {0};
    if (text && !country_parse(&fresh, text, error)) {
        return false;
    }
    country_free(countries);
    *countries = fresh;
    return true;
}

bool reference_files_load(struct reference_files *lookup, enum reference_files_file file,
                          struct error *error)
{
    struct path path = reference_files_path(lookup, file);
    struct buf text = {0};
    lookup->tried[file] = true;
    bool good =
        text_equal(path.text, "none") || file_read_text(path.text, LOOKUP_LIMIT_MIB, &text, error);
    if (good) {
        good = file == LOOKUP_CALLS ? replace_calls(&lookup->calls, text.data, error)
                                    : replace_countries(&lookup->countries, text.data, error);
        if (!good) {
            error_prefix(error, "%s: ", path.text);
        }
    }
    buf_free(&text);
    return good;
}

void reference_files_free(struct reference_files *lookup)
{
    calls_free(&lookup->calls);
    country_free(&lookup->countries);
}
