/* The rigctld commands for levels, functions, offsets and the other single numbers. */
#ifndef SERVER_RIGCTLD_VERBS_LEVEL_H
#define SERVER_RIGCTLD_VERBS_LEVEL_H

#include "server/rigctld/request.h"

/* What an attenuator that is on reads as. The capability table does not say. */
#define VERBS_LEVEL_ATTENUATOR_DB 20

enum verbs_level_kind { LEVELS_GET_FUNCTION, LEVELS_SET_FUNCTION, LEVELS_GET, LEVELS_SET };

/* Those that the radio has, as Hamlib's mask and as names with a space after each. */
uint64_t verbs_level_mask(const struct station *station, enum verbs_level_kind kind);
void verbs_level_list(const struct station *station, enum verbs_level_kind kind, struct buf *out);

enum rprt verbs_level_get_level(struct request *request);
enum rprt verbs_level_set_level(struct request *request);
enum rprt verbs_level_get_function(struct request *request);
enum rprt verbs_level_set_function(struct request *request);
enum rprt verbs_level_get_rit(struct request *request);
enum rprt verbs_level_set_rit(struct request *request);
enum rprt verbs_level_get_xit(struct request *request);
enum rprt verbs_level_set_xit(struct request *request);
enum rprt verbs_level_get_step(struct request *request);
enum rprt verbs_level_set_step(struct request *request);
enum rprt verbs_level_get_carrier(struct request *request);
enum rprt verbs_level_to_milliwatts(struct request *request);
enum rprt verbs_level_from_milliwatts(struct request *request);

#endif
