#include "base/path.h"

#include <pwd.h>
#include <stdlib.h>
#include <sys/stat.h>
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

/* A login through cron or su has no variable, but must find the same folder as one that has. */
struct path path_runtime_folder(void)
{
    const char *given = getenv("XDG_RUNTIME_DIR");
    unsigned long user = geteuid();
    struct path usual;
    text_format(usual.text, sizeof usual.text, "/run/user/%lu", user);
    const char *const candidates[] = {given && given[0] == '/' ? given : "", usual.text};
    struct path path;
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        struct stat status;
        if (stat(candidates[i], &status) == 0 && status.st_uid == user) {
            text_format(path.text, sizeof path.text, "%s/rigcon", candidates[i]);
            return path;
        }
    }
    text_format(path.text, sizeof path.text, "/tmp/rigcon-%lu", user);
    return path;
}

struct path path_expand(const char *typed)
{
    bool tilde = text_starts(typed, "~/");
    struct path path;
    text_format(path.text, sizeof path.text, "%s%s", tilde ? user_home() : "", typed + tilde);
    return path;
}
