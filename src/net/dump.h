/* The radio's capability table, told as Hamlib tells its own. */
#ifndef NET_DUMP_H
#define NET_DUMP_H

#include "net/request.h"

/* For programs: what Hamlib's network driver reads when it opens. */
enum rprt dump_state(struct request *request);

/* For people, and for CQRLOG. */
enum rprt dump_caps(struct request *request);

#endif
