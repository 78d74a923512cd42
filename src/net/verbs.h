/* The table of rigctld commands. */
#ifndef NET_VERBS_H
#define NET_VERBS_H

#include "net/request.h"

/* Both return NULL for an unknown command. */
const struct verb *verbs_by_letter(uint8_t letter);
const struct verb *verbs_by_name(const char *name);

#endif
