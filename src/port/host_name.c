#include "port/host_name.h"

#include <string.h>

const char *host_name_split(const char *name, struct host_name *host)
{
    const char *next = strchr(name, ':');
    size_t length = 0;
    bool bracketed = false;
    if (!next) {
        return NULL;
    }
    for (next++; *next != '\0' && (bracketed || *next != ':'); next++) {
        if (*next == (bracketed ? ']' : '[')) {
            bracketed = !bracketed;
        } else if (length + 1 < sizeof host->text) {
            host->text[length++] = *next;
        } else {
            return NULL;
        }
    }
    host->text[length] = '\0';
    bool has_rest = next[0] == ':' && next[1] != '\0';
    return length > 0 && has_rest ? next + 1 : NULL;
}
