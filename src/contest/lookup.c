#include "contest/lookup.h"

#include <unistd.h>

#include "base/file.h"
#include "base/text.h"

enum { LOOKUP_LIMIT_MIB = 16 };

struct path lookup_path(const struct lookup *lookup, enum lookup_file file)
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

static bool parse(struct lookup *lookup, enum lookup_file file, char *text, struct error *error)
{
    if (file == LOOKUP_COUNTRIES) {
        return country_parse(&lookup->countries, text, error);
    }
    bool good = calls_read_list(&lookup->calls, text, error);
    if (!good) {
        calls_free(&lookup->calls);
    }
    return good;
}

bool lookup_load(struct lookup *lookup, enum lookup_file file, struct error *error)
{
    struct path path = lookup_path(lookup, file);
    lookup->tried[file] = true;
    if (file == LOOKUP_CALLS) {
        calls_free(&lookup->calls);
    } else {
        country_free(&lookup->countries);
    }
    if (text_equal(path.text, "none")) {
        return true;
    }
    struct buf text = {0};
    bool good = file_read_text(path.text, LOOKUP_LIMIT_MIB, &text, error);
    if (good && !parse(lookup, file, text.data, error)) {
        error_prefix(error, "%s: ", path.text);
        good = false;
    }
    buf_free(&text);
    return good;
}

void lookup_free(struct lookup *lookup)
{
    calls_free(&lookup->calls);
    country_free(&lookup->countries);
}
