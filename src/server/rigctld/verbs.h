/* The table of rigctld commands. */
#ifndef SERVER_RIGCTLD_VERBS_H
#define SERVER_RIGCTLD_VERBS_H

#include "server/rigctld/request.h"

/* Both return NULL for an unknown command. */
const struct verb *verbs_by_letter(uint8_t letter);
const struct verb *verbs_by_name(const char *name);

#endif
