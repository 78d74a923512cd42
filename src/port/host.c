#include "port/host.h"

#include <string.h>

const char *host_split(const char *name, struct host *host)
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
    return length > 0 && next[0] == ':' && next[1] != '\0' ? next + 1 : NULL;
}
