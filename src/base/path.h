/* Where the user's files are. */
#ifndef BASE_PATH_H
#define BASE_PATH_H

#include <limits.h>

#include "base/util.h"

enum path_home { HOME_CONFIG, HOME_DATA, HOME_STATE };

struct path {
    char text[PATH_MAX];
};

/* NAME under rigcon/ in that XDG home, or with `demo` under rigcon/demo/. Makes no folder. */
struct path path_in_home(enum path_home home, bool demo, const char *name);

/* For sockets: rigcon/ in the XDG runtime folder, or else one in /tmp. Makes no folder. */
struct path path_runtime_folder(void);

/* A path as the user typed it, with a leading "~/" replaced by the home folder. */
struct path path_expand(const char *typed);

#endif
