#include "base/path.h"

#include <pwd.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/text.h"

static const char *user_home(void)
{
    const char *home = getenv("HOME");
    if (home && *home) {
        return home;
    }
    const struct passwd *user = getpwuid(getuid());
    return user ? user->pw_dir : "";
}

struct path path_in_home(enum path_home home, bool demo, const char *name)
{
    static const struct {
        const char *variable;
        const char *fallback;
    } homes[] = {
        [HOME_CONFIG] = {"XDG_CONFIG_HOME", "/.config"},
        [HOME_DATA] = {"XDG_DATA_HOME", "/.local/share"},
        [HOME_STATE] = {"XDG_STATE_HOME", "/.local/state"},
    };
    const char *given = getenv(homes[home].variable);
    bool usable = given && given[0] == '/';
    struct path path;
    text_format(path.text, sizeof path.text, "%s%s/rigcon/%s%s", usable ? given : user_home(),
                usable ? "" : homes[home].fallback, demo ? "demo/" : "", name);
    return path;
}

struct path path_expand(const char *typed)
{
    bool tilde = text_starts(typed, "~/");
    struct path path;
    text_format(path.text, sizeof path.text, "%s%s", tilde ? user_home() : "", typed + tilde);
    return path;
}
