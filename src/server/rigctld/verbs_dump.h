/* The radio's capability table, told as Hamlib tells its own. */
#ifndef SERVER_RIGCTLD_VERBS_DUMP_H
#define SERVER_RIGCTLD_VERBS_DUMP_H

#include "server/rigctld/request.h"

/* For programs: what Hamlib's network driver reads when it opens. */
enum rprt verbs_dump_state(struct request *request);

/* For people, and for CQRLOG. */
enum rprt verbs_dump_caps(struct request *request);

#endif
